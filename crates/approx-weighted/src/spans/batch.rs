//! Taking the ends of one search in batches.

use super::Match;
use super::candidates::{Candidate, Candidates, Seed};
use super::choose::{Batch, Chooser};
use super::finder::{Finder, Kernels};
use super::overlapping;
use crate::End;
use crate::circuit::Direction;
use crate::text::Text;
use std::ops::Range;

/// The first batch is one run of ends, so that an early hit is cheap. They grow to this many.
const MOST_ENDS: usize = if cfg!(test) { 4 } else { 1 << 10 };
/// With this many seeds, neighbours are merged.
const MOST_SEEDS: usize = if cfg!(test) { 16 } else { 1 << 16 };

/// The state of one search for spans, and its working memory.
#[derive(Debug, Default)]
pub(crate) struct Batches {
    seeds: Vec<Seed>,
    /// The end after the seeds, within the window.
    next: Option<End>,
    has_begun: bool,
    /// How many ends the next batch is to add, at least.
    wanted: usize,
    /// No span that is still to come starts before this.
    floor: usize,
    /// The spans of the last batch, and how many of them have been given out.
    spans: Vec<Match>,
    given: usize,
    /// No match that ends at a seed starts before this.
    earliest: usize,
    chooser: Chooser,
    kernels: Kernels,
    found: [Candidates; 2],
}

impl Batches {
    /// Readies it for a new search.
    pub fn reset(&mut self) {
        self.seeds.clear();
        self.spans.clear();
        (self.next, self.has_begun, self.wanted) = (None, false, 1);
        (self.floor, self.earliest, self.given) = (0, 0, 0);
    }

    /// The next span. `ends` must go on from where the last call left it.
    #[inline]
    pub fn next(
        &mut self,
        finder: &Finder,
        text: Text<'_>,
        ends: &mut impl Iterator<Item = End>,
    ) -> Option<Match> {
        while self.given == self.spans.len() {
            let horizon = self.read(finder, text, ends)?;
            self.choose(finder, text, horizon);
        }
        self.given += 1;
        Some(in_haystack(self.spans[self.given - 1], text))
    }

    /// Adds a batch of ends to the seeds, unless there are no more, and returns its horizon.
    #[inline]
    fn read(
        &mut self,
        finder: &Finder,
        text: Text<'_>,
        ends: &mut impl Iterator<Item = End>,
    ) -> Option<usize> {
        let mut ends = ends.map(|End { end, cost }| End { end: end - text.window.offset, cost });
        if !std::mem::replace(&mut self.has_begun, true) {
            self.next = ends.next();
        }
        let first = self.next?.end;
        // The text since the floor may be passed again, so the batch goes as far again beyond it.
        // Without a bound on a match, finding the horizon can take m steps of m counters.
        let (wanted, until) = match finder.reach.longest {
            Some(_) if self.seeds.is_empty() => (self.wanted, 0),
            Some(_) => (self.wanted, 2 * first - self.floor.min(first)),
            None => (self.wanted.max(finder.model.cells.len()), 2 * first - self.floor.min(first)),
        };
        let until = if self.wanted > 1 { until } else { 0 };
        let (mut count, mut last_end) = (0, first);
        while let Some(End { end, cost }) = self.next {
            if count >= wanted
                && end >= until
                && (end > last_end + 4 || count >= wanted + MOST_ENDS)
            {
                break;
            }
            if self.seeds.len() == MOST_SEEDS {
                self.merge_seeds();
            }
            self.seeds.push(Seed { first: end, last: end, cost });
            (count, last_end, self.next) = (count + 1, end, ends.next());
        }
        self.wanted = MOST_ENDS.min(8 * self.wanted);
        let horizon =
            |next: End| finder.horizon(&mut self.kernels, text, self.floor, last_end, next.end);
        Some(self.next.map_or(usize::MAX, horizon))
    }

    #[cold]
    fn merge_seeds(&mut self) {
        for index in 0..MOST_SEEDS / 2 {
            let [left, right] = [self.seeds[2 * index], self.seeds[2 * index + 1]];
            self.seeds[index] =
                Seed { first: left.first, last: right.last, cost: left.cost.min(right.cost) };
        }
        self.seeds.truncate(MOST_SEEDS / 2);
    }

