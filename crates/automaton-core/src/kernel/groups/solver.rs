//! The preferred way to match a span, in two passes over it and with no going back.
//!
//! The first pass runs from the span's end, and notes at each offset the *live* steps: those that
//! take the next symbol and can go on to accept at the end. The second runs forwards, and at each
//! fork takes the preferred branch that leads to a live step. Both passes remember their moves, as
//! a lazy DFA does, so a symbol mostly takes two look-ups, and O(m) time at worst.
//!
//! For `(a|ab)(c|bcd)` on the span `abc`, the first pass shows that the lone `a` is not live at
//! offset 0, since `bc` can't complete the match. So the second pass takes `ab` at once.

use crate::Span;
use crate::kernel::pattern::{ClassId, ContextId, Program, Step};
use crate::kernel::scan::Window;
use crate::kernel::support::{Row, StepCache, checkpoint, sort_words};
use std::ops::Range;
use std::sync::Arc;

/// The cache is emptied once it is larger than this. A span is taken in blocks, each short enough
/// to add at most about as many bytes again.
const CACHE_BYTES: usize = 16 << 20;
const LONGEST_BLOCK: usize = 1 << 16;
const UNKNOWN: u32 = u32::MAX;

/// A pattern's program, ready for the two passes.
pub(super) struct Solver {
    pub program: Arc<Program>,
    /// For each step, the forks that lead to that step.
    forks: Vec<Vec<u32>>,
    /// The entries in one row of the first pass's table: one for each context and class.
    width: usize,
    block_len: usize,
}

/// What the second pass does from one step, at one offset.
#[derive(Clone, Debug)]
struct Move {
    from: u32,
    context: ContextId,
    to: u32,
    /// The edges of groups that the move crosses, as a range of `Cache::saves`.
    saves: Range<u32>,
    /// The index of the next move in the list of those known for one set of live steps.
    other: u32,
}

/// What the first pass has noted at one offset of a block: its set of live steps, and its context.
#[derive(Clone, Copy)]
struct Stop {
    set: Row,
    context: ContextId,
    /// The length in bytes of the symbol after the offset.
    len: u8,
}

/// One thread's working memory, with the moves that both passes have remembered.
pub(super) struct Cache {
    /// A key is a set of live steps, ascending. Its row has the set one symbol earlier for each
    /// context and class, and then the index of the latest move that is known for it.
    sets: StepCache<u32>,
    moves: Vec<Move>,
    saves: Vec<u32>,
    /// The set that has only the last step, once it has a row.
    accepting: Option<Row>,
    /// The offsets of the current block, from its end to its start.
    stops: Vec<Stop>,
    edges: Vec<usize>,
    /// The latest edge that the second pass has crossed. At the span's end it closes a group.
    last_edge: u32,
    /// For each step, the number of the last closure that reached the step.
    reached: Vec<u64>,
    closures: u64,
}

impl Cache {
    /// Begins a closure. Returns a function that marks a step as reached, and says whether this
    /// closure had not reached it before.
    fn closure(&mut self) -> impl FnMut(u32) -> bool {
        self.closures += 1;
        |step| std::mem::replace(&mut self.reached[step as usize], self.closures) != self.closures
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
            (CACHE_BYTES / (128 + 4 * width + 8 * program.steps.len())).clamp(16, LONGEST_BLOCK);
        Self { program: Arc::new(program), forks, width, block_len }
    }

    pub fn cache(&self) -> Cache {
        Cache {
            sets: StepCache::new(self.width + 1, UNKNOWN, CACHE_BYTES),
            moves: Vec::new(),
            saves: Vec::new(),
            accepting: None,
            stops: Vec::new(),
            edges: Vec::new(),
            last_edge: 0,
            reached: vec![0; self.program.steps.len()],
            closures: 0,
        }
    }

