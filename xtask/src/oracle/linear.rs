//! A dynamic program over a plain automaton, one column a symbol.
//!
//! A *sweep* reads the text once, and keeps the least cost of reaching each state, as the table of
//! edit distance does for a string. For `ab` at unit costs on the text `xb`, the accepting state
//! costs 2, 2 and then 1. A forward sweep gives the ends. A backward sweep gives the starts, from
//! which the spans are chosen.

use super::automaton::{Automaton, Column, State, Way};
use super::backtrack::Backtracker;
use super::{Hit, InLine, Job, Line, Ranked, Scope, Truth, prices_of, search_lines};
use crate::case::{FORBIDDEN, Folding, Prices, Query, Rule, Set};
use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::ops::Range;

/// The oracle for texts of any length.
pub struct Linear {
    pub(super) query: Query,
    /// What some part of the pattern ignores.
    pub(super) folding: Folding,
    /// Whether the pattern has `(?i)`. The tree doesn't tell which letters were typed there.
    pub(super) ignores_case_inside: bool,
    pub(super) prices: Prices,
    pub(super) sets: Vec<Set>,
    /// The cost of missing each set.
    missing: Vec<u32>,
    pub(super) forward: Automaton,
    backward: Automaton,
    /// For the forward automaton and the backward one, two costs for each state: of an overhang
    /// from the start up to the state, and of an overhang from the state to the end.
    overhang_costs: [[Vec<u32>; 2]; 2],
    rows: RefCell<BTreeMap<Option<char>, Row>>,
    /// Two empty columns, which fit both automata.
    columns: RefCell<[Column; 2]>,
}

/// What a symbol of the text costs.
struct Row {
    extra: u32,
    /// For each set: the cost of the symbol standing in for the set, and whether the symbol is a
    /// member.
    standing_in: Vec<(u32, bool)>,
}

/// Where the matches of a sweep begin, and which wins among those of equal cost.
#[derive(Clone, Copy, PartialEq)]
enum Begin {
    FirstOffsetOnly,
    LongestWins,
    ShortestWins,
}

/// The best matches that a sweep has completed at one offset.
struct Arrival {
    at: usize,
    /// The least cost, empty matches included.
    least: u32,
    /// The best match that is not empty.
    non_empty: Option<Ranked>,
}

impl Arrival {
    /// The best match, which is empty only if no other is there.
    fn any(&self) -> Ranked {
        self.non_empty.unwrap_or(Ranked {
            hit: Hit { start: self.at, end: self.at, cost: self.least },
            gaps: 0,
        })
    }
}

impl Linear {
    /// The oracle for a query.
    pub fn new(query: &Query) -> Self {
        let ignores_case_inside = query.pattern.contains("(?i");
        let folding = Folding { case: query.folding.case || ignores_case_inside, ..query.folding };
        let query = &query.resolved();
        let (prices, mut sets) = (prices_of(query), Vec::new());
        let [forward, backward] =
            [false, true].map(|b| Automaton::new(&query.tree, b, &prices, &mut sets));
        let states = forward.states.len().max(backward.states.len());
        let overhang_costs = |automaton: &Automaton| {
            let cost = |symbols: Option<usize>| {
                symbols.map_or(FORBIDDEN, |symbols| prices.hanging(symbols))
            };
            let distances = prices.hang.map(|_| automaton.distances(&sets)).unwrap_or_default();
            distances.map(|each| each.into_iter().map(cost).collect())
        };
        Self {
            query: query.clone(),
            folding,
            ignores_case_inside,
            overhang_costs: [&forward, &backward].map(overhang_costs),
            missing: sets.iter().map(|set| prices.missing_from(set)).collect(),
            rows: RefCell::default(),
            columns: RefCell::new([(); 2].map(|()| Column::new(states, prices.k))),
            prices,
            sets,
            forward,
            backward,
        }
    }

    /// The answers for a text.
    pub fn search(&self, job: Job, text: &[u8]) -> Truth {
        self.search_in(job, text, &Scope::ALL)
    }

