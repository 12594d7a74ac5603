//! One match. Its groups and its alignment are worked out when they are first asked for.

use crate::offsets::Cursor;
use crate::running::now_and_then;
use crate::searcher::Searcher;
use crate::template::Template;
use crate::text::{Scope, Text, object_of};
use bitrex::{Alignment, Captures, EditKind, Match as Hit};
use pyo3::exceptions::{PyIndexError, PyRuntimeError};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList, PyString, PyTuple};
use pyo3::{PyTraverseError, PyVisit, intern};
use std::sync::OnceLock;

/// A match, with the calls of `re.Match`, its cost and its edits.
#[pyclass(frozen, generic, module = "bitrex")]
pub struct Match {
    /// The pattern or the set that found it.
    #[pyo3(get)]
    re: Py<Searcher>,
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
    alignment: OnceLock<Box<Alignment>>,
}

type Object<'py> = Bound<'py, PyAny>;

impl Match {
    #[inline]
    pub fn new(
        searcher: &Bound<'_, Searcher>,
        text: &Text,
        scope: Scope,
        cursor: &mut Cursor,
        hit: Hit,
    ) -> Self {
        let span = cursor.span(&text.bytes()[..scope.endpos.byte], hit.range());
        let Searcher { engine, is_circular, .. } = searcher.get();
        let context = if *is_circular { text.bytes().len() } else { engine.context_len() };
        let (text, base) = text.kept(searcher.py(), hit.range(), context);
        Self {
            re: searcher.clone().unbind(),
            hit: hit.relative_to(base),
            searched: text.bytes().len().min(scope.endpos.byte - base),
            text,
            span,
            pos: scope.pos.index,
            endpos: scope.endpos.index,
            groups: OnceLock::new(),
            alignment: OnceLock::new(),
        }
    }

    /// The matches for hits in a text, in order.
    pub fn each(
        searcher: &Bound<'_, Searcher>,
        text: &Text,
        scope: Scope,
        hits: &[Hit],
    ) -> impl Iterator<Item = Self> {
        let mut cursor = scope.pos;
        hits.iter().map(move |&hit| Self::new(searcher, text, scope, &mut cursor, hit))
    }

    fn bytes(&self) -> &[u8] {
        &self.text.bytes()[..self.searched]
    }

