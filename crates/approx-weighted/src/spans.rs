//! Approximate spans: the cheapest non-empty match first (ties: leftmost, then longest), then the
//! same in the text on each side of it.
//!
//! The ends show where matches can lie, and so cut the text into stretches that no match leaves.
//! One backward pass over a stretch gives the best match from each start. Those of least cost are
//! chosen from left to right, and the gaps between them are stretches again. A gap's matches all
//! cost more, so a symbol is passed at most once for each distinct cost.

use crate::Ends;
use crate::counters::{Counter, Graph};
use automaton_core::Input;
use automaton_core::kernel::{ClassId, Pooled, Window};
use std::cmp::Reverse;
use std::ops::Range;

/// The bytes `start..end` of a haystack, and the least cost of making them a word of the pattern.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Match {
    /// The offset of the first byte.
    pub start: usize,
    /// The offset after the last byte.
    pub end: usize,
    /// The cost of the cheapest alignment.
    pub cost: u32,
}

impl Match {
    /// The span as a range, to index the haystack with.
    pub fn range(&self) -> Range<usize> {
        self.start..self.end
    }
}

/// A cost, and the end that it leads to. The cheaper is better, and then the longer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Reaching(u32, Reverse<usize>);

impl Counter for Reaching {
    #[inline]
    fn plus(self, cost: u32) -> Self {
        Self(self.0.saturating_add(cost), self.1)
    }
}

#[derive(Debug)]
enum Task {
    Report(Match),
    Search(Range<usize>),
}

/// Working memory.
#[derive(Debug, Default)]
pub(crate) struct Scratch {
    /// What is left to do in the current stretch, the leftmost last.
    tasks: Vec<Task>,
    counters: Vec<Reaching>,
    /// The matches of least cost, one for each start, from right to left.
    cheapest: Vec<Match>,
}

/// The iterator of [`Approx::find_iter`](crate::Approx::find_iter).
pub struct Matches<'a> {
    ends: Ends<'a>,
    /// Stretches index its bytes.
    window: Window<'a>,
    is_anchored: bool,
    /// The reversed automaton.
    graph: &'a Graph,
    scratch: Pooled<'a, Scratch>,
    /// The stretch that the ends read so far have begun.
    open: Option<Range<usize>>,
}

impl<'a> Matches<'a> {
    pub(crate) fn new(
        ends: Ends<'a>,
        input: &Input<'a>,
        graph: &'a Graph,
        mut scratch: Pooled<'a, Scratch>,
    ) -> Self {
        scratch.tasks.clear();
        let window = input.window(graph.model.pattern.alphabet().encoding());
        Self { ends, window, is_anchored: input.is_anchored(), graph, scratch, open: None }
    }

    /// An offset at or before the start of every match that reaches `end`, unless that is before
    /// `floor`: then it is some offset before `floor`.
    ///
    /// A match has at most so many symbols at positions outside loops, and each other symbol costs
    /// at least what is cheapest among being extra and standing for a position in a loop.
    fn earliest_start(&self, floor: usize, end: usize) -> usize {
        let model = &self.graph.model;
        let (mut straight, mut budget) = (model.pattern.extent().straight(), model.max_cost);
        let mut at = end;
        while at >= floor {
            let (class, len) = model.pattern.alphabet().read_last(&self.window.bytes[..at]);
            match class {
                ClassId::EDGE => break,
                _ if model.is_free(class) => {}
                _ if straight > 0 => straight -= 1,
                _ if budget >= model.least_surplus => budget -= model.least_surplus,
                _ => break,
            }
            at -= len;
        }
        at
    }

    /// The next stretch that holds an end of cost less than `below`.
    fn next_stretch(&mut self, below: u32) -> Option<Range<usize>> {
        while let Some(end) =
            self.ends.find(|hit| hit.cost < below).map(|hit| hit.end - self.window.offset)
        {
            let floor = self.open.as_ref().map_or(0, |open| open.end);
            let start = self.earliest_start(floor, end);
            match &mut self.open {
                Some(open) if start < open.end => open.end = end,
                Some(_) => return self.open.replace(start..end),
                None => self.open = Some(start..end),
            }
        }
        self.open.take()
    }

