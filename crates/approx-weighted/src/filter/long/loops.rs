//! Skipping text inside a *wide loop*: one that takes nearly every symbol, as `[ACGT]+` does in
//! DNA.
//!
//! Once `GENE[ACGT]+TAIL` has met its gene at a cost of 3, the loop's counter stays at 3 for the
//! rest of the genome, so the counters never die. But only two things can then happen. A copy of
//! the gene with at most 2 edits lowers the counter, or a copy of the tail with at most k − 3
//! completes a match. Those are searches for plain [pieces](super::pieces), and between their hits
//! only the loop's counter need be kept.
//!
//! In general the loops cut the pattern into *segments*. Each gets the budget that would lower the
//! counter after it, given the counter before it. The budgets are worked out again whenever a
//! counter falls.

use super::cover::{CoverScratch, LongFactors};
use super::pieces::straight;
use crate::filter::{Stretch, merge};
use crate::model::{Direction, FlaggedBytes, Model, Text};
use crate::verify::{CounterColumn, OnMatch, Run, Runner, VectorCounters};
use automaton_core::kernel::{ClassId, Kind, SetId, tally};
use std::ops::Range;
use std::sync::Arc;

/// Skipping serves a pattern with at most so many loops.
const MOST_LOOPS: usize = 8;
/// The first block of text is so many times as long as a segment's match, and each later block is
/// so many times as long as the one before.
const GROWTH: usize = if cfg!(test) { 3 } else { 8 };
/// A block ends once it has so many bytes, or so many symbols that some loop doesn't take for
/// nothing.
const LONGEST_BLOCK: usize = 1 << 20;
const MOST_TOLLS: usize = 64;

pub(crate) struct WideLoops {
    factors: Arc<LongFactors>,
    /// From left to right: each loop's index among the items of the pattern, and its set.
    loops: Vec<(usize, SetId)>,
    /// From left to right: the items of each segment, and the most symbols in a match of them.
    segments: Vec<(Range<usize>, usize)>,
    /// The bytes that may start a symbol which some loop doesn't take for nothing.
    tolled: FlaggedBytes,
}

/// A block of text that is to be skipped through.
struct SkippedText {
    /// The offset at which the block ends.
    end: usize,
    /// The block's symbols that some loop doesn't take for nothing, in the order of reading. Each
    /// comes with the offset at which reading meets it.
    tolls: Vec<(usize, ClassId)>,
    /// No loop's counter rises by more than this for those symbols.
    rise: u32,
}

/// What a symbol costs a match that is in a loop over a set: its *toll*.
fn toll(model: &Model, class: ClassId, set: SetId) -> u32 {
    model.extra(class).min(model.wrong(class, set))
}

/// The offset that is so many bytes from `at` toward `limit`, or else `limit`.
fn toward(text: Text<'_>, at: usize, limit: usize, bytes: usize) -> usize {
    let encoding = text.alphabet().encoding();
    match at <= limit {
        true => encoding.ceil(text.window.bytes, at.saturating_add(bytes).min(limit)),
        false => encoding.floor(text.window.bytes, at.saturating_sub(bytes).max(limit)),
    }
}

