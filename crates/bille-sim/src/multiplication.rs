//! The simple structure of §4 (Lemma 6): Close in O(1) time for m(m + 1) ≤ w.
//!
//! One word, E, holds for each state the set of states that reach it. A multiplication makes m
//! copies of the state set, and an AND with E intersects each copy with one of those sets. A
//! subtraction finds which intersections are not empty, and a second multiplication gathers the
//! answers.
//!
//! With three states and only the ε-transition 1 → 2, and with state 1 on the left:
//!
//! ```text
//! the set {1}, copied    100  100  100
//! E                      100  110  001
//! their AND              100  100  000
//! not empty                1    1    0    the closure is {1, 2}
//! ```

use crate::structure::{Mapping, SimulationStructure};
use crate::tnfa::{Epsilons, Tnfa};
use crate::word::{Bits, comb};

/// The paper's string E. Every automaton is padded to the m that the word allows, so the strings I,
/// X and C are constants.
#[derive(Clone, Debug)]
pub struct Multiplication<W>(W);

impl<W: Bits> Multiplication<W> {
    const M: usize = W::WORD.multiplied_states();
    /// The paper's I: one test bit above each field of m bits.
    const TESTS: u128 = comb(Self::M, Self::M + 1, Self::M);
    /// The paper's X: multiplying a set by it puts a copy of the set in each field.
    const COPY: u128 = comb(0, Self::M + 1, Self::M);
    /// The paper's C: multiplying by it gathers the test bits side by side.
    const COMPRESS: u128 = comb(0, Self::M, Self::M);
}

impl<W: Bits> SimulationStructure for Multiplication<W> {
    type Set = W;

    const NAME: &'static str = "bille multiplication";

    fn mapping(tnfa: &Tnfa) -> Mapping {
        Mapping::in_order(tnfa, Self::M)
    }

    fn new(tnfa: &Tnfa, mapping: &Mapping, epsilons: &Epsilons) -> Self {
        let field = |state: usize| {
            let sources: W = mapping.word(epsilons.reaching(state, u64::MAX));
            sources << (usize::from(mapping.0[state]) * (Self::M + 1))
        };
        Self((0..tnfa.state_count()).fold(W::ZERO, |string, state| string | field(state)))
    }

    #[inline(always)]
    fn close(&self, set: W) -> W {
        let (m, w, tests) = (Self::M, W::WORD.bits(), W::low(Self::TESTS));
        let sources = set.times(W::low(Self::COPY)) & self.0;
        let reached = (sources | tests).minus(tests >> m) & tests;
        reached.times(W::low(Self::COMPRESS)) << (w - m * (m + 1)) >> (w - m)
    }
}
