//! The search for the ends of a pattern with parts.

use super::Memo;
use crate::circuit::Direction;
use crate::spans::{Batches, Finder};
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

/// The live states, as a [`Memo`] spells them, and whether the scan has begun.
#[derive(Default, PartialEq)]
pub(crate) struct State(Vec<u64>, bool);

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
    cursor: Option<Box<dyn Cursor<End>>>,
    /// The filter's; or for a rigid pattern, its own within the window.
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
        if let Some(rigid) = &self.finder.rigid {
            // The ends are checked one by one, and only the matches that cross the window's end are followed.
            let (text, len) = (self.finder.text(window), window.bytes.len());
            ends.retain_mut(|hit| {
                let start = text.skip_back(0, hit.end - window.offset, rigid.len());
                let fit = start.and_then(|start| rigid.fit(&self.finder.model, text, start));
                fit.map(|fit| hit.cost = fit.cost).is_some()
            });
            let open = || [text.skip_back(0, len, rigid.len()).unwrap_or(0), len];
            return stretches.extend((!window.last).then(open));
        }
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
        let (text, mut memo) = (self.finder.text(window), graph.0.memos.get());
        let (mut row, mut stretches, mut at) = (memo.row_of(&state.0), &scratch.stretches[..], 0);
        loop {
            stretches = if stretches.first().is_some_and(|next| next[1] < at) {
                &stretches[1..]
            } else {
                stretches
            };
            if row == Memo::DEAD {
                let Some(next) = stretches.first() else { break };
                at = at.max(next[0]);
            }
            let (class, len) = text.after(at);
            if len == 0 && !window.last {
                break;
            }
            let begins = stretches.first().is_some_and(|next| next[0] <= at);
            let crossing = memo.cross(graph, row, begins, text.context(at), class);
            hits.extend(crossing.accepted().map(|cost| End { end: window.offset + at, cost }));
            (row, at) = (crossing.to, at + len);
            if len == 0 {
                break;
            }
        }
        memo.key(row).clone_into(&mut state.0);
        hits.append(&mut scratch.ends);
    }
}
