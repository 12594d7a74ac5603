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

mod closure;
mod groups;
mod packed;
mod preprocess;

use crate::model::{End, Model, State};
use automaton_core::kernel::{Window, tally};
use groups::{Digits, Group};
use packed::Packing;
use std::sync::Arc;

/// For up to this many words of counters, the search is unrolled, and each entry covers all the
/// words.
const UNROLLED: usize = 4;

pub(crate) struct Navarro {
    pub model: Arc<Model>,
    packing: Packing,
    words: usize,
    digits: Digits,
    /// The groups, in teams whose entries touch different counters.
    teams: Vec<Vec<Group>>,
    /// For each context, the groups' tables. Each counter of an entry is XOR k + 1.
    entries: Vec<Vec<u64>>,
    /// The paper's S, with `words` words for each class, and its D, with one word for each class.
    wrong: Vec<u64>,
    extra: Vec<u64>,
    /// The final cells, and F × (2^ℓ − 1).
    finals: Vec<usize>,
    final_mask: Vec<u64>,
    nullable: bool,
}

impl Navarro {
    /// The number of tables, t.
    pub fn tables(&self) -> usize {
        self.teams.iter().map(Vec::len).sum()
    }

    /// Roughly the processor cycles for one symbol.
    pub fn cycles(&self) -> usize {
        20 + self.tables() * (2 + self.digits.rounds() + self.words.min(UNROLLED))
            + 4 * self.teams.len() * self.words
    }

    pub fn bytes(&self) -> usize {
        8 * (self.entries.iter().map(Vec::len).sum::<usize>() + self.wrong.len() + self.extra.len())
    }

    /// Sets `found` to the Min of the entries of one team.
    #[inline(always)]
    fn look_up(&self, team: &[Group], entries: &[u64], counters: &[u64], found: &mut [u64]) {
        found.fill(self.packing.over);
        for group in team {
            let own = counters[group.word] >> group.shift & group.mask;
            // Skipping counters that are all at k + 1 takes a branch. The processor can predict
            // that branch for a whole word, but not for one group. So single groups are only
            // skipped where there are many.
            let is_idle = match counters.len() {
                1 => false,
                ..=UNROLLED => counters[group.word] == self.packing.over,
                _ => own == group.idle,
            };
            if is_idle && group.cells.start > 0 {
                continue;
            }
            let span =
                if counters.len() > UNROLLED { group.span.clone() } else { 0..counters.len() };
            let entry = &entries[group.start + self.digits.number(own) * 2 * span.len()..]
                [..2 * span.len()];
            let (closed, followed) = found.split_at_mut(counters.len());
            for (half, entry) in [closed, followed].into_iter().zip(entry.chunks_exact(span.len()))
            {
                half[span.clone()].iter_mut().zip(entry).for_each(|(found, entry)| *found ^= entry);
            }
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

    /// [`search`](Self::search) for a known number of words, so that its loops unroll.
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

impl Navarro {
    /// `scratch` holds C, and room for two entries.
    pub fn scan(
        &self,
        state: &mut State,
        scratch: &mut Vec<u64>,
        window: Window<'_>,
        hits: &mut Vec<End>,
    ) {
        tally::note("navarro", None);
        scratch.resize(5 * self.words, self.packing.over);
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
