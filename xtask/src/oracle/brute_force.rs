//! The definitions, applied word for word to the cost of every substring.

use super::{Hit, InLine, Job, Line, Ranked, Scope, Truth, prices_of, search_lines};
use crate::case::{FORBIDDEN, Prices, Query, Rule, Tree};
use std::cmp::Reverse;

/// The oracle for texts of a few symbols. It uses no automaton.
pub struct BruteForce {
    query: Query,
    prices: Prices,
}

/// A cost, and a number of extra and missing symbols.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Price(u32, u32);

impl Price {
    const NEVER: Self = Self(FORBIDDEN, 0);

    fn plus(self, other: Self) -> Self {
        Self(self.0.saturating_add(other.0), self.1 + other.1).min(Self::NEVER)
    }
}

/// For each `start <= end`, the least price of aligning those symbols with a word of a pattern.
#[derive(Clone, PartialEq)]
struct Table {
    side: usize,
    costs: Vec<Price>,
}

impl Table {
    fn new(side: usize, cost: impl Fn(usize, usize) -> Option<Price>) -> Self {
        let mut costs = vec![Price::NEVER; side * side];
        for start in 0..side {
            for end in start..side {
                costs[start * side + end] = cost(start, end).unwrap_or(Price::NEVER);
            }
        }
        Self { side, costs }
    }

    fn at(&self, start: usize, end: usize) -> Price {
        self.costs[start * self.side + end]
    }

    fn then(&self, next: &Self) -> Self {
        Self::new(self.side, |start, end| {
            (start..=end).map(|cut| self.at(start, cut).plus(next.at(cut, end))).min()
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
                let each = line.symbols[start..end].iter().map(|&s| Price(self.prices.extra(s), 1));
                Some(each.fold(Price(0, 0), Price::plus))
            });
            let table = self.table(&self.query.tree, line, &extras);
            let substrings = (0..=n).flat_map(|start| (start..=n).map(move |end| (start, end)));
            let ranked = |(start, end)| {
                let Price(cost, gaps) = table.at(start, end);
                Ranked { hit: Hit { start, end, cost }, gaps }
            };
            let matches: Vec<Ranked> = (substrings.map(ranked))
                .filter(|m| m.hit.cost <= self.prices.k)
                .filter(|m| range.start <= m.hit.start && m.hit.end <= range.end)
                .filter(|m| !scope.is_anchored || m.hit.start == range.start)
                .collect();
            let least =
                |end| matches.iter().filter(|m| m.hit.end == end).map(|m| (end, m.hit.cost)).min();
            let solid = Vec::from_iter(matches.iter().copied().filter(|m| m.hit.start < m.hit.end));
            InLine {
                ends: (0..=n).filter_map(least).collect(),
                is_full_match: table.at(0, n).0 <= self.prices.k,
                spans: match job {
                    Job::Exact => leftmost_longest(matches),
                    Job::Approximate if self.query.overlaps => {
                        first_at_both_ends(&solid, self.query.rule)
                    }
                    Job::Approximate => cheapest_first(solid, self.query.rule),
                    Job::Shortest => minimal(&matches),
                },
            }
        })
    }

    /// `extras` is the table of ε: every symbol is extra.
    fn table(&self, tree: &Tree, line: &Line, extras: &Table) -> Table {
        let of = |tree| self.table(tree, line, extras);
        let among_extras = |cost: &dyn Fn(usize, usize) -> Option<Price>| {
            extras.then(&Table::new(extras.side, cost)).then(extras)
        };
        match tree {
            Tree::Set(set) => among_extras(&|start, end| match line.symbols[start..end] {
                [] => Some(Price(self.prices.missing_from(set), 1)),
                [symbol] => Some(Price(self.prices.standing_in(symbol, set), 0)),
                _ => None,
            }),
            Tree::Look(look) => among_extras(&|start, end| {
                (start == end && line.holds(*look, start)).then_some(Price(0, 0))
            }),
            Tree::Group(child) | Tree::Lazy(child) => of(child),
            Tree::Part(..) => unreachable!("only the linear oracle counts edits"),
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

fn leftmost_longest(mut matches: Vec<Ranked>) -> Vec<Ranked> {
    let mut spans = Vec::new();
    while let Some(&first) = matches.iter().min_by_key(|m| (m.hit.start, Reverse(m.hit.end))) {
        matches.retain(|m| m.hit.start >= first.hit.end && m.hit.end > first.hit.end);
        spans.push(first);
    }
    spans
}

fn cheapest_first(mut matches: Vec<Ranked>, rule: Rule) -> Vec<Ranked> {
    let mut spans = Vec::new();
    while let Some(&best) = matches.iter().min_by_key(|m| m.order(rule)) {
        matches.retain(|m| m.hit.end <= best.hit.start || best.hit.end <= m.hit.start);
        spans.push(best);
    }
    spans
}

fn first_at_both_ends(matches: &[Ranked], rule: Rule) -> Vec<Ranked> {
    let beats = |other: &Ranked, m: &Ranked| {
        (other.hit.start == m.hit.start || other.hit.end == m.hit.end)
            && other.order(rule) < m.order(rule)
    };
    matches.iter().filter(|m| !matches.iter().any(|other| beats(other, m))).copied().collect()
}

fn minimal(matches: &[Ranked]) -> Vec<Ranked> {
    let inside = |m: Hit, outer: Hit| m != outer && outer.start <= m.start && m.end <= outer.end;
    matches
        .iter()
        .filter(|outer| !matches.iter().any(|m| inside(m.hit, outer.hit)))
        .copied()
        .collect()
}
