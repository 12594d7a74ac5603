//! Finding the matches that end at given offsets, with whichever kernel suits.

use super::candidates::{Candidate, Candidates, Seed};
use super::reach::Reach;
use super::sweep::{NARROW_BYTES, Sweep};
use super::{Match, Ties};
use crate::align::Aligner;
use crate::chain::{Band, Chain};
use crate::circuit::{Circuit, Direction};
use crate::front::Front;
use crate::model::Model;
use crate::text::Text;
use automaton_core::kernel::{ClassId, Symbol, Window};
use std::ops::Range;
use std::sync::Arc;

/// All that spans and alignments need of a pattern.
pub(crate) struct Finder {
    pub model: Arc<Model>,
    pub ties: Ties,
    pub overlaps: bool,
    pub reach: Reach,
    chain: Option<Arc<Chain>>,
    forward: Circuit,
    backward: Circuit,
}

/// The kernels' working memory.
#[derive(Debug, Default)]
pub(super) struct Kernels {
    narrow: Front<u64>,
    wide: Front<u128>,
    band: Band,
}

impl Finder {
    pub fn new(model: Arc<Model>, chain: Option<Arc<Chain>>, ties: Ties, overlaps: bool) -> Self {
        let [forward, backward] =
            [Direction::Forward, Direction::Backward].map(|way| Circuit::new(&model, way));
        Self { reach: Reach::new(&model), model, ties, overlaps, chain, forward, backward }
    }

    pub fn aligner(&self) -> Aligner<'_> {
        let counts_gaps = self.ties == Ties::FewestGaps;
        Aligner { circuit: &self.forward, chain: self.chain.as_deref(), counts_gaps }
    }

    pub fn text<'a>(&'a self, window: Window<'a>) -> Text<'a> {
        Text { pattern: &self.model.pattern, window }
    }

    /// Whether no match crosses a `\n`.
    pub fn has_walls(&self) -> bool {
        self.model.pattern.alphabet().class_of(Symbol(b'\n'.into())) == ClassId::EDGE
    }

    fn pass<'a>(&'a self, direction: Direction, text: Text<'a>, limit: usize) -> Sweep<'a> {
        let circuit = if direction == Direction::Forward { &self.forward } else { &self.backward };
        Sweep { circuit, text, ties: self.ties, limit }
    }

    /// Finds the best match at each offset up to `limit`, of those that begin at the seeds.
    pub(super) fn sweep(
        &self,
        kernels: &mut Kernels,
        text: Text<'_>,
        (direction, limit): (Direction, usize),
        seeds: impl Iterator<Item = [usize; 2]>,
        found: &mut Candidates,
    ) {
        let (sweep, mut seeds) = (self.pass(direction, text, limit), seeds.peekable());
        let is_short = seeds.peek().is_some_and(|first| first[0].abs_diff(limit) < NARROW_BYTES);
        if self.ties == Ties::Longest && is_short {
            sweep.run(&mut kernels.narrow, seeds, found);
        } else {
            sweep.run(&mut kernels.wide, seeds, found);
        }
    }

    /// Finds the matches within `gap` that end at the seeds and cost what `found` allows: from each
    /// start at least the best. They come roughly from right to left.
    pub(super) fn starts(
        &self,
        kernels: &mut Kernels,
        text: Text<'_>,
        gap: Range<usize>,
        seeds: &[Seed],
        found: &mut Candidates,
    ) {
        let max_cost = found.max_cost;
        let within = seeds.iter().rev().filter(|seed| seed.cost <= max_cost);
        match self.chain.as_deref().filter(|chain| self.suits_band(chain, seeds, max_cost)) {
            Some(chain) => within.for_each(|seed| {
                self.chain_starts(chain, &mut kernels.band, text, gap.start..seed.last, found)
            }),
            None => {
                let clipped =
                    within.map(|seed| [seed.last.min(gap.end), seed.first.max(gap.start)]);
                self.sweep(kernels, text, (Direction::Backward, gap.start), clipped, found);
            }
        }
    }

    /// A band is run from each end alone. In a long repeat that is slower than one sweep.
    fn suits_band(&self, chain: &Chain, seeds: &[Seed], max_cost: u32) -> bool {
        if self.ties == Ties::FewestGaps && max_cost > 0
            || seeds.iter().any(|seed| seed.first < seed.last)
        {
            return false;
        }
        let words = (max_cost / chain.unit / 32) as usize;
        words == 0 || {
            let count = seeds.iter().filter(|seed| seed.cost <= max_cost).count();
            count < 16 || count * (words + 2) < seeds[seeds.len() - 1].last - seeds[0].first
        }
    }

    #[inline]
    fn chain_starts(
        &self,
        chain: &Chain,
        band: &mut Band,
        text: Text<'_>,
        range: Range<usize>,
        found: &mut Candidates,
    ) {
        let (end, most) = (range.end, (found.max_cost / chain.unit) as usize);
        let mut push = |start, symbols, edits: usize| {
            let (cost, rank) =
                (edits as u32 * chain.unit, if self.ties == Ties::Shortest { symbols } else { 0 });
            if cost <= found.max_cost {
                found.push(Candidate { hit: Match { start, end, cost }, rank });
            }
        };
        band.starts(chain, text.back(range.start, end), most, &mut push);
    }

    /// An offset from `floor` up, before which no match starts that ends at `end` or later. The
    /// end before that one was at `last_end`.
    pub(super) fn horizon(
        &self,
        kernels: &mut Kernels,
        text: Text<'_>,
        floor: usize,
        last_end: usize,
        end: usize,
    ) -> usize {
        if let Some(longest) = self.reach.longest {
            return text
                .alphabet()
                .encoding()
                .floor(text.window.bytes, end.saturating_sub(longest))
                .max(floor);
        }
        if self.has_walls()
            && let Some(wall) = memchr::memrchr(b'\n', &text.window.bytes[last_end..end])
        {
            return last_end + wall + 1;
        }
        self.farthest(kernels, text, (Direction::Backward, floor), end)
    }

    /// An offset, up to `limit`, that no match which crosses `at` goes beyond.
    pub(super) fn farthest(
        &self,
        kernels: &mut Kernels,
        text: Text<'_>,
        (direction, limit): (Direction, usize),
        at: usize,
    ) -> usize {
        self.pass(direction, text, limit).farthest(&mut kernels.narrow, at)
    }
}
