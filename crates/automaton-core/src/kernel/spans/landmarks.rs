//! Finding where the next span may start.
//!
//! A *landmark* is an offset that a match must reach if it starts before it. The next end is one. So is the
//! next place of a literal that every match holds, as `@` is for `\w+@\w+`, and that needs no scan. A
//! backward run from a landmark finds the leftmost offset that is worth trying.

use super::Source;
use super::shortcuts::{Dfas, Shortcuts};
use crate::kernel::dfa::{Begin, Table};
use crate::kernel::prefilter::{MISS_COST, STOP_COST};
use crate::kernel::scan::Window;
use crate::kernel::support::{Account, Terms, tally};
use std::ops::RangeInclusive;

/// With less text left than this, literals are not looked for.
const LEAST_TEXT: usize = 256;
/// In steps of a DFA. In the time of one, a vector scan passes so many bytes.
const SCANNED_IN_A_STEP: usize = 16;
const TERMS: Terms =
    Terms { opening: 1 << 10, ceiling: 1 << 13, first_rest: 1 << 18, longest_rest: 1 << 24 };

pub(super) struct Landmarks {
    /// What literals have saved, beside a scan for ends.
    account: Account,
    /// Which of the pattern's probes is in use. Only the text can tell which is best, so one that doesn't pay
    /// makes way for the next.
    probe: usize,
    /// Where the last search for a landmark began.
    from: usize,
    /// The steps that the last literal took. They are spent unless it leads to a span.
    owed: usize,
}

impl Landmarks {
    pub fn new() -> Self {
        Self { account: Account::new(TERMS), probe: 0, from: 0, owed: 0 }
    }

    /// Notes the steps of a forward run that found no span.
    #[inline]
    pub fn tried_in_vain(&mut self, steps: usize) {
        self.owed += 2 + steps;
    }

    #[inline]
    pub fn led_to_a_span(&mut self) {
        self.owed = 0;
    }

    /// The next offsets from `at` that a span may start at, or `None` if none can. No span ends before `least`.
    #[inline(always)]
    pub fn next(
        &mut self,
        (shortcuts, dfas, table): (&Shortcuts, &Dfas, &mut Table),
        window: &Window<'_>,
        [at, least]: [usize; 2],
        ends: &mut dyn Source,
    ) -> Option<RangeInclusive<usize>> {
        let (bytes, encoding) = (window.bytes, shortcuts.pattern.alphabet().encoding());
        let passed = at - std::mem::replace(&mut self.from, at);
        if self.account.rest_left() > 0 {
            self.account.rested(passed);
        } else if !self.account.settle(passed / SCANNED_IN_A_STEP, self.owed) {
            self.probe = Some(self.probe + 1)
                .filter(|&next| next < shortcuts.landmarks().len())
                .unwrap_or(0);
            if self.probe > 0 {
                self.account = Account::new(TERMS);
            }
        }
        let mut leftmost =
            |landmark| dfas.backward.backward(table, window, at, landmark, Begin::Midway);
        if self.account.rest_left() == 0
            && bytes.len() - at >= LEAST_TEXT
            && !ends.is_ready()
            && let Some((probe, starts_matches)) = shortcuts.landmarks().get(self.probe)
        {
            tally::note("landmarks", None);
            let mut misses = 0;
            let (Ok(literal) | Err(literal)) = probe.find(bytes, at, &mut misses);
            let literal = encoding.floor(bytes, literal.min(bytes.len() - 1));
            self.owed = STOP_COST + MISS_COST * misses;
            if *starts_matches {
                return Some(literal..=literal);
            }
            let run = leftmost(literal);
            self.owed += literal - run.stopped;
            return Some(run.matched.unwrap_or(literal)..=literal);
        }
        self.owed = 0;
        let end = ends.next_from(window.offset + at, window.offset + least)? - window.offset;
        Some(leftmost(end).matched.unwrap_or(end)..=end)
    }
}
