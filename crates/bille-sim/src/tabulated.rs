//! Myers' structure (1992), as the end of §3.2 restates it: Close is one look-up, in a table with
//! an entry for each of the 2^x sets of a cluster's states. The clusters take O((m/x) 2^x) words in
//! all.
//!
//! Only the closures of single states are found by search. The entry for {1, 3} is the union of the
//! entries for {1} and {3}.

use crate::structure::{Mapping, SimulationStructure};
use crate::tnfa::{Epsilons, Tnfa};
use std::sync::Arc;

/// The closure of each set.
#[derive(Clone, Debug)]
pub struct Tabulated(Arc<[u16]>);

impl Tabulated {
    /// The most states in a cluster.
    pub const MOST_STATES: usize = 16;
    /// The default number of states in a cluster, whose table takes 2 KiB.
    pub const USUAL_STATES: usize = 10;
}

impl SimulationStructure for Tabulated {
    type Set = u64;

    const NAME: &'static str = "bille tabulated";

    fn mapping(tnfa: &Tnfa) -> Mapping {
        Mapping::in_order(tnfa, tnfa.state_count())
    }

    fn new(tnfa: &Tnfa, mapping: &Mapping, epsilons: &Epsilons) -> Self {
        let mut table = vec![0; 1 << tnfa.state_count()];
        for target in 0..tnfa.state_count() {
            for source in automaton_core::kernel::ones(&[epsilons.reaching(target, u64::MAX)]) {
                table[1 << mapping.0[source]] |= 1 << mapping.0[target];
            }
        }
        // The closure of a set is the closure of its lowest state, joined with the closure of its
        // other states.
        for set in 1..table.len() {
            table[set] = table[set & (set - 1)] | table[set & set.wrapping_neg()];
        }
        Self(table.into())
    }

    #[inline(always)]
    fn close(&self, set: u64) -> u64 {
        self.0[set as usize].into()
    }

    fn most_table_bytes(states: usize) -> usize {
        size_of::<u16>() << states
    }

    fn table_bytes(&self) -> usize {
        size_of_val(&*self.0)
    }
}
