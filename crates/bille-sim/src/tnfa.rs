//! One small Thompson automaton of the nested decomposition: N(R_C) in §3.1.
//!
//! Each node of the cluster gives a start state and an accepting state (Figure 1). Within the
//! cluster, those of node i are numbered 2i and 2i + 1, and a set of them is a `u64`.
//!
//! For `ab`, node 0 is the concatenation, and nodes 1 and 2 are the symbols. The transitions are 0
//! → 2, then 2 → 3 on `a`, 3 → 4, then 4 → 5 on `b`, and 5 → 1.

use crate::parse_tree::Operator;
use crate::separator_tree::{Separation, Shape};
use automaton_core::kernel::{Look, ones};

/// The start state θ and the accepting state φ of a node.
pub fn ends(node: usize) -> [usize; 2] {
    [2 * node, 2 * node + 1]
}

/// One node of a cluster's parse tree.
#[derive(Clone, Copy, Debug)]
pub struct Node {
    pub operator: Operator,
    /// The numbers of θ and φ in the whole automaton. They are a topological order.
    pub states: [u32; 2],
}

/// The Thompson NFA of one cluster, which the paper calls a TNFA.
#[derive(Clone, Debug)]
pub struct Tnfa {
    /// In preorder, with the pseudo-nodes.
    pub nodes: Vec<Node>,
    /// The parent cluster, and the pseudo-node in it that stands for this one.
    pub parent: Option<(usize, usize)>,
}

impl Tnfa {
    pub fn new(parent: Option<(usize, usize)>) -> Self {
        Self { nodes: Vec::new(), parent }
    }

    /// Appends a node and returns its number.
    pub fn push(&mut self, operator: Operator, states: [u32; 2]) -> usize {
        self.nodes.push(Node { operator, states });
        self.nodes.len() - 1
    }

    pub fn state_count(&self) -> usize {
        2 * self.nodes.len()
    }

    /// A state's number in the whole automaton.
    pub fn global(&self, state: usize) -> u32 {
        self.nodes[state / 2].states[state % 2]
    }

    /// Each node's number and label.
    pub fn operators(&self) -> impl Iterator<Item = (usize, Operator)> + '_ {
        self.nodes.iter().map(|node| node.operator).enumerate()
    }

    /// The child clusters, in topological order.
    pub fn children(&self) -> impl Iterator<Item = usize> + '_ {
        self.operators().filter_map(|(_, operator)| match operator {
            Operator::Pseudo(child) => Some(child as usize),
            _ => None,
        })
    }

    pub fn separator_tree(&self) -> Separation {
        let nodes = self.operators().map(|(_, operator)| Shape::node(operator.arity()));
        nodes.fold(Shape::default(), Shape::then).separator_tree()
    }

    /// Calls `edge` with each transition. It is labelled by a leaf, or by `Empty` for ε.
    pub fn transitions(&self, mut edge: impl FnMut(usize, usize, Operator)) {
        // The roots of the subtrees that still lack a parent, leftmost last.
        let mut pending = Vec::new();
        for (index, node) in self.nodes.iter().enumerate().rev() {
            let [start, accept] = ends(index);
            let mut child = || ends(pending.pop().expect("an operator has its operands"));
            let mut free = |edges: &[(usize, usize)]| {
                edges.iter().for_each(|&(from, to)| edge(from, to, Operator::Empty));
            };
            match node.operator {
                Operator::Nothing => {}
                Operator::Concat => {
                    let (left, right) = (child(), child());
                    free(&[(start, left[0]), (left[1], right[0]), (right[1], accept)]);
                }
                Operator::Union => {
                    for [first, last] in [child(), child()] {
                        free(&[(start, first), (last, accept)]);
                    }
                }
                operator @ (Operator::Star | Operator::Plus | Operator::Optional) => {
                    let [first, last] = child();
                    free(&[(start, first), (last, accept)]);
                    if operator != Operator::Plus {
                        free(&[(start, accept)]);
                    }
                    if operator != Operator::Optional {
                        free(&[(last, first)]);
                    }
                }
                leaf => edge(start, accept, leaf),
            }
            pending.push(index);
        }
    }

    /// The ε-transitions, including the transitions of the assertions that hold.
    pub fn epsilons(&self, holds: impl Fn(Look) -> bool) -> Epsilons {
        let mut epsilons = Epsilons { forward: [0; 64], backward: [0; 64] };
        self.transitions(|from, to, label| {
            if label == Operator::Empty || matches!(label, Operator::Look(look) if holds(look)) {
                epsilons.forward[from] |= 1 << to;
                epsilons.backward[to] |= 1 << from;
            }
        });
        epsilons
    }
}

/// The ε-transitions of a [`Tnfa`], as each state's set of neighbours.
pub struct Epsilons {
    forward: [u64; 64],
    backward: [u64; 64],
}

impl Epsilons {
    /// The states that `state` reaches without leaving `within`.
    pub fn reached_from(&self, state: usize, within: u64) -> u64 {
        search(&self.forward, state, within)
    }

    /// The states that reach `state` without leaving `within`.
    pub fn reaching(&self, state: usize, within: u64) -> u64 {
        search(&self.backward, state, within)
    }
}

fn search(neighbours: &[u64; 64], state: usize, within: u64) -> u64 {
    let (mut seen, mut new) = (0, 1 << state);
    while new != 0 {
        seen |= new;
        new = ones(&[new]).fold(0, |set, state| set | neighbours[state]) & within & !seen;
    }
    seen
}
