//! Bit slices: the table of edit distances, a cell at a time, for up to 512 stretches of text at
//! once.
//!
//! Each bit of a vector belongs to one stretch. Neighbouring cells differ by at most one edit, so a
//! cell takes five logical operations, with no shift or carry, whatever k is.
//!
//! The text is transposed once for all the factors, into *planes*: the plane of `[AG]` has, for
//! each column, a bit for each stretch with `A` or `G` there. Of each factor, only as many
//! positions are used as make a hit rare.

use super::check::Checker;
use crate::filter::factors::{Factor, MOST_ROWS, Odds, SpeltText};
use crate::model::myers::Deltas;
use crate::tuning::{CHECK_CYCLES, SLICE_CELL_CYCLES};
use automaton_core::kernel::vector::fearless_simd::prelude::*;
use automaton_core::kernel::vector::{self, ByteMap, Isa, Level, dispatch};
use automaton_core::kernel::{ones, tally};

/// The rows of the table that are kept in registers together: a *tile*.
const TILE: usize = 4;
/// The columns that one tile is taken across before the next tile starts.
const BLOCK: usize = 64;
/// A position whose set of codes would need a further plane is taken to hold every code.
const MOST_PLANES: usize = 64;

pub(crate) struct Slices {
    sliced: Vec<Sliced>,
    /// Each map gives, for a code, a bit for each of eight planes that holds the code. Plane 0
    /// holds every code.
    maps: Vec<ByteMap>,
    planes: usize,
    /// The symbols that each stretch reads before its own.
    overlap: usize,
    /// The cells in a column, of all the factors.
    cells: usize,
    level: Level,
}

/// The last positions of one factor, which are the rows that are worked out.
struct Sliced {
    number: usize,
    edits: usize,
    /// The plane of each row.
    tiles: Box<[[u8; TILE]]>,
    /// Whether the rows are the whole factor with nothing widened, so that a hit needs no check.
    is_whole: bool,
}

/// The working memory of [`Slices`], for any instruction set.
pub(super) trait Slicer: Send {
    fn find(&mut self, slices: &Slices, text: &SpeltText, checker: &mut Checker<'_>);
}

/// How many rows it pays to use, and the cycles that they take for a symbol.
fn best_rows(factor: &Factor, odds: &Odds, level: Level) -> (usize, f64) {
    let (Factor { rows, edits, .. }, lanes) = (factor, 8 * vector::width(level));
    // Counting the edits of a column takes as long as three cells.
    let cycles = |count: usize| {
        let checks =
            rows.get(rows.len().wrapping_sub(count)..).filter(|used| used.len() < rows.len());
        let checks = checks.map_or(0.0, |used| odds.rate(used, *edits) * CHECK_CYCLES);
        (count, (count + 3) as f64 * SLICE_CELL_CYCLES / lanes as f64 + checks)
    };
    let counts = ((edits + 1).div_ceil(TILE)..=rows.len().div_ceil(TILE)).map(|tiles| TILE * tiles);
    counts
        .map(cycles)
        .min_by(|a, b| a.1.total_cmp(&b.1))
        .expect("a factor has more rows than edits")
}

impl Slices {
    /// Roughly the processor cycles that a factor adds for a symbol of a long window.
    pub fn cycles_for(factor: &Factor, odds: &Odds, level: Level) -> f64 {
        best_rows(factor, odds, level).1
    }

