//! The definitions, applied word for word to the cost of every substring.
//!
//! Each node of the pattern gets a table with the least cost of matching the text from each offset
//! to each other. A union takes the minimum of its choices' tables, and a concatenation takes their
//! min-plus product. So the cost of `ab` on `0..3` is the least, over every cut i, of `a` on `0..i`
//! plus `b` on `i..3`.

use super::{Hit, InLine, Job, Line, Ranked, Scope, Truth, prices_of, search_lines};
use crate::case::{FORBIDDEN, Prices, Query, Rule, Set, Tree};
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

/// How far a word has got in a text.
#[derive(Clone, Copy, PartialEq)]
enum Point {
    /// This many symbols of the word have been overhang before the text's start. `After` counts the
    /// overhang after the text's end.
    Before(usize),
    After(usize),
    /// Past this many symbols of the text.
    At(usize),
    /// Halfway through swapping the two symbols that follow this many symbols of the text.
    Swapping(usize),
    /// Past this many symbols of the text, and in a run of extra symbols. `InMissing` is in a run
    /// of missing symbols.
    InExtras(usize),
    InMissing(usize),
    /// Within a pair of strings: the symbols of the text before the pair, the pair's index, and how
    /// many symbols of its word have been passed.
    Pairing(usize, usize, usize),
}

/// For each two points, the least price of getting from one to the other by a word of a pattern.
#[derive(Clone, PartialEq)]
struct Table {
    side: usize,
    costs: Vec<Price>,
}

impl Table {
    fn new(points: &[Point], cost: impl Fn(Point, Point) -> Option<Price>) -> Self {
        let pairs = points.iter().flat_map(|&from| points.iter().map(move |&to| (from, to)));
        Self {
            side: points.len(),
            costs: pairs.map(|(from, to)| cost(from, to).unwrap_or(Price::NEVER)).collect(),
        }
    }

    fn at(&self, from: usize, to: usize) -> Price {
        self.costs[from * self.side + to]
    }

    fn then(&self, next: &Self) -> Self {
        let (side, mut costs) = (self.side, vec![Price::NEVER; self.costs.len()]);
        for (index, &first) in self.costs.iter().enumerate().filter(|it| *it.1 != Price::NEVER) {
            for (to, least) in costs[index / side * side..][..side].iter_mut().enumerate() {
                *least = first.plus(next.at(index % side, to)).min(*least);
            }
        }
        Self { side, costs }
    }

    fn or(&self, other: &Self) -> Self {
        Self {
            side: self.side,
            costs: self.costs.iter().zip(&other.costs).map(|(a, b)| *a.min(b)).collect(),
        }
    }
}

impl BruteForce {
    /// The oracle for a query.
    pub fn new(query: &Query) -> Self {
        let query = query.resolved();
        Self { prices: prices_of(&query), query }
    }

    /// The answers for a text.
    pub fn search(&self, job: Job, text: &[u8]) -> Truth {
        self.search_in(job, text, &Scope::ALL)
    }

    /// The answers for the matches in a scope.
    pub fn search_in(&self, job: Job, text: &[u8], scope: &Scope) -> Truth {
        search_lines(&self.query, job, text, scope, |line, range| {
            let n = line.symbols.len();
            let points = self.points(line);
            let table = self.table(&self.query.tree, line, &points, &self.extras(line, &points));
            let price = |start: usize, end: usize| {
                let each = || points.iter().copied().enumerate();
                let firsts = each().filter(|it| {
                    it.1 == Point::At(start) || start == 0 && it.1 == Point::Before(0)
                });
                let lasts = each().filter_map(|(to, point)| match point {
                    Point::At(at) if at == end => Some((to, 0)),
                    Point::After(overhang @ 1..) if end == n => {
                        Some((to, self.prices.hanging(overhang)))
                    }
                    _ => None,
                });
                let ways = firsts.flat_map(|(from, _)| lasts.clone().map(move |last| (from, last)));
                ways.map(|(from, (to, cost))| table.at(from, to).plus(Price(cost, 0)))
                    .fold(Price::NEVER, Ord::min)
            };
            let substrings = (0..=n).flat_map(|start| (start..=n).map(move |end| (start, end)));
            let ranked = |(start, end)| {
                let Price(cost, gaps) = price(start, end);
                Ranked { hit: Hit { start, end, cost }, gaps }
            };
            let matches: Vec<Ranked> = (substrings.map(ranked))
                .filter(|m| m.hit.cost <= self.prices.k)
                .filter(|m| range.start <= m.hit.start && m.hit.end <= range.end)
                .filter(|m| !scope.is_anchored || m.hit.start == range.start)
                .collect();
            let least =
                |end| matches.iter().filter(|m| m.hit.end == end).map(|m| (end, m.hit.cost)).min();
            let non_empty =
                Vec::from_iter(matches.iter().copied().filter(|m| m.hit.start < m.hit.end));
            InLine {
                ends: (0..=n).filter_map(least).collect(),
                is_full_match: price(0, n).0 <= self.prices.k,
                spans: match job {
                    Job::Exact => leftmost_longest(matches),
                    Job::Approximate if self.query.overlaps => {
                        first_at_both_ends(&non_empty, self.query.rule)
                    }
                    Job::Approximate => cheapest_first(non_empty, self.query.rule),
                    Job::Shortest => minimal(&matches),
                },
            }
        })
    }

