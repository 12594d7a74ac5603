#![doc = include_str!("../README.md")]

mod construction;
mod nfa;
mod reach_state;
mod simulation;

pub use automaton_core::{
    Assertion, Automaton, Budget, Captures, Class, Condition, Ends, Error, ErrorKind, Expr, Info,
    Input, Kernel, Limits, MatchKind, Matcher, Offset, Options, Replacer, Rewritable, Search,
    Setting, Simd, Span, Spans, Stream, View, interruptible,
};
pub use nfa::{Label, Nfa, StateId, Transition};
#[cfg(feature = "parse")]
pub use re_syntax::Syntax;

/// What the other engines build on. It is outside the compatibility promise.
#[doc(hidden)]
pub mod kernel {
    pub use crate::nfa::{Edge, Move};
    pub use crate::reach_state::{Mark, ReachState};
}

use automaton_core::kernel::Pattern;
use simulation::Simulation;
use std::sync::Arc;

/// Exact search by state-set simulation of the Thompson automaton.
#[derive(Clone, Debug)]
pub struct Thompson {
    matcher: Matcher,
    nfa: Arc<Nfa>,
}

automaton_core::builder!(Thompson, ());
automaton_core::exact_engine!(Thompson);

impl Thompson {
    /// The automaton that is simulated.
    pub fn automaton(&self) -> &Nfa {
        &self.nfa
    }
}

impl Builder {
    /// Builds the engine from an expression.
    ///
    /// # Errors
    ///
    /// If the expression passes a limit, or names symbols that the mode lacks.
    pub fn build_expr(&self, expr: &Expr) -> Result<Thompson, Error> {
        if expr.has_look_around() {
            return self.build_with_look_around(expr);
        }
        Pattern::compile(expr, &self.options, &[], |pattern| {
            let nfa = Nfa::new(pattern.clone());
            let simulation = Simulation::new(&nfa);
            let kernel = format!("state-set simulation, {} states", nfa.states().len());
            let info = Info::new("thompson", kernel, pattern.positions().len(), simulation.bytes());
            let matcher = Matcher::new(simulation, pattern, &self.options, info);
            Ok(Thompson { matcher, nfa: Arc::new(nfa) })
        })
    }
}
