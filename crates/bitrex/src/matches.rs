//! The hits of any engine, as one iterator.

use crate::hit::{EngineHit, Match};
use std::fmt;
use std::iter::FusedIterator;

/// A value of each kind of engine: the engine itself, its iterator or its stream.
#[derive(Clone)]
pub(crate) enum ByEngine<E, S, A, M> {
    Exact(E),
    Shortest(S),
    Approx(A),
    Set(M),
}

/// Evaluates one expression for whichever variant of a [`ByEngine`] there is. With `map`, the
/// result is put in the same variant, so its type may differ between them.
macro_rules! by_engine {
    (map $value:expr, $own:ident => $call:expr) => {
        match $value {
            ByEngine::Exact($own) => ByEngine::Exact($call),
            ByEngine::Shortest($own) => ByEngine::Shortest($call),
            ByEngine::Approx($own) => ByEngine::Approx($call),
            ByEngine::Set($own) => ByEngine::Set($call),
        }
    };
    ($value:expr, $own:ident => $call:expr) => {
        match $value {
            ByEngine::Exact($own) => $call,
            ByEngine::Shortest($own) => $call,
            ByEngine::Approx($own) => $call,
            ByEngine::Set($own) => $call,
        }
    };
}

pub(crate) use by_engine;

impl<E, S, A, M> Iterator for ByEngine<E, S, A, M>
where
    E: Iterator<Item: EngineHit>,
    S: Iterator<Item: EngineHit>,
    A: Iterator<Item: EngineHit>,
    M: Iterator<Item: EngineHit>,
{
    type Item = Match;

    #[inline]
    fn next(&mut self) -> Option<Match> {
        by_engine!(self, hits => hits.next().map(EngineHit::into_match))
    }

    /// There may be an end for each byte of the text, so the engine is told apart once, outside the
    /// loop.
    #[inline]
    fn fold<B, F: FnMut(B, Match) -> B>(self, first: B, fold: F) -> B {
        by_engine!(self, hits => hits.map(EngineHit::into_match).fold(first, fold))
    }
}

pub(crate) type Spans<'a> = ByEngine<
    automaton_core::Spans<'a>,
    shortest_substring::Spans<'a>,
    approx_weighted::Matches<'a>,
    approx_weighted::SetMatches<'a>,
>;

pub(crate) type Ends<'a> = ByEngine<
    automaton_core::Ends<'a>,
    shortest_substring::Ends<'a>,
    approx_weighted::Ends<'a>,
    approx_weighted::SetEnds<'a>,
>;

/// The iterator of [`find_iter`](crate::Searcher::find_iter) and of
/// [`ends`](crate::Searcher::ends).
pub struct Matches<'a>(pub(crate) Source<'a>);

pub(crate) enum Source<'a> {
    Spans(Spans<'a>),
    Ends(Ends<'a>),
    /// Hits that have all been found already.
    Listed(std::vec::IntoIter<Match>),
    /// Hits that the library finds as they are asked for.
    Own(Box<dyn Iterator<Item = Match> + Send + 'a>),
}

impl Iterator for Matches<'_> {
    type Item = Match;

    #[inline]
    fn next(&mut self) -> Option<Match> {
        match &mut self.0 {
            Source::Spans(spans) => spans.next(),
            Source::Ends(ends) => ends.next(),
            Source::Listed(hits) => hits.next(),
            Source::Own(hits) => hits.next(),
        }
    }

    #[inline]
    fn fold<B, F: FnMut(B, Match) -> B>(self, first: B, fold: F) -> B {
        match self.0 {
            Source::Spans(spans) => spans.fold(first, fold),
            Source::Ends(ends) => ends.fold(first, fold),
            Source::Listed(hits) => hits.fold(first, fold),
            Source::Own(hits) => hits.fold(first, fold),
        }
    }
}

impl FusedIterator for Matches<'_> {}

impl fmt::Debug for Matches<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Matches").finish_non_exhaustive()
    }
}
