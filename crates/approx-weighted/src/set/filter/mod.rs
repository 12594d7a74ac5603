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
mod myers;
mod odds;
mod screen;
mod seeds;
mod slices;

pub(super) use odds::Odds;

use abreast::Abreast;
use automaton_core::kernel::vector::{self, LetterText, Letters};
use automaton_core::kernel::{LONGEST_WINDOW, ones};
use automaton_core::{Kernel, Simd};
use seeds::Seeds;
use slices::{Slicer, Slices};
use std::num::Wrapping;
use std::ops::Range;

pub(super) const MOST_ROWS: usize = 32;
pub(super) const MOST_EDITS: usize = 15;
/// The most symbols that a skeleton matches.
pub(super) const LONGEST: usize = MOST_ROWS + MOST_EDITS;
/// Roughly the processor cycles for [`Checker::check`].
const CHECK_CYCLES: f64 = 250.0;

/// Positions in a row, which every match of a pattern holds with few edits.
#[derive(Clone, Debug)]
pub(super) struct Skeleton {
    /// For each position, a bit for each letter that it holds. There are more of them than edits.
    pub rows: Box<[u32]>,
    pub edits: usize,
    /// The most symbols of a match before the skeleton's end, and after.
    pub before: usize,
    pub after: usize,
}

impl Skeleton {
    /// Whether what it lets through takes less time than a search of its own would.
    pub fn pays(&self, odds: &Odds, positions: usize) -> bool {
        let rate = odds.rate(&self.rows, self.edits);
        // The ends of a whole pattern are matches, which take their time either way.
        let cycles = if self.rows.len() == positions {
            16
        } else {
            300 + positions * (self.before + self.after)
        };
        rate * cycles as f64 <= 1.0
    }
}

/// A skeleton's number, and after how many symbols it ends. They sort in that order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Found(u64);

/// Myers' search for one skeleton, and what has been found.
struct Checker<'a> {
    filter: &'a Filter,
    letters: &'a [u8],
    found: &'a mut Vec<Found>,
}

impl Checker<'_> {
    #[inline]
    fn add(&mut self, skeleton: usize, symbols: usize) {
        self.found.push(Found((skeleton as u64) << 32 | symbols as u64));
    }

    /// Adds the ends of a skeleton's matches within some symbols.
    #[inline]
    fn check(&mut self, skeleton: usize, symbols: Range<usize>) {
        let Filter { masks, letter_count, skeletons, .. } = self.filter;
        let (masks, Skeleton { rows, edits: most, .. }) =
            (&masks[skeleton * letter_count..][..*letter_count], &skeletons[skeleton]);
        let letters = &self.letters[symbols.start..symbols.end.min(self.letters.len())];
        let (mut up, mut down, mut edits) =
            (Wrapping(u32::MAX << (32 - rows.len())), Wrapping(0), rows.len());
        for (end, &letter) in (symbols.start + 1..).zip(letters) {
            let (rises, falls) =
                myers::step(&mut up, &mut down, Wrapping(masks[usize::from(letter)]));
            edits = edits + (rises.0 >> 31) as usize - (falls.0 >> 31) as usize;
            if edits <= *most {
                self.add(skeleton, end);
            }
        }
    }
}

pub(super) struct Filter {
    pub skeletons: Vec<Skeleton>,
    letters: Letters,
    letter_count: usize,
    /// By skeleton and letter, the rows that hold it. The last row is the top bit, and the bits below
    /// the first are set.
    masks: Vec<u32>,
    seeds: Seeds,
    slices: Slices,
    abreast: Abreast,
    kernel: Kernel,
    /// The ends to expect for each symbol of a text that is like the patterns.
    rate: f64,
}

/// Working memory.
#[derive(Default)]
pub(super) struct Scratch {
    text: LetterText,
    slicer: Option<Box<dyn Slicer>>,
    found: Vec<Found>,
}

impl Filter {
    /// `Kernel::Streams` asks for slices whatever the window, and `Kernel::Lanes` for seeds wherever
    /// they can be made and otherwise for lanes. Seeds take at most `memory`.
    pub fn new(
        letters: Letters,
        odds: &Odds,
        skeletons: Vec<Skeleton>,
        kernel: Kernel,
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
        let by_slices = |skeleton: &Skeleton| match kernel {
            Kernel::Streams => 0.0,
            Kernel::Lanes => 1e6,
            // Short windows are much dearer to slice, and no dearer to seed.
            _ => 1.5 * Slices::cycles_for(skeleton, odds, level),
        };
        let (seeds, rest) = Seeds::new(&skeletons, odds, by_slices, memory);
        Self {
            slices: Slices::new(&skeletons, &rest, odds, level),
            abreast: Abreast::new(&skeletons, &rest, &masks, letter_count, level),
            rate: skeletons.iter().map(|skeleton| odds.rate(&skeleton.rows, skeleton.edits)).sum(),
            skeletons,
            letters,
            letter_count,
            masks,
            seeds,
            kernel,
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
        scratch: &'s mut Scratch,
        bytes: &[u8],
    ) -> impl Iterator<Item = (usize, usize)> + use<'s> {
        let Scratch { text, slicer, found } = scratch;
        self.letters.spell(bytes, text);
        found.clear();
        let (symbols, mut checker) =
            (text.letters().len(), Checker { filter: self, letters: text.letters(), found });
        self.seeds.find(self.letters.level(), text, &mut checker);
        let by_slices = match self.kernel {
            _ if self.slices.len() == 0 => None,
            Kernel::Auto => Some(self.slices.cycles(symbols) < self.abreast.cycles(symbols)),
            kernel => Some(kernel == Kernel::Streams),
        };
        match by_slices {
            Some(true) => slicer.get_or_insert_with(|| self.slices.slicer()).find(
                &self.slices,
                text,
                &mut checker,
            ),
            Some(false) => self.abreast.find(&mut checker),
            None => {}
        }
        found.sort_unstable();
        found.dedup();
        found.iter().map(|found| ((found.0 >> 32) as usize, text.offset(found.0 as u32 as usize)))
    }
}
