//! A chain's filters, in front of the other kernels.
//!
//! For a primer of 100 bases at k = 10, the [`QGrams`] or the [`MyersFilter`] pass only a few
//! stretches of a genome, and the scalar kernel scans just those. A filter is used for a window if
//! its estimated time is below that of the lanes. If it then lets too much through, its account
//! runs out, and it rests.

use super::grams::{LazyGrams, QGrams};
use super::myers::{MyersFilter, RunFilter};
use super::plain_row::PlainRow;
use super::{Stretch, covered, merge};
use crate::ends::{Lanes, LanesScratch};
use crate::model::{Chain, End, State};
use crate::tuning::SPARE_ROWS;
use automaton_core::kernel::vector::{self, Codes, Decoder};
use automaton_core::kernel::{
    Account, CellId, FEW_HITS, LONGEST_WINDOW, Scan, SetId, Terms, Window, tally,
};
use automaton_core::{Class, Simd};
use bit_streams::kernel::Host;
use std::sync::Arc;

pub(crate) struct Prefiltered {
    pub lanes: Lanes,
    pub filter: Option<ChainFilter>,
}

pub(crate) struct ChainFilter {
    myers: MyersFilter,
    /// The q-grams, which run in place of Myers' filter where they suit the chain and are quicker.
    grams: LazyGrams,
    chain: Arc<Chain>,
    /// Roughly the processor cycles of the q-grams for one symbol.
    sample_cycles: f64,
    codes: Arc<Codes>,
    /// The most symbols in a match.
    longest: usize,
    /// Whether even the shortest window is filtered.
    always: bool,
}

impl ChainFilter {
    pub fn simd(&self) -> Simd {
        self.myers.simd()
    }

    pub fn bytes(&self) -> usize {
        self.myers.bytes() + self.grams.bytes()
    }

    /// `None` if every offset is an end.
    pub fn new(chain: &Arc<Chain>, codes: &Arc<Codes>, simd: Simd, always: bool) -> Option<Self> {
        (chain.edits < chain.len).then_some(())?;
        // Myers' filter looks for only the start of the chain, which must be long enough not to
        // match by chance. Chance gets through about two positions of DNA for each edit. A class
        // such as `N` or `.` stops nothing, and so isn't counted.
        let (pattern, mut wanted) = (&chain.model.pattern, 5 * chain.edits / 2 + SPARE_ROWS);
        let rows = pattern.positions().iter().map_while(|&set| {
            wanted = wanted.checked_sub(usize::from(!is_wide(&pattern.sets()[set.index()])))?;
            Some(())
        });
        let (rows, level) = (rows.count(), vector::level(simd));
        let myers = with_row(chain, |row| MyersFilter::new(row, rows, codes, level));
        Some(Self {
            myers,
            grams: LazyGrams::new(if always { 0 } else { chain.len }),
            sample_cycles: QGrams::cycles_for(chain.len, chain.edits, false),
            chain: chain.clone(),
            codes: codes.clone(),
            longest: chain.len + chain.edits,
            always,
        })
    }

    /// The longest window to scan at once. Lanes of Myers' filter overlap by a match's length,
    /// which must stay a small share of each lane's text.
    pub fn longest_window(chain: &Chain) -> usize {
        let wanted = if chain.edits < chain.len { 256 * (chain.len + chain.edits) } else { 0 };
        wanted.clamp(LONGEST_WINDOW, 16 * LONGEST_WINDOW)
    }
}