    /// The start and the end of each of `groups` groups, and the group that closes last; or `None`
    /// if the span doesn't match.
    pub fn solve<'c>(
        &self,
        cache: &'c mut Cache,
        text: &[u8],
        span: Span,
        groups: usize,
    ) -> Option<(&'c [usize], usize)> {
        let encoding = self.program.pattern.alphabet().encoding();
        text.get(span.range())?;
        [span.start, span.end].iter().all(|&at| encoding.floor(text, at) == at).then_some(())?;
        // The first pass goes through the blocks from right to left, and the second from left to
        // right. So only the live steps at the end of each later block are kept, and the first pass
        // over that block is run again when its turn comes.
        let (mut later, mut end, mut live) = (Vec::new(), span.end, None);
        loop {
            let start = encoding.floor(text, end.saturating_sub(self.block_len)).max(span.start);
            let set = self.backward(cache, text, start..end, live.as_deref());
            if start == span.start {
                break;
            }
            checkpoint();
            later.push((start..end, live.replace(cache.sets.key(set).to_vec())));
            end = start;
        }
        cache.last_edge = 0;
        cache.edges.clear();
        cache.edges.resize(2 * groups, usize::MAX);
        cache.edges[..2].copy_from_slice(&[span.start, span.end]);
        let mut step = self.forward(cache, span.start, 0, later.is_empty())?;
        while let Some((block, live)) = later.pop() {
            checkpoint();
            self.backward(cache, text, block.clone(), live.as_deref());
            step = self.forward(cache, block.start, step, later.is_empty())?;
        }
        Some((&cache.edges, cache.last_edge as usize / 2))
    }

    /// The first pass over one block, which fills `cache.stops`. `live` has the steps that are live
    /// at the block's end, or is `None` if the span ends there. Returns the set of live steps at
    /// the block's start.
    fn backward(
        &self,
        cache: &mut Cache,
        text: &[u8],
        block: Range<usize>,
        live: Option<&[u64]>,
    ) -> Row {
        if cache.sets.is_full()
            || size_of_val(&cache.moves[..]) + 4 * cache.saves.len() > CACHE_BYTES
        {
            let (edges, last_edge) = (std::mem::take(&mut cache.edges), cache.last_edge);
            *cache = Cache { edges, last_edge, ..self.cache() };
        }
        let last = self.program.steps.len() as u64 - 1;
        let mut set = match live {
            Some(live) => cache.sets.row_of(live),
            None => *cache.accepting.get_or_insert_with(|| cache.sets.row_of(&[last])),
        };
        let pattern = &*self.program.pattern;
        let (alphabet, contexts, has_looks) =
            (pattern.alphabet(), pattern.contexts(), !pattern.looks().is_empty());
        let (mut stops, classes) = (std::mem::take(&mut cache.stops), alphabet.count());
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
            let entry = context.index() * classes + class.index();
            set = match cache.sets.step(set, entry) {
                UNKNOWN => self.earlier(cache, set, entry, context, class),
                known => Row(known),
            };
            (at, after, len) = (at - own_len, class, own_len);
        }
        let context =
            contexts.between(Window::whole(text).side_before(alphabet, at), alphabet.side(after));
        stops.push(Stop { set, context, len: len as u8 });
        cache.stops = stops;
        set
    }

    /// Works out an entry of the table: the steps that are live before a symbol, given the `set`
    /// that is live after the symbol.
    #[cold]
    fn earlier(
        &self,
        cache: &mut Cache,
        set: Row,
        entry: usize,
        context: ContextId,
        class: ClassId,
    ) -> Row {
        let Program { pattern, steps, .. } = &*self.program;
        let (mut pending, mut live) =
            (Vec::from_iter(cache.sets.key(set).iter().map(|&step| step as u32)), Vec::new());
        let mut is_new = cache.closure();
        while let Some(step) = pending.pop() {
            if !is_new(step) {
                continue;
            }
            pending.extend(&self.forks[step as usize]);
            match step.checked_sub(1).map(|before| steps[before as usize]) {
                Some(Step::Symbol(set)) if pattern.holds(set, class) => {
                    live.push(u64::from(step - 1))
                }
                Some(Step::Look(look)) if pattern.contexts().looks(context).contains(look) => {
                    pending.push(step - 1)
                }
                Some(Step::Save(_) | Step::Enter(_) | Step::Leave) => pending.push(step - 1),
                _ => {}
            }
        }
        drop(is_new);
        sort_words(&mut live);
        let earlier = cache.sets.row_of(&live);
        cache.sets.steps_mut(set)[entry] = earlier.0;
        earlier
    }

    /// The second pass over the block in `cache.stops`. It goes from `step` at the block's start,
    /// and returns the step reached at the block's end.
    fn forward(
        &self,
        cache: &mut Cache,
        mut at: usize,
        mut step: u32,
        is_last: bool,
    ) -> Option<u32> {
        for index in (usize::from(!is_last)..cache.stops.len()).rev() {
            let Stop { set, context, len } = cache.stops[index];
            let move_at = |index: u32| cache.moves.get(index as usize);
            let known = std::iter::successors(move_at(cache.sets.step(set, self.width)), |known| {
                move_at(known.other)
            })
            .find(|known| known.from == step && known.context == context);
            let Move { to, saves, .. } = match known {
                Some(known) => known.clone(),
                None => self.preferred(cache, set, step, context)?,
            };
            for save in saves {
                cache.last_edge = cache.saves[save as usize];
                cache.edges[cache.last_edge as usize] = at;
            }
            (at, step) = (at + usize::from(len), to + 1);
        }
        Some(step)
    }

    /// Works out a move: the first way, in order of preference, from a step to a live one.
    #[cold]
    fn preferred(
        &self,
        cache: &mut Cache,
        set: Row,
        from: u32,
        context: ContextId,
    ) -> Option<Move> {
        let (Program { pattern, steps, .. }, live) = (&*self.program, cache.sets.key(set).to_vec());
        // Each step to try, with the number of saves on the way to it.
        let (mut pending, mut saves) = (vec![(from, 0)], Vec::new());
        let mut is_new = cache.closure();
        let to = loop {
            let (step, saved) = pending.pop()?;
            saves.truncate(saved);
            match steps[step as usize] {
                _ if !is_new(step) => {}
                Step::Symbol(_) | Step::Accept if live.binary_search(&step.into()).is_ok() => {
                    break step;
                }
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
        cache.saves.extend(saves);
        let other =
            std::mem::replace(&mut cache.sets.steps_mut(set)[self.width], cache.moves.len() as u32);
        let found = Move { from, context, to, saves: first..cache.saves.len() as u32, other };
        cache.moves.push(found.clone());
        Some(found)
    }
}
