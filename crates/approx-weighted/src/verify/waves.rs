//! The verifier of plain words, which needs no table of the word: furthest-reaching diagonals
//! (Ukkonen, 1985).
//!
//! Where each kind of edit has one cost, costs never fall along a diagonal of the table of
//! distances. So it is enough to know, for each cost, how far down each diagonal that cost reaches.
//! Those reaches are the cost's *wave*. A wave is made from cheaper waves by one more edit, and
//! then by sliding along the symbols that agree. Two edits of cost 1 take three waves and nine
//! cells, however long the word is.

use crate::costs::EditKind;
use crate::model::words::{AT_ONCE, Code, Word};
use automaton_core::kernel::sort_words;

/// The reach of a diagonal that its wave doesn't touch. It stays negative, whatever is added.
const UNREACHED: i32 = i32::MIN / 2;
/// No more waves than this are laid out. Dearer matches are left to another verifier.
const MOST_WAVES: usize = 256;

/// A cost, and the gaps that it is made with if those count. Less is better.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Price {
    pub cost: u32,
    pub gaps: u32,
}

struct Wave {
    price: Price,
    /// For each kind of edit, the row of [`Reached`] that holds the wave from which that edit leads
    /// here. Row 0 is never reached, and wave n is in row n + 1.
    after_extra: usize,
    after_missing: usize,
    after_wrong: usize,
    after_swap: usize,
    /// The most missing symbols and the most extra ones that the wave's cost can pay for. They
    /// bound its diagonals.
    missing: usize,
    extra: usize,
}

/// The waves that some costs make, the cheapest first.
pub(crate) struct Waves {
    waves: Vec<Wave>,
    /// Every wave that costs less than this is listed.
    complete_below: u32,
    /// The column of [`Reached`] that holds diagonal 0.
    middle: usize,
}

/// The outcome of a run: by wave and diagonal, how many of the word's symbols are reached. On
/// diagonal d, the text has d more symbols than the word.
#[derive(Debug, Default)]
pub(crate) struct Reached {
    cells: Vec<i32>,
    stride: usize,
    /// How many starts beyond the first the cells have room for.
    spread: usize,
}

impl Waves {
    /// For costs [by kind](crate::costs::Costs::by_kind), none of which is 0.
    pub fn new([extra, missing, wrong, swap]: [u32; 4], counts_gaps: bool, max_cost: u32) -> Self {
        let step =
            |cost: u32, is_gap: bool| u64::from(cost) << 32 | u64::from(is_gap && counts_gaps);
        let steps = [step(extra, true), step(missing, true), step(wrong, false), step(swap, false)];
        let (mut prices, mut done) = (vec![0u64], 0);
        while let Some(&price) = prices.get(done).filter(|_| done < MOST_WAVES) {
            let next = steps.iter().filter_map(|&step| price.checked_add(step));
            prices.extend(next.filter(|&next| next >> 32 <= max_cost.into()));
            sort_words(&mut prices[done..]);
            prices.dedup();
            done += 1;
        }
        let complete_below = prices.get(done).map_or(u32::MAX, |&next| (next >> 32) as u32);
        let mut waves: Vec<Wave> = Vec::new();
        for &price in &prices[..done] {
            let row = |step| Some(prices.binary_search(&price.checked_sub(step)?).ok()? + 1);
            let [after_extra, after_missing, after_wrong, after_swap] =
                steps.map(|step| row(step).unwrap_or(0));
            let most = |count: fn(&Wave) -> usize, own: usize| {
                let before = |row: usize| Some(count(&waves[row.checked_sub(1)?]));
                let others = [after_extra, after_missing, after_wrong, after_swap].map(before);
                others.into_iter().chain([before(own).map(|count| count + 1)]).flatten().max()
            };
            waves.push(Wave {
                price: Price { cost: (price >> 32) as u32, gaps: price as u32 },
                missing: most(|wave| wave.missing, after_missing).unwrap_or(0),
                extra: most(|wave| wave.extra, after_extra).unwrap_or(0),
                after_extra,
                after_missing,
                after_wrong,
                after_swap,
            });
        }
        let middle = 1 + waves.iter().map(|wave| wave.missing).max().unwrap_or(0);
        Self { waves, complete_below, middle }
    }

    /// How many waves cost at most `max_cost`, or `None` if some of those waves were left out.
    pub fn count(&self, max_cost: u32) -> Option<usize> {
        let count = self.waves.partition_point(|wave| wave.price.cost <= max_cost);
        (max_cost < self.complete_below).then_some(count)
    }

    /// The cells in the first so many waves.
    pub fn cells(&self, count: usize) -> usize {
        self.waves[..count].iter().map(|wave| wave.missing + wave.extra + 1).sum()
    }

    #[cold]
    fn lay_out(&self, reached: &mut Reached, spread: usize) {
        let extra = self.waves.iter().map(|wave| wave.extra).max().unwrap_or(0);
        (reached.stride, reached.spread) = (self.middle + extra + spread + 2, spread);
        reached.cells.clear();
        reached.cells.resize(reached.stride * (self.waves.len() + 1), UNREACHED);
    }

