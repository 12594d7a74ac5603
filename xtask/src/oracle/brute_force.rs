//! The definitions, applied word for word to the cost of every substring.

use super::{Hit, Job, Line, Scope, Truth, prices_of, search_lines};
use crate::case::{FORBIDDEN, Prices, Query, Tree};
use std::cmp::Reverse;

/// The oracle for texts of a few symbols. It uses no automaton.
pub struct BruteForce {
    query: Query,
    prices: Prices,
}

/// For each `start <= end`, the least cost of aligning those symbols with a word of a pattern.
#[derive(Clone, PartialEq)]
struct Table {
    side: usize,
    costs: Vec<u32>,
}

impl Table {
    fn new(side: usize, cost: impl Fn(usize, usize) -> Option<u32>) -> Self {
        let mut costs = vec![FORBIDDEN; side * side];
        for start in 0..side {
            for end in start..side {
                costs[start * side + end] = cost(start, end).unwrap_or(FORBIDDEN);
            }
        }
        Self { side, costs }
    }

    fn at(&self, start: usize, end: usize) -> u32 {
        self.costs[start * self.side + end]
    }

    fn then(&self, next: &Self) -> Self {
        Self::new(self.side, |start, end| {
            (start..=end).map(|cut| self.at(start, cut).saturating_add(next.at(cut, end))).min()
        })
    }

    fn or(&self, other: &Self) -> Self {
        Self::new(self.side, |start, end| Some(self.at(start, end).min(other.at(start, end))))
    }
}

impl BruteForce {
    /// The oracle for a query.
    pub fn new(query: &Query) -> Self {
        Self { query: query.clone(), prices: prices_of(query) }
    }

    /// The answers for a text.
    pub fn search(&self, job: Job, text: &[u8]) -> Truth {
        self.search_in(job, text, &Scope::ALL)
    }

    /// The answers for the matches in a scope.
    pub fn search_in(&self, job: Job, text: &[u8], scope: &Scope) -> Truth {
        search_lines(&self.query, job, text, scope, |line, range| {
            let n = line.symbols.len();
            let extras = Table::new(n + 1, |start, end| {
                let each = line.symbols[start..end].iter().map(|&s| self.prices.extra(s));
                Some(each.fold(0, u32::saturating_add))
            });
            let table = self.table(&self.query.tree, line, &extras);
            let substrings = (0..=n).flat_map(|start| (start..=n).map(move |end| (start, end)));
            let matches: Vec<Hit> = substrings
                .map(|(start, end)| Hit { start, end, cost: table.at(start, end) })
                .filter(|hit| hit.cost <= self.prices.k)
                .filter(|hit| range.start <= hit.start && hit.end <= range.end)
                .filter(|hit| !scope.is_anchored || hit.start == range.start)
                .collect();
            let least = |end| matches.iter().filter(|m| m.end == end).map(|m| (end, m.cost)).min();
            Truth {
                ends: (0..=n).filter_map(least).collect(),
                is_full_match: table.at(0, n) <= self.prices.k,
                spans: match job {
                    Job::Exact => leftmost_longest(matches),
                    Job::Approximate => cheapest_first(matches),
                    Job::Shortest => minimal(&matches),
                },
            }
        })
    }

    /// `extras` is the table of ε: every symbol is extra.
    fn table(&self, tree: &Tree, line: &Line, extras: &Table) -> Table {
        let of = |tree| self.table(tree, line, extras);
        let among_extras = |cost: &dyn Fn(usize, usize) -> Option<u32>| {
            extras.then(&Table::new(extras.side, cost)).then(extras)
        };
        match tree {
            Tree::Set(set) => among_extras(&|start, end| match line.symbols[start..end] {
                [] => Some(self.prices.missing_from(set)),
                [symbol] => Some(self.prices.standing_in(symbol, set)),
                _ => None,
            }),
            Tree::Look(look) => {
                among_extras(&|start, end| (start == end && line.holds(*look, start)).then_some(0))
            }
            Tree::Group(child) => of(child),
            Tree::Concat(parts) => parts.iter().fold(extras.clone(), |all, p| all.then(&of(p))),
            Tree::Union(choices) => choices[1..].iter().fold(of(&choices[0]), |a, c| a.or(&of(c))),
            Tree::Repeat(body, min, max) => {
                let body = of(body);
                let mut all = (0..*min).fold(extras.clone(), |all, _| all.then(&body));
                for _ in *min..max.unwrap_or(u32::MAX) {
                    let more = all.or(&all.then(&body));
                    if more == all {
                        break;
                    }
                    all = more;
                }
                all
            }
        }
    }
}

fn leftmost_longest(mut matches: Vec<Hit>) -> Vec<Hit> {
    let mut spans = Vec::new();
    while let Some(&first) = matches.iter().min_by_key(|m| (m.start, Reverse(m.end))) {
        matches.retain(|m| m.start >= first.end && m.end > first.end);
        spans.push(first);
    }
    spans
}

fn cheapest_first(mut matches: Vec<Hit>) -> Vec<Hit> {
    let mut spans = Vec::new();
    matches.retain(|m| m.start < m.end);
    while let Some(&best) = matches.iter().min_by_key(|m| (m.cost, m.start, Reverse(m.end))) {
        matches.retain(|m| m.end <= best.start || best.end <= m.start);
        spans.push(best);
    }
    spans.sort();
    spans
}

fn minimal(matches: &[Hit]) -> Vec<Hit> {
    let inside = |m: &Hit, outer: &Hit| m != outer && outer.start <= m.start && m.end <= outer.end;
    matches.iter().filter(|outer| !matches.iter().any(|m| inside(m, outer))).copied().collect()
}
