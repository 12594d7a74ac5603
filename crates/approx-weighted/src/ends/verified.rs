//! Ends from the general verifier itself, run as a lazy DFA.
//!
//! This kernel takes what no other can: parts such as `(?:cat){e<=1}s`, swaps, pairs of strings,
//! overhang, look-around, and a search that is anchored. It mostly runs only on the stretches that
//! a [filter](crate::filter) lets through.

use crate::model::End;
use crate::verify::{EndsDfa, StepInput, Verifier};
use automaton_core::kernel::{Scan, Window, tally};
use std::ops::RangeInclusive;
use std::sync::Arc;

pub(crate) struct Verified {
    pub verifier: Arc<Verifier>,
    /// Whether matches begin only where the scan does.
    pub is_anchored: bool,
}

#[derive(Default, PartialEq)]
pub(crate) struct VerifiedState {
    /// The live states, as the key of an [`EndsDfa`].
    live: Vec<u64>,
    /// Whether an anchored scan has passed its first offset.
    has_begun: bool,
}

impl Clone for VerifiedState {
    fn clone(&self) -> Self {
        Self { live: self.live.clone(), ..*self }
    }

    fn clone_from(&mut self, source: &Self) {
        self.live.clone_from(&source.live);
        self.has_begun = source.has_begun;
    }
}

impl Verified {
    /// As [`Scan::scan`], where matches begin only at the offsets `starts`, which ascend.
    pub fn scan_from(
        &self,
        state: &mut VerifiedState,
        window: Window<'_>,
        starts: &mut dyn Iterator<Item = RangeInclusive<usize>>,
        hits: &mut Vec<End>,
    ) {
        tally::note("verified ends", None);
        let (text, gaps) = (self.verifier.text(window), self.verifier.long_gaps.as_deref());
        let mut own = self.verifier.forward_steps();
        let mut looped = gaps.map(|gaps| (gaps, gaps.looped.forward_steps()));
        let (mut graph, mut dfa) = (own.0, &mut *own.1);
        let (mut row, mut next, mut at) = (dfa.row_of(&state.live), starts.next(), 0);
        loop {
            if next.as_ref().is_some_and(|next| *next.end() < at) {
                next = starts.next();
            }
            if row == EndsDfa::DEAD {
                let Some(next) = &next else { break };
                at = at.max(*next.start());
                // With no state alive, the scan can change graphs. All states die again where the
                // line or the text ends.
                (graph, dfa) = match &mut looped {
                    Some((gaps, looped)) if gaps.has_short_rest(text, at) => {
                        (looped.0, &mut *looped.1)
                    }
                    _ => (own.0, &mut *own.1),
                };
            }
            let (class, len) = text.after(at);
            if len == 0 && !window.last {
                break;
            }
            let begins = next.as_ref().is_some_and(|next| *next.start() <= at);
            let transition = dfa.step(
                graph,
                row,
                StepInput { begins, context: text.context(at), class },
                (&text, at),
            );
            hits.extend(transition.accepted().map(|cost| End { end: window.offset + at, cost }));
            (row, at) = (transition.to, at + len);
            if len == 0 {
                break;
            }
        }
        dfa.key(row).clone_into(&mut state.live);
    }
}

impl Scan for Verified {
    type Hit = End;
    type State = VerifiedState;
    type Scratch = ();

    fn cold(&self) -> VerifiedState {
        VerifiedState::default()
    }

    fn scratch(&self) {}

    fn scan(
        &self,
        state: &mut VerifiedState,
        (): &mut (),
        window: Window<'_>,
        hits: &mut Vec<End>,
    ) {
        let last_start = if self.is_anchored { 0 } else { window.bytes.len() };
        let mut starts = (!state.has_begun).then_some(0..=last_start).into_iter();
        state.has_begun |= self.is_anchored && !window.bytes.is_empty();
        self.scan_from(state, window, &mut starts, hits);
    }
}
