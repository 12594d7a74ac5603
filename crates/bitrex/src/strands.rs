//! The text as the engines see it: with T for U under IUPAC, and as its reverse complement for the other strand.
//!
//! A search runs on a copy of its range, and a call on one hit on a copy of that hit. Each copy has one more symbol
//! on both sides, for the assertions. Hits are mapped back to the text as it was given.

use crate::hit::{Match, Strand};
use crate::input::Scope;
use crate::options::Options;
use automaton_core::Simd;
use automaton_core::kernel::Encoding;
use automaton_core::kernel::vector::fearless_simd::prelude::*;
use automaton_core::kernel::vector::{self, ByteMap, Isa, dispatch};
use memchr::{memchr, memchr2, memrchr};
use smallvec::SmallVec;
use std::ops::Range;
use std::sync::LazyLock;

/// How a search reads its text.
#[derive(Clone, Copy)]
pub(crate) struct Reading {
    pub encoding: Encoding,
    pub both_strands: bool,
    pub reads_u_as_t: bool,
    by_lines: bool,
}

/// Where a copy lies in the text.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Place {
    start: usize,
    end: usize,
    strand: Strand,
}

impl Place {
    /// That of a text which is searched as it stands.
    pub const SAME: Self = Self { start: 0, end: usize::MAX, strand: Strand::Forward };

    /// Bytes of the copy, as bytes of the text.
    #[inline]
    pub fn in_text(&self, bytes: Range<usize>) -> Range<usize> {
        match self.strand {
            Strand::Forward => self.start + bytes.start..self.start + bytes.end,
            Strand::Reverse => self.end - bytes.end..self.end - bytes.start,
        }
    }

    /// Bytes of the text, as bytes of the copy.
    #[inline]
    fn in_copy(&self, bytes: Range<usize>) -> Range<usize> {
        match self.strand {
            Strand::Forward => bytes.start - self.start..bytes.end - self.start,
            Strand::Reverse => self.end - bytes.end..self.end - bytes.start,
        }
    }
}

impl Reading {
    pub fn new(options: &Options) -> Self {
        Self {
            encoding: options.shared.encoding(),
            both_strands: options.both_strands,
            reads_u_as_t: options.reads_u_as_t(),
            by_lines: options.shared.lines,
        }
    }

    /// Whether an engine can search the text as it stands.
    #[inline]
    pub fn is_direct(&self, scope: Scope<'_>) -> bool {
        let range = || scope.text.get(scope.start..scope.end).unwrap_or_default();
        !(self.both_strands || self.reads_u_as_t && has_u(range()))
    }

    /// Some bytes of a text, with one more symbol on each side.
    #[inline]
    fn around(&self, text: &[u8], bytes: Range<usize>, strand: Strand) -> Place {
        let start = self.encoding.floor(text, bytes.start.saturating_sub(1));
        Place { start, end: self.encoding.ceil(text, text.len().min(bytes.end + 1)), strand }
    }

