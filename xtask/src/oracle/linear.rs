//! A dynamic program over a plain automaton, one column a symbol.

use super::automaton::{Automaton, Column, State, Way};
use super::{Hit, Job, Line, Scope, Truth, prices_of, search_lines};
use crate::case::{FORBIDDEN, Prices, Query, Set};
use std::cell::RefCell;
use std::collections::BTreeMap;
use std::ops::Range;

/// The oracle for texts of any length.
pub struct Linear {
    query: Query,
    prices: Prices,
    sets: Vec<Set>,
    /// The cost of missing each set.
    missing: Vec<u32>,
    forward: Automaton,
    backward: Automaton,
    rows: RefCell<BTreeMap<Option<char>, Row>>,
    /// Two empty columns, which fit both automata.
    columns: RefCell<[Column; 2]>,
}

/// What a symbol of the text costs.
struct Row {
    extra: u32,
    standing_in: Vec<u32>,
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
    /// The cost and the other end of the best match that is not empty.
    solid: Option<(u32, usize)>,
}

/// One column of an alignment.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Step {
    /// One symbol of the text, or none.
    pub text: Range<usize>,
    /// The bytes of one symbol of the pattern's word, or none.
    pub word: Vec<u8>,
    /// What the engine says that it costs.
    pub cost: u32,
}

