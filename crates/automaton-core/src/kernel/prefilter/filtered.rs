//! Running a kernel only around the literals that a prefilter finds.
//!
//! For `\d{1,3}px`, the prefilter finds each `px`. A match has at most three symbols before it, so
//! the kernel starts that far back, runs past the literal, and skips the text up to the next `px`.
//! Where literals are too dense for that to pay, the kernel scans everything for a while.

use super::factors::STOP_COST;
use super::finder::{Filter, Prefilter};
use crate::kernel::scan::{Scan, Window};
use crate::kernel::support::{Rotation, Terms, tally};

/// A kernel behind a prefilter.
pub(crate) struct Filtered<S: Scan> {
    prefilter: Prefilter,
    kernel: S,
    cold: S::State,
}

/// A shorter window goes straight to the kernel.
const SHORTEST_WINDOW: usize = 192;
/// The prefilter's account is kept in steps of the kernel.
const TERMS: Terms =
    Terms { opening: 512, ceiling: 1 << 13, first_rest: 1 << 17, longest_rest: 1 << 23 };

impl Prefilter {
    pub(crate) fn before<S: Scan>(self, kernel: S) -> Filtered<S> {
        Filtered { prefilter: self, cold: kernel.cold(), kernel }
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
        (scratch, rotation): &mut Self::Scratch,
        window: Window<'_>,
        hits: &mut Vec<usize>,
    ) {
        drive(
            &self.prefilter,
            rotation,
            &mut KernelRun { filtered: self, state, scratch, hits },
            window,
        );
    }
}

/// The kernel, with its state and its list of hits, as [`drive`] sees it. Its type is erased, so
/// that `drive` is compiled once for all engines.
trait ErasedKernel {
    fn scan(&mut self, window: Window<'_>);
    fn is_cold(&self) -> bool;
    fn make_cold(&mut self);
}

/// A kernel, with all that it needs to scan one window.
struct KernelRun<'a, S: Scan> {
    filtered: &'a Filtered<S>,
    state: &'a mut S::State,
    scratch: &'a mut S::Scratch,
    hits: &'a mut Vec<usize>,
}

impl<S: Scan<Hit = usize>> ErasedKernel for KernelRun<'_, S> {
    fn scan(&mut self, window: Window<'_>) {
        self.filtered.kernel.scan(self.state, self.scratch, window, self.hits);
    }

    fn is_cold(&self) -> bool {
        *self.state == self.filtered.cold
    }

    fn make_cold(&mut self) {
        self.state.clone_from(&self.filtered.cold);
    }
}

/// Runs the kernel around each literal that the prefilter finds. Once there are no more, or the
/// prefilter has stopped paying, it runs the kernel on the rest of the window.
fn drive(
    Prefilter { filters, pattern }: &Prefilter,
    rotation: &mut Rotation,
    kernel: &mut dyn ErasedKernel,
    window: Window<'_>,
) {
    let (filter, len) = (&filters[rotation.current], window.bytes.len());
    if rotation.rests(len) || len < SHORTEST_WINDOW || filter.is_unsuited(window.bytes) {
        tally::note_filtered(filter.name(), len, len);
        return kernel.scan(window);
    }
    tally::note(filter.name(), None);
    let (&Filter { max_before, max_onward, least_reduction, .. }, bytes) = (filter, window.bytes);
    let (alphabet, encoding) = (pattern.alphabet(), pattern.alphabet().encoding());
    // The kernel has reached `at`, and literals before `from` are dealt with: every match
    // that holds one has been reported once the kernel reaches `settled`.
    let (mut at, mut from, mut steps, mut skipped) = (0, 0, 0, 0);
    let settled_after = |literal: usize| max_onward.map_or(usize::MAX, |len| literal + len + 1);
    let mut settled = settled_after(0);
    loop {
        let found = filter.find(bytes, from, &mut steps);
        let (Ok(literal) | Err(literal)) = found;
        let mut start = encoding.floor(bytes, literal.saturating_sub(max_before.unwrap_or(0)));
        if max_before.is_none() {
            // Before the `etc` of `as ([a-z]+, )+etc`, a match goes back no further than a capital
            // or a full stop.
            let earliest = pattern.extent().earliest_start(alphabet, bytes, at, start);
            (steps, start) = (steps + (start - earliest) / 4, earliest);
        }
        let mut piece = 4;
        while at < start.min(settled) && !kernel.is_cold() {
            let to = encoding.ceil(bytes, start.min(settled).min(at + piece));
            kernel.scan(window.part(at..to, encoding));
            (steps, at, piece) = (steps + to - at, to, piece * 2);
        }
        if at < start {
            kernel.make_cold();
            (skipped, at) = (skipped + start - at, start);
        }
        let saved = literal.saturating_sub(from) / least_reduction;
        if !rotation.settle(saved, STOP_COST + steps, filters.len()) || found.is_err() {
            tally::note_filtered(filter.name(), len, len - skipped);
            return kernel.scan(window.rest(at, encoding));
        }
        // A short match is seen to its end at once, rather than piece by piece; and most matches
        // are short.
        let to = encoding
            .ceil(bytes, literal + 1 + max_onward.filter(|&len| len <= 24).unwrap_or(12))
            .max(at);
        kernel.scan(window.part(at..to, encoding));
        (steps, at) = (to - at, to);
        (from, settled) = (literal + 1, settled_after(literal));
    }
}
