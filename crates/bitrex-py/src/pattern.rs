//! One pattern.

use crate::compile::refusal;
use crate::engine::{Engine, Hit};
use crate::found::Match;
use crate::iterator::Matches;
use crate::options::Keywords;
use crate::running::{list_of, now_and_then, run};
use crate::searcher::Searcher;
use crate::text::Text;
use approx_weighted::{ExactAligner, Expr, Options};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList, PyTuple};
use std::ops::Range;
use std::sync::OnceLock;

/// From so many characters or positions on, building releases the interpreter.
pub const LONG_PATTERN: usize = 1 << 12;

/// So many hits stay in the processor's cache until they are made into objects.
const BATCH: usize = 1 << 13;

/// The base of `bitrex.Pattern`.
#[pyclass(frozen, subclass, extends = Searcher, module = "bitrex._native")]
pub struct Pattern {
    /// Of an exact pattern: what the engine of `shortest` is built from, when that is first called.
    source: Option<(Expr, Options)>,
    shortest: OnceLock<Engine>,
}

/// The one match that `search` finds in a text, from an offset.
#[inline]
fn one(
    this: &Bound<'_, Pattern>,
    string: &Bound<'_, PyAny>,
    (pos, endpos): (isize, Option<isize>),
    search: impl FnOnce(&Engine, &[u8], usize) -> Option<Hit> + Send,
) -> PyResult<Option<Match>> {
    let (py, this) = (this.py(), this.as_super());
    let text = Text::new(string, this.get().is_bytes)?;
    let scope = text.scope(py, pos, endpos)?;
    if scope.is_backwards() {
        return Ok(None);
    }
    let bytes = &text.bytes()[..scope.endpos.byte];
    let hit = this.get().run(py, scope.bytes(), |engine| search(engine, bytes, scope.pos.byte))?;
    Ok(hit.map(|hit| Match::new(this, &text, scope, &mut { scope.pos }, hit)))
}

/// For each hit, the bytes of each of so many groups from group 1.
fn groups_of(
    py: Python<'_>,
    searcher: &Searcher,
    text: &[u8],
    hits: &[Hit],
    count: usize,
) -> PyResult<Vec<Option<Range<usize>>>> {
    let mut all = Vec::with_capacity(hits.len() * count);
    for some in hits.chunks(BATCH).filter(|_| count > 0) {
        searcher.run(py, some[some.len() - 1].end.saturating_sub(some[0].start), |engine| {
            for groups in some.iter().map(|&hit| engine.captures(text, hit)) {
                all.extend((1..=count).map(|number| Some(groups.as_ref()?.get(number)?.range())));
            }
        })?;
        py.check_signals()?;
    }
    Ok(all)
}

#[pymethods]
impl Pattern {
    #[new]
    fn new(
        source: &str,
        is_bytes: bool,
        ignores_case: bool,
        keywords: &Bound<'_, PyDict>,
    ) -> PyResult<PyClassInitializer<Self>> {
        let (py, keywords) = (keywords.py(), Keywords::new(keywords, is_bytes, ignores_case)?);
        let expr = run(py, source.len() >= LONG_PATTERN, || keywords.parser().parse(source))?
            .map_err(refusal)?;
        let positions = expr.positions() as usize;
        let engine = run(py, positions >= LONG_PATTERN, || keywords.build(&expr))??;
        let lazy = (source.contains(['?', 'U']) && keywords.misleads(&expr)).then_some(0);
        let source = (!matches!(engine, Engine::Approx(_))).then_some((expr, keywords.options));
        let searcher = Searcher::new(engine, is_bytes, positions, None, lazy);
        Ok(PyClassInitializer::from(searcher)
            .add_subclass(Self { source, shortest: OnceLock::new() }))
    }

    /// The first match of `finditer`, or `None`. With errors allowed, `best` gives the cheapest.
    #[pyo3(signature = (string, pos = 0, endpos = None))]
    fn search(
        this: &Bound<'_, Self>,
        string: &Bound<'_, PyAny>,
        pos: isize,
        endpos: Option<isize>,
    ) -> PyResult<Option<Match>> {
        one(this, string, (pos, endpos), |engine, text, pos| engine.find(text, pos, false))
    }

