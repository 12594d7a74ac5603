//! The general verifier's steps, remembered as in a lazy DFA. Real text meets few distinct frontiers.

use super::general::Frontier;
use crate::model::{Graph, Text};
use automaton_core::kernel::{
    ClassId, ContextId, LookSet, Pool, Pooled, Row, StepCache, sort_words, tally,
};
use std::sync::OnceLock;

/// What crossing one offset does.
#[derive(Clone, Copy)]
pub(crate) struct Crossing {
    pub to: Row,
    /// That of the best match that is complete at the offset, if there is one.
    cost: u32,
}

impl Crossing {
    const UNKNOWN: Self = Self { to: Row(u32::MAX), cost: 0 };

    #[inline]
    pub fn accepted(self) -> Option<u32> {
        (self.cost != u32::MAX).then_some(self.cost)
    }
}

/// A key has a word for each live state, ascending: its number, and its cost in the low half.
pub(crate) struct Memo {
    crossings: StepCache<Crossing>,
    classes: usize,
    frontier: Frontier<u64>,
    key: Vec<u64>,
}

impl Memo {
    /// The row of no live state.
    pub const DEAD: Row = Row(0);

    fn new(contexts: usize, classes: usize, bytes: usize) -> Self {
        let mut crossings = StepCache::new(2 * contexts * classes, Crossing::UNKNOWN, bytes);
        crossings.row_of(&[]);
        Self { crossings, classes, frontier: Frontier::default(), key: Vec::new() }
    }

    pub fn row_of(&mut self, key: &[u64]) -> Row {
        if self.crossings.is_full() {
            self.crossings.clear();
            self.crossings.row_of(&[]);
        }
        self.crossings.row_of(key)
    }

    pub fn key(&self, row: Row) -> &[u64] {
        self.crossings.key(row)
    }

    /// Lets a match begin if `begins`, follows the moves that the context allows, and reads a symbol.
    #[inline(always)]
    pub fn cross(
        &mut self,
        graph: &Graph,
        row: Row,
        begins: bool,
        context: ContextId,
        class: ClassId,
    ) -> Crossing {
        let kind = (2 * context.index() + usize::from(begins)) * self.classes + class.index();
        match self.crossings.step(row, kind) {
            known if known.to != Crossing::UNKNOWN.to => known,
            _ => self.learn(graph, (row, kind), begins, context, class),
        }
    }

    #[cold]
    fn learn(
        &mut self,
        graph: &Graph,
        (row, kind): (Row, usize),
        begins: bool,
        context: ContextId,
        class: ClassId,
    ) -> Crossing {
        let (frontier, mut key, model) =
            (&mut self.frontier, std::mem::take(&mut self.key), &*graph.model);
        frontier.prepare(graph, model.max_cost, 0);
        for &word in self.crossings.key(row).iter().chain(begins.then_some(&0)) {
            frontier.offer((word >> 32) as u32, frontier.weight(word as u32));
        }
        frontier.close(graph, model.pattern.contexts().looks(context), &mut ());
        let cost = frontier.accepted(graph).map_or(u32::MAX, |weight| frontier.cost(weight));
        // The assertions after the symbol are left to the next crossing.
        frontier.step(graph, class, None, LookSet::default(), &mut ());
        key.clear();
        frontier.live(|state, weight| {
            key.push(u64::from(state) << 32 | u64::from(frontier.cost(weight)))
        });
        sort_words(&mut key);
        key.dedup();
        let keeps_row = !self.crossings.is_full();
        let crossing = Crossing { to: self.row_of(&key), cost };
        if keeps_row {
            self.crossings.steps_mut(row)[kind] = crossing;
        }
        self.key = key;
        crossing
    }
}

/// A [`Memo`] of so many bytes for each thread, for one graph.
pub(crate) struct Memos {
    bytes: usize,
    pool: OnceLock<Box<Pool<Memo>>>,
}

impl Memos {
    pub fn new(bytes: usize) -> Self {
        Self { bytes, pool: OnceLock::new() }
    }

    #[inline]
    pub fn get(&self, graph: &Graph) -> Pooled<'_, Memo> {
        let make = || {
            let (pattern, bytes) = (&graph.model.pattern, self.bytes);
            let (contexts, classes) = (pattern.contexts().count(), pattern.alphabet().count());
            Box::new(Pool::new(move || Memo::new(contexts, classes, bytes)))
        };
        self.pool.get_or_init(make).get()
    }

    /// On the backward graph: the least cost of a match in the window that ends at an offset, or `u32::MAX`.
    pub fn least_ending(&self, graph: &Graph, text: Text<'_>, end: usize) -> u32 {
        tally::note("overhang", None);
        let (mut memo, mut row, mut at, mut least) = (self.get(graph), Memo::DEAD, end, u32::MAX);
        loop {
            let (class, len) = text.before(at);
            let crossing = memo.cross(graph, row, at == end, text.context(at), class);
            least = least.min(crossing.cost);
            if crossing.to == Memo::DEAD || at == 0 {
                return least;
            }
            (row, at) = (crossing.to, at - len);
        }
    }
}
