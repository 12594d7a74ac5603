//! The graph of states that the general verifier runs on.
//!
//! Each state names the states that it can be reached from by each edit, so that one formula gives its
//! cost, with or without the counts of parts. In `ab`, the state after `b` is reached from the one after `a`
//! by a symbol, right or wrong, or with `b` missing; and from itself by an extra symbol. In `(ab){~1}` it has
//! two copies, and each of those edits leads from a copy with no edit to the copy with one.

use super::Model;
use crate::costs::EditKind;
use automaton_core::kernel::{Look, SetId};
use std::ops::Range;
use std::sync::Arc;

/// Which way the text is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Direction {
    Forward,
    Backward,
}

/// One state.
#[derive(Clone, Debug)]
pub(crate) struct Vertex {
    /// That of the position which leads here, if one does, and the cost of missing it.
    pub set: SetId,
    pub missing_cost: u32,
    /// The state that leads here by each kind of column, or [`Graph::nowhere`].
    pub same: u32,
    pub wrong: u32,
    pub extra: u32,
    pub missing: u32,
    /// In [`Graph::exits`].
    pub exits: Range<u32>,
}

/// A way out of a state.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Exit {
    /// An ε-transition to a state, if an assertion holds or there is none.
    Free(u32, Option<Look>),
    /// A state that names this one, and is neither this one nor the next in order.
    Reader(u32),
    /// The start of a [swap](super::swaps), which leads to a state at that cost.
    Swap(u32),
    /// By its index in [`Graph::hangs`].
    Hang(u32),
}

/// A way past some symbols that [hang over](super::overhang) an edge of the text.
pub(crate) struct Hang {
    pub from: u32,
    pub to: u32,
    pub cost: u32,
    /// It holds at that edge.
    pub look: Look,
    /// In [`Graph::hung`], the symbol next to the edge.
    pub innermost: u32,
}

/// States in the order of the pattern, so that only the way back round a loop leads to an earlier one.
pub(crate) struct Graph {
    pub model: Arc<Model>,
    /// The first is the start, and the last is [`nowhere`](Self::nowhere).
    pub states: Vec<Vertex>,
    pub accept: u32,
    exits: Vec<Exit>,
    /// By state, whether it reads one of two swapped symbols. Empty if none does.
    pub swapped: Vec<bool>,
    pub hangs: Vec<Hang>,
    /// Symbols that hang over, each with the index of the next one outwards.
    pub hung: Vec<(SetId, Option<u32>)>,
}

impl Graph {
    /// A state that nothing leads to.
    #[inline]
    pub fn nowhere(&self) -> u32 {
        self.states.len() as u32 - 1
    }

    #[inline(always)]
    pub fn exits(&self, state: &Vertex) -> &[Exit] {
        &self.exits[state.exits.start as usize..state.exits.end as usize]
    }
}

/// A graph as it is being made.
pub(super) struct Draft<'a> {
    pub model: &'a Arc<Model>,
    pub states: Vec<Vertex>,
    /// Each with the state that it leaves.
    pub exits: Vec<(u32, Exit)>,
    /// If the model has swaps: the positions, and the ε-transitions that a swap may span.
    pub passages: Vec<(u32, Passage)>,
    /// As in the graph.
    pub swapped: Vec<bool>,
    pub hangs: Vec<Hang>,
    pub hung: Vec<(SetId, Option<u32>)>,
}

/// A way out of a state, as a swap sees it.
#[derive(Clone, Copy)]
pub(super) enum Passage {
    Link(u32),
    /// The state after it; and the same with a swap counted, if one may start here.
    Position(SetId, u32, Option<u32>),
}

impl<'a> Draft<'a> {
    pub const NOWHERE: u32 = u32::MAX;
    const UNREACHED: Vertex = Vertex {
        set: SetId::at(0),
        missing_cost: 0,
        same: Self::NOWHERE,
        wrong: Self::NOWHERE,
        extra: Self::NOWHERE,
        missing: Self::NOWHERE,
        exits: 0..0,
    };

    /// So many states, with no way between them.
    pub fn new(model: &'a Arc<Model>, states: usize) -> Self {
        let (exits, passages, swapped, hangs, hung) = Default::default();
        Self { model, states: vec![Self::UNREACHED; states], exits, passages, swapped, hangs, hung }
    }

    pub fn add_state(&mut self) -> u32 {
        self.states.push(Self::UNREACHED);
        self.states.len() as u32 - 1
    }

    /// Adds an ε-transition.
    pub fn link(&mut self, from: u32, to: u32) {
        self.border(from, to, None);
        self.passages.extend(self.model.swap.map(|_| (from, Passage::Link(to))));
    }

    /// Adds one that no swap spans: an assertion, or the edge of a part.
    pub fn border(&mut self, from: u32, to: u32, look: Option<Look>) {
        self.exits.push((from, Exit::Free(to, look)));
    }

    /// Adds the transitions of a position. `to` gives the state that each kind of column leads to.
    pub fn position(&mut self, from: u32, set: SetId, to: impl Fn(EditKind) -> Option<u32>) {
        if let Some(after) = self.model.swap.and_then(|_| to(EditKind::Same)) {
            self.passages.push((from, Passage::Position(set, after, to(EditKind::Swapped))));
        }
        for kind in [EditKind::Same, EditKind::Wrong, EditKind::Missing] {
            let Some(to) = to(kind) else { continue };
            let state = &mut self.states[to as usize];
            (state.set, state.missing_cost) = (set, self.model.missing(set));
            match kind {
                EditKind::Same => state.same = from,
                EditKind::Wrong => state.wrong = from,
                _ => state.missing = from,
            }
        }
    }

    /// Adds the transition of an extra symbol.
    pub fn extra(&mut self, from: u32, to: u32) {
        self.states[to as usize].extra = from;
    }

    /// Lets `copy` read a symbol of the text as `original` does.
    pub fn mirror(&mut self, original: u32, copy: u32) {
        self.states[copy as usize] =
            Vertex { missing: Self::NOWHERE, ..self.states[original as usize].clone() };
    }

    pub fn finish(mut self, accept: u32) -> Graph {
        let nowhere = self.add_state();
        let Self { model, mut states, mut exits, swapped, hangs, hung, .. } = self;
        for (state, number) in states.iter_mut().zip(0u32..) {
            let mut last = nowhere;
            for from in [&mut state.same, &mut state.wrong, &mut state.missing, &mut state.extra] {
                *from = nowhere.min(*from);
                if ![nowhere, last, number, number.wrapping_sub(1)].contains(from) {
                    exits.push((*from, Exit::Reader(number)));
                }
                last = *from;
            }
        }
        // A counting sort, by the state that is left.
        exits.iter().for_each(|&(from, _)| states[from as usize].exits.end += 1);
        let mut total = 0;
        for state in &mut states {
            (state.exits, total) = (total..total, total + state.exits.end);
        }
        let mut sorted = vec![Exit::Reader(nowhere); exits.len()];
        for (from, exit) in exits {
            let own = &mut states[from as usize].exits;
            (sorted[own.end as usize], own.end) = (exit, own.end + 1);
        }
        Graph { model: model.clone(), states, accept, exits: sorted, swapped, hangs, hung }
    }
}
