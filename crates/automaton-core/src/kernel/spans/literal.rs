//! The spans of a pattern that is one string. They need no automaton, and no working memory.
//!
//! The search is a vector probe or `memmem`, and it goes on from the end of each match. So `aa` in
//! `aaaaa` has the spans `0..2` and `2..4`.

use super::shortcuts::Shortcuts;
use crate::Span;
use crate::kernel::prefilter::MOST_FACTORS;
use crate::kernel::support::tally;
use memchr::memmem::Finder;
use std::fmt;

/// Less text than this is left to `memmem`, which is done before a probe could be built.
const LEAST_PROBED: usize = 4 << 10;
/// A probe may waste this many steps, and one more for every [`BYTES_PER_STEP`] bytes that the
/// search has advanced.
const FIRST_WASTE: usize = 1 << 10;
const BYTES_PER_STEP: usize = 32;
/// A probe passes text faster than `memmem` does, but takes this many steps longer to start again
/// after a stop.
const STOP_STEPS: usize = 96;

/// The iterator over the occurrences of one string.
pub(crate) struct LiteralSpans<'a> {
    shortcuts: &'a Shortcuts,
    finder: &'a Finder<'static>,
    text: &'a [u8],
    at: usize,
    /// The index of the factor whose probe is in use. `wasted` is what that probe has wasted. When
    /// every probe has been given up, `finder` takes over.
    factor: usize,
    wasted: usize,
}

impl<'a> LiteralSpans<'a> {
    /// `None` unless the pattern is one string.
    #[inline]
    pub fn new(shortcuts: &'a Shortcuts, text: &'a [u8]) -> Option<Self> {
        let (finder, _) = shortcuts.literal.as_ref().filter(|(_, is_all)| *is_all)?;
        Some(Self { shortcuts, finder, text, at: 0, factor: 0, wasted: 0 })
    }

    /// The next start by the probes. If they give up, `at` is as far as they got.
    fn by_probes(&mut self) -> Option<usize> {
        let (text, literal) = (self.text, self.finder.needle());
        loop {
            let Some(factor) = self.shortcuts.factors().get(self.factor) else {
                self.factor = MOST_FACTORS;
                return None;
            };
            tally::note("probe of a literal", None);
            let max_before = factor.max_before?;
            let found = factor.probe.find(text, self.at + max_before, &mut self.wasted);
            let (Ok(place) | Err(place)) = found;
            self.at = place - max_before;
            self.wasted += STOP_STEPS + literal.len() / 16;
            if self.wasted > FIRST_WASTE + self.at / BYTES_PER_STEP {
                (self.factor, self.wasted) = (self.factor + 1, self.at / BYTES_PER_STEP);
            }
            if text[self.at..].starts_with(literal) {
                return Some(self.at);
            }
            found.ok()?;
            self.at += 1;
        }
    }
}

impl Iterator for LiteralSpans<'_> {
    type Item = Span;

    #[inline(always)]
    fn next(&mut self) -> Option<Span> {
        let left = self.text.len() - self.at;
        if left < self.finder.needle().len() {
            return None;
        }
        let probed = (left >= LEAST_PROBED && self.factor < MOST_FACTORS).then(|| self.by_probes());
        let start =
            probed.flatten().or_else(|| Some(self.at + self.finder.find(&self.text[self.at..])?));
        self.at = start.map_or(self.text.len(), |start| start + self.finder.needle().len());
        Some(Span { start: start?, end: self.at })
    }
}

impl fmt::Debug for LiteralSpans<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("LiteralSpans").field("at", &self.at).finish_non_exhaustive()
    }
}
