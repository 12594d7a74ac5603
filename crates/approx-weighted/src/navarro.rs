//! Navarro's bit-parallel search with arbitrary integer weights (§4 and §5, Figures 2 and 3).
//!
//! The state C holds a packed counter for each cell. Two tables do the work of the automaton:
//! J\[C\] gives each cell the least counter among its predecessors, and H\[C\] lets counters run on
//! through missing symbols. At each offset, with `c` the next symbol,
//!
//! ```text
//! C ← H[C];   report if a final counter is at most k;   C ← Min(C + D[c], J[C] + S[c])
//! ```
//!
//! The paper applies H to the second term alone. Applying it to the whole keeps the term that
//! recurrence (2) drops, which assertions need, at no more look-ups. Each table is split into t
//! tables over groups of counters, whose entries are combined with Min.

use crate::End;
use crate::model::{Model, State};
use crate::packed::Packing;
use automaton_core::kernel::{BitMatrix, LookSet, Scan, Window, tally};
use automaton_core::{Error, Limits};
use glushkov_bitpar::PositionAutomaton;
use std::sync::Arc;
use thompson::Nfa;

/// The default tables have at most this many index bits, unless one counter takes more.
const WIDEST: usize = 12;
/// They are made smaller until they take this many bytes, which keeps building quick.
const PREFERRED_BYTES: usize = 768 << 10;
/// Past this, even with one counter a table, the engine goes without tables.
const MOST_BYTES: usize = 8 << 20;

pub(crate) struct Navarro {
    model: Arc<Model>,
    packing: Packing,
    words: usize,
    groups: Vec<Group>,
    /// J: entries of `words` words.
    follow: Vec<u64>,
    /// H, for each context.
    closure: Vec<Vec<u64>>,
    /// What the initial state gives: to J, and to H in each context.
    first: Vec<u64>,
    leading: Vec<Vec<u64>>,
    /// S, `words` words for each class; and D, one word for each.
    wrong: Vec<u64>,
    extra: Vec<u64>,
    /// The final cells, and F × (2^ℓ − 1).
    finals: Vec<usize>,
    final_mask: Vec<u64>,
    nullable: bool,
}

/// The counters that index one table. A group lies within one word.
#[derive(Clone, Copy, Debug)]
struct Group {
    first_cell: usize,
    cells: usize,
    word: usize,
    shift: u32,
    mask: u64,
    /// The index with every counter at k + 1, whose entry changes nothing.
    idle: u64,
    first_entry: usize,
}

/// Groups of at most `size` counters, and the entries of their tables in all.
fn split(packing: &Packing, cells: usize, size: usize) -> (Vec<Group>, usize) {
    let mut groups = Vec::new();
    let (mut first_cell, mut entries) = (0, 0usize);
    while first_cell < cells {
        let (word, shift) = packing.place(first_cell);
        let count = size.min(cells.min((word + 1) * packing.per_word) - first_cell);
        let mask = (1u64 << (count as u32 * (packing.value_bits + 1) - 1)) - 1;
        let idle = packing.over & mask;
        groups.push(Group {
            first_cell,
            cells: count,
            word,
            shift,
            mask,
            idle,
            first_entry: entries,
        });
        entries = entries.saturating_add(usize::try_from(idle + 1).unwrap_or(usize::MAX));
        first_cell += count;
    }
    (groups, entries)
}

impl Navarro {
    /// `None` if `tables` is not set and no split makes the tables small enough to pay.
    pub fn new(
        nfa: &Nfa,
        model: &Arc<Model>,
        tables: Option<usize>,
        limits: &Limits,
    ) -> Result<Option<Self>, Error> {
        let pattern = &model.pattern;
        let cells = model.cells.len();
        let packing = Packing::new(model.over());
        let words = cells.div_ceil(packing.per_word).max(1);
        let bytes_for = |size: usize| {
            let entries =
                split(&packing, cells, size).1.saturating_mul(1 + pattern.contexts().count());
            entries.saturating_add(pattern.alphabet().count()).saturating_mul(8 * words)
        };
        let fixed = pattern.bytes() + model.bytes() + BitMatrix::bytes_for(cells + 1, cells + 1);
        let room = limits.memory.saturating_sub(fixed);
        let size = match tables {
            Some(t) => cells.div_ceil(t).max(1),
            None if bytes_for(1) > MOST_BYTES.min(room) || words > 64 => return Ok(None),
            None => (2..=WIDEST / (packing.value_bits as usize + 1))
                .rfind(|&size| bytes_for(size) <= PREFERRED_BYTES.min(room))
                .unwrap_or(1),
        };
        limits.check_memory("the tables J and H", bytes_for(size).saturating_add(fixed))?;
        let automaton = PositionAutomaton::new(nfa, limits)?;
        Ok(Some(Self::preprocess(model, &automaton, packing, words, size)))
    }

