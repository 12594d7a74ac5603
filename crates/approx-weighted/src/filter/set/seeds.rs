//! Seeds: strings of which a match must hold one.
//!
//! Cut a skeleton into k + 1 pieces, and k edits leave one whole. Cut it into ⌊k/2⌋ + 1, and one has
//! at most one edit. The first letters of each piece, or of each string within one edit of it, go in
//! a table, in which every offset of the text is looked up.

use super::extend::{self, Extender, Sketch};
use super::{Checker, Odds, Skeleton};
use crate::filter::table::{Sink, Table, hash};
use automaton_core::kernel::vector::{Isa, LetterText, Letters, Level, dispatch};
use automaton_core::kernel::{ones, sort_words, tally};

const BITS: usize = Letters::BITS;
/// The letters that fit in a machine word.
const LONGEST_SEED: usize = 12;
/// Roughly the processor cycles to look one symbol up in one table.
const LOOK_UP_CYCLES: f64 = 3.0;
/// A skeleton with more seeds than this has none.
const MOST_SEEDS: usize = 1 << 10;
const BYTES_PER_SEED: usize = 32;
/// So many seeds may turn up in any window.
const FEW_SEEDS: usize = 1 << 10;

/// How a skeleton is cut.
#[derive(Clone, Copy)]
struct Cut {
    pieces: usize,
    has_edit: bool,
    /// The letters in a seed, and roughly how many seeds there are.
    len: usize,
    seeds: usize,
    /// Roughly the processor cycles for a symbol of text.
    cycles: f64,
}

impl Cut {
    fn new(skeleton: &Skeleton, odds: &Odds, has_edit: bool) -> Option<Self> {
        let pieces = (skeleton.edits >> usize::from(has_edit)) + 1;
        // With a symbol missing, a piece must still fill a seed.
        let len = (skeleton.rows.len() / pieces - usize::from(has_edit)).min(LONGEST_SEED);
        let mut cut = Self { pieces, has_edit, len, seeds: 0, cycles: 0.0 };
        for (_, rows) in cut.pieces(skeleton) {
            let words = rows
                .iter()
                .fold(1usize, |words, row| words.saturating_mul(row.count_ones() as usize));
            let variants = if has_edit { 2 * len * odds.letter_count() } else { 1 };
            cut.seeds = cut.seeds.saturating_add(words.saturating_mul(variants));
            cut.cycles += extend::CYCLES * odds.rate(&rows[..len], has_edit.into());
        }
        (len > 0 && cut.seeds <= MOST_SEEDS).then_some(cut)
    }

    /// Where each piece starts, and the rows that its seeds are made from.
    fn pieces(self, skeleton: &Skeleton) -> impl Iterator<Item = (usize, &[u32])> {
        let starts = (0..self.pieces).map(move |piece| piece * skeleton.rows.len() / self.pieces);
        starts.map(move |start| {
            (start, &skeleton.rows[start..][..self.len + usize::from(self.has_edit)])
        })
    }

    /// Appends the seeds of one piece. `any` has every letter.
    fn spell(self, rows: &[u32], any: u32, seeds: &mut Vec<u64>) {
        words(rows[..self.len].iter().copied(), 0, seeds);
        for at in 0..if self.has_edit { self.len } else { 0 } {
            let (before, rest) = rows.split_at(at);
            // A missing symbol, a wrong one and an extra one. At the start the first stands for all.
            let edits = [(None, &rest[1..]), (Some(any), &rest[1..]), (Some(any), rest)];
            for (middle, after) in edits.into_iter().take(if at == 0 { 1 } else { 3 }) {
                words(
                    before
                        .iter()
                        .copied()
                        .chain(middle)
                        .chain(after.iter().copied())
                        .take(self.len),
                    0,
                    seeds,
                );
            }
        }
    }
}

/// Appends each string that starts with `prefix` and has one letter of each row.
fn words(mut rows: impl Iterator<Item = u32> + Clone, mut prefix: u64, seeds: &mut Vec<u64>) {
    while let Some(row) = rows.next() {
        if !row.is_power_of_two() {
            return ones(&[row.into()])
                .for_each(|letter| words(rows.clone(), prefix << BITS | letter as u64, seeds));
        }
        prefix = prefix << BITS | u64::from(row.ilog2());
    }
    seeds.push(prefix);
}

#[derive(Clone, Copy, Default)]
struct Seed {
    /// The top half of its hash.
    hash: u32,
    /// Its skeleton's number, and in the low five bits the row where it starts.
    place: u32,
}

/// The seeds of one length.
struct SeedTable {
    len: usize,
    table: Table<Seed>,
}

/// The text fits the seeds so well that they have been given up.
pub(super) struct TooMany;

