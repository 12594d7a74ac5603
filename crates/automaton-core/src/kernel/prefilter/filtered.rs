//! Running a kernel only around the literals that a prefilter finds.

use super::finder::{Filter, Prefilter};
use super::sites::STOP_COST;
use crate::kernel::scan::{Scan, Window};
use crate::kernel::support::{Rotation, Terms, tally};

/// A kernel behind a prefilter.
pub(crate) struct Filtered<S: Scan> {
    filters: Vec<Filter>,
    kernel: S,
    cold: S::State,
}

/// A shorter window goes straight to the kernel.
const SHORTEST_WINDOW: usize = 192;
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
    type Scratch = (S::Scratch, Rotation);

    fn cold(&self) -> S::State {
        self.cold.clone()
    }

    fn scratch(&self) -> Self::Scratch {
        (self.kernel.scratch(), Rotation::new(TERMS))
    }

    fn scan(
        &self,
        state: &mut S::State,
        scratch: &mut Self::Scratch,
        mut window: Window<'_>,
        hits: &mut Vec<usize>,
    ) {
        let (filter, len) = (&self.filters[scratch.1.current], window.bytes.len());
        if !scratch.1.rests(len) && len >= SHORTEST_WINDOW && !filter.is_unsuited(window.bytes) {
            tally::note(filter.name(), None);
            window = window.rest(self.skip(filter, state, scratch, window, hits), filter.encoding);
        }
        self.kernel.scan(state, &mut scratch.0, window, hits);
    }
}

impl<S: Scan<Hit = usize>> Filtered<S> {
    /// Runs the kernel around each literal, while there is one and that pays. Returns the offset that the
    /// kernel has reached.
    fn skip(
        &self,
        filter: &Filter,
        state: &mut S::State,
        (scratch, rotation): &mut (S::Scratch, Rotation),
        window: Window<'_>,
        hits: &mut Vec<usize>,
    ) -> usize {
        let (&Filter { lead, trail, encoding, thinning, .. }, bytes) = (filter, window.bytes);
        // The kernel has reached `at`, and literals before `from` are dealt with: every match
        // that holds one has been reported once the kernel reaches `settled`.
        let (mut at, mut from, mut steps) = (0, 0, 0);
        let settled_after = |literal: usize| trail.map_or(usize::MAX, |len| literal + len + 1);
        let mut settled = settled_after(0);
        loop {
            let found = filter.find(bytes, from, &mut steps);
            let (Ok(literal) | Err(literal)) = found;
            let (start, mut piece) = (encoding.floor(bytes, literal.saturating_sub(lead)), 8);
            while at < start.min(settled) && *state != self.cold {
                let to = encoding.ceil(bytes, start.min(settled).min(at + piece));
                self.kernel.scan(state, scratch, window.part(at..to, encoding), hits);
                (steps, at, piece) = (steps + to - at, to, piece * 2);
            }
            if at < start {
                state.clone_from(&self.cold);
                at = start;
            }
            let saved = literal.saturating_sub(from) / thinning;
            if !rotation.settle(saved, STOP_COST + steps, self.filters.len()) || found.is_err() {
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
