//! Whatever only marks stretches of text. A filter may let too much through, but loses no match.
//!
//! | For | Filters |
//! | --- | --- |
//! | a [chain] | [Myers' bit vectors in lanes](myers), and [q-grams](grams) |
//! | a pattern with parts | a search for the pattern [without its limits](relaxed) |
//! | a [set] | seeds, bit slices, and Myers' bit vectors abreast |

mod chain;
mod grams;
mod myers;
mod relaxed;
pub(crate) mod set;
mod stretch;

pub(crate) use chain::{ChainFilter, Prefiltered};
pub(crate) use relaxed::Relaxed;
pub(crate) use stretch::{Stretch, merge};
