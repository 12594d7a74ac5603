//! Finding where the next span may start.
//!
//! A *landmark* is an offset that a match must reach if it starts before it. The next end is one.
//! So is the next place of a literal that every match holds, as `@` is for `\w+@\w+`, and that
//! needs no scan. A backward run from a landmark finds the leftmost offset that is worth trying.

use super::Source;
use super::shortcuts::{Dfas, Shortcuts, first_of};
use crate::kernel::dfa::{Begin, Dfa, Table};
use crate::kernel::prefilter::STOP_COST;
use crate::kernel::scan::Window;
use crate::kernel::support::{Rotation, Terms, tally};
use std::ops::RangeInclusive;

/// With less text left than this, a probe or a scan takes too long to start.
pub(super) const LEAST_TEXT: usize = 256;
/// A vector scan passes this many bytes in the time of one step of a DFA. The costs in this file
/// are in such steps.
const SCANNED_IN_A_STEP: usize = 16;
/// Near the end of a window, the search stops following probes and first bytes once they have cost
/// this many steps without leading to a span.
const MOST_UNREWARDED: usize = 8;
const TERMS: Terms =
    Terms { opening: 1 << 10, ceiling: 1 << 13, first_rest: 1 << 18, longest_rest: 1 << 24 };

/// Where the next span may start, in the last few bytes of a window.
pub(super) enum Near {
    Nothing,
    Offsets(RangeInclusive<usize>),
    /// The span may start anywhere.
    Unknown,
}

/// The state of one search for landmarks.
pub(super) struct Landmarks {
    /// Which required factor is searched for, and what that has saved compared with a scan for
    /// ends.
    rotation: Rotation,
    /// Where the last search for a landmark began.
    from: usize,
    /// The steps taken since the last search for a literal began. They count as wasted unless the
    /// literal leads to a span.
    unrewarded: usize,
}

impl Landmarks {
    pub fn new() -> Self {
        Self { rotation: Rotation::new(TERMS), from: 0, unrewarded: 0 }
    }

    /// Notes the steps of a forward run that found no span.
    #[inline]
    pub fn tried_in_vain(&mut self, steps: usize) {
        self.unrewarded += 2 + steps;
    }

    #[inline]
    pub fn led_to_a_span(&mut self) {
        self.unrewarded = 0;
    }

    /// Where the next span may start, with less than [`LEAST_TEXT`] bytes left. It looks for a
    /// string that every match holds, if there is one. Otherwise it uses a probe or the bytes that
    /// a match can start with, until those have given too many false candidates.
    #[inline(always)]
    pub fn near_the_end(
        &self,
        (shortcuts, dfas, table): (&Shortcuts, &Dfas, &mut Table),
        window: &Window<'_>,
        at: usize,
    ) -> Near {
        let rest = &window.bytes[at..];
        let place = match &shortcuts.literal {
            Some((finder, _)) => Some(finder.find(rest)),
            None if self.unrewarded < MOST_UNREWARDED => shortcuts.probed(rest),
            None => None,
        };
        let offsets = match (place, &dfas.firsts) {
            (Some(place), _) => place.map(|ahead| {
                let here = shortcuts.pattern.alphabet().encoding().floor(window.bytes, at + ahead);
                let run = dfas.backward.backward(table, window, at, here, Begin::Midway);
                run.matched.unwrap_or(here)..=here
            }),
            (None, Some(firsts)) if self.unrewarded < MOST_UNREWARDED => {
                first_of(firsts, rest).map(|ahead| at + ahead..=at + ahead)
            }
            _ => return Near::Unknown,
        };
        offsets.map_or(Near::Nothing, Near::Offsets)
    }

    /// The next offsets from `at` that a span may start at, or `None` if none can. No span ends
    /// before `least`.
    #[inline(always)]
    pub fn next(
        &mut self,
        (shortcuts, dfas, table): (&Shortcuts, &Dfas, &mut Table),
        window: &Window<'_>,
        [at, least]: [usize; 2],
        ends: &mut dyn Source,
    ) -> Option<RangeInclusive<usize>> {
        if let Some(offsets) =
            self.by_a_factor((shortcuts, &dfas.backward, table), window, at, ends.is_ready())
        {
            return Some(offsets);
        }
        let end = ends.next_from(window.offset + at, window.offset + least)? - window.offset;
        let run = dfas.backward.backward(table, window, at, end, Begin::Midway);
        Some(run.matched.unwrap_or(end)..=end)
    }

    /// The next offsets from `at` that a match may start at, by the probe for a required factor.
    /// `None` if there is no probe, or a scan for ends would tell sooner.
    #[inline(always)]
    pub fn by_a_factor(
        &mut self,
        (shortcuts, backward, table): (&Shortcuts, &Dfa, &mut Table),
        window: &Window<'_>,
        at: usize,
        are_ends_ready: bool,
    ) -> Option<RangeInclusive<usize>> {
        let (bytes, encoding) = (window.bytes, shortcuts.pattern.alphabet().encoding());
        let passed = at - std::mem::replace(&mut self.from, at);
        if !self.rotation.rests(passed) && self.unrewarded + passed > 0 {
            self.rotation.settle(
                passed / SCANNED_IN_A_STEP,
                self.unrewarded,
                shortcuts.factors().len(),
            );
        }
        self.unrewarded = 0;
        if self.rotation.is_resting() || are_ends_ready {
            return None;
        }
        let factor = shortcuts.factors().get(self.rotation.current)?;
        tally::note("landmarks", None);
        self.unrewarded = STOP_COST;
        let (Ok(literal) | Err(literal)) = factor.probe.find(bytes, at, &mut self.unrewarded);
        let literal = encoding.floor(bytes, literal.min(bytes.len() - 1));
        if factor.max_before == Some(0) {
            return Some(literal..=literal);
        }
        let run = backward.backward(table, window, at, literal, Begin::Midway);
        self.unrewarded += literal - run.stopped;
        Some(run.matched.unwrap_or(literal)..=literal)
    }
}
