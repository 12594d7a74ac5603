//! The search for the ends of a pattern with parts, look-around, overhang, swaps or pairs of
//! strings.
//!
//! The general verifier is exact but slow. So the other kernels first search for a *relaxed*
//! pattern, which has none of those features, and which matches the start of every match that lies
//! wholly in the text. `(?:cat){e<=1}s` is relaxed to `cats` at k = 1, which also lets `catz`
//! through. The verifier only runs from where the relaxed pattern may start, and inwards from each
//! edge that a word may hang over.

use super::{Stretch, covered, merge};
use crate::ends::{Verified, VerifiedState};
use crate::model::{Direction, End};
use crate::verify::{LazyEnds, Verifier, VerifierScratch};
use automaton_core::kernel::{ClassId, Cursor, Scan, Scanner, Window, tally};
use std::sync::Arc;

pub(crate) struct Relaxed {
    pub verified: Verified,
    /// The search for the relaxed pattern's ends, and its own verifier.
    pub scanner: Scanner<End>,
    pub verifier: Arc<Verifier>,
}

impl Relaxed {
    /// Adds the offsets at which a word may hang over the start of the text or of a line, and the
    /// ends at which one hangs over the other edge.
    fn edges(
        &self,
        lazy_ends: &LazyEnds,
        window: Window<'_>,
        starts: &mut Vec<Stretch>,
        ends: &mut Vec<End>,
    ) {
        let (own, len) = (&*self.verified.verifier, window.bytes.len());
        let (text, max_cost) = (own.text(window), own.model().max_cost);
        let add = |ends: &mut Vec<End>, at: usize, cost: u32| {
            ends.extend((cost <= max_cost).then_some(End { end: window.offset + at, cost }));
        };
        let mut start_at = |ends: &mut Vec<End>, at: usize| match &own.overhang {
            Some(quick) => {
                quick.run(window, at..len, Direction::Forward, |end, _, cost| add(ends, end, cost))
            }
            None => starts.push((at..at).into()),
        };
        let end_at = |ends: &mut Vec<End>, at: usize| {
            let mut least = u32::MAX;
            match &own.overhang {
                Some(quick) => quick
                    .run(window, 0..at, Direction::Backward, |_, _, cost| least = least.min(cost)),
                None => {
                    least = lazy_ends.least_ending(own.graphs.get(Direction::Backward), text, at)
                }
            }
            add(ends, at, least);
        };
        if text.before(0).0 == ClassId::EDGE {
            start_at(ends, 0);
        }
        for line_break in
            memchr::memchr_iter(b'\n', if own.is_by_lines() { window.bytes } else { &[] })
        {
            end_at(ends, line_break);
            start_at(ends, line_break + 1);
        }
        if window.last {
            end_at(ends, len);
        }
    }
}

pub(crate) struct RelaxedScratch {
    cursor: Box<dyn Cursor<End>>,
    ends: Vec<End>,
    verifier: VerifierScratch,
    /// The stretches in which matches may begin. Each includes its last offset.
    starts: Vec<Stretch>,
}

impl Scan for Relaxed {
    type Hit = End;
    type State = VerifiedState;
    type Scratch = RelaxedScratch;

    fn cold(&self) -> VerifiedState {
        self.verified.cold()
    }

    fn scratch(&self) -> RelaxedScratch {
        let (ends, verifier, starts) = Default::default();
        RelaxedScratch { cursor: self.scanner.cursor(), ends, verifier, starts }
    }

    fn longest_window(&self) -> usize {
        self.scanner.longest_window()
    }

    fn scan(
        &self,
        state: &mut VerifiedState,
        scratch: &mut RelaxedScratch,
        window: Window<'_>,
        hits: &mut Vec<End>,
    ) {
        tally::note("relaxed", None);
        let RelaxedScratch { cursor, ends, verifier: room, starts } = scratch;
        cursor.reset();
        cursor.scan(window, ends);
        // A partial match that crosses the window's end may be completed by the next window, so
        // that end is verified too.
        let (own, open) = (&*self.verified.verifier, (!window.last).then_some(window.bytes.len()));
        let from_edges = own.model().overhang.map(|_| &own.lazy_ends[Direction::Backward as usize]);
        if let Some(hamming) = &own.hamming {
            // Under Hamming distance each end is checked by itself. The general verifier only
            // follows the matches that cross the window's end.
            let text = own.text(window);
            let start_of = |end| text.skip_back(0, end, hamming.len());
            ends.retain_mut(|hit| {
                let fit = start_of(hit.end - window.offset)
                    .and_then(|start| hamming.fit(own.model(), text, start));
                fit.map(|fit| hit.cost = fit.cost).is_some()
            });
            starts.extend(open.map(|end| Stretch::from(start_of(end).unwrap_or(0)..end)));
        } else {
            let (text, mut floor) = (self.verifier.text(window), 0);
            // If overhang is all that was relaxed, the relaxed pattern's ends are true ends.
            let is_exact = from_edges.is_some()
                && !own.model().has_joint_edits()
                && !own.graphs.expr.marks().has_parts
                && own.look_arounds.is_none();
            let doubtful = if is_exact { 0 } else { ends.len() };
            for end in ends.drain(..doubtful).map(|hit| hit.end - window.offset).chain(open) {
                // The relaxed pattern may have a loop where the true pattern has a gap, and then
                // the true pattern's reach is the tighter bound.
                let reached = own.reach.longest.map_or(0, |bytes| end.saturating_sub(bytes));
                floor = floor.max(text.alphabet().encoding().floor(window.bytes, reached));
                starts.push((self.verifier.earliest(room, text, floor, end)..end).into());
                floor = end;
            }
            from_edges.iter().for_each(|lazy_ends| self.edges(lazy_ends, window, starts, ends));
            merge(starts);
            tally::note_filtered("the relaxed pattern", window.bytes.len(), covered(starts));
        }
        let mut starts = starts.drain(..).map(|Stretch { range, .. }| range.start..=range.end);
        let first = hits.len();
        if starts.len() > 0 || *state != self.verified.cold() {
            self.verified.scan_from(state, window, &mut starts, hits);
        }
        if from_edges.is_some() {
            ends.extend(hits.drain(first..));
            ends.sort_unstable();
            ends.dedup_by_key(|hit| hit.end);
        }
        hits.append(ends);
    }
}
