//! The choice among the three regimes of Theorem 1, and of what the user left unset.
//!
//! A cluster's closure is by multiplication if the cluster is small enough, and otherwise by a
//! separator tree. With 64-bit words, `ab` has 6 states and is multiplied. `abc` has 10 and gets a
//! separator tree. A pattern too large for one word is cut into clusters.

use crate::partition::Capacity;
use crate::separator_tree::Shape;
use crate::tabulated::Tabulated;
use crate::tnfa::Tnfa;
use crate::word::Word;
use automaton_core::{Error, ErrorKind};

/// How the ε-closure of a cluster is computed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Structure {
    /// §4: two multiplications, on a cluster of O(√w) states.
    Multiplication,
    /// §5: O(log m) levels of a separator tree, on a cluster of O(w) states.
    Separator,
    /// Myers' structure: one look-up in a table of 2^x entries, on a cluster of at most 16 states.
    Tabulated,
}

impl Structure {
    /// The most states in a cluster.
    fn most_states(self, word: Word) -> usize {
        match self {
            Self::Multiplication => word.multiplied_states(),
            Self::Separator => 2 << word.separator_depth(),
            Self::Tabulated => Tabulated::MOST_STATES,
        }
    }

    fn name(self) -> &'static str {
        match self {
            Self::Multiplication => "multiplication",
            Self::Separator => "separator",
            Self::Tabulated => "tabulated",
        }
    }
}

/// The smallest cluster size: the states of an operator and its two operands.
const LEAST_STATES: usize = 6;

/// What the user set.
#[derive(Clone, Copy, Debug, Default)]
pub struct Settings {
    pub cluster_size: Option<usize>,
    pub word: Option<Word>,
    pub structure: Option<Structure>,
}

/// Every parameter, settled.
#[derive(Clone, Copy, Debug)]
pub struct Regime {
    pub structure: Structure,
    pub word: Word,
    pub capacity: Capacity,
}

impl Regime {
    /// The kernel in words for people.
    pub fn describe(&self, clusters: &[Tnfa]) -> String {
        let states = clusters.iter().map(Tnfa::state_count).max().unwrap_or(0);
        let parts = match clusters.len() {
            1 => format!("one automaton of {states} states"),
            count => format!("{count} clusters of up to {states} states"),
        };
        format!("{} closure in {}-bit words, {parts}", self.structure.name(), self.word.bits())
    }
}

impl Settings {
    pub fn check(&self) -> Result<(), Error> {
        let structure = self.structure.unwrap_or(Structure::Separator);
        let word = self.word.unwrap_or(Word::Bits128);
        let most = structure.most_states(word);
        let cause = match self.cluster_size {
            Some(size) if size < LEAST_STATES => {
                format!("{size}, but an operator and its operands take {LEAST_STATES} states")
            }
            Some(size) if size > most => format!(
                "{size}, but the {} structure holds at most {most} states in a word of {} bits",
                structure.name(),
                word.bits(),
            ),
            _ => return Ok(()),
        };
        Err(Error::new(ErrorKind::Unsupported, format!("the cluster size is {cause}")))
    }

    /// The regime for an automaton of `states` states. The settings must have been checked.
    pub fn regime(&self, states: usize) -> Regime {
        let largest = self.cluster_size.map_or(states, |size| size.min(states));
        let multiplied = self.word.unwrap_or(Word::Bits64).multiplied_states();
        let structure = self.structure.unwrap_or(match largest <= multiplied {
            true => Structure::Multiplication,
            false => Structure::Separator,
        });
        let is_wide = self.cluster_size.is_some() && largest > structure.most_states(Word::Bits64);
        let word = self.word.unwrap_or(if is_wide { Word::Bits128 } else { Word::Bits64 });
        let usual =
            if structure == Structure::Tabulated { Tabulated::USUAL_STATES } else { usize::MAX };
        let states = self.cluster_size.unwrap_or(usual).min(structure.most_states(word));
        let depth = match structure {
            Structure::Multiplication | Structure::Tabulated => Shape::MOST_NODES,
            Structure::Separator => word.separator_depth(),
        };
        Regime { structure, word, capacity: Capacity { states, depth } }
    }
}
