//! The right answers, from the definitions alone. Nothing here uses a crate of the workspace.
//!
//! [`BruteForce`] prices every substring and applies the definitions word for word, in cubic time.
//! [`Linear`] serves long texts. On short texts the two are compared, as an engine would be.

mod alignment;
mod automaton;
mod backtrack;
mod brute_force;
mod groups;
mod line;
mod linear;

pub use alignment::{Role, Step};
pub use brute_force::BruteForce;
pub use groups::Groups;
pub use linear::Linear;

use crate::case::{FORBIDDEN, Prices, Query, Rule};
use line::Line;
use std::cmp::Reverse;
use std::ops::Range;

/// What an engine looks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Job {
    /// Every end, and the leftmost spans: the longest, or the first.
    Exact,
    /// Every end within a cost, and the cheapest spans.
    Approximate,
    /// The matches that have no other inside them.
    Shortest,
}

impl Job {
    /// Whether engines with this job take the query.
    pub fn suits(self, query: &Query) -> bool {
        let is_plain = query.rule != Rule::First && !query.tree.has_look_around();
        (self == Self::Approximate) == query.prices.is_some()
            && (self != Self::Shortest || is_plain)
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

/// A match, counted in symbols, with the fewest gaps that an alignment of its cost has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Ranked {
    hit: Hit,
    gaps: u32,
}

impl Ranked {
    /// What decides between matches before their places do.
    fn tie_key(&self, rule: Rule) -> (u32, usize) {
        let Hit { start, end, cost } = self.hit;
        match rule {
            Rule::Longest | Rule::First => (cost, 0),
            Rule::Shortest => (cost, end - start),
            Rule::FewestGaps => (cost, self.gaps as usize),
        }
    }

    /// The lesser comes first.
    fn order(&self, rule: Rule) -> impl Ord + use<> {
        (self.tie_key(rule), self.hit.start, Reverse(self.hit.end))
    }
}

/// What an oracle finds in one line, counted in symbols.
struct InLine {
    ends: Vec<(usize, u32)>,
    spans: Vec<Ranked>,
    is_full_match: bool,
}

/// Which matches count.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Scope {
    /// Only the matches within these bytes count.
    pub range: Range<usize>,
    /// Whether only the matches that start where the range does count.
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
    /// The span that comes first by cost and the rule for ties.
    pub best: Option<Hit>,
    /// Whether the whole text matches; for [`Job::Shortest`], and no part of it does.
    pub is_full_match: bool,
}

/// Exact search is search with every edit forbidden.
fn prices_of(query: &Query) -> Prices {
    let prices = query.prices.clone().unwrap_or(Prices::uniform(0, [FORBIDDEN; 3]));
    if prices.cap().is_none() && !query.tree.has_parts() {
        Prices { k: 0, ..prices }
    } else {
        prices
    }
}

/// Joins what `search` finds in each line, counted in symbols, into offsets in the text.
fn search_lines(
    query: &Query,
    job: Job,
    text: &[u8],
    scope: &Scope,
    mut search: impl FnMut(&Line, Range<usize>) -> InLine,
) -> Truth {
    let lines = Line::split(query, text);
    let (mut all, mut tie_key) = (Truth::default(), None);
    for line in &lines {
        let Some(symbols) = scope.symbols(line) else { continue };
        let InLine { mut ends, spans, mut is_full_match } = search(line, symbols);
        let in_text =
            |hit: Hit| Hit { start: line.offsets[hit.start], end: line.offsets[hit.end], ..hit };
        let first = spans.iter().min_by_key(|span| span.order(query.rule));
        if let Some(first) =
            first.filter(|first| tie_key.is_none_or(|known| first.tie_key(query.rule) < known))
        {
            (tie_key, all.best) = (Some(first.tie_key(query.rule)), Some(in_text(first.hit)));
        }
        let mut spans = Vec::from_iter(spans.into_iter().map(|span| span.hit));
        spans.sort();
        if job == Job::Shortest {
            ends = spans.iter().map(|span| (span.end, 0)).collect();
            is_full_match = spans == [Hit { start: 0, end: line.symbols.len(), cost: 0 }];
        }
        let at = &line.offsets;
        all.ends.extend(ends.into_iter().map(|(end, cost)| (at[end], cost)));
        all.spans.extend(spans.into_iter().map(in_text));
        all.is_full_match = is_full_match && lines.len() == 1;
    }
    all
}
