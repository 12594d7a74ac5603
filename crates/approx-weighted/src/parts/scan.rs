//! The search for the ends of a pattern with parts.

use super::walker::Walker;
use crate::circuit::Direction;
use crate::spans::{Batches, Finder};
use crate::weight::{Counters, Weight};
use crate::{Approx, End};
use automaton_core::kernel::{Cursor, LONGEST_WINDOW, Scan, Window, tally};
use std::sync::Arc;

pub(crate) struct Budgeted {
    pub finder: Arc<Finder>,
    /// Every match starts with one of its matches. Without it, one may begin anywhere.
    pub filter: Option<Approx>,
    /// Whether matches begin only where the scan does.
    pub is_anchored: bool,
}

/// The live states with their costs, ascending, and whether the scan has begun.
#[derive(Default, PartialEq)]
pub(crate) struct State(Vec<(u32, u32)>, bool);

impl Clone for State {
    fn clone(&self) -> Self {
        Self(self.0.clone(), self.1)
    }

    fn clone_from(&mut self, source: &Self) {
        self.0.clone_from(&source.0);
        self.1 = source.1;
    }
}

#[derive(Default)]
pub(crate) struct Scratch {
    walker: Walker<u64>,
    cursor: Option<Box<dyn Cursor<End>>>,
    ends: Vec<End>,
    batches: Batches,
    /// The first and the last offset of each stretch in which matches may begin.
    stretches: Vec<[usize; 2]>,
}

impl Budgeted {
    fn find_stretches(&self, has_begun: bool, scratch: &mut Scratch, window: Window<'_>) {
        let Scratch { cursor, ends, batches, stretches, .. } = scratch;
        stretches.clear();
        let filter = match &self.filter {
            _ if self.is_anchored => return stretches.extend((!has_begun).then_some([0, 0])),
            Some(filter) => &filter.0,
            None => return stretches.push([0, window.bytes.len()]),
        };
        let cursor = cursor.get_or_insert_with(|| filter.scanner.cursor());
        cursor.reset();
        cursor.scan(window, ends);
        // What crosses the window's end may be a match once more text has come.
        let open = (!window.last).then_some(window.bytes.len());
        for end in ends.drain(..).map(|hit| hit.end - window.offset).chain(open) {
            let floor = stretches.last().map_or(0, |last| last[1]);
            let start = batches.earliest(&filter.finder, filter.finder.text(window), floor, end);
            match stretches.last_mut() {
                Some(last) if start <= floor => last[1] = end,
                _ => stretches.push([start, end]),
            }
        }
    }
}

impl Scan for Budgeted {
    type Hit = End;
    type State = State;
    type Scratch = Scratch;

    fn cold(&self) -> State {
        State::default()
    }

    fn scratch(&self) -> Scratch {
        Scratch::default()
    }

    fn longest_window(&self) -> usize {
        self.filter.as_ref().map_or(LONGEST_WINDOW, |filter| filter.0.scanner.longest_window())
    }

    fn scan(
        &self,
        state: &mut State,
        scratch: &mut Scratch,
        window: Window<'_>,
        hits: &mut Vec<End>,
    ) {
        let Some(graph) = self.finder.product(Direction::Forward) else { return };
        tally::note("parts", None);
        self.find_stretches(state.1, scratch, window);
        state.1 = self.is_anchored && (state.1 || !window.bytes.is_empty());
        let (text, walker, mut stretches, mut at) =
            (self.finder.text(window), &mut scratch.walker, &scratch.stretches[..], 0);
        walker.prepare(graph, graph.1.max_cost, 0);
        state.0.drain(..).for_each(|(state, cost)| walker.offer(state, u64::of(cost), || 0));
        loop {
            stretches = if stretches.first().is_some_and(|next| next[1] < at) {
                &stretches[1..]
            } else {
                stretches
            };
            if walker.is_dead() {
                let Some(next) = stretches.first() else { break };
                at = at.max(next[0]);
            }
            if at == window.bytes.len() && !window.last {
                break;
            }
            if stretches.first().is_some_and(|next| next[0] <= at) {
                walker.offer(0, 0, || 0);
            }
            walker.close(graph, text.looks(at), &mut ());
            hits.extend(
                walker
                    .accepted()
                    .map(|weight| End { end: window.offset + at, cost: weight.cost() }),
            );
            let (class, len @ 1..) = text.after(at) else { break };
            walker.read(graph, class, &mut ());
            at += len;
        }
        state.0.extend(walker.live().map(|(state, weight)| (state, weight.cost())));
        state.0.sort_unstable();
        walker.clear();
    }
}
