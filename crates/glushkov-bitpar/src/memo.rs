//! Steps of the wide table kernel, remembered.
//!
//! With thousands of positions a step is slow, yet a list of words only ever reaches a few
//! thousand states. So each state that turns up gets a number, and each step taken is kept. The
//! memory is fixed: it is emptied when full, and passed by while the text keeps filling it.

use crate::streams::Host;
use crate::tables::Tables;
use crate::wide::Wide;
use automaton_core::kernel::{ClassId, ContextId, Scan, Stepped, Stepper, Window, tally};

/// The bytes for steps, and as many again for states.
const HALF: usize = 2 << 20;
/// With more kinds of step out of a state than this, too few states would fit.
const WIDEST_ROW: usize = 1024;
/// Roughly the cycles for a step that is remembered, and for one that is new, in plain steps.
const HIT_CYCLES: usize = 10;
const MISS_STEPS: usize = 6;
/// The memory is judged after this many bytes of text.
const PIECE: usize = 1 << 12;
const UNKNOWN: u32 = u32::MAX;
const BEGUN: u32 = u32::MAX;

pub(crate) struct Memoized {
    plain: Stepped<Wide>,
    /// The steps out of one state: for each context and class.
    row: usize,
}

pub(crate) struct Memo {
    /// For each state and kind of step, twice the start of the next state's row, plus 1 if a match
    /// ends first.
    steps: Vec<u32>,
    /// The words of each state that aren't 0, with their places; and where each state's end. Most
    /// of a state is the matches just begun, so a last entry at `BEGUN` names the step that began
    /// them instead.
    words: Vec<(u32, u64)>,
    ends: Vec<u32>,
    /// A hash table of the states' numbers, never more than half full.
    numbers: Vec<u32>,
    /// The steps that it has saved, less what its misses have cost. Below 0, it is passed by.
    credit: isize,
    follow: Vec<u64>,
}

impl Memoized {
    pub const BYTES: usize = 3 * HALF;

    pub fn new(plain: Stepped<Wide>) -> Option<Self> {
        let row = plain.pattern().alphabet().count() * plain.pattern().contexts().count();
        (row <= WIDEST_ROW).then_some(Self { plain, row })
    }

    fn most_states(&self) -> usize {
        (HALF / 4 / self.row).min(1 << 14)
    }

    /// Enough to fill the memory once.
    fn most_credit(&self) -> isize {
        (4 * self.most_states() * MISS_STEPS) as isize
    }

    /// The number of a state. If the memory has no room for a new one, it is emptied first, and
    /// the second result is true.
    fn number(&self, memo: &mut Memo, state: &[u64], begun_by: Option<usize>) -> (usize, bool) {
        let is_full = memo.ends.len() == self.most_states()
            || memo.words.len() + state.len() >= memo.words.capacity();
        if is_full {
            memo.steps.clear();
            memo.words.clear();
            memo.ends.clear();
            memo.numbers.fill(UNKNOWN);
        }
        let start = memo.words.len();
        if state.iter().fold(0, |any, word| any | word) != 0 {
            memo.words.extend((0..).zip(state.iter().copied()).filter(|(_, word)| *word != 0));
        }
        memo.words.extend(begun_by.map(|step| (BEGUN, step as u64)));
        let mix = |hash: u64, &(at, word): &(u32, u64)| {
            (hash.rotate_left(23) ^ word ^ word >> 32)
                .wrapping_add(at.into())
                .wrapping_mul(0x9E37_79B9_7F4A_7C15)
        };
        let mut slot = (memo.words[start..].iter().fold(0, mix) >> 40) as usize;
        loop {
            slot &= memo.numbers.len() - 1;
            match memo.numbers[slot] {
                UNKNOWN => break,
                known if *memo.words_of(known as usize) == memo.words[start..] => {
                    memo.words.truncate(start);
                    return (known as usize, is_full);
                }
                _ => slot += 1,
            }
        }
        memo.numbers[slot] = memo.ends.len() as u32;
        memo.ends.push(memo.words.len() as u32);
        memo.steps.resize(memo.ends.len() * self.row, UNKNOWN);
        (memo.ends.len() - 1, is_full)
    }

