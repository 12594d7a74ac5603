//! Finding the matches that end at given offsets, with whichever kernel suits.

use super::candidates::{Candidate, Candidates, Seed};
use super::reach::Reach;
use super::sweep::{NARROW_BYTES, Sweep};
use super::{Match, Ties};
use crate::align::Aligner;
use crate::chain::{Band, Chain};
use crate::circuit::{Circuit, Direction};
use crate::front::{Declined, Front};
use crate::model::Model;
use crate::parts::{self, Graph, Product, Rigid, Walker};
use crate::planes::{Planes, Stack};
use crate::text::Text;
use crate::uncapped::Uncapped;
use automaton_core::kernel::{ClassId, Symbol, Window, tally};
use std::ops::Range;
use std::sync::{Arc, OnceLock};

/// All that spans and alignments need of a pattern.
pub(crate) struct Finder {
    pub model: Arc<Model>,
    pub ties: Ties,
    pub overlaps: bool,
    pub reach: Reach,
    chain: Option<Arc<Chain>>,
    forward: Circuit,
    backward: Circuit,
    /// By direction, if the pattern has parts. No other kernel then runs.
    products: Option<[Product; 2]>,
    /// If it has parts, and they leave its matches only one shape.
    pub rigid: Option<Rigid>,
    /// By direction. They are made when a match first needs them.
    planes: [OnceLock<Option<Planes>>; 2],
    uncapped: OnceLock<Option<Box<Uncapped>>>,
}

/// The kernels' working memory.
#[derive(Debug, Default)]
pub(super) struct Kernels {
    narrow: Front<u64>,
    wide: Front<u128>,
    band: Band,
    walker: Walker<u128>,
    flooded: Walker<u64>,
    stack: Stack,
    starts: Vec<usize>,
}

impl Finder {
    pub fn new(model: Arc<Model>, chain: Option<Arc<Chain>>, ties: Ties, overlaps: bool) -> Self {
        let [forward, backward] =
            [Direction::Forward, Direction::Backward].map(|way| Circuit::new(&model, way));

        Self {
            products: None,
            rigid: None,
            planes: Default::default(),
            uncapped: OnceLock::new(),
            reach: Reach::new(&model),
            model,
            ties,
            overlaps,
            chain,
            forward,
            backward,
        }
    }

    /// The same, for a pattern with parts.
    pub fn with_parts(self, products: [Product; 2], rigid: Option<Rigid>, reach: Reach) -> Self {
        Self { products: Some(products), rigid, reach, ..self }
    }

