//! Spans by [DFAs](crate::kernel::dfa), for as long as they stay linear.
//!
//! Forward runs from the offsets before a [landmark](super::landmarks) find the next span. For
//! `\w+@\w+` in `to ann@x`, the landmark is the `@`, a backward run leads to the `a`, and a forward
//! run from there gives `3..8`.
//!
//! Where matches are close together there is no search for landmarks: one pass finds them all, and
//! each offset that the pass can't settle is tried alone. Runs that find nothing can add up to
//! quadratic time, so their bytes are counted. Past a multiple of the text's length, a slower
//! search that is always linear takes over.

use super::landmarks::{LEAST_TEXT, Landmarks, Near};
use super::shortcuts::{Dfas, Shortcuts};
use super::{Resumable, Source, SpanFinder};
use crate::Span;
use crate::kernel::dfa::{Table, no_look_around};
use crate::kernel::scan::{Queue, Window};
use std::sync::Arc;

/// While the mean gap between matches is below this many bytes, the [`TRIED`] bytes after each
/// match are tried with no search for a landmark.
const CLOSE: usize = 32;
const TRIED: usize = 128;
/// The DFAs may read this many bytes in vain, and [`WASTE_PER_BYTE`] more for each byte that the
/// search has advanced.
const FIRST_WASTE: usize = 1 << 12;
const WASTE_PER_BYTE: usize = 8;

/// One search for spans by the DFAs.
pub(crate) struct DfaSpans {
    shortcuts: Arc<Shortcuts>,
    tables: Option<[Table; 2]>,
    /// The next offset to try. Offsets up to `until` are tried before the next landmark is sought.
    at: usize,
    until: Option<usize>,
    last_end: Option<usize>,
    /// Eight times the moving average of the gaps between matches, in bytes.
    gap: usize,
    wasted: usize,
    landmarks: Landmarks,
    /// The spans before `at` that a pass has found. `stuck_at` is the offset that the pass could
    /// not settle.
    queue: Queue,
    stuck_at: Option<usize>,
    engine: MakeFallback,
    fallback: Option<Box<dyn Resumable>>,
    has_given_up: bool,
}

/// The DFAs have wasted too much, or can't be built, so the rest of the search is left to the
/// fallback.
struct GaveUp;

/// Makes the search that is always linear.
type MakeFallback = Arc<dyn Fn() -> Box<dyn Resumable> + Send + Sync>;

impl DfaSpans {
    pub fn new(shortcuts: Arc<Shortcuts>, engine: MakeFallback) -> Self {
        let tables = shortcuts.dfas().map(Dfas::tables);
        Self {
            shortcuts,
            tables,
            at: 0,
            until: None,
            last_end: None,
            gap: 0,
            wasted: 0,
            landmarks: Landmarks::new(),
            queue: Queue::new(),
            stuck_at: None,
            engine,
            fallback: None,
            has_given_up: false,
        }
    }

    /// Takes note of the next span, and gives it its offsets in the haystack.
    #[inline(always)]
    fn give(&mut self, window: &Window<'_>, Span { start, end }: Span) -> Span {
        self.gap = self.gap - self.gap / 8 + (start - self.last_end.unwrap_or(0)).min(TRIED);
        self.until = if self.gap < 8 * CLOSE { Some(end + TRIED) } else { self.until };
        self.last_end = Some(end);
        Span { start: window.offset + start, end: window.offset + end }
    }