    /// The match that starts at `pos`, or `None`: the cheapest, and of those the longest.
    #[pyo3(signature = (string, pos = 0, endpos = None))]
    fn r#match(
        this: &Bound<'_, Self>,
        string: &Bound<'_, PyAny>,
        pos: isize,
        endpos: Option<isize>,
    ) -> PyResult<Option<Match>> {
        one(this, string, (pos, endpos), |engine, text, pos| engine.find(text, pos, true))
    }

    /// All of `string[pos:endpos]` as a match, or `None`.
    #[pyo3(signature = (string, pos = 0, endpos = None))]
    fn fullmatch(
        this: &Bound<'_, Self>,
        string: &Bound<'_, PyAny>,
        pos: isize,
        endpos: Option<isize>,
    ) -> PyResult<Option<Match>> {
        one(this, string, (pos, endpos), Engine::full_match)
    }

    /// The cheapest match, and of those the first; or `None`. The time follows its cost rather than `max_cost`.
    fn best(this: &Bound<'_, Self>, string: &Bound<'_, PyAny>) -> PyResult<Option<Match>> {
        one(this, string, (0, None), |engine, text, _| engine.best(text))
    }

    /// A list with the text of each match; or of its group, if the pattern has one; or a tuple of its groups.
    #[pyo3(signature = (string, pos = 0, endpos = None))]
    fn findall<'py>(
        this: &Bound<'py, Self>,
        string: &Bound<'py, PyAny>,
        pos: isize,
        endpos: Option<isize>,
    ) -> PyResult<Bound<'py, PyList>> {
        let (py, searcher, count) = (this.py(), this.as_super().get(), Self::groups(this));
        let (text, list) = (Text::new(string, searcher.is_bytes)?, PyList::empty(py));
        let scope = text.scope(py, pos, endpos)?;
        if scope.is_backwards() {
            return Ok(list);
        }
        let bytes = &text.bytes()[..scope.endpos.byte];
        let (mut spans, mut hits, mut left) = (None, Vec::new(), scope.bytes());
        let slice =
            |group: &Option<Range<usize>>| text.slice(py, group.clone().unwrap_or_default());
        while left > 0 || spans.is_none() {
            searcher.run(py, left, |_| {
                hits.clear();
                hits.extend(
                    spans
                        .get_or_insert_with(|| searcher.engine.spans(bytes, scope.pos.byte))
                        .take(BATCH),
                );
            })?;
            let groups = groups_of(py, searcher, bytes, &hits, count)?;
            for (number, hit) in hits.iter().enumerate() {
                list.append(match &groups[number * count..][..count] {
                    [] => text.slice(py, hit.range())?,
                    [only] => slice(only)?,
                    all => PyTuple::new(py, all.iter().map(slice).collect::<PyResult<Vec<_>>>()?)?
                        .into_any(),
                })?;
            }
            py.check_signals()?;
            left = hits.get(BATCH - 1).map_or(0, |last| 1 + bytes.len() - last.start);
        }
        Ok(list)
    }

    /// A list of the pieces between the matches, or between the first `maxsplit`, with the groups of each match in its place.
    #[pyo3(signature = (string, maxsplit = 0))]
    fn split<'py>(
        this: &Bound<'py, Self>,
        string: &Bound<'py, PyAny>,
        maxsplit: isize,
    ) -> PyResult<Bound<'py, PyList>> {
        let (py, searcher, count) = (this.py(), this.as_super().get(), Self::groups(this));
        let (text, list, mut from) = (Text::new(string, searcher.is_bytes)?, PyList::empty(py), 0);
        let bytes = text.bytes();
        let hits = searcher.run(py, bytes.len(), |engine| engine.apart(bytes, maxsplit))?;
        let groups = groups_of(py, searcher, bytes, &hits, count)?;
        for (number, hit) in hits.iter().enumerate() {
            list.append(text.slice(py, std::mem::replace(&mut from, hit.end)..hit.start)?)?;
            for group in &groups[number * count..][..count] {
                list.append(group.clone().map(|group| text.slice(py, group)).transpose()?)?;
            }
            now_and_then(py, number)?;
        }
        list.append(text.slice(py, from..bytes.len())?)?;
        Ok(list)
    }

    /// A list of every offset where some match ends, each with the least cost of one that does.
    fn ends<'py>(
        this: &Bound<'py, Self>,
        string: &Bound<'py, PyAny>,
    ) -> PyResult<Bound<'py, PyList>> {
        let searcher = this.as_super().get();
        let text = Text::new(string, searcher.is_bytes)?;
        let (bytes, mut cursor) = (text.bytes(), text.cursor());
        let ends = searcher.run(this.py(), bytes.len(), |engine| engine.ends(bytes))?;
        list_of(
            this.py(),
            ends.into_iter().map(|(end, cost)| (cursor.span(bytes, end..end).0, cost)),
        )
    }

    /// An iterator over the matches that have no other inside them. They may overlap. The pattern must be exact, and must not
    /// match the empty string.
    #[pyo3(signature = (string, pos = 0, endpos = None))]
    fn shortest(
        this: &Bound<'_, Self>,
        string: &Bound<'_, PyAny>,
        pos: isize,
        endpos: Option<isize>,
    ) -> PyResult<Matches> {
        let Self { source: Some((expr, options)), shortest } = this.get() else {
            return Err(PyValueError::new_err(
                "shortest finds exact matches only: with errors allowed, use ties='shortest'",
            ));
        };
        if shortest.get().is_none() {
            let built = run(this.py(), true, || {
                shortest_substring::Builder::from(*options).build_expr(expr)
            })?;
            let explain =
                |error: approx_weighted::Error| PyValueError::new_err(error.reason().to_owned());
            _ = shortest
                .set(Engine::Shortest(built.map_err(explain)?, ExactAligner::new((expr, options))));
        }
        let text = Text::new(string, options.bytes)?;
        let scope = text.scope(this.py(), pos, endpos)?;
        Ok(Matches::new(this.as_super(), shortest.wait().clone(), text, scope, Engine::spans))
    }

    /// The number of groups.
    #[getter]
    fn groups(this: &Bound<'_, Self>) -> usize {
        this.as_super().get().engine.group_names().len() - 1
    }

    /// The number of each group that has a name.
    #[getter]
    fn groupindex<'py>(this: &Bound<'py, Self>) -> PyResult<Bound<'py, PyDict>> {
        let (names, dict) = (this.as_super().get().engine.group_names(), PyDict::new(this.py()));
        for (number, name) in names.into_iter().enumerate().filter(|(_, name)| name.is_some()) {
            dict.set_item(name, number)?;
        }
        Ok(dict)
    }
}
