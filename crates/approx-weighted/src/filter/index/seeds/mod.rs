//! Seeds: short strings, of which every match of a factor holds one. They go in hash tables, in
//! which each offset of the text is looked up.
//!
//! An exact factor needs one seed: its rarest few codes. Cut a factor into k + 1 pieces, and k
//! edits leave one whole. Cut it into ⌊k/2⌋ + 1, and one has at most one edit, so the strings
//! within one edit of each piece are seeds.
//!
//! Each length of seed takes one pass over the text, so the factors are made to share a few
//! lengths.

mod cut;

use super::check::{Checker, Checks};
use super::extend::{self, Extender, Sketch};
use crate::filter::factors::{Odds, SpeltText};
use crate::filter::table::{Sink, Table, hash};
use automaton_core::kernel::vector::{Isa, Level, ReducedAlphabet, dispatch};
use automaton_core::kernel::{sort_words, tally};
use cut::{COMPARE_CYCLES, Cutter, LONGEST_SEED};
use std::ops::Range;

/// Roughly the processor cycles to look one symbol up in one table.
const LOOK_UP_CYCLES: f32 = 3.0;
/// The lengths of seeds are chosen from so many factors.
const MOST_SAMPLED: usize = 256;
const BYTES_PER_SEED: usize = 32;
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

/// Which lengths of seed get a table, indexed by the length less one.
///
/// `costs` has the cycles of each factor with seeds of each length, and `rivals` has its cycles
/// without seeds. The table that saves most is added, again and again, until no further table
/// repays its pass over the text.
fn choose_lengths(costs: &[[f32; LONGEST_SEED]], rivals: &[f64]) -> [bool; LONGEST_SEED] {
    let (mut chosen, mut least) =
        ([false; _], Vec::from_iter(rivals.iter().map(|&rival| rival as f32)));
    loop {
        let mut savings = [0.0; LONGEST_SEED];
        for (costs, least) in costs.iter().zip(&least) {
            savings
                .iter_mut()
                .zip(costs)
                .for_each(|(saving, cost)| *saving += (least - cost).max(0.0));
        }
        let paying = (0..LONGEST_SEED).filter(|&index| savings[index] > LOOK_UP_CYCLES);
        let Some(best) = paying.max_by(|&a, &b| savings[a].total_cmp(&savings[b])) else {
            return chosen;
        };
        chosen[best] = true;
        least.iter_mut().zip(costs).for_each(|(least, costs)| *least = least.min(costs[best]));
    }
}

impl Seeds {
    /// Makes seeds for each factor that they serve in fewer cycles a symbol than its entry in
    /// `rivals`, as far as `memory` goes. Also returns the numbers of the other factors.
    pub fn new(
        checks: &Checks,
        odds: &Odds,
        rivals: &[f64],
        mut memory: usize,
    ) -> (Self, Vec<usize>) {
        let cutter = |number: usize| {
            Cutter::new(&checks.factors[number], odds, checks.code_count, checks.has_swaps)
        };
        // With too few factors, no table can pay.
        let count =
            if rivals.iter().sum::<f64>() > LOOK_UP_CYCLES.into() { rivals.len() } else { 0 };
        // Factors with edits are slow to cut, so the lengths are chosen from a sample, in which
        // each factor stands for `stride` of them. The stride is odd, since patterns often come in
        // pairs, such as the two strands of a primer.
        let has_edits = checks.factors.iter().any(|factor| factor.edits > 0);
        let stride = if has_edits { count.div_ceil(MOST_SAMPLED).max(1) | 1 } else { 1 };
        let costs = (0..count).step_by(stride).map(|number| {
            let cuts = cutter(number).cuts(rivals[number], &[true; _]);
            cuts.map(|cut| cut.map_or(f32::INFINITY, |cut| cut.cycles as f32 * stride as f32))
        });
        let costs = Vec::from_iter(costs);
        let sampled =
            Vec::from_iter(rivals.iter().step_by(stride).map(|rival| rival * stride as f64));
        let chosen = choose_lengths(&costs, &sampled);
        // Even one factor without seeds takes a further pass over the text. So if the factors whose
        // seeds are poor cost less than that pass, they get seeds too.
        let least = |costs: &[f32; LONGEST_SEED]| {
            costs.iter().zip(chosen).filter(|it| it.1).map(|it| *it.0).fold(f32::INFINITY, f32::min)
        };
        let poor = costs
            .iter()
            .map(least)
            .zip(&sampled)
            .filter(|&(cost, &rival)| f64::from(cost) >= rival);
        let takes_all = poor.map(|(cost, _)| cost).sum::<f32>() < LOOK_UP_CYCLES;

        let (mut by_len, mut rest, mut strings) =
            (vec![Vec::new(); LONGEST_SEED + 1], Vec::new(), Vec::new());
        for (number, &rival) in rivals.iter().enumerate() {
            let has_table = chosen.contains(&true) && number < 1 << (32 - Seed::NUMBER_SHIFT);
            let best = has_table.then(|| cutter(number)).and_then(|cutter| {
                let cuts = cutter.cuts(rival, &chosen).into_iter().flatten();
                let fitting = cuts.filter(|cut| {
                    chosen[cut.len - 1] && cut.seeds as usize * BYTES_PER_SEED <= memory
                });
                let best = fitting.min_by(|a, b| a.cycles.total_cmp(&b.cycles))?;
                (best.cycles < rival || takes_all).then_some((cutter, best))
            });
            let Some((cutter, cut)) = best else {
                rest.push(number);
                continue;
            };
            memory -= cut.seeds as usize * BYTES_PER_SEED;
            let kind = if checks.factors[number].edits == 0 { Seed::IS_EXACT } else { 0 };
            for start in Cutter::windows(&cut) {
                cutter.spell(&cut, start, &mut strings);
                sort_words(&mut strings);
                strings.dedup();
                let place = (number as u32) << Seed::NUMBER_SHIFT | kind | start as u32;
                by_len[cut.len]
                    .extend(strings.drain(..).map(|codes| Seed { hash: hash(codes), place }));
            }
        }
        let tables = by_len.iter().enumerate().filter(|(_, seeds)| !seeds.is_empty());
        let tables = tables.map(|(len, seeds)| SeedTable::new(len, seeds)).collect();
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
        let rate = rival / if extender.is_some() { extend::CYCLES } else { COMPARE_CYCLES };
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
