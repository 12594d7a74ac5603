//! The ends of the filtered patterns as a scan, for a stream or a long alternation.
//!
//! A scan sees each window only once. If no match has more than 20 bytes, keeping the last 20 bytes
//! of one window is enough to find every match that ends in the next. So only the members whose
//! matches have such a bound are searched for here.

use super::{Filtered, FilteredScratch};
use crate::model::{End, SetEnd};
use automaton_core::kernel::{Bounded, LONGEST_WINDOW, Window, tally};
use std::sync::Arc;

/// The search for the ends of the members whose matches have a bound on their length.
pub(crate) struct BoundedEnds(pub Arc<Filtered>);

impl Bounded for BoundedEnds {
    type Hit = SetEnd;
    type Scratch = FilteredScratch;

    fn longest(&self) -> usize {
        self.0.longest
    }

    /// All the ends in a window are held at once, so windows are shorter where many ends are
    /// expected.
    fn longest_window(&self) -> usize {
        ((LONGEST_WINDOW as f64 / self.0.index.rate) as usize).clamp(1 << 12, LONGEST_WINDOW)
    }

    fn search(
        &self,
        work: &mut FilteredScratch,
        window: Window<'_>,
        from: usize,
        hits: &mut Vec<SetEnd>,
    ) {
        let (set, first, FilteredScratch { search, verifiers, .. }) = (&*self.0, hits.len(), work);
        search.begin();
        search.take_long_blocks();
        while search.advance(set, window, &|member| set.facts[member].longest.is_some()) {
            for &candidate in &search.closed {
                let pattern = set.entries[candidate.member].pattern;
                set.ends_in(verifiers, window, candidate, |end| {
                    hits.extend((end.end >= from).then(|| SetEnd::new(pattern, end)))
                });
            }
        }
        hits[first..].sort_unstable();
    }
}

/// The ends of one alternation, from the ends of its branches as a set: at each offset, the
/// cheapest.
pub(crate) struct LeastEnds<B>(pub B);

impl<B: Bounded<Hit = SetEnd>> Bounded for LeastEnds<B> {
    type Hit = End;
    type Scratch = (B::Scratch, Vec<SetEnd>);

    fn longest(&self) -> usize {
        self.0.longest()
    }

    fn longest_window(&self) -> usize {
        self.0.longest_window()
    }

    fn search(
        &self,
        (work, ends): &mut Self::Scratch,
        window: Window<'_>,
        from: usize,
        hits: &mut Vec<End>,
    ) {
        tally::note("list", None);
        ends.clear();
        self.0.search(work, window, from, ends);
        let cheapest =
            |run: &[SetEnd]| run.iter().map(|hit| End { end: hit.end, cost: hit.cost }).min();
        hits.extend(ends.chunk_by(|a, b| a.end == b.end).filter_map(cheapest));
    }
}
