//! The probe for [needles](super::needles) of bytes, in the manner of Hyperscan's Teddy.
//!
//! The needles are in eight [`Buckets`]. Three or four places in them are chosen as rare, and for
//! each place a table gives the buckets that allow a byte there. A vector of offsets is looked up
//! at every place, and the results are ANDed. For `cat|dog`, the offset of `cot` passes for one
//! bucket at the `c` and for the other at the `o`, so no bucket is left. Only where a bucket is
//! left are its needles compared in full.

use super::buckets::{Buckets, PLACES, Places};
use super::misses::MOST_MISSES;
use super::needles::ByteSet;
use crate::kernel::support::ones;
use crate::kernel::vector::fearless_simd::prelude::*;
use crate::kernel::vector::fearless_simd::u8x16;
use crate::kernel::vector::{self, ByteMap, Isa, Level, dispatch};

/// The fourth place is only tested if the other three are likely to pass more than this share of
/// offsets.
const COMMON: f64 = 1e-4;
const LANES: [u8; 16] = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15];

/// The needles, with the tables that test their rare bytes.
#[derive(Debug)]
pub(crate) struct ByteProbe {
    needles: Buckets,
    places: Places,
    maps: Box<[ByteMap; PLACES]>,
    /// Used in place of the tables if there is only one needle, since it is quicker. For each place
    /// it has `[bits, value]`, and a byte passes if `byte | bits == value`.
    tests: Option<[[u8; 2]; PLACES]>,
    uses_last: bool,
    /// The fewest bytes in a needle, and the most.
    shortest: usize,
    longest: usize,
    /// The greatest of the places in use.
    farthest: usize,
    level: Level,
}

