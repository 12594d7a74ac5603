//! The probe for words whose letters have spellings of several lengths, as they do when accents are
//! ignored.
//!
//! Such a word has too many [needles](super::needles) of bytes. So a needle becomes a *row* of
//! tests, one for each symbol, which only ASCII can fail: `cordoba` passes at `córdoba`, and at
//! `cßrdoba` too. With a bit for each byte of a block, one addition takes every attempt past the
//! continuation bytes of its character, as in Parabix.

use super::misses::MOST_MISSES;
use super::needles::{ByteSet, Needle};
use crate::kernel::support::{ones, tally};
use crate::kernel::vector::fearless_simd::prelude::*;
use crate::kernel::vector::{self, Isa, Level, dispatch};

/// This many symbols at the start of a row are tested by vectors, and the others one at a time.
const TESTED: usize = 4;
const MOST_ROWS: usize = 8;
const BLOCK: usize = 64;
/// How far the search moves on after each block: the number of offsets that are far enough from the
/// block's end for all [`TESTED`] symbols to start within the block.
const STRIDE: usize = BLOCK - 4 * (TESTED - 1);
/// A guess at the share of characters that are beyond ASCII, in a text whose letters mostly are
/// not.
const WIDE_SHARE: f64 = 0.02;

/// The needles, as rows of tests on symbols.
#[derive(Debug)]
pub(crate) struct SymbolProbe {
    /// For each needle and each of its symbols, `[bits, value]`: an ASCII byte passes if
    /// `byte | bits == value`.
    rows: Vec<Vec<[u8; 2]>>,
    /// A guess at the share of offsets that pass the first [`TESTED`] tests of a row, and at the
    /// share that pass a whole row.
    shares: [f64; 2],
    level: Level,
}

fn continues(byte: u8) -> bool {
    byte & 0xC0 == 0x80
}

/// Whether `bytes` start with a row, or with as much of it as they have room for.
#[inline]
fn starts(row: &[[u8; 2]], bytes: &[u8]) -> bool {
    let firsts = bytes.iter().filter(|&&byte| !continues(byte));
    row.iter().zip(firsts).all(|(&[bits, value], &byte)| !byte.is_ascii() || byte | bits == value)
}

impl SymbolProbe {
    /// The needles must have one set for each symbol. `None` if there are too many needles, or one
    /// is too short.
    pub(super) fn new(needles: &[Needle], level: Level) -> Option<Self> {
        let suits = needles.len() <= MOST_ROWS && needles.iter().all(|it| it.sets.len() >= TESTED);
        let row = |needle: &Needle| needle.sets.iter().map(ByteSet::test).collect();
        let share =
            |sets: &[ByteSet]| sets.iter().map(|set| set.share() + WIDE_SHARE).product::<f64>();
        let shares = [TESTED, usize::MAX].map(|symbols| {
            needles.iter().map(|it| share(&it.sets[..it.sets.len().min(symbols)])).sum()
        });
        suits.then(|| {
            Some(Self { rows: needles.iter().map(row).collect::<Option<_>>()?, shares, level })
        })?
    }

    /// Three estimates: the share of offsets that pass the vector test; the share that pass a whole
    /// row; and how much longer a byte takes than in a probe of bytes, in steps of a kernel.
    pub(super) fn estimates(&self) -> [f64; 3] {
        [self.shares[0], self.shares[1], 0.02 * self.rows.len() as f64]
    }

    pub(super) fn bytes(&self) -> usize {
        self.rows.iter().map(|row| size_of_val(&row[..])).sum()
    }

    pub(super) fn cycles(&self, bytes: usize) -> usize {
        bytes * (2 + 6 * self.rows.len()) / vector::width(self.level)
    }

    #[inline(never)]
    pub(super) fn find(
        &self,
        bytes: &[u8],
        from: usize,
        misses: &mut usize,
    ) -> Result<usize, usize> {
        tally::note("probe of symbols", None);
        dispatch!(self.level, isa => self.run(isa, bytes, from, misses))
    }

    pub(super) fn first_in(&self, bytes: &[u8]) -> Option<usize> {
        let from = match self.find(bytes, 0, &mut 0) {
            Ok(found) => return Some(found),
            Err(from) => from,
        };
        (from..(bytes.len() + 1).saturating_sub(TESTED)).find(|&at| {
            !continues(bytes[at]) && self.rows.iter().any(|row| starts(row, &bytes[at..]))
        })
    }

    #[inline(always)]
    fn run<S: Isa>(
        &self,
        isa: S,
        bytes: &[u8],
        mut at: usize,
        misses: &mut usize,
    ) -> Result<usize, usize> {
        while let Some(block) = bytes.get(at..).and_then(<[u8]>::first_chunk) {
            let (inner, first) = (mask(isa, block, [0x3F, 0xBF]), mask(isa, block, [0x3F, 0xFF]));
            let mut passed = 0;
            for row in &self.rows {
                let mut reached = mask(isa, block, row[0]) | first;
                for &test in &row[1..TESTED] {
                    reached = (reached << 1).wrapping_add(inner) & (mask(isa, block, test) | first);
                }
                passed |= reached;
            }
            for last in ones(&[passed]) {
                let before = |bit: u32| (!inner & ((1 << bit) - 1)).ilog2();
                let start = (1..TESTED).fold(last as u32, |bit, _| before(bit)) as usize;
                let rest = &bytes[at + start..];
                if *misses >= MOST_MISSES || self.rows.iter().any(|row| starts(row, rest)) {
                    return Ok(at + start);
                }
                *misses += 1;
            }
            at += STRIDE;
        }
        Err(at)
    }
}

/// A bit for each byte that passes a test.
#[inline(always)]
fn mask<S: Isa>(isa: S, block: &[u8; BLOCK], [bits, value]: [u8; 2]) -> u64 {
    let mut mask = 0;
    for (index, part) in block.chunks_exact(S::u8s::LEN).enumerate() {
        let passes = (S::u8s::from_slice(isa, part) | bits).simd_eq(value);
        mask |= passes.to_bitmask() << (index * S::u8s::LEN);
    }
    mask
}
