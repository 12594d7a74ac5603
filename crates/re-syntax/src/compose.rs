//! Patterns for text in Unicode's composed form, NFC, in which `e` followed by an acute accent is
//! the one character `é`.
//!
//! Composing a pattern's source would move its operators: `ज़?`, typed as one letter, would become
//! `ज` and an optional mark. So the pattern is parsed first, and only its literal symbols are
//! written anew.

use crate::list::is_operator;
use crate::tree::{self, Tree, bounds, bytes_of};
use crate::{Parser, Syntax};
use automaton_core::kernel::sort_by_key;
use regex_syntax::ast::{self, Ast, ClassSet, ClassSetItem};
use std::borrow::Cow;
use std::ops::Range;
use unicode_normalization::{UnicodeNormalization, is_nfc};

/// The pattern with each run of literal symbols composed, and with its loops and ranges as they
/// were.
pub fn composed<'p>(parser: &Parser, pattern: &'p str) -> Cow<'p, str> {
    let has_codes = pattern.contains('\\')
        && [r"\x", r"\u", r"\U"].iter().any(|escape| pattern.contains(escape));
    if !has_codes && (pattern.is_ascii() || is_nfc(pattern)) {
        return pattern.into();
    }
    let is_words = || pattern.chars().all(|symbol| symbol == '|' || !is_operator(symbol));
    match parser.syntax {
        Syntax::Iupac | Syntax::Prosite => pattern.into(),
        Syntax::Textbook => textbook(pattern).into(),
        Syntax::Regex if !is_words() => match tree::parse(parser, pattern, false) {
            Ok(tree) => Rewriter::run(&tree, pattern, parser.bytes).into(),
            // `[à-ö]` with its accents apart has a range that runs backwards.
            Err(_) => nfc(pattern).into(),
        },
        _ => nfc(pattern).into(),
    }
}

fn nfc(text: &str) -> String {
    text.nfc().collect()
}

/// `None` unless `next` composes with the symbols of `run`. Otherwise three strings: the prefix
/// that the run's composed form has with or without `next`; the rest of that form without `next`;
/// and the rest with `next`. For `ce` and an acute accent, they are `c`, `e` and `é`.
fn joined(run: &str, next: char) -> Option<[String; 3]> {
    let (alone, with) = (nfc(run), nfc(&format!("{run}{next}")));
    if with == alone.clone() + &nfc(&next.to_string()) {
        return None;
    }
    let same = alone.chars().zip(with.chars()).take_while(|(a, b)| a == b);
    let shared = same.map(|(symbol, _)| symbol.len_utf8()).sum();
    Some([&alone[..shared], &alone[shared..], &with[shared..]].map(str::to_owned))
}

fn textbook(pattern: &str) -> String {
    let (mut out, mut run) = (String::new(), String::new());
    for (at, symbol) in pattern.char_indices() {
        let after = pattern[at + symbol.len_utf8()..].trim_start();
        let is_star = ["*", "∗", "^*"].iter().any(|sign| after.starts_with(sign));
        let is_looped = is_star || after.starts_with('⁺') || after.starts_with("^+");
        if symbol.is_ascii() || !is_looped {
            run.push(symbol);
            continue;
        }
        let own = nfc(&symbol.to_string());
        out += &match joined(&run, symbol) {
            // The loop's own sign then falls on the `ε`.
            Some([start, alone, with]) if is_star => format!("{start}({alone}+{with}({own})*)ε"),
            Some([start, _, with]) => format!("{start}{with}({own})*ε"),
            None if own.chars().count() > 1 => format!("{}({own})", nfc(&run)),
            None => nfc(&run) + &own,
        };
        run.clear();
    }
    out + &nfc(&run)
}

/// Literal symbols as a regex, in a class or outside one, and under any flags.
fn escaped(text: &str) -> String {
    let write = |symbol: char| match symbol {
        _ if symbol.is_alphanumeric() || !symbol.is_ascii() && !symbol.is_whitespace() => {
            symbol.to_string()
        }
        _ => format!(r"\x{{{:X}}}", u32::from(symbol)),
    };
    text.chars().map(write).collect()
}

