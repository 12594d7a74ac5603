//! The simulation data structure of §3.2: Move, Close, Member and Insert on one small automaton.
//!
//! A state set is a word. Every structure puts the two ends of a symbol's transition in adjacent
//! bits, so Move is a shift and a mask: if `a` leads from the state `10` to the state `01`, Move(S,
//! a) is `S >> 1 & 01`. The structures differ only in where the states go and in how they compute
//! Close.

use crate::tnfa::{Epsilons, Tnfa};
use crate::word::Bits;
use automaton_core::kernel::{ones, order_by};

/// The bit of each state of a [`Tnfa`]. The paper's position 1 is the most significant.
#[derive(Clone, Debug)]
pub struct Mapping(pub [u8; 64]);

impl Mapping {
    /// The set of one state. Member is `meets` with it, and Insert is `|`.
    pub fn single<W: Bits>(&self, state: usize) -> W {
        W::bit(self.0[state].into())
    }

    /// The mapping that puts the states in topological order, from bit `width - 1` down.
    pub fn in_order(tnfa: &Tnfa, width: usize) -> Self {
        let order = order_by(tnfa.state_count(), &|state| tnfa.global(state));
        let mut bits = [0; 64];
        for (rank, &state) in order.iter().enumerate() {
            bits[state] = (width - 1 - rank) as u8;
        }
        Self(bits)
    }

    /// A set of states as a word.
    pub fn word<W: Bits>(&self, states: u64) -> W {
        ones(&[states]).fold(W::ZERO, |word, state| word | self.single(state))
    }
}

/// One of the paper's simulation data structures, for one cluster.
pub trait SimulationStructure: Clone + Send + Sync + 'static {
    type Set: Bits;

    /// Its name in the tally.
    const NAME: &'static str;

    fn mapping(tnfa: &Tnfa) -> Mapping;

    fn new(tnfa: &Tnfa, mapping: &Mapping, epsilons: &Epsilons) -> Self;

    /// Close: the states that `set` reaches by ε-transitions.
    fn close(&self, set: Self::Set) -> Self::Set;

    /// The most bytes that a structure for `states` states keeps on the heap.
    fn most_table_bytes(_states: usize) -> usize {
        0
    }

    /// The bytes that this structure keeps on the heap.
    fn table_bytes(&self) -> usize {
        0
    }

    /// Move: the states that `set` reaches by one α-transition, given the α-states D_α.
    #[inline(always)]
    fn shift(set: Self::Set, entered: Self::Set) -> Self::Set {
        set >> 1 & entered
    }
}
