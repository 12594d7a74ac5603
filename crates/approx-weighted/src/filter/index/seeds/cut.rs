//! Spelling the seeds of a factor that has been cut into pieces.
//!
//! `Stockholm` within one edit is cut into `Stoc` and `kholm`, of which one must be whole. Each
//! piece has a *window*, such as `holm` in the second, and the strings that the window matches are
//! seeds. [The plan](crate::plan) chooses the cut.

use crate::filter::factors::{Factor, MOST_EDITS, MOST_ROWS};
use automaton_core::kernel::ones;
use automaton_core::kernel::vector::ReducedAlphabet;
use smallvec::SmallVec;

/// The codes that fit in a machine word.
pub(crate) const LONGEST_SEED: usize = 12;

/// One way to get seeds from a factor.
#[derive(Clone, Copy)]
pub(crate) struct Cut {
    /// The codes in a seed.
    pub len: usize,
    /// Whether the strings within one edit of a window are seeds too.
    pub has_edit: bool,
    /// By piece, the first position of its window.
    pub windows: [u8; MOST_EDITS + 1],
    pub pieces: usize,
}

impl Cut {
    /// Where the window of each piece starts.
    pub(super) fn windows(&self) -> impl Iterator<Item = usize> {
        self.windows[..self.pieces].iter().map(|&start| start.into())
    }
}

/// The positions of a factor in which its windows lie.
pub(crate) struct SeedRows {
    /// An exact factor gets one more position, which holds any code, so that it can share a table
    /// with longer factors.
    pub rows: SmallVec<[u32; MOST_ROWS]>,
    pub code_count: usize,
    pub has_swaps: bool,
}

impl SeedRows {
    pub fn new(factor: &Factor, code_count: usize, has_swaps: bool) -> Self {
        let mut rows = SmallVec::from_slice(&factor.rows);
        if factor.edits == 0 && rows.len() < LONGEST_SEED && !factor.ends_with_context {
            rows.push(u32::MAX >> (32 - code_count));
        }
        Self { rows, code_count, has_swaps }
    }

    /// Appends the seeds of one window. Some may come twice.
    pub(super) fn spell(&self, cut: &Cut, start: usize, seeds: &mut Vec<u64>) {
        let rows = &self.rows[start..][..cut.len + usize::from(cut.has_edit)];
        strings(rows[..cut.len].iter().copied(), 0, seeds);
        let any = [u32::MAX >> (32 - self.code_count)];
        for at in 0..if cut.has_edit { cut.len } else { 0 } {
            let ((before, rest), swapped) = (rows.split_at(at), [rows[at + 1], rows[at]]);
            let mut edited = |middle: &[u32], after: &[u32]| {
                strings(before.iter().chain(middle).chain(after).copied().take(cut.len), 0, seeds);
            };
            // At the window's start, the strings with a missing symbol also cover those with a
            // wrong or an extra one.
            edited(&[], &rest[1..]);
            if at > 0 {
                edited(&any, &rest[1..]);
                edited(&any, rest);
            }
            if self.has_swaps {
                edited(&swapped, &rest[2..]);
            }
        }
    }
}

/// Appends each string that starts with `prefix` and has one code of each row.
fn strings(mut rows: impl Iterator<Item = u32> + Clone, mut prefix: u64, seeds: &mut Vec<u64>) {
    while let Some(row) = rows.next() {
        if !row.is_power_of_two() {
            return ones(&[row.into()]).for_each(|code| {
                strings(rows.clone(), prefix << ReducedAlphabet::BITS | code as u64, seeds)
            });
        }
        prefix = prefix << ReducedAlphabet::BITS | u64::from(row.ilog2());
    }
    seeds.push(prefix);
}
