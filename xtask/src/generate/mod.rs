//! The sources of cases: every small one, seeded random ones, and random ones that aim at rare
//! paths.
//!
//! A random case is made in stages: a palette of a few symbols, a pattern over those
//! symbols, its costs, and then texts that are made of the pattern's own words. So most
//! texts have a match, or nearly have one.

mod aimed;
mod costs;
mod exhaustive;
mod marks;
mod more_edits;
mod palette;
mod pattern;
mod real;
mod text;
mod variations;

pub use aimed::{AIMS, Aim};
pub use exhaustive::Exhaustive;
pub use more_edits::with_more_edits;
pub use variations::{varied, with_look_around};

use crate::case::{NO_CAP, Query, Rule, Text};
use fastrand::Rng;
use palette::Palette;

/// One query and the texts to try it on, so that each engine is built once for many cases.
#[derive(Clone, Debug)]
pub struct Batch {
    /// What is searched for.
    pub query: Query,
    /// The texts that it is searched for in.
    pub texts: Vec<Text>,
}

/// How long the random texts of a batch are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Length {
    /// To about 16 bytes.
    Short,
    /// To 1,200 bytes: past the edges of vectors, and long enough for prefilters.
    Medium,
    /// To 24,000 bytes: past the edges of blocks, lanes and the first windows.
    Long,
    /// To 400,000 bytes: past the longest window, and the pause of a prefilter that switched off.
    Huge,
    /// From 3,000 to 200,000 bytes that look like DNA or prose, with a pattern cut from them: what
    /// filters are for.
    Real,
}

impl Length {
    /// The most bytes in a text, and the number of texts.
    fn shape(self) -> (usize, usize) {
        match self {
            Self::Short => (16, 200),
            Self::Medium => (1_200, 8),
            Self::Long => (24_000, 2),
            Self::Huge => (400_000, 1),
            Self::Real => (200_000, 1),
        }
    }
}

/// A random query, with texts made of its words and their edits.
pub fn random(rng: &mut Rng, length: Length, is_approximate: bool) -> Batch {
    // The slowest engines take a step for each position at each symbol.
    let sizes: &[usize] = match length {
        Length::Short => &[8, 8, 8, 16],
        Length::Medium => &[12, 30, 30, 70, 140, 600],
        Length::Long => &[4, 8, 8, 12, 12, 20, 30, 70, 140],
        Length::Huge => &[4, 8, 12, 20],
        Length::Real => return real::random(rng, length.shape().0, is_approximate),
    };
    let palette = Palette::new(rng);
    let most_positions = pick(rng, sizes);
    let kind = if is_approximate && length != Length::Huge { rng.u32(..24) } else { u32::MAX };
    let mut tree = match kind {
        0 | 1 => {
            let size = rng.usize(1..=most_positions.min(40));
            let row = pattern::row(rng, &palette, size);
            marks::without_gaps(rng, row, 2)
        }
        2 if length != Length::Short => pattern::gapped(rng, &palette),
        _ => pattern::random(rng, &palette, most_positions),
    };
    if !tree.has_parts() && rng.bool() {
        let parts =
            if is_approximate && tree.size() <= 40 && length != Length::Huge { 3 } else { 0 };
        tree = marks::marked(rng, tree, &mut [4, parts], 2);
    }
    let mut query = Query::new(tree, palette.bytes);
    (query.lines, query.folding) = (one_in(rng, 4), palette.folding);
    query.prices = is_approximate.then(|| {
        // Half the time, as few edits as a short pattern would get: filters need that.
        let size = if rng.bool() { query.tree.size() } else { query.tree.size().min(6) };
        let mut prices = costs::random(rng, &palette, size);
        costs::add_more_edits(rng, &mut prices, &query.tree);
        prices
    });
    if let Some(prices) = query.prices.as_mut().filter(|_| query.tree.has_parts() && rng.bool()) {
        prices.k = NO_CAP;
    }
    if is_approximate {
        (query.rule, query.overlaps) = (pick(rng, &Rule::ALL), one_in(rng, 3));
    }
    let (longest, count) = length.shape();
    let (longest, count) = match query.tree.size() * if is_approximate { 3 } else { 1 } {
        _ if length == Length::Short => (longest, count),
        ..100 => (longest, count),
        100..400 => (longest / 2, count.div_ceil(2)),
        _ => (longest / 3, count.div_ceil(4)),
    };
    let tree = query.resolved().tree;
    let texts = (0..count).map(|_| text::random(rng, &palette, &tree, longest)).collect();
    Batch { query, texts }
}

fn one_in(rng: &mut Rng, times: u32) -> bool {
    rng.u32(..times) == 0
}

fn pick<T: Clone>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())].clone()
}

/// From 1 to `most`, each order of magnitude as likely as the next.
fn any_scale(rng: &mut Rng, most: usize) -> usize {
    ((most as f64 + 1.0).powf(rng.f64()) as usize).clamp(1, most.max(1))
}
