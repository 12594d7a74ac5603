//! The simulation of §3.2 for one or two clusters: every word is closed and moved at every step,
//! with no branch that depends on the text except for an array that is wholly empty.
//!
//! A step closes each cluster's word, passes the shared states between the clusters, adds the start
//! state's closure, and shifts each word by the symbol. A pattern as short as `ab*` is one cluster,
//! so its step is one Close and one Move.

use crate::nested::{Nested, Transfer, walk};
use crate::structure::SimulationStructure;
use crate::word::Bits;
use automaton_core::kernel::{ClassId, ContextId, Pattern, Stepper};

/// The decomposition in one context.
struct View<S: SimulationStructure, const N: usize> {
    structures: [S; N],
    /// The transfers of one walk round the tree of clusters, or of two walks if a loop spans
    /// clusters.
    transfers: Vec<Transfer<S::Set>>,
    start: [S::Set; N],
}

/// A decomposition into exactly `N` clusters. With one, there is no decomposition left: it is the
/// plain loop of Lemma 6 or Lemma 9.
pub struct Dense<S: SimulationStructure, const N: usize> {
    views: Vec<View<S, N>>,
    /// The paper's D_α: for each symbol class α and each cluster, the states that α enters.
    entered: Vec<[S::Set; N]>,
    accept: S::Set,
}

impl<S: SimulationStructure, const N: usize> Dense<S, N> {
    pub fn new(nested: &Nested<S>, pattern: &Pattern) -> Self {
        use std::array::from_fn;
        let views = nested.views.iter().map(|view| View {
            structures: from_fn(|at| nested.structures[view.structures[at] as usize].clone()),
            transfers: view.transfers.repeat(if nested.has_wide_loop { 2 } else { 1 }),
            start: from_fn(|cluster| view.start[cluster]),
        });
        let classes = pattern.alphabet().classes();
        let entered = classes.map(|class| from_fn(|at| nested.dictionary.entered(at, class)));
        Self { views: views.collect(), entered: entered.collect(), accept: nested.accept }
    }

    pub fn bytes(&self) -> usize {
        let transfers = self.views.len() * size_of_val(&self.views[0].transfers[..]);
        size_of_val(&self.views[..]) + transfers + size_of_val(&self.entered[..])
    }
}

impl<S: SimulationStructure, const N: usize> Stepper for Dense<S, N> {
    /// The paper's state-set array X, after Move.
    type State = [S::Set; N];
    type Scratch = ();

    fn name(&self) -> &'static str {
        S::NAME
    }

    fn dead(&self) -> Self::State {
        [S::Set::ZERO; N]
    }

    fn scratch(&self) {}

    #[inline(always)]
    fn step(
        &self,
        sets: &mut Self::State,
        _: &mut (),
        start: bool,
        context: ContextId,
        next: ClassId,
    ) -> bool {
        let view = &self.views[context.index()];
        if sets.iter().fold(S::Set::ZERO, |any, &set| any | set) != S::Set::ZERO {
            for (set, structure) in sets.iter_mut().zip(&view.structures) {
                *set = structure.close(*set);
            }
            if N > 1 {
                walk(&view.transfers, sets);
            }
        }
        if start {
            sets.iter_mut().zip(view.start).for_each(|(set, start)| *set |= start);
        }
        let accepts = sets[0].meets(self.accept);
        for (set, &entered) in sets.iter_mut().zip(&self.entered[next.index()]) {
            *set = S::shift(*set, entered);
        }
        accepts
    }
}
