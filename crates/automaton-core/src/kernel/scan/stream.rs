//! Search in a text that comes in chunks.
//!
//! Each chunk is scanned as one more window, so only the kernel's state is carried over. If a chunk
//! ends with the first byte of `é`, that byte is held until the next chunk completes the character.

use super::scanner::{Cursor, Scanner};
use super::window::Window;
use crate::kernel::pattern::{Encoding, Symbol};
use std::fmt;

/// A search in a text that comes in chunks, cut anywhere, even inside a character.
///
/// It reports what one search of the whole text would, with offsets from the start of the stream. A
/// hit is reported once the symbol after it has come, since an assertion may depend on that symbol.
/// The stream keeps three bytes of text at most, and the hits of one chunk.
///
/// With look-around it keeps as much text as a look-behind can reach, and holds hits back for as
/// far as a look-ahead can.
pub struct Stream<H> {
    cursor: Box<dyn Cursor<H>>,
    encoding: Encoding,
    longest_window: usize,
    hits: Vec<H>,
    /// The start of a character whose end has not come.
    held: Vec<u8>,
    offset: usize,
    before: Option<Symbol>,
}

impl<H: Copy + Send + 'static> Scanner<H> {
    /// A search in a text that comes in chunks.
    pub fn stream(&self) -> Stream<H> {
        let (cursor, encoding) = (self.cursor(), self.encoding);
        Stream {
            cursor,
            encoding,
            longest_window: self.longest_window,
            hits: Vec::new(),
            held: Vec::new(),
            offset: 0,
            before: None,
        }
    }
}

impl<H: 'static> Stream<H> {
    /// Searches the next chunk, and gives the hits that it settles.
    #[must_use = "the hits of this chunk are not reported again"]
    pub fn feed<T: AsRef<[u8]> + ?Sized>(&mut self, chunk: &T) -> std::vec::Drain<'_, H> {
        let mut chunk = chunk.as_ref();
        while let (false, [byte, rest @ ..]) = (self.held.is_empty(), chunk) {
            let mut held = std::mem::take(&mut self.held);
            held.push(*byte);
            let settled = self.encoding.settled(&held);
            self.scan(&held[..settled], false);
            held.drain(..settled);
            (self.held, chunk) = (held, rest);
        }
        let (mut whole, cut) = chunk.split_at(self.encoding.settled(chunk));
        while !whole.is_empty() {
            let (window, rest) = whole.split_at(self.encoding.ceil(whole, self.longest_window));
            self.scan(window, false);
            whole = rest;
        }
        self.held.extend_from_slice(cut);
        self.hits.drain(..)
    }

    /// Ends the text, and gives the hits that were waiting for its end.
    #[must_use = "the last hits are only reported here"]
    pub fn finish(mut self) -> std::vec::IntoIter<H> {
        let held = std::mem::take(&mut self.held);
        self.scan(&held, true);
        self.hits.into_iter()
    }

    /// The stream with its scan replaced by `wrap` of that scan.
    pub(crate) fn wrapped(
        self,
        wrap: impl FnOnce(Box<dyn Cursor<H>>) -> Box<dyn Cursor<H>>,
    ) -> Self {
        Self { cursor: wrap(self.cursor), ..self }
    }

    fn scan(&mut self, bytes: &[u8], last: bool) {
        let window =
            Window { offset: self.offset, before: self.before, last, ..Window::whole(bytes) };
        self.cursor.scan(window, &mut self.hits);
        self.offset += bytes.len();
        self.before = self.encoding.last(bytes).map(|(symbol, _)| symbol).or(self.before);
    }
}

impl<H> fmt::Debug for Stream<H> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Stream").field("offset", &self.offset).finish_non_exhaustive()
    }
}
