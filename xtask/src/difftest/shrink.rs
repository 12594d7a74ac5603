//! Making a disagreement small: any simpler case on which the engine is still wrong replaces it.
//!
//! The shrinker drops stretches of the text, and simplifies the pattern, the costs and the cuts,
//! until no step keeps the fault. A fault with `(ab|c)+d` in a text of 5,000 bytes may come down to
//! `c+` in `cc`.

use super::{Disagreement, Trial};
use crate::case::{FORBIDDEN, Folding, Prices, Query, Rule, Set, Text, Tree};
use crate::generate::Batch;
use std::time::{Duration, Instant};

/// Shrinking stops after this long, and the case is reported as far as it has been shrunk by then.
const TIME_LIMIT: Duration = Duration::from_secs(20);

impl Disagreement {
    /// A case that is as small as can be found, on which this disagreement's engine is still wrong.
    pub fn shrunk(self) -> Self {
        let mut shrinker = Shrinker { least: self, deadline: Instant::now() + TIME_LIMIT };
        if !shrinker.keep_bytes(shrinker.least.text.bytes.clone()) {
            return shrinker.least;
        }
        while shrinker.shorten_text() | shrinker.simplify_query() | shrinker.simplify_cuts() {}
        shrinker.flatten_text();
        shrinker.least
    }
}

/// The smallest disagreement found so far, and when to stop looking.
struct Shrinker {
    least: Disagreement,
    deadline: Instant,
}

impl Shrinker {
    /// Keeps the case if it still disagrees.
    fn keep(&mut self, query: Query, text: Text) -> bool {
        let batch = Batch { query, texts: vec![text] };
        Instant::now() < self.deadline
            && Trial::new(&batch).run(&self.least.setting).map_err(|d| self.least = *d).is_err()
    }

    fn keep_bytes(&mut self, bytes: Vec<u8>) -> bool {
        self.keep(self.least.query.clone(), Text { bytes, ..self.least.text.clone() })
    }

    fn shorten_text(&mut self) -> bool {
        let before = self.least.text.bytes.len();
        self.rewrite_stretches(|_| Vec::new());
        self.least.text.bytes.len() < before
    }

    /// Where only the text's length matters, this leaves runs that print in a few characters.
    fn flatten_text(&mut self) {
        if self.least.text.bytes.len() > 32 {
            self.rewrite_stretches(|stretch| vec![b'x'; stretch.len()]);
            self.rewrite_stretches(|stretch| vec![stretch[0]; stretch.len()]);
        }
    }

    /// Tries `rewrite` on ever shorter stretches, from the end. Their lengths are powers of two,
    /// so that dropping one leaves what follows in its place within a block.
    fn rewrite_stretches(&mut self, rewrite: impl Fn(&[u8]) -> Vec<u8>) {
        const MOST_STRETCHES: usize = 64;
        let mut len = self.least.text.bytes.len().next_power_of_two();
        while len > 0 && Instant::now() < self.deadline {
            let count = self.least.text.bytes.len().div_ceil(len);
            // A long text that has resisted so far is tried only near its end.
            for index in (0..count).rev().take(MOST_STRETCHES) {
                let mut bytes = self.least.text.bytes.clone();
                let stretch = (index * len).min(bytes.len())..bytes.len().min((index + 1) * len);
                if !stretch.is_empty() {
                    bytes.splice(stretch.clone(), rewrite(&bytes[stretch]));
                    _ = bytes != self.least.text.bytes && self.keep_bytes(bytes);
                }
            }
            len /= 2;
        }
    }

    fn simplify_cuts(&mut self) -> bool {
        let text = self.least.text.clone();
        let whole = text.bytes.len().max(1);
        let chunks = [whole, 1].into_iter().chain(text.chunks.clone());
        let chunks = chunks.filter(|&len| len > 0 && text.chunks.len() > 1);
        let mut simpler = chunks
            .map(|len| Text { chunks: vec![len], ..text.clone() })
            .chain((text.share > 1 && whole < 64).then(|| Text { share: 1, ..text.clone() }));
        simpler.any(|text| self.keep(self.least.query.clone(), text))
    }