    fn load(&self, memo: &Memo, number: usize, state: &mut [u64]) {
        let mut words = memo.words_of(number);
        if let [rest @ .., (BEGUN, step)] = words {
            let (step, classes) = (*step as usize, self.plain.pattern().alphabet().count());
            let begun = self.plain.stepper().begun(step / classes, step % classes);
            state.iter_mut().zip(begun).for_each(|(word, begun)| *word = begun);
            words = rest;
        } else {
            state.fill(0);
        }
        words.iter().for_each(|&(at, word)| state[at as usize] |= word);
    }

    /// Takes a step that isn't remembered. `state` is only room to work in.
    #[cold]
    fn learn(
        &self,
        memo: &mut Memo,
        state: &mut Vec<u64>,
        at: usize,
        context: ContextId,
        next: ClassId,
    ) -> u32 {
        self.load(memo, at / self.row, state);
        let accepts = self.plain.stepper().step(state, &mut memo.follow, true, context, next);
        state
            .iter_mut()
            .zip(self.plain.stepper().begun(context.index(), next.index()))
            .for_each(|(word, begun)| *word &= !begun);
        let (number, was_emptied) = self.number(memo, state, Some(at % self.row));
        let step = (2 * number * self.row) as u32 | u32::from(accepts);
        if !was_emptied {
            memo.steps[at] = step;
        }
        memo.credit -= MISS_STEPS as isize;
        step
    }

    fn scan_piece(
        &self,
        state: &mut Vec<u64>,
        memo: &mut Memo,
        piece: Window<'_>,
        hits: &mut Vec<usize>,
    ) {
        let pattern = self.plain.pattern();
        let classes = pattern.alphabet().count();
        let mut row = self.number(memo, state, None).0 * self.row;
        pattern.walk(
            piece,
            #[inline(always)]
            |offset, context, next| {
                let at = row + context.index() * classes + next.index();
                let step = match memo.steps[at] {
                    UNKNOWN => self.learn(memo, state, at, context, next),
                    known => known,
                };
                if step & 1 == 1 {
                    hits.push(offset);
                }
                row = step as usize / 2;
            },
        );
        self.load(memo, row / self.row, state);
    }
}

impl Memo {
    fn words_of(&self, number: usize) -> &[(u32, u64)] {
        let start = number.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.words[start as usize..self.ends[number] as usize]
    }
}

impl Scan for Memoized {
    type Hit = usize;
    type State = Vec<u64>;
    type Scratch = Memo;

    fn cold(&self) -> Vec<u64> {
        self.plain.cold()
    }

    fn scratch(&self) -> Memo {
        let states = self.most_states();
        Memo {
            steps: Vec::with_capacity(states * self.row),
            words: Vec::with_capacity(HALF / size_of::<(u32, u64)>()),
            ends: Vec::with_capacity(states),
            numbers: vec![UNKNOWN; (2 * states).next_power_of_two()],
            credit: self.most_credit(),
            follow: self.plain.scratch(),
        }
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
            (piece, rest) = window.cut(PIECE, self.plain.pattern().alphabet().encoding());
            if memo.credit < 0 {
                self.plain.scan(state, &mut memo.follow, piece, hits);
                memo.credit += piece.bytes.len().div_ceil(8) as isize;
            } else {
                tally::note("glushkov-memo", None);
                self.scan_piece(state, memo, piece, hits);
                memo.credit = self.most_credit().min(memo.credit + piece.bytes.len() as isize);
            }
        }
    }
}

impl Host for Memoized {
    const STREAMS: &'static str = <Stepped<Wide>>::STREAMS;

    fn cycles(&self, symbols: usize) -> usize {
        symbols * HIT_CYCLES
    }

    /// While the memory is earning little, a step costs what it does without it.
    fn cycles_lately(&self, memo: &Memo, symbols: usize) -> usize {
        let earns = memo.credit > self.most_credit() - PIECE as isize;
        symbols * if earns { HIT_CYCLES } else { self.plain.stepper().cycles() }
    }

    fn reaches(state: &Vec<u64>, position: usize, cost: u32) -> bool {
        <Stepped<Wide>>::reaches(state, position, cost)
    }

    fn restore(&self, state: &mut Vec<u64>, reached: impl Iterator<Item = (usize, u32)>) {
        self.plain.restore(state, reached);
    }

    fn collect(
        hits: &mut Vec<usize>,
        spare: &mut (Vec<usize>, Vec<u32>),
        least: u32,
        find: impl FnOnce(&mut Vec<usize>, &mut Vec<u32>),
    ) {
        <Stepped<Wide>>::collect(hits, spare, least, find);
    }
}
