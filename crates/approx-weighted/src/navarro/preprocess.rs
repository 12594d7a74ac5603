//! Preprocess, of Figure 3: the tables J and H.

use super::groups::{Digits, Group, form_teams, hull, split};
use super::{Navarro, UNROLLED};
use crate::model::Model;
use crate::packed::Packing;
use automaton_core::kernel::{BitMatrix, LookSet};
use automaton_core::{Error, Limits};
use glushkov_bitpar::PositionAutomaton;
use std::cell::Cell;
use std::ops::Range;
use std::sync::Arc;
use thompson::Nfa;

/// A default table has at most this many entries, unless one counter takes more.
const MOST_ENTRIES: usize = 1 << 10;
/// They are made smaller until they take this many bytes, which keeps building quick.
const BUDGET: usize = 1 << 20;
/// Unless the paper's kernel is asked for, the engine goes without tables past this many bytes, even
/// with one counter a table, and past this many words of counters.
const MOST_BYTES: usize = 8 << 20;
const MOST_WORDS: usize = 64;
/// Making the tables follows up to m³ transitions. Unless their number is given, it is not tried past
/// this many, which take about a second.
const MOST_WORK: usize = 1 << 27;

struct Preprocessor<'a> {
    model: &'a Arc<Model>,
    automaton: PositionAutomaton,
    packing: Packing,
    words: usize,
    /// The transitions followed so far.
    work: Cell<usize>,
}

impl Navarro {
    /// `None` if `tables` is not set, and no split makes the tables small enough to pay; or, with
    /// `is_wanted`, to fit.
    pub fn new(
        nfa: &Nfa,
        model: &Arc<Model>,
        tables: Option<usize>,
        is_wanted: bool,
        limits: &Limits,
    ) -> Result<Option<Self>, Error> {
        let (pattern, cells, base) = (&model.pattern, model.cells.len(), model.over() as usize + 1);
        let packing = Packing::new(model.over());
        let words = cells.div_ceil(packing.per_word).max(1);
        let fixed = pattern.bytes() + model.bytes() + BitMatrix::bytes_for(cells + 1, cells + 1);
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
        let preprocessor = match PositionAutomaton::new(nfa, limits) {
            Ok(automaton) => Preprocessor { model, automaton, packing, words, work: Cell::new(0) },
            Err(error) => return if tables.is_some() { Err(error) } else { Ok(None) },
        };
        let most_work = if tables.is_some() { usize::MAX } else { MOST_WORK };
        let span =
            |cell| Some(preprocessor.span(cell)).filter(|_| preprocessor.work.get() <= most_work);
        let Some(spans) = (0..cells).map(span).collect::<Option<Vec<_>>>() else { return Ok(None) };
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
            split(&packing, base, &spans, size),
            Digits::new(&packing, base, size.min(cells)),
        )))
    }
}

impl Preprocessor<'_> {
    /// Calls `lower` with 0, a cell and its counter in h[i, 0] for the state i; and with 1 for J of that.
    fn at_zero(&self, state: usize, looks: LookSet, mut lower: impl FnMut(usize, usize, u32)) {
        for (state, cost) in missed_from(state, &self.automaton, self.model, looks) {
            state.checked_sub(1).into_iter().for_each(|cell| lower(0, cell, cost));
            let followed =
                self.automaton.follow(state).inspect(|to| lower(1, to - 1, cost)).count();
            self.work.update(|work| work.saturating_add(followed));
        }
    }

    /// The words that a cell can lower. The first also carries the initial state's share.
    fn span(&self, cell: usize) -> Range<usize> {
        if self.words <= UNROLLED {
            return 0..self.words;
        }
        let word_of = |cell: usize| cell / self.packing.per_word..cell / self.packing.per_word + 1;
        let mut span = word_of(cell);
        for &looks in self.model.pattern.contexts().all() {
            for state in [cell + 1].into_iter().chain((cell == 0).then_some(0)) {
                self.at_zero(state, looks, |_, to, _| span = hull(span.clone(), word_of(to)));
            }
        }
        span
    }

    /// A group's entry for one state at 0, with all the others at k + 1.
    fn alone(&self, group: &Group, state: Option<usize>, looks: LookSet) -> Vec<u64> {
        let (packing, len) = (&self.packing, group.span.len());
        let mut entry = vec![packing.over; 2 * len];
        let mut lower = |half: usize, cell: usize, cost: u32| {
            let (words, cell) =
                (&mut entry[half * len..], cell - group.span.start * packing.per_word);
            packing.set(words, cell, packing.get(words, cell).min(cost));
        };
        state.into_iter().for_each(|state| self.at_zero(state, looks, &mut lower));
        entry
    }

    /// Appends one group's table. It starts from the entry with no counter lowered, and each further
    /// cell combines every value of its own with the entries so far.
    fn fill(&self, group: &Group, looks: LookSet, entries: &mut Vec<u64>) {
        let (packing, over) = (self.packing, self.model.over());
        let ones = packing.over / u64::from(over);
        // The initial state's counter is always 0.
        let mut table = self.alone(group, (group.cells.start == 0).then_some(0), looks);
        for cell in group.cells.clone() {
            let (own, known) =
                (self.alone(group, Some(cell + 1), looks), std::mem::take(&mut table));
            for value in 0..=u64::from(over) {
                let lowered = known.iter().zip(own.iter().cycle());
                table.extend(
                    lowered.map(|(&rest, &own)| packing.min(rest, packing.add(own, ones * value))),
                );
            }
        }
        entries.extend(table.iter().map(|word| word ^ packing.over));
    }

    fn run(&self, (groups, total): (Vec<Group>, usize), digits: Digits) -> Navarro {
        let Self { model, ref automaton, packing, words, .. } = *self;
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
        let finals: Vec<usize> =
            automaton.last().filter_map(|state| state.checked_sub(1)).collect();
        let mut final_mask = vec![0; words];
        finals.iter().for_each(|&cell| {
            packing.set(&mut final_mask, cell, u32::MAX >> (32 - packing.value_bits))
        });
        Navarro {
            entries,
            teams: form_teams(groups, &touched, words),
            wrong: pattern.alphabet().classes().flat_map(wrong_row).collect(),
            extra: pattern.alphabet().classes().map(|c| ones * u64::from(model.extra(c))).collect(),
            nullable: automaton.last().next() == Some(0),
            model: model.clone(),
            digits,
            finals,
            final_mask,
            packing,
            words,
        }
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
