//! Leftmost-longest spans by [DFAs](crate::kernel::dfa), for as long as they stay linear.
//!
//! From the next end, a backward run finds the leftmost offset that a match may have begun at, and a
//! forward run from there finds the span. Where matches are close together there is no scan at all:
//! each offset is tried as it comes. Runs that find nothing can add up to quadratic time, so they are
//! counted, and past a multiple of the text the engine's own step takes over.

use super::shortcuts::{Dfas, Shortcuts};
use super::{Anchored, Source, SpanFinder};
use crate::Span;
use crate::kernel::dfa::{Begin, Table};
use crate::kernel::scan::{Stepped, Stepper, Window};
use std::sync::{Arc, LazyLock};

/// While the mean gap between matches is below this many bytes, so many after each are tried.
const CLOSE: usize = 32;
const TRIED: usize = 128;
/// The bytes that may be passed in vain: at first, and for each byte of progress.
const FIRST_WASTE: usize = 1 << 12;
const WASTE_PER_BYTE: usize = 8;

pub(crate) struct Hasty<A: Stepper> {
    shortcuts: Arc<Shortcuts>,
    tables: Option<[Table; 2]>,
    /// The next offset to try, and the last that is worth trying before the next end is asked for.
    at: usize,
    until: Option<usize>,
    last_end: Option<usize>,
    /// Eight times the recent mean.
    gap: usize,
    wasted: usize,
    engine: Lazy<Stepped<A>>,
    patient: Option<Box<Anchored<A>>>,
    has_given_up: bool,
}

/// A value that is made when it is first needed.
pub type Lazy<T> = Arc<LazyLock<T, Box<dyn FnOnce() -> T + Send>>>;

impl<A: Stepper> Hasty<A> {
    pub fn new(shortcuts: Arc<Shortcuts>, engine: Lazy<Stepped<A>>) -> Self {
        let tables = shortcuts.dfas().map(Dfas::tables);
        Self {
            shortcuts,
            tables,
            at: 0,
            until: None,
            last_end: None,
            gap: 0,
            wasted: 0,
            engine,
            patient: None,
            has_given_up: false,
        }
    }

    /// The next span, or `None` if it has given up.
    #[inline(always)]
    fn by_dfas(&mut self, window: &Window<'_>, ends: &mut dyn Source) -> Option<Option<Span>> {
        let (dfas, [forward, backward]) = (self.shortcuts.dfas()?, self.tables.as_mut()?);
        let (bytes, encoding, mut at) =
            (window.bytes, self.shortcuts.pattern.alphabet().encoding(), self.at);
        loop {
            if at > bytes.len() {
                self.at = at;
                return Some(None);
            }
            if self.until.is_none_or(|until| at > until) {
                let least = at + usize::from(self.last_end == Some(at));
                let Some(end) = ends.next_from(window.offset + at, window.offset + least) else {
                    self.at = usize::MAX;
                    return Some(None);
                };
                let end = end - window.offset;
                at = dfas
                    .backward
                    .backward(backward, window, at, end, Begin::Midway)
                    .matched
                    .unwrap_or(end);
                self.until = Some(end);
            }
            let run = dfas.forward.forward::<false>(forward, window, at);
            let (start, end) = (at, run.matched.filter(|&end| self.last_end != Some(end)));
            self.wasted += run.stopped - end.unwrap_or(start);
            at = match end.filter(|&end| end > start) {
                Some(end) => end,
                None if start < bytes.len() => encoding.ceil(bytes, start + 1),
                None => start + 1,
            };
            if self.wasted > FIRST_WASTE + WASTE_PER_BYTE * at {
                self.at = start;
                return None;
            }
            if let Some(end) = end {
                self.gap =
                    self.gap - self.gap / 8 + (start - self.last_end.unwrap_or(0)).min(TRIED);
                self.until = if self.gap < 8 * CLOSE { Some(end + TRIED) } else { self.until };
                (self.at, self.last_end) = (at, Some(end));
                return Some(Some(Span { start: window.offset + start, end: window.offset + end }));
            }
        }
    }

    fn patient(&mut self) -> &mut Anchored<A> {
        self.patient
            .get_or_insert_with(|| Box::new(Anchored::new(LazyLock::force(&self.engine).clone())))
    }
}

impl<A: Stepper> SpanFinder for Hasty<A> {
    fn reset(&mut self) {
        (self.at, self.until, self.last_end) = (0, None, None);
        (self.gap, self.wasted, self.has_given_up) = (16 * CLOSE, 0, false);
    }

    fn next(&mut self, window: &Window<'_>, ends: &mut dyn Source) -> Option<Span> {
        if !self.has_given_up {
            if window.bytes.len() <= TRIED {
                self.until = Some(TRIED);
            }
            if let Some(found) = self.by_dfas(window, ends) {
                return found;
            }
            let (at, until, last_end) = (self.at, self.until, self.last_end);
            self.patient().resume(at, until.map(|until| until.min(window.bytes.len())), last_end);
            self.has_given_up = true;
        }
        self.patient().next(window, ends)
    }

    fn is_full_match(&mut self, text: &[u8]) -> bool {
        match (self.shortcuts.dfas(), &mut self.tables) {
            (Some(dfas), Some([table, _])) => {
                dfas.forward.forward::<false>(table, &Window::whole(text), 0).matched
                    == Some(text.len())
            }
            _ => self.patient().is_full_match(text),
        }
    }
}
