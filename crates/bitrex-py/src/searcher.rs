//! What a pattern and a set of patterns share. `calls` has their methods.

use crate::options::Keywords;
use crate::running::run;
use pyo3::prelude::*;
use pyo3::types::PyTuple;
use std::sync::OnceLock;

/// A search is long from so many bytes times positions on. A shorter one takes a millisecond at worst.
const LONG: usize = 1 << 18;

/// From so many characters or positions on, building releases the interpreter.
pub const LONG_PATTERN: usize = 1 << 12;

/// The base of `Pattern` and `PatternSet`.
#[pyclass(frozen, subclass, generic, module = "bitrex._native")]
pub struct Searcher {
    pub engine: bitrex::Searcher,
    pub is_bytes: bool,
    pub both_strands: bool,
    /// The fewest bytes in a long search.
    long_text: usize,
    /// The names of a set's patterns, and those names as a column holds them.
    pub names: Option<Py<PyTuple>>,
    pub name_cells: OnceLock<NameCells>,
    /// The index of a pattern whose lazy repetition deserves a warning.
    #[pyo3(get, name = "_lazy")]
    lazy: Option<usize>,
}

/// The names of a set's patterns, in one type.
#[derive(FromPyObject)]
pub enum NameCells {
    Texts(Vec<String>),
    Numbers(Vec<i64>),
}

impl Searcher {
    pub fn new(
        engine: bitrex::Searcher,
        &Keywords { is_bytes, both_strands, .. }: &Keywords,
        positions: usize,
        names: Option<Py<PyTuple>>,
        lazy: Option<usize>,
    ) -> Self {
        let long_text = LONG / positions.clamp(16, 1 << 12);
        Self { engine, is_bytes, both_strands, long_text, names, name_cells: OnceLock::new(), lazy }
    }

    #[inline]
    pub fn is_long(&self, bytes: usize) -> bool {
        bytes >= self.long_text
    }

    /// Runs a search of so many bytes.
    #[inline]
    pub fn run<T: Send>(
        &self,
        py: Python<'_>,
        bytes: usize,
        search: impl FnOnce(&bitrex::Searcher) -> T + Send,
    ) -> PyResult<T> {
        run(py, self.is_long(bytes), || search(&self.engine))
    }
}
