//! Finding, for many patterns at once, where their skeletons end within their edits.
//!
//! Three kernels give the same ends:
//!
//! | Kernel | Takes | Its time for a symbol grows with |
//! | --- | --- | --- |
//! | [`seeds`] | the skeletons whose pieces are rare | the pieces that turn up |
//! | [`slices`] | the others, in a long window | their rows, over the bits in a vector |
//! | [`abreast`] | the others, in a short window | their number, over the lanes in a vector |
//!
//! In text that fits the seeds, as a run of `A` fits patterns that start with one, they give way to the others.
//! A skeleton that ends nearly everywhere is *crowded*: it is left alone for the rest of the window, and taken
//! to end at every offset.

mod abreast;
mod extend;
mod odds;
mod outline;
mod seeds;
mod skeleton;
mod slices;

pub(crate) use odds::Odds;
pub(crate) use skeleton::{LONGEST, MOST_EDITS, Skeleton, Skeletons};
pub(crate) use slices::Slices;

use crate::model::myers::Deltas;
use abreast::Abreast;
use automaton_core::Simd;
use automaton_core::kernel::vector::{self, LetterText, Letters, Level};
use automaton_core::kernel::{LONGEST_WINDOW, ones, sort_words, tally};
use seeds::Seeds;
use slices::Slicer;
use std::ops::Range;
use std::sync::OnceLock;

/// Roughly the processor cycles for [`Checker::check`].
const CHECK_CYCLES: f64 = 250.0;
/// A skeleton is crowded once it has an end or a check for each so many symbols of the window. Its ends among
/// the last few are still found, so that the stretch around it can close.
const CROWDED: usize = 16;
const TAIL: usize = 2 << 10;

/// In its high half a skeleton's number, and in the low one after how many symbols it ends.
type Mark = u64;

/// Myers' search for one skeleton, and what has been found.
struct Checker<'a> {
    filter: &'a SetFilter,
    letters: &'a [u8],
    found: &'a mut Vec<Mark>,
    /// By skeleton, how many more ends and checks make it crowded. Empty if none is to be.
    room: &'a mut [u32],
}

impl Checker<'_> {
    /// Counts one end or check.
    #[inline(always)]
    fn is_crowded(&mut self, skeleton: usize) -> bool {
        self.room.get_mut(skeleton).is_some_and(|room| {
            *room = room.saturating_sub(1);
            *room == 0
        })
    }

    #[inline]
    fn add(&mut self, skeleton: usize, symbols: usize) {
        if self.is_crowded(skeleton) {
            return;
        }
        self.found.push((skeleton as u64) << 32 | symbols as u64);
    }

    /// Adds the ends of a skeleton's matches within some symbols.
    #[inline]
    fn check(&mut self, skeleton: usize, symbols: Range<usize>) {
        if self.is_crowded(skeleton) {
            return;
        }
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

/// The kernels whose time doesn't depend on the text, for some of the skeletons.
struct Tables {
    slices: Slices,
    abreast: Abreast,
}

impl Tables {
    fn new(
        skeletons: &[Skeleton],
        numbers: &[usize],
        masks: &[u32],
        odds: &Odds,
        level: Level,
    ) -> Self {
        Self {
            slices: Slices::new(skeletons, numbers, odds, level),
            abreast: Abreast::new(skeletons, numbers, masks, odds.letter_count(), level),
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
    /// For the skeletons that have no seeds; and for all, once the seeds have had to give way.
    unseeded: Tables,
    all: OnceLock<Tables>,
    odds: Odds,
    /// Roughly the processor cycles that slices would take for one symbol, with all the skeletons.
    slicing_cycles: f64,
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
    found: Vec<Mark>,
    room: Vec<u32>,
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
            unseeded: Tables::new(&skeletons, &rest, &masks, odds, level),
            all: OnceLock::new(),
            odds: odds.clone(),
            slicing_cycles: skeletons
                .iter()
                .map(|skeleton| Slices::cycles_for(skeleton, odds, level))
                .sum(),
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
        let sliced = self.unseeded.slices.len();
        format!("{} by seeds, {sliced} by bit slices", self.skeletons.len() - sliced)
    }

    pub fn simd(&self) -> Simd {
        vector::name(self.letters.level())
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.masks[..]) + self.seeds.bytes() + self.unseeded.abreast.bytes()
    }

    /// Whether most offsets are likely to be the end of nothing.
    pub fn is_sparse(&self) -> bool {
        self.rate < 0.01 * self.skeletons.len() as f64
    }

    /// All the ends in a window are held at once, so where there are many it is shorter.
    pub fn longest_window(&self) -> usize {
        ((LONGEST_WINDOW as f64 / self.rate) as usize).clamp(1 << 12, LONGEST_WINDOW)
    }

    /// Each end within `bytes`, as a skeleton's number and an offset that is given twice. With `may_crowd`, the
    /// two may instead be the first and the last of many offsets, any of which may be ends.
    pub fn find<'s>(
        &self,
        scratch: &'s mut SetScratch,
        bytes: &[u8],
        may_crowd: bool,
    ) -> impl Iterator<Item = (usize, [usize; 2])> + use<'s> {
        let SetScratch { text, slicer, found, room } = scratch;
        self.letters.spell(bytes, text);
        found.clear();
        let symbols = text.letters().len();
        room.clear();
        if may_crowd && symbols >= 2 * TAIL {
            room.resize(self.skeletons.len(), (symbols / CROWDED) as u32);
        }
        let mut checker = Checker { filter: self, letters: text.letters(), found, room };
        // Slices are slower in a short window, and where they too let much through.
        let (level, mut tables) = (self.letters.level(), &self.unseeded);
        let rival = 2.0 * self.slicing_cycles * (1 + 4096 / (symbols + 512)) as f64;
        if self.seeds.find(level, text, &mut checker, rival).is_err() {
            tally::note("seeds given up", None);
            checker.found.clear();
            tables = self.all.get_or_init(|| {
                let numbers = Vec::from_iter(0..self.skeletons.len());
                Tables::new(&self.skeletons, &numbers, &self.masks, &self.odds, level)
            });
        }
        let Tables { slices, abreast } = tables;
        let is_quicker = || slices.cycles(symbols) < abreast.cycles(symbols);
        match (slices.len() > 0).then(|| self.always_slices.unwrap_or_else(is_quicker)) {
            Some(true) => {
                slicer.get_or_insert_with(|| slices.slicer()).find(slices, text, &mut checker)
            }
            Some(false) => abreast.find(&mut checker),
            None => {}
        }
        let room = &*std::mem::take(&mut checker.room);
        let crowded = || (0..room.len()).filter(|&skeleton| room[skeleton] == 0);
        for skeleton in crowded() {
            tally::note("crowded skeleton", None);
            checker.check(skeleton, symbols - TAIL - LONGEST..symbols);
        }
        let crowded =
            Vec::from_iter(crowded().map(|skeleton| (skeleton, [0, text.offset(symbols - TAIL)])));
        sort_words(found);
        found.dedup();
        let ends = found
            .iter()
            .map(|&found| ((found >> 32) as usize, [text.offset(found as u32 as usize); 2]));
        ends.chain(crowded)
    }
}
