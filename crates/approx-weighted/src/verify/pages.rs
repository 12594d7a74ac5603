//! The tables of the [planes](super::planes): a graph as masks of bits, for 64 *slots* at a time. Slot 0 is the
//! start, and each further one is a position.

use crate::costs::LEVENSHTEIN;
use crate::model::{Exit, Graph};
use automaton_core::kernel::{ClassId, Node, SetId, ones};
use std::ops::Range;

/// The greatest cost, in units, that planes are kept for.
pub(super) const MOST_UNITS: usize = 12;
/// A page starts this many slots after the one before.
pub(super) const TURN: usize = 16;
const MOST_JUMPS: usize = 12;
/// The tables are made only if slots times classes is at most this.
const MOST_PAIRS: usize = 1 << 18;

/// The positions that are reached at one cost, and those that follow them.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Plane {
    pub reached: u64,
    pub next: u64,
}

/// A pattern's tables. Costs are in units.
pub(super) struct Pages {
    /// It divides every cost.
    pub unit: u32,
    /// Whether every edit costs one unit.
    pub is_uniform: bool,
    /// Each cost of reading a symbol, from 0 up.
    pub reading: Vec<usize>,
    /// By class.
    pub extra: Vec<usize>,
    /// By slot.
    pub sets: Vec<SetId>,
    pub pages: Vec<Page>,
    /// Whether, of the slots that lead to one position, the general verifier prefers the lowest.
    pub is_ordered: bool,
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

/// What follows each slot of a page. `after` has the state that each slot leads to.
fn follow_sets(graph: &Graph, after: &[u32], slots: Range<usize>) -> Vec<u128> {
    let first = slots.start.checked_sub(1).map_or(0, |slot| after[slot] + 1);
    let (own, states) =
        (&after[slots.clone()], first..*after.get(slots.end).unwrap_or(&graph.nowhere()));
    // By state of the page, the positions that can be taken from it.
    let mut follow = vec![0; states.len()];
    let of = |follow: &[u128], state: u32| {
        *follow.get(state.wrapping_sub(first) as usize).unwrap_or(&ELSEWHERE)
    };
    let mut has_grown = true;
    while std::mem::take(&mut has_grown) {
        for state in states.clone().rev() {
            let position = |to: u32| match graph.states[to as usize].missing == state {
                true => own.binary_search(&to).map_or(ELSEWHERE, |bit| 1 << bit),
                false => 0,
            };
            let exits = graph.exits(&graph.states[state as usize]).iter().map(|&exit| match exit {
                Exit::Free(to, _) => of(&follow, to),
                Exit::Paid(..) | Exit::Hang(_) => unreachable!("pages decline those"),
                Exit::Reader(to) => position(to),
            });
            let set = exits.fold(
                position(state + 1) | if state == graph.accept { END } else { 0 },
                |all, set| all | set,
            );
            has_grown |= set != std::mem::replace(&mut follow[(state - first) as usize], set);
        }
    }
    own.iter().map(|&state| of(&follow, state)).collect()
}

/// Whether a graph has no loop, and its pattern no choice that may be empty.
fn is_ordered(graph: &Graph) -> bool {
    let links = |(state, from)| graph.exits(state).iter().map(move |&exit| (from, exit));
    graph
        .states
        .iter()
        .zip(0..)
        .flat_map(links)
        .all(|(from, exit)| !matches!(exit, Exit::Free(to, _) if to <= from))
        && graph.model.pattern.nodes().iter().all(|node| match node {
            Node::Union(choices) => {
                choices.iter().all(|&choice| graph.model.pattern.extent().shortest(choice) > 0)
            }
            _ => true,
        })
}

impl Pages {
    /// For a graph without parts. `None` if it is too large or has assertions, or some gap is free.
    pub fn new(graph: &Graph) -> Option<Self> {
        let (model, pattern) = (&*graph.model, &graph.model.pattern);
        let alphabet = pattern.alphabet();
        if (pattern.positions().len() + 1) * alphabet.count() > MOST_PAIRS
            || !pattern.looks().is_empty()
            || !model.costs.allows_only(LEVENSHTEIN)
        {
            return None;
        }
        let is_slot =
            |&state: &u32| state == 0 || graph.states[state as usize].missing != graph.nowhere();
        let after = Vec::from_iter((0..graph.nowhere()).filter(is_slot));
        let sets = Vec::from_iter(after.iter().map(|&state| graph.states[state as usize].set));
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
            let own = base..sets.len().min(base + 64);
            let having = |cost: &dyn Fn(SetId) -> u32, wanted: usize| {
                let has = |slot: usize| slot > 0 && units(cost(sets[slot])) == wanted;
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
                ..Page::wired(&follow_sets(graph, &after, own.clone()))
            }
        };
        Some(Self {
            unit,
            is_uniform: edits().all(|cost| cost == unit),
            extra: alphabet.classes().map(|class| units(model.extra(class))).collect(),
            pages: (0..sets.len().saturating_sub(64) + TURN).step_by(TURN).map(page).collect(),
            is_ordered: is_ordered(graph),
            sets,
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
        let (mut steps, mut jumps, mut before) = (0, Vec::<[u64; 2]>::new(), [0; 64]);
        for (bit, next) in follow.iter().map(|&next| next as u64).enumerate() {
            steps |= next >> 1 & 1 << bit;
            let to = next & !(2 << bit);
            match jumps.iter_mut().find(|jump| jump[1] == to) {
                Some(jump) => jump[0] |= 1 << bit,
                None => jumps.extend((to != 0).then_some([1 << bit, to])),
            }
            ones(&[next]).for_each(|target| before[target] |= 1 << bit);
        }
        let dropped =
            jumps.drain(MOST_JUMPS.min(jumps.len())..).fold(0, |all, [from, _]| all | from);
        let (escapes, last) = (leading_to(ELSEWHERE) | dropped, leading_to(END));
        Self { steps, jumps, escapes, last, before, reads: Vec::new(), missing: Vec::new() }
    }
}
