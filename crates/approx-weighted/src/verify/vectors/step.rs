//! One step of the vector counters: a symbol is read at sixteen slots at once, and missing symbols
//! are then added up by a prefix scan.

use super::tables::{BARRED, SLOTS, SkipCosts, SlotBlock};
use automaton_core::kernel::vector::Isa;
use automaton_core::kernel::vector::fearless_simd::prelude::*;
use automaton_core::kernel::vector::fearless_simd::u16x16;
use std::ops::Range;

/// The counter of every slot at one offset.
#[derive(Debug, Default, PartialEq)]
pub(super) struct SlotCounters {
    pub blocks: Vec<SlotBlock>,
    /// The blocks that may hold a counter within the greatest cost that is wanted. A step leaves
    /// the other blocks alone.
    pub live: Range<usize>,
}

/// The tables for one step.
#[derive(Clone, Copy)]
pub(super) struct StepTables<'a> {
    /// By block, the cost of reading the symbol. With `None`, the step only follows the transitions
    /// that read no symbol.
    pub reads: Option<&'a [SlotBlock]>,
    /// The cost of the symbol being extra.
    pub extra: u16,
    pub bars: &'a [[SlotBlock; 2]],
    pub closures: &'a [SkipCosts],
    pub jumps: &'a [[usize; 2]],
    /// Whether a match may begin at the offset that the step leads to.
    pub begins: bool,
    pub max_cost: u16,
}

#[inline(always)]
fn load<S: Isa>(isa: S, block: &SlotBlock) -> u16x16<S> {
    u16x16::from_slice(isa, &block.0)
}

/// The prefix scan of one block: lowers each counter to the cost of reaching it from an earlier
/// slot without reading a symbol.
///
/// `carry` has the last counter of the previous block in every lane, and is given this block's last
/// counter. Updating it takes only two operations, so the next block need hardly wait for this one.
#[inline(always)]
fn close<S: Isa>(
    isa: S,
    mut costs: u16x16<S>,
    carry: &mut u16x16<S>,
    tables: &SkipCosts,
) -> u16x16<S> {
    let offer = |from: u16x16<S>, table: usize| from.saturating_add(load(isa, &tables[table]));
    let spread = |costs: u16x16<S>, slot: usize| u16x16::splat(isa, costs.as_slice()[slot]);
    costs = costs.min(offer(costs.slide_within_blocks::<7>(costs), 0));
    costs = costs.min(offer(costs.slide_within_blocks::<6>(costs), 1));
    costs = costs.min(offer(costs.slide_within_blocks::<4>(costs), 2));
    costs = costs.min(offer(spread(costs, SLOTS / 2 - 1), 3));
    let closed = costs.min(offer(*carry, 4));
    *carry = spread(costs, SLOTS - 1).min(carry.saturating_add(tables[4].0[SLOTS - 1]));
    closed
}

/// The least range that holds both.
#[inline(always)]
fn hull(one: Range<usize>, other: Range<usize>) -> Range<usize> {
    match (one.is_empty(), other.is_empty()) {
        (true, _) => other,
        (_, true) => one,
        _ => one.start.min(other.start)..one.end.max(other.end),
    }
}

impl SlotCounters {
    /// Resizes the counters to so many blocks, in which no match has begun.
    pub fn reset(&mut self, blocks: usize) {
        self.blocks.clear();
        self.blocks.resize(blocks, SlotBlock::BARRED);
        self.live = 0..0;
    }

    #[inline(always)]
    pub fn cost(&self, slot: usize) -> u16 {
        self.blocks[slot / SLOTS].0[slot % SLOTS]
    }

    pub fn set(&mut self, slot: usize, cost: u16) {
        self.blocks[slot / SLOTS].0[slot % SLOTS] = cost;
        self.live = hull(self.live.clone(), slot / SLOTS..slot / SLOTS + 1);
    }

    /// Copies the live counters of `source`, and lets every other counter be dead.
    #[inline(always)]
    pub fn copy_from(&mut self, source: &Self) {
        let both = hull(self.live.clone(), source.live.clone());
        self.blocks[both.clone()].copy_from_slice(&source.blocks[both]);
        self.live = source.live.clone();
    }

