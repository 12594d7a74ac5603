//! The spans that an engine's own step can't tell: the first match, and those of a pattern with look-around.
//!
//! The engine's ends give the regions in which a span may start. Each offset of a region is *attempted* by a forward
//! DFA, and the first that succeeds gives the span. Runs that go on past their last match can add up to quadratic time,
//! so their steps are counted. While those exceed a multiple of the text, attempts are [simulated](super::doomed).

use super::doomed::Doomed;
use super::{Resumable, Source, SpanFinder};
use crate::kernel::dfa::{Begin, Closure, Dfa, OnAccept, Table, unasked};
use crate::kernel::lookaround::{LookArounds, Regions, Superset};
use crate::kernel::pattern::Leaves;
use crate::kernel::scan::Window;
use crate::kernel::support::{Pace, Pool};
use crate::{Error, Expr, MatchKind, Span};
use std::sync::Arc;

/// The bytes that DFAs may pass in vain: at first, and for each byte of progress.
const FIRST_WASTE: usize = 1 << 8;
const WASTE_PER_BYTE: usize = 8;
/// The least and the most bytes for the states of one DFA.
const DFA_BYTES: [usize; 2] = [16 << 10, 1 << 20];

/// A pattern, ready for attempts.
pub struct Attempts {
    pub(crate) forward: Arc<Dfa>,
    pub(crate) regions: Arc<Regions>,
    /// Those of the pattern, if it has any.
    pub look_arounds: Option<Arc<LookArounds>>,
    kind: MatchKind,
    work: Pool<AttemptScratch>,
}

struct AttemptScratch {
    forward: Table,
    backward: Table,
    closure: Closure,
    pace: Pace,
}

/// How far one search for spans has got. Its offsets are those of its window.
#[derive(Debug, Default)]
pub struct Progress {
    /// The next offset to attempt, and the first that is not known to be worth it.
    at: usize,
    region_end: usize,
    /// The end of the last span, and whether that span was empty.
    last: Option<(usize, bool)>,
    wasted: usize,
    doomed: Doomed,
}

impl Attempts {
    /// For a pattern that is within the limits. Its searches are to be given the ends of `superset`.
    pub fn new(expr: &Expr, superset: &Superset) -> Result<Self, Error> {
        let options = &superset.options;
        let look_arounds =
            expr.has_look_around().then(|| LookArounds::new(expr, options)).transpose()?;
        let pattern = match &look_arounds {
            Some(look_arounds) => look_arounds.pattern().clone(),
            None => Leaves::of([expr]).pattern(options)?,
        };
        let forward = Arc::new(
            Dfa::new(expr, &pattern, false).expect("the pattern was built with as deep a stack"),
        );
        let regions = Arc::new(Regions::new(superset, &pattern));
        let (own, bytes) = (
            (forward.clone(), regions.clone()),
            (options.limits.memory / 8).clamp(DFA_BYTES[0], DFA_BYTES[1]),
        );
        let work = Pool::new(move || AttemptScratch {
            forward: own.0.growing_table(bytes),
            backward: own.1.backward.growing_table(bytes),
            closure: Closure::new(own.0.program().steps.len()),
            pace: Pace::default(),
        });
        Ok(Self {
            forward,
            regions,
            look_arounds: look_arounds.map(Arc::new),
            kind: options.match_kind,
            work,
        })
    }

    /// What a run on a window asks about look-around.
    #[inline]
    fn asker(&self, window: Window<'_>) -> impl FnMut(usize, usize) -> bool {
        move |number, at| match &self.look_arounds {
            Some(look_arounds) => look_arounds.holds(&window, number, at),
            None => unasked(number, at),
        }
    }

