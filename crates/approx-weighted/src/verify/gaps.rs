//! Verifying a pattern that has a long gap, by the same pattern with a loop in place of the gap.
//!
//! In `ACGT.{100,2000}TGCA` each of the 2,000 counts has states of its own, so no step of a
//! verifier is ever repeated. `ACGT.{100,}TGCA` has few states, and differs only in the matches
//! that overfill the gap. A match of at most 2,008 symbols, less the edits, can't do that. So the
//! pattern with the loop is asked first, and its answer stands unless it involves a longer match.

use super::quick::Declined;
use super::{Candidates, EndRange, Verifier, VerifierScratch};
use crate::model::{Reach, Text, widened};
use automaton_core::kernel::tally;
use std::ops::Range;

pub(crate) struct LongGaps {
    /// The verifiers of the pattern with loops for its gaps. They share the model of the pattern
    /// itself.
    pub looped: Verifier,
    /// No match of up to this many symbols overfills a gap.
    safe: usize,
    /// No match of the pattern itself has more symbols.
    longest: usize,
}

impl LongGaps {
    /// `looped` has loops for the gaps of `own` that have `least` optional positions or more.
    /// `None` if a match of `own` may be empty, or of any length.
    pub fn new(own: &Verifier, looped: Verifier, least: u32) -> Option<Self> {
        let Reach { shortest: shortest @ 1.., longest: Some(longest) } = own.reach else {
            return None;
        };
        let (mut gaps, mut pending) = (Vec::new(), vec![&own.graphs.expr]);
        while let Some(expr) = pending.pop() {
            gaps.extend(widened::optional_in_gap(expr).filter(|&optional| optional >= least));
            pending.extend(expr.children());
        }
        Some(Self {
            looped,
            safe: shortest + gaps.into_iter().min()? as usize,
            longest: longest / own.model().pattern.alphabet().encoding().widest(),
        })
    }

    /// Whether the text, or its line, ends so soon after `at` that no match from there on can
    /// overfill a gap.
    #[inline]
    pub fn has_short_rest(&self, text: Text<'_>, at: usize) -> bool {
        let rest = &text.window.bytes[at..];
        text.window.last && rest.len() <= self.safe
            || self.looped.is_by_lines()
                && memchr::memchr(b'\n', &rest[..rest.len().min(self.safe)]).is_some()
    }

    /// As [`Verifier::starts`]. If it declines, what it has found must be thrown away.
    pub(super) fn find_starts(
        &self,
        scratch: &mut VerifierScratch,
        text: Text<'_>,
        bytes: Range<usize>,
        ends: &[EndRange],
        found: &mut Candidates,
    ) -> Result<(), Declined> {
        tally::note("long gaps", None);
        let first_end = ends.first().map_or(0, |ends| ends.first);
        let floor = text.skip_back(bytes.start, first_end, self.longest).unwrap_or(bytes.start);
        self.looped.starts(scratch, text, floor..bytes.end, ends, found);
        let symbols = |bytes| text.alphabet().encoding().count(&text.window.bytes[bytes]);
        let is_safe = |span: Range<usize>| span.len() <= self.safe || symbols(span) <= self.safe;
        found.list.iter().all(|found| is_safe(found.hit.range())).then_some(()).ok_or(Declined)
    }
}
