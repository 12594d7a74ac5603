//! Move and Close over the nested decomposition (§3.2, Lemma 4).
//!
//! The state-set array X has a word for each cluster. Close_AS closes each word, then walks round
//! the tree of clusters. Going down into a child it passes on the child's start state, and coming
//! back up the child's accepting state. We call either a *transfer*. For a root A with children B
//! and C, the walk is A → B, B → A, A → C, C → A. Two walks are enough, because a path needs at
//! most one back transition.
//!
//! The paper closes a cluster again after each transfer. Close distributes over union, so here the
//! transfer adds the closure of its one state, computed beforehand. The closure of the whole
//! automaton's start state, which a search adds at every offset, is computed beforehand too.

use crate::dictionary::Dictionary;
use crate::parse_tree::Operator;
use crate::structure::{Mapping, SimulationStructure};
use crate::tnfa::{Tnfa, ends};
use crate::word::Bits;
use automaton_core::kernel::{LookSet, Node, Pattern};
use std::sync::Arc;

/// The passing of a state that two clusters share, from the cluster `from` to the cluster `to`.
#[derive(Clone, Copy, Debug)]
pub struct Transfer<W> {
    pub from: u32,
    pub to: u32,
    /// The state, in `from`.
    pub state: W,
    /// The state's closure, in `to`.
    pub closure: W,
}

/// The decomposition in one context, where each assertion is ε or ∅.
pub struct View<W> {
    /// For each cluster, the number of its structure.
    pub structures: Vec<u32>,
    /// The transfers between clusters, in the order of the walk.
    pub transfers: Vec<Transfer<W>>,
    /// Close({θ}), the closure of the whole automaton's start state, as a word for each cluster.
    pub start: Vec<W>,
}

/// The simulation data structures of all clusters.
pub struct Nested<S: SimulationStructure> {
    /// One structure for each cluster and each way that its assertions can come out.
    pub structures: Vec<S>,
    /// One view for each context.
    pub views: Vec<View<S::Set>>,
    pub dictionary: Dictionary<S::Set>,
    /// φ, in the root cluster.
    pub accept: S::Set,
    /// Whether a loop spans clusters, so that Close needs its second walk.
    pub has_wide_loop: bool,
}

/// One walk round the tree of clusters: line 2 of Close_AS, unrolled.
#[inline(always)]
pub fn walk<W: Bits>(transfers: &[Transfer<W>], sets: &mut [W]) {
    for transfer in transfers {
        let is_active = sets[transfer.from as usize].meets(transfer.state);
        sets[transfer.to as usize] |= transfer.closure.when(is_active);
    }
}

/// Contexts in which a cluster's assertions come out alike share one structure. For each context,
/// this gives the first context that is like it.
fn first_alike(tnfa: &Tnfa, contexts: &[LookSet]) -> Vec<usize> {
    let outcome = |looks: &LookSet| {
        tnfa.operators().fold(0u32, |outcome, (node, operator)| {
            let holds = matches!(operator, Operator::Look(look) if looks.contains(look));
            outcome | u32::from(holds) << node
        })
    };
    let outcomes: Vec<u32> = contexts.iter().map(outcome).collect();
    outcomes.iter().map(|this| outcomes.iter().take_while(|&other| other != this).count()).collect()
}

/// The most structures that `clusters` clusters need.
pub fn most_structures(pattern: &Pattern, clusters: usize) -> usize {
    let looks = pattern.nodes().iter().filter(|node| matches!(node, Node::Look(_))).count();
    clusters + clusters.min(looks) * (pattern.contexts().count() - 1)
}

impl<S: SimulationStructure> Nested<S> {
    /// The most bytes that the structures of `clusters` clusters take.
    pub fn bytes_for(pattern: &Pattern, clusters: usize) -> usize {
        let view = size_of::<(u32, S::Set)>() + 2 * size_of::<Transfer<S::Set>>();
        let structures = most_structures(pattern, clusters).saturating_mul(size_of::<S>());
        let views = clusters.saturating_mul(pattern.contexts().count() * view);
        let dictionary = Dictionary::<S::Set>::bytes_for(pattern, clusters);
        structures.saturating_add(views).saturating_add(dictionary)
    }

