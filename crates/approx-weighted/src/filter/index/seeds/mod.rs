//! Seeds: short strings, of which every match of a factor holds one. They go in hash tables, in
//! which each offset of the text is looked up.
//!
//! An exact factor needs one seed: its rarest few codes. Cut a factor into k + 1 pieces, and k
//! edits leave one whole. Cut it into ⌊k/2⌋ + 1, and one has at most one edit, so the strings
//! within one edit of each piece are seeds.

mod cut;

pub(crate) use cut::{Cut, LONGEST_SEED, SeedRows};

use super::check::{Checker, Checks};
use super::extend::{Extender, Sketch};
use crate::filter::factors::SpeltText;
use crate::filter::table::{Sink, Table, hash};
use crate::tuning::{COMPARE_CYCLES, EXTEND_CYCLES};
use automaton_core::kernel::vector::{Isa, Level, ReducedAlphabet, dispatch};
use automaton_core::kernel::{sort_words, tally};
use std::ops::Range;

/// So many seeds may be met in any text before the seeds can be given up.
const FEW_SEEDS: usize = 1 << 10;
/// Each stage of a look-up takes so many offsets at a time, so that its loads overlap and it has
/// few branches.
const BATCH: usize = 256;

#[derive(Clone, Copy, Default)]
struct Seed {
    /// The top half of its hash.
    hash: u32,
    /// From the high bits down: the factor's number, one bit for whether the factor is exact, and
    /// five bits for the position where the seed starts.
    place: u32,
}

impl Seed {
    const IS_EXACT: u32 = 1 << 5;
    const NUMBER_SHIFT: u32 = 6;
}

/// The seeds of one length.
struct SeedTable {
    len: usize,
    table: Table<Seed>,
}

/// The text fits the seeds so well that they have been given up.
pub(super) struct TooMany;

/// One batch. `passed` has the hashes that passed the table's first test, each with the end of its
/// codes, and `slots` has their ranges in the table.
pub(super) struct SeedScratch {
    passed: [(u32, u32); BATCH],
    slots: [Range<usize>; BATCH],
}

impl Default for SeedScratch {
    fn default() -> Self {
        Self { passed: [(0, 0); _], slots: [const { 0..0 }; _] }
    }
}

impl SeedTable {
    fn new(len: usize, unsorted: &[Seed]) -> Self {
        let all = |sink: Sink<'_, Seed>| {
            for seeds in unsorted.chunks(1 << 10) {
                sink(&Vec::from_iter(seeds.iter().map(|&seed| (seed.hash, seed))));
            }
        };
        Self { len, table: Table::new(unsorted.len(), &all) }
    }

    /// Calls `each` with the place of each seed that is met, and the code at which it starts. It
    /// gives up once it has met more than `rate` seeds for each code, with a quarter of the text to
    /// spare.
    #[inline(always)]
    fn find(
        &self,
        codes: &[u8],
        SeedScratch { passed, slots }: &mut SeedScratch,
        rate: f64,
        mut each: impl FnMut(u32, u32),
    ) -> Result<(), TooMany> {
        let (mask, mut held, mut met) = ((1 << (ReducedAlphabet::BITS * self.len)) - 1, 0u64, 0);
        for (first, batch) in (1u32..).step_by(BATCH).zip(codes.chunks(BATCH)) {
            let mut count = 0;
            for (end, &code) in (first..).zip(batch) {
                held = held << ReducedAlphabet::BITS | u64::from(code);
                let hash = hash(held & mask);
                passed[count % BATCH] = (hash, end);
                count += self.table.may_hold(hash);
            }
            for (slot, (hash, _)) in slots.iter_mut().zip(&passed[..count]) {
                *slot = self.table.slot(*hash);
                met += slot.len();
            }
            if met > FEW_SEEDS && met as f64 > rate * (first as usize + codes.len() / 4) as f64 {
                return Err(TooMany);
            }
            for (slot, &(hash, end)) in slots.iter().zip(&passed[..count]) {
                // A seed can't start before the text does.
                let Some(start) = end.checked_sub(self.len as u32) else { continue };
                for seed in self.table.entries[slot.clone()].iter().filter(|seed| seed.hash == hash)
                {
                    each(seed.place, start);
                }
            }
        }
        Ok(())
    }
}

