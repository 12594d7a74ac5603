//! The subset construction of a [`Dfa`], done for one transition at a time when a run first needs
//! it.
//!
//! For `ab|ac`, the first `a` of a text finds its entry unknown. One step of the program shows that
//! the steps for `b` and for `c` are then active. That set becomes a state, and the entry is filled
//! in for every later `a`.
//!
//! A state is found by its *key*. The key's first word holds the [`Side`] of the last symbol and
//! the flags below. The active steps follow: ascending, or in order of preference if the flag
//! [`ORDERED`] is set.

use super::closure::OnAccept;
use super::successive::BEGAN;
use super::{ASKS, Begin, Dfa, EMPTY, MATCHED, Question, Table, UNKNOWN};
use crate::kernel::pattern::{ClassId, Look, Side};
use crate::kernel::support::{Row, sort_words, tally};

/// A flag: a new match may begin at every offset, as under [`Begin::Anywhere`].
const KEEPS_BEGINNING: u64 = 1 << 8;
/// A flag: the state belongs to a run under [`Begin::Successive`].
const SUCCESSIVE: u64 = 1 << 9;
/// A flag of a successive run: the current attempt has gone past the end of a match, either its own
/// or that of an attempt that began later. If it fails, the run must go back.
const HAS_PASSED: u64 = 1 << 10;
/// A flag: the run is for the first match, so the steps are in order of preference.
const ORDERED: u64 = 1 << 11;
/// A flag: no match may end at the state's offset.
const NOT_EMPTY: u64 = 1 << 12;
/// In a successive run, this bit marks a step that only a later attempt has reached.
const LATER: u64 = 1 << 31;
/// Keeping more steps of later attempts than this would make too many states. Beyond this number,
/// the state assumes that one of the later attempts has succeeded.
const MOST_LATER: usize = 12;
/// A table is emptied once it has more questions than this.
const MOST_QUESTIONS: usize = 1 << 14;

impl Table {
    /// The row of the state whose key is `self.key`, and whether the older rows are still valid.
    /// They are not if the table was full and had to be emptied.
    fn row(&mut self) -> (u32, bool) {
        let is_full = self.entries.is_full() || self.questions.len() > MOST_QUESTIONS;
        if is_full {
            self.entries.clear();
            self.questions.clear();
            self.firsts.as_flattened_mut().fill(UNKNOWN);
        }
        (self.entries.row_of(&self.key).0, !is_full)
    }

    /// Makes the entry for `row` and `class` lead to the state whose key is `self.key`, and returns
    /// that entry. It applies only where the look-arounds come out as in `answers`, which are in
    /// the order in which they were asked for.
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
            if let Some(known) = self.known_answer.as_ref().and_then(|known| known(number, class)) {
                return known;
            }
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
        // If a later attempt reaches no step that the current attempt lacks, it can only end where
        // the current attempt does.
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

    /// Begins the key of the state that follows a symbol of `class`. Returns the first word of the
    /// key of the state before that symbol, and a function that tests an assertion at the offset
    /// before the symbol.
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
