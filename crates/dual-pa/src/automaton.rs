//! The dual position automaton as a graph.
//!
//! This is the public view of the automaton, and no search uses it. For the paper's `(00|10)*1`
//! (Figure 4), states 1 to 5 are the five symbols, and the initial states are 1, 3 and 5. State 5,
//! the last `1`, leads only to the accepting state.

use crate::re_to_dpa::FINAL;
use automaton_core::kernel::dot::Dot;
use automaton_core::kernel::{BitMatrix, ones};
use automaton_core::{Error, Limits};
use std::fmt;
use thompson::kernel::{Edge, Mark, Move, ReachState};
use thompson::{Label, Nfa};

/// A state of a [`DualAutomaton`]. The accepting state is 0, as in the paper. The characters,
/// classes and assertions of the pattern follow from 1, left to right.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct StateId(u32);

impl StateId {
    /// The state's number.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A dual position automaton: no ε-transitions, several initial states, one accepting state, and
/// the same label on all transitions out of a state.
///
/// An assertion is shown as a state whose transitions consume nothing.
///
/// ```
/// # #[cfg(feature = "parse")] {
/// let automaton = dual_pa::DualPa::new("(00|10)*1")?.automaton()?;
/// let initial: Vec<_> = automaton.initial().collect();
/// assert_eq!(initial.iter().map(|state| state.index()).collect::<Vec<_>>(), [1, 3, 5]);
/// assert_eq!(automaton.label(initial[2]).unwrap().to_string(), "1");
/// assert!(automaton.next(initial[2]).eq([automaton.accept()]));
/// # }
/// # Ok::<(), dual_pa::Error>(())
/// ```
#[derive(Clone)]
pub struct DualAutomaton {
    /// The label of each state but the accepting one.
    labels: Vec<Label>,
    /// NEXT for each state. Row 0, which the accepting state has no use for, holds I.
    rows: BitMatrix,
}

impl DualAutomaton {
    pub(crate) fn new(nfa: &Nfa, limits: &Limits) -> Result<Self, Error> {
        let kept: Vec<&Edge> = nfa.edges().iter().filter(|e| e.label != Move::Epsilon).collect();
        let states = kept.len() + 1;
        limits.check_memory("the dual position automaton", BitMatrix::bytes_for(states, states))?;
        let from: Vec<_> = [nfa.start()].into_iter().chain(kept.iter().map(|e| e.to)).collect();
        let mark = |edge: Edge| match edge.label {
            Move::Epsilon => Mark::Pass,
            _ => Mark::Bit(kept.partition_point(|other| other.to <= edge.to)),
        };
        Ok(Self {
            labels: kept.iter().map(|edge| nfa.label(edge.label)).collect(),
            rows: ReachState::new(nfa).rows(&from, states, FINAL, mark),
        })
    }

    /// Every state, ascending.
    pub fn states(&self) -> impl ExactSizeIterator<Item = StateId> + use<> {
        (0..self.labels.len() as u32 + 1).map(StateId)
    }

    /// The initial states, ascending: the paper's I.
    pub fn initial(&self) -> impl Iterator<Item = StateId> + '_ {
        members(self.rows.row(0))
    }

    /// The accepting state.
    pub fn accept(&self) -> StateId {
        StateId(FINAL as u32)
    }

    /// What the transitions out of `state` need. The accepting state has none.
    pub fn label(&self, state: StateId) -> Option<&Label> {
        self.labels.get(state.index().checked_sub(1)?)
    }

    /// The states that the transitions out of `state` enter, ascending: the paper's NEXT.
    pub fn next(&self, state: StateId) -> impl Iterator<Item = StateId> + '_ {
        members(self.label(state).map_or(&[], |_| self.rows.row(state.index())))
    }

    /// Every transition, as the state left, the label and the state entered. There are up to
    /// m(m + 1).
    pub fn transitions(&self) -> impl Iterator<Item = (StateId, &Label, StateId)> + '_ {
        let labelled = self.states().skip(1).zip(&self.labels);
        labelled.flat_map(|(from, label)| self.next(from).map(move |to| (from, label, to)))
    }

    /// The automaton in Graphviz's DOT language, with a line for each transition.
    pub fn to_dot(&self) -> String {
        let mut dot = Dot::automaton("dual position automaton");
        for state in self.states() {
            dot.state(state.0, state.0, self.rows.get(0, state.index()), state == self.accept());
        }
        for (from, label, to) in self.transitions() {
            // Drawn from their far end, the ways back round a loop keep the pattern's order.
            match to != self.accept() && to < from {
                true => dot.edge(to.0, from.0, label, "dir=back"),
                false => dot.edge(from.0, to.0, label, ""),
            }
        }
        dot.finish()
    }
}

fn members(set: &[u64]) -> impl Iterator<Item = StateId> + '_ {
    ones(set).map(|state| StateId(state as u32))
}

impl fmt::Debug for DualAutomaton {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("DualAutomaton").field("states", &self.states().len()).finish()
    }
}
