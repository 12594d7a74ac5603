//! Myers' search with one skeleton in each 32-bit lane of a vector. It needs no setting up, so it
//! takes the windows that are too short to slice.

use super::{Checker, Skeleton};
use crate::model::myers::Deltas;
use automaton_core::kernel::vector::fearless_simd::prelude::*;
use automaton_core::kernel::vector::{self, Isa, Level, dispatch};
use automaton_core::kernel::{ones, tally};

/// Vectors that are worked on together, which hides the latency from one symbol to the next.
const VECTORS: usize = 2;
/// Roughly the processor cycles for one symbol in one vector.
const STEP_CYCLES: usize = 8;

pub(super) struct Abreast {
    /// The skeleton in each lane.
    numbers: Vec<usize>,
    /// For each group of vectors, a word for each lane in each of these rows: the first differences;
    /// the first count of edits, less k + 1; and for each letter, the rows that hold it.
    table: Vec<u32>,
    rows: usize,
    lanes: usize,
    level: Level,
}

impl Abreast {
    /// For the skeletons with these `numbers`. `masks` has `letters` words for each skeleton.
    pub fn new(
        skeletons: &[Skeleton],
        numbers: &[usize],
        masks: &[u32],
        letters: usize,
        level: Level,
    ) -> Self {
        let (lanes, rows) = (VECTORS * vector::width(level) / 4, 2 + letters);
        let mut table = vec![0; numbers.len().div_ceil(lanes) * lanes * rows];
        for (group, table) in numbers.chunks(lanes).zip(table.chunks_mut(lanes * rows)) {
            // An idle lane has rows that nothing holds.
            table[..lanes].fill(u32::MAX);
            for (lane, &number) in group.iter().enumerate() {
                let Skeleton { rows, edits, .. } = &skeletons[number];
                let first = [u32::MAX << (32 - rows.len()), (rows.len() - edits - 1) as u32];
                let words = first.iter().chain(&masks[number * letters..][..letters]);
                table[lane..]
                    .iter_mut()
                    .step_by(lanes)
                    .zip(words)
                    .for_each(|(slot, &word)| *slot = word);
            }
        }
        Self { numbers: numbers.to_vec(), table, rows, lanes, level }
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.table[..]) + size_of_val(&self.numbers[..])
    }

    /// Roughly the processor cycles for a window.
    pub fn cycles(&self, symbols: usize) -> usize {
        symbols * self.numbers.len().div_ceil(self.lanes) * VECTORS * STEP_CYCLES
    }

    pub fn find(&self, checker: &mut Checker<'_>) {
        tally::note("abreast", Some(vector::name(self.level)));
        dispatch!(self.level, isa => self.run(isa, checker));
    }

    #[inline(always)]
    fn run<S: Isa>(&self, isa: S, checker: &mut Checker<'_>) {
        let (width, lanes) = (S::u32s::LEN, VECTORS * S::u32s::LEN);
        for (numbers, table) in
            self.numbers.chunks(lanes).zip(self.table.chunks_exact(lanes * self.rows))
        {
            let (none, [first, second]) = (S::u32s::splat(isa, 0), row(isa, table, 0));
            let mut columns = [Deltas { up: first, down: none }, Deltas { up: second, down: none }];
            let mut surplus = row(isa, table, 1);
            for (end, &letter) in (1..).zip(checker.letters) {
                let holding = row(isa, table, 2 + usize::from(letter));
                for v in 0..VECTORS {
                    let across = columns[v].step(holding[v], Deltas { up: none, down: none }).0;
                    surplus[v] += (across.up >> 31) - (across.down >> 31);
                }
                if (surplus[0] | surplus[1]).simd_ge(1u32 << 31).any_true() {
                    let hits = surplus[0].simd_ge(1u32 << 31).to_bitmask()
                        | surplus[1].simd_ge(1u32 << 31).to_bitmask() << width;
                    ones(&[hits]).for_each(|lane| checker.add(numbers[lane], end));
                }
            }
        }
    }
}

/// One row of a group's table.
#[inline(always)]
fn row<S: Isa>(isa: S, table: &[u32], row: usize) -> [S::u32s; VECTORS] {
    let (first, second) =
        table[row * VECTORS * S::u32s::LEN..][..VECTORS * S::u32s::LEN].split_at(S::u32s::LEN);
    [S::u32s::from_slice(isa, first), S::u32s::from_slice(isa, second)]
}