    /// Preprocess, of Figure 3.
    fn preprocess(
        model: &Arc<Model>,
        automaton: &PositionAutomaton,
        packing: Packing,
        words: usize,
        size: usize,
    ) -> Self {
        let (pattern, over) = (&model.pattern, model.over());
        let pack = |costs: &mut dyn Iterator<Item = (usize, u32)>| {
            let mut packed = vec![packing.over; words];
            costs.for_each(|(cell, cost)| packing.set(&mut packed, cell, cost));
            packed
        };
        let followers = |state| pack(&mut automaton.follow(state).map(|next| (next - 1, 0)));
        let (groups, entries) = split(&packing, model.cells.len(), size);
        let tabulate = |from_zero: &dyn Fn(usize) -> Vec<u64>| {
            let mut table = vec![packing.over; entries * words];
            for group in &groups {
                fill(&mut table[group.first_entry * words..], group, &packing, over, from_zero);
            }
            table
        };
        let closed =
            |state, looks| pack(&mut missed_from(state, automaton, model, looks).into_iter());
        let contexts = pattern.contexts().all();
        let wrong_row =
            |class| pack(&mut model.cells.iter().map(|&c| model.read(c, class)).enumerate());
        let ones = packing.over / u64::from(over);
        let finals: Vec<usize> =
            automaton.last().filter_map(|state| state.checked_sub(1)).collect();
        let mut final_mask = vec![0; words];
        finals.iter().for_each(|&cell| {
            packing.set(&mut final_mask, cell, u32::MAX >> (32 - packing.value_bits))
        });
        Self {
            follow: tabulate(&|cell| followers(cell + 1)),
            closure: contexts
                .iter()
                .map(|&looks| tabulate(&|cell| closed(cell + 1, looks)))
                .collect(),
            first: followers(0),
            leading: contexts.iter().map(|&looks| closed(0, looks)).collect(),
            wrong: pattern.alphabet().classes().flat_map(wrong_row).collect(),
            extra: pattern.alphabet().classes().map(|c| ones * u64::from(model.extra(c))).collect(),
            nullable: automaton.last().next() == Some(0),
            model: model.clone(),
            finals,
            final_mask,
            packing,
            words,
            groups,
        }
    }

    /// t.
    pub fn tables(&self) -> usize {
        self.groups.len()
    }

    /// Roughly the processor cycles for one symbol.
    pub fn cycles(&self) -> usize {
        24 + self.tables() * (8 + self.words)
    }

    pub fn bytes(&self) -> usize {
        8 * (self.follow.len() * (1 + self.closure.len()) + self.wrong.len() + self.extra.len())
    }

    /// `result ← Min(initial, table₁[C¹], …, tableₜ[Cᵗ])`.
    #[inline(always)]
    fn look_up(&self, table: &[u64], initial: &[u64], counters: &[u64], result: &mut [u64]) {
        let words = result.len();
        result.copy_from_slice(&initial[..words]);
        for group in &self.groups {
            let index = counters[group.word] >> group.shift & group.mask;
            // Skipping an entry only pays once entries are long.
            if words > 2 && index == group.idle {
                continue;
            }
            let entry = &table[(group.first_entry + index as usize) * words..][..words];
            result.iter_mut().zip(entry).for_each(|(r, &e)| *r = self.packing.min(*r, e));
        }
    }

