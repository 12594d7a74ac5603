//! The engines, their builder and their calls.
//!
//! `Approx::new("colou?r", 1)` checks the pattern and asks [`plan`](crate::plan) for its kernels.
//! `find_iter` then scans for ends, and [`spans`](crate::spans) turns the ends into matches. A long
//! alternation is instead searched as a [list] of words or as [branches], and many patterns as a
//! [set].

mod approx;
mod branches;
mod builder;
mod hits;
mod list;
mod set;
mod set_anchored;
mod set_builder;
mod set_ends;
mod set_hits;
mod set_own;
#[cfg(feature = "rayon")]
mod set_parallel;
mod shares;

pub use approx::Approx;
#[cfg(test)]
pub(crate) use approx::Body;
pub use builder::Builder;
pub use hits::{Ends, Matches};
pub use set::ApproxSet;
pub use set_hits::{SetEnds, SetMatches, Winners};
