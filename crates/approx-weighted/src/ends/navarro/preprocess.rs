//! Preprocess, of Figure 3: the tables J and H.

use super::closure::{Closure, Half};
use super::groups::{Digits, Group, form_teams, split};
use super::packed::Packing;
use super::{Navarro, UNROLLED};
use crate::model::Model;
use automaton_core::kernel::LookSet;
use automaton_core::{Error, Limits};
use std::ops::Range;
use std::sync::Arc;
use thompson::Nfa;

/// A default table has at most this many entries, unless one counter takes more.
const MOST_ENTRIES: usize = 1 << 10;
/// The default tables are made smaller until they take this many bytes, which keeps building quick.
const BUDGET: usize = 1 << 20;
/// Unless the paper's kernel is asked for, the engine goes without tables past this many bytes,
/// even with one counter a table, and past this many words of counters.
const MOST_BYTES: usize = 8 << 20;
const MOST_WORDS: usize = 64;

struct Preprocessor<'a> {
    model: &'a Arc<Model>,
    closure: Closure<'a>,
    packing: Packing,
    words: usize,
}

impl Navarro {
    /// Builds the tables. If `tables` is not set, it returns `None` when no split makes them small
    /// enough: to fit in memory if `is_wanted`, and otherwise to pay.
    pub fn new(
        model: &Arc<Model>,
        tables: Option<usize>,
        is_wanted: bool,
        limits: &Limits,
    ) -> Result<Option<Self>, Error> {
        let (pattern, cells, base) = (&model.pattern, model.cells.len(), model.over() as usize + 1);
        let packing = Packing::new(model.over());
        let words = cells.div_ceil(packing.per_word).max(1);
        let fixed = pattern.bytes() + model.bytes();
        let room = limits.memory.saturating_sub(fixed).min(if is_wanted {
            usize::MAX
        } else {
            MOST_BYTES
        });
        let bytes_of = |table_words: usize| {
            let all = table_words.saturating_mul(pattern.contexts().count());
            all.saturating_add(pattern.alphabet().count() * words).saturating_mul(8)
        };
        if tables.is_none()
            && (bytes_of(2 * base * cells) > room || words > MOST_WORDS && !is_wanted)
        {
            return Ok(None);
        }
        let nfa = &Nfa::new(pattern.clone());
        let mut preprocessor =
            Preprocessor { model, closure: Closure::new(nfa, model), packing, words };
        // The tables are smallest with one counter each. Giving up as soon as even those are too
        // large keeps the time for building within a multiple of the memory allowed.
        let (mut spans, mut least_words) = (Vec::with_capacity(cells), 0usize);
        for cell in 0..cells {
            spans.push(preprocessor.span(cell));
            least_words = least_words.saturating_add(2 * base * spans[cell].len());
            if tables.is_some() {
                limits.check_memory(
                    "the first of the tables J and H",
                    bytes_of(least_words).saturating_add(fixed),
                )?;
            } else if bytes_of(least_words) > room {
                return Ok(None);
            }
        }
        let bytes_for = |size: usize| bytes_of(split(&packing, base, &spans, size).1);
        let size = match tables {
            Some(t) => cells.div_ceil(t).max(1),
            None if bytes_for(1) > room => return Ok(None),
            None => (2..=MOST_ENTRIES.ilog(base) as usize)
                .rfind(|&size| bytes_for(size) <= BUDGET.min(room))
                .unwrap_or(1),
        };
        limits.check_memory("the tables J and H", bytes_for(size).saturating_add(fixed))?;
        Ok(Some(preprocessor.run(
            nfa,
            split(&packing, base, &spans, size),
            Digits::new(&packing, base, size.min(cells)),
        )))
    }
}

impl Preprocessor<'_> {
    /// The words of C that a cell can lower. The first cell also counts the words that the initial
    /// state lowers.
    fn span(&mut self, cell: usize) -> Range<usize> {
        if self.words <= UNROLLED {
            return 0..self.words;
        }
        let (mut first, mut last) = (cell, cell);
        for &looks in self.model.pattern.contexts().all() {
            for from in [Some(cell)].into_iter().chain((cell == 0).then_some(None)) {
                self.closure
                    .at_zero(from, looks, |_, to, _| (first, last) = (first.min(to), last.max(to)));
            }
        }
        first / self.packing.per_word..last / self.packing.per_word + 1
    }

    /// A group's entry for one cell at 0, or for the initial state, with all the others at k + 1.
    fn alone(&mut self, group: &Group, cell: Option<usize>, looks: LookSet) -> Vec<u64> {
        let (packing, len) = (&self.packing, group.span.len());
        let mut entry = vec![packing.over; 2 * len];
        self.closure.at_zero(cell, looks, |half: Half, cell, cost| {
            let (words, cell) =
                (&mut entry[half as usize * len..], cell - group.span.start * packing.per_word);
            packing.set(words, cell, packing.get(words, cell).min(cost));
        });
        entry
    }

    /// Appends one group's table. It starts from the entry with no counter lowered, and each
    /// further cell combines every value of its own with the entries so far.
    fn fill(&mut self, group: &Group, looks: LookSet, entries: &mut Vec<u64>) {
        let (packing, over) = (self.packing, self.model.over());
        let ones = packing.over / u64::from(over);
        // The initial state's counter is always 0.
        let mut table = match group.cells.start {
            0 => self.alone(group, None, looks),
            _ => vec![packing.over; 2 * group.span.len()],
        };
        for cell in group.cells.clone() {
            let (own, known) = (self.alone(group, Some(cell), looks), std::mem::take(&mut table));
            for value in 0..=u64::from(over) {
                let lowered = known.iter().zip(own.iter().cycle());
                table.extend(
                    lowered.map(|(&rest, &own)| packing.min(rest, packing.add(own, ones * value))),
                );
            }
        }
        entries.extend(table.iter().map(|word| word ^ packing.over));
    }

    fn run(&mut self, nfa: &Nfa, (groups, total): (Vec<Group>, usize), digits: Digits) -> Navarro {
        let Self { model, packing, words, .. } = *self;
        let (pattern, ones) = (&model.pattern, packing.over / u64::from(model.over()));
        let mut touched = Vec::from_iter(groups.iter().map(|group| vec![0; 2 * group.span.len()]));
        let mut tabulate = |looks| {
            let mut entries = Vec::with_capacity(total);
            for (group, touched) in groups.iter().zip(&mut touched) {
                self.fill(group, looks, &mut entries);
                // The first entry has every counter at 0, and so lowers all that the group can.
                touched
                    .iter_mut()
                    .zip(&entries[group.start..])
                    .for_each(|(bits, &word)| *bits |= packing.nonzero(word));
            }
            entries
        };
        let entries = pattern.contexts().all().iter().map(|&looks| tabulate(looks)).collect();
        let wrong_row = |class| {
            let mut row = vec![packing.over; words];
            packing.pack(
                &Vec::from_iter(model.cells.iter().map(|&cell| model.read(cell, class))),
                &mut row,
            );
            row
        };
        let (finals, nullable) = self.closure.finals(nfa);
        let mut final_mask = vec![0; words];
        finals.iter().for_each(|&cell| {
            packing.set(&mut final_mask, cell, u32::MAX >> (32 - packing.value_bits))
        });
        Navarro {
            entries,
            teams: form_teams(groups, &touched, words),
            wrong: pattern.alphabet().classes().flat_map(wrong_row).collect(),
            extra: pattern.alphabet().classes().map(|c| ones * u64::from(model.extra(c))).collect(),
            nullable,
            model: model.clone(),
            digits,
            finals,
            final_mask,
            packing,
            words,
        }
    }
}
