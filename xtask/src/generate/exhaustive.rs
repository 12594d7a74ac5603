//! Every small pattern on every small text.
//!
//! Most faults have a small case, and random draws may miss it. So the patterns are listed by size:
//! `a` has one node, `a*` has two and `ab` has three. Each is tried on all 121 texts of up to four
//! symbols.

use super::Batch;
use crate::case::{Prices, Query, Rule, Set, Text, Tree};
use regex_syntax::hir::Look;

/// Every pattern up to a size, smallest first, each searched for exactly and within a cost.
///
/// The leaves are `a`, `b`, `[ab]`, ε, ∅, `^`, `$` and `\b`, and the operators `*`, `+`, `?`,
/// concatenation and union. The texts are all those of up to four of `a`, `b` and a space.
pub struct Exhaustive {
    /// The trees, by their number of nodes, from 1.
    trees: Vec<Vec<Tree>>,
    texts: Vec<Text>,
}

impl Exhaustive {
    /// The patterns of up to `nodes` leaves and operators.
    pub fn new(nodes: usize) -> Self {
        let sets = ["a", "b", "ab", ""].map(|members| Tree::Set(Set::of(members.chars())));
        let looks = [Look::Start, Look::End, Look::WordAscii].map(Tree::Look);
        let mut trees = vec![[&sets[..], &looks, &[Tree::EMPTY]].concat()];
        while let (Some(last), true) = (trees.last(), trees.len() < nodes) {
            let mut larger = Vec::new();
            for (min, max) in [(0, None), (1, None), (0, Some(1))] {
                larger.extend(last.iter().map(|body| body.clone().repeat(min, max)));
            }
            let operands = &trees[..trees.len() - 1];
            for (lefts, rights) in operands.iter().zip(operands.iter().rev()) {
                for (left, right) in lefts.iter().flat_map(|l| rights.iter().map(move |r| (l, r))) {
                    larger.push(Tree::Concat(vec![left.clone(), right.clone()]));
                    larger.push(Tree::Union(vec![left.clone().group(), right.clone()]));
                }
            }
            trees.push(larger);
        }
        let text = |len: u32, number: usize| {
            Text::new(Vec::from_iter((0..len).map(|at| b"ab "[number / 3usize.pow(at) % 3])))
        };
        let texts = (0..=4).flat_map(|len| (0..3usize.pow(len)).map(move |n| text(len, n)));
        Self { trees, texts: texts.collect() }
    }

    /// The batch with this number, until they run out.
    pub fn batch(&self, number: usize) -> Option<Batch> {
        let mut query = Query::new(self.trees.iter().flatten().nth(number / 3)?.clone(), false);
        query.prices = match number % 3 {
            0 => None,
            1 => Some(Prices::uniform(1, [1, 1, 1])),
            _ => Some(Prices::uniform(3, [1, 2, 3])),
        };
        // The six ways to choose spans take turns. The cycle has length 7, which is prime to the 8
        // leaves, so that each leaf meets every way.
        let turn = number / 3 % 7 + number % 3 * 3;
        if query.prices.is_some() {
            (query.rule, query.overlaps) = (Rule::ALL[turn % 3], (turn / 3).is_multiple_of(2));
        }
        Some(Batch { query, texts: self.texts.clone() })
    }

    /// The size up to which the first `batches` batches hold every pattern.
    pub fn nodes_covered(&self, batches: usize) -> usize {
        (1..=self.trees.len()).filter(|&n| 3 * self.trees[..n].concat().len() <= batches).count()
    }
}
