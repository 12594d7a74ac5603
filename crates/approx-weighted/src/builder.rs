//! Building the engine.

use crate::chain::Chain;
use crate::model::Model;
use crate::scalar::Scalar;
use crate::spans::Finder;
use crate::{Approx, Costs, Ties, choice, set};
use automaton_core::kernel::{Pattern, factored};
use automaton_core::{Error, Expr, Kernel, Limits, Setting};
use std::sync::Arc;

#[derive(Clone, Debug, Default)]
pub(crate) struct Settings {
    pub max_cost: u32,
    pub costs: Costs,
    tables: Option<usize>,
    ties: Ties,
    overlaps: bool,
}

automaton_core::builder!(Approx, Settings);

impl Builder {
    /// Sets k, the greatest cost of a match. The default is 0. Each pattern of a set has its own.
    pub fn max_cost(mut self, k: u32) -> Self {
        self.settings.max_cost = k;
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
        self.check(expr, self.settings.max_cost)?;
        self.compile(expr, |finder, chain, memory| {
            let model = &finder.model;
            let (scanner, mut info) = match set::list_scanner(self, expr, memory) {
                Some(list) => list,
                None => {
                    let scalar =
                        Scalar::new(model, chain, self.settings.tables, &self.own_limits())?;
                    choice::scanner(model, chain.map(|chain| &**chain), scalar, &self.options)
                }
            };
            info.positions = expr.positions() as usize;
            Ok(Approx::assemble(info, scanner, finder))
        })
    }

    /// Two costs must add up without overflow, whatever the limit is set to.
    fn own_limits(&self) -> Limits {
        let mut limits = self.options.limits;
        limits.max_cost = limits.max_cost.min(u32::MAX / 2 - 1);
        limits
    }

    /// The checks that take no time.
    pub(crate) fn check(&self, expr: &Expr, max_cost: u32) -> Result<(), Error> {
        let limits = self.own_limits();
        if max_cost > limits.max_cost {
            let found = format!("the maximum cost k is {max_cost}");
            return Err(Error::over_limit(found, Setting::MaxCost, max_cost.into(), &limits));
        }
        Pattern::check(expr, &limits)
    }

    /// Whether the paper's kernel is to take the pattern, with nothing done to it first.
    pub(crate) fn is_as_written(&self) -> bool {
        self.options.kernel == Kernel::Paper || self.settings.tables.is_some()
    }

    /// Compiles a pattern that has been checked, and hands `finish` all but the search for ends,
    /// with the memory that one more kernel may take.
    pub(crate) fn compile<T: Send>(
        &self,
        expr: &Expr,
        finish: impl FnOnce(Finder, Option<&Arc<Chain>>, usize) -> Result<T, Error> + Send,
    ) -> Result<T, Error> {
        let (Settings { max_cost, costs, ties, overlaps, .. }, limits) =
            (&self.settings, self.own_limits());
        let compact = if self.is_as_written() { expr.clone() } else { factored(expr, &limits) };
        Pattern::compile(&compact, &self.options, &costs.text_classes(), |pattern| {
            let model = Arc::new(Model::new(&pattern, costs, *max_cost, &limits)?);
            let memory = limits.memory.saturating_sub(pattern.bytes() + model.bytes()) / 2;
            let chain =
                (!self.is_as_written()).then(|| Chain::new(&model, memory)).flatten().map(Arc::new);
            finish(Finder::new(model, chain.clone(), *ties, *overlaps), chain.as_ref(), memory)
        })
    }
}
