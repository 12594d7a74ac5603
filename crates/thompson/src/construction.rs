//! Thompson's construction, in O(m) time and space.
//!
//! Each part of the pattern becomes an automaton with one way in and one way out, and operators
//! join those with ε-transitions (Figure 1 of the dual position automata paper). States are made
//! from left to right, which is a topological order.
//!
//! `a*b` has six states:
//!
//! ```text
//! 0 ──→ 1 ─a→ 2 ──→ 3 ──→ 4 ─b→ 5    with the back transition 2 → 1, and the bypass 0 → 3
//! ```

use crate::nfa::{Edge, Move, Nfa, StateId};
use automaton_core::kernel::{Node, NodeId, Pattern};
use std::sync::Arc;

impl Nfa {
    #[doc(hidden)]
    pub fn new(pattern: Arc<Pattern>) -> Self {
        let mut builder = Construction { pattern: &pattern, states: 0, edges: Vec::new() };
        builder.part(pattern.root(), None);
        let Construction { states, edges, .. } = builder;
        Self::from_edges(pattern, states, edges)
    }
}

/// An automaton that is being built.
struct Construction<'a> {
    pattern: &'a Pattern,
    states: u32,
    edges: Vec<Edge>,
}

impl Construction<'_> {
    /// A new state, with an ε-transition from each of `sources`.
    fn state(&mut self, sources: impl IntoIterator<Item = StateId>) -> StateId {
        let state = StateId(self.states);
        self.states += 1;
        sources.into_iter().for_each(|source| self.edge(source, state, Move::Epsilon));
        state
    }

    fn edge(&mut self, from: StateId, to: StateId, label: Move) {
        self.edges.push(Edge { from, to, label });
    }

    /// Two new states, joined by `label` if there is one. Returns the second.
    fn leaf(&mut self, entry: Option<StateId>, label: Option<Move>) -> StateId {
        let (from, to) = (self.state(entry), self.state(None));
        self.edges.extend(label.map(|label| Edge { from, to, label }));
        to
    }

    /// Builds the automaton of a node, entered from `entry`, and returns its accepting state.
    fn part(&mut self, node: NodeId, entry: Option<StateId>) -> StateId {
        match self.pattern.node(node) {
            Node::Nothing => self.leaf(entry, None),
            Node::Empty => self.leaf(entry, Some(Move::Epsilon)),
            Node::Symbol(position) => self.leaf(entry, Some(Move::Symbol(*position))),
            Node::Look(look) => self.leaf(entry, Some(Move::Look(*look))),
            Node::Concat(parts) => {
                let first = self.part(parts[0], entry);
                parts[1..].iter().fold(first, |exit, part| self.part(*part, Some(exit)))
            }
            Node::Union(choices) => {
                let (mut fork, mut exits) = (entry, Vec::new());
                for (index, choice) in choices.iter().enumerate() {
                    if index + 1 < choices.len() {
                        fork = Some(self.state(fork));
                    }
                    exits.push(self.part(*choice, fork));
                }
                self.join(&exits)
            }
            Node::Prefixes(parts) => {
                let (mut last, mut exits) = (entry, Vec::new());
                for part in parts {
                    let fork = self.state(last);
                    exits.push(fork);
                    last = Some(self.part(*part, Some(fork)));
                }
                exits.extend(last);
                self.join(&exits)
            }
            Node::Star(body) | Node::Plus(body) => {
                let start = self.state(entry);
                let body_start = StateId(self.states);
                let body_end = self.part(*body, Some(start));
                self.edge(body_end, body_start, Move::Epsilon);
                let skip = matches!(self.pattern.node(node), Node::Star(_)).then_some(start);
                self.state(skip.into_iter().chain([body_end]))
            }
        }
    }

    /// Joins several accepting states into one, two at a time and from the last, so that no state
    /// has more than two transitions into it.
    fn join(&mut self, exits: &[StateId]) -> StateId {
        let joined = exits.iter().copied().rev().reduce(|inner, exit| self.state([exit, inner]));
        joined.expect("a list of nodes is never empty")
    }
}
