//! The costs of edits, as the machine needs them.

use automaton_core::kernel::vector::{CodeSet, Codes};

/// What may be done to the text, in the terms of codes.
#[derive(Debug)]
pub struct Edits {
    /// The sums of costs that can occur, ascending from 0 to at most k.
    pub levels: Vec<u32>,
    /// By set: the cost of missing it.
    pub missing: Vec<u32>,
    /// By set: each cost, ascending from 0, with the codes that stand for the set at no more.
    pub wrong: Vec<Vec<(u32, CodeSet)>>,
    /// Each cost, ascending from above 0, with the codes that are extra at no more.
    pub extra: Vec<(u32, CodeSet)>,
    /// The ends found are then those of all matches with swaps, and a few more.
    pub swaps: Option<Swaps>,
}

/// Of two symbols that are swapped, the first passes as a wrong one. The second is then free: a position takes a
/// symbol of one before it, if the symbol before that in the text is its own.
#[derive(Debug)]
pub struct Swaps {
    /// The lowest level that can have paid for one.
    pub level: u32,
    /// By position: the codes that stand for it for nothing, and those of the positions just before it.
    pub codes: Vec<CodeSet>,
}

impl Edits {
    /// No edits: exact search.
    pub fn none(codes: &Codes) -> Self {
        let pattern = codes.pattern();
        let members = |set| vec![(0, codes.set(|class| pattern.holds(set, class)))];
        Self {
            levels: vec![0],
            missing: vec![u32::MAX; pattern.sets().len()],
            wrong: pattern.set_ids().map(members).collect(),
            extra: Vec::new(),
            swaps: None,
        }
    }
}
