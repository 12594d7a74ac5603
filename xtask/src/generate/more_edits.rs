//! Pairs of strings, a cost for opening a gap, and tests of the edited symbols, put on a batch that
//! has been drawn without them.
//!
//! If a pair lets `rn` in the text stand for `m` in the word, some `m`s of the texts are replaced
//! by `rn`, so that the pair is really used.

use super::{Batch, one_in, pick};
use crate::case::{Budget, FORBIDDEN, Tree, push_symbol};
use fastrand::Rng;

/// The batch with at least one of these three features, if it is approximate. The word's side of a
/// pair is cut from a text, which is mostly made of the pattern's words. In the texts, many
/// occurrences of that side are then replaced by the pair's other side.
pub fn with_more_edits(rng: &mut Rng, Batch { mut query, mut texts }: Batch) -> Batch {
    let sample = &texts[rng.usize(..texts.len())].bytes;
    let mut symbols = match query.bytes {
        true => Vec::from_iter(sample.iter().map(|&byte| char::from(byte))),
        false => String::from_utf8_lossy(sample).chars().collect(),
    };
    symbols.push('a');
    // The oracles don't widen a test for a case or an accent that is ignored.
    let has_tests = query.tree.has_parts() && !query.folding.is_on() && rng.bool();
    if has_tests {
        query.tree = tested(rng, &query.tree, &symbols);
        query.pattern = query.tree.spell(query.bytes);
    }
    let Some(prices) = &mut query.prices else { return Batch { query, texts } };
    let (k, wrong) = (prices.k.min(1 << 16), prices.defaults[2].min(prices.k).min(1 << 16));
    let (has_open, has_pairs) = match rng.u32(..if has_tests { 10 } else { 5 }) {
        kind @ ..5 => (kind <= 2, kind >= 2),
        _ => (false, false),
    };
    if has_open {
        prices.open = pick(rng, &[1, 1, 1, 2, wrong, k / 2, k / 2, k, FORBIDDEN]).max(1);
    }
    for _ in 0..if has_pairs { rng.u32(1..=5) } else { 0 } {
        let [text_len, word_len] = [(); 2].map(|()| pick(rng, &[1, 1, 2, 2, 2, 3, 4]));
        let text = Vec::from_iter((0..text_len).map(|_| pick(rng, &symbols)));
        let word = symbols[rng.usize(..symbols.len())..].iter().copied().take(word_len);
        let word = Vec::from_iter(word);
        if text == word || text.len() + word.len() == 2 {
            continue;
        }
        let [new, old] = [&text, &word].map(|side| {
            let mut bytes = Vec::new();
            side.iter().for_each(|&symbol| push_symbol(symbol, query.bytes, &mut bytes));
            bytes
        });
        let odds = pick(rng, &[2, 4, 12]);
        texts.iter_mut().for_each(|own| own.bytes = replaced(rng, &own.bytes, [&old, &new], odds));
        prices.pairs.insert((text, word), pick(rng, &[0, 1, 1, 1, wrong, wrong, k / 2, k, k + 1]));
    }
    Batch { query, texts }
}

/// The tree with a test on most of its parts.
fn tested(rng: &mut Rng, tree: &Tree, symbols: &[char]) -> Tree {
    let children = tree.children().iter().map(|child| tested(rng, child, symbols)).collect();
    match tree.with_children(children) {
        Tree::Part(child, budget) if !one_in(rng, 4) => {
            let mut bounds = [(); 2].map(|()| pick(rng, symbols));
            bounds.sort_unstable();
            Tree::Part(child, Budget { test: Some(bounds), ..budget })
        }
        tree => tree,
    }
}

/// The text with `new` at one in `odds` of the places of `old`.
fn replaced(rng: &mut Rng, mut rest: &[u8], [old, new]: [&[u8]; 2], odds: u32) -> Vec<u8> {
    let mut text = Vec::with_capacity(rest.len());
    while !rest.is_empty() {
        let is_replaced = rest.starts_with(old) && one_in(rng, odds);
        text.extend(if is_replaced { new } else { &rest[..1] });
        rest = &rest[if is_replaced { old.len() } else { 1 }..];
    }
    text
}
