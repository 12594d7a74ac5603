//! Sharing one text among rayon's threads.

use super::{Searcher, ends_of, spans_of};
use crate::backend::Backend;
use crate::hit::Match;
use crate::input::{Input, Scope};
use crate::matches::{ByEngine, by_engine};
use automaton_core::Search;

/// The ends of a whole text, each in its engine's own form. There may be one for each byte, and a
/// `Match` is several times as large.
fn par_ends(backend: &Backend, text: &[u8]) -> impl Iterator<Item = Match> + use<> {
    by_engine!(map backend, engine => engine.par_ends(text).into_iter())
}

fn par_spans(backend: &Backend, text: &[u8]) -> impl Iterator<Item = Match> + use<> {
    by_engine!(map backend, engine => engine.par_find_all(text).into_iter())
}

impl Searcher {
    /// The matches of [`find_iter`](Self::find_iter), found on rayon's threads. A range or a circle
    /// is searched on the calling thread, and so is any text for [all its
    /// spans](crate::Options::all_spans).
    pub fn par_find_all<'a>(&'a self, input: impl Into<Input<'a>>) -> impl Iterator<Item = Match> {
        let input = input.into();
        let (own, shared) = match self.0.has_all_spans || self.is_round(input.scope) {
            true => (Some(self.find_iter(input)), None),
            false => (None, Some(self.shared_out(input, par_spans, spans_of))),
        };
        own.into_iter().flatten().chain(shared.into_iter().flatten())
    }

    /// The [`ends`](Self::ends), found on rayon's threads. A range is searched on the calling
    /// thread.
    pub fn par_ends<'t>(&self, input: impl Into<Input<'t>>) -> impl Iterator<Item = Match> {
        let input = input.into();
        let (own, shared) = match self.is_round(input.scope) {
            true => (self.listed_ends(input), None),
            false => (Vec::new(), Some(self.shared_out(input, par_ends, ends_of))),
        };
        own.into_iter().chain(shared.into_iter().flatten())
    }

    fn shared_out<I: Iterator<Item = Match>>(
        &self,
        input: Input<'_>,
        whole: fn(&Backend, &[u8]) -> I,
        part: fn(&Backend, Scope<'_>, &mut Vec<Match>),
    ) -> impl Iterator<Item = Match> + use<I> {
        let backend = self.direct(&input).filter(|_| input.scope.is_whole());
        let direct = backend.map(|backend| whole(backend, input.scope.text));
        let listed = match direct {
            Some(_) => Vec::new(),
            None => self.listed(input, &|backend, scope, hits| match scope.is_whole() {
                true => hits.extend(whole(backend, scope.text)),
                false => part(backend, scope, hits),
            }),
        };
        direct.into_iter().flatten().chain(listed)
    }
}
