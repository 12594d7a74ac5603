#![doc = include_str!("../README.md")]

mod decomposition;
mod dense;
mod dictionary;
mod drawing;
mod multiplication;
mod nested;
mod parse_tree;
mod partition;
mod regime;
mod separator;
mod separator_tree;
mod sparse;
mod structure;
mod tabulated;
mod tnfa;
mod word;

#[cfg(test)]
mod tests;

pub use automaton_core::{
    Assertion, Automaton, Budget, Captures, Class, Condition, Ends, Error, ErrorKind, Expr, Info,
    Input, Kernel, Limits, MatchKind, Matcher, Offset, Options, Replacer, Rewritable, Search,
    Setting, Simd, Span, Spans, Stream, View, interruptible,
};
pub use decomposition::{Cluster, Decomposition, SeparatorTree, StateId};
#[cfg(feature = "parse")]
pub use re_syntax::Syntax;
pub use regime::Structure;
pub use thompson::Label;
pub use word::Word;

use automaton_core::kernel::Pattern;
use dense::Dense;
use multiplication::Multiplication;
use nested::Nested;
use parse_tree::ParseTree;
use regime::{Regime, Settings};
use separator::Separator;
use sparse::Sparse;
use std::sync::Arc;
use structure::SimulationStructure;
use tabulated::Tabulated;

/// Exact search by word-parallel simulation of the Thompson automaton, in linear space.
#[derive(Clone, Debug)]
pub struct Bille {
    matcher: Matcher,
    decomposition: Decomposition,
}

automaton_core::builder!(Bille, Settings);
automaton_core::exact_engine!(Bille);

impl Bille {
    /// The small automata that are simulated. A short pattern has only one.
    pub fn decomposition(&self) -> &Decomposition {
        &self.decomposition
    }
}

impl Builder {
    /// Sets x, the most states in a cluster: from 6 up to what the [`Word`] holds. A character,
    /// class or operator takes two states. The default is as many as fit.
    pub fn cluster_size(mut self, states: usize) -> Self {
        self.settings.cluster_size = Some(states);
        self
    }

    /// Sets the word length. The default is 64 bits, unless the cluster size needs 128.
    pub fn word(mut self, word: Word) -> Self {
        self.settings.word = Some(word);
        self
    }

    /// Sets how a cluster's ε-closure is computed. The default is multiplication if the cluster
    /// size, or the whole automaton, is small enough for it.
    pub fn structure(mut self, structure: Structure) -> Self {
        self.settings.structure = Some(structure);
        self
    }

    /// Builds the engine from an expression.
    ///
    /// # Errors
    ///
    /// If the expression passes a limit or names symbols that the mode lacks, or if the cluster
    /// size is below 6 or too large for the word and the structure.
    pub fn build_expr(&self, expr: &Expr) -> Result<Bille, Error> {
        if expr.has_look_around() {
            return self.build_with_look_around(expr);
        }
        self.settings.check()?;
        Pattern::compile(expr, &self.options, &[], |pattern| {
            let tree = ParseTree::new(&pattern);
            let regime = self.settings.regime(2 * tree.operators.len());
            let build = match (regime.structure, regime.word) {
                (Structure::Multiplication, Word::Bits64) => Self::build_on::<Multiplication<u64>>,
                (Structure::Multiplication, Word::Bits128) => {
                    Self::build_on::<Multiplication<u128>>
                }
                (Structure::Tabulated, _) => Self::build_on::<Tabulated>,
                (Structure::Separator, Word::Bits64) => Self::build_on::<Separator<u64, 5>>,
                (Structure::Separator, Word::Bits128) => Self::build_on::<Separator<u128, 6>>,
            };
            build(self, pattern, &tree, regime)
        })
    }

    /// Cuts the automaton into clusters, and picks the kernel by their number.
    fn build_on<S: SimulationStructure>(
        &self,
        pattern: Arc<Pattern>,
        tree: &ParseTree,
        regime: Regime,
    ) -> Result<Bille, Error> {
        let check = |what, clusters| {
            let bytes = Sparse::<S>::bytes_for(&pattern, clusters).saturating_add(pattern.bytes());
            let tables = nested::most_structures(&pattern, clusters)
                .saturating_mul(S::most_table_bytes(regime.capacity.states));
            let bytes = bytes.saturating_add(tables);
            self.options.limits.check_memory(what, bytes)
        };
        let fewest = tree.operators.len().div_ceil(regime.capacity.states / 2);
        check("the nested decomposition, at the least,", fewest)?;
        let roots = partition::roots(tree, regime.capacity);
        check("the nested decomposition", roots.iter().filter(|&&is_root| is_root).count())?;

        let clusters = partition::decompose(tree, &roots);
        let nested = Nested::<S>::new(&pattern, &clusters);
        let kernel = regime.describe(&clusters);
        let tables: usize = nested.structures.iter().map(S::table_bytes).sum();
        let info = |bytes| Info::new("bille", kernel, pattern.positions().len(), bytes + tables);
        macro_rules! matcher {
            ($stepper:expr) => {{
                let stepper = $stepper;
                let info = info(stepper.bytes());
                Matcher::new(stepper, pattern.clone(), &self.options, info)
            }};
        }
        let matcher = match clusters.len() {
            1 => matcher!(Dense::<S, 1>::new(&nested, &pattern)),
            2 => matcher!(Dense::<S, 2>::new(&nested, &pattern)),
            _ => matcher!(Sparse::new(nested, &pattern)),
        };
        Ok(Bille { matcher, decomposition: Decomposition::new(pattern, clusters) })
    }
}