    pub fn new(pattern: &Arc<Pattern>, clusters: &[Tnfa]) -> Self {
        let contexts = pattern.contexts().all();
        let mappings: Vec<Mapping> = clusters.iter().map(S::mapping).collect();
        let mut structures = Vec::with_capacity(most_structures(pattern, clusters.len()));
        let mut chosen: Vec<Vec<u32>> = vec![vec![0; clusters.len()]; contexts.len()];
        for (cluster, tnfa) in clusters.iter().enumerate() {
            for (context, first) in first_alike(tnfa, contexts).into_iter().enumerate() {
                if first == context {
                    let epsilons = tnfa.epsilons(|look| contexts[context].contains(look));
                    chosen[context][cluster] = structures.len() as u32;
                    structures.push(S::new(tnfa, &mappings[cluster], &epsilons));
                }
                chosen[context][cluster] = chosen[first][cluster];
            }
        }

        let route = route(clusters);
        let view = |chosen: Vec<u32>| {
            let close = |(cluster, state): Place| {
                structures[chosen[cluster] as usize].close(mappings[cluster].single(state))
            };
            let transfer = |&(from, to): &(Place, Place)| Transfer {
                from: from.0 as u32,
                to: to.0 as u32,
                state: mappings[from.0].single(from.1),
                closure: close(to),
            };
            let transfers: Vec<_> = route.iter().map(transfer).collect();
            let mut start = vec![S::Set::ZERO; clusters.len()];
            start[0] = close((0, ends(0)[0]));
            (0..2).for_each(|_| walk(&transfers, &mut start));
            View { structures: chosen, transfers, start }
        };
        Self {
            views: chosen.into_iter().map(view).collect(),
            structures,
            dictionary: Dictionary::new(pattern, clusters, &mappings),
            accept: mappings[0].single(ends(0)[1]),
            has_wide_loop: clusters.iter().any(loops_over_child),
        }
    }

    pub fn clusters(&self) -> usize {
        self.views[0].start.len()
    }

    pub fn bytes(&self) -> usize {
        let View { structures, transfers, start } = &self.views[0];
        let view =
            size_of_val(&structures[..]) + size_of_val(&transfers[..]) + size_of_val(&start[..]);
        size_of_val(&self.structures[..]) + self.views.len() * view + self.dictionary.bytes()
    }
}

/// A cluster and a state of it.
type Place = (usize, usize);

/// The transfers of one walk, each as the shared state's place in the cluster left and in the
/// cluster entered.
fn route(clusters: &[Tnfa]) -> Vec<(Place, Place)> {
    let mut route = Vec::with_capacity(2 * clusters.len());
    // The transfers back up from the clusters that the walk is in.
    let mut exits: Vec<(Place, Place)> = Vec::new();
    for (child, tnfa) in clusters.iter().enumerate() {
        let Some((parent, pseudo)) = tnfa.parent else { continue };
        while let Some(exit) = exits.pop_if(|(from, _)| from.0 != parent) {
            route.push(exit);
        }
        let (outside, inside) = (ends(pseudo), ends(0));
        route.push(((parent, outside[0]), (child, inside[0])));
        exits.push(((child, inside[1]), (parent, outside[1])));
    }
    route.extend(exits.into_iter().rev());
    route
}

/// Whether a pseudo-node lies below a `*` or `+`.
fn loops_over_child(tnfa: &Tnfa) -> bool {
    let mut looped_until = 0;
    tnfa.nodes.iter().any(|node| {
        if matches!(node.operator, Operator::Star | Operator::Plus) {
            looped_until = looped_until.max(node.states[1]);
        }
        matches!(node.operator, Operator::Pseudo(_)) && node.states[0] < looped_until
    })
}
