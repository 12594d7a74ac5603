//! The costs of a [`Flat`] pattern's transitions, as vectors of sixteen slots.

use crate::model::{Arrival, Flat, Model, Slot};
use automaton_core::kernel::{LookSet, SetId};

/// The slots in one vector.
pub(super) const SLOTS: usize = 16;
/// A cost that no match can afford. Sums saturate here.
pub(super) const BARRED: u16 = u16::MAX;

/// A cost for each slot of one vector.
#[derive(Clone, Copy, Debug, PartialEq)]
#[repr(align(32))]
pub(super) struct SlotBlock(pub [u16; SLOTS]);

impl SlotBlock {
    pub const BARRED: Self = Self([BARRED; SLOTS]);
}

/// What it costs to reach each slot of a block without reading a symbol. The first three tables are
/// for coming from 1, 2 and 4 slots before, within one half of the block. The fourth is for coming
/// from the end of the first half, and the fifth from the end of the block before. Taken in that
/// order, they add up any number of missing symbols.
pub(super) type SkipCosts = [SlotBlock; 5];

pub(super) struct SlotTables {
    pub blocks: usize,
    pub accept: usize,
    /// By class and then block, the cost of reaching a slot by reading a symbol.
    pub reads: Vec<SlotBlock>,
    /// By class and then block, the cost of reading a symbol of a swap: 0 where the slot holds it.
    /// Empty if there are no swaps.
    pub holds: Vec<SlotBlock>,
    /// By block: the slots that take no extra symbol are barred in the first table, and those that
    /// don't repeat in the second.
    pub bars: Vec<[SlotBlock; 2]>,
    /// By context and then block. After the pattern's own contexts comes one in which no assertion
    /// holds; and then, if there are swaps, the ε-transitions that a swap may span.
    pub closures: Vec<SkipCosts>,
    pub jumps: Vec<[usize; 2]>,
    pub item_slots: Vec<usize>,
    /// The slots of positions and assertions. Read forwards, those are the pattern's cells in
    /// order.
    pub cell_slots: Vec<usize>,
}

/// A cost as a counter.
#[inline(always)]
pub(super) fn counter(cost: u32) -> u16 {
    cost.min(BARRED.into()) as u16
}

impl SlotTables {
    /// A bound on the bytes of the tables for so many slots.
    pub fn bytes_for(model: &Model, slots: usize) -> usize {
        let (classes, contexts) =
            (model.pattern.alphabet().count(), model.pattern.contexts().count());
        let tables = classes * (1 + usize::from(model.swap.is_some())) + 2 + 5 * (contexts + 2);
        slots.div_ceil(SLOTS).saturating_mul(tables * size_of::<SlotBlock>())
    }

    pub fn new(model: &Model, Flat { slots, jumps, item_slots }: Flat) -> Self {
        let by_slot = |cost: &dyn Fn(&Slot) -> u16| {
            let block = |slots: &[Slot]| {
                SlotBlock(std::array::from_fn(|index| slots.get(index).map_or(BARRED, cost)))
            };
            Vec::from_iter(slots.chunks(SLOTS).map(block))
        };
        let barred_unless = |is_open: bool| if is_open { 0 } else { BARRED };
        let no_extras = by_slot(&|slot| barred_unless(slot.allowed[0]));
        let no_repeats = by_slot(&|slot| {
            barred_unless(matches!(slot.arrival, Arrival::Position { repeats: true, .. }))
        });

        let pattern = &model.pattern;
        let contexts = pattern.contexts().all().iter().copied().chain([LookSet::default()]);
        let mut skips = Vec::from_iter(contexts.flat_map(|looks| {
            by_slot(&|slot| match slot.arrival {
                Arrival::Position { is_optional: true, .. } | Arrival::Link | Arrival::Border => 0,
                Arrival::Position { set, .. } if slot.allowed[1] => counter(model.missing(set)),
                Arrival::Look(look) => barred_unless(looks.contains(look)),
                Arrival::Position { .. } | Arrival::Detached => BARRED,
            })
        }));
        let mut holds = Vec::new();
        if model.swap.is_some() {
            skips.extend(by_slot(&|slot| {
                use Arrival::{Link, Position};
                barred_unless(matches!(slot.arrival, Link | Position { is_optional: true, .. }))
            }));
            holds = readings(model, &slots, |slot| slot.allowed[3].then_some(false));
        }
        let is_cell = |&slot: &usize| {
            matches!(slots[slot].arrival, Arrival::Position { .. } | Arrival::Look(_))
        };
        Self {
            blocks: no_extras.len(),
            accept: slots.len() - 1,
            reads: readings(model, &slots, |slot| Some(slot.allowed[2])),
            holds,
            bars: no_extras.into_iter().zip(no_repeats).map(Into::into).collect(),
            closures: skips.iter().map(closure).collect(),
            jumps,
            item_slots,
            cell_slots: (0..slots.len()).filter(is_cell).collect(),
        }
    }
}

