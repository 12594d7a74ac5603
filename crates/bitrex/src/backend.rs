//! The kinds of engine behind one set of calls. An exact match has cost 0.

use crate::hit::{EngineHit, Match};
use crate::input::Scope;
use crate::matches::{ByEngine, Ends, Spans, by_engine};
use approx_weighted::{Alignment, Approx, ApproxSet, SetMatch};
use automaton_core::{Captures, Info, Matcher, Search, Span};
use shortest_substring::Shortest;

/// An engine that has been built. It searches one strand of a text, as the text stands.
///
/// A column of short texts makes millions of calls, each on a whole text. So the calls that give
/// one hit are inlined as far as the engine's own call, and leave a range to a function of its own.
pub(crate) type Backend = ByEngine<Matcher, Shortest, Approx, ApproxSet>;

fn costed(Match { start, end, cost, .. }: Match) -> approx_weighted::Match {
    approx_weighted::Match { start, end, cost }
}

impl Backend {
    pub fn info(&self) -> &Info {
        by_engine!(self, engine => engine.info())
    }

    #[inline]
    pub fn is_match(&self, scope: Scope<'_>) -> bool {
        match scope.is_whole() {
            true => by_engine!(self, engine => engine.is_match(scope.text)),
            false => self.ends(scope).next().is_some(),
        }
    }

    #[inline(always)]
    pub fn find(&self, scope: Scope<'_>) -> Option<Match> {
        if scope.is_whole() {
            return by_engine!(self, engine => engine.find(scope.text).map(EngineHit::into_match));
        } else if let Self::Exact(engine) = self
            && scope.is_anchored
            && scope.end == scope.text.len()
            && let Some(end) = engine.end_of_span_at(scope.text, scope.start)
        {
            return end.map(|end| Match::new(scope.start, end, 0, 0));
        }
        self.find_in_range(scope)
    }

    fn find_in_range(&self, scope: Scope<'_>) -> Option<Match> {
        let input = scope.for_engine();
        by_engine!(self, engine => engine.find_iter_in(input).next().map(EngineHit::into_match))
    }

    #[inline]
    pub fn spans<'a>(&'a self, scope: Scope<'a>) -> Spans<'a> {
        by_engine!(map self, engine => match scope.is_whole() {
            true => engine.find_iter(scope.text),
            false => engine.find_iter_in(scope.for_engine()),
        })
    }

    #[inline]
    pub fn ends<'a>(&'a self, scope: Scope<'a>) -> Ends<'a> {
        by_engine!(map self, engine => match scope.is_whole() {
            true => engine.ends(scope.text),
            false => engine.ends_in(scope.for_engine()),
        })
    }

    /// Ends, among which is the cheapest of each line.
    pub fn line_ends<'a>(&'a self, scope: Scope<'a>) -> Ends<'a> {
        match self {
            Self::Exact(engine) if scope.is_whole() => Ends::Exact(engine.line_ends(scope.text)),
            Self::Approx(engine) if scope.is_whole() => Ends::Approx(engine.line_ends(scope.text)),
            _ => self.ends(scope),
        }
    }

    #[inline(always)]
    pub fn best(&self, scope: Scope<'_>) -> Option<Match> {
        match self {
            Self::Approx(engine) if scope.is_whole() => {
                engine.best(scope.text).map(EngineHit::into_match)
            }
            _ => self.best_in_range(scope),
        }
    }

    fn best_in_range(&self, scope: Scope<'_>) -> Option<Match> {
        match self {
            Self::Approx(engine) => engine.best_in(scope.for_engine()).map(EngineHit::into_match),
            Self::Set(_) => self.spans(scope).min_by_key(|hit| hit.cost),
            Self::Exact(_) | Self::Shortest(_) => self.find(scope),
        }
    }

    /// The first span of the earliest pattern that has one.
    #[inline]
    pub fn first(&self, scope: Scope<'_>) -> Option<Match> {
        match self {
            Self::Set(set) => set.first_in(scope.for_engine()).map(EngineHit::into_match),
            Self::Exact(_) | Self::Shortest(_) | Self::Approx(_) => self.find(scope),
        }
    }

    /// The first of the ends that cost least.
    #[inline]
    pub fn best_end(&self, scope: Scope<'_>) -> Option<Match> {
        match self {
            Self::Exact(_) | Self::Shortest(_) => self.ends(scope).next(),
            Self::Approx(_) | Self::Set(_) => self.ends(scope).min_by_key(|end| end.cost),
        }
    }

