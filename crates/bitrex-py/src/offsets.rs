//! Offsets as Python counts them: characters in a `str`, and otherwise bytes.

use std::ops::Range;

/// One place in a text, counted both in bytes and as Python counts. Moving the cursor takes time
/// for the distance, so the hits of a search take linear time in all.
#[derive(Clone, Copy)]
pub struct Cursor {
    /// Whether the two counts can differ.
    is_wide: bool,
    pub byte: usize,
    pub index: usize,
}

impl Cursor {
    pub fn new(is_wide: bool) -> Self {
        Self { is_wide, byte: 0, index: 0 }
    }

    #[inline]
    pub fn count(&self, bytes: &[u8]) -> usize {
        if self.is_wide { bytecount::num_chars(bytes) } else { bytes.len() }
    }

    /// Moves to the start of some bytes, and returns them as Python counts.
    #[inline]
    pub fn span(&mut self, text: &[u8], bytes: Range<usize>) -> (usize, usize) {
        if bytes.end > text.len() {
            return self.span_past_origin(text, bytes);
        }
        self.index = match text.get(self.byte..bytes.start) {
            Some(passed) => self.index + self.count(passed),
            None => self.index - self.count(&text[bytes.start..self.byte]),
        };
        self.byte = bytes.start;
        (self.index, self.index + self.count(&text[bytes]))
    }

    /// As [`span`](Self::span), for bytes of a circle that end in its second turn. It moves no
    /// further than the origin.
    #[cold]
    fn span_past_origin(&mut self, text: &[u8], bytes: Range<usize>) -> (usize, usize) {
        let (start, len) = self.span(text, bytes.start.min(text.len())..text.len());
        let beyond = |at: usize| self.count(&text[..at.saturating_sub(text.len())]);
        (start + beyond(bytes.start), len + beyond(bytes.end))
    }

    /// Moves to a Python index within the text. n characters take at least n bytes, so a step of n
    /// bytes never goes too far.
    pub fn seek(&mut self, text: &[u8], index: usize) {
        while self.index > index {
            let from = self.byte - (self.index - index);
            (self.index, self.byte) = (self.index - self.count(&text[from..self.byte]), from);
        }
        while self.index < index {
            let to = self.byte + (index - self.index);
            (self.index, self.byte) = (self.index + self.count(&text[self.byte..to]), to);
        }
        self.byte += text[self.byte..]
            .iter()
            .take_while(|&&byte| self.is_wide && byte & 0xC0 == 0x80)
            .count();
    }
}
