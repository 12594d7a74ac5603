//! The filter for the offsets where a word may start.
//!
//! Words fall into eight buckets by their length, from 3 letters or fewer to 10 or more. A table
//! gives, for three letters of the text, the buckets in which some word has them at each of its first
//! eight places; shift-and combines eight such entries. What passes is looked up once more, by a hash
//! of as many letters as the bucket's shortest word has.

use automaton_core::kernel::ones;
use automaton_core::kernel::vector::{Letters, Spelt};

const BITS: usize = Letters::BITS;
const GRAMS: usize = 1 << (3 * BITS);
/// The letters that fit in a machine word.
const HELD: usize = 12;

pub(super) struct Starts {
    /// Bit b of byte j: a word of bucket b has these three letters from its letter j on, or is too
    /// short to have any there.
    grams: Box<[u64; GRAMS]>,
    /// By bucket, a mask for the letters that are hashed.
    masks: [u64; 8],
    prefixes: Vec<u64>,
    hash_shift: u32,
}

fn bucket_of(word: &[u32]) -> usize {
    word.len().clamp(3, 10) - 3
}

impl Starts {
    pub const LEAST_BYTES: usize = 8 * GRAMS;

    /// Each word is a row of sets' numbers, and `letters` has the letter of each set.
    pub fn new(words: &[&[u32]], letters: &[u8]) -> Self {
        let mut shortest = [HELD; 8];
        words
            .iter()
            .for_each(|word| shortest[bucket_of(word)] = shortest[bucket_of(word)].min(word.len()));
        let too_short = (0..8).fold(0, |bits, place| bits | ((1 << place) - 1) << (8 * place));
        let bits = (64 * words.len()).next_power_of_two();
        let mut starts = Self {
            grams: vec![too_short; GRAMS].try_into().expect("it has that length"),
            masks: shortest.map(|len| ((1 << (BITS * len)) - 1) << (BITS * (HELD - len))),
            prefixes: vec![0; bits / 64],
            hash_shift: 64 - bits.ilog2(),
        };
        for word in words {
            let letter =
                |place: usize| word.get(place).map_or(0, |&set| u64::from(letters[set as usize]));
            let held = (0..HELD).fold(0, |held, place| held << BITS | letter(place));
            let (bucket, slot) = (bucket_of(word), starts.slot(held, bucket_of(word)));
            starts.prefixes[slot / 64] |= 1 << (slot % 64);
            for place in 0..=bucket {
                // Any letters may follow a word of one or two.
                let first = (held >> (BITS * (HELD - 3 - place))) as usize % GRAMS;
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
    fn slot(&self, held: u64, bucket: usize) -> usize {
        (((held & self.masks[bucket]) + bucket as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15)
            >> self.hash_shift) as usize
    }

    /// Calls `visit` with each number of symbols after which a word may start. It may return a
    /// greater one to go on from.
    #[inline]
    pub fn each(&self, spelt: &Spelt, mut visit: impl FnMut(usize) -> Option<usize>) {
        let letters = &spelt.padded()[Spelt::PADDING..][..spelt.letters().len() + HELD - 1];
        let mut from = 0;
        'restart: while let Some((first, rest)) =
            letters.get(from..).and_then(|rest| rest.split_first_chunk::<{ HELD - 1 }>())
        {
            let (mut held, mut state) = (0u64, 0u64);
            let mut step = |letter: u8| {
                held = held << BITS | u64::from(letter);
                state = (state << 8 | 0xFF) & self.grams[(held >> (2 * BITS)) as usize % GRAMS];
                (held, state >> 56)
            };
            first.iter().for_each(|&letter| _ = step(letter));
            for (start, &letter) in (from..).zip(rest) {
                let (held, buckets @ 1..) = step(letter) else { continue };
                let is_known = |slot: usize| self.prefixes[slot / 64] >> (slot % 64) & 1 == 1;
                if ones(&[buckets]).any(|bucket| is_known(self.slot(held, bucket % 8)))
                    && let Some(next) = visit(start)
                {
                    from = next;
                    continue 'restart;
                }
            }
            return;
        }
    }
}
