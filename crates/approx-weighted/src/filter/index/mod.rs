//! The index of a set's [factors](super::factors): it finds, in one pass, where each ends within
//! its budget.
//!
//! Three kernels give the same hits:
//!
//! | Kernel | Takes | Its time for a symbol grows with |
//! | --- | --- | --- |
//! | [`seeds`] | the factors that have rare pieces | the pieces that turn up |
//! | [`slices`] | the others, in a long text | their positions, over the bits in a vector |
//! | [`lanes`] | the others, in a short text | their number, over the lanes in a vector |
//!
//! In text that fits the seeds, as a run of `A` fits patterns that start with one, the seeds give
//! way to the other two kernels.

mod check;
mod extend;
mod lanes;
mod seeds;
mod slices;

pub(crate) use check::FactorHit;
pub(crate) use lanes::FactorLanes;
pub(crate) use seeds::{Cut, LONGEST_SEED, SeedRows};
pub(crate) use slices::Slices;

use super::factors::{CodeMap, Factor, Odds, SpeltText};
use automaton_core::kernel::vector::{self, Level};
use automaton_core::kernel::{sort_words, tally};
use automaton_core::{Kernel, Simd};
use check::{Checker, Checks};
use seeds::{SeedScratch, Seeds};
use slices::Slicer;
use std::sync::OnceLock;

/// In a text of at least `CROWDED_TEXT` codes, a pattern is *crowded* once it has had a hit or a
/// check for every `CODES_PER_HIT` codes. Its factors are then no longer looked for, and the whole
/// text is verified.
const CROWDED_TEXT: usize = 4 << 10;
const CODES_PER_HIT: usize = 16;

/// The kernels whose time doesn't depend on the text, for some of the factors.
struct Tables {
    lanes: FactorLanes,
    /// Slices don't know swaps.
    slices: Option<Slices>,
}

impl Tables {
    fn new(checks: &Checks, numbers: &[usize], odds: &Odds, level: Level) -> Self {
        let takes_slices = !checks.has_swaps && !numbers.is_empty();
        Self {
            lanes: FactorLanes::new(checks, numbers, level),
            slices: takes_slices.then(|| Slices::new(&checks.factors, numbers, odds, level)),
        }
    }
}

/// What the plan has chosen for an index.
pub(crate) struct IndexLayout {
    /// For each factor in turn, how it gets its seeds, if it has any.
    pub cuts: Vec<Option<Cut>>,
    pub has_swaps: bool,
    /// As the fields of [`FactorIndex`].
    pub tables_cycles: f64,
    pub kernel: Kernel,
}

pub(crate) struct FactorIndex {
    pub codes: CodeMap,
    checks: Checks,
    seeds: Seeds,
    /// `unseeded` takes the factors that have no seeds. `all` takes every factor, and is built when
    /// the seeds first have to give way.
    unseeded: Tables,
    all: OnceLock<Tables>,
    odds: Odds,
    /// Roughly the processor cycles that `all` would take for one symbol.
    tables_cycles: f64,
    /// For the factors without seeds, [`Kernel::Streams`] asks for slices whatever the text, and
    /// [`Kernel::Lanes`] for lanes.
    kernel: Kernel,
    /// The hits to expect for each symbol of a text that is like the patterns.
    pub rate: f64,
}

/// Working memory, and the results of a search.
#[derive(Default)]
pub(crate) struct IndexScratch {
    pub text: SpeltText,
    seeds: SeedScratch,
    slicer: Option<Box<dyn Slicer>>,
    hits: Vec<u64>,
    /// By pattern, how many more hits and checks would make it crowded. Empty if the text is too
    /// short for that.
    room: Vec<u32>,
}

impl IndexScratch {
    /// The hits of the last search, by pattern and then by place.
    pub fn hits(&self) -> impl ExactSizeIterator<Item = FactorHit> {
        self.hits.iter().map(|&word| FactorHit::unpack(word))
    }

    /// The patterns whose factors were met so often that they were no longer looked for. They may
    /// match anywhere.
    pub fn crowded(&self) -> impl Iterator<Item = usize> {
        (0..self.room.len()).filter(|&pattern| self.room[pattern] == 0)
    }
}

impl FactorIndex {
    /// Indexes the factors, which are given by pattern.
    pub fn new(
        (codes, odds): (CodeMap, Odds),
        factors: Vec<Vec<Factor>>,
        IndexLayout { cuts, has_swaps, tables_cycles, kernel }: IndexLayout,
    ) -> Self {
        let (checks, level) = (Checks::new(factors, codes.count, has_swaps), codes.level());
        let (seeds, rest) = Seeds::new(&checks, &cuts);
        Self {
            unseeded: Tables::new(&checks, &rest, &odds, level),
            all: OnceLock::new(),
            rate: checks.factors.iter().map(|factor| odds.rate(&factor.rows, factor.edits)).sum(),
            codes,
            checks,
            seeds,
            odds,
            tables_cycles,
            kernel,
        }
    }

    pub fn name(&self) -> String {
        let (Checks { factors, patterns, .. }, scanned) = (&self.checks, self.unseeded.lanes.len());
        let seeded = factors.len() - scanned;
        format!(
            "{patterns} through their factors ({seeded} by seeds, {scanned} by bit slices or lanes)"
        )
    }

    pub fn simd(&self) -> Simd {
        vector::name(self.codes.level())
    }

    pub fn bytes(&self) -> usize {
        self.checks.bytes() + self.seeds.bytes() + self.unseeded.lanes.bytes()
    }

    /// Finds the hits in the text that `scratch` holds.
    pub fn find(&self, scratch: &mut IndexScratch) {
        let IndexScratch { text, seeds, slicer, hits, room } = scratch;
        let (len, level) = (text.codes().len(), self.codes.level());
        hits.clear();
        room.clear();
        if len >= CROWDED_TEXT {
            room.resize(self.checks.patterns, (len / CODES_PER_HIT) as u32);
        }
        let mut checker = Checker { checks: &self.checks, codes: text.codes(), hits, room };
        // The seeds give way once they take as long as the tables would. The tables are slower in a
        // short text, and in a text where they too let much through.
        let (rival, mut tables) =
            (1.5 * self.tables_cycles * (1 + 4096 / (len + 512)) as f64, &self.unseeded);
        if self.seeds.find(level, text, seeds, &mut checker, rival).is_err() {
            tally::note("seeds given up", None);
            checker.hits.clear();
            tables = self.all.get_or_init(|| {
                let numbers = Vec::from_iter(0..self.checks.factors.len());
                Tables::new(&self.checks, &numbers, &self.odds, level)
            });
        }
        let is_chosen = |slices: &&Slices| match self.kernel {
            Kernel::Auto => slices.cycles(len) < tables.lanes.cycles(len),
            kernel => kernel == Kernel::Streams,
        };
        match tables.slices.as_ref().filter(is_chosen) {
            Some(slices) => {
                slicer.get_or_insert_with(|| slices.slicer()).find(slices, text, &mut checker)
            }
            None => tables.lanes.find(&mut checker),
        }
        if hits.len() > 1 {
            sort_words(hits);
            hits.dedup();
        }
    }
}
