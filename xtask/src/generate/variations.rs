//! The first match and look-around, put on a batch that has been drawn without them.
//!
//! The body of a look-around is made of pieces of the pattern and of the texts, so that it often
//! matches. `ab+c` may become `a(?=b+)b+c`.

use super::{Batch, one_in, pick};
use crate::case::{Facing, Prices, Query, Rule, Set, Tree};
use fastrand::Rng;

/// The oracle backtracks from every offset, so in a longer text than this no body has a loop.
const LONGEST_FOR_LOOPS: usize = 700;
const LARGEST_PATTERN: usize = 150;
const LARGEST_PIECE: usize = 6;

/// The batch as it is, or else with the first match or [more edits](super::with_more_edits), with
/// look-around, or with both.
pub fn varied(rng: &mut Rng, mut batch: Batch) -> Batch {
    let query = &mut batch.query;
    if !query.tree.has_parts() && one_in(rng, if query.prices.is_some() { 10 } else { 3 }) {
        query.prices = query.prices.as_ref().map(|_| Prices::uniform(0, [1; 3]));
        (query.rule, query.overlaps) = (Rule::First, false);
    }
    if query.prices.is_some() && query.rule != Rule::First && one_in(rng, 3) {
        batch = super::with_more_edits(rng, batch);
    }
    if batch.query.tree.size() <= LARGEST_PATTERN && one_in(rng, 4) {
        with_look_around(rng, batch)
    } else {
        batch
    }
}

/// The batch with up to three look-arounds in its pattern, which may hold others.
pub fn with_look_around(rng: &mut Rng, Batch { query, texts }: Batch) -> Batch {
    let (mut pieces, mut pending) = (vec![Tree::EMPTY], vec![&query.tree]);
    while let Some(tree) = pending.pop() {
        pieces.extend((tree.size() <= LARGEST_PIECE && !tree.has_parts()).then(|| tree.clone()));
        pending.extend(tree.children());
    }
    let sample = &texts[rng.usize(..texts.len())].bytes;
    let symbols = match query.bytes {
        true => Vec::from_iter(sample.iter().map(|&byte| char::from(byte))),
        false => String::from_utf8_lossy(sample).chars().collect(),
    };
    let top = if query.bytes { '\u{FF}' } else { char::MAX };
    let any = Tree::Set(Set { ranges: [('\0', top)].into(), name: None, typed: None });
    let has_loops = texts.iter().all(|text| text.bytes.len() <= LONGEST_FOR_LOOPS);
    let mut bodies = Bodies { rng, pieces, symbols, any, has_loops };
    let tree =
        (0..bodies.rng.u32(1..=3)).fold(query.tree.clone(), |tree, _| bodies.insert(&tree, 2));
    Batch { query: Query { pattern: tree.spell(query.bytes), tree, ..query }, texts }
}

/// Draws the bodies of look-arounds, from pieces of the pattern and symbols of a text.
struct Bodies<'a> {
    rng: &'a mut Rng,
    pieces: Vec<Tree>,
    symbols: Vec<char>,
    any: Tree,
    has_loops: bool,
}

impl Bodies<'_> {
    /// The tree with a look-around beside it or beside one of its nodes. `depth` more may nest.
    fn insert(&mut self, tree: &Tree, depth: u32) -> Tree {
        let mut children = tree.children().to_vec();
        if !children.is_empty() && !one_in(self.rng, 3) {
            let index = self.rng.usize(..children.len());
            children[index] = self.insert(&children[index], depth);
            return tree.with_children(children);
        }
        let mut body = Tree::Concat((0..self.rng.u32(1..=2)).map(|_| self.item()).collect());
        if depth > 0 && one_in(self.rng, 4) {
            body = self.insert(&body, depth - 1);
        }
        let mut row =
            vec![Tree::Around(Box::new(body), pick(self.rng, &Facing::ALL)), tree.clone()];
        row.rotate_left(self.rng.usize(..2));
        Tree::Concat(row)
    }

    fn item(&mut self) -> Tree {
        let item = match self.rng.u32(..8) {
            0 | 1 => pick(self.rng, &self.pieces),
            2 => self.any.clone().repeat(self.rng.u32(..2), None),
            3 => Tree::Lazy(Box::new(self.item().repeat(0, None))),
            4 => Tree::Union(vec![self.item(), self.item()]),
            _ => Tree::Set(Set::of(
                (0..self.rng.u32(1..=3)).filter_map(|_| self.rng.choice(&self.symbols).copied()),
            )),
        };
        let item = if self.has_loops { item } else { bounded(&item) };
        if one_in(self.rng, 5) { item.group() } else { item }
    }
}

/// The tree with a bound on each repetition.
fn bounded(tree: &Tree) -> Tree {
    match tree {
        Tree::Repeat(body, min, None) => bounded(body).repeat(*min, Some(min + 3)),
        _ => tree.with_children(tree.children().iter().map(bounded).collect()),
    }
}
