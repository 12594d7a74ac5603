//! Working out the states and entries of a [`Dfa`].
//!
//! A state's key is a word with its side and the flags below, and then its steps: ascending, or in order of preference
//! if it is [`ORDERED`].

use super::closure::OnAccept;
use super::successive::BEGAN;
use super::{ASKS, Begin, Dfa, EMPTY, MATCHED, Question, Table, UNKNOWN};
use crate::kernel::pattern::{ClassId, Look, Side};
use crate::kernel::support::{Row, sort_words, tally};

const KEEPS_BEGINNING: u64 = 1 << 8;
/// The state is one of [`Begin::Successive`].
const SUCCESSIVE: u64 = 1 << 9;
/// Its attempt has passed an end: its own, or that of an attempt that began later.
const HAS_PASSED: u64 = 1 << 10;
/// It is in a run for the first match.
const ORDERED: u64 = 1 << 11;
/// No match may end at its offset.
const NOT_EMPTY: u64 = 1 << 12;
/// The mark of a step that only a later attempt has reached. With many such there would be too many states, so
/// one of those attempts is then taken to have succeeded.
const LATER: u64 = 1 << 31;
const MOST_LATER: usize = 12;
/// A table is emptied once it has so many questions.
const MOST_QUESTIONS: usize = 1 << 14;

impl Table {
    /// The row of the key in hand, and whether the older rows still stand.
    fn row(&mut self) -> (u32, bool) {
        let is_full = self.entries.is_full() || self.questions.len() > MOST_QUESTIONS;
        if is_full {
            self.entries.clear();
            self.questions.clear();
            self.firsts.as_flattened_mut().fill(UNKNOWN);
        }
        (self.entries.row_of(&self.key).0, !is_full)
    }

    /// Makes the key in hand the target of an entry, which it returns. The entry is for the case that look-arounds
    /// come out as in `answers`, which are in the order in which they were asked for.
    fn enter(
        &mut self,
        (row, class): (u32, ClassId),
        answers: &[(usize, bool)],
        marks: u32,
    ) -> u32 {
        let (next, has_row) = self.row();
        if has_row {
            let root = &mut self.entries.steps_mut(Row(row))[class.index()];
            let mut branch: Option<(usize, usize)> = None;
            for (depth, answer) in (0..=answers.len()).map(|depth| (depth, answers.get(depth))) {
                let fresh = ASKS + self.questions.len() as u32;
                let slot = branch
                    .map_or(&mut *root, |(index, side)| &mut self.questions[index].then[side]);
                if *slot == UNKNOWN {
                    *slot = if depth < answers.len() { fresh } else { next | marks };
                }
                let Some(&(look_around, holds)) = answer else { break };
                let asked = *slot;
                branch = Some(((asked - ASKS) as usize, holds.into()));
                self.questions.extend(
                    (asked == fresh).then_some(Question { look_around, then: [UNKNOWN; 2] }),
                );
            }
        }
        next | marks
    }
}

impl Dfa {
    /// The first word of the key of a state that a run begins in.
    fn head(&self, begin: Begin, side: Side) -> u64 {
        let flags = match begin {
            Begin::Here | Begin::Midway => 0,
            Begin::Anywhere => KEEPS_BEGINNING,
            Begin::First => ORDERED,
            Begin::FirstNotEmpty => ORDERED | NOT_EMPTY,
            Begin::Successive if self.for_spans == Begin::First => SUCCESSIVE | ORDERED,
            Begin::Successive => SUCCESSIVE,
        };
        side as u64 | flags
    }

    #[cold]
    pub(super) fn learn_first(&self, table: &mut Table, begin: Begin, side: Side) -> u32 {
        tally::note("dfa", None);
        let steps = match begin {
            Begin::Here | Begin::First | Begin::FirstNotEmpty => 1,
            Begin::Anywhere | Begin::Successive => 0,
            Begin::Midway => self.program.steps.len() as u64,
        };
        let row = self.row_of(table, (begin, side), 0..steps);
        table.firsts[begin as usize][side as usize] = row;
        row
    }

