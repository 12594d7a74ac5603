//! Building the engine.

use crate::chain::Chain;
use crate::circuit::Direction;
use crate::groups::AlignedGroups;
use crate::model::Model;
use crate::parts::{self, Budgeted, NO_CAP, Product, Rigid};
use crate::scalar::Scalar;
use crate::spans::{Finder, Reach};
use crate::{Approx, Costs, End, Ties, choice, set};
use automaton_core::kernel::{Pattern, Program, Scanner, factored, with_stack};
use automaton_core::{Error, ErrorKind, Expr, Info, Kernel, Limits, Setting};
use std::sync::Arc;

#[derive(Clone, Debug, Default)]
pub(crate) struct Settings {
    pub max_cost: Option<u32>,
    ceiling: Option<u32>,
    /// Whether it is for one of the many patterns of a bank.
    pub is_member: bool,
    pub costs: Costs,
    tables: Option<usize>,
    ties: Ties,
    overlaps: bool,
}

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
        self.check(expr, self.settings.max_cost)?;
        self.compile(expr, |finder, chain, memory| {
            let (finder, limits) = (Arc::new(finder), self.own_limits());
            let (scanner, mut info) = if expr.marks().has_parts {
                self.budgeted(expr, &finder, memory)
            } else if let Some(list) = set::list_scanner(self, expr, memory) {
                list
            } else {
                let scalar = Scalar::new(&finder.model, chain, self.settings.tables, &limits)?;
                choice::scanner(&finder.model, chain.map(|chain| &**chain), scalar, &self.options)
            };
            info.positions = expr.positions() as usize;
            Ok(Approx::assemble(info, scanner, finder, self.groups(expr)))
        })
    }

    /// The search for the ends of a pattern with parts, behind a filter if one fits in `memory`.
    fn budgeted(&self, expr: &Expr, finder: &Arc<Finder>, memory: usize) -> (Scanner<End>, Info) {
        let marked = expr.marked();
        let relaxed = match self.settings.max_cost {
            Some(_) => Some((expr.plain(), self.settings.costs.clone(), finder.model.max_cost)),
            None => with_stack(marked.depth(), || Ok(parts::relaxed(&marked))).ok().flatten(),
        };
        let mut plain = Builder::from(self.options);
        (plain.options.limits.memory, plain.settings.tables) = (memory, self.settings.tables);
        let filter = relaxed
            .and_then(|(expr, costs, k)| plain.costs(costs).max_cost(k).build_expr(&expr).ok());
        let states = finder.product(Direction::Forward).map_or(0, |graph| graph.0.len());
        let mut info = filter
            .as_ref()
            .map_or(Info::new("approx", "no filter".into(), 0, 0), |filter| filter.info().clone());
        info.kernel = format!("{}; then {states} states that count edits", info.kernel);
        (
            Scanner::new(
                Budgeted { finder: finder.clone(), filter, is_anchored: false },
                self.options.encoding(),
            ),
            info,
        )
    }

    pub(crate) fn groups(&self, expr: &Expr) -> AlignedGroups {
        AlignedGroups::new(expr, &self.options, self.edits(expr, self.settings.max_cost))
    }

    /// The greatest cost of a match of a pattern that is given this k.
    pub(crate) fn cap(&self, expr: &Expr, k: Option<u32>) -> u32 {
        let unset = if expr.marks().has_parts { NO_CAP } else { 0 };
        k.into_iter().chain(self.settings.ceiling).min().unwrap_or(unset)
    }

    /// Whether edits may fall outside its parts, and how many the cap allows, if that is known.
    fn edits(&self, expr: &Expr, k: Option<u32>) -> (bool, Option<u32>) {
        let most =
            self.settings.costs.least().and_then(|least| self.cap(expr, k).checked_div(least));
        (k.is_some() || !expr.marks().has_parts, most)
    }

    /// Two costs must add up without overflow, whatever the limit is set to.
    fn own_limits(&self) -> Limits {
        let mut limits = self.options.limits;
        limits.max_cost = limits.max_cost.min(NO_CAP);
        limits
    }

    /// The checks that take no time. Returns the least memory that the pattern needs.
    pub(crate) fn check(&self, expr: &Expr, k: Option<u32>) -> Result<usize, Error> {
        let limits = self.own_limits();
        if let Some(max_cost) = k.max(self.settings.ceiling).filter(|&cost| cost > limits.max_cost)
        {
            let found = format!("the maximum cost k is {max_cost}");
            return Err(Error::over_limit(found, Setting::MaxCost, max_cost.into(), &limits));
        }
        if !expr.marks().has_parts {
            return Pattern::check(expr, &limits).map(|()| Pattern::bytes_for(expr));
        }
        if self.options.kernel == Kernel::Paper {
            let message = "Kernel::Paper takes no parts: Navarro's algorithm has one budget, for the whole pattern";
            return Err(Error::new(ErrorKind::Unsupported, message));
        }
        Pattern::check(&expr.plain(), &limits)?;
        let (marked, most) = (expr.marked(), self.edits(expr, k).1);
        with_stack(marked.depth(), || {
            Ok(parts::check(&marked, most, &limits)? + Pattern::bytes_for(expr))
        })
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
        let (has_parts, cap) = (expr.marks().has_parts, self.cap(expr, *max_cost));
        let is_as_written = self.is_as_written() || has_parts;
        let compact = if is_as_written { expr.plain() } else { factored(expr, &limits) };
        Pattern::compile(&compact, &self.options, &costs.text_classes(), |pattern| {
            let model = Arc::new(Model::new(&pattern, costs, cap, &limits)?);
            let memory = limits.memory.saturating_sub(pattern.bytes() + model.bytes()) / 2;
            let chain =
                (!is_as_written).then(|| Chain::new(&model, memory)).flatten().map(Arc::new);
            let mut finder = Finder::new(model, chain.clone(), *ties, *overlaps);
            if has_parts {
                let (outside, most) = self.edits(expr, *max_cost);
                let memo_bytes =
                    (memory / 8).min(if self.settings.is_member { 16 << 10 } else { 4 << 20 });
                let product = |is_backward| {
                    Ok::<_, Error>(Product::new(
                        Arc::new(Program::new(expr, pattern.clone(), is_backward, false)?),
                        outside,
                        most,
                        memo_bytes,
                    ))
                };
                let reach = if outside {
                    finder.reach
                } else {
                    Reach::by_edits(&pattern, parts::edits_within(expr))
                };
                let products = [product(false)?, product(true)?];
                let is_bounded = !outside && reach.longest.is_some();
                let rigid = is_bounded.then(|| Rigid::new(&products[0].program)).flatten();
                finder = finder.with_parts(products, rigid, reach);
            }
            finish(finder, chain.as_ref(), memory)
        })
    }
}
