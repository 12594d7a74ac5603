//! The nodes of an expanded pattern, and the numbers of its parts.
//!
//! `a\b[ab]a` has three *positions*, one for each symbol that it takes. It has two distinct *sets*,
//! `a` and `[ab]`, and four *cells*: the positions and the assertion.

use super::look::Look;

/// One character or class of the expanded pattern. They are numbered from 0, left to right.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Position(pub u32);

/// One of the pattern's distinct sets of symbols. Many positions may share it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Default, Hash)]
pub struct SetId(pub(super) u32);

/// A node of a pattern. Children have lower numbers than their parent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct NodeId(pub(super) u32);

/// The number of a [`Cell`]. Cells are numbered from 0, left to right.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct CellId(pub u32);

/// A leaf at which a search with edits can wait between two symbols of the text. An assertion is
/// one too, since extra symbols may follow it: `^cat` matches `scat` with the `s` after the `^`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cell {
    /// A position.
    Symbol(Position),
    /// An assertion.
    Look(Look),
}

macro_rules! index {
    ($($id:ty),*) => {$(
        impl $id {
            /// The number, to index with.
            #[inline]
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }
    )*};
}
index!(Position, SetId, NodeId, CellId);

impl SetId {
    /// The set with this number.
    pub const fn at(index: usize) -> Self {
        Self(index as u32)
    }
}

/// An operator or leaf of a pattern. Lists are never empty.
#[derive(Clone, Debug)]
pub enum Node {
    /// ∅.
    Nothing,
    /// ε.
    Empty,
    /// One symbol.
    Symbol(Position),
    /// An assertion.
    Look(Look),
    /// Each child in turn. No child is itself a `Concat`.
    Concat(Vec<NodeId>),
    /// Any one child.
    Union(Vec<NodeId>),
    /// The first few children, or none: `(a(b(c)?)?)?`. Flat, so that `a{0,9999}` is not deep.
    Prefixes(Vec<NodeId>),
    /// `*`.
    Star(NodeId),
    /// `+`.
    Plus(NodeId),
}