    /// For the factors with these `numbers`.
    pub(super) fn new(factors: &[Factor], numbers: &[usize], odds: &Odds, level: Level) -> Self {
        let mut sets = vec![u32::MAX];
        let mut slice = |&number: &usize| {
            let Factor { rows, edits, .. } = &factors[number];
            let count = best_rows(&factors[number], odds, level).0;
            let (mut planes, mut is_whole) = (vec![0; count], count >= rows.len());
            for (plane, row) in planes.iter_mut().rev().zip(rows.iter().rev()) {
                if !sets.contains(row) && sets.len() < MOST_PLANES {
                    sets.push(*row);
                }
                *plane = sets.iter().position(|set| set == row).unwrap_or(0) as u8;
                is_whole &= *plane > 0;
            }
            Sliced { number, edits: *edits, tiles: planes.as_chunks().0.into(), is_whole }
        };
        let sliced = Vec::from_iter(numbers.iter().map(&mut slice));
        let map = |sets: &[u32]| {
            ByteMap::new(|code| {
                sets.iter()
                    .rfold(0, |bits, set| bits << 1 | set.unbounded_shr(code.into()) as u8 & 1)
            })
        };
        Self {
            maps: sets.chunks(8).map(map).collect(),
            planes: sets.len(),
            overlap: sliced.iter().map(Sliced::longest).max().unwrap_or(0),
            cells: sliced.iter().map(|sliced| TILE * sliced.tiles.len() + 3).sum(),
            sliced,
            level,
        }
    }

    /// Roughly the processor cycles for a window.
    pub fn cycles(&self, symbols: usize) -> usize {
        let lanes = 8 * vector::width(self.level);
        let columns = symbols.div_ceil(lanes) + self.overlap;
        (columns as f64 * self.cells as f64 * SLICE_CELL_CYCLES) as usize
            + columns.div_ceil(BLOCK) * self.planes * (2 * lanes + 600)
    }

    pub(super) fn slicer(&self) -> Box<dyn Slicer> {
        dispatch!(self.level, isa => Box::new(SliceMachine { isa, planes: Vec::new() }) as Box<dyn Slicer>)
    }
}

impl Sliced {
    fn longest(&self) -> usize {
        TILE * self.tiles.len() + self.edits
    }
}

struct SliceMachine<S: Isa> {
    isa: S,
    /// By block, plane and column: the stretches whose symbol the plane holds.
    planes: Vec<[S::u64s; BLOCK]>,
}

/// Bit j of word i becomes bit i of word j, in each lane of 64 vectors.
#[inline(always)]
fn transpose<S: Isa>(words: &mut [S::u64s; 64]) {
    let mut mask = u64::MAX;
    for step in [32, 16, 8, 4, 2, 1] {
        mask ^= mask << step;
        for pair in words.chunks_exact_mut(2 * step as usize) {
            let (lows, highs) = pair.split_at_mut(step as usize);
            for (low, high) in lows.iter_mut().zip(highs) {
                let swapped = (*low >> step ^ *high) & mask;
                *low ^= swapped << step;
                *high ^= swapped;
            }
        }
    }
}

impl<S: Isa> SliceMachine<S> {
    /// Transposes the text into planes. Column c of stretch s is the symbol
    /// `s × stride + c − overlap`.
    #[inline(always)]
    fn turn(&mut self, slices: &Slices, text: &SpeltText, stride: usize) {
        let (isa, blocks) = (self.isa, (stride + slices.overlap).div_ceil(BLOCK));
        self.planes
            .resize(self.planes.len().max(blocks * slices.planes), [S::u64s::splat(isa, 0); BLOCK]);
        let codes = &text.with_margins()[SpeltText::MARGIN - slices.overlap..];
        for (block, planes) in self.planes.chunks_exact_mut(slices.planes).take(blocks).enumerate()
        {
            for (map, planes) in slices.maps.iter().zip(planes.chunks_mut(8)) {
                for lane in 0..64 * S::u64s::LEN {
                    let word =
                        codes.get(lane * stride + block * BLOCK..).and_then(<[u8]>::first_chunk);
                    map.masks(
                        isa,
                        word.unwrap_or(&[0; 64]),
                        planes.len(),
                        #[inline(always)]
                        |plane, bits| {
                            planes[plane][lane % 64].as_mut_slice()[lane / 64] = bits;
                        },
                    );
                }
            }
            for plane in &mut planes[1..] {
                transpose::<S>(plane);
            }
        }
    }

