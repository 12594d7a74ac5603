//! A hash table that is built once, and in which most look-ups find nothing.
//!
//! A look-up first tests one bit of a small bitmap, which stays in the processor's caches. For
//! 10,000 seeds that has about a million bits, so 99 in 100 of a text's other strings go no
//! further.

use std::ops::Range;

/// A *slot* is the entries whose hashes have the same top bits, which lie in a row. So a slot may
/// hold entries of other hashes than the one that is looked up.
pub(super) struct Table<T> {
    /// A bit for each value of a hash's top bits that some entry has.
    known: Vec<u64>,
    known_shift: u32,
    /// By slot, where its entries start.
    starts: Vec<u32>,
    shift: u32,
    pub entries: Vec<T>,
}

#[inline(always)]
pub(super) fn hash(codes: u64) -> u32 {
    ((codes ^ codes >> 29).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 32) as u32
}

/// Takes some entries, each with its hash.
pub(super) type Sink<'a, T> = &'a mut dyn FnMut(&[(u32, T)]);

impl<T: Copy + Default> Table<T> {
    /// Roughly the most bytes for one entry.
    pub const BYTES_PER_ENTRY: usize = size_of::<T>() + 7;

    /// `all` gives the entries, of which there are about `likely`. It is called twice.
    pub fn new(likely: usize, all: &dyn Fn(Sink<'_, T>)) -> Self {
        // Most look-ups should end at the bits, and in the processor's caches.
        let room = likely.next_power_of_two().max(64);
        let bits = (64 * room).min(1 << 22).max(8 * room).min(1 << 31);
        let slots = if room > 1 << 16 { room / 2 } else { room };
        let (known_shift, shift) = (32 - bits.ilog2(), 32 - slots.ilog2());
        let (mut known, mut starts) = (vec![0; bits / 64], vec![0; slots + 1]);
        all(&mut |batch| {
            for &(hash, _) in batch {
                let bit = (hash >> known_shift) as usize;
                known[bit / 64] |= 1 << (bit % 64);
                starts[(hash >> shift) as usize] += 1;
            }
        });
        (1..starts.len()).for_each(|slot| starts[slot] += starts[slot - 1]);
        let mut entries = vec![T::default(); starts[slots] as usize];
        all(&mut |batch| {
            for &(hash, entry) in batch {
                let start = &mut starts[(hash >> shift) as usize];
                *start -= 1;
                entries[*start as usize] = entry;
            }
        });
        Self { known, known_shift, starts, shift, entries }
    }

    /// 0 if no entry has the hash, and otherwise 1.
    #[inline(always)]
    pub fn may_hold(&self, hash: u32) -> usize {
        let bit = (hash >> self.known_shift) as usize;
        (self.known[bit / 64] >> (bit % 64) & 1) as usize
    }

    /// Where the entries with a hash are.
    #[inline(always)]
    pub fn slot(&self, hash: u32) -> Range<usize> {
        let bounds = &self.starts[(hash >> self.shift) as usize..][..2];
        bounds[0] as usize..bounds[1] as usize
    }

    /// The entries of each slot.
    pub fn slots(&self) -> impl Iterator<Item = &[T]> {
        self.starts.windows(2).map(|bounds| &self.entries[bounds[0] as usize..bounds[1] as usize])
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.known[..])
            + size_of_val(&self.starts[..])
            + size_of_val(&self.entries[..])
    }
}
