//! What searches report, and the rule that orders it.

use std::cmp::Reverse;
use std::ops::Range;

/// An offset where some match ends, and the least cost of one that does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct End {
    /// The offset after the match's last byte.
    pub end: usize,
    /// The least cost.
    pub cost: u32,
}

/// The bytes `start..end` of a haystack, and the least cost of making them a word of the pattern.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Match {
    /// The offset of the first byte.
    pub start: usize,
    /// The offset after the last byte.
    pub end: usize,
    /// The cost of the cheapest alignment.
    pub cost: u32,
}

impl Match {
    /// The span as a range, to index the haystack with.
    pub fn range(&self) -> Range<usize> {
        self.start..self.end
    }

    /// The match's place in the order by which spans are chosen. `rank` is what the rule for
    /// [`Ties`] counts: the match's symbols, its gaps, or nothing.
    #[inline]
    pub(crate) fn precedence(self, rank: usize) -> Precedence {
        Precedence { cost: self.cost, rank, start: self.start, end: Reverse(self.end) }
    }
}

/// The one order by which every search chooses its spans. The lesser match is preferred: the
/// cheaper, then the one of lower rank, then the leftmost, and then the longest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Precedence {
    cost: u32,
    rank: usize,
    pub start: usize,
    end: Reverse<usize>,
}

impl From<Precedence> for Match {
    fn from(Precedence { cost, start, end: Reverse(end), .. }: Precedence) -> Self {
        Self { start, end, cost }
    }
}

/// Which of two matches of equal cost comes first.
///
/// ```
/// # #[cfg(feature = "parse")] {
/// use approx_weighted::{Approx, Ties};
///
/// let spans = |ties| {
///     let re = Approx::builder().max_cost(1).ties(ties).build("MARTIN|HOLDER").unwrap();
///     re.find_iter("MARTIHOLER").map(|hit| hit.range()).collect::<Vec<_>>()
/// };
/// assert_eq!(spans(Ties::Longest), [0..6]);
/// assert_eq!(spans(Ties::Shortest), [0..5, 5..10]);
/// # }
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Ties {
    /// The leftmost, then the longest.
    #[default]
    Longest,
    /// The one of fewest symbols, then the leftmost. It suits words, tandem copies, and the
    /// products between two primers.
    Shortest,
    /// The one with fewest extra and missing symbols, then as `Longest`; and `align` gives such an
    /// alignment. It suits sequences, in which a gap is rarer than a mismatch.
    FewestGaps,
}

/// A [`Match`] of one pattern of a set. They are ordered by start, then end, then pattern.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct SetMatch {
    /// The offset of the first byte.
    pub start: usize,
    /// The offset after the last byte.
    pub end: usize,
    /// The pattern's index.
    pub pattern: usize,
    /// The cost of the cheapest alignment.
    pub cost: u32,
}

impl SetMatch {
    /// A match of the pattern with this index, as [`align`](crate::ApproxSet::align) takes it.
    pub fn new(pattern: usize, Match { start, end, cost }: Match) -> Self {
        Self { start, end, pattern, cost }
    }

    /// The span as a range, to index the haystack with.
    pub fn range(&self) -> Range<usize> {
        self.start..self.end
    }
}

impl From<SetMatch> for Match {
    fn from(SetMatch { start, end, cost, .. }: SetMatch) -> Self {
        Self { start, end, cost }
    }
}

/// An [`End`] of one pattern of a set. They are ordered by offset, then pattern.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct SetEnd {
    /// The offset after the match's last byte.
    pub end: usize,
    /// The pattern's index.
    pub pattern: usize,
    /// The least cost.
    pub cost: u32,
}

impl SetEnd {
    pub(crate) fn new(pattern: usize, End { end, cost }: End) -> Self {
        Self { end, pattern, cost }
    }
}
