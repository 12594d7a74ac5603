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
mod tnfa;
mod word;

pub use automaton_core::{
    Assertion, Class, Ends, Error, ErrorKind, Expr, Info, Kernel, Limits, Matcher, Options, Search,
    Simd, Span, Spans, Stream,
};
pub use decomposition::{Cluster, Decomposition, Label, SeparatorTree, StateId, Transition};
#[cfg(feature = "parse")]
pub use re_syntax::Syntax;
pub use regime::Structure;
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
use tnfa::Tnfa;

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
        self.settings.check()?;
        Pattern::compile(expr, &self.options, &[], |pattern| {
            let tree = ParseTree::new(&pattern);
            let regime = self.settings.regime(2 * tree.operators.len());
            let clusters = partition::decompose(&tree, regime.capacity);
            let is_shallow = matches!(&clusters[..], [only] if only.separator_tree().depth <= 3);
            let matcher = match (regime.structure, regime.word) {
                (Structure::Multiplication, Word::Bits64) => Self::matcher::<Multiplication<u64>>,
                (Structure::Multiplication, Word::Bits128) => Self::matcher::<Multiplication<u128>>,
                (Structure::Separator, Word::Bits64) if is_shallow => {
                    Self::matcher::<Separator<u64, 4>>
                }
                (Structure::Separator, Word::Bits64) => Self::matcher::<Separator<u64, 5>>,
                (Structure::Separator, Word::Bits128) => Self::matcher::<Separator<u128, 6>>,
            };
            let matcher = matcher(self, &pattern, &clusters, regime)?;
            Ok(Bille { matcher, decomposition: Decomposition::new(pattern, clusters) })
        })
    }

    /// Picks the kernel for a structure.
    fn matcher<S: SimulationStructure>(
        &self,
        pattern: &Arc<Pattern>,
        clusters: &[Tnfa],
        regime: Regime,
    ) -> Result<Matcher, Error> {
        Nested::<S>::check(pattern, clusters, Sparse::<S>::MORE_BYTES, &self.options.limits)?;
        let nested = Nested::<S>::new(pattern, clusters);
        let states = clusters.iter().map(Tnfa::state_count).max().unwrap_or(0);
        let parts = match clusters.len() {
            1 => format!("one automaton of {states} states"),
            count => format!("{count} clusters of up to {states} states"),
        };
        let (structure, bits) = (regime.structure.name(), regime.word.bits());
        let kernel = format!("{structure} closure in {bits}-bit words, {parts}");
        macro_rules! matcher {
            ($stepper:expr) => {{
                let stepper = $stepper;
                let info = Info::new("bille", kernel, pattern.positions().len(), stepper.bytes());
                Matcher::new(stepper, pattern.clone(), &self.options, info)
            }};
        }
        Ok(match clusters.len() {
            1 => matcher!(Dense::<S, 1>::new(&nested, pattern)),
            2 => matcher!(Dense::<S, 2>::new(&nested, pattern)),
            _ => matcher!(Sparse::new(nested, pattern)),
        })
    }
}