    /// The row of the state of a run in which these steps are active.
    pub(super) fn row_of(
        &self,
        table: &mut Table,
        (begin, side): (Begin, Side),
        steps: impl Iterator<Item = u64>,
    ) -> u32 {
        table.key.clear();
        table.key.push(self.head(begin, side));
        table.key.extend(steps);
        table.row().0
    }

    /// Works out an entry. `ask` says whether the look-around with some number holds at the offset.
    #[cold]
    pub(super) fn learn(
        &self,
        table: &mut Table,
        row: u32,
        class: ClassId,
        ask: &mut dyn FnMut(usize) -> bool,
    ) -> u32 {
        let (head, by_sides) = self.start_key(table, row, class);
        let (Table { entries, closure, key, .. }, mut answers) = (&mut *table, Vec::new());
        let mut holds = |look: Look| {
            let Some(number) = look.look_around() else { return by_sides(look) };
            answers.push((number, ask(number)));
            answers[answers.len() - 1].1
        };
        let begun: &[u64] = if head & KEEPS_BEGINNING != 0 { &[0] } else { &[] };
        let mut marks = 0;
        for active in [&entries.key(Row(row))[1..], begun] {
            if closure.advance((&self.program, class), active, on_accept(head), &mut holds, key) {
                marks = MATCHED;
            }
        }
        if head & ORDERED == 0 {
            sort_words(&mut key[1..]);
        }
        marks |= if key.len() == 1 { EMPTY } else { 0 };
        table.enter((row, class), &answers, marks)
    }

    #[cold]
    pub(super) fn learn_successive(&self, table: &mut Table, row: u32, class: ClassId) -> u32 {
        tally::note("dfa in turn", None);
        let (head, mut holds) = self.start_key(table, row, class);
        let Table { entries, closure, key, .. } = table;
        let mut advance = |closure: &mut super::Closure, active: &[u64], key: &mut Vec<u64>| {
            closure.advance((&self.program, class), active, on_accept(head), &mut holds, key)
        };
        let active = &entries.key(Row(row))[1..];
        let (own_steps, later) = active.split_at(active.partition_point(|&step| step < LATER));
        let (has_ended, own) = (advance(closure, own_steps, key), key.len());
        // A later attempt that reaches no step of its own can only end where the one in hand does.
        let has_passed = head & HAS_PASSED != 0
            || later.iter().any(|step| advance(closure, &[step - LATER], key));
        let must_go_back = has_passed || key.len() > own;
        if own == 1 {
            closure.begin();
            key.truncate(1);
        }
        advance(closure, &[0], key);
        let marks = match own {
            1 if has_ended => MATCHED | BEGAN,
            1 if must_go_back => EMPTY,
            1 => BEGAN,
            _ => {
                if has_ended || has_passed || key.len() > own + MOST_LATER {
                    key[0] |= HAS_PASSED;
                    key.truncate(own);
                }
                key[own..].iter_mut().for_each(|step| *step |= LATER);
                sort_words(&mut key[own..]);
                0
            }
        };
        if head & ORDERED == 0 {
            sort_words(&mut key[1..]);
        }
        table.enter((row, class), &[], marks)
    }

    /// Starts the key of the state after a symbol. Returns the first word of the key of the state before the symbol,
    /// and the test of the assertions between the two.
    fn start_key(
        &self,
        table: &mut Table,
        row: u32,
        class: ClassId,
    ) -> (u64, impl Fn(Look) -> bool + use<>) {
        let (pattern, head) = (&self.program.pattern, table.entries.key(Row(row))[0]);
        let (behind, ahead) = (Side::ALL[head as u8 as usize], pattern.alphabet().side(class));
        let side = if pattern.looks().is_empty() { Side::Other } else { ahead };
        table.pace.step();
        table.closure.begin();
        table.key.clear();
        table.key.push(head & (KEEPS_BEGINNING | SUCCESSIVE | ORDERED) | side as u64);
        let (before, after) = if self.is_backward { (ahead, behind) } else { (behind, ahead) };
        (head, move |look: Look| look.holds(before, after))
    }
}

fn on_accept(head: u64) -> OnAccept {
    match head & (ORDERED | NOT_EMPTY) {
        0 => OnAccept::GoOn,
        ORDERED => OnAccept::Stop,
        _ => OnAccept::Ignore,
    }
}
