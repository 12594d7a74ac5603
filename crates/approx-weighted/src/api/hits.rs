//! The iterators of one pattern.

use super::branches::{BranchEnds, BranchSpans};
use crate::dictionary::WordSpans;
use crate::model::{End, Match, Text};
use crate::spans::{Batches, Finder};
use automaton_core::kernel::{Hits, Pooled};
use std::fmt;
use std::iter::FusedIterator;

/// The iterator of [`Approx::ends`](super::Approx::ends).
#[derive(Debug)]
pub struct Ends<'a>(pub(super) EndsBy<'a>);

#[derive(Debug)]
pub(super) enum EndsBy<'a> {
    Scan(Hits<'a, End>),
    Branches(Box<BranchEnds<'a>>),
}

impl Iterator for Ends<'_> {
    type Item = End;

    #[inline]
    fn next(&mut self) -> Option<End> {
        match &mut self.0 {
            EndsBy::Scan(hits) => hits.next(),
            EndsBy::Branches(ends) => ends.next(),
        }
    }

    fn count(self) -> usize {
        match self.0 {
            EndsBy::Scan(hits) => hits.count(),
            EndsBy::Branches(ends) => ends.count(),
        }
    }
}

impl FusedIterator for Ends<'_> {}

/// The iterator of [`Approx::find_iter`](super::Approx::find_iter).
pub struct Matches<'a>(pub(super) Spans<'a>);

pub(super) enum Spans<'a> {
    FromEnds {
        ends: Hits<'a, End>,
        finder: &'a Finder,
        text: Text<'a>,
        batches: Pooled<'a, Batches>,
    },
    Words(WordSpans<'a>),
    Branches(Box<BranchSpans<'a>>),
    /// There is at most one.
    One(Option<Match>),
}

impl Iterator for Matches<'_> {
    type Item = Match;

    #[inline]
    fn next(&mut self) -> Option<Match> {
        match &mut self.0 {
            Spans::FromEnds { ends, finder, text, batches } => batches.next(finder, *text, ends),
            Spans::Words(spans) => spans.next().map(Match::from),
            Spans::Branches(spans) => spans.next(),
            Spans::One(span) => span.take(),
        }
    }
}

impl FusedIterator for Matches<'_> {}

impl fmt::Debug for Matches<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Matches").finish_non_exhaustive()
    }
}
