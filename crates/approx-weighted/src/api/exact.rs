//! Alignments for the matches of an exact engine.

use super::{Approx, Builder};
use crate::model::Match;
use crate::verify::Alignment;
use automaton_core::{Expr, Kernel, Options, Span};
use std::sync::{Arc, OnceLock};

/// Spells the word of an exact engine's match, by a search at k = 0 that is built when it is first needed.
#[derive(Clone, Debug)]
pub struct ExactAligner(Arc<(Expr, Options, OnceLock<Option<Approx>>)>);

impl ExactAligner {
    /// For the pattern and the options that an exact engine was built from.
    pub fn new((expr, options): (&Expr, &Options)) -> Self {
        Self(Arc::new((expr.plain(), *options, OnceLock::new())))
    }

    /// `None` if the pattern has every letter only as it was typed, so that each match is its own word.
    pub fn align(&self, text: &[u8], Span { start, end }: Span) -> Option<Alignment> {
        let (expr, mut options, engine) = (&self.0.0, self.0.1, &self.0.2);
        // The pattern is within the limits of its own engine.
        (options.kernel, options.limits.memory) = (Kernel::Auto, usize::MAX / 4);
        let build =
            || expr.has_respellings().then(|| Builder::from(options).build_expr(expr).ok())?;
        let found = engine.get_or_init(build).as_ref()?.align(text, Match { start, end, cost: 0 });
        found.cost().map(|_| found)
    }
}