fn with_row<T>(chain: &Chain, build: impl FnOnce(PlainRow<'_>) -> T) -> T {
    let pattern = &chain.model.pattern;
    let matching = &|set: SetId| pattern.alphabet().held_by(&pattern.sets()[set.index()]).collect();
    build(PlainRow { sets: pattern.positions(), matching, edits: chain.edits, has_swaps: false })
}

/// Whether a class has more members than three letters in both cases.
fn is_wide(class: &Class) -> bool {
    class.ranges().flatten().nth(6).is_some()
}

pub(crate) struct ChainScratch {
    lanes: LanesScratch,
    machine: Option<Box<dyn RunFilter>>,
    decoder: Decoder,
    stretches: Vec<Stretch>,
    /// `counts` is the q-grams' working memory, and `sampling` has the cycles that they have saved
    /// over Myers' filter.
    counts: Vec<u32>,
    sampling: Account,
    /// The cycles that Myers' filter has saved over the other kernels.
    account: Account,
}

/// Less text than this is scanned in the time that it takes to set the lanes up.
const SHORTEST_WINDOW: usize = 64;
const TERMS: Terms =
    Terms { opening: 1 << 16, ceiling: 1 << 20, first_rest: 1 << 19, longest_rest: 16 << 20 };

impl Prefiltered {
    /// Roughly the cycles for a window, with whichever kernel is quickest.
    fn least_cycles(&self, symbols: usize, scratch: Option<&ChainScratch>) -> usize {
        let by_lanes = self.lanes.least_cycles(symbols, scratch.map(|scratch| &scratch.lanes));
        let is_resting = scratch.is_some_and(|scratch| scratch.account.is_on_trial());
        let filter = self.filter.as_ref().filter(|_| !is_resting);
        filter.map_or(by_lanes, |filter| by_lanes.min(self.cycles_with(filter, symbols, false)))
    }

    fn cycles_with(&self, filter: &ChainFilter, symbols: usize, is_last: bool) -> usize {
        let edges = if is_last { 0 } else { filter.longest * self.lanes.scalar.cycles() };
        let by_grams = (filter.sample_cycles * symbols as f64) as usize;
        200 + filter.myers.cycles(symbols).min(by_grams) + edges
    }

    /// Scans a window through Myers' filter, and returns roughly the cycles spent.
    fn scan_through(
        &self,
        filter: &ChainFilter,
        state: &mut State,
        scratch: &mut ChainScratch,
        window: Window<'_>,
        hits: &mut Vec<End>,
    ) -> usize {
        let ChainFilter { myers, grams, chain, codes, longest, .. } = filter;
        let ChainScratch { lanes, machine, decoder, stretches, counts, sampling, .. } = scratch;
        let (model, scalar) = (self.lanes.scalar.model(), &self.lanes.scalar);
        let is_decoded = codes.needs_decoding() && !window.bytes.is_ascii();
        let text = if is_decoded {
            let symbols = decoder.decode(myers.level(), codes, window.bytes, usize::MAX);
            decoder.codes(symbols)
        } else {
            window.bytes
        };
        let symbols = text.len();
        stretches.clear();
        let by_myers = myers.cycles(symbols);
        let grams = grams.get(by_myers, || with_row(chain, |row| QGrams::new(row, codes)));
        let grams =
            grams.filter(|grams| sampling.rest_left() == 0 && grams.cycles(symbols) < by_myers);
        sampling.rested(symbols);
        let sampled = grams.map(|grams| grams.mark(text, by_myers, counts, stretches));
        let mut cycles = sampled.flatten().unwrap_or_else(|| {
            machine.get_or_insert_with(|| myers.machine()).mark(myers, text, stretches)
        });
        // A filter sees neither the matches that began before the window, nor those that end after.
        if state.iter().any(|&cost| cost <= model.max_cost) {
            stretches.push((0..*longest).into());
        }
        if !window.last {
            stretches.push((symbols.saturating_sub(*longest)..symbols).into());
        }
        merge(stretches);
        tally::note_filtered("Myers' filter", symbols, covered(stretches).min(symbols));
        let encoding = model.pattern.alphabet().encoding();
        for stretch in stretches
            .iter()
            .map(|stretch| &stretch.range)
            .take_while(|stretch| stretch.start <= symbols)
        {
            let mut offset = |symbol: usize| {
                if is_decoded { decoder.offset(symbol.min(symbols)) } else { symbol.min(symbols) }
            };
            let (start, end) = (offset(stretch.start), offset(stretch.end));
            if start > 0 {
                state.fill(model.over());
            }
            // A chain has no assertions, so a stretch inside the window can end as a haystack does.
            let part = match stretch.end < symbols {
                true => Window { last: true, ..window.part(start..end, encoding) },
                false => window.rest(start, encoding),
            };
            scalar.scan(state, &mut lanes.scalar, part, hits);
            cycles += 100 + (end - start) * scalar.cycles();
        }
        if sampled.is_some() {
            sampling.settle(
                by_myers + 2 * longest * scalar.cycles(),
                cycles + by_myers * usize::from(sampled == Some(None)),
            );
        }
        cycles
    }
}

impl Scan for Prefiltered {
    type Hit = End;
    type State = State;
    type Scratch = ChainScratch;

    fn cold(&self) -> State {
        self.lanes.scalar.model().cold()
    }

    fn scratch(&self) -> ChainScratch {
        ChainScratch {
            lanes: LanesScratch::default(),
            machine: None,
            decoder: Decoder::default(),
            stretches: Vec::with_capacity(if self.filter.is_some() { FEW_HITS } else { 0 }),
            counts: Vec::new(),
            sampling: Account::new(TERMS),
            account: Account::new(TERMS),
        }
    }

    fn scan(
        &self,
        state: &mut State,
        scratch: &mut ChainScratch,
        window: Window<'_>,
        hits: &mut Vec<End>,
    ) {
        let len = window.bytes.len();
        if let Some(filter) =
            self.filter.as_ref().filter(|filter| filter.always || len >= SHORTEST_WINDOW)
        {
            let without = self.lanes.least_cycles(len, Some(&scratch.lanes));
            let pays = scratch.account.rest_left() == 0
                && self.cycles_with(filter, len, window.last) < without;
            if pays || filter.always {
                let spent = self.scan_through(filter, state, scratch, window, hits);
                scratch.account.settle(without, spent);
                return;
            }
            scratch.account.rested(len);
        }
        self.lanes.scan(state, &mut scratch.lanes, window, hits);
    }
}

impl Host for Prefiltered {
    const STREAMS: &'static str = "approx-streams";

    fn cycles(&self, symbols: usize) -> usize {
        self.least_cycles(symbols, None)
    }

    fn cycles_lately(&self, scratch: &ChainScratch, symbols: usize) -> usize {
        self.least_cycles(symbols, Some(scratch))
    }

    /// The streams start slowly, and their last chunk costs more than a whole one.
    fn keeps_below(&self) -> usize {
        if self.filter.is_some() { 16 << 10 } else { 0 }
    }

    fn reaches(&self, state: &State, cell: CellId, cost: u32) -> bool {
        state[cell.index()] <= cost
    }

    fn restore(&self, state: &mut State, reached: impl Iterator<Item = (CellId, u32)>) {
        state.fill(self.lanes.scalar.model().over());
        reached.for_each(|(cell, cost)| state[cell.index()] = state[cell.index()].min(cost));
    }

    fn collect(
        hits: &mut Vec<End>,
        spare: &mut (Vec<usize>, Vec<u32>),
        least: u32,
        find: impl FnOnce(&mut Vec<usize>, &mut Vec<u32>),
    ) {
        let (ends, costs) = spare;
        find(ends, costs);
        costs.resize(ends.len(), least);
        hits.extend(ends.drain(..).zip(costs.drain(..)).map(|(end, cost)| End { end, cost }));
    }
}
