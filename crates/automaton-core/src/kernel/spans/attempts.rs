//! The spans that an engine's own step can't tell: the first match, and the spans of a pattern with
//! look-around.
//!
//! The engine's ends, or a [literal](super::landmarks), give the regions in which a span may start.
//! Where regions lie close together, the next stretch of text is simply taken as one. Each offset
//! of a region is *attempted* by a forward DFA, and the first attempt that succeeds gives the span.
//! For the first match of `a|ab` in `xab`, the end 2 leads back to offset 1, and the attempt there
//! gives `1..2`.
//!
//! Runs that go on past their last match can add up to quadratic time, so their steps are counted.
//! While the count exceeds a multiple of the text's length, attempts are made by a [slower
//! simulation](super::doomed) that is always linear.

use super::doomed::Doomed;
use super::landmarks::{LEAST_TEXT, Landmarks};
use super::{Resumable, Shortcuts, Source, SpanFinder};
use crate::kernel::dfa::{Begin, Closure, Dfa, Firsts, OnAccept, Table, no_look_around};
use crate::kernel::lookaround::{LookArounds, Regions, Superset};
use crate::kernel::pattern::Leaves;
use crate::kernel::scan::Window;
use crate::kernel::support::{Pace, Pool};
use crate::{Error, Expr, MatchKind, Span};
use std::ops::RangeInclusive;
use std::sync::{Arc, OnceLock};

/// The DFA may read this many bytes in vain, and [`WASTE_PER_BYTE`] more for each byte that the
/// search has advanced.
const FIRST_WASTE: usize = 1 << 8;
const WASTE_PER_BYTE: usize = 8;
/// Once this many regions in a row have each begun within [`CLOSE`] bytes of the search's offset, a
/// region is lengthened by [`STRETCH`] bytes. That is not done if failed attempts have been costly.
const CLOSE_REGIONS: usize = 8;
const CLOSE: usize = 8;
const STRETCH: usize = 256;

/// A pattern, ready for attempts.
pub struct Attempts {
    pub(crate) forward: Arc<Dfa>,
    pub(crate) regions: Arc<Regions>,
    /// The pattern's look-arounds, if it has any.
    pub look_arounds: Option<Arc<LookArounds>>,
    /// The shortcuts of the superset's engine, if its literals are to be used.
    pub(crate) shortcuts: Option<Arc<Shortcuts>>,
    firsts: OnceLock<Firsts>,
    kind: MatchKind,
    work: Pool<AttemptScratch>,
}

/// One thread's working memory: the states of both DFAs, and room for the simulation.
struct AttemptScratch {
    forward: Table,
    backward: Table,
    closure: Closure,
    pace: Pace,
}

/// How far one search for spans has got. Its offsets are those of its window.
#[derive(Debug, Default)]
pub struct Progress {
    /// The next offset to attempt. The offsets from there up to `region_end` are known to be worth
    /// attempting.
    at: usize,
    region_end: usize,
    /// The end of the last span, and whether that span was empty.
    last: Option<(usize, bool)>,
    wasted: usize,
    doomed: Doomed,
    /// How many regions in a row have come close after the one before.
    close_regions: usize,
}

impl Progress {
    /// Moves on to the next region, or past the end of the text if there is none.
    #[inline(always)]
    fn enter(&mut self, region: Option<RangeInclusive<usize>>) {
        let (first, last) = region.map_or((usize::MAX, 0), RangeInclusive::into_inner);
        self.close_regions = if first - self.at < CLOSE { self.close_regions + 1 } else { 0 };
        let is_dense = self.close_regions >= CLOSE_REGIONS && self.wasted <= self.at / 2;
        (self.at, self.region_end) = (first, last + 1 + if is_dense { STRETCH } else { 0 });
    }
}

/// A search for the superset's literals.
struct LiteralSearch {
    landmarks: Landmarks,
    /// The first offset of the scanned text that the search has not passed.
    passed: usize,
}

