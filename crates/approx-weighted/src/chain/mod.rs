//! Kernels for the usual pattern: a *chain* of classes, such as `GTG[CT]CAGC`, with one cost for
//! every edit. They use the bit vectors of Myers (1999), in Hyyrö's form.
//!
//! Neighbouring costs then differ by at most one edit, so two words hold the differences down 64
//! positions, and a few operations move them on by a symbol whatever k is.

mod band;
mod column;
mod grams;
mod sieve;

pub(crate) use band::Band;
pub(crate) use column::Columns;
pub(crate) use grams::Grams;
pub(crate) use sieve::{Sieve, Sifter};

use crate::model::Model;
use automaton_core::kernel::{BitMatrix, ClassId, Node};
use std::sync::Arc;

pub(crate) struct Chain {
    pub model: Arc<Model>,
    /// m.
    pub len: usize,
    /// What an edit costs, and how many of them k allows.
    pub unit: u32,
    pub edits: usize,
    /// By class, a bit for each position that holds it: from the first position, and from the last.
    masks: BitMatrix,
    reversed_masks: BitMatrix,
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
        let fits = nodes.all(|node| matches!(node, Node::Symbol(_)))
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
        let classes = Vec::from_iter(pattern.sets().iter().map(|set| alphabet.classes_of(set)));
        for (position, set) in pattern.positions().iter().enumerate() {
            for class in &classes[set.index()] {
                masks.set(class.index(), position);
                reversed_masks.set(class.index(), len - 1 - position);
            }
        }
        let edits = (model.max_cost / unit) as usize;
        Some(Self { model: model.clone(), len, unit, edits, masks, reversed_masks })
    }

    pub fn bytes(&self) -> usize {
        2 * self.masks.bytes()
    }

    /// The words in a column.
    fn words(&self) -> usize {
        self.masks.row_words()
    }

    /// The positions in one word of a column.
    #[inline]
    fn rows_in(&self, word: usize) -> usize {
        (self.len - 64 * word).min(64)
    }
}

/// Up to 64 differences, each of one edit or none.
#[derive(Clone, Copy, Debug)]
struct Deltas {
    up: u64,
    down: u64,
}

impl Deltas {
    /// Each position costs one more than the one before: all are missing.
    const RISING: Self = Self { up: u64::MAX, down: 0 };
    const LEVEL: Self = Self { up: 0, down: 0 };
    const ONE_UP: Self = Self { up: 1, down: 0 };

    /// Moves the differences down a column on by a symbol, which the positions `holding` hold.
    /// `carry` is how the cost just above the word changes. Returns how each position's cost
    /// changes, and the positions that cost what the one before did a symbol ago.
    #[inline(always)]
    fn step(&mut self, holding: u64, carry: Self) -> (Self, u64) {
        let Self { up, down } = *self;
        let holding = holding | carry.down;
        let sum = (holding & up).wrapping_add(up);
        let same = (sum ^ up) | (holding | down);
        // The complement, since that is a shorter way from one step to the next.
        let not_rising = !down & (sum | (up | holding));
        let across = Self { up: !not_rising, down: up & same };
        let not_rising = not_rising << 1 | (carry.up ^ 1);
        self.up = (across.down << 1 | carry.down) | not_rising & !same;
        self.down = !not_rising & same;
        (across, same)
    }

    /// One of the differences, in bit 0.
    #[inline(always)]
    fn at(self, bit: usize) -> Self {
        Self { up: self.up >> bit & 1, down: self.down >> bit & 1 }
    }

    /// `cost`, changed by the difference at `bit`.
    #[inline(always)]
    fn applied(self, bit: usize, cost: usize) -> usize {
        let Self { up, down } = self.at(bit);
        cost + up as usize - down as usize
    }
}
