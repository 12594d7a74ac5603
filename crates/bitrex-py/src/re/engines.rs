//! The searches for one pattern. Two kinds of text need one of their own, which is built when such
//! a text first comes.
//!
//! `$` also holds before a newline that ends the text, which takes a look-ahead. In all other texts
//! it is plain `\z`. And a text with lone surrogates is searched with
//! [stand-ins](super::stand_ins).

use super::stand_ins::StandIns;
use super::tree::Tree;
use crate::text::Text;
use bitrex::{Error, Limits, MatchKind, Options, Regex};
use pyo3::exceptions::{PyUnicodeEncodeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyString;
use std::sync::OnceLock;

/// `re` has no limit on a pattern's size, and only Python's own on its depth. These are higher than
/// the library's.
const MOST_POSITIONS: usize = 1 << 20;
const MOST_DEPTH: usize = 1 << 12;

pub struct Engines {
    pub tree: Tree,
    has_dollar: bool,
    pub plain: Regex,
    /// For a text that ends with a newline, one with surrogates, and one with both.
    others: [OnceLock<Box<Regex>>; 3],
    stand_ins: OnceLock<Option<StandIns>>,
}

/// Which search suits a text.
#[derive(Clone, Copy)]
pub struct Variant {
    ends_with_newline: bool,
    has_surrogates: bool,
}

fn options(is_bytes: bool, margin: usize) -> Options {
    let mut limits = Limits::default();
    (limits.positions, limits.depth) = (margin * MOST_POSITIONS, margin * MOST_DEPTH);
    limits.memory = limits.memory.saturating_mul(margin);
    Options::new().bytes(is_bytes).match_kind(MatchKind::Python).limits(limits)
}

impl Engines {
    pub fn new(tree: Tree) -> Result<Self, Error> {
        let plain =
            options(tree.is_bytes, 1).build_expr(&tree.expr(false, &StandIns::default()))?;
        let (others, stand_ins) = Default::default();
        Ok(Self { has_dollar: tree.has_dollar(), plain, others, stand_ins, tree })
    }

    /// A text to search.
    #[inline(always)]
    pub fn text(&self, object: &Bound<'_, PyAny>) -> PyResult<Text> {
        Text::new(object, self.tree.is_bytes).or_else(|error| self.with_surrogates(object, error))
    }

    #[cold]
    fn with_surrogates(&self, object: &Bound<'_, PyAny>, error: PyErr) -> PyResult<Text> {
        if !error.is_instance_of::<PyUnicodeEncodeError>(object.py()) {
            return Err(error);
        }
        let stand_ins = self.stand_ins.get_or_init(|| StandIns::new(&self.tree.classes));
        let stand_ins = stand_ins.as_ref().ok_or_else(|| {
            PyValueError::new_err("the pattern tells too many characters apart to search a string with lone surrogates")
        })?;
        Text::with_surrogates(object.cast::<PyString>()?, |bytes| stand_ins.mask(bytes))
    }

    /// For a search of the first `len` bytes of a text.
    #[inline(always)]
    pub fn variant(&self, text: &Text, len: usize) -> Variant {
        let ends_with_newline = self.has_dollar && text.bytes()[..len].ends_with(b"\n");
        Variant { ends_with_newline, has_surrogates: text.has_surrogates() }
    }

    #[inline(always)]
    pub fn get(&self, variant: Variant) -> &Regex {
        match usize::from(variant.ends_with_newline) + 2 * usize::from(variant.has_surrogates) {
            0 => &self.plain,
            number => self.others[number - 1].get_or_init(|| self.build(variant)),
        }
    }

    /// Only compiling may refuse a pattern. A variant is hardly larger than the plain search, and
    /// gets wider limits.
    #[cold]
    fn build(&self, variant: Variant) -> Box<Regex> {
        let stand_ins =
            self.stand_ins.get().filter(|_| variant.has_surrogates).and_then(Option::as_ref);
        let expr =
            self.tree.expr(variant.ends_with_newline, stand_ins.unwrap_or(&StandIns::default()));
        Box::new(
            options(self.tree.is_bytes, 4).build_expr(&expr).expect("the plain search was built"),
        )
    }
}
