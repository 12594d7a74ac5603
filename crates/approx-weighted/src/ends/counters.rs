//! Navarro's recurrence (1) with no tables: one counter for each state of the Thompson automaton.
//!
//! A counter holds the least cost of reaching its state. For `abc` after the text `ab`, the
//! counters after `a`, `b` and `c` are 1, 0 and 1, so a match of cost 1 ends there.
//!
//! Missing symbols may run round a loop, but a cheapest path takes at most one back transition, so
//! two passes in topological order settle them (Myers and Miller). That is O(m) time a symbol and
//! O(m) space, for any k. This kernel runs when Navarro's tables would not fit.

use crate::model::{End, Model, State};
use automaton_core::kernel::{ClassId, LookSet, Window, tally};
use std::sync::Arc;
use thompson::Nfa;
use thompson::kernel::Move;

/// A transition between counters.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Link {
    pub from: usize,
    pub to: usize,
    pub label: Move,
}

/// The search for ends on a Thompson automaton. A state that is only entered by ε from one earlier
/// state shares that state's counter.
pub(crate) struct Counters {
    pub model: Arc<Model>,
    /// In topological order, apart from back transitions. Counter 0 is the initial state's.
    pub links: Vec<Link>,
    /// The links that are not ε, in order.
    pub cells: Vec<Link>,
    pub counters: usize,
    pub accept: usize,
    /// Where the second pass starts: at the first back transition.
    pub first_loop: usize,
}

impl Counters {
    pub fn new(model: Arc<Model>) -> Self {
        let nfa = Nfa::new(model.pattern.clone());
        let mut counter_of = vec![0; nfa.states().len()];
        let mut kept = Vec::new();
        let mut counters = 1;
        let mut entering = nfa.edges().chunk_by(|a, b| a.to == b.to).peekable();
        for state in nfa.states().skip(1) {
            match entering.next_if(|edges| edges[0].to == state).unwrap_or_default() {
                [edge] if edge.label == Move::Epsilon && edge.from < state => {
                    counter_of[state.index()] = counter_of[edge.from.index()];
                }
                edges => {
                    counter_of[state.index()] = counters;
                    counters += 1;
                    kept.extend_from_slice(edges);
                }
            }
        }
        let first_loop = kept.iter().position(|edge| edge.to < edge.from).unwrap_or(kept.len());
        let links: Vec<Link> = (kept.iter())
            .map(|e| Link {
                from: counter_of[e.from.index()],
                to: counter_of[e.to.index()],
                label: e.label,
            })
            .collect();
        let cells = links.iter().copied().filter(|link| link.label != Move::Epsilon).collect();
        Self { model, links, cells, counters, accept: counter_of[nfa.accept().index()], first_loop }
    }

    /// The links in the order in which [`close`](Self::close) follows them.
    #[inline]
    pub fn passes(&self) -> impl Iterator<Item = &Link> {
        self.links.iter().chain(&self.links[self.first_loop..])
    }

    /// Follows ε-transitions, assertions that hold, and missing symbols.
    #[inline]
    pub fn close(&self, counters: &mut [u32], looks: LookSet) {
        self.passes().for_each(|link| {
            let through = counters[link.from].saturating_add(self.model.skip(link.label, looks));
            counters[link.to] = counters[link.to].min(through);
        });
    }

    /// Reads one symbol: it is extra, or it takes a transition.
    #[inline]
    pub fn advance(&self, counters: &mut [u32], class: ClassId) {
        let extra = self.model.extra(class);
        // The counters are updated from the last to the first, so that each transition reads its
        // source's old value.
        let mut cells = self.cells.iter().rev().peekable();
        for index in (0..counters.len()).rev() {
            counters[index] = counters[index].saturating_add(extra);
            if let Some(link) = cells.next_if(|link| link.to == index) {
                let through =
                    counters[link.from].saturating_add(self.model.read(link.label, class));
                counters[index] = counters[index].min(through);
            }
        }
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.links[..]) + size_of_val(&self.cells[..])
    }
}

impl Counters {
    pub fn scan(
        &self,
        state: &mut State,
        counters: &mut Vec<u32>,
        window: Window<'_>,
        hits: &mut Vec<End>,
    ) {
        tally::note("counters", None);
        let model = &*self.model;
        counters.clear();
        counters.resize(self.counters, model.over());
        self.cells.iter().zip(&*state).for_each(|(cell, &cost)| counters[cell.to] = cost);
        window.walk(&model.pattern, |end, context, class| {
            counters[0] = 0;
            self.close(counters, model.pattern.contexts().looks(context));
            let cost = counters[self.accept];
            if cost <= model.max_cost {
                hits.push(End { end, cost });
            }
            self.advance(counters, class);
        });
        for (cell, cost) in self.cells.iter().zip(state) {
            *cost = counters[cell.to].min(model.over());
        }
    }
}
