//! One pattern.

use crate::calls::{disjoint, one};
use crate::errors::{advice_on_keywords, refusal};
use crate::found::Match;
use crate::iterator::Matches;
use crate::options::Keywords;
use crate::running::{list_of, now_and_then, run};
use crate::searcher::{LONG_PATTERN, Searcher};
use crate::text::Text;
use bitrex::{Engine, Input, Match as Hit, MatchKind, Options, sharing_look_around};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList, PyTuple};
use std::sync::OnceLock;

/// So many hits stay in the processor's cache until they are made into objects.
const BATCH: usize = 1 << 13;

/// The base of `bitrex.Pattern`.
#[pyclass(frozen, subclass, extends = Searcher, module = "bitrex._native")]
pub struct Pattern {
    /// What the engine of `shortest` is built from, when that is first called.
    source: (Box<str>, Options),
    shortest: OnceLock<bitrex::Searcher>,
}

/// Whether a pattern may have so many positions that building it is long: it is long itself, or its
/// counts multiply.
fn may_be_long(source: &str) -> bool {
    let counts = source.as_bytes().split(|byte| !byte.is_ascii_digit());
    let counts = counts.filter(|digits| !digits.is_empty()).map(|digits| {
        str::from_utf8(digits)
            .ok()
            .and_then(|count| count.parse().ok())
            .unwrap_or(usize::MAX)
            .max(1)
    });
    counts.fold(source.len(), usize::saturating_mul) >= LONG_PATTERN
}

