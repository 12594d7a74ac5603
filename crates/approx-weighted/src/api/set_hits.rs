//! The iterators of a set.

use super::Matches;
use crate::bank::BankSpans;
use crate::dictionary::WordSpans;
use crate::model::{SetEnd, SetMatch};
use automaton_core::kernel::{Contest, Encoding, Hits};
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;
use std::fmt;
use std::iter::{FusedIterator, Peekable};

/// The iterator of [`ApproxSet::ends`](super::ApproxSet::ends).
#[derive(Debug)]
pub struct SetEnds<'a>(pub(super) Hits<'a, SetEnd>);

impl Iterator for SetEnds<'_> {
    type Item = SetEnd;

    #[inline]
    fn next(&mut self) -> Option<SetEnd> {
        self.0.next()
    }
}

impl FusedIterator for SetEnds<'_> {}

/// Some of a set's hits, in order.
pub(super) enum Source<'a> {
    Bank(BankSpans<'a>),
    Words(WordSpans<'a>),
    /// With its pattern's index.
    Alone(usize, Matches<'a>),
    Listed(std::vec::IntoIter<SetMatch>),
}

impl Source<'_> {
    #[inline]
    fn next(&mut self) -> Option<SetMatch> {
        match self {
            Self::Bank(spans) => spans.next(),
            Self::Words(spans) => spans.next().map(SetMatch::from),
            Self::Alone(pattern, spans) => spans.next().map(|hit| SetMatch::new(*pattern, hit)),
            Self::Listed(spans) => spans.next(),
        }
    }
}

/// The iterator of [`ApproxSet::find_iter`](super::ApproxSet::find_iter).
pub struct SetMatches<'a> {
    sources: Vec<Source<'a>>,
    /// The next hit of each source, with its index.
    heads: BinaryHeap<Reverse<(SetMatch, usize)>>,
}

impl<'a> SetMatches<'a> {
    pub(super) fn new(all: impl Iterator<Item = Source<'a>>) -> Self {
        let (mut sources, mut heads) = (Vec::new(), BinaryHeap::new());
        for mut source in all {
            if let Some(first) = source.next() {
                heads.push(Reverse((first, sources.len())));
                sources.push(source);
            }
        }
        Self { sources, heads }
    }
}

impl Iterator for SetMatches<'_> {
    type Item = SetMatch;

    fn next(&mut self) -> Option<SetMatch> {
        let mut head = self.heads.peek_mut()?;
        let Reverse((hit, source)) = *head;
        match self.sources[source].next() {
            Some(next) => head.0.0 = next,
            None => _ = PeekMut::pop(head),
        }
        Some(hit)
    }
}

impl FusedIterator for SetMatches<'_> {}

impl fmt::Debug for SetMatches<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SetMatches").finish_non_exhaustive()
    }
}

/// The iterator of [`ApproxSet::winners`](super::ApproxSet::winners).
#[derive(Debug)]
pub struct Winners<'a> {
    hits: Peekable<SetMatches<'a>>,
    text: &'a [u8],
    encoding: Encoding,
    contest: Contest,
    /// The winners of the last run of hits that overlap, the first last.
    run: Vec<SetMatch>,
}

impl<'a> Winners<'a> {
    pub(super) fn new(hits: SetMatches<'a>, text: &'a [u8], encoding: Encoding) -> Self {
        Self { hits: hits.peekable(), text, encoding, contest: Contest::default(), run: Vec::new() }
    }
}

impl Iterator for Winners<'_> {
    type Item = SetMatch;

    fn next(&mut self) -> Option<SetMatch> {
        let Self { hits, text, encoding, contest, run } = self;
        if run.is_empty() {
            let mut end = hits.peek()?.end;
            while let Some(hit) = hits.next_if(|hit| hit.start < end) {
                end = end.max(hit.end);
                run.push(hit);
            }
            contest.keep_winners(run, text, *encoding, |hit| (hit.range(), hit.cost));
            run.reverse();
        }
        run.pop()
    }
}

impl FusedIterator for Winners<'_> {}
