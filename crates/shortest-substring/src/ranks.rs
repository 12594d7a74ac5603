//! REShortSearch with its steps cached.
//!
//! A step only compares starts and copies them, so what it does depends on their order and not on
//! their values. With each start replaced by its rank there are finitely many states, and each
//! step is worked out once, by the paper's kernel. The values stand apart, in *registers*, oldest
//! first. Most steps only add or drop the newest, which takes one store and no branch.
//!
//! A state that stays as it is over long runs of text skips them with vectors.
//!
//! The cache is bounded, and a text that keeps missing it is handed to the paper's kernel.

use crate::run::{Marks, Run};
use crate::search::{ShortSearch, Start, Starts};
use automaton_core::kernel::vector::{self, Isa, dispatch};
use automaton_core::kernel::{Account, ClassId, Row, Scan, Side, StepCache, Terms, Window, tally};
use automaton_core::{Simd, Span};

const MOST_CACHE_BYTES: usize = 2 << 20;
/// Working out a step is charged as this many bytes of text, and each byte scanned earns one.
const MISS_COST: usize = 16;
const CACHING: Terms =
    Terms { opening: 1 << 15, ceiling: 1 << 15, first_rest: 1 << 15, longest_rest: 1 << 21 };
/// After each so many bytes, the current state is tried for skipping, unless it has been.
const TRIAL_EVERY: usize = 256;
/// Trying a state takes a step for each class, so larger alphabets don't skip.
const MOST_CLASSES_TO_SKIP: usize = 64;
/// The steps into a state that skips are looked for from this many states, which are the first met.
const MOST_SEARCHED: usize = 64;
/// A skip costs as much as this many steps. A state that loses by it never skips again.
const SKIP_COST: usize = 4;
const SKIPPING: Terms =
    Terms { opening: 512, ceiling: 512, first_rest: usize::MAX, longest_rest: usize::MAX };

#[derive(Clone, Copy)]
struct Step {
    next: Row,
    /// The first free register, which gets the current offset.
    fresh: u32,
    /// An index into [`Cache::moves`], or one of the constants.
    moves: u32,
    /// The index in [`Cache::idle`] of the state that it leads to, if that skips.
    idle: u32,
}

impl Step {
    const NO_MOVES: u32 = u32::MAX;
    const NO_SKIP: u32 = u32::MAX;
    const UNKNOWN: Self = Self { next: Row(0), fresh: 0, moves: u32::MAX - 1, idle: Self::NO_SKIP };
}

/// What a step does beyond adding or dropping the newest registers.
struct Moves {
    /// The register where the match that ends here began.
    matched: Option<usize>,
    /// The registers that stay, ascending.
    kept: Vec<usize>,
}

/// The symbols that leave a state as it is.
struct Idle {
    run: Run,
    /// In steps.
    account: Account,
}

/// The working memory of a [`Ranked`].
pub(crate) struct Cache {
    /// The paper's kernel's.
    pub all: Vec<Start>,
    /// A state's key is the side of the symbol before it, then its ranks.
    steps: StepCache<Step>,
    key: Vec<u64>,
    /// Starts in which `Start::at(r)` stands for register r.
    ranks: Starts,
    moves: Vec<Moves>,
    /// For each state that has been tried for skipping.
    idle: Vec<Option<Box<Idle>>>,
    /// What `moves` and `idle` take.
    side_bytes: usize,
    account: Account,
    /// The offsets of the open matches' starts.
    registers: Vec<usize>,
    /// Those of the window in hand.
    marks: Marks,
}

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
        if cache.steps.number(row) == cache.idle.len() {
            cache.idle.push(None);
            cache.account.settle(0, MISS_COST);
        }
        row
    }

    /// Sets `cache.ranks` to those of a state, and returns the side before it.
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
        let idle = if cache.idle[number].is_some() { number as u32 } else { Step::NO_SKIP };
        let mut step = Step { next, fresh: fresh as u32, moves: Step::NO_MOVES, idle };
        if matched != Start::NONE || !kept.iter().copied().eq(0..kept.len()) {
            step.moves = cache.moves.len() as u32;
            cache.side_bytes += size_of::<Moves>() + kept.capacity() * size_of::<usize>();
            cache.moves.push(Moves { matched: matched.offset(), kept });
        }
        cache.account.settle(0, MISS_COST);
        cache.steps.steps_mut(row)[class.index()] = step;
    }

    /// Makes a state skip the symbols that leave it as it is.
    #[cold]
    fn try_skipping(&self, cache: &mut Cache, row: Row) {
        let alphabet = self.paper.pattern().alphabet();
        let mut is_idle = |class: ClassId| {
            if cache.steps.step(row, class.index()).moves == Step::UNKNOWN.moves {
                self.learn(cache, row, class);
            }
            let step = cache.steps.step(row, class.index());
            // A run has only symbols that a class of the pattern could hold.
            step.next == row && step.moves == Step::NO_MOVES && class > ClassId::INVALID
        };
        let run = Run::new(alphabet.classes().map(&mut is_idle).collect(), alphabet, self.simd);
        let idle = Idle { run, account: Account::new(SKIPPING) };
        let number = cache.steps.number(row);
        cache.idle[number] = Some(Box::new(idle));
        for from in (0..cache.idle.len().min(MOST_SEARCHED)).chain([number]) {
            let steps = cache.steps.steps_mut(Row((from * self.classes) as u32)).iter_mut();
            steps.filter(|step| step.next == row).for_each(|step| step.idle = number as u32);
        }
        cache.side_bytes += 2 * size_of::<Idle>();
        cache.account.settle(0, MISS_COST * MOST_CLASSES_TO_SKIP);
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
        cache.marks = Marks::default();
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
                && cache.idle[cache.steps.number(row)].is_none()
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
        let (moves, idle, mut retired) = (&cache.moves[..], &mut cache.idle[..], None);
        let (mut here, mut state, mut unknown) = (*at, *row, None);
        let mut stop = window.bytes.len().min(here + TRIAL_EVERY);
        let (mut marks, mut marked_for) = (cache.marks, Step::NO_SKIP);
        while here < stop {
            let (class, len) = alphabet.read(window.bytes, here);
            let (step, end) = (steps.step(state, class.index()), window.offset + here);
            if step.moves == Step::NO_MOVES {
                registers[step.fresh as usize] = end;
            } else if let Some(Moves { matched, kept }) = moves.get(step.moves as usize) {
                registers[step.fresh as usize] = end;
                if let Some(register) = *matched {
                    hits.push(Span { start: registers[register], end });
                }
                kept.iter().enumerate().for_each(|(to, &from)| registers[to] = registers[from]);
            } else {
                unknown = Some(class);
                break;
            }
            here += len;
            if let Some(Some(idle)) = idle.get_mut(step.idle as usize) {
                if std::mem::replace(&mut marked_for, step.idle) != step.idle {
                    marks.forget_block();
                }
                let end = idle.run.end(isa, alphabet, window.bytes, here, &mut marks);
                if idle.account.settle(end - here, SKIP_COST) {
                    stop = window.bytes.len().min(end + TRIAL_EVERY);
                } else {
                    (retired, stop) = (Some((state, class)), end);
                }
                here = end;
            }
            state = step.next;
        }
        if let Some((state, class)) = retired {
            cache.steps.steps_mut(state)[class.index()].idle = Step::NO_SKIP;
        }
        cache.marks = marks;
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
            idle: Vec::new(),
            side_bytes: 0,
            account: Account::new(CACHING),
            registers: Vec::new(),
            marks: Marks::default(),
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
                cache.idle.clear();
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
