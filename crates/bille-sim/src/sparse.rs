//! The simulation of §3.2 for any number of clusters, leaving out the steps that change nothing.
//!
//! Only clusters with an active state are closed and moved. In a string of 10,000 symbols, that is
//! usually the one or two clusters at its start. A [transfer](crate::nested) is made when its state
//! first becomes active, rather than when the walk comes by, so each is made at most once a symbol.

use crate::nested::{Nested, View};
use crate::structure::SimulationStructure;
use crate::word::Bits;
use automaton_core::kernel::{ClassId, ContextId, Pattern, Stepper, order_by};

/// Some words of a state-set array, each with its cluster.
type Words<W> = Vec<(u32, W)>;

/// Move(Close({θ}), α) is computed beforehand for every α if that takes at most this many words,
/// plus [`STARTED_PER_CLUSTER`] for each cluster.
const STARTED_WORDS: usize = 1 << 14;
const STARTED_PER_CLUSTER: usize = 8;

/// How a match begins in one context.
struct Start<W> {
    /// Close({θ}), without its empty words.
    closed: Words<W>,
    /// Move(`closed`, α) for each symbol class α. It is empty if that would take too much memory.
    moved: Vec<Box<[(u32, W)]>>,
}

/// The simulation that visits only the active clusters.
pub struct Sparse<S: SimulationStructure> {
    /// The structures, with each view's transfers sorted by the cluster that they leave.
    nested: Nested<S>,
    /// For each cluster, the states that are transferred out of it, and the range of indices of
    /// those transfers.
    exits: Vec<(S::Set, u32, u32)>,
    starts: Vec<Start<S::Set>>,
}

/// The paper's state-set array X, with a list of the clusters whose word is not empty.
#[derive(Debug)]
pub struct Array<W> {
    sets: Vec<W>,
    active: Vec<u32>,
}

impl<W: Bits> Array<W> {
    fn new(clusters: usize) -> Self {
        Self { sets: vec![W::ZERO; clusters], active: Vec::with_capacity(clusters) }
    }

    /// Adds `states`, which must not be empty, to a cluster's word. Returns the states that are
    /// new.
    #[inline(always)]
    fn insert(&mut self, cluster: u32, states: W) -> W {
        let set = &mut self.sets[cluster as usize];
        let old = std::mem::replace(set, *set | states);
        if old == W::ZERO {
            self.active.push(cluster);
        }
        states & !old
    }

    fn words(&self) -> impl Iterator<Item = (u32, W)> + '_ {
        self.active.iter().map(|&cluster| (cluster, self.sets[cluster as usize]))
    }
}

impl<W: Bits> PartialEq for Array<W> {
    fn eq(&self, other: &Self) -> bool {
        self.active.len() == other.active.len()
            && self.words().all(|(cluster, set)| other.sets[cluster as usize] == set)
    }
}

impl<W: Bits> Clone for Array<W> {
    fn clone(&self) -> Self {
        let mut copy = Self::new(self.sets.len());
        copy.clone_from(self);
        copy
    }

    fn clone_from(&mut self, source: &Self) {
        self.active.drain(..).for_each(|cluster| self.sets[cluster as usize] = W::ZERO);
        for (cluster, set) in source.words() {
            self.insert(cluster, set);
        }
    }
}

impl<S: SimulationStructure> Sparse<S> {
    /// The most bytes that the simulation of `clusters` clusters takes, but for the small fixed
    /// allowance of [`STARTED_WORDS`].
    pub fn bytes_for(pattern: &Pattern, clusters: usize) -> usize {
        let words = clusters.saturating_mul(1 + pattern.contexts().count() + STARTED_PER_CLUSTER);
        let own = words.saturating_mul(size_of::<(u32, S::Set)>());
        Nested::<S>::bytes_for(pattern, clusters).saturating_add(own)
    }

