//! One match, with all that any format prints of it.

use crate::engine::Match;
use approx_weighted::Alignment;
use std::io::Write;
use std::ops::Range;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Strand {
    Forward,
    Reverse,
}

impl Strand {
    pub fn sign(self) -> &'static str {
        if self == Self::Forward { "+" } else { "-" }
    }

    /// A range of this strand of a sequence of `len` bases, on the forward one.
    pub fn forward(self, range: Range<usize>, len: usize) -> Range<usize> {
        if self == Self::Forward { range } else { len - range.end..len - range.start }
    }
}

/// What the text of a [`Hit`] is.
#[derive(Clone, Copy)]
pub enum Origin<'a> {
    /// A record that starts at `offset`, or the whole input with the number of the hit's line.
    Record { number: u64, offset: u64 },
    /// One strand of the sequence with that number. `searched` is the text as the engine saw it.
    Sequence { name: &'a [u8], number: u64, strand: Strand, searched: &'a [u8] },
}

#[derive(Clone, Copy)]
pub struct Hit<'a> {
    pub path: &'a [u8],
    pub origin: Origin<'a>,
    /// What `span` is a part of. The formats that only print offsets don't read it.
    pub text: &'a [u8],
    pub span: Match,
}

impl Hit<'_> {
    pub(super) fn matched(&self) -> &[u8] {
        &self.text[self.span.range()]
    }

    /// The text as the engine saw it.
    pub(super) fn searched(&self) -> &[u8] {
        match self.origin {
            Origin::Record { .. } => self.text,
            Origin::Sequence { searched, .. } => searched,
        }
    }

    /// The span as it is reported.
    pub(super) fn range(&self) -> Range<usize> {
        self.reported(self.span.range())
    }

    /// Bytes of the text as they are reported: for a sequence, on the forward strand.
    pub(super) fn reported(&self, bytes: Range<usize>) -> Range<usize> {
        match self.origin {
            Origin::Record { .. } => bytes,
            Origin::Sequence { strand, .. } => strand.forward(bytes, self.text.len()),
        }
    }
}

/// The edits of a hit.
pub(super) enum Edits {
    Aligned(Alignment),
    /// It has so many symbols, and is its own word.
    Exact(usize),
}

impl Edits {
    pub fn alignment(&self) -> Option<&Alignment> {
        if let Self::Aligned(alignment) = self { Some(alignment) } else { None }
    }

    pub fn overhang(&self) -> (usize, usize) {
        self.alignment().map_or((0, 0), Alignment::overhang)
    }

    pub fn write_cigar(&self, out: &mut Vec<u8>) {
        let written = match self {
            Self::Aligned(alignment) => write!(out, "{alignment}"),
            Self::Exact(0) => write!(out, "*"),
            Self::Exact(symbols) => write!(out, "{symbols}="),
        };
        written.expect("a Vec takes any bytes");
    }

    pub fn cigar(&self) -> String {
        let mut cigar = Vec::new();
        self.write_cigar(&mut cigar);
        String::from_utf8(cigar).expect("a CIGAR string is ASCII")
    }
}
