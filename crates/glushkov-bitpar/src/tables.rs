//! What the two table kernels have in common, and how the stream machine reads their state.

use crate::streams::Host;
use automaton_core::kernel::{Stepped, Stepper};

/// A table kernel, with a bit of state for each position.
pub(crate) trait Tables: Stepper {
    /// t.
    fn tables(&self) -> usize;
    fn bytes(&self) -> usize;
    /// Roughly the processor cycles for one step.
    fn cycles(&self) -> usize;
    fn words(state: &Self::State) -> &[u64];
    fn words_mut(state: &mut Self::State) -> &mut [u64];
}

impl<T: Tables> Host for Stepped<T> {
    const STREAMS: &'static str = "streams";

    fn cycles(&self, symbols: usize) -> usize {
        symbols * self.stepper().cycles()
    }

    fn reaches(state: &T::State, position: usize, _: u32) -> bool {
        T::words(state)[position / 64] >> (position % 64) & 1 == 1
    }

    fn restore(&self, state: &mut T::State, reached: impl Iterator<Item = (usize, u32)>) {
        let words = T::words_mut(state);
        words.fill(0);
        reached.for_each(|(position, _)| words[position / 64] |= 1 << (position % 64));
    }

    fn collect(
        hits: &mut Vec<usize>,
        spare: &mut (Vec<usize>, Vec<u32>),
        _: u32,
        find: impl FnOnce(&mut Vec<usize>, &mut Vec<u32>),
    ) {
        find(hits, &mut spare.1);
    }
}
