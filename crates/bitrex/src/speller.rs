//! The word of an exact match. Where case or accents are ignored, it is spelt as the pattern was
//! typed, and so may differ from the text.

use crate::options::Options;
use approx_weighted::{Alignment, Approx, Builder, Match};
use automaton_core::{Expr, Kernel, MatchKind};
use std::ops::Range;
use std::sync::OnceLock;

/// Aligns the matches of an exact engine, by a search at k = 0 that is built when it is first
/// needed.
pub(crate) struct Speller {
    expr: Expr,
    options: automaton_core::Options,
    engine: OnceLock<Option<Approx>>,
}

impl Speller {
    pub fn new(options: &Options, expr: &Expr) -> Self {
        let mut options = options.shared;
        // The pattern is within the limits of its own engine.
        (options.kernel, options.limits.memory) = (Kernel::Auto, usize::MAX / 4);
        options.match_kind = MatchKind::Longest;
        Self { expr: expr.plain(), options, engine: OnceLock::new() }
    }

    /// `None` if the pattern has every letter only as it was typed, so that each match is its own
    /// word.
    pub fn align(&self, text: &[u8], Range { start, end }: Range<usize>) -> Option<Alignment> {
        let build = || Builder::from(self.options).build_expr(&self.expr).ok();
        let engine = self.engine.get_or_init(|| self.expr.has_respellings().then(build)?);
        let found = engine.as_ref()?.align(text, Match { start, end, cost: 0 });
        found.cost().map(|_| found)
    }
}
