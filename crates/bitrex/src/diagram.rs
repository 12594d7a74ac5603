//! Drawing the automata of a pattern.

use crate::choice;
use crate::error::Error;
use crate::options::Options;
use crate::parse;

/// An automaton that [`Options::draw`] can draw.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Diagram {
    /// Thompson's automaton.
    Thompson,
    /// The position automaton.
    Glushkov,
    /// The dual position automaton.
    DualPa,
    /// Bille's nested decomposition.
    Decomposition,
    /// The separator trees of that decomposition.
    SeparatorTree,
}

impl Options {
    /// An automaton of the alternation of some patterns, in Graphviz's DOT language.
    ///
    /// # Errors
    ///
    /// If a pattern is malformed, passes a limit, or has a part that allows an edit.
    pub fn draw(
        &self,
        patterns: impl IntoIterator<Item: AsRef<str>>,
        diagram: Diagram,
    ) -> Result<String, Error> {
        let expr = &parse::any(self, patterns.into_iter())?;
        Ok(match diagram {
            Diagram::Thompson => choice::thompson(self, expr)?.automaton().to_dot(),
            Diagram::Glushkov => choice::glushkov(self, expr)?.automaton()?.to_dot(),
            Diagram::DualPa => choice::dual_pa(self, expr)?.automaton()?.to_dot(),
            Diagram::Decomposition => choice::bille(self, expr)?.decomposition().to_dot(),
            Diagram::SeparatorTree => {
                choice::bille(self, expr)?.decomposition().separator_trees_to_dot()
            }
        })
    }
}
