//! An exact engine with its type erased: what it is made of, and how it is put together.
//!
//! An engine hands over its step and its scan, and gets a [`Matcher`]. That holds a scanner for
//! ends, a pool of finders that turn ends into spans, and the groups. So `Thompson` and `Glushkov`
//! differ only in what they hand over, and share all the calls of [`Search`](crate::Search).

use crate::kernel::{
    Anchored, AttemptSpans, Attempts, ConfirmedEnds, DfaSpans, Encoding, FromStart, Groups, Hits,
    Pattern, Pool, Pooled, Prefilter, Resumable, Scan, Scanner, Shortcuts, SpanFinder, Stepped,
    Stepper, Superset, SupersetSearch, Window,
};
use crate::{Ends, Error, Expr, Info, Kernel, MatchKind, Options};
use std::fmt;
use std::sync::{Arc, LazyLock};

/// Any exact engine, as [`Search::matcher`](crate::Search::matcher) gives it. Clones are cheap.
#[derive(Clone)]
pub struct Matcher(pub(crate) Arc<Shared>);

/// The engine that the clones of a [`Matcher`] share.
pub(crate) struct Shared {
    pub scans: Lazy<Scans>,
    pub shortcuts: Option<Arc<Shortcuts>>,
    /// The shortcuts for a call that wants one match. They serve even where those for all the
    /// spans don't.
    for_one_match: Option<Arc<Shortcuts>>,
    pub finders: Pool<Box<dyn SpanFinder>>,
    pub groups: Groups,
    pub encoding: Encoding,
    /// Whether the first search for spans makes all that a later one may need.
    pub is_eager: bool,
    /// For a pattern with look-around: the search whose ends lead to the spans.
    pub superset: Option<SupersetSearch>,
}

// A build that has panicked leaves the engine refusing every later call.
impl std::panic::RefUnwindSafe for Shared {}
impl std::panic::UnwindSafe for Shared {}

/// An engine's searches for ends.
#[doc(hidden)]
pub struct Scans {
    pub info: Info,
    pub anywhere: Scanner<usize>,
    pub from_start: Scanner<usize>,
    /// A scanner that may skip the rest of a line once it has found an end there.
    pub by_lines: Option<Scanner<usize>>,
}

impl Scans {
    /// For an engine that finds ends with `scan`, and anchored ones with `stepped`.
    pub fn new<A: Stepper, S: Scan<Hit = usize>>(
        stepped: &Stepped<A>,
        scan: S,
        prefilter: Option<Prefilter>,
        mut info: Info,
    ) -> Self {
        let encoding = stepped.pattern().alphabet().encoding();
        let anywhere = match prefilter {
            Some(prefilter) => {
                describe(&prefilter, &mut info);
                Scanner::new(prefilter.before(scan), encoding)
            }
            None => Scanner::new(scan, encoding),
        };
        Self {
            info,
            anywhere,
            from_start: Scanner::new(FromStart(stepped.clone()), encoding),
            by_lines: None,
        }
    }
}

fn describe(prefilter: &Prefilter, info: &mut Info) {
    info.kernel = format!("{} prefilter, then {}", prefilter.name(), info.kernel);
    info.table_bytes += prefilter.table_bytes();
}

/// A value that is made when it is first needed.
type Lazy<T> = Arc<LazyLock<T, Box<dyn FnOnce() -> T + Send>>>;

fn lazy<T>(make: impl FnOnce() -> T + Send + 'static) -> Lazy<T> {
    Arc::new(LazyLock::new(Box::new(make)))
}

fn ready(scans: Scans) -> Lazy<Scans> {
    lazy(|| scans)
}

impl Matcher {
    /// An engine that takes one step a symbol, behind a prefilter unless the options forbid it.
    #[doc(hidden)]
    pub fn new<A: Stepper>(
        stepper: A,
        pattern: Arc<Pattern>,
        options: &Options,
        info: Info,
    ) -> Self {
        let stepped = Stepped::new(stepper, pattern.clone());
        let prefilter = (options.kernel == Kernel::Auto).then(|| Prefilter::new(&pattern));
        let scans = Scans::new(&stepped, stepped.clone(), prefilter.flatten(), info);
        let anchored = move || Box::new(Anchored::new(stepped.clone())) as _;
        Self::erased(&pattern, Arc::new(anchored), ready(scans), true)
    }

    /// An engine whose automaton and scans are made when a call first needs them. Calls on short
    /// texts may never need them.
    #[doc(hidden)]
    pub fn deferred<A: Stepper>(
        pattern: &Arc<Pattern>,
        stepped: impl FnOnce() -> Stepped<A> + Send + 'static,
        scans: impl FnOnce(&Stepped<A>) -> Scans + Send + 'static,
    ) -> Self {
        let engine = lazy(stepped);
        let own = engine.clone();
        let anchored = move || Box::new(Anchored::new(LazyLock::force(&own).clone())) as _;
        Self::erased(pattern, Arc::new(anchored), lazy(move || scans(&engine)), false)
    }

