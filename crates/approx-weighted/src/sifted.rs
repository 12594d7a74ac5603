//! A chain's filters in front of the other kernels: where [`Grams`] or the [`Sieve`] is quicker
//! than they are, only the stretches that it lets through are scanned.

use crate::End;
use crate::chain::{Chain, Grams, Sieve, Sifter};
use crate::lanes::{self, Lanes};
use crate::model::{Model, State};
use automaton_core::Simd;
use automaton_core::kernel::vector::{Codes, Decoder};
use automaton_core::kernel::{Account, FEW_HITS, LONGEST_WINDOW, Scan, Terms, Window, tally};
use std::ops::Range;
use std::sync::Arc;

pub(crate) struct Sifted {
    lanes: Lanes,
    filter: Option<Filter>,
}

pub(crate) struct Filter {
    pub sieve: Sieve,
    /// It goes first, where there is one.
    grams: Option<Grams>,
    codes: Arc<Codes>,
    /// The most symbols in a match.
    longest: usize,
    /// Whether even the shortest window is sifted.
    always: bool,
}

impl Filter {
    pub fn bytes(&self) -> usize {
        self.sieve.bytes() + self.grams.as_ref().map_or(0, Grams::bytes)
    }

    /// `None` if every offset is an end.
    pub fn new(chain: &Chain, codes: &Arc<Codes>, simd: Simd, always: bool) -> Option<Self> {
        let sieve = (chain.edits < chain.len).then(|| Sieve::new(chain, codes, simd))?;
        Some(Self {
            sieve,
            grams: Grams::new(chain, codes),
            codes: codes.clone(),
            longest: chain.len + chain.edits,
            always,
        })
    }
}

pub(crate) struct Scratch {
    lanes: lanes::Scratch,
    sifter: Option<Box<dyn Sifter>>,
    decoder: Decoder,
    stretches: Vec<Range<usize>>,
    /// The counts of the samples, and the cycles that they have saved over the sieve.
    counts: Vec<u32>,
    sampling: Account,
    /// The cycles that the sieve has saved over the other kernels.
    account: Account,
}

/// Less text than this is scanned in the time that it takes to set the lanes up.
const SHORTEST_WINDOW: usize = 64;
const TERMS: Terms =
    Terms { opening: 1 << 16, ceiling: 1 << 20, first_rest: 1 << 19, longest_rest: 16 << 20 };

impl Sifted {
    pub fn new(lanes: Lanes, filter: Option<Filter>) -> Self {
        Self { lanes, filter }
    }

    pub fn model(&self) -> &Model {
        self.lanes.model()
    }

    pub fn has_sieve(&self) -> bool {
        self.filter.is_some()
    }

    /// Roughly the cycles for a window, with whichever kernel is quickest.
    pub fn least_cycles(&self, symbols: usize, scratch: Option<&Scratch>) -> usize {
        let by_lanes = self.lanes.least_cycles(symbols, scratch.map(|scratch| &scratch.lanes));
        let is_resting = scratch.is_some_and(|scratch| scratch.account.is_on_trial());
        let filter = self.filter.as_ref().filter(|_| !is_resting);
        filter.map_or(by_lanes, |filter| by_lanes.min(self.cycles_with(filter, symbols, false)))
    }

    fn cycles_with(&self, filter: &Filter, symbols: usize, is_last: bool) -> usize {
        let edges = if is_last { 0 } else { filter.longest * self.lanes.scalar().cycles() };
        let by_grams = filter.grams.as_ref().map_or(usize::MAX, |grams| grams.cycles(symbols));
        200 + filter.sieve.cycles(symbols).min(by_grams) + edges
    }

    /// Scans a window through the sieve, and returns roughly the cycles spent.
    fn sift(
        &self,
        filter: &Filter,
        state: &mut State,
        scratch: &mut Scratch,
        window: Window<'_>,
        hits: &mut Vec<End>,
    ) -> usize {
        let Filter { sieve, grams, codes, longest, .. } = filter;
        let Scratch { lanes, sifter, decoder, stretches, counts, sampling, .. } = scratch;
        let (model, scalar) = (self.model(), self.lanes.scalar());
        tally::note("sieve", Some(sieve.simd()));
        let is_decoded = codes.needs_decoding() && !window.bytes.is_ascii();
        let text = if is_decoded {
            let symbols = decoder.decode(sieve.level(), codes, window.bytes, usize::MAX);
            decoder.codes(symbols)
        } else {
            window.bytes
        };
        let symbols = text.len();
        stretches.clear();
        let by_sieve = sieve.cycles(symbols);
        let grams = grams
            .as_ref()
            .filter(|grams| sampling.rest_left() == 0 && grams.cycles(symbols) < by_sieve);
        sampling.rested(symbols);
        let sampled = grams.map(|grams| grams.sift(text, by_sieve, counts, stretches));
        let mut cycles = sampled.flatten().unwrap_or_else(|| {
            sifter.get_or_insert_with(|| sieve.sifter()).sift(sieve, text, stretches)
        });
        // The sieve sees neither the matches that began before the window, nor those that end after.
        if state.iter().any(|&cost| cost <= model.max_cost) {
            stretches.push(0..*longest);
        }
        if !window.last {
            stretches.push(symbols.saturating_sub(*longest)..symbols);
        }
        stretches.sort_unstable_by_key(|stretch| stretch.start);
        stretches.dedup_by(|next, kept| {
            let touches = next.start <= kept.end;
            kept.end = if touches { kept.end.max(next.end) } else { kept.end };
            touches
        });
        let encoding = model.pattern.alphabet().encoding();
        for stretch in stretches.iter().take_while(|stretch| stretch.start <= symbols) {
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
                by_sieve + 2 * longest * scalar.cycles(),
                cycles + by_sieve * usize::from(sampled == Some(None)),
            );
        }
        cycles
    }
}

impl Scan for Sifted {
    type Hit = End;
    type State = State;
    type Scratch = Scratch;

    fn cold(&self) -> State {
        self.lanes.cold()
    }

    fn scratch(&self) -> Scratch {
        Scratch {
            lanes: self.lanes.scratch(),
            sifter: None,
            decoder: Decoder::default(),
            stretches: Vec::with_capacity(FEW_HITS),
            counts: Vec::new(),
            sampling: Account::new(TERMS),
            account: Account::new(TERMS),
        }
    }

    /// Each lane of the sieve reads a match's length twice, which must stay a small share.
    fn longest_window(&self) -> usize {
        let wanted = self.filter.as_ref().map_or(0, |filter| 256 * filter.longest);
        wanted.clamp(LONGEST_WINDOW, 16 * LONGEST_WINDOW)
    }

    fn scan(
        &self,
        state: &mut State,
        scratch: &mut Scratch,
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
                let spent = self.sift(filter, state, scratch, window, hits);
                scratch.account.settle(without, spent);
                return;
            }
            scratch.account.rested(len);
        }
        self.lanes.scan(state, &mut scratch.lanes, window, hits);
    }
}
