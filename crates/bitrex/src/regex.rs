//! One pattern and a set of patterns, and building them.

use crate::backend::Backend;
use crate::ceilings::{Patterns, Recipe, build_set};
use crate::choice;
use crate::error::Error;
use crate::frame::Frame;
use crate::hit::Match;
use crate::input::Input;
use crate::inspect::Properties;
use crate::list::PatternList;
use crate::options::{MaxCost, Options};
use crate::parse;
use crate::searcher::{Finding, Searcher};
use automaton_core::kernel::Pattern;
use automaton_core::{Expr, Span};
use std::borrow::Cow;
use std::collections::BTreeSet;
use std::ops::Deref;

/// One pattern. Its searches are those of [`Searcher`]. [`Options`] builds one that allows edits.
///
/// ```
/// let re = bitrex::Regex::new(r"(\d+)-(\d+)")?;
/// assert_eq!(re.find("pages 12-15").map(|hit| hit.range()), Some(6..11));
/// assert_eq!(re.replace_all("pages 12-15", "$1 to $2"), "pages 12 to 15");
/// # Ok::<(), bitrex::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Regex {
    searcher: Searcher,
    properties: Properties,
}

/// Many patterns at once. Its searches are those of [`Searcher`], and
/// [`Match::pattern`](crate::Match::pattern) says which pattern a hit is of.
///
/// Each pattern gives what it would give alone, but for empty matches. So the hits of different
/// patterns may overlap, and [`winners`](Searcher::winners) chooses among them.
/// [`first`](Searcher::first) takes the set for a list of rules.
///
/// ```
/// let set = bitrex::RegexSet::new([r"\d+", "pages?", "lines?"])?;
/// let hits: Vec<_> = set.find_iter("page 12").map(|hit| (hit.pattern, hit.range())).collect();
/// assert_eq!(hits, [(1, 0..4), (0, 5..7)]);
/// # Ok::<(), bitrex::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct RegexSet {
    searcher: Searcher,
}

impl Options {
    /// Builds one pattern.
    ///
    /// # Errors
    ///
    /// If the pattern is malformed or passes a limit, or the options don't go together.
    pub fn build(&self, pattern: &str) -> Result<Regex, Error> {
        choice::check(self)?;
        let mut regex = self.regex_of(parse::one(self, pattern)?)?;
        if parse::asks_for_best(self, pattern) {
            regex.searcher.0.finding = Finding::Best;
        }
        Ok(regex)
    }

    /// Builds one pattern from an expression, for a program with a notation of its own. The options
    /// for reading a pattern's text, such as its syntax and letter case, leave the expression as it
    /// is. It is [folded](Self::fold) if the text is.
    ///
    /// ```
    /// use bitrex::{Expr, Options};
    ///
    /// let expr = Expr::concat([Expr::literal("colo"), Expr::literal("u").optional(), Expr::literal("r")]);
    /// assert!(Options::new().max_cost(1).build_expr(&expr)?.is_match("a collor"));
    /// # Ok::<(), bitrex::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the expression passes a limit, or the options don't go together.
    pub fn build_expr(&self, expr: &Expr) -> Result<Regex, Error> {
        choice::check(self)?;
        Pattern::check_size(expr, &self.shared.limits)?;
        let expr = parse::pattern_folder(self)
            .iter_mut()
            .try_fold(expr.clone(), |expr, it| it.fold(expr))?;
        self.regex_of(Frame::new(self)?.around(expr)?)
    }

    /// Builds the alternation of some patterns, which may be a long list of words. Its groups are
    /// numbered through all of them, and its matches don't say which pattern they are of.
    ///
    /// # Errors
    ///
    /// As [`build`](Self::build). [`Error::pattern`] says which pattern is at fault, if one is.
    pub fn build_any(&self, patterns: impl IntoIterator<Item: AsRef<str>>) -> Result<Regex, Error> {
        choice::check(self)?;
        self.regex_of(parse::any(self, patterns.into_iter())?)
    }

    /// Builds a set. The memory limit applies to the whole set, and the other limits to each
    /// pattern.
    ///
    /// # Errors
    ///
    /// As [`build_any`](Self::build_any).
    pub fn build_set(
        &self,
        patterns: impl IntoIterator<Item: AsRef<str>>,
    ) -> Result<RegexSet, Error> {
        self.build_set_with_costs(patterns.into_iter().map(|pattern| (pattern, None)))
    }

