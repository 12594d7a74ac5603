//! Checking one factor at one place, and collecting the hits of all the index's kernels.
//!
//! A kernel may look at only some of a factor, such as the seed `amp` of `example`. The [`Checker`]
//! then compares the whole factor with the text there, exactly or by Myers' bit vectors, before it
//! records a hit.

use crate::filter::factors::Factor;
use crate::model::myers::Deltas;
use automaton_core::kernel::ones;
use std::ops::Range;

/// A place where a factor of some pattern is met.
#[derive(Clone, Copy)]
pub(crate) struct FactorHit {
    pub pattern: usize,
    /// The index of the code at which the factor starts, if it has no extra or missing symbol.
    pub start: usize,
}

impl FactorHit {
    /// A hit from the `u64` in which it is sorted: the pattern in the high half, and the start in
    /// the low half.
    #[inline]
    pub(super) fn unpack(word: u64) -> Self {
        Self { pattern: (word >> 32) as usize, start: word as u32 as usize }
    }
}

/// The factors, by their numbers in the index.
pub(super) struct Checks {
    pub factors: Vec<Factor>,
    /// By factor: its pattern, and, if the factor has edits, where its masks start.
    owners: Vec<[u32; 2]>,
    masks: Vec<u32>,
    pub patterns: usize,
    pub code_count: usize,
    pub has_swaps: bool,
}

/// Sets, for each code, the positions of a factor that hold it. The last position is the top bit,
/// and the bits below the first position are set.
pub(super) fn fill_masks(factor: &Factor, masks: &mut [u32]) {
    masks.fill(u32::MAX.unbounded_shr(factor.rows.len() as u32));
    for (&row, bit) in factor.rows.iter().rev().zip((0..32).rev()) {
        ones(&[row.into()]).for_each(|code| masks[code] |= 1 << bit);
    }
}

impl Checks {
    pub fn new(by_pattern: Vec<Vec<Factor>>, code_count: usize, has_swaps: bool) -> Self {
        let (patterns, (mut factors, mut owners, mut masks)) =
            (by_pattern.len(), (Vec::new(), Vec::new(), Vec::new()));
        for (pattern, own) in (0..).zip(by_pattern) {
            for factor in own {
                let first = masks.len();
                if factor.edits > 0 {
                    masks.resize(first + code_count, 0);
                    fill_masks(&factor, &mut masks[first..]);
                }
                owners.push([pattern, first as u32]);
                factors.push(factor);
            }
        }
        Self { factors, owners, masks, patterns, code_count, has_swaps }
    }

    pub fn bytes(&self) -> usize {
        let rows: usize =
            self.factors.iter().map(|factor| factor.rows.len() + factor.tail.len()).sum();
        size_of_val(&self.factors[..])
            + size_of_val(&self.owners[..])
            + 4 * (rows + self.masks.len())
    }
}

/// A text, and the hits that have been found in it.
pub(super) struct Checker<'a> {
    pub checks: &'a Checks,
    pub codes: &'a [u8],
    pub hits: &'a mut Vec<u64>,
    /// By pattern, how many more hits and checks would make it crowded. Empty if the text is too
    /// short for any pattern to count as crowded.
    pub room: &'a mut [u32],
}

impl Checker<'_> {
    /// Counts one hit or check of a factor, and returns whether its pattern is now crowded.
    #[inline(always)]
    fn is_crowded(&mut self, number: usize) -> bool {
        self.room.get_mut(self.checks.owners[number][0] as usize).is_some_and(|room| {
            *room = room.saturating_sub(1);
            *room == 0
        })
    }

    /// Whether the codes from `start` on match `rows` with no edit.
    #[inline(always)]
    fn holds(&self, rows: &[u32], start: usize) -> bool {
        let codes = self.codes.get(start..).and_then(|rest| rest.get(..rows.len()));
        codes.is_some_and(|codes| {
            rows.iter().zip(codes).all(|(row, &code)| row.wrapping_shr(code.into()) & 1 == 1)
        })
    }

    /// Adds the hit of a factor whose rows end after so many codes, if its tail follows.
    #[inline]
    pub fn add(&mut self, number: usize, end: usize) {
        let Factor { rows, tail, has_context, .. } = &self.checks.factors[number];
        if self.holds(tail, end) && !self.is_crowded(number) {
            let start = (end + usize::from(*has_context)).saturating_sub(rows.len());
            self.hits.push(u64::from(self.checks.owners[number][0]) << 32 | start as u64);
        }
    }

    /// Adds the hit of a factor with no edits, if it starts at this code.
    #[inline(always)]
    pub fn check_exact(&mut self, number: usize, start: usize) {
        let rows = &self.checks.factors[number].rows;
        if self.holds(rows, start) {
            self.add(number, start + rows.len());
        }
    }

    /// Adds the hits of a factor that lie within some codes, by Myers' search.
    #[inline]
    pub fn check(&mut self, number: usize, within: Range<usize>) {
        let Checks { factors, owners, masks, code_count, has_swaps, .. } = self.checks;
        let (len, most) = (factors[number].rows.len(), factors[number].edits);
        if most == 0 {
            return (within.start..(within.end + 1).saturating_sub(len))
                .for_each(|start| self.check_exact(number, start));
        } else if self.is_crowded(number) {
            return;
        }
        let masks = &masks[owners[number][1] as usize..][..*code_count];
        let codes = &self.codes[within.start..within.end.min(self.codes.len())];
        let mut column = Deltas { up: u64::from(u32::MAX << (32 - len)), down: 0 };
        let (mut edits, mut previous) = (len, 0);
        for (end, &code) in (within.start + 1..).zip(codes) {
            let holding = masks[usize::from(code)];
            edits = column
                .advance((holding | holding << 1 & previous).into(), Deltas::LEVEL)
                .0
                .applied(31, edits);
            // The second symbol of a swap is taken to match, so that the pair counts as one wrong
            // symbol.
            previous = if *has_swaps { holding } else { 0 };
            if edits <= most {
                self.add(number, end);
            }
        }
    }
}
