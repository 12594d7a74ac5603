//! The three kinds of engine behind one set of calls. An exact match has cost 0.

use approx_weighted::{Alignment, Approx, End, Info, Match, Stream};
use glushkov_bitpar::{Matcher, Search, Span};
use shortest_substring::Shortest;

pub enum Engine {
    Exact(Matcher),
    Approx(Approx),
    Shortest(Shortest),
}

type Iter<'a, T> = Box<dyn Iterator<Item = T> + 'a>;

fn free_end(end: usize) -> End {
    End { end, cost: 0 }
}

fn free_match(Span { start, end }: Span) -> Match {
    Match { start, end, cost: 0 }
}

/// An end as a match that starts there too.
pub fn empty_match(End { end, cost }: End) -> Match {
    Match { start: end, end, cost }
}

impl Engine {
    pub fn info(&self) -> &Info {
        match self {
            Self::Exact(engine) => engine.info(),
            Self::Approx(engine) => engine.info(),
            Self::Shortest(engine) => engine.info(),
        }
    }

    /// Calls `each` with every end. There may be one for each byte, so no iterator is boxed.
    pub fn for_each_end(&self, text: &[u8], each: impl FnMut(End)) {
        match self {
            Self::Exact(engine) => engine.ends(text).map(free_end).for_each(each),
            Self::Approx(engine) => engine.ends(text).for_each(each),
            Self::Shortest(engine) => engine.ends(text).map(free_end).for_each(each),
        }
    }

    /// The first of the ends that cost least.
    pub fn cheapest_end(&self, text: &[u8]) -> Option<End> {
        match self {
            Self::Exact(engine) => engine.ends(text).next().map(free_end),
            Self::Approx(engine) => engine.ends(text).min_by_key(|end| end.cost),
            Self::Shortest(engine) => engine.ends(text).next().map(free_end),
        }
    }

    /// Every end, found on all threads.
    pub fn par_ends(&self, text: &[u8]) -> Iter<'_, End> {
        match self {
            Self::Exact(engine) => Box::new(engine.par_ends(text).into_iter().map(free_end)),
            Self::Approx(engine) => Box::new(engine.par_ends(text).into_iter()),
            Self::Shortest(engine) => Box::new(engine.par_ends(text).into_iter().map(free_end)),
        }
    }

    pub fn spans<'a>(&'a self, text: &'a [u8]) -> Iter<'a, Match> {
        match self {
            Self::Exact(engine) => Box::new(engine.find_iter(text).map(free_match)),
            Self::Approx(engine) => Box::new(engine.find_iter(text)),
            Self::Shortest(engine) => Box::new(engine.find_iter(text).map(free_match)),
        }
    }

    /// Whether a record that matches always has a span of its least cost. An approximate match
    /// that is empty has none.
    pub fn has_a_span_for_each_match(&self) -> bool {
        !matches!(self, Self::Approx(engine) if engine.can_match_empty())
    }

    /// The same spans, found on all threads.
    pub fn par_spans<'a>(&'a self, text: &'a [u8]) -> Iter<'a, Match> {
        let free = |spans: Vec<Span>| Box::new(spans.into_iter().map(free_match));
        match self {
            Self::Exact(engine) => free(engine.par_find_all(text)),
            Self::Approx(engine) => Box::new(engine.par_find_all(text).into_iter()),
            Self::Shortest(engine) => free(engine.par_find_all(text)),
        }
    }

    /// The match that gives a record its `cost`. It is empty if no other is as cheap.
    pub fn best(&self, record: &[u8], cost: u32) -> Option<Match> {
        let best = match self {
            Self::Approx(engine) => engine.best(record).filter(|best| best.cost == cost),
            _ => self.spans(record).next(),
        };
        best.or_else(|| self.cheapest_end(record).map(empty_match))
    }

    /// The edits of a match, unless the engine allows none.
    pub fn align(&self, text: &[u8], hit: Match) -> Option<Alignment> {
        match self {
            Self::Approx(engine) => Some(engine.align(text, hit)),
            _ => None,
        }
    }

    pub fn stream(&self) -> AnyStream {
        match self {
            Self::Exact(engine) => AnyStream::Exact(engine.stream()),
            Self::Approx(engine) => AnyStream::Approx(engine.stream()),
            Self::Shortest(engine) => AnyStream::Shortest(engine.stream()),
        }
    }
}

/// A stream of any engine. Only shortest matches have a start: the others come as empty matches.
pub enum AnyStream {
    Exact(Stream<usize>),
    Approx(Stream<End>),
    Shortest(Stream<Span>),
}

impl AnyStream {
    pub fn feed(&mut self, chunk: &[u8], found: &mut Vec<Match>) {
        match self {
            Self::Exact(stream) => found.extend(stream.feed(chunk).map(free_end).map(empty_match)),
            Self::Approx(stream) => found.extend(stream.feed(chunk).map(empty_match)),
            Self::Shortest(stream) => found.extend(stream.feed(chunk).map(free_match)),
        }
    }

    pub fn finish(self) -> Vec<Match> {
        match self {
            Self::Exact(stream) => stream.finish().map(free_end).map(empty_match).collect(),
            Self::Approx(stream) => stream.finish().map(empty_match).collect(),
            Self::Shortest(stream) => stream.finish().map(free_match).collect(),
        }
    }
}
