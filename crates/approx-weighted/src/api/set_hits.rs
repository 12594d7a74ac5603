//! The iterators of a set.
//!
//! A set's hits come from its dictionary, its filtered patterns, and each pattern that has an
//! engine of its own. Each of those sources gives its hits in order, and a heap merges them.

use super::set_own::WithEngines;
use super::{Approx, Ends, Matches};
use crate::dictionary::WordSpans;
use crate::filtered::{FilteredHits, Reported};
use crate::model::{SetEnd, SetMatch};
use automaton_core::kernel::{Encoding, Hits, OverlapResolver, Window};
use automaton_core::{Input, Matcher, Search, Span};
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;
use std::fmt;
use std::iter::{FusedIterator, Peekable};

/// Some of a set's hits, in order.
pub(super) trait Source<'a, H>: Sized {
    /// The hits of the pattern with this index, by its own engine.
    fn alone(pattern: usize, engine: &'a Approx, input: Input<'a>) -> Self;

    /// The hits of the pattern with this index, by an exact engine.
    fn exact(pattern: usize, engine: &'a Matcher, input: Input<'a>) -> Self;

    fn next(&mut self) -> Option<H>;
}

pub(super) enum SpanSource<'a> {
    Words(WordSpans<'a>),
    Alone(usize, Matches<'a>),
    Exact(usize, automaton_core::Spans<'a>),
    Listed(std::vec::IntoIter<SetMatch>),
}

impl<'a> Source<'a, SetMatch> for SpanSource<'a> {
    fn alone(pattern: usize, engine: &'a Approx, input: Input<'a>) -> Self {
        Self::Alone(pattern, engine.find_iter_in(input))
    }

    #[inline]
    fn exact(pattern: usize, engine: &'a Matcher, input: Input<'a>) -> Self {
        Self::Exact(pattern, engine.find_iter_in(input))
    }

    #[inline]
    fn next(&mut self) -> Option<SetMatch> {
        match self {
            Self::Words(spans) => spans.next().map(SetMatch::from),
            Self::Alone(pattern, spans) => spans.next().map(|hit| SetMatch::new(*pattern, hit)),
            Self::Exact(pattern, spans) => spans.next().map(|Span { start, end }| SetMatch {
                start,
                end,
                pattern: *pattern,
                cost: 0,
            }),
            Self::Listed(spans) => spans.next(),
        }
    }
}

pub(super) enum EndSource<'a> {
    Words(Hits<'a, SetEnd>),
    Alone(usize, Ends<'a>),
    Exact(usize, automaton_core::Ends<'a>),
    Listed(std::vec::IntoIter<SetEnd>),
}

impl<'a> Source<'a, SetEnd> for EndSource<'a> {
    fn alone(pattern: usize, engine: &'a Approx, input: Input<'a>) -> Self {
        Self::Alone(pattern, engine.ends_in(input))
    }

    fn exact(pattern: usize, engine: &'a Matcher, input: Input<'a>) -> Self {
        Self::Exact(pattern, engine.ends_in(input))
    }

    #[inline]
    fn next(&mut self) -> Option<SetEnd> {
        match self {
            Self::Words(ends) => ends.next(),
            Self::Alone(pattern, ends) => ends.next().map(|end| SetEnd::new(*pattern, end)),
            Self::Exact(pattern, ends) => {
                ends.next().map(|end| SetEnd { end, pattern: *pattern, cost: 0 })
            }
            Self::Listed(ends) => ends.next(),
        }
    }
}

/// The hits of several sources, in order.
struct SourceHeap<S, H> {
    sources: Vec<S>,
    /// The next hit of each source, with its index.
    heads: BinaryHeap<Reverse<(H, usize)>>,
}

impl<'a, S: Source<'a, H>, H: Reported> SourceHeap<S, H> {
    #[inline]
    fn add(&mut self, mut source: S) {
        if let Some(first) = source.next() {
            self.heads.push(Reverse((first, self.sources.len())));
            self.sources.push(source);
        }
    }

    #[inline]
    fn next(&mut self) -> Option<H> {
        let mut head = self.heads.peek_mut()?;
        let Reverse((hit, source)) = *head;
        match self.sources[source].next() {
            Some(next) => head.0.0 = next,
            None => _ = PeekMut::pop(head),
        }
        Some(hit)
    }
}

/// All the hits of a set in a window, in order.
pub(super) struct AllHits<'a, S, H> {
    window: Window<'a>,
    others: SourceHeap<S, H>,
    /// The search for the filtered patterns while it has more hits, and its next hit if that has
    /// been taken.
    filtered: Option<(&'a WithEngines, FilteredHits<'a>)>,
    next_filtered: Option<H>,
}

impl<'a, S: Source<'a, H>, H: Reported> AllHits<'a, S, H> {
    #[inline]
    pub fn new(
        window: Window<'a>,
        filtered: Option<&'a WithEngines>,
        sources: impl Iterator<Item = S>,
    ) -> Self {
        let mut others = SourceHeap { sources: Vec::new(), heads: BinaryHeap::new() };
        sources.for_each(|source| others.add(source));
        let exact = filtered.and_then(|set| set.exact_in(window));
        for (pattern, engine) in exact.unwrap_or_default() {
            others.add(S::exact(*pattern, engine, Input::of_window(window)));
        }
        let filtered = filtered.filter(|_| exact.is_none()).map(|set| {
            let alone = set.alone_in(window);
            for (pattern, engine) in alone.iter().map(|&member| set.engine(member)) {
                others.add(S::alone(pattern, engine, Input::of_window(window)));
            }
            (set, FilteredHits::new(&set.filtered, window, alone))
        });
        Self { window, others, filtered, next_filtered: None }
    }

    #[inline]
    fn next(&mut self) -> Option<H> {
        let Self { window, others, filtered, next_filtered } = self;
        if let (&mut Some((set, ref mut hits)), None) = (&mut *filtered, &next_filtered) {
            *next_filtered = hits.next(&mut |member, from| {
                let Some((pattern, engine)) = set.engine_within_limit(member) else { return false };
                others.add(S::alone(pattern, engine, Input::of_window(*window).range(from..)));
                true
            });
            filtered.take_if(|_| next_filtered.is_none());
        }
        let is_first = |hit: &mut H| others.heads.peek().is_none_or(|other| *hit < other.0.0);
        next_filtered.take_if(is_first).or_else(|| others.next())
    }
}

