//! Taking the ends of one search in batches.

use super::choose::{Batch, Chooser};
use super::{Finder, overlapping};
use crate::model::{Direction, End, Match, Reach, Text};
use crate::verify::{Candidate, Candidates, EndRange, Verifier, VerifierScratch};
use automaton_core::Span;
use automaton_core::kernel::Progress;
use std::ops::Range;

/// The first batch is one run of ends, so that an early hit is cheap. They grow to this many.
const MOST_ENDS: usize = if cfg!(test) { 4 } else { 1 << 10 };
/// With this many ranges of ends, neighbours are merged.
const MOST_RANGES: usize = if cfg!(test) { 16 } else { 1 << 16 };

/// The state of one search for spans, and its working memory.
#[derive(Debug, Default)]
pub(crate) struct Batches {
    ranges: Vec<EndRange>,
    /// The end after the ranges, within the window.
    next: Option<End>,
    has_begun: bool,
    /// How many ends the next batch is to add, at least.
    wanted: usize,
    /// No span that is still to come starts before this.
    floor: usize,
    /// The horizon of the batch whose spans are being given out, if there is such a batch.
    horizon: Option<usize>,
    /// No match that ends at a range starts before this.
    earliest: usize,
    chooser: Chooser,
    scratch: VerifierScratch,
    found: [Candidates; 2],
    /// In place of all that, where the verifier has attempts.
    progress: Progress,
}

impl Batches {
    /// Readies it for a new search.
    pub fn reset(&mut self) {
        self.ranges.clear();
        self.chooser.reset();
        self.progress = Progress::default();
        (self.next, self.has_begun, self.wanted) = (None, false, 1);
        (self.floor, self.earliest, self.horizon) = (0, 0, None);
    }

    /// The next span. `ends` must go on from where the last call left it.
    #[inline]
    pub fn next(
        &mut self,
        finder: &Finder,
        text: Text<'_>,
        ends: &mut impl Iterator<Item = End>,
    ) -> Option<Match> {
        if finder.verifier.attempts.is_some() {
            return self.by_attempts(&finder.verifier, text, ends);
        }
        let verifier = &*finder.verifier;
        loop {
            let is_new = self.horizon.is_none();
            let horizon = match self.horizon {
                Some(horizon) => horizon,
                None => self.read(verifier, text, ends)?,
            };
            self.horizon = Some(horizon);
            let Self { ranges, chooser, scratch, found: [found, spare], .. } = self;
            let mut batch =
                Batch { verifier, text, ranges, floor: self.floor, horizon, scratch, found };
            if is_new && finder.overlaps {
                overlapping::choose(&mut batch, self.earliest, spare, chooser);
            } else if is_new {
                chooser.begin(&batch);
            }
            match chooser.next(&mut batch) {
                Some(span) => return Some(in_haystack(span, text)),
                None => self.end_batch(finder, text),
            }
        }
    }

    fn by_attempts(
        &mut self,
        verifier: &Verifier,
        text: Text<'_>,
        ends: &mut dyn Iterator<Item = End>,
    ) -> Option<Match> {
        let (attempts, mut ends) = (verifier.attempts.as_ref()?, ends.map(|hit| hit.end));
        let mut ends: &mut dyn Iterator<Item = usize> = &mut ends;
        std::iter::from_fn(|| attempts.next(&mut self.progress, &text.window, &mut ends))
            .find_map(unless_empty)
    }

    /// Adds a batch of ends to the ranges, unless there are no more, and returns its horizon.
    #[inline]
    fn read(
        &mut self,
        verifier: &Verifier,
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
        let (wanted, until) = match verifier.reach.longest {
            Some(_) if self.ranges.is_empty() => (self.wanted, 0),
            Some(_) => (self.wanted, 2 * first - self.floor.min(first)),
            None => {
                (self.wanted.max(verifier.model().cells.len()), 2 * first - self.floor.min(first))
            }
        };
        let until = if self.wanted > 1 { until } else { 0 };
        // A batch goes on to the end of a run of ends, unless that is far longer than those around one match.
        let most = wanted + MOST_ENDS.min(4 + self.wanted + 2 * verifier.model().cells.len());
        let (mut count, mut last_end) = (0, first);
        while let Some(End { end, cost }) = self.next {
            if count >= wanted && end >= until && (end > last_end + 4 || count >= most) {
                break;
            }
            if self.ranges.len() == MOST_RANGES {
                self.merge_ranges();
            }
            self.ranges.push(EndRange { first: end, last: end, cost });
            (count, last_end, self.next) = (count + 1, end, ends.next());
        }
        self.wanted = MOST_ENDS.min(4 * self.wanted);
        let horizon = |next: End| {
            horizon_of(verifier, &mut self.scratch, text, self.floor, last_end, next.end)
        };
        Some(self.next.map_or(usize::MAX, horizon))
    }

    #[cold]
    fn merge_ranges(&mut self) {
        for index in 0..MOST_RANGES / 2 {
            let [left, right] = [self.ranges[2 * index], self.ranges[2 * index + 1]];
            self.ranges[index] =
                EndRange { first: left.first, last: right.last, cost: left.cost.min(right.cost) };
        }
        self.ranges.truncate(MOST_RANGES / 2);
    }

