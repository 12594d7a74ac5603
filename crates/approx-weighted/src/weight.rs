//! What the searches that keep only their live counters have in common.

use automaton_core::kernel::{ClassId, LookSet};
use std::ops::Add;

/// A cost in the high bits, and below it whatever breaks ties. Less is better.
pub(crate) trait Weight: Copy + Ord + Add<Output = Self> + Default {
    /// It is above every k, and leaves room to add two costs.
    const DEAD: Self;
    fn of(cost: u32) -> Self;
    fn cost(self) -> u32;
}

macro_rules! weight {
    ($word:ty) => {
        impl Weight for $word {
            const DEAD: Self = 1 << (Self::BITS - 3);

            #[inline(always)]
            fn of(cost: u32) -> Self {
                Self::from(cost) << (Self::BITS - 34)
            }

            #[inline(always)]
            fn cost(self) -> u32 {
                (self >> (Self::BITS - 34)) as u32
            }
        }
    };
}
weight!(u64);
weight!(u128);

/// The counters of some automaton at one offset.
pub(crate) trait Counters<W> {
    /// The automaton.
    type On<'a>: Copy;

    /// Readies them for an automaton. They must be dead, as [`clear`](Self::clear) leaves them. `gap`
    /// is what an extra or a missing symbol adds to a weight, beside its cost.
    fn prepare(&mut self, on: Self::On<'_>, max_cost: u32, gap: W);
    /// From here on, drops what costs more than this.
    fn allow(&mut self, max_cost: u32);
    /// Makes every counter dead.
    fn clear(&mut self);
    /// Makes every counter 0, as for a match that may have got anywhere.
    fn flood(&mut self, on: Self::On<'_>);
    fn is_dead(&self) -> bool;
    /// The weight of the best match that is complete here.
    fn accepted(&self) -> Option<W>;
    /// Lets a match begin here.
    fn begin(&mut self, on: Self::On<'_>, weight: W, looks: LookSet);
    /// Reads one symbol. `looks` hold at the offset that it leads to.
    fn step(&mut self, on: Self::On<'_>, class: ClassId, looks: LookSet);
}
