#![doc = include_str!("../README.md")]

mod alignment;
mod approx;
mod choice;
mod costs;
mod counters;
mod lanes;
mod levels;
mod matrix;
mod model;
mod navarro;
mod packed;
mod paper;
mod spans;
mod traceback;

pub use alignment::{Alignment, Edit, EditKind};
pub use approx::{Approx, Builder, End, Ends};
pub use automaton_core::{
    Assertion, Class, Error, ErrorKind, Expr, Info, Input, Kernel, Limits, Options, Setting, Simd,
    Stream,
};
pub use costs::Costs;
#[cfg(feature = "parse")]
pub use re_syntax::Syntax;
pub use spans::{Match, Matches};
