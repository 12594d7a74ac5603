//! Building the engine.

use super::Approx;
use crate::costs::Costs;
use crate::model::{BuildExact, ExactEngines, Settings, Spec, Ties};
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

    /// Sets k to ⌊`rate` × the symbols in the pattern's shortest word⌋, in place of
    /// [`max_cost`](Self::max_cost). In a set, each pattern that is given no k gets its own. The
    /// rate is from 0 to below 1, and is taken as the decimal that was typed: 0.29 of 100 is 29.
    ///
    /// ```
    /// # #[cfg(feature = "parse")] {
    /// let set = approx_weighted::ApproxSet::builder().error_rate(0.3).build_set([("cat", None), ("elephant", None)])?;
    /// assert_eq!(set.matching("a car and an elefant"), [1]);
    /// # }
    /// # Ok::<(), approx_weighted::Error>(())
    /// ```
    pub fn error_rate(mut self, rate: f64) -> Self {
        (self.settings.max_cost, self.settings.error_rate) = (None, Some(rate));
        self
    }

    /// Lets the word run off an edge of the text, or of a line in a search by [lines](Self::lines).
    /// The n symbols that hang over one edge cost ⌊`rate` × n⌋. They count toward no part, and the
    /// assertions beside them are not tested.
    ///
    /// ```
    /// # #[cfg(feature = "parse")] {
    /// let adapter = approx_weighted::Approx::builder().max_cost(3).overhang(0.5).build("AGATCGGAAGAGCA")?;
    /// let read = "TTTTTTTTTTTTAGATCGGA";
    /// let hit = adapter.best(read).unwrap();
    /// assert_eq!((hit.range(), hit.cost, adapter.align(read, hit).overhang()), (12..20, 3, (0, 6)));
    /// # }
    /// # Ok::<(), approx_weighted::Error>(())
    /// ```
    pub fn overhang(mut self, rate: f64) -> Self {
        self.settings.overhang = Some(rate);
        self
    }

    /// Leaves out the matches that cost more than this, whatever k and the parts allow. Unlike k,
    /// it lets no edit fall outside a pattern's parts, and it applies to all the patterns of a set.
    /// In a pattern with no k and no part it stands for k.
    ///
    /// ```
    /// # #[cfg(feature = "parse")] {
    /// let re = approx_weighted::Approx::builder().ceiling(1).build("(GAT){~1}(TACA){~1}GG")?;
    /// assert_eq!(["GCTTACAGG", "GCTTATAGG", "GATTACAGT"].map(|text| re.is_full_match(text)), [true, false, false]);
    /// # }
    /// # Ok::<(), approx_weighted::Error>(())
    /// ```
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

    /// Lends builders of exact engines, for a search with no edits: one for the plain words of a
    /// long alternation, and one for each pattern of a small set.
    #[doc(hidden)]
    pub fn exact_engines(mut self, list: BuildExact, pattern: BuildExact) -> Self {
        self.settings.exact = Some(ExactEngines { list, pattern });
        self
    }

    /// Builds the engine from an expression.
    ///
    /// # Errors
    ///
    /// If the expression, k or the tables asked for pass a limit, a rate is out of its range, or
    /// the expression or a setting asks for what the mode or the kernel lacks.
    pub fn build_expr(&self, expr: &Expr) -> Result<Approx, Error> {
        let Self { options, ref settings, .. } = *self;
        settings.check(&options)?;
        Approx::of(Spec {
            expr,
            max_cost: settings.cost_for(expr, settings.max_cost),
            options,
            settings,
        })
    }
}
