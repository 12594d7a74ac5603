//! The lazy DFA that finds where matches end.
//!
//! A state of the DFA is a frontier of the general verifier. For `ab` at k = 1, the text `xa` leads
//! to the frontier with `a` read at no cost and `ab` at a cost of 1. A step from there says that a
//! match of cost 1 is complete, and where the next symbol leads.

use super::{LazyDfa, PerThread, StepInput};
use crate::model::{Graph, Text};
use automaton_core::kernel::{Look, Pooled, Row, sort_words, tally};
use std::cell::Cell;

/// The step from one offset to the next.
#[derive(Clone, Copy)]
pub(crate) struct EndStep {
    pub to: Row,
    /// The cost of the best match that is complete at the offset, if there is one.
    cost: u32,
}

impl EndStep {
    const UNKNOWN: Self = Self { to: Row(u32::MAX), cost: 0 };

    #[inline]
    pub fn accepted(self) -> Option<u32> {
        (self.cost != u32::MAX).then_some(self.cost)
    }
}

/// One thread's DFA. The key of a row has one `u64` for each live state, ascending: the state's
/// number in the high half, and its cost in the low half.
pub(crate) struct EndsDfa(LazyDfa<EndStep>);

impl EndsDfa {
    /// The row of no live state.
    pub const DEAD: Row = Row(0);

    pub fn row_of(&mut self, key: &[u64]) -> Row {
        self.0.row_of(key.iter().copied())
    }

    pub fn key(&self, row: Row) -> &[u64] {
        self.0.key_of(row)
    }

    /// Lets a match begin if one may, follows the moves that the text allows at an offset, and
    /// reads a symbol.
    #[inline(always)]
    pub fn step(
        &mut self,
        graph: &Graph,
        row: Row,
        input: StepInput,
        place: (&Text<'_>, usize),
    ) -> EndStep {
        match self.0.step(row, input) {
            known if known.to != EndStep::UNKNOWN.to => known,
            _ => self.learn(graph, row, input, place),
        }
    }

    /// Works out a step that is not in the cache, and remembers it unless it depends on
    /// look-around.
    #[cold]
    fn learn(
        &mut self,
        graph: &Graph,
        row: Row,
        input: StepInput,
        (text, at): (&Text<'_>, usize),
    ) -> EndStep {
        let (live, frontier, key) = self.0.open(row);
        frontier.prepare(graph, graph.model.max_cost, 0);
        for &word in live.iter().chain(input.begins.then_some(&0)) {
            frontier.offer((word >> 32) as u32, frontier.weight(word as u32));
        }
        let has_asked = Cell::new(false);
        let holds = |look: Look| {
            has_asked.set(has_asked.get() || look.look_around().is_some());
            text.holds(look, at)
        };
        frontier.close(graph, &holds, &mut ());
        let cost = frontier.accepted(graph).map_or(u32::MAX, |weight| frontier.cost(weight));
        // The assertions after the symbol are left to the next step.
        frontier.step(graph, input.class, None, &|_| false, &mut ());
        frontier.live(|state, weight| {
            key.push(u64::from(state) << 32 | u64::from(frontier.cost(weight)))
        });
        sort_words(key);
        key.dedup();
        if has_asked.get() {
            return EndStep { to: self.0.row(), cost };
        }
        self.0.remember(row, input, |to| EndStep { to, cost })
    }
}

/// An [`EndsDfa`] of so many bytes for each thread, for one graph.
pub(crate) struct LazyEnds(PerThread<EndsDfa>);

impl LazyEnds {
    pub fn new(bytes: usize) -> Self {
        Self(PerThread::new(bytes))
    }

    #[inline]
    pub fn get(&self, graph: &Graph) -> Pooled<'_, EndsDfa> {
        self.0.get(graph, EndStep::UNKNOWN, EndsDfa)
    }

    /// On the backward graph: the least cost of a match in the window that ends at an offset, or
    /// `u32::MAX`.
    pub fn least_ending(&self, graph: &Graph, text: Text<'_>, end: usize) -> u32 {
        tally::note("overhang", None);
        let (mut dfa, mut row, mut at, mut least) = (self.get(graph), EndsDfa::DEAD, end, u32::MAX);
        loop {
            let (class, len) = text.before(at);
            let transition = dfa.step(
                graph,
                row,
                StepInput { begins: at == end, context: text.context(at), class },
                (&text, at),
            );
            least = least.min(transition.cost);
            if transition.to == EndsDfa::DEAD || at == 0 {
                return least;
            }
            (row, at) = (transition.to, at - len);
        }
    }
}
