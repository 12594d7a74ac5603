//! The calls of exact search, written once for all engines.
//!
//! There are two kinds of answer. *Ends* are all the offsets where some match ends, and *spans* are
//! leftmost matches that don't overlap. For `a+` in `baab`, the ends are 2 and 3, and the one span
//! is `1..3`. Each call first tries the shortcuts that need no scan.

use crate::kernel::{
    Hits, LiteralSpans, Pooled, Replacing, ShiftAnd, Source, SpanFinder, SupersetSearch, Window,
    held_back, split,
};
use crate::{Captures, Ends, Info, Input, Matcher, Replacer, Rewritable, Span, Stream};
use std::iter::FusedIterator;

/// Exact search. `text` is a `&str`, a `&[u8]` or anything else that holds bytes.
///
/// Worst cases are counted in *steps* for a text of n symbols and a pattern of m positions. Each
/// engine's front page says what its step costs; none is above O(m²/w).
pub trait Search {
    /// The engine with its type erased, so that a program can choose one at run time.
    fn matcher(&self) -> &Matcher;

    /// The kernel that was chosen and the size of its tables.
    fn info(&self) -> &Info {
        &self.matcher().0.scans.info
    }

    /// Whether any substring matches. At most n steps.
    #[inline]
    fn is_match<T: AsRef<[u8]> + ?Sized>(&self, text: &T) -> bool {
        let at_once = self
            .matcher()
            .0
            .shortcuts
            .as_ref()
            .and_then(|shortcuts| shortcuts.is_match(text.as_ref()));
        at_once.unwrap_or_else(|| match self.matcher().0.superset {
            Some(_) => self.find(text).is_some(),
            None => self.ends(text).next().is_some(),
        })
    }

    /// Whether the whole text matches. At most n steps.
    fn is_full_match<T: AsRef<[u8]> + ?Sized>(&self, text: &T) -> bool {
        self.matcher().0.finders.get().is_full_match(text.as_ref())
    }

    /// Every offset where some match ends, ascending. n steps in all, taken lazily.
    fn ends<'a, T: AsRef<[u8]> + ?Sized>(&'a self, text: &'a T) -> Ends<'a> {
        let matcher = self.matcher();
        Ends(matcher.hits(matcher.narrowed(text.as_ref()), matcher.starts_text()))
    }

    /// As [`ends`](Self::ends), for the matches that an [`Input`] allows.
    fn ends_in<'a>(&'a self, input: Input<'a>) -> Ends<'a> {
        let matcher = self.matcher();
        Ends(matcher.hits(input.window(matcher.0.encoding), input.is_anchored()))
    }

    /// The first span of [`find_iter`](Self::find_iter), at the same worst case.
    #[inline]
    fn find<T: AsRef<[u8]> + ?Sized>(&self, text: &T) -> Option<Span> {
        self.find_iter(text).next()
    }

    /// The leftmost matches that don't overlap, in order: the longest, unless the engine was built
    /// for another [`MatchKind`](crate::MatchKind). An empty match directly after another match is
    /// skipped.
    ///
    /// O(n) steps for most patterns and O(mn) steps at worst: never quadratic in the text.
    #[inline]
    fn find_iter<'a, T: AsRef<[u8]> + ?Sized>(&'a self, text: &'a T) -> Spans<'a> {
        let (matcher, text) = (self.matcher(), text.as_ref());
        if matcher.0.is_eager {
            return Spans::new(matcher, matcher.narrowed(text), matcher.starts_text());
        } else if let Some(shortcuts) = &matcher.0.shortcuts {
            if let Some(spans) = LiteralSpans::new(shortcuts, text) {
                return Spans(Strategy::Literal(spans));
            } else if let Some(row) = shortcuts.shift_and(text) {
                return Spans(Strategy::ShiftAnd(row, text, 0));
            } else if let Some(span) = shortcuts.known_span(text) {
                return Spans(Strategy::Known(span));
            }
        } else if let Some(SupersetSearch { engine, regions }) = &matcher.0.superset {
            let shortcuts = engine.0.shortcuts.as_ref();
            if shortcuts.and_then(|shortcuts| shortcuts.is_match(text)) == Some(false) {
                return Spans(Strategy::Known(None));
            }
            let is_anchored = engine.starts_text() && regions.margins[0] == 0;
            return Spans::new(matcher, Window::whole(text).numbered(), is_anchored);
        }
        Spans::new(matcher, Window::whole(text), matcher.starts_text())
    }

    /// As [`find_iter`](Self::find_iter), for the matches that an [`Input`] allows.
    fn find_iter_in<'a>(&'a self, input: Input<'a>) -> Spans<'a> {
        Spans::new(self.matcher(), input.window(self.matcher().0.encoding), input.is_anchored())
    }

    /// The groups within `span`, a match in `text`; or `None` if it is no match. Of the ways to
    /// match it, this is the one that `regex` prefers: the earlier alternative, and greedy or lazy
    /// as written. O(m) time for each symbol of the span, and mostly O(1).
    fn captures<T: AsRef<[u8]> + ?Sized>(&self, text: &T, span: Span) -> Option<Captures> {
        self.matcher().0.groups.exact(text.as_ref(), span)
    }

