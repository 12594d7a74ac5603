//! REShortSearch with its steps cached.
//!
//! A step only compares starts and copies them, so what it does depends on their order and not on
//! their values. With each start replaced by its rank there are finitely many states, and each step
//! is worked out once, by the paper's kernel. The starts `[40, none, 17, 40]` are the ranks
//! `[1, none, 0, 1]`. The values 17 and 40 stand apart, in *registers*, oldest first. Most steps
//! only add or drop the newest register, which takes one store and no branch.
//!
//! A state that leads to itself over long runs of text is [accelerated](accelerate): it skips the
//! runs with vectors.
//!
//! The cache is bounded, and a text that keeps missing it is handed to the paper's kernel.

mod accelerate;

use crate::search::{ShortSearch, Start, Starts};
use accelerate::{Accelerator, MOST_CLASSES_TO_SKIP};
use automaton_core::kernel::vector::{self, Isa, dispatch};
use automaton_core::kernel::{Account, ClassId, Row, Scan, Side, StepCache, Terms, Window, tally};
use automaton_core::{Simd, Span};

const MOST_CACHE_BYTES: usize = 2 << 20;
/// In the cache's account, each byte scanned saves 1, and working out a step costs this much.
const MISS_COST: usize = 16;
const CACHING: Terms =
    Terms { opening: 1 << 15, ceiling: 1 << 15, first_rest: 1 << 15, longest_rest: 1 << 21 };
/// After every stretch of this many bytes, the current state gets an accelerator if it has none
/// yet.
const TRIAL_EVERY: usize = 256;

/// One cached step: the next state, and what happens to the registers.
#[derive(Clone, Copy)]
struct Step {
    next: Row,
    /// The first free register, which gets the current offset.
    fresh: u32,
    /// An index into [`Cache::moves`], or one of the constants.
    moves: u32,
    /// The index in [`Cache::accelerators`] of the next state's accelerator, or [`Step::NO_SKIP`].
    accelerator: u32,
}

impl Step {
    const NO_MOVES: u32 = u32::MAX;
    /// The commonest moves need no look-up: the oldest start has matched, and at most one other
    /// start stays. `moves` is then this constant plus the register of the start that stays.
    const RESTART: u32 = 1 << 31;
    const NO_SKIP: u32 = u32::MAX;
    const UNKNOWN: Self =
        Self { next: Row(0), fresh: 0, moves: u32::MAX - 1, accelerator: Self::NO_SKIP };

    /// Updates the registers at the offset `end`, and reports the match that ends there, if one
    /// does. Returns false if the step has not been worked out yet.
    #[inline(always)]
    fn take(
        self,
        moves: &[Moves],
        registers: &mut [usize],
        end: usize,
        hits: &mut Vec<Span>,
    ) -> bool {
        if self.moves == Self::NO_MOVES {
            registers[self.fresh as usize] = end;
        } else if self.moves == Self::UNKNOWN.moves {
            return false;
        } else if let Some(stays) = self.moves.checked_sub(Self::RESTART) {
            registers[self.fresh as usize] = end;
            hits.push(Span { start: registers[0], end });
            registers[0] = registers[stays as usize];
        } else {
            let Moves { matched, kept } = &moves[self.moves as usize];
            registers[self.fresh as usize] = end;
            hits.extend(matched.map(|register| Span { start: registers[register], end }));
            kept.iter().enumerate().for_each(|(to, &from)| registers[to] = registers[from]);
        }
        true
    }
}

/// What a step does beyond adding or dropping the newest registers.
struct Moves {
    /// The register where the match that ends here began.
    matched: Option<usize>,
    /// The registers that stay, ascending.
    kept: Vec<usize>,
}

/// The working memory of a [`Ranked`].
pub(crate) struct Cache {
    /// The working memory of the paper's kernel.
    pub all: Vec<Start>,
    /// A state's key is the side of the symbol before it, then its ranks.
    steps: StepCache<Step>,
    key: Vec<u64>,
    /// Starts in which `Start::at(r)` stands for register r.
    ranks: Starts,
    moves: Vec<Moves>,
    /// For each state, its accelerator, if it has been given one.
    accelerators: Vec<Option<Box<Accelerator>>>,
    /// The bytes that `moves` and `accelerators` take.
    side_bytes: usize,
    account: Account,
    /// The offsets of the open matches' starts.
    registers: Vec<usize>,
    /// How many passes over some text have begun.
    passes: u64,
}

