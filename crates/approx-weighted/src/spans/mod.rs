//! From the ends that a scan finds to spans.
//!
//! Ends are taken in batches. A verifier is run backwards from only the cheapest of them, with
//! only their cost allowed, so it keeps few states alive and soon dies. The best of the matches
//! that it finds are chosen, and the gaps between them are searched in turn. Most ends lie inside
//! a chosen match, and are never looked at again.
//!
//! A later end may belong to a match that reaches back into the batch, but not before a *horizon*.
//! What lies beyond the horizon waits for the next batch.

mod batch;
mod choose;
mod groups;
mod overlapping;

pub(crate) use batch::Batches;
pub(crate) use groups::AlignedGroups;

use crate::model::Match;
use crate::verify::{Verifier, VerifierScratch};
use automaton_core::Captures;
use automaton_core::kernel::Pool;
use std::sync::Arc;

/// All that spans, alignments and groups need of a pattern.
pub(crate) struct Finder {
    pub verifier: Arc<Verifier>,
    pub overlaps: bool,
    pub groups: AlignedGroups,
}

impl Finder {
    /// `None` if the hit is no match.
    #[inline]
    pub fn captures(
        &self,
        aligning: &Pool<VerifierScratch>,
        text: &[u8],
        hit: Match,
    ) -> Option<Captures<Match>> {
        self.groups.find(Some(&self.verifier), text, hit, || {
            self.verifier.align(&mut aligning.get(), text, hit)
        })
    }
}
