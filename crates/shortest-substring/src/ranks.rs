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

use crate::run::Run;
use crate::search::{ShortSearch, Start, Starts};
use automaton_core::kernel::{ClassId, Scan, Side, Window, tally};
use automaton_core::{Simd, Span};
use std::collections::HashMap;
use std::sync::Arc;

const MOST_CACHE_BYTES: usize = 2 << 20;
/// Working out a step is charged as this many bytes of text, and each byte scanned pays one off.
const MISS_COST: usize = 16;
/// With more than this unpaid, the paper's kernel takes the next `REST` bytes.
const MOST_DEBT: usize = 1 << 15;
const REST: usize = 1 << 12;
/// After each so many bytes, the current state is tried for skipping, unless it has been.
const TRIAL_EVERY: usize = 256;
/// Trying a state takes a step for each class, so larger alphabets don't skip.
const MOST_CLASSES_TO_SKIP: usize = 64;
/// A skip costs as much as this many steps. A state stops skipping once it has lost `MOST_LOSS`.
const SKIP_COST: usize = 8;
const MOST_LOSS: usize = 512;

/// Starts in which `Start::at(r)` stands for register r, and the symbol before as assertions see it.
type Key = (Starts, Side);

/// The first step of a state in [`Cache::steps`].
#[derive(Clone, Copy, PartialEq, Eq)]
struct Row(u32);

#[derive(Clone, Copy)]
struct Step {
    next: Row,
    /// The first free register, which gets the current offset.
    fresh: u32,
    /// An index into [`Cache::moves`], or one of the constants.
    moves: u32,
}

impl Step {
    const NO_MOVES: u32 = u32::MAX;
    /// The step changes nothing, and the state skips the rest of the run.
    const SKIP: u32 = u32::MAX - 2;
    const UNKNOWN: Self = Self { next: Row(0), fresh: 0, moves: u32::MAX - 1 };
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
    /// The steps that skipping has lately cost beyond those that it saved.
    loss: usize,
}

/// The working memory of a [`Ranked`].
pub(crate) struct Cache {
    /// The paper's kernel's.
    pub all: Vec<Start>,
    rows: HashMap<Arc<Key>, Row>,
    keys: Vec<Arc<Key>>,
    /// For each state, one for each class.
    steps: Vec<Step>,
    moves: Vec<Moves>,
    /// For each state that has been tried for skipping.
    idle: Vec<Option<Box<Idle>>>,
    bytes: usize,
    debt: usize,
    /// The offsets of the open matches' starts.
    registers: Vec<usize>,
    key: Key,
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

    /// The row of `cache.key`, which is added if it is new.
    fn row(&self, cache: &mut Cache) -> Row {
        if self.paper.pattern().looks().is_empty() {
            cache.key.1 = Side::Other;
        }
        if let Some(&row) = cache.rows.get(&cache.key) {
            return row;
        }
        let (key, row) = (Arc::new(cache.key.clone()), Row(cache.steps.len() as u32));
        cache.bytes += size_of_val(&key.0.0[..]) + self.classes * size_of::<Step>() + 128;
        cache.debt += MISS_COST;
        cache.steps.resize(cache.steps.len() + self.classes, Step::UNKNOWN);
        cache.rows.insert(key.clone(), row);
        cache.keys.push(key);
        cache.idle.push(None);
        row
    }

    /// Works out a step and caches it.
    #[cold]
    fn learn(&self, cache: &mut Cache, row: Row, class: ClassId) {
        let pattern = self.paper.pattern();
        let (ranks, before) = &*cache.keys[row.0 as usize / self.classes];
        let fresh = ranks.0.iter().filter_map(|rank| rank.offset()).max().map_or(0, |top| top + 1);
        let side = pattern.alphabet().side(class);
        let context = pattern.contexts().between(*before, side);
        cache.key.0.clone_from(ranks);
        cache.key.1 = side;
        let matched = self.paper.step(&mut cache.key.0, &mut cache.all, fresh, context, class);
        let mut kept = Vec::new();
        rank(&mut cache.key.0, &mut kept);

        let mut step = Step { next: self.row(cache), fresh: fresh as u32, moves: Step::NO_MOVES };
        if matched != Start::NONE || !kept.iter().copied().eq(0..kept.len()) {
            step.moves = cache.moves.len() as u32;
            cache.bytes += size_of::<Moves>() + kept.capacity() * size_of::<usize>();
            cache.moves.push(Moves { matched: matched.offset(), kept });
        }
        cache.debt += MISS_COST;
        cache.steps[row.0 as usize + class.index()] = step;
    }

