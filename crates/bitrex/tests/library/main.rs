//! What the library adds to the engines, each beside a plain way to get the same hits.
//! `xtask difftest` holds its plain searches to the oracles.

mod batches;
mod calls;
mod cheapest;
mod circles;
mod every_span;
mod first;
mod folding;
mod gaps;
mod lists;
mod look_around;
mod nearest;
mod strands;
mod words;

use bitrex::Match;
use fastrand::Rng;

/// The start, end, cost and pattern of each hit.
fn facts(hits: impl IntoIterator<Item = Match>) -> Vec<(usize, usize, u32, usize)> {
    hits.into_iter().map(|hit| (hit.start, hit.end, hit.cost, hit.pattern)).collect()
}

/// A string of symbols drawn from an alphabet.
fn drawn(rng: &mut Rng, alphabet: &str, len: std::ops::Range<usize>) -> String {
    let symbols = Vec::from_iter(alphabet.chars());
    (0..rng.usize(len)).map(|_| symbols[rng.usize(..symbols.len())]).collect()
}
