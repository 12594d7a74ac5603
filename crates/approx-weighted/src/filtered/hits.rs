//! The spans or the ends of the filtered patterns, in order.
//!
//! A hit is given out once no candidate that is open, or that has yet to open, can start before it.
//! So a pattern such as `BEGIN.*END`, whose candidate may stay open for megabytes, would hold back
//! the hits of all the others. Such a pattern is *handed over* to an engine of its own, as is one
//! whose candidates often hold no match.

use super::candidates::CandidateRange;
use super::{Filtered, FilteredScratch, Verifiers};
use crate::model::{End, SetEnd, SetMatch};
use crate::tuning::WASTED_CYCLES;
use automaton_core::kernel::{Pooled, Window, tally};
use std::cmp::Reverse;

/// A member is handed over once it has an open candidate of `LONGEST_CANDIDATE` bytes. Once
/// `MOST_WAITING` hits are held back, so is a member whose next candidate could reach that far
/// back.
const LONGEST_CANDIDATE: usize = if cfg!(test) { 1 << 10 } else { 1 << 16 };
const MOST_WAITING: usize = if cfg!(test) { 1 << 4 } else { 1 << 16 };

/// What a search reports: spans, or ends.
pub(crate) trait Reported: Copy + Ord + Send + 'static {
    const IS_SPAN: bool;

    /// Converts from a span. An end is held as the empty span at its offset.
    fn of(hit: SetMatch) -> Self;
}

impl Reported for SetMatch {
    const IS_SPAN: bool = true;

    #[inline]
    fn of(hit: SetMatch) -> Self {
        hit
    }
}

impl Reported for SetEnd {
    const IS_SPAN: bool = false;

    #[inline]
    fn of(SetMatch { end, pattern, cost, .. }: SetMatch) -> Self {
        Self { end, pattern, cost }
    }
}

impl Filtered {
    /// Appends the hits within a candidate.
    #[inline]
    pub(super) fn verify<H: Reported>(
        &self,
        verifiers: &mut Verifiers,
        window: Window<'_>,
        candidate: CandidateRange,
        found: &mut Vec<SetMatch>,
    ) {
        if H::IS_SPAN {
            self.spans_in(verifiers, window, candidate, |hit| {
                found.push(hit);
                true
            });
        } else {
            let pattern = self.entries[candidate.member].pattern;
            self.ends_in(verifiers, window, candidate, |End { end, cost }| {
                found.push(SetMatch { start: end, end, pattern, cost })
            });
        }
    }
}

pub(crate) struct FilteredHits<'a> {
    set: &'a Filtered,
    work: Pooled<'a, FilteredScratch>,
    window: Window<'a>,
    /// No hit that is still to be found starts before this offset. The hits in `work.found` that
    /// start before it are sorted, from right to left.
    settled: usize,
    /// The members that have been handed over, ascending.
    handed_over: Vec<usize>,
}

impl<'a> FilteredHits<'a> {
    /// A search for all the members but those in `handed_over`, which ascend.
    #[inline]
    pub fn new(set: &'a Filtered, window: Window<'a>, handed_over: Vec<usize>) -> Self {
        let mut work = set.work.get();
        work.search.begin();
        work.found.clear();
        work.wasted.clear();
        let settled = if handed_over.len() == set.entries.len() { usize::MAX } else { 0 };
        Self { set, work, window, settled, handed_over }
    }

    /// The next hit. `hand_over` is asked to take a member from an offset of the window on, and
    /// returns whether it does. None of that member's further hits comes before a hit that has been
    /// given out.
    #[inline]
    pub fn next<H: Reported>(
        &mut self,
        hand_over: &mut dyn FnMut(usize, usize) -> bool,
    ) -> Option<H> {
        loop {
            let (settled, offset) = (self.settled, self.window.offset);
            let next = self.work.found.pop_if(|hit| hit.start - offset < settled);
            if next.is_some() || settled == usize::MAX {
                return next.map(H::of);
            }
            self.advance::<H>(hand_over);
        }
    }

    /// Takes one more block of the text.
    fn advance<H: Reported>(&mut self, hand_over: &mut dyn FnMut(usize, usize) -> bool) {
        let Self { set, window, ref handed_over, .. } = *self;
        let FilteredScratch { search, verifiers, found, wasted } = &mut *self.work;
        search.advance(set, window, &|member| handed_over.binary_search(&member).is_err());
        let mut settled = search.earliest_new();
        if settled < usize::MAX {
            wasted.resize(set.facts.len(), 0);
        }
        for &candidate in &search.closed {
            let known = found.len();
            set.verify::<H>(verifiers, window, candidate, found);
            if let Some(wasted) = wasted.get_mut(candidate.member).filter(|_| found.len() == known)
            {
                *wasted = wasted.saturating_add(set.facts[candidate.member].verify_cycles);
            }
        }
        if settled < usize::MAX {
            settled = self.hand_over_the_slow(hand_over);
        }
        if settled > self.settled {
            self.work.found.sort_unstable_by_key(|&hit| Reverse(hit));
            self.settled = settled;
        }
    }

    /// Hands over the members that have become too slow. Returns the least offset at which a
    /// further candidate of the other members can start.
    fn hand_over_the_slow(&mut self, hand_over: &mut dyn FnMut(usize, usize) -> bool) -> usize {
        let Self { set, window, ref mut handed_over, .. } = *self;
        let FilteredScratch { search, found, wasted, .. } = &mut *self.work;
        let (at, is_full) = (search.offset(), found.len() > MOST_WAITING);
        let mut give = |handed_over: &mut Vec<usize>, member: usize, from: usize| {
            let is_taken = hand_over(member, from);
            if is_taken {
                tally::note("a member handed over", None);
                handed_over.insert(handed_over.partition_point(|&other| other < member), member);
            }
            is_taken
        };
        search.open.retain(|open| {
            at - open.start < LONGEST_CANDIDATE || !give(handed_over, open.member, open.start)
        });
        for member in search.closed.iter().map(|candidate| candidate.member) {
            if wasted[member] > WASTED_CYCLES[0] + WASTED_CYCLES[1] * at
                && handed_over.binary_search(&member).is_err()
            {
                give(handed_over, member, search.resumption(set, window.bytes, member));
                wasted[member] = 0;
            }
        }
        for (group, reach) in set.reaches_back.iter().enumerate() {
            if is_full && at.saturating_sub(search.horizons[group]) >= LONGEST_CANDIDATE {
                let mut members = (0..set.facts.len())
                    .filter(|&member| set.facts[member].before.looped == reach.looped);
                let is_taken = |member: usize| {
                    handed_over.binary_search(&member).is_ok()
                        || give(handed_over, member, search.resumption(set, window.bytes, member))
                };
                if members.all(is_taken) {
                    search.horizons[group] = usize::MAX;
                }
            }
        }
        match handed_over.len() == set.entries.len() {
            true => usize::MAX,
            false => search
                .open
                .iter()
                .map(|open| open.start)
                .fold(search.earliest_new().min(at), usize::min),
        }
    }
}
