//! The literals that every match holds, and where in the pattern they stand.
//!
//! A pattern is read as a sequence of items, and a literal may start at any of them. In
//! `[A-Z]{2}-id\d+`, the longest literal is `-id`, and a match has at most two bytes before it.

use super::needles::{Bounds, ByteSet, needles};
use crate::Expr;
use crate::kernel::pattern::{Encoding, Kind, Pattern, Symbol};

/// How many of a pattern's leading items may come before a literal.
const MOST_SKIPPED: usize = 24;

/// The items of a pattern's sequence from some place on.
#[derive(Clone, Copy)]
pub(super) struct Suffix<'a> {
    /// The index of the first of these items in the whole sequence.
    pub skipped: usize,
    pub items: &'a [Expr],
    /// The most bytes of a match that come before these items, if there is a bound.
    pub max_before: Option<usize>,
}

/// The suffixes of the pattern's sequence at which a literal may start, the longest first.
pub(super) fn suffixes(pattern: &Pattern) -> impl Iterator<Item = Suffix<'_>> {
    let (expr, options) = pattern.source();
    let next = |suffix: &Suffix| -> Option<Suffix<'_>> {
        let (first, items) = expr.sequence()[suffix.skipped..].split_first()?;
        let max_before = suffix
            .max_before
            .and_then(|max_before| Some(max_before + most_bytes(first, options.encoding())?));
        Some(Suffix { skipped: suffix.skipped + 1, items, max_before })
    };
    std::iter::successors(
        Some(Suffix { skipped: 0, items: expr.sequence(), max_before: Some(0) }),
        next,
    )
    .take(MOST_SKIPPED.min(expr.sequence().len()))
}

/// The most bytes in a match, if there is a bound.
pub(crate) fn most_bytes(expr: &Expr, encoding: Encoding) -> Option<usize> {
    let mut children = expr.children().iter().map(|child| most_bytes(child, encoding));
    match expr.kind() {
        Kind::Class(class) => {
            Some(class.pairs().last().map_or(0, |top| encoding.len_of(Symbol(top.1))))
        }
        Kind::Union => children.try_fold(0, |most, own| Some(own?.max(most))),
        Kind::Repeat { max, .. } => Some(children.next()?? * (*max)? as usize),
        _ => children.sum(),
    }
}

/// The symbol that an item matches, if it matches exactly one. In a search by lines, `\n` matches
/// nothing.
pub(super) fn plain_symbol(pattern: &Pattern, item: &Expr) -> Option<Symbol> {
    let is_separator = |symbol| pattern.source().1.lines && symbol == u32::from(b'\n');
    match *item.as_class()?.pairs() {
        [(low, high)] if low == high && !is_separator(low) => Some(Symbol(low)),
        _ => None,
    }
}

/// A string that every match holds.
pub(crate) struct Literal {
    pub bytes: Vec<u8>,
    /// The most bytes of a match that come before the string, if there is a bound.
    pub max_before: Option<usize>,
    /// Whether the string is the whole pattern.
    pub is_all: bool,
}

/// The longest string that every match holds. With `is_near_start`, only strings at a bounded
/// distance from the start of a match are considered.
pub(crate) fn literal(pattern: &Pattern, is_near_start: bool) -> Option<Literal> {
    let symbols = |suffix: Suffix<'_>| {
        suffix.items.iter().take_while(|item| plain_symbol(pattern, item).is_some()).count()
    };
    let (best, len) = (suffixes(pattern)
        .filter(|suffix| !is_near_start || suffix.max_before.is_some()))
    .map(|suffix| (suffix, symbols(suffix)))
    .min_by_key(|&(_, len)| std::cmp::Reverse(len))?;
    let mut bytes = Vec::with_capacity(len);
    for symbol in best.items.iter().map_while(|item| plain_symbol(pattern, item)) {
        pattern.alphabet().encoding().push(symbol, &mut bytes);
    }
    let is_all = best.skipped == 0 && len == best.items.len();
    (len > 0).then_some(Literal { bytes, max_before: best.max_before, is_all })
}

/// Whether a match can start with each byte, if few can.
pub fn first_bytes(pattern: &Pattern) -> Option<[bool; 256]> {
    const MOST_SHARE: f64 = 0.12;
    let bounds = Bounds {
        encoding: pattern.alphabet().encoding(),
        longest: 1,
        most: 32,
        is_by_symbol: false,
    };
    let firsts = needles(pattern.source().0.sequence(), bounds)
        .iter()
        .try_fold(ByteSet::default(), |all, needle| Some(all.or(*needle.sets.first()?)))?;
    (firsts.share() < MOST_SHARE).then(|| std::array::from_fn(|byte| firsts.contains(byte as u8)))
}
