//! The steps of the wide table kernel, cached: a lazy DFA over its states.
//!
//! With thousands of positions a step is slow, yet a list of words only ever reaches a few thousand
//! states: about one for each prefix of a word. So each step taken is kept in a [`StepCache`].
//! While the text keeps filling the cache with new states, the plain kernel runs instead.

use crate::tables::{Plain, Tables};
use crate::wide::Wide;
use automaton_core::kernel::{
    Account, CellId, ClassId, ContextId, Row, Scan, StepCache, Stepper, Terms, Window, tally,
};
use bit_streams::kernel::Host;

const CACHE_BYTES: usize = 4 << 20;
/// With more kinds of step out of a state than this, too few states would fit.
const WIDEST_ROW: usize = 1024;
/// Roughly the processor cycles for a step that is in the cache.
const HIT_CYCLES: usize = 10;
/// A step that is not in the cache costs about this many steps of the plain kernel.
const MISS_STEPS: usize = 6;
/// The cache's account is settled after each piece of this many bytes of text.
const PIECE: usize = 1 << 12;
const UNKNOWN: u32 = u32::MAX;
const BEGUN: u64 = u64::MAX;

/// The wide table kernel behind a cache of its steps.
pub(crate) struct Memoized {
    plain: Plain<Wide>,
    /// The number of steps out of one state: one for each context and class.
    width: usize,
}

/// One thread's cache, and the account of how well it pays.
pub(crate) struct Memo {
    /// A step is twice the next state's row, plus 1 if a match ends first.
    cache: StepCache<u32>,
    /// The key being built. A key has a pair for each word of the state that isn't 0: the word's
    /// index and its value. Most active positions belong to matches that the last symbol began.
    /// Those are left out, and a last pair `[BEGUN, kind]` names the context and class that began
    /// them.
    key: Vec<u64>,
    /// What the cache has saved, in steps of the plain kernel.
    account: Account,
    misses: usize,
    follow: Vec<u64>,
}

impl Memoized {
    pub const BYTES: usize = CACHE_BYTES + CACHE_BYTES / 2;

    pub fn new(plain: Plain<Wide>) -> Option<Self> {
        let pattern = plain.0.pattern();
        let width = pattern.alphabet().count() * pattern.contexts().count();
        (width <= WIDEST_ROW).then_some(Self { plain, width })
    }

    /// The row of a state. If the cache is full it is emptied first.
    fn row_of(&self, memo: &mut Memo, state: &[u64], begun_by: Option<usize>) -> Row {
        if memo.cache.is_full() {
            memo.cache.clear();
        }
        memo.key.clear();
        if state.iter().fold(0, |any, word| any | word) != 0 {
            let busy = (0..).zip(state).filter(|(_, word)| **word != 0);
            memo.key.extend(busy.flat_map(|(at, &word)| [at, word]));
        }
        memo.key.extend(begun_by.into_iter().flat_map(|kind| [BEGUN, kind as u64]));
        memo.cache.row_of(&memo.key)
    }

    fn load(&self, memo: &Memo, row: Row, state: &mut [u64]) {
        let mut pairs = memo.cache.key(row).as_chunks::<2>().0;
        if let [rest @ .., [BEGUN, kind]] = pairs {
            let (kind, classes) = (*kind as usize, self.plain.0.pattern().alphabet().count());
            let begun = self.plain.0.stepper().begun(kind / classes, kind % classes);
            state.iter_mut().zip(begun).for_each(|(word, begun)| *word = begun);
            pairs = rest;
        } else {
            state.fill(0);
        }
        pairs.iter().for_each(|&[at, word]| state[at as usize] |= word);
    }

    /// Takes a step that isn't remembered. `state` is only room to work in.
    #[cold]
    fn learn(
        &self,
        memo: &mut Memo,
        state: &mut Vec<u64>,
        (row, kind): (Row, usize),
        context: ContextId,
        next: ClassId,
    ) -> u32 {
        let wide = self.plain.0.stepper();
        self.load(memo, row, state);
        let accepts = wide.step(state, &mut memo.follow, true, context, next);
        let begun = wide.begun(context.index(), next.index());
        state.iter_mut().zip(begun).for_each(|(word, begun)| *word &= !begun);
        let keeps_row = !memo.cache.is_full();
        let step = (2 * self.row_of(memo, state, Some(kind)).0) | u32::from(accepts);
        if keeps_row {
            memo.cache.steps_mut(row)[kind] = step;
        }
        memo.misses += 1;
        step
    }

