//! From the ends that a scan finds to the spans that a search reports.
//!
//! A scan for `colour` at k = 1 in `a colour chart` finds three ends: after `colou`, after
//! `colour`, and after the following space. The user wants the one span `colour`.
//!
//! A verifier runs backwards from only the cheapest ends, and allows only their cost, so it keeps
//! few states alive and soon stops. The best of the matches that it finds are chosen, and the text
//! between them is searched in turn. Most ends lie inside or beside a chosen match, and are never
//! looked at again.
//!
//! [`batch`] reads the ends, [`choose`] picks spans that don't overlap, [`overlapping`] picks spans
//! that may, and [`groups`] finds a span's groups.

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
    /// The groups of a hit, or `None` if the hit is no match.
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
