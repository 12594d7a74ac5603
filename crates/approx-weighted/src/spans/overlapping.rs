//! Spans that may overlap: each match that comes first both among those that share its start and
//! among those that share its end. A backward pass gives the one and a forward pass the other.

use super::choose::{Batch, Chooser};
use crate::model::{Direction, Match};
use crate::verify::Candidates;

/// Gives the chooser the spans that start from the batch's floor and before its horizon. `earliest` is an
/// offset before which no match of the batch starts: one that starts before the floor has been
/// dealt with, but still competes for its end.
pub(super) fn choose(
    batch: &mut Batch<'_>,
    earliest: usize,
    by_end: &mut Candidates,
    chooser: &mut Chooser,
) {
    let Batch { verifier, text, ranges, floor, horizon, .. } = *batch;
    let (scratch, by_start) = (&mut *batch.scratch, &mut *batch.found);
    let k = verifier.model().max_cost;
    by_start.restart(k, false);
    let ends = ranges.iter().rev().map(|range| [range.last, range.first]);
    verifier.sweep(scratch, text, (Direction::Backward, earliest), ends, by_start);

    by_end.restart(k, false);
    let starts = by_start.list.iter().rev().map(|found| [found.hit.start; 2]);
    let last_end = ranges.last().map_or(earliest, |range| range.last);
    verifier.sweep(scratch, text, (Direction::Forward, last_end), starts, by_end);

    let is_first_at_its_end = |hit: &Match| {
        let best = by_end.list.binary_search_by_key(&hit.end, |found| found.hit.end);
        best.is_ok_and(|index| by_end.list[index].hit == *hit)
    };
    let settled = by_start
        .list
        .iter()
        .rev()
        .map(|found| found.hit)
        .filter(|hit| (floor..horizon).contains(&hit.start));
    let leftover = (horizon, ranges.partition_point(|range| range.last <= horizon));
    chooser.begin_with(settled.filter(is_first_at_its_end), leftover);
}
