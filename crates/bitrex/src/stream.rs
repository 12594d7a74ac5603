//! Search in a text that comes in chunks.

use crate::backend::Backend;
use crate::fold::{Folder, Folding, Offsets, tidy};
use crate::hit::Match;
use crate::matches::{ByEngine, by_engine};
use crate::strands::{Reading, as_dna, has_u};
use approx_weighted::{End, SetEnd};
use automaton_core::{Search, Span, Stream as EngineStream};
use std::fmt;

/// A search for [ends](crate::Searcher::ends) in a text that comes in chunks, cut anywhere, even
/// inside a character. Under [`Engine::Shortest`](crate::Engine::Shortest) each hit has its start
/// too.
///
/// Offsets count from the start of the stream, and memory doesn't grow with the text. A hit is
/// reported once the symbol after it has come, since an assertion may depend on that symbol. Where
/// the text is [folded](crate::Options::fold) and the pattern has look-around, or the engine is
/// `Shortest`, the stream keeps a note of each folded symbol since its last hit.
///
/// ```
/// let mut stream = bitrex::Regex::new(r"cat\b")?.stream()?;
/// assert_eq!(stream.feed("a ca").count(), 0);
/// assert_eq!(stream.feed("t, a cat").map(|hit| hit.end).collect::<Vec<_>>(), [5]);
/// assert_eq!(stream.finish().map(|hit| hit.end).collect::<Vec<_>>(), [12]);
/// # Ok::<(), bitrex::Error>(())
/// ```
pub struct Stream {
    own: ByEngine<EngineStream<usize>, EngineStream<Span>, EngineStream<End>, EngineStream<SetEnd>>,
    /// Where U is read as T, the memory for a chunk's copy.
    dna: Option<Vec<u8>>,
    folding: Option<Box<FoldedChunks>>,
}

/// The folding of a stream's chunks, and the map back for the hits that are still to come.
struct FoldedChunks {
    folder: &'static Folder,
    offsets: Offsets,
    /// The start of a symbol that the next chunk may finish.
    unfinished: Vec<u8>,
    folded: Vec<u8>,
    /// Hits that end within the last symbol. The next chunk may bring marks for that symbol.
    waiting: Vec<Match>,
    /// Whether a hit may come long after its start or its end was fed. The map is then kept from
    /// the last hit on.
    are_late: bool,
}

impl FoldedChunks {
    fn fold(&mut self, chunk: &[u8], is_last: bool) -> &[u8] {
        let text = &mut self.unfinished;
        text.extend_from_slice(chunk);
        let is_unfinished = |&start: &usize| {
            str::from_utf8(&text[start..])
                .is_err_and(|it| it.valid_up_to() == 0 && it.error_len().is_none())
        };
        let tail = (text.len().saturating_sub(3)..text.len()).find(is_unfinished);
        let len = tail.filter(|_| !is_last).unwrap_or(text.len());
        self.folded.clear();
        self.folder.append(&text[..len], &mut self.folded, &mut self.offsets);
        text.drain(..len);
        &self.folded
    }

    /// Takes the engine's new hits, and gives those that are settled as hits of the original.
    fn restore(&mut self, new: impl Iterator<Item = Match>, is_last: bool) -> Vec<Match> {
        let Self { offsets, waiting, .. } = self;
        waiting.extend(new);
        let settled =
            waiting.partition_point(|hit| is_last || offsets.ceil(hit.end) < offsets.len());
        let last_start = waiting[..settled].last().map_or(0, |hit| hit.start);
        let mut hits = Vec::from_iter(waiting.drain(..settled).map(|hit| offsets.restore(hit)));
        tidy(&mut hits, true);
        let last_symbol = offsets.floor(offsets.len().saturating_sub(4));
        offsets.forget_before(if self.are_late { last_start } else { last_symbol });
        hits
    }
}

impl Stream {
    pub(crate) fn new(backend: &Backend, reading: &Reading, folding: Option<Folding>) -> Self {
        let own = by_engine!(map backend, engine => engine.stream());
        let are_late = reading.has_look_around || matches!(backend, Backend::Shortest(_));
        let folding = folding.map(|Folding { folder, .. }| {
            let (unfinished, folded, waiting) = Default::default();
            Box::new(FoldedChunks {
                folder,
                offsets: Offsets::new(0),
                unfinished,
                folded,
                waiting,
                are_late,
            })
        });
        Self { own, dna: reading.reads_u_as_t.then(Vec::new), folding }
    }

    /// Searches the next chunk, and gives the hits that it settles.
    #[must_use = "the hits of this chunk are not reported again"]
    pub fn feed<'s, T: AsRef<[u8]> + ?Sized>(
        &'s mut self,
        chunk: &T,
    ) -> impl Iterator<Item = Match> + use<'s, T> {
        let (mut restored, mut plain) = (Vec::new(), None);
        match self.folding.is_some() {
            true => restored = self.feed_folded(chunk.as_ref(), false),
            false => {
                let chunk = with_t_for_u(chunk.as_ref(), &mut self.dna);
                plain = Some(by_engine!(map &mut self.own, stream => stream.feed(chunk)))
            }
        }
        plain.into_iter().flatten().chain(restored)
    }

    fn feed_folded(&mut self, chunk: &[u8], is_last: bool) -> Vec<Match> {
        let Some(folding) = &mut self.folding else { return Vec::new() };
        let chunk = with_t_for_u(folding.fold(chunk, is_last), &mut self.dna);
        let hits = by_engine!(map &mut self.own, stream => stream.feed(chunk));
        folding.restore(hits, false)
    }

    /// Ends the text, and gives the hits that were waiting for its end.
    #[must_use = "the last hits are only reported here"]
    pub fn finish(mut self) -> impl Iterator<Item = Match> {
        let mut hits = self.feed_folded(&[], true);
        let last = by_engine!(map self.own, stream => stream.finish());
        match self.folding {
            Some(mut folding) => hits.extend(folding.restore(last, true)),
            None => hits.extend(last),
        }
        hits.into_iter()
    }
}

/// A chunk as the engine is to read it. `dna` is the memory for a copy, if U is read as T.
fn with_t_for_u<'a>(chunk: &'a [u8], dna: &'a mut Option<Vec<u8>>) -> &'a [u8] {
    let Some(dna) = dna.as_mut().filter(|_| has_u(chunk)) else { return chunk };
    dna.clear();
    dna.extend(as_dna(chunk));
    dna
}

impl fmt::Debug for Stream {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        by_engine!(&self.own, stream => stream.fmt(f))
    }
}
