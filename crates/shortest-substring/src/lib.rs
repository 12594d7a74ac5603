#![doc = include_str!("../README.md")]

mod chain;
mod choice;
mod ranks;
mod run;
mod search;
mod stretches;

pub use automaton_core::{
    Assertion, Budget, Captures, Class, Condition, Error, ErrorKind, Expr, Info, Input, Kernel,
    Limits, MatchKind, Options, Replacer, Rewritable, Setting, Simd, Span, Stream, View,
    interruptible,
};
#[cfg(feature = "parse")]
pub use re_syntax::Syntax;

use automaton_core::kernel::{Groups, Hits, Pattern, Replacing, Scanner, Window, split};
use search::{FromStart, ShortSearch};
use std::fmt;
use std::iter::FusedIterator;
use std::sync::Arc;
use thompson::Nfa;

/// Finds the shortest matches of a pattern: those with no other match inside them.
///
/// `text` is a `&str`, a `&[u8]` or anything else that holds bytes. Worst cases are for a text of
/// n symbols and a pattern of m positions. Clones are cheap.
#[derive(Clone)]
pub struct Shortest(Arc<Shared>);

/// The engine that the clones of a [`Shortest`] share.
struct Shared {
    info: Info,
    scanner: Scanner<Span>,
    from_start: Scanner<Span>,
    groups: Groups,
}

automaton_core::builder!(Shortest, ());

impl Shortest {
    /// Builds the engine from a pattern in regex syntax, with the default settings.
    ///
    /// # Errors
    ///
    /// If the pattern is malformed, can match the empty string, or passes a limit.
    #[cfg(feature = "parse")]
    pub fn new(pattern: &str) -> Result<Self, Error> {
        Self::builder().build(pattern)
    }

    /// Builds the engine from an expression, with the default settings.
    ///
    /// # Errors
    ///
    /// As [`Builder::build_expr`].
    pub fn from_expr(expr: &Expr) -> Result<Self, Error> {
        Self::builder().build_expr(expr)
    }

    /// The kernel that was chosen and the size of its tables.
    pub fn info(&self) -> &Info {
        &self.0.info
    }

    /// Whether any substring matches. O(mn) time.
    pub fn is_match<T: AsRef<[u8]> + ?Sized>(&self, text: &T) -> bool {
        self.find(text).is_some()
    }

    /// Whether the whole text is a shortest match: it matches, and no part of it does. O(mn) time.
    pub fn is_full_match<T: AsRef<[u8]> + ?Sized>(&self, text: &T) -> bool {
        self.find(text) == Some(Span { start: 0, end: text.as_ref().len() })
    }

    /// The first shortest match. O(mn) time.
    pub fn find<T: AsRef<[u8]> + ?Sized>(&self, text: &T) -> Option<Span> {
        self.find_iter(text).next()
    }

    /// Every shortest match. They may overlap, and both their starts and their ends ascend.
    /// O(mn) time in all, taken lazily.
    pub fn find_iter<'a, T: AsRef<[u8]> + ?Sized>(&'a self, text: &'a T) -> Spans<'a> {
        Spans(self.0.scanner.hits(Window::whole(text.as_ref())))
    }

    /// The groups within `span`, a match in `text`; or `None` if it is no match. They are those
    /// that `regex` prefers. O(m) time for each symbol of the span, and mostly O(1).
    pub fn captures<T: AsRef<[u8]> + ?Sized>(&self, text: &T, span: Span) -> Option<Captures> {
        self.0.groups.exact(text.as_ref(), span)
    }

