//! Search by `D ← J[D] & B[c]` (Navarro, §2) when the state D takes several words.
//!
//! As in [`narrow`](crate::narrow), D is cut into t groups of bits with a table each, and a step
//! takes O(t ⌈m/w⌉) time at worst. Two things make most steps quicker. A group with no bit set is
//! not looked up. And a table keeps only the words of D that its entries can touch: in a string of
//! 1,000 symbols each position is followed only by the next, so an entry takes one or two words
//! rather than 16.

use crate::re_to_glu::{FollowSets, position_masks};
use crate::tables::Tables;
use automaton_core::kernel::{BitMatrix, ClassId, ContextId, Stepper};
use automaton_core::{Error, Limits};
use std::ops::Range;
use thompson::Nfa;

/// The bits that index each default table: the first of these widths whose tables fit the budget,
/// or else 1. At width 1, J is just the Follow sets.
const WIDTHS: [usize; 3] = [8, 4, 2];
const BUDGET: usize = 8 << 20;

/// The tables J and B for a pattern of more than 64 positions.
pub(crate) struct Wide {
    width: usize,
    words: usize,
    tables: Vec<Table>,
    /// The entries of all tables. Entry 0 of each, which is empty, is left out.
    entries: Vec<u64>,
    /// First, with a row for each context. `last` and `nullable` are by context too.
    first: BitMatrix,
    last: BitMatrix,
    nullable: Vec<bool>,
    /// The paper's B: for each class of the alphabet, the positions that hold it.
    masks: BitMatrix,
}

/// Where the table of one group of positions lies in `Wide::entries`.
struct Table {
    positions: Range<usize>,
    /// The words of D that an entry covers.
    words: Range<usize>,
    start: usize,
    /// The distance in `entries` from this table's entries for one context to its entries for the
    /// next. It is 0 if no assertion affects these positions.
    context_stride: usize,
}

/// What the layout needs to know of one position's Follow set, over all contexts.
struct Shape {
    words: Range<usize>,
    varies: bool,
}

/// The words of a Follow row, less the bit that says that it accepts.
fn positions_of(rows: &BitMatrix, row: usize, m: usize) -> impl Iterator<Item = u64> + '_ {
    let words = rows.row(row)[..m.div_ceil(64)].iter().enumerate();
    words.map(move |(index, &word)| if index == m / 64 { word & !(1 << (m % 64)) } else { word })
}

/// Bit i is set if byte i of `word` is not 0.
#[inline(always)]
fn nonzero_bytes(word: u64) -> u64 {
    const LOW: u64 = 0x7F7F_7F7F_7F7F_7F7F;
    ((((word & LOW) + LOW) | word) & !LOW).wrapping_mul(0x0002_0408_1020_4081) >> 56
}

fn hull(a: Range<usize>, b: Range<usize>) -> Range<usize> {
    match (a.is_empty(), b.is_empty()) {
        (true, _) => b,
        (_, true) => a,
        _ => a.start.min(b.start)..a.end.max(b.end),
    }
}

/// Tables of `width` bits, and the words that their entries take in all.
fn layout(shapes: &[Shape], width: usize, contexts: usize) -> (Vec<Table>, usize) {
    let mut total = 0usize;
    let table = |(index, group): (usize, &[Shape])| {
        let words = group.iter().map(|shape| shape.words.clone()).fold(0..0, hull);
        let entries = 1usize.checked_shl(group.len() as u32).map_or(usize::MAX, |count| count - 1);
        let size = entries.saturating_mul(words.len().max(1));
        let varies = group.iter().any(|shape| shape.varies);
        let start = total;
        total = total.saturating_add(size.saturating_mul(if varies { contexts } else { 1 }));
        let positions = index * width..index * width + group.len();
        Table { positions, words, start, context_stride: if varies { size } else { 0 } }
    };
    (shapes.chunks(width).enumerate().map(table).collect(), total)
}

/// Building holds two matrices of Follow sets at once, and `besides` more bytes.
pub(crate) fn check_follow_sets(m: usize, besides: usize, limits: &Limits) -> Result<(), Error> {
    let matrices = BitMatrix::bytes_for(m + 1, m + 1).saturating_mul(2);
    limits.check_memory("the Follow sets", matrices.saturating_add(besides))
}

impl Wide {
    pub fn new(nfa: &Nfa, tables: Option<usize>, limits: &Limits) -> Result<Self, Error> {
        let pattern = nfa.pattern();
        let (m, contexts) = (pattern.positions().len(), pattern.contexts().all());
        let matrix = BitMatrix::bytes_for(m + 1, m + 1);
        let besides = pattern.bytes() + BitMatrix::bytes_for(pattern.alphabet().count(), m);
        check_follow_sets(m, besides, limits)?;
        let fixed = besides + matrix;

        let sets = FollowSets::new(nfa);
        let most = sets.given(|_| true);
        let least = (!pattern.looks().is_empty()).then(|| sets.given(|_| false));
        let shape = |position: usize| {
            let used = positions_of(&most, position, m).enumerate().filter(|(_, word)| *word != 0);
            Shape {
                words: used.map(|(index, _)| index..index + 1).fold(0..0, hull),
                varies: least
                    .as_ref()
                    .is_some_and(|least| least.row(position) != most.row(position)),
            }
        };
        let shapes: Vec<Shape> = (0..m).map(shape).collect();
        let mut only_rows = least.is_none().then_some(most);
        drop(least);

        let budget = BUDGET.min(limits.memory - fixed) / 8;
        let fits = |&width: &usize| layout(&shapes, width, contexts.len()).1 <= budget;
        let width =
            tables.map(|t| m.div_ceil(t)).or_else(|| WIDTHS.into_iter().find(fits)).unwrap_or(1);
        let (tables, total) = layout(&shapes, width, contexts.len());
        limits.check_memory("the Follow tables", total.saturating_mul(8).saturating_add(fixed))?;

        let mut wide = Self {
            width,
            words: m.div_ceil(64),
            tables,
            entries: vec![0; total],
            first: BitMatrix::new(contexts.len(), m),
            last: BitMatrix::new(contexts.len(), m),
            nullable: Vec::new(),
            masks: position_masks(pattern),
        };
        for looks in contexts {
            let rows = only_rows.take().unwrap_or_else(|| sets.given(|look| looks.contains(look)));
            wide.add_context(&rows, m);
        }
        Ok(wide)
    }