    /// Finds the cheapest non-empty matches within `stretch`.
    fn find_cheapest(&mut self, stretch: Range<usize>) {
        let (graph, pattern) = (self.graph, &self.graph.model.pattern);
        let Scratch { counters, cheapest, .. } = &mut *self.scratch;
        counters.clear();
        counters.resize(graph.counters, Reaching(u32::MAX, Reverse(0)));
        cheapest.clear();
        let mut least = graph.model.max_cost;
        let mut at = stretch.end;
        let mut after = pattern.alphabet().read(self.window.bytes, at).0;
        loop {
            let (class, len) = match (at, self.window.before) {
                (0, Some(before)) => (pattern.alphabet().class_of(before), 0),
                _ => pattern.alphabet().read_last(&self.window.bytes[..at]),
            };
            let looks = pattern.looks_between(class, after);
            // Before a match may end here, so that all that is read has consumed a symbol.
            graph.close(counters, looks);
            let Reaching(cost, Reverse(end)) = counters[graph.accept];
            if cost < least {
                cheapest.clear();
                least = cost;
            }
            if cost == least {
                cheapest.push(Match { start: at, end, cost });
            }
            if at <= stretch.start {
                return;
            }
            counters[0] = counters[0].min(Reaching(0, Reverse(at)));
            graph.close(counters, looks);
            graph.advance(counters, class);
            (at, after) = (at - len, class);
        }
    }

    /// The match that is chosen first: the leftmost of the cheapest.
    pub(crate) fn cheapest(mut self) -> Option<Match> {
        let mut best: Option<Match> = None;
        while let Some(stretch) = self.next_stretch(best.map_or(u32::MAX, |best| best.cost)) {
            self.find_cheapest(stretch);
            let found = self.scratch.cheapest.last().copied();
            best = best.into_iter().chain(found).min_by_key(|found| found.cost);
            if best.is_some_and(|best| best.cost == 0) {
                break;
            }
        }
        best
    }

    fn search(&mut self, stretch: Range<usize>) {
        self.find_cheapest(stretch.clone());
        let Scratch { tasks, cheapest, .. } = &mut *self.scratch;
        let Some(cost) = cheapest.first().map(|found| found.cost) else { return };
        let gap = |gap: Range<usize>| {
            (!gap.is_empty() && cost < self.graph.model.max_cost).then_some(Task::Search(gap))
        };
        let (first_new, mut free) = (tasks.len(), stretch.start);
        for found in cheapest.iter().rev() {
            if found.start >= free {
                tasks.extend(gap(free..found.start));
                tasks.push(Task::Report(*found));
                free = found.end;
            }
        }
        tasks.extend(gap(free..stretch.end));
        tasks[first_new..].reverse();
    }
}

impl Iterator for Matches<'_> {
    type Item = Match;

    fn next(&mut self) -> Option<Match> {
        let offset = self.window.offset;
        if self.is_anchored {
            let found = self.ends.by_ref().filter(|hit| hit.end > offset);
            let best = found.min_by_key(|hit| (hit.cost, Reverse(hit.end)))?;
            return Some(Match { start: offset, end: best.end, cost: best.cost });
        }
        loop {
            match self
                .scratch
                .tasks
                .pop()
                .or_else(|| self.next_stretch(u32::MAX).map(Task::Search))?
            {
                Task::Report(Match { start, end, cost }) => {
                    return Some(Match { start: offset + start, end: offset + end, cost });
                }
                Task::Search(stretch) => self.search(stretch),
            }
        }
    }
}

impl std::iter::FusedIterator for Matches<'_> {}

impl std::fmt::Debug for Matches<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Matches").field("open", &self.open).finish_non_exhaustive()
    }
}
