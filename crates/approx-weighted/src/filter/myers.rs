//! A vector filter for a [plain row](PlainRow), at any k: it finds the places where a match can
//! lie.
//!
//! Myers' step is transposed. A machine word holds the differences along 64 symbols of the text,
//! and a step moves it down by one position of the pattern, in up to 16 stretches of the text at
//! once. Each word is left as soon as all its costs are above k, which in random DNA is after about
//! 2k positions. So at k = 10, a pattern of 1,000 bases takes no longer than one of 50.
//!
//! Only the pattern's first positions are used: enough that chance seldom gets through them. A line
//! break is taken for one more wrong symbol. Both can only let more through.

use super::Stretch;
use super::plain_row::PlainRow;
use crate::model::myers::Deltas;
use crate::tuning::MYERS_ROW_CYCLES;
use automaton_core::Simd;
use automaton_core::kernel::vector::fearless_simd::prelude::*;
use automaton_core::kernel::vector::{self, ByteMap, Codes, Isa, Level, dispatch};
use automaton_core::kernel::{SetId, ones, tally};

/// Vectors that are worked on together, which hides the latency from one position to the next.
const VECTORS: usize = 2;
/// The positions between two tests of the costs.
const GROUP: usize = 8;

type Vectors<S> = [<S as Isa>::u64s; VECTORS];

pub(crate) struct MyersFilter {
    /// For each position that is used, the number of its set. Only the sets of those positions are
    /// numbered.
    rows: Vec<usize>,
    /// Each map gives, for a code, a bit for each of eight sets that holds the code.
    maps: Vec<ByteMap>,
    sets: usize,
    edits: usize,
    has_swaps: bool,
    /// How far a match can go on after the last position that is used.
    after: usize,
    level: Level,
    vector_lanes: usize,
}

/// How a text is dealt out: lane `l` reads `words` words from symbol `l × stride`.
#[derive(Clone, Copy)]
struct Layout {
    lanes: usize,
    words: usize,
    stride: usize,
}

/// The working memory of a [`MyersFilter`], for any instruction set.
pub(crate) trait RunFilter: Send {
    /// Appends stretches of `codes`, in no order, that between them hold every match within
    /// `codes`. A stretch may reach past the end. Returns roughly the processor cycles spent.
    fn mark(&mut self, filter: &MyersFilter, codes: &[u8], found: &mut Vec<Stretch>) -> usize;
}

impl MyersFilter {
    /// A filter that uses no more than the first `wanted` positions of the row.
    pub fn new(row: PlainRow<'_>, wanted: usize, codes: &Codes, level: Level) -> Self {
        let pattern = codes.pattern();
        let (mut numbers, mut sets) = (vec![None; pattern.sets().len()], Vec::<SetId>::new());
        let rows = Vec::from_iter(row.sets.iter().take(wanted).map(|&set| {
            *numbers[set.index()].get_or_insert_with(|| {
                sets.push(set);
                sets.len() - 1
            })
        }));
        let map = |sets: &[SetId]| {
            let mut of_class = vec![0; pattern.alphabet().count()];
            for (bit, &set) in sets.iter().enumerate() {
                (row.matching)(set).iter().for_each(|class| of_class[class.index()] |= 1 << bit);
            }
            ByteMap::new(|code| of_class[codes.class_of(code).index()])
        };
        Self {
            maps: sets.chunks(8).map(map).collect(),
            sets: sets.len(),
            edits: row.edits,
            has_swaps: row.has_swaps,
            after: row.sets.len() - rows.len() + row.edits,
            level,
            vector_lanes: vector::width(level) / 8,
            rows,
        }
    }

    /// Roughly the processor cycles for one symbol of a long text, where chance gets through so
    /// many positions.
    pub fn cycles_for(rows: usize, sets: f64, vector_bytes: usize) -> f64 {
        (((rows + 2 * GROUP) * MYERS_ROW_CYCLES) as f64 + 48.0 * sets) / (8 * vector_bytes) as f64
    }

    pub fn simd(&self) -> Simd {
        vector::name(self.level)
    }

    pub fn level(&self) -> Level {
        self.level
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.rows[..]) + size_of_val(&self.maps[..])
    }

    pub fn machine(&self) -> Box<dyn RunFilter> {
        dispatch!(self.level, isa => Box::new(FilterMachine::new(isa, self)) as Box<dyn RunFilter>)
    }

    /// Roughly the processor cycles for so many symbols of random text.
    pub fn cycles(&self, symbols: usize) -> usize {
        let layout = self.layout(symbols);
        layout.words
            * self.word_cycles(layout.lanes, self.rows.len().min(2 * self.edits + 2 * GROUP))
    }

    fn word_cycles(&self, lanes: usize, rows: usize) -> usize {
        let parts = 8 / self.vector_lanes;
        let per_map = if parts < 4 { 2 * parts } else { 64 };
        rows * MYERS_ROW_CYCLES * lanes.div_ceil(self.vector_lanes)
            + lanes * (4 + self.sets * parts + self.maps.len() * per_map)
    }

    /// Deals a text out to the lanes. Each lane starts with no match begun, and so must overlap the
    /// lane before it.
    #[inline]
    fn layout(&self, symbols: usize) -> Layout {
        let (most, overlap) = (VECTORS * self.vector_lanes, self.before());
        let fresh = symbols.saturating_sub(overlap).max(1);
        let words = (fresh.div_ceil(most) + overlap).div_ceil(64);
        let stride = 64 * words - overlap;
        Layout { lanes: fresh.div_ceil(stride), words, stride }
    }

    /// How far before the last position that is used a match can start.
    fn before(&self) -> usize {
        self.rows.len() + self.edits
    }
}

