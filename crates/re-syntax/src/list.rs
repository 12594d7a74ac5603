//! Many plain words, read with no syntax tree.
//!
//! A tree takes some hundred bytes and nanoseconds a character, which a list of 200,000 words can't
//! afford. Here each distinct character is translated once, and every word shares the result. So
//! `ant|bee|cat|…` is split at each `|`, and only what stands around the list goes to the full
//! parser.

use crate::leaf::Leaves;
use crate::tree::{self, Flags};
use crate::{Parser, Syntax, iupac};
use automaton_core::{Error, Expr};
use regex_syntax::ast::Ast;
use regex_syntax::is_meta_character;
use std::collections::HashMap;

/// The assertions that a word may stand between, as in `^ACGT` or `\bcat\b`.
const ASSERTIONS: [&str; 7] = ["^", "$", r"\b", r"\A", r"\z", r"\<", r"\>"];

/// A parser for many patterns, most of which may be plain words, bare or between assertions.
#[derive(Debug)]
pub struct Reader {
    parser: Parser,
    ascii: Vec<Option<Expr>>,
    others: HashMap<char, Expr>,
    /// The meaning of each of [`ASSERTIONS`] that has been met.
    assertions: [Option<Expr>; ASSERTIONS.len()],
    /// The characters of the word that is being read.
    symbols: Vec<char>,
}

impl Reader {
    /// A reader that gives the same results as `parser`.
    pub fn new(parser: Parser) -> Self {
        Self {
            parser,
            ascii: vec![None; 128],
            others: HashMap::new(),
            assertions: Default::default(),
            symbols: Vec::new(),
        }
    }

    /// As [`Parser::parse`].
    pub fn parse(&mut self, pattern: &str) -> Result<Expr, Error> {
        self.parser.check_mode()?;
        // An error is left to the parser, which says where in the pattern it stands.
        self.framed_word(pattern).map_or_else(|| self.parser.parse(pattern), Ok)
    }

    /// The expression of a plain word with any assertions before and after it. `None` for any other
    /// pattern.
    fn framed_word(&mut self, pattern: &str) -> Option<Expr> {
        if pattern.len() > self.parser.limits.positions || self.parser.limits.depth == 0 {
            return None;
        }
        self.symbols.clear();
        let (before, after) = match self.parser.syntax {
            Syntax::Literal => {
                self.symbols.extend(pattern.chars());
                ("", "")
            }
            // In a word of RNA, the U changes what the other codes hold.
            Syntax::Iupac if iupac::is_rna(&self.parser, pattern) => return None,
            Syntax::Regex | Syntax::Iupac => {
                let word = without_assertions(pattern);
                (&pattern[..pattern.len() - word.len()], read_word(word, &mut self.symbols))
            }
            _ => return None,
        };
        let are_codes = || self.symbols.iter().all(char::is_ascii_alphabetic);
        if !without_assertions(after).is_empty()
            || self.parser.syntax == Syntax::Iupac && (self.symbols.is_empty() || !are_codes())
        {
            return None;
        }
        let mut leaves = Vec::with_capacity(before.len() + self.symbols.len() + after.len());
        self.push_assertions(before, &mut leaves).ok()?;
        self.push_symbols(&mut leaves).ok()?;
        self.push_assertions(after, &mut leaves).ok()?;
        Some(Expr::concat(leaves))
    }

    fn push_assertions(&mut self, mut text: &str, leaves: &mut Vec<Expr>) -> Result<(), Error> {
        while let Some((index, rest)) = read_assertion(text) {
            leaves.push(match &mut self.assertions[index] {
                Some(known) => known.clone(),
                unknown => unknown.insert(self.parser.parse(ASSERTIONS[index])?).clone(),
            });
            text = rest;
        }
        Ok(())
    }

    fn word(&mut self) -> Result<Expr, Error> {
        let mut leaves = Vec::with_capacity(self.symbols.len());
        self.push_symbols(&mut leaves)?;
        Ok(Expr::concat(leaves))
    }

    fn push_symbols(&mut self, leaves: &mut Vec<Expr>) -> Result<(), Error> {
        for &symbol in &self.symbols {
            let known = self
                .ascii
                .get(symbol as usize)
                .map_or_else(|| self.others.get(&symbol), Option::as_ref);
            if let Some(known) = known {
                leaves.push(known.clone());
                continue;
            }
            let text = symbol.to_string();
            let leaf = match self.parser.syntax {
                Syntax::Iupac => self.parser.parse(&text)?,
                _ => Leaves::new(&self.parser, &text).character(0, symbol)?,
            };
            leaves.push(leaf.clone());
            match self.ascii.get_mut(symbol as usize) {
                Some(slot) => *slot = Some(leaf),
                None => _ = self.others.insert(symbol, leaf),
            }
        }
        Ok(())
    }
}

