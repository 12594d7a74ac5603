//! Choosing spans that don't overlap: the first match by cost and the rule for ties, then the same
//! in the text on each side of it.
//!
//! All the choices of one cost are made from one pass. A gap's matches then all cost more, so a
//! symbol is passed at most once for each distinct cost; under [`Ties::FewestGaps`], for each
//! distinct pair of a cost and a number of gaps.

use super::candidates::{Candidate, Candidates, Seed};
use super::finder::{Finder, Kernels};
use super::{Match, Ties};
use crate::text::Text;
use std::collections::BTreeMap;
use std::ops::Range;

/// Text between chosen matches.
#[derive(Clone, Debug)]
struct Gap {
    bytes: Range<usize>,
    seeds: Range<usize>,
    /// Nothing in it costs less.
    least: u32,
}

#[derive(Clone, Debug)]
enum Task {
    Report(Match),
    Search(Gap),
}

/// Up to this cost, a pass allows only the least that a seed has. Above it, it allows twice that.
const FEW_COSTS: u32 = if cfg!(test) { 2 } else { 16 };

/// Working memory.
#[derive(Debug, Default)]
pub(super) struct Chooser {
    /// What is left to do, the leftmost last.
    tasks: Vec<Task>,
    /// The outcome of one pass: the matches chosen, and the starts that have yet to be settled at
    /// its cost. Both ascend.
    chosen: Vec<Match>,
    unsettled: Vec<usize>,
}

/// One batch of ends.
pub(super) struct Batch<'a> {
    pub finder: &'a Finder,
    pub text: Text<'a>,
    pub seeds: &'a [Seed],
    /// No match starts before this.
    pub floor: usize,
    /// No match of a later batch starts before this.
    pub horizon: usize,
    pub kernels: &'a mut Kernels,
    pub found: &'a mut Candidates,
}

impl Batch<'_> {
    /// A rigid pattern has one match at each end, and one that overlaps no other needs no choosing. Appends
    /// those that the batch starts with, and returns their number.
    #[inline]
    fn take_lone_matches(&mut self, spans: &mut Vec<Match>) -> usize {
        let Some(rigid) = &self.finder.rigid else { return 0 };
        let match_at = |seed: &Seed, floor| {
            let start = self
                .text
                .skip_back(floor, seed.last, rigid.len())
                .filter(|_| seed.first == seed.last)?;
            Some(Match { start, end: seed.last, cost: seed.cost })
        };
        let (known, mut seeds) = (spans.len(), self.seeds.iter());
        let mut next = seeds.next().and_then(|seed| match_at(seed, self.floor));
        while let Some(hit) = next.filter(|hit| hit.end <= self.horizon) {
            next = seeds.next().and_then(|seed| match_at(seed, hit.end));
            if next.is_some() || spans.len() - known + 1 == self.seeds.len() {
                spans.push(hit);
                self.floor = hit.end;
            }
        }
        spans.len() - known
    }
}

/// What a batch leaves to the next: the floor, and the index of the first seed to keep.
pub(super) type Leftover = (usize, usize);

impl Chooser {
    /// Appends the spans that no later end can change.
    pub fn choose(&mut self, mut batch: Batch<'_>, spans: &mut Vec<Match>) -> Leftover {
        let mut leftover = (batch.horizon, batch.seeds.len());
        let taken = batch.take_lone_matches(spans);
        leftover.0 = leftover.0.max(batch.floor);
        let mut task = Some(Task::Search(Gap {
            bytes: batch.floor..usize::MAX,
            seeds: taken..batch.seeds.len(),
            least: 0,
        }));
        while let Some(next) = task {
            match next {
                Task::Report(span) => {
                    spans.push(span);
                    leftover.0 = leftover.0.max(span.end);
                }
                Task::Search(gap) => leftover = self.search(&mut batch, gap).unwrap_or(leftover),
            }
            task = self.tasks.pop();
        }
        leftover
    }