    /// The groups of each match of [`find_iter`](Self::find_iter).
    pub fn captures_iter<'a, T: AsRef<[u8]> + ?Sized>(
        &'a self,
        text: &'a T,
    ) -> impl Iterator<Item = Captures> {
        self.find_iter(text).filter_map(move |hit| self.captures(text, hit))
    }

    /// The name of each group, from group 0.
    pub fn capture_names(&self) -> impl ExactSizeIterator<Item = Option<&str>> {
        self.0.groups.names().iter().map(Option::as_deref)
    }

    /// A copy of the text with each match replaced by a template or a closure: see [`Replacer`].
    /// One that overlaps an earlier is left out.
    pub fn replace_all<T: Rewritable + ?Sized>(
        &self,
        text: &T,
        replacer: impl Replacer<Span>,
    ) -> T::Output {
        let captures = &|span| self.captures(text, span);
        let engine = Replacing {
            text: text.as_ref(),
            range: Span::range,
            captures,
            other: &|_, _| Vec::new(),
        };
        engine.all::<T>(self.find_iter(text), replacer)
    }

    /// The pieces of the text before, between and after the matches. One that overlaps an earlier
    /// is left out.
    pub fn split<'a, T: Rewritable + ?Sized>(
        &'a self,
        text: &'a T,
    ) -> impl Iterator<Item = &'a T::Piece> {
        split(text, self.find_iter(text).map(|hit| hit.range()))
    }

    /// As [`find_iter`](Self::find_iter), for the matches that an [`Input`] allows. Anchored, it
    /// gives the shortest that starts there, even if another match lies inside it.
    pub fn find_iter_in<'a>(&'a self, input: Input<'a>) -> Spans<'a> {
        let scanner = if input.is_anchored() { &self.0.from_start } else { &self.0.scanner };
        Spans(scanner.hits(input.window(scanner.encoding())))
    }

    /// The end of each shortest match, ascending. O(mn) time in all, taken lazily.
    pub fn ends<'a, T: AsRef<[u8]> + ?Sized>(&'a self, text: &'a T) -> Ends<'a> {
        Ends(self.find_iter(text))
    }

    /// The ends of [`find_iter_in`](Self::find_iter_in).
    pub fn ends_in<'a>(&'a self, input: Input<'a>) -> Ends<'a> {
        Ends(self.find_iter_in(input))
    }

    /// A search for the shortest matches in a text that comes in chunks. O(mn) time in all, and
    /// O(m) memory however long a match is.
    pub fn stream(&self) -> Stream<Span> {
        self.0.scanner.stream()
    }

    /// The spans of [`find_iter`](Self::find_iter), found on rayon's threads with O(mn) work.
    /// Where a partial match stays open across a thread's whole share, that share is scanned again
    /// in sequence.
    #[cfg(feature = "rayon")]
    pub fn par_find_all<T: AsRef<[u8]> + ?Sized>(&self, text: &T) -> Vec<Span> {
        self.0.scanner.parallel(text.as_ref())
    }

    /// The ends of [`par_find_all`](Self::par_find_all), at the same cost.
    #[cfg(feature = "rayon")]
    pub fn par_ends<T: AsRef<[u8]> + ?Sized>(&self, text: &T) -> Vec<usize> {
        self.par_find_all(text).into_iter().map(|span| span.end).collect()
    }
}

impl fmt::Debug for Shortest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Shortest").field(self.info()).finish()
    }
}

impl Builder {
    /// Builds the engine from an expression.
    ///
    /// # Errors
    ///
    /// If the expression can match the empty string, has look-around, passes a limit, or names
    /// symbols that the mode lacks; or if the first match is asked for.
    pub fn build_expr(&self, expr: &Expr) -> Result<Shortest, Error> {
        if self.options.match_kind != MatchKind::Longest {
            let message =
                "a search for shortest matches reports them all, so it cannot take the first match";
            return Err(Error::new(ErrorKind::Unsupported, message));
        }
        Pattern::compile(expr, &self.options, &[], |pattern| {
            let paper = ShortSearch::new(&Nfa::new(pattern.clone()));
            if paper.matches_empty() {
                let message = "the pattern can match the empty string, which lies inside every \
                               other match, so it has no shortest matches to report";
                return Err(Error::new(ErrorKind::Unsupported, message));
            }
            let from_start = Scanner::new(FromStart(paper.clone()), pattern.alphabet().encoding());
            let (scanner, info) = choice::scanner(paper, &pattern, expr, &self.options);
            Ok(Shortest(Arc::new(Shared {
                groups: Groups::new(expr, &self.options),
                info,
                scanner,
                from_start,
            })))
        })
    }
}

/// The iterator of [`Shortest::find_iter`].
#[derive(Debug)]
pub struct Spans<'a>(Hits<'a, Span>);

impl Iterator for Spans<'_> {
    type Item = Span;

    #[inline]
    fn next(&mut self) -> Option<Span> {
        self.0.next()
    }

    fn count(self) -> usize {
        self.0.count()
    }
}

impl FusedIterator for Spans<'_> {}

/// The iterator of [`Shortest::ends`].
#[derive(Debug)]
pub struct Ends<'a>(Spans<'a>);

impl Iterator for Ends<'_> {
    type Item = usize;

    #[inline]
    fn next(&mut self) -> Option<usize> {
        self.0.next().map(|span| span.end)
    }

    fn count(self) -> usize {
        self.0.count()
    }
}

impl FusedIterator for Ends<'_> {}
