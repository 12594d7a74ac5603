//! The search for the ends of a pattern with parts.
//!
//! The general verifier is exact but slow. So the other kernels first search for a *relaxed* pattern, which has
//! no parts and starts every match, and the verifier only runs from where that may start.

use super::{Stretch, merge};
use crate::ends::{Verified, VerifiedState};
use crate::model::End;
use crate::verify::{Verifier, VerifierScratch};
use automaton_core::kernel::{Cursor, Scan, Scanner, Window, tally};
use std::sync::Arc;

pub(crate) struct Relaxed {
    pub verified: Verified,
    /// The search for the relaxed pattern's ends, and its own verifier.
    pub scanner: Scanner<End>,
    pub verifier: Arc<Verifier>,
}

pub(crate) struct RelaxedScratch {
    cursor: Box<dyn Cursor<End>>,
    ends: Vec<End>,
    verifier: VerifierScratch,
    /// The offsets at which matches may begin, each stretch with its end.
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
        // What crosses the window's end may be a match once more text has come.
        let (own, open) = (&*self.verified.verifier, (!window.last).then_some(window.bytes.len()));
        if let Some(rigid) = &own.rigid {
            // The ends are checked one by one, and only the matches that cross an edge are followed.
            let text = own.text(window);
            let start_of = |end| text.skip_back(0, end, rigid.len());
            ends.retain_mut(|hit| {
                let fit = start_of(hit.end - window.offset)
                    .and_then(|start| rigid.fit(own.model(), text, start));
                fit.map(|fit| hit.cost = fit.cost).is_some()
            });
            starts.extend(open.map(|end| Stretch::from(start_of(end).unwrap_or(0)..end)));
        } else {
            let (text, mut floor) = (self.verifier.text(window), 0);
            for end in ends.drain(..).map(|hit| hit.end - window.offset).chain(open) {
                starts.push((self.verifier.earliest(room, text, floor, end)..end).into());
                floor = end;
            }
            merge(starts);
        }
        let mut starts = starts.drain(..).map(|Stretch { range, .. }| range.start..=range.end);
        self.verified.scan_from(state, window, &mut starts, hits);
        hits.append(ends);
    }
}
