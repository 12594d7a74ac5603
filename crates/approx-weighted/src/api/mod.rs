//! The engines, their builder and their calls.

mod approx;
mod builder;
mod set;
mod set_builder;
mod set_ends;
#[cfg(feature = "rayon")]
mod set_parallel;
mod shares;

pub use approx::{Approx, Ends, Matches};
pub use builder::Builder;
pub use set::{ApproxSet, SetEnds, SetMatches};