    /// Makes a state skip the symbols that leave it as it is.
    #[cold]
    fn try_skipping(&self, cache: &mut Cache, row: Row) {
        let alphabet = self.paper.pattern().alphabet();
        let mut is_idle = |class: ClassId| {
            let index = row.0 as usize + class.index();
            if cache.steps[index].moves == Step::UNKNOWN.moves {
                self.learn(cache, row, class);
            }
            let step = &mut cache.steps[index];
            // A run has only symbols that a class of the pattern could hold.
            let idle = step.next == row && step.moves == Step::NO_MOVES && class > ClassId::INVALID;
            step.moves = if idle { Step::SKIP } else { step.moves };
            idle
        };
        let run = Run::new(alphabet.classes().map(&mut is_idle).collect(), alphabet, self.simd);
        cache.idle[row.0 as usize / self.classes] = Some(Box::new(Idle { run, loss: 0 }));
        cache.bytes += 2 * size_of::<Idle>();
        cache.debt += MISS_COST * MOST_CLASSES_TO_SKIP;
    }

    /// Scans until the window ends, or the cache is full or in debt. Returns the bytes scanned.
    fn run(
        &self,
        starts: &mut Starts,
        cache: &mut Cache,
        window: Window<'_>,
        hits: &mut Vec<Span>,
    ) -> usize {
        tally::note("shortest ranks", None);
        let alphabet = self.paper.pattern().alphabet();
        cache.key.0.clone_from(starts);
        cache.key.1 = alphabet.side_of(window.before);
        rank(&mut cache.key.0, &mut cache.registers);
        cache.registers.resize(starts.0.len() + 1, 0);
        let (mut row, mut at) = (self.row(cache), 0);
        while at < window.bytes.len()
            && cache.bytes <= self.most_bytes
            && cache.debt <= MOST_DEBT + at
        {
            if let Some(class) = self.follow(cache, &mut row, window, &mut at, hits) {
                self.learn(cache, row, class);
            } else if at < window.bytes.len()
                && self.classes <= MOST_CLASSES_TO_SKIP
                && cache.idle[row.0 as usize / self.classes].is_none()
            {
                self.try_skipping(cache, row);
            }
        }
        let ranks = &cache.keys[row.0 as usize / self.classes].0;
        for (start, rank) in starts.0.iter_mut().zip(&ranks.0) {
            *start = rank.offset().map_or(Start::NONE, |rank| Start::at(cache.registers[rank]));
        }
        at
    }

    /// Takes cached steps from `at`, up to the next trial. Returns the class whose step is unknown,
    /// if one stops it.
    #[inline(never)]
    fn follow(
        &self,
        cache: &mut Cache,
        row: &mut Row,
        window: Window<'_>,
        at: &mut usize,
        hits: &mut Vec<Span>,
    ) -> Option<ClassId> {
        let alphabet = self.paper.pattern().alphabet();
        let (steps, registers) = (&mut cache.steps[..], &mut cache.registers[..]);
        let (mut here, mut state, mut unknown) = (*at, *row, None);
        let stop = window.bytes.len().min(here + TRIAL_EVERY);
        while here < stop {
            let (class, mut len) = alphabet.read(window.bytes, here);
            let (step, end) = (steps[state.0 as usize + class.index()], window.offset + here);
            if step.moves == Step::NO_MOVES {
                registers[step.fresh as usize] = end;
            } else if let Some(Moves { matched, kept }) = cache.moves.get(step.moves as usize) {
                registers[step.fresh as usize] = end;
                hits.extend(matched.map(|register| Span { start: registers[register], end }));
                kept.iter().enumerate().for_each(|(to, &from)| registers[to] = registers[from]);
            } else if let (Step::SKIP, Some(idle)) =
                (step.moves, &mut cache.idle[state.0 as usize / self.classes])
            {
                let rest = &window.bytes[here..alphabet.encoding().ceil(window.bytes, here + REST)];
                len = idle.run.measure(alphabet, rest).0;
                idle.loss = (idle.loss + SKIP_COST).saturating_sub(len);
                if idle.loss > MOST_LOSS {
                    let skips = steps[state.0 as usize..][..self.classes].iter_mut();
                    skips
                        .filter(|step| step.moves == Step::SKIP)
                        .for_each(|step| step.moves = Step::NO_MOVES);
                }
            } else {
                unknown = Some(class);
                break;
            }
            (state, here) = (step.next, here + len);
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
            rows: HashMap::new(),
            keys: Vec::new(),
            steps: Vec::new(),
            moves: Vec::new(),
            idle: Vec::new(),
            bytes: 0,
            debt: 0,
            registers: Vec::new(),
            key: (self.cold(), Side::Other),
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
            if cache.bytes > self.most_bytes {
                cache.rows.clear();
                cache.keys.clear();
                cache.steps.clear();
                cache.moves.clear();
                cache.idle.clear();
                cache.bytes = 0;
            }
            let done = if cache.debt >= MOST_DEBT {
                let part = rest.part(0..encoding.ceil(rest.bytes, REST), encoding);
                self.paper.scan(starts, &mut cache.all, part, hits);
                part.bytes.len()
            } else {
                self.run(starts, cache, rest, hits)
            };
            cache.debt = cache.debt.saturating_sub(done);
            rest = rest.rest(done, encoding);
        }
        if rest.last {
            self.paper.scan(starts, &mut cache.all, rest, hits);
        }
    }
}
