//! A text in a *reduced alphabet*: a code of five bits for each symbol, for the filters of large
//! sets of patterns.
//!
//! With only 32 codes, three symbols index a table of 2^15 entries, and a set of codes fits a
//! `u32`. Several symbol classes may share a code. If `q` and `z` do, a filter for `quit` also
//! passes `zuit`. So a filter on codes can let too much through, but never misses a match.

use super::{ByteMap, Isa, Level, dispatch};
use crate::Simd;
use crate::kernel::pattern::{Alphabet, Encoding};
use crate::kernel::support::order_by;
use fearless_simd::prelude::*;

/// The map from each class of an alphabet to its code of five bits.
#[derive(Debug)]
pub struct ReducedAlphabet {
    alphabet: Alphabet,
    of_class: Vec<u8>,
    of_byte: ByteMap,
    level: Level,
}

/// A text as one code for each symbol, with the way back to byte offsets.
#[derive(Debug, Default)]
pub struct ReducedText {
    padded: Vec<u8>,
    len: usize,
    /// After each symbol of several bytes: the number of symbols so far, and of bytes.
    marks: Vec<(usize, usize)>,
}

impl ReducedAlphabet {
    /// The bits in a code.
    pub const BITS: usize = 5;

    /// A code for each of `weights`, such that the total weights of the codes are about equal. The
    /// heaviest items are taken first, and each gets the code that is lightest so far. Items of
    /// weight 0 get code 0, and no others do.
    pub fn assign_codes(weights: &[f64]) -> Vec<u8> {
        // The bits of positive floats sort as their values do, so the complement puts the heaviest
        // first.
        let mut order = order_by(weights.len(), &|index| !(weights[index] as f32).to_bits());
        order.retain(|&index| weights[index] > 0.0);
        let (mut codes, mut loads) = (vec![0; weights.len()], [0f64; 1 << Self::BITS]);
        for index in order {
            let lightest =
                (1..loads.len()).min_by(|&a, &b| loads[a].total_cmp(&loads[b])).unwrap_or(1);
            loads[lightest] += weights[index];
            codes[index] = lightest as u8;
        }
        codes
    }

    /// `of_class` has a code for each class of the alphabet.
    pub fn new(alphabet: &Alphabet, of_class: Vec<u8>, simd: Simd) -> Self {
        let of_byte = ByteMap::new(|byte| of_class[alphabet.read(&[byte], 0).0.index()]);
        Self { alphabet: alphabet.clone(), of_class, of_byte, level: super::level(simd) }
    }

    /// The vectors that it uses.
    pub fn level(&self) -> Level {
        self.level
    }

    /// Replaces `text` with the codes of `bytes`.
    pub fn encode(&self, bytes: &[u8], text: &mut ReducedText) {
        let room = bytes.len() + 2 * ReducedText::PADDING;
        text.padded.resize(text.padded.len().max(room), 0);
        text.marks.clear();
        let out = &mut text.padded[ReducedText::PADDING..];
        text.len = dispatch!(self.level, isa => self.run(isa, bytes, out, &mut text.marks));
        out[text.len..][..ReducedText::PADDING].fill(0);
    }

    #[inline(always)]
    fn run<S: Isa>(
        &self,
        isa: S,
        bytes: &[u8],
        out: &mut [u8],
        marks: &mut Vec<(usize, usize)>,
    ) -> usize {
        let (width, is_utf8) = (S::u8s::LEN, self.alphabet.encoding() == Encoding::Utf8);
        let (mut at, mut symbols) = (0, 0);
        while at < bytes.len() {
            // Less than a vector is left: the last vector of the text is taken again, if each of
            // its bytes is a symbol.
            if let Some(last) = bytes.len().checked_sub(width).filter(|&last| last < at)
                && (!is_utf8 || bytes[last..].is_ascii())
            {
                (at, symbols) = (last, symbols - (at - last));
            }
            if let Some(part) = bytes.get(at..at + width).filter(|part| !is_utf8 || part[0] < 0x80)
            {
                let part = S::u8s::from_slice(isa, part);
                let [codes] = self.of_byte.look_up(isa, [part], false);
                codes.store_slice(&mut out[symbols..symbols + width]);
                let wide = if is_utf8 { part.simd_ge(0x80).to_bitmask() } else { 0 };
                if wide == 0 {
                    (at, symbols) = (at + width, symbols + width);
                    continue;
                }
                let narrow = wide.trailing_zeros() as usize;
                (at, symbols) = (at + narrow, symbols + narrow);
            }
            let (class, len) = self.alphabet.read(bytes, at);
            out[symbols] = self.of_class[class.index()];
            (at, symbols) = (at + len, symbols + 1);
            if len > 1 {
                marks.push((symbols, at));
            }
        }
        symbols
    }
}

impl ReducedText {
    /// The number of zeros on each side of the codes.
    pub const PADDING: usize = 64;

    /// The codes.
    #[inline]
    pub fn codes(&self) -> &[u8] {
        &self.padded[Self::PADDING..][..self.len]
    }

    /// The codes, with the padding on both sides.
    #[inline]
    pub fn padded(&self) -> &[u8] {
        &self.padded[..self.len + 2 * Self::PADDING]
    }

    /// The number of bytes in the first `symbols` symbols.
    #[inline]
    pub fn offset(&self, symbols: usize) -> usize {
        let passed = &self.marks[..self.marks.partition_point(|mark| mark.0 <= symbols)];
        passed.last().map_or(symbols, |mark| symbols - mark.0 + mark.1)
    }

    /// The number of symbols before a byte offset, which must be between two symbols.
    #[inline]
    pub fn symbols_before(&self, offset: usize) -> usize {
        let passed = &self.marks[..self.marks.partition_point(|mark| mark.1 <= offset)];
        passed.last().map_or(offset, |mark| offset - mark.1 + mark.0)
    }
}
