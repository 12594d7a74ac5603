//! The binary parse tree T(R) of §2.
//!
//! Lists nest to the right, `a(b(cd))`, because such a chain halves evenly into a separator tree
//! and so fills a word. The tree may be as deep as the pattern is long: nothing recurses over it.

use automaton_core::kernel::{Look, Node, NodeId, Pattern, Position};

/// The label of a node. The paper has symbols, `·`, `|` and `*`; the rest are made the same way,
/// from two states each.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Nothing,
    Empty,
    Symbol(Position),
    Look(Look),
    /// β, a leaf that stands for the child cluster with this number. Only clusters have it.
    Pseudo(u32),
    Concat,
    Union,
    Star,
    Plus,
    Optional,
}

impl Operator {
    pub fn arity(self) -> usize {
        match self {
            Self::Concat | Self::Union => 2,
            Self::Star | Self::Plus | Self::Optional => 1,
            _ => 0,
        }
    }
}

/// The nodes in preorder: a node, its left subtree, its right subtree.
pub struct ParseTree {
    pub operators: Vec<Operator>,
    /// The nodes in each node's subtree.
    pub sizes: Vec<u32>,
}

impl ParseTree {
    pub fn new(pattern: &Pattern) -> Self {
        let mut operators = Vec::new();
        write(pattern, pattern.root(), &mut operators);
        Self::from_preorder(operators)
    }

    pub fn from_preorder(operators: Vec<Operator>) -> Self {
        let mut sizes = vec![1; operators.len()];
        for node in (0..operators.len()).rev() {
            for _ in 0..operators[node].arity() {
                sizes[node] += sizes[node + sizes[node] as usize];
            }
        }
        Self { operators, sizes }
    }

    /// The children of a node, from left to right.
    pub fn children(&self, node: usize) -> impl Iterator<Item = usize> + '_ {
        let child =
            move |index| node + 1 + if index > 0 { self.sizes[node + 1] as usize } else { 0 };
        (0..self.operators[node].arity()).map(child)
    }
}

/// Appends the subtree of `id` in preorder. It recurses only as deep as the pattern's brackets
/// nest.
fn write(pattern: &Pattern, id: NodeId, out: &mut Vec<Operator>) {
    use std::slice::from_ref;
    let (before_each, between, children) = match pattern.node(id) {
        Node::Nothing => return out.push(Operator::Nothing),
        Node::Empty => return out.push(Operator::Empty),
        Node::Symbol(position) => return out.push(Operator::Symbol(*position)),
        Node::Look(look) => return out.push(Operator::Look(*look)),
        Node::Concat(parts) => (None, Some(Operator::Concat), &parts[..]),
        Node::Union(choices) => (None, Some(Operator::Union), &choices[..]),
        Node::Prefixes(parts) => (Some(Operator::Optional), Some(Operator::Concat), &parts[..]),
        Node::Star(body) => (Some(Operator::Star), None, from_ref(body)),
        Node::Plus(body) => (Some(Operator::Plus), None, from_ref(body)),
    };
    for (index, child) in children.iter().enumerate() {
        out.extend(before_each);
        out.extend(between.filter(|_| index + 1 < children.len()));
        write(pattern, *child, out);
    }
}
