//! Working out the states and entries of a [`Dfa`].
//!
//! A state's key is a word with its side and the flags below, then its steps in order.

use super::successive::BEGAN;
use super::{Begin, Dfa, EMPTY, MATCHED, Table, UNKNOWN};
use crate::kernel::pattern::{ClassId, Side, Step};
use crate::kernel::support::{Pace, Row, sort_words, tally};

const KEEPS_BEGINNING: u64 = 1 << 8;
/// The state is one of [`Begin::InTurn`].
const IN_TURN: u64 = 1 << 9;
/// Its attempt has passed an end: its own, or that of an attempt that began later.
const HAS_PASSED: u64 = 1 << 10;
/// The mark of a step that only a later attempt has reached. With many such there would be too many states, so
/// one of those attempts is then taken to have succeeded.
const LATER: u64 = 1 << 31;
const MOST_LATER: usize = 12;

/// Working memory.
pub(super) struct Closure {
    key: Vec<u64>,
    pending: Vec<u32>,
    /// By step, the number of the last closure that reached it.
    reached: Vec<u64>,
    count: u64,
    pace: Pace,
}

impl Closure {
    /// With all the room that a program of so many steps can need.
    pub fn new(steps: usize) -> Self {
        Self {
            key: Vec::with_capacity(steps + 1),
            pending: Vec::with_capacity(3 * steps + 1),
            reached: vec![0; steps],
            count: 0,
            pace: Pace::default(),
        }
    }
}

impl Table {
    /// The row of the key in hand, and whether the older rows still stand.
    fn row(&mut self) -> (u32, bool) {
        let is_full = self.entries.is_full();
        if is_full {
            self.entries.clear();
            self.firsts.as_flattened_mut().fill(UNKNOWN);
        }
        (self.entries.row_of(&self.closure.key).0, !is_full)
    }

    /// Makes the key in hand the target of an entry, which it returns.
    fn enter(&mut self, row: u32, class: ClassId, marks: u32) -> u32 {
        sort_words(&mut self.closure.key[1..]);
        let (next, has_row) = self.row();
        if has_row {
            self.entries.steps_mut(Row(row))[class.index()] = next | marks;
        }
        next | marks
    }
}

impl Dfa {
    #[cold]
    pub(super) fn learn_first(&self, table: &mut Table, begin: Begin, side: Side) -> u32 {
        tally::note("dfa", None);
        let key = &mut table.closure.key;
        key.clear();
        let (flags, steps) = match begin {
            Begin::Here => (0, 1),
            Begin::Anywhere => (KEEPS_BEGINNING, 0),
            Begin::Midway => (0, self.program.steps.len() as u64),
            Begin::InTurn => (IN_TURN, 0),
        };
        key.push(side as u64 | flags);
        key.extend(0..steps);
        let row = table.row().0;
        table.firsts[begin as usize][side as usize] = row;
        row
    }

    #[cold]
    pub(super) fn learn(&self, table: &mut Table, row: u32, class: ClassId) -> u32 {
        let head = self.load(table, row, class);
        let closure = &mut table.closure;
        closure.pending.extend((head & KEEPS_BEGINNING != 0).then_some(0));
        let matched = if self.close(closure, head, class) { MATCHED } else { 0 };
        let empty = if closure.key.len() == 1 { EMPTY } else { 0 };
        table.enter(row, class, matched | empty)
    }

    #[cold]
    pub(super) fn learn_in_turn(&self, table: &mut Table, row: u32, class: ClassId) -> u32 {
        tally::note("dfa in turn", None);
        let head = self.load(table, row, class);
        let closure = &mut table.closure;
        let (has_ended, own) = (self.close(closure, head, class), closure.key.len());
        // A later attempt that reaches no step of its own can only end where the one in hand does.
        let later = table.entries.key(Row(row))[1..].iter().filter(|&&step| step >= LATER);
        closure.pending.extend(later.map(|&step| (step - LATER) as u32));
        let has_passed = self.close(closure, head, class) || head & HAS_PASSED != 0;
        let must_go_back = has_passed || closure.key.len() > own;
        if own == 1 {
            closure.count += 1;
            closure.key.truncate(1);
        }
        closure.pending.push(0);
        self.close(closure, head, class);
        let marks = match own {
            1 if has_ended => MATCHED | BEGAN,
            1 if must_go_back => EMPTY,
            1 => BEGAN,
            _ => {
                if has_ended || has_passed || closure.key.len() > own + MOST_LATER {
                    closure.key[0] |= HAS_PASSED;
                    closure.key.truncate(own);
                }
                closure.key[own..].iter_mut().for_each(|step| *step |= LATER);
                0
            }
        };
        table.enter(row, class, marks)
    }

    /// Makes the steps of a state pending, and starts the key of the next. Returns the first word of its own.
    fn load(&self, table: &mut Table, row: u32, class: ClassId) -> u64 {
        let (pattern, closure) = (&self.program.pattern, &mut table.closure);
        closure.pace.step();
        let (&head, active) = table.entries.key(Row(row)).split_first().expect("a key has a side");
        let side =
            if pattern.looks().is_empty() { Side::Other } else { pattern.alphabet().side(class) };
        closure
            .pending
            .extend(active.iter().filter(|&&step| step < LATER).map(|&step| step as u32));
        closure.key.clear();
        closure.key.push(head & (KEEPS_BEGINNING | IN_TURN) | side as u64);
        closure.count += 1;
        head
    }

    /// Adds to the key the steps that the pending ones lead to by a symbol. Returns whether a match ends
    /// before that symbol.
    fn close(&self, closure: &mut Closure, head: u64, class: ClassId) -> bool {
        let (pattern, Closure { key, pending, reached, count, .. }) =
            (&*self.program.pattern, closure);
        let (behind, ahead) = (Side::ALL[head as u8 as usize], pattern.alphabet().side(class));
        let (before, after) = if self.is_backward { (ahead, behind) } else { (behind, ahead) };
        let mut has_ended = false;
        while let Some(step) = pending.pop() {
            match self.program.steps[step as usize] {
                _ if std::mem::replace(&mut reached[step as usize], *count) == *count => {}
                Step::Symbol(set) if pattern.holds(set, class) => key.push(u64::from(step) + 1),
                Step::Look(look) if look.holds(before, after) => pending.push(step + 1),
                Step::Fork(targets) => pending.extend(targets),
                Step::Accept => has_ended = true,
                _ => {}
            }
        }
        has_ended
    }
}
