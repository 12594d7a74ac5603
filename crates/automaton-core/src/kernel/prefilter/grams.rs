//! Finding any of a set of strings by hashing q-grams of the text.
//!
//! A string of 8 bytes has three substrings of q = 6 bytes: `elephant` has `elepha`, `lephan` and
//! `ephant`. Wherever it occurs, one of the three starts at an offset that is a multiple of 3. So
//! only every third offset of the text is hashed and looked up.

use super::needles::{Bounds, Needle, needles};
use crate::Expr;
use crate::kernel::pattern::Encoding;

/// Setting this bit in every byte folds ASCII case, and most of Latin-1 and Cyrillic.
pub const FOLD: u64 = 0x2020_2020_2020_2020;

/// Strings of one length, such that every match of some expression starts with one of them, up to
/// [`FOLD`]. Each is packed in a word, with its first byte in the low end.
#[derive(Debug)]
pub struct PrefixSet {
    /// The bytes in each string: at most eight.
    pub len: usize,
    strings: Vec<u64>,
}

impl PrefixSet {
    /// The longest prefixes of the matches of `items` that number at most `most`.
    pub fn new(items: &[Expr], encoding: Encoding, most: usize) -> Self {
        Self::of_needles(
            &needles(items, Bounds { encoding, longest: 8, most, is_by_symbol: false }),
            most,
        )
    }

    /// Spells the needles out a byte at a time, while that makes at most `most` strings.
    fn of_needles(needles: &[Needle], most: usize) -> Self {
        let (mut len, mut prefixes) = (0, Vec::from_iter(needles.iter().map(|needle| (needle, 0))));
        while !prefixes.is_empty() && needles.iter().all(|needle| len < needle.sets.len()) {
            let longer = prefixes.iter().flat_map(|&(needle, prefix): &(&Needle, u64)| {
                let set = &needle.sets[len];
                let is_first_case =
                    |byte: &u8| byte & FOLD as u8 == 0 || !set.contains(byte ^ FOLD as u8);
                let bytes = set.members().filter(is_first_case);
                bytes.map(move |byte| (needle, prefix | u64::from(byte) << (8 * len)))
            });
            let longer = Vec::from_iter(longer.take(most + 1));
            if longer.len() > most {
                break;
            }
            (len, prefixes) = (len + 1, longer);
        }
        Self { len, strings: prefixes.into_iter().map(|prefix| prefix.1).collect() }
    }
}

/// A hashed set of strings of one length, probed at every `stride`th offset: a string covers one
/// of those offsets with one of its first `stride` substrings of length q.
#[derive(Debug)]
pub struct Grams {
    /// Indexed by hash. Bit i is set if the q-gram at byte i of some string has that hash. The top
    /// bit is set if a whole string has it.
    table: Box<[u8; 1 << Grams::HASH_BITS]>,
    stride: usize,
    gram_mask: u64,
    whole_mask: u64,
}

impl Grams {
    const HASH_BITS: u32 = 16;
    const WHOLE: u8 = 0x80;
    /// Shorter substrings than this are too common in text.
    const SHORTEST_GRAM: usize = 6;
    const PROBES: usize = 8;

    /// For strings of one byte or more.
    pub fn new(set: &PrefixSet) -> Self {
        let q = set.len.min(Self::SHORTEST_GRAM);
        let mask = |len: usize| u64::MAX >> (64 - 8 * len);
        let mut grams = Self {
            table: Box::new([0; 1 << Self::HASH_BITS]),
            stride: set.len - q + 1,
            gram_mask: mask(q),
            whole_mask: mask(set.len),
        };
        for string in &set.strings {
            grams.table[Self::hash(*string, grams.whole_mask)] |= Self::WHOLE;
            for skip in 0..grams.stride {
                grams.table[Self::hash(string >> (8 * skip), grams.gram_mask)] |= 1 << skip;
            }
        }
        grams
    }

    /// The bytes that its table takes.
    pub fn bytes(&self) -> usize {
        self.table.len()
    }

    #[inline(always)]
    fn hash(word: u64, mask: u64) -> usize {
        ((word & (mask & !FOLD)).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (64 - Self::HASH_BITS))
            as usize
    }

    #[inline(always)]
    fn probe(&self, bytes: &[u8], at: usize, mask: u64) -> u8 {
        let word = bytes[at..at + 8].try_into().map_or(0, u64::from_le_bytes);
        self.table[Self::hash(word, mask)]
    }

    /// The first offset from `from` where a string may start; or, as an error, the offset from
    /// which too few bytes are left to tell.
    pub fn find(&self, bytes: &[u8], from: usize) -> Result<usize, usize> {
        match self.stride {
            1 => self.find_by::<1>(bytes, from),
            2 => self.find_by::<2>(bytes, from),
            _ => self.find_by::<3>(bytes, from),
        }
    }

    fn find_by<const STRIDE: usize>(&self, bytes: &[u8], mut at: usize) -> Result<usize, usize> {
        let span = STRIDE * Self::PROBES;
        while let Some(block) = bytes.get(at..at + span + 8) {
            let probe = |index| self.probe(block, index * STRIDE + STRIDE - 1, self.gram_mask);
            if (0..Self::PROBES).fold(0, |any, index| any | probe(index)) & !Self::WHOLE != 0 {
                let mut starts = (0..Self::PROBES).fold(0u32, |all, index| {
                    all << STRIDE | u32::from(probe(index) & !Self::WHOLE)
                });
                while starts != 0 {
                    let bit = starts.ilog2();
                    let start = span - 1 - bit as usize;
                    if self.probe(block, start, self.whole_mask) & Self::WHOLE != 0 {
                        return Ok(at + start);
                    }
                    starts ^= 1 << bit;
                }
            }
            at += span;
        }
        Err(at)
    }
}
