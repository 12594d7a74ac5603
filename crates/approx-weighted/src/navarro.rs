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
//! recurrence (2) drops, which assertions need. It also lets one entry hold both H\[C\] and
//! J\[H\[C\]\], so that the two look-ups don't wait for each other.
//!
//! The tables are split into t over groups of counters, whose entries are combined with Min.
//! Between groups that can never lower the same counter, Min is a plain XOR.

use crate::End;
use crate::model::{Model, State};
use crate::packed::Packing;
use automaton_core::kernel::{BitMatrix, LookSet, Scan, Window, tally};
use automaton_core::{Error, Limits};
use glushkov_bitpar::PositionAutomaton;
use std::sync::Arc;
use thompson::Nfa;

/// The default tables have at most this many index bits, unless one counter takes more.
const WIDEST: usize = 16;
/// They are made smaller until they take this many bytes, which keeps building quick.
const BUDGET: usize = 1 << 20;
/// Past this, even with one counter a table, the engine goes without tables.
const MOST_BYTES: usize = 8 << 20;

pub(crate) struct Navarro {
    model: Arc<Model>,
    packing: Packing,
    words: usize,
    /// The groups, in teams whose entries touch different counters.
    teams: Vec<Vec<Group>>,
    /// For each context, the entries: `words` words of H and then of J ∘ H, each XOR k + 1.
    entries: Vec<Vec<u64>>,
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
    /// The index with every counter at k + 1.
    idle: u64,
    first_entry: usize,
}

/// Groups of at most `size` counters, and the entries of their tables in all.
fn split(packing: &Packing, cells: usize, size: usize) -> (Vec<Group>, usize) {
    let mut groups = Vec::new();
    let (mut first_cell, mut entries) = (0, 0usize);
    while first_cell < cells || groups.is_empty() {
        let (word, shift) = packing.place(first_cell);
        let count = size.min(cells.min((word + 1) * packing.per_word) - first_cell);
        let mask = (1u64 << (count as u32 * (packing.value_bits + 1)).saturating_sub(1)) - 1;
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
                split(&packing, cells, size).1.saturating_mul(2 * pattern.contexts().count());
            entries.saturating_add(pattern.alphabet().count()).saturating_mul(8 * words)
        };
        let fixed = pattern.bytes() + model.bytes() + BitMatrix::bytes_for(cells + 1, cells + 1);
        let room = limits.memory.saturating_sub(fixed);
        let size = match tables {
            Some(t) => cells.div_ceil(t).max(1),
            None if bytes_for(1) > MOST_BYTES.min(room) || words > 64 => return Ok(None),
            None => (2..=WIDEST / (packing.value_bits as usize + 1))
                .rfind(|&size| bytes_for(size) <= BUDGET.min(room))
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
        // h[i, 0], and J of that.
        let from_zero = |state: usize, looks| {
            let closed = missed_from(state, automaton, model, looks);
            let mut next = vec![over; model.cells.len()];
            for &(state, cost) in &closed {
                automaton.follow(state).for_each(|to| next[to - 1] = next[to - 1].min(cost));
            }
            let mut cells =
                closed.iter().filter_map(|&(state, cost)| Some((state.checked_sub(1)?, cost)));
            [pack(&mut cells), pack(&mut next.into_iter().enumerate())].concat()
        };
        let (groups, count) = split(&packing, model.cells.len(), size);
        let mut touched = vec![vec![0; 2 * words]; groups.len()];
        let mut tabulate = |looks| {
            let mut entries = vec![0; count * 2 * words];
            for (group, touched) in groups.iter().zip(&mut touched) {
                // The initial state's counter is always 0. The first table carries its share.
                let idle = if group.first_cell == 0 {
                    from_zero(0, looks)
                } else {
                    vec![packing.over; 2 * words]
                };
                let table = &mut entries[group.first_entry * 2 * words..];
                fill(table, group, &packing, over, &idle, &|cell| from_zero(cell + 1, looks));
                // Index 0 has every counter at 0, and so lowers all that the group can.
                touched
                    .iter_mut()
                    .zip(&*table)
                    .for_each(|(t, &entry)| *t |= packing.nonzero(entry));
            }
            entries
        };
        let entries = pattern.contexts().all().iter().map(|&looks| tabulate(looks)).collect();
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
            entries,
            teams: form_teams(&groups, &touched),
            wrong: pattern.alphabet().classes().flat_map(wrong_row).collect(),
            extra: pattern.alphabet().classes().map(|c| ones * u64::from(model.extra(c))).collect(),
            nullable: automaton.last().next() == Some(0),
            model: model.clone(),
            finals,
            final_mask,
            packing,
            words,
        }
    }

    /// t.
    pub fn tables(&self) -> usize {
        self.teams.iter().map(Vec::len).sum()
    }

    /// Roughly the processor cycles for one symbol.
    pub fn cycles(&self) -> usize {
        20 + self.tables() * (1 + self.words) + 4 * self.teams.len() * self.words
    }

    pub fn bytes(&self) -> usize {
        8 * (self.entries.iter().map(Vec::len).sum::<usize>() + self.wrong.len() + self.extra.len())
    }

    /// Sets `found` to the Min of the entries of one team.
    #[inline(always)]
    fn look_up(&self, team: &[Group], entries: &[u64], counters: &[u64], found: &mut [u64]) {
        found.fill(self.packing.over);
        for group in team {
            let index = counters[group.word] >> group.shift & group.mask;
            // An idle word is predictable. An idle group isn't, and pays only if entries are long.
            let idle = if counters.len() > 4 {
                index == group.idle
            } else {
                counters.len() > 1 && counters[group.word] == self.packing.over
            };
            if idle && group.first_cell > 0 {
                continue;
            }
            let entry =
                &entries[(group.first_entry + index as usize) * found.len()..][..found.len()];
            found.iter_mut().zip(entry).for_each(|(found, entry)| *found ^= entry);
        }
    }

    /// Search, of Figure 2. `both` and `other` each have room for an entry.
    #[inline(always)]
    fn search(
        &self,
        counters: &mut [u64],
        [both, other]: [&mut [u64]; 2],
        window: Window<'_>,
        hits: &mut Vec<End>,
    ) {
        let (packing, words) = (self.packing, counters.len());
        let final_mask = &self.final_mask[..words];
        window.walk(
            &self.model.pattern,
            #[inline(always)]
            |end, context, class| {
                let entries = &self.entries[context.index()];
                self.look_up(&self.teams[0], entries, counters, both);
                for team in &self.teams[1..] {
                    self.look_up(team, entries, counters, other);
                    both.iter_mut().zip(&*other).for_each(|(x, &y)| *x = packing.min(*x, y));
                }
                let (closed, followed) = both.split_at(words);
                let finals = closed
                    .iter()
                    .zip(final_mask)
                    .fold(0, |any, (c, f)| any | (c ^ packing.over) & f);
                if finals != 0 || self.nullable {
                    hits.push(End { end, cost: self.least_final(closed) });
                }
                let extra = self.extra[class.index()];
                let wrong = &self.wrong[class.index() * words..][..words];
                for word in 0..words {
                    counters[word] = packing.min(
                        packing.add(closed[word], extra),
                        packing.add(followed[word], wrong[word]),
                    );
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
        let (mut both, mut other) = ([[0; WORDS]; 2], [[0; WORDS]; 2]);
        self.search(&mut local, [both.as_flattened_mut(), other.as_flattened_mut()], window, hits);
        counters.copy_from_slice(&local);
    }
}

/// The cost of going from a state to each other by missing symbols, where it is at most k.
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
        reached.push((state, cost));
        for next in
            automaton.follow(state).filter(|&next| !std::mem::replace(&mut seen[next], true))
        {
            let cost = cost + model.skip(model.cells[next - 1], looks);
            pending.extend((cost <= model.max_cost).then_some((Reverse(cost), next)));
        }
    }
    reached
}

