//! What the two table kernels have in common, and how the stream machine reads their state.
//!
//! Both kernels keep one bit for each position, and the stream machine carries one bit for each
//! position between chunks. So a scan can pass between them: after the text `ca`, both say that the
//! first `a` of `cat` is active.

use automaton_core::kernel::{Cell, CellId, Scan, Stepped, Stepper, Window};
use bit_streams::kernel::Host;

/// A table kernel, with a bit of state for each position.
pub(crate) trait Tables: Stepper {
    /// The number of tables that J is split into: the paper's t.
    fn tables(&self) -> usize;
    fn bytes(&self) -> usize;
    /// Roughly the processor cycles for one step.
    fn cycles(&self) -> usize;
    fn words(state: &Self::State) -> &[u64];
    fn words_mut(state: &mut Self::State) -> &mut [u64];
}

/// The search that looks up every step in the tables.
pub(crate) struct Plain<T>(pub Stepped<T>);

impl<T> Plain<T> {
    /// The bit of the state that a cell has. Without edits nothing waits at an assertion.
    fn bit_of(&self, cell: CellId) -> Option<usize> {
        match self.0.pattern().cells()[cell.index()] {
            Cell::Symbol(position) => Some(position.index()),
            Cell::Look(_) => None,
        }
    }
}

impl<T: Tables> Scan for Plain<T> {
    type Hit = usize;
    type State = T::State;
    type Scratch = T::Scratch;

    fn cold(&self) -> T::State {
        self.0.cold()
    }

    fn scratch(&self) -> T::Scratch {
        self.0.scratch()
    }

    fn scan(
        &self,
        state: &mut T::State,
        scratch: &mut T::Scratch,
        window: Window<'_>,
        hits: &mut Vec<usize>,
    ) {
        self.0.scan(state, scratch, window, hits);
    }
}

impl<T: Tables> Host for Plain<T> {
    const STREAMS: &'static str = "streams";

    fn cycles(&self, symbols: usize) -> usize {
        symbols * self.0.stepper().cycles()
    }

    fn reaches(&self, state: &T::State, cell: CellId, _: u32) -> bool {
        self.bit_of(cell).is_some_and(|bit| T::words(state)[bit / 64] >> (bit % 64) & 1 == 1)
    }

    fn restore(&self, state: &mut T::State, reached: impl Iterator<Item = (CellId, u32)>) {
        let words = T::words_mut(state);
        words.fill(0);
        let bits = reached.filter_map(|(cell, _)| self.bit_of(cell));
        bits.for_each(|bit| words[bit / 64] |= 1 << (bit % 64));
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
