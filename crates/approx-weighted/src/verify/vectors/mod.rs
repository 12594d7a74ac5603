//! Vector counters: Navarro's recurrence (1) with sixteen counters in a vector, for any pattern and
//! costs.
//!
//! The pattern is laid [flat](crate::model::Flat), as a row of slots with one counter each, so a
//! step moves each counter to the next slot. Only the blocks of sixteen slots between the first and
//! the last that are within k are worked out (Ukkonen's cut-off). For a gene of 900 bases at k =
//! 16, a step along a match works out about two blocks, not 57.
//!
//! The vector counters verify what the filters let through. They run forwards for ends, and
//! backwards for [starts].

mod starts;
mod step;
mod tables;

use crate::model::{CountedReach, Direction, End, Flat, FlatBudget, Graphs, State, Text, widened};
use crate::tuning::{COUNTER_STEP_CYCLES, SLOW_GAP};
use automaton_core::Simd;
use automaton_core::kernel::vector::{self, Isa, Level, dispatch};
use automaton_core::kernel::{ClassId, Pace, Window, tally};
use std::panic::RefUnwindSafe;
use std::sync::{Arc, OnceLock};
use step::{SlotCounters, StepTables};
use tables::{BARRED, SLOTS, SlotTables, counter};

pub(crate) struct VectorCounters {
    pub graphs: Graphs,
    pub budget: FlatBudget,
    pub level: Level,
    /// The optional positions in [slow gaps](SLOW_GAP). A match that enters such a gap keeps all
    /// its counters alive.
    pub in_gaps: usize,
    /// By direction. Each is made when it is first needed.
    tables: [OnceLock<Box<SlotTables>>; 2],
}

/// The counters at one offset: all that a search carries from one symbol to the next.
#[derive(Debug, Default, PartialEq)]
pub(crate) struct CounterColumn {
    now: SlotCounters,
    /// With swaps: the counters before the last symbol, and that symbol's class. `swapping` is
    /// working memory.
    earlier: SlotCounters,
    last_class: ClassId,
    swapping: SlotCounters,
    is_backward: bool,
    max_cost: u16,
    /// Roughly the processor cycles that the column's steps have taken.
    pub cycles: usize,
}

/// One run over some text.
#[derive(Clone, Copy)]
pub(crate) struct Run<'a> {
    pub text: Text<'a>,
    /// The column is at the first offset, and is taken to the second.
    pub from: usize,
    pub to: usize,
    /// Whether the run first follows the transitions that read no symbol, and so can report a match
    /// at `from` too.
    pub opens: bool,
    /// Whether a new match begins at each offset that the run reports on.
    pub begins: bool,
}

/// Takes the offset at which a match is complete, and its least cost. Returns whether the run is to
/// go on.
pub(crate) type OnMatch<'a> = &'a mut dyn FnMut(usize, u32) -> bool;

/// The vector counters, perhaps with a way to skip text.
pub(crate) trait Runner: Send + Sync + RefUnwindSafe {
    fn counters(&self) -> &VectorCounters;

    /// Runs the counters, and returns the offset at which they stopped. That is short of the run's
    /// end if no match is alive or can begin, or if `found` returned false. Nothing is reported at
    /// the end of a window that more text follows.
    fn run(&self, column: &mut CounterColumn, run: Run<'_>, found: OnMatch<'_>) -> usize;
}

/// The vector counters, as a [`Verifier`](super::Verifier) uses them.
pub(crate) struct VectorVerifier {
    pub runner: Arc<dyn Runner>,
    reach: OnceLock<Box<CountedReach>>,
}

impl VectorVerifier {
    pub fn new(runner: Arc<dyn Runner>) -> Self {
        Self { runner, reach: OnceLock::new() }
    }

    pub fn reach(&self) -> &CountedReach {
        let VectorCounters { graphs, budget, level, .. } = self.runner.counters();
        self.reach
            .get_or_init(|| Box::new(CountedReach::new(&graphs.model, budget.max_cost, *level)))
    }
}

impl VectorCounters {
    /// `None` if the pattern has no flat layout, if k is too large for a counter, or if the tables
    /// might pass `memory`.
    pub fn new(graphs: &Graphs, simd: Simd, memory: usize) -> Option<Self> {
        let budget = FlatBudget::new(graphs).filter(|budget| budget.max_cost < BARRED.into())?;
        // A node of the tree takes about two slots at most.
        let slots = (2 * graphs.expr.marked().nodes() + 1).try_into().ok()?;
        let plain = graphs.expr.plain();
        let looped =
            (plain.positions() > SLOW_GAP.into()).then(|| widened::for_gaps(&plain, SLOW_GAP));
        (SlotTables::bytes_for(&graphs.model, slots) <= memory / 2).then(|| Self {
            in_gaps: looped
                .flatten()
                .map_or(0, |it| plain.positions().saturating_sub(it.positions()))
                as usize,
            graphs: Graphs::new(graphs.model.clone(), graphs.expr.clone(), graphs.allowance),
            budget,
            level: vector::level(simd),
            tables: Default::default(),
        })
    }

