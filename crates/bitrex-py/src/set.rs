//! Many patterns at once.

use crate::calls::one;
use crate::columns::{self, Columns, Wanted};
use crate::errors::{about, refusal};
use crate::found::Match;
use crate::iterator::Matches;
use crate::options::Keywords;
use crate::running::{list_of, run};
use crate::searcher::{LONG_PATTERN, Searcher};
use crate::text::Text;
use crate::values::whole;
use bitrex::{Inspector, MaxCost, cheapest};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedStr;
use pyo3::types::{PyDict, PyList, PyTuple};
use std::collections::HashMap;

/// The base of `bitrex.PatternSet`.
#[pyclass(frozen, subclass, extends = Searcher, module = "bitrex._native")]
pub struct PatternSet;

#[pymethods]
impl PatternSet {
    /// `own_costs` has, by index, the k of each pattern that is given one.
    #[new]
    fn new(
        sources: Vec<PyBackedStr>,
        own_costs: HashMap<usize, Bound<'_, PyAny>>,
        names: Py<PyTuple>,
        is_bytes: bool,
        ignores_case: bool,
        keywords: &Bound<'_, PyDict>,
    ) -> PyResult<PyClassInitializer<Self>> {
        let (py, keywords) = (keywords.py(), Keywords::new(keywords, is_bytes, ignores_case)?);
        let read = |(&index, k)| {
            Ok((index, whole(k).map_err(|error| about(py, "a pattern's own max_cost", error))?))
        };
        let own_costs = own_costs.iter().map(read).collect::<PyResult<HashMap<usize, u32>>>()?;
        let size = sources.iter().map(|source| source.len()).sum();
        let (set, lazy) = run(py, size >= LONG_PATTERN, || {
            let own = |index| own_costs.get(&index).copied().map(MaxCost::Cost);
            let each = sources.iter().enumerate().map(|(index, source)| (&**source, own(index)));
            let set = keywords.options.build_set_with_costs(each).map_err(refusal)?;
            let mut inspector = Inspector::new(&keywords.options);
            let misleads = |source: &PyBackedStr| {
                !keywords.finds_short
                    && source.contains('?')
                    && inspector.properties(source).is_ok_and(|own| own.lazy_may_shorten())
            };
            PyResult::Ok((set, sources.iter().position(misleads)))
        })??;
        Ok(PyClassInitializer::from(Searcher::new(set.into(), &keywords, size, Some(names), lazy))
            .add_subclass(Self))
    }

    /// Of the matches of `finditer`, the first of the earliest pattern that has one; or `None`. The set is then a list of
    /// rules, of which the first that matches wins.
    #[pyo3(signature = (string, pos = 0, endpos = None))]
    fn first(
        this: &Bound<'_, Self>,
        string: &Bound<'_, PyAny>,
        pos: isize,
        endpos: Option<isize>,
    ) -> PyResult<Option<Match>> {
        one(this.as_super(), string, (pos, endpos), |engine, input| engine.first(input))
    }

    /// A row for each text of a column: the match that `first` gives, or nulls.
    #[pyo3(signature = (column, *, threads = None))]
    fn first_each(
        this: &Bound<'_, Self>,
        column: &Bound<'_, PyAny>,
        threads: Option<isize>,
    ) -> PyResult<Columns> {
        columns::search(this.as_super(), column, threads, Wanted::First)
    }

    /// A list of all the matches of `finditer` that cost least, so that a tie shows.
    #[pyo3(signature = (string, pos = 0, endpos = None))]
    fn best<'py>(
        this: &Bound<'py, Self>,
        string: &Bound<'py, PyAny>,
        pos: isize,
        endpos: Option<isize>,
    ) -> PyResult<Bound<'py, PyList>> {
        let (py, this) = (this.py(), this.as_super());
        let text = Text::new(string, this.get().is_bytes)?;
        let scope = text.scope(py, pos, endpos)?;
        let input = text.input(scope);
        let hits = this.get().run(py, scope.bytes(), |engine| cheapest(engine.find_iter(input)))?;
        list_of(py, Match::each(this, &text, scope, &hits))
    }

    /// An iterator with one reading of each place. Of matches that overlap, that wins whose length less its cost is
    /// greatest. Those of several patterns with one span and cost all come, so that a tie shows.
    #[pyo3(signature = (string, pos = 0, endpos = None))]
    fn winners(
        this: &Bound<'_, Self>,
        string: &Bound<'_, PyAny>,
        pos: isize,
        endpos: Option<isize>,
    ) -> PyResult<Matches> {
        let this = this.as_super();
        let text = Text::new(string, this.get().is_bytes)?;
        let scope = text.scope(this.py(), pos, endpos)?;
        Ok(Matches::winners(this, text, scope))
    }
}
