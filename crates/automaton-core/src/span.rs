//! Where a match lies.
//!
//! Offsets count bytes, and the end is not included: `b` in `éb` has the span `2..3`.

use std::ops::Range;

/// The bytes `start..end` of a haystack.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    /// The offset of the first byte.
    pub start: usize,
    /// The offset after the last byte.
    pub end: usize,
}

impl Span {
    /// The span as a range, to index the haystack with.
    pub fn range(&self) -> Range<usize> {
        self.start..self.end
    }
}
