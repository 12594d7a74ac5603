//! One pattern of a set, with the kernels that search a short stretch for it.
//!
//! A barcode of 24 bases has candidates of about 30 bases, so it gets Myers' bit vectors and no
//! filter. Only for a long candidate does it build the full search that it would have by itself.

use crate::ends::{Scalar, ScalarScratch, Verified, VerifiedState};
use crate::model::{Direction, End, Match, State};
use crate::spans::{Batches, Finder};
use crate::verify::{CounterColumn, VectorCounters};
use automaton_core::kernel::{Scan, Scanner, Window, tally};
use std::ops::Range;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

pub(crate) struct Member {
    pub finder: Finder,
    pub kernel: MemberKernel,
    /// In a stretch of so many bytes it pays to build the search that the pattern would have alone.
    pub long_stretch: usize,
    pub alone: Alone,
}

/// Builds the search that a member would have alone, if that fits in memory. The search is not
/// kept, since a large set has no memory for one for each member.
pub(crate) type Alone =
    Box<dyn Fn() -> Option<Scanner<End>> + Send + Sync + RefUnwindSafe + UnwindSafe>;

pub(crate) enum MemberKernel {
    Scalar(Scalar),
    Vectors(Arc<VectorCounters>),
    /// The general verifier.
    Verified(Verified),
}

/// Working memory, which serves any member.
#[derive(Default)]
pub(crate) struct MemberScratch {
    state: State,
    scalar: ScalarScratch,
    column: CounterColumn,
    verified: VerifiedState,
    /// What [`Member::search`] found.
    pub ends: Vec<End>,
}

impl Member {
    /// Roughly the bytes that the member takes beyond its pattern.
    pub(super) fn bytes(&self) -> usize {
        const FIXED: usize = 4 << 10;
        let model = self.finder.verifier.model();
        let tables = match &self.kernel {
            MemberKernel::Vectors(counters) => counters.bytes(),
            _ => 0,
        };
        FIXED + model.pattern.alphabet().bytes() + 2 * (model.bytes() + tables)
    }

    /// Finds the ends of the matches within some bytes of `window`, and returns the part of the
    /// window that was scanned.
    #[inline]
    pub fn search<'t>(
        &self,
        scratch: &mut MemberScratch,
        window: Window<'t>,
        bytes: Range<usize>,
    ) -> Window<'t> {
        let (model, MemberScratch { state, scalar, column, verified, ends }) =
            (self.finder.verifier.model(), scratch);
        let encoding = model.pattern.alphabet().encoding();
        // If the pattern has no assertions, it can't tell the end of the stretch from the end of a
        // haystack.
        let part = match model.pattern.looks().is_empty() && bytes.end < window.bytes.len() {
            true => Window { last: true, ..window.part(bytes, encoding) },
            false => window.around(bytes, encoding),
        };
        ends.clear();
        if let Some(scanner) = (part.bytes.len() >= self.long_stretch).then(&*self.alone).flatten()
        {
            tally::note("a member alone", None);
            ends.extend(scanner.hits(part));
            return part;
        }
        match &self.kernel {
            MemberKernel::Scalar(kernel) => {
                state.clear();
                state.resize(model.cells.len(), model.over());
                kernel.scan(state, scalar, part, ends);
            }
            MemberKernel::Vectors(counters) => {
                counters.reset(column, Direction::Forward, u32::MAX);
                counters.ends(column, part, ends);
            }
            MemberKernel::Verified(kernel) => {
                verified.clone_from(&kernel.cold());
                kernel.scan(verified, &mut (), part, ends);
            }
        }
        part
    }

    /// Calls `each` with the spans of the matches within some bytes of `window`, until that returns
    /// false.
    #[inline]
    pub fn spans(
        &self,
        scratch: &mut MemberScratch,
        batches: &mut Batches,
        window: Window<'_>,
        bytes: Range<usize>,
        mut each: impl FnMut(Match) -> bool,
    ) {
        let part = self.search(scratch, window, bytes);
        let (text, mut ends) = (self.finder.verifier.text(part), scratch.ends.iter().copied());
        batches.reset();
        while batches.next(&self.finder, text, &mut ends).is_some_and(&mut each) {}
    }

    /// The ends of the matches that start where `window` does.
    pub fn anchored_ends(&self, window: Window<'_>) -> Vec<End> {
        let (verifier, mut ends) = (self.finder.verifier.clone(), Vec::new());
        let kernel = Verified { verifier, is_anchored: true };
        kernel.scan(&mut kernel.cold(), &mut (), window, &mut ends);
        ends
    }

    /// The best of the matches that start where `window` does.
    pub fn anchored_span(&self, window: Window<'_>) -> Option<Match> {
        let (verifier, last) = (&self.finder.verifier, self.anchored_ends(window).pop()?);
        Batches::default().anchored(verifier, verifier.text(window), last.end)
    }
}
