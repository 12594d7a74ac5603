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
        }
    }
}
