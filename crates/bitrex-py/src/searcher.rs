//! What a pattern and a set of patterns share.

use crate::columns::{self, Columns, Wanted};
use crate::engine::{Engine, Hit};
use crate::found::Match;
use crate::iterator::Matches;
use crate::running::{now_and_then, run};
use crate::template::{Template, write_returned};
use crate::text::{Text, object_of};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyTuple};
use pyo3::{PyTraverseError, PyVisit};
use std::sync::OnceLock;

/// A search is long from so many bytes times positions on. A shorter one takes a millisecond at worst.
const LONG: usize = 1 << 18;

/// The base of `Pattern` and `PatternSet`.
#[pyclass(frozen, subclass, generic, module = "bitrex._native")]
pub struct Searcher {
    pub engine: Engine,
    pub is_bytes: bool,
    /// The fewest bytes in a long search.
    long_text: usize,
    /// Those of a set's patterns, and the same as a column holds them.
    pub names: Option<Py<PyTuple>>,
    pub name_cells: OnceLock<columns::Names>,
    /// The index of a pattern whose lazy repetition deserves a warning.
    #[pyo3(get, name = "_lazy")]
    lazy: Option<usize>,
}

impl Searcher {
    pub fn new(
        engine: Engine,
        is_bytes: bool,
        positions: usize,
        names: Option<Py<PyTuple>>,
        lazy: Option<usize>,
    ) -> Self {
        Self {
            engine,
            is_bytes,
            long_text: LONG / positions.clamp(16, 1 << 12),
            names,
            name_cells: OnceLock::new(),
            lazy,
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
        search: impl FnOnce(&Engine) -> T + Send,
    ) -> PyResult<T> {
        run(py, self.is_long(bytes), || search(&self.engine))
    }

    /// The matches for hits in all of a text, in order.
    pub fn matches(
        this: &Bound<'_, Self>,
        text: &Text,
        hits: &[Hit],
    ) -> impl Iterator<Item = Match> {
        let (scope, mut cursor) = (text.whole(), text.cursor());
        hits.iter().map(move |&hit| Match::new(this, text, scope, &mut cursor, hit))
    }
}

#[pymethods]
impl Searcher {
    /// An iterator over the matches in `string[:endpos]` from `pos` on, in order. Those of a set's patterns may overlap.
    #[pyo3(signature = (string, pos = 0, endpos = None))]
    fn finditer(
        this: &Bound<'_, Self>,
        string: &Bound<'_, PyAny>,
        pos: isize,
        endpos: Option<isize>,
    ) -> PyResult<Matches> {
        let text = Text::new(string, this.get().is_bytes)?;
        let scope = text.scope(this.py(), pos, endpos)?;
        Ok(Matches::new(this, this.get().engine.clone(), text, scope, Engine::spans))
    }

    /// The string with its matches replaced: all of them, or the first `count`. A set replaces its winners.
    ///
    /// `repl` is a function of the match, or a template as in `re`. There `\g<word>` is the word of the pattern that the match
    /// stands for, and in a set `\g<pattern>` is the pattern's name, unless a group is so named.
    #[pyo3(signature = (repl, string, count = 0))]
    fn sub<'py>(
        this: &Bound<'py, Self>,
        repl: &Bound<'py, PyAny>,
        string: &Bound<'py, PyAny>,
        count: isize,
    ) -> PyResult<Bound<'py, PyAny>> {
        Ok(Self::subn(this, repl, string, count)?.0)
    }

    /// What `sub` gives, and the number of matches that it replaced.
    #[pyo3(signature = (repl, string, count = 0))]
    fn subn<'py>(
        this: &Bound<'py, Self>,
        repl: &Bound<'py, PyAny>,
        string: &Bound<'py, PyAny>,
        count: isize,
    ) -> PyResult<(Bound<'py, PyAny>, usize)> {
        let (py, searcher) = (this.py(), this.get());
        let text = Text::new(string, searcher.is_bytes)?;
        let bytes = text.bytes();
        let hits = searcher.run(py, bytes.len(), |engine| engine.apart(bytes, count))?;
        let (mut out, mut copied) = (Vec::with_capacity(bytes.len()), 0);
        let mut copy_before = |hit: &Hit, out: &mut Vec<u8>| {
            out.extend_from_slice(&bytes[std::mem::replace(&mut copied, hit.end)..hit.start]);
        };
        if repl.is_callable() {
            for (number, (hit, found)) in
                hits.iter().zip(Self::matches(this, &text, &hits)).enumerate()
            {
                copy_before(hit, &mut out);
                write_returned(&repl.call1((found,))?, searcher.is_bytes, &mut out)?;
                now_and_then(py, number)?;
            }
        } else {
            let template = Template::new(this, repl, &hits)?;
            for some in hits.chunks(1 << 14) {
                searcher.run(py, some[some.len() - 1].end - some[0].start, |engine| {
                    some.iter().try_for_each(|hit| {
                        copy_before(hit, &mut out);
                        template.write(engine, bytes, *hit, &mut out)
                    })
                })??;
                py.check_signals()?;
            }
        }
        out.extend_from_slice(&bytes[copied..]);
        Ok((object_of(py, &out, searcher.is_bytes)?, hits.len()))
    }

    /// A row for each text of a column: its cheapest match, and of those the first; or nulls.
    ///
    /// A column is a list of strings, or has Arrow's PyCapsule interface. By default every processor gets a thread.
    #[pyo3(signature = (column, *, threads = None))]
    fn best_each(
        this: &Bound<'_, Self>,
        column: &Bound<'_, PyAny>,
        threads: Option<isize>,
    ) -> PyResult<Columns> {
        columns::search(this, column, threads, Wanted::Best)
    }

    /// A row for each text of a column: the whole text as a match, or nulls. A set names the pattern that fits most cheaply.
    #[pyo3(signature = (column, *, threads = None))]
    fn fullmatch_each(
        this: &Bound<'_, Self>,
        column: &Bound<'_, PyAny>,
        threads: Option<isize>,
    ) -> PyResult<Columns> {
        columns::search(this, column, threads, Wanted::Whole)
    }

    /// A row for each match in a column, as `finditer` gives them. `row` is the index of its text.
    #[pyo3(signature = (column, *, threads = None))]
    fn find_each(
        this: &Bound<'_, Self>,
        column: &Bound<'_, PyAny>,
        threads: Option<isize>,
    ) -> PyResult<Columns> {
        columns::search(this, column, threads, Wanted::All)
    }

    fn __traverse__(&self, visit: PyVisit<'_>) -> Result<(), PyTraverseError> {
        visit.call(&self.names)
    }

    /// The engine and the kernels that were chosen, with the size of their tables. Asking builds them all.
    #[getter]
    fn info<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let (info, dict) = (run(py, true, || self.engine.info())?, PyDict::new(py));
        dict.set_item("engine", info.engine)?;
        dict.set_item("kernel", &info.kernel)?;
        dict.set_item("simd", info.simd.map(|simd| simd.to_string()))?;
        dict.set_item("positions", info.positions)?;
        dict.set_item("table_bytes", info.table_bytes)?;
        Ok(dict)
    }
}
