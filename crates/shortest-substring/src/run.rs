//! Finding where a run of the symbols of one class ends.

use automaton_core::Simd;
use automaton_core::kernel::vector::fearless_simd::prelude::*;
use automaton_core::kernel::vector::{self, ByteMap, Isa, Level, dispatch};
use automaton_core::kernel::{Alphabet, Encoding};

/// After a character of several bytes this many are decoded one by one, since more will follow.
const DECODED: usize = 64;

/// For each class of the pattern's alphabet, whether it is a member.
pub(crate) type Members = Vec<bool>;

/// Which characters of several bytes a class holds.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Wide {
    None,
    Some,
    All,
}

/// A class, ready for vectors.
pub(crate) struct Run {
    members: Members,
    wide: Wide,
    /// Not zero for each byte that is not by itself a member.
    unsure: ByteMap,
    /// Not zero for each ASCII byte that is no member, if there is one.
    stops: Option<ByteMap>,
    level: Level,
}

impl Run {
    pub fn new(members: Members, alphabet: &Alphabet, simd: Simd) -> Self {
        let wide_classes =
            || alphabet.classes_in(0x80, 0xD7FF).chain(alphabet.classes_in(0xE000, 0x10_FFFF));
        let wide = match alphabet.encoding() {
            Encoding::Utf8 if wide_classes().all(|class| members[class.index()]) => Wide::All,
            Encoding::Utf8 if wide_classes().any(|class| members[class.index()]) => Wide::Some,
            _ => Wide::None,
        };
        let unsure = ByteMap::new(|byte| (!members[alphabet.read(&[byte], 0).0.index()]).into());
        let stop = |byte: u8| if byte.is_ascii() { unsure.get(byte) } else { 0 };
        let stops = (0..0x80).any(|byte| stop(byte) != 0).then(|| ByteMap::new(stop));
        Self { members, wide, unsure, stops, level: vector::level(simd) }
    }

    /// The length of the run that `bytes` starts with, and whether each of its symbols is a byte.
    #[inline]
    pub fn measure(&self, alphabet: &Alphabet, bytes: &[u8]) -> (usize, bool) {
        let narrow = self.until(&self.unsure, bytes);
        if self.wide == Wide::None || bytes.get(narrow).is_none_or(u8::is_ascii) {
            return (narrow, true);
        }
        (narrow + self.wide_len(alphabet, &bytes[narrow..]), false)
    }

    /// Whether [`measure_valid`](Self::measure_valid) is the quicker way.
    #[inline]
    pub fn gains_by_validity(&self) -> bool {
        self.wide == Wide::All
    }

    /// As [`measure`](Self::measure), for a class with all characters of several bytes, in valid UTF-8.
    #[inline]
    pub fn measure_valid(&self, bytes: &[u8]) -> usize {
        self.stops.as_ref().map_or(bytes.len(), |stops| self.until(stops, bytes))
    }

    fn wide_len(&self, alphabet: &Alphabet, bytes: &[u8]) -> usize {
        if self.wide == Wide::All {
            return valid_len(&bytes[..self.measure_valid(bytes)]);
        }
        let mut at = 0;
        loop {
            let enough = at + DECODED;
            while at < enough {
                match alphabet.read(bytes, at) {
                    (class, len) if self.members[class.index()] => at += len,
                    _ => return at,
                }
            }
            at += self.until(&self.unsure, &bytes[at..]);
        }
    }

    #[inline]
    fn until(&self, stops: &ByteMap, bytes: &[u8]) -> usize {
        dispatch!(self.level, isa => until_stop(isa, stops, bytes))
    }
}

/// The length of the valid UTF-8 that `bytes` starts with.
pub(crate) fn valid_len(bytes: &[u8]) -> usize {
    simdutf8::compat::from_utf8(bytes).map_or_else(|error| error.valid_up_to(), str::len)
}

#[inline(always)]
fn until_stop<S: Isa>(isa: S, stops: &ByteMap, bytes: &[u8]) -> usize {
    let mut at = 0;
    for chunk in bytes.chunks_exact(S::u8s::LEN) {
        let [found] = stops.look_up(isa, [S::u8s::from_slice(isa, chunk)], false);
        let passed = found.simd_eq(0);
        if !passed.all_true() {
            return at + passed.to_bitmask().trailing_ones() as usize;
        }
        at += chunk.len();
    }
    at + bytes[at..].iter().take_while(|&&byte| stops.get(byte) == 0).count()
}
