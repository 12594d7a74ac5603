//! Runs of the DFA that list every end of a match, or every start.
//!
//! A new match may begin at each offset, as if the pattern began with `.*`. For `a+` in `baab`, the
//! forward DFA lists the ends 2 and 3, and the backward DFA lists the starts 2 and 1.

use super::{Begin, Dfa, EMPTY, MATCHED, Table, no_look_around};
use crate::kernel::pattern::ClassId;
use crate::kernel::scan::Window;
use crate::kernel::support::{Row, checkpoint};
use std::ops::RangeInclusive;

/// Counts one symbol of a run. After every 65,536 symbols, it lets the search be interrupted.
#[inline(always)]
fn pace(symbols: &mut u16) {
    *symbols = symbols.wrapping_add(1);
    if *symbols == 0 {
        checkpoint();
    }
}

impl Dfa {
    /// On a forward DFA: appends the ends of the matches that start from `at` on, ascending.
    pub fn ends(&self, table: &mut Table, window: &Window<'_>, at: usize, ends: &mut Vec<usize>) {
        let begin = (Begin::Anywhere, None);
        self.each_end(table, window, begin, at..=usize::MAX, &mut no_look_around, |end| {
            ends.push(end)
        });
    }

    /// On a forward DFA: starts at the first of `offsets`, and calls `found` with each end of a
    /// match. Once the run has read the symbol at the last of `offsets`, it stops as soon as no
    /// step is active. Returns the offset that it has reached.
    ///
    /// `carried` holds the steps that are already active at the first offset, if any are. It is
    /// left holding the steps that are active where the run stops.
    #[inline(always)]
    pub(crate) fn each_end(
        &self,
        table: &mut Table,
        window: &Window<'_>,
        (begin, carried): (Begin, Option<&mut Vec<u64>>),
        offsets: RangeInclusive<usize>,
        ask: &mut impl FnMut(usize, usize) -> bool,
        mut found: impl FnMut(usize),
    ) -> usize {
        let (alphabet, (mut at, until)) = (self.program.pattern.alphabet(), offsets.into_inner());
        let side = || window.side_before(alphabet, at);
        let mut row = match carried.as_deref().filter(|active| !active.is_empty()) {
            Some(active) => self.row_of(table, (begin, side()), active.iter().copied()),
            None => self.first(table, begin, side),
        };
        let (stop, mut symbols) = (window.bytes.len() + usize::from(window.last), 0);
        while at < stop {
            pace(&mut symbols);
            let (class, len) = alphabet.read(window.bytes, at);
            let entry = self.entry(table, row, class, |number| ask(number, at));
            if entry & MATCHED != 0 {
                found(at);
            }
            (row, at) = (entry & !(MATCHED | EMPTY), at + len.max(1));
            if at > until && entry & EMPTY != 0 {
                break;
            }
        }
        if let Some(active) = carried {
            table.entries.key(Row(row))[1..].clone_into(active);
        }
        at
    }

    /// On a backward DFA: appends the starts of the window's matches, descending as far as `floor`.
    pub fn starts(
        &self,
        table: &mut Table,
        window: &Window<'_>,
        floor: usize,
        starts: &mut Vec<usize>,
    ) {
        self.each_start(table, window, floor, &mut no_look_around, |start| starts.push(start));
    }

    /// As [`starts`](Self::starts), but it calls `found` with each start.
    #[inline(always)]
    pub(crate) fn each_start(
        &self,
        table: &mut Table,
        window: &Window<'_>,
        floor: usize,
        ask: &mut impl FnMut(usize, usize) -> bool,
        mut found: impl FnMut(usize),
    ) {
        let alphabet = self.program.pattern.alphabet();
        // Unless the window is the last, its last symbol is only there for the assertions.
        let (after, len) =
            if window.last { (ClassId::EDGE, 0) } else { alphabet.read_last(window.bytes) };
        let mut row = self.first(table, Begin::Anywhere, || alphabet.side(after));
        let (mut at, mut symbols) = (window.bytes.len() - len, 0);
        while at >= floor {
            pace(&mut symbols);
            let (class, len) = window.read_before(alphabet, at);
            let entry = self.entry(table, row, class, |number| ask(number, at));
            if entry & MATCHED != 0 {
                found(at);
            }
            let Some(next) = at.checked_sub(len.max(1)) else { break };
            (row, at) = (entry & !(MATCHED | EMPTY), next);
        }
    }
}
