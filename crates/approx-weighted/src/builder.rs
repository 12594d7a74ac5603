//! Building the engine.

use crate::chain::Chain;
use crate::model::Model;
use crate::scalar::Scalar;
use crate::spans::Finder;
use crate::{Approx, Costs, Ties, choice};
use automaton_core::kernel::{Pattern, factored};
use automaton_core::{Class, Error, Expr, Kernel, Setting};
use std::sync::Arc;

#[derive(Clone, Debug, Default)]
struct Settings {
    max_cost: u32,
    costs: Costs,
    tables: Option<usize>,
    ties: Ties,
    overlaps: bool,
}

automaton_core::builder!(Approx, Settings);

impl Builder {
    /// Sets k, the greatest cost of a match. The default is 0.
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
        let (Settings { max_cost, costs, tables, ties, overlaps }, options) =
            (&self.settings, &self.options);
        // Two costs must add up without overflow, whatever the limit is set to.
        let mut limits = options.limits;
        limits.max_cost = limits.max_cost.min(u32::MAX / 2 - 1);
        if *max_cost > limits.max_cost {
            let found = format!("the maximum cost k is {max_cost}");
            return Err(Error::over_limit(found, Setting::MaxCost, (*max_cost).into(), &limits));
        }
        let distinct: Vec<Class> = costs.text_symbols().into_iter().map(Class::from).collect();
        Pattern::check(expr, &options.limits)?;
        let as_written = options.kernel == Kernel::Paper || tables.is_some();
        let compact = if as_written { expr.clone() } else { factored(expr, &options.limits) };
        Pattern::compile(&compact, options, &distinct, |pattern| {
            let model = Arc::new(Model::new(&pattern, costs, *max_cost, &limits)?);
            let memory = limits.memory.saturating_sub(pattern.bytes() + model.bytes()) / 2;
            let chain = (!as_written).then(|| Chain::new(&model, memory)).flatten().map(Arc::new);
            let scalar = Scalar::new(&model, chain.as_ref(), *tables, &limits)?;
            let (scanner, mut info) = choice::scanner(&model, chain.as_deref(), scalar, options);
            info.positions = expr.positions() as usize;
            Ok(Approx::assemble(info, scanner, Finder::new(model, chain, *ties, *overlaps)))
        })
    }
}