    /// The hits on each strand, in order. `search` appends those of one strand.
    pub fn search(
        &self,
        scope: Scope<'_>,
        buffer: &mut Vec<u8>,
        search: &dyn Fn(Scope<'_>, &mut Vec<Match>),
    ) -> Vec<Match> {
        let (text, range, mut hits) = (scope.text, scope.start..scope.end, Vec::new());
        if scope.start > scope.end {
            return hits;
        }
        let forward = self.around(text, range.clone(), Strand::Forward);
        let seen = &text[forward.start..forward.end];
        let search_copy = |copy: &[u8], place: Place, hits: &mut Vec<Match>| {
            let (Range { start, end }, known) = (place.in_copy(range.clone()), hits.len());
            search(Scope { text: copy, start, end, ..scope }, hits);
            for hit in &mut hits[known..] {
                *hit = Match { strand: place.strand, ..hit.with_range(place.in_text(hit.range())) };
            }
        };
        let mut holds_u = None;
        if self.both_strands {
            buffer.resize(seen.len(), 0);
            let has_u = *holds_u.insert(reverse_complement(seen, buffer, false, self.encoding));
            // Part of a line may have no U, and the rest of the line make it RNA.
            let may_be_rna = has_u || seen.len() < text.len();
            let rna = if may_be_rna { self.rna_in(text, forward) } else { Vec::new() };
            let reverse = Place { strand: Strand::Reverse, ..forward };
            for line in rna.iter().filter(|_| !self.reads_u_as_t) {
                let out = &mut buffer[reverse.in_copy(line.clone())];
                reverse_complement(&text[line.clone()], out, true, self.encoding);
            }
            search_copy(buffer, reverse, &mut hits);
            hits.reverse();
            for hit in hits.iter_mut().filter(|_| !rna.is_empty()) {
                let line = rna.get(rna.partition_point(|line| line.end < hit.end));
                hit.is_rna = line.is_some_and(|line| line.start <= hit.start);
            }
        }
        if self.reads_u_as_t && holds_u.unwrap_or_else(|| has_u(seen)) {
            buffer.clear();
            buffer.extend(as_dna(seen));
            search_copy(buffer, forward, &mut hits);
        } else {
            search(scope, &mut hits);
        }
        if self.both_strands {
            // Each strand's hits are nearly in order already, which this sort makes use of.
            hits.sort();
        }
        hits
    }

    /// The bytes of `place` that belong to RNA: to a line, or a whole text, with a U and no T.
    fn rna_in(&self, text: &[u8], place: Place) -> Vec<Range<usize>> {
        let before = if self.by_lines { &text[..place.start] } else { &[] };
        let (mut start, mut all) = (memrchr(b'\n', before).map_or(0, |at| at + 1), Vec::new());
        while start < place.end {
            let rest = if self.by_lines { &text[start..] } else { &[] };
            let end = memchr(b'\n', rest).map_or(text.len(), |at| start + at);
            let line = &text[start..end];
            if memchr2(b'T', b't', line).is_none() && has_u(line) {
                all.push(start.max(place.start)..end.min(place.end));
            }
            start = end + 1;
        }
        all
    }

    /// Calls `call` with a text in which an engine finds `hit` as it did in the search, the hit in that text, and
    /// where that text lies.
    #[inline]
    pub fn with_hit<T>(
        &self,
        text: &[u8],
        hit: Match,
        call: impl FnOnce(&[u8], Match, Place) -> T,
    ) -> T {
        if hit.strand == Strand::Forward && !(self.reads_u_as_t && has_u(&text[hit.range()])) {
            return call(text, hit, Place::SAME);
        }
        let place = self.around(text, hit.range(), hit.strand);
        let mut copy = SmallVec::<[u8; 128]>::new();
        let seen = &text[place.start..place.end];
        if hit.strand == Strand::Forward {
            copy.extend(as_dna(seen));
        } else {
            copy = SmallVec::from_elem(0, seen.len());
            reverse_complement(seen, &mut copy, hit.is_rna && !self.reads_u_as_t, self.encoding);
        }
        call(&copy, hit.with_range(place.in_copy(hit.range())), place)
    }

    /// Appends the reverse complement of some bytes of a hit, or of its word.
    pub fn append_reversed(&self, bytes: &[u8], hit: Match, out: &mut Vec<u8>) {
        let start = out.len();
        out.resize(start + bytes.len(), 0);
        reverse_complement(bytes, &mut out[start..], hit.is_rna, self.encoding);
    }
}

#[inline]
pub(crate) fn has_u(text: &[u8]) -> bool {
    memchr2(b'U', b'u', text).is_some()
}

/// The text with T for U, in the same case.
pub(crate) fn as_dna(text: &[u8]) -> impl Iterator<Item = u8> {
    text.iter().map(|&base| base - u8::from(base.eq_ignore_ascii_case(&b'U')))
}

/// The complement of each IUPAC code, in its own case. Any other byte is its own.
fn complements(partner_of_a: u8) -> ByteMap {
    let (codes, mut partners) = (b"ACGTURYKMBVDH", *b"?GCAAYRMKVBHD");
    partners[0] = partner_of_a;
    // The map holds what changes, which is 0 for most bytes and so is quick to look up.
    ByteMap::new(|byte| {
        let index = codes.iter().position(|&code| code == byte.to_ascii_uppercase());
        index.map_or(0, |index| codes[index] ^ partners[index])
    })
}

/// For DNA, and for RNA.
static COMPLEMENTS: LazyLock<[ByteMap; 2]> = LazyLock::new(|| [b'T', b'U'].map(complements));

/// Fills `out`, which is as long as `text`. Returns whether `text` has a U.
fn reverse_complement(text: &[u8], out: &mut [u8], is_rna: bool, encoding: Encoding) -> bool {
    let (map, level) = (&COMPLEMENTS[usize::from(is_rna)], vector::level(Simd::Auto));
    let holds_u = dispatch!(level, isa => turn(isa, map, text, out));
    if encoding == Encoding::Utf8 && !text.is_ascii() {
        restore_characters(text, out);
    }
    holds_u
}

/// In `reversed`, puts the bytes of each character beyond ASCII back in their order, so that it is still one
/// symbol. Invalid bytes become 0xFF, or in their new order they might make a character.
fn restore_characters(text: &[u8], reversed: &mut [u8]) {
    let mut end = text.len();
    for chunk in text.utf8_chunks() {
        for len in chunk.valid().chars().map(char::len_utf8) {
            reversed[end - len..end].reverse();
            end -= len;
        }
        reversed[end - chunk.invalid().len()..end].fill(0xFF);
        end -= chunk.invalid().len();
    }
}

/// Returns whether the sequence has a U. A pass of its own for that would slow a whole search by a few percent.
#[inline(always)]
fn turn<S: Isa>(isa: S, map: &ByteMap, sequence: &[u8], out: &mut [u8]) -> bool {
    let (width, mut found_u) = (S::u8s::LEN, 0);
    if sequence.len() < width {
        for (out, &base) in out.iter_mut().zip(sequence.iter().rev()) {
            *out = base ^ map.get(base);
            found_u |= u64::from(base | 0x20 == b'u');
        }
        return found_u != 0;
    }
    // The last vector overlaps the one before.
    for at in (0..sequence.len() - width).step_by(width).chain([sequence.len() - width]) {
        let bases = S::u8s::from_slice(isa, &sequence[sequence.len() - at - width..][..width]);
        let [change] = map.look_up(isa, [bases], false);
        (bases ^ change).reverse().store_slice(&mut out[at..at + width]);
        found_u |= (bases | 0x20).simd_eq(b'u').to_bitmask();
    }
    found_u != 0
}

#[cfg(test)]
mod tests {
    use super::*;
    use quickcheck::{Gen, QuickCheck};

    #[test]
    fn vectors_turn_a_sequence_as_one_base_at_a_time_does() {
        fn property(sequence: Vec<u8>) -> bool {
            let pairs = b"ATCGGCTAUARYYRKMMKBVVBDHHDatcggctauaryyrkmmkbvvbdhhd".as_chunks::<2>().0;
            let partner =
                |&base: &u8| pairs.iter().find(|pair| pair[0] == base).map_or(base, |p| p[1]);
            [Simd::Avx512, Simd::Avx2, Simd::None].into_iter().all(|simd| {
                let mut out = vec![0; sequence.len()];
                let holds_u = dispatch!(vector::level(simd), isa => turn(isa, &COMPLEMENTS[0], &sequence, &mut out));
                holds_u == has_u(&sequence) && out.into_iter().eq(sequence.iter().rev().map(partner))
            })
        }
        QuickCheck::new().rng(Gen::from_size_and_seed(300, 1)).quickcheck(property as fn(_) -> _);
    }
}
