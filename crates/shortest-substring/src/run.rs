//! Finding where a run of the symbols of one class ends.
//!
//! For the class `[^"]` in `say "hi"`, the run from offset 0 ends at 4. Vectors look for the first
//! byte that is not a member by itself. Characters of several bytes are decoded only if the class
//! holds some of them and not others.

use automaton_core::Simd;
use automaton_core::kernel::vector::fearless_simd::prelude::*;
use automaton_core::kernel::vector::{self, ByteMap, Isa, Level, dispatch};
use automaton_core::kernel::{Alphabet, Encoding, OnesList, list_ones};
use std::ops::Range;

/// After a character of several bytes this many are decoded one by one, since more will follow.
const DECODED: usize = 64;
/// The blocks of 64 bytes that are marked at once.
const BLOCKS: usize = 8;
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
    /// Not zero for each ASCII byte that is no member. `has_stops` says whether there is such a
    /// byte.
    stops: ByteMap,
    has_stops: bool,
    level: Level,
}

/// What [`Run::end`] has learnt of a text.
pub(crate) struct Marks {
    /// The bytes of a stretch that may end a run, and then the stretch's end, as offsets from its
    /// start.
    stops: OnesList,
    stretch: Range<usize>,
    /// The index of the first entry of `stops` that the search has not passed.
    next: usize,
    /// The text from the stretch up to here is valid UTF-8.
    valid_until: usize,
}

impl Marks {
    pub fn new() -> Self {
        Self { stops: [0; _], stretch: 0..0, next: 0, valid_until: 0 }
    }

    /// Readies the marks for another text.
    #[inline]
    pub fn forget(&mut self) {
        (self.stretch, self.valid_until) = (0..0, 0);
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

    /// The end of the run from `at`. `marks` must be new, or last used with this run earlier in
    /// these bytes.
    ///
    /// Short runs share the marks of one stretch, so the next run need not wait for a vector.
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
            if at >= marks.stretch.end
                && !isa.vectorize(
                    #[inline(always)]
                    || self.mark(isa, alphabet, bytes, at, marks),
                )
            {
                return self.end_plainly(alphabet, bytes, at);
            }
            while marks.stretch.start + usize::from(marks.stops[marks.next]) < at {
                marks.next += 1;
            }
            at = marks.stretch.start + usize::from(marks.stops[marks.next]);
            if at < marks.stretch.end {
                let is_sure = self.wide != Wide::Some || bytes[at].is_ascii();
                return if is_sure { at } else { self.end_plainly(alphabet, bytes, at) };
            }
        }
    }

    /// Marks a stretch from `at`, unless less than a block is left. Where any character of several
    /// bytes passes, the stretch must be valid UTF-8.
    #[inline(always)]
    fn mark<S: Isa>(
        &self,
        isa: S,
        alphabet: &Alphabet,
        mut bytes: &[u8],
        at: usize,
        marks: &mut Marks,
    ) -> bool {
        let mut map = &self.unsure;
        if self.wide == Wide::All {
            if at + 64 > marks.valid_until {
                let encoding = alphabet.encoding();
                let (from, to) = (encoding.floor(bytes, at), encoding.ceil(bytes, at + VALIDATED));
                marks.valid_until = from + valid_len(&bytes[from..to]);
            }
            (map, bytes) = (&self.stops, &bytes[..marks.valid_until.max(at)]);
        }
        let (mut words, blocks) = ([0; BLOCKS], bytes[at..].as_chunks().0);
        for (word, block) in words.iter_mut().zip(blocks) {
            map.masks(isa, block, 1, |_, mask| *word = mask);
        }
        let len = 64 * blocks.len().min(BLOCKS);
        let count = list_ones(&words, &mut marks.stops);
        marks.stops[count] = len as u16;
        (marks.stretch, marks.next) = (at..at + len, 0);
        len > 0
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
