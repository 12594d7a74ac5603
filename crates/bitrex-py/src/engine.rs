//! The kinds of engine behind one set of calls. An exact match has cost 0.

use approx_weighted::{
    Alignment, Approx, ApproxSet, Captures, ExactAligner, Info, Input, Match, SetMatch, Span,
};
use glushkov_bitpar::{Matcher, Search};
use shortest_substring::Shortest;
use std::ops::Range;

#[derive(Clone)]
pub enum Engine {
    Exact(Matcher, ExactAligner),
    Shortest(Shortest, ExactAligner),
    Approx(Approx),
    Set(ApproxSet),
}

/// A match or a group, in bytes.
#[derive(Clone, Copy)]
pub struct Hit {
    pub start: usize,
    pub end: usize,
    pub cost: u32,
    /// 0 unless the engine is a set.
    pub pattern: usize,
}

pub type Hits<'a> = Box<dyn Iterator<Item = Hit> + Send + 'a>;

impl Hit {
    pub fn range(&self) -> Range<usize> {
        self.start..self.end
    }

    fn exact(start: usize, end: usize) -> Self {
        Self { start, end, cost: 0, pattern: 0 }
    }

    fn costed(self) -> Match {
        Match { start: self.start, end: self.end, cost: self.cost }
    }
}

impl From<Span> for Hit {
    fn from(Span { start, end }: Span) -> Self {
        Self::exact(start, end)
    }
}

impl From<Match> for Hit {
    fn from(Match { start, end, cost }: Match) -> Self {
        Self { start, end, cost, pattern: 0 }
    }
}

impl From<SetMatch> for Hit {
    fn from(SetMatch { start, end, cost, pattern, .. }: SetMatch) -> Self {
        Self { start, end, cost, pattern }
    }
}

/// Makes the same call on whichever engine there is.
macro_rules! any {
    ($self:expr, $engine:ident => $call:expr) => {
        match $self {
            Self::Exact($engine, _) => $call,
            Self::Shortest($engine, _) => $call,
            Self::Approx($engine) => $call,
            Self::Set($engine) => $call,
        }
    };
}

impl Engine {
    pub fn info(&self) -> &Info {
        any!(self, engine => engine.info())
    }

    /// The name of each group, from group 0. A set has none of its own.
    pub fn group_names(&self) -> Vec<Option<&str>> {
        match self {
            Self::Exact(engine, _) => engine.capture_names().collect(),
            Self::Shortest(engine, _) => engine.capture_names().collect(),
            Self::Approx(engine) => engine.capture_names().collect(),
            Self::Set(_) => vec![None],
        }
    }

    /// The first span from `pos` on, or at it.
    #[inline]
    pub fn find(&self, text: &[u8], pos: usize, is_anchored: bool) -> Option<Hit> {
        let input = || Input::new(text).range(pos..).anchored(is_anchored);
        any!(self, engine => match (pos, is_anchored) {
            (0, false) => engine.find(text).map(Hit::from),
            _ => engine.find_iter_in(input()).next().map(Hit::from),
        })
    }

    pub fn spans<'a>(&'a self, text: &'a [u8], pos: usize) -> Hits<'a> {
        any!(self, engine => match pos {
            0 => Box::new(engine.find_iter(text).map(Hit::from)),
            _ => Box::new(engine.find_iter_in(Input::new(text).range(pos..)).map(Hit::from)),
        })
    }

    /// Of a set, its winners; and of any other engine, its spans.
    pub fn winners<'a>(&'a self, text: &'a [u8]) -> Hits<'a> {
        match self {
            Self::Set(set) => Box::new(set.winners(text).map(Hit::from)),
            _ => self.spans(text, 0),
        }
    }

    /// Those, but for each that overlaps an earlier one. `most` is a count of `re`, in which 0 is no limit.
    pub fn apart(&self, text: &[u8], most: isize) -> Vec<Hit> {
        let mut end = 0;
        let apart = self.winners(text).filter(|hit| {
            let is_apart = hit.start >= end;
            end = if is_apart { hit.end } else { end };
            is_apart
        });
        apart.take(if most == 0 { usize::MAX } else { most.max(0) as usize }).collect()
    }

    /// Each end with its least cost.
    pub fn ends(&self, text: &[u8]) -> Vec<(usize, u32)> {
        match self {
            Self::Exact(engine, _) => engine.ends(text).map(|end| (end, 0)).collect(),
            Self::Shortest(engine, _) => engine.ends(text).map(|end| (end, 0)).collect(),
            Self::Approx(engine) => engine.ends(text).map(|hit| (hit.end, hit.cost)).collect(),
            Self::Set(set) => set.ends(text).map(|hit| (hit.end, hit.cost)).collect(),
        }
    }

    /// The first of the cheapest spans.
    #[inline]
    pub fn best(&self, text: &[u8]) -> Option<Hit> {
        match self {
            Self::Approx(engine) => engine.best(text).map(Hit::from),
            Self::Set(set) => set.find_iter(text).min_by_key(|hit| hit.cost).map(Hit::from),
            _ => self.find(text, 0, false),
        }
    }

    /// All the text from `pos` on as a match; in a set, of the pattern for which that is cheapest.
    #[inline]
    pub fn full_match(&self, text: &[u8], pos: usize) -> Option<Hit> {
        let whole = Hit::exact(pos, text.len());
        match (self, pos) {
            (Self::Exact(engine, _), 0) => engine.is_full_match(text).then_some(whole),
            (Self::Exact(..), _) => self.find(text, pos, true).filter(|hit| hit.end == text.len()),
            (Self::Shortest(..), _) => {
                self.find(text, pos, false).filter(|hit| hit.range() == whole.range())
            }
            (Self::Approx(engine), 0) => engine.full_match(text).map(Hit::from),
            (Self::Approx(engine), _) => {
                let last = engine.ends_in(Input::new(text).range(pos..).anchored(true)).last();
                last.filter(|hit| hit.end == text.len()).map(|hit| Hit { cost: hit.cost, ..whole })
            }
            (Self::Set(set), _) => set.full_match(text).first().copied().map(Hit::from),
        }
    }

    pub fn captures(&self, text: &[u8], hit: Hit) -> Option<Captures<Hit>> {
        let span = Span { start: hit.start, end: hit.end };
        Some(match self {
            Self::Exact(engine, _) => engine.captures(text, span)?.map(Hit::from),
            Self::Shortest(engine, _) => engine.captures(text, span)?.map(Hit::from),
            Self::Approx(engine) => engine.captures(text, hit.costed())?.map(Hit::from),
            Self::Set(set) => {
                set.captures(text, SetMatch::new(hit.pattern, hit.costed()))?.map(Hit::from)
            }
        })
    }

    /// The edits of a match. `None` if the engine allows none, and every match is its own word.
    pub fn align(&self, text: &[u8], hit: Hit) -> Option<Alignment> {
        match self {
            Self::Approx(engine) => Some(engine.align(text, hit.costed())),
            Self::Set(set) => Some(set.align(text, SetMatch::new(hit.pattern, hit.costed()))),
            Self::Exact(_, aligner) | Self::Shortest(_, aligner) => {
                aligner.align(text, Span { start: hit.start, end: hit.end })
            }
        }
    }
}
