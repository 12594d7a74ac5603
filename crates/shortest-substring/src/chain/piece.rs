//! Finding the words of one length.
//!
//! The piece `TAA|TAG|TGA` is found by a scan for ends, and each start is three symbols before its
//! end. A piece that is one string has a quicker search of its own.

use super::literal::Literal;
use super::shape::Words;
use super::text::{Event, Text};
use crate::search::Start;
use automaton_core::kernel::vector;
use automaton_core::{Options, Search, Simd};
use glushkov_bitpar::Glushkov;

/// Words that all have the same number of symbols, so that an end gives its start.
pub(super) struct Piece {
    finder: Finder,
    pub symbols: usize,
}

/// How the words of a piece are found.
enum Finder {
    Literal(Literal),
    /// A scan for ends, and whether a symbol of the piece may take several bytes.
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
        match &self.finder {
            Finder::Literal(literal) => {
                literal.find(text, from..to + usize::from(text.last && to == text.end()), found);
            }
            // A word that starts no earlier than this ends no earlier than `from`.
            Finder::Scan(scan, wide) => {
                for end in scan.ends_in(text.input(text.back(from, self.symbols)..to)) {
                    let start =
                        if *wide { text.back(end, self.symbols) } else { end - self.symbols };
                    found.push(Event { end, start: Start::at(start) });
                }
            }
        }
    }
}
