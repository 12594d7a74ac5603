//! The text as the factors see it: one *code* of five bits for each symbol.
//!
//! Several symbols may share a code, which can only let too much through. Two kinds of edit change
//! the text itself:
//!
//! - An *erased* symbol is left out of both the text and the factors. That never adds an edit, so
//!   it is safe for any symbol. If an extra hyphen is free, `co-op-eration` becomes `cooperation`,
//!   and holds that factor exactly.
//! - Under overhang, each edge gets *padding* for the word to hang over. Its codes match every
//!   position, but for one that matches none wherever the symbols that hang over cost one edit
//!   more.

use super::Symbols;
use automaton_core::kernel::vector::{Level, ReducedAlphabet, ReducedText};

/// Two values beyond the codes, which mark an erased symbol and a line break that is to be padded
/// until the text is rewritten.
pub(super) const ERASED: u8 = 1 << ReducedAlphabet::BITS;
pub(super) const PADDED_LINE_BREAK: u8 = ERASED + 1;

/// The code of each symbol.
pub(crate) struct CodeMap {
    pub(super) codes: ReducedAlphabet,
    /// The number of codes in use. Code 0 stands for the edge of the text, and for the symbols of
    /// no pattern.
    pub count: usize,
    /// The symbols that may be erased.
    pub(super) erased: Symbols,
    /// The padding of an edge, from the text outwards.
    pub(super) padding: Vec<u8>,
}

/// A text in codes, between two codes 0 that stand for its edges.
#[derive(Default)]
pub(crate) struct SpeltText {
    plain: ReducedText,
    /// With erased symbols or padding: the rewritten codes, with the same margins as the plain
    /// ones; and for each code, the number of symbols before it in the original.
    rewritten: Option<(Vec<u8>, Vec<u32>)>,
}

impl CodeMap {
    pub fn level(&self) -> Level {
        self.codes.level()
    }

    pub fn has_padding(&self) -> bool {
        !self.padding.is_empty()
    }

    /// An offset that is at least so many codes before `at`, or else 0.
    #[cfg(feature = "rayon")]
    pub fn back(
        &self,
        text: &[u8],
        at: usize,
        codes: usize,
        encoding: automaton_core::kernel::Encoding,
    ) -> usize {
        let reach = super::FactorReach::default().with_edits(codes as u32).with_loop(self.erased);
        reach.back(text, 0, at, encoding)
    }

    /// Replaces `text` with the codes of `bytes`. `edges` says whether the bytes start and end at
    /// an edge of the haystack.
    #[inline]
    pub fn spell(&self, bytes: &[u8], edges: [bool; 2], text: &mut SpeltText) {
        self.codes.encode(bytes, &mut text.plain);
        if self.erased != Symbols::default() || self.has_padding() {
            self.rewrite(text.plain.codes(), edges, text.rewritten.get_or_insert_default());
        }
    }

    fn rewrite(&self, plain: &[u8], edges: [bool; 2], (codes, origins): &mut (Vec<u8>, Vec<u32>)) {
        codes.clear();
        codes.resize(ReducedText::PADDING, 0);
        origins.clear();
        let mut first = 0;
        for line in plain.split(|&code| code == PADDED_LINE_BREAK) {
            let end = first + line.len();
            if first > 0 || edges[0] {
                codes.extend(self.padding.iter().rev());
                origins.extend(self.padding.iter().map(|_| first as u32));
            }
            let mut kept = origins.len();
            origins.resize(kept + line.len(), 0);
            codes.resize(ReducedText::PADDING + origins.len(), 0);
            for (origin, &code) in (first as u32..).zip(line) {
                (codes[ReducedText::PADDING + kept], origins[kept]) = (code, origin);
                kept += usize::from(code != ERASED);
            }
            origins.truncate(kept);
            codes.truncate(ReducedText::PADDING + kept);
            if end < plain.len() || edges[1] {
                codes.extend(&self.padding);
                origins.extend(self.padding.iter().map(|_| end as u32));
            }
            first = end + 1;
        }
        codes.extend([0; ReducedText::PADDING]);
    }
}

impl SpeltText {
    /// The zeros beyond the codes on each side, which vector kernels may read.
    pub const MARGIN: usize = ReducedText::PADDING - 1;

    #[inline]
    pub fn with_margins(&self) -> &[u8] {
        self.rewritten.as_ref().map_or(self.plain.padded(), |rewritten| &rewritten.0)
    }

    #[inline]
    pub fn codes(&self) -> &[u8] {
        let all = self.with_margins();
        &all[Self::MARGIN..all.len() - Self::MARGIN]
    }

    /// The offset, in the bytes that were spelt, of the code with this index.
    #[inline]
    pub fn offset(&self, index: usize) -> usize {
        let (index, all) = (index.saturating_sub(1), self.plain.codes().len());
        self.plain.offset(match &self.rewritten {
            Some((_, origins)) => origins.get(index).map_or(all, |&symbols| symbols as usize),
            None => index.min(all),
        })
    }
}