    /// Builds a set in which a pattern may have a k of its own, in place of
    /// [`max_cost`](Self::max_cost).
    ///
    /// # Errors
    ///
    /// As [`build_any`](Self::build_any).
    pub fn build_set_with_costs<P: AsRef<str>>(
        &self,
        patterns: impl IntoIterator<Item = (P, Option<MaxCost>)>,
    ) -> Result<RegexSet, Error> {
        choice::check(self)?;
        let (mut patterns, mut list) = (patterns.into_iter(), PatternList::default());
        while list.bytes() <= self.shared.limits.memory || self.has_ceiling() {
            let Some((pattern, k)) = patterns.next() else {
                let recipe = Recipe { options: self.clone(), patterns: Patterns::Set(list.into()) };
                return Ok(RegexSet { searcher: Searcher::of(recipe)? });
            };
            list.push((pattern.as_ref(), k));
        }
        // A list whose text alone passes the limit is not kept, and the engine refuses it before it
        // has read it all.
        let rest = patterns.map(|(pattern, k)| (Cow::from(pattern.as_ref().to_owned()), k));
        let all = list.iter().map(|(pattern, k)| (pattern.into(), k)).chain(rest);
        Ok(RegexSet { searcher: Searcher::new(self, build_set(self, all)?) })
    }

    fn regex_of(&self, expr: Expr) -> Result<Regex, Error> {
        let searcher = match self.has_ceiling() {
            true => Searcher::of(Recipe {
                options: self.clone(),
                patterns: Patterns::One(expr.clone()),
            })?,
            false => Searcher::of_one(self, &expr)?,
        };
        Ok(Regex { searcher, properties: Properties(expr) })
    }
}

impl Regex {
    /// Builds a pattern with the default [`Options`].
    ///
    /// # Errors
    ///
    /// If the pattern is malformed or passes a limit.
    pub fn new(pattern: &str) -> Result<Self, Error> {
        Options::new().build(pattern)
    }

    /// The name of each group, from group 0.
    pub fn capture_names(&self) -> impl ExactSizeIterator<Item = Option<&str>> {
        self.capture_names_of(0)
    }

    /// The number of the group whose closing bracket a match in `text` passes last, which Python
    /// calls `lastindex`. `None` if no group took part, or if the match has an edit or is not in
    /// the text as that stands.
    ///
    /// ```
    /// let re = bitrex::Regex::new("(?:(a)|(b))+")?;
    /// assert_eq!(re.last_closed_group("ba", re.find("ba").unwrap()), Some(1));
    /// # Ok::<(), bitrex::Error>(())
    /// ```
    pub fn last_closed_group<T: AsRef<[u8]> + ?Sized>(
        &self,
        text: &T,
        hit: Match,
    ) -> Option<usize> {
        let groups = &self.searcher.0.notes.greedy.as_ref()?.groups;
        groups.last_closed(text.as_ref(), Span { start: hit.start, end: hit.end })
    }

    /// Facts about the pattern.
    pub fn properties(&self) -> &Properties {
        &self.properties
    }
}

impl RegexSet {
    /// Builds a set with the default [`Options`].
    ///
    /// # Errors
    ///
    /// If a pattern is malformed, or the set passes a limit.
    pub fn new(patterns: impl IntoIterator<Item: AsRef<str>>) -> Result<Self, Error> {
        Options::new().build_set(patterns)
    }

    /// The number of patterns.
    pub fn len(&self) -> usize {
        self.searcher.0.notes.len
    }

    /// Whether it has no pattern.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The indices of the patterns that match, ascending.
    pub fn matches<'a>(&'a self, input: impl Into<Input<'a>>) -> Vec<usize> {
        let input = input.into();
        match self.direct(&input) {
            Some(Backend::Set(set)) if input.scope.is_whole() => set.matching(input.scope.text),
            _ => Vec::from_iter(BTreeSet::from_iter(self.ends(input).map(|end| end.pattern))),
        }
    }
}

macro_rules! searchers {
    ($($name:ident),*) => {$(
        impl Deref for $name {
            type Target = Searcher;

            #[inline]
            fn deref(&self) -> &Searcher {
                &self.searcher
            }
        }

        impl From<$name> for Searcher {
            fn from(own: $name) -> Self {
                own.searcher
            }
        }
    )*};
}

searchers!(Regex, RegexSet);
