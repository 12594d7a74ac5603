//! The kernels that take one step a symbol.

use super::myers::Block;
use super::{Counters, Myers, Navarro};
use crate::model::{End, Model, State};
use crate::verify::{CounterColumn, VectorCounters};
use automaton_core::kernel::Window;
use std::sync::Arc;

pub(crate) enum Scalar {
    /// The paper's kernel.
    Tables(Box<Navarro>),
    /// The paper's recurrence, without tables.
    Plain(Counters),
    Chain(Myers),
    Vectors(Arc<VectorCounters>),
}

/// Working memory, which serves any scalar kernel for any pattern.
#[derive(Default)]
pub(crate) struct ScalarScratch {
    tables: Vec<u64>,
    plain: Vec<u32>,
    chain: Vec<Block>,
    vectors: CounterColumn,
}

impl Scalar {
    pub fn model(&self) -> &Model {
        match self {
            Self::Tables(navarro) => &navarro.model,
            Self::Plain(counters) => &counters.model,
            Self::Chain(myers) => &myers.0.model,
            Self::Vectors(counters) => &counters.graphs.model,
        }
    }

    pub fn bytes(&self) -> usize {
        match self {
            Self::Tables(navarro) => navarro.bytes(),
            Self::Plain(counters) => counters.bytes(),
            Self::Chain(myers) => myers.0.bytes(),
            Self::Vectors(counters) => counters.bytes(),
        }
    }

    /// Roughly the processor cycles for one symbol.
    pub fn cycles(&self) -> usize {
        match self {
            Self::Tables(navarro) => navarro.cycles(),
            Self::Plain(counters) => 8 + 8 * counters.links.len(),
            Self::Chain(myers) => myers.cycles(),
            Self::Vectors(counters) => counters.usual_cycles(),
        }
    }

    /// As [`Scan::scan`](automaton_core::kernel::Scan::scan).
    pub fn scan(
        &self,
        state: &mut State,
        scratch: &mut ScalarScratch,
        window: Window<'_>,
        hits: &mut Vec<End>,
    ) {
        match self {
            Self::Tables(navarro) => navarro.scan(state, &mut scratch.tables, window, hits),
            Self::Plain(counters) => counters.scan(state, &mut scratch.plain, window, hits),
            Self::Chain(myers) => myers.scan(state, &mut scratch.chain, window, hits),
            Self::Vectors(counters) => counters.scan(state, &mut scratch.vectors, window, hits),
        }
    }

    /// Gives a state of the lanes the form that this kernel leaves its own in, so that the two can
    /// be compared.
    pub fn normalize(&self, state: &mut State, scratch: &mut ScalarScratch) {
        if let Self::Vectors(_) = self {
            self.scan(
                state,
                scratch,
                Window { last: false, ..Window::whole(&[]) },
                &mut Vec::new(),
            );
        }
    }
}
