//! Searching with one factor in each 32-bit lane of a vector: by Shift-And if it is exact, and
//! otherwise by Myers' bit vectors. It needs no setting up, so it takes the texts that are too
//! short to slice.

use super::check::{Checker, Checks, fill_masks};
use crate::filter::factors::Factor;
use crate::model::myers::Deltas;
use crate::tuning::LANE_STEP_CYCLES;
use automaton_core::kernel::vector::fearless_simd::prelude::*;
use automaton_core::kernel::vector::{self, Isa, Level, dispatch};
use automaton_core::kernel::{ones, tally};

/// Vectors that are worked on together, which hides the latency from one symbol to the next.
const VECTORS: usize = 2;

pub(crate) struct FactorLanes {
    /// The number of the factor in each lane: for the exact factors, and for the factors with
    /// edits.
    numbers: [Vec<usize>; 2],
    /// For each group of vectors, some rows with a `u32` for each lane. The first row has a bit for
    /// each of the factor's positions. The second has the edits of an empty text, less k + 1. Then
    /// a row for each code has the positions that hold the code.
    tables: [Vec<u32>; 2],
    rows: usize,
    lanes: usize,
    level: Level,
}

impl FactorLanes {
    /// Roughly the processor cycles that a factor adds for a symbol.
    pub fn cycles_for(factor: &Factor, level: Level) -> f64 {
        LANE_STEP_CYCLES[usize::from(factor.edits > 0)] as f64 / (vector::width(level) / 4) as f64
    }

    /// For the factors with these `numbers`.
    pub(super) fn new(checks: &Checks, numbers: &[usize], level: Level) -> Self {
        let (lanes, rows) = (VECTORS * vector::width(level) / 4, 2 + checks.code_count);
        let (exact, edited) =
            numbers.iter().partition(|&&number| checks.factors[number].edits == 0);
        let numbers: [Vec<usize>; 2] = [exact, edited];
        let tables = numbers.each_ref().map(|numbers| {
            let (mut table, mut words) =
                (vec![0; numbers.len().div_ceil(lanes) * lanes * rows], vec![0; rows]);
            for (group, table) in numbers.chunks(lanes).zip(table.chunks_mut(lanes * rows)) {
                // An idle lane has positions that nothing holds.
                table[..lanes].fill(u32::MAX);
                for (lane, factor) in
                    group.iter().map(|&number| &checks.factors[number]).enumerate()
                {
                    let len = factor.rows.len();
                    (words[0], words[1]) =
                        (u32::MAX << (32 - len), (len - factor.edits - 1) as u32);
                    fill_masks(factor, &mut words[2..]);
                    table[lane..]
                        .iter_mut()
                        .step_by(lanes)
                        .zip(&words)
                        .for_each(|(slot, &word)| *slot = word);
                }
            }
            table
        });
        Self { numbers, tables, rows, lanes, level }
    }

    pub fn len(&self) -> usize {
        self.numbers.iter().map(Vec::len).sum()
    }

    pub fn bytes(&self) -> usize {
        self.tables.iter().map(|table| size_of_val(&table[..])).sum::<usize>()
            + size_of::<usize>() * self.len()
    }

    /// Roughly the processor cycles for a text of so many codes.
    pub fn cycles(&self, codes: usize) -> usize {
        let each = self.numbers.iter().zip(LANE_STEP_CYCLES);
        each.map(|(numbers, step)| codes * numbers.len().div_ceil(self.lanes) * VECTORS * step)
            .sum()
    }

    pub(super) fn find(&self, checker: &mut Checker<'_>) {
        if self.len() > 0 {
            tally::note("factors in lanes", Some(vector::name(self.level)));
            dispatch!(self.level, isa => {
                self.shift_and(isa, checker);
                match checker.checks.has_swaps {
                    true => self.myers::<_, true>(isa, checker),
                    false => self.myers::<_, false>(isa, checker),
                }
            });
        }
    }

    /// The factors and the table of each group of vectors, either for the exact factors or for the
    /// factors with edits.
    #[inline(always)]
    fn groups(&self, have_edits: bool) -> impl Iterator<Item = (&[usize], &[u32])> {
        let kind = usize::from(have_edits);
        self.numbers[kind]
            .chunks(self.lanes)
            .zip(self.tables[kind].chunks_exact(self.lanes * self.rows))
    }

    #[inline(always)]
    fn shift_and<S: Isa>(&self, isa: S, checker: &mut Checker<'_>) {
        for (numbers, table) in self.groups(false) {
            let [first, second] = row(isa, table, 0);
            let mut matched = [!first, !second];
            for (end, &code) in (1..).zip(checker.codes) {
                let holding = row(isa, table, 2 + usize::from(code));
                for v in 0..VECTORS {
                    matched[v] = ((matched[v] + matched[v]) | 1u32) & holding[v];
                }
                report::<S>(matched, numbers, end, checker);
            }
        }
    }

    #[inline(always)]
    fn myers<S: Isa, const HAS_SWAPS: bool>(&self, isa: S, checker: &mut Checker<'_>) {
        for (numbers, table) in self.groups(true) {
            let (none, [first, second]) = (S::u32s::splat(isa, 0), row(isa, table, 0));
            let mut columns = [Deltas { up: first, down: none }, Deltas { up: second, down: none }];
            let (mut surplus, mut previous) = (row(isa, table, 1), [none; VECTORS]);
            for (end, &code) in (1..).zip(checker.codes) {
                let holding = row(isa, table, 2 + usize::from(code));
                for v in 0..VECTORS {
                    let swapped =
                        if HAS_SWAPS { (holding[v] + holding[v]) & previous[v] } else { none };
                    let across =
                        columns[v].step(holding[v] | swapped, Deltas { up: none, down: none }).0;
                    surplus[v] += (across.up >> 31) - (across.down >> 31);
                }
                previous = holding;
                report::<S>(surplus, numbers, end, checker);
            }
        }
    }
}

/// Adds a hit for each lane that has its top bit set.
#[inline(always)]
fn report<S: Isa>(
    words: [S::u32s; VECTORS],
    numbers: &[usize],
    end: usize,
    checker: &mut Checker<'_>,
) {
    if (words[0] | words[1]).simd_ge(1u32 << 31).any_true() {
        let hits = words[0].simd_ge(1u32 << 31).to_bitmask()
            | words[1].simd_ge(1u32 << 31).to_bitmask() << S::u32s::LEN;
        ones(&[hits]).for_each(|lane| checker.add(numbers[lane], end));
    }
}

/// One row of a group's table.
#[inline(always)]
fn row<S: Isa>(isa: S, table: &[u32], row: usize) -> [S::u32s; VECTORS] {
    let (first, second) =
        table[row * VECTORS * S::u32s::LEN..][..VECTORS * S::u32s::LEN].split_at(S::u32s::LEN);
    [S::u32s::from_slice(isa, first), S::u32s::from_slice(isa, second)]
}