    /// As [`captures`](Self::captures), in the whole text of an [`Input`]. Each call of `captures`
    /// tests look-around anew, which for `(?=.*x)` takes the rest of the line. The calls on one
    /// input take linear time together.
    fn captures_in(&self, input: &Input<'_>, span: Span) -> Option<Captures> {
        let text = input.text();
        text.lend(|| self.captures(text.bytes, span))
    }

    /// The groups of each match of [`find_iter`](Self::find_iter).
    fn captures_iter<'a, T: AsRef<[u8]> + ?Sized>(
        &'a self,
        text: &'a T,
    ) -> impl Iterator<Item = Captures> {
        let input = Input::new(text);
        self.find_iter(text).filter_map(move |hit| self.captures_in(&input, hit))
    }

    /// The name of each group, from group 0.
    fn capture_names(&self) -> impl ExactSizeIterator<Item = Option<&str>> {
        self.matcher().0.groups.names().iter().map(Option::as_deref)
    }

    /// A copy of the text with each match replaced by a template or a closure: see [`Replacer`].
    fn replace_all<T: Rewritable + ?Sized>(
        &self,
        text: &T,
        replacer: impl Replacer<Span>,
    ) -> T::Output {
        let input = Input::new(text);
        let captures = &|span| self.captures_in(&input, span);
        let engine = Replacing {
            text: text.as_ref(),
            range: Span::range,
            captures,
            other: &|_, _| Vec::new(),
        };
        engine.all::<T>(self.find_iter(text), replacer)
    }

    /// The pieces of the text before, between and after the matches. Some may be empty.
    fn split<'a, T: Rewritable + ?Sized>(
        &'a self,
        text: &'a T,
    ) -> impl Iterator<Item = &'a T::Piece> {
        split(text, self.find_iter(text).map(|hit| hit.range()))
    }

    /// A search for [`ends`](Self::ends) in a text that comes in chunks. n steps in all.
    fn stream(&self) -> Stream<usize> {
        let (expr, options) = self.matcher().0.groups.source();
        held_back(self.matcher().0.scans.anywhere.stream(), [expr], options)
    }

    /// [`ends`](Self::ends), found on rayon's threads. Under 3n steps in all. Where a partial
    /// match stays alive across a thread's whole share, that share is scanned again in sequence.
    #[cfg(feature = "rayon")]
    fn par_ends<T: AsRef<[u8]> + ?Sized>(&self, text: &T) -> Vec<usize> {
        self.matcher().0.scans.anywhere.parallel(text.as_ref())
    }

    /// The spans of [`find_iter`](Self::find_iter), at the same worst case. The ends are found on
    /// rayon's threads, and their starts on this one.
    #[cfg(feature = "rayon")]
    fn par_find_all<T: AsRef<[u8]> + ?Sized>(&self, text: &T) -> Vec<Span> {
        let (matcher, window) = (self.matcher(), Window::whole(text.as_ref()).numbered());
        let scanned = matcher.0.superset.as_ref().map_or(matcher, |superset| &superset.engine);
        let (mut ends, mut finder) = (scanned.par_ends(text).into_iter(), matcher.finder());
        std::iter::from_fn(|| finder.next(&window, &mut ends)).collect()
    }
}

impl Search for Matcher {
    fn matcher(&self) -> &Matcher {
        self
    }
}

/// The iterator of [`Search::find_iter`].
#[derive(Debug)]
pub struct Spans<'a>(Strategy<'a>);

/// How the spans of one search are found.
#[derive(Debug)]
enum Strategy<'a> {
    /// There is at most one span, and it has been found.
    Known(Option<Span>),
    Literal(LiteralSpans<'a>),
    /// Shift-And, with the text and the offset that the search has reached.
    ShiftAnd(&'a ShiftAnd, &'a [u8], usize),
    Search(Pooled<'a, Box<dyn SpanFinder>>, LazyEnds<'a>),
}

/// A scan that starts when an end is first wanted.
#[derive(Debug)]
struct LazyEnds<'a> {
    matcher: &'a Matcher,
    window: Window<'a>,
    hits: Option<Hits<'a, usize>>,
}

impl Source for LazyEnds<'_> {
    fn next_from(&mut self, start: usize, least: usize) -> Option<usize> {
        self.hits
            .get_or_insert_with(|| self.matcher.hits_for_spans(self.window))
            .next_from(start, least)
    }
}

impl<'a> Spans<'a> {
    fn new(matcher: &'a Matcher, window: Window<'a>, is_anchored: bool) -> Self {
        Self(match is_anchored {
            true => {
                let end = matcher.0.finders.with(|finder| finder.anchored(&window));
                Strategy::Known(
                    end.map(|end| Span { start: window.offset, end: window.offset + end }),
                )
            }
            false => {
                let hits = matcher.0.is_eager.then(|| matcher.hits(window, false));
                Strategy::Search(matcher.finder(), LazyEnds { matcher, window, hits })
            }
        })
    }
}

impl Iterator for Spans<'_> {
    type Item = Span;

    #[inline(always)]
    fn next(&mut self) -> Option<Span> {
        match &mut self.0 {
            Strategy::Search(finder, ends) => finder.next(&{ ends.window }, ends),
            Strategy::Known(span) => span.take(),
            Strategy::Literal(spans) => spans.next(),
            Strategy::ShiftAnd(row, text, at) => {
                let span = row.find(text, *at);
                *at = span.map_or(text.len(), |span| span.end);
                span
            }
        }
    }
}

impl FusedIterator for Spans<'_> {}
