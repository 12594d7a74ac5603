//! The search of a long text that is folded, a piece at a time.
//!
//! Folding all of the text first would take as much memory again, and a loop that asks for one
//! match after another would take quadratic time. So a piece is folded and cut at an offset that no
//! match crosses, and the next piece starts there. Where no such offset is found, the piece grows.

use super::{PlainCall, Searcher, first_end_of};
use crate::fold::{Folded, Folding, tidy};
use crate::hit::Match;
use crate::input::{Input, Scope};

/// The first piece is short, since one match may be all that is wanted. The longest still fits in a
/// processor's cache.
const FIRST_PIECE: usize = 512;
const LONGEST_PIECE: usize = 128 << 10;
/// So many offsets near the end of a piece are tried for its cut.
const CUTS_TRIED: usize = 4;

pub(super) struct Pieces<'a> {
    searcher: &'a Searcher,
    folding: &'a Folding,
    call: PlainCall,
    /// What is still to be searched.
    rest: Option<Scope<'a>>,
    len: usize,
    buffer: Vec<u8>,
}

impl Searcher {
    /// The hits of a call in order, if the text is folded and the hits in a piece don't depend on
    /// the rest of the text.
    pub(super) fn in_pieces<'a>(
        &'a self,
        scope: Scope<'a>,
        call: PlainCall,
    ) -> Option<std::iter::Flatten<Pieces<'a>>> {
        let folding = self.0.notes.folding.as_ref().filter(|_| !self.is_best_only())?;
        let rest = Some(scope).filter(|scope| scope.start <= scope.end);
        Some(
            Pieces { searcher: self, folding, call, rest, len: FIRST_PIECE, buffer: Vec::new() }
                .flatten(),
        )
    }

    /// Runs a search of plain text on all of an input, folded, and gives its hits as those of the
    /// original.
    pub(super) fn folded(
        &self,
        folding: &Folding,
        Input { scope, buffer }: Input<'_>,
        search: impl FnOnce(Input<'_>) -> Vec<Match>,
    ) -> Vec<Match> {
        if scope.start > scope.end {
            return Vec::new();
        }
        let mut own_buffer = Vec::new();
        let buffer = buffer.unwrap_or(&mut own_buffer);
        let folded = folding.fold(scope, buffer);
        let hits =
            self.restored(&folded, scope, search(Input { scope: folded.scope(), buffer: None }));
        folded.recycle(buffer);
        hits
    }

    fn restored(&self, folded: &Folded<'_>, scope: Scope<'_>, mut hits: Vec<Match>) -> Vec<Match> {
        for hit in &mut hits {
            // An empty hit at the scope's start may lie before symbols that have gone.
            let own = folded.offsets.restore(*hit);
            *hit = own.with_range(own.start.max(scope.start)..own.end.max(scope.start));
        }
        tidy(&mut hits, self.may_overlap());
        hits
    }
}

impl Pieces<'_> {
    /// Where the matches of a folded piece end at the latest, and where the next piece starts.
    fn cut(&self, folded: &Folded<'_>) -> Option<[usize; 2]> {
        let (scope, extent) = (folded.scope(), &self.searcher.0.notes.extent);
        let text = &scope.text[..scope.end];
        let is_between_symbols = |at: usize| at > scope.start && folded.offsets.floor(at) == at;
        let by_lines = self.searcher.0.reading.by_lines;
        let is_impassable = |byte: u8| {
            by_lines && byte == b'\n'
                || extent.most_edited == Some(0) && extent.barriers.hold(byte.into())
        };
        let last = (by_lines || extent.most_edited == Some(0)).then(|| {
            (scope.start..scope.end).rfind(|&at| {
                is_impassable(text[at]) && [at, at + 1].into_iter().all(is_between_symbols)
            })
        });
        if let Some(at) = last.flatten() {
            return Some([at, at + 1]);
        }
        let step = (scope.end.checked_sub(scope.start)? / 8)
            .min(extent.reach.unwrap_or(usize::MAX).saturating_add(8));
        let tried = (1..=CUTS_TRIED)
            .map(|nth| self.searcher.0.reading.encoding.floor(text, scope.end - nth * step));
        tried
            .filter(|&at| is_between_symbols(at))
            .find(|&at| {
                extent.around(text, at).is_some_and(|near| {
                    let scope = Scope {
                        start: near.start.max(scope.start),
                        end: near.end,
                        is_anchored: false,
                        ..scope
                    };
                    self.searcher
                        .listed_as_given(Input { scope, buffer: None }, &first_end_of)
                        .is_empty()
                })
            })
            .map(|at| [at; 2])
    }
}

impl Iterator for Pieces<'_> {
    type Item = Vec<Match>;

    fn next(&mut self) -> Option<Vec<Match>> {
        let rest = self.rest.take()?;
        loop {
            let piece = Scope { end: rest.end.min(rest.start.saturating_add(self.len)), ..rest };
            let folded = self.folding.fold(piece, &mut self.buffer);
            let mut scope = folded.scope();
            if piece.end < rest.end && !folded.has_no_start {
                let Some([end, next]) = self.cut(&folded) else {
                    self.len = self.len.saturating_mul(4);
                    folded.recycle(&mut self.buffer);
                    continue;
                };
                scope.end = end;
                self.rest = (!rest.is_anchored)
                    .then(|| Scope { start: folded.offsets.end(next).0, ..rest });
                self.len = self.len.max(LONGEST_PIECE.min(4 * self.len));
            }
            let hits = self.searcher.listed_as_given(Input { scope, buffer: None }, &self.call);
            let hits = self.searcher.restored(&folded, rest, hits);
            folded.recycle(&mut self.buffer);
            return Some(hits);
        }
    }
}