    #[inline(always)]
    fn run(&mut self, slices: &Slices, text: &SpeltText, checker: &mut Checker<'_>) {
        let symbols = text.codes().len();
        let stride = symbols.div_ceil(64 * S::u64s::LEN);
        self.turn(slices, text, stride);
        let [none, all] = [0, u64::MAX].map(
            #[inline(always)]
            |word| S::u64s::splat(self.isa, word),
        );
        let level = Deltas { up: none, down: none };
        let (mut across, mut within) = ([level; BLOCK], [none; BLOCK]);
        let mut column = [[level; TILE]; MOST_ROWS / TILE];
        for sliced in &slices.sliced {
            let (first, last) = (slices.overlap - sliced.longest(), slices.overlap + stride);
            column[..sliced.tiles.len()].fill([Deltas { up: all, down: none }; TILE]);
            // The edits in the last row less k + 1, in two's complement: a hit sets the top bit.
            let surplus = TILE * sliced.tiles.len() - sliced.edits - 1;
            let mut count = [none; 6];
            ones(&[surplus as u64]).for_each(
                #[inline(always)]
                |bit| count[bit] = all,
            );
            for (start, planes) in
                (0..last).step_by(BLOCK).zip(self.planes.chunks_exact(slices.planes))
            {
                let columns = first.saturating_sub(start)..BLOCK.min(last - start);
                let across = &mut across[columns.clone()];
                for (index, (tile, state)) in sliced.tiles.iter().zip(&mut column).enumerate() {
                    let holding = tile.map(
                        #[inline(always)]
                        |plane| &planes[usize::from(plane)][columns.clone()],
                    );
                    *state = match index {
                        0 => sweep::<S>(*state, holding, across, Some(level)),
                        _ => sweep::<S>(*state, holding, across, None),
                    };
                }
                let mut any = none;
                for (deltas, within) in across.iter().zip(&mut within) {
                    let mut carry = deltas.up | deltas.down;
                    for bit in &mut count {
                        (*bit, carry) = (*bit ^ carry, carry & (*bit ^ deltas.down));
                    }
                    (*within, any) = (count[5], any | count[5]);
                }
                if any.simd_eq(0).all_true() {
                    continue;
                }
                for (at, within) in (start + columns.start..start + columns.end).zip(&within) {
                    let words =
                        if at < slices.overlap { 0 } else { within.simd_ne(0).to_bitmask() };
                    for word in ones(&[words]) {
                        for bit in ones(&[within.as_slice()[word]]) {
                            report(
                                sliced,
                                (64 * word + bit) * stride + at + 1 - slices.overlap,
                                checker,
                            );
                        }
                    }
                }
            }
        }
    }
}

/// Takes one tile across some columns, and returns the tile's new vertical differences. On entry
/// `across` has the differences along the row above the tile, unless `top` gives one value for all
/// of them. On return it has the differences along the tile's last row.
#[inline(always)]
fn sweep<S: Isa>(
    mut state: [Deltas<S::u64s>; TILE],
    holding: [&[S::u64s]; TILE],
    across: &mut [Deltas<S::u64s>],
    top: Option<Deltas<S::u64s>>,
) -> [Deltas<S::u64s>; TILE] {
    let [a, b, c, d] = holding;
    for ((((across, a), b), c), d) in across.iter_mut().zip(a).zip(b).zip(c).zip(d) {
        let mut above = top.unwrap_or(*across);
        for (left, holding) in state.iter_mut().zip([a, b, c, d]) {
            let same = *holding | left.down | above.down;
            (above, *left) = (left.turned(same), above.turned(same));
        }
        *across = above;
    }
    state
}

#[inline]
fn report(sliced: &Sliced, end: usize, checker: &mut Checker<'_>) {
    if end > checker.codes.len() {
        return;
    }
    // Near the start of the text, the zeros of the margin may have matched, so the hit is checked.
    if sliced.is_whole && end >= sliced.longest() {
        return checker.add(sliced.number, end);
    }
    let longest = checker.checks.factors[sliced.number].rows.len() + sliced.edits;
    checker.check(sliced.number, end.saturating_sub(longest)..end);
}

impl<S: Isa> Slicer for SliceMachine<S> {
    fn find(&mut self, slices: &Slices, text: &SpeltText, checker: &mut Checker<'_>) {
        tally::note("slices", Some(vector::name(slices.level)));
        self.isa.vectorize(
            #[inline(always)]
            || self.run(slices, text, checker),
        );
    }
}
