//! Syntax that `regex-syntax` lacks, written over with syntax of the same length that it has.
//!
//! Offsets then stay as they are, so errors point into the pattern as it was typed.
//!
//! | Typed | Parsed as |
//! | --- | --- |
//! | `(?=`, `(?!` | `(?:` |
//! | `(?<=`, `(?<!` | `(?i:` |
//! | `\m`, `\M` | `\<`, `\>` |
//! | `(?e)`, `(?bV1)` | flags that the group doesn't have, such as `(?R)`, `(?RUu)` |
//!
//! The flags that were not typed are taken out of the tree. What only looks like such syntax,
//! within a class or after a backslash, is written over too at first. The tree shows which places
//! are real, and only those are kept.

use crate::Parser;
use automaton_core::Expr;
use regex_syntax::ast::{self, Ast, GroupKind};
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
    let mut bytes = pattern.bytes().enumerate().filter(|_| parser.takes_python_notations);
    while let Some((at, byte)) = bytes.next() {
        let text = match (byte == b'\\').then(|| bytes.next()).flatten() {
            Some((_, b'm')) => r"\<",
            Some((_, b'M')) => r"\>",
            _ => continue,
        };
        all.insert(at, Overlay { text: text.into(), meaning: Meaning::WordEdge });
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