impl LiteralSearch {
    fn new() -> Self {
        Self { landmarks: Landmarks::new(), passed: 0 }
    }
}

impl Attempts {
    /// For a pattern that is within the limits. Its searches are to be given the ends of
    /// `superset`.
    pub fn new(expr: &Expr, superset: &Superset) -> Result<Self, Error> {
        let options = &superset.options;
        let look_arounds = expr
            .has_look_around()
            .then(|| LookArounds::new(expr, options).map(Arc::new))
            .transpose()?;
        let pattern = match &look_arounds {
            Some(look_arounds) => look_arounds.pattern().clone(),
            None => Leaves::of([expr]).pattern(options)?,
        };
        let forward =
            Dfa::new(expr, &pattern, false).expect("the pattern was built with as deep a stack");
        let forward = Arc::new(match look_arounds.clone() {
            Some(all) => forward
                .with_known_answers(Box::new(move |number, class| all.holds_before(number, class))),
            None => forward,
        });
        let regions = Arc::new(Regions::new(superset, &pattern));
        let (own, bytes) =
            ((forward.clone(), regions.clone()), Dfa::share_of_memory(options.limits.memory, 4));
        let work = Pool::new(move || AttemptScratch {
            forward: own.0.growing_table(bytes),
            backward: own.1.backward.growing_table(bytes),
            closure: Closure::new(own.0.program().steps.len()),
            pace: Pace::default(),
        });
        Ok(Self {
            forward,
            regions,
            look_arounds,
            shortcuts: None,
            firsts: OnceLock::new(),
            kind: options.match_kind,
            work,
        })
    }

    /// The function by which a DFA's run on a window asks whether a look-around holds.
    #[inline]
    fn asker(&self, window: &Window<'_>) -> impl FnMut(usize, usize) -> bool {
        move |number, at| match &self.look_arounds {
            Some(look_arounds) => look_arounds.holds(window, number, at),
            None => no_look_around(number, at),
        }
    }

