//! The calls of exact search, written once for all engines.

use crate::kernel::{
    Anchored, FromStart, Groups, Hits, Pattern, Pool, Pooled, Prefilter, Scan, Scanner, SpanFinder,
    Stepped, Stepper, Window,
};
use crate::{Captures, Info, Input, Kernel, Options, Span, Stream};
use std::fmt;
use std::iter::FusedIterator;
use std::sync::Arc;

/// Exact search. `text` is a `&str`, a `&[u8]` or anything else that holds bytes.
///
/// Worst cases are counted in *steps* for a text of n symbols and a pattern of m positions. Each
/// engine's front page says what its step costs; none is above O(m²/w).
pub trait Search {
    /// The engine with its type erased, so that a program can choose one at run time.
    fn matcher(&self) -> &Matcher;

    /// The kernel that was chosen and the size of its tables.
    fn info(&self) -> &Info {
        &self.matcher().0.info
    }

    /// Whether any substring matches. At most n steps.
    fn is_match<T: AsRef<[u8]> + ?Sized>(&self, text: &T) -> bool {
        self.ends(text).next().is_some()
    }

    /// Whether the whole text matches. At most n steps.
    fn is_full_match<T: AsRef<[u8]> + ?Sized>(&self, text: &T) -> bool {
        self.matcher().0.finders.get().is_full_match(text.as_ref())
    }

    /// Every offset where some match ends, ascending. n steps in all, taken lazily.
    fn ends<'a, T: AsRef<[u8]> + ?Sized>(&'a self, text: &'a T) -> Ends<'a> {
        Ends(self.matcher().0.scanner.hits(Window::whole(text.as_ref())))
    }

    /// As [`ends`](Self::ends), for the matches that an [`Input`] allows.
    fn ends_in<'a>(&'a self, input: Input<'a>) -> Ends<'a> {
        let Shared { scanner, from_start, .. } = &*self.matcher().0;
        let scanner = if input.is_anchored() { from_start } else { scanner };
        Ends(scanner.hits(input.window(scanner.encoding())))
    }

    /// The leftmost match, and of those the longest. The worst case is that of
    /// [`find_iter`](Self::find_iter).
    fn find<T: AsRef<[u8]> + ?Sized>(&self, text: &T) -> Option<Span> {
        self.find_iter(text).next()
    }

    /// The leftmost-longest matches that don't overlap, in order. An empty match directly after
    /// another match is skipped.
    ///
    /// O(n) steps for most patterns and O(mn) steps at worst: never quadratic in the text.
    fn find_iter<'a, T: AsRef<[u8]> + ?Sized>(&'a self, text: &'a T) -> Spans<'a> {
        let window = Window::whole(text.as_ref());
        Spans { ends: self.ends(text), finder: Some(self.matcher().finder()), window }
    }

    /// As [`find_iter`](Self::find_iter), for the matches that an [`Input`] allows.
    fn find_iter_in<'a>(&'a self, input: Input<'a>) -> Spans<'a> {
        let window = input.window(self.matcher().0.scanner.encoding());
        let finder = (!input.is_anchored()).then(|| self.matcher().finder());
        Spans { ends: self.ends_in(input), finder, window }
    }

    /// The groups within `span`, a match in `text`; or `None` if it is no match. Of the ways to
    /// match it, this is the one that `regex` prefers: the earlier alternative, and greedy or lazy as
    /// written. O(m) time for each symbol of the span, and mostly O(1).
    fn captures<T: AsRef<[u8]> + ?Sized>(&self, text: &T, span: Span) -> Option<Captures> {
        self.matcher().0.groups.exact(text.as_ref(), span)
    }

    /// A search for [`ends`](Self::ends) in a text that comes in chunks. n steps in all.
    fn stream(&self) -> Stream<usize> {
        self.matcher().0.scanner.stream()
    }

    /// [`ends`](Self::ends), found on rayon's threads. Under 3n steps in all. Where a partial
    /// match stays alive across a thread's whole share, that share is scanned again in sequence.
    #[cfg(feature = "rayon")]
    fn par_ends<T: AsRef<[u8]> + ?Sized>(&self, text: &T) -> Vec<usize> {
        self.matcher().0.scanner.parallel(text.as_ref())
    }

