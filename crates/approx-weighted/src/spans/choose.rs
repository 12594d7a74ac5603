//! Choosing spans that don't overlap.
//!
//! The best match is chosen first: the cheapest, and then by the rule for ties. The text on each
//! side of it is a *region*, in which the best match is chosen in turn. For `colour` at k = 1 in
//! `color colour`, the exact match `colour` is chosen first, and the region to its left then gives
//! `color`.
//!
//! One backward pass over a region finds all its matches of the least cost. The regions between
//! those matches can only hold dearer ones. So a symbol is read at most once for each distinct
//! cost; under [`Ties::FewestGaps`], once for each distinct pair of a cost and a number of gaps.

use crate::model::{Match, Text, Ties};
use crate::verify::{Candidate, Candidates, EndRange, Verifier, VerifierScratch};
use std::collections::BTreeMap;
use std::ops::Range;

/// A stretch of text between chosen matches, with the indices of the batch's ranges of ends that
/// lie in it.
#[derive(Clone, Debug)]
struct Region {
    bytes: Range<usize>,
    ranges: Range<usize>,
    /// No match in the region costs less.
    least: u32,
}

#[derive(Clone, Debug)]
enum WorkItem {
    Report(Match),
    Search(Region),
}

/// While a region's least cost is below this, a pass allows only the cost of the region's cheapest
/// end. From here on, a pass allows at least twice the region's least cost.
const FEW_COSTS: u32 = if cfg!(test) { 2 } else { 16 };

/// The state of the choice within one batch.
#[derive(Debug, Default)]
pub(super) struct Chooser {
    /// What is left to do, the leftmost last.
    work_list: Vec<WorkItem>,
    /// The outcome of one pass: the matches that were chosen, and the *unsettled* starts, whose
    /// match of this cost depends on a later batch or a further pass. Both lists ascend.
    chosen: Vec<Match>,
    unsettled: Vec<usize>,
    /// What the batch leaves to the next batch. It is final once the work list is empty.
    pub leftover: Leftover,
}

/// One batch of ends.
pub(super) struct Batch<'a> {
    pub verifier: &'a Verifier,
    pub text: Text<'a>,
    pub ranges: &'a [EndRange],
    /// No match starts before this offset.
    pub floor: usize,
    /// No match of a later batch starts before this offset.
    pub horizon: usize,
    pub scratch: &'a mut VerifierScratch,
    pub found: &'a mut Candidates,
}

/// What a batch leaves to the next: the floor, and the index of the first range to keep.
pub(super) type Leftover = (usize, usize);

impl Chooser {
    /// Forgets what was left to do.
    pub fn reset(&mut self) {
        self.work_list.clear();
    }

    /// Starts on a batch.
    pub fn begin(&mut self, batch: &Batch<'_>) {
        self.leftover = (batch.horizon.max(batch.floor), batch.ranges.len());
        let (bytes, ranges) = (batch.floor..usize::MAX, 0..batch.ranges.len());
        self.work_list.push(WorkItem::Search(Region { bytes, ranges, least: 0 }));
    }

    /// Starts on a batch whose spans have been chosen in another way.
    pub fn begin_with(
        &mut self,
        spans: impl DoubleEndedIterator<Item = Match>,
        leftover: Leftover,
    ) {
        self.leftover = leftover;
        self.work_list.extend(spans.rev().map(WorkItem::Report));
    }

    /// The next span that no later end can change. The text to its right is searched only once a
    /// further span is asked for.
    #[inline]
    pub fn next(&mut self, batch: &mut Batch<'_>) -> Option<Match> {
        loop {
            match self.work_list.pop()? {
                WorkItem::Report(span) => return Some(span),
                WorkItem::Search(region) => self.search(batch, region),
            }
        }
    }

    /// Chooses the cheapest matches in a region, and adds what follows from them to the work list.
    fn search(&mut self, batch: &mut Batch<'_>, region: Region) {
        let (verifier, all_ranges) = (batch.verifier, batch.ranges);
        let (ranges, k) = (&all_ranges[region.ranges.clone()], verifier.model().max_cost);
        // An end that seems cheaper than the region allows has lost its best start to a chosen
        // match.
        let costs = ranges.iter().map(|range| range.cost).filter(|&cost| cost >= region.least);
        // A part may allow any number of edits, and a pass for each cost would then be quadratic.
        let stride =
            if region.least < FEW_COSTS { 0 } else { region.least.saturating_mul(2).min(k) };
        batch.found.restart(costs.min().unwrap_or(k).max(stride), true);
        verifier.starts(batch.scratch, batch.text, region.bytes.clone(), ranges, batch.found);
        let cost = batch.found.max_cost;
        let horizon = if region.bytes.end == usize::MAX { batch.horizon } else { usize::MAX };
        self.pick(verifier, &mut batch.found.list, horizon);

        // The matches and the regions between them are pushed from right to left, since the work
        // list is a stack.
        let (mut end, mut rest) = (region.bytes.end, region.ranges);
        loop {
            let span = self.chosen.pop();
            let start = span.map_or(region.bytes.start, |span| span.end);
            let is_unsettled = self.unsettled.last().is_some_and(|&at| at >= start);
            while self.unsettled.pop_if(|at| *at >= span.map_or(0, |span| span.start)).is_some() {}
            let useful = start + verifier.reach.shortest.max(1);
            let count = all_ranges[rest.clone()]
                .iter()
                .rev()
                .take_while(|range| range.last >= useful)
                .count();
            let ranges = rest.end - count..rest.end;
            let least = if is_unsettled { cost } else { cost + 1 };
            if is_unsettled && end == usize::MAX && horizon < usize::MAX {
                self.leftover = (start, ranges.start);
            } else if count > 0 && useful <= end && least <= k {
                self.work_list.push(WorkItem::Search(Region { bytes: start..end, ranges, least }));
            }
            let Some(span) = span else { return };
            self.leftover.0 = self.leftover.0.max(span.end);
            self.work_list.push(WorkItem::Report(span));
            end = span.start;
            rest.end -=
                all_ranges[rest.clone()].iter().rev().take_while(|range| range.first > end).count();
        }
    }

    /// Chooses among candidates of one cost, and fills `chosen` and `unsettled`.
    fn pick(&mut self, verifier: &Verifier, candidates: &mut [Candidate], horizon: usize) {
        candidates.reverse();
        let by_place = |found: &Candidate| (found.hit.start, std::cmp::Reverse(found.hit.end));
        if !candidates.is_sorted_by_key(by_place) {
            candidates.sort_by_key(by_place);
        }
        if verifier.ties == Ties::Longest {
            for found in candidates.iter() {
                match found.first_from(self.chosen.last().map_or(0, |last| last.end)) {
                    Some(hit) if hit.end > horizon => return self.unsettled.push(hit.start),
                    hit => self.chosen.extend(hit),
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
            self.pick_by_rank(verifier, group, horizon);
        }
    }

    /// Chooses among candidates that are linked by overlaps, under a rule for ties that may prefer
    /// a later candidate to an earlier one.
    fn pick_by_rank(&mut self, verifier: &Verifier, group: &mut [Candidate], horizon: usize) {
        group.sort_unstable_by_key(Candidate::precedence);
        // By its start, the end of each match chosen; and `None` for a start that is unsettled. A
        // start that is unsettled may yet get a match that comes first, so nothing more is chosen
        // in its region: the text from the chosen match before it to the chosen match after it.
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
                    if verifier.ties == Ties::FewestGaps
                        && next - hit.start >= verifier.reach.shortest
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
