//! Finding a piece that is one string, perhaps with assertions.
//!
//! Its rarest bytes are compared at 64 offsets at once, and the others only where those agree.
//! Unlike a search for one occurrence at a time, that costs little more when they are dense.
//!
//! For `</a>`, two of the four bytes are compared at every offset, each in one vector operation for
//! 64 offsets.

use super::shape::Spelling;
use super::text::{Event, Text};
use crate::search::Start;
use automaton_core::kernel::vector::fearless_simd::prelude::*;
use automaton_core::kernel::vector::fearless_simd::u8x64;
use automaton_core::kernel::vector::{Isa, Level, dispatch, prefetch};
use memchr::arch::all::packedpair::Pair;
use std::ops::Range;

const LANES: usize = 64;
/// The first few probes are made, without a branch, for this many groups of 64 offsets before any
/// group is looked at further. That is called *sifting*.
const BATCH: usize = 64;
/// If more groups of a batch than this pass two probes, the next are sifted by three.
const MOST_PASSED: u32 = 6;
/// The text is prefetched this many bytes ahead.
const AHEAD: usize = 4096;

/// An offset in the string, and the byte that the string has there.
type Probe = (usize, u8);

/// The vector search for one string.
pub(super) struct Literal {
    spelling: Spelling,
    /// A probe for each byte of the string, with the two rarest bytes first.
    probes: Vec<Probe>,
    pub level: Level,
}

impl Literal {
    /// The string must not be empty.
    pub fn new(spelling: Spelling, level: Level) -> Self {
        let rare =
            Pair::new(&spelling.bytes).map(|pair| [pair.index1(), pair.index2()].map(usize::from));
        let mut probes: Vec<Probe> = spelling.bytes.iter().copied().enumerate().rev().collect();
        probes.sort_by_key(|(at, _)| rare.is_some_and(|rare| !rare.contains(at)));
        Self { spelling, probes, level }
    }

    pub fn table_bytes(&self) -> usize {
        size_of_val(&self.probes[..])
    }

    /// Appends the occurrences whose ends are in `ends`.
    pub fn find(&self, text: Text<'_>, ends: Range<usize>, found: &mut Vec<Event>) {
        let start_of = |end: usize| (end - text.offset).saturating_sub(self.probes.len());
        let starts = start_of(ends.start)..start_of(ends.end);
        dispatch!(self.level, isa => self.find_starts(isa, text, starts, found));
    }

    /// `starts` index the text's bytes.
    #[inline(always)]
    fn find_starts<S: Isa>(
        &self,
        isa: S,
        text: Text<'_>,
        starts: Range<usize>,
        found: &mut Vec<Event>,
    ) {
        let (bytes, len) = (text.bytes, self.probes.len());
        // Vectors can be loaded for the groups that start before this.
        let whole = starts.end.min((bytes.len() + 2).saturating_sub(LANES + len));
        let (mut at, mut sifted, mut sifting) = (starts.start, [0; BATCH], len.min(2));
        while at < whole {
            let sifted = &mut sifted[..(whole - at).div_ceil(LANES).min(BATCH)];
            let passed = match sifting {
                1 => self.sift::<S, 1>(isa, &bytes[at..], sifted),
                2 => self.sift::<S, 2>(isa, &bytes[at..], sifted),
                _ => self.sift::<S, 3>(isa, &bytes[at..], sifted),
            };
            for group in ones(passed) {
                let (mut lanes, group) = (sifted[group], at + group * LANES);
                for probes in self.probes[sifting..].chunks(4) {
                    lanes &= agreeing(isa, &bytes[group..], probes);
                    if lanes == 0 {
                        break;
                    }
                }
                lanes &= u64::MAX >> (group + LANES).saturating_sub(starts.end);
                for lane in ones(lanes) {
                    self.report(text, group + lane, found);
                }
            }
            if passed.count_ones() > MOST_PASSED {
                sifting = len.min(3);
            }
            at += sifted.len() * LANES;
        }
        for start in at..starts.end {
            if self.probes.iter().all(|&(at, byte)| bytes[start + at] == byte) {
                self.report(text, start, found);
            }
        }
    }

    /// Makes the first `N` probes for as many groups as `sifted` has room for. Returns a bit for
    /// each group in which they agree somewhere.
    #[inline(always)]
    fn sift<S: Isa, const N: usize>(&self, isa: S, bytes: &[u8], sifted: &mut [u64]) -> u64 {
        let (mut rows, mut wanted) = ([&[][..]; N], [u8x64::splat(isa, 0); N]);
        for (probe, &(at, byte)) in self.probes[..N].iter().enumerate() {
            rows[probe] = &bytes[at..].as_chunks::<LANES>().0[..sifted.len()];
            wanted[probe] = u8x64::splat(isa, byte);
        }
        let mut passed = 0;
        for (group, lanes) in sifted.iter_mut().enumerate() {
            prefetch(isa, bytes, group * LANES + AHEAD);
            let mut differing = u8x64::splat(isa, 0);
            for probe in 0..N {
                differing |= u8x64::from_slice(isa, &rows[probe][group]) ^ wanted[probe];
            }
            *lanes = differing.simd_eq(0).to_bitmask();
            passed |= u64::from(*lanes != 0) << group;
        }
        passed
    }

    #[inline(always)]
    fn report(&self, text: Text<'_>, start: usize, found: &mut Vec<Event>) {
        let start = text.offset + start;
        if self.spelling.looks.iter().all(|&(at, look)| text.holds(look, start + at)) {
            found.push(Event { end: start + self.probes.len(), start: Start::at(start) });
        }
    }
}

/// The bits that are set, ascending.
#[inline(always)]
fn ones(mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (bits != 0).then(|| bits.trailing_zeros() as usize);
        bits &= bits.wrapping_sub(1);
        lowest
    })
}

/// A bit for each of the first 64 offsets of `bytes` from which all the probes find their bytes.
#[inline(always)]
fn agreeing<S: Isa>(isa: S, bytes: &[u8], probes: &[Probe]) -> u64 {
    let mut lanes = u64::MAX;
    for &(at, byte) in probes {
        lanes &= u8x64::from_slice(isa, &bytes[at..at + LANES]).simd_eq(byte).to_bitmask();
    }
    lanes
}
