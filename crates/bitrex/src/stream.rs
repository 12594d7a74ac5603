//! Search in a text that comes in chunks.

use crate::backend::Backend;
use crate::hit::Match;
use crate::matches::{ByEngine, by_engine};
use crate::strands::{as_dna, has_u};
use approx_weighted::{End, SetEnd};
use automaton_core::{Search, Span, Stream as EngineStream};
use std::fmt;

/// A search for [ends](crate::Searcher::ends) in a text that comes in chunks, cut anywhere, even inside a character.
/// Under [`Engine::Shortest`](crate::Engine::Shortest) each hit has its start too.
///
/// Offsets count from the start of the stream, and memory doesn't grow with the text. A hit is reported once the
/// symbol after it has come, since an assertion may depend on that symbol.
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
}

impl Stream {
    pub(crate) fn new(backend: &Backend, reads_u_as_t: bool) -> Self {
        let own = by_engine!(map backend, engine => engine.stream());
        Self { own, dna: reads_u_as_t.then(Vec::new) }
    }

    /// Searches the next chunk, and gives the hits that it settles.
    #[must_use = "the hits of this chunk are not reported again"]
    pub fn feed<'s, T: AsRef<[u8]> + ?Sized>(
        &'s mut self,
        chunk: &T,
    ) -> impl Iterator<Item = Match> + use<'s, T> {
        let mut chunk = chunk.as_ref();
        if let Some(dna) = self.dna.as_mut().filter(|_| has_u(chunk)) {
            dna.clear();
            dna.extend(as_dna(chunk));
            chunk = dna;
        }
        by_engine!(map &mut self.own, stream => stream.feed(chunk))
    }

    /// Ends the text, and gives the hits that were waiting for its end.
    #[must_use = "the last hits are only reported here"]
    pub fn finish(self) -> impl Iterator<Item = Match> {
        by_engine!(map self.own, stream => stream.finish())
    }
}

impl fmt::Debug for Stream {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        by_engine!(&self.own, stream => stream.fmt(f))
    }
}
