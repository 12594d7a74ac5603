//! Counting the edits between a text and all the words of one length, with a word in each lane of a
//! vector.
//!
//! Each lane runs Myers' bit vectors, so 32 words of up to 16 symbols take one step of AVX-512 for
//! a symbol of the text. To keep the table small, rare codes share a row of it. They then match
//! each other, so a count may be too low, and the words that pass are compared again.

use super::codes::Code;
use automaton_core::kernel::vector::fearless_simd::prelude::*;
use automaton_core::kernel::vector::{Isa, Level, dispatch};
use automaton_core::kernel::{Pace, ones, sort_by_key};

/// The most rows of a table. Row 0 is for the symbols that are in no word.
const ROWS: usize = 32;
/// Vectors that are worked on together, which hides the latency from one code to the next.
const VECTORS: usize = 2;
const WIDEST_VECTOR: usize = 64;

/// The row of each code, given how often each is used. The commonest codes get rows of their own.
pub(super) fn rows_of(uses: &[u64]) -> Vec<u8> {
    let (mut codes, mut loads) = (Vec::from_iter(1..uses.len()), [0; ROWS]);
    sort_by_key(&mut codes, |&code| std::cmp::Reverse(uses[code]));
    let mut rows = vec![0; uses.len()];
    for code in codes {
        let emptiest = (1..ROWS).min_by_key(|&row| loads[row]).unwrap_or(1);
        loads[emptiest] += uses[code];
        rows[code] = emptiest as u8;
    }
    rows
}

/// Takes a word's number and its count of edits, and returns the greatest count that is still
/// wanted.
pub(super) type Report<'a> = &'a mut dyn FnMut(usize, usize) -> usize;

/// What to scan for.
#[derive(Clone, Copy)]
pub(super) struct Scan<'a> {
    /// The row of each code of the text.
    pub rows: &'a [u8],
    pub most_edits: usize,
    pub has_swaps: bool,
}

/// In each row, a lane for each word, with a bit for each place at which it has a code of that row.
pub(super) struct Table<T> {
    masks: Vec<T>,
    /// The lanes in a row, with those that fill up its last vectors.
    stride: usize,
    words: usize,
    len: usize,
}

/// A table whose lanes are just wide enough for its words.
pub(super) enum Lanes {
    Narrow(Table<u16>),
    Middle(Table<u32>),
    Wide(Table<u64>),
}

impl Lanes {
    /// The bytes in the lane of a word, unless it is too long for any.
    pub fn width(len: usize) -> Option<usize> {
        (len <= 64).then(|| len.div_ceil(8).next_power_of_two().max(2))
    }

    /// For words of `len` codes each, which have a [`width`](Self::width).
    pub fn new(words: &[Code], len: usize, rows: &[u8]) -> Self {
        match Self::width(len) {
            Some(2) => Self::Narrow(Table::<u16>::new(words, len, rows)),
            Some(4) => Self::Middle(Table::<u32>::new(words, len, rows)),
            _ => Self::Wide(Table::<u64>::new(words, len, rows)),
        }
    }

    /// Reports, in order, each word whose count of edits is wanted.
    pub fn scan(&self, level: Level, scan: Scan<'_>, report: Report<'_>) {
        dispatch!(level, isa => match (self, scan.has_swaps) {
            (Self::Narrow(table), false) => table.scan::<_, false>(isa, scan, report),
            (Self::Narrow(table), true) => table.scan::<_, true>(isa, scan, report),
            (Self::Middle(table), false) => table.scan::<_, false>(isa, scan, report),
            (Self::Middle(table), true) => table.scan::<_, true>(isa, scan, report),
            (Self::Wide(table), false) => table.scan::<_, false>(isa, scan, report),
            (Self::Wide(table), true) => table.scan::<_, true>(isa, scan, report),
        })
    }
}

macro_rules! tables {
    ($($lane:ident in $vector:ident),*) => {$(
        impl Table<$lane> {
            fn new(codes: &[Code], len: usize, rows: &[u8]) -> Self {
                let words = codes.len() / len;
                // An odd number of vectors in a row keeps the rows from falling on the same sets of
                // a cache.
                let lanes = WIDEST_VECTOR / size_of::<$lane>();
                let stride = words.next_multiple_of(VECTORS * lanes) + lanes;
                let mut masks = vec![0; rows.len().min(ROWS) * stride];
                for (lane, word) in codes.chunks_exact(len).enumerate() {
                    for (place, &code) in word.iter().enumerate() {
                        masks[usize::from(rows[usize::from(code)]) * stride + lane] |= 1 << place;
                    }
                }
                Self { masks, stride, words, len }
            }

            #[inline(always)]
            fn scan<S: Isa, const HAS_SWAPS: bool>(&self, isa: S, scan: Scan<'_>, report: Report<'_>) {
                let (lanes, mut most, mut pace) = (S::$vector::LEN, scan.most_edits, Pace::default());
                let none = S::$vector::splat(isa, 0);
                let (one, cells) = (none | 1, none | $lane::MAX >> ($lane::BITS as usize - self.len));
                for first in (0..self.words).step_by(VECTORS * lanes) {
                    pace.step();
                    let (mut up, mut down) = ([!none; VECTORS], [none; VECTORS]);
                    let (mut same, mut held) = ([none; VECTORS], [none; VECTORS]);
                    for &row in scan.rows {
                        let masks = &self.masks[usize::from(row) * self.stride + first..][..VECTORS * lanes];
                        for v in 0..VECTORS {
                            let holding = S::$vector::from_slice(isa, &masks[v * lanes..][..lanes]);
                            let may_swap = !same[v] & holding;
                            let swapped = if HAS_SWAPS { (may_swap + may_swap) & held[v] } else { none };
                            same[v] = (((holding & up[v]) + up[v]) ^ up[v]) | holding | down[v] | swapped;
                            let (rises, falls) = (down[v] | !(same[v] | up[v]), up[v] & same[v]);
                            let rises = (rises + rises) | one;
                            (up[v], down[v]) = ((falls + falls) | !(same[v] | rises), rises & same[v]);
                            held[v] = holding;
                        }
                    }
                    for v in 0..VECTORS {
                        // A word's count of edits is its score, plus the text's length, less its
                        // own.
                        let scores = (up[v] & cells).count_ones() + (!down[v] & cells).count_ones();
                        let Some(highest) = (most + self.len).checked_sub(scan.rows.len()) else { return };
                        let passed = scores.simd_le(highest.min(2 * self.len) as $lane).to_bitmask();
                        for lane in ones(&[passed]) {
                            let (word, edits) =
                                (first + v * lanes + lane, scores[lane] as usize + scan.rows.len() - self.len);
                            if word < self.words && edits <= most {
                                most = report(word, edits);
                            }
                        }
                    }
                }
            }
        }
    )*};
}

tables!(u16 in u16s, u32 in u32s, u64 in u64s);
