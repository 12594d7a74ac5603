//! The Thompson automaton as a graph.
//!
//! The graph is a list of transitions, sorted by the state that they enter. The states are in
//! topological order, so one pass over the list follows every path that takes no back transition.
//! `ab` is the four states 0 to 3, with `a` from 0 to 1, ε from 1 to 2, and `b` from 2 to 3.

use automaton_core::kernel::dot::Dot;
use automaton_core::kernel::{Cell, Look, Pattern, Position, order_by};
use automaton_core::{Assertion, Class};
use smallvec::SmallVec;
use std::fmt;
use std::sync::Arc;

/// A state of an [`Nfa`]. States are numbered from 0 in topological order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct StateId(pub(crate) u32);

impl StateId {
    /// The state's number.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// What a transition needs.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Label {
    /// Nothing: ε.
    Epsilon,
    /// One symbol of the class.
    Symbol(Class),
    /// That the assertion holds.
    Assertion(Assertion),
}

impl fmt::Display for Label {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Epsilon => f.write_str("ε"),
            Self::Symbol(class) => class.fmt(f),
            Self::Assertion(assertion) => assertion.fmt(f),
        }
    }
}

/// A transition of an [`Nfa`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Transition {
    /// The state that it leaves.
    pub from: StateId,
    /// The state that it enters.
    pub to: StateId,
    /// What it needs.
    pub label: Label,
}

impl Transition {
    /// Whether it is the back transition of a loop. No other goes against the order of states.
    pub fn is_back(&self) -> bool {
        self.to < self.from
    }
}

/// A [`Label`] in the terms of the expanded pattern.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Move {
    /// ε.
    Epsilon,
    /// The symbol of a position.
    Symbol(Position),
    /// An assertion.
    Look(Look),
}

impl From<Cell> for Move {
    fn from(cell: Cell) -> Self {
        match cell {
            Cell::Symbol(position) => Self::Symbol(position),
            Cell::Look(look) => Self::Look(look),
        }
    }
}

/// A [`Transition`] in the terms of the expanded pattern.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Edge {
    /// The state that it leaves.
    pub from: StateId,
    /// The state that it enters.
    pub to: StateId,
    /// What it needs.
    pub label: Move,
}

/// A Thompson automaton: one initial state, one accepting state, and at most two transitions
/// into and out of each state. A path without a cycle takes at most one back transition.
///
/// ```
/// # #[cfg(feature = "parse")] {
/// let re = thompson::Thompson::new("(00|10)*1")?;
/// let nfa = re.automaton();
/// assert_eq!(nfa.states().len(), 14);
/// assert_eq!(nfa.transitions().filter(|t| t.is_back()).count(), 1);
/// # }
/// # Ok::<(), thompson::Error>(())
/// ```
#[derive(Clone)]
pub struct Nfa {
    pattern: Arc<Pattern>,
    states: u32,
    /// Ordered by the state that they enter.
    edges: Vec<Edge>,
}

impl Nfa {
    pub(crate) fn from_edges(pattern: Arc<Pattern>, states: u32, edges: Vec<Edge>) -> Self {
        let order = order_by(edges.len(), &|at| edges[at].to.index() as u32);
        let edges = Vec::from_iter(order.into_iter().map(|at| edges[at]));
        Self { pattern, states, edges }
    }

    /// The states, in topological order once back transitions are set aside.
    pub fn states(&self) -> impl ExactSizeIterator<Item = StateId> + DoubleEndedIterator + use<> {
        (0..self.states).map(StateId)
    }

    /// The initial state, which is the first.
    pub fn start(&self) -> StateId {
        StateId(0)
    }

    /// The accepting state, which is the last.
    pub fn accept(&self) -> StateId {
        StateId(self.states - 1)
    }

    /// The transitions, ordered by the state that they enter.
    pub fn transitions(&self) -> impl ExactSizeIterator<Item = Transition> + '_ {
        self.edges.iter().map(|edge| Transition {
            from: edge.from,
            to: edge.to,
            label: self.label(edge.label),
        })
    }

    /// The automaton with every transition turned round, M^R. Its state `last − i` is this one's
    /// state `i`, so that it too is in topological order. Assertions keep their meaning in the
    /// text as it is written.
    pub fn reversed(&self) -> Nfa {
        let turn = |edge: &Edge| Edge {
            from: self.mirror(edge.to),
            to: self.mirror(edge.from),
            label: edge.label,
        };
        Self::from_edges(self.pattern.clone(), self.states, self.edges.iter().map(turn).collect())
    }

    /// The automaton in Graphviz's DOT language. Back transitions are dashed.
    pub fn to_dot(&self) -> String {
        let mut dot = Dot::automaton("thompson");
        for state in self.states() {
            dot.state(state.0, state.0, state == self.start(), state == self.accept());
        }
        for transition in self.transitions() {
            let style = if transition.is_back() { "style=dashed, constraint=false" } else { "" };
            dot.edge(transition.from.0, transition.to.0, &transition.label, style);
        }
        dot.finish()
    }

    /// The number of `state` in the reversed automaton.
    pub(crate) fn mirror(&self, state: StateId) -> StateId {
        StateId(self.states - 1 - state.0)
    }

    #[doc(hidden)]
    pub fn label(&self, label: Move) -> Label {
        match label {
            Move::Epsilon => Label::Epsilon,
            Move::Symbol(position) => Label::Symbol(self.pattern.set_at(position).clone()),
            Move::Look(look) => Label::Assertion(look.assertion),
        }
    }

    #[doc(hidden)]
    pub fn pattern(&self) -> &Arc<Pattern> {
        &self.pattern
    }

    /// Ordered by the state that they enter, so symbols and assertions are in the pattern's order.
    #[doc(hidden)]
    pub fn edges(&self) -> &[Edge] {
        &self.edges
    }

    /// The edges out of each state.
    #[doc(hidden)]
    pub fn outgoing(&self) -> Vec<SmallVec<[Edge; 2]>> {
        let mut outgoing = vec![SmallVec::new(); self.states as usize];
        self.edges.iter().for_each(|edge| outgoing[edge.from.index()].push(*edge));
        outgoing
    }
}

impl fmt::Debug for Nfa {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut nfa = f.debug_struct("Nfa");
        nfa.field("states", &self.states).field("transitions", &self.edges.len()).finish()
    }
}
