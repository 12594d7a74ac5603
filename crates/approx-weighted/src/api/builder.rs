//! Building the engine.

use super::Approx;
use crate::costs::Costs;
use crate::model::{Settings, Spec, Ties};
use automaton_core::{Error, Expr};

automaton_core::builder!(Approx, Settings);

impl Builder {
    /// Sets k, the greatest cost of a match. Each pattern of a set has its own.
    ///
    /// Without it, k is 0; or, in a pattern with parts such as `(GATTACA){~1}GG`, edits fall only
    /// inside those, and their limits are the only cap.
    pub fn max_cost(mut self, k: u32) -> Self {
        self.settings.max_cost = Some(k);
        self
    }

    /// Leaves out the matches that cost more than this, and lets no edit fall outside the parts
    /// unless k is set too. It stands for k in a pattern with neither.
    #[doc(hidden)]
    pub fn ceiling(mut self, cost: u32) -> Self {
        self.settings.ceiling = Some(cost);
        self
    }

    /// Sets what each edit costs. By default each costs 1.
    pub fn costs(mut self, costs: Costs) -> Self {
        self.settings.costs = costs;
        self
    }

    /// Sets which of two matches of equal cost comes first. The default is [`Ties::Longest`].
    pub fn ties(mut self, ties: Ties) -> Self {
        self.settings.ties = ties;
        self
    }

    /// Lets spans overlap. A non-empty match is then a span if it comes first, by cost and the
    /// rule for ties, both among the matches that share its start and among those that share its
    /// end. So one site is one span, and two sites that overlap are two.
    pub fn overlapping(mut self, yes: bool) -> Self {
        self.settings.overlaps = yes;
        self
    }

    /// Splits each of the tables J and H into tables of ⌈m/t⌉ counters: t of them, and more where
    /// a group would cross from one word to the next. By default the tables are kept small enough
    /// for the processor's caches, and left out when k or m is too large for that.
    pub fn tables(mut self, t: usize) -> Self {
        self.settings.tables = Some(t);
        self
    }

    /// Builds the engine from an expression.
    ///
    /// # Errors
    ///
    /// If the expression, k or the tables asked for pass a limit, or the expression names
    /// symbols that the mode lacks.
    pub fn build_expr(&self, expr: &Expr) -> Result<Approx, Error> {
        let Self { options, ref settings, .. } = *self;
        Approx::of(Spec { expr, max_cost: settings.max_cost, options, settings })
    }
}
