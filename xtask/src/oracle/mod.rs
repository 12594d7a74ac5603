//! The right answers, from the definitions alone. Nothing here uses a crate of the workspace.
//!
//! [`BruteForce`] prices every substring and applies the definitions word for word, in cubic time.
//! [`Linear`] serves long texts, and is held to the other on short ones like any engine.

mod automaton;
mod brute_force;
mod line;
mod linear;

pub use brute_force::BruteForce;
pub use linear::{Linear, Step};

use crate::case::{FORBIDDEN, Prices, Query};
use line::Line;
use std::ops::Range;

/// What an engine looks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Job {
    /// Every end, and the leftmost-longest spans.
    Exact,
    /// Every end within a cost, and the cheapest spans.
    Approximate,
    /// The matches that have no other inside them.
    Shortest,
}

impl Job {
    /// Whether engines with this job take the query.
    pub fn suits(self, query: &Query) -> bool {
        (self == Self::Approximate) == query.prices.is_some()
    }
}

/// The bytes `start..end` of a text, which match at a cost.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Hit {
    /// The offset of the first byte.
    pub start: usize,
    /// The offset after the last byte.
    pub end: usize,
    /// 0 in an exact search.
    pub cost: u32,
}

/// Which matches count.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Scope {
    /// Those within these bytes.
    pub range: Range<usize>,
    /// Only those that start where the range does.
    pub is_anchored: bool,
}

impl Scope {
    /// Every match.
    pub const ALL: Scope = Scope { range: 0..usize::MAX, is_anchored: false };

    /// The symbols of a line that a match may take, unless none may lie in it.
    fn symbols(&self, line: &Line) -> Option<Range<usize>> {
        let first = line.offsets.iter().position(|&at| at >= self.range.start)?;
        let last = line.offsets.iter().rposition(|&at| at <= self.range.end)?;
        let can_start = !self.is_anchored || line.offsets[first] == self.range.start;
        (first <= last && can_start).then_some(first..last)
    }
}

/// All that follows from the definitions for one text.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Truth {
    /// Each end with its least cost.
    pub ends: Vec<(usize, u32)>,
    /// The spans, in order.
    pub spans: Vec<Hit>,
    /// Whether the whole text matches; for [`Job::Shortest`], and no part of it does.
    pub is_full_match: bool,
}

/// Exact search is search with every edit forbidden.
fn prices_of(query: &Query) -> Prices {
    query.prices.clone().unwrap_or(Prices::uniform(0, [FORBIDDEN; 3]))
}

/// Joins what `search` finds in each line, counted in symbols, into offsets in the text.
fn search_lines(
    query: &Query,
    job: Job,
    text: &[u8],
    scope: &Scope,
    mut search: impl FnMut(&Line, Range<usize>) -> Truth,
) -> Truth {
    let lines = Line::split(query, text);
    let mut all = Truth::default();
    for line in &lines {
        let Some(symbols) = scope.symbols(line) else { continue };
        let Truth { mut ends, spans, mut is_full_match } = search(line, symbols);
        if job == Job::Shortest {
            ends = spans.iter().map(|span| (span.end, 0)).collect();
            is_full_match = spans == [Hit { start: 0, end: line.symbols.len(), cost: 0 }];
        }
        let at = &line.offsets;
        all.ends.extend(ends.into_iter().map(|(end, cost)| (at[end], cost)));
        all.spans.extend(spans.into_iter().map(|s| Hit {
            start: at[s.start],
            end: at[s.end],
            ..s
        }));
        all.is_full_match = is_full_match && lines.len() == 1;
    }
    all
}
