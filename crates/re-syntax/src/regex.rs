//! The `regex` crate's syntax, and literal text.
//!
//! A regex goes through three stages: [`tree`] parses its operators, [`size`] refuses it if it is
//! too large, and [`Leaves`] translates its characters and classes. Literal text needs only the
//! last, so `a.b` is three characters.

use crate::leaf::Leaves;
use crate::tree;
use crate::{Parser, size};
use automaton_core::{Error, Expr};

pub(crate) fn parse(parser: &Parser, pattern: &str) -> Result<Expr, Error> {
    let tree = tree::parse(parser, pattern, false)?;
    size::check(parser, pattern, &tree.ast)?;
    let mut leaves = Leaves::new(parser, pattern);
    tree.lower(parser, &mut |leaf, flags| leaves.get(leaf, flags))
}

pub(crate) fn parse_literal(parser: &Parser, pattern: &str) -> Result<Expr, Error> {
    let mut leaves = Leaves::new(parser, pattern);
    let symbols = pattern.char_indices().map(|(offset, symbol)| leaves.character(offset, symbol));
    Ok(Expr::concat(symbols.collect::<Result<Vec<_>, _>>()?))
}