    fn simplify_query(&mut self) -> bool {
        let mut changed = false;
        loop {
            let query = self.least.query.clone();
            let with_tree =
                |tree: Tree| Query { pattern: tree.spell(query.bytes), tree, ..query.clone() };
            let prices = query.prices.iter().flat_map(simpler_prices);
            let foldings = [
                Folding { case: false, ..query.folding },
                Folding { accents: false, ..query.folding },
            ];
            let mut simpler = (simpler_trees(&query.tree).map(with_tree))
                .chain(prices.map(|prices| query.clone().within(prices)))
                .chain(query.overlaps.then(|| Query { overlaps: false, ..query.clone() }))
                .chain(
                    (query.rule != Rule::Longest)
                        .then(|| Query { rule: Rule::Longest, ..query.clone() }),
                )
                .chain(
                    foldings
                        .into_iter()
                        .filter(|&less| less != query.folding)
                        .map(|folding| Query { folding, ..query.clone() }),
                )
                .chain(query.lines.then(|| Query { lines: false, ..query.clone() }));
            if !simpler.any(|query| self.keep(query, self.least.text.clone())) {
                return changed;
            }
            changed = true;
        }
    }
}

fn simpler_prices(prices: &Prices) -> Vec<Prices> {
    let mut simpler = vec![Prices::uniform(prices.k, prices.defaults)];
    let changed = |change: &dyn Fn(&mut Prices)| {
        let mut prices = prices.clone();
        change(&mut prices);
        prices
    };
    simpler.extend(prices.listed.keys().map(|key| changed(&|p| _ = p.listed.remove(key))));
    simpler.extend(prices.pairs.keys().map(|key| changed(&|p| _ = p.pairs.remove(key))));
    simpler.extend([
        changed(&|p| p.open = 0),
        changed(&|p| p.swap = FORBIDDEN),
        changed(&|p| p.hang = None),
        changed(&|p| p.rate = None),
    ]);
    simpler.extend([0, 1, 2].map(|edit| changed(&|p| p.defaults[edit] = 1)));
    simpler.extend(
        [prices.k / 2, prices.k.saturating_sub(1)]
            .map(|k| if prices.cap().is_some() { k } else { 2 })
            .map(|k| changed(&|p| p.k = k)),
    );
    simpler.retain(|other| other != prices);
    simpler
}

/// The trees that are one step simpler, the boldest steps first.
fn simpler_trees(tree: &Tree) -> Box<dyn Iterator<Item = Tree> + '_> {
    let children = tree.children();
    let rebuilt = move |children| tree.with_children(children);
    let mut own = children.to_vec();
    match tree {
        Tree::Set(set) if set.members().nth(1).is_some() => {
            own.extend(set.members().take(4).map(Tree::symbol));
            if set.ranges.len() > 1 {
                let (low, high) = set.ranges.split_at(set.ranges.len() / 2);
                own.extend(
                    [low, high].map(|half| {
                        Tree::Set(Set { ranges: half.into(), name: None, typed: None })
                    }),
                );
            }
        }
        Tree::Repeat(body, min, max) => {
            for fewer in [|count: u32| count / 2, |count: u32| count.saturating_sub(1)] {
                own.push(body.clone().repeat(fewer(*min), *max));
                own.push(body.clone().repeat(fewer(*min), max.map(fewer)));
            }
            own.retain(|other| other != tree);
        }
        _ if children.len() > 1 => {
            let (first, second) = children.split_at(children.len() / 2);
            own.extend([first, second].map(|half| rebuilt(half.to_vec())));
        }
        _ => {}
    }
    let without = (0..children.len())
        .filter(|_| children.len() > 2)
        .map(move |at| rebuilt([&children[..at], &children[at + 1..]].concat()));
    let within = (0..children.len()).flat_map(move |at| {
        simpler_trees(&children[at])
            .map(move |child| rebuilt([&children[..at], &[child], &children[at + 1..]].concat()))
    });
    Box::new(own.into_iter().chain(without).chain(within))
}
