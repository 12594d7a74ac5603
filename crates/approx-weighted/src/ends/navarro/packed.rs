//! Counters packed in words (Navarro, §4).
//!
//! A counter runs from 0 to k + 1 in ℓ = ⌈log₂(k + 2)⌉ bits, under one spare bit that is always
//! clear. No counter is split between words.

/// How counters lie in a word, and arithmetic on all of them at once.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Packing {
    /// The bits of a counter, ℓ.
    pub value_bits: u32,
    pub per_word: usize,
    /// W: every spare bit.
    spare: u64,
    /// Every counter at k + 1.
    pub over: u64,
}

impl Packing {
    pub fn new(over: u32) -> Self {
        let value_bits = over.ilog2() + 1;
        let per_word = (64 / (value_bits + 1)) as usize;
        let ones = (0..per_word).fold(0u64, |ones, _| ones << (value_bits + 1) | 1);
        Self { value_bits, per_word, spare: ones << value_bits, over: ones * u64::from(over) }
    }

    /// The word of a counter, and the place of its lowest bit there.
    #[inline]
    pub fn place(&self, cell: usize) -> (usize, u32) {
        (cell / self.per_word, (cell % self.per_word) as u32 * (self.value_bits + 1))
    }

    #[inline]
    pub fn get(&self, words: &[u64], cell: usize) -> u32 {
        let (word, shift) = self.place(cell);
        (words[word] >> shift & ((1 << self.value_bits) - 1)) as u32
    }

    #[inline]
    pub fn set(&self, words: &mut [u64], cell: usize, value: u32) {
        let (word, shift) = self.place(cell);
        words[word] &= !(((1 << self.value_bits) - 1) << shift);
        words[word] |= u64::from(value) << shift;
    }

    /// Packs `values`. The counters left over in the last word are k + 1.
    pub fn pack(&self, values: &[u32], words: &mut [u64]) {
        let cell_bits = self.value_bits + 1;
        let used = u64::MAX >> (64 - self.per_word as u32 * cell_bits);
        for (word, values) in words.iter_mut().zip(values.chunks(self.per_word)) {
            *word =
                values.iter().rfold(self.over, |word, &v| word << cell_bits | u64::from(v)) & used;
        }
    }

    pub fn unpack(&self, words: &[u64], values: &mut [u32]) {
        for (mut word, values) in words.iter().copied().zip(values.chunks_mut(self.per_word)) {
            for value in values {
                *value = (word & ((1 << self.value_bits) - 1)) as u32;
                word >>= self.value_bits + 1;
            }
        }
    }

    /// The spare bit of each counter that is not 0.
    pub fn nonzero(&self, x: u64) -> u64 {
        ((x | self.spare) - (self.spare >> self.value_bits)) & self.spare
    }

    /// Min: the lesser of each pair of counters.
    #[inline(always)]
    pub fn min(&self, x: u64, y: u64) -> u64 {
        let difference = (x | self.spare) - y;
        let x_is_greater = difference & self.spare;
        // A shift would do in place of the rotation, but it invites the compiler to use vectors,
        // whose latency is twice as long.
        x - (difference & (x_is_greater - x_is_greater.rotate_right(self.value_bits)))
    }

    /// The sum of each pair of counters, or k + 1 if that is less. The paper only catches sums
    /// from 2^ℓ up, which leaves values that the tables don't know.
    #[inline(always)]
    pub fn add(&self, x: u64, y: u64) -> u64 {
        self.min(x, self.over - y) + y
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn packed_arithmetic_is_plain_arithmetic() {
        for over in 1..=18 {
            let packing = Packing::new(over);
            for (x, y) in (0..=over).flat_map(|x| (0..=over).map(move |y| (x, y))) {
                // Neighbours hold the pair the other way round, to catch borrows.
                let pair = |cell: usize| if cell.is_multiple_of(2) { (x, y) } else { (y, x) };
                let (mut xs, mut ys) = ([0], [0]);
                for cell in 0..packing.per_word {
                    packing.set(&mut xs, cell, pair(cell).0);
                    packing.set(&mut ys, cell, pair(cell).1);
                }
                for cell in 0..packing.per_word {
                    assert_eq!(packing.get(&[packing.min(xs[0], ys[0])], cell), x.min(y));
                    assert_eq!(packing.get(&[packing.add(xs[0], ys[0])], cell), over.min(x + y));
                }
            }
        }
    }
}
