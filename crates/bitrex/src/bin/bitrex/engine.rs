//! The kinds of engine behind one set of calls. An exact match has cost 0.

use crate::pattern::Listed;
use approx_weighted::{
    Alignment, Approx, ApproxSet, Captures, End, ExactAligner, Info, SetEnd, SetMatch, Stream,
};
use glushkov_bitpar::{Matcher, Search, Span};
use shortest_substring::Shortest;
use std::ops::Range;
use std::sync::Arc;

pub enum Engine {
    Exact(Matcher, ExactAligner),
    Approx(Approx),
    /// With the name of each pattern.
    Set(ApproxSet, Arc<Listed>),
    Shortest(Shortest, ExactAligner),
}

/// A span, or an end as an empty one.
#[derive(Clone, Copy)]
pub struct Match {
    pub start: usize,
    pub end: usize,
    pub cost: u32,
    /// 0 unless the engine is a set.
    pub pattern: usize,
}

impl Match {
    pub fn range(&self) -> Range<usize> {
        self.start..self.end
    }
}

macro_rules! conversions {
    ($($from:ty: $hit:pat => $start:expr, $end:expr, $cost:expr, $pattern:expr;)*) => {$(
        impl From<$from> for Match {
            fn from($hit: $from) -> Self {
                Self { start: $start, end: $end, cost: $cost, pattern: $pattern }
            }
        }
    )*};
}

conversions! {
    usize: end => end, end, 0, 0;
    Span: hit => hit.start, hit.end, 0, 0;
    End: hit => hit.end, hit.end, hit.cost, 0;
    approx_weighted::Match: hit => hit.start, hit.end, hit.cost, 0;
    SetEnd: hit => hit.end, hit.end, hit.cost, hit.pattern;
    SetMatch: hit => hit.start, hit.end, hit.cost, hit.pattern;
}

/// Makes the same call on whichever engine there is.
macro_rules! any {
    ($self:expr, $engine:ident => $call:expr) => {
        match $self {
            Self::Exact($engine, _) => $call,
            Self::Approx($engine) => $call,
            Self::Set($engine, ..) => $call,
            Self::Shortest($engine, _) => $call,
        }
    };
}

pub type Matches<'a> = Box<dyn Iterator<Item = Match> + 'a>;

fn boxed<'a, T: Into<Match>>(hits: impl IntoIterator<Item = T, IntoIter: 'a>) -> Matches<'a> {
    Box::new(hits.into_iter().map(|hit| hit.into()))
}

/// The spans that cost least.
pub fn cheapest(spans: impl Iterator<Item = Match>) -> Vec<Match> {
    let mut kept: Vec<Match> = Vec::new();
    for span in spans {
        if kept.first().is_some_and(|first| span.cost < first.cost) {
            kept.clear();
        }
        kept.extend(
            Some(span).filter(|span| kept.first().is_none_or(|first| span.cost == first.cost)),
        );
    }
    kept
}

impl Engine {
    pub fn info(&self) -> &Info {
        any!(self, engine => engine.info())
    }

    /// The name of a hit's pattern, if patterns have names.
    pub fn name_of(&self, hit: &Match) -> Option<&str> {
        if let Self::Set(_, listed) = self { Some(listed.name(hit.pattern)) } else { None }
    }

    /// Calls `each` with ends, among which is the cheapest of each line. There may be one for each
    /// byte, so no iterator is boxed.
    pub fn for_line_ends(&self, text: &[u8], each: impl FnMut(Match)) {
        match self {
            Self::Exact(engine, _) => engine.line_ends(text).map(Match::from).for_each(each),
            _ => any!(self, engine => engine.ends(text).map(Match::from).for_each(each)),
        }
    }

    /// The first of the ends that cost least.
    pub fn cheapest_end(&self, text: &[u8]) -> Option<Match> {
        match self {
            Self::Exact(engine, _) => engine.ends(text).next().map(Match::from),
            Self::Shortest(engine, _) => engine.ends(text).next().map(Match::from),
            _ => {
                any!(self, engine => engine.ends(text).map(Match::from).min_by_key(|end| end.cost))
            }
        }
    }

    /// Every end, found on all threads.
    pub fn par_ends(&self, text: &[u8]) -> Matches<'_> {
        any!(self, engine => boxed(engine.par_ends(text)))
    }

    pub fn spans<'a>(&'a self, text: &'a [u8]) -> Matches<'a> {
        any!(self, engine => boxed(engine.find_iter(text)))
    }

    /// Whether a record that matches always has a span of its least cost. An approximate match
    /// that is empty has none.
    pub fn has_a_span_for_each_match(&self) -> bool {
        match self {
            Self::Approx(engine) => !engine.can_match_empty(),
            Self::Set(set, _) => !set.can_match_empty(),
            _ => true,
        }
    }

    /// The same spans, found on all threads.
    pub fn par_spans<'a>(&'a self, text: &'a [u8]) -> Matches<'a> {
        any!(self, engine => boxed(engine.par_find_all(text)))
    }

    /// The match that gives a record its `cost`. It is empty if no other is as cheap.
    pub fn best(&self, record: &[u8], cost: u32) -> Option<Match> {
        let best = match self {
            Self::Approx(engine) => {
                engine.best(record).map(Match::from).filter(|best| best.cost == cost)
            }
            _ => self.spans(record).find(|span| span.cost == cost),
        };
        best.or_else(|| self.cheapest_end(record))
    }

    /// The edits of a match. `None` if the engine allows none, and every match is its own word.
    pub fn align(
        &self,
        text: &[u8],
        Match { start, end, cost, pattern }: Match,
    ) -> Option<Alignment> {
        let hit = approx_weighted::Match { start, end, cost };
        match self {
            Self::Approx(engine) => Some(engine.align(text, hit)),
            Self::Set(set, _) => Some(set.align(text, SetMatch::new(pattern, hit))),
            Self::Exact(_, aligner) | Self::Shortest(_, aligner) => {
                aligner.align(text, Span { start, end })
            }
        }
    }

    /// The groups of a match.
    pub fn captures(
        &self,
        text: &[u8],
        Match { start, end, cost, pattern }: Match,
    ) -> Option<Captures<approx_weighted::Match>> {
        let (hit, span) = (approx_weighted::Match { start, end, cost }, Span { start, end });
        let free = |all: Captures| {
            all.map(|Span { start, end }| approx_weighted::Match { start, end, cost: 0 })
        };
        match self {
            Self::Exact(engine, _) => engine.captures(text, span).map(free),
            Self::Shortest(engine, _) => engine.captures(text, span).map(free),
            Self::Approx(engine) => engine.captures(text, hit),
            Self::Set(set, _) => set.captures(text, SetMatch::new(pattern, hit)),
        }
    }

    /// Only shortest matches have a start in a stream.
    pub fn stream(&self) -> Box<dyn AnyStream> {
        any!(self, engine => Box::new(engine.stream()))
    }
}

pub trait AnyStream {
    fn feed(&mut self, chunk: &[u8]) -> Matches<'_>;
    fn finish(self: Box<Self>) -> Matches<'static>;
}

impl<H: Into<Match> + 'static> AnyStream for Stream<H> {
    fn feed(&mut self, chunk: &[u8]) -> Matches<'_> {
        boxed(Stream::feed(self, chunk))
    }

    fn finish(self: Box<Self>) -> Matches<'static> {
        boxed(Stream::finish(*self))
    }
}