pub(super) struct Seeds {
    tables: Vec<SeedTable>,
    /// By factor, its sketch. Empty if all the factors are exact.
    sketches: Vec<Sketch>,
}

impl Seeds {
    /// Makes seeds for each factor that has a cut. Also returns the numbers of the other factors.
    pub fn new(checks: &Checks, cuts: &[Option<Cut>]) -> (Self, Vec<usize>) {
        let (mut by_len, mut rest, mut strings) =
            (vec![Vec::new(); LONGEST_SEED + 1], Vec::new(), Vec::new());
        for (number, (factor, cut)) in checks.factors.iter().zip(cuts).enumerate() {
            let Some(cut) = cut.filter(|_| number < 1 << (32 - Seed::NUMBER_SHIFT)) else {
                rest.push(number);
                continue;
            };
            let rows = SeedRows::new(factor, checks.code_count, checks.has_swaps);
            let kind = if factor.edits == 0 { Seed::IS_EXACT } else { 0 };
            for start in cut.windows() {
                rows.spell(&cut, start, &mut strings);
                sort_words(&mut strings);
                strings.dedup();
                let place = (number as u32) << Seed::NUMBER_SHIFT | kind | start as u32;
                by_len[cut.len]
                    .extend(strings.drain(..).map(|codes| Seed { hash: hash(codes), place }));
            }
        }
        let tables = by_len.iter().enumerate().filter(|(_, seeds)| !seeds.is_empty());
        let tables = tables.map(|(len, seeds)| SeedTable::new(len, seeds)).collect();
        let has_edits = checks.factors.iter().any(|factor| factor.edits > 0);
        let sketches = checks.factors.iter().filter(|_| has_edits).map(Sketch::new).collect();
        (Self { tables, sketches }, rest)
    }

    pub fn bytes(&self) -> usize {
        let tables = self.tables.iter().map(|seeds| seeds.table.bytes());
        tables.sum::<usize>() + size_of_val(&self.sketches[..])
    }

    /// Finds the hits of the seeded factors. It gives up if it would take longer than another
    /// kernel, which takes about `rival` processor cycles for each symbol.
    pub fn find(
        &self,
        level: Level,
        text: &SpeltText,
        scratch: &mut SeedScratch,
        checker: &mut Checker<'_>,
        rival: f64,
    ) -> Result<(), TooMany> {
        if self.tables.is_empty() {
            return Ok(());
        }
        tally::note("seeds", None);
        dispatch!(level, isa => self.run(isa, text, scratch, checker, rival))
    }

    #[inline(always)]
    fn run<S: Isa>(
        &self,
        isa: S,
        text: &SpeltText,
        scratch: &mut SeedScratch,
        checker: &mut Checker<'_>,
        rival: f64,
    ) -> Result<(), TooMany> {
        let mut extender = (!self.sketches.is_empty()).then(|| Extender::new(&self.sketches, text));
        let rate = rival / if extender.is_some() { EXTEND_CYCLES } else { COMPARE_CYCLES };
        for table in &self.tables {
            table.find(
                text.codes(),
                scratch,
                rate,
                #[inline(always)]
                |place, start| {
                    let (number, row) = (place >> Seed::NUMBER_SHIFT, place % Seed::IS_EXACT);
                    match &mut extender {
                        Some(extender) if place & Seed::IS_EXACT == 0 => {
                            extender.add(isa, number, [row, start], checker)
                        }
                        _ if start >= row => {
                            checker.check_exact(number as usize, (start - row) as usize)
                        }
                        _ => {}
                    }
                },
            )?;
        }
        if let Some(extender) = &mut extender {
            extender.flush(isa, checker);
        }
        Ok(())
    }
}
