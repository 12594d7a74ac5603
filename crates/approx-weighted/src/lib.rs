#![doc = include_str!("../README.md")]

mod align;
mod anchored;
mod approx;
mod builder;
mod chain;
mod choice;
mod circuit;
mod costs;
mod counters;
mod front;
mod groups;
mod lanes;
mod levels;
mod matrix;
mod model;
mod navarro;
mod packed;
mod parts;
mod planes;
mod scalar;
mod set;
mod shares;
mod sifted;
mod spans;
#[cfg(test)]
mod tests;
mod text;
mod uncapped;
mod weight;

pub use align::{Alignment, Edit, EditKind};
pub use approx::{Approx, End, Ends, Matches};
pub use automaton_core::{
    Assertion, Captures, Class, Error, ErrorKind, Expr, Info, Input, Kernel, Limits, Options,
    Setting, Simd, Stream,
};
pub use builder::Builder;
pub use costs::Costs;
#[cfg(feature = "parse")]
pub use re_syntax::Syntax;
pub use set::{ApproxSet, SetEnd, SetEnds, SetMatch, SetMatches};
pub use spans::{Match, Ties};

/// What the command builds on. It is outside the compatibility promise.
#[doc(hidden)]
pub mod kernel {
    pub use crate::matrix::cells::{Line, Separator, cut_lines, number};
}