impl Linear {
    /// The oracle for a query.
    pub fn new(query: &Query) -> Self {
        let (prices, mut sets) = (prices_of(query), Vec::new());
        let [forward, backward] = [false, true].map(|b| Automaton::new(&query.tree, b, &mut sets));
        Self {
            query: query.clone(),
            missing: sets.iter().map(|set| prices.missing_from(set)).collect(),
            rows: RefCell::default(),
            columns: RefCell::new([(); 2].map(|()| Column::new(&forward, prices.k))),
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
            let mut hits =
                ends.iter().map(|end| Hit { start: range.start, end: end.at, cost: end.least });
            let spans = match (job, scope.is_anchored) {
                _ if ends.is_empty() => Vec::new(),
                (Job::Exact, false) => self.leftmost_longest(line, range),
                (Job::Approximate, false) => self.cheapest_first(line, range),
                (Job::Shortest, false) => self.minimal(line, range),
                (Job::Exact, true) => Vec::from_iter(hits.next_back()),
                (Job::Approximate, true) => {
                    let solid = hits.rev().filter(|hit| hit.start < hit.end);
                    Vec::from_iter(solid.min_by_key(|hit| hit.cost))
                }
                (Job::Shortest, true) => Vec::from_iter(hits.next()),
            };
            Truth {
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
        // Its own inverse: from the symbols read before a match begins to its rank, and back.
        let rank = |read: u32| if begin == Begin::ShortestWins { !read } else { read };
        let mut arrivals = Vec::new();
        for read in 0..=range.len() {
            let at = offset(read);
            column.close(automaton, &self.missing, line, at);
            let solid = column.accepted().map(|way| (way.cost, offset(rank(way.rank) as usize)));
            if read == 0 || begin != Begin::FirstOffsetOnly {
                column.offer(automaton.start, Way { cost: 0, rank: rank(read as u32) });
                column.close(automaton, &self.missing, line, at);
            }
            arrivals.extend(column.accepted().map(|way| Arrival { at, least: way.cost, solid }));
            if read == range.len() {
                break;
            }
            let symbol = line.symbols[at - usize::from(automaton.is_backward)];
            let row = rows.entry(symbol).or_insert_with(|| Row {
                extra: self.prices.extra(symbol),
                standing_in: self.sets.iter().map(|s| self.prices.standing_in(symbol, s)).collect(),
            });
            for (state, way) in column.drain() {
                next.offer(state, way.plus(row.extra));
                if let State::Symbol(set, after) = automaton.states[state] {
                    next.offer(after, way.plus(row.standing_in[set]));
                }
            }
            std::mem::swap(column, next);
        }
        column.drain().for_each(drop);
        arrivals
    }

    /// The best match from each start within `range`, ascending. It is empty only if no other is.
    fn starts(&self, line: &Line, range: Range<usize>, begin: Begin) -> Vec<Hit> {
        let hit = |start: &Arrival| {
            let (cost, end) = start.solid.unwrap_or((start.least, start.at));
            Hit { start: start.at, end, cost }
        };
        self.sweep(&self.backward, line, range, begin).iter().rev().map(hit).collect()
    }

    fn leftmost_longest(&self, line: &Line, range: Range<usize>) -> Vec<Hit> {
        let mut spans = self.starts(line, range, Begin::LongestWins);
        spans.dedup_by(|next, kept| next.start < kept.end || next.end == kept.end);
        spans
    }

    /// The matches that overlap no span taken so far are those within the gaps between them.
    fn cheapest_first(&self, line: &Line, range: Range<usize>) -> Vec<Hit> {
        let mut spans = Vec::new();
        let mut gaps = vec![range];
        while let Some(gap) = gaps.pop() {
            let mut matches = self.starts(line, gap.clone(), Begin::LongestWins);
            matches.retain(|hit| hit.start < hit.end);
            let Some(least) = matches.iter().map(|hit| hit.cost).min() else { continue };
            let mut free = gap.start;
            for hit in matches {
                if hit.cost == least && hit.start >= free {
                    gaps.push(free..hit.start);
                    free = hit.end;
                    spans.push(hit);
                }
            }
            gaps.push(free..gap.end);
        }
        spans.sort();
        spans
    }

    fn minimal(&self, line: &Line, range: Range<usize>) -> Vec<Hit> {
        let mut spans = self.starts(line, range, Begin::ShortestWins);
        spans.reverse();
        spans.dedup_by(|earlier, kept| earlier.end >= kept.end);
        spans.reverse();
        spans
    }

    /// Checks that each alignment covers its span, costs what the span does, and spells a word of
    /// the pattern whose assertions hold where they are crossed.
    pub fn check_alignments(
        &self,
        text: &[u8],
        aligned: &[(Hit, Vec<Step>)],
    ) -> Result<(), String> {
        let lines = Line::split(&self.query, text);
        aligned.iter().try_for_each(|(span, steps)| {
            let line = &lines[lines.partition_point(|line| line.offsets[0] <= span.start) - 1];
            let fault = self.check_alignment(line, *span, steps);
            fault.map_err(|fault| format!("{fault}: {span:?} is aligned as {steps:?}"))
        })
    }

    fn check_alignment(&self, line: &Line, span: Hit, steps: &[Step]) -> Result<(), &'static str> {
        let [mut column, mut next] = [(); 2].map(|()| Column::new(&self.forward, 0));
        let never_missing = vec![FORBIDDEN; self.sets.len()];
        let mut at =
            line.offsets.binary_search(&span.start).or(Err("it starts inside a symbol"))?;
        column.offer(self.forward.start, Way { cost: 0, rank: 0 });
        for step in steps {
            column.close(&self.forward, &never_missing, line, at);
            let after = at + usize::from(!step.text.is_empty());
            if step.text.start != line.offsets[at]
                || line.offsets.get(after) != Some(&step.text.end)
            {
                return Err("an edit is not at the text's next symbol");
            }
            let word = Line::new(&step.word, 0, self.query.bytes).symbols;
            let cost = match (&line.symbols[at..after], &word[..]) {
                (&[text], []) => self.prices.extra(text),
                ([], &[Some(pattern)]) => self.prices.missing(pattern),
                (&[text], &[Some(pattern)]) => self.prices.standing_for(text, pattern),
                _ => return Err("an edit is not of one symbol"),
            };
            if cost != step.cost {
                return Err("an edit has the wrong cost");
            }
            for (state, way) in column.drain() {
                match (&word[..], &self.forward.states[state]) {
                    ([], _) => next.offer(state, way),
                    (&[Some(symbol)], &State::Symbol(set, to))
                        if self.sets[set].contains(symbol) =>
                    {
                        next.offer(to, way);
                    }
                    _ => {}
                }
            }
            std::mem::swap(&mut column, &mut next);
            at = after;
        }
        column.close(&self.forward, &never_missing, line, at);
        let total = steps.iter().map(|step| step.cost).fold(0, u32::saturating_add);
        match column.accepted() {
            _ if line.offsets[at] != span.end => Err("the edits do not cover the span"),
            _ if total != span.cost => Err("the edits do not add up to the span's cost"),
            None => Err("the word is not one of the pattern's"),
            Some(_) => Ok(()),
        }
    }
}
