//! Extending seeds: a quick first look at the places where seeds were found, with one place in each
//! lane of a vector.
//!
//! In DNA most hits of a seed of six bases are chance. Myers' search on 32 codes of the text and
//! the first positions of the factor rules nearly all of them out. Only three bits of each code are
//! compared, which needs no table, and can only let too much through.

use super::check::Checker;
use crate::filter::factors::{Factor, SpeltText};
use crate::model::myers::Deltas;
use automaton_core::kernel::ones;
use automaton_core::kernel::vector::Isa;
use automaton_core::kernel::vector::fearless_simd::prelude::*;
use automaton_core::kernel::vector::fearless_simd::u8x32;

const BITS: usize = 3;
const SYMBOLS: usize = 32;
/// The most places that wait at once.
const BATCH: usize = 64;

/// The first positions of a factor, one bit for each, with the last at the top of each `u32`.
#[derive(Clone, Copy)]
pub(super) struct Sketch {
    /// `bits` has the three low bits of each position's code. `counted` has the positions that hold
    /// only one code; the others match anything.
    bits: [u32; BITS],
    counted: u32,
    rows: u8,
    edits: u8,
}

impl Sketch {
    pub fn new(Factor { rows, edits, .. }: &Factor) -> Self {
        let rows = &rows[..rows.len().min(SYMBOLS - 2 * edits)];
        let mut sketch =
            Self { bits: [0; BITS], counted: 0, rows: rows.len() as u8, edits: *edits as u8 };
        for (&row, place) in rows.iter().rev().zip((0..32).rev()) {
            let code = row.trailing_zeros();
            sketch.counted |= u32::from(row.is_power_of_two()) << place;
            (0..BITS).for_each(|bit| sketch.bits[bit] |= (code >> bit & 1) << place);
        }
        sketch
    }
}

/// The places that are waiting.
pub(super) struct Extender<'a> {
    sketches: &'a [Sketch],
    /// The codes, with their margins.
    padded: &'a [u8],
    /// Each is a factor's number, and the index in `padded` where it would start with no edits.
    places: [[u32; 2]; BATCH],
    count: usize,
}

impl<'a> Extender<'a> {
    pub fn new(sketches: &'a [Sketch], text: &'a SpeltText) -> Self {
        Self { sketches, padded: text.with_margins(), places: [[0; 2]; BATCH], count: 0 }
    }

    /// Adds a place at which the factor's position `row` stands at the code `at`.
    #[inline(always)]
    pub fn add<S: Isa>(
        &mut self,
        isa: S,
        number: u32,
        [row, at]: [u32; 2],
        checker: &mut Checker<'_>,
    ) {
        self.places[self.count % BATCH] = [number, at + SpeltText::MARGIN as u32 - row];
        self.count += 1;
        if self.count == BATCH {
            isa.vectorize(
                #[inline(always)]
                || self.flush(isa, checker),
            );
        }
    }

    /// Hands `checker` the places that may be matches.
    #[inline(always)]
    pub fn flush<S: Isa>(&mut self, isa: S, checker: &mut Checker<'_>) {
        let (places, width) = (&self.places[..std::mem::take(&mut self.count)], S::u32s::LEN);
        let (mut text, mut rows) = ([[0; BATCH]; BITS], [[0; BATCH]; BITS]);
        let (mut counted, mut rising, mut surplus, mut steps) =
            ([0; BATCH], [0; BATCH], [0; BATCH], 0);
        for (lane, &[number, start]) in places.iter().enumerate() {
            let sketch = self.sketches[number as usize];
            let codes = u8x32::from_slice(
                isa,
                &self.padded[start as usize - usize::from(sketch.edits)..][..SYMBOLS],
            );
            for bit in 0..BITS {
                text[bit][lane] = (codes & (1u8 << bit)).simd_eq(1u8 << bit).to_bitmask() as u32;
                rows[bit][lane] = sketch.bits[bit];
            }
            (counted[lane], rising[lane]) = (sketch.counted, u32::MAX << (32 - sketch.rows));
            surplus[lane] = u32::from(sketch.rows).wrapping_sub(u32::from(sketch.edits) + 1);
            steps = steps.max(sketch.rows + 2 * sketch.edits);
        }
        for (first, places) in (0..BATCH).step_by(width).zip(places.chunks(width)) {
            let [t0, t1, t2, r0, r1, r2, counted, up, mut surplus] = [
                &text[0], &text[1], &text[2], &rows[0], &rows[1], &rows[2], &counted, &rising,
                &surplus,
            ]
            .map(
                #[inline(always)]
                |words| S::u32s::from_slice(isa, &words[first..first + width]),
            );
            let none = S::u32s::splat(isa, 0);
            let (mut column, mut passed, mut step) =
                (Deltas { up, down: none }, surplus, S::u32s::splat(isa, 1));
            let (mut previous, swaps) =
                (none, S::u32s::splat(isa, if checker.checks.has_swaps { u32::MAX } else { 0 }));
            for _ in 0..steps {
                let differ = (t0 & step).simd_eq(0).select(r0, !r0)
                    | (t1 & step).simd_eq(0).select(r1, !r1)
                    | (t2 & step).simd_eq(0).select(r2, !r2);
                let holding = !(differ & counted);
                let across = column
                    .step(holding | (holding + holding) & previous, Deltas { up: none, down: none })
                    .0;
                previous = holding & swaps;
                surplus += (across.up >> 31) - (across.down >> 31);
                (passed, step) = (passed | surplus, step + step);
            }
            for lane in ones(&[passed.simd_ge(1u32 << 31).to_bitmask()]) {
                let [number, start] = places[lane].map(|word| word as usize);
                let Factor { rows, edits, .. } = &checker.checks.factors[number];
                let symbols = [start - edits, start + rows.len() + edits]
                    .map(|at| at.saturating_sub(SpeltText::MARGIN));
                checker.check(number, symbols[0]..symbols[1]);
            }
        }
    }
}