/// The paper's kernel behind a cache of its steps on ranks.
pub(crate) struct Ranked {
    paper: ShortSearch,
    classes: usize,
    most_bytes: usize,
    simd: Simd,
}

/// Replaces each start by its rank, and lists the distinct ones in `values`.
fn rank(starts: &mut Starts, values: &mut Vec<usize>) {
    values.clear();
    values.extend(starts.0.iter().filter_map(|start| start.offset()));
    values.sort_unstable();
    values.dedup();
    for start in &mut starts.0 {
        if let Some(offset) = start.offset() {
            *start = Start::at(values.partition_point(|&value| value < offset));
        }
    }
}

impl Ranked {
    /// The cache takes about `memory` at most.
    pub fn new(paper: ShortSearch, simd: Simd, memory: usize) -> Self {
        let classes = paper.pattern().alphabet().count();
        Self { paper, classes, simd, most_bytes: MOST_CACHE_BYTES.min(memory / 2) }
    }

    pub fn paper(&self) -> &ShortSearch {
        &self.paper
    }

    fn is_full(&self, cache: &Cache) -> bool {
        cache.steps.is_full() || cache.side_bytes > self.most_bytes / 2
    }

    /// The row of `cache.ranks` after a symbol on the side `before`. It is added if it is new.
    fn row(&self, cache: &mut Cache, before: Side) -> Row {
        let has_looks = !self.paper.pattern().looks().is_empty();
        cache.key.clear();
        cache.key.push(if has_looks { before } else { Side::Other } as u64);
        cache.key.extend(cache.ranks.0.iter().map(|rank| rank.to_word()));
        let row = cache.steps.row_of(&cache.key);
        if cache.steps.number(row) == cache.accelerators.len() {
            cache.accelerators.push(None);
            cache.account.settle(0, MISS_COST);
        }
        row
    }

    /// Loads a state's ranks into `cache.ranks`, and returns the side of the symbol before the
    /// state.
    fn load(&self, cache: &mut Cache, row: Row) -> Side {
        let key = cache.steps.key(row);
        cache
            .ranks
            .0
            .iter_mut()
            .zip(&key[1..])
            .for_each(|(rank, &word)| *rank = Start::from_word(word));
        Side::ALL[key[0] as usize]
    }

    /// Works out a step and caches it.
    #[cold]
    fn learn(&self, cache: &mut Cache, row: Row, class: ClassId) {
        let pattern = self.paper.pattern();
        let (before, side) = (self.load(cache, row), pattern.alphabet().side(class));
        let ranks = cache.ranks.0.iter().filter_map(|rank| rank.offset());
        let fresh = ranks.max().map_or(0, |top| top + 1);
        let context = pattern.contexts().between(before, side);
        let matched = self.paper.step(&mut cache.ranks, &mut cache.all, fresh, context, class);
        let mut kept = Vec::new();
        rank(&mut cache.ranks, &mut kept);

        let next = self.row(cache, side);
        let number = cache.steps.number(next);
        let accelerator =
            if cache.accelerators[number].is_some() { number as u32 } else { Step::NO_SKIP };
        let mut step = Step { next, fresh: fresh as u32, moves: Step::NO_MOVES, accelerator };
        if matched == Start::at(0) && kept.len() <= 1 {
            step.moves = Step::RESTART + kept.first().map_or(0, |&register| register as u32);
        } else if matched != Start::NONE || !kept.iter().copied().eq(0..kept.len()) {
            step.moves = cache.moves.len() as u32;
            cache.side_bytes += size_of::<Moves>() + kept.capacity() * size_of::<usize>();
            cache.moves.push(Moves { matched: matched.offset(), kept });
        }
        cache.account.settle(0, MISS_COST);
        cache.steps.steps_mut(row)[class.index()] = step;
    }

    /// Scans until the window ends, or the cache is full or rested. Returns the bytes scanned.
    fn run(
        &self,
        starts: &mut Starts,
        cache: &mut Cache,
        window: Window<'_>,
        hits: &mut Vec<Span>,
    ) -> usize {
        tally::note("shortest ranks", None);
        let alphabet = self.paper.pattern().alphabet();
        let level = vector::level(self.simd);
        cache.passes += 1;
        cache.ranks.clone_from(starts);
        rank(&mut cache.ranks, &mut cache.registers);
        cache.registers.resize(starts.0.len() + 1, 0);
        let (mut row, mut at) = (self.row(cache, alphabet.side_of(window.before)), 0);
        while at < window.bytes.len() && !self.is_full(cache) && cache.account.rest_left() == 0 {
            let from = at;
            let unknown =
                dispatch!(level, isa => self.follow(isa, cache, &mut row, window, &mut at, hits));
            cache.account.settle(at - from, 0);
            if let Some(class) = unknown {
                self.learn(cache, row, class);
            } else if at < window.bytes.len()
                && self.classes <= MOST_CLASSES_TO_SKIP
                && cache.accelerators[cache.steps.number(row)].is_none()
            {
                self.try_skipping(cache, row);
            }
        }
        self.load(cache, row);
        for (start, rank) in starts.0.iter_mut().zip(&cache.ranks.0) {
            *start = rank.offset().map_or(Start::NONE, |rank| Start::at(cache.registers[rank]));
        }
        at
    }

