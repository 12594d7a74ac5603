//! Exact spans, and the calls that need no scan.
//!
//! A scan gives only the ends of matches: for `a+` in `baab`, 2 and 3. The modules here turn those
//! ends into spans that don't overlap, here `1..3`.
//!
//! | The pattern or the call | Module |
//! | --- | --- |
//! | one string | [`literal`] |
//! | a short text, or an anchor | [`shortcuts`], [`shift_and`] |
//! | most patterns | [`by_dfa`], with [`landmarks`] and [`runs`] |
//! | the longest match, where the DFAs are too slow or not allowed | [`anchored`] |
//! | look-around, and the first match where `by_dfa` can't be used | [`attempts`], with [`doomed`] |
//! | overlapping hits that have costs | [`winners`] |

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

    /// Whether all the ends have been found already, so that asking for one costs nothing.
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
    /// Readies the finder for a new haystack.
    fn reset(&mut self);
    /// The next span. `ends` must go on from where the last call left it.
    fn next(&mut self, window: &Window<'_>, ends: &mut dyn Source) -> Option<Span>;
    /// The end of the span that starts where the window does, as an offset of the window.
    fn anchored(&mut self, window: &Window<'_>) -> Option<usize>;
    /// Whether the whole text matches.
    fn is_full_match(&mut self, text: &[u8]) -> bool;
}

/// A [`SpanFinder`] that can take a search over from another.
pub(crate) trait Resumable: SpanFinder {
    /// Goes on at `at`. Each offset is tried as far as `until`, whatever the ends say.
    fn resume(&mut self, at: usize, until: Option<usize>, last_end: Option<usize>);
}
