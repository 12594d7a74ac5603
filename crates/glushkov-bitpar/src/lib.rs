#![doc = include_str!("../README.md")]

mod choice;
mod memo;
mod narrow;
mod re_to_glu;
mod tables;
mod wide;
mod words;

pub use automaton_core::{
    Assertion, Automaton, Budget, Captures, Class, Condition, Ends, Error, ErrorKind, Expr, Info,
    Input, Kernel, Limits, MatchKind, Matcher, Offset, Options, Replacer, Rewritable, Search,
    Setting, Simd, Span, Spans, Stream, View, interruptible,
};
#[cfg(feature = "parse")]
pub use re_syntax::Syntax;
pub use re_to_glu::PositionAutomaton;
pub use thompson::Label;

use automaton_core::kernel::Pattern;
use thompson::Nfa;

/// Exact search by the bit-parallel Glushkov automaton, and by its vector kernel.
#[derive(Clone, Debug)]
pub struct Glushkov {
    matcher: Matcher,
    expr: Expr,
    options: Options,
}

automaton_core::builder!(Glushkov, Option<usize>);
automaton_core::exact_engine!(Glushkov);

impl Glushkov {
    /// The position automaton, built anew for looking at.
    ///
    /// # Errors
    ///
    /// If its Follow sets would pass the memory limit.
    pub fn automaton(&self) -> Result<PositionAutomaton, Error> {
        Pattern::compile(&self.expr, &self.options, &[], |pattern| {
            PositionAutomaton::new(&Nfa::new(pattern), &self.options.limits)
        })
    }
}

/// The search for a long list of plain words, if the expression is one.
#[doc(hidden)]
pub fn list_matcher(expr: &Expr, options: &Options) -> Option<Matcher> {
    words::matcher(expr, options).ok()?
}

impl Builder {
    /// Splits the table J into at most `t` tables of 2^⌈m/t⌉ entries each. By default the tables
    /// are kept small enough for the processor's caches.
    pub fn tables(mut self, t: usize) -> Self {
        self.settings = Some(t);
        self
    }

    /// Builds the engine from an expression.
    ///
    /// # Errors
    ///
    /// If the expression or the tables asked for pass a limit, or the expression names symbols
    /// that the mode lacks.
    pub fn build_expr(&self, expr: &Expr) -> Result<Glushkov, Error> {
        if expr.has_look_around() {
            return self.build_with_look_around(expr);
        }
        let engine = |matcher| Glushkov { matcher, expr: expr.clone(), options: self.options };
        if self.options.kernel == Kernel::Auto
            && self.settings.is_none()
            && let Some(matcher) = words::matcher(expr, &self.options)?
        {
            return Ok(engine(matcher));
        }
        Pattern::check(expr, &self.options.limits)?;
        wide::check_follow_sets(expr.positions() as usize, 0, &self.options.limits)?;
        Pattern::compile(expr, &self.options, &[], |pattern| {
            choice::matcher(&pattern, self.settings).map(engine)
        })
    }
}
