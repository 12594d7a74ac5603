//! Finding where a run of the symbols of one class ends.

use automaton_core::Simd;
use automaton_core::kernel::vector::fearless_simd::prelude::*;
use automaton_core::kernel::vector::{self, ByteMap, Isa, Level, dispatch};
use automaton_core::kernel::{Alphabet, Encoding};

/// After a character of several bytes this many are decoded one by one, since more will follow.
const DECODED: usize = 64;
const BLOCK: usize = 64;
/// The bytes that are checked at once for being valid UTF-8.
const VALIDATED: usize = 1 << 12;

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
    /// Not zero for each ASCII byte that is no member, and whether there is one.
    stops: ByteMap,
    has_stops: bool,
    level: Level,
}

/// What [`Run::end`] has learnt of a text.
#[derive(Clone, Copy, Default)]
pub(crate) struct Marks {
    /// A bit for each byte that may end a run, in the block that ends at `end`.
    stops: u64,
    end: usize,
    /// The text from the last run up to here is valid UTF-8.
    valid_until: usize,
}

impl Marks {
    /// Readies them for another run in the same text.
    #[inline(always)]
    pub fn forget_block(&mut self) {
        self.end = 0;
    }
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
        let (stops, has_stops) = (ByteMap::new(stop), (0..0x80).any(|byte| stop(byte) != 0));
        Self { members, wide, unsure, stops, has_stops, level: vector::level(simd) }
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

    /// The end of the run from `at`. `marks` must be new, or last used with this run and these bytes.
    ///
    /// Short runs share the marks of one block, so the next need not wait for a vector.
    #[inline(always)]
    pub fn end<S: Isa>(
        &self,
        isa: S,
        alphabet: &Alphabet,
        bytes: &[u8],
        mut at: usize,
        marks: &mut Marks,
    ) -> usize {
        loop {
            if at >= marks.end {
                let Some(block) = self.block(alphabet, bytes, at, &mut marks.valid_until) else {
                    return self.end_plainly(alphabet, bytes, at);
                };
                let map = if self.wide == Wide::All { &self.stops } else { &self.unsure };
                map.masks(isa, block, 1, |_, mask| marks.stops = mask);
                marks.end = at + BLOCK;
            }
            let ahead = marks.stops >> (at + BLOCK - marks.end);
            if ahead != 0 {
                at += ahead.trailing_zeros() as usize;
                let is_sure = self.wide != Wide::Some || bytes[at].is_ascii();
                return if is_sure { at } else { self.end_plainly(alphabet, bytes, at) };
            }
            at = marks.end;
        }
    }

    /// The block at `at`, if there is one. Where any character of several bytes passes, it must be valid UTF-8.
    #[inline(always)]
    fn block<'a>(
        &self,
        alphabet: &Alphabet,
        bytes: &'a [u8],
        at: usize,
        valid_until: &mut usize,
    ) -> Option<&'a [u8; BLOCK]> {
        if self.wide == Wide::All && at + BLOCK > *valid_until {
            let encoding = alphabet.encoding();
            let (from, to) = (encoding.floor(bytes, at), encoding.ceil(bytes, at + VALIDATED));
            *valid_until = from + valid_len(&bytes[from..to]);
            (at + BLOCK <= *valid_until).then_some(())?;
        }
        bytes[at..].first_chunk()
    }

    /// As [`end`](Self::end), from the character that holds `at`.
    #[inline(never)]
    fn end_plainly(&self, alphabet: &Alphabet, bytes: &[u8], at: usize) -> usize {
        let at = alphabet.encoding().floor(bytes, at);
        at + self.measure(alphabet, &bytes[at..alphabet.encoding().ceil(bytes, at + VALIDATED)]).0
    }

    fn wide_len(&self, alphabet: &Alphabet, bytes: &[u8]) -> usize {
        if self.wide == Wide::All {
            return valid_len(
                &bytes[..if self.has_stops { self.until(&self.stops, bytes) } else { bytes.len() }],
            );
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
fn valid_len(bytes: &[u8]) -> usize {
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
