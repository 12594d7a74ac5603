//! REtoDPA (Figure 5): from the Thompson automaton to the dual position automaton, in O(m ⌈m/w⌉)
//! time and space (Theorem 2).
//!
//! Only the states that a symbol leaves are kept, and the final state. One such state leads to
//! another if its symbol and then ε-moves do, which ReachState finds on the reversed automaton. For
//! `ab*`, both `a` and `b` lead to `b` and to the final state.
//!
//! In a set of states, bit 0 is the final state and bit p + 1 is the state of position p.

use automaton_core::kernel::{BitMatrix, ClassId, LookSet, Pattern, Position};
use std::sync::Arc;
use thompson::kernel::{Edge, Mark, Move, ReachState};
use thompson::{Nfa, StateId};

/// The bit of the final state.
pub const FINAL: usize = 0;

/// A Thompson automaton, ready to give the dual automaton of any context.
pub struct Translation {
    nfa: Arc<Nfa>,
    reach: ReachState,
    /// The Thompson state that each position's symbol enters.
    entered: Vec<StateId>,
}

fn mark(edge: Edge, looks: LookSet) -> Mark {
    match edge.label {
        Move::Symbol(position) => Mark::Bit(position.index() + 1),
        Move::Look(look) if !looks.contains(look) => Mark::Block,
        Move::Look(_) | Move::Epsilon => Mark::Pass,
    }
}

impl Translation {
    pub fn new(nfa: Arc<Nfa>) -> Self {
        let symbols = nfa.edges().iter().filter(|edge| matches!(edge.label, Move::Symbol(_)));
        Self { entered: symbols.map(|edge| edge.to).collect(), reach: ReachState::new(&nfa), nfa }
    }

    pub fn pattern(&self) -> &Pattern {
        self.nfa.pattern()
    }

    /// The words in a set of states.
    pub fn set_words(&self) -> usize {
        (self.entered.len() + 1).div_ceil(64)
    }

    /// The bytes of one result of [`next`](Self::next).
    pub fn next_bytes(pattern: &Pattern) -> usize {
        BitMatrix::bytes_for(pattern.positions().len(), pattern.positions().len() + 1)
    }

    /// NEXT, with a row for each position, where `looks` hold after its symbol.
    pub fn next(&self, looks: LookSet) -> BitMatrix {
        self.reach.rows(&self.entered, self.entered.len() + 1, FINAL, |edge| mark(edge, looks))
    }

    /// The initial states, I.
    pub fn initial(&self, looks: LookSet) -> Vec<u64> {
        let mut set = vec![0; self.set_words()];
        self.successors(true, std::iter::empty(), looks, &mut self.flags(), &mut set);
        set
    }

    /// Working memory for [`successors`](Self::successors).
    pub fn flags(&self) -> Vec<bool> {
        vec![false; self.nfa.states().len()]
    }

    /// Adds to `set` the rows of NEXT for `positions`, and I if `start`, without making NEXT.
    /// These are ReachState's two passes, run forward with one bit a state: O(m) time.
    pub fn successors(
        &self,
        start: bool,
        positions: impl Iterator<Item = usize>,
        looks: LookSet,
        reached: &mut [bool],
        set: &mut [u64],
    ) {
        reached.fill(false);
        reached[self.nfa.start().index()] = start;
        positions.for_each(|position| reached[self.entered[position].index()] = true);
        for _pass in 0..2 {
            for edge in self.nfa.edges() {
                match mark(*edge, looks) {
                    _ if !reached[edge.from.index()] => {}
                    Mark::Pass => reached[edge.to.index()] = true,
                    Mark::Bit(bit) => set[bit / 64] |= 1 << (bit % 64),
                    Mark::Block => {}
                }
            }
        }
        set[0] |= u64::from(reached[self.nfa.accept().index()]) << FINAL;
    }
}

/// The paper's Qₐ for each symbol class a of the alphabet: the positions that hold it, from left to
/// right.
pub struct SymbolStates(Vec<Vec<Position>>);

impl SymbolStates {
    /// Gives up as soon as Σ mₐ passes `most`. With classes it can be far more than m.
    pub fn new(pattern: &Pattern, most: usize) -> Option<Self> {
        let alphabet = pattern.alphabet();
        let mut classes_of_set: Vec<Option<Vec<ClassId>>> = vec![None; pattern.sets().len()];
        let mut states = vec![Vec::new(); alphabet.count()];
        let mut left = most;
        for (position, set) in (0..).map(Position).zip(pattern.positions()) {
            let classes = classes_of_set[set.index()]
                .get_or_insert_with(|| alphabet.classes_of(pattern.set_at(position)));
            left = left.checked_sub(classes.len())?;
            classes.iter().for_each(|class| states[class.index()].push(position));
        }
        Some(Self(states))
    }

    /// Qₐ for each symbol class in turn.
    pub fn by_class(&self) -> &[Vec<Position>] {
        &self.0
    }
}
