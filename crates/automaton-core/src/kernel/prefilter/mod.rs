//! Skipping the text in which no match can lie.
//!
//! A prefilter finds literals, one of which every match holds, and the kernel runs only around
//! them. For `\w+@example`, the kernel sees only the text near each `@example`. A prefilter that
//! passes too much is turned off for a while.
//!
//! | Step | Files |
//! | --- | --- |
//! | extract literals from the pattern | [`literals`], [`needles`] |
//! | choose which to search for, and how | [`mod@factors`], [`buckets`], [`finder`] |
//! | search | [`probe`], [`byte_probe`], [`symbol_probe`], [`grams`] |
//! | run the kernel around the candidates | [`filtered`] |

mod buckets;
mod byte_probe;
mod factors;
mod filtered;
mod finder;
mod grams;
mod literals;
mod misses;
mod needles;
mod probe;
mod symbol_probe;

pub(crate) use factors::{MOST_FACTORS, RequiredFactor, STOP_COST, factors};
pub use finder::Prefilter;
pub use grams::{FOLD, Grams, PrefixSet};
pub use literals::first_bytes;
pub(crate) use literals::{literal, most_bytes};