    /// Takes cached steps from `at`, up to the next trial. Returns the class whose step is unknown,
    /// if one stops it.
    #[inline(always)]
    fn follow<S: Isa>(
        &self,
        isa: S,
        cache: &mut Cache,
        row: &mut Row,
        window: Window<'_>,
        at: &mut usize,
        hits: &mut Vec<Span>,
    ) -> Option<ClassId> {
        let alphabet = self.paper.pattern().alphabet();
        let (steps, registers) = (&cache.steps, &mut cache.registers[..]);
        let (moves, accelerators, mut retired) =
            (&cache.moves[..], &mut cache.accelerators[..], None);
        let (mut here, mut state, mut unknown) = (*at, *row, None);
        let mut stop = window.bytes.len().min(here + TRIAL_EVERY);
        while here < stop {
            let (class, len) = alphabet.read(window.bytes, here);
            let step = steps.step(state, class.index());
            if !step.take(moves, registers, window.offset + here, hits) {
                unknown = Some(class);
                break;
            }
            let from = std::mem::replace(&mut state, step.next);
            here += len;
            let Some(Some(accelerator)) = accelerators.get_mut(step.accelerator as usize) else {
                continue;
            };
            // While the text keeps leading back to this state, its next skip is started without
            // waiting for the step's look-up.
            loop {
                let (end, pays) =
                    accelerator.skip(isa, alphabet, (window.bytes, cache.passes), here);
                if end > here {
                    accelerator.first.take(moves, registers, window.offset + here, hits);
                    (state, here) = (accelerator.first.next, end);
                }
                if !pays {
                    (retired, stop) = (Some((from, class)), here);
                    break;
                }
                let (class, len) = alphabet.read(window.bytes, here);
                let again = steps.step(state, class.index());
                if len == 0 || again.accelerator != step.accelerator {
                    stop = window.bytes.len().min(here + TRIAL_EVERY);
                    break;
                }
                again.take(moves, registers, window.offset + here, hits);
                (state, here) = (again.next, here + len);
            }
        }
        if let Some((state, class)) = retired {
            cache.steps.steps_mut(state)[class.index()].accelerator = Step::NO_SKIP;
        }
        (*at, *row) = (here, state);
        unknown
    }
}

impl Scan for Ranked {
    type Hit = Span;
    type State = Starts;
    type Scratch = Cache;

    fn cold(&self) -> Starts {
        self.paper.cold()
    }

    fn scratch(&self) -> Cache {
        Cache {
            all: self.paper.scratch(),
            steps: StepCache::new(self.classes, Step::UNKNOWN, self.most_bytes),
            key: Vec::new(),
            ranks: self.cold(),
            moves: Vec::new(),
            accelerators: Vec::new(),
            side_bytes: 0,
            account: Account::new(CACHING),
            registers: Vec::new(),
            passes: 0,
        }
    }

    fn scan(
        &self,
        starts: &mut Starts,
        cache: &mut Cache,
        window: Window<'_>,
        hits: &mut Vec<Span>,
    ) {
        let encoding = self.paper.pattern().alphabet().encoding();
        let mut rest = window;
        while !rest.bytes.is_empty() {
            if self.is_full(cache) {
                cache.steps.clear();
                cache.moves.clear();
                cache.accelerators.clear();
                cache.side_bytes = 0;
            }
            let done = if let resting @ 1.. = cache.account.rest_left() {
                let part = rest.part(0..encoding.ceil(rest.bytes, resting), encoding);
                self.paper.scan(starts, &mut cache.all, part, hits);
                cache.account.rested(part.bytes.len());
                part.bytes.len()
            } else {
                self.run(starts, cache, rest, hits)
            };
            rest = rest.rest(done, encoding);
        }
        if rest.last {
            self.paper.scan(starts, &mut cache.all, rest, hits);
        }
    }
}
