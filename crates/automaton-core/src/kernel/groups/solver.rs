//! The preferred way to match a span, in two passes over it and with no going back.
//!
//! The first pass runs from the span's end, and notes at each offset the *live* steps: those that
//! take the next symbol and can go on to accept at the end. The second runs forwards, and at each fork
//! takes the preferred branch that leads to a live step. Both passes remember their moves, as a lazy
//! DFA does, so a symbol mostly takes two look-ups, and O(m) time at worst.

use crate::Span;
use crate::kernel::pattern::{ClassId, ContextId, Program, Step};
use crate::kernel::scan::Window;
use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

/// The cache is emptied when it has passed this, and one block of a span can add no more.
const CACHE_BYTES: usize = 16 << 20;
const LONGEST_BLOCK: usize = 1 << 16;
const UNKNOWN: u32 = u32::MAX;

pub(super) struct Solver {
    pub program: Arc<Program>,
    /// By step, the forks that lead to it.
    forks: Vec<Vec<u32>>,
    /// The entries of a set in the table of the first pass: one for each context and class.
    width: usize,
    block_len: usize,
}

/// What the second pass does from one step, at one offset.
#[derive(Clone, Debug)]
struct Move {
    from: u32,
    context: ContextId,
    to: u32,
    /// In `Cache::saves`.
    saves: Range<u32>,
}

/// One offset of a block.
#[derive(Clone, Copy)]
struct Stop {
    set: u32,
    context: ContextId,
    /// The bytes in the symbol after it.
    len: u8,
}

#[derive(Default)]
pub(super) struct Cache {
    /// Sets of live steps, each ascending, and their numbers.
    sets: Vec<Arc<[u32]>>,
    numbers: HashMap<Arc<[u32]>, u32>,
    /// By set, context and class: the set one symbol earlier.
    table: Vec<u32>,
    moves: Vec<Vec<Move>>,
    saves: Vec<u32>,
    bytes: usize,
    /// The number of the set that has only the last step, once it has one.
    accepting: Option<u32>,
    /// The last first.
    stops: Vec<Stop>,
    edges: Vec<usize>,
    /// By step, the last closure that reached it.
    reached: Vec<u64>,
    closures: u64,
}

impl Cache {
    /// Readies a closure, and returns what says whether a step is new to it.
    fn closure(&mut self, steps: usize) -> impl FnMut(u32) -> bool {
        self.reached.resize(steps, 0);
        self.closures += 1;
        |step| std::mem::replace(&mut self.reached[step as usize], self.closures) != self.closures
    }

    fn number(&mut self, set: Arc<[u32]>, width: usize) -> u32 {
        *self.numbers.entry(set).or_insert_with_key(|set| {
            self.bytes += 128 + 4 * (set.len() + width);
            self.table.resize(self.table.len() + width, UNKNOWN);
            self.moves.push(Vec::new());
            self.sets.push(set.clone());
            self.sets.len() as u32 - 1
        })
    }
}

impl Solver {
    pub fn new(program: Program) -> Self {
        let mut forks = vec![Vec::new(); program.steps.len()];
        for (step, number) in program.steps.iter().zip(0..) {
            if let Step::Fork(targets) = step {
                targets.iter().for_each(|&target| forks[target as usize].push(number));
            }
        }
        let width = program.pattern.contexts().count() * program.pattern.alphabet().count();
        let block_len =
            (CACHE_BYTES / (128 + 4 * (width + program.steps.len()))).clamp(16, LONGEST_BLOCK);
        Self { program: Arc::new(program), forks, width, block_len }
    }

