//! The paper's kernel: with its tables where they fit, and without them where they don't.

use crate::End;
use crate::counters::{Counters, Graph};
use crate::model::State;
use crate::navarro::Navarro;
use automaton_core::kernel::{Scan, Window};
use automaton_core::{Error, Limits};
use glushkov_bitpar::kernel::check_tables;
use std::sync::Arc;
use thompson::Nfa;

pub(crate) struct Paper {
    tables: Option<Navarro>,
    plain: Counters,
}

impl Paper {
    pub fn new(
        nfa: &Nfa,
        graph: &Arc<Graph>,
        tables: Option<usize>,
        limits: &Limits,
    ) -> Result<Self, Error> {
        check_tables(tables)?;
        Ok(Self {
            tables: Navarro::new(nfa, &graph.model, tables, limits)?,
            plain: Counters(graph.clone()),
        })
    }

    pub fn name(&self) -> String {
        match &self.tables {
            Some(navarro) => format!("packed counters, t = {}", navarro.tables()),
            None => "plain counters".to_owned(),
        }
    }

    pub fn bytes(&self) -> usize {
        self.plain.0.model.bytes()
            + self.tables.as_ref().map_or(self.plain.0.bytes(), Navarro::bytes)
    }

    /// Roughly the processor cycles for one symbol.
    pub fn cycles(&self) -> usize {
        self.tables.as_ref().map_or(8 + 8 * self.plain.0.links.len(), Navarro::cycles)
    }
}

impl Scan for Paper {
    type Hit = End;
    type State = State;
    type Scratch = (Vec<u64>, Vec<u32>);

    fn cold(&self) -> State {
        self.plain.cold()
    }

    fn scratch(&self) -> Self::Scratch {
        (self.tables.as_ref().map(Navarro::scratch).unwrap_or_default(), self.plain.scratch())
    }

    fn scan(
        &self,
        state: &mut State,
        scratch: &mut Self::Scratch,
        window: Window<'_>,
        hits: &mut Vec<End>,
    ) {
        match &self.tables {
            Some(navarro) => navarro.scan(state, &mut scratch.0, window, hits),
            None => self.plain.scan(state, &mut scratch.1, window, hits),
        }
    }
}