    /// All of the scope as a match; in a set, of the first pattern for which that is cheapest.
    #[inline(always)]
    pub fn full_match(&self, scope: Scope<'_>) -> Option<Match> {
        let text = scope.text;
        match self {
            _ if scope.start > 0 || scope.end < text.len() => self.full_match_of_range(scope),
            Self::Exact(engine) => {
                engine.is_full_match(text).then(|| Match::new(0, text.len(), 0, 0))
            }
            Self::Shortest(_) => self.full_match_of_range(scope),
            Self::Approx(engine) => engine.full_match(text).map(EngineHit::into_match),
            Self::Set(set) => set.full_match(text).first().map(|hit| hit.into_match()),
        }
    }

    /// All of the scope as a match of each pattern that it is one of.
    pub fn full_matches(&self, scope: Scope<'_>) -> Vec<Match> {
        match self {
            Self::Set(set) if scope.start == 0 && scope.end == scope.text.len() => {
                set.full_match(scope.text).into_iter().map(EngineHit::into_match).collect()
            }
            Self::Set(_) => self.ends_of_whole(scope).collect(),
            _ => self.full_match(scope).into_iter().collect(),
        }
    }

    fn ends_of_whole<'a>(&'a self, scope: Scope<'a>) -> impl Iterator<Item = Match> {
        let ends = self.ends(Scope { is_anchored: true, ..scope });
        ends.filter(move |end| end.end == scope.end)
            .map(move |end| end.with_range(scope.start..scope.end))
    }

    fn full_match_of_range(&self, scope: Scope<'_>) -> Option<Match> {
        match self {
            Self::Shortest(_) => {
                self.find(scope).filter(|hit| hit.range() == (scope.start..scope.end))
            }
            _ => self.ends_of_whole(scope).min_by_key(|hit| hit.cost),
        }
    }

    /// The groups of a hit. `place` gives each its offsets, pattern and strand.
    #[inline]
    pub fn captures(
        &self,
        text: &[u8],
        hit: Match,
        place: impl Fn(Match) -> Match,
    ) -> Option<Captures<Match>> {
        let span = Span { start: hit.start, end: hit.end };
        let exact = |all: Captures| all.map(|group| place(group.into_match()));
        let edited = |all: Captures<approx_weighted::Match>| all.map(|it| place(it.into_match()));
        match self {
            Self::Exact(engine) => engine.captures(text, span).map(exact),
            Self::Shortest(engine) => engine.captures(text, span).map(exact),
            Self::Approx(engine) => engine.captures(text, costed(hit)).map(edited),
            Self::Set(set) => {
                set.captures(text, SetMatch::new(hit.pattern, costed(hit))).map(edited)
            }
        }
    }

    /// Where each group of a hit lies in the word of its alignment. `None` if the engine allows no
    /// edit.
    pub fn groups_in_word(&self, text: &[u8], hit: Match) -> Option<Captures> {
        match self {
            Self::Approx(engine) => engine.groups_in_word(text, costed(hit)),
            Self::Set(set) => set.groups_in_word(text, SetMatch::new(hit.pattern, costed(hit))),
            Self::Exact(_) | Self::Shortest(_) => None,
        }
    }

    pub fn allows_edits(&self) -> bool {
        match self {
            Self::Approx(engine) => !engine.is_exact_alternation(),
            Self::Set(_) => true,
            Self::Exact(_) | Self::Shortest(_) => false,
        }
    }

    /// The edits of a hit, unless the engine allows none.
    #[inline]
    pub fn align(&self, text: &[u8], hit: Match) -> Option<Alignment> {
        match self {
            Self::Approx(engine) => self.allows_edits().then(|| engine.align(text, costed(hit))),
            Self::Set(set) => Some(set.align(text, SetMatch::new(hit.pattern, costed(hit)))),
            Self::Exact(_) | Self::Shortest(_) => None,
        }
    }

    /// Whether a match may have an end and no span, as an approximate one that is empty does.
    pub fn can_match_without_span(&self) -> bool {
        match self {
            Self::Approx(engine) => engine.can_match_empty(),
            Self::Set(set) => set.can_match_empty(),
            Self::Exact(_) | Self::Shortest(_) => false,
        }
    }
}
