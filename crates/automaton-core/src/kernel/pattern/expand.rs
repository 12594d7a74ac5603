//! Writing out an expression's repetitions, and numbering its positions, cells and sets.
//!
//! `a{2,4}` becomes `aa(a(a)?)?`, and `a{2,}` becomes `aa+`. The first has four positions and the
//! second two, and in each they all share one set.

use super::look::Look;
use super::tree::{Cell, CellId, Node, NodeId, Position, SetId};
use crate::expr::Kind;
use crate::{Class, Expr};
use rustc_hash::{FxBuildHasher, FxHashMap};

/// The lists of a [`Pattern`](super::Pattern), while they are being written.
pub(super) struct Expander {
    pub nodes: Vec<Node>,
    pub positions: Vec<SetId>,
    pub cells: Vec<Cell>,
    /// By node, the number of cells made before it: for a leaf, its own.
    pub cells_before: Vec<CellId>,
    pub sets: Vec<Class>,
    set_ids: FxHashMap<Class, SetId>,
    /// Each set's number by the address of its class in the tree, so that the copies of a large
    /// class are hashed only once.
    seen: FxHashMap<*const Class, SetId>,
    pub looks: Vec<Look>,
    pub words: Vec<Class>,
}

impl Expander {
    /// Allocates enough room for `expr` if it is a plain sequence of classes. That is usually
    /// enough for any other expression too.
    pub fn with_room_for(expr: &Expr) -> Self {
        let (nodes, positions) = (expr.nodes() as usize, expr.positions() as usize);
        let sets = positions.min(48);
        Self {
            nodes: Vec::with_capacity(nodes),
            positions: Vec::with_capacity(positions),
            cells: Vec::with_capacity(positions),
            cells_before: Vec::with_capacity(nodes),
            sets: Vec::with_capacity(sets),
            set_ids: FxHashMap::with_capacity_and_hasher(sets, FxBuildHasher),
            seen: FxHashMap::with_capacity_and_hasher(sets, FxBuildHasher),
            looks: Vec::new(),
            words: Vec::new(),
        }
    }

    fn push(&mut self, node: Node) -> NodeId {
        self.cells_before.push(CellId(self.cells.len() as u32));
        match node {
            Node::Symbol(position) => self.cells.push(Cell::Symbol(position)),
            Node::Look(look) => self.cells.push(Cell::Look(look)),
            _ => {}
        }
        self.nodes.push(node);
        NodeId(self.nodes.len() as u32 - 1)
    }

    pub fn expand(&mut self, expr: &Expr) -> NodeId {
        let mut parts = Vec::with_capacity(expr.sequence().len());
        self.append(expr, &mut parts);
        match parts[..] {
            [] => self.push(Node::Empty),
            [only] => only,
            _ => self.push(Node::Concat(parts)),
        }
    }

    /// Appends the nodes that `expr` matches in sequence.
    fn append(&mut self, expr: &Expr, parts: &mut Vec<NodeId>) {
        let children = expr.children();
        let node = match *expr.kind() {
            Kind::Class(ref class) => self.symbol(class),
            Kind::Assertion(assertion, ref words) => {
                let look = Look::new(assertion, words.is_some());
                if !self.looks.contains(&look) {
                    self.looks.push(look);
                }
                self.words.extend(words.clone().filter(|words| !self.words.contains(words)));
                Node::Look(look)
            }
            Kind::Concat | Kind::Marked(_) => {
                return children.iter().for_each(|child| self.append(child, parts));
            }
            Kind::Union if children.is_empty() => Node::Nothing,
            Kind::Union => Node::Union(children.iter().map(|child| self.expand(child)).collect()),
            Kind::Repeat { min, max } => {
                let body = &children[0];
                let plain = if max.is_none() { min.saturating_sub(1) } else { min };
                (0..plain).for_each(|_| self.append(body, parts));
                match max {
                    None if min == 0 => Node::Star(self.expand(body)),
                    None => Node::Plus(self.expand(body)),
                    Some(max) if max == min => return,
                    Some(max) => Node::Prefixes((min..max).map(|_| self.expand(body)).collect()),
                }
            }
        };
        parts.push(self.push(node));
    }

    fn symbol(&mut self, class: &Class) -> Node {
        let set = *self.seen.entry(class).or_insert_with(|| {
            *self.set_ids.entry(class.clone()).or_insert_with(|| {
                self.sets.push(class.clone());
                SetId(self.sets.len() as u32 - 1)
            })
        });
        self.positions.push(set);
        Node::Symbol(Position(self.positions.len() as u32 - 1))
    }
}
