//! What `sub` writes in place of a match.

use super::Pattern;
use crate::text::Text;
use bitrex::{Captures, Match as Hit};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::sync::PyOnceLock;
use pyo3::types::PyString;

#[derive(FromPyObject)]
enum Piece {
    Group(usize),
    Text(PyBackedBytes),
}

/// A template that has escapes, cut into pieces.
#[pyclass(frozen, module = "bitrex._native")]
pub struct ReTemplate {
    pieces: Vec<Piece>,
}

#[pymethods]
impl ReTemplate {
    #[new]
    fn new(pieces: Vec<Piece>) -> Self {
        Self { pieces }
    }
}

/// A `str` or a bytes-like object that is to be copied, and whether it is bytes.
#[inline]
pub fn copied(object: &Bound<'_, PyAny>) -> PyResult<(Text, bool)> {
    match object.cast::<PyString>() {
        Ok(string) => Text::new(object, false)
            .or_else(|_| Text::with_surrogates(string, |_| {}))
            .map(|text| (text, false)),
        Err(_) => Ok((Text::new(object, true)?, true)),
    }
}

/// The error for bytes in place of a match in a `str`, or the other way round.
pub fn check_kind(pattern: &Pattern, is_bytes: bool) -> PyResult<()> {
    match (pattern.is_bytes(), is_bytes) {
        (false, true) => {
            Err(PyTypeError::new_err("the replacement: expected str instance, bytes found"))
        }
        (true, false) => {
            Err(PyTypeError::new_err("the replacement: expected a bytes-like object, str found"))
        }
        _ => Ok(()),
    }
}

pub struct Template {
    text: Text,
    is_bytes: bool,
    /// `None` if the text stands for itself.
    parsed: Option<Py<ReTemplate>>,
}

impl Template {
    #[inline]
    pub fn new(pattern: &Bound<'_, Pattern>, template: &Bound<'_, PyAny>) -> PyResult<Self> {
        static PARSE: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
        let (py, (text, is_bytes)) = (pattern.py(), copied(template)?);
        let parse = || {
            // The cache of templates needs a key that can't change.
            let key =
                if is_bytes { text.slice(py, 0..text.bytes().len())? } else { template.clone() };
            let parse = PARSE.import(py, "bitrex.re._template", "parse")?;
            PyResult::Ok(parse.call1((pattern, key))?.cast_into()?.unbind())
        };
        let parsed = text.bytes().contains(&b'\\').then(parse).transpose()?;
        Ok(Self { text, is_bytes, parsed })
    }

    /// Whether it names a group other than the whole match.
    pub fn has_groups(&self) -> bool {
        let pieces = self.parsed.iter().flat_map(|parsed| &parsed.get().pieces);
        pieces.into_iter().any(|piece| matches!(piece, Piece::Group(1..)))
    }

    /// Appends it, filled in for a match in `text`. A group that took no part stands for nothing.
    #[inline]
    pub fn write(
        &self,
        pattern: &Pattern,
        (text, hit, groups): (&Text, Hit, Option<&Captures<Hit>>),
        out: &mut Vec<u8>,
    ) -> PyResult<()> {
        check_kind(pattern, self.is_bytes)?;
        let Some(parsed) = &self.parsed else {
            out.extend_from_slice(self.text.own_bytes());
            return Ok(());
        };
        for piece in &parsed.get().pieces {
            out.extend_from_slice(match *piece {
                Piece::Text(ref own) => own,
                Piece::Group(0) => &text.own_bytes()[hit.range()],
                Piece::Group(number) => {
                    let group = groups.and_then(|groups| groups.get(number));
                    group.map_or(&[], |group| &text.own_bytes()[group.range()])
                }
            });
        }
        Ok(())
    }
}
