//! The cluster partition of the parse tree (§3.1, Lemmas 2 and 3), in O(m) time.
//!
//! Going up from the leaves, a node joins the open clusters of its children. While the result is
//! too large, the larger of those is closed and a pseudo-node takes its place. A closed cluster is
//! thus at least about half of one that didn't fit, so there are O(m/x) of them.
//!
//! For example, with x = 6 a cluster holds three nodes. `abc` has five, so it is cut into two
//! clusters, and the parent has a pseudo-node in place of the child.

use crate::parse_tree::{Operator, ParseTree};
use crate::separator_tree::Shape;
use crate::tnfa::Tnfa;
use std::collections::HashMap;

/// What a cluster must stay within, pseudo-nodes included. Any three nodes must fit.
#[derive(Clone, Copy, Debug)]
pub struct Capacity {
    /// The paper's x.
    pub states: usize,
    /// The depth of its separator tree.
    pub depth: usize,
}

/// Whether each node is the root of a cluster.
pub fn roots(tree: &ParseTree, capacity: Capacity) -> Vec<bool> {
    let mut is_root = vec![false; tree.operators.len()];
    let mut open = vec![Shape::default(); tree.operators.len()];
    let mut depths = HashMap::new();
    for node in (0..open.len()).rev() {
        open[node] = loop {
            let nodes = 1 + tree.children(node).map(|child| open[child].nodes()).sum::<usize>();
            if 2 * nodes <= capacity.states {
                let root = Shape::node(tree.operators[node].arity());
                let shape = tree.children(node).fold(root, |shape, child| shape.then(open[child]));
                let mut depth =
                    || *depths.entry(shape).or_insert_with(|| shape.separator_tree().depth);
                if nodes <= capacity.depth + 1 || depth() <= capacity.depth {
                    break shape;
                }
            }
            let larger = tree.children(node).max_by_key(|&child| open[child].nodes());
            let larger = larger.expect("a single node always fits");
            (is_root[larger], open[larger]) = (true, Shape::node(0));
        };
    }
    is_root[0] = true;
    is_root
}

/// The nested decomposition with these [`roots`], in preorder.
pub fn decompose(tree: &ParseTree, is_root: &[bool]) -> Vec<Tnfa> {
    let mut clusters: Vec<Tnfa> = Vec::with_capacity(is_root.iter().filter(|&&is| is).count());
    // For each node, its parent's cluster, and its start state in the whole automaton.
    let mut above = vec![(0, 0); is_root.len()];
    for (node, &operator) in tree.operators.iter().enumerate() {
        let (mut cluster, start) = above[node];
        let states = [start, start + 2 * tree.sizes[node] - 1];
        if is_root[node] {
            let parent = (node > 0).then(|| {
                let pseudo = Operator::Pseudo(clusters.len() as u32);
                (cluster, clusters[cluster].push(pseudo, states))
            });
            cluster = clusters.len();
            clusters.push(Tnfa::new(parent));
        }
        clusters[cluster].push(operator, states);
        let mut next = start + 1;
        for child in tree.children(node) {
            above[child] = (cluster, next);
            next += 2 * tree.sizes[child];
        }
    }
    clusters
}