impl ByteProbe {
    pub(super) fn new(needles: Buckets, places: Places, level: Level) -> Self {
        let map = |place| {
            let sets: [ByteSet; 8] = std::array::from_fn(|bucket| needles.allowed(bucket, place));
            // The widest vectors look up only seven bits, which takes half the time.
            let other = if vector::width(level) == 64 { 0x80 } else { 0 };
            let holds =
                |set: &ByteSet, byte| u8::from(set.contains(byte) || set.contains(byte ^ other));
            ByteMap::new(|byte| sets.iter().rfold(0, |bits, set| bits << 1 | holds(set, byte)))
        };
        let longest = needles.lengths().max().unwrap_or(0);
        let test = |place| {
            let set = needles.allowed(0, place);
            set.test().filter(|[varying, _]| set.members().count() == 1 << varying.count_ones())
        };
        let tests = match places.map(test) {
            [Some(a), Some(b), Some(c), _] if needles.count() == 1 => Some([a, b, c, c]),
            _ => None,
        };
        let passing = |bucket| {
            places[..PLACES - 1]
                .iter()
                .map(|&place| needles.allowed(bucket, place).share())
                .product::<f64>()
        };
        let uses_last = tests.is_none() && (0..8).map(passing).sum::<f64>() > COMMON;
        Self {
            tests,
            uses_last,
            maps: Box::new(places.map(map)),
            shortest: needles.lengths().min().unwrap_or(0),
            farthest: places[..PLACES - usize::from(!uses_last)]
                .iter()
                .copied()
                .fold(0, usize::max),
            needles,
            places,
            longest,
            level,
        }
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&*self.maps) + self.needles.count() * self.longest * size_of::<ByteSet>()
    }

    /// Roughly the processor cycles to search `bytes` bytes.
    pub(super) fn cycles(&self, bytes: usize) -> usize {
        bytes * if self.tests.is_some() { 3 } else { 4 + usize::from(self.uses_last) }
            / vector::width(self.level)
    }

    #[inline(never)]
    pub(super) fn find(
        &self,
        bytes: &[u8],
        from: usize,
        misses: &mut usize,
    ) -> Result<usize, usize> {
        dispatch!(self.level, isa => match self.tests {
            Some(_) => self.run::<_, true, 3>(isa, bytes, from, misses),
            None if self.uses_last => self.run::<_, false, 4>(isa, bytes, from, misses),
            None => self.run::<_, false, 3>(isa, bytes, from, misses),
        })
    }

    #[inline(never)]
    pub(super) fn first_in(&self, bytes: &[u8]) -> Option<usize> {
        let (starts, last) =
            (bytes.len().saturating_sub(self.farthest), bytes.len().checked_sub(self.shortest)?);
        let found = dispatch!(self.level, isa => self.first_of(isa, bytes, starts));
        // A needle that is too short for a place may start later still.
        found.or_else(|| (starts..=last).find(|&at| self.starts(u8::MAX, &bytes[at..])))
    }

    /// The first of the offsets `0..starts` where a needle starts. It is for short texts, so it
    /// sets nothing up first and reads no byte beyond the text.
    #[inline(always)]
    fn first_of<S: Isa>(&self, isa: S, bytes: &[u8], starts: usize) -> Option<usize> {
        let (width, used) = (S::u8s::LEN, PLACES - usize::from(!self.uses_last));
        let Some(last_block) = bytes.len().checked_sub(16) else {
            let buckets = |at| {
                (0..used).fold(u8::MAX, |all, place| {
                    all & self.maps[place].get(bytes[at + self.places[place]])
                })
            };
            return (0..starts).find(|&at| self.starts(buckets(at), &bytes[at..]));
        };
        let (mut at, step) = (0, if starts < width { 16 } else { width });
        while at < starts {
            let mut buckets = S::u8s::splat(isa, u8::MAX);
            at = if step > 16 { at.min(starts - width) } else { at };
            for (map, place) in self.maps.iter().zip(self.places).take(used) {
                let own = if step > 16 {
                    S::u8s::from_slice(isa, &bytes[at + place..][..width])
                } else {
                    // Near the end, the last 16 bytes are read and moved down.
                    let from = last_block.min(at + place);
                    let block = S::u8s::block_splat(u8x16::from_slice(isa, &bytes[from..][..16]));
                    let lanes = u8x16::from_slice(isa, &LANES) + (at + place - from) as u8;
                    block.swizzle_dyn_within_blocks(S::u8s::block_splat(lanes & 15))
                };
                buckets &= map.look_up(isa, [own], width == 64)[0];
            }
            let offsets = u64::MAX >> (64 - step.min(starts - at));
            for lane in ones(&[buckets.simd_ne(0).to_bitmask() & offsets]) {
                if self.starts(buckets.as_slice()[lane], &bytes[at + lane..]) {
                    return Some(at + lane);
                }
            }
            at += step;
        }
        None
    }

    #[inline(always)]
    fn run<S: Isa, const TESTS: bool, const USED: usize>(
        &self,
        isa: S,
        bytes: &[u8],
        mut at: usize,
        misses: &mut usize,
    ) -> Result<usize, usize> {
        let (width, step) = (S::u8s::LEN, 2 * S::u8s::LEN);
        let end = bytes.len().checked_sub(self.longest).filter(|&end| end >= step).ok_or(at)?;
        // Not `map`, which is compiled without the vector instructions.
        let mut tests = [[S::u8s::splat(isa, 0); 2]; PLACES];
        for (test, [bits, value]) in tests.iter_mut().zip(self.tests.unwrap_or_default()) {
            *test = [S::u8s::splat(isa, bits), S::u8s::splat(isa, value)];
        }
        let from = at;
        while at < end {
            // After the first block, the blocks are aligned so that the loads for the first place
            // don't straddle cache lines. A block may therefore overlap the one before. There is no
            // prefetching, which slows this loop.
            let misalignment =
                if at == from { 0 } else { (bytes.as_ptr().addr() + self.places[0] + at) % width };
            let mut start = at.saturating_sub(misalignment).min(end - step);
            let stop = if at == from { start + step } else { end };
            let blocks = |place: usize| {
                bytes[self.places[place] + start..][..stop - start].chunks_exact(step)
            };
            let all = blocks(0).zip(blocks(1)).zip(blocks(2)).zip(blocks(USED - 1));
            let (mut halves, mut passes) = ([S::u8s::splat(isa, 0); 2], false);
            for (((a, b), c), d) in all {
                (halves, passes) = self.buckets::<_, TESTS, USED>(isa, &tests, [a, b, c, d]);
                if passes {
                    break;
                }
                start += step;
            }
            if passes {
                for (half, buckets) in halves.into_iter().enumerate() {
                    let lanes = if TESTS { buckets.simd_eq(0) } else { buckets.simd_ne(0) };
                    for lane in ones(&[lanes.to_bitmask()]) {
                        let found = start + half * width + lane;
                        let buckets = if TESTS { 1 } else { buckets.as_slice()[lane] };
                        if found >= at
                            && (*misses >= MOST_MISSES || self.starts(buckets, &bytes[found..]))
                        {
                            return Ok(found);
                        }
                        *misses += usize::from(found >= at);
                    }
                }
                start += step;
            }
            at = start;
        }
        Err(at)
    }

    /// For two vectors of offsets, the buckets that pass at all the places; or with `TESTS`, 0 at
    /// each offset where the one needle passes. The flag says whether any offset passes.
    #[inline(always)]
    fn buckets<S: Isa, const TESTS: bool, const USED: usize>(
        &self,
        isa: S,
        tests: &[[S::u8s; 2]; PLACES],
        blocks: [&[u8]; PLACES],
    ) -> ([S::u8s; 2], bool) {
        let mut all = [S::u8s::splat(isa, if TESTS { 0 } else { u8::MAX }); 2];
        for place in 0..USED {
            let (first, second) = blocks[place].split_at(S::u8s::LEN);
            let own = [S::u8s::from_slice(isa, first), S::u8s::from_slice(isa, second)];
            all = if TESTS {
                let [bits, value] = tests[place];
                [all[0] | (own[0] | bits) ^ value, all[1] | (own[1] | bits) ^ value]
            } else {
                let own = self.maps[place].look_up(isa, own, S::u8s::LEN == 64);
                [all[0] & own[0], all[1] & own[1]]
            };
        }
        let passes =
            if TESTS { all[0].min(all[1]).simd_eq(0) } else { (all[0] | all[1]).simd_ne(0) };
        (all, passes.any_true())
    }

    /// Whether `bytes` start with a needle of one of the buckets.
    #[inline(always)]
    fn starts(&self, buckets: u8, bytes: &[u8]) -> bool {
        for bucket in ones(&[buckets.into()]) {
            for needle in self.needles.get(bucket) {
                if needle.sets.iter().zip(bytes).all(|(set, &byte)| set.contains(byte)) {
                    return true;
                }
            }
        }
        false
    }
}
