//! The costs of edits, as the machine needs them.
//!
//! The machine has one stream for each *level*: a sum of costs that can occur. If a wrong symbol
//! costs 2, the other edits cost 3 and k is 5, the levels are 0, 2, 3, 4 and 5.

use automaton_core::kernel::vector::{CodeSet, Codes};

/// What may be done to the text, in the terms of codes.
#[derive(Debug)]
pub struct Edits {
    /// The sums of costs that can occur, ascending from 0 to at most k.
    pub levels: Vec<u32>,
    /// For each set of the pattern, the cost of its being missing from the text.
    pub missing: Vec<u32>,
    /// For each set of the pattern, a list of costs ascending from 0. Each cost comes with the
    /// codes that can stand in the set's place for that cost or less.
    pub wrong: Vec<Vec<(u32, CodeSet)>>,
    /// A list of costs ascending from above 0. Each cost comes with the codes that can be extra
    /// symbols for that cost or less.
    pub extra: Vec<(u32, CodeSet)>,
    /// If this is set, the machine finds the ends of all matches with swaps, and a few ends more.
    pub swaps: Option<Swaps>,
}

/// A cheap way to allow swaps of adjacent symbols, which lets through a little too much. Of the two
/// swapped symbols, the first passes as a wrong symbol. The second is then free: a position may
/// take a symbol of the position before it, if the text's previous symbol is one of its own. So
/// `ab` matches `ba` for the cost of one wrong symbol.
#[derive(Debug)]
pub struct Swaps {
    /// The lowest level that can have paid for a swap.
    pub level: u32,
    /// For each position: the codes that stand for it at no cost, together with the codes of the
    /// positions just before it.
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
