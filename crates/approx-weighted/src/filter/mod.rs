//! Whatever only marks stretches of text. A filter may let too much through, but loses no match.
//!
//! | For | Filters |
//! | --- | --- |
//! | a [chain] | [Myers' bit vectors in lanes](myers), and [q-grams](grams) |
//! | a pattern with parts | a search for the pattern [without its limits](relaxed) |
//! | a [set] | seeds, bit slices, and Myers' bit vectors abreast |
//! | many plain words | an index of their [keys] |

mod chain;
mod grams;
pub(crate) mod keys;
mod myers;
mod relaxed;
pub(crate) mod set;
mod stretch;
mod table;

pub(crate) use chain::{ChainFilter, Prefiltered};
pub(crate) use relaxed::Relaxed;
pub(crate) use stretch::{Stretch, merge};
