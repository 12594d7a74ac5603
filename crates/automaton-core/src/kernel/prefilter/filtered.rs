//! Running a kernel only around the literals that a prefilter finds.
//!
//! Where the filter has DFAs for the two sides of its literal, they settle most literals alone, and the kernel is
//! left with the matches that cross an edge of the window. Ends may then come twice or out of order.

use super::finder::{Around, Filter, Prefilter};
use super::sites::{MISS_COST, STOP_COST};
use crate::kernel::dfa::{Begin, Table};
use crate::kernel::scan::{Scan, Window};
use crate::kernel::support::{Account, Terms, tally};

/// A kernel behind a prefilter.
pub(crate) struct Filtered<S: Scan> {
    filters: Vec<Filter>,
    kernel: S,
    cold: S::State,
}

/// The working memory of a [`Filtered`].
pub(crate) struct Scratch<S: Scan> {
    kernel: S::Scratch,
    /// The filter in use.
    current: usize,
    /// For each filter. Only the first one's rests are taken, so a rest comes when all have lost in turn.
    accounts: Vec<Account>,
    /// Those of the DFAs before and after each filter's literal.
    tables: Vec<[Option<Table>; 2]>,
}

/// A shorter window goes straight to the kernel.
const SHORTEST_WINDOW: usize = 192;
const TABLE_BYTES: usize = 1 << 17;
/// In steps of a kernel.
const TERMS: Terms =
    Terms { opening: 512, ceiling: 1 << 13, first_rest: 1 << 17, longest_rest: 1 << 23 };

impl Prefilter {
    pub(crate) fn before<S: Scan>(self, kernel: S) -> Filtered<S> {
        Filtered { filters: self.filters, cold: kernel.cold(), kernel }
    }
}

impl<S: Scan<Hit = usize>> Scan for Filtered<S> {
    type Hit = usize;
    type State = S::State;
    type Scratch = Scratch<S>;

    fn cold(&self) -> S::State {
        self.cold.clone()
    }

    fn scratch(&self) -> Self::Scratch {
        let table = |filter: &Filter| {
            let around = filter.around.as_ref();
            let dfas = [
                around.and_then(|around| around.before.as_ref()),
                around.map(|around| &around.after),
            ];
            dfas.map(|dfa| Some(dfa?.table_of(TABLE_BYTES)))
        };
        Scratch {
            kernel: self.kernel.scratch(),
            current: 0,
            accounts: vec![Account::new(TERMS); self.filters.len()],
            tables: self.filters.iter().map(table).collect(),
        }
    }

    fn scan(
        &self,
        state: &mut S::State,
        scratch: &mut Self::Scratch,
        window: Window<'_>,
        hits: &mut Vec<usize>,
    ) {
        let (current, len) = (scratch.current, window.bytes.len());
        let (filter, account) = (&self.filters[current], &mut scratch.accounts[current]);
        if len < SHORTEST_WINDOW || account.rest_left() > 0 || filter.is_unsuited(window.bytes) {
            account.rested(len);
            return self.kernel.scan(state, &mut scratch.kernel, window, hits);
        }
        tally::note(filter.name(), None);
        let known = hits.len();
        let at = self.sift(state, scratch, window, hits);
        self.kernel.scan(state, &mut scratch.kernel, window.rest(at, filter.encoding), hits);
        if !hits[known..].is_sorted_by(|a, b| a < b) {
            hits[known..].sort_unstable();
            hits.dedup();
        }
        if scratch.accounts[current].rest_left() > 0 {
            scratch.current = (current + 1) % self.filters.len();
            if current > 0 {
                scratch.accounts[current] = Account::new(TERMS);
            }
        }
    }
}

impl<S: Scan<Hit = usize>> Filtered<S> {
    /// Runs the kernel around each literal, while there is one and that pays. Returns the offset that the
    /// kernel has reached.
    fn sift(
        &self,
        state: &mut S::State,
        scratch: &mut Scratch<S>,
        window: Window<'_>,
        hits: &mut Vec<usize>,
    ) -> usize {
        let Scratch { kernel: scratch, current, accounts, tables } = scratch;
        let (filter, account, [back, ahead]) =
            (&self.filters[*current], &mut accounts[*current], &mut tables[*current]);
        let (&Filter { lead, trail, encoding, thinning, .. }, bytes) = (filter, window.bytes);
        // The kernel has reached `at`, and literals before `from` are dealt with: every match
        // that holds one has been reported once the kernel reaches `settled`.
        let (mut at, mut from, mut steps) = (0, 0, 0);
        let settled_after = |literal: usize| trail.map_or(usize::MAX, |len| literal + len + 1);
        let mut settled = settled_after(0);
        loop {
            let mut misses = 0;
            let found = filter.find(bytes, from, &mut misses);
            let (Ok(literal) | Err(literal)) = found;
            let mut start = encoding.floor(bytes, literal.saturating_sub(lead.unwrap_or(0)));
            steps += STOP_COST + MISS_COST * misses;
            if let (Some(Around { before, after }), Some(ahead)) = (&filter.around, ahead.as_mut())
                && start > at
            {
                let here = encoding.floor(bytes, literal.min(bytes.len() - 1));
                let mut before = before.as_ref().zip(back.as_mut());
                let mut run_back = |begin| {
                    before
                        .as_mut()
                        .map(|(dfa, table)| dfa.backward(table, &window, at, here, begin))
                };
                let run = run_back(Begin::Here);
                steps += run.as_ref().map_or(0, |run| here - run.stopped);
                let is_settled = found.is_ok()
                    && match run {
                        Some(run) if run.matched.is_none() => run.stopped > at,
                        _ => {
                            let outcome = after.ends(ahead, &window, here, hits);
                            steps += outcome.unwrap_or_else(|end| end) - here;
                            outcome.is_ok()
                        }
                    };
                if is_settled
                    && account.settle((literal - from) / thinning, std::mem::take(&mut steps))
                {
                    from = literal + 1;
                    continue;
                }
                // A match that passes here may have a later literal for its own, and start sooner.
                if lead.is_none() {
                    start = run_back(Begin::Midway).map_or(at, |run| run.stopped.max(at));
                }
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
                return at;
            }
            // A short match is seen to its end at once, rather than piece by piece.
            let to = encoding
                .ceil(bytes, literal + 1 + trail.filter(|&len| len <= 24).unwrap_or(0))
                .max(at);
            self.kernel.scan(state, scratch, window.part(at..to, encoding), hits);
            (steps, at) = (to - at, to);
            (from, settled) = (literal + 1, settled_after(literal));
        }
    }
}