    fn points(&self, line: &Line) -> Vec<Point> {
        let symbols = line.symbols.len();
        let mut points = Vec::from_iter((0..=symbols).map(Point::At));
        for at in 0..=symbols {
            if self.prices.open > 0 {
                points.extend([Point::InExtras(at), Point::InMissing(at)]);
            }
            for (index, (text, word)) in self.prices.pairs.keys().enumerate() {
                let passed = (1..word.len()).filter(|_| line.has(at, text));
                points.extend(passed.map(|passed| Point::Pairing(at, index, passed)));
            }
        }
        points.extend(
            (0..symbols.saturating_sub(1))
                .filter(|_| self.prices.swap != FORBIDDEN)
                .map(Point::Swapping),
        );
        let overhang = (0..=self.query.tree.size())
            .filter(|&overhang| self.prices.hanging(overhang) <= self.prices.k);
        let both = overhang.flat_map(|overhang| [Point::Before(overhang), Point::After(overhang)]);
        points.extend(both.filter(|_| self.prices.hang.is_some()));
        points
    }

    /// The table of ε, in which every symbol of the text is extra. It also has the moves from
    /// overhang into the text, and from the text into overhang.
    fn extras(&self, line: &Line, points: &[Point]) -> Table {
        Table::new(points, |from, to| {
            let (start, cost) = match from {
                _ if from == to => return Some(Price(0, 0)),
                Point::At(start) | Point::InExtras(start) | Point::InMissing(start) => (start, 0),
                Point::Before(overhang @ 1..) => (0, self.prices.hanging(overhang)),
                _ => return None,
            };
            let end = match to {
                Point::At(end) => end,
                Point::InExtras(end) if start < end => end,
                Point::After(0) => line.symbols.len(),
                _ => return None,
            };
            let each =
                line.symbols.get(start..end)?.iter().map(|&s| Price(self.prices.extra(s), 1));
            let opens = start < end && from != Point::InExtras(start);
            let opening = Price(if opens { self.prices.open } else { 0 }, 0);
            Some(each.fold(Price(cost, 0).plus(opening), Price::plus))
        })
    }

    /// The least price of a position that stands for one symbol of the word in a pair of strings.
    fn in_pair(&self, set: &Set, line: &Line, from: Point, to: Point) -> Option<Price> {
        let each = self.prices.pairs.iter().enumerate().filter_map(|(index, (sides, &cost))| {
            let (text, word) = sides;
            let (at, passed, cost) = match from {
                Point::At(at) if line.has(at, text) => (at, 0, cost),
                Point::Pairing(at, own, passed) if own == index => (at, passed, 0),
                _ => return None,
            };
            let next = match passed + 1 == word.len() {
                true => Point::At(at + text.len()),
                false => Point::Pairing(at, index, passed + 1),
            };
            (to == next && set.contains(word[passed])).then_some(Price(cost, 0))
        });
        each.min()
    }

    fn table(&self, tree: &Tree, line: &Line, points: &[Point], extras: &Table) -> Table {
        use Point::{After, At, Before, InExtras, InMissing, Pairing, Swapping};
        let of = |tree| self.table(tree, line, points, extras);
        let among_extras = |cost: &dyn Fn(Point, Point) -> Option<Price>| {
            extras.then(&Table::new(points, cost)).then(extras)
        };
        let assertion = |holds_at: &dyn Fn(usize) -> bool| {
            among_extras(&|from, to| {
                let holds = match from {
                    At(at) | InExtras(at) | InMissing(at) => holds_at(at),
                    Before(_) | After(_) => true,
                    Swapping(_) | Pairing(..) => false,
                };
                (from == to && holds).then_some(Price(0, 0))
            })
        };
        match tree {
            Tree::Set(set) => among_extras(&|from, to| {
                let holds = |at: usize| line.symbols[at].is_some_and(|symbol| set.contains(symbol));
                let missing = || Price(self.prices.missing_from(set), 1);
                let alone = match (from, to) {
                    (At(start), At(end) | InMissing(end)) if start == end => {
                        Some(missing().plus(Price(self.prices.open, 0)))
                    }
                    (InMissing(_), _) if from == to => Some(missing()),
                    (At(start), At(end)) if start + 1 == end => {
                        Some(Price(self.prices.standing_in(line.symbols[start], set), 0))
                    }
                    (At(start), Swapping(at)) if start == at && holds(at + 1) => {
                        Some(Price(self.prices.swap, 0))
                    }
                    (Swapping(at), At(end)) if end == at + 2 && holds(at) => Some(Price(0, 0)),
                    (Before(overhang), Before(more)) | (After(overhang), After(more))
                        if more == overhang + 1 =>
                    {
                        set.members().next().map(|_| Price(0, 0))
                    }
                    _ => None,
                };
                alone.into_iter().chain(self.in_pair(set, line, from, to)).min()
            }),
            Tree::Look(look) => assertion(&|at| line.holds(*look, at)),
            Tree::Around(body, facing) => {
                let exact =
                    Self { query: self.query.clone(), prices: Prices::uniform(0, [FORBIDDEN; 3]) };
                let points = exact.points(line);
                let table = exact.table(body, line, &points, &exact.extras(line, &points));
                let price = |at, other| {
                    if facing.is_behind { table.at(other, at) } else { table.at(at, other) }
                };
                assertion(&|at| {
                    (0..points.len()).any(|other| price(at, other).0 == 0) != facing.is_negated
                })
            }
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
