//! Separator trees (§5.1, Lemma 7), which depend only on the shape of a cluster.
//!
//! Some edge cuts a binary tree into two parts of at most 2/3 of its nodes each, plus one. The part
//! below the edge is the *inner* one; paths enter it only at its root's start state and leave only
//! at its root's accepting state. Cutting each part again down to single nodes gives the tree.
//!
//! A tree of four nodes in a line is cut in the middle, and each half once more, so its separator
//! tree has depth 2.

/// The shape of a binary tree of at most 32 nodes: each node's arity, in preorder, in two bits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Shape {
    arities: u64,
    len: u8,
}

impl Shape {
    pub const MOST_NODES: usize = 32;

    /// A root alone, to which `arity` subtrees must be appended.
    pub fn node(arity: usize) -> Self {
        Self { arities: arity as u64, len: 1 }
    }

    /// `self` and then `next`. Together they must not pass [`MOST_NODES`](Self::MOST_NODES).
    pub fn then(self, next: Self) -> Self {
        Self { arities: self.arities | next.arities << (2 * self.len), len: self.len + next.len }
    }

    pub fn nodes(self) -> usize {
        self.len.into()
    }

    pub fn separator_tree(self) -> Separation {
        let mut sizes = [1; Self::MOST_NODES];
        let mut subtrees = [0; Self::MOST_NODES];
        for node in (0..self.nodes()).rev() {
            for _ in 0..self.arities >> (2 * node) & 3 {
                sizes[node] += sizes[node + sizes[node]];
            }
            subtrees[node] = u32::MAX >> (Self::MOST_NODES - sizes[node]) << node;
        }
        Separation::new(subtrees[0], &subtrees)
    }
}

/// A node v of a separator tree, with all below it. Parse-tree nodes are numbered in preorder.
#[derive(Debug)]
pub struct Separation {
    /// The set of nodes of the partial automaton P(v).
    pub nodes: u32,
    /// The node whose two states are X(v): the root of the inner part, or the only node.
    pub separator: usize,
    /// The outer and the inner part, unless v is a leaf.
    pub parts: Option<Box<[Separation; 2]>>,
    /// The edges from v down to its deepest leaf.
    pub depth: usize,
}

impl Separation {
    fn new(nodes: u32, subtrees: &[u32]) -> Self {
        let root = nodes.trailing_zeros() as usize;
        let last = nodes.ilog2() as usize;
        let below_root = (root + 1..=last).filter(|node| nodes >> node & 1 == 1);
        let imbalance = |&node: &usize| {
            (2 * (subtrees[node] & nodes).count_ones()).abs_diff(nodes.count_ones())
        };
        let Some(separator) = below_root.min_by_key(imbalance) else {
            return Self { nodes, separator: root, parts: None, depth: 0 };
        };
        let inner = subtrees[separator] & nodes;
        let parts = [nodes & !inner, inner].map(|part| Self::new(part, subtrees));
        let depth = 1 + parts[0].depth.max(parts[1].depth);
        Self { nodes, separator, parts: Some(Box::new(parts)), depth }
    }

    /// The separator mapping of §5.3, for a tree of depth `height` or less: calls `visit` with each
    /// node v, its height, and how many positions come before its interval of 3·2^height. At a
    /// leaf, the interval's first position is a test bit and the next two are the states.
    pub fn map(&self, height: usize, before: usize, visit: &mut impl FnMut(&Self, usize, usize)) {
        visit(self, height, before);
        if let Some([outer, inner]) = self.parts.as_deref() {
            outer.map(height - 1, before, visit);
            inner.map(height - 1, before + (3 << (height - 1)), visit);
        }
    }
}