impl WideLoops {
    /// `None` unless the pattern has a few loops, each of one class and passed by every word, and
    /// nothing else lets a match be of any length. It recurses over the pattern.
    pub fn new(factors: &Arc<LongFactors>) -> Option<Self> {
        let VectorCounters { graphs, budget, level, .. } = &*factors.counters;
        let (model, expr) = (&*graphs.model, graphs.expr.plain());
        let (alphabet, items) = (model.pattern.alphabet(), expr.sequence());
        let least_extra = alphabet.classes().map(|class| model.extra(class)).min()?;
        let extras = budget.max_cost.checked_div(least_extra)? as usize;
        // Each piece must lie within one segment.
        let is_cut_at_loops = factors.views[0].is_one_sequence && factors.erased.is_none();
        (is_cut_at_loops && !graphs.expr.marks().has_parts).then_some(())?;
        let mut sets = model.set_numbers();
        let (mut loops, mut segments, mut first, mut longest) =
            (Vec::new(), Vec::new(), 0, extras + 2);
        for (index, item) in items.iter().enumerate() {
            let (positions, has_loop) = straight(item);
            longest += positions;
            if has_loop {
                let Kind::Repeat { max: None, .. } = item.kind() else { return None };
                loops.push((index, SetId::at(sets.count(item.children()[0].as_class()?))));
                // Whichever way the text is read, the loop's required copies come before its slot.
                segments.push((first..index, longest));
                (first, longest) = (index + 1, extras + 2 + positions);
            }
        }
        segments.push((first..items.len(), longest));
        let is_tolled = |_, classes: &[ClassId]| {
            classes.iter().any(|&class| loops.iter().any(|&(_, set)| toll(model, class, set) > 0))
        };
        let tolled = (1..=MOST_LOOPS)
            .contains(&loops.len())
            .then(|| FlaggedBytes::new(alphabet, *level, is_tolled))?;
        Some(Self { factors: factors.clone(), loops, segments, tolled })
    }

    /// The longest block from `at` toward `limit` in which no loop's counter rises by much.
    fn block(&self, text: Text<'_>, mut at: usize, limit: usize, most_rise: u32) -> SkippedText {
        let (model, mut block) =
            (&self.counters().graphs.model, SkippedText { end: limit, tolls: Vec::new(), rise: 0 });
        let (bytes, encoding) = (text.window.bytes, text.alphabet().encoding());
        loop {
            let (edge, (class, len)) = if at <= limit {
                let Some(index) = self.tolled.nth(&bytes[at..limit], Direction::Forward, 0) else {
                    return block;
                };
                let edge = encoding.floor(bytes, at + index);
                (edge, text.after(edge))
            } else {
                let Some(index) = self.tolled.nth(&bytes[limit..at], Direction::Backward, 0) else {
                    return block;
                };
                let edge = encoding.ceil(bytes, limit + index + 1);
                (edge, text.before(edge))
            };
            let dearest =
                self.loops.iter().map(|&(_, set)| toll(model, class, set)).max().unwrap_or(0);
            if block.rise + dearest > most_rise || block.tolls.len() == MOST_TOLLS {
                return SkippedText { end: edge, ..block };
            }
            block.tolls.push((edge, class));
            block.rise += dearest;
            at = if at <= limit { edge + len } else { edge - len };
        }
    }

    /// The stretches of some bytes in which a segment may lower the counter after it, or `None` if
    /// that may happen anywhere. `costs` has the counters before the first segment, between the
    /// segments and after the last, from left to right.
    fn stretches(
        &self,
        column: &mut CounterColumn,
        (text, bytes): (Text<'_>, Range<usize>),
        costs: &[u32],
        [rise, width]: [usize; 2],
    ) -> Option<Vec<Stretch>> {
        let (mut found, over) = (Vec::new(), column.max_cost() as usize + 1);
        for ((items, longest), pair) in self.segments.iter().zip(costs.windows(2)) {
            let (mut entry, mut exit) = (pair[0] as usize, pair[1] as usize);
            if column.direction() == Direction::Backward {
                (entry, exit) = (exit, entry);
            }
            // A counter that falls by no more than the rise may have risen again before that is
            // noticed.
            let Some(most) = (exit + rise).min(over).checked_sub(entry.saturating_sub(rise) + 1)
            else {
                continue;
            };
            let cover = self.factors.cover(&self.factors.budgets(most as u32, items.clone())?);
            let own = &text.window.bytes[bytes.clone()];
            column.cycles +=
                self.factors.mark(&cover, &mut CoverScratch::default(), own, |piece, hit| {
                    let beside = width * longest.saturating_sub(piece.sets.len());
                    let start = toward(text, bytes.start + hit.start, bytes.start, beside);
                    found.push(
                        (start..toward(text, bytes.start + hit.end, bytes.end, beside)).into(),
                    );
                });
        }
        Some(found)
    }
}

impl Runner for WideLoops {
    fn counters(&self) -> &VectorCounters {
        &self.factors.counters
    }

