//! The nested decomposition and its separator trees, as the public API shows them.
//!
//! These types are views for a reader of the paper, and no search uses them. With clusters of at
//! most 8 states, the paper's `ac|a*b` (Figure 2) is a root and two more clusters.

use crate::parse_tree::Operator;
use crate::separator_tree::Separation;
use crate::tnfa::{Tnfa, ends};
use automaton_core::kernel::{Pattern, ones, sort_by_key};
use std::fmt;
use std::sync::Arc;
use thompson::Label;

/// A state of the whole automaton. States are numbered from 0 in topological order, and a state
/// that two clusters share has the same number in both.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct StateId(u32);

impl StateId {
    /// The state's number.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// The pattern's automaton, cut into a tree of small ones (§3.1).
///
/// ```
/// # #[cfg(feature = "parse")] {
/// let re = bille_sim::Bille::builder().cluster_size(10).build("ac|a*b")?;
/// let root = re.decomposition().root();
/// assert!(root.states().len() <= 10);
/// let child = root.children().next().unwrap();
/// assert!(root.states().contains(&child.start()));
/// assert_eq!(child.separator_tree().depth(), 2);
/// # }
/// # Ok::<(), bille_sim::Error>(())
/// ```
#[derive(Clone)]
pub struct Decomposition {
    pattern: Arc<Pattern>,
    clusters: Arc<Vec<Tnfa>>,
}

impl Decomposition {
    pub(crate) fn new(pattern: Arc<Pattern>, clusters: Vec<Tnfa>) -> Self {
        Self { pattern, clusters: Arc::new(clusters) }
    }

    /// The cluster that has the whole automaton's start and accepting states.
    pub fn root(&self) -> Cluster<'_> {
        Cluster { whole: self, index: 0 }
    }

    /// Every cluster, in preorder.
    pub fn clusters(&self) -> impl ExactSizeIterator<Item = Cluster<'_>> {
        (0..self.clusters.len()).map(|index| Cluster { whole: self, index })
    }
}

impl fmt::Debug for Decomposition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Decomposition").field("clusters", &self.clusters.len()).finish()
    }
}

/// One small automaton of a [`Decomposition`]. Each child appears in it as the child's start and
/// accepting states, joined by the paper's pseudo-transition β.
#[derive(Clone, Copy, Debug)]
pub struct Cluster<'a> {
    whole: &'a Decomposition,
    index: usize,
}

impl<'a> Cluster<'a> {
    fn tnfa(self) -> &'a Tnfa {
        &self.whole.clusters[self.index]
    }

    fn state(self, local: usize) -> StateId {
        StateId(self.tnfa().global(local))
    }

    fn states_of(self, nodes: impl Iterator<Item = usize>) -> Vec<StateId> {
        let mut states: Vec<_> = nodes.flat_map(ends).map(|state| self.state(state)).collect();
        states.sort_unstable();
        states
    }

    /// Its place among [`Decomposition::clusters`].
    pub fn index(self) -> usize {
        self.index
    }

    /// The cluster that it is nested in, unless it is the root.
    pub fn parent(self) -> Option<Self> {
        self.tnfa().parent.map(|(index, _)| Self { index, ..self })
    }

    /// The clusters nested directly in it, in topological order.
    pub fn children(self) -> impl Iterator<Item = Cluster<'a>> {
        self.tnfa().children().map(move |index| Self { index, ..self })
    }

    /// Its start state, θ.
    pub fn start(self) -> StateId {
        self.state(ends(0)[0])
    }

    /// Its accepting state, φ.
    pub fn accept(self) -> StateId {
        self.state(ends(0)[1])
    }

    /// Its states, ascending.
    pub fn states(self) -> Vec<StateId> {
        self.states_of(0..self.tnfa().nodes.len())
    }

    /// The cluster's transitions, other than its pseudo-transitions, in order. Each is the state
    /// left, the label and the state entered. Only a loop's back transition enters a lower state.
    pub fn transitions(self) -> Vec<(StateId, Label, StateId)> {
        let mut transitions = Vec::new();
        self.tnfa().transitions(|from, to, leaf| {
            let label = match leaf {
                Operator::Symbol(at) => Label::Symbol(self.whole.pattern.set_at(at).clone()),
                Operator::Look(look) => Label::Assertion(look.assertion),
                Operator::Pseudo(_) => return,
                _ => Label::Epsilon,
            };
            transitions.push((self.state(from), label, self.state(to)));
        });
        sort_by_key(&mut transitions, |&(from, _, to)| (from, to));
        transitions
    }

    /// Its separator tree (§5.1). Every cluster has one, whichever structure simulates it.
    pub fn separator_tree(self) -> SeparatorTree {
        self.subtree(&self.tnfa().separator_tree())
    }

    fn subtree(self, part: &Separation) -> SeparatorTree {
        SeparatorTree {
            states: self.states_of(ones(&[part.nodes.into()])),
            separator: ends(part.separator).map(|state| self.state(state)),
            parts: part.parts.as_ref().map(|two| Box::new(two.each_ref().map(|p| self.subtree(p)))),
            depth: part.depth,
        }
    }
}

/// A node v of a separator tree, with all below it. It stands for a part P(v) of a [`Cluster`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SeparatorTree {
    states: Vec<StateId>,
    separator: [StateId; 2],
    parts: Option<Box<[SeparatorTree; 2]>>,
    depth: usize,
}

impl SeparatorTree {
    /// The states of P(v), ascending.
    pub fn states(&self) -> &[StateId] {
        &self.states
    }

    /// X(v): the one way into the inner part and the one way out. At a leaf, its two states.
    pub fn separator(&self) -> [StateId; 2] {
        self.separator
    }

    /// The trees of the outer part and of the inner part, unless v is a leaf.
    pub fn parts(&self) -> Option<&[SeparatorTree; 2]> {
        self.parts.as_deref()
    }

    /// The edges from v down to its deepest leaf. The separator mapping takes 3·2^depth bits.
    pub fn depth(&self) -> usize {
        self.depth
    }
}
