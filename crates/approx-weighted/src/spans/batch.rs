//! The driver of a search for spans, which takes the scan's ends a batch at a time.
//!
//! A scan for `colou?r` at k = 1 in `a colour` gives the ends 7 and 8. Neither can be reported
//! until it is known that no later end has a cheaper match over the same text. So each batch comes
//! with a *horizon*: an offset before which no match of a later batch can start. The [`Chooser`]
//! reports the spans that end by the horizon, and the ends that it could not settle are carried
//! into the next batch.

use super::choose::{Batch, Chooser};
use super::{Finder, overlapping};
use crate::model::{Direction, End, Match, Reach, Text};
use crate::verify::{Candidate, Candidates, EndRange, Verifier, VerifierScratch};
use automaton_core::Span;
use automaton_core::kernel::Progress;
use std::ops::Range;

/// The first batch is one run of adjacent ends, so that an early hit is cheap. Later batches grow
/// to this many ends.
const MOST_ENDS: usize = if cfg!(test) { 4 } else { 1 << 10 };
/// Once a batch has this many ranges of ends, neighbouring ranges are merged to bound its memory.
const MOST_RANGES: usize = if cfg!(test) { 16 } else { 1 << 16 };

/// The state of one search for spans, and its working memory.
#[derive(Debug, Default)]
pub(crate) struct Batches {
    ranges: Vec<EndRange>,
    /// The first end that is not yet in `ranges`, as an offset into the window.
    next: Option<End>,
    has_begun: bool,
    /// How many ends the next batch is to add, at least.
    wanted: usize,
    /// No span that is still to be reported starts before this offset.
    floor: usize,
    /// The horizon of the batch whose spans are being given out, if there is such a batch.
    horizon: Option<usize>,
    /// No match that ends in one of `ranges` starts before this offset.
    earliest: usize,
    chooser: Chooser,
    scratch: VerifierScratch,
    found: [Candidates; 2],
    /// The only state that is used when the verifier has `attempts`, since the core then chooses
    /// the spans.
    progress: Progress,
}

impl Batches {
    /// Readies the state for a new search.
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
        // The verifier may read the text between the floor and the first end again. To keep the
        // total time linear, the batch reaches as far again beyond that end. If a match has no
        // bound on its length, finding the horizon can take m steps of m counters, so the batch
        // also takes at least m ends.
        let (wanted, until) = match verifier.reach.longest {
            Some(_) if self.ranges.is_empty() => (self.wanted, 0),
            Some(_) => (self.wanted, 2 * first - self.floor.min(first)),
            None => {
                (self.wanted.max(verifier.model().cells.len()), 2 * first - self.floor.min(first))
            }
        };
        let until = if self.wanted > 1 { until } else { 0 };
        // A batch doesn't stop within a run of adjacent ends, unless the run is far longer than the
        // ends of one match would make it.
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

    /// The best match in the text: the cheapest, and of equally cheap matches the first under the
    /// rule for ties.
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
        // If no empty match is as cheap as some end, that end has a real match, and so rules out
        // all dearer ends.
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
            best = found.list.iter().copied().chain(best).min_by_key(Candidate::precedence);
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

    /// The best of the matches that start where the window starts. None of them ends after
    /// `last_end`.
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
        found
            .list
            .iter()
            .min_by_key(|found| found.precedence())
            .map(|best| in_haystack(best.hit, text))
    }

    /// A range of bytes that holds every match which crosses `at`. `None` if such a match may leave
    /// `within`.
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

/// An offset, not below `floor`, before which no match starts that ends at `end` or later.
/// `last_end` is the last end before `end`.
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
