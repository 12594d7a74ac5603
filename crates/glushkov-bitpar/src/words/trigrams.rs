//! The filter for the offsets where a word may start, by trigrams of the text in a reduced
//! alphabet.
//!
//! Words fall into eight buckets by their length, from 3 symbols or fewer to 10 or more. For each
//! trigram of codes and each of the first eight offsets in a word, a table gives the buckets in
//! which some word has that trigram at that offset. Shift-And combines eight such entries. So
//! `horse` lets an offset pass for the bucket of length 5 if `hor`, `ors` and `rse` follow each
//! other there.
//!
//! An offset that passes is looked up once more, by a hash of as many codes as the bucket's
//! shortest word has.

use automaton_core::kernel::vector::{ReducedAlphabet, ReducedText};

const BITS: usize = ReducedAlphabet::BITS;
const GRAMS: usize = 1 << (3 * BITS);
/// The most codes that are hashed.
const HASHED: usize = 16;
/// The offsets that are filtered before any is looked up.
const BATCH: usize = 256;

/// The table of trigrams, and the hashed set of the words' prefixes.
pub(super) struct TrigramFilter {
    /// Indexed by a trigram of codes. Bit b of byte j is set if a word of bucket b has the trigram
    /// at its offset j, or if the bucket's words are too short to have a trigram there.
    grams: Box<[u64; GRAMS]>,
    /// For each bucket, a mask for the codes that are hashed.
    masks: [u128; 8],
    prefixes: Vec<u64>,
    hash_shift: u32,
}

fn bucket_of(word: &[u32]) -> usize {
    word.len().clamp(3, 10) - 3
}

impl TrigramFilter {
    pub const LEAST_BYTES: usize = 8 * GRAMS;

    /// Each word is a sequence of the numbers of sets, and `codes` has the code of each set.
    pub fn new(words: &[&[u32]], codes: &[u8]) -> Self {
        let mut shortest = [HASHED; 8];
        words
            .iter()
            .for_each(|word| shortest[bucket_of(word)] = shortest[bucket_of(word)].min(word.len()));
        let too_short = (0..8).fold(0, |bits, place| bits | ((1 << place) - 1) << (8 * place));
        let bits = (64 * words.len()).next_power_of_two();
        let mut starts = Self {
            grams: vec![too_short; GRAMS].try_into().expect("it has that length"),
            masks: shortest.map(|len| u128::MAX >> (8 * (HASHED - len))),
            prefixes: vec![0; bits / 64],
            hash_shift: 64 - bits.ilog2(),
        };
        for word in words {
            let text: [u8; HASHED] =
                std::array::from_fn(|place| word.get(place).map_or(0, |&set| codes[set as usize]));
            let (bucket, slot) = (bucket_of(word), starts.slot(&text, bucket_of(word)));
            starts.prefixes[slot / 64] |= 1 << (slot % 64);
            for place in 0..=bucket {
                // A word of one or two symbols passes whatever codes follow it.
                let first = text[place..place + 3]
                    .iter()
                    .fold(0, |gram, &code| gram << BITS | usize::from(code));
                let all = &mut starts.grams[first..][..1 << (BITS * (3 - word.len().min(3)))];
                all.iter_mut().for_each(|entry| *entry |= 1 << (8 * place + bucket));
            }
        }
        starts
    }

    pub fn bytes(&self) -> usize {
        Self::LEAST_BYTES + size_of_val(&self.prefixes[..])
    }

    #[inline(always)]
    fn slot(&self, codes: &[u8; HASHED], bucket: usize) -> usize {
        const ODD: u64 = 0x9E37_79B9_7F4A_7C15;
        let kept = u128::from_le_bytes(*codes) & self.masks[bucket];
        // A code leaves the top three bits of its byte free, so the bucket goes there.
        let mixed =
            (kept as u64 | (bucket as u64) << BITS) ^ ((kept >> 64) as u64).wrapping_mul(ODD);
        ((mixed ^ mixed >> 32).wrapping_mul(ODD) >> self.hash_shift) as usize
    }

    /// For each of `codes`, writes the buckets whose words may start nine symbols before that code.
    #[inline(never)]
    fn filter(&self, codes: &[u8], carried: &mut (usize, u64), buckets: &mut [u8; BATCH]) {
        let (mut gram, mut state) = *carried;
        for (&code, buckets) in codes.iter().zip(buckets) {
            gram = gram << BITS | usize::from(code);
            state = (state << 8 | 0xFF) & self.grams[gram % GRAMS];
            *buckets = (state >> 56) as u8;
        }
        *carried = (gram, state);
    }

    /// Calls `visit` with each index of a symbol at which a word may start. `visit` may return a
    /// greater index to go on from.
    #[inline]
    pub fn each(&self, text: &ReducedText, mut visit: impl FnMut(usize) -> Option<usize>) {
        let (codes, mut carried, mut from) = (&text.padded()[ReducedText::PADDING..], (0, 0), 0);
        let (head, rest) = codes[..9 + text.codes().len()].split_at(9);
        let mut buckets = [0; BATCH];
        self.filter(head, &mut carried, &mut buckets);
        for (first, batch) in (0..).step_by(BATCH).zip(rest.chunks(BATCH)) {
            self.filter(batch, &mut carried, &mut buckets);
            buckets[batch.len()..].fill(0);
            let words: [u64; BATCH / 8] =
                std::array::from_fn(|word| u64::from_le_bytes(buckets.as_chunks().0[word]));
            for (mut word, first) in words.into_iter().zip((first..).step_by(8)) {
                while word != 0 {
                    let bit = word.trailing_zeros() as usize;
                    let start = first + bit / 8;
                    let slot =
                        codes[start..].first_chunk().map_or(0, |codes| self.slot(codes, bit % 8));
                    word &= word - 1;
                    if start >= from && self.prefixes[slot / 64] >> (slot % 64) & 1 == 1 {
                        from = visit(start).unwrap_or(start + 1);
                    }
                    if from > start {
                        word &= u64::MAX.unbounded_shl(8 * (from - first).min(8) as u32);
                    }
                }
            }
        }
    }
}
