//! A filter for long chains with few edits, which counts samples of the text along diagonals.
//!
//! A few symbols are sampled at each stride of the text. An edit spoils at most one sample, so a
//! match holds many that stand in the pattern as they are: with 1,000 bases, k = 100 and a stride
//! of 8, at least 11. Their offsets in the text and in the pattern differ by nearly the same, which
//! chance seldom brings about. Most of the text thus costs one look-up for each stride.

use super::Stretch;
use crate::model::Chain;
use automaton_core::kernel::vector::Codes;
use automaton_core::kernel::{FOLD, order_by, tally};

const LONGEST_STRIDE: usize = 32;
/// Shorter samples stand nearly everywhere in DNA.
const SHORTEST_SAMPLE: usize = 5;
/// The classes may make this many spellings of a sample, on average.
const MOST_SPELLINGS: usize = 4;

pub(crate) struct QGrams {
    stride: usize,
    /// The bytes of a word that a sample takes.
    mask: u64,
    /// How many samples of a match are unspoilt, at least.
    needed: u32,
    /// Diagonals are counted in bins of 2 to this power. A match lies within two neighbours.
    bin_bits: u32,
    /// Each spelling of each sample of the pattern, with its offset there, in the order of their
    /// hashes; and by hash, where they begin.
    samples: Vec<(u64, usize)>,
    starts: Vec<u32>,
    hash_shift: u32,
    len: usize,
    edits: usize,
}

impl QGrams {
    /// `None` if k is so large that chance would get through, or the classes are too wide.
    pub fn new(chain: &Chain, codes: &Codes) -> Option<Self> {
        let (pattern, len, edits) = (&chain.model.pattern, chain.len, chain.edits);
        let bin = (edits + 1).next_power_of_two().max(32);
        let needed = |stride: usize| {
            ((len + 1).saturating_sub(edits + stride.min(8)) / stride).saturating_sub(edits)
        };
        // What chance gives two bins, in text of four letters.
        let by_chance = |stride: usize| ((len + 2 * bin) / stride * 2 * bin) >> (2 * stride.min(8));
        let stride = (SHORTEST_SAMPLE..=LONGEST_STRIDE)
            .rfind(|&stride| needed(stride) >= 4 + 3 * by_chance(stride))?;
        let size = stride.min(8);

        let members = |set| {
            let mut folded = [false; 256];
            let held = (0..=u8::MAX).filter(|&code| pattern.holds(set, codes.class_of(code)));
            let is_new = |&code: &u8| !std::mem::replace(&mut folded[usize::from(code)], true);
            Vec::from_iter(held.map(|code| code | FOLD as u8).filter(is_new))
        };
        let members = Vec::from_iter(pattern.set_ids().map(members));
        let mut samples = Vec::new();
        for (offset, sets) in pattern.positions().windows(size).enumerate() {
            let spellings = sets
                .iter()
                .fold(1, |count: usize, set| count.saturating_mul(members[set.index()].len()));
            if samples.len().saturating_add(spellings) > MOST_SPELLINGS * len {
                return None;
            }
            let spell = |mut number: usize| {
                sets.iter().rfold(0, |word, set| {
                    let members = &members[set.index()];
                    let member = members[number % members.len()];
                    number /= members.len();
                    word << 8 | u64::from(member)
                })
            };
            samples.extend((0..spellings).map(|number| (spell(number), offset)));
        }
        let hash_bits = (32 * len).ilog2().min(18);
        let mut grams = Self {
            stride,
            mask: u64::MAX >> (64 - 8 * size),
            needed: needed(stride) as u32,
            bin_bits: bin.ilog2(),
            samples: Vec::new(),
            starts: vec![0; (1 << hash_bits) + 1],
            hash_shift: 64 - hash_bits,
            len,
            edits,
        };
        let order = order_by(samples.len(), &|at| grams.hash(samples[at].0) as u32);
        let samples = Vec::from_iter(order.into_iter().map(|at| samples[at]));
        for hash in samples.iter().map(|sample| grams.hash(sample.0)).collect::<Vec<_>>() {
            grams.starts[hash + 1] += 1;
        }
        (1..grams.starts.len()).for_each(|hash| grams.starts[hash] += grams.starts[hash - 1]);
        Some(Self { samples, ..grams })
    }

    #[inline(always)]
    fn hash(&self, sample: u64) -> usize {
        (sample.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> self.hash_shift) as usize
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.samples[..]) + size_of_val(&self.starts[..])
    }

    /// Roughly the processor cycles for so many symbols of random text.
    pub fn cycles(&self, symbols: usize) -> usize {
        6 * symbols / self.stride
    }

    /// Appends stretches of `codes`, ascending, that between them hold every match within it. They
    /// may reach past its end. Returns roughly the processor cycles spent; or `None`, with nothing
    /// found, once they pass `budget`, as they may where text and pattern share a repeat.
    pub fn mark(
        &self,
        codes: &[u8],
        budget: usize,
        counts: &mut Vec<u32>,
        found: &mut Vec<Stretch>,
    ) -> Option<usize> {
        tally::note("chain's q-grams", None);
        // A diagonal is the offset at which the pattern would end.
        counts.clear();
        counts.resize(((codes.len() + self.len) >> self.bin_bits) + 2, 0);
        let mut cycles = self.cycles(codes.len());
        for at in (0..codes.len()).step_by(self.stride) {
            let word = codes[at..].first_chunk().copied().unwrap_or_else(|| {
                std::array::from_fn(|index| codes.get(at + index).copied().unwrap_or(0))
            });
            let sample = (u64::from_le_bytes(word) | FOLD) & self.mask;
            let hash = self.hash(sample);
            let (first, end) = (self.starts[hash] as usize, self.starts[hash + 1] as usize);
            if first < end {
                for &(_, offset) in self.samples[first..end].iter().filter(|own| own.0 == sample) {
                    counts[(at + self.len - offset) >> self.bin_bits] += 1;
                }
                cycles = Some(cycles + 20 + 3 * (end - first)).filter(|&spent| spent <= budget)?;
            }
        }
        let full = counts
            .windows(2)
            .enumerate()
            .filter(|(_, pair)| pair[0].saturating_add(pair[1]) >= self.needed);
        found.extend(full.map(|(bin, _)| {
            let start = (bin << self.bin_bits).saturating_sub(self.len + self.edits);
            Stretch::from(start..((bin + 2) << self.bin_bits) + self.edits)
        }));
        Some(cycles)
    }
}
