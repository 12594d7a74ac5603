//! The engine and its calls.

use super::branches::{BranchSpans, Branches};
use super::hits::{Ends, EndsBy, Matches, Spans};
use super::list::Alternation;
use crate::dictionary::WordSpans;
use crate::ends::Verified;
use crate::model::{End, Match, Settings, Spec};
use crate::plan::{self, Plan};
use crate::spans::{AlignedGroups, Batches, Finder};
use crate::verify::{Alignment, VerifierScratch};
use automaton_core::kernel::{
    Encoding, Hits, List, Pool, Replacing, Scanner, Window, held_back, split, tally,
};
use automaton_core::{Captures, Error, Expr, Info, Input, Options, Replacer, Rewritable, Stream};
use std::fmt;
use std::sync::{Arc, OnceLock};

/// Search within a weighted edit cost. Clones are cheap.
///
/// `text` is a `&str`, a `&[u8]` or anything else that holds bytes. Worst cases are for a text of
/// n symbols and a pattern of m positions; the crate's front page says what a *step* costs.
#[derive(Clone)]
pub struct Approx(pub(crate) Arc<Shared>);

pub(crate) struct Shared {
    pub body: Body,
    positions: usize,
    info: OnceLock<Info>,
    pub encoding: Encoding,
    /// The scan for ends. An alternation that is split into branches has none of its own.
    scanner: Option<Scanner<End>>,
    from_start: OnceLock<Box<Scanner<End>>>,
    cheaper: Option<Box<Cheaper>>,
    pub batches: Pool<Batches>,
    aligning: Pool<VerifierScratch>,
}

pub(crate) enum Body {
    Pattern(Plan),
    Words(Alternation),
    Branches(Box<Branches>),
}

/// The search at each of the lower values of k in the plan's [`Deepening`](plan::Deepening). Each
/// engine is built when it is first tried.
struct Cheaper {
    expr: Expr,
    options: Options,
    settings: Settings,
    engines: Vec<OnceLock<Option<Approx>>>,
}

impl Cheaper {
    /// Room for `count` engines, which between them take a quarter of the memory limit at most.
    fn new(spec: Spec<'_>, count: usize) -> Self {
        let mut options = spec.options;
        options.limits.memory /= 4 * count;
        Self {
            expr: spec.expr.clone(),
            options,
            settings: Settings { max_cost: spec.max_cost, ..spec.settings.clone() },
            engines: vec![OnceLock::new(); count],
        }
    }

    fn best(&self, costs: &[u32], window: Window<'_>) -> Option<Match> {
        let build = |cost: u32| {
            let settings = &Settings { ceiling: Some(cost), ..self.settings.clone() };
            let (expr, max_cost) = (&self.expr, settings.max_cost);
            Approx::of(Spec { expr, max_cost, options: self.options, settings }).ok()
        };
        costs.iter().zip(&self.engines).find_map(|(&cost, engine)| {
            tally::note("iterative deepening", None);
            engine.get_or_init(|| build(cost)).as_ref()?.best_in_one_scan(window)
        })
    }
}

impl Approx {
    pub(super) fn of(spec: Spec<'_>) -> Result<Self, Error> {
        Self::build(spec, true)
    }

    /// The engine, without taking a long alternation apart.
    pub(super) fn unsplit(spec: Spec<'_>) -> Result<Self, Error> {
        Self::build(spec, false)
    }

    fn build(spec: Spec<'_>, may_split: bool) -> Result<Self, Error> {
        let split = || {
            Ok::<_, Error>(if may_split {
                Branches::new(spec)?.map(|it| Body::Branches(Box::new(it)))
            } else {
                None
            })
        };
        let listed =
            || Ok(plan::list_words(spec)?.map(|words| Body::Words(Alternation::new(words, spec))));
        // If the pattern is one list with shared assertions, splitting goes first, since it soon
        // tells whether all the words suit a dictionary. Otherwise the dictionary goes first,
        // because splitting would not recognise a word that has assertions of its own.
        let is_one_list = List::of(spec.expr, &spec.options.limits).is_some();
        let tries: [&dyn Fn() -> _; 2] =
            if is_one_list { [&split, &listed] } else { [&listed, &split] };
        let special = tries.into_iter().find_map(|build| build().transpose());
        let body = special.unwrap_or_else(|| Plan::new(spec).map(Body::Pattern))?;
        Ok(Self::with_body(spec, body))
    }

