//! The cost of one text as each of many words.
//!
//! The bit vectors of Myers (1999), with Hyyrö's term for swaps, count the edits. Where every edit
//! has one price, that count gives the cost. Otherwise it only rules words out, and a band of the
//! usual table prices the rest.

use super::codes::Code;
use approx_weighted::Costs;
use automaton_core::kernel::Pace;

/// The cost of each kind of edit. A forbidden one costs more than any k.
#[derive(Clone, Copy)]
pub(super) struct Prices {
    extra: u64,
    missing: u64,
    wrong: u64,
    swap: u64,
    /// The least of them all, and the lesser of `extra` and `missing`.
    pub least: u32,
    pub least_gap: u32,
    pub has_swaps: bool,
    /// Whether a cost is `least` times the number of edits.
    are_equal: bool,
}

impl Prices {
    /// `None` if some symbol has costs of its own, or an edit is free.
    pub fn of(costs: &Costs) -> Option<Self> {
        let ((extra, missing, wrong), swap) = (costs.defaults(), costs.swap());
        let are_by_kind = *costs == Costs::uniform(extra, missing, wrong).with_swap(swap);
        let (least, has_swaps) =
            (extra.min(missing).min(wrong).min(swap), swap != Costs::FORBIDDEN);
        (are_by_kind && least > 0).then_some(Self {
            extra: extra.into(),
            missing: missing.into(),
            wrong: wrong.into(),
            swap: swap.into(),
            least,
            least_gap: extra.min(missing),
            has_swaps,
            are_equal: [extra, missing, wrong] == [least; 3] && (swap == least || !has_swaps),
        })
    }

    /// The least cost of a text and a word that have these lengths.
    #[inline]
    pub fn of_lengths(&self, text: usize, word: usize) -> u64 {
        let each = if text > word { self.extra } else { self.missing };
        each.saturating_mul(text.abs_diff(word) as u64)
    }
}

/// One word of 64 cells of a column of the table.
#[derive(Clone, Copy)]
struct Block {
    /// The cells that cost one more than the cell above, and those that cost one less.
    up: u64,
    down: u64,
    /// For swaps: the cells that cost what their diagonal neighbour does, and those that held the
    /// last code.
    same: u64,
    holding: u64,
}

impl Block {
    const FIRST: Self = Self { up: u64::MAX, down: 0, same: 0, holding: 0 };

    /// Moves on by a code, which the cells `holding` hold. The carries come from the block above,
    /// and are left for the block below: of a cost that rises, of one that falls, and of a swap.
    #[inline(always)]
    fn step(&mut self, holding: u64, has_swaps: bool, carries: &mut [u64; 3]) {
        let (Self { up, down, .. }, [rise, fall, swap]) = (*self, *carries);
        let (matched, may_swap) = (holding | fall, !self.same & holding);
        let swapped = if has_swaps { (may_swap << 1 | swap) & self.holding } else { 0 };
        let same = ((matched & up).wrapping_add(up) ^ up) | matched | down | swapped;
        let (rises, falls) = (down | !(same | up), up & same);
        *carries = [rises >> 63, falls >> 63, may_swap >> 63];
        let (rises, falls) = (rises << 1 | rise, falls << 1 | fall);
        *self = Self { up: falls | !(same | rises), down: rises & same, same, holding };
    }
}

/// A text, and the working memory for comparing it with words.
#[derive(Default)]
pub(super) struct Comparer {
    /// The text whose bits are in `masks`.
    text: Vec<Code>,
    /// For each code, a row of blocks with a bit for each place at which the text has it.
    masks: Vec<u64>,
    blocks: Vec<Block>,
    /// Three rows of the table of costs.
    rows: [Vec<u64>; 3],
    pace: Pace,
}

