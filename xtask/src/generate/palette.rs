//! The few symbols that one pattern and its texts are made of.
//!
//! With few symbols, matches and near misses are common. A palette such as `aб東😀 ` also has a
//! character of each length in UTF-8. The texts get a few *outsiders* too: symbols that are drawn
//! apart from the palette, and invalid bytes.

use super::{one_in, pick};
use crate::case::{Folding, Set, Tree, push_symbol};
use fastrand::Rng;
use std::sync::LazyLock;

/// The symbols and the mode of one batch.
pub struct Palette {
    pub bytes: bool,
    pub folding: Folding,
    /// The symbols that the pattern names.
    pub symbols: Vec<char>,
    /// Encoded symbols, or invalid bytes, that only the texts have.
    outsiders: Vec<Vec<u8>>,
}

const ASCII: [&str; 11] = [
    "aaaaaaaaab",
    "ab",
    "abc",
    "ACGT",
    "ab ",
    "ab \n",
    "a_ \r\n",
    "aAbBkKsS",
    "\0@`?\x7F",
    "etaoinshr ",
    "abcdefghijklmnopqrstuvwxyz0123456789 ,",
];

/// Neighbours that share their first or last bytes, and the edges of each encoded length.
const UNICODE: [&str; 8] = [
    "аб",
    "абвгдежрсё ",
    "aéÉ ©\n",
    "東京都亭ᝬ",
    "😀😁𐐀𝄞",
    "aб東😀 ",
    "kK\u{212A}sſ—",
    "\x7F\u{80}\u{7FF}\u{800}\u{D7FF}\u{E000}\u{FFFD}\u{FFFF}\u{10000}\u{10FFFF}",
];

/// Letters with one base, of one to three bytes, and some that only look as if they had one.
const ACCENTED: [&str; 4] = ["aáạb", "eéÉoóønñ ", "cdrsśtṭkK\u{212A}", "иийеёa "];

/// Letters in both cases, some with a third form or with a capital of another base, beside signs
/// that have no case.
const CASED: [&str; 5] = ["aAbB0", "oOóÓ0' ", "iIİıí-", "kK\u{212A}sSſẛ7", "σςΣάΑǅǰJ "];

const BYTES: [&str; 3] = ["a\u{80}\u{FF}", "\u{C3}\u{A9}\u{E1}a \n", "\0\u{80}@\u{C0}\u{E0}"];

/// Invalid UTF-8: stray bytes, sequences that are cut short, overlong forms, a surrogate, and a
/// code point past the last character.
const INVALID: [&[u8]; 11] = [
    b"\xFF",
    b"\x80",
    b"\xB0",
    b"\xD0",
    b"\xE6\x9D",
    b"\xF0\x9F\x98",
    b"\xC1\xA1",
    b"\xE0\x90\xB0",
    b"\xF0\x86\x9D\xB1",
    b"\xED\xA0\x80",
    b"\xF4\x90\x80\x80",
];

/// The classes that have names, such as `\w`, for Unicode mode and for byte mode.
static NAMED: LazyLock<[Vec<Set>; 2]> = LazyLock::new(|| {
    let names =
        r". . . (?s:.) (?s:.) \w \W \d \s \S [^a] [^ab\n] [a-z] (?i:k) (?i:[a-s]) \pL [а-я]";
    [false, true].map(|bytes| {
        let named = |name| match Tree::parse(name, bytes) {
            Ok(Tree::Set(set)) => Some(Set { name: Some(name), ..set }),
            _ => None,
        };
        names.split(' ').filter_map(named).collect()
    })
});

impl Palette {
    pub fn new(rng: &mut Rng) -> Self {
        let bytes = one_in(rng, 5);
        let (case, accents) = match rng.u32(..24) {
            0 => (false, !bytes),
            1 => (true, false),
            2 | 3 => (true, !bytes),
            _ => (false, false),
        };
        let symbols = match (rng.u32(..20), bytes) {
            (_, true) if case => "aAkK0\u{C9}\u{E9}".chars().collect(),
            _ if case => pick(rng, &CASED).chars().collect(),
            _ if accents => pick(rng, &ACCENTED).chars().collect(),
            (..11, _) => pick(rng, &ASCII).chars().collect(),
            // More classes than a word has bits, or than a byte can number.
            (11, true) => ('\0'..='\u{FF}').collect(),
            (11, false) => (pick(rng, &['!', 'Ѐ', '一'])..).take(pick(rng, &[70, 400])).collect(),
            (_, true) => pick(rng, &BYTES).chars().collect(),
            (_, false) => pick(rng, &UNICODE).chars().collect(),
        };
        let mut outsiders = vec![pick(rng, &["x", "x", " ", "-", "Z"]).into()];
        for _ in 0..rng.u32(..4) {
            outsiders.push(match rng.u32(..4) {
                0 => pick(rng, &INVALID).into(),
                1 => pick(rng, &["я", "\u{A0}", "語", "€", "🦀", "𐐁"]).into(),
                _ => pick(rng, &["\n", "\n", "\r\n", "\r", " ", "7", "\0"]).into(),
            });
        }
        Self { bytes, folding: Folding { case, accents }, symbols, outsiders }
    }

    pub fn symbol(&self, rng: &mut Rng) -> char {
        pick(rng, &self.symbols)
    }

    /// A class of several symbols.
    pub fn class(&self, rng: &mut Rng) -> Set {
        match rng.u32(..5) {
            0 | 1 => pick(rng, &NAMED[usize::from(self.bytes)]),
            2 => {
                let (a, b) = (self.symbol(rng), self.symbol(rng));
                Set { ranges: [(a.min(b), a.max(b))].into(), name: None, typed: None }
            }
            _ => Set::of((0..rng.u32(2..6)).map(|_| self.symbol(rng))),
        }
    }

    /// A member of `set`, most often one of the palette.
    pub fn member(&self, rng: &mut Rng, set: &Set) -> Option<char> {
        if let Some(own) = (0..4).map(|_| self.symbol(rng)).find(|&symbol| set.contains(symbol)) {
            return Some(own);
        }
        let &(low, high) = rng.choice(set.ranges.iter())?;
        Some(if rng.bool() { low } else { high })
    }

    pub fn push_outsider(&self, rng: &mut Rng, out: &mut Vec<u8>) {
        out.extend_from_slice(&self.outsiders[rng.usize(..self.outsiders.len())]);
    }

    /// Appends a symbol of the palette, or now and then an outsider.
    pub fn push_any(&self, rng: &mut Rng, out: &mut Vec<u8>) {
        if one_in(rng, 6) {
            self.push_outsider(rng, out);
        } else {
            push_symbol(self.symbol(rng), self.bytes, out);
        }
    }
}
