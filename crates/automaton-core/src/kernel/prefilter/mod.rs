//! Skipping the text in which no match can lie.
//!
//! A prefilter finds literals that every match holds near its start, and the kernel runs only
//! around them. One that passes too much is rested for a while.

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
