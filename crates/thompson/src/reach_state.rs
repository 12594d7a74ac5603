//! ReachState (Yamamoto, Miyazaki and Okamoto; Figure 6 of the dual position automata paper).
//!
//! For each state, it finds the symbol transitions that ε-moves lead to: the papers' E\[q\] and
//! NEXT\[q\]. In `a*b`, the initial state reaches both the `a` and the `b`, and so does the state
//! after the `a`.
//!
//! Sets of such transitions flow as bit vectors along the reversed automaton, in topological order.
//! A path without a cycle takes at most one back transition (Lemma 1), so two passes are enough:
//! O(m²/w) time.
//!
//! The vectors are computed a few words at a time, which needs only O(m) working memory.

use crate::nfa::{Edge, Nfa, StateId};
use automaton_core::kernel::BitMatrix;

/// What a transition does to the sets that flow through it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mark {
    /// The transition takes no symbol, so the set flows through it.
    Pass,
    /// The transition cannot be taken.
    Block,
    /// The transition is one of those sought, and this is its bit in a set.
    Bit(usize),
}

/// An automaton, reversed and ready for ReachState.
#[derive(Debug)]
pub struct ReachState {
    reversed: Nfa,
}

const STRIPE_WORDS: usize = 4;

impl ReachState {
    /// Reverses `nfa`.
    pub fn new(nfa: &Nfa) -> Self {
        Self { reversed: nfa.reversed() }
    }

    /// One row of `bits` bits for each state of `from`: the marked transitions that are reached
    /// from it, and `accept_bit` if the accepting state is. The papers' E\[q\] and NEXT\[q\].
    ///
    /// Acceptance has its own bit, because the accepting state may itself be entered by a symbol.
    /// `mark` sees each transition as the forward automaton has it.
    pub fn rows(
        &self,
        from: &[StateId],
        bits: usize,
        accept_bit: usize,
        mark: impl Fn(Edge) -> Mark,
    ) -> BitMatrix {
        let reversed = &self.reversed;
        let forward = |edge: &Edge| Edge {
            from: reversed.mirror(edge.to),
            to: reversed.mirror(edge.from),
            label: edge.label,
        };
        let marks: Vec<Mark> = reversed.edges().iter().map(|edge| mark(forward(edge))).collect();
        let mut rows = BitMatrix::new(from.len(), bits);
        let mut sets = vec![[0u64; STRIPE_WORDS]; reversed.states().len()];
        for first_word in (0..rows.row_words()).step_by(STRIPE_WORDS) {
            let set_bit = |set: &mut [u64; STRIPE_WORDS], bit: usize| {
                if let Some(word) = set.get_mut((bit / 64).wrapping_sub(first_word)) {
                    *word |= 1 << (bit % 64);
                }
            };
            sets.fill([0; STRIPE_WORDS]);
            set_bit(&mut sets[reversed.start().index()], accept_bit);
            for _pass in 0..2 {
                for (edge, mark) in reversed.edges().iter().zip(&marks) {
                    let source = sets[edge.from.index()];
                    let target = &mut sets[edge.to.index()];
                    match *mark {
                        Mark::Pass => target.iter_mut().zip(source).for_each(|(t, s)| *t |= s),
                        Mark::Bit(bit) => set_bit(target, bit),
                        Mark::Block => {}
                    }
                }
            }
            for (row, state) in from.iter().enumerate() {
                let stripe = sets[reversed.mirror(*state).index()];
                rows.row_mut(row)[first_word..].iter_mut().zip(stripe).for_each(|(w, s)| *w = s);
            }
        }
        rows
    }
}