/// Fills one group's table, given its `idle` entry and the entry for each cell at 0 with all others
/// at k + 1. Each further cell combines every value of its own with the entries already known.
fn fill(
    table: &mut [u64],
    group: &Group,
    packing: &Packing,
    over: u32,
    idle: &[u64],
    from_zero: &dyn Fn(usize) -> Vec<u64>,
) {
    let (ones, len) = (packing.over / u64::from(over), idle.len());
    let mut known = vec![group.idle as usize];
    table[known[0] * len..]
        .iter_mut()
        .zip(idle)
        .for_each(|(entry, idle)| *entry = idle ^ packing.over);
    for offset in 0..group.cells {
        let (base, before) = (from_zero(group.first_cell + offset), known.len());
        for value in 0..over {
            let lowered = ((over - value) as usize) << packing.place(offset).1;
            for source in 0..before {
                let (source, target) = (known[source], known[source] - lowered);
                for (word, &base) in base.iter().enumerate() {
                    let alone = packing.add(base, ones * u64::from(value));
                    let with_rest = packing.min(table[source * len + word] ^ packing.over, alone);
                    table[target * len + word] = with_rest ^ packing.over;
                }
                known.push(target);
            }
        }
    }
}

/// Puts each group in the first team that touches none of its counters.
fn form_teams(groups: &[Group], touched: &[Vec<u64>]) -> Vec<Vec<Group>> {
    let mut teams: Vec<(Vec<Group>, Vec<u64>)> = Vec::new();
    for (group, touched) in groups.iter().zip(touched) {
        match teams.iter_mut().find(|team| team.1.iter().zip(touched).all(|(a, b)| a & b == 0)) {
            Some((members, taken)) => {
                members.push(*group);
                taken.iter_mut().zip(touched).for_each(|(taken, touched)| *taken |= touched);
            }
            None => teams.push((vec![*group], touched.clone())),
        }
    }
    teams.into_iter().map(|team| team.0).collect()
}

impl Scan for Navarro {
    type Hit = End;
    type State = State;
    /// C, and room for two entries.
    type Scratch = Vec<u64>;

    fn cold(&self) -> State {
        self.model.cold()
    }

    fn scratch(&self) -> Vec<u64> {
        vec![self.packing.over; 5 * self.words]
    }

    fn scan(
        &self,
        state: &mut State,
        scratch: &mut Vec<u64>,
        window: Window<'_>,
        hits: &mut Vec<End>,
    ) {
        tally::note("navarro", None);
        let (counters, room) = scratch.split_at_mut(self.words);
        let (both, other) = room.split_at_mut(2 * self.words);
        self.packing.pack(state, counters);
        match self.words {
            1 => self.search_in::<1>(counters, window, hits),
            2 => self.search_in::<2>(counters, window, hits),
            3 => self.search_in::<3>(counters, window, hits),
            4 => self.search_in::<4>(counters, window, hits),
            _ => self.search(counters, [both, other], window, hits),
        }
        self.packing.unpack(counters, state);
    }
}