    /// The answers for the matches in a scope.
    pub fn search_in(&self, job: Job, text: &[u8], scope: &Scope) -> Truth {
        search_lines(&self.query, job, text, scope, |line, range| {
            let from_start = self.sweep(&self.forward, line, range.clone(), Begin::FirstOffsetOnly);
            let is_full_match = from_start.last().is_some_and(|end| end.at == line.symbols.len());
            let ends = match scope.is_anchored {
                true => from_start,
                false => self.sweep(&self.forward, line, range.clone(), Begin::LongestWins),
            };
            let mut hits = ends.iter().map(Arrival::any);
            let spans = match (job, scope.is_anchored) {
                _ if ends.is_empty() => Vec::new(),
                _ if self.query.rule == Rule::First => {
                    let mut spans = self.leftmost_first(line, range, scope.is_anchored);
                    spans.retain(|span| job == Job::Exact || span.hit.start < span.hit.end);
                    spans
                }
                (Job::Exact, false) => self.leftmost_longest(line, range),
                (Job::Approximate, false) if self.query.overlaps => {
                    self.first_at_both_ends(line, range)
                }
                (Job::Approximate, false) => self.cheapest_first(line, range, &ends),
                (Job::Shortest, false) => self.minimal(line, range),
                (Job::Exact, true) => Vec::from_iter(hits.next_back()),
                (Job::Approximate, true) => {
                    let non_empty = ends.iter().filter_map(|end| end.non_empty);
                    Vec::from_iter(non_empty.min_by_key(|found| found.order(self.query.rule)))
                }
                (Job::Shortest, true) => Vec::from_iter(hits.next()),
            };
            InLine {
                ends: ends.iter().map(|end| (end.at, end.least)).collect(),
                is_full_match,
                spans,
            }
        })
    }

    /// Whether the empty string matches between some two symbols.
    pub fn can_match_empty(&self) -> bool {
        let sides = ["", "\n", "\r", "a", "é", " "];
        sides.iter().any(|before| {
            sides.iter().any(|after| {
                let line = Line::new([*before, after].concat().as_bytes(), 0, false);
                let at = before.chars().count();
                !self.sweep(&self.forward, &line, at..at, Begin::FirstOffsetOnly).is_empty()
            })
        })
    }

