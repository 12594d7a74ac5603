//! Reading a pattern one character at a time, with white space skipped.
//!
//! The textbook and PROSITE parsers read through this. In `a + b`, once `a` has been read, the next
//! character is the `+` at offset 2. Errors point at such offsets.

use automaton_core::Error;
use std::fmt::Display;

/// A pattern, and the part of it that has not been read.
pub(crate) struct Cursor<'p> {
    pattern: &'p str,
    rest: &'p str,
}

impl<'p> Cursor<'p> {
    pub(crate) fn new(pattern: &'p str) -> Self {
        Self { pattern, rest: pattern.trim_start() }
    }

    /// The offset of the next character.
    pub(crate) fn offset(&self) -> usize {
        self.pattern.len() - self.rest.len()
    }

    pub(crate) fn peek(&self) -> Option<char> {
        self.rest.chars().next()
    }

    /// What follows, white space included.
    pub(crate) fn rest(&self) -> &'p str {
        self.rest
    }

    pub(crate) fn advance(&mut self, bytes: usize) {
        self.rest = self.rest[bytes..].trim_start();
    }

    /// Steps over the first of `spellings` that comes next, if any does.
    pub(crate) fn eat(&mut self, spellings: &[&str]) -> bool {
        let found = spellings.iter().find(|spelling| self.rest.starts_with(**spelling));
        found.map(|spelling| self.advance(spelling.len())).is_some()
    }

    /// An error that points at the next character.
    pub(crate) fn error(&self, cause: impl Display) -> Error {
        let end = self.offset() + self.peek().map_or(0, char::len_utf8);
        Error::syntax(self.pattern, self.offset()..end, cause)
    }

    /// An error that points at what has been read since `start`.
    pub(crate) fn error_since(&self, start: usize, cause: impl Display) -> Error {
        let read = self.pattern[start..self.offset()].trim_end();
        Error::syntax(self.pattern, start..start + read.len(), cause)
    }
}
