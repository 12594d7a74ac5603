//! The methods that a pattern and a set of patterns share.

use crate::columns::{self, Columns, Request, Wanted};
use crate::found::Match;
use crate::iterator::Matches;
use crate::running::{now_and_then, run};
use crate::searcher::Searcher;
use crate::template::{Template, write_returned};
use crate::text::{Text, object_of};
use bitrex::{Input, Match as Hit, sharing_look_around};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use pyo3::{PyTraverseError, PyVisit};

/// The hits that `sub` replaces and `split` cuts at. `most` is a count of `re`, in which 0 is no
/// limit.
pub fn disjoint(engine: &bitrex::Searcher, text: &[u8], most: isize) -> Vec<Hit> {
    engine.disjoint(text).take(if most == 0 { usize::MAX } else { most.max(0) as usize }).collect()
}

/// The one match that `search` finds in a text.
#[inline]
pub fn one(
    this: &Bound<'_, Searcher>,
    string: &Bound<'_, PyAny>,
    (pos, endpos): (isize, Option<isize>),
    search: impl FnOnce(&bitrex::Searcher, Input<'_>) -> Option<Hit> + Send,
) -> PyResult<Option<Match>> {
    let py = this.py();
    let text = Text::new(string, this.get().is_bytes)?;
    let scope = text.scope(py, pos, endpos)?;
    if scope.is_backwards() {
        return Ok(None);
    }
    let input = text.input(scope);
    let hit = this.get().run(py, scope.bytes(), |engine| search(engine, input))?;
    Ok(hit.map(|hit| Match::new(this, &text, scope, &mut { scope.pos }, hit)))
}

#[pymethods]
impl Searcher {
    /// An iterator over the matches in `string[:endpos]` from `pos` on, in order. Those of a set's
    /// patterns may overlap.
    #[pyo3(signature = (string, pos = 0, endpos = None))]
    fn finditer(
        this: &Bound<'_, Self>,
        string: &Bound<'_, PyAny>,
        pos: isize,
        endpos: Option<isize>,
    ) -> PyResult<Matches> {
        let text = Text::new(string, this.get().is_bytes)?;
        let scope = text.scope(this.py(), pos, endpos)?;
        Ok(Matches::all(this.into(), this.get().engine.clone(), text, scope))
    }

    /// The string with its matches replaced: all of them, or the first `count`. A set replaces its
    /// winners.
    ///
    /// `repl` is a function of the match, or a template as in `re`. There `\g<word>` is the word of
    /// the pattern that the match stands for, and in a set `\g<pattern>` is the pattern's name,
    /// unless a group is so named.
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
        searcher.refuse_circle("sub")?;
        let text = Text::new(string, searcher.is_bytes)?;
        let bytes = text.bytes();
        let hits = searcher.run(py, bytes.len(), |engine| disjoint(engine, bytes, count))?;
        let (mut out, mut copied) = (Vec::with_capacity(bytes.len()), 0);
        let mut copy_before = |hit: &Hit, out: &mut Vec<u8>| {
            out.extend_from_slice(&bytes[std::mem::replace(&mut copied, hit.end)..hit.start]);
        };
        if repl.is_callable() {
            for (number, (hit, found)) in
                hits.iter().zip(Match::each(this, &text, text.whole(), &hits)).enumerate()
            {
                copy_before(hit, &mut out);
                write_returned(&repl.call1((found,))?, searcher.is_bytes, &mut out)?;
                now_and_then(py, number)?;
            }
        } else {
            let template = Template::new(this, repl, hits.iter().map(|hit| hit.pattern))?;
            for some in hits.chunks(1 << 14) {
                searcher.run(py, some[some.len() - 1].end - some[0].start, |engine| {
                    sharing_look_around(bytes, || {
                        some.iter().try_for_each(|hit| {
                            copy_before(hit, &mut out);
                            template.write(engine, bytes, *hit, &mut out)
                        })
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
    /// A column is a list of strings, or has Arrow's PyCapsule interface. `include` lists further
    /// columns: "cigar" and "word"; and "groups", "group_costs" and "group_words", which are
    /// structs with a field for each group. By default every processor gets a thread.
    #[pyo3(signature = (column, *, include = None, threads = None))]
    fn best_each<'py>(
        this: &Bound<'py, Self>,
        column: &Bound<'py, PyAny>,
        include: Option<&Bound<'py, PyAny>>,
        threads: Option<isize>,
    ) -> PyResult<Columns> {
        columns::search(this, Request { column, include, threads }, Wanted::Best)
    }

    /// A row for each text of a column: the whole text as a match, or nulls. A set names the
    /// pattern that fits most cheaply.
    #[pyo3(signature = (column, *, include = None, threads = None))]
    fn fullmatch_each<'py>(
        this: &Bound<'py, Self>,
        column: &Bound<'py, PyAny>,
        include: Option<&Bound<'py, PyAny>>,
        threads: Option<isize>,
    ) -> PyResult<Columns> {
        columns::search(this, Request { column, include, threads }, Wanted::Whole)
    }

    /// A row for each match in a column, as `finditer` gives them. `row` is the index of its text.
    #[pyo3(signature = (column, *, include = None, threads = None))]
    fn find_each<'py>(
        this: &Bound<'py, Self>,
        column: &Bound<'py, PyAny>,
        include: Option<&Bound<'py, PyAny>>,
        threads: Option<isize>,
    ) -> PyResult<Columns> {
        columns::search(this, Request { column, include, threads }, Wanted::All)
    }

    /// A row for each text of a column, with one column `text`: what `sub` makes of it with a
    /// template, or a null for a null.
    #[pyo3(signature = (template, column, *, threads = None))]
    fn sub_each<'py>(
        this: &Bound<'py, Self>,
        template: &Bound<'py, PyAny>,
        column: &Bound<'py, PyAny>,
        threads: Option<isize>,
    ) -> PyResult<Columns> {
        if template.is_callable() {
            return Err(PyTypeError::new_err(
                "sub_each takes a template: for a function, call sub on each text",
            ));
        }
        columns::rewrite(this, template, Request { column, include: None, threads })
    }

    fn __traverse__(&self, visit: PyVisit<'_>) -> Result<(), PyTraverseError> {
        visit.call(&self.names)
    }

    /// The engine and the kernels that were chosen, with the size of their tables. Asking builds
    /// them all.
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
