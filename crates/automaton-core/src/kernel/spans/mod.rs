//! Exact spans, and the calls that need no scan.

mod anchored;
mod attempts;
mod by_dfa;
mod doomed;
mod landmarks;
mod literal;
mod runs;
mod shift_and;
mod shortcuts;
mod winners;

pub(crate) use anchored::Anchored;
pub(crate) use attempts::AttemptSpans;
pub use attempts::{Attempts, Progress};
pub(crate) use by_dfa::DfaSpans;
pub(crate) use literal::LiteralSpans;
pub(crate) use shift_and::ShiftAnd;
pub(crate) use shortcuts::Shortcuts;
pub use winners::{CoveredBytes, OverlapResolver};

use crate::Span;
use crate::kernel::scan::Window;

/// The ends of one search, ascending.
pub trait Source {
    /// The next end from `least` on. The matches that start before `start` may be left out.
    fn next_from(&mut self, start: usize, least: usize) -> Option<usize>;

    /// Whether they have all been found already, so that asking costs nothing.
    fn is_ready(&self) -> bool {
        false
    }
}

/// Ends that are found as they are asked for.
impl Source for &mut dyn Iterator<Item = usize> {
    fn next_from(&mut self, _: usize, least: usize) -> Option<usize> {
        self.find(|&end| end >= least)
    }
}

impl Source for std::vec::IntoIter<usize> {
    fn next_from(&mut self, _: usize, least: usize) -> Option<usize> {
        self.find(|&end| end >= least)
    }

    fn is_ready(&self) -> bool {
        true
    }
}

/// The searches that need an anchored run, with the engine's types erased.
pub trait SpanFinder: Send {
    /// Readies it for a new haystack.
    fn reset(&mut self);
    /// The next span. `ends` must go on from where the last call left it.
    fn next(&mut self, window: &Window<'_>, ends: &mut dyn Source) -> Option<Span>;
    /// The end of the span that starts where the window does, as an offset of the window.
    fn anchored(&mut self, window: &Window<'_>) -> Option<usize>;
    /// Whether the whole text matches.
    fn is_full_match(&mut self, text: &[u8]) -> bool;
}

/// One that can take a search over from another.
pub(crate) trait Resumable: SpanFinder {
    /// Goes on at `at`. Each offset is tried as far as `until`, whatever the ends say.
    fn resume(&mut self, at: usize, until: Option<usize>, last_end: Option<usize>);
}
