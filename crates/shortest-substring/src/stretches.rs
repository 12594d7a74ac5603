//! The kernel for any pattern: the vector scan finds where matches end, and starts are tracked
//! only on the stretch before each end in which its matches can lie.
//!
//! In `as ([a-z]+, )+etc` that stretch is a few words. A loop that holds every symbol makes it the
//! whole text. Either way no byte is looked back over twice, or tracked twice.

use crate::ranks::{self, Ranked};
use crate::search::{Start, Starts};
use automaton_core::kernel::{Account, Scan, Terms, Window, tally};
use automaton_core::{Input, Search, Span};
use glushkov_bitpar::Glushkov;

/// A shorter window goes to the paper's kernel, which needs no warming up.
const SHORTEST_WINDOW: usize = 256;
/// The bytes tracked past an end. It doubles whenever looking back saves nothing, so that dense
/// matches cost one long stretch.
const FIRST_OVERRUN: usize = 4;
/// Once a stretch is this long, the text is tracked for a while without looking for ends.
const LONGEST_STRETCH: usize = 1 << 13;
const TERMS: Terms = Terms { opening: 0, ceiling: 0, first_rest: 1 << 18, longest_rest: 1 << 21 };

/// A scan for ends, and the kernel that tracks starts on the stretch before each end.
pub(crate) struct Stretches {
    ends: Glushkov,
    ranked: Ranked,
    shortest_window: usize,
}

impl Stretches {
    /// With `always`, even the shortest window is scanned for ends.
    pub fn new(ends: Glushkov, ranked: Ranked, always: bool) -> Self {
        Self { ends, ranked, shortest_window: if always { 0 } else { SHORTEST_WINDOW } }
    }
}

impl Scan for Stretches {
    type Hit = Span;
    type State = Starts;
    type Scratch = (ranks::Cache, Account);

    fn cold(&self) -> Starts {
        self.ranked.cold()
    }

    fn scratch(&self) -> Self::Scratch {
        (self.ranked.scratch(), Account::new(TERMS))
    }

    fn scan(
        &self,
        starts: &mut Starts,
        (cache, account): &mut Self::Scratch,
        window: Window<'_>,
        hits: &mut Vec<Span>,
    ) {
        let (paper, bytes) = (self.ranked.paper(), window.bytes);
        if bytes.len() < self.shortest_window {
            return paper.scan(starts, &mut cache.all, window, hits);
        }
        account.rested(bytes.len());
        if account.rest_left() > 0 {
            return self.ranked.scan(starts, cache, window, hits);
        }
        let (alphabet, extent) = (paper.pattern().alphabet(), paper.pattern().extent());
        let encoding = alphabet.encoding();
        let mut track = |starts: &mut Starts, from: usize, to: usize| {
            let to = encoding.ceil(bytes, to);
            self.ranked.scan(starts, cache, window.part(from..to, encoding), hits);
            to
        };

        // The scan for ends finds only the matches that begin inside the window. So the partial
        // matches that began before the window are first tracked until none is left.
        let began_outside =
            |&start: &Start| start != Start::NONE && start < Start::at(window.offset);
        let mut at = 0;
        while at < bytes.len() && starts.0.iter().any(began_outside) {
            at = track(starts, at, 2 * at + FIRST_OVERRUN);
        }

        if at < bytes.len() {
            tally::note("shortest stretches", self.ends.info().simd);
            let (mut overrun, mut stretch) = (FIRST_OVERRUN, at);
            let ends = self.ends.ends_in(Input::of_window(window)).map(|end| end - window.offset);
            for end in ends.chain([bytes.len()]) {
                if end < at {
                    continue;
                }
                let floor = encoding.floor(bytes, end.saturating_sub(LONGEST_STRETCH)).max(at);
                let from = extent.earliest_start(alphabet, bytes, floor, end);
                if from > floor {
                    starts.0.fill(Start::NONE);
                    (at, stretch, overrun) = (from, from, FIRST_OVERRUN);
                } else {
                    overrun *= 2;
                }
                if end - stretch >= LONGEST_STRETCH {
                    account.start_rest();
                    at = track(starts, at, bytes.len());
                    break;
                }
                account.settle(usize::from(from > floor), 0);
                at = track(starts, at, end + overrun);
                if at == bytes.len() {
                    break;
                }
            }
        }
        if window.last {
            paper.scan(starts, &mut cache.all, window.rest(at, encoding), hits);
        }
    }
}