    #[inline]
    fn slice<'py>(&self, py: Python<'py>, group: Hit) -> PyResult<Object<'py>> {
        self.text.object_like(py, &group.bytes_in(self.bytes()))
    }

    /// A cursor at its start.
    fn cursor(&self) -> Cursor {
        let mut cursor = self.text.cursor();
        (cursor.byte, cursor.index) = (self.hit.start, self.span.0);
        cursor
    }

    fn captures(&self, py: Python<'_>) -> PyResult<&Captures<Hit>> {
        if let Some(groups) = self.groups.get() {
            return Ok(groups);
        }
        let groups = self
            .re
            .get()
            .run(py, self.hit.range().len(), |engine| engine.captures_of(self.bytes(), self.hit))?;
        let groups =
            groups.ok_or_else(|| PyRuntimeError::new_err("the text no longer holds the match"))?;
        Ok(self.groups.get_or_init(|| groups))
    }

    fn aligned(&self, py: Python<'_>) -> PyResult<&Alignment> {
        if self.alignment.get().is_none() {
            let alignment = self
                .re
                .get()
                .run(py, self.hit.range().len(), |engine| engine.align(self.bytes(), self.hit))?;
            _ = self.alignment.set(Box::new(alignment));
        }
        Ok(self.alignment.wait())
    }

    /// The columns of the alignment as the fields of `Edit`, with or without those where the text
    /// and the word agree.
    fn columns<'py>(&self, py: Python<'py>, keeps_same: bool) -> PyResult<Bound<'py, PyList>> {
        let (columns, mut cursor, searcher) = (PyList::empty(py), self.cursor(), self.re.get());
        let (alignment, mut read) = (self.aligned(py)?, 0);
        // The columns read along the match's strand, and take its symbols one after the other.
        let matched = searcher.engine.matched(self.bytes(), self.hit);
        for (count, edit) in alignment.edits().enumerate() {
            let in_text = &matched[read..][..edit.text.len()];
            read += in_text.len();
            now_and_then(py, count)?;
            let kind = match edit.kind {
                EditKind::Same if !keeps_same => continue,
                EditKind::Same => intern!(py, "same"),
                EditKind::Extra => intern!(py, "extra"),
                EditKind::Missing => intern!(py, "missing"),
                EditKind::Swapped => intern!(py, "swapped"),
                _ => intern!(py, "wrong"),
            };
            let (start, end) = cursor.span(self.bytes(), edit.text);
            let in_text = object_of(py, in_text, searcher.is_bytes)?;
            let in_word = object_of(py, &alignment.word()[edit.word], searcher.is_bytes)?;
            columns.append((kind, start, end, in_text, in_word, edit.cost))?;
        }
        Ok(columns)
    }

    /// A group by its number or its name, if it took part.
    fn group_hit(&self, group: Option<&Object<'_>>) -> PyResult<Option<Hit>> {
        let Some(group) = group else { return Ok(Some(self.hit)) };
        let found = match group.cast::<PyString>() {
            Ok(name) => {
                self.captures(group.py())?.iter().find(|own| own.0.is_some_and(|own| name == own))
            }
            Err(_) => match group.extract() {
                Ok(0usize) => return Ok(Some(self.hit)),
                Ok(number) => self.captures(group.py())?.iter().nth(number),
                Err(_) => None,
            },
        };
        Ok(found.ok_or_else(|| PyIndexError::new_err("no such group"))?.1)
    }

    fn text_of<'py>(
        &self,
        py: Python<'py>,
        group: Option<Hit>,
        default: Option<&Object<'py>>,
    ) -> PyResult<Option<Object<'py>>> {
        Ok(group.map(|group| self.slice(py, group)).transpose()?.or(default.cloned()))
    }

    fn span_of(&self, group: Option<Hit>) -> (isize, isize) {
        let span = group.map(|group| match group.range() == self.hit.range() {
            true => self.span,
            false => self.cursor().span(self.bytes(), group.range()),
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
        let py = groups.py();
        match groups.len() {
            0 => self.text_of(py, Some(self.hit), None),
            1 => self.__getitem__(&groups.get_item(0)?),
            _ => {
                let each = groups.iter().map(|group| self.__getitem__(&group));
                Ok(Some(PyTuple::new(py, each.collect::<PyResult<Vec<_>>>()?)?.into_any()))
            }
        }
    }

    fn __getitem__<'py>(&self, group: &Object<'py>) -> PyResult<Option<Object<'py>>> {
        self.text_of(group.py(), self.group_hit(Some(group))?, None)
    }

    /// A tuple with the text of each group, or `default` for one that took no part.
    #[pyo3(signature = (default = None))]
    fn groups<'py>(
        &self,
        py: Python<'py>,
        default: Option<Object<'py>>,
    ) -> PyResult<Bound<'py, PyTuple>> {
        let each = self
            .captures(py)?
            .iter()
            .skip(1)
            .map(|(_, group)| self.text_of(py, group, default.as_ref()));
        PyTuple::new(py, each.collect::<PyResult<Vec<_>>>()?)
    }

    /// A dict with the text of each group that has a name, or `default` for one that took no part.
    #[pyo3(signature = (default = None))]
    fn groupdict<'py>(
        &self,
        py: Python<'py>,
        default: Option<Object<'py>>,
    ) -> PyResult<Bound<'py, PyDict>> {
        let dict = PyDict::new(py);
        for (name, group) in self.captures(py)?.iter().filter(|(name, _)| name.is_some()) {
            dict.set_item(name, self.text_of(py, group, default.as_ref())?)?;
        }
        Ok(dict)
    }

    /// The start and the end of the match or of a group. They are -1 for a group that took no part.
    #[pyo3(signature = (group = None, /))]
    fn span(&self, group: Option<&Object<'_>>) -> PyResult<(isize, isize)> {
        Ok(self.span_of(self.group_hit(group)?))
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

    /// The cost of the edits within a group, or `None` if it took no part.
    #[pyo3(signature = (group, /))]
    fn group_cost(&self, group: &Object<'_>) -> PyResult<Option<u32>> {
        Ok(self.group_hit(Some(group))?.map(|group| group.cost))
    }

    /// A template of `sub`, filled in.
    fn expand<'py>(&self, template: &Object<'py>) -> PyResult<Object<'py>> {
        let (py, searcher, mut out) = (template.py(), self.re.get(), Vec::new());
        let template = Template::new(self.re.bind(py), template, [self.hit.pattern])?;
        searcher.run(py, self.hit.range().len(), |engine| {
            template.write(engine, self.bytes(), self.hit, &mut out)
        })??;
        object_of(py, &out, searcher.is_bytes)
    }

    /// The span of each group, from group 0.
    #[getter]
    fn regs<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        PyTuple::new(py, self.captures(py)?.iter().map(|(_, group)| self.span_of(group)))
    }

    /// The number of the group that closed last, if any took part.
    #[getter]
    fn lastindex(&self, py: Python<'_>) -> PyResult<Option<usize>> {
        self.re.bind(py).call_method1("_last_index", (self.regs(py)?, self.hit.pattern))?.extract()
    }

    /// The name of that group, if it has one.
    #[getter]
    fn lastgroup(&self, py: Python<'_>) -> PyResult<Option<&str>> {
        let groups = self.captures(py)?;
        Ok(self.lastindex(py)?.and_then(|number| groups.iter().nth(number)?.0))
    }

    /// What was searched.
    #[getter]
    fn string(&self, py: Python<'_>) -> Py<PyAny> {
        self.text.object.clone_ref(py)
    }

    /// The least cost of the edits that make the text a word of the pattern.
    #[getter]
    fn cost(&self) -> u32 {
        self.hit.cost
    }

    /// `"-"` if the pattern was found in the reverse complement of the text, and otherwise `"+"`.
    /// Spans and groups are always those of the string as it was given; `word`, `cigar` and the
    /// edits read along the strand.
    #[getter]
    fn strand(&self) -> &'static str {
        self.hit.strand.sign()
    }

    /// The name of its pattern in a set, and otherwise `None`.
    #[getter]
    fn name<'py>(&self, py: Python<'py>) -> PyResult<Option<Object<'py>>> {
        self.re
            .get()
            .names
            .as_ref()
            .map(|names| names.bind(py).get_item(self.hit.pattern))
            .transpose()
    }

    /// The index of its pattern in a set, and otherwise `None`.
    #[getter]
    fn index(&self) -> Option<usize> {
        self.re.get().names.as_ref().map(|_| self.hit.pattern)
    }

    /// The word of the pattern that the text stands for.
    #[getter]
    fn word<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        object_of(py, self.aligned(py)?.word(), self.re.get().is_bytes)
    }

    /// The edits as a CIGAR string: `=` same, `X` wrong or swapped, `I` in the text only, `D` in
    /// the word only.
    #[getter]
    fn cigar(&self, py: Python<'_>) -> PyResult<String> {
        self.re.get().run(py, self.hit.range().len(), |engine| match self.alignment.get() {
            Some(alignment) => alignment.to_string(),
            None => engine.cigar(self.bytes(), self.hit).to_string(),
        })
    }

    /// How the text lines up with `word`. `str` of it draws the two.
    #[getter]
    fn alignment<'py>(this: &Bound<'py, Self>) -> PyResult<Object<'py>> {
        let (py, found) = (this.py(), this.get());
        let (columns, overhang) = (found.columns(py, true)?, found.aligned(py)?.overhang());
        py.import("bitrex._alignment")?.call_method1("of_match", (this, columns, overhang))
    }

    /// The columns of `alignment` in which the text and the word differ.
    #[getter]
    fn edits<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        py.import("bitrex._alignment")?.call_method1("edits_of", (self.columns(py, false)?,))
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
        let shown = String::from_iter(self.slice(py, self.hit)?.repr()?.to_str()?.chars().take(50));
        let name = self.name(py)?.map(|name| name.repr()).transpose()?;
        let name = name.map_or(String::new(), |name| format!(", name={name}"));
        let has_strands = self.re.get().both_strands;
        let strand =
            if has_strands { format!(", strand='{}'", self.hit.strand) } else { String::new() };
        Ok(format!(
            "<bitrex.Match object; span={:?}, match={shown}, cost={}{strand}{name}>",
            self.span, self.hit.cost
        ))
    }
}