    pub fn new(mut nested: Nested<S>, pattern: &Pattern) -> Self {
        for View { transfers, .. } in &mut nested.views {
            let order = order_by(transfers.len(), &|at| transfers[at].from);
            *transfers = order.into_iter().map(|at| transfers[at]).collect();
        }
        let mut exits = vec![(S::Set::ZERO, 0, 0); nested.clusters()];
        let mut first = 0;
        for alike in nested.views[0].transfers.chunk_by(|a, b| a.from == b.from) {
            let states = alike.iter().fold(S::Set::ZERO, |states, at| states | at.state);
            exits[alike[0].from as usize] = (states, first, first + alike.len() as u32);
            first += alike.len() as u32;
        }

        let is_active = |word: &(u32, S::Set)| word.1 != S::Set::ZERO;
        let share = (STARTED_WORDS + STARTED_PER_CLUSTER * nested.clusters()) / nested.views.len();
        let start = |view: &View<S::Set>| {
            let closed: Words<_> =
                (0..).zip(view.start.iter().copied()).filter(is_active).collect();
            let moved = |class| {
                let words = closed.iter().map(|&(at, set)| (at, nested.shift(at, set, class)));
                words.filter(is_active).collect::<Box<[_]>>()
            };
            let is_kept = pattern.alphabet().count().saturating_mul(closed.len()) <= share;
            let classes = pattern.alphabet().classes().take_while(|_| is_kept);
            Start { moved: classes.map(moved).collect(), closed }
        };
        Self { starts: nested.views.iter().map(start).collect(), exits, nested }
    }

    pub fn bytes(&self) -> usize {
        let start = |start: &Start<S::Set>| {
            let moved = start.moved.iter().map(|list| size_of_val(list) + size_of_val(&list[..]));
            size_of_val(&start.closed[..]) + moved.sum::<usize>()
        };
        let starts: usize = self.starts.iter().map(start).sum();
        self.nested.bytes() + size_of_val(&self.exits[..]) + starts
    }

    /// Close_AS. `pending` is empty before and after.
    #[inline(always)]
    fn close(&self, view: &View<S::Set>, array: &mut Array<S::Set>, pending: &mut Words<S::Set>) {
        for &cluster in &array.active {
            let structure = &self.nested.structures[view.structures[cluster as usize] as usize];
            let set = &mut array.sets[cluster as usize];
            *set = structure.close(*set);
            if set.meets(self.exits[cluster as usize].0) {
                pending.push((cluster, *set));
            }
        }
        while let Some((cluster, states)) = pending.pop() {
            let (_, first, end) = self.exits[cluster as usize];
            for transfer in &view.transfers[first as usize..end as usize] {
                if states.meets(transfer.state) {
                    let new = array.insert(transfer.to, transfer.closure);
                    if new.meets(self.exits[transfer.to as usize].0) {
                        pending.push((transfer.to, new));
                    }
                }
            }
        }
    }

    /// Move_AS. No cluster is a lone symbol, so no move ends in a shared state.
    #[inline(always)]
    fn shift(&self, array: &mut Array<S::Set>, class: ClassId) {
        let mut kept = 0;
        for index in 0..array.active.len() {
            let cluster = array.active[index];
            let set = &mut array.sets[cluster as usize];
            *set = self.nested.shift(cluster, *set, class);
            array.active[kept] = cluster;
            kept += usize::from(*set != S::Set::ZERO);
        }
        array.active.truncate(kept);
    }
}

impl<S: SimulationStructure> Nested<S> {
    #[inline(always)]
    fn shift(&self, cluster: u32, set: S::Set, class: ClassId) -> S::Set {
        S::shift(set, self.dictionary.entered(cluster as usize, class))
    }
}

impl<S: SimulationStructure> Stepper for Sparse<S> {
    type State = Array<S::Set>;
    /// Newly active states that have yet to be transferred out of their clusters.
    type Scratch = Words<S::Set>;

    fn name(&self) -> &'static str {
        "bille sparse"
    }

    fn dead(&self) -> Self::State {
        Array::new(self.exits.len())
    }

    fn scratch(&self) -> Self::Scratch {
        Vec::with_capacity(self.nested.views[0].transfers.len())
    }

    #[inline(always)]
    fn step(
        &self,
        array: &mut Self::State,
        pending: &mut Self::Scratch,
        start: bool,
        context: ContextId,
        next: ClassId,
    ) -> bool {
        let view = &self.nested.views[context.index()];
        self.close(view, array, pending);
        let accepts = (array.sets[0] | view.start[0].when(start)).meets(self.nested.accept);
        self.shift(array, next);
        let Start { closed, moved } = &self.starts[context.index()];
        match moved.get(next.index()) {
            _ if !start => {}
            Some(moved) => moved.iter().for_each(|&(at, set)| _ = array.insert(at, set)),
            None => {
                let moved = closed.iter().map(|&(at, set)| (at, self.nested.shift(at, set, next)));
                for (at, set) in moved.filter(|word| word.1 != S::Set::ZERO) {
                    array.insert(at, set);
                }
            }
        }
        accepts
    }
}