    /// The part of building that is compiled once for all engines.
    fn erased(
        pattern: &Arc<Pattern>,
        mut anchored: Arc<dyn Fn() -> Box<dyn Resumable> + Send + Sync>,
        scans: Lazy<Scans>,
        is_eager: bool,
    ) -> Self {
        let (shortcuts, (expr, options)) = (Shortcuts::new(pattern), pattern.source());
        if options.match_kind != MatchKind::Longest {
            // An engine's own step can't tell which match is the first.
            let (expr, superset) = (expr.clone(), Superset::bare(expr, options));
            let attempts = lazy(move || {
                Arc::new(Attempts::new(&expr, &superset).expect("the pattern has been compiled"))
            });
            anchored = Arc::new(move || Box::new(AttemptSpans::new(Arc::clone(&attempts))));
        }
        // The quicker ways to spans skip the empty match that follows a span.
        let has_empty_after_span = options.match_kind == MatchKind::Python && expr.is_nullable();
        let for_one_match = shortcuts.clone();
        let shortcuts = shortcuts.filter(|_| !has_empty_after_span);
        let own_shortcuts = shortcuts.clone();
        let finders = Pool::new(move || -> Box<dyn SpanFinder> {
            let Some(shortcuts) = &own_shortcuts else { return anchored() };
            if is_eager {
                shortcuts.prepare_for_spans();
            }
            Box::new(DfaSpans::new(shortcuts.clone(), anchored.clone()))
        });
        Self(Arc::new(Shared {
            scans,
            shortcuts,
            for_one_match,
            finders,
            groups: Groups::new(expr, options),
            encoding: options.encoding(),
            is_eager,
            superset: None,
        }))
    }

    /// The engine for a pattern with look-around, given this one for its superset. Its ends come
    /// from [`ConfirmedEnds`] and its spans from [`Attempts`], which share the true pattern's DFA.
    #[doc(hidden)]
    pub fn confirming(self, expr: &Expr, superset: Superset) -> Result<Self, Error> {
        let mut attempts = Attempts::new(expr, &superset)?;
        attempts.shortcuts = self.0.shortcuts.clone();
        let (attempts, encoding) = (Arc::new(attempts), self.0.encoding);
        let look_arounds = attempts.look_arounds.clone().expect("the pattern has look-around");
        let (forward, positions) = (attempts.forward.clone(), expr.positions() as usize);
        let for_spans = SupersetSearch { engine: self, regions: attempts.regions.clone() };
        let for_ends = for_spans.clone();
        let scans = lazy(move || {
            let mut info = Info { positions, ..for_ends.engine.0.scans.info.clone() };
            info.kernel += "; then a lazy DFA that tests the look-around";
            let scanner = |superset| {
                let (look_arounds, forward) = (look_arounds.clone(), forward.clone());
                Scanner::new(ConfirmedEnds { look_arounds, forward, superset }, encoding)
            };
            Scans {
                info,
                anywhere: scanner(Some(for_ends)),
                from_start: scanner(None),
                by_lines: None,
            }
        });
        Ok(Self(Arc::new(Shared {
            scans,
            shortcuts: None,
            for_one_match: None,
            finders: Pool::new(move || Box::new(AttemptSpans::new(attempts.clone())) as _),
            groups: Groups::new(expr, &superset.options),
            encoding,
            is_eager: false,
            superset: Some(for_spans),
        })))
    }

    /// An engine with a search of its own for each call.
    #[doc(hidden)]
    pub fn from_parts(
        scans: Scans,
        groups: Groups,
        finder: impl Fn() -> Box<dyn SpanFinder> + Send + Sync + 'static,
    ) -> Self {
        let encoding = scans.anywhere.encoding();
        Self(Arc::new(Shared {
            encoding,
            scans: ready(scans),
            shortcuts: None,
            for_one_match: None,
            is_eager: false,
            superset: None,
            groups,
            finders: Pool::new(finder),
        }))
    }

    /// Some of the [ends](crate::Search::ends), ascending: at least one in each line that has any.
    /// In a search by lines that can be far quicker than finding them all.
    pub fn line_ends<'a, T: AsRef<[u8]> + ?Sized>(&'a self, text: &'a T) -> Ends<'a> {
        let Scans { anywhere, by_lines, .. } = &**self.0.scans;
        Ends(by_lines.as_ref().unwrap_or(anywhere).hits(Window::whole(text.as_ref())))
    }

    /// The end of the span that starts at an offset of a text, if there is one; or `None` if only a
    /// search can tell. This is one run of a DFA, with nothing to set up.
    #[doc(hidden)]
    #[inline]
    pub fn end_of_span_at(&self, text: &[u8], start: usize) -> Option<Option<usize>> {
        let is_between_symbols = self.0.encoding.floor(text, start) == start;
        self.0.for_one_match.as_ref().filter(|_| is_between_symbols)?.end_of_span_at(text, start)
    }

    /// The part of a text in which matches can start.
    #[inline]
    pub(crate) fn narrowed<'t>(&self, text: &'t [u8]) -> Window<'t> {
        match self.0.shortcuts.as_ref().and_then(|shortcuts| shortcuts.only_span(text)) {
            Some(span) => Window::whole(text)
                .rest(span.map_or(text.len(), |span| span.start), self.0.encoding),
            None => Window::whole(text),
        }
    }

    /// Whether every match starts where the text does.
    #[inline]
    pub(crate) fn starts_text(&self) -> bool {
        self.0.shortcuts.as_ref().is_some_and(|shortcuts| shortcuts.starts_text)
    }

    /// The ends that lead to the spans within a window.
    #[inline]
    pub(crate) fn hits_for_spans<'a>(&'a self, window: Window<'a>) -> Hits<'a, usize> {
        match &self.0.superset {
            Some(superset) => superset.engine.hits(superset.regions.scanned(&window), false),
            None => self.hits(window, false),
        }
    }

    /// The ends of the matches that start in a window, or only at its start.
    #[inline]
    pub(crate) fn hits<'a>(&'a self, window: Window<'a>, is_anchored: bool) -> Hits<'a, usize> {
        let Scans { anywhere, from_start, .. } = &**self.0.scans;
        if is_anchored { from_start } else { anywhere }.hits(window)
    }

    #[inline]
    pub(crate) fn finder(&self) -> Pooled<'_, Box<dyn SpanFinder>> {
        let mut finder = self.0.finders.get();
        finder.reset();
        finder
    }
}

impl fmt::Debug for Matcher {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.scans.info.fmt(f)
    }
}
