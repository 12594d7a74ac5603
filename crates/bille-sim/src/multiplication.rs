//! The simple structure of §4 (Lemma 6): Close in O(1) time for m(m + 1) ≤ w.
//!
//! One word, E, holds for each state the set of states that reach it. A multiplication makes m
//! copies of the state set to meet those, a subtraction finds which of the meetings are not empty,
//! and a second multiplication gathers the answers.

use crate::structure::{Mapping, SimulationStructure};
use crate::tnfa::{Epsilons, Tnfa};
use crate::word::{Bits, comb};

/// E. Every automaton is padded to the m that the word allows, so I, X and C are constants.
#[derive(Clone, Debug)]
pub struct Multiplication<W>(W);

impl<W: Bits> Multiplication<W> {
    const M: usize = W::WORD.multiplied_states();
    /// I, the test bits.
    const TESTS: u128 = comb(Self::M, Self::M + 1, Self::M);
    /// X.
    const COPY: u128 = comb(0, Self::M + 1, Self::M);
    /// C.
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
