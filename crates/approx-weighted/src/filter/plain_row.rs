//! What Myers' filter and the q-grams search for.

use automaton_core::kernel::{ClassId, SetId};

/// Positions in a row, to be found within so many edits, where every edit counts one.
#[derive(Clone, Copy)]
pub(super) struct PlainRow<'a> {
    pub sets: &'a [SetId],
    /// The classes that stand at a position of a set with no edit.
    pub matching: &'a dyn Fn(SetId) -> Vec<ClassId>,
    pub edits: usize,
    /// Whether a swap is one edit too.
    pub has_swaps: bool,
}