    /// The end of the span from an offset, if there is one.
    #[inline]
    fn attempt(
        &self,
        work: &mut AttemptScratch,
        progress: &mut Progress,
        window: &Window<'_>,
    ) -> Option<usize> {
        let start = progress.at;
        let (begin, on_accept) = match self.kind {
            MatchKind::Longest => (Begin::Here, [OnAccept::GoOn; 2]),
            MatchKind::Python if progress.last == Some((start, true)) => {
                (Begin::FirstNotEmpty, [OnAccept::Ignore, OnAccept::Stop])
            }
            MatchKind::First | MatchKind::Python => (Begin::First, [OnAccept::Stop; 2]),
        };
        let ask = &mut self.asker(*window);
        if progress.wasted > FIRST_WASTE + WASTE_PER_BYTE * start {
            let simulator = (self.forward.program(), &mut work.closure);
            return progress.doomed.attempt(simulator, window, (start, on_accept), ask);
        }
        let run = self.forward.forward_from::<false>(&mut work.forward, window, start, begin, ask);
        progress.wasted += run.stopped - run.matched.unwrap_or(start);
        run.matched
    }

    /// The next span of a window, which must be [numbered](Window::numbered). `ends` gives the next end of the superset, as
    /// [`Source::next_from`] does, but in offsets of the window's surroundings.
    pub fn next(
        &self,
        progress: &mut Progress,
        window: &Window<'_>,
        ends: &mut dyn FnMut(usize, usize) -> Option<usize>,
    ) -> Option<Span> {
        let (bytes, encoding) =
            (window.bytes, self.forward.program().pattern.alphabet().encoding());
        let may_adjoin = self.kind == MatchKind::Python;
        self.work.with(|work| {
            while progress.at <= bytes.len() {
                work.pace.step();
                if progress.at >= progress.region_end {
                    let offsets =
                        self.regions.next(&mut work.backward, window, progress.at, &mut *ends);
                    (progress.at, progress.region_end) =
                        offsets.map_or((usize::MAX, 0), |it| (*it.start(), it.end() + 1));
                    continue;
                }
                let (start, follows) =
                    (progress.at, progress.last.is_some_and(|last| last.0 == progress.at));
                let end = self
                    .attempt(work, progress, window)
                    .filter(|&end| end > start || may_adjoin || !follows);
                progress.at = match end {
                    Some(end) if end > start || may_adjoin => end,
                    _ => encoding.ceil(bytes, start + 1).max(start + 1),
                };
                if let Some(end) = end {
                    progress.last = Some((end, end == start));
                    return Some(Span { start: window.offset + start, end: window.offset + end });
                }
            }
            None
        })
    }

    /// The span that starts where a window does.
    pub fn anchored(&self, window: &Window<'_>) -> Option<Span> {
        let end = self
            .work
            .with(|work| self.attempt(work, &mut Progress::default(), &window.numbered()))?;
        Some(Span { start: window.offset, end: window.offset + end })
    }
}

/// One search of an exact engine by attempts.
pub(crate) struct AttemptSpans(pub Arc<Attempts>, pub Progress);

impl SpanFinder for AttemptSpans {
    fn reset(&mut self) {
        self.1 = Progress::default();
    }

    fn next(&mut self, window: &Window<'_>, ends: &mut dyn Source) -> Option<Span> {
        self.0.next(&mut self.1, window, &mut |start, least| ends.next_from(start, least))
    }

    fn anchored(&mut self, window: &Window<'_>) -> Option<usize> {
        Some(self.0.anchored(window)?.end - window.offset)
    }

    fn is_full_match(&mut self, text: &[u8]) -> bool {
        let (own, window) = (&*self.0, Window::whole(text).numbered());
        own.work
            .with(|work| own.forward.matches_all(&mut work.forward, text, &mut own.asker(window)))
    }
}

impl Resumable for AttemptSpans {
    fn resume(&mut self, at: usize, until: Option<usize>, last_end: Option<usize>) {
        let (region_end, last) =
            (until.map_or(0, |until| until + 1), last_end.map(|end| (end, false)));
        self.1 = Progress { at, region_end, last, ..Progress::default() };
    }
}
