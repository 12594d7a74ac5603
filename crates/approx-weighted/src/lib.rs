#![doc = include_str!("../README.md")]

// Each stage imports only from those above it. The blank lines keep them in that order.

mod costs;

mod model;

mod tuning;

mod verify;

mod ends;

mod filter;

mod spans;

mod filtered;

mod dictionary;

mod plan;

mod api;

#[cfg(test)]
mod tests;

pub use api::{Approx, ApproxSet, Builder, Ends, Matches, SetEnds, SetMatches, Winners};
pub use automaton_core::{
    Assertion, Budget, Captures, Class, Condition, Error, ErrorKind, Expr, Info, Input, Kernel,
    Limits, MatchKind, Options, Replacer, Rewritable, Setting, Simd, Span, Stream, View,
    interruptible,
};
pub use costs::{Costs, EditKind};
pub use model::{End, Match, SetEnd, SetMatch, Ties};
#[cfg(feature = "parse")]
pub use re_syntax::Syntax;
pub use verify::{Alignment, Edit};