    /// Runs `count` waves of a word against a padded text. Matches start at the text's first
    /// symbol, or at one of the next `spread`. Returns whether any wave reaches the word's end.
    /// `reached` must not be shared with another `Waves`.
    #[inline(always)]
    pub fn run(
        &self,
        reached: &mut Reached,
        word: Word<'_>,
        text: &[Code],
        [count, spread]: [usize; 2],
    ) -> bool {
        if reached.spread != spread || reached.cells.is_empty() {
            self.lay_out(reached, spread);
        }
        let (stride, cells, len) = (reached.stride, &mut reached.cells[..], word.len as i32);
        let mut furthest = 0;
        for diagonal in 0..=spread {
            let rows = slide(word, text, 0, diagonal as isize);
            (cells[stride + self.middle + diagonal], furthest) = (rows, furthest.max(rows));
        }
        for (row, wave) in (2..).zip(&self.waves[1..count]) {
            let [after_extra, after_missing, after_wrong] =
                [wave.after_extra, wave.after_missing, wave.after_wrong].map(|row| row * stride);
            for column in self.middle - wave.missing..self.middle + wave.extra + spread + 1 {
                let edited = cells[after_wrong + column].max(cells[after_missing + column + 1]) + 1;
                let mut rows = edited.max(cells[after_extra + column - 1]).min(len);
                let diagonal = column as isize - self.middle as isize;
                if wave.after_swap > 0 {
                    let before = cells[wave.after_swap * stride + column];
                    if is_swap(word.codes(), text, before as usize, diagonal) {
                        rows = rows.max(before + 2);
                    }
                }
                if rows >= 0 {
                    rows = slide(word, text, rows as usize, diagonal);
                }
                (cells[row * stride + column], furthest) = (rows, furthest.max(rows));
            }
        }
        furthest == len
    }

    /// After a run from one start: the cheapest wave in which a word of `len` symbols matches
    /// exactly `symbols` symbols of the text.
    #[inline(always)]
    pub fn first(
        &self,
        reached: &Reached,
        len: usize,
        count: usize,
        symbols: usize,
    ) -> Option<usize> {
        let column = (self.middle + symbols).checked_sub(len).filter(|&at| at < reached.stride)?;
        (0..count).find(|wave| reached.cells[(wave + 1) * reached.stride + column] == len as i32)
    }

    #[inline(always)]
    pub fn price(&self, wave: usize) -> Price {
        self.waves[wave].price
    }

    /// After a run from one start: appends the columns of the match that covers all of `text`, the
    /// last column first. Ties are broken as the [general verifier](super::general) breaks them.
    pub fn trace(
        &self,
        reached: &Reached,
        (word, text): (&[Code], &[Code]),
        count: usize,
        columns: &mut Vec<EditKind>,
    ) -> Option<()> {
        let mut row = 1 + self.first(reached, word.len(), count, text.len())?;
        let (mut rows, mut symbols) = (word.len(), text.len());
        while rows + symbols > 0 {
            let wave = &self.waves[row - 1];
            let reaches = |row: usize, rows: usize, symbols: usize| {
                reached.cells[row * reached.stride + self.middle + symbols - rows] >= rows as i32
            };
            let (kind, has_both) = (EditKind::Same, rows > 0 && symbols > 0);
            let column;
            (column, row, rows, symbols) = if has_both && word[rows - 1] == text[symbols - 1] {
                (kind, row, rows - 1, symbols - 1)
            } else if has_both && reaches(wave.after_wrong, rows - 1, symbols - 1) {
                (EditKind::Wrong, wave.after_wrong, rows - 1, symbols - 1)
            } else if symbols > 0 && reaches(wave.after_extra, rows, symbols - 1) {
                (EditKind::Extra, wave.after_extra, rows, symbols - 1)
            } else if rows.min(symbols) > 1
                && is_swap(word, text, rows - 2, symbols as isize - rows as isize)
                && reaches(wave.after_swap, rows - 2, symbols - 2)
            {
                columns.push(EditKind::Swapped);
                (EditKind::Swapped, wave.after_swap, rows - 2, symbols - 2)
            } else {
                (EditKind::Missing, wave.after_missing, rows - 1, symbols)
            };
            columns.push(column);
        }
        Some(())
    }
}

/// Whether the next two symbols of the word after `rows` stand in the text, on this diagonal, in
/// the other order.
#[inline(always)]
fn is_swap(word: &[Code], text: &[Code], rows: usize, diagonal: isize) -> bool {
    let pair = |codes: &[Code], at: usize| codes.get(at..)?.first_chunk::<2>().copied();
    let (own, seen) = (pair(word, rows), pair(text, rows.wrapping_add_signed(diagonal)));
    own.is_some_and(|[first, second]| seen == Some([second, first]))
}

/// Slides down a diagonal from `rows` symbols of the word while the text agrees, and returns how
/// many symbols are then reached.
#[inline(always)]
fn slide(word: Word<'_>, text: &[Code], mut rows: usize, diagonal: isize) -> i32 {
    let load = |codes: &[Code], at: usize| {
        let [a, b, c, d] = codes.get(at..)?.first_chunk::<AT_ONCE>()?.map(u64::from);
        Some(a | b << 16 | c << 32 | d << 48)
    };
    while let (Some(own), Some(seen)) =
        (load(word.padded, rows), load(text, rows.wrapping_add_signed(diagonal)))
    {
        rows += (own ^ seen).trailing_zeros() as usize / Code::BITS as usize;
        if own != seen || rows >= word.len {
            break;
        }
    }
    rows.min(word.len) as i32
}
