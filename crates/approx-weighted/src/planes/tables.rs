//! A circuit as masks of bits, for 64 slots at a time.

use crate::circuit::{Circuit, Kind};
use automaton_core::kernel::{ClassId, SetId, ones};
use std::collections::BTreeMap;
use std::ops::Range;

/// The greatest cost, in units, that planes are kept for.
pub(super) const MOST_UNITS: usize = 12;
/// A page starts this many slots after the one before.
pub(super) const TURN: usize = 16;
const MOST_JUMPS: usize = 12;
/// The tables are made only if slots times classes is at most this.
const MOST_PAIRS: usize = 1 << 18;

/// A pattern's tables. Costs are in units.
pub(crate) struct Planes {
    /// It divides every cost.
    pub(super) unit: u32,
    /// Whether every edit costs one unit.
    pub(super) is_uniform: bool,
    /// Each cost of reading a symbol, from 0 up.
    pub(super) reading: Vec<usize>,
    /// By class.
    pub(super) extra: Vec<usize>,
    /// By slot.
    pub(super) sets: Vec<SetId>,
    pub(super) pages: Vec<Page>,
    pub(super) is_ordered: bool,
}

/// The masks for 64 slots.
pub(super) struct Page {
    /// The positions that the next bit follows; and the other ways on, from any of some positions
    /// to all of some others.
    pub steps: u64,
    pub jumps: Vec<[u64; 2]>,
    /// The positions that lead off the page, and those at which a match is complete.
    pub escapes: u64,
    pub last: u64,
    /// By bit, the positions that it follows.
    pub before: [u64; 64],
    /// By class and then cost of reading, the positions that have that cost.
    pub reads: Vec<u64>,
    /// Each cost of a missing symbol, with the positions that have it.
    pub missing: Vec<(usize, u64)>,
}

fn gcd(a: u32, b: u32) -> u32 {
    if b == 0 { a } else { gcd(b, a % b) }
}

/// Above the 64 bits of a set of positions: the end of the pattern, and any slot off the page.
const END: u128 = 1 << 64;
const ELSEWHERE: u128 = 1 << 65;

/// What follows each slot of a page.
fn follow_sets(circuit: &Circuit, slots: Range<usize>) -> Vec<u128> {
    let all = &circuit.gates;
    let gates = all.partition_point(|gate| gate.slots.end < slots.start)
        ..all.partition_point(|gate| gate.slots.start <= slots.end);
    let bit =
        |slot: usize| if slots.contains(&slot) { 1 << (slot - slots.start) } else { ELSEWHERE };
    let after = |first: &[u128], gate: usize| {
        let targets = &circuit.targets[all[gate].next.start..all[gate].back.end];
        let of = |target: &usize| first.get(target.wrapping_sub(gates.start)).unwrap_or(&ELSEWHERE);
        targets
            .iter()
            .fold(if gate + 1 == all.len() { END } else { 0 }, |set, target| set | of(target))
    };
    // By gate, what it is entered at. A path that reads nothing goes back round a loop at most once.
    let mut first = vec![0; gates.len()];
    for gate in gates.clone().rev().chain(gates.clone().rev()) {
        first[gate - gates.start] = match all[gate].kind {
            Kind::Join => after(&first, gate),
            _ => bit(all[gate].slots.start),
        };
    }
    let mut follow = Vec::from_iter(slots.clone().map(|slot| bit(slot + 1)));
    for gate in gates.clone() {
        if let Some(last) = all[gate].slots.clone().last().filter(|last| slots.contains(last)) {
            follow[last - slots.start] = after(&first, gate);
        }
    }
    follow
}

impl Planes {
    /// `None` if the pattern is too large or has assertions, or some gap is free.
    pub fn new(circuit: &Circuit) -> Option<Self> {
        let (model, slots) = (&*circuit.model, &circuit.slots);
        let (pattern, alphabet) = (&model.pattern, model.pattern.alphabet());
        if slots.len() * alphabet.count() > MOST_PAIRS || !pattern.looks().is_empty() {
            return None;
        }
        let classes = || alphabet.classes().filter(|&class| class != ClassId::EDGE);
        let wrong = || {
            classes().flat_map(|class| pattern.set_ids().map(move |set| model.wrong(class, set)))
        };
        let missing = || pattern.set_ids().map(|set| model.missing(set));
        let gaps = || classes().map(|class| model.extra(class)).chain(missing());
        let edits = || wrong().filter(|&cost| cost > 0).chain(gaps());
        if gaps().any(|cost| cost == 0) {
            return None;
        }
        let unit = edits().filter(|&cost| cost <= model.max_cost).fold(0, gcd).max(1);
        let units =
            |cost: u32| if cost > model.max_cost { usize::MAX } else { (cost / unit) as usize };
        let grades = |costs: &mut dyn Iterator<Item = u32>| {
            let within = costs.map(units).filter(|&units| units <= MOST_UNITS);
            Vec::from_iter(ones(&[within.fold(0, |bits, units| bits | 1 << units)]))
        };
        let (reading, missing) = (grades(&mut wrong().chain([0])), grades(&mut missing()));

        let page = |base: usize| {
            let own = base..slots.len().min(base + 64);
            let having = |cost: &dyn Fn(SetId) -> u32, wanted: usize| {
                let has = |slot: usize| slot > 0 && units(cost(slots[slot].set)) == wanted;
                own.clone().rfold(0, |bits, slot| bits << 1 | u64::from(has(slot)))
            };
            let reads =
                alphabet.classes().flat_map(|class| reading.iter().map(move |&cost| (class, cost)));
            Page {
                reads: reads
                    .map(|(class, cost)| having(&|set| model.wrong(class, set), cost))
                    .collect(),
                missing: missing
                    .iter()
                    .map(|&cost| (cost, having(&|set| model.missing(set), cost)))
                    .collect(),
                ..Page::wired(&follow_sets(circuit, own.clone()))
            }
        };
        Some(Self {
            unit,
            is_uniform: edits().all(|cost| cost == unit),
            extra: alphabet.classes().map(|class| units(model.extra(class))).collect(),
            sets: slots.iter().map(|slot| slot.set).collect(),
            pages: (0..slots.len().saturating_sub(64) + TURN).step_by(TURN).map(page).collect(),
            is_ordered: circuit.is_ordered,
            reading,
        })
    }
}

impl Page {
    /// A page with no costs yet.
    fn wired(follow: &[u128]) -> Self {
        let leading_to = |target: u128| {
            follow.iter().rfold(0, |bits, next| bits << 1 | u64::from(next & target != 0))
        };
        let (mut steps, mut jumps, mut before) = (0, BTreeMap::<u64, u64>::new(), [0; 64]);
        for (bit, next) in follow.iter().map(|&next| next as u64).enumerate() {
            steps |= next >> 1 & 1 << bit;
            *jumps.entry(next & !(2 << bit)).or_default() |= 1 << bit;
            ones(&[next]).for_each(|target| before[target] |= 1 << bit);
        }
        jumps.remove(&0);
        let mut jumps = Vec::from_iter(jumps.into_iter().map(|(to, from)| [from, to]));
        let dropped =
            jumps.drain(MOST_JUMPS.min(jumps.len())..).fold(0, |all, [from, _]| all | from);
        let (escapes, last) = (leading_to(ELSEWHERE) | dropped, leading_to(END));
        Self { steps, jumps, escapes, last, before, reads: Vec::new(), missing: Vec::new() }
    }
}
