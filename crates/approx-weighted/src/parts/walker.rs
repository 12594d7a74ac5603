//! Navarro's recurrence (1) on a [`Product`], for only the states that are within a cost.

use super::product::{Edit, Product};
use crate::align::Column;
use crate::model::Model;
use crate::weight::{Counters, Weight};
use automaton_core::kernel::{ClassId, LookSet, Step};

/// Takes note of the way to each state.
pub(crate) trait Log {
    /// The mark of the way that is `mark` and then one more column.
    fn add(&mut self, mark: u32, column: Column) -> u32;
}

impl Log for () {
    #[inline(always)]
    fn add(&mut self, _: u32, _: Column) -> u32 {
        0
    }
}

/// What a [`Walker`] runs on.
pub(crate) type Graph<'a> = (&'a Product, &'a Model);

/// The live states at one offset.
#[derive(Clone, Debug, Default)]
pub(crate) struct Walker<W> {
    /// By state: its weight, and the mark of the way to it.
    ways: Vec<(W, u32)>,
    alive: Vec<u32>,
    /// Bits by state: those whose moves have yet to be followed. None is below the word `lowest` or
    /// above `highest`.
    pending: Vec<u64>,
    lowest: usize,
    highest: usize,
    before: Vec<(u32, W, u32)>,
    bound: W,
    gap: W,
}

impl<W: Weight> Walker<W> {
    #[inline(always)]
    pub fn offer(&mut self, state: u32, weight: W, mark: impl FnOnce() -> u32) {
        let way = &mut self.ways[state as usize];
        if weight < way.0.min(self.bound) {
            if way.0 == W::DEAD {
                self.alive.push(state);
            }
            *way = (weight, mark());
            let word = state as usize / 64;
            self.pending[word] |= 1 << (state % 64);
            (self.lowest, self.highest) = (self.lowest.min(word), self.highest.max(word));
        }
    }

    /// Follows every move that reads no symbol. States are taken in order, so only a loop makes one
    /// come twice.
    #[inline(always)]
    pub fn close(&mut self, (product, model): Graph<'_>, looks: LookSet, log: &mut impl Log) {
        while self.lowest <= self.highest {
            let bits = &mut self.pending[self.lowest];
            if *bits == 0 {
                self.lowest += 1;
                continue;
            }
            let state = 64 * self.lowest as u32 + bits.trailing_zeros();
            *bits &= *bits - 1;
            let (place, (weight, mark)) = (product.place(state), self.ways[state as usize]);
            match place.step {
                Step::Symbol(set) => {
                    if let Some(to) = product.edited(place, Edit::Missing) {
                        self.offer(to, weight + W::of(model.missing(set)) + self.gap, || {
                            log.add(mark, Column::Missing(set))
                        });
                    }
                }
                Step::Fork(steps) => steps
                    .into_iter()
                    .for_each(|step| self.offer(product.jump(place, step), weight, || mark)),
                Step::Look(look) if !looks.contains(look) => {}
                Step::Fail | Step::Accept => {}
                _ => self.offer(product.next(place), weight, || mark),
            }
        }
        (self.lowest, self.highest) = (usize::MAX, 0);
    }

    /// Reads one symbol, and leaves the moves after it to [`close`](Self::close).
    #[inline(always)]
    pub fn read(&mut self, (product, model): Graph<'_>, class: ClassId, log: &mut impl Log) {
        let mut before = std::mem::take(&mut self.before);
        before.extend(self.alive.drain(..).map(|state| {
            let (weight, mark) = std::mem::replace(&mut self.ways[state as usize], (W::DEAD, 0));
            (state, weight, mark)
        }));
        // Ties go to reading a symbol, so that comes first.
        for &(state, weight, mark) in &before {
            let place = product.place(state);
            let Step::Symbol(set) = place.step else { continue };
            let to = if model.pattern.holds(set, class) {
                Some(product.next(place))
            } else {
                product.edited(place, Edit::Wrong)
            };
            if let Some(to) = to {
                self.offer(to, weight + W::of(model.wrong(class, set)), || {
                    log.add(mark, Column::Read(set))
                });
            }
        }
        let extra = W::of(model.extra(class)) + self.gap;
        for (state, weight, mark) in before.drain(..).filter(|way| way.1 + extra < W::DEAD) {
            let place = product.place(state);
            if let Some(to) = product
                .edited(place, Edit::Extra)
                .filter(|_| !matches!(place.step, Step::Fork(_) | Step::Fail))
            {
                self.offer(to, weight + extra, || log.add(mark, Column::Extra));
            }
        }
        self.before = before;
    }

    /// Each live state and its weight.
    pub fn live(&self) -> impl Iterator<Item = (u32, W)> {
        self.alive.iter().map(|&state| (state, self.ways[state as usize].0))
    }

    /// Replaces the mark of each live state.
    pub fn remark(&mut self, mut new: impl FnMut(u32) -> u32) {
        self.alive
            .iter()
            .for_each(|&state| self.ways[state as usize].1 = new(self.ways[state as usize].1));
    }

    /// The mark of the best match that is complete here.
    pub fn accepted_mark(&self) -> u32 {
        self.ways[self.ways.len() - 1].1
    }
}

impl<W: Weight> Counters<W> for Walker<W> {
    type On<'a> = Graph<'a>;

    fn prepare(&mut self, (product, _): Graph<'_>, max_cost: u32, gap: W) {
        self.ways.resize(product.len(), (W::DEAD, 0));
        self.pending.resize(product.len().div_ceil(64), 0);
        (self.gap, self.lowest, self.highest) = (gap, usize::MAX, 0);
        self.allow(max_cost);
    }

    fn allow(&mut self, max_cost: u32) {
        self.bound = W::of(max_cost + 1);
    }

    fn clear(&mut self) {
        for state in self.alive.drain(..) {
            (self.ways[state as usize].0, self.pending[state as usize / 64]) = (W::DEAD, 0);
        }
    }

    fn flood(&mut self, (product, _): Graph<'_>) {
        self.ways.fill((W::default(), 0));
        self.alive.extend(0..product.len() as u32);
    }

    fn is_dead(&self) -> bool {
        self.alive.is_empty()
    }

    fn accepted(&self) -> Option<W> {
        self.ways.last().map(|way| way.0).filter(|&weight| weight < self.bound)
    }

    fn begin(&mut self, graph: Graph<'_>, weight: W, looks: LookSet) {
        self.offer(0, weight, || 0);
        self.close(graph, looks, &mut ());
    }

    fn step(&mut self, graph: Graph<'_>, class: ClassId, looks: LookSet) {
        self.read(graph, class, &mut ());
        self.close(graph, looks, &mut ());
    }
}
