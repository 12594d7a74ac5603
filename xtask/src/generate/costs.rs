//! Random costs: zero, forbidden, asymmetric and non-metric ones among them.
//!
//! Faults hide at the edges, so the draws favour them. A k of 255 or 256, for example, lies on
//! either side of what a byte can count.

use super::{Palette, any_scale, one_in, pick};
use crate::case::{FORBIDDEN, Prices, Tree};
use fastrand::Rng;

/// Costs for a pattern of `size` positions.
pub fn random(rng: &mut Rng, palette: &Palette, size: usize) -> Prices {
    let edits = if one_in(rng, 8) { size + 1 } else { (size / 3).clamp(1, 8) };
    let edits = rng.u32(..=edits as u32).max(u32::from(!one_in(rng, 6)));
    if one_in(rng, 3) {
        return Prices::uniform(edits, [1; 3]);
    }
    let (k, dearest) = if one_in(rng, 5) {
        // Either side of the sizes at which a counter takes another bit or byte.
        let k = pick(
            rng,
            &[14, 15, 16, 62, 63, 126, 127, 128, 253, 254, 255, 256, 1000, 65_534, 65_535],
        );
        (k, 2 * k / edits.max(1) + 1)
    } else {
        let dearest = rng.u32(2..6);
        (rng.u32(edits..=edits * dearest), dearest)
    };
    let cost = |rng: &mut Rng| match rng.u32(..24) {
        0 => 0,
        1 | 2 => FORBIDDEN,
        3 => pick(rng, &[k, k + 1, 256, 257, 65_536, 1 << 31, FORBIDDEN - 1]),
        _ => rng.u32(dearest.div_ceil(5)..=dearest),
    };
    let mut prices = Prices::uniform(k, [(); 3].map(|()| cost(rng)));
    if rng.bool() {
        for _ in 0..any_scale(rng, 40) {
            let [text, pattern] = [(); 2].map(|()| match rng.u32(..10) {
                0 | 1 => None,
                2 => Some(pick(rng, &['x', ' ', '\n', 'é'])),
                _ => Some(palette.symbol(rng)),
            });
            if text != pattern {
                prices.listed.insert((text, pattern), cost(rng));
            }
        }
    }
    prices
}

/// Now and then allows swaps, overhang or both. Now and then it also gives an error rate in place
/// of k, chosen so that the k which follows from the rate is no greater.
pub fn add_more_edits(rng: &mut Rng, prices: &mut Prices, tree: &Tree) {
    if one_in(rng, 8) {
        let most = (100 * prices.k as usize + 99) / tree.shortest().unwrap_or(0).max(1);
        prices.rate = Some(rng.usize(most.min(99) / 2..=most.min(99)) as u32);
    }
    let wrong = prices.defaults[2].min(prices.k.min(1 << 16));
    if one_in(rng, 6) {
        prices.swap = pick(rng, &[0, 1, 1, wrong, wrong, wrong + 1, 2 * wrong]);
    }
    if one_in(rng, 7) {
        prices.hang = Some(pick(rng, &[0, 29, 50, 50, 100, 150, 50 * wrong, 100 * wrong]));
    }
}

/// One cost for each kind of edit, as a user would set them, and a k that affords about `edits`
/// edits.
pub fn by_kind(rng: &mut Rng, edits: u32) -> Prices {
    let (unit, defaults) =
        pick(rng, &[(1, [FORBIDDEN, FORBIDDEN, 1]), (1, [2, 2, 1]), (2, [2; 3]), (4, [5, 3, 4])]);
    Prices::uniform(unit * edits, defaults)
}
