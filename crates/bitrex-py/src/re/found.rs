//! `bitrex.re.Match`. Its groups are worked out when they are first asked for.

use super::Pattern;
use super::engines::Variant;
use super::template::Template;
use crate::offsets::Cursor;
use crate::running::run;
use crate::text::{Scope, Text};
use bitrex::{Captures, Match as Hit, Regex};
use pyo3::exceptions::{PyIndexError, PyRuntimeError};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyString, PyTuple};
use pyo3::{PyTraverseError, PyVisit};
use std::sync::OnceLock;

type Object<'py> = Bound<'py, PyAny>;

/// A match, with the calls of `re.Match`.
#[pyclass(frozen, generic, module = "bitrex.re")]
pub struct Match {
    /// The pattern that found it.
    #[pyo3(get)]
    re: Py<Pattern>,
    variant: Variant,
    text: Text,
    /// The hit, in the bytes of `text`. The next field says how many of those bytes were searched.
    hit: Hit,
    searched: usize,
    span: (usize, usize),
    /// Where the search began.
    #[pyo3(get)]
    pos: usize,
    /// Where the search took the string to end.
    #[pyo3(get)]
    endpos: usize,
    groups: OnceLock<Captures<Hit>>,
}

impl Match {
    /// One of several matches in a text. The cursor moves to it.
    #[inline]
    pub fn new(
        pattern: &Bound<'_, Pattern>,
        text: &Text,
        scope: Scope,
        cursor: &mut Cursor,
        hit: Hit,
    ) -> Self {
        let span = cursor.span(text.bytes(), hit.range());
        let variant = pattern.get().engines.variant(text, scope.endpos.byte);
        let context = pattern.get().engines.get(variant).context_len();
        Self::keeping(
            pattern,
            variant,
            text.kept(pattern.py(), hit.range(), context),
            scope,
            (hit, span),
        )
    }

    /// The only match of a search.
    #[inline(always)]
    pub fn only(pattern: &Bound<'_, Pattern>, text: Text, scope: Scope, hit: Hit) -> Self {
        let span = { scope.pos }.span(text.bytes(), hit.range());
        let variant = pattern.get().engines.variant(&text, scope.endpos.byte);
        let context = pattern.get().engines.get(variant).context_len();
        Self::keeping(
            pattern,
            variant,
            text.into_kept(pattern.py(), hit.range(), context),
            scope,
            (hit, span),
        )
    }

    #[inline(always)]
    fn keeping(
        pattern: &Bound<'_, Pattern>,
        variant: Variant,
        (text, base): (Text, usize),
        scope: Scope,
        (hit, span): (Hit, (usize, usize)),
    ) -> Self {
        Self {
            re: pattern.clone().unbind(),
            hit: hit.relative_to(base),
            searched: text.bytes().len().min(scope.endpos.byte - base),
            pos: scope.pos.index,
            endpos: scope.endpos.index,
            groups: OnceLock::new(),
            variant,
            text,
            span,
        }
    }

    /// Calls the search that found this match, on the text as it was searched.
    fn ask<T: Send>(
        &self,
        py: Python<'_>,
        call: impl FnOnce(&Regex, &[u8]) -> T + Send,
    ) -> PyResult<T> {
        let (pattern, bytes) = (self.re.get(), &self.text.bytes()[..self.searched]);
        run(py, pattern.is_long(self.hit.range().len()), || {
            call(pattern.engines.get(self.variant), bytes)
        })
    }

    fn captures(&self, py: Python<'_>) -> PyResult<&Captures<Hit>> {
        if let Some(groups) = self.groups.get() {
            return Ok(groups);
        }
        let groups = self.ask(py, |engine, bytes| engine.captures_of(bytes, self.hit))?;
        let groups =
            groups.ok_or_else(|| PyRuntimeError::new_err("the text no longer holds the match"))?;
        Ok(self.groups.get_or_init(|| groups))
    }

    /// A group by its number, if it took part.
    fn numbered(&self, py: Python<'_>, number: usize) -> PyResult<Option<Hit>> {
        Ok(if number == 0 { Some(self.hit) } else { self.captures(py)?.get(number) })
    }

    /// A group by its number or its name, if it took part.
    fn named(&self, group: Option<&Object<'_>>) -> PyResult<Option<Hit>> {
        let Some(group) = group else { return Ok(Some(self.hit)) };
        let (py, pattern) = (group.py(), self.re.get());
        let number = match group.is_instance_of::<PyString>() {
            true => {
                pattern.numbers.bind(py).get_item(group)?.and_then(|number| number.extract().ok())
            }
            false => group.extract().ok().filter(|&number| number <= pattern.groups),
        };
        self.numbered(py, number.ok_or_else(|| PyIndexError::new_err("no such group"))?)
    }

    fn text_of<'py>(
        &self,
        py: Python<'py>,
        group: Option<Hit>,
        default: Option<&Object<'py>>,
    ) -> PyResult<Option<Object<'py>>> {
        Ok(group.map(|group| self.text.slice(py, group.range())).transpose()?.or(default.cloned()))
    }

    fn span_of(&self, group: Option<Hit>) -> (isize, isize) {
        let mut cursor = self.text.cursor();
        (cursor.byte, cursor.index) = (self.hit.start, self.span.0);
        let span = group.map(|group| match group.range() == self.hit.range() {
            true => self.span,
            false => cursor.span(self.text.bytes(), group.range()),
        });
        span.map_or((-1, -1), |(start, end)| (start as isize, end as isize))
    }
}

