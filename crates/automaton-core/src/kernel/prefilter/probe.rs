//! A vector search for a few [strands](super::strands) at once.
//!
//! The strands are dealt into eight buckets. Three places in them are chosen as rare, and for each a
//! table gives the buckets that allow a byte there. Where all three agree, the strands are compared.

use super::strands::{ByteSet, Strand};
use crate::kernel::support::ones;
use crate::kernel::vector::fearless_simd::prelude::*;
use crate::kernel::vector::{self, ByteMap, Isa, Level, dispatch};

const PLACES: usize = 3;

#[derive(Debug)]
pub(crate) struct Probe {
    strands: Vec<Strand>,
    places: [usize; PLACES],
    maps: Box<[ByteMap; PLACES]>,
    /// With one strand: for each place, bits to set in a byte, and what it must then be. That is quicker
    /// than a table.
    tests: Option<[[u8; 2]; PLACES]>,
    /// The most bytes in a strand.
    longest: usize,
    level: Level,
}

/// The bytes that a bucket allows at a place.
fn allowed(strands: &[Strand], bucket: usize, place: usize) -> ByteSet {
    let sets = strands
        .iter()
        .skip(bucket)
        .step_by(8)
        .map(|strand| strand.sets.get(place).unwrap_or(&ByteSet::ALL));
    sets.fold(ByteSet::default(), |all, &set| all.or(set))
}

impl Probe {
    /// The places to look at, and a guess at the share of offsets that pass there.
    pub(super) fn plan(strands: &[Strand]) -> ([usize; PLACES], f64) {
        let longest = strands.iter().map(|strand| strand.sets.len()).max().unwrap_or(0);
        let at = |place| std::array::from_fn(|bucket| allowed(strands, bucket, place).share());
        let mut shares: Vec<[f64; 8]> = (0..longest.max(1)).map(at).collect();
        let mut passing: [f64; 8] = std::array::from_fn(|bucket| f64::from(bucket < strands.len()));
        let places = [(); PLACES].map(|()| {
            let left =
                |place: usize| passing.iter().zip(shares[place]).map(|(a, b)| a * b).sum::<f64>();
            let best = (0..shares.len()).min_by(|&a, &b| left(a).total_cmp(&left(b))).unwrap_or(0);
            let own = std::mem::replace(&mut shares[best], [1.0; 8]);
            passing = std::array::from_fn(|bucket| passing[bucket] * own[bucket]);
            best
        });
        (places, passing.iter().sum())
    }