    fn add_context(&mut self, rows: &BitMatrix, m: usize) {
        let context = self.nullable.len();
        self.nullable.push(rows.get(m, m));
        self.first.row_mut(context).copy_from_slice(&rows.row(m)[..self.words]);
        (0..m).filter(|&i| rows.get(i, m)).for_each(|i| self.last.set(context, i));
        for table in self.tables.iter().filter(|table| context == 0 || table.context_stride > 0) {
            let len = table.words.len();
            let entries = &mut self.entries[table.start + context * table.context_stride..];
            for (bit, position) in table.positions.clone().enumerate() {
                let row = &rows.row(position)[table.words.clone()];
                let (without, with) = entries.split_at_mut(((1 << bit) - 1) * len);
                with[..len].copy_from_slice(row);
                let sources = without.iter().zip(row.iter().cycle());
                with[len..].iter_mut().zip(sources).for_each(|(with, (a, b))| *with = a | b);
            }
        }
    }

    /// The positions that are active once a match has begun with a symbol of `class`: First &
    /// B\[c\].
    pub fn begun(&self, context: usize, class: usize) -> impl Iterator<Item = u64> {
        self.first.row(context).iter().zip(self.masks.row(class)).map(|(first, mask)| first & mask)
    }

    /// Adds a table's entry for `group`, which is not 0, to `follow`.
    #[inline(always)]
    fn gather(&self, table: &Table, context: usize, group: usize, follow: &mut [u64]) {
        let len = table.words.end - table.words.start;
        let entry = &self.entries
            [table.start + context * table.context_stride + (group - 1) * len..][..len];
        match (&mut follow[table.words.start..][..len], entry) {
            ([union], [entry]) => *union |= entry,
            (union, entry) => {
                union.iter_mut().zip(entry).for_each(|(union, entry)| *union |= entry)
            }
        }
    }

    /// Removes from `state` the group of bits from `start`, and returns them.
    #[inline(always)]
    fn take_group(&self, state: &mut [u64], start: usize) -> usize {
        let (word, shift, mask) = (start / 64, start % 64, (1u64 << self.width) - 1);
        let mut group = state[word] >> shift & mask;
        state[word] &= !(mask << shift);
        if shift + self.width > 64
            && let Some(next) = state.get_mut(word + 1)
        {
            group |= *next << (64 - shift) & mask;
            *next &= !(mask >> (64 - shift));
        }
        group as usize
    }
}

impl Tables for Wide {
    fn tables(&self) -> usize {
        self.tables.len()
    }

    fn bytes(&self) -> usize {
        8 * self.entries.len() + self.masks.bytes() + self.first.bytes() + self.last.bytes()
    }

    fn cycles(&self) -> usize {
        40 + 6 * self.words
    }

    fn words(state: &Self::State) -> &[u64] {
        state
    }

    fn words_mut(state: &mut Self::State) -> &mut [u64] {
        state
    }
}

impl Stepper for Wide {
    type State = Vec<u64>;
    /// J\[D\], as it is gathered.
    type Scratch = Vec<u64>;

    fn name(&self) -> &'static str {
        "glushkov-wide"
    }

    fn dead(&self) -> Vec<u64> {
        vec![0; self.words]
    }

    fn scratch(&self) -> Vec<u64> {
        self.dead()
    }

    #[inline(always)]
    fn step(
        &self,
        state: &mut Vec<u64>,
        follow: &mut Vec<u64>,
        start: bool,
        context: ContextId,
        next: ClassId,
    ) -> bool {
        let context = context.index();
        let (state, follow) = (&mut state[..], &mut follow[..]);
        let words = state.len();
        let (first, last) = (self.first.row(context), self.last.row(context));
        let ending = state.iter().zip(last).fold(0, |any, (state, last)| any | state & last);
        if start {
            follow.copy_from_slice(first)
        } else {
            follow.fill(0)
        }
        if self.width == 8 {
            // A bit for each byte that isn't 0, so that few branches depend on the text.
            for (index, words) in state.chunks(8).enumerate() {
                let mut busy = words.iter().rfold(0, |busy, &word| busy << 8 | nonzero_bytes(word));
                while busy != 0 {
                    let byte = busy.trailing_zeros() as usize;
                    let group = words[byte / 8] >> (byte % 8 * 8) & 0xFF;
                    self.gather(&self.tables[64 * index + byte], context, group as usize, follow);
                    busy &= busy - 1;
                }
            }
        } else {
            for word in 0..words {
                while state[word] != 0 {
                    let table = &self.tables
                        [(word * 64 + state[word].trailing_zeros() as usize) / self.width];
                    self.gather(
                        table,
                        context,
                        self.take_group(state, table.positions.start),
                        follow,
                    );
                }
            }
        }
        let survivors = follow.iter().zip(self.masks.row(next.index()));
        state.iter_mut().zip(survivors).for_each(|(state, (follow, mask))| *state = follow & mask);
        ending != 0 || (start && self.nullable[context])
    }
}
