//! The engine and its calls.

use crate::counters::{FromStart, Graph};
use crate::model::Model;
use crate::paper::Paper;
use crate::{Alignment, Costs, Match, Matches, choice, spans, traceback};
use automaton_core::kernel::{Hits, Pattern, Pool, Scanner, Window, factored};
use automaton_core::{Class, Error, Expr, Info, Input, Kernel, Setting, Stream};
use std::fmt;
use std::sync::Arc;
use thompson::Nfa;

/// An offset where some match ends, and the least cost of one that does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct End {
    /// The offset after the match's last byte.
    pub end: usize,
    /// The least cost.
    pub cost: u32,
}

/// Search within a weighted edit cost. Clones are cheap.
///
/// `text` is a `&str`, a `&[u8]` or anything else that holds bytes. Worst cases are for a text of
/// n symbols and a pattern of m positions; the crate's front page says what a *step* costs.
#[derive(Clone)]
pub struct Approx(Arc<Shared>);

struct Shared {
    info: Info,
    scanner: Scanner<End>,
    from_start: Scanner<End>,
    forward: Arc<Graph>,
    backward: Graph,
    scratch: Pool<spans::Scratch>,
}

#[derive(Clone, Debug, Default)]
struct Settings {
    max_cost: u32,
    costs: Costs,
    tables: Option<usize>,
}

automaton_core::builder!(Approx, Settings);

impl Builder {
    /// Sets k, the greatest cost of a match. The default is 0.
    pub fn max_cost(mut self, k: u32) -> Self {
        self.settings.max_cost = k;
        self
    }

    /// Sets what each edit costs. By default each costs 1.
    pub fn costs(mut self, costs: Costs) -> Self {
        self.settings.costs = costs;
        self
    }

    /// Splits each of the tables J and H into tables of ⌈m/t⌉ counters: t of them, and more where
    /// a group would cross from one word to the next. By default the tables are kept small enough
    /// for the processor's caches, and left out when k or m is too large for that.
    pub fn tables(mut self, t: usize) -> Self {
        self.settings.tables = Some(t);
        self
    }

    /// Builds the engine from an expression.
    ///
    /// # Errors
    ///
    /// If the expression, k or the tables asked for pass a limit, or the expression names
    /// symbols that the mode lacks.
    pub fn build_expr(&self, expr: &Expr) -> Result<Approx, Error> {
        let (Settings { max_cost, costs, tables }, options) = (&self.settings, &self.options);
        // Two costs must add up without overflow, whatever the limit is set to.
        let mut limits = options.limits;
        limits.max_cost = limits.max_cost.min(u32::MAX / 2 - 1);
        if *max_cost > limits.max_cost {
            let found = format!("the maximum cost k is {max_cost}");
            return Err(Error::over_limit(found, Setting::MaxCost, (*max_cost).into(), &limits));
        }
        let distinct: Vec<Class> = costs.text_symbols().into_iter().map(Class::from).collect();
        Pattern::check(expr, &options.limits)?;
        let as_written = options.kernel == Kernel::Paper || tables.is_some();
        let compact = if as_written { expr.clone() } else { factored(expr, &options.limits) };
        Pattern::compile(&compact, options, &distinct, |pattern| {
            let nfa = Nfa::new(pattern);
            let model = Arc::new(Model::new(nfa.pattern(), costs, *max_cost, &options.limits)?);
            let forward = Arc::new(Graph::new(&nfa, model.clone()));
            let paper = Paper::new(&nfa, &forward, *tables, &options.limits)?;
            let (scanner, mut info) = choice::scanner(&model, paper, options);
            info.positions = expr.positions() as usize;
            let backward = Graph::new(&nfa.reversed(), model);
            let from_start = Scanner::new(FromStart(forward.clone()), scanner.encoding());
            let scratch = Pool::new(spans::Scratch::default);
            Ok(Approx(Arc::new(Shared { info, scanner, from_start, forward, backward, scratch })))
        })
    }
}

impl Approx {
    /// Builds the engine from a pattern in regex syntax, for at most `k` edits of cost 1.
    ///
    /// # Errors
    ///
    /// If the pattern is malformed, or it or `k` passes a limit.
    #[cfg(feature = "parse")]
    pub fn new(pattern: &str, k: u32) -> Result<Self, Error> {
        Self::builder().max_cost(k).build(pattern)
    }

    /// Builds the engine from an expression, for at most `k` edits of cost 1.
    ///
    /// # Errors
    ///
    /// If the expression or `k` passes a limit, or the expression names raw bytes.
    pub fn from_expr(expr: &Expr, k: u32) -> Result<Self, Error> {
        Self::builder().max_cost(k).build_expr(expr)
    }

    /// The kernel that was chosen and the size of its tables.
    pub fn info(&self) -> &Info {
        &self.0.info
    }

