//! The quick verifier for a chain that may hang over an edge of the text, where a symbol that hangs
//! over costs no more than an edit.
//!
//! At a rate of 0.5, `GATTACA` matches the `TACA` at the start of a read at a cost of 1, for its
//! three symbols that hang over. In the table of distances that changes only the column at the
//! edge, which rises by ⌊rate × n⌋ over n positions and not by n. Neighbouring cells still differ
//! by at most one, so Myers' bit vectors serve.

use super::quick::{BitColumn, Declined, OnStart, Quick, QuickScratch, Task};
use crate::model::myers::Deltas;
use crate::model::{Chain, Direction, Text};
use automaton_core::kernel::{ClassId, Window, share_of, tally};
use std::ops::Range;
use std::sync::Arc;

pub(crate) struct OverhangMyers {
    chain: Arc<Chain>,
    /// By the number of symbols that hang over, their cost.
    costs: Vec<usize>,
    /// The first column at an edge.
    at_edge: BitColumn,
}

impl OverhangMyers {
    /// `chain` is that of the search without overhang.
    pub fn new(chain: Arc<Chain>, rate: f64) -> Option<Self> {
        (chain.unit == 1 && rate <= 1.0).then_some(())?;
        let costs =
            Vec::from_iter((0..=chain.len as u64).map(|symbols| share_of(rate, symbols) as usize));
        let mut at_edge = BitColumn::from_elem(Deltas::LEVEL, chain.words());
        for (position, pair) in costs.windows(2).enumerate() {
            at_edge[position / 64].up |= ((pair[1] - pair[0]) as u64) << (position % 64);
        }
        Some(Self { chain, costs, at_edge })
    }

    /// Calls `each` for every match within `bytes` that begins at the end of them from which
    /// `direction` reads, the empty match too. `each` gets the match's other offset, its number of
    /// symbols and its cost, which may be above k.
    #[inline(always)]
    pub fn run(
        &self,
        window: Window<'_>,
        bytes: Range<usize>,
        direction: Direction,
        mut each: impl FnMut(usize, usize, u32),
    ) {
        tally::note("a chain that hangs over", None);
        let (chain, is_forward) = (&*self.chain, direction == Direction::Forward);
        let text = Text { pattern: &chain.model.pattern, window, look_arounds: None };
        let (masks, mut at, limit) = match is_forward {
            true => (&chain.masks, bytes.start, bytes.end),
            false => (&chain.reversed_masks, bytes.end, bytes.start),
        };
        let behind = if is_forward { text.before(at) } else { text.after(at) };
        let (mut column, mut cost) = match behind.0 {
            ClassId::EDGE => (self.at_edge.clone(), self.costs[chain.len]),
            _ => (BitColumn::from_elem(Deltas::RISING, chain.words()), chain.len),
        };
        let column = &mut column[..];
        for symbols in 0..=chain.len + chain.edits {
            let (class, len) = if is_forward { text.after(at) } else { text.before(at) };
            if class == ClassId::EDGE {
                // What follows a window that is not the last is yet to be seen.
                if len > 0 || window.last || !is_forward {
                    let all = cells(column, symbols, chain.len).zip(self.costs.iter().rev());
                    each(
                        at,
                        symbols,
                        all.map(|(cell, hung)| cell + hung).fold(cost, usize::min) as u32,
                    );
                }
                return;
            }
            each(at, symbols, cost as u32);
            // In most text every cell is above k by this symbol, so one test here saves reading on.
            let is_dead = symbols == 2 * chain.edits + 6
                && cells(column, symbols, chain.len).all(|it| it > chain.edits);
            if at == limit || is_dead {
                return;
            }
            let mut across = Deltas::RISING;
            for (word, &holding) in column.iter_mut().zip(masks.row(class.index())) {
                across = word.advance(holding, across.at(63)).0;
            }
            cost = across.applied((chain.len - 1) % 64, cost);
            at = if is_forward { at + len } else { at - len };
        }
    }
}

/// The costs down a column, from that of no position.
fn cells(column: &[Deltas], first: usize, len: usize) -> impl Iterator<Item = usize> {
    let rest = (0..len).scan(first, |cost, position| {
        *cost = column[position / 64].applied(position % 64, *cost);
        Some(*cost)
    });
    [first].into_iter().chain(rest)
}

impl Quick for OverhangMyers {
    fn name(&self) -> &'static str {
        "Myers' bit vectors with overhang"
    }

    fn starts(
        &self,
        task: &Task<'_>,
        _: u32,
        scratch: &mut QuickScratch,
        found: OnStart<'_>,
    ) -> Result<(), Declined> {
        task.unless_gaps_count()?;
        scratch.spend((self.chain.len + self.chain.edits) * self.chain.words())?;
        self.run(
            task.text.window,
            task.bytes.clone(),
            Direction::Backward,
            |start, symbols, cost| {
                if symbols > 0 && cost <= task.max_cost {
                    found(start, symbols, cost);
                }
            },
        );
        Ok(())
    }
}