/// The index in [`ASSERTIONS`] of the one that a regex starts with, and the rest of the regex.
fn read_assertion(pattern: &str) -> Option<(usize, &str)> {
    if !pattern.starts_with(['^', '$', '\\']) {
        return None;
    }
    ASSERTIONS.iter().enumerate().find_map(|(index, own)| Some((index, pattern.strip_prefix(own)?)))
}

/// A regex without the assertions at its start.
fn without_assertions(mut pattern: &str) -> &str {
    while let Some((_, rest)) = read_assertion(pattern) {
        pattern = rest;
    }
    pattern
}

/// Whether a character of a regex can stand for anything but itself, outside a class.
pub(crate) fn is_operator(symbol: char) -> bool {
    is_meta_character(symbol) && !matches!(symbol, '-' | '#' | '&' | '~')
}

/// Appends the characters at the start of a regex that stand for themselves, and returns the rest.
fn read_word<'p>(mut pattern: &'p str, symbols: &mut Vec<char>) -> &'p str {
    loop {
        let mut rest = pattern.chars();
        symbols.push(match rest.next() {
            Some('\\') => match rest.next() {
                Some(escaped) if is_meta_character(escaped) => escaped,
                _ => return pattern,
            },
            Some(symbol) if !is_operator(symbol) => symbol,
            _ => return pattern,
        });
        pattern = rest.as_str();
    }
}

/// As [`read_word`], but the word may stand in a group that captures nothing.
fn read_choice<'p>(pattern: &'p str, symbols: &mut Vec<char>) -> &'p str {
    let inside =
        pattern.strip_prefix("(?:").and_then(|word| read_word(word, symbols).strip_prefix(')'));
    inside.unwrap_or_else(|| {
        symbols.clear();
        read_word(pattern, symbols)
    })
}

