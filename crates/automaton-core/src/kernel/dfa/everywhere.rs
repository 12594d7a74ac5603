//! Runs that list every offset at which a match is complete, wherever it began.

use super::{Begin, Dfa, EMPTY, MATCHED, Table, UNKNOWN};
use crate::kernel::pattern::ClassId;
use crate::kernel::scan::Window;
use crate::kernel::support::Row;

impl Dfa {
    /// On a forward DFA: appends the ends of the matches that start from `at` on, ascending.
    pub fn ends(
        &self,
        table: &mut Table,
        window: &Window<'_>,
        mut at: usize,
        ends: &mut Vec<usize>,
    ) {
        let alphabet = self.program.pattern.alphabet();
        let mut row = self.first(table, Begin::Anywhere, || window.side_before(alphabet, at));
        while at < window.bytes.len() + usize::from(window.last) {
            let (class, len) = alphabet.read(window.bytes, at);
            if self.cross(table, &mut row, class) {
                ends.push(at);
            }
            at += len.max(1);
        }
    }

    /// On a backward DFA: appends the starts of the window's matches, descending as far as `floor`.
    pub fn starts(
        &self,
        table: &mut Table,
        window: &Window<'_>,
        floor: usize,
        starts: &mut Vec<usize>,
    ) {
        let alphabet = self.program.pattern.alphabet();
        // Unless the window is the last, its last symbol is only there for the assertions.
        let (after, len) =
            if window.last { (ClassId::EDGE, 0) } else { alphabet.read_last(window.bytes) };
        let (mut at, mut row) =
            (window.bytes.len() - len, self.first(table, Begin::Anywhere, || alphabet.side(after)));
        while at >= floor {
            let (class, len) = window.read_before(alphabet, at);
            if self.cross(table, &mut row, class) {
                starts.push(at);
            }
            let Some(next) = at.checked_sub(len.max(1)) else { break };
            at = next;
        }
    }

    /// Takes one symbol, and returns whether a match was complete before it.
    #[inline(always)]
    fn cross(&self, table: &mut Table, row: &mut u32, class: ClassId) -> bool {
        let mut entry = table.entries.step(Row(*row), class.index());
        if entry == UNKNOWN {
            entry = self.learn(table, *row, class);
        }
        *row = entry & !(MATCHED | EMPTY);
        entry & MATCHED != 0
    }
}