    /// The end of the span from an offset, if there is one.
    #[inline(always)]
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
        let ask = &mut self.asker(window);
        if progress.wasted > FIRST_WASTE + WASTE_PER_BYTE * start {
            let simulator = (self.forward.program(), &mut work.closure);
            return progress.doomed.attempt(simulator, window, (start, on_accept), ask);
        }
        let run = self.forward.forward_from::<false>(&mut work.forward, window, start, begin, ask);
        progress.wasted += run.stopped - run.matched.unwrap_or(start);
        run.matched
    }

    /// The next span of a window, which must be [numbered](Window::numbered). `ends` has the ends
    /// of the superset, in offsets of the window's surroundings.
    pub fn next(
        &self,
        progress: &mut Progress,
        window: &Window<'_>,
        ends: &mut dyn Source,
    ) -> Option<Span> {
        self.next_by(progress, None, window, ends)
    }

    /// As [`next`](Self::next). With `literals`, the regions come from those where they can.
    fn next_by(
        &self,
        progress: &mut Progress,
        mut literals: Option<&mut LiteralSearch>,
        window: &Window<'_>,
        ends: &mut dyn Source,
    ) -> Option<Span> {
        let (bytes, encoding) =
            (window.bytes, self.forward.program().pattern.alphabet().encoding());
        let may_adjoin = self.kind == MatchKind::Python;
        self.work.with(|work| {
            while progress.at <= bytes.len() {
                work.pace.step();
                if progress.at >= progress.region_end {
                    let (table, at) = (&mut work.backward, progress.at);
                    let by_literal = literals.as_deref_mut().and_then(|literals| {
                        self.near_a_literal(literals, table, window, at, ends.is_ready())
                    });
                    progress.enter(by_literal.or_else(|| {
                        self.regions
                            .next(table, window, at, |start, least| ends.next_from(start, least))
                    }));
                    continue;
                } else if !self.skip_to_possible_start(progress, window) {
                    continue;
                }
                // Only Python's rule reports an empty match that directly follows a span.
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
                    literals.into_iter().for_each(|literals| literals.landmarks.led_to_a_span());
                    progress.last = Some((end, end == start));
                    return Some(Span { start: window.offset + start, end: window.offset + end });
                }
            }
            None
        })
    }

    /// The next offsets of a window, from `at` on, at which a span may start, as a search for
    /// literals gives them. `None` if the caller should use the superset's ends instead.
    #[inline]
    fn near_a_literal(
        &self,
        LiteralSearch { landmarks, passed }: &mut LiteralSearch,
        table: &mut Table,
        window: &Window<'_>,
        at: usize,
        are_ends_ready: bool,
    ) -> Option<RangeInclusive<usize>> {
        let shortcuts = self
            .shortcuts
            .as_deref()
            .filter(|own| window.bytes.len() - at >= LEAST_TEXT && !own.factors().is_empty())?;
        let (scanned, encoding) =
            (self.regions.scanned(window), shortcuts.pattern.alphabet().encoding());
        let (before, most) = (window.surrounded().1 - scanned.offset, self.regions.margins[0]);
        *passed = encoding.ceil(scanned.bytes, (before + at).saturating_sub(most).max(*passed));
        let (first, last) = landmarks
            .by_a_factor(
                (shortcuts, &self.regions.backward, table),
                &scanned,
                *passed,
                are_ends_ready,
            )?
            .into_inner();
        *passed = last + 1;
        let first = (first + self.regions.least[0]).saturating_sub(before).max(at);
        Some(encoding.ceil(window.bytes, first)..=(last + most).saturating_sub(before))
    }

    /// Moves on to the first offset of the region whose symbol may begin a match. Returns whether
    /// there is one.
    #[inline]
    fn skip_to_possible_start(&self, progress: &mut Progress, window: &Window<'_>) -> bool {
        let (firsts, pattern) = (
            self.firsts.get_or_init(|| Firsts::new(self.forward.program())),
            &self.forward.program().pattern,
        );
        let (alphabet, contexts, mut at) = (pattern.alphabet(), pattern.contexts(), progress.at);
        let (mut before, end) =
            (window.side_before(alphabet, at), progress.region_end.min(window.bytes.len() + 1));
        while at < end {
            let (class, len) = alphabet.read(window.bytes, at);
            let after = alphabet.side(class);
            if firsts.allow(contexts.between(before, after), class) {
                break;
            }
            (before, at) = (after, at + len.max(1));
        }
        progress.at = at;
        at < end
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
pub(crate) struct AttemptSpans {
    attempts: Arc<Attempts>,
    progress: Progress,
    literals: LiteralSearch,
}

impl AttemptSpans {
    pub fn new(attempts: Arc<Attempts>) -> Self {
        Self { attempts, progress: Progress::default(), literals: LiteralSearch::new() }
    }
}

impl SpanFinder for AttemptSpans {
    fn reset(&mut self) {
        self.progress = Progress::default();
        self.literals = LiteralSearch::new();
    }

    fn next(&mut self, window: &Window<'_>, ends: &mut dyn Source) -> Option<Span> {
        self.attempts.next_by(&mut self.progress, Some(&mut self.literals), window, ends)
    }

    fn anchored(&mut self, window: &Window<'_>) -> Option<usize> {
        Some(self.attempts.anchored(window)?.end - window.offset)
    }

    fn is_full_match(&mut self, text: &[u8]) -> bool {
        let (own, window) = (&*self.attempts, Window::whole(text).numbered());
        own.work
            .with(|work| own.forward.matches_all(&mut work.forward, text, &mut own.asker(&window)))
    }
}

impl Resumable for AttemptSpans {
    fn resume(&mut self, at: usize, until: Option<usize>, last_end: Option<usize>) {
        let (region_end, last) =
            (until.map_or(0, |until| until + 1), last_end.map(|end| (end, false)));
        self.progress = Progress { at, region_end, last, ..Progress::default() };
    }
}
