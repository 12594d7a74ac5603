//! Many patterns at once.

use crate::calls::one;
use crate::columns::{self, Columns, Request, Wanted};
use crate::errors::{about, refusal};
use crate::found::Match;
use crate::iterator::Matches;
use crate::options::Keywords;
use crate::running::{list_of, run};
use crate::searcher::{LONG_PATTERN, Searcher};
use crate::strings::Strings;
use crate::text::Text;
use crate::values::{size, whole};
use bitrex::{Inspector, MaxCost, cheapest};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList, PyString, PyTuple};
use std::collections::HashMap;

/// The base of `bitrex.PatternSet`.
#[pyclass(frozen, subclass, extends = Searcher, module = "bitrex._native")]
pub struct PatternSet;

/// The indices of the entries of a set that `_pattern.py` must look at. Any other is a `str` with a
/// letter or a digit, and with none of the signs that `re` reads differently. A million names are
/// passed over in milliseconds.
#[pyfunction]
pub fn unusual_entries(entries: &Bound<'_, PyList>) -> Vec<usize> {
    let is_usual = |entry: &Bound<'_, PyAny>| {
        let text = entry.cast_exact::<PyString>().ok().and_then(|text| text.to_str().ok());
        text.is_some_and(|text| {
            let has_sign = text
                .bytes()
                .fold(false, |has, byte| has | matches!(byte, b'[' | b'{' | b'(' | b'\\' | b'+'));
            !has_sign && text.contains(char::is_alphanumeric)
        })
    };
    entries
        .iter()
        .enumerate()
        .filter(|(_, entry)| !is_usual(entry))
        .map(|(index, _)| index)
        .collect()
}

#[pymethods]
impl PatternSet {
    /// `own_costs` has, by index, the k of each pattern that is given one.
    #[new]
    fn new(
        sources: &Bound<'_, PyAny>,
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
        let sources = Strings::of(sources)?;
        let bytes = sources.bytes();
        let (set, lazy) = run(py, bytes >= LONG_PATTERN, || {
            let own = |index| own_costs.get(&index).copied().map(MaxCost::Cost);
            let each = sources.iter().enumerate().map(|(index, source)| (source, own(index)));
            let set = keywords.options.build_set_with_costs(each).map_err(refusal)?;
            let mut inspector = Inspector::new(&keywords.options);
            let misleads = |source: &str| {
                !keywords.finds_short
                    && source.contains('?')
                    && inspector.properties(source).is_ok_and(|own| own.lazy_may_shorten())
            };
            PyResult::Ok((set, sources.iter().position(misleads)))
        })??;
        Ok(PyClassInitializer::from(Searcher::new(set.into(), &keywords, bytes, Some(names), lazy))
            .add_subclass(Self))
    }

    /// Of the matches of `finditer`, the first of the earliest pattern that has one; or `None`. The
    /// set is then a list of rules, of which the first that matches wins.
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
    #[pyo3(signature = (column, *, include = None, threads = None))]
    fn first_each<'py>(
        this: &Bound<'py, Self>,
        column: &Bound<'py, PyAny>,
        include: Option<&Bound<'py, PyAny>>,
        threads: Option<isize>,
    ) -> PyResult<Columns> {
        columns::search(this.as_super(), Request { column, include, threads }, Wanted::First)
    }

    /// A row for each match that `winners` gives in a column. `row` is the index of its text.
    #[pyo3(signature = (column, *, include = None, threads = None))]
    fn winners_each<'py>(
        this: &Bound<'py, Self>,
        column: &Bound<'py, PyAny>,
        include: Option<&Bound<'py, PyAny>>,
        threads: Option<isize>,
    ) -> PyResult<Columns> {
        columns::search(this.as_super(), Request { column, include, threads }, Wanted::Winners)
    }

    /// For each text of a column, a row for each of the `n` patterns that cost least as the whole
    /// text, within k. They come by `row`, then `cost`, then the order of the set. With `n=None`,
    /// every pattern within k has a row; and with `max_cost=math.inf`, the `n` nearest have one
    /// whatever they cost.
    #[pyo3(signature = (column, n, *, include = None, threads = None))]
    fn nearest_each<'py>(
        this: &Bound<'py, Self>,
        column: &Bound<'py, PyAny>,
        n: Option<&Bound<'py, PyAny>>,
        include: Option<&Bound<'py, PyAny>>,
        threads: Option<isize>,
    ) -> PyResult<Columns> {
        let n = n.map(size).transpose().map_err(|error| about(this.py(), "n", error))?;
        let request = Request { column, include, threads };
        columns::search(this.as_super(), request, Wanted::Nearest(n.unwrap_or(usize::MAX)))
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

    /// An iterator with one reading of each place. Of matches that overlap, that wins whose length
    /// less its cost is greatest. Those of several patterns with one span and cost all come, so
    /// that a tie shows.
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