    pub(super) fn new(strands: Vec<Strand>, places: [usize; PLACES], level: Level) -> Self {
        let map = |place| {
            let sets: [ByteSet; 8] = std::array::from_fn(|bucket| allowed(&strands, bucket, place));
            // The widest vectors look up only seven bits, which takes half the time.
            let other = if vector::width(level) == 64 { 0x80 } else { 0 };
            let holds =
                |set: &ByteSet, byte| u8::from(set.contains(byte) || set.contains(byte ^ other));
            ByteMap::new(|byte| sets.iter().rfold(0, |bits, set| bits << 1 | holds(set, byte)))
        };
        let longest = strands.iter().map(|strand| strand.sets.len()).max().unwrap_or(0);
        let test = |place| {
            let members = Vec::from_iter(
                (0..=u8::MAX).filter(|&byte| allowed(&strands, 0, place).contains(byte)),
            );
            let varying = members.iter().fold(0, |bits, byte| bits | (byte ^ members[0]));
            (members.len() == 1 << varying.count_ones()).then(|| [varying, members[0] | varying])
        };
        let tests = match places.map(test) {
            [Some(a), Some(b), Some(c)] if strands.len() == 1 => Some([a, b, c]),
            _ => None,
        };
        Self { tests, maps: Box::new(places.map(map)), strands, places, longest, level }
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&*self.maps) + self.strands.len() * self.longest * size_of::<ByteSet>()
    }

    /// The first offset from `from` where a strand may start; or, as an error, the offset from which
    /// too few bytes are left to tell. It gives up, at any offset, once `misses` reaches `patience`.
    pub fn find(
        &self,
        bytes: &[u8],
        from: usize,
        misses: &mut usize,
        patience: usize,
    ) -> Result<usize, usize> {
        dispatch!(self.level, isa => match self.tests {
            Some(_) => self.run::<_, true>(isa, bytes, from, misses, patience),
            None => self.run::<_, false>(isa, bytes, from, misses, patience),
        })
    }

    /// Whether a strand may start in a text of a few vectors.
    pub fn is_in(&self, bytes: &[u8]) -> bool {
        const ROOM: usize = 2 * 64 + 16;
        let Err(from) = self.find(bytes, 0, &mut 0, usize::MAX) else { return true };
        let (mut padded, rest) = ([0; ROOM + 64], &bytes[from..]);
        padded[..rest.len()].copy_from_slice(rest);
        self.find(&padded[..ROOM.max(rest.len() + self.longest)], 0, &mut 0, usize::MAX).is_ok()
    }

    #[inline(always)]
    fn run<S: Isa, const TESTS: bool>(
        &self,
        isa: S,
        bytes: &[u8],
        mut at: usize,
        misses: &mut usize,
        patience: usize,
    ) -> Result<usize, usize> {
        let (width, [first, second, third]) = (S::u8s::LEN, self.places);
        let last = bytes.len().checked_sub(2 * width + self.longest).ok_or(at)?;
        while at < last + 2 * width {
            // The last block overlaps the one before.
            let start = at.min(last);
            let block = &bytes[start..][..2 * width + self.longest];
            vector::prefetch(isa, block, 1024);
            vector::prefetch(isa, block, 1024 + width);
            let [a, b, c] = [
                self.buckets::<_, TESTS>(isa, 0, &block[first..]),
                self.buckets::<_, TESTS>(isa, 1, &block[second..]),
                self.buckets::<_, TESTS>(isa, 2, &block[third..]),
            ];
            let halves = [a[0] & b[0] & c[0], a[1] & b[1] & c[1]];
            if (halves[0] | halves[1]).simd_ne(0).any_true() {
                for (half, buckets) in halves.into_iter().enumerate() {
                    for lane in ones(&[buckets.simd_ne(0).to_bitmask()]) {
                        let found = start + half * width + lane;
                        if found >= at
                            && (*misses >= patience
                                || self.starts(buckets.as_slice()[lane], &bytes[found..]))
                        {
                            return Ok(found);
                        }
                        *misses += 1;
                    }
                }
            }
            at = start + 2 * width;
        }
        Err(at)
    }

    #[inline(always)]
    fn buckets<S: Isa, const TESTS: bool>(
        &self,
        isa: S,
        place: usize,
        bytes: &[u8],
    ) -> [S::u8s; 2] {
        let (first, second) = bytes[..2 * S::u8s::LEN].split_at(S::u8s::LEN);
        let halves = [S::u8s::from_slice(isa, first), S::u8s::from_slice(isa, second)];
        match self.tests.filter(|_| TESTS) {
            Some(tests) => {
                let ([bits, value], yes, no) =
                    (tests[place], S::u8s::splat(isa, 1), S::u8s::splat(isa, 0));
                // Not `map`, which is compiled without the vector instructions.
                [
                    (halves[0] | bits).simd_eq(value).select(yes, no),
                    (halves[1] | bits).simd_eq(value).select(yes, no),
                ]
            }
            None => self.maps[place].look_up(isa, halves, S::u8s::LEN == 64),
        }
    }

    /// Whether `bytes` start with a strand of one of the buckets.
    #[inline(always)]
    fn starts(&self, buckets: u8, bytes: &[u8]) -> bool {
        let fits =
            |strand: &Strand| strand.sets.iter().zip(bytes).all(|(set, &byte)| set.contains(byte));
        ones(&[buckets.into()]).any(|bucket| self.strands.iter().skip(bucket).step_by(8).any(fits))
    }
}