    /// Reads the symbols `range`, in the automaton's direction.
    fn sweep(
        &self,
        automaton: &Automaton,
        line: &Line,
        range: Range<usize>,
        begin: Begin,
    ) -> Vec<Arrival> {
        let [column, next] = &mut *self.columns.borrow_mut();
        let mut rows = self.rows.borrow_mut();
        let offset =
            |read| if automaton.is_backward { range.end - read } else { range.start + read };
        // A match's rank is the number of symbols read before it began, inverted where a later
        // start is to win. Applied to a rank, this gives that number back.
        let rank = |read: u32| if begin == Begin::ShortestWins { !read } else { read };
        let gaps = (self.query.rule == Rule::FewestGaps).then_some(0);
        let symbol_after = |read| line.symbols[offset(read) - usize::from(automaton.is_backward)];
        let (mut edges, [overhang_to, overhang_from]) =
            ([0, line.symbols.len()], &self.overhang_costs[usize::from(automaton.is_backward)]);
        edges.rotate_left(automaton.is_backward.into());
        let close = |column: &mut Column, at: usize| {
            column.close(automaton, &self.missing, line, at);
            if at == edges[1] && !overhang_from.is_empty() {
                let overhang =
                    column.ways().map(|(state, way)| way.plus(overhang_from[state])).min();
                overhang.into_iter().for_each(|way| column.offer(Automaton::ACCEPT, way));
                column.close(automaton, &self.missing, line, at);
            }
        };
        // The text's side and the word's of each pair of strings, in the order of reading.
        let pairs = Vec::from_iter(self.prices.pairs.iter().map(|((text, word), &cost)| {
            let mut sides = [text.clone(), word.clone()];
            sides.iter_mut().filter(|_| automaton.is_backward).for_each(|side| side.reverse());
            (sides, cost)
        }));
        // By the number of symbols read, the swaps and pairs of strings that end there.
        let (mut arrivals, mut later) = (Vec::new(), BTreeMap::<_, Vec<(usize, Way)>>::new());
        for read in 0..=range.len() {
            let at = offset(read);
            for (state, way) in later.remove(&read).unwrap_or_default() {
                column.offer(state, way);
            }
            close(column, at);
            let non_empty = column.accepted().map(|way| {
                let began = offset(rank(way.rank) as usize);
                let hit = Hit { start: began.min(at), end: began.max(at), cost: way.cost };
                Ranked { hit, gaps: way.gaps.unwrap_or(0) }
            });
            if read == 0 || begin != Begin::FirstOffsetOnly {
                let way = Way { cost: 0, gaps, rank: rank(read as u32) };
                column.offer(automaton.start, way);
                let overhang = overhang_to.iter().enumerate().take_while(|_| at == edges[0]);
                overhang.for_each(|(state, &cost)| column.offer(state, way.plus(cost)));
                close(column, at);
            }
            arrivals.extend(column.accepted().map(|way| Arrival {
                at,
                least: way.cost,
                non_empty,
            }));
            let is_over = begin == Begin::FirstOffsetOnly && column.is_empty() && later.is_empty();
            if read == range.len() || is_over {
                break;
            }
            let symbol = symbol_after(read);
            let holds = |set: usize, symbol: Option<char>| {
                symbol.is_some_and(|c| self.sets[set].contains(c))
            };
            let row = rows.entry(symbol).or_insert_with(|| Row {
                extra: self.prices.extra(symbol),
                standing_in: self
                    .sets
                    .iter()
                    .map(|s| {
                        (self.prices.standing_in(symbol, s), symbol.is_some_and(|c| s.contains(c)))
                    })
                    .collect(),
            });
            let pairs_here = Vec::from_iter(pairs.iter().filter(|([text, _], _)| {
                read + text.len() <= range.len()
                    && (read..).zip(text).all(|(read, &own)| symbol_after(read) == Some(own))
            }));
            for (state, way) in column.drain() {
                let edits = &automaton.after[state];
                let (extra, wrong) =
                    if edits.may_edit(symbol) { (edits.extra, edits.wrong) } else { (None, None) };
                next.offer(extra, way.plus_gap(row.extra).plus(edits.opening[0]));
                if let State::Symbol(set, after) = automaton.states[state] {
                    let (cost, is_member) = row.standing_in[set];
                    next.offer(if is_member { Some(after) } else { wrong }, way.plus(cost));
                    for ([text, word], cost) in pairs_here.iter().copied() {
                        let fits = holds(set, Some(word[0]))
                            && text.iter().all(|&own| edits.may_edit(Some(own)));
                        let mut reached = BTreeSet::from_iter(wrong.filter(|_| fits));
                        for &own in &word[1..] {
                            let nexts = reached.iter().flat_map(|&at| automaton.neighbours(at));
                            reached =
                                nexts.filter(|it| holds(it.0, Some(own))).map(|it| it.1).collect();
                        }
                        let ways = reached.into_iter().map(|after| (after, way.plus(*cost)));
                        later.entry(read + text.len()).or_default().extend(ways);
                    }
                    if let Some(between) = edits.swap
                        && read + 2 <= range.len()
                        && edits.may_edit(symbol)
                        && edits.may_edit(symbol_after(read + 1))
                        && holds(set, symbol_after(read + 1))
                    {
                        let seconds = automaton
                            .neighbours(between)
                            .into_iter()
                            .filter(|it| holds(it.0, symbol));
                        later
                            .entry(read + 2)
                            .or_default()
                            .extend(seconds.map(|(_, after)| (after, way.plus(self.prices.swap))));
                    }
                }
            }
            std::mem::swap(column, next);
        }
        column.drain().for_each(drop);
        arrivals
    }

    /// The best match from each start within `range`, ascending. It is empty only if no other is.
    fn starts(&self, line: &Line, range: Range<usize>, begin: Begin) -> Vec<Ranked> {
        self.sweep(&self.backward, line, range, begin).iter().rev().map(Arrival::any).collect()
    }