    /// Drops the ends that the next batch doesn't need.
    fn end_batch(&mut self, finder: &Finder, text: Text<'_>) {
        let Self { ranges, scratch, chooser, .. } = self;
        let (floor, kept) = chooser.leftover;
        (self.floor, self.horizon) = (floor, None);
        ranges.drain(..kept);
        self.earliest = match ranges.first() {
            Some(range) if finder.overlaps => {
                horizon_of(&finder.verifier, scratch, text, self.earliest, range.first, range.first)
            }
            _ => self.floor,
        };
    }

    /// The match that comes first of all.
    pub fn best(
        &mut self,
        verifier: &Verifier,
        text: Text<'_>,
        mut ends: impl Iterator<Item = End>,
    ) -> Option<Match> {
        if verifier.attempts.is_some() {
            return self.by_attempts(verifier, text, &mut ends);
        }
        let (mut best, mut max_cost) = (None::<Candidate>, verifier.model().max_cost);
        // An end that is too cheap for an empty match rules out dearer ones.
        let is_solid = |cost| Reach::shortest_within(verifier.model(), cost) > 0;
        let mut known = u32::MAX;
        loop {
            let mut cheap = ends.by_ref().filter(|end| {
                known = if end.cost < known && is_solid(end.cost) { end.cost } else { known };
                end.cost <= max_cost.min(known)
            });
            let Some(horizon) = self.read(verifier, text, &mut cheap) else { break };
            let Self { ranges, scratch, found: [found, _], .. } = self;
            // The least cost of an end may be that of an empty match alone.
            let least = ranges.iter().map(|range| range.cost).fold(max_cost, u32::min);
            for allowed in [least, max_cost] {
                found.restart(allowed, true);
                verifier.starts(scratch, text, self.floor..usize::MAX, ranges, found);
                if !found.list.is_empty() {
                    break;
                }
            }
            best = found.list.iter().copied().chain(best).min_by_key(Candidate::order);
            ranges.clear();
            self.floor = horizon;
            let Some(Candidate { hit, rank, .. }) = best else { continue };
            // A match that starts later wins only by its cost, or by its rank.
            let is_unbeaten = hit.start < horizon && rank == 0;
            let Some(still_wanted) = hit.cost.checked_sub(is_unbeaten.into()) else { break };
            max_cost = still_wanted;
        }
        best.map(|best| in_haystack(best.hit, text))
    }

    /// The first of the matches that start where the window does, given the last of their ends.
    pub fn anchored(
        &mut self,
        verifier: &Verifier,
        text: Text<'_>,
        last_end: usize,
    ) -> Option<Match> {
        if let Some(attempts) = &verifier.attempts {
            return attempts.anchored(&text.window).and_then(unless_empty);
        }
        let (found, limit) = (&mut self.found[0], last_end - text.window.offset);
        found.restart(verifier.model().max_cost, true);
        verifier.sweep(
            &mut self.scratch,
            text,
            (Direction::Forward, limit),
            [[0; 2]].into_iter(),
            found,
        );
        found.list.iter().min_by_key(|found| found.order()).map(|best| in_haystack(best.hit, text))
    }

    /// Bytes that hold every match which crosses `at`, unless one may leave `within`.
    pub fn around(
        &mut self,
        verifier: &Verifier,
        text: Text<'_>,
        at: usize,
        within: Range<usize>,
    ) -> Option<Range<usize>> {
        let mut farthest = |way: (Direction, usize)| {
            let is_edge = way.1 == 0 || way.1 == text.window.bytes.len();
            Some(verifier.farthest(&mut self.scratch, text, way, at))
                .filter(|&to| to != way.1 || is_edge)
        };
        Some(
            farthest((Direction::Backward, within.start))?
                ..farthest((Direction::Forward, within.end))?,
        )
    }
}

/// An offset from `floor` up, before which no match starts that ends at `end` or later. The
/// end before that one was at `last_end`.
fn horizon_of(
    verifier: &Verifier,
    scratch: &mut VerifierScratch,
    text: Text<'_>,
    floor: usize,
    last_end: usize,
    end: usize,
) -> usize {
    let bytes = text.window.bytes;
    if let Some(longest) = verifier.reach.longest {
        return text.alphabet().encoding().floor(bytes, end.saturating_sub(longest)).max(floor);
    }
    match verifier.is_by_lines().then(|| memchr::memrchr(b'\n', &bytes[last_end..end])).flatten() {
        Some(line_break) => last_end + line_break + 1,
        None => verifier.farthest(scratch, text, (Direction::Backward, floor), end),
    }
}

fn unless_empty(Span { start, end }: Span) -> Option<Match> {
    (start < end).then_some(Match { start, end, cost: 0 })
}

#[inline]
fn in_haystack(Match { start, end, cost }: Match, text: Text<'_>) -> Match {
    Match { start: text.window.offset + start, end: text.window.offset + end, cost }
}