    fn with_body(spec: Spec<'_>, body: Body) -> Self {
        let (scanner, lower_costs) = match &body {
            Body::Pattern(plan) => (Some(plan.scanner()), plan.deepening.costs.len()),
            Body::Words(list) => (Some(list.scanner()), 0),
            Body::Branches(_) => (None, 0),
        };
        Self(Arc::new(Shared {
            positions: spec.expr.positions() as usize,
            info: OnceLock::new(),
            encoding: spec.options.encoding(),
            scanner,
            from_start: OnceLock::new(),
            cheaper: (lower_costs > 0).then(|| Box::new(Cheaper::new(spec, lower_costs))),
            batches: Pool::new(Batches::default),
            aligning: Pool::new(VerifierScratch::default),
            body,
        }))
    }

    /// The scan for all the pattern's ends.
    #[inline]
    pub(crate) fn scanner(&self) -> &Scanner<End> {
        match (&self.0.scanner, &self.0.body) {
            (Some(scanner), _) => scanner,
            (None, Body::Branches(branches)) => branches.whole().scanner(),
            (None, _) => unreachable!("only branches have no scan of their own"),
        }
    }

    /// Builds the engine from a pattern in regex syntax, for at most `k` edits of cost 1 in all.
    ///
    /// # Errors
    ///
    /// If the pattern is malformed, or it or `k` passes a limit.
    #[cfg(feature = "parse")]
    pub fn new(pattern: &str, k: u32) -> Result<Self, Error> {
        Self::builder().max_cost(k).build(pattern)
    }

    /// Builds the engine from an expression, for at most `k` edits of cost 1 in all.
    ///
    /// # Errors
    ///
    /// If the expression or `k` passes a limit, or the expression names raw bytes.
    pub fn from_expr(expr: &Expr, k: u32) -> Result<Self, Error> {
        Self::builder().max_cost(k).build_expr(expr)
    }

    /// The kernels that were chosen and the size of their tables. An engine builds its quicker
    /// kernels only once it has searched enough text to pay for them; this call builds them all.
    pub fn info(&self) -> &Info {
        self.0.info.get_or_init(|| {
            let mut info = match &self.0.body {
                Body::Pattern(plan) => plan.info(),
                Body::Words(list) => list.info(),
                Body::Branches(branches) => branches.info(),
            };
            info.positions = self.0.positions;
            info
        })
    }

    /// Whether any substring, even an empty one, costs at most k. At most n steps.
    pub fn is_match<T: AsRef<[u8]> + ?Sized>(&self, text: &T) -> bool {
        self.ends(text).next().is_some()
    }

    /// Whether the whole text costs at most k. O(mn) time.
    pub fn is_full_match<T: AsRef<[u8]> + ?Sized>(&self, text: &T) -> bool {
        self.full_match(text).is_some()
    }

    /// The whole text as a match, with its cost, if that is at most k. O(mn) time.
    ///
    /// ```
    /// # #[cfg(feature = "parse")] {
    /// let re = approx_weighted::Approx::new("Lundberg", 2)?;
    /// assert_eq!(re.full_match("Lundbrg").map(|hit| hit.cost), Some(1));
    /// assert_eq!(re.full_match("Dr Lundberg"), None);
    /// # }
    /// # Ok::<(), approx_weighted::Error>(())
    /// ```
    #[inline]
    pub fn full_match<T: AsRef<[u8]> + ?Sized>(&self, text: &T) -> Option<Match> {
        let text = text.as_ref();
        let known = match &self.0.body {
            Body::Pattern(plan) => plan.finder.verifier.whole(text).ok(),
            Body::Words(_) | Body::Branches(_) => None,
        };
        let cost = known.unwrap_or_else(|| self.by_anchored_scan(text));
        Some(Match { start: 0, end: text.len(), cost: cost? })
    }

