//! Running a kernel only around the literals that a prefilter finds.

use super::finder::Prefilter;
use super::sites::{MISS_COST, STOP_COST};
use crate::kernel::dfa::{Begin, Dfa, Table};
use crate::kernel::scan::{Scan, Window};
use crate::kernel::support::{Account, Terms, tally};

/// A kernel behind a prefilter.
pub(crate) struct Filtered<S: Scan> {
    filter: Prefilter,
    kernel: S,
    cold: S::State,
}

/// A shorter window goes straight to the kernel.
const SHORTEST_WINDOW: usize = 192;
/// In steps of a kernel.
const TERMS: Terms =
    Terms { opening: 512, ceiling: 1 << 13, first_rest: 1 << 17, longest_rest: 1 << 19 };

impl Prefilter {
    pub(crate) fn before<S: Scan>(self, kernel: S) -> Filtered<S> {
        Filtered { filter: self, cold: kernel.cold(), kernel }
    }
}

impl<S: Scan> Scan for Filtered<S> {
    type Hit = S::Hit;
    type State = S::State;
    type Scratch = (S::Scratch, Account, Option<Table>);

    fn cold(&self) -> S::State {
        self.cold.clone()
    }

    fn scratch(&self) -> Self::Scratch {
        (self.kernel.scratch(), Account::new(TERMS), self.filter.before.as_ref().map(Dfa::table))
    }

    fn scan(
        &self,
        state: &mut S::State,
        scratch: &mut Self::Scratch,
        window: Window<'_>,
        hits: &mut Vec<S::Hit>,
    ) {
        let (scratch, account, table) = scratch;
        let Prefilter { lead, longest, encoding, thinning, .. } = self.filter;
        let bytes = window.bytes;
        if bytes.len() < SHORTEST_WINDOW
            || account.rest_left() > 0
            || self.filter.is_unsuited(bytes)
        {
            account.rested(bytes.len());
            return self.kernel.scan(state, scratch, window, hits);
        }
        tally::note(self.filter.name(), None);
        // The kernel has reached `at`, and literals before `from` are dealt with: every match
        // that holds one has been reported once the kernel reaches `settled`.
        let (mut at, mut from, mut steps) = (0, 0, 0);
        let settled_after = |literal: usize| longest.map_or(usize::MAX, |len| literal + len + 1);
        let mut settled = settled_after(0);
        loop {
            let mut misses = 0;
            let found = self.filter.find(bytes, from, &mut misses);
            let (Ok(literal) | Err(literal)) = found;
            let mut start = encoding.floor(bytes, literal.saturating_sub(lead));
            steps += MISS_COST * misses;
            if let (Some(before), Some(table)) = (&self.filter.before, table.as_mut())
                && start > at
            {
                let here = encoding.floor(bytes, start.min(bytes.len() - 1));
                let run = before.backward(table, &window, at, here, Begin::Here);
                steps += (start - run.stopped) / 2 + MISS_COST;
                let is_alone = found.is_ok() && run.matched.is_none() && run.stopped > at;
                if is_alone
                    && account.settle((literal - from) / thinning, std::mem::take(&mut steps))
                {
                    from = literal + 1;
                    continue;
                }
                // A match that passes here may have a later literal for its own, and start sooner.
                start = before.backward(table, &window, at, here, Begin::Midway).stopped.max(at);
            }
            let mut piece = 8;
            while at < start.min(settled) && *state != self.cold {
                let to = encoding.ceil(bytes, start.min(settled).min(at + piece));
                self.kernel.scan(state, scratch, window.part(at..to, encoding), hits);
                (steps, at, piece) = (steps + to - at, to, piece * 2);
            }
            if at < start {
                state.clone_from(&self.cold);
                at = start;
            }
            let pays = account.rest_left() == 0
                && account
                    .settle(literal.saturating_sub(from) / thinning, std::mem::take(&mut steps));
            if found.is_err() || !pays {
                return self.kernel.scan(state, scratch, window.rest(at, encoding), hits);
            }
            // A short match is seen to its end at once, rather than piece by piece.
            let to = encoding
                .ceil(bytes, literal + 1 + longest.filter(|&len| len <= 24).unwrap_or(0))
                .max(at);
            self.kernel.scan(state, scratch, window.part(at..to, encoding), hits);
            (steps, at) = (to - at + STOP_COST, to);
            (from, settled) = (literal + 1, settled_after(literal));
        }
    }
}
