//! Syntax that `regex-syntax` lacks, written over with syntax of the same length that it has.
//!
//! Offsets then stay as they are, so errors point into the pattern as it was typed.
//!
//! | Typed | Parsed as |
//! | --- | --- |
//! | `(?=`, `(?!` | `(?:` |
//! | `(?<=`, `(?<!` | `(?i:` |
//! | `\m`, `\M` | `\<`, `\>` |
//! | `\£`, and `\b`, `\<` or `\>` within a class | another literal, which is put right in the tree |
//! | `(?e)`, `(?bV1)` | flags that the group doesn't have, such as `(?R)`, `(?RUu)` |
//!
//! The flags that were not typed are taken out of the tree. What only looks like such syntax,
//! within a class or after a backslash, is written over too at first. The tree shows which places
//! are real, and only those are kept.

use crate::Parser;
use automaton_core::Expr;
use regex_syntax::ast::{self, Ast, ClassSet, ClassSetItem, GroupKind};
use std::collections::BTreeMap;

/// By its offset, each piece of text that is written over. The offset of a group's flags is the one
/// after its `?`.
pub(crate) type Overlays = BTreeMap<usize, Overlay>;

/// The text that is written over a piece of the pattern, and what the piece meant.
#[derive(Clone)]
pub(crate) struct Overlay {
    text: String,
    pub meaning: Meaning,
}

/// What the piece of a pattern under an overlay meant.
#[derive(Clone, Copy)]
pub(crate) enum Meaning {
    /// The overlay opens a look-around. The function makes the look-around from its body.
    LookAround(fn(Expr) -> Expr),
    /// Flags, some of which are of Python's `regex`.
    Flags {
        asks_for_best: bool,
    },
    WordEdge,
    /// An escape that stands for this character.
    Escaped(char),
}

type Opening = (&'static str, &'static str, fn(Expr) -> Expr);
const OPENINGS: [Opening; 4] = [
    ("=", ":", Expr::look_ahead),
    ("!", ":", Expr::negative_look_ahead),
    ("<=", "i:", Expr::look_behind),
    ("<!", "i:", Expr::negative_look_behind),
];

/// Everything in the pattern that looks like further syntax that the parser has been asked to take.
pub(crate) fn find(parser: &Parser, pattern: &str) -> Overlays {
    let mut all = Overlays::new();
    if !parser.takes_look_around && !parser.takes_python_notations {
        return all;
    }
    for (mark, _) in pattern.match_indices('?') {
        // Under `(?x)`, white space and comments may stand between the bracket and the mark.
        if !pattern[..mark].ends_with(|before: char| before == '(' || before.is_whitespace()) {
            continue;
        }
        let rest = &pattern[mark + 1..];
        let opening =
            OPENINGS.iter().find(|opening| parser.takes_look_around && rest.starts_with(opening.0));
        let overlay = match opening {
            Some(&(_, text, make)) => {
                Some(Overlay { text: text.into(), meaning: Meaning::LookAround(make) })
            }
            None => python_flags(rest).filter(|_| parser.takes_python_notations),
        };
        all.extend(overlay.map(|overlay| (mark + 1, overlay)));
    }
    let mut symbols = pattern.char_indices().filter(|_| parser.takes_python_notations);
    let mut may_be_in_class = false;
    while let Some((at, symbol)) = symbols.next() {
        may_be_in_class = symbol == '[' || may_be_in_class && symbol != ']';
        let (text, meaning) = match (symbol == '\\').then(|| symbols.next()).flatten() {
            Some((_, 'm')) => (r"\<", Meaning::WordEdge),
            Some((_, 'M')) => (r"\>", Meaning::WordEdge),
            Some((_, 'b')) if may_be_in_class => (r"\t", Meaning::Escaped('\u{8}')),
            Some((_, own @ ('<' | '>'))) if may_be_in_class => (r"\t", Meaning::Escaped(own)),
            Some((_, own)) if !own.is_ascii() => {
                (["\u{800}", r"\x00", r"\x{0}"][own.len_utf8() - 2], Meaning::Escaped(own))
            }
            _ => continue,
        };
        all.insert(at, Overlay { text: text.into(), meaning });
    }
    all
}