    fn by_anchored_scan(&self, text: &[u8]) -> Option<u32> {
        let mut ends = self.ends_in(Input::new(text).anchored(true));
        ends.find(|hit| hit.end == text.len()).map(|hit| hit.cost)
    }

    /// Every offset whose least cost is at most k, ascending. n steps in all, taken lazily.
    pub fn ends<'a, T: AsRef<[u8]> + ?Sized>(&'a self, text: &'a T) -> Ends<'a> {
        self.ends_of(Window::whole(text.as_ref()), false)
    }

    /// As [`ends`](Self::ends), for the matches that an [`Input`] allows. Anchored, O(mn) time.
    pub fn ends_in<'a>(&'a self, input: Input<'a>) -> Ends<'a> {
        self.ends_of(input.window(self.0.encoding), input.is_anchored())
    }

    /// Whether the pattern is a long alternation with no edits, for which this engine stands in for
    /// an exact one.
    #[doc(hidden)]
    pub fn is_exact_alternation(&self) -> bool {
        matches!(&self.0.body, Body::Branches(branches) if branches.is_exact())
    }

    /// Whether this engine would beat an exact engine's one automaton, on a pattern with no edits.
    #[doc(hidden)]
    pub fn suits_exact_alternation(expr: &Expr) -> bool {
        plan::is_long_alternation(expr)
    }

    /// Some of the [ends](Self::ends), among which is the cheapest of each line.
    #[doc(hidden)]
    pub fn line_ends<'a>(&'a self, text: &'a [u8]) -> Ends<'a> {
        let Body::Branches(branches) = &self.0.body else { return self.ends(text) };
        Ends(EndsBy::Branches(Box::new(branches.ends(Input::new(text), Some(text)))))
    }

    #[inline]
    fn ends_of<'a>(&'a self, window: Window<'a>, is_anchored: bool) -> Ends<'a> {
        Ends(match &self.0.body {
            Body::Branches(branches) => EndsBy::Branches(Box::new(
                branches.ends(Input::of_window(window).anchored(is_anchored), None),
            )),
            _ => EndsBy::Scan(self.scan(window, is_anchored)),
        })
    }

    #[inline]
    fn scan<'a>(&'a self, window: Window<'a>, is_anchored: bool) -> Hits<'a, End> {
        let (scanner, encoding) = (self.scanner(), self.0.encoding);
        match &self.0.body {
            Body::Pattern(plan) if is_anchored => {
                let anchored =
                    || Verified { verifier: plan.finder.verifier.clone(), is_anchored: true };
                let scanner = || Box::new(Scanner::new(anchored(), encoding));
                self.0.from_start.get_or_init(scanner).hits(window)
            }
            Body::Words(list) if is_anchored => {
                scanner.hits(window.part(0..0, encoding)).after(list.anchored_ends(window))
            }
            _ => scanner.hits(window),
        }
    }

    /// The first match of [`find_iter`](Self::find_iter), at the same worst case.
    pub fn find<T: AsRef<[u8]> + ?Sized>(&self, text: &T) -> Option<Match> {
        self.find_iter(text).next()
    }

    /// Non-empty matches that don't overlap, in text order. They are chosen by taking the cheapest,
    /// dropping all that overlap it, and repeating; so raising k never loses one. The builder sets
    /// the rule for [ties](crate::Builder::ties), and can let them
    /// [overlap](crate::Builder::overlapping).
    ///
    /// n steps, and for most matches O(c) time for each of their symbols, where c is their cost.
    /// O(kmn) at worst. Memory grows only with a run of overlapping matches that has no bound.
    pub fn find_iter<'a, T: AsRef<[u8]> + ?Sized>(&'a self, text: &'a T) -> Matches<'a> {
        self.matches(Window::whole(text.as_ref()), false)
    }