    /// Chooses the cheapest matches in a gap, and adds what follows from them to the tasks. Returns
    /// what must wait for the next batch, if something must.
    fn search(&mut self, batch: &mut Batch<'_>, gap: Gap) -> Option<Leftover> {
        let (finder, all_seeds) = (batch.finder, batch.seeds);
        let (seeds, k) = (&all_seeds[gap.seeds.clone()], finder.model.max_cost);
        // An end that seems cheaper than the gap allows has lost its best start to a chosen match.
        let costs = seeds.iter().map(|seed| seed.cost).filter(|&cost| cost >= gap.least);
        // A part may allow any number of edits, and a pass for each cost would then be quadratic.
        let stride = if gap.least < FEW_COSTS { 0 } else { gap.least.saturating_mul(2).min(k) };
        batch.found.restart(costs.min().unwrap_or(k).max(stride), true);
        finder.starts(batch.kernels, batch.text, gap.bytes.clone(), seeds, batch.found);
        let cost = batch.found.max_cost;
        let horizon = if gap.bytes.end == usize::MAX { batch.horizon } else { usize::MAX };
        self.pick(finder, &mut batch.found.list, horizon);

        // From right to left, as the tasks are stacked.
        let (mut end, mut rest, mut leftover) = (gap.bytes.end, gap.seeds, None);
        loop {
            let span = self.chosen.pop();
            let start = span.map_or(gap.bytes.start, |span| span.end);
            let is_unsettled = self.unsettled.last().is_some_and(|&at| at >= start);
            while self.unsettled.pop_if(|at| *at >= span.map_or(0, |span| span.start)).is_some() {}
            let useful = start + finder.reach.shortest.max(1);
            let count =
                all_seeds[rest.clone()].iter().rev().take_while(|seed| seed.last >= useful).count();
            let seeds = rest.end - count..rest.end;
            let least = if is_unsettled { cost } else { cost + 1 };
            if is_unsettled && end == usize::MAX && horizon < usize::MAX {
                leftover = Some((start, seeds.start));
            } else if count > 0 && useful <= end && least <= k {
                self.tasks.push(Task::Search(Gap { bytes: start..end, seeds, least }));
            }
            let Some(span) = span else { return leftover };
            self.tasks.push(Task::Report(span));
            end = span.start;
            rest.end -=
                all_seeds[rest.clone()].iter().rev().take_while(|seed| seed.first > end).count();
        }
    }

    /// Chooses among candidates of one cost.
    fn pick(&mut self, finder: &Finder, candidates: &mut [Candidate], horizon: usize) {
        candidates.reverse();
        let by_place = |found: &Candidate| (found.hit.start, std::cmp::Reverse(found.hit.end));
        if !candidates.is_sorted_by_key(by_place) {
            candidates.sort_by_key(by_place);
        }
        if finder.ties == Ties::Longest {
            for Candidate { hit, .. } in candidates.iter() {
                match self.chosen.last().is_none_or(|last| last.end <= hit.start) {
                    true if hit.end > horizon => return self.unsettled.push(hit.start),
                    true => self.chosen.push(*hit),
                    false => {}
                }
            }
            return;
        }
        let mut rest = candidates;
        while let Some(first) = rest.first() {
            let mut end = first.hit.end;
            let touches = |found: &&Candidate| {
                let touches = found.hit.start < end;
                end = end.max(found.hit.end);
                touches
            };
            let group;
            (group, rest) = rest.split_at_mut(rest.iter().take_while(touches).count());
            self.pick_by_rank(finder, group, horizon);
        }
    }

    /// Chooses among candidates that are linked by overlaps, where a later one may come first.
    fn pick_by_rank(&mut self, finder: &Finder, group: &mut [Candidate], horizon: usize) {
        group.sort_unstable_by_key(Candidate::order);
        // By its start, the end of each match chosen; and `None` for a start that is unsettled.
        // Nothing more is chosen between the same two matches as one of those.
        let mut taken: BTreeMap<usize, Option<usize>> = BTreeMap::new();
        for Candidate { hit, .. } in group.iter() {
            let before = taken.range(..=hit.start).next_back();
            let after = taken.range(hit.start + 1..).next().map(|(&start, &end)| (start, end));
            if before.is_some_and(|(_, end)| end.is_none_or(|end| end > hit.start)) {
                continue;
            }
            match after {
                Some((_, None)) => {}
                // A shorter match from the same start may fit, with more gaps at the same cost.
                Some((next, _)) if next < hit.end => {
                    if finder.ties == Ties::FewestGaps && next - hit.start >= finder.reach.shortest
                    {
                        taken.insert(hit.start, None);
                    }
                }
                _ => _ = taken.insert(hit.start, Some(hit.end).filter(|&end| end <= horizon)),
            }
        }
        let cost = group[0].hit.cost;
        for (start, end) in taken {
            match end {
                Some(end) => self.chosen.push(Match { start, end, cost }),
                None => self.unsettled.push(start),
            }
        }
    }
}
