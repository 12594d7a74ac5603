//! The machine word that holds a cluster's state set.
//!
//! The paper's bounds depend on the word length w. With w = 64, multiplication takes 6 states,
//! since 6 × 7 ≤ 64 < 8 × 9. With w = 128 it takes 10.

use std::fmt::Debug;
use std::ops::{BitAnd, BitOr, BitOrAssign, Not, Shl, Shr};

/// The word length, the paper's w.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Word {
    /// Clusters of up to 6 states by multiplication, or 32 by separator tree.
    Bits64,
    /// Clusters of up to 10 states by multiplication, or 64 by separator tree.
    Bits128,
}

impl Word {
    pub(crate) const fn bits(self) -> usize {
        match self {
            Self::Bits64 => 64,
            Self::Bits128 => 128,
        }
    }

    /// The most states that §4 can hold: the greatest even m with m(m + 1) ≤ w. An automaton's
    /// states come in pairs.
    pub(crate) const fn multiplied_states(self) -> usize {
        ((4 * self.bits() + 1).isqrt() - 1) / 4 * 2
    }

    /// The greatest d with 3·2^d ≤ w: the deepest separator tree that §5.3 can map.
    pub(crate) const fn separator_depth(self) -> usize {
        (self.bits() / 3).ilog2() as usize
    }
}

/// An integer as a string of bits. Arithmetic wraps, as the paper's does.
pub trait Bits:
    Copy
    + Debug
    + Default
    + Eq
    + Send
    + Sync
    + 'static
    + BitAnd<Output = Self>
    + BitOr<Output = Self>
    + BitOrAssign
    + Not<Output = Self>
    + Shl<usize, Output = Self>
    + Shr<usize, Output = Self>
{
    const WORD: Word;
    const ZERO: Self;

    /// The low bits of `value`.
    fn low(value: u128) -> Self;
    fn plus(self, other: Self) -> Self;
    fn minus(self, other: Self) -> Self;
    fn times(self, other: Self) -> Self;

    #[inline(always)]
    fn bit(index: usize) -> Self {
        Self::low(1) << index
    }

    #[inline(always)]
    fn meets(self, other: Self) -> bool {
        self & other != Self::ZERO
    }

    /// `self` or nothing, without a branch.
    #[inline(always)]
    fn when(self, condition: bool) -> Self {
        std::hint::select_unpredictable(condition, self, Self::ZERO)
    }
}

macro_rules! bits {
    ($integer:ty, $word:expr) => {
        impl Bits for $integer {
            const WORD: Word = $word;
            const ZERO: Self = 0;

            #[inline(always)]
            fn low(value: u128) -> Self {
                value as Self
            }

            #[inline(always)]
            fn plus(self, other: Self) -> Self {
                self.wrapping_add(other)
            }

            #[inline(always)]
            fn minus(self, other: Self) -> Self {
                self.wrapping_sub(other)
            }

            #[inline(always)]
            fn times(self, other: Self) -> Self {
                self.wrapping_mul(other)
            }
        }
    };
}
bits!(u64, Word::Bits64);
bits!(u128, Word::Bits128);

/// A string with `count` ones, `spacing` apart, the lowest at bit `first`.
pub const fn comb(first: usize, spacing: usize, count: usize) -> u128 {
    let (mut string, mut index) = (0, 0);
    while index < count {
        string |= 1 << (first + index * spacing);
        index += 1;
    }
    string
}