impl SeedTable {
    fn new(len: usize, unsorted: &[Seed]) -> Self {
        let all = |sink: Sink<'_, Seed>| {
            for seeds in unsorted.chunks(1 << 10) {
                sink(&Vec::from_iter(seeds.iter().map(|&seed| (seed.hash, seed))));
            }
        };
        Self { len, table: Table::new(unsorted.len(), &all) }
    }

    /// It gives up once it has met more than `rate` seeds for each symbol, with a quarter of the text to spare.
    #[inline(always)]
    fn find<S: Isa>(
        &self,
        isa: S,
        extender: &mut Extender<'_>,
        checker: &mut Checker<'_>,
        rate: f64,
    ) -> Result<(), TooMany> {
        const BATCH: usize = 256;
        let (letters, mask, mut held) = (checker.letters, (1 << (BITS * self.len)) - 1, 0u64);
        // Each stage takes a batch at a time, so that its loads overlap and it has few branches.
        let (mut passed, mut slots) = ([(0u32, 0u32); BATCH], [const { 0..0 }; BATCH]);
        let mut met = 0;
        for (first, batch) in (1u32..).step_by(BATCH).zip(letters.chunks(BATCH)) {
            let mut count = 0;
            for (end, &letter) in (first..).zip(batch) {
                held = held << BITS | u64::from(letter);
                let hash = hash(held & mask);
                passed[count % BATCH] = (hash, end);
                count += self.table.may_hold(hash);
            }
            for (slot, (hash, _)) in slots.iter_mut().zip(&passed[..count]) {
                *slot = self.table.slot(*hash);
                met += slot.len();
            }
            if met > FEW_SEEDS && met as f64 > rate * (first as usize + letters.len() / 4) as f64 {
                return Err(TooMany);
            }
            for (slot, &(hash, end)) in slots.iter().zip(&passed[..count]) {
                // A seed can't start before the text does.
                for seed in self.table.entries[slot.clone()]
                    .iter()
                    .filter(|seed| seed.hash == hash && end as usize >= self.len)
                {
                    extender.add(
                        isa,
                        seed.place / 32,
                        [seed.place % 32, end - self.len as u32],
                        checker,
                    );
                }
            }
        }
        Ok(())
    }
}

pub(super) struct Seeds {
    tables: Vec<SeedTable>,
    /// By skeleton.
    sketches: Vec<Sketch>,
}

impl Seeds {
    /// Takes the skeletons for which seeds beat `otherwise` cycles a symbol, as far as `memory` goes,
    /// and returns the numbers of the rest.
    pub fn new(
        skeletons: &[Skeleton],
        odds: &Odds,
        otherwise: impl Fn(&Skeleton) -> f64,
        mut memory: usize,
    ) -> (Self, Vec<usize>) {
        let mut savings = [0.0; LONGEST_SEED + 1];
        let choose = |(number, skeleton): (usize, &Skeleton)| {
            let rival = otherwise(skeleton);
            let whole = Cut::new(skeleton, odds, false).filter(|cut| cut.cycles < rival);
            // Seeds with an edit are many, so they have to be much better.
            let bar = whole.map_or(rival, |whole| {
                if 16.0 * whole.cycles < rival { 0.0 } else { whole.cycles / 2.0 }
            });
            let edited =
                (skeleton.edits > 0 && bar > 0.0).then(|| Cut::new(skeleton, odds, true)).flatten();
            let fits = |cut: &Cut| cut.seeds * BYTES_PER_SEED <= memory && number < 1 << 27;
            let cut = edited.filter(|cut| cut.cycles < bar && fits(cut)).or(whole.filter(fits))?;
            memory -= cut.seeds * BYTES_PER_SEED;
            savings[cut.len] += rival - cut.cycles;
            Some(cut)
        };
        let cuts = Vec::from_iter(skeletons.iter().enumerate().map(choose));
        let any = u32::MAX >> (32 - odds.letter_count());
        let (mut by_len, mut rest, mut strings) =
            (vec![Vec::new(); LONGEST_SEED + 1], Vec::new(), Vec::new());
        for (number, (skeleton, cut)) in skeletons.iter().zip(cuts).enumerate() {
            let Some(cut) = cut.filter(|cut| savings[cut.len] > LOOK_UP_CYCLES) else {
                rest.push(number);
                continue;
            };
            for (start, rows) in cut.pieces(skeleton) {
                cut.spell(rows, any, &mut strings);
                sort_words(&mut strings);
                strings.dedup();
                let place = (32 * number + start) as u32;
                by_len[cut.len]
                    .extend(strings.drain(..).map(|letters| Seed { hash: hash(letters), place }));
            }
        }
        let tables = by_len.iter().enumerate().filter(|(_, seeds)| !seeds.is_empty());
        let tables = tables.map(|(len, seeds)| SeedTable::new(len, seeds)).collect();
        (Self { tables, sketches: skeletons.iter().map(Sketch::new).collect() }, rest)
    }

    pub fn bytes(&self) -> usize {
        let tables = self.tables.iter().map(|seeds| seeds.table.bytes());
        tables.sum::<usize>() + size_of_val(&self.sketches[..])
    }

    /// `rival` is roughly the processor cycles that another kernel would take for each symbol.
    pub fn find(
        &self,
        level: Level,
        text: &LetterText,
        checker: &mut Checker<'_>,
        rival: f64,
    ) -> Result<(), TooMany> {
        if self.tables.is_empty() {
            return Ok(());
        }
        tally::note("seeds", None);
        let mut extender = Extender::new(&self.sketches, text);
        dispatch!(level, isa => {
            for table in &self.tables {
                table.find(isa, &mut extender, checker, rival / extend::CYCLES)?;
            }
            extender.flush(isa, checker);
            Ok(())
        })
    }
}