/// The expression of a regex that is one alternation of plain words, perhaps in groups, after
/// `(?i)` and between assertions. `None` for any other, and for one that is short.
pub(crate) fn parse(parser: &Parser, pattern: &str) -> Option<Result<Expr, Error>> {
    const OPENINGS: [&str; 7] = ["(?i)", "(?m)", r"\b", "^", "(?:", "(?i:", "("];
    const BYTES_PER_CHARACTER: usize = 32;
    if pattern.len() <= parser.limits.positions.min(1 << 10) {
        return None;
    }
    let mut body = pattern;
    let mut symbols = Vec::new();
    while let Some(rest) = OPENINGS.iter().find_map(|opening| body.strip_prefix(opening))
        && !read_choice(body, &mut symbols).starts_with('|')
    {
        body = rest;
    }
    let (head, mut tail) = (&pattern[..pattern.len() - body.len()], body);
    let mut has_long_word = false;
    loop {
        symbols.clear();
        tail = read_choice(tail, &mut symbols);
        has_long_word |= symbols.len() > 1;
        let Some(rest) = tail.strip_prefix('|').filter(|_| !symbols.is_empty()) else { break };
        tail = rest;
    }
    let body = &body[..body.len() - tail.len()];
    let is_whole = !head.trim_end_matches("(?i)").trim_end_matches("(?m)").ends_with(['b', '^'])
        && tail.split(r"\b").all(|part| part.chars().all(|c| c == ')' || c == '$'))
        && (tail.is_empty() || tail.starts_with(')'));
    if !is_whole || !has_long_word || symbols.is_empty() {
        return None;
    }
    // The usual parser reads a skeleton of the pattern, in which `(?:x|y)` stands for all the
    // words.
    let skeleton = format!("{head}(?:x|y){tail}");
    let tree = tree::parse(parser, &skeleton, false).ok()?;
    let mut leaves = Leaves::new(parser, &skeleton);
    let mut leaf = |leaf: &Ast, flags: Flags| {
        if !matches!(leaf, Ast::Alternation(_)) {
            return leaves.get(leaf, flags);
        }
        parser
            .limits
            .check_memory("the list of words", body.len().saturating_mul(BYTES_PER_CHARACTER))?;
        let mut reader = Reader::new(parser.case_insensitive(flags.case_insensitive));
        let (mut words, mut rest) = (Vec::new(), Some(body));
        while let Some(text) = rest {
            reader.symbols.clear();
            rest = read_choice(text, &mut reader.symbols).strip_prefix('|');
            words.push(reader.word()?);
        }
        Ok(Expr::union(words))
    };
    Some(tree.lower(parser, &mut leaf))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kernel::{Dialect, with_dialect};

    #[test]
    fn words_are_read_as_the_usual_parser_reads_them() {
        let mut rng = fastrand::Rng::with_seed(1);
        let (mut lists, pieces) =
            (0, ["a", "K", "é", " ", "-", "#", r"\.", r"\|", r"\\", "b", "b", "ſ"]);
        for _ in 0..2000 {
            let parser = Parser::new().bytes(rng.bool()).case_insensitive(rng.bool());
            let mut reader = Reader::new(parser);
            let mut words = Vec::new();
            for _ in 0..rng.usize(1..6) {
                let mut word =
                    String::from_iter((0..rng.usize(..5)).map(|_| pieces[rng.usize(..12)]));
                word.extend([".", "+", r"\b", "]"].get(rng.usize(..60)).copied());
                assert_eq!(
                    format!("{:?}", reader.parse(&word)),
                    format!("{:?}", crate::regex::parse(&parser, &word))
                );
                assert_eq!(
                    format!("{:?}", reader.parse(&word)),
                    format!("{:?}", parser.parse(&word))
                );
                words.push(if rng.u32(..3) == 0 { format!("(?:{word})") } else { word });
            }
            let mut some = |tokens: [&'static str; 5]| {
                String::from_iter((0..rng.usize(..3)).map(|_| tokens[rng.usize(..5)]))
            };
            let (head, tail) =
                (some(["(?i)", "(", "(?:", r"\b", "^"]), some([")", ")", "$", r"\b", "+"]));
            let pattern = format!("{head}{}{tail}", words.join("|"));
            let mut eager = parser;
            eager.limits.positions = pattern.len().saturating_sub(1);
            if let Some(list) = parse(&eager, &pattern) {
                assert_eq!(
                    format!("{list:?}"),
                    format!("{:?}", crate::regex::parse(&parser, &pattern)),
                    "{pattern}"
                );
                lists += 1;
            }
        }
        assert!(lists > 100, "{lists}");
    }

    #[test]
    fn words_between_assertions_are_read_as_the_usual_parser_reads_them() {
        let (mut rng, mut framed) = (fastrand::Rng::with_seed(3), 0);
        let edges = [&ASSERTIONS[..], &ASSERTIONS, &[r"\B", r"\b{end}", "*", " ", "\\"]].concat();
        let symbols = ["A", "C", "g", "N", "b", "A", "C", "U", "z", "é", r"\$", r"\\", "^"];
        for _ in 0..300 {
            let dialect =
                Dialect { multi_line: rng.bool(), reads_u_as_t: rng.bool(), ..Dialect::default() };
            let mut parser = with_dialect(Parser::new(), dialect)
                .syntax([Syntax::Regex, Syntax::Iupac, Syntax::Literal][rng.usize(..3)])
                .bytes(rng.bool())
                .case_insensitive(rng.bool())
                .ignore_accents(rng.u32(..8) == 0);
            parser.limits.depth = [0, 1, 100, 100][rng.usize(..4)];
            let mut reader = Reader::new(parser);
            for _ in 0..20 {
                let mut some = |tokens: &[&str], most: usize| {
                    String::from_iter(
                        (0..rng.usize(..=most)).map(|_| tokens[rng.usize(..tokens.len())]),
                    )
                };
                let pattern = [some(&edges, 2), some(&symbols, 4), some(&edges, 2)].concat();
                assert_eq!(
                    format!("{:?}", reader.parse(&pattern)),
                    format!("{:?}", parser.parse(&pattern)),
                    "{pattern}, {parser:?}"
                );
                let is_framed =
                    parser.syntax != Syntax::Literal && read_assertion(&pattern).is_some();
                framed += usize::from(is_framed && reader.framed_word(&pattern).is_some());
            }
        }
        assert!(framed > 400, "{framed}");
    }

    #[test]
    fn codes_are_read_as_the_usual_parser_reads_them() {
        let mut rng = fastrand::Rng::with_seed(2);
        for _ in 0..500 {
            let parser = Parser::new().syntax(Syntax::Iupac).case_insensitive(rng.bool());
            let letters = (0..rng.usize(..6)).map(|_| char::from(b"ACGTUNRyatE"[rng.usize(..11)]));
            let word = String::from_iter(letters);
            assert_eq!(
                format!("{:?}", Reader::new(parser).parse(&word)),
                format!("{:?}", parser.parse(&word))
            );
        }
    }
}
