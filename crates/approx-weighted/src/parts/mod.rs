//! Patterns with parts: stretches that have limits on the number of edits in them.
//!
//! The automaton is multiplied by the counts of edits so far, in each part around a step, and run on
//! its live states alone. That is exact but slow, so the vector kernels first search for the pattern
//! without its parts, and it only runs around what they find.

mod bounds;
mod memo;
mod product;
mod rigid;
mod scan;
mod trail;
mod walker;

pub(crate) use bounds::{check, edits_within, relaxed};
pub(crate) use memo::{Memo, starts};
pub(crate) use product::{Edit, Product};
pub(crate) use rigid::Rigid;
pub(crate) use scan::Budgeted;
pub(crate) use trail::Trail;
pub(crate) use walker::{Graph, Walker};

/// The greatest cost of a match, where only its parts' limits cap it.
pub(crate) const NO_CAP: u32 = u32::MAX / 2 - 1;