#[pymethods]
impl Match {
    /// The text of the match, or of a group by its number or name; or a tuple for several. `None`
    /// for a group that took no part.
    #[pyo3(signature = (*groups))]
    fn group<'py>(&self, groups: &Bound<'py, PyTuple>) -> PyResult<Option<Object<'py>>> {
        if groups.len() <= 1 {
            return self.text_of(groups.py(), self.named(groups.iter().next().as_ref())?, None);
        }
        let each = groups.iter().map(|group| self.__getitem__(&group));
        Ok(Some(PyTuple::new(groups.py(), each.collect::<PyResult<Vec<_>>>()?)?.into_any()))
    }

    fn __getitem__<'py>(&self, group: &Object<'py>) -> PyResult<Option<Object<'py>>> {
        self.text_of(group.py(), self.named(Some(group))?, None)
    }

    /// A tuple with the text of each group, or `default` for one that took no part.
    #[pyo3(signature = (default = None))]
    fn groups<'py>(
        &self,
        py: Python<'py>,
        default: Option<Object<'py>>,
    ) -> PyResult<Bound<'py, PyTuple>> {
        let text = |number| self.text_of(py, self.numbered(py, number)?, default.as_ref());
        PyTuple::new(py, (1..=self.re.get().groups).map(text).collect::<PyResult<Vec<_>>>()?)
    }

    /// A dict with the text of each group that has a name, or `default` for one that took no part.
    #[pyo3(signature = (default = None))]
    fn groupdict<'py>(
        &self,
        py: Python<'py>,
        default: Option<Object<'py>>,
    ) -> PyResult<Bound<'py, PyDict>> {
        let dict = PyDict::new(py);
        for (name, number) in self.re.get().numbers.bind(py) {
            dict.set_item(
                name,
                self.text_of(py, self.numbered(py, number.extract()?)?, default.as_ref())?,
            )?;
        }
        Ok(dict)
    }

    /// The start and the end of the match or of a group. They are -1 for a group that took no part.
    #[pyo3(signature = (group = None, /))]
    fn span(&self, group: Option<&Object<'_>>) -> PyResult<(isize, isize)> {
        Ok(self.span_of(self.named(group)?))
    }

    /// The first of `span`.
    #[pyo3(signature = (group = None, /))]
    fn start(&self, group: Option<&Object<'_>>) -> PyResult<isize> {
        Ok(self.span(group)?.0)
    }

    /// The second of `span`.
    #[pyo3(signature = (group = None, /))]
    fn end(&self, group: Option<&Object<'_>>) -> PyResult<isize> {
        Ok(self.span(group)?.1)
    }

    /// A template of `sub`, filled in.
    fn expand<'py>(&self, template: &Object<'py>) -> PyResult<Object<'py>> {
        let (py, mut out) = (template.py(), Vec::new());
        let (template, groups) = (Template::new(self.re.bind(py), template)?, self.captures(py)?);
        template.write(self.re.get(), (&self.text, self.hit, Some(groups)), &mut out)?;
        self.text.object_like(py, &out)
    }

    /// The span of each group, from group 0.
    #[getter]
    fn regs<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        PyTuple::new(py, self.captures(py)?.iter().map(|(_, group)| self.span_of(group)))
    }

    /// The number of the group that closed last, if any took part.
    #[getter]
    fn lastindex(&self, py: Python<'_>) -> PyResult<Option<usize>> {
        self.ask(py, |engine, bytes| engine.last_closed_group(bytes, self.hit))
    }

    /// The name of the group that closed last, if it has one.
    #[getter]
    fn lastgroup<'py>(&self, py: Python<'py>) -> PyResult<Option<Object<'py>>> {
        let Some(last) = self.lastindex(py)? else { return Ok(None) };
        let mut named = self.re.get().numbers.bind(py).iter();
        Ok(named
            .find(|(_, number)| number.extract().is_ok_and(|own: usize| own == last))
            .map(|own| own.0))
    }

    /// What was searched.
    #[getter]
    fn string(&self, py: Python<'_>) -> Py<PyAny> {
        self.text.object.clone_ref(py)
    }

    /// A match never changes, so a cycle through one has some other object that the collector can
    /// clear.
    fn __traverse__(&self, visit: PyVisit<'_>) -> Result<(), PyTraverseError> {
        visit.call(&self.re)?;
        self.text.traverse(&visit)
    }

    fn __copy__(this: Py<Self>) -> Py<Self> {
        this
    }

    fn __deepcopy__(this: Py<Self>, _memo: &Object<'_>) -> Py<Self> {
        this
    }

    fn __repr__(&self, py: Python<'_>) -> PyResult<String> {
        let shown = String::from_iter(
            self.text.slice(py, self.hit.range())?.repr()?.to_str()?.chars().take(50),
        );
        Ok(format!("<bitrex.re.Match object; span={:?}, match={shown}>", self.span))
    }
}
