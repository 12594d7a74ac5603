//! Filling in a template, which `_template.py` has cut into pieces.

use crate::engine::{Engine, Hit};
use crate::searcher::Searcher;
use crate::text::Text;
use pyo3::exceptions::{PyIndexError, PyTypeError};
use pyo3::prelude::*;
use pyo3::pybacked::{PyBackedBytes, PyBackedStr};
use std::cell::LazyCell;

#[derive(FromPyObject)]
enum Piece {
    Text(PyBackedBytes),
    Name(PyBackedStr),
    Number(usize),
}

pub struct Template {
    pieces: Vec<Piece>,
    /// By index, the names of the patterns that the hits are of, if the template has `\g<pattern>`.
    names: std::collections::HashMap<usize, Vec<u8>>,
}

impl Template {
    pub fn new(
        searcher: &Bound<'_, Searcher>,
        template: &Bound<'_, PyAny>,
        hits: &[Hit],
    ) -> PyResult<Self> {
        let pieces: Vec<Piece> = searcher.call_method1("_pieces", (template,))?.extract()?;
        let mut names = std::collections::HashMap::new();
        if matches!(searcher.get().engine, Engine::Set(_))
            && pieces.iter().any(|piece| matches!(piece, Piece::Name(name) if name == "pattern"))
        {
            for hit in hits {
                if let std::collections::hash_map::Entry::Vacant(slot) = names.entry(hit.pattern) {
                    let name = searcher.call_method1("_name_as_text", (hit.pattern,))?;
                    slot.insert(Text::new(&name, searcher.get().is_bytes)?.bytes().to_vec());
                }
            }
        }
        Ok(Self { pieces, names })
    }

    /// A group that took no part stands for nothing.
    pub fn write(&self, engine: &Engine, text: &[u8], hit: Hit, out: &mut Vec<u8>) -> PyResult<()> {
        let groups = LazyCell::new(|| engine.captures(text, hit));
        let groups = || groups.iter().flat_map(|all| all.iter());
        for piece in &self.pieces {
            let group = match piece {
                Piece::Text(own) => {
                    out.extend_from_slice(own);
                    continue;
                }
                Piece::Number(0) => Some(hit),
                Piece::Number(number) => groups().nth(*number).ok_or_else(|| lacks(number))?.1,
                Piece::Name(name) => match groups().find(|group| group.0 == Some(name)) {
                    Some(group) => group.1,
                    None if name == "word" => match engine.align(text, hit) {
                        Some(alignment) => {
                            out.extend_from_slice(alignment.word());
                            continue;
                        }
                        None => Some(hit),
                    },
                    None => {
                        out.extend(
                            self.names
                                .get(&hit.pattern)
                                .filter(|_| name == "pattern")
                                .ok_or_else(|| lacks(name))?,
                        );
                        continue;
                    }
                },
            };
            out.extend_from_slice(group.map_or(&[], |group| &text[group.range()]));
        }
        Ok(())
    }
}

fn lacks(group: &dyn std::fmt::Display) -> PyErr {
    PyIndexError::new_err(format!("the pattern that matched has no group {group}"))
}

/// Appends what a function gave for a match. As in `re`, `None` is nothing.
pub fn write_returned(
    returned: &Bound<'_, PyAny>,
    is_bytes: bool,
    out: &mut Vec<u8>,
) -> PyResult<()> {
    let py = returned.py();
    let explain = |error: PyErr| match error.is_instance_of::<PyTypeError>(py) {
        true => crate::options::about(py, "the replacement", error),
        false => error,
    };
    if !returned.is_none() {
        out.extend_from_slice(Text::new(returned, is_bytes).map_err(explain)?.bytes());
    }
    Ok(())
}
