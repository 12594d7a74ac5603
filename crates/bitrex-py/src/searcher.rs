//! What a pattern and a set of patterns share. `calls` has their methods.

use crate::options::Keywords;
use crate::running::run;
use crate::strings::Strings;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyTuple;
use std::sync::OnceLock;

/// A search is long from so many bytes times positions on. A shorter one takes a millisecond at
/// worst.
const LONG: usize = 1 << 18;

/// From so many characters or positions on, building releases the interpreter.
pub const LONG_PATTERN: usize = 1 << 12;

/// From so many characters on, a set takes a tenth of a second to build.
const LARGE_SET: usize = 1 << 20;

/// The fewest bytes in a long search for a pattern of so many positions.
pub fn long_text(positions: usize) -> usize {
    LONG / positions.clamp(16, 1 << 12)
}

/// The base of `Pattern` and `PatternSet`.
#[pyclass(frozen, subclass, generic, module = "bitrex._native")]
pub struct Searcher {
    pub engine: bitrex::Searcher,
    pub is_bytes: bool,
    pub both_strands: bool,
    pub is_circular: bool,
    /// The fewest bytes in a long search.
    pub long_text: usize,
    /// The names of a set's patterns, and those names as a column holds them.
    pub names: Option<Py<PyTuple>>,
    pub name_cells: OnceLock<NameCells>,
    /// The index of a pattern whose lazy repetition deserves a warning.
    #[pyo3(get, name = "_lazy")]
    lazy: Option<usize>,
}

/// The names of a set's patterns, in one type.
pub enum NameCells {
    Texts(Strings),
    Numbers(Vec<i64>),
}

impl NameCells {
    /// Most names are plain strings. The package's `_name_cells` converts any others, such as the
    /// members of an enum.
    pub fn of(set: &Bound<'_, Searcher>, names: &Bound<'_, PyTuple>) -> PyResult<Self> {
        if let Ok(texts) = Strings::of_exact(names) {
            return Ok(Self::Texts(texts));
        }
        let cells = set.call_method0("_name_cells")?;
        cells.extract().map(Self::Numbers).or_else(|_| Strings::of(&cells).map(Self::Texts))
    }
}

impl Searcher {
    pub fn new(
        engine: bitrex::Searcher,
        &Keywords { is_bytes, both_strands, is_circular, all_spans, .. }: &Keywords,
        positions: usize,
        names: Option<Py<PyTuple>>,
        lazy: Option<usize>,
    ) -> Self {
        let long_text = match positions {
            // Any search may be the first, which builds a part of the set.
            LARGE_SET.. => 0,
            // The time may grow as the square of the text's length.
            _ if all_spans || is_circular => LONG.isqrt() / 8,
            _ => long_text(positions),
        };
        Self {
            engine,
            is_bytes,
            both_strands,
            is_circular,
            long_text,
            names,
            name_cells: OnceLock::new(),
            lazy,
        }
    }

    /// How many patterns it has.
    pub fn patterns(&self, py: Python<'_>) -> usize {
        self.names.as_ref().map_or(1, |names| names.bind(py).len())
    }

    /// Refuses a call that needs each match to have a place in the text.
    pub fn refuse_circle(&self, call: &str) -> PyResult<()> {
        match self.is_circular {
            true => Err(PyValueError::new_err(format!(
                "{call} cannot take circular=True, where a match may run past the end of the text: use finditer"
            ))),
            false => Ok(()),
        }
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