    /// Lowers each counter to that of `other` plus `toll`.
    #[inline(always)]
    pub fn lower_to<S: Isa>(&mut self, isa: S, other: &Self, toll: u16) {
        let range = other.live.clone();
        for (own, other) in self.blocks[range.clone()].iter_mut().zip(&other.blocks[range.clone()])
        {
            load(isa, own).min(load(isa, other).saturating_add(toll)).store_slice(&mut own.0);
        }
        self.live = hull(self.live.clone(), range);
    }

    #[inline(always)]
    pub fn step<S: Isa>(&mut self, isa: S, step: StepTables<'_>) {
        let count = self.blocks.len();
        let (blocks, closures) = (&mut self.blocks[..], &step.closures[..count]);
        let live = hull(self.live.clone(), 0..usize::from(step.begins));
        let (mut old_before, extra) = (u16x16::splat(isa, BARRED), u16x16::splat(isa, step.extra));
        let (mut carry, mut index) =
            (u16x16::splat(isa, if step.begins { 0 } else { BARRED }), live.start);
        while index < count {
            let old = load(isa, &blocks[index]);
            let mut new = old;
            if let Some(reads) = step.reads {
                let (read, [no_extra, no_repeat]) = (load(isa, &reads[index]), &step.bars[index]);
                let stay = (extra | load(isa, no_extra)).min(read | load(isa, no_repeat));
                new =
                    old_before.slide::<15>(old).saturating_add(read).min(old.saturating_add(stay));
            }
            new = close(isa, new, &mut carry, &closures[index]);
            new.store_slice(&mut blocks[index].0);
            (old_before, index) = (old, index + 1);
            // Ukkonen's cut-off: nothing within the cost leads into the next block.
            if index >= live.end && new.min(old).as_slice()[SLOTS - 1] > step.max_cost {
                break;
            }
        }
        self.live = live.start..index;
        if !step.jumps.is_empty() {
            self.jump(isa, step);
        }
        let is_dead = |block: &SlotBlock| load(isa, block).simd_gt(step.max_cost).all_true();
        while !self.live.is_empty() && is_dead(&self.blocks[self.live.end - 1]) {
            self.live.end -= 1;
        }
        while self.live.len() > 1 && is_dead(&self.blocks[self.live.start]) {
            self.live.start += 1;
        }
    }

    /// Follows the jumps that leave live blocks, and the transitions without a symbol from where
    /// they land.
    #[inline(always)]
    fn jump<S: Isa>(
        &mut self,
        isa: S,
        StepTables { jumps, closures, max_cost, .. }: StepTables<'_>,
    ) {
        let first_from = |slot: usize| jumps.partition_point(|jump| jump[0] < slot);
        let mut next = if self.live.start == 0 { 0 } else { first_from(SLOTS * self.live.start) };
        while let Some(&[from, to]) = jumps.get(next).filter(|it| it[0] < SLOTS * self.live.end) {
            let cost = self.cost(from);
            next += 1;
            if cost > max_cost || cost >= self.cost(to) {
                continue;
            }
            let slots = u16x16::from_fn(isa, |slot| slot as u16);
            let (mut index, mut carry) = (to / SLOTS, u16x16::splat(isa, BARRED));
            let mut old = load(isa, &self.blocks[index]);
            let mut new = slots.simd_eq((to % SLOTS) as u16).select(u16x16::splat(isa, cost), old);
            loop {
                new = close(isa, new, &mut carry, &closures[index]);
                new.store_slice(&mut self.blocks[index].0);
                index += 1;
                let has_fallen =
                    new.as_slice()[SLOTS - 1] < old.as_slice()[SLOTS - 1].min(max_cost + 1);
                let Some(block) = self.blocks.get(index).filter(|_| has_fallen) else { break };
                old = load(isa, block);
                new = old;
            }
            self.live = hull(self.live.clone(), to / SLOTS..index);
            if to < from {
                next = first_from(to);
            }
        }
    }
}