    fn choose(&mut self, finder: &Finder, text: Text<'_>, horizon: usize) {
        let Self { seeds, spans, kernels, found: [found, spare], .. } = self;
        spans.clear();
        let batch = Batch { finder, text, seeds, floor: self.floor, horizon, kernels, found };
        let kept;
        (self.floor, kept) = match finder.overlaps {
            true => overlapping::choose(batch, self.earliest, spare, spans),
            false => self.chooser.choose(batch, spans),
        };
        seeds.drain(..kept);
        self.earliest = match seeds.first() {
            Some(seed) if finder.overlaps => {
                finder.horizon(kernels, text, self.earliest, seed.first, seed.first)
            }
            _ => self.floor,
        };
        self.given = 0;
    }

    /// The match that comes first of all.
    pub fn best(
        &mut self,
        finder: &Finder,
        text: Text<'_>,
        mut ends: impl Iterator<Item = End>,
    ) -> Option<Match> {
        let (mut best, mut max_cost) = (None::<Candidate>, finder.model.max_cost);
        loop {
            let mut cheap = ends.by_ref().filter(|end| end.cost <= max_cost);
            let Some(horizon) = self.read(finder, text, &mut cheap) else { break };
            let Self { seeds, kernels, found: [found, _], .. } = self;
            // The least cost of an end may be that of an empty match alone.
            let least = seeds.iter().map(|seed| seed.cost).fold(max_cost, u32::min);
            for allowed in [least, max_cost] {
                found.restart(allowed, true);
                finder.starts(kernels, text, self.floor..usize::MAX, seeds, found);
                if !found.list.is_empty() {
                    break;
                }
            }
            best = found.list.iter().copied().chain(best).min_by_key(Candidate::order);
            seeds.clear();
            self.floor = horizon;
            let Some(Candidate { hit, rank }) = best else { continue };
            // A match that starts later wins only by its cost, or by its rank.
            let is_unbeaten = hit.start < horizon && rank == 0;
            let Some(still_wanted) = hit.cost.checked_sub(is_unbeaten.into()) else { break };
            max_cost = still_wanted;
        }
        best.map(|best| in_haystack(best.hit, text))
    }

    /// The first of the matches that start where the window does, given the last of their ends.
    pub fn anchored(&mut self, finder: &Finder, text: Text<'_>, last_end: usize) -> Option<Match> {
        let (found, limit) = (&mut self.found[0], last_end - text.window.offset);
        found.restart(finder.model.max_cost, true);
        finder.sweep(
            &mut self.kernels,
            text,
            (Direction::Forward, limit),
            [[0; 2]].into_iter(),
            found,
        );
        found.list.iter().min_by_key(|found| found.order()).map(|best| in_haystack(best.hit, text))
    }

    /// An offset from `floor` up, before which no match starts that reaches `at`.
    pub fn earliest(&mut self, finder: &Finder, text: Text<'_>, floor: usize, at: usize) -> usize {
        match finder.reach.longest.map(|bytes| bytes / text.alphabet().encoding().widest()) {
            Some(0) => at,
            Some(symbols) => text.skip_back(floor, at, symbols).unwrap_or(floor),
            None => finder.farthest(&mut self.kernels, text, (Direction::Backward, floor), at),
        }
    }

    /// Bytes that hold every match which crosses `at`, unless one may leave `within`.
    pub fn around(
        &mut self,
        finder: &Finder,
        text: Text<'_>,
        at: usize,
        within: Range<usize>,
    ) -> Option<Range<usize>> {
        if let Some(longest) = finder.reach.longest {
            return Some(at.saturating_sub(longest)..at.saturating_add(longest));
        }
        let mut farthest = |way: (Direction, usize)| {
            let is_edge = way.1 == 0 || way.1 == text.window.bytes.len();
            Some(finder.farthest(&mut self.kernels, text, way, at))
                .filter(|&to| to != way.1 || is_edge)
        };
        Some(
            farthest((Direction::Backward, within.start))?
                ..farthest((Direction::Forward, within.end))?,
        )
    }
}

#[inline]
fn in_haystack(Match { start, end, cost }: Match, text: Text<'_>) -> Match {
    Match { start: text.window.offset + start, end: text.window.offset + end, cost }
}