    fn run(&self, column: &mut CounterColumn, mut run: Run<'_>, found: OnMatch<'_>) -> usize {
        let (counters, Run { text, to: limit, begins, .. }) = (self.counters(), run);
        let (direction, over) = (column.direction(), column.max_cost() + 1);
        let slots = Vec::from_iter(self.loops.iter().map(|it| counters.item_slot(direction, it.0)));
        let longest = self.segments.iter().map(|segment| segment.1).max().unwrap_or(0);
        // Runs the counters themselves up to an offset, and returns whether there is more to do.
        let mut run_to = |column: &mut CounterColumn, run: &mut Run<'_>, to: usize| {
            let mut goes_on = true;
            run.from = counters.run(column, Run { to, ..*run }, &mut |at, cost| {
                goes_on = found(at, cost);
                goes_on
            });
            run.opens = false;
            goes_on && run.from != limit && run.from == to
        };
        let mut len = GROWTH * longest;
        loop {
            let first = run.from;
            let block = self.block(text, first, toward(text, first, limit, len), 2 + over / 8);
            let bytes = first.min(block.end)..first.max(block.end);
            let width = if text.window.bytes[bytes.clone()].is_ascii() {
                1
            } else {
                text.alphabet().encoding().widest()
            };
            let costs = Vec::from_iter(slots.iter().map(|&slot| column.cost(slot)));
            let has_fallen = |column: &CounterColumn| {
                slots.iter().zip(&costs).any(|(&slot, &cost)| column.cost(slot) < cost)
            };

            // The matches of segments that have begun already are complete within this distance.
            let margin = width * longest;
            if !run_to(column, &mut run, toward(text, first, limit, margin)) {
                return run.from;
            }
            let ends = [if begins { 0 } else { over }, over];
            let [left, right] =
                if direction == Direction::Forward { ends } else { [ends[1], ends[0]] };
            let all_costs = [&[left], &costs[..], &[right]].concat();
            let is_worthwhile = bytes.len() > 2 * margin && !has_fallen(column);
            let stretches = is_worthwhile.then(|| {
                self.stretches(
                    column,
                    (text, bytes.clone()),
                    &all_costs,
                    [block.rise as usize, width],
                )
            });
            let Some(mut stretches) = stretches.flatten() else {
                len = GROWTH * margin;
                continue;
            };
            tally::note("skipping in a wide loop", None);
            // The matches of segments that cross the end of the block begin within the margin.
            for [one, other] in
                [[first, run.from], [block.end, toward(text, block.end, first, margin)]]
            {
                stretches.push((one.min(other)..one.max(other)).into());
            }
            merge(&mut stretches);
            if direction == Direction::Backward {
                stretches.reverse();
            }
            len = (GROWTH * len).min(LONGEST_BLOCK.max(GROWTH * margin));
            for Stretch { range, .. } in stretches {
                let [near, far] = match direction {
                    Direction::Forward => [range.start, range.end],
                    Direction::Backward => [range.end, range.start],
                };
                if near != first {
                    let skipped = first.abs_diff(run.from)..first.abs_diff(near);
                    let tolls =
                        block.tolls.iter().filter(|it| skipped.contains(&first.abs_diff(it.0)));
                    let kept =
                        Vec::from_iter(slots.iter().zip(&self.loops).map(|(&slot, &(_, set))| {
                            let paid =
                                tolls.clone().map(|it| toll(&counters.graphs.model, it.1, set));
                            (slot, column.cost(slot) + paid.sum::<u32>())
                        }));
                    column.keep_only(kept.into_iter());
                    (run.from, run.opens) = (near, true);
                }
                if !run_to(column, &mut run, far) {
                    return run.from;
                } else if has_fallen(column) {
                    len = GROWTH * margin;
                    break;
                }
            }
        }
    }
}
