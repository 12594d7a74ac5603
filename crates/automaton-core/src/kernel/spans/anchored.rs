//! Leftmost-longest spans, from the ends and the engine's own forward step.
//!
//! The next end bounds where the next match can start. Each offset from there is tried with an
//! anchored run, and the first that succeeds gives the span.
//!
//! Tried naively, `a|a.*b` would run to the end of the line from every `a`. But whatever a run
//! has active after its last match is *doomed*: it leads to no further end. Later runs carry the
//! doomed states along, and stop once they have nothing else. A run passes an offset only by
//! adding a state to those doomed there, so no offset is passed more than m times.

use super::{Resumable, Source, SpanFinder};
use crate::Span;
use crate::kernel::scan::{Stepped, Stepper, Window};
use crate::kernel::support::Pace;

/// The search for leftmost-longest spans that needs only an engine's step.
pub(crate) struct Anchored<A: Stepper> {
    engine: Stepped<A>,
    scratch: A::Scratch,
    dead: A::State,
    /// The next offset of the window to try; past its end when there is none.
    at: usize,
    /// States at `at` that lead to no end after it.
    doomed: A::State,
    /// The doomed states, stepped along beside the current run. `run` has those states together
    /// with the run's own, so the run is over once the two are equal.
    shadow: A::State,
    run: A::State,
    before_step: A::State,
    /// Offsets up to this end are worth trying.
    known_end: Option<usize>,
    last_end: Option<usize>,
    pace: Pace,
}

impl<A: Stepper> Anchored<A> {
    pub fn new(engine: Stepped<A>) -> Self {
        let dead = engine.stepper().dead();
        Self {
            scratch: engine.stepper().scratch(),
            at: 0,
            doomed: dead.clone(),
            shadow: dead.clone(),
            run: dead.clone(),
            before_step: dead.clone(),
            known_end: None,
            last_end: None,
            pace: Pace::default(),
            dead,
            engine,
        }
    }

    /// Moves on to `to`, trying nothing on the way.
    fn skip(&mut self, window: &Window<'_>, to: usize) {
        let (stepper, pattern) = (self.engine.stepper(), self.engine.pattern());
        let (alphabet, text) = (pattern.alphabet(), window.bytes);
        let mut before = window.side_before(alphabet, self.at);
        while self.at < to && self.doomed != self.dead {
            let (class, len) = alphabet.read(text, self.at);
            let context = pattern.contexts().between(before, alphabet.side(class));
            stepper.step(&mut self.doomed, &mut self.scratch, false, context, class);
            before = alphabet.side(class);
            self.at += len;
        }
        self.at = to;
    }

    /// The end of the longest match from `self.at`, which moves to the next offset to try.
    #[inline(never)]
    fn attempt(&mut self, window: &Window<'_>) -> Option<usize> {
        let (stepper, pattern) = (self.engine.stepper(), self.engine.pattern());
        let (alphabet, text) = (pattern.alphabet(), window.bytes);
        let start = self.at;
        let mut before = window.side_before(alphabet, start);
        let mut shadowed = self.doomed != self.dead;
        self.run.clone_from(&self.doomed);
        self.shadow.clone_from(&self.doomed);
        let (mut at, mut end) = (start, None);
        loop {
            let (class, len) = alphabet.read(text, at);
            if len == 0 && !window.last {
                self.at += usize::from(at == start);
                return end;
            }
            let context = pattern.contexts().between(before, alphabet.side(class));
            self.pace.step();
            self.before_step.clone_from(&self.run);
            let accepts =
                stepper.step(&mut self.run, &mut self.scratch, at == start, context, class);
            if at == start {
                // Where the last match ended, an empty one is skipped.
                end = (accepts && self.last_end != Some(at)).then_some(at);
                self.doomed.clone_from(&self.run);
                self.at = at + len.max(1);
            } else if accepts {
                end = Some(at);
                std::mem::swap(&mut self.doomed, &mut self.before_step);
                self.at = at;
            }
            if shadowed {
                stepper.step(&mut self.shadow, &mut self.scratch, false, context, class);
                shadowed = self.shadow != self.dead;
            }
            if len == 0 || self.run == self.shadow {
                return end;
            }
            before = alphabet.side(class);
            at += len;
        }
    }
}

impl<A: Stepper> Resumable for Anchored<A> {
    fn resume(&mut self, at: usize, until: Option<usize>, last_end: Option<usize>) {
        (self.at, self.known_end, self.last_end) = (at, until, last_end);
        self.doomed.clone_from(&self.dead);
    }
}

impl<A: Stepper> SpanFinder for Anchored<A> {
    fn reset(&mut self) {
        self.resume(0, None, None);
    }

    fn next(&mut self, window: &Window<'_>, ends: &mut dyn Source) -> Option<Span> {
        loop {
            let useful = |end: usize| end >= self.at && Some(end) != self.last_end;
            if !self.known_end.is_some_and(useful) {
                let start = window.offset + Some(self.at).filter(|&at| at <= window.bytes.len())?;
                let end = ends
                    .next_from(start, start + usize::from(self.last_end == Some(self.at)))?
                    - window.offset;
                let pattern = self.engine.pattern();
                self.skip(
                    window,
                    pattern.extent().earliest_start(pattern.alphabet(), window.bytes, self.at, end),
                );
                self.known_end = Some(end);
            }
            let start = self.at;
            if let Some(end) = self.attempt(window) {
                self.last_end = Some(end);
                return Some(Span { start: window.offset + start, end: window.offset + end });
            }
        }
    }

    fn anchored(&mut self, window: &Window<'_>) -> Option<usize> {
        self.reset();
        self.attempt(window)
    }

    fn is_full_match(&mut self, text: &[u8]) -> bool {
        self.anchored(&Window::whole(text)) == Some(text.len())
    }
}
