//! From the ends that a scan finds to spans.
//!
//! Ends are taken in batches. The automaton is run backwards from only the cheapest of them, with
//! only their cost allowed, so it keeps few counters alive and soon dies. The best of the matches
//! that it finds are chosen, and the gaps between them are searched in turn. Most ends lie inside
//! a chosen match, and are never looked at again.
//!
//! A later end may belong to a match that reaches back into the batch, but not before a *horizon*.
//! What lies beyond that waits for the next batch.

mod batch;
mod candidates;
mod choose;
mod finder;
mod overlapping;
mod reach;
mod sweep;

pub(crate) use batch::Batches;
pub(crate) use finder::Finder;
pub(crate) use reach::Reach;

use std::ops::Range;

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
