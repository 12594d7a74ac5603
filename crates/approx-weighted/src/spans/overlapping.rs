//! Choosing spans that may overlap.
//!
//! A match is reported if it is the best both of the matches that share its start and of those that
//! share its end. `aba` has two such matches in `ababa`. A backward pass finds the best match from
//! each start, a forward pass finds the best match to each end, and the spans are the matches that
//! both passes found.

use super::choose::{Batch, Chooser};
use crate::model::{Direction, Match};
use crate::verify::Candidates;

/// Gives the chooser the spans that start between the batch's floor and its horizon.
///
/// No match of the batch starts before `earliest`. A match that starts between `earliest` and the
/// floor has been dealt with, but still competes for its end.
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
