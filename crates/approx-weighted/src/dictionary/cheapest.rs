//! The words of a list are one pattern, so of those that match the same symbols only the cheapest
//! counts.
//!
//! Thousands of short words are within two edits of `the`. Once `she` has matched it with one, each
//! further word need only be compared for equality.

use std::ops::Range;

const SLOTS: usize = 1 << 8;

/// For some of the spans that were matched lately, the wave of the cheapest match.
#[derive(Default)]
pub(super) struct Cheapest {
    pub is_in_use: bool,
    slots: Vec<(Range<u32>, u32)>,
}

impl Cheapest {
    pub fn reset(&mut self, is_in_use: bool) {
        self.is_in_use = is_in_use;
        self.slots.clear();
    }

    #[inline]
    fn slot(span: &Range<usize>) -> (usize, Range<u32>) {
        ((span.start + 37 * span.len()) % SLOTS, span.start as u32..span.end as u32)
    }

    /// The wave of the cheapest known match of a span. Only earlier waves can give a cheaper one.
    #[inline]
    pub fn wave(&self, span: Range<usize>) -> usize {
        let (slot, span) = Self::slot(&span);
        let known = self.slots.get(slot).filter(|known| known.0 == span);
        known.map_or(u32::MAX, |known| known.1) as usize
    }

    /// Notes a match, and returns whether it is the cheapest that is known.
    #[inline]
    pub fn lower(&mut self, span: Range<usize>, wave: usize) -> bool {
        let is_lower = wave < self.wave(span.clone());
        if is_lower {
            let (slot, span) = Self::slot(&span);
            self.slots.resize(SLOTS, (0..0, u32::MAX));
            self.slots[slot] = (span, wave as u32);
        }
        is_lower
    }
}
