#![doc = include_str!("../README.md")]

mod automaton;
mod gen_dfa;
mod groups;
mod layout;
mod match_dfa;
mod match_nfa;
mod match_partial;
mod re_to_dpa;

pub use automaton::{DualAutomaton, StateId};
pub use automaton_core::{
    Assertion, Automaton, Budget, Captures, Class, Condition, Ends, Error, ErrorKind, Expr, Info,
    Input, Kernel, Limits, MatchKind, Matcher, Offset, Options, Replacer, Rewritable, Search,
    Setting, Simd, Span, Spans, Stream, View, interruptible,
};
#[cfg(feature = "parse")]
pub use re_syntax::Syntax;
pub use thompson::Label;

use automaton_core::kernel::Pattern;
use gen_dfa::Tables;
use groups::GroupSizes;
use match_dfa::OneWord;
use match_nfa::NfaSimulation;
use match_partial::Partial;
use re_to_dpa::Translation;
use std::sync::Arc;
use thompson::Nfa;

/// Exact search by the compact or partial DFA of the dual position automaton.
#[derive(Clone, Debug)]
pub struct DualPa {
    matcher: Matcher,
    nfa: Arc<Nfa>,
    limits: Limits,
}

automaton_core::builder!(DualPa, GroupSizes);
automaton_core::exact_engine!(DualPa);

impl DualPa {
    /// The dual position automaton, made anew in O(m²/w) time.
    ///
    /// # Errors
    ///
    /// If its transitions would pass the memory limit.
    pub fn automaton(&self) -> Result<DualAutomaton, Error> {
        DualAutomaton::new(&self.nfa, &self.limits)
    }
}

impl Builder {
    /// Sets K, the most states in a group, for every symbol that has no size of its own.
    ///
    /// A group has 2^K rows in the table, and a step looks up one row for each group of the last
    /// symbol. With K at least mₐ for every symbol, the table is the compact DFA. A size that is
    /// set is never lowered: building fails unless it is from 1 to 64 and the table fits the
    /// memory limit.
    ///
    /// ```
    /// # #[cfg(feature = "parse")] {
    /// use dual_pa::{DualPa, Search};
    ///
    /// let re = DualPa::builder().group_size(2).build("(00|10)*1")?;
    /// assert!(re.info().kernel.contains("partial DFA"));
    /// # }
    /// # Ok::<(), dual_pa::Error>(())
    /// ```
    pub fn group_size(mut self, states: usize) -> Self {
        self.settings.all = Some(states);
        self
    }

    /// Sets Kₐ, the [group size](Self::group_size) of one symbol, which then is a symbol class of
    /// its own. In byte mode U+0000 to U+00FF stand for the bytes.
    pub fn group_size_for(mut self, symbol: char, states: usize) -> Self {
        self.settings.each.insert(symbol, states);
        self
    }

    /// Sets K to ⌊log₂ n⌋ for a text of about n symbols, as in the paper's Corollary 5.1. A group
    /// then has at most n rows, and a step takes O(mₐ²/(w log n)) time.
    pub fn text_length(self, symbols: usize) -> Self {
        self.group_size(symbols.max(2).ilog2() as usize)
    }

    /// Builds the engine from an expression.
    ///
    /// # Errors
    ///
    /// If the expression passes a limit or names symbols that the mode lacks, or if a group size
    /// is out of range or makes the table pass the memory limit.
    pub fn build_expr(&self, expr: &Expr) -> Result<DualPa, Error> {
        if expr.has_look_around() {
            return self.build_with_look_around(expr);
        }
        let distinct = self.settings.symbols(self.options.bytes)?;
        Pattern::compile(expr, &self.options, &distinct, |pattern| {
            let nfa = Arc::new(Nfa::new(pattern));
            Ok(DualPa { matcher: self.matcher(&nfa)?, nfa, limits: self.options.limits })
        })
    }

    /// Picks the kernel.
    fn matcher(&self, nfa: &Arc<Nfa>) -> Result<Matcher, Error> {
        let (pattern, options) = (nfa.pattern().clone(), &self.options);
        let positions = pattern.positions().len();
        let info = |kernel, bytes| Info::new("dual-pa", kernel, positions, bytes);
        let translation = Translation::new(nfa.clone());
        let is_paper = options.kernel == Kernel::Paper;
        // Groups of one or two states have the fewest rows.
        let smallest = || {
            [2, 1].into_iter().find_map(|size| {
                GroupSizes { all: Some(size), ..GroupSizes::default() }
                    .plan(&pattern, &options.limits)
                    .ok()?
            })
        };
        let plan =
            self.settings.plan(&pattern, &options.limits)?.or_else(|| is_paper.then(smallest)?);
        let Some((states, layout)) = plan else {
            let room = options.limits.memory.saturating_sub(pattern.bytes());
            let stepper = NfaSimulation::new(translation, room, is_paper);
            let info = info(stepper.describe(), stepper.bytes());
            return Ok(Matcher::new(stepper, pattern, options, info));
        };
        let info = info(layout.describe(), layout.bytes());
        let shape = (layout.state_words(), layout.most_groups());
        let tables = Tables::new(&translation, &states, layout);
        Ok(match shape {
            (1, 0..=1) => self.one_word::<1>(tables, pattern, info),
            (1, 2) => self.one_word::<2>(tables, pattern, info),
            (1, 3) => self.one_word::<3>(tables, pattern, info),
            (1, 4) => self.one_word::<4>(tables, pattern, info),
            (1, 5..=8) => self.one_word::<8>(tables, pattern, info),
            _ => Matcher::new(Partial::new(tables, &pattern), pattern, options, info),
        })
    }

    fn one_word<const GROUPS: usize>(
        &self,
        tables: Tables,
        pattern: Arc<Pattern>,
        info: Info,
    ) -> Matcher {
        match pattern.looks() {
            [] => Matcher::new(OneWord::<GROUPS, false>::new(tables), pattern, &self.options, info),
            _ => Matcher::new(OneWord::<GROUPS, true>::new(tables), pattern, &self.options, info),
        }
    }
}