/// What one group of positions hands from a word of the text to the next.
#[derive(Clone, Copy)]
struct Border<S: Isa> {
    /// The differences down the group's positions, from the top bit.
    up: Vectors<S>,
    down: Vectors<S>,
    /// The edits at the group's last position.
    edits: Vectors<S>,
}

struct FilterMachine<S: Isa> {
    isa: S,
    /// By set, the symbols of each lane's current word that it holds.
    holding: Vec<Vectors<S>>,
    borders: Vec<Border<S>>,
    /// How many of the borders the last word wrote, and how many hold a cost that may be within k.
    written: usize,
    alive: usize,
}

/// An array in which the first `$count` vectors are the given expression, and any other is `$zero`.
macro_rules! each {
    ($count:ident, $zero:expr, $v:ident => $vector:expr) => {
        [
            {
                let $v = 0;
                $vector
            },
            if $count > 1 {
                let $v = 1;
                $vector
            } else {
                $zero
            },
        ]
    };
}

impl<S: Isa> FilterMachine<S> {
    fn new(isa: S, filter: &MyersFilter) -> Self {
        let zero = [S::u64s::splat(isa, 0); VECTORS];
        let borders =
            vec![Border { up: zero, down: zero, edits: zero }; filter.rows.len().div_ceil(GROUP)];
        Self { isa, holding: vec![zero; filter.sets], borders, written: 0, alive: 0 }
    }

    /// Notes which sets hold the next 64 symbols of one lane.
    #[inline(always)]
    fn classify(&mut self, filter: &MyersFilter, lane: usize, codes: &[u8; 64]) {
        for (map, holding) in filter.maps.iter().zip(self.holding.chunks_mut(8)) {
            map.masks(
                self.isa,
                codes,
                holding.len(),
                #[inline(always)]
                |set, bits| {
                    holding[set][lane / S::u64s::LEN].as_mut_slice()[lane % S::u64s::LEN] = bits;
                },
            );
        }
    }

    /// Takes each lane's word down the positions. Calls `passed` for each lane that may get through
    /// all of them, with the edits before the word and the differences along it.
    #[inline(always)]
    fn descend<const N: usize, const HAS_SWAPS: bool>(
        &mut self,
        filter: &MyersFilter,
        mut passed: impl FnMut(usize, usize, Deltas),
    ) {
        let (isa, most) = (self.isa, filter.edits as u64);
        let zero = [S::u64s::splat(isa, 0); VECTORS];
        let (mut up, mut down, mut left, mut right) = (zero, zero, zero, zero);
        let mut previous = zero;
        let (written, alive, groups) =
            (self.written, std::mem::take(&mut self.alive), self.borders.len());
        for (group, (rows, border)) in filter.rows.chunks(GROUP).zip(&mut self.borders).enumerate()
        {
            let count = rows.len() as u32;
            if group >= written {
                let rising = [S::u64s::splat(isa, u64::MAX << (64 - count)); VECTORS];
                *border = Border {
                    up: rising,
                    down: zero,
                    edits: each!(N, zero[0], v => left[v] + u64::from(count)),
                };
            }
            // Each position shifts its old difference out at the top, and its new one in below.
            let (mut border_up, mut border_down) = (border.up, border.down);
            for &row in rows {
                let holding = &self.holding[row];
                each!(N, (), v => {
                    let mut along = Deltas { up: up[v], down: down[v] };
                    let carry = Deltas { up: border_up[v] >> 63, down: border_down[v] >> 63 };
                    let mut held = holding[v];
                    if HAS_SWAPS {
                        // The second symbol of a swap is taken to match, so that the pair counts as
                        // one wrong symbol.
                        held |= (held << 1 | 1u64) & std::mem::replace(&mut previous[v], held);
                    }
                    let across = along.step(held, carry).0;
                    border_up[v] = border_up[v] << 1 | across.up >> 63;
                    border_down[v] = border_down[v] << 1 | across.down >> 63;
                    (up[v], down[v]) = (along.up, along.down);
                });
            }
            let above = right;
            left = border.edits;
            right = each!(N, zero[0], v => above[v] + border_up[v].count_ones() - border_down[v].count_ones());
            let shift = 64 - count;
            *border = Border {
                up: each!(N, zero[0], v => border_up[v] << shift),
                down: each!(N, zero[0], v => border_down[v] << shift),
                edits: right,
            };
            self.written = group + 1;
            // Costs change by at most one a position. So between costs of 5 and 7 that are eight
            // positions apart, none is below (5 + 7 − 8) / 2.
            let [near, far] = each!(N, S::mask64s::splat(isa, false), v => (above[v] + right[v]).simd_le(2 * most + u64::from(count)));
            self.alive = if (near | far).any_true() { group + 1 } else { self.alive };
            if group + 1 < alive.min(groups) {
                continue;
            }
            let low = each!(N, 0, v => may_dip::<S>(left[v], up[v], down[v], most));
            let lanes = low[0] | low[1] << S::u64s::LEN;
            if lanes == 0 {
                return;
            } else if group + 1 == groups {
                for lane in ones(&[lanes]) {
                    let of = |words: Vectors<S>| {
                        words[lane / S::u64s::LEN].as_slice()[lane % S::u64s::LEN]
                    };
                    passed(lane, of(left) as usize, Deltas { up: of(up), down: of(down) });
                }
            }
        }
    }

