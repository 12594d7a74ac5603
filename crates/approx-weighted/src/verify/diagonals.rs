//! Myers' bit vectors on a band of diagonals.
//!
//! A match of c edits stays within c diagonals of where it began, so only the words of the column
//! that this band crosses are worked out: O(m ⌈c/w⌉) time.

use super::quick::BitColumn;
use crate::model::Chain;
use crate::model::myers::Deltas;
use automaton_core::kernel::{BitMatrix, ClassId};
use std::ops::Range;

/// After j symbols, the band runs from position `j − behind` to `j + ahead`.
#[derive(Clone, Copy)]
pub(super) struct Diagonals {
    pub behind: usize,
    pub ahead: usize,
}

impl Diagonals {
    /// The diagonals that an alignment of at most `most` edits can touch, between the first cell of
    /// the table and the last.
    #[inline(always)]
    pub fn between_corners(positions: usize, symbols: usize, most: usize) -> Self {
        Self { behind: (most + symbols - positions) / 2, ahead: (most + positions - symbols) / 2 }
    }

    /// The machine words of the column that the band crosses after so many symbols.
    #[inline(always)]
    pub fn words(self, chain: &Chain, symbols: usize) -> Range<usize> {
        let word = |position: usize| (position.clamp(1, chain.len) - 1) / 64;
        word(symbols.saturating_sub(self.behind))..word(symbols + self.ahead) + 1
    }
}

/// Runs the band over a text.
///
/// Each symbol of `classes` comes with a mark. Once the band has got to the chain's last position,
/// `reached` gets each mark with the number of edits at that position. `trace` gets two bit vectors
/// for each machine word: the positions that can be reached by reading the symbol, and the
/// positions that can be reached by taking it as extra.
#[inline(always)]
pub(super) fn run<T>(
    (chain, masks): (&Chain, &BitMatrix),
    column: &mut BitColumn,
    band: Diagonals,
    classes: impl Iterator<Item = (ClassId, T)>,
    mut trace: impl FnMut(usize, [u64; 2]),
    mut reached: impl FnMut(T, usize),
) {
    let mut step = |word: &mut Deltas, place: usize, holding: u64, carry| {
        let (across, same) = word.advance(holding, carry);
        trace(place, [holding | !same, across.up]);
        across
    };
    if chain.words() == 1 {
        let (mut word, mut edits, masks) = (Deltas::RISING, chain.len, masks.words());
        for (symbols, (class, mark)) in classes.enumerate() {
            edits = step(&mut word, symbols, masks[class.index()], Deltas::ONE_UP)
                .applied(chain.len - 1, edits);
            reached(mark, edits);
        }
        return;
    }
    column.clear();
    let mut edits = 0;
    for (symbols, (class, mark)) in classes.enumerate() {
        let words = band.words(chain, symbols + 1);
        while column.len() < words.end {
            edits += chain.rows_in(column.len());
            column.push(Deltas::RISING);
        }
        // Above the band every symbol is taken as extra, which never understates a cost.
        let (mut across, first) = (Deltas::RISING, symbols * width(chain, band));
        let holding = &masks.row(class.index())[words.clone()];
        for (place, (word, &holding)) in
            (first..).zip(column[words.clone()].iter_mut().zip(holding))
        {
            across = step(word, place, holding, across.at(63));
        }
        edits = across.applied(chain.rows_in(words.end - 1) - 1, edits);
        if words.end == chain.words() {
            reached(mark, edits);
        }
    }
}

/// The most machine words that the band crosses at once.
#[inline(always)]
pub(super) fn width(chain: &Chain, band: Diagonals) -> usize {
    chain.words().min((band.behind + band.ahead).div_ceil(64) + 1)
}