/// Walks a regex's tree, and collects the changes that put its literals in NFC.
struct Rewriter<'t> {
    tree: &'t Tree<'t>,
    /// Whether `\xE9` is a byte, which composes with nothing.
    has_bytes: bool,
    /// The literal symbols read since the last operator. `run_bytes` is where they stand in the
    /// pattern.
    run: String,
    run_bytes: Range<usize>,
    /// Bytes of the pattern, each with what takes their place.
    changes: Vec<(Range<usize>, String)>,
}

impl<'t> Rewriter<'t> {
    fn run(tree: &'t Tree<'t>, pattern: &str, has_bytes: bool) -> String {
        let mut this =
            Self { tree, has_bytes, run: String::new(), run_bytes: 0..0, changes: Vec::new() };
        let mut pending = vec![&tree.ast];
        while let Some(node) = pending.pop() {
            let row = match node {
                Ast::Concat(parts) => &parts.asts,
                _ => std::slice::from_ref(node),
            };
            row.iter().for_each(|item| this.item(item, &mut pending));
            this.end_run();
        }
        sort_by_key(&mut this.changes, |(bytes, _)| (bytes.start, bytes.end));
        let (mut out, mut copied) = (String::new(), 0);
        for (bytes, text) in &this.changes {
            out.extend([&pattern[copied..bytes.start], text]);
            copied = bytes.end;
        }
        out + &pattern[copied..]
    }

    fn is_character(&self, literal: &ast::Literal) -> bool {
        !self.has_bytes || literal.byte().is_none_or(|byte| byte.is_ascii())
    }

    fn extend_run(&mut self, literal: &ast::Literal) {
        let bytes = bytes_of(&literal.span);
        let start = if self.run.is_empty() { bytes.start } else { self.run_bytes.start };
        self.run_bytes = start..bytes.end;
        self.run.push(literal.c);
    }

    fn end_run(&mut self) {
        if !is_nfc(&self.run) {
            self.changes.push((self.run_bytes.clone(), escaped(&nfc(&self.run))));
        }
        self.run.clear();
    }

    /// Takes one item of a concatenation. Its children are left in `pending`.
    fn item(&mut self, item: &'t Ast, pending: &mut Vec<&'t Ast>) {
        match item {
            Ast::Literal(literal) if self.is_character(literal) => return self.extend_run(literal),
            Ast::Repetition(repetition) => match &*repetition.ast {
                Ast::Literal(literal) if self.is_character(literal) => {
                    self.repeated(literal, repetition)
                }
                body => pending.push(body),
            },
            Ast::Group(group) => pending.push(&group.ast),
            Ast::Alternation(choices) => pending.extend(&choices.asts),
            Ast::ClassBracketed(class) => {
                self.end_run();
                self.class(class);
            }
            _ => {}
        }
        self.end_run();
    }

    /// A repeated mark's first copy joins the letter before it: `e`, with an optional acute, is `e`
    /// or `é`.
    fn repeated(&mut self, literal: &ast::Literal, repetition: &ast::Repetition) {
        let (own, (min, max)) = (nfc(&literal.c.to_string()), bounds(repetition));
        let is_part = self.tree.suffixes.contains_key(&repetition.op.span.start.offset);
        match joined(&self.run, literal.c).filter(|_| max != Some(0)) {
            Some(_) if is_part => self.extend_run(literal),
            Some(texts) => {
                let [start, alone, with] = texts.map(|text| escaped(&text));
                let most = max.map_or(String::new(), |max| (max - 1).to_string());
                let lazy = if repetition.greedy { "" } else { "?" };
                let (own, least) = (escaped(&own), min.saturating_sub(1));
                let with = format!("{with}(?:{own}){{{least},{most}}}{lazy}");
                let text = match (min, repetition.greedy) {
                    (0, true) => format!("{start}(?:{with}|{alone})"),
                    (0, false) => format!("{start}(?:{alone}|{with})"),
                    _ => start + &with,
                };
                self.changes.push((self.run_bytes.start..repetition.span.end.offset, text));
                self.run.clear();
            }
            None if own.chars().eq([literal.c]) => {}
            None => self.changes.push((bytes_of(&literal.span), format!("(?:{})", escaped(&own)))),
        }
    }

