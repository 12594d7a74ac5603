//! The interface of the quick verifiers.
//!
//! Each quick verifier serves one kind of pattern and costs, and may decline any task. If it
//! doesn't decline, it answers exactly as the general verifier would, ties included.
//! [`Band`](super::Band), for example, takes a chain such as `GATTACA`, but declines when gaps must
//! be counted.

use crate::model::myers::Deltas;
use crate::model::{Graphs, Text};
use automaton_core::kernel::{ClassId, SetId};
use smallvec::SmallVec;
use std::ops::Range;
use std::panic::RefUnwindSafe;

/// A quick verifier has left a task to the next one, or to the general verifier.
pub(crate) struct Declined;

/// One column of an alignment, as a verifier finds it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Column {
    /// A symbol of the text stands for a position with this set.
    Read(SetId),
    Extra,
    Missing(SetId),
    /// A symbol of the text in a swap, with the set that holds it; or in a pair of strings.
    Paired(SetId),
    /// A position of the pair of strings that has this index. The pair's positions come before its
    /// symbols of the text.
    Passed(u32, SetId),
    /// All that hangs over an edge, by the index of the hang in the forward graph.
    Hung(u32),
}

/// Some bytes of a text to be verified.
pub(crate) struct Task<'a> {
    pub graphs: &'a Graphs,
    pub text: Text<'a>,
    pub bytes: Range<usize>,
    /// Whatever costs more is of no interest.
    pub max_cost: u32,
    /// Whether, of equally cheap alignments, one with the fewest gaps is wanted.
    pub counts_gaps: bool,
}

impl Task<'_> {
    /// Declines if the gaps of a match must be counted. It serves verifiers that can't count gaps,
    /// under costs in which no gap is free.
    #[inline]
    pub fn unless_gaps_count(&self) -> Result<(), Declined> {
        if self.counts_gaps && self.max_cost > 0 { Err(Declined) } else { Ok(()) }
    }
}

/// The words of a column of Myers' bit vectors.
pub(super) type BitColumn = SmallVec<[Deltas; 8]>;

/// The working memory of any quick verifier.
#[derive(Debug, Default)]
pub(crate) struct QuickScratch {
    /// How many more steps of one machine word may be spent on starts. Once they are spent, one
    /// sweep would have been quicker.
    pub budget: usize,
    pub(super) column: BitColumn,
    pub(super) choices: Vec<[u64; 2]>,
}

impl QuickScratch {
    #[inline(always)]
    pub fn spend(&mut self, steps: usize) -> Result<(), Declined> {
        self.budget = self.budget.checked_sub(steps).ok_or(Declined)?;
        Ok(())
    }
}

/// Takes a match's start, its number of symbols and its cost.
pub(crate) type OnStart<'a> = &'a mut dyn FnMut(usize, usize, u32);

pub(crate) trait Quick: Send + Sync + RefUnwindSafe {
    /// What [`Info`](automaton_core::Info) calls it.
    fn name(&self) -> &'static str;

    /// Calls `found` for each non-empty match within the task's bytes that ends where those bytes
    /// end. The scan has found that end, with the least cost `end_cost`. If gaps count, the
    /// verifier must decline unless the matches have none.
    fn starts(
        &self,
        _task: &Task<'_>,
        _end_cost: u32,
        _scratch: &mut QuickScratch,
        _found: OnStart<'_>,
    ) -> Result<(), Declined> {
        Err(Declined)
    }

    /// The cost of a whole text, unless that is above k.
    fn whole(&self, _text: &[u8]) -> Result<Option<u32>, Declined> {
        Err(Declined)
    }

    /// Appends the columns of a cheapest alignment of all the task's bytes, the last column first,
    /// and returns its cost. It returns `None` if the cost is above the task's. `classes` has the
    /// class of each symbol.
    fn align(
        &self,
        _task: &Task<'_>,
        _classes: &[ClassId],
        _scratch: &mut QuickScratch,
        _columns: &mut Vec<Column>,
    ) -> Result<Option<u32>, Declined> {
        Err(Declined)
    }
}