    fn scan_piece(
        &self,
        state: &mut Vec<u64>,
        memo: &mut Memo,
        piece: Window<'_>,
        hits: &mut Vec<usize>,
    ) {
        let pattern = self.plain.0.pattern();
        let classes = pattern.alphabet().count();
        let mut row = self.row_of(memo, state, None);
        piece.walk(
            pattern,
            #[inline(always)]
            |offset, context, next| {
                let kind = context.index() * classes + next.index();
                let step = match memo.cache.step(row, kind) {
                    UNKNOWN => self.learn(memo, state, (row, kind), context, next),
                    known => known,
                };
                if step & 1 == 1 {
                    hits.push(offset);
                }
                row = Row(step / 2);
            },
        );
        self.load(memo, row, state);
    }
}

/// What the cache may lose before it rests, in steps of the plain kernel: the cost of four misses
/// for each state that it has room for.
fn allowance(cache: &StepCache<u32>) -> usize {
    4 * cache.most_states() * MISS_STEPS
}

impl Scan for Memoized {
    type Hit = usize;
    type State = Vec<u64>;
    type Scratch = Memo;

    fn cold(&self) -> Vec<u64> {
        self.plain.cold()
    }

    fn scratch(&self) -> Memo {
        let follow = self.plain.scratch();
        let longest_key = 2 * follow.len() + 2;
        let cache = StepCache::new(self.width, UNKNOWN, CACHE_BYTES).reserved(longest_key);
        let most = allowance(&cache);
        let terms =
            Terms { opening: most, ceiling: most, first_rest: most, longest_rest: 16 * most };
        let key = Vec::with_capacity(longest_key);
        Memo { cache, key, account: Account::new(terms), misses: 0, follow }
    }

    fn scan(
        &self,
        state: &mut Vec<u64>,
        memo: &mut Memo,
        window: Window<'_>,
        hits: &mut Vec<usize>,
    ) {
        let mut rest = Some(window);
        while let Some(window) = rest {
            let piece;
            (piece, rest) = window.cut(PIECE, self.plain.0.pattern().alphabet().encoding());
            if memo.account.rest_left() > 0 {
                self.plain.scan(state, &mut memo.follow, piece, hits);
                memo.account.rested(piece.bytes.len());
            } else {
                tally::note("glushkov-memo", None);
                self.scan_piece(state, memo, piece, hits);
                memo.account
                    .settle(piece.bytes.len(), MISS_STEPS * std::mem::take(&mut memo.misses));
            }
        }
    }
}

impl Host for Memoized {
    const STREAMS: &'static str = <Plain<Wide>>::STREAMS;

    fn cycles(&self, symbols: usize) -> usize {
        symbols * HIT_CYCLES
    }

    /// While the cache isn't paying, a step costs as much as in the plain kernel.
    fn cycles_lately(&self, memo: &Memo, symbols: usize) -> usize {
        let pays_off = memo.account.rest_left() == 0
            && memo.account.balance() + PIECE > allowance(&memo.cache);
        symbols * if pays_off { HIT_CYCLES } else { self.plain.0.stepper().cycles() }
    }

    fn reaches(&self, state: &Vec<u64>, cell: CellId, cost: u32) -> bool {
        self.plain.reaches(state, cell, cost)
    }

    fn restore(&self, state: &mut Vec<u64>, reached: impl Iterator<Item = (CellId, u32)>) {
        self.plain.restore(state, reached);
    }

    fn collect(
        hits: &mut Vec<usize>,
        spare: &mut (Vec<usize>, Vec<u32>),
        least: u32,
        find: impl FnOnce(&mut Vec<usize>, &mut Vec<u32>),
    ) {
        <Plain<Wide>>::collect(hits, spare, least, find);
    }
}
