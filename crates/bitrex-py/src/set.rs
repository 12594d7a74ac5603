//! Many patterns at once.

use crate::engine::{Engine, Hit};
use crate::iterator::Matches;
use crate::options::{Keywords, about, whole};
use crate::pattern::LONG_PATTERN;
use crate::running::{list_of, run};
use crate::searcher::Searcher;
use crate::text::Text;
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
        let (engine, lazy) = run(py, size >= LONG_PATTERN, || {
            let each = sources
                .iter()
                .enumerate()
                .map(|(index, source)| (&**source, own_costs.get(&index).copied()));
            let misleads = |source: &PyBackedStr| {
                source.contains('?')
                    && keywords.parser().parse(source).is_ok_and(|expr| keywords.misleads(&expr))
            };
            keywords.build_set(each).map(|engine| (engine, sources.iter().position(misleads)))
        })??;
        Ok(PyClassInitializer::from(Searcher::new(engine, is_bytes, size, Some(names), lazy))
            .add_subclass(Self))
    }

    /// A list of all the matches of `finditer` that cost least, so that a tie shows.
    fn best<'py>(
        this: &Bound<'py, Self>,
        string: &Bound<'py, PyAny>,
    ) -> PyResult<Bound<'py, PyList>> {
        let this = this.as_super();
        let text = Text::new(string, this.get().is_bytes)?;
        let hits = this.get().run(this.py(), text.bytes().len(), |engine| match engine {
            Engine::Set(set) => Vec::from_iter(set.best(text.bytes()).into_iter().map(Hit::from)),
            _ => Vec::from_iter(engine.best(text.bytes())),
        })?;
        list_of(this.py(), Searcher::matches(this, &text, &hits))
    }

    /// An iterator with one reading of each place. Of matches that overlap, that wins whose length less its cost is
    /// greatest. Those of several patterns with one span and cost all come, so that a tie shows.
    fn winners(this: &Bound<'_, Self>, string: &Bound<'_, PyAny>) -> PyResult<Matches> {
        let this = this.as_super();
        let text = Text::new(string, this.get().is_bytes)?;
        let scope = text.whole();
        Ok(Matches::new(this, this.get().engine.clone(), text, scope, |engine, text, _| {
            engine.winners(text)
        }))
    }
}
