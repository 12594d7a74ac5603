//! What a filter lets through.

use std::ops::Range;

/// A part of the text that may hold matches of one pattern.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Stretch {
    /// The pattern's number, where there are several.
    pub pattern: usize,
    pub range: Range<usize>,
}

impl From<Range<usize>> for Stretch {
    fn from(range: Range<usize>) -> Self {
        Self { pattern: 0, range }
    }
}

/// Sorts stretches by pattern and start, and joins those of one pattern that overlap or touch.
pub(crate) fn merge(stretches: &mut Vec<Stretch>) {
    stretches.sort_unstable_by_key(|stretch| (stretch.pattern, stretch.range.start));
    stretches.dedup_by(|next, kept| {
        let touches = next.pattern == kept.pattern && next.range.start <= kept.range.end;
        if touches {
            kept.range.end = kept.range.end.max(next.range.end);
        }
        touches
    });
}

/// The sum of the lengths of some stretches.
pub(crate) fn covered(stretches: &[Stretch]) -> usize {
    stretches.iter().map(|stretch| stretch.range.len()).sum()
}
