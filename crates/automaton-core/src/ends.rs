//! The offsets at which exact matches end.
//!
//! Ends are what a scan finds without looking back. In `baab`, the matches of `a+` end at 2 and 3.

use crate::kernel::Hits;
use std::iter::FusedIterator;

/// The iterator of [`Search::ends`](crate::Search::ends).
#[derive(Debug)]
pub struct Ends<'a>(pub(crate) Hits<'a, usize>);

impl Iterator for Ends<'_> {
    type Item = usize;

    #[inline]
    fn next(&mut self) -> Option<usize> {
        self.0.next()
    }

    fn count(self) -> usize {
        self.0.count()
    }
}

impl FusedIterator for Ends<'_> {}
