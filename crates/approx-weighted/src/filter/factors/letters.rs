//! The text as the factors see it: one *letter* of five bits for each symbol.
//!
//! Several symbols may share a letter, which can only let too much through. Two kinds of edit change the text itself:
//!
//! - An *erased* symbol is left out of both the text and the factors. That never adds an edit, so it is safe for any
//!   symbol. If an extra hyphen is free, `co-op-eration` becomes `cooperation`, and holds that factor exactly.
//! - Under overhang, each edge gets *padding* for the word to hang over. Its letters match every position, but for
//!   one that matches none wherever the hanging symbols cost one edit more.

use super::Symbols;
use automaton_core::kernel::vector::{Level, ReducedAlphabet, ReducedText};

/// Letters that mark, in the plain text, an erased symbol and a wall between lines that is to be padded.
pub(super) const ERASED: u8 = 1 << ReducedAlphabet::BITS;
pub(super) const PADDED_WALL: u8 = ERASED + 1;

/// The letter of each symbol.
pub(crate) struct LetterMap {
    pub(super) letters: ReducedAlphabet,
    /// The letters in use are those below this. Letter 0 stands for the edge of the text, among others.
    pub count: usize,
    /// The symbols that may be erased.
    pub(super) erased: Symbols,
    /// The padding of an edge, from the text outwards.
    pub(super) padding: Vec<u8>,
}

/// A text in letters, between two letters 0 that stand for its edges.
#[derive(Default)]
pub(crate) struct SpeltText {
    plain: ReducedText,
    /// With erased symbols or padding: the letters, laid out as the plain ones are; and the symbols before each.
    rewritten: Option<(Vec<u8>, Vec<u32>)>,
}

impl LetterMap {
    pub fn level(&self) -> Level {
        self.letters.level()
    }

    pub fn has_padding(&self) -> bool {
        !self.padding.is_empty()
    }

    /// An offset that is at least so many letters before `at`, or else 0.
    #[cfg(feature = "rayon")]
    pub fn back(
        &self,
        text: &[u8],
        at: usize,
        letters: usize,
        encoding: automaton_core::kernel::Encoding,
    ) -> usize {
        let reach = super::FactorReach::default().with_edits(letters as u32).with_loop(self.erased);
        reach.back(text, 0, at, encoding)
    }

    /// Replaces `text` with the letters of `bytes`. `edges` says whether those start and end at an edge.
    #[inline]
    pub fn spell(&self, bytes: &[u8], edges: [bool; 2], text: &mut SpeltText) {
        self.letters.encode(bytes, &mut text.plain);
        if self.erased != Symbols::default() || self.has_padding() {
            self.rewrite(text.plain.codes(), edges, text.rewritten.get_or_insert_default());
        }
    }

    fn rewrite(
        &self,
        plain: &[u8],
        edges: [bool; 2],
        (letters, origins): &mut (Vec<u8>, Vec<u32>),
    ) {
        letters.clear();
        letters.resize(ReducedText::PADDING, 0);
        origins.clear();
        let mut first = 0;
        for line in plain.split(|&letter| letter == PADDED_WALL) {
            let end = first + line.len();
            if first > 0 || edges[0] {
                letters.extend(self.padding.iter().rev());
                origins.extend(self.padding.iter().map(|_| first as u32));
            }
            let mut kept = origins.len();
            origins.resize(kept + line.len(), 0);
            letters.resize(ReducedText::PADDING + origins.len(), 0);
            for (origin, &letter) in (first as u32..).zip(line) {
                (letters[ReducedText::PADDING + kept], origins[kept]) = (letter, origin);
                kept += usize::from(letter != ERASED);
            }
            origins.truncate(kept);
            letters.truncate(ReducedText::PADDING + kept);
            if end < plain.len() || edges[1] {
                letters.extend(&self.padding);
                origins.extend(self.padding.iter().map(|_| end as u32));
            }
            first = end + 1;
        }
        letters.extend([0; ReducedText::PADDING]);
    }
}

impl SpeltText {
    /// The zeros beyond the letters on each side, which vector kernels may read.
    pub const MARGIN: usize = ReducedText::PADDING - 1;

    #[inline]
    pub fn with_margins(&self) -> &[u8] {
        self.rewritten.as_ref().map_or(self.plain.padded(), |rewritten| &rewritten.0)
    }

    #[inline]
    pub fn letters(&self) -> &[u8] {
        let all = self.with_margins();
        &all[Self::MARGIN..all.len() - Self::MARGIN]
    }

    /// The bytes before the letter with this index.
    #[inline]
    pub fn offset(&self, index: usize) -> usize {
        let (index, all) = (index.saturating_sub(1), self.plain.codes().len());
        self.plain.offset(match &self.rewritten {
            Some((_, origins)) => origins.get(index).map_or(all, |&symbols| symbols as usize),
            None => index.min(all),
        })
    }
}