    /// As [`find_iter`](Self::find_iter), for the matches that an [`Input`] allows.
    pub fn find_iter_in<'a>(&'a self, input: Input<'a>) -> Matches<'a> {
        self.matches(input.window(self.0.encoding), input.is_anchored())
    }

    #[inline]
    fn matches<'a>(&'a self, window: Window<'a>, is_anchored: bool) -> Matches<'a> {
        Matches(match &self.0.body {
            Body::Pattern(Plan { finder, .. }) => {
                let mut ends = self.scan(window, is_anchored);
                // Most fields and lines have no match, and need no working memory for spans.
                if ends.is_short_and_empty() {
                    return Matches(Spans::One(None));
                }
                let (text, mut batches) = (finder.verifier.text(window), self.0.batches.get());
                batches.reset();
                match is_anchored {
                    true => Spans::One(
                        ends.last()
                            .and_then(|last| batches.anchored(&finder.verifier, text, last.end)),
                    ),
                    false => Spans::FromEnds { ends, finder, text, batches },
                }
            }
            Body::Branches(branches) if is_anchored => {
                Spans::One(branches.best(Input::of_window(window).anchored(true)))
            }
            Body::Branches(branches) => {
                Spans::Branches(Box::new(BranchSpans::new(branches, window)))
            }
            Body::Words(list) if is_anchored => Spans::One(list.anchored_span(window)),
            Body::Words(list) => Spans::Words(WordSpans::new(&list.dictionary, window)),
        })
    }

    /// The cheapest non-empty match, and of those the first by the rule for ties. O(mn) time. It
    /// follows the cost of that match rather than k, so a high k is a cheap way to ask for the
    /// closest match, whatever it costs.
    pub fn best<T: AsRef<[u8]> + ?Sized>(&self, text: &T) -> Option<Match> {
        self.best_in_window(Window::whole(text.as_ref()))
    }

    /// As [`best`](Self::best), for the matches that an [`Input`] allows.
    pub fn best_in(&self, input: Input<'_>) -> Option<Match> {
        match input.is_anchored() {
            true => self.find_iter_in(input).next(),
            false => self.best_in_window(input.window(self.0.encoding)),
        }
    }

    #[inline]
    fn best_in_window(&self, window: Window<'_>) -> Option<Match> {
        let by_lower_k = match (&self.0.body, &self.0.cheaper) {
            (Body::Pattern(Plan { deepening, .. }), Some(cheaper))
                if window.bytes.len() >= deepening.shortest_text =>
            {
                cheaper.best(&deepening.costs, window)
            }
            _ => None,
        };
        by_lower_k.or_else(|| self.best_in_one_scan(window))
    }

    fn best_in_one_scan(&self, window: Window<'_>) -> Option<Match> {
        match &self.0.body {
            Body::Pattern(Plan { finder: Finder { verifier, .. }, .. }) => {
                let mut batches = self.0.batches.get();
                batches.reset();
                batches.best(verifier, verifier.text(window), self.scanner().hits(window))
            }
            Body::Words(list) => list.best(window),
            Body::Branches(branches) => branches.best(Input::of_window(window)),
        }
    }

    /// The edits that turn `hit`, a match in `text`, into a word of the pattern. For a hit of n
    /// symbols and cost c, most patterns take O(cn) time; at worst, O(mn) time and O(n + m√n)
    /// space.
    pub fn align<T: AsRef<[u8]> + ?Sized>(&self, text: &T, hit: Match) -> Alignment {
        let alignment = match &self.0.body {
            Body::Pattern(plan) => {
                plan.finder.verifier.align(&mut self.0.aligning.get(), text.as_ref(), hit)
            }
            Body::Words(list) => list.align(text.as_ref(), hit),
            Body::Branches(branches) => Some(branches.align(text.as_ref(), hit)),
        };
        alignment.unwrap_or_default()
    }

