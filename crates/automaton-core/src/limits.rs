//! What building may take.
//!
//! A short pattern can ask for much: `(a{1000}){1000}` has a million positions. The limits turn
//! that into an error, before the memory is taken.

/// What building may take. Each limit is checked before the memory is.
///
/// ```
/// use automaton_core::{Expr, Matcher, Options};
/// # struct A;
/// # impl automaton_core::Automaton for A {
/// #     type State = bool;
/// #     const NAME: &'static str = "a";
/// #     fn dead(&self) -> bool { false }
/// #     fn step(&self, state: &mut bool, at: automaton_core::Offset<'_>) -> bool {
/// #         std::mem::replace(state, at.may_start() && at.symbol() == Some('a'.into()))
/// #     }
/// # }
///
/// let mut options = Options::default();
/// options.limits.positions = 5;
/// let error = Matcher::build(&Expr::literal("banana"), options, |_| A).unwrap_err();
/// assert_eq!((error.value(), error.limit()), (Some(6), Some(5)));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// Characters and classes, once repetitions are expanded. The default is 100,000.
    pub positions: usize,
    /// Nesting depth. The default is 250.
    pub depth: usize,
    /// Bytes for the tables of one engine, and as many again for its groups. The working memory of
    /// a search is not counted. The default is 256 MiB.
    pub memory: usize,
    /// The greatest cost k of an approximate search. The default is 65,535.
    pub max_cost: u32,
}

impl Default for Limits {
    fn default() -> Self {
        Self { positions: 100_000, depth: 250, memory: 256 << 20, max_cost: 65_535 }
    }
}
