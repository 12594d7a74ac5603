//! The text as the engines see it: with T for U under IUPAC, and as its reverse complement for the
//! other strand.
//!
//! A search runs on a copy of its range, and a call on one hit on a copy of that hit. Each copy
//! also has the text on both sides that assertions can read. Hits are mapped back to the text as it
//! was given.
//!
//! Each strand of a circle is a circle, so it is copied whole. Offsets on it may lie outside the
//! copy, and the arithmetic on them wraps.

use crate::hit::{Match, Strand};
use crate::input::Scope;
use crate::options::Options;
use crate::unrolled::Unrolled;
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
    pub is_circular: bool,
    pub by_lines: bool,
    /// The most bytes on each side of a match that assertions can read, or `usize::MAX`.
    pub context: usize,
    pub has_look_around: bool,
}

/// Appends the hits of one strand.
pub(crate) type StrandSearch<'s> = &'s dyn Fn(Scope<'_>, &mut Vec<Match>);

/// Where a copy lies in the text.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Place {
    start: usize,
    end: usize,
    strand: Strand,
}

impl Place {
    /// The place of a text that is not copied, but searched as it stands.
    pub const SAME: Self = Self { start: 0, end: usize::MAX, strand: Strand::Forward };

    /// Bytes of the copy, as bytes of the text.
    #[inline]
    pub fn in_text(&self, bytes: Range<usize>) -> Range<usize> {
        match self.strand {
            Strand::Forward => {
                self.start.wrapping_add(bytes.start)..self.start.wrapping_add(bytes.end)
            }
            Strand::Reverse => self.end.wrapping_sub(bytes.end)..self.end.wrapping_sub(bytes.start),
        }
    }

