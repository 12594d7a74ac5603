//! The kernel that takes one step a symbol.

use crate::End;
use crate::chain::{Chain, Columns};
use crate::counters::{Counters, Graph};
use crate::model::{Model, State};
use crate::navarro::Navarro;
use automaton_core::kernel::check_tables;
use automaton_core::kernel::{Scan, Window, tally};
use automaton_core::{Error, Kernel, Limits};
use std::sync::Arc;
use thompson::Nfa;

pub(crate) enum Scalar {
    /// The paper's kernel.
    Tables(Navarro),
    /// Its recurrence, where its tables don't fit.
    Plain(Counters),
    /// The same, in place of the paper's kernel when that was asked for.
    PastLimit(Counters),
    Chain(Columns),
}

#[derive(Default)]
pub(crate) struct Scratch {
    tables: <Navarro as Scan>::Scratch,
    plain: <Counters as Scan>::Scratch,
    chain: <Columns as Scan>::Scratch,
}

impl Scalar {
    pub fn new(
        model: &Arc<Model>,
        chain: Option<&Arc<Chain>>,
        tables: Option<usize>,
        limits: &Limits,
    ) -> Result<Self, Error> {
        check_tables(tables)?;
        if chain.is_some() {
            return Ok(Self::without_tables(model, chain));
        }
        let nfa = Nfa::new(model.pattern.clone());
        let is_paper = model.pattern.source().1.kernel == Kernel::Paper;
        let plain = || if is_paper { Self::PastLimit } else { Self::Plain }(Counters(Graph::new(&nfa, model.clone())));
        Ok(Navarro::new(&nfa, model, tables, is_paper, limits)?.map_or_else(plain, Self::Tables))
    }

    /// One that takes no time to build.
    pub fn without_tables(model: &Arc<Model>, chain: Option<&Arc<Chain>>) -> Self {
        let plain =
            || Self::Plain(Counters(Graph::new(&Nfa::new(model.pattern.clone()), model.clone())));
        chain.map_or_else(plain, |chain| Self::Chain(Columns(chain.clone())))
    }

    pub fn name(&self) -> String {
        match self {
            Self::Tables(navarro) => format!("packed counters, t = {}", navarro.tables()),
            Self::Plain(_) => "plain counters".to_owned(),
            Self::PastLimit(_) => {
                "plain counters, since the paper's tables pass the memory limit".to_owned()
            }
            Self::Chain(_) => "Myers' bit vectors".to_owned(),
        }
    }

    pub fn bytes(&self) -> usize {
        match self {
            Self::Tables(navarro) => navarro.bytes(),
            Self::Plain(counters) | Self::PastLimit(counters) => counters.0.bytes(),
            Self::Chain(columns) => columns.0.bytes(),
        }
    }

    /// Roughly the processor cycles for one symbol.
    pub fn cycles(&self) -> usize {
        match self {
            Self::Tables(navarro) => navarro.cycles(),
            Self::Plain(counters) | Self::PastLimit(counters) => 8 + 8 * counters.0.links.len(),
            Self::Chain(columns) => columns.cycles(),
        }
    }
}

impl Scan for Scalar {
    type Hit = End;
    type State = State;
    type Scratch = Scratch;

    fn cold(&self) -> State {
        match self {
            Self::Tables(navarro) => navarro.cold(),
            Self::Plain(counters) | Self::PastLimit(counters) => counters.cold(),
            Self::Chain(columns) => columns.cold(),
        }
    }

    fn scratch(&self) -> Scratch {
        match self {
            Self::Tables(navarro) => Scratch { tables: navarro.scratch(), ..Scratch::default() },
            Self::Plain(counters) | Self::PastLimit(counters) => {
                Scratch { plain: counters.scratch(), ..Scratch::default() }
            }
            Self::Chain(columns) => Scratch { chain: columns.scratch(), ..Scratch::default() },
        }
    }

    fn scan(
        &self,
        state: &mut State,
        scratch: &mut Scratch,
        window: Window<'_>,
        hits: &mut Vec<End>,
    ) {
        if let Self::PastLimit(_) = self {
            tally::note("navarro past the limit", None);
        }
        match self {
            Self::Tables(navarro) => navarro.scan(state, &mut scratch.tables, window, hits),
            Self::Plain(counters) | Self::PastLimit(counters) => {
                counters.scan(state, &mut scratch.plain, window, hits)
            }
            Self::Chain(columns) => columns.scan(state, &mut scratch.chain, window, hits),
        }
    }
}