    /// Roughly the processor cycles for one step with so many live slots.
    pub fn step_cycles(&self, slots: usize) -> usize {
        let layers = if self.graphs.model.swap.is_some() { 3 } else { 1 };
        layers * (COUNTER_STEP_CYCLES[0] + COUNTER_STEP_CYCLES[1] * slots / SLOTS)
    }

    /// Roughly the processor cycles for one step in random text,
    /// where a match gets about two positions further for each edit that it can afford. The slow
    /// gaps are taken to be alive half of the time.
    pub fn usual_cycles(&self) -> usize {
        let model = &self.graphs.model;
        let edits = self.budget.max_cost / model.costs.least_not_free();
        self.step_cycles(model.cells.len().min(SLOTS + 2 * edits as usize + self.in_gaps / 2))
    }

    /// Roughly the bytes of the tables for one direction.
    pub fn bytes(&self) -> usize {
        SlotTables::bytes_for(&self.graphs.model, self.graphs.model.cells.len() + 1)
    }

    #[inline]
    fn tables(&self, direction: Direction) -> &SlotTables {
        self.tables[direction as usize].get_or_init(|| {
            let flat = Flat::new(&self.graphs, self.budget, direction);
            Box::new(SlotTables::new(&self.graphs.model, flat))
        })
    }

    /// The slot that is reached once an item of the pattern's sequence has been read.
    pub fn item_slot(&self, direction: Direction, item: usize) -> usize {
        self.tables(direction).item_slots[item]
    }

    /// Readies a column for the matches of at most `max_cost`, none of which has begun.
    pub fn reset(&self, column: &mut CounterColumn, direction: Direction, max_cost: u32) {
        let blocks = self.tables(direction).blocks;
        let for_swaps = if self.graphs.model.swap.is_some() { blocks } else { 0 };
        column.now.reset(blocks);
        column.earlier.reset(for_swaps);
        column.swapping.reset(for_swaps);
        (column.is_backward, column.last_class) = (direction == Direction::Backward, ClassId::EDGE);
        column.max_cost = counter(max_cost.min(self.budget.max_cost));
    }

    /// As [`Scan::scan`](automaton_core::kernel::Scan::scan), for a pattern with no part or swap. A
    /// cell's counter is that of its slot, which may already count the missing symbols and the
    /// options that lead there.
    pub fn scan(
        &self,
        state: &mut State,
        column: &mut CounterColumn,
        window: Window<'_>,
        hits: &mut Vec<End>,
    ) {
        let (model, cells) = (&self.graphs.model, &self.tables(Direction::Forward).cell_slots);
        self.reset(column, Direction::Forward, u32::MAX);
        for (&slot, &cost) in cells.iter().zip(&*state).filter(|it| *it.1 <= model.max_cost) {
            column.now.set(slot, counter(cost));
        }
        self.ends(column, window, hits);
        if !window.last {
            state.iter_mut().zip(cells).for_each(|(cost, &slot)| *cost = column.cost(slot));
        }
    }

    /// Appends the ends in a window, of the matches that begin in it and of those that the column
    /// has begun.
    #[inline]
    pub fn ends(&self, column: &mut CounterColumn, window: Window<'_>, hits: &mut Vec<End>) {
        let text = Text { pattern: &self.graphs.model.pattern, window, look_arounds: None };
        let run = Run { text, from: 0, to: window.bytes.len(), opens: true, begins: true };
        self.run(column, run, &mut |at, cost| {
            hits.push(End { end: window.offset + at, cost });
            true
        });
    }