    /// The next span of the window, with the queue empty.
    #[inline(always)]
    fn by_dfas(
        &mut self,
        window: &Window<'_>,
        ends: &mut dyn Source,
    ) -> Result<Option<Span>, GaveUp> {
        let (dfas, [forward, backward]) =
            self.shortcuts.dfas().zip(self.tables.as_mut()).ok_or(GaveUp)?;
        let (bytes, pattern) = (window.bytes, &self.shortcuts.pattern);
        let can_pass = !pattern.extent().is_nullable();
        let mut are_close = self.gap < 8 * CLOSE;
        while self.at <= bytes.len() {
            if bytes.len() - self.at < LEAST_TEXT && !are_close {
                // Too little is left for a probe or a scan.
                if self.until.is_none_or(|until| self.at > until) {
                    match self.landmarks.near_the_end(
                        (&self.shortcuts, dfas, backward),
                        window,
                        self.at,
                    ) {
                        Near::Nothing => break,
                        Near::Offsets(offsets) => {
                            (self.at, self.until) = (*offsets.start(), Some(*offsets.end()))
                        }
                        Near::Unknown => {
                            (are_close, self.gap, self.until) = (true, 0, Some(bytes.len()));
                            continue;
                        }
                    }
                }
            } else if bytes.len() - self.at >= LEAST_TEXT
                && self.until.is_none_or(|until| self.at > until)
            {
                let least = self.at + usize::from(self.last_end == Some(self.at));
                let worth_trying = self.landmarks.next(
                    (&self.shortcuts, dfas, backward),
                    window,
                    [self.at, least],
                    ends,
                );
                let Some(offsets) = worth_trying else { break };
                (self.at, self.until) = (*offsets.start(), Some(*offsets.end()));
            } else if are_close && can_pass && self.stuck_at != Some(self.at) {
                let pass = match self.shortcuts.runs() {
                    Some(runs) => {
                        runs.successive(pattern.alphabet(), bytes, self.at, &mut self.queue)
                    }
                    None => dfas.forward.successive(forward, window, self.at, &mut self.queue),
                };
                (self.at, self.stuck_at) =
                    (pass.unfinished, pass.is_stuck.then_some(pass.unfinished));
                self.wasted += pass.stopped - pass.unfinished;
                match self.queue.pop() {
                    Some(span) => return Ok(Some(span)),
                    None => continue,
                }
            }
            let (start, run) = (self.at, dfas.forward.forward::<false>(forward, window, self.at));
            let end = run.matched.filter(|&end| self.last_end != Some(end));
            let next = match end.filter(|&end| end > start) {
                Some(end) => end,
                None if start < bytes.len() => pattern.alphabet().encoding().ceil(bytes, start + 1),
                None => start + 1,
            };
            self.wasted += run.stopped - end.unwrap_or(start);
            if self.wasted > FIRST_WASTE + WASTE_PER_BYTE * next {
                return Err(GaveUp);
            }
            self.at = next;
            if let Some(end) = end {
                self.landmarks.led_to_a_span();
                return Ok(Some(Span { start, end }));
            }
            self.landmarks.tried_in_vain(run.stopped - start);
        }
        self.at = usize::MAX;
        Ok(None)
    }

    #[inline(never)]
    fn search(&mut self, window: &Window<'_>, ends: &mut dyn Source) -> Option<Span> {
        if !self.has_given_up {
            if let Ok(found) = self.by_dfas(window, ends) {
                return found.map(|span| self.give(window, span));
            }
            let (at, until, last_end) = (self.at, self.until, self.last_end);
            self.fallback().resume(at, until.map(|until| until.min(window.bytes.len())), last_end);
            self.has_given_up = true;
        }
        self.fallback().next(window, ends)
    }

    fn fallback(&mut self) -> &mut dyn Resumable {
        &mut **self.fallback.get_or_insert_with(&*self.engine)
    }
}

impl SpanFinder for DfaSpans {
    fn reset(&mut self) {
        (self.at, self.until, self.last_end) = (0, None, None);
        (self.gap, self.wasted, self.has_given_up) = (16 * CLOSE, 0, false);
        (self.landmarks, self.stuck_at) = (Landmarks::new(), None);
        self.queue.hold(0);
    }

    fn next(&mut self, window: &Window<'_>, ends: &mut dyn Source) -> Option<Span> {
        match self.queue.pop() {
            Some(span) => Some(self.give(window, span)),
            None => self.search(window, ends),
        }
    }

    fn anchored(&mut self, window: &Window<'_>) -> Option<usize> {
        match (self.shortcuts.dfas(), &mut self.tables) {
            (Some(dfas), Some([table, _])) => {
                dfas.forward.forward::<false>(table, window, 0).matched
            }
            _ => self.fallback().anchored(window),
        }
    }

    fn is_full_match(&mut self, text: &[u8]) -> bool {
        match (self.shortcuts.dfas(), &mut self.tables) {
            (Some(dfas), Some([table, _])) => {
                dfas.forward.matches_all(table, text, &mut no_look_around)
            }
            _ => self.fallback().is_full_match(text),
        }
    }
}
