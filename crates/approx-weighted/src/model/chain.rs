//! The usual pattern: a *chain* of classes, such as `GTG[CT]CAGC`, with one cost for every edit.
//! [Myers' bit vectors](super::myers) can search for it.

use super::Model;
use crate::costs::LEVENSHTEIN;
use automaton_core::kernel::{BitMatrix, ClassId, Node, ones};
use std::sync::Arc;

pub(crate) struct Chain {
    pub model: Arc<Model>,
    /// The number of positions, m.
    pub len: usize,
    /// What an edit costs, and how many of them k allows.
    pub unit: u32,
    pub edits: usize,
    /// By class, a bit for each position that holds the class. `masks` counts from the first
    /// position, and `reversed_masks` from the last.
    pub masks: BitMatrix,
    pub reversed_masks: BitMatrix,
}

impl Chain {
    /// `None` if the pattern or its costs are of another kind, or the masks would pass `memory`.
    pub fn new(model: &Arc<Model>, memory: usize) -> Option<Self> {
        let (pattern, root) = (&model.pattern, model.pattern.root());
        let (alphabet, len) = (pattern.alphabet(), pattern.positions().len());
        let mut nodes = pattern.sequence(&root).iter().map(|&id| pattern.node(id));
        let unit = model.extra(ClassId::INVALID);
        let is_plain = |class| {
            let mut wrong = pattern.set_ids().map(|set| (set, model.wrong(class, set)));
            model.extra(class) == unit
                && wrong.all(|(set, cost)| cost == unit || pattern.holds(set, class))
        };
        let fits = model.costs.allows_only(LEVENSHTEIN)
            && nodes.all(|node| matches!(node, Node::Symbol(_)))
            && 2 * BitMatrix::bytes_for(alphabet.count(), len) <= memory
            && model.is_tabulated()
            && unit > 0
            && pattern.set_ids().all(|set| model.missing(set) == unit)
            && alphabet.classes().filter(|&class| class != ClassId::EDGE).all(is_plain);
        if !fits {
            return None;
        }
        let mut masks = BitMatrix::new(alphabet.count(), len);
        let mut reversed_masks = masks.clone();
        let sets = pattern.sets();
        let mut held = BitMatrix::new(sets.len(), alphabet.count());
        for (number, set) in sets.iter().enumerate() {
            alphabet.held_by(set).for_each(|class| held.set(number, class.index()));
        }
        for (position, set) in pattern.positions().iter().enumerate() {
            for class in ones(held.row(set.index())) {
                masks.set(class, position);
                reversed_masks.set(class, len - 1 - position);
            }
        }
        let edits = (model.max_cost / unit) as usize;
        Some(Self { model: model.clone(), len, unit, edits, masks, reversed_masks })
    }

    pub fn bytes(&self) -> usize {
        2 * self.masks.bytes()
    }

    /// The machine words in a column.
    #[inline]
    pub fn words(&self) -> usize {
        self.masks.row_words()
    }

    /// The positions in one machine word of a column.
    #[inline]
    pub fn rows_in(&self, word: usize) -> usize {
        (self.len - 64 * word).min(64)
    }
}