    /// Searches the copy for a scope of the text, and appends the hits as those of the text.
    fn search(
        &self,
        copy: &[u8],
        scope: Scope<'_>,
        hits: &mut Vec<Match>,
        search: StrandSearch<'_>,
    ) {
        let (Range { start, end }, known) = (self.in_copy(scope.start..scope.end), hits.len());
        search(Scope { text: copy, start, end, ..scope }, hits);
        for hit in &mut hits[known..] {
            *hit = Match { strand: self.strand, ..hit.with_range(self.in_text(hit.range())) };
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
    /// For patterns whose look-around can pass over so many symbols.
    pub fn new(options: &Options, look_around_reach: usize) -> Self {
        let encoding = options.shared.encoding();
        Self {
            encoding,
            context: look_around_reach.saturating_add(1).saturating_mul(encoding.widest()),
            has_look_around: look_around_reach > 0,
            both_strands: options.both_strands,
            reads_u_as_t: options.reads_u_as_t(),
            is_circular: options.is_circular,
            by_lines: options.shared.lines,
        }
    }

    /// Whether an engine can search the text as it stands.
    #[inline]
    pub fn is_direct(&self, scope: Scope<'_>) -> bool {
        let sees_u = || self.sees_u(scope.text, scope.start..scope.end);
        !(self.both_strands || self.is_circular || self.reads_u_as_t && sees_u())
    }

    /// Whether a search of some bytes would meet a U. Only look-around can tell U from T outside
    /// them.
    #[inline]
    fn sees_u(&self, text: &[u8], mut bytes: Range<usize>) -> bool {
        if self.has_look_around && bytes.start <= bytes.end {
            let place = self.around(text, bytes, Strand::Forward);
            bytes = place.start..place.end;
        }
        has_u(text.get(bytes).unwrap_or_default())
    }

    /// Some bytes of a text, with those on each side that assertions can read.
    #[inline]
    fn around(&self, text: &[u8], bytes: Range<usize>, strand: Strand) -> Place {
        let mut start = self.encoding.floor(text, bytes.start.saturating_sub(self.context));
        let mut end =
            self.encoding.ceil(text, text.len().min(bytes.end.saturating_add(self.context)));
        if self.by_lines && self.has_look_around {
            start += memrchr(b'\n', &text[start..bytes.start]).unwrap_or(0);
            end = memchr(b'\n', &text[bytes.end..end]).map_or(end, |at| bytes.end + at + 1);
        }
        Place { start, end, strand }
    }

    /// The hits on each strand, in order.
    pub fn search(
        &self,
        scope: Scope<'_>,
        buffer: &mut Vec<u8>,
        search: StrandSearch<'_>,
    ) -> Vec<Match> {
        let mut hits = Vec::new();
        if scope.start > scope.end {
            return hits;
        }
        let place = self.place_of(scope, Strand::Forward);
        let seen = &scope.text[place.start..place.end];
        let holds_u =
            self.both_strands.then(|| self.search_reverse(scope, buffer, &mut hits, search));
        if self.reads_u_as_t && holds_u.unwrap_or_else(|| has_u(seen)) {
            buffer.clear();
            buffer.extend(as_dna(seen));
            place.search(buffer, scope, &mut hits, search);
        } else {
            search(scope, &mut hits);
        }
        if self.both_strands {
            // Each strand's hits are nearly in order already, which this sort makes use of.
            hits.sort();
        }
        hits
    }

    /// What a search of a scope must copy.
    fn place_of(&self, scope: Scope<'_>, strand: Strand) -> Place {
        let bytes = if self.is_circular { 0..scope.text.len() } else { scope.start..scope.end };
        self.around(scope.text, bytes, strand)
    }

    /// Fills `hits`, which is empty, with those of the reverse strand, nearly in order. Returns
    /// whether the part of the text that it has read has a U.
    pub fn search_reverse(
        &self,
        scope: Scope<'_>,
        buffer: &mut Vec<u8>,
        hits: &mut Vec<Match>,
        search: StrandSearch<'_>,
    ) -> bool {
        let (text, place) = (scope.text, self.place_of(scope, Strand::Reverse));
        let seen = &text[place.start..place.end];
        buffer.resize(seen.len(), 0);
        let has_u = reverse_complement(seen, buffer, false, self.encoding);
        // Part of a line may have no U, and the rest of the line make it RNA.
        let may_be_rna = has_u || seen.len() < text.len();
        let rna = if may_be_rna { self.rna_in(text, place) } else { Vec::new() };
        for line in rna.iter().filter(|_| !self.reads_u_as_t) {
            let out = &mut buffer[place.in_copy(line.clone())];
            reverse_complement(&text[line.clone()], out, true, self.encoding);
        }
        place.search(buffer, scope, hits, search);
        hits.reverse();
        for hit in hits.iter_mut().filter(|_| self.is_circular) {
            // A hit that crosses the origin now starts below 0.
            if hit.start > text.len() {
                *hit = hit.with_range(hit.start.wrapping_add(text.len())..hit.end + text.len());
            }
        }
        for hit in hits.iter_mut().filter(|_| !rna.is_empty()) {
            let line = rna.get(rna.partition_point(|line| line.end < hit.end.min(text.len())));
            hit.is_rna = line.is_some_and(|line| line.start <= hit.start);
        }
        has_u
    }

    /// Searches a scope of one strand. On a circle, its assertions see round the origin.
    pub fn on_arc(&self, scope: Scope<'_>, hits: &mut Vec<Match>, search: StrandSearch<'_>) {
        if !self.is_circular {
            return search(scope, hits);
        }
        let (line, known) =
            (Unrolled::around(scope.text, scope.start..scope.end, self.context), hits.len());
        search(line.scope(scope.start..scope.end, scope.is_anchored), hits);
        hits[known..].iter_mut().for_each(|hit| *hit = line.rolled(*hit));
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

    /// Calls `call` with a text in which an engine finds `hit` as it did in the search, the hit in
    /// that text, and where that text lies.
    #[inline]
    pub fn with_hit<T>(
        &self,
        text: &[u8],
        hit: Match,
        call: impl FnOnce(&[u8], Match, Place) -> T,
    ) -> T {
        let is_as_given =
            || !(self.is_circular || self.reads_u_as_t && self.sees_u(text, hit.range()));
        if hit.strand == Strand::Forward && is_as_given() {
            return call(text, hit, Place::SAME);
        }
        let line = self.is_circular.then(|| Unrolled::around(text, hit.range(), self.context));
        let (text, hit) = line.as_ref().map_or((text, hit), |line| {
            (&line.text, hit.with_range(line.in_text(hit.start)..line.in_text(hit.end)))
        });
        let place = self.around(text, hit.range(), hit.strand);
        let mut copy = SmallVec::<[u8; 128]>::new();
        let seen = &text[place.start..place.end];
        if hit.strand == Strand::Forward {
            if self.reads_u_as_t { copy.extend(as_dna(seen)) } else { copy.extend_from_slice(seen) }
        } else {
            copy = SmallVec::from_elem(0, seen.len());
            reverse_complement(seen, &mut copy, hit.is_rna && !self.reads_u_as_t, self.encoding);
        }
        let [start, end] =
            [place.start, place.end].map(|at| line.as_ref().map_or(at, |line| line.on_circle(at)));
        call(&copy, hit.with_range(place.in_copy(hit.range())), Place { start, end, ..place })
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

/// In `reversed`, puts the bytes of each character beyond ASCII back in their order, so that it is
/// still one symbol. Invalid bytes become 0xFF, or in their new order they might make a character.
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

/// Writes the reverse complement, and returns whether the sequence has a U. A separate pass to look
/// for a U would slow a whole search by a few percent.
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