    /// The non-empty match that comes first at each offset that a sweep reaches.
    fn firsts(&self, automaton: &Automaton, line: &Line, range: Range<usize>) -> Vec<Ranked> {
        let begin = if self.query.rule == Rule::Shortest {
            Begin::ShortestWins
        } else {
            Begin::LongestWins
        };
        self.sweep(automaton, line, range, begin)
            .iter()
            .filter_map(|arrival| arrival.non_empty)
            .collect()
    }

    fn leftmost_longest(&self, line: &Line, range: Range<usize>) -> Vec<Ranked> {
        let mut spans = self.starts(line, range, Begin::LongestWins);
        spans.dedup_by(|next, kept| next.hit.start < kept.hit.end || next.hit.end == kept.hit.end);
        spans
    }

    pub(super) fn backtracker<'a>(&'a self, line: &'a Line) -> Backtracker<'a> {
        Backtracker { automaton: &self.forward, sets: &self.sets, line }
    }

    /// The first match from each start that is past the span before. An empty match directly after
    /// a span is skipped.
    fn leftmost_first(&self, line: &Line, range: Range<usize>, is_anchored: bool) -> Vec<Ranked> {
        let (mut spans, mut tried) = (Vec::<Ranked>::new(), HashSet::new());
        for start in
            self.starts(line, range.clone(), Begin::LongestWins).iter().map(|found| found.hit.start)
        {
            let last_end = spans.last().map(|last| last.hit.end);
            if last_end > Some(start) || is_anchored && start > range.start {
                continue;
            }
            let way = self.backtracker(line).first_way([start, range.end], |_| true, &mut tried);
            let (end, _) = way.expect("a match starts there");
            // All that has been tried past the match has failed.
            (0..self.forward.states.len()).for_each(|state| _ = tried.remove(&(state, end)));
            spans.extend(
                (last_end != Some(end))
                    .then_some(Ranked { hit: Hit { start, end, cost: 0 }, gaps: 0 }),
            );
        }
        spans
    }

    /// The matches that overlap no span taken so far are those within the gaps between them.
    /// `ends` has all the ends in the range, so a gap is only read from the last of its own.
    fn cheapest_first(&self, line: &Line, range: Range<usize>, ends: &[Arrival]) -> Vec<Ranked> {
        let (mut spans, mut gaps, rule) = (Vec::new(), vec![range], self.query.rule);
        while let Some(mut gap) = gaps.pop() {
            let last_end = ends[..ends.partition_point(|end| end.at <= gap.end)].last();
            gap.end = last_end.map_or(0, |end| end.at).max(gap.start);
            let matches = self.firsts(&self.backward, line, gap.clone());
            let Some(least) = matches.iter().map(|found| found.tie_key(rule)).min() else {
                continue;
            };
            let mut free = gap.start;
            for found in matches.into_iter().rev() {
                if found.tie_key(rule) == least && found.hit.start >= free {
                    gaps.push(free..found.hit.start);
                    free = found.hit.end;
                    spans.push(found);
                }
            }
            gaps.push(free..gap.end);
        }
        spans
    }

    fn first_at_both_ends(&self, line: &Line, range: Range<usize>) -> Vec<Ranked> {
        let by_end = BTreeSet::from_iter(
            self.firsts(&self.forward, line, range.clone()).iter().map(|found| found.hit),
        );
        let mut spans = self.firsts(&self.backward, line, range);
        spans.retain(|found| by_end.contains(&found.hit));
        spans
    }

    fn minimal(&self, line: &Line, range: Range<usize>) -> Vec<Ranked> {
        let mut spans = self.starts(line, range, Begin::ShortestWins);
        spans.reverse();
        spans.dedup_by(|earlier, kept| earlier.hit.end >= kept.hit.end);
        spans
    }

    /// The fewest gaps of a cheapest alignment of some symbols, if the rule for ties counts them.
    pub(super) fn fewest_gaps(&self, line: &Line, range: Range<usize>) -> Option<u32> {
        let arrivals = (self.query.rule == Rule::FewestGaps)
            .then(|| self.sweep(&self.forward, line, range, Begin::FirstOffsetOnly))?;
        Some(arrivals.last()?.non_empty?.gaps)
    }
}
