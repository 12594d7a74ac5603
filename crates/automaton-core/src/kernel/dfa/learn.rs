//! Working out the states and entries of a [`Dfa`].
//!
//! A state's key is its side and whether matches keep beginning, then its steps in order.

use super::{Begin, Dfa, EMPTY, MATCHED, Table, UNKNOWN};
use crate::kernel::pattern::{ClassId, Side, Step};
use crate::kernel::support::{Row, tally};

const KEEPS_BEGINNING: u64 = 1 << 8;

/// Working memory.
pub(super) struct Closure {
    key: Vec<u64>,
    pending: Vec<u32>,
    /// By step, the number of the last closure that reached it.
    reached: Vec<u64>,
    count: u64,
}

impl Closure {
    /// With all the room that a program of so many steps can need.
    pub fn new(steps: usize) -> Self {
        Self {
            key: Vec::with_capacity(steps + 1),
            pending: Vec::with_capacity(3 * steps + 1),
            reached: vec![0; steps],
            count: 0,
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
}

impl Dfa {
    #[cold]
    pub(super) fn learn_first(&self, table: &mut Table, begin: Begin, side: Side) -> u32 {
        tally::note("dfa", None);
        let key = &mut table.closure.key;
        key.clear();
        key.push(side as u64 | if begin == Begin::Anywhere { KEEPS_BEGINNING } else { 0 });
        key.extend(0..[1, 0, self.program.steps.len() as u64][begin as usize]);
        let row = table.row().0;
        table.firsts[begin as usize][side as usize] = row;
        row
    }

    #[cold]
    pub(super) fn learn(&self, table: &mut Table, row: u32, class: ClassId) -> u32 {
        let (pattern, steps) = (&*self.program.pattern, &self.program.steps);
        let Closure { key, pending, reached, count } = &mut table.closure;
        let (head, active) = table.entries.key(Row(row)).split_first().expect("a key has a side");
        let (behind, ahead) = (Side::ALL[*head as u8 as usize], pattern.alphabet().side(class));
        let (before, after) = if self.is_backward { (ahead, behind) } else { (behind, ahead) };
        pending.extend(
            active
                .iter()
                .map(|&step| step as u32)
                .chain((head & KEEPS_BEGINNING != 0).then_some(0)),
        );
        key.clear();
        key.push(
            head & KEEPS_BEGINNING
                | if pattern.looks().is_empty() { Side::Other } else { ahead } as u64,
        );
        *count += 1;
        let mut marks = 0;
        while let Some(step) = pending.pop() {
            match steps[step as usize] {
                _ if std::mem::replace(&mut reached[step as usize], *count) == *count => {}
                Step::Symbol(set) if pattern.holds(set, class) => key.push(u64::from(step) + 1),
                Step::Look(look) if look.holds(before, after) => pending.push(step + 1),
                Step::Fork(targets) => pending.extend(targets),
                Step::Accept => marks |= MATCHED,
                _ => {}
            }
        }
        key[1..].sort_unstable();
        marks |= if key.len() == 1 { EMPTY } else { 0 };
        let (next, has_row) = table.row();
        if has_row {
            table.entries.steps_mut(Row(row))[class.index()] = next | marks;
        }
        next | marks
    }
}
