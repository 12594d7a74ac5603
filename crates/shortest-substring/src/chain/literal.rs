//! Finding a piece that is one string, perhaps with assertions.
//!
//! Its rarest bytes are compared at 64 offsets at once, and the others only where those agree.
//! Unlike a search for one occurrence at a time, that costs little more when they are dense.

use super::piece::{Event, Text};
use crate::search::Start;
use automaton_core::kernel::Look;
use automaton_core::kernel::vector::fearless_simd::prelude::*;
use automaton_core::kernel::vector::fearless_simd::u8x64;
use automaton_core::kernel::vector::{Isa, Level, dispatch};
use memchr::arch::all::packedpair::Pair;
use std::ops::Range;

const LANES: usize = 64;
/// The groups of offsets that are sifted, without a branch, before any is looked at further.
const BATCH: usize = 32;

/// The bytes of a string, and the assertions at offsets in it.
#[derive(Clone, Debug, Default)]
pub(super) struct Spelling {
    pub bytes: Vec<u8>,
    pub looks: Vec<(usize, Look)>,
}

impl Spelling {
    pub fn then(&self, right: &Self) -> Self {
        let moved = right.looks.iter().map(|&(at, look)| (self.bytes.len() + at, look));
        let looks = self.looks.iter().copied().chain(moved).collect();
        Self { bytes: [&self.bytes[..], &right.bytes].concat(), looks }
    }
}

/// A byte of the string and its offset there.
type Probe = (usize, u8);

pub(super) struct Literal {
    spelling: Spelling,
    /// The rarest first.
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
        dispatch!(self.level, isa => match self.probes.len() {
            1 => self.sift::<_, 1>(isa, text, starts, found),
            2 => self.sift::<_, 2>(isa, text, starts, found),
            _ => self.sift::<_, 3>(isa, text, starts, found),
        });
    }

    /// `starts` index the text's bytes. The first `N` probes are made at every offset.
    #[inline(always)]
    fn sift<S: Isa, const N: usize>(
        &self,
        isa: S,
        text: Text<'_>,
        starts: Range<usize>,
        found: &mut Vec<Event>,
    ) {
        let (bytes, len) = (text.bytes, self.probes.len());
        let Some((&first, others)) = self.probes.split_first_chunk::<N>() else { return };
        // Vectors can be loaded for the groups that start before this.
        let whole = starts.end.min((bytes.len() + 2).saturating_sub(LANES + len));
        let (mut at, mut groups) = (starts.start, [(0, 0); BATCH]);
        while at < whole {
            let (mut kept, stop) = (0, whole.min(at + BATCH * LANES));
            while at < stop {
                let agreeing = agreeing(isa, &bytes[at..], &first);
                groups[kept % BATCH] = (at, agreeing);
                kept += usize::from(agreeing != 0);
                at += LANES;
            }
            for &(group, mut lanes) in &groups[..kept] {
                for probes in others.chunks(4) {
                    lanes &= agreeing(isa, &bytes[group..], probes);
                    if lanes == 0 {
                        break;
                    }
                }
                lanes &= u64::MAX >> (group + LANES).saturating_sub(starts.end);
                while lanes != 0 {
                    self.report(text, group + lanes.trailing_zeros() as usize, found);
                    lanes &= lanes - 1;
                }
            }
        }
        for start in at..starts.end {
            if self.probes.iter().all(|&(at, byte)| bytes[start + at] == byte) {
                self.report(text, start, found);
            }
        }
    }

    #[inline(always)]
    fn report(&self, text: Text<'_>, start: usize, found: &mut Vec<Event>) {
        let start = text.offset + start;
        if self.spelling.looks.iter().all(|&(at, look)| text.holds(look, start + at)) {
            found.push(Event { end: start + self.probes.len(), start: Start::at(start) });
        }
    }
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