impl Comparer {
    /// Readies it for a text, whose codes are all below `codes`.
    pub fn start(&mut self, text: &[Code], codes: usize) {
        let width = self.text.len().div_ceil(64);
        for (place, &code) in self.text.iter().enumerate() {
            self.masks[usize::from(code) * width + place / 64] = 0;
        }
        let width = text.len().div_ceil(64);
        if self.masks.len() < codes * width {
            self.masks = vec![0; codes * width];
        }
        for (place, &code) in text.iter().enumerate() {
            self.masks[usize::from(code) * width + place / 64] |= 1 << (place % 64);
        }
        text.clone_into(&mut self.text);
    }

    /// The cost of the text as a word, if that is at most `most`.
    #[inline]
    pub fn cost(&mut self, prices: &Prices, word: &[Code], most: u32) -> Option<u32> {
        self.pace.step();
        let has_narrow_band = || 2 * ((most / prices.least_gap) as usize) < self.text.len() / 64;
        if self.text.len() <= 64 || !has_narrow_band() {
            let at_least = self.edits(word, prices.has_swaps) as u64 * u64::from(prices.least);
            if prices.are_equal || at_least > most.into() {
                return u32::try_from(at_least).ok().filter(|&cost| cost <= most);
            }
        }
        self.cost_in_band(prices, word, most)
    }

    /// The fewest edits that make the text a word.
    #[inline(always)]
    fn edits(&mut self, word: &[Code], has_swaps: bool) -> usize {
        let (len, width) = (self.text.len(), self.text.len().div_ceil(64));
        let add = |edits: usize, (nth, block): (usize, &Block)| {
            let cells = u64::MAX >> (64 * (nth + 1)).saturating_sub(len);
            edits + (block.up & cells).count_ones() as usize
                - (block.down & cells).count_ones() as usize
        };
        if width == 1 {
            let mut only = Block::FIRST;
            for &code in word {
                only.step(self.masks[usize::from(code)], has_swaps, &mut [1, 0, 0]);
            }
            return add(word.len(), (0, &only));
        }
        self.blocks.clear();
        self.blocks.resize(width, Block::FIRST);
        for &code in word {
            self.pace.step();
            let (masks, mut carries) = (&self.masks[usize::from(code) * width..], [1, 0, 0]);
            for (block, &holding) in self.blocks.iter_mut().zip(masks) {
                block.step(holding, has_swaps, &mut carries);
            }
        }
        self.blocks.iter().enumerate().fold(word.len(), add)
    }

    /// Fills only the diagonals that `most` can pay the gaps for. A row is for one more code of the
    /// word, and its cells are for the lengths of the text, each one place further on so that the
    /// first has a neighbour.
    fn cost_in_band(&mut self, prices: &Prices, word: &[Code], most: u32) -> Option<u32> {
        let Self { text, rows: [older, last, row], pace, .. } = self;
        let (gaps, too_dear) = ((most / prices.least_gap) as usize, u64::from(most) + 1);
        (text.len().abs_diff(word.len()) <= gaps).then_some(())?;
        for cells in [&mut *older, &mut *last, &mut *row] {
            cells.clear();
            cells.resize(text.len() + 2, too_dear);
        }
        for len in 0..=text.len().min(gaps) {
            last[len + 1] = len as u64 * prices.extra;
        }
        for (done, &code) in word.iter().enumerate() {
            pace.step();
            let first = (done + 1).saturating_sub(gaps);
            row[first] = too_dear;
            for len in first..=text.len().min(done + 1 + gaps) {
                let mut cost = (last[len + 1] + prices.missing).min(row[len] + prices.extra);
                if len > 0 {
                    cost =
                        cost.min(last[len] + if text[len - 1] == code { 0 } else { prices.wrong });
                }
                if len > 1 && done > 0 && [text[len - 2], text[len - 1]] == [code, word[done - 1]] {
                    cost = cost.min(older[len - 1] + prices.swap);
                }
                row[len + 1] = cost.min(too_dear);
            }
            std::mem::swap(older, last);
            std::mem::swap(last, row);
        }
        u32::try_from(last[text.len() + 1]).ok().filter(|&cost| cost <= most)
    }
}