    /// The start and the end of each of so many groups, or `None` if the span doesn't match.
    pub fn solve<'c>(
        &self,
        cache: &'c mut Cache,
        text: &[u8],
        span: Span,
        groups: usize,
    ) -> Option<&'c [usize]> {
        let encoding = self.program.pattern.alphabet().encoding();
        text.get(span.range())?;
        [span.start, span.end].iter().all(|&at| encoding.floor(text, at) == at).then_some(())?;
        // The second pass needs the first block first, so the live steps at the end of each later one
        // are kept, and that block is run again.
        let (mut later, mut end, mut live) = (Vec::new(), span.end, None);
        loop {
            let start = encoding.floor(text, end.saturating_sub(self.block_len)).max(span.start);
            let set = self.backward(cache, text, start..end, live.clone());
            if start == span.start {
                break;
            }
            later.push((start..end, live.replace(cache.sets[set as usize].clone())));
            end = start;
        }
        cache.edges.clear();
        cache.edges.resize(2 * groups, usize::MAX);
        cache.edges[..2].copy_from_slice(&[span.start, span.end]);
        let mut step = self.forward(cache, span.start, 0, later.is_empty())?;
        while let Some((block, live)) = later.pop() {
            self.backward(cache, text, block.clone(), live);
            step = self.forward(cache, block.start, step, later.is_empty())?;
        }
        Some(&cache.edges)
    }

    /// Fills the stops of a block, given the steps that are live at its end, unless that is the
    /// span's. Returns the set at its start.
    fn backward(
        &self,
        cache: &mut Cache,
        text: &[u8],
        block: Range<usize>,
        live: Option<Arc<[u32]>>,
    ) -> u32 {
        if cache.bytes > CACHE_BYTES {
            *cache = Cache { edges: std::mem::take(&mut cache.edges), ..Cache::default() };
        }
        let mut set = match (live, cache.accepting) {
            (Some(live), _) => cache.number(live, self.width),
            (None, Some(accepting)) => accepting,
            (None, None) => {
                let accepting =
                    cache.number([self.program.steps.len() as u32 - 1].into(), self.width);
                *cache.accepting.insert(accepting)
            }
        };
        let pattern = &*self.program.pattern;
        let (alphabet, contexts, has_looks) =
            (pattern.alphabet(), pattern.contexts(), !pattern.looks().is_empty());
        let (mut stops, classes, width) =
            (std::mem::take(&mut cache.stops), alphabet.count(), self.width);
        let (mut at, (mut after, mut len)) = (block.end, alphabet.read(text, block.end));
        stops.clear();
        stops.reserve(block.len() + 1);
        while at > block.start {
            let (class, own_len) = alphabet.read_last(&text[..at]);
            let context = if has_looks {
                contexts.between(alphabet.side(class), alphabet.side(after))
            } else {
                ContextId::default()
            };
            stops.push(Stop { set, context, len: len as u8 });
            let entry = set as usize * width + context.index() * classes + class.index();
            set = match cache.table[entry] {
                UNKNOWN => self.earlier(cache, set, entry, context, class),
                known => known,
            };
            (at, after, len) = (at - own_len, class, own_len);
        }
        let context =
            contexts.between(Window::whole(text).side_before(alphabet, at), alphabet.side(after));
        stops.push(Stop { set, context, len: len as u8 });
        cache.stops = stops;
        set
    }

    /// Works out an entry of the table: the live steps before a symbol, given those after it.
    #[cold]
    fn earlier(
        &self,
        cache: &mut Cache,
        set: u32,
        entry: usize,
        context: ContextId,
        class: ClassId,
    ) -> u32 {
        let Program { pattern, steps, .. } = &*self.program;
        let (mut pending, mut live) = (cache.sets[set as usize].to_vec(), Vec::new());
        let mut is_new = cache.closure(steps.len());
        while let Some(step) = pending.pop() {
            if !is_new(step) {
                continue;
            }
            pending.extend(&self.forks[step as usize]);
            match step.checked_sub(1).map(|before| steps[before as usize]) {
                Some(Step::Symbol(set)) if pattern.holds(set, class) => live.push(step - 1),
                Some(Step::Look(look)) if pattern.contexts().looks(context).contains(look) => {
                    pending.push(step - 1)
                }
                Some(Step::Save(_) | Step::Enter(_) | Step::Leave) => pending.push(step - 1),
                _ => {}
            }
        }
        drop(is_new);
        live.sort_unstable();
        cache.table[entry] = cache.number(live.into(), self.width);
        cache.table[entry]
    }

    /// Takes the block whose stops are filled, from `step` at its start, and returns the step at its end.
    fn forward(
        &self,
        cache: &mut Cache,
        mut at: usize,
        mut step: u32,
        is_last: bool,
    ) -> Option<u32> {
        for index in (usize::from(!is_last)..cache.stops.len()).rev() {
            let Stop { set, context, len } = cache.stops[index];
            let known = cache.moves[set as usize]
                .iter()
                .find(|known| known.from == step && known.context == context);
            let Move { to, saves, .. } = match known {
                Some(known) => known.clone(),
                None => self.preferred(cache, set, step, context)?,
            };
            saves.for_each(|save| cache.edges[cache.saves[save as usize] as usize] = at);
            (at, step) = (at + usize::from(len), to + 1);
        }
        Some(step)
    }

    /// Works out a move: the first way, in order of preference, from a step to a live one.
    #[cold]
    fn preferred(
        &self,
        cache: &mut Cache,
        set: u32,
        from: u32,
        context: ContextId,
    ) -> Option<Move> {
        let (Program { pattern, steps, .. }, live) =
            (&*self.program, cache.sets[set as usize].clone());
        // Each step to try, with the number of saves on the way to it.
        let (mut pending, mut saves) = (vec![(from, 0)], Vec::new());
        let mut is_new = cache.closure(steps.len());
        let to = loop {
            let (step, saved) = pending.pop()?;
            saves.truncate(saved);
            match steps[step as usize] {
                _ if !is_new(step) => {}
                Step::Symbol(_) | Step::Accept if live.binary_search(&step).is_ok() => break step,
                Step::Fork([first, second]) => pending.extend([(second, saved), (first, saved)]),
                Step::Look(look) if pattern.contexts().looks(context).contains(look) => {
                    pending.push((step + 1, saved))
                }
                Step::Enter(_) | Step::Leave => pending.push((step + 1, saved)),
                Step::Save(edge) => {
                    saves.push(edge);
                    pending.push((step + 1, saved + 1));
                }
                _ => {}
            }
        };
        drop(is_new);
        let first = cache.saves.len() as u32;
        cache.bytes += size_of::<Move>() + 4 * saves.len();
        cache.saves.extend(saves);
        let found = Move { from, context, to, saves: first..cache.saves.len() as u32 };
        cache.moves[set as usize].push(found.clone());
        Some(found)
    }
}