/// By class and then block, the cost of a symbol at each slot. `may_be_wrong` says whether a slot
/// takes wrong symbols, or is `None` if the slot takes no symbol at all.
fn readings(
    model: &Model,
    slots: &[Slot],
    may_be_wrong: fn(&Slot) -> Option<bool>,
) -> Vec<SlotBlock> {
    // Each set has two entries in `costs`, without wrong symbols and with them. The last entry is
    // barred.
    let nothing = 2 * model.pattern.sets().len();
    let entry_of = |set: SetId, may_be_wrong: bool| 2 * set.index() + usize::from(may_be_wrong);
    let mut entries = Vec::from_iter(slots.iter().map(|slot| match slot.arrival {
        Arrival::Position { set, .. } => may_be_wrong(slot).map_or(nothing, |it| entry_of(set, it)),
        _ => nothing,
    }));
    entries.resize(slots.len().next_multiple_of(SLOTS), nothing);
    let (alphabet, entries) = (model.pattern.alphabet(), entries.as_chunks::<SLOTS>().0);
    let mut table = Vec::with_capacity(alphabet.count() * entries.len());
    let (mut costs, mut room) = (vec![BARRED; nothing + 1], Vec::new());
    for class in alphabet.classes() {
        for (pair, reading) in costs.chunks_exact_mut(2).zip(model.readings(class, &mut room)) {
            pair[0] = if reading.is_wrong() { BARRED } else { 0 };
            pair[1] = counter(reading.cost());
        }
        for entries in entries {
            let mut block = SlotBlock::BARRED;
            block.0.iter_mut().zip(entries).for_each(|(cost, &entry)| *cost = costs[entry]);
            table.push(block);
        }
    }
    table
}

/// The tables of one block's prefix scan, from the cost of passing each of its slots without
/// reading a symbol.
fn closure(SlotBlock(skips): &SlotBlock) -> SkipCosts {
    const HALF: usize = SLOTS / 2;
    let mut sums = [0u32; SLOTS + 1];
    (0..SLOTS).for_each(|slot| sums[slot + 1] = sums[slot] + u32::from(skips[slot]));
    // Each table gives, for a slot, the first of the slots that are passed on the way to it.
    let table = |first_passed: fn(usize) -> Option<usize>| {
        SlotBlock(std::array::from_fn(|slot| {
            first_passed(slot).map_or(BARRED, |first| counter(sums[slot + 1] - sums[first]))
        }))
    };
    [
        table(|slot| (slot % HALF >= 1).then_some(slot)),
        table(|slot| (slot % HALF >= 2).then(|| slot - 1)),
        table(|slot| (slot % HALF >= 4).then(|| slot - 3)),
        table(|slot| (slot >= HALF).then_some(HALF)),
        table(|_| Some(0)),
    ]
}