    /// The groups within `hit`, a match in `text`, each with its own cost; or `None` if it is no
    /// match. They are those of its [alignment](Self::align), and with no edit those that `regex`
    /// prefers. An extra symbol at a group's edge is left outside where the budgets allow. The time
    /// is linear in the span.
    pub fn captures<T: AsRef<[u8]> + ?Sized>(
        &self,
        text: &T,
        hit: Match,
    ) -> Option<Captures<Match>> {
        match &self.0.body {
            Body::Pattern(plan) => plan.finder.captures(&self.0.aligning, text.as_ref(), hit),
            Body::Words(list) => list.captures(text.as_ref(), hit),
            Body::Branches(branches) => branches.captures(text.as_ref(), hit),
        }
    }

    /// Where each group of `hit` lies in the word of its [alignment](Self::align).
    #[doc(hidden)]
    pub fn groups_in_word(&self, text: &[u8], hit: Match) -> Option<Captures> {
        self.groups()?.in_word(text, hit, &self.align(text, hit))
    }

    fn groups(&self) -> Option<&AlignedGroups> {
        match &self.0.body {
            Body::Pattern(plan) => Some(&plan.finder.groups),
            Body::Words(list) => list.groups.as_ref(),
            Body::Branches(branches) => Some(&branches.groups),
        }
    }

    /// The groups of each match of [`find_iter`](Self::find_iter).
    pub fn captures_iter<'a, T: AsRef<[u8]> + ?Sized>(
        &'a self,
        text: &'a T,
    ) -> impl Iterator<Item = Captures<Match>> {
        let whole = Window::whole(text.as_ref()).numbered();
        self.find_iter(text).filter_map(move |hit| whole.lend(|| self.captures(text, hit)))
    }

    /// The name of each group, from group 0.
    pub fn capture_names(&self) -> impl ExactSizeIterator<Item = Option<&str>> {
        self.groups().map_or(&[None][..], AlignedGroups::names).iter().map(Option::as_deref)
    }

    /// A copy of the text with each match replaced by a template or a closure: see [`Replacer`]. In
    /// a template, `$word` is the word of the pattern that the text stands for, unless a group has
    /// that name. A match that overlaps an earlier is left out.
    ///
    /// ```
    /// # #[cfg(feature = "parse")] {
    /// let re = approx_weighted::Approx::new(r"(?<name>Lundberg), \d+", 1)?;
    /// assert_eq!(re.replace_all("Dr Lundbrg, 41.", "$word [$name]"), "Dr Lundberg, 41 [Lundbrg].");
    /// # }
    /// # Ok::<(), approx_weighted::Error>(())
    /// ```
    pub fn replace_all<T: Rewritable + ?Sized>(
        &self,
        text: &T,
        replacer: impl Replacer<Match>,
    ) -> T::Output {
        let captures = &|hit| self.captures(text, hit);
        let other =
            &|hit, name: &str| if name == "word" { self.align(text, hit).word } else { Vec::new() };
        let replacing = Replacing { text: text.as_ref(), range: Match::range, captures, other };
        Window::whole(text.as_ref()).lend(|| replacing.all::<T>(self.find_iter(text), replacer))
    }

    /// The pieces of the text before, between and after the matches. One that overlaps an earlier
    /// is left out.
    pub fn split<'a, T: Rewritable + ?Sized>(
        &'a self,
        text: &'a T,
    ) -> impl Iterator<Item = &'a T::Piece> {
        split(text, self.find_iter(text).map(|hit| hit.range()))
    }

    /// A search for [`ends`](Self::ends) in a text that comes in chunks. n steps in all.
    pub fn stream(&self) -> Stream<End> {
        let Body::Pattern(plan) = &self.0.body else { return self.scanner().stream() };
        held_back(self.scanner().stream(), [&plan.finder.verifier.graphs.expr], &plan.options)
    }

    /// [`ends`](Self::ends), found on rayon's threads. Under 3n steps in all. Where a partial
    /// match stays alive across a thread's whole share, that share is scanned again in sequence.
    #[cfg(feature = "rayon")]
    pub fn par_ends<T: AsRef<[u8]> + ?Sized>(&self, text: &T) -> Vec<End> {
        self.scanner().parallel(text.as_ref())
    }
}

impl fmt::Debug for Approx {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Approx").field(self.info()).finish()
    }
}