    /// Search, of Figure 2.
    #[inline(always)]
    fn search(
        &self,
        counters: &mut [u64],
        closed: &mut [u64],
        window: Window<'_>,
        hits: &mut Vec<End>,
    ) {
        let (packing, words) = (&self.packing, counters.len());
        self.model.pattern.walk(
            window,
            #[inline(always)]
            |end, context, class| {
                let context = context.index();
                self.look_up(&self.closure[context], &self.leading[context], counters, closed);
                let finals = closed.iter().zip(&self.final_mask[..words]);
                if finals.fold(0, |any, (c, mask)| any | (c ^ packing.over) & mask) != 0
                    || self.nullable
                {
                    hits.push(End { end, cost: self.least_final(closed) });
                }
                self.look_up(&self.follow, &self.first, closed, counters);
                let extra = self.extra[class.index()];
                let wrong = &self.wrong[class.index() * words..][..words];
                for ((next, &closed), &wrong) in counters.iter_mut().zip(&*closed).zip(wrong) {
                    *next = packing.min(packing.add(closed, extra), packing.add(*next, wrong));
                }
            },
        );
    }

    fn least_final(&self, counters: &[u64]) -> u32 {
        let finals = self.finals.iter().map(|&cell| self.packing.get(counters, cell));
        finals.min().filter(|_| !self.nullable).unwrap_or(0)
    }

    /// With the length known, the loops over words unroll.
    #[inline(never)]
    fn search_in<const WORDS: usize>(
        &self,
        counters: &mut [u64],
        window: Window<'_>,
        hits: &mut Vec<End>,
    ) {
        let mut local: [u64; WORDS] = std::array::from_fn(|word| counters[word]);
        self.search(&mut local, &mut [0; WORDS], window, hits);
        counters.copy_from_slice(&local);
    }
}

/// h\[i, 0\]: the cost of going from a state to each cell by missing symbols, where it is at most k.
fn missed_from(
    state: usize,
    automaton: &PositionAutomaton,
    model: &Model,
    looks: LookSet,
) -> Vec<(usize, u32)> {
    use std::cmp::Reverse;
    // Entering a cell costs the same from anywhere, so the first visit is the cheapest.
    let mut seen = vec![false; automaton.states().len()];
    seen[state] = true;
    let mut pending = std::collections::BinaryHeap::from([(Reverse(0), state)]);
    let mut reached = Vec::new();
    while let Some((Reverse(cost), state)) = pending.pop() {
        reached.extend(state.checked_sub(1).map(|cell| (cell, cost)));
        for next in
            automaton.follow(state).filter(|&next| !std::mem::replace(&mut seen[next], true))
        {
            let cost = cost + model.skip(model.cells[next - 1], looks);
            pending.extend((cost <= model.max_cost).then_some((Reverse(cost), next)));
        }
    }
    reached
}

/// Fills one group's table, given the entry for each cell at 0 with all others at k + 1. Each
/// further cell combines every value of its own with the entries that are already known.
fn fill(
    table: &mut [u64],
    group: &Group,
    packing: &Packing,
    over: u32,
    from_zero: &dyn Fn(usize) -> Vec<u64>,
) {
    let ones = packing.over / u64::from(over);
    let mut known = vec![group.idle as usize];
    for offset in 0..group.cells {
        let base = from_zero(group.first_cell + offset);
        let (words, before) = (base.len(), known.len());
        for value in 0..over {
            let lowered = ((over - value) as usize) << packing.place(offset).1;
            for source in 0..before {
                let (source, target) = (known[source], known[source] - lowered);
                for (word, &base) in base.iter().enumerate() {
                    let alone = packing.add(base, ones * u64::from(value));
                    table[target * words + word] = packing.min(table[source * words + word], alone);
                }
                known.push(target);
            }
        }
    }
}

impl Scan for Navarro {
    type Hit = End;
    type State = State;
    /// C, before and after H.
    type Scratch = Vec<u64>;

    fn cold(&self) -> State {
        self.model.cold()
    }

    fn scratch(&self) -> Vec<u64> {
        vec![self.packing.over; 2 * self.words]
    }

    fn scan(
        &self,
        state: &mut State,
        scratch: &mut Vec<u64>,
        window: Window<'_>,
        hits: &mut Vec<End>,
    ) {
        tally::note("navarro", None);
        let (counters, closed) = scratch.split_at_mut(self.words);
        self.packing.pack(state, counters);
        match self.words {
            1 => self.search_in::<1>(counters, window, hits),
            2 => self.search_in::<2>(counters, window, hits),
            3 => self.search_in::<3>(counters, window, hits),
            4 => self.search_in::<4>(counters, window, hits),
            _ => self.search(counters, closed, window, hits),
        }
        self.packing.unpack(counters, state);
    }
}
