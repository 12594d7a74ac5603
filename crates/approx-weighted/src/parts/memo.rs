//! A [`Walker`]'s steps, remembered. Real text meets few distinct sets of live states.

use super::walker::{Graph, Walker};
use crate::front::Declined;
use crate::text::Text;
use crate::weight::{Counters, Weight};
use automaton_core::kernel::{ClassId, ContextId, Row, StepCache};
use std::ops::Range;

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
    walker: Walker<u64>,
    key: Vec<u64>,
    /// The live states in the crossings that had to be worked out.
    work: usize,
}

impl Memo {
    /// The row of no live state.
    pub const DEAD: Row = Row(0);

    pub fn new(contexts: usize, classes: usize, bytes: usize) -> Self {
        let mut crossings = StepCache::new(2 * contexts * classes, Crossing::UNKNOWN, bytes);
        crossings.row_of(&[]);
        Self { crossings, classes, walker: Walker::default(), key: Vec::new(), work: 0 }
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
        graph: Graph<'_>,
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
        graph: Graph<'_>,
        (row, kind): (Row, usize),
        begins: bool,
        context: ContextId,
        class: ClassId,
    ) -> Crossing {
        let (walker, mut key) = (&mut self.walker, std::mem::take(&mut self.key));
        walker.prepare(graph, graph.1.max_cost, 0);
        for &word in self.crossings.key(row).iter().chain(begins.then_some(&0)) {
            walker.offer((word >> 32) as u32, u64::of(word as u32), || 0);
        }
        walker.close(graph, graph.1.pattern.contexts().looks(context), &mut ());
        let cost = walker.accepted().map_or(u32::MAX, Weight::cost);
        walker.read(graph, class, &mut ());
        key.clear();
        key.extend(
            walker.live().map(|(state, weight)| u64::from(state) << 32 | u64::from(weight.cost())),
        );
        key.sort_unstable();
        self.work = self.work.saturating_add(key.len());
        walker.clear();
        let keeps_row = !self.crossings.is_full();
        let crossing = Crossing { to: self.row_of(&key), cost };
        if keeps_row {
            self.crossings.steps_mut(row)[kind] = crossing;
        }
        self.key = key;
        crossing
    }
}

/// Calls `found` with each start within `bytes` of a non-empty match that ends where they do, and with
/// its number of symbols and its cost. `graph` reads backwards. Each step is taken from `budget`.
pub(crate) fn starts(
    graph: Graph<'_>,
    text: Text<'_>,
    bytes: Range<usize>,
    budget: &mut usize,
    mut found: impl FnMut(usize, usize, u32),
) -> Result<(), Declined> {
    let (mut memo, mut row, mut at) = (graph.0.memos.get(), Memo::DEAD, bytes.end);
    memo.work = 0;
    for symbols in 0.. {
        *budget = budget.checked_sub(1 + std::mem::take(&mut memo.work)).ok_or(Declined)?;
        let (class, len) = text.before(at);
        let crossing = memo.cross(graph, row, symbols == 0, text.context(at), class);
        crossing
            .accepted()
            .filter(|_| symbols > 0)
            .into_iter()
            .for_each(|cost| found(at, symbols, cost));
        if crossing.to == Memo::DEAD || at <= bytes.start {
            break;
        }
        (row, at) = (crossing.to, at - len);
    }
    Ok(())
}
