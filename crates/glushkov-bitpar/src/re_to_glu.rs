//! REtoGlu (Yamamoto, Miyazaki and Okamoto, §3): the Glushkov automaton from the Thompson
//! automaton, through ReachState, in O(m²/w) time and space (Theorem 1).
//!
//! The Glushkov automaton's states are the Thompson automaton's initial state and the states that a
//! symbol enters. All that is left to find is which symbol transitions each of them reaches by
//! ε-moves: its Follow set, the paper's E\[q\]. The paper's Figures 1 and 2 show `1(00|11)*1`,
//! whose positions are 1 to 6. After position 3, the second `0`, come positions 2, 4 and 6.

use automaton_core::kernel::dot::Dot;
use automaton_core::kernel::{BitMatrix, Look, Pattern, ones};
use automaton_core::{Error, Limits};
use thompson::kernel::{Mark, Move, ReachState};
use thompson::{Label, Nfa, StateId};

/// Follow sets as the search tables need them: with each assertion either ε or ∅.
pub(crate) struct FollowSets {
    reach: ReachState,
    /// The state after each position's symbol, and then the initial state.
    states: Vec<StateId>,
}

impl FollowSets {
    pub fn new(nfa: &Nfa) -> Self {
        let symbols = nfa.edges().iter().filter(|edge| matches!(edge.label, Move::Symbol(_)));
        let states = symbols.map(|edge| edge.to).chain([nfa.start()]).collect();
        Self { reach: ReachState::new(nfa), states }
    }

    /// Row i is Follow(i) and row m is First. Bit m of a row says that it accepts.
    pub fn given(&self, holds: impl Fn(Look) -> bool) -> BitMatrix {
        let m = self.states.len() - 1;
        self.reach.rows(&self.states, m + 1, m, |edge| match edge.label {
            Move::Symbol(position) => Mark::Bit(position.index()),
            Move::Look(look) if !holds(look) => Mark::Block,
            Move::Look(_) | Move::Epsilon => Mark::Pass,
        })
    }
}

/// The table B (the paper's T): for each class of the alphabet, the positions that hold it.
pub(crate) fn position_masks(pattern: &Pattern) -> BitMatrix {
    let alphabet = pattern.alphabet();
    let mut by_set: Vec<_> = pattern.positions().iter().map(|set| set.index()).zip(0..).collect();
    by_set.sort_unstable();
    let mut masks = BitMatrix::new(alphabet.count(), by_set.len());
    for group in by_set.chunk_by(|a, b| a.0 == b.0) {
        for class in alphabet.classes_of(&pattern.sets()[group[0].0]) {
            group.iter().for_each(|&(_, position)| masks.set(class.index(), position));
        }
    }
    masks
}

/// The Glushkov automaton of a pattern.
///
/// As in the papers, state 0 is initial and states 1 to m are the positions from left to right.
/// Each assertion is a state too, entered without reading a symbol.
///
/// ```
/// # #[cfg(feature = "parse")] {
/// let automaton = glushkov_bitpar::Glushkov::new("1(00|11)*1")?.automaton()?;
/// assert_eq!(automaton.first().collect::<Vec<_>>(), [1]);
/// assert_eq!(automaton.follow(3).collect::<Vec<_>>(), [2, 4, 6]);
/// assert_eq!(automaton.last().collect::<Vec<_>>(), [6]);
/// # }
/// # Ok::<(), glushkov_bitpar::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct PositionAutomaton {
    labels: Vec<Label>,
    /// Bit 0 of a row says that the state accepts: nothing enters state 0.
    follow: BitMatrix,
}

impl PositionAutomaton {
    #[doc(hidden)]
    pub fn new(nfa: &Nfa, limits: &Limits) -> Result<Self, Error> {
        let labelled = || nfa.edges().iter().filter(|edge| edge.label != Move::Epsilon);
        let states: Vec<StateId> =
            [nfa.start()].into_iter().chain(labelled().map(|e| e.to)).collect();
        limits.check_memory("the Follow sets", BitMatrix::bytes_for(states.len(), states.len()))?;
        let follow = ReachState::new(nfa).rows(&states, states.len(), 0, |edge| match edge.label {
            Move::Epsilon => Mark::Pass,
            _ => Mark::Bit(states.partition_point(|&state| state < edge.to)),
        });
        Ok(Self { labels: labelled().map(|edge| nfa.label(edge.label)).collect(), follow })
    }

    /// The states, with the initial one.
    pub fn states(&self) -> std::ops::Range<usize> {
        0..self.labels.len() + 1
    }

    /// The label of every transition into a state. The initial state has none.
    pub fn label(&self, state: usize) -> Option<&Label> {
        self.labels.get(state.checked_sub(1)?)
    }

    /// First: the states that follow the initial one.
    pub fn first(&self) -> impl Iterator<Item = usize> + '_ {
        self.follow(0)
    }

    /// Last: the accepting states. It holds 0 if the pattern matches the empty string.
    pub fn last(&self) -> impl Iterator<Item = usize> + '_ {
        self.states().filter(|&state| self.follow.get(state, 0))
    }

    /// Follow: the states that one transition leads to, ascending. Empty if there is no such state.
    pub fn follow(&self, state: usize) -> impl Iterator<Item = usize> + '_ {
        let row = if self.states().contains(&state) { self.follow.row(state) } else { &[] };
        ones(row).filter(|&next| next != 0)
    }

    /// Every transition: from, label and to.
    pub fn transitions(&self) -> impl Iterator<Item = (usize, &Label, usize)> {
        let from_state =
            move |from| self.follow(from).map(move |to| (from, &self.labels[to - 1], to));
        self.states().flat_map(from_state)
    }

    /// The automaton in Graphviz's DOT language.
    pub fn to_dot(&self) -> String {
        let mut dot = Dot::automaton("glushkov");
        for state in self.states() {
            dot.state(state, state, state == 0, self.follow.get(state, 0));
        }
        self.transitions().for_each(|(from, label, to)| dot.edge(from, to, label, ""));
        dot.finish()
    }
}
