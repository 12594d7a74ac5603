//! The text that chains are followed through, and what is found in it.
//!
//! Chains keep offsets of the whole haystack from one window to the next. So a [`Text`] with the
//! offset 100 and the bytes `abc` is addressed as `100..103`.

use crate::search::Start;
use automaton_core::Input;
use automaton_core::kernel::{Alphabet, Look, Symbol, Window};
use std::ops::Range;

/// A match of a piece, or of a chain up to one of its segments.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Event {
    pub end: usize,
    pub start: Start,
}

/// A part of the haystack, addressed by the haystack's offsets.
#[derive(Clone, Copy)]
pub(super) struct Text<'a> {
    pub alphabet: &'a Alphabet,
    pub bytes: &'a [u8],
    pub offset: usize,
    /// The symbol before `bytes`, for assertions at its start.
    pub before: Option<Symbol>,
    /// Whether the haystack ends where `bytes` does.
    pub last: bool,
}

impl<'a> Text<'a> {
    #[inline]
    pub fn end(&self) -> usize {
        self.offset + self.bytes.len()
    }

    #[inline]
    pub fn get(&self, range: Range<usize>) -> &'a [u8] {
        &self.bytes[range.start - self.offset..range.end - self.offset]
    }

    /// The least offset between symbols that is at least `at`, or else the end.
    #[inline]
    pub fn ceil(&self, at: usize) -> usize {
        self.offset + self.alphabet.encoding().ceil(self.bytes, at - self.offset)
    }

    /// Whether an assertion holds at an offset.
    pub fn holds(&self, look: Look, at: usize) -> bool {
        let (before, after) = self.bytes.split_at(at - self.offset);
        let encoding = self.alphabet.encoding();
        let symbol = |read: Option<(Symbol, usize)>| read.map(|(symbol, _)| symbol);
        let before = self.alphabet.side_of(symbol(encoding.last(before)).or(self.before));
        look.holds(before, self.alphabet.side_of(symbol(encoding.first(after))))
    }

    /// An input for a range of the text. It allows the matches that end before the range's end, and
    /// those that end at the range's end if the haystack ends there.
    pub fn input(&self, range: Range<usize>) -> Input<'a> {
        let (bytes, last) =
            (self.get(self.offset..range.end), self.last && range.end == self.end());
        let window =
            Window { offset: self.offset, before: self.before, last, ..Window::whole(bytes) };
        Input::of_window(window).range(range.start - self.offset..)
    }

    /// The offset that is `symbols` before `at`, or else the start.
    pub fn back(&self, at: usize, symbols: usize) -> usize {
        let mut before = self.get(self.offset..at);
        if before[before.len().saturating_sub(symbols)..].is_ascii() {
            return at - symbols.min(before.len());
        }
        for _ in 0..symbols {
            before = &before[..before.len() - self.alphabet.read_last(before).1];
        }
        self.offset + before.len()
    }
}
