//! The counters that follow when one counter is 0: the paper's h[i, 0], and J of that.
//!
//! In `abc` with each missing symbol at 1, a counter of 0 at `a` gives 1 at `b` and 2 at `c`.
//! Figure 3 finds such costs by relaxing the Glushkov automaton's transitions, of which there may
//! be m². The same costs come from Dijkstra's search of the Thompson automaton, which visits only
//! what it reaches within k.

use crate::model::Model;
use automaton_core::kernel::LookSet;
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use thompson::Nfa;
use thompson::kernel::Move;

/// The two halves of a table's entry.
#[derive(Clone, Copy)]
pub(super) enum Half {
    /// H: the counter of a cell, once symbols have been missed.
    Closed,
    /// J ∘ H: the least such counter before the cell.
    Followed,
}

/// A transition out of a state: the state that it enters, and its cell unless it is ε.
#[derive(Clone, Copy)]
struct Transition {
    to: u32,
    cell: Option<u32>,
}

pub(super) struct Closure<'a> {
    model: &'a Model,
    exits: Vec<[Option<Transition>; 2]>,
    /// The state that each cell leads to.
    after: Vec<u32>,
    /// By state, the number of the last search that reached it.
    reached: Vec<usize>,
    searches: usize,
}

impl<'a> Closure<'a> {
    pub fn new(nfa: &Nfa, model: &'a Model) -> Self {
        let (mut exits, mut after) = (vec![[None; 2]; nfa.states().len()], Vec::new());
        for edge in nfa.edges() {
            let cell = (edge.label != Move::Epsilon).then_some(after.len() as u32);
            let exit = Transition { to: edge.to.index() as u32, cell };
            after.extend(cell.map(|_| exit.to));
            let own = &mut exits[edge.from.index()];
            *own = [Some(exit), own[0]];
        }
        Self { model, reached: vec![0; exits.len()], exits, after, searches: 0 }
    }

    /// Calls `lower` with each counter that is at most k when that of `cell` is 0. `None` is the
    /// initial state.
    pub fn at_zero(
        &mut self,
        cell: Option<usize>,
        looks: LookSet,
        mut lower: impl FnMut(Half, usize, u32),
    ) {
        cell.into_iter().for_each(|cell| lower(Half::Closed, cell, 0));
        self.searches += 1;
        let (mut by_cost, mut states) = (BinaryHeap::new(), Vec::new());
        by_cost.push(Reverse((0, cell.map_or(0, |cell| self.after[cell]))));
        while let Some(Reverse((cost, first))) = by_cost.pop() {
            states.push(first);
            while let Some(state) = states.pop() {
                if std::mem::replace(&mut self.reached[state as usize], self.searches)
                    == self.searches
                {
                    continue;
                }
                for &Transition { to, cell } in self.exits[state as usize].iter().flatten() {
                    let Some(cell) = cell.map(|cell| cell as usize) else {
                        states.push(to);
                        continue;
                    };
                    lower(Half::Followed, cell, cost);
                    let missed = cost + self.model.skip(self.model.cells[cell], looks);
                    if missed <= self.model.max_cost {
                        lower(Half::Closed, cell, missed);
                        by_cost.push(Reverse((missed, to)));
                    }
                }
            }
        }
    }

    /// The final cells, and whether the initial state is final too.
    pub fn finals(&self, nfa: &Nfa) -> (Vec<usize>, bool) {
        let mut accepts = vec![false; self.exits.len()];
        let mut pending = vec![nfa.accept()];
        while let Some(state) = pending.pop() {
            if !std::mem::replace(&mut accepts[state.index()], true) {
                let first = nfa.edges().partition_point(|edge| edge.to < state);
                let entering = nfa.edges()[first..].iter().take_while(|edge| edge.to == state);
                pending.extend(
                    entering.filter(|edge| edge.label == Move::Epsilon).map(|edge| edge.from),
                );
            }
        }
        (
            (0..self.after.len()).filter(|&cell| accepts[self.after[cell] as usize]).collect(),
            accepts[0],
        )
    }
}