    /// A member that composes to several symbols can't stay in a class, and becomes an alternative
    /// to the class.
    fn class(&mut self, class: &ast::ClassBracketed) {
        let (mut sets, mut longer) = (vec![(&class.kind, !class.negated)], Vec::new());
        while let Some((set, is_included)) = sets.pop() {
            let items = match set {
                ClassSet::Item(ClassSetItem::Union(all)) => &all.items,
                ClassSet::Item(item) => std::slice::from_ref(item),
                ClassSet::BinaryOp(both) => {
                    sets.extend([(&*both.lhs, false), (&*both.rhs, false)]);
                    continue;
                }
            };
            for item in items {
                let members = match item {
                    ClassSetItem::Literal(literal) if self.is_character(literal) => {
                        if literal.c.nfc().count() == 1 {
                            self.extend_run(literal);
                            continue;
                        }
                        Some(literal.c..=literal.c)
                    }
                    ClassSetItem::Range(range) => Some(range.start.c..=range.end.c),
                    ClassSetItem::Bracketed(inner) => {
                        sets.push((&inner.kind, is_included && !inner.negated));
                        None
                    }
                    _ => None,
                };
                self.end_run();
                // A member that is not in NFC occurs in no composed text, so the writer must mean
                // its composed form.
                let is_absent = |member: char| !member.nfc().eq([member]);
                let absent = members.filter(|members| members.clone().all(is_absent));
                let forms = absent.into_iter().flatten().map(|member| nfc(&member.to_string()));
                let (single, several): (Vec<_>, Vec<_>) =
                    forms.partition(|form| form.chars().count() == 1);
                let end = item.span().end.offset;
                self.changes.push((end..end, escaped(&single.concat())));
                longer.extend(several.into_iter().filter(|_| is_included));
            }
            self.end_run();
        }
        if !longer.is_empty() {
            let Range { start, end } = bytes_of(&class.span);
            let choices = String::from_iter(longer.iter().map(|form| escaped(form) + "|"));
            self.changes.extend([(start..start, format!("(?:{choices}")), (end..end, ")".into())]);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_literal_symbols_change() {
        // U+095B is ज and U+093C, and U+212B is Å.
        for (pattern, expected) in [
            ("cafe\u{301}|the\u{301}", "café|thé"),
            (r"(cafe\u{301})+s?", "(café)+s?"),
            ("\u{95B}?x", "(?:ज\u{93C})?x"),
            ("e\u{301}{2,3}", "é(?:\u{301}){1,2}"),
            ("the\u{301}*?", "th(?:e|é(?:\u{301}){0,}?)"),
            ("e\u{301}{~1}", "é{~1}"),
            ("[a-e\u{301}]", "[a-e\u{301}]"),
            ("[a\u{300}-\u{36F}]", "[a\u{300}-\u{36F}]"),
            ("[e\u{301}\u{212B}]", "[éÅ]"),
            ("[a\u{300}-o\u{308}]", "[à-ö]"),
            (
                "[\u{95A}-\u{95B}][\u{95B}]",
                "(?:ग\u{93C}|ज\u{93C}|[\u{95A}-\u{95B}])(?:ज\u{93C}|[\u{95B}])",
            ),
            ("[^\u{95B}]", "[^\u{95B}]"),
            (r"\.e\u{301}\b", r"\x{2E}é\b"),
        ] {
            assert_eq!(composed(&Parser::new(), pattern), expected, "{pattern}");
        }
        let bytes = "\\xC5\u{301}";
        assert_eq!(composed(&Parser::new().bytes(true), bytes), bytes);
        let textbook = Parser::new().syntax(Syntax::Textbook);
        assert_eq!(composed(&textbook, "e\u{301}\u{95B}*"), "é(ज\u{93C})*");
        assert_eq!(composed(&textbook, "te\u{301}*"), "t(e+é(\u{301})*)ε*");
    }
}
