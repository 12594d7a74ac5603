//! The general verifier as a lazy DFA.
//!
//! A step of the general verifier visits every live state. But real text meets few distinct
//! *frontiers*, which are the live states with their costs. `colou?r` at k = 1 has some dozens in
//! all. So each step is worked out once, and is one look-up from then on. The three uses of the
//! general verifier each keep something else with a step:
//!
//! | Module | It finds | A step keeps |
//! | --- | --- | --- |
//! | [`ends`] | where matches end | the cost of the best complete match |
//! | [`sweep`] | where they start | also which of the matches that have begun live on |
//! | [`traceback`] | their alignments | the way by which each state was reached |
//!
//! This file has the cache that they share. Each thread has its own, in bounded memory.

mod ends;
mod sweep;
mod traceback;

pub(crate) use ends::{EndsDfa, LazyEnds};
pub(crate) use sweep::LazySweep;
pub(crate) use traceback::LazyTraceback;

use crate::model::Graph;
use crate::verify::general::Frontier;
use automaton_core::kernel::{ClassId, ContextId, Pool, Pooled, Row, StepCache};
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::OnceLock;

/// All that a step depends on, beside the live states.
#[derive(Clone, Copy)]
pub(crate) struct StepInput {
    /// Whether a match may begin at the offset.
    pub begins: bool,
    pub context: ContextId,
    /// The class of the symbol that is read.
    pub class: ClassId,
}

/// One thread's remembered steps on one graph. A *row* is a state of the DFA, its *key* encodes a
/// frontier, and `S` is what is kept with each step. The first row has the empty key.
struct LazyDfa<S> {
    cache: StepCache<S>,
    classes: usize,
    frontier: Frontier<u64>,
    key: Vec<u64>,
}

impl<S: Copy> LazyDfa<S> {
    /// The row of a key. This may clear the cache, so any row from before means nothing afterwards.
    pub fn row_of(&mut self, key: impl IntoIterator<Item = u64>) -> Row {
        self.key.clear();
        self.key.extend(key);
        self.row()
    }

    /// The row of the key that has been written to `self.key`. This may clear the cache.
    pub fn row(&mut self) -> Row {
        if self.cache.is_full() {
            self.clear();
        }
        self.cache.row_of(&self.key)
    }

    /// Forgets every step, and every row but the first.
    pub fn clear(&mut self) {
        self.cache.clear();
        self.cache.row_of(&[]);
    }

    pub fn key_of(&self, row: Row) -> &[u64] {
        self.cache.key(row)
    }

    #[inline(always)]
    fn kind(&self, StepInput { begins, context, class }: StepInput) -> usize {
        (2 * context.index() + usize::from(begins)) * self.classes + class.index()
    }

    #[inline(always)]
    pub fn step(&self, row: Row, input: StepInput) -> S {
        self.cache.step(row, self.kind(input))
    }

    /// What working out a step from a row needs: the row's key, a frontier to run, and an empty key
    /// in which to write where the step leads.
    pub fn open(&mut self, row: Row) -> (&[u64], &mut Frontier<u64>, &mut Vec<u64>) {
        self.key.clear();
        (self.cache.key(row), &mut self.frontier, &mut self.key)
    }

    /// Remembers a step from a row to the key that has been written. If the cache had to be
    /// cleared, the step is only returned.
    pub fn remember(&mut self, row: Row, input: StepInput, step: impl FnOnce(Row) -> S) -> S {
        let (keeps_row, kind) = (!self.cache.is_full(), self.kind(input));
        let step = step(self.row());
        if keeps_row {
            self.cache.steps_mut(row)[kind] = step;
        }
        step
    }
}

/// A pool that gives each thread a `T`, which wraps a [`LazyDfa`] of so many bytes. Nothing is
/// allocated until the first use.
struct PerThread<T: Send> {
    bytes: usize,
    pool: OnceLock<Box<Pool<T>>>,
}

impl<T: Send + 'static> PerThread<T> {
    pub fn new(bytes: usize) -> Self {
        Self { bytes, pool: OnceLock::new() }
    }

    #[inline]
    pub fn get<S>(&self, graph: &Graph, unknown: S, around: fn(LazyDfa<S>) -> T) -> Pooled<'_, T>
    where
        S: Copy + Send + Sync + UnwindSafe + RefUnwindSafe + 'static,
    {
        let make = || {
            let (pattern, bytes) = (&graph.model.pattern, self.bytes);
            let (contexts, classes) = (pattern.contexts().count(), pattern.alphabet().count());
            Box::new(Pool::new(move || {
                let mut cache = StepCache::new(2 * contexts * classes, unknown, bytes);
                cache.row_of(&[]);
                around(LazyDfa { cache, classes, frontier: Frontier::default(), key: Vec::new() })
            }))
        };
        self.pool.get_or_init(make).get()
    }
}