    /// The spans of [`find_iter`](Self::find_iter), at the same worst case. The ends are found on
    /// rayon's threads, and their starts on this one.
    #[cfg(feature = "rayon")]
    fn par_find_all<T: AsRef<[u8]> + ?Sized>(&self, text: &T) -> Vec<Span> {
        let mut ends = self.par_ends(text).into_iter();
        let mut finder = self.matcher().finder();
        std::iter::from_fn(|| finder.next(&Window::whole(text.as_ref()), &mut ends)).collect()
    }
}

/// Any exact engine, as [`Search::matcher`] gives it. Clones are cheap.
#[derive(Clone)]
pub struct Matcher(Arc<Shared>);

struct Shared {
    info: Info,
    scanner: Scanner<usize>,
    from_start: Scanner<usize>,
    /// One that may skip the rest of a line once it has found an end there.
    by_lines: Option<Scanner<usize>>,
    finders: Pool<Box<dyn SpanFinder>>,
    groups: Groups,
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
        Self::with_scan(stepped.clone(), stepped, prefilter.flatten(), info)
    }

    /// An engine that finds ends with `scan`, and their starts with `stepped`.
    #[doc(hidden)]
    pub fn with_scan<A: Stepper, S: Scan<Hit = usize>>(
        stepped: Stepped<A>,
        scan: S,
        prefilter: Option<Prefilter>,
        mut info: Info,
    ) -> Self {
        let encoding = stepped.pattern().alphabet().encoding();
        let scanner = match prefilter {
            Some(prefilter) => {
                info.kernel = format!("{} prefilter, then {}", prefilter.name(), info.kernel);
                info.table_bytes += prefilter.table_bytes();
                Scanner::new(prefilter.before(scan), encoding)
            }
            None => Scanner::new(scan, encoding),
        };
        let from_start = Scanner::new(FromStart(stepped.clone()), encoding);
        let (expr, options) = stepped.pattern().source();
        let groups = Groups::new(expr, options);
        let finder = move || Box::new(Anchored::new(stepped.clone())) as _;
        Self::from_parts(info, [scanner, from_start], None, groups, finder)
    }

    /// An engine with a search of its own for each call.
    #[doc(hidden)]
    pub fn from_parts(
        info: Info,
        [scanner, from_start]: [Scanner<usize>; 2],
        by_lines: Option<Scanner<usize>>,
        groups: Groups,
        finder: impl Fn() -> Box<dyn SpanFinder> + Send + Sync + 'static,
    ) -> Self {
        Self(Arc::new(Shared {
            info,
            scanner,
            from_start,
            by_lines,
            groups,
            finders: Pool::new(finder),
        }))
    }

    /// For an engine that searches by lines: at least one end in each line that has any.
    #[doc(hidden)]
    pub fn line_ends<'a>(&'a self, text: &'a [u8]) -> Ends<'a> {
        Ends(self.0.by_lines.as_ref().unwrap_or(&self.0.scanner).hits(Window::whole(text)))
    }

    fn finder(&self) -> Pooled<'_, Box<dyn SpanFinder>> {
        let mut finder = self.0.finders.get();
        finder.reset();
        finder
    }
}

impl Search for Matcher {
    fn matcher(&self) -> &Matcher {
        self
    }
}

impl fmt::Debug for Matcher {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.info.fmt(f)
    }
}

/// The iterator of [`Search::ends`].
#[derive(Debug)]
pub struct Ends<'a>(Hits<'a, usize>);

impl Iterator for Ends<'_> {
    type Item = usize;

    #[inline]
    fn next(&mut self) -> Option<usize> {
        self.0.next()
    }

    fn count(self) -> usize {
        self.0.count()
    }
}

impl FusedIterator for Ends<'_> {}

/// The iterator of [`Search::find_iter`].
#[derive(Debug)]
pub struct Spans<'a> {
    ends: Ends<'a>,
    /// An anchored search needs none: its one span runs to the last end.
    finder: Option<Pooled<'a, Box<dyn SpanFinder>>>,
    window: Window<'a>,
}

impl Iterator for Spans<'_> {
    type Item = Span;

    fn next(&mut self) -> Option<Span> {
        match &mut self.finder {
            Some(finder) => finder.next(&self.window, &mut self.ends),
            None => self.ends.by_ref().last().map(|end| Span { start: self.window.offset, end }),
        }
    }
}

impl FusedIterator for Spans<'_> {}
