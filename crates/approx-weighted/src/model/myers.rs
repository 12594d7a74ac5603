//! The bit vectors of Myers (1999), in Hyyrö's form.
//!
//! Where every edit costs one, neighbouring cells of the table of distances differ by at most one.
//! So two machine words hold the differences along many cells: the column 0, 1, 1, 0 is "up, level,
//! down". A few operations move a whole word of differences on by one symbol, whatever k is.

use std::num::Wrapping;
use std::ops::{Add, BitAnd, BitOr, BitXor, Not};

/// A word whose sums wrap, or a vector of such words.
pub(crate) trait Bits:
    Copy
    + Add<Output = Self>
    + BitAnd<Output = Self>
    + BitOr<Output = Self>
    + BitXor<Output = Self>
    + Not<Output = Self>
{
}

impl<W> Bits for W where
    W: Copy
        + Add<Output = W>
        + BitAnd<Output = W>
        + BitOr<Output = W>
        + BitXor<Output = W>
        + Not<Output = W>
{
}

/// The cells that cost one more than their neighbour, and those that cost one less.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Deltas<W = u64> {
    pub up: W,
    pub down: W,
}

impl<W: Bits> Deltas<W> {
    /// Turns the vertical differences of some cells into the horizontal ones, or the other way
    /// round. `same` has a bit for each cell that costs what its diagonal neighbour does.
    #[inline(always)]
    pub fn turned(self, same: W) -> Self {
        Self { up: self.down | !(same | self.up), down: self.up & same }
    }

    /// Moves the vertical differences of a column on by one symbol.
    ///
    /// `holding` has a bit for each position that holds the symbol. `carry` says in bit 0 how the
    /// cost just above the word changes. Returns the horizontal differences, and the cells that
    /// cost what their diagonal neighbour does.
    #[inline(always)]
    pub fn step(&mut self, holding: W, carry: Self) -> (Self, W) {
        let holding = holding | carry.down;
        let same = (((holding & self.up) + self.up) ^ self.up) | (holding | self.down);
        let across = self.turned(same);
        let (up, down) = (across.up + across.up, across.down + across.down);
        *self = Self { up: up | carry.up, down: down | carry.down }.turned(same);
        (across, same)
    }
}

impl Deltas {
    /// Each position costs one more than the one before: all are missing.
    pub const RISING: Self = Self { up: u64::MAX, down: 0 };
    pub const LEVEL: Self = Self { up: 0, down: 0 };
    pub const ONE_UP: Self = Self { up: 1, down: 0 };

    /// [`step`](Self::step), on plain words.
    #[inline(always)]
    pub fn advance(&mut self, holding: u64, carry: Self) -> (Self, u64) {
        let wrapped = |Self { up, down }| Deltas { up: Wrapping(up), down: Wrapping(down) };
        let plain = |deltas: Deltas<Wrapping<u64>>| Self { up: deltas.up.0, down: deltas.down.0 };
        let mut column = wrapped(*self);
        let (across, same) = column.step(Wrapping(holding), wrapped(carry));
        *self = plain(column);
        (plain(across), same.0)
    }

    /// The step of a word that also moves one position down the column with each symbol, and so
    /// keeps to a band of diagonals. Returns the cells that cost what their diagonal neighbour
    /// does.
    #[inline(always)]
    pub fn slide(&mut self, holding: u64) -> u64 {
        let (across, same) = self.advance(holding, Self::LEVEL);
        *self = across.turned(same >> 1);
        same
    }

    /// One of the differences, in bit 0.
    #[inline(always)]
    pub fn at(self, bit: usize) -> Self {
        Self { up: self.up >> bit & 1, down: self.down >> bit & 1 }
    }

    /// `cost`, changed by the difference at `bit`.
    #[inline(always)]
    pub fn applied(self, bit: usize, cost: usize) -> usize {
        let Self { up, down } = self.at(bit);
        cost + up as usize - down as usize
    }
}
