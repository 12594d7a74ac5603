//! Finding, for many patterns at once, where their skeletons end within their edits.
//!
//! Three kernels give the same ends:
//!
//! | Kernel | Takes | Its time for a symbol grows with |
//! | --- | --- | --- |
//! | [`seeds`] | the skeletons whose pieces are rare | the pieces that turn up |
//! | [`slices`] | the others, in a long window | their rows, over the bits in a vector |
//! | [`abreast`] | the others, in a short window | their number, over the lanes in a vector |

mod abreast;
mod extend;
mod odds;
mod outline;
mod seeds;
mod skeleton;
mod slices;

pub(crate) use odds::Odds;
pub(crate) use skeleton::{LONGEST, Skeleton, Skeletons};
pub(crate) use slices::Slices;

use crate::model::myers::Deltas;
use abreast::Abreast;
use automaton_core::Simd;
use automaton_core::kernel::vector::{self, LetterText, Letters};
use automaton_core::kernel::{LONGEST_WINDOW, ones, sort_words};
use seeds::Seeds;
use slices::Slicer;
use std::ops::Range;

/// Roughly the processor cycles for [`Checker::check`].
const CHECK_CYCLES: f64 = 250.0;

/// In its high half a skeleton's number, and in the low one after how many symbols it ends.
type Found = u64;

/// Myers' search for one skeleton, and what has been found.
struct Checker<'a> {
    filter: &'a SetFilter,
    letters: &'a [u8],
    found: &'a mut Vec<Found>,
}

impl Checker<'_> {
    #[inline]
    fn add(&mut self, skeleton: usize, symbols: usize) {
        self.found.push((skeleton as u64) << 32 | symbols as u64);
    }

    /// Adds the ends of a skeleton's matches within some symbols.
    #[inline]
    fn check(&mut self, skeleton: usize, symbols: Range<usize>) {
        let SetFilter { masks, letter_count, skeletons, .. } = self.filter;
        let (masks, Skeleton { rows, edits: most, .. }) =
            (&masks[skeleton * letter_count..][..*letter_count], &skeletons[skeleton]);
        let letters = &self.letters[symbols.start..symbols.end.min(self.letters.len())];
        let mut column = Deltas { up: u64::from(u32::MAX << (32 - rows.len())), down: 0 };
        let mut edits = rows.len();
        for (end, &letter) in (symbols.start + 1..).zip(letters) {
            edits = column
                .advance(masks[usize::from(letter)].into(), Deltas::LEVEL)
                .0
                .applied(31, edits);
            if edits <= *most {
                self.add(skeleton, end);
            }
        }
    }
}

pub(crate) struct SetFilter {
    pub skeletons: Vec<Skeleton>,
    letters: Letters,
    letter_count: usize,
    /// By skeleton and letter, the rows that hold it. The last row is the top bit, and the bits below
    /// the first are set.
    masks: Vec<u32>,
    seeds: Seeds,
    slices: Slices,
    abreast: Abreast,
    /// Whether slices take every window, or none. Otherwise they take those for which they are quicker.
    always_slices: Option<bool>,
    /// The ends to expect for each symbol of a text that is like the patterns.
    rate: f64,
}

/// Working memory.
#[derive(Default)]
pub(crate) struct SetScratch {
    text: LetterText,
    slicer: Option<Box<dyn Slicer>>,
    found: Vec<Found>,
}

impl SetFilter {
    /// Seeds take the skeletons for which they beat `rival` cycles a symbol, as far as `memory` goes.
    pub fn new(
        letters: Letters,
        odds: &Odds,
        skeletons: Vec<Skeleton>,
        rival: &dyn Fn(&Skeleton) -> f64,
        always_slices: Option<bool>,
        memory: usize,
    ) -> Self {
        let (letter_count, level) = (odds.letter_count(), letters.level());
        let mut masks = Vec::with_capacity(skeletons.len() * letter_count);
        for Skeleton { rows, .. } in &skeletons {
            let first = masks.len();
            masks.resize(first + letter_count, u32::MAX.unbounded_shr(rows.len() as u32));
            for (&row, bit) in rows.iter().rev().zip((0..32).rev()) {
                ones(&[row.into()]).for_each(|letter| masks[first + letter] |= 1 << bit);
            }
        }
        let (seeds, rest) = Seeds::new(&skeletons, odds, rival, memory);
        Self {
            slices: Slices::new(&skeletons, &rest, odds, level),
            abreast: Abreast::new(&skeletons, &rest, &masks, letter_count, level),
            rate: skeletons.iter().map(|skeleton| odds.rate(&skeleton.rows, skeleton.edits)).sum(),
            skeletons,
            letters,
            letter_count,
            masks,
            seeds,
            always_slices,
        }
    }

    pub fn name(&self) -> String {
        let sliced = self.slices.len();
        format!("{} by seeds, {sliced} by bit slices", self.skeletons.len() - sliced)
    }

    pub fn simd(&self) -> Simd {
        vector::name(self.letters.level())
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.masks[..]) + self.seeds.bytes() + self.abreast.bytes()
    }

    /// Whether most offsets are likely to be the end of nothing.
    pub fn is_sparse(&self) -> bool {
        self.rate < 0.01 * self.skeletons.len() as f64
    }

    /// All the ends in a window are held at once, so where there are many it is shorter.
    pub fn longest_window(&self) -> usize {
        ((LONGEST_WINDOW as f64 / self.rate) as usize).clamp(1 << 12, LONGEST_WINDOW)
    }

    /// Each end within `bytes`, as a skeleton's number and an offset, in that order.
    pub fn find<'s>(
        &self,
        scratch: &'s mut SetScratch,
        bytes: &[u8],
    ) -> impl Iterator<Item = (usize, usize)> + use<'s> {
        let SetScratch { text, slicer, found } = scratch;
        self.letters.spell(bytes, text);
        found.clear();
        let (symbols, mut checker) =
            (text.letters().len(), Checker { filter: self, letters: text.letters(), found });
        self.seeds.find(self.letters.level(), text, &mut checker);
        let is_quicker = || self.slices.cycles(symbols) < self.abreast.cycles(symbols);
        let by_slices =
            (self.slices.len() > 0).then(|| self.always_slices.unwrap_or_else(is_quicker));
        match by_slices {
            Some(true) => slicer.get_or_insert_with(|| self.slices.slicer()).find(
                &self.slices,
                text,
                &mut checker,
            ),
            Some(false) => self.abreast.find(&mut checker),
            None => {}
        }
        sort_words(found);
        found.dedup();
        found.iter().map(|&found| ((found >> 32) as usize, text.offset(found as u32 as usize)))
    }
}
