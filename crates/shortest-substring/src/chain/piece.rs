//! Finding the words of one length.

use super::literal::Literal;
use super::shape::Words;
use crate::search::Start;
use automaton_core::kernel::{Alphabet, Look, vector};
use automaton_core::{Options, Search, Simd};
use glushkov_bitpar::Glushkov;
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
    /// Whether the haystack ends with it.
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
        let side = |(class, _)| self.alphabet.side(class);
        look.holds(side(self.alphabet.read_last(before)), side(self.alphabet.read(after, 0)))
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

/// Words that all have the same number of symbols, so that an end gives its start.
pub(super) struct Piece {
    finder: Finder,
    pub symbols: usize,
}

enum Finder {
    Literal(Literal),
    /// With whether a symbol may take several bytes.
    Scan(Glushkov, bool),
}

impl Piece {
    /// `None` if its scan cannot be built.
    pub fn new(symbols: usize, words: Words, options: Options) -> Option<Self> {
        let finder = match words.spelling {
            Some(spelling) if symbols > 0 => {
                Finder::Literal(Literal::new(spelling, vector::level(options.simd)))
            }
            _ => {
                let scan = glushkov_bitpar::Builder::from(options).build_expr(&words.expr).ok()?;
                // The first search may not need this piece, and no later one is to allocate.
                scan.is_match("");
                Finder::Scan(scan, words.wide && !options.bytes)
            }
        };
        Some(Self { finder, symbols })
    }

    pub fn table_bytes(&self) -> usize {
        match &self.finder {
            Finder::Literal(literal) => literal.table_bytes(),
            Finder::Scan(scan, _) => scan.info().table_bytes,
        }
    }

    pub fn simd(&self) -> Option<Simd> {
        match &self.finder {
            Finder::Literal(literal) => Some(vector::name(literal.level)),
            Finder::Scan(scan, _) => scan.info().simd,
        }
    }

    /// The fewest bytes that are worth a call of [`find`](Self::find).
    pub fn least_span(&self) -> usize {
        match self.finder {
            Finder::Literal(_) => 256,
            Finder::Scan(..) => 2048,
        }
    }

    /// Appends the words that end from `from` and before `to`, in order; or at `to`, if the
    /// haystack ends there. Both are between symbols.
    pub fn find(&self, text: Text<'_>, from: usize, to: usize, found: &mut Vec<Event>) {
        let ends = from..to + usize::from(text.last && to == text.end());
        let (scan, wide) = match &self.finder {
            Finder::Literal(literal) => return literal.find(text, ends, found),
            Finder::Scan(scan, wide) => (scan, *wide),
        };
        // The one symbol more is for assertions, since the scan takes its edges for the text's.
        let origin = text.back(from, self.symbols + 1);
        for end in scan.ends(text.get(origin..to)).map(|end| origin + end) {
            if ends.contains(&end) {
                let start = if wide { text.back(end, self.symbols) } else { end - self.symbols };
                found.push(Event { end, start: Start::at(start) });
            }
        }
    }
}
