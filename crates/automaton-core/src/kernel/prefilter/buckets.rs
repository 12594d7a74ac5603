//! Dividing [needles](super::needles) among eight buckets, and choosing the offsets in them to
//! test.
//!
//! A vector search has one bit of a byte for each bucket, and tests only a few *places*: offsets
//! from the start of a needle. The places are chosen where the needles' bytes are likely to be rare
//! in text. For `quiz`, the `q` and the `z` come first.

use super::needles::{ByteSet, Needle};
use crate::kernel::support::{distinct, order_by};

pub(super) const PLACES: usize = 4;
/// The offsets from the start of a needle at which bytes are tested.
pub(super) type Places = [usize; PLACES];

/// Needles in eight buckets. Needles with a common prefix share a bucket, since they pass at nearly
/// the same offsets of a text.
#[derive(Debug)]
pub(super) struct Buckets {
    needles: Vec<Needle>,
    /// The index of each bucket's first needle, and last the number of needles.
    firsts: [usize; 9],
}

impl Buckets {
    pub fn new(mut needles: Vec<Needle>) -> Self {
        // An insertion sort, since there are a few dozen needles at most.
        for last in 1..needles.len() {
            let place = needles[..last].partition_point(|needle| needle.sets <= needles[last].sets);
            (place..last).for_each(|at| needles.swap(at, last));
        }
        let shared = |at: usize| {
            let pairs = needles[at - 1].sets.iter().zip(&needles[at].sets);
            pairs.take_while(|(a, b)| a == b).count()
        };
        // The list is cut where neighbours share the shortest prefix. Among equally good cuts,
        // those that leave the buckets of even size come first.
        let each = needles.len().div_ceil(8);
        let key =
            |cut: usize| 2 * shared(cut + 1) as u32 + u32::from(!(cut + 1).is_multiple_of(each));
        let cuts = order_by(needles.len().saturating_sub(1), &key);
        let cuts = distinct(cuts.iter().take(7).map(|&cut| cut as u32 + 1).chain([0]));
        let firsts =
            std::array::from_fn(|at| cuts.get(at).map_or(needles.len(), |&cut| cut as usize));
        Self { needles, firsts }
    }

    #[inline(always)]
    pub fn get(&self, bucket: usize) -> &[Needle] {
        &self.needles[self.firsts[bucket]..self.firsts[bucket + 1]]
    }

    /// The bytes that a bucket allows at a place.
    pub fn allowed(&self, bucket: usize, place: usize) -> ByteSet {
        let sets =
            self.get(bucket).iter().map(|needle| needle.sets.get(place).unwrap_or(&ByteSet::ALL));
        sets.fold(ByteSet::default(), |all, &set| all.or(set))
    }

    pub fn count(&self) -> usize {
        self.needles.len()
    }

    /// The bytes in each needle.
    pub fn lengths(&self) -> impl Iterator<Item = usize> {
        self.needles.iter().map(|needle| needle.sets.len())
    }

    /// Whether some needle has a byte beyond ASCII.
    pub fn has_wide(&self) -> bool {
        self.needles.iter().flat_map(|needle| &needle.sets).any(|set| !set.is_ascii())
    }

    /// The places to look at, and a guess at the share of offsets that pass there.
    pub fn plan(&self) -> (Places, f64) {
        let at = |place| std::array::from_fn(|bucket| self.allowed(bucket, place).share());
        let mut shares: Vec<[f64; 8]> = (0..self.lengths().fold(1, usize::max)).map(at).collect();
        let mut passing: [f64; 8] =
            std::array::from_fn(|bucket| f64::from(bucket < self.needles.len()));
        let mut is_beside = vec![false; shares.len() + 1];
        let places = [(); PLACES].map(|()| {
            // A letter says little once its neighbour is known, as `u` does after `q`.
            let left = |place: usize| {
                let told =
                    shares[place].map(|share| if is_beside[place] { share.sqrt() } else { share });
                passing.iter().zip(told).map(|(a, b)| a * b).sum::<f64>()
            };
            let best = (0..shares.len()).min_by(|&a, &b| left(a).total_cmp(&left(b))).unwrap_or(0);
            is_beside[best.saturating_sub(1)..=best + 1].fill(true);
            let own = std::mem::replace(&mut shares[best], [1.0; 8]);
            passing = std::array::from_fn(|bucket| passing[bucket] * own[bucket]);
            best
        });
        (places, passing.iter().sum())
    }

    /// A guess at the share of offsets where a whole needle occurs. The letters of a word are not
    /// independent, so each but the rarest counts for only half as much as it would alone.
    pub fn stops(&self) -> f64 {
        let share = |needle: &Needle| {
            let shares = || needle.sets.iter().map(ByteSet::share);
            (shares().fold(1.0, f64::min) * shares().product::<f64>()).sqrt()
        };
        self.needles.iter().map(share).sum()
    }
}
