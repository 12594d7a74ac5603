//! Symbols and assertions.
//!
//! The oracles decode a text once, and then count in symbols. `aé` is a line of two symbols, with
//! the byte offsets 0, 1 and 3. Each assertion is written out as its definition.

use crate::case::Query;
use regex_syntax::hir::Look;
use std::cell::RefCell;
use std::collections::HashMap;

/// A stretch that is searched as if it were the whole text.
pub struct Line {
    /// `None` is a byte that is not valid UTF-8.
    pub symbols: Vec<Option<char>>,
    /// The offset of each symbol in the text, then that of the line's end.
    pub offsets: Vec<usize>,
    /// By a look-around's address and a count of symbols, whether it has been found to hold there.
    pub answers: RefCell<HashMap<(usize, usize), bool>>,
}

impl Line {
    /// Whether these symbols follow the first `at`.
    pub fn has(&self, at: usize, symbols: &[char]) -> bool {
        (at..).zip(symbols).all(|(at, &own)| self.symbols.get(at) == Some(&Some(own)))
    }

    /// The text's lines if the query searches by lines, or else the text.
    pub fn split(query: &Query, text: &[u8]) -> Vec<Line> {
        let mut start = 0;
        let line = |bytes: &[u8]| {
            let line = Line::new(bytes, start, query.bytes);
            start += bytes.len() + 1;
            line
        };
        text.split(|&byte| query.lines && byte == b'\n').map(line).collect()
    }

    pub fn new(text: &[u8], start: usize, bytes: bool) -> Self {
        let mut symbols = Vec::with_capacity(text.len());
        if bytes {
            symbols.extend(text.iter().map(|&byte| Some(char::from(byte))));
        } else {
            for chunk in text.utf8_chunks() {
                symbols.extend(chunk.valid().chars().map(Some));
                symbols.extend(chunk.invalid().iter().map(|_| None));
            }
        }
        let mut offsets = Vec::with_capacity(symbols.len() + 1);
        offsets.push(start);
        offsets.extend(symbols.iter().scan(start, |at, symbol| {
            *at += symbol.filter(|_| !bytes).map_or(1, char::len_utf8);
            Some(*at)
        }));
        Self { symbols, offsets, answers: RefCell::default() }
    }

    /// Whether an assertion holds after `at` symbols.
    pub fn holds(&self, look: Look, at: usize) -> bool {
        let (first, last) = (at == 0, at == self.symbols.len());
        let before = if first { None } else { self.symbols[at - 1] };
        let after = if last { None } else { self.symbols[at] };
        let in_crlf = before == Some('\r') && after == Some('\n');
        let ascii = |c: Option<char>| c.is_some_and(|c| c.is_ascii_alphanumeric() || c == '_');
        let unicode = |c: Option<char>| c.is_some_and(regex_syntax::is_word_character);
        match look {
            Look::Start => first,
            Look::End => last,
            Look::StartLF => first || before == Some('\n'),
            Look::EndLF => last || after == Some('\n'),
            Look::StartCRLF => first || (matches!(before, Some('\r' | '\n')) && !in_crlf),
            Look::EndCRLF => last || (matches!(after, Some('\r' | '\n')) && !in_crlf),
            Look::WordAscii => ascii(before) != ascii(after),
            Look::WordAsciiNegate => ascii(before) == ascii(after),
            Look::WordStartAscii => !ascii(before) && ascii(after),
            Look::WordEndAscii => ascii(before) && !ascii(after),
            Look::WordStartHalfAscii => !ascii(before),
            Look::WordEndHalfAscii => !ascii(after),
            Look::WordUnicode => unicode(before) != unicode(after),
            Look::WordUnicodeNegate => unicode(before) == unicode(after),
            Look::WordStartUnicode => !unicode(before) && unicode(after),
            Look::WordEndUnicode => unicode(before) && !unicode(after),
            Look::WordStartHalfUnicode => !unicode(before),
            Look::WordEndHalfUnicode => !unicode(after),
        }
    }
}