/// The iterator of [`ApproxSet::ends`](super::ApproxSet::ends).
pub struct SetEnds<'a>(pub(super) AllHits<'a, EndSource<'a>, SetEnd>);

impl Iterator for SetEnds<'_> {
    type Item = SetEnd;

    #[inline]
    fn next(&mut self) -> Option<SetEnd> {
        self.0.next()
    }
}

impl FusedIterator for SetEnds<'_> {}

impl fmt::Debug for SetEnds<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SetEnds").finish_non_exhaustive()
    }
}

/// The iterator of [`ApproxSet::find_iter`](super::ApproxSet::find_iter).
pub struct SetMatches<'a>(pub(super) AllHits<'a, SpanSource<'a>, SetMatch>);

impl Iterator for SetMatches<'_> {
    type Item = SetMatch;

    fn next(&mut self) -> Option<SetMatch> {
        self.0.next()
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
    resolver: OverlapResolver,
    /// The winners of the last run of overlapping hits that are still to be given out, from right
    /// to left.
    run: Vec<SetMatch>,
}

impl<'a> Winners<'a> {
    pub(super) fn new(hits: SetMatches<'a>, text: &'a [u8], encoding: Encoding) -> Self {
        Self {
            hits: hits.peekable(),
            text,
            encoding,
            resolver: OverlapResolver::default(),
            run: Vec::new(),
        }
    }
}

impl Iterator for Winners<'_> {
    type Item = SetMatch;

    fn next(&mut self) -> Option<SetMatch> {
        let Self { hits, text, encoding, resolver, run } = self;
        if run.is_empty() {
            let mut end = hits.peek()?.end;
            while let Some(hit) = hits.next_if(|hit| hit.start < end) {
                end = end.max(hit.end);
                run.push(hit);
            }
            resolver.keep_winners(run, text, *encoding, |hit| (hit.range(), hit.cost));
            run.reverse();
        }
        run.pop()
    }
}

impl FusedIterator for Winners<'_> {}
