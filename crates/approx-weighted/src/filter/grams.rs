//! A filter for a long [plain row](PlainRow) with few edits, which counts q-grams of the text along
//! diagonals.
//!
//! A q-gram, or *sample*, is taken at each stride of the text. An edit spoils at most one sample,
//! so a match holds many samples that stand unchanged in the pattern: with 1,000 bases, k = 100 and
//! a stride of 8, at least 11. For each of those, the offset in the text less the offset in the
//! pattern is nearly the same, which chance seldom brings about. Most of the text thus costs one
//! look-up for each stride.

use super::Stretch;
use super::plain_row::PlainRow;
use crate::tuning::{GRAMS_CYCLES, SAMPLE_CYCLES};
use automaton_core::kernel::vector::Codes;
use automaton_core::kernel::{FOLD, distinct, order_by, tally};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicIsize, Ordering};

const LONGEST_STRIDE: usize = 32;
/// Shorter samples stand nearly everywhere in DNA.
const SHORTEST_SAMPLE: usize = 5;
/// The classes may make this many spellings of a sample, on average.
const MOST_SPELLINGS: usize = 4;

pub(crate) struct QGrams {
    stride: usize,
    /// The bytes of a `u64` that a sample fills.
    mask: u64,
    /// How many samples of a match are unspoilt, at least.
    needed: u32,
    /// Diagonals are counted in bins of 2 to this power. A match's samples all fall in two
    /// neighbouring bins.
    bin_bits: u32,
    /// `samples` has each spelling of each sample of the pattern, with its offset in the pattern,
    /// sorted by hash. `starts` has the index at which each hash begins.
    samples: Vec<(u64, usize)>,
    starts: Vec<u32>,
    hash_shift: u32,
    len: usize,
    edits: usize,
}

/// Q-grams that are built once Myers' filter has taken as long as that would.
pub(crate) struct LazyGrams {
    /// Roughly the processor cycles that Myers' filter must still spend before the q-grams are
    /// built.
    owed: AtomicIsize,
    grams: OnceLock<Option<Box<QGrams>>>,
}

impl LazyGrams {
    /// For a row of so many positions.
    pub fn new(len: usize) -> Self {
        Self { owed: AtomicIsize::new((GRAMS_CYCLES * len) as isize), grams: OnceLock::new() }
    }

    /// Counts so many more cycles of Myers' filter, and returns the q-grams if they are now paid
    /// for and suit the row.
    #[inline]
    pub fn get(&self, cycles: usize, build: impl FnOnce() -> Option<QGrams>) -> Option<&QGrams> {
        let is_paid = || self.owed.fetch_sub(cycles as isize, Ordering::Relaxed) <= cycles as isize;
        (self.grams.get().is_some() || is_paid())
            .then(|| self.grams.get_or_init(|| build().map(Box::new)).as_deref())?
    }

    pub fn bytes(&self) -> usize {
        self.grams.get().and_then(Option::as_deref).map_or(0, QGrams::bytes)
    }
}

/// How a text is sampled for a row of so many positions.
#[derive(Clone, Copy)]
struct Sampling {
    stride: usize,
    /// The symbols in a sample.
    size: usize,
    needed: usize,
    /// The diagonals in a bin.
    bin: usize,
}

impl Sampling {
    /// The sampling with the longest stride that chance seldom gets through, if there is one.
    fn new(len: usize, edits: usize, has_swaps: bool) -> Option<Self> {
        let bin = (edits + 1).next_power_of_two().max(32);
        let with_stride = |stride: usize| {
            // One symbol between two samples keeps a swap from spoiling both.
            let size = (stride - usize::from(has_swaps)).min(8);
            let needed = ((len + 1).saturating_sub(edits + size) / stride).saturating_sub(edits);
            // The count that chance gives two bins, in a text of four letters.
            let by_chance = ((len + 2 * bin) / stride * 2 * bin) >> (2 * size);
            (size >= SHORTEST_SAMPLE && needed >= 4 + 3 * by_chance).then_some(Self {
                stride,
                size,
                needed,
                bin,
            })
        };
        (SHORTEST_SAMPLE..=LONGEST_STRIDE).rev().find_map(with_stride)
    }
}

impl QGrams {
    /// Roughly the processor cycles for one symbol, unless the row has too many edits for q-grams.
    pub fn cycles_for(len: usize, edits: usize, has_swaps: bool) -> f64 {
        Sampling::new(len, edits, has_swaps)
            .map_or(f64::INFINITY, |it| SAMPLE_CYCLES as f64 / it.stride as f64)
    }

    /// `None` if k is so large that chance would get through, or the classes are too wide.
    pub fn new(row: PlainRow<'_>, codes: &Codes) -> Option<Self> {
        let (pattern, len, edits) = (codes.pattern(), row.sets.len(), row.edits);
        let Sampling { stride, size, needed, bin } = Sampling::new(len, edits, row.has_swaps)?;
        let mut by_class = vec![Vec::new(); pattern.alphabet().count()];
        (0..=u8::MAX).for_each(|code| {
            by_class[codes.class_of(code).index()].push(u32::from(code | FOLD as u8))
        });
        let members = |set| {
            distinct((row.matching)(set).iter().flat_map(|class| &by_class[class.index()]).copied())
        };
        let members = Vec::from_iter(pattern.set_ids().map(members));
        let mut samples = Vec::new();
        for (offset, sets) in row.sets.windows(size).enumerate() {
            let spellings = sets
                .iter()
                .fold(1, |count: usize, set| count.saturating_mul(members[set.index()].len()));
            if samples.len().saturating_add(spellings) > MOST_SPELLINGS * len {
                return None;
            }
            let spell = |mut number: usize| {
                sets.iter().rfold(0, |word, set| {
                    let members = &members[set.index()];
                    // Most sets have one member, and a division is slow.
                    let index;
                    (number, index) = if number < members.len() {
                        (0, number)
                    } else {
                        (number / members.len(), number % members.len())
                    };
                    let member = members[index];
                    word << 8 | u64::from(member)
                })
            };
            samples.extend((0..spellings).map(|number| (spell(number), offset)));
        }
        let hash_bits = (32 * len).ilog2().min(18);
        let mut grams = Self {
            stride,
            mask: u64::MAX >> (64 - 8 * size),
            needed: needed as u32,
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
        SAMPLE_CYCLES * symbols / self.stride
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
        // A diagonal is named by the offset of the text at which the pattern would end.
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