/// The overlay for the flags at the start of a text, if some of them are `b`, `e`, `V0` or `V1`.
fn python_flags(rest: &str) -> Option<Overlay> {
    let flags = &rest[..rest.find(|c: char| !c.is_ascii_alphanumeric() && c != '-')?];
    let (on, off) = flags.split_at(flags.find('-').unwrap_or(flags.len()));
    let mut spare = "RUusmi".chars().filter(|&flag| !flags.contains(flag));
    let marked = on.replace("V0", "ee").replace("V1", "ee");
    let own =
        marked.chars().map(|flag| if "be".contains(flag) { spare.next() } else { Some(flag) });
    let text = own.collect::<Option<String>>()? + off;
    (text != flags)
        .then(|| Overlay { text, meaning: Meaning::Flags { asks_for_best: on.contains('b') } })
}

pub(crate) fn write_over(pattern: &mut String, overlays: &Overlays) {
    for (&at, Overlay { text, .. }) in overlays {
        pattern.replace_range(at..at + text.len(), text);
    }
}

/// Removes the overlay that covers an offset. Returns whether there was one.
pub(crate) fn remove_at(overlays: &mut Overlays, at: usize) -> bool {
    let covering =
        overlays.range(..=at).next_back().filter(|(start, own)| at < *start + own.text.len());
    covering.map(|(&start, _)| start).is_some_and(|start| overlays.remove(&start).is_some())
}

/// Gives each literal of a node that stands for an escape its true character, and returns the
/// offsets of those escapes. An escape at either end of a range is left to be refused.
pub(crate) fn settle_escapes(node: &mut Ast, overlays: &Overlays) -> Vec<usize> {
    let (mut settled, mut sets, mut items) = (Vec::new(), Vec::new(), Vec::new());
    let mut settle = |literal: &mut ast::Literal, is_in_class: bool| {
        let at = literal.span.start.offset;
        if let Some(&Overlay { meaning: Meaning::Escaped(own), .. }) = overlays.get(&at)
            && (is_in_class || !own.is_ascii())
        {
            (literal.c, literal.kind) = (own, ast::LiteralKind::Verbatim);
            settled.push(at);
        }
    };
    match node {
        Ast::Literal(literal) => settle(literal, false),
        Ast::ClassBracketed(class) => sets.push(&mut class.kind),
        _ => {}
    }
    while let Some(set) = sets.pop() {
        match set {
            ClassSet::BinaryOp(both) => sets.extend([&mut *both.lhs, &mut *both.rhs]),
            ClassSet::Item(item) => items.push(item),
        }
        while let Some(item) = items.pop() {
            match item {
                ClassSetItem::Literal(literal) => settle(literal, true),
                ClassSetItem::Union(all) => items.extend(&mut all.items),
                ClassSetItem::Bracketed(class) => sets.push(&mut class.kind),
                _ => {}
            }
        }
    }
    settled
}

/// The offset at which an overlay for this node would be filed. It also removes from the node the
/// flags that an overlay added.
pub(crate) fn settle(pattern: &str, node: &mut Ast) -> Option<usize> {
    let flags: &mut ast::Flags = match node {
        Ast::Assertion(assertion) => return Some(assertion.span.start.offset),
        Ast::Flags(set) => &mut set.flags,
        Ast::Group(group) => match &mut group.kind {
            GroupKind::NonCapturing(flags) => flags,
            _ => return None,
        },
        _ => return None,
    };
    flags.items.retain(|item| !b"<beV01".contains(&pattern.as_bytes()[item.span.start.offset]));
    Some(flags.span.start.offset)
}