    /// Whether any substring, even an empty one, costs at most k. At most n steps.
    pub fn is_match<T: AsRef<[u8]> + ?Sized>(&self, text: &T) -> bool {
        self.ends(text).next().is_some()
    }

    /// Whether the whole text costs at most k. O(mn) time.
    pub fn is_full_match<T: AsRef<[u8]> + ?Sized>(&self, text: &T) -> bool {
        let len = text.as_ref().len();
        self.ends_in(Input::new(text).anchored(true)).any(|hit| hit.end == len)
    }

    /// Every offset whose least cost is at most k, ascending. n steps in all, taken lazily.
    pub fn ends<'a, T: AsRef<[u8]> + ?Sized>(&'a self, text: &'a T) -> Ends<'a> {
        Ends(Source::Lazy(self.0.scanner.hits(Window::whole(text.as_ref()))))
    }

    /// As [`ends`](Self::ends), for the matches that an [`Input`] allows. Anchored, O(mn) time.
    pub fn ends_in<'a>(&'a self, input: Input<'a>) -> Ends<'a> {
        let scanner = if input.is_anchored() { &self.0.from_start } else { &self.0.scanner };
        Ends(Source::Lazy(scanner.hits(input.window(scanner.encoding()))))
    }

    /// The first match of [`find_iter`](Self::find_iter), at the same worst case.
    pub fn find<T: AsRef<[u8]> + ?Sized>(&self, text: &T) -> Option<Match> {
        self.find_iter(text).next()
    }

    /// Non-empty matches that don't overlap, in text order. They are chosen by taking the cheapest
    /// (ties: leftmost, then longest), dropping all that overlap it, and repeating; so raising k
    /// never loses one.
    ///
    /// n steps, and O(m) time for each symbol near a match and each distinct cost among the
    /// matches there: O(kmn) at worst. Memory grows with the longest run of overlapping matches.
    pub fn find_iter<'a, T: AsRef<[u8]> + ?Sized>(&'a self, text: &'a T) -> Matches<'a> {
        self.find_iter_in(Input::new(text))
    }

    /// As [`find_iter`](Self::find_iter), for the matches that an [`Input`] allows.
    pub fn find_iter_in<'a>(&'a self, input: Input<'a>) -> Matches<'a> {
        Matches::new(self.ends_in(input.clone()), &input, &self.0.backward, self.0.scratch.get())
    }

    /// The cheapest non-empty match (ties: leftmost, then longest). n steps and O(mn) time.
    pub fn best<T: AsRef<[u8]> + ?Sized>(&self, text: &T) -> Option<Match> {
        self.find_iter(text).cheapest()
    }

    /// The edits that turn `hit`, a match in `text`, into a word of the pattern. For a hit of n
    /// symbols, O(mn) time and O(n + m√n) space.
    pub fn align<T: AsRef<[u8]> + ?Sized>(&self, text: &T, hit: Match) -> Alignment {
        traceback::align(&self.0.forward, text.as_ref(), hit.range()).unwrap_or_default()
    }

    /// A search for [`ends`](Self::ends) in a text that comes in chunks. n steps in all.
    pub fn stream(&self) -> Stream<End> {
        self.0.scanner.stream()
    }

    /// [`ends`](Self::ends), found on rayon's threads. Under 3n steps in all. Where a partial
    /// match stays alive across a thread's whole share, that share is scanned again in sequence.
    #[cfg(feature = "rayon")]
    pub fn par_ends<T: AsRef<[u8]> + ?Sized>(&self, text: &T) -> Vec<End> {
        self.0.scanner.parallel(text.as_ref())
    }

    /// The matches of [`find_iter`](Self::find_iter), at the same worst case. The ends are found
    /// on rayon's threads, and their starts on this one.
    #[cfg(feature = "rayon")]
    pub fn par_find_all<T: AsRef<[u8]> + ?Sized>(&self, text: &T) -> Vec<Match> {
        let ends = Ends(Source::Found(self.par_ends(text).into_iter()));
        Matches::new(ends, &Input::new(text), &self.0.backward, self.0.scratch.get()).collect()
    }
}

impl fmt::Debug for Approx {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Approx").field(self.info()).finish()
    }
}

/// The iterator of [`Approx::ends`].
#[derive(Debug)]
pub struct Ends<'a>(Source<'a>);

#[derive(Debug)]
enum Source<'a> {
    Lazy(Hits<'a, End>),
    #[cfg(feature = "rayon")]
    Found(std::vec::IntoIter<End>),
}

impl Iterator for Ends<'_> {
    type Item = End;

    #[inline]
    fn next(&mut self) -> Option<End> {
        match &mut self.0 {
            Source::Lazy(hits) => hits.next(),
            #[cfg(feature = "rayon")]
            Source::Found(hits) => hits.next(),
        }
    }
}

impl std::iter::FusedIterator for Ends<'_> {}