    #[inline]
    pub fn product(&self, direction: Direction) -> Option<Graph<'_>> {
        Some((&self.products.as_ref()?[direction as usize], &self.model))
    }

    pub fn circuit(&self, direction: Direction) -> &Circuit {
        if direction == Direction::Forward { &self.forward } else { &self.backward }
    }

    #[inline]
    fn planes(&self, direction: Direction) -> Option<&Planes> {
        let make = || Planes::new(self.circuit(direction));
        (self.chain.is_none() && self.products.is_none())
            .then(|| self.planes[direction as usize].get_or_init(make))?
            .as_ref()
    }

    #[inline]
    fn uncapped(&self) -> Option<&Uncapped> {
        let make = || Uncapped::new(&self.model, self.reach).map(Box::new);
        (self.chain.is_none() && self.products.is_none())
            .then(|| self.uncapped.get_or_init(make))?
            .as_deref()
    }

    pub fn aligner(&self) -> Aligner<'_> {
        let counts_gaps = self.ties == Ties::FewestGaps;
        Aligner {
            circuit: &self.forward,
            chain: self.chain.as_deref(),
            planes: self.planes(Direction::Forward),
            uncapped: self.uncapped(),
            product: self.product(Direction::Forward),
            counts_gaps,
        }
    }

    pub fn text<'a>(&'a self, window: Window<'a>) -> Text<'a> {
        Text { pattern: &self.model.pattern, window }
    }

    /// Whether no match crosses a `\n`.
    pub fn has_walls(&self) -> bool {
        self.model.pattern.alphabet().class_of(Symbol(b'\n'.into())) == ClassId::EDGE
    }

    fn pass<'a>(&'a self, direction: Direction, text: Text<'a>, limit: usize) -> Sweep<'a> {
        Sweep { direction, max_cost: self.model.max_cost, text, ties: self.ties, limit }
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
        if let Some(product) = self.product(direction) {
            sweep.run(&mut kernels.walker, product, seeds, found);
        } else if self.ties == Ties::Longest && is_short {
            sweep.run(&mut kernels.narrow, self.circuit(direction), seeds, found);
        } else {
            sweep.run(&mut kernels.wide, self.circuit(direction), seeds, found);
        }
    }

    /// Finds the matches within `gap` that end at the seeds and cost what `found` allows: from each
    /// start that may be chosen, at least the best. They come roughly from right to left.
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
        let clipped = within.map(|seed| [seed.last.min(gap.end), seed.first.max(gap.start)]);
        // In a loop, a run back from each of many ends in a row would read the same text again.
        let is_crowded = self.reach.longest.is_none() && {
            let in_a_row = |&(one, next): &([usize; 2], [usize; 2])| one[1] <= next[0] + 1;
            clipped.clone().zip(clipped.clone().skip(1)).filter(in_a_row).count() > seeds.len() / 2
        };
        let at_once = |kernels: &mut Kernels, found: &mut Candidates| {
            found.restart(max_cost, true);
            self.leftmost_longest(kernels, text, gap.start, clipped.clone(), found).is_ok()
        };
        if is_crowded && at_once(kernels, found) {
            return;
        }
        found.restart(max_cost, true);
        if self.each_alone(&mut kernels.band, text, gap.start, seeds, found).is_err()
            && (is_crowded || !at_once(kernels, found))
        {
            found.restart(max_cost, true);
            self.sweep(kernels, text, (Direction::Backward, gap.start), clipped, found);
        }
    }

    /// Finds only the matches that [`Ties::Longest`] chooses, with planes: all the cheapest starts in one pass
    /// back from the seeds, and then the end of each start that is chosen. It gives up where the runs to those
    /// ends would take quadratic time.
    fn leftmost_longest(
        &self,
        Kernels { stack, starts, .. }: &mut Kernels,
        text: Text<'_>,
        floor: usize,
        seeds: impl Iterator<Item = [usize; 2]> + Clone,
        found: &mut Candidates,
    ) -> Result<(), Declined> {
        let planes = |way| {
            self.planes(way).filter(|planes| planes.can_stack(found.max_cost)).ok_or(Declined)
        };
        let [limit, _] =
            seeds.clone().next().filter(|_| self.ties == Ties::Longest).ok_or(Declined)?;
        let (forward, backward) = (planes(Direction::Forward)?, planes(Direction::Backward)?);
        tally::note("stacked planes", None);
        let mut cost = found.max_cost;
        starts.clear();
        self.pass(Direction::Backward, text, floor).each(
            stack,
            backward,
            seeds,
            cost,
            |Candidate { hit, .. }| {
                if hit.cost < std::mem::replace(&mut cost, hit.cost) {
                    starts.clear();
                }
                starts.push(hit.start);
                cost
            },
        );
        let (mut end, mut budget) = (0, 4 * (limit - starts.last().unwrap_or(&limit)) + 256);
        for &start in starts.iter().rev() {
            if start >= end {
                forward.starts(text.ahead(start, limit), cost, &mut budget, |at, _, _| end = at)?;
                found.push(Candidate { hit: Match { start, end, cost }, rank: 0 });
            }
        }
        found.list.reverse();
        Ok(())
    }

    /// Runs a quick kernel back from each end alone. In a long repeat, where one sweep would take
    /// less, it soon gives up.
    #[inline]
    fn each_alone(
        &self,
        band: &mut Band,
        text: Text<'_>,
        floor: usize,
        seeds: &[Seed],
        found: &mut Candidates,
    ) -> Result<(), Declined> {
        let max_cost = found.max_cost;
        let (Some(first), Some(last)) = (seeds.first(), seeds.last()) else { return Ok(()) };
        let may_have_gaps = self.rigid.is_none() && (max_cost > 0 || self.products.is_some());
        if self.ties == Ties::FewestGaps && may_have_gaps {
            return Err(Declined);
        }
        if seeds.iter().any(|seed| seed.first < seed.last && seed.cost <= max_cost) {
            return Err(Declined);
        }
        // A sweep finds one match an offset. From each end alone, `a+` finds one for each pair of offsets.
        let most_found = last.last - first.first + 1024;
        // In steps of one word. A sweep's step takes several for each counter that is alive.
        let cells = self.model.cells.len();
        let mut budget = (last.last - first.first + 4 * cells + 64).saturating_mul(16 + cells / 8);
        for seed in seeds.iter().rev().filter(|seed| seed.cost <= max_cost) {
            if found.list.len() > most_found {
                return Err(Declined);
            }
            let (end, allowed) = (seed.last, found.max_cost);
            let mut push = |start, symbols, cost| {
                if cost <= found.max_cost {
                    let rank = if self.ties == Ties::Shortest { symbols } else { 0 };
                    found.push(Candidate { hit: Match { start, end, cost }, rank });
                }
            };
            if let Some(rigid) = &self.rigid {
                let start = text.skip_back(floor, end, rigid.len());
                start.into_iter().for_each(|start| push(start, rigid.len(), seed.cost));
                continue;
            }
            if let Some(uncapped) = self.uncapped()
                && uncapped.starts(text.back(floor, end), allowed, &mut budget, &mut push).is_ok()
            {
                continue;
            }
            match (&self.chain, self.planes(Direction::Backward)) {
                // An end of cost 0 is that of the pattern itself.
                (Some(chain), _) if allowed == 0 => {
                    text.skip_back(floor, end, chain.len)
                        .filter(|_| seed.cost == 0)
                        .into_iter()
                        .for_each(|start| push(start, chain.len, 0));
                }
                (Some(chain), _) => {
                    band.starts(chain, text.back(floor, end), allowed, &mut budget, push)?
                }
                (None, Some(planes)) => {
                    planes.starts(text.back(floor, end), allowed, &mut budget, push)?
                }
                (None, None) => {
                    let graph = self.product(Direction::Backward).ok_or(Declined)?;
                    parts::starts(graph, text, floor..end, &mut budget, push)?;
                }
            }
        }
        Ok(())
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
        let sweep = self.pass(direction, text, limit);
        let planes = self.planes(direction).filter(|planes| planes.can_stack(sweep.max_cost));
        match (self.product(direction), planes) {
            (Some(product), _) => sweep.farthest(&mut kernels.flooded, product, at),
            (None, Some(planes)) => sweep.farthest(&mut kernels.stack, planes, at),
            (None, None) => sweep.farthest(&mut kernels.narrow, self.circuit(direction), at),
        }
    }
}
