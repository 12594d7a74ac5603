//! Spans that may overlap: each match that comes first both among those that share its start and
//! among those that share its end. A backward pass gives the one and a forward pass the other.

use super::Match;
use super::candidates::Candidates;
use super::choose::{Batch, Leftover};
use crate::circuit::Direction;

/// Appends the spans that start from the batch's floor and before its horizon. `earliest` is an
/// offset before which no match of the batch starts: one that starts before the floor has been
/// dealt with, but still competes for its end.
pub(super) fn choose(
    batch: Batch<'_>,
    earliest: usize,
    by_end: &mut Candidates,
    spans: &mut Vec<Match>,
) -> Leftover {
    let Batch { finder, text, seeds, floor, horizon, kernels, found: by_start } = batch;
    let k = finder.model.max_cost;
    by_start.restart(k, false);
    let ends = seeds.iter().rev().map(|seed| [seed.last, seed.first]);
    finder.sweep(kernels, text, (Direction::Backward, earliest), ends, by_start);

    by_end.restart(k, false);
    let starts = by_start.list.iter().rev().map(|found| [found.hit.start; 2]);
    let last_end = seeds.last().map_or(earliest, |seed| seed.last);
    finder.sweep(kernels, text, (Direction::Forward, last_end), starts, by_end);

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
    spans.extend(settled.filter(is_first_at_its_end));
    (horizon, seeds.partition_point(|seed| seed.last <= horizon))
}