    #[inline(always)]
    fn run<const N: usize, const HAS_SWAPS: bool>(
        &mut self,
        filter: &MyersFilter,
        codes: &[u8],
        layout: Layout,
        found: &mut Vec<Stretch>,
    ) -> usize {
        let Layout { lanes, words, stride } = layout;
        (self.written, self.alive) = (0, filter.edits.div_ceil(GROUP));
        // An idle lane has symbols that nothing holds, and so stops at once.
        if lanes < N * S::u64s::LEN {
            self.holding.fill([S::u64s::splat(self.isa, 0); VECTORS]);
        }
        let mut cycles = 0;
        for time in (0..64 * words).step_by(64) {
            for lane in 0..lanes {
                let rest = codes.get(lane * stride + time..).unwrap_or_default();
                vector::prefetch(self.isa, rest, 256);
                let mut padded;
                let word = match rest.first_chunk() {
                    Some(word) => word,
                    None => {
                        padded = [0; 64];
                        padded[..rest.len()].copy_from_slice(rest);
                        &padded
                    }
                };
                self.classify(filter, lane, word);
            }
            self.descend::<N, HAS_SWAPS>(filter, |lane, edits, deltas| {
                if lane == 0 || time + 64 > filter.before() {
                    found.extend(around(filter, lane * stride + time, edits, deltas));
                    cycles += 200;
                }
            });
            cycles += filter.word_cycles(lanes, self.written * GROUP);
        }
        cycles
    }
}

/// A bit for each lane in which a cost may be within `most`, given the cost before the word and the
/// differences along it. Within each byte, the falls are taken to come first.
#[inline(always)]
fn may_dip<S: Isa>(before: S::u64s, up: S::u64s, down: S::u64s, most: u64) -> u64 {
    let count = |bits: S::u64s| bits.bitcast::<S::u8s>().count_ones().bitcast::<S::u64s>();
    // Byte b gets 64, plus the rises before it, less the falls up to its end.
    let mut sums = (count(up) << 8) + count(!down);
    sums += sums << 8;
    sums += sums << 16;
    sums += sums << 32;
    let mut least = sums + 0x0008_1018_2028_3038;
    for shift in [32, 16, 8] {
        least = least.bitcast::<S::u8s>().min((least >> shift).bitcast::<S::u8s>()).bitcast();
    }
    (before + (least & 0xFF)).simd_le(most + 64).to_bitmask()
}

/// The symbols that a match can take if it gets through the positions within the word at `start`.
#[inline(never)]
fn around(filter: &MyersFilter, start: usize, mut edits: usize, deltas: Deltas) -> Option<Stretch> {
    let mut within = 0u64;
    for bit in 0..64 {
        edits = deltas.applied(bit, edits);
        within |= u64::from(edits <= filter.edits) << bit;
    }
    let (first, last) = (
        start + 1 + within.trailing_zeros() as usize,
        start + 1 + within.checked_ilog2()? as usize,
    );
    Some((first.saturating_sub(filter.before())..last + filter.after).into())
}

impl<S: Isa> RunFilter for FilterMachine<S> {
    fn mark(&mut self, filter: &MyersFilter, codes: &[u8], found: &mut Vec<Stretch>) -> usize {
        tally::note("Myers' filter", Some(filter.simd()));
        let layout = filter.layout(codes.len());
        self.isa.vectorize(
            #[inline(always)]
            || match layout.lanes > S::u64s::LEN {
                _ if filter.has_swaps => self.run::<VECTORS, true>(filter, codes, layout, found),
                true => self.run::<VECTORS, false>(filter, codes, layout, found),
                false => self.run::<1, false>(filter, codes, layout, found),
            },
        )
    }
}
