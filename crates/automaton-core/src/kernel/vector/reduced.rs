//! A text as *letters*: five bits a symbol, for the filters of large sets of patterns.
//!
//! Several classes may share a letter, so a filter on letters can only let too much through.

use super::{ByteMap, Isa, Level, dispatch};
use crate::Simd;
use crate::kernel::pattern::{Alphabet, Encoding};
use crate::kernel::support::order_by;
use fearless_simd::prelude::*;

/// The letter of each class of an alphabet.
#[derive(Debug)]
pub struct ReducedAlphabet {
    alphabet: Alphabet,
    of_class: Vec<u8>,
    of_byte: ByteMap,
    level: Level,
}

/// A text in letters.
#[derive(Debug, Default)]
pub struct ReducedText {
    padded: Vec<u8>,
    len: usize,
    /// After each symbol of several bytes: the number of symbols so far, and of bytes.
    marks: Vec<(usize, usize)>,
}

impl ReducedAlphabet {
    /// The bits in a letter.
    pub const BITS: usize = 5;

    /// A letter for each of some things, such that the letters weigh about the same. What has no
    /// weight gets letter 0.
    pub fn assign_codes(weights: &[f64]) -> Vec<u8> {
        // Positive numbers are in the order of their bits.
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

    /// `of_class` has a letter for each class.
    pub fn new(alphabet: &Alphabet, of_class: Vec<u8>, simd: Simd) -> Self {
        let of_byte = ByteMap::new(|byte| of_class[alphabet.read(&[byte], 0).0.index()]);
        Self { alphabet: alphabet.clone(), of_class, of_byte, level: super::level(simd) }
    }

    /// The vectors that it uses.
    pub fn level(&self) -> Level {
        self.level
    }

    /// Replaces `text` with the letters of `bytes`.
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
            // Less than a vector is left: the last vector of the text is taken again, if each of its bytes is a symbol.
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
    /// The zeros on each side of the letters.
    pub const PADDING: usize = 64;

    /// The letters.
    #[inline]
    pub fn codes(&self) -> &[u8] {
        &self.padded[Self::PADDING..][..self.len]
    }

    /// The letters, with the padding.
    #[inline]
    pub fn padded(&self) -> &[u8] {
        &self.padded[..self.len + 2 * Self::PADDING]
    }

    /// The bytes in the first so many symbols.
    #[inline]
    pub fn offset(&self, symbols: usize) -> usize {
        let passed = &self.marks[..self.marks.partition_point(|mark| mark.0 <= symbols)];
        passed.last().map_or(symbols, |mark| symbols - mark.0 + mark.1)
    }

    /// The symbols before an offset that is between two.
    #[inline]
    pub fn symbols_before(&self, offset: usize) -> usize {
        let passed = &self.marks[..self.marks.partition_point(|mark| mark.1 <= offset)];
        passed.last().map_or(offset, |mark| offset - mark.1 + mark.0)
    }
}
