//! The ends of an exact pattern with look-around, as a scan.
//!
//! Each window is scanned for the [superset](super::superset), and a DFA of the true pattern runs
//! over the regions around the superset's ends. For `\d+(?!%)` in `5% of 80`, the DFA runs only
//! around the digits, and confirms the ends 7 and 8. The state of the scan is the steps that are
//! active at the window's end.

use super::{LookArounds, Regions};
use crate::Matcher;
use crate::kernel::dfa::{Begin, Dfa, Table};
use crate::kernel::scan::{Scan, Window};
use crate::kernel::support::tally;
use std::sync::Arc;

/// The scan for the ends of a pattern with look-around.
pub(crate) struct ConfirmedEnds {
    pub look_arounds: Arc<LookArounds>,
    /// The DFA of the true pattern.
    pub forward: Arc<Dfa>,
    /// With none, matches start only where the scan does.
    pub superset: Option<SupersetSearch>,
}

/// The engine that scans for a superset, and the way from its ends to where true matches may start.
#[derive(Clone)]
pub(crate) struct SupersetSearch {
    pub engine: Matcher,
    pub regions: Arc<Regions>,
}

impl Scan for ConfirmedEnds {
    type Hit = usize;
    /// The active steps, and whether an anchored scan has passed its first offset.
    type State = (Vec<u64>, bool);
    /// The states of the true pattern's DFA, and of the superset's.
    type Scratch = (Table, Option<Table>);

    fn cold(&self) -> Self::State {
        (Vec::new(), false)
    }

    fn scratch(&self) -> Self::Scratch {
        let table = |dfa: &Dfa| dfa.growing_table(self.look_arounds.dfa_bytes());
        (table(&self.forward), self.superset.as_ref().map(|it| table(&it.regions.backward)))
    }

    fn scan(
        &self,
        (active, has_begun): &mut Self::State,
        (forward, backward): &mut Self::Scratch,
        window: Window<'_>,
        hits: &mut Vec<usize>,
    ) {
        tally::note("confirmed ends", None);
        let (len, is_active) = (window.bytes.len(), !active.is_empty());
        if len == 0 && !window.last {
            return;
        }
        let mut run = |begin, offsets| {
            let ask = &mut |number, at| self.look_arounds.holds(&window, number, at);
            let found = |end| hits.push(window.offset + end);
            self.forward.each_end(forward, &window, (begin, Some(active)), offsets, ask, found)
        };
        let (Some(SupersetSearch { engine, regions }), Some(backward)) = (&self.superset, backward)
        else {
            // An anchored scan begins a match at its first offset, and then only goes on.
            if !std::mem::replace(has_begun, true) || is_active {
                run(Begin::Here, 0..=0);
            }
            return;
        };
        let mut at = if is_active { run(Begin::Anywhere, 0..=0) } else { 0 };
        let mut ends = engine.hits(regions.scanned(&window), false);
        // What is active at the window's end may match in a later window. So that offset counts as
        // an end, which any start before it may lead to.
        let open = (!window.last).then_some(window.surrounded().1 + len);
        while at < len + usize::from(window.last) {
            let mut is_open = false;
            let next = |start, least| {
                let end =
                    ends.next_from(start, least).filter(|&end| open.is_none_or(|open| end < open));
                is_open = end.is_none();
                end.or(open)
            };
            let Some(offsets) = regions.next(backward, &window, at, next) else { break };
            at =
                run(Begin::Anywhere, *offsets.start()..=if is_open { len } else { *offsets.end() });
        }
    }
}
