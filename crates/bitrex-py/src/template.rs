//! Filling in a template, which `_template.py` has cut into pieces.

use crate::errors::about;
use crate::running::now_and_then;
use crate::searcher::Searcher;
use crate::text::Text;
use bitrex::{Match as Hit, Piece};
use pyo3::exceptions::{PyIndexError, PyTypeError};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use std::collections::hash_map::{Entry, HashMap};

/// A piece as `_template.py` gives it.
#[derive(FromPyObject)]
enum Given {
    Text(PyBackedBytes),
    Name(String),
    Number(usize),
}

pub struct Template {
    template: bitrex::Template,
    /// By index, the names of the patterns that it may be filled in for, if the template has
    /// `\g<pattern>`.
    names: HashMap<usize, Vec<u8>>,
}

impl Template {
    pub fn new(
        searcher: &Bound<'_, Searcher>,
        template: &Bound<'_, PyAny>,
        patterns: impl IntoIterator<Item = usize>,
    ) -> PyResult<Self> {
        let given: Vec<Given> = searcher.call_method1("_pieces", (template,))?.extract()?;
        let template = bitrex::Template::from_iter(given.into_iter().map(|piece| match piece {
            Given::Text(text) => Piece::Text(text.to_vec()),
            Given::Name(name) => Piece::Name(name),
            Given::Number(number) => Piece::Number(number),
        }));
        let is_name = |piece: &Piece| matches!(piece, Piece::Name(name) if name == "pattern");
        let mut names = HashMap::new();
        if searcher.get().names.is_some() && template.pieces().iter().any(is_name) {
            for (count, pattern) in patterns.into_iter().enumerate() {
                now_and_then(searcher.py(), count)?;
                if let Entry::Vacant(slot) = names.entry(pattern) {
                    let name = searcher.call_method1("_name_as_text", (pattern,))?;
                    slot.insert(Text::new(&name, searcher.get().is_bytes)?.bytes().to_vec());
                }
            }
        }
        Ok(Self { template, names })
    }

    /// A group that took no part stands for nothing.
    pub fn write(
        &self,
        engine: &bitrex::Searcher,
        text: &[u8],
        hit: Hit,
        out: &mut Vec<u8>,
    ) -> PyResult<()> {
        let name = self.names.get(&hit.pattern).map(Vec::as_slice);
        let group: &dyn std::fmt::Display =
            match engine.expand(&self.template, text, hit, name, out) {
                Some(Piece::Number(number)) => number,
                Some(Piece::Name(name)) => name,
                _ => return Ok(()),
            };
        Err(PyIndexError::new_err(format!("the pattern that matched has no group {group}")))
    }
}

/// Appends what a function gave for a match. As in `re`, `None` is nothing.
pub fn write_returned(
    returned: &Bound<'_, PyAny>,
    is_bytes: bool,
    out: &mut Vec<u8>,
) -> PyResult<()> {
    let py = returned.py();
    let explain = |error: PyErr| match error.is_instance_of::<PyTypeError>(py) {
        true => about(py, "the replacement", error),
        false => error,
    };
    if !returned.is_none() {
        out.extend_from_slice(Text::new(returned, is_bytes).map_err(explain)?.bytes());
    }
    Ok(())
}