/// For each hit, each of so many groups from group 1.
fn groups_of(
    py: Python<'_>,
    searcher: &Searcher,
    text: &[u8],
    hits: &[Hit],
    count: usize,
) -> PyResult<Vec<Option<Hit>>> {
    let mut all = Vec::with_capacity(hits.len() * count);
    for some in hits.chunks(BATCH).filter(|_| count > 0) {
        searcher.run(py, some[some.len() - 1].end.saturating_sub(some[0].start), |engine| {
            sharing_look_around(text, || {
                for groups in some.iter().map(|&hit| engine.captures_of(text, hit)) {
                    all.extend((1..=count).map(|number| groups.as_ref()?.get(number)));
                }
            })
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
        let regex =
            run(py, may_be_long(source), || keywords.options.build(source))?.map_err(refusal)?;
        let positions = regex.properties().positions() as usize;
        let may_mislead = !keywords.finds_short && source.contains(['?', 'U']);
        let lazy = (may_mislead && regex.properties().lazy_may_shorten()).then_some(0);
        let searcher = Searcher::new(regex.into(), &keywords, positions, None, lazy);
        let source = (source.into(), keywords.options);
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
        one(this.as_super(), string, (pos, endpos), |engine, input| engine.find(input))
    }

    /// The match that starts at `pos`, or `None`: the cheapest, and of those the longest. The minus
    /// strand starts at `endpos`.
    #[pyo3(signature = (string, pos = 0, endpos = None))]
    fn r#match(
        this: &Bound<'_, Self>,
        string: &Bound<'_, PyAny>,
        pos: isize,
        endpos: Option<isize>,
    ) -> PyResult<Option<Match>> {
        one(this.as_super(), string, (pos, endpos), |engine, input| {
            engine.best(input.anchored(true))
        })
    }

    /// All of `string[pos:endpos]` as a match, or `None`.
    #[pyo3(signature = (string, pos = 0, endpos = None))]
    fn fullmatch(
        this: &Bound<'_, Self>,
        string: &Bound<'_, PyAny>,
        pos: isize,
        endpos: Option<isize>,
    ) -> PyResult<Option<Match>> {
        one(this.as_super(), string, (pos, endpos), |engine, input| engine.full_match(input))
    }

    /// The cheapest match, and of those the first; or `None`. The time follows its cost rather than
    /// `max_cost`.
    #[pyo3(signature = (string, pos = 0, endpos = None))]
    fn best(
        this: &Bound<'_, Self>,
        string: &Bound<'_, PyAny>,
        pos: isize,
        endpos: Option<isize>,
    ) -> PyResult<Option<Match>> {
        one(this.as_super(), string, (pos, endpos), |engine, input| engine.best(input))
    }

    /// A list with the text of each match; or of its group, if the pattern has one; or a tuple of
    /// its groups.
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
        let slice = |group: &Option<Hit>| {
            text.object_like(py, &group.map(|group| group.bytes_in(bytes)).unwrap_or_default())
        };
        while left > 0 || spans.is_none() {
            searcher.run(py, left, |_| {
                hits.clear();
                hits.extend(
                    spans
                        .get_or_insert_with(|| {
                            searcher.engine.find_iter(Input::new(bytes).range(scope.pos.byte..))
                        })
                        .take(BATCH),
                );
            })?;
            let groups = groups_of(py, searcher, bytes, &hits, count)?;
            for (number, hit) in hits.iter().enumerate() {
                list.append(match &groups[number * count..][..count] {
                    [] => text.object_like(py, &hit.bytes_in(bytes))?,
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

    /// A list of the pieces between the matches, or between the first `maxsplit`, with the groups
    /// of each match in its place.
    #[pyo3(signature = (string, maxsplit = 0))]
    fn split<'py>(
        this: &Bound<'py, Self>,
        string: &Bound<'py, PyAny>,
        maxsplit: isize,
    ) -> PyResult<Bound<'py, PyList>> {
        let (py, searcher, count) = (this.py(), this.as_super().get(), Self::groups(this));
        searcher.refuse_circle("split")?;
        let (text, list, mut from) = (Text::new(string, searcher.is_bytes)?, PyList::empty(py), 0);
        let bytes = text.bytes();
        let hits = searcher.run(py, bytes.len(), |engine| disjoint(engine, bytes, maxsplit))?;
        let groups = groups_of(py, searcher, bytes, &hits, count)?;
        for (number, hit) in hits.iter().enumerate() {
            list.append(text.slice(py, std::mem::replace(&mut from, hit.end)..hit.start)?)?;
            for group in &groups[number * count..][..count] {
                list.append(group.map(|group| text.slice(py, group.range())).transpose()?)?;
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
        searcher.refuse_circle("ends")?;
        if searcher.both_strands {
            return Err(PyValueError::new_err(
                "ends can't say which strand an end is on: use finditer",
            ));
        }
        let text = Text::new(string, searcher.is_bytes)?;
        let (bytes, mut cursor) = (text.bytes(), text.cursor());
        let ends = searcher.run(this.py(), bytes.len(), |engine| {
            let mut ends = Vec::new();
            engine.ends(bytes).for_each(|end| ends.push((end.end, end.cost)));
            ends
        })?;
        list_of(
            this.py(),
            ends.into_iter().map(|(end, cost)| (cursor.span(bytes, end..end).0, cost)),
        )
    }

    /// An iterator over the matches that have no other inside them. They may overlap. The pattern
    /// must be exact, and must not match the empty string.
    #[pyo3(signature = (string, pos = 0, endpos = None))]
    fn shortest(
        this: &Bound<'_, Self>,
        string: &Bound<'_, PyAny>,
        pos: isize,
        endpos: Option<isize>,
    ) -> PyResult<Matches> {
        let Self { source: (source, options), shortest } = this.get();
        if shortest.get().is_none() {
            let options = options.clone().engine(Engine::Shortest).all_spans(false);
            let options = options
                .match_kind(MatchKind::Longest)
                .tables(None)
                .group_size(None)
                .cluster_size(None);
            let built = run(this.py(), true, || options.build(source))?.map_err(|error| {
                PyValueError::new_err(match advice_on_keywords(&error) {
                    Some(_) => "shortest finds exact matches only: with errors allowed, use ties='shortest'".to_owned(),
                    None => error.reason().to_owned(),
                })
            })?;
            _ = shortest.set(built.into());
        }
        let text = Text::new(string, this.as_super().get().is_bytes)?;
        let scope = text.scope(this.py(), pos, endpos)?;
        Ok(Matches::all(this.as_super().into(), shortest.wait().clone(), text, scope))
    }

    /// The number of groups.
    #[getter]
    fn groups(this: &Bound<'_, Self>) -> usize {
        this.as_super().get().engine.capture_names_of(0).len() - 1
    }

    /// The number of each group that has a name.
    #[getter]
    fn groupindex<'py>(this: &Bound<'py, Self>) -> PyResult<Bound<'py, PyDict>> {
        let (names, dict) =
            (this.as_super().get().engine.capture_names_of(0), PyDict::new(this.py()));
        for (number, name) in names.enumerate().filter(|(_, name)| name.is_some()) {
            dict.set_item(name, number)?;
        }
        Ok(dict)
    }
}
