//! The filters, and the scans that put each filter before its verifier.
//!
//! A filter finds the stretches of text in which a match may lie. It may let too much through, but
//! loses no match. For `Stockholm` within one edit, a stretch is only worth verifying if it has
//! `Stoc` or `kholm`.
//!
//! | For | Filters |
//! | --- | --- |
//! | a [chain] | [Myers' bit vectors in lanes](myers), and [q-grams](grams) |
//! | any other [long] pattern | the same two filters, on pieces of the pattern |
//! | a pattern with parts | a search for the pattern [without its limits](relaxed) |
//! | a set of any patterns | an [index] of their [factors] |
//! | many plain words | an index of their [keys] |

mod chain;
pub(crate) mod factors;
mod grams;
pub(crate) mod index;
pub(crate) mod keys;
pub(crate) mod long;
mod myers;
mod plain_row;
mod relaxed;
mod stretch;
mod table;

pub(crate) use chain::{ChainFilter, Prefiltered};
pub(crate) use relaxed::Relaxed;
pub(crate) use stretch::{Stretch, covered, merge};