    #[inline(always)]
    fn run_on<S: Isa>(
        &self,
        isa: S,
        column: &mut CounterColumn,
        run: Run<'_>,
        found: OnMatch<'_>,
    ) -> usize {
        let Run { text, from: mut at, to, opens, begins } = run;
        let (model, tables) = (&*self.graphs.model, self.tables(column.direction()));
        let CounterColumn { now, earlier, last_class, swapping, cycles, .. } = column;
        let (is_backward, max_cost, blocks) = (column.is_backward, column.max_cost, tables.blocks);
        // The assertions at the end of a window wait for the next one.
        let (contexts, window) = (model.pattern.contexts().count(), text.window);
        let open_end = if window.last || is_backward { usize::MAX } else { window.bytes.len() };
        let closures = |context: usize| &tables.closures[context * blocks..][..blocks];
        let (mut class, mut pace) = (None::<ClassId>, Pace::default());
        let mut is_due = opens;
        loop {
            if is_due {
                let row = |table| class.map(|class| row_of(table, class, blocks));
                let step = StepTables {
                    reads: row(&tables.reads),
                    extra: class.map_or(0, |class| counter(model.extra(class))),
                    bars: &tables.bars,
                    closures: closures(if at == open_end {
                        contexts
                    } else {
                        text.context(at).index()
                    }),
                    jumps: &tables.jumps,
                    begins,
                    max_cost,
                };
                let swap = model.swap.zip(class);
                if let Some((_, class)) = swap {
                    // The word has this symbol, then only ε, and then the symbol that the text had
                    // before this one.
                    std::mem::swap(swapping, earlier);
                    earlier.copy_from(now);
                    let unedited = StepTables { extra: BARRED, begins: false, ..step };
                    let symbols = [(class, closures(contexts + 1)), (*last_class, step.closures)];
                    for (class, closures) in symbols {
                        let reads = Some(row_of(&tables.holds, class, blocks));
                        swapping.step(isa, StepTables { reads, closures, ..unedited });
                    }
                    *last_class = class;
                }
                now.step(isa, step);
                if let Some((cost, _)) = swap {
                    now.lower_to(isa, swapping, counter(cost));
                }
                *cycles += COUNTER_STEP_CYCLES[0] + COUNTER_STEP_CYCLES[1] * now.live.len();
                let cost = now.cost(tables.accept);
                if cost <= max_cost && at != open_end && !found(at, cost.into()) {
                    return at;
                }
            }
            if at == to || !begins && now.live.is_empty() && earlier.live.is_empty() {
                return at;
            }
            pace.step();
            let (next, len) = if is_backward { text.before(at) } else { text.after(at) };
            (class, is_due) = (Some(next), true);
            at = if is_backward { at - len } else { at + len };
        }
    }
}

#[inline(always)]
fn row_of<T>(table: &[T], class: ClassId, blocks: usize) -> &[T] {
    &table[class.index() * blocks..][..blocks]
}

impl Runner for VectorCounters {
    fn counters(&self) -> &VectorCounters {
        self
    }

    #[inline(never)]
    fn run(&self, column: &mut CounterColumn, run: Run<'_>, found: OnMatch<'_>) -> usize {
        tally::note("vector counters", Some(vector::name(self.level)));
        dispatch!(self.level, isa => self.run_on(isa, column, run, found))
    }
}

impl CounterColumn {
    #[inline]
    pub fn direction(&self) -> Direction {
        if self.is_backward { Direction::Backward } else { Direction::Forward }
    }

    pub fn max_cost(&self) -> u32 {
        self.max_cost.into()
    }

    /// Whether no match that has begun is still within the cost.
    #[inline]
    pub fn is_dead(&self) -> bool {
        self.now.live.is_empty() && self.earlier.live.is_empty()
    }

    /// The counter of a slot; or one more than the greatest cost, if it is above that.
    pub fn cost(&self, slot: usize) -> u32 {
        self.now.cost(slot).min(self.max_cost + 1).into()
    }

    /// Forgets every match that has begun, and gives some slots these costs.
    pub fn keep_only(&mut self, slots: impl Iterator<Item = (usize, u32)>) {
        for layer in [&mut self.now, &mut self.earlier] {
            layer.reset(layer.blocks.len());
        }
        slots.for_each(|(slot, cost)| self.now.set(slot, counter(cost)));
    }

    /// Makes this the default column, which has no slots.
    pub fn clear(&mut self) {
        self.clone_from(&Self::default());
    }

    /// Puts the column in a canonical form, so that two columns are equal if their counters within
    /// the cost are equal.
    pub fn normalize(&mut self) {
        for layer in [&mut self.now, &mut self.earlier] {
            let mut live = 0..0;
            for (index, block) in layer.blocks.iter_mut().enumerate() {
                block.0 = block.0.map(|cost| if cost > self.max_cost { BARRED } else { cost });
                if *block != tables::SlotBlock::BARRED {
                    live = if live.is_empty() { index } else { live.start }..index + 1;
                }
            }
            layer.live = live;
        }
        self.swapping.reset(self.swapping.blocks.len());
        self.cycles = 0;
        if self.is_dead() {
            self.clear();
        }
    }
}

impl Clone for CounterColumn {
    fn clone(&self) -> Self {
        let mut copy = Self::default();
        copy.clone_from(self);
        copy
    }

    fn clone_from(&mut self, source: &Self) {
        let layers = [&mut self.now, &mut self.earlier, &mut self.swapping];
        for (own, other) in layers.into_iter().zip([&source.now, &source.earlier, &source.swapping])
        {
            own.blocks.clone_from(&other.blocks);
            own.live = other.live.clone();
        }
        (self.last_class, self.is_backward) = (source.last_class, source.is_backward);
        (self.max_cost, self.cycles) = (source.max_cost, source.cycles);
    }
}
