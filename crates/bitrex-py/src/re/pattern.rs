//! `bitrex.re.Pattern`.

use super::Match;
use super::engines::Engines;
use super::template::{Template, check_kind, copied};
use super::tree::{Tree, Written};
use crate::errors::Refusal;
use crate::iterator::{Matches, Owner};
use crate::running::run;
use crate::searcher::long_text;
use crate::text::{Scope, Text};
use bitrex::{Captures, Input, Match as Hit, Regex, sharing_look_around};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict, PyList, PyMappingProxy, PyString, PyTuple};
use pyo3::{IntoPyObjectExt, PyTraverseError, PyVisit};

/// A long search takes the interpreter back for so many hits at a time.
const BATCH: usize = 1 << 12;

type Object<'py> = Bound<'py, PyAny>;

/// A compiled pattern, with the calls of `re.Pattern`.
#[pyclass(frozen, generic, weakref, module = "bitrex.re")]
pub struct Pattern {
    pub(super) engines: Engines,
    /// What it was compiled from.
    #[pyo3(get)]
    pattern: Py<PyAny>,
    /// The flags that it was given, those that it sets itself, and `UNICODE` where that is implied.
    #[pyo3(get)]
    flags: i64,
    /// The number of groups.
    #[pyo3(get)]
    pub(super) groups: usize,
    /// The number of each group that has a name.
    pub(super) numbers: Py<PyDict>,
    long_text: usize,
    hash: isize,
}

/// Makes a pattern of what `_translate.py` has written.
#[pyfunction]
pub fn re_pattern(
    pattern: Object<'_>,
    flags: i64,
    numbers: Py<PyDict>,
    steps: Vec<Written>,
    classes: Vec<Vec<u32>>,
) -> PyResult<Pattern> {
    let tree = Tree::new(steps, classes, !pattern.is_instance_of::<PyString>())?;
    let engines = run(pattern.py(), true, || Engines::new(tree))?;
    let engines = engines.map_err(|error| Refusal::new_err(error.reason().to_owned()))?;
    let groups = engines.plain.capture_names().len() - 1;
    Ok(Pattern {
        groups,
        long_text: long_text(engines.plain.properties().positions() as usize),
        hash: pattern.hash()? ^ flags as isize,
        pattern: pattern.unbind(),
        engines,
        flags,
        numbers,
    })
}

impl Pattern {
    #[inline]
    pub fn is_long(&self, bytes: usize) -> bool {
        bytes >= self.long_text
    }

    pub(super) fn is_bytes(&self) -> bool {
        self.engines.tree.is_bytes
    }

    #[inline(always)]
    fn engine(&self, text: &Text, scope: Scope) -> &Regex {
        self.engines.get(self.engines.variant(text, scope.endpos.byte))
    }

    /// The one match that `search` finds in a text.
    #[inline(always)]
    fn one(
        this: &Bound<'_, Self>,
        string: &Object<'_>,
        (pos, endpos): (isize, Option<isize>),
        search: impl FnOnce(&Regex, Input<'_>) -> Option<Hit> + Send,
    ) -> PyResult<Option<Match>> {
        let (py, pattern) = (this.py(), this.get());
        let text = pattern.engines.text(string)?;
        let scope = text.scope(py, pos, endpos)?;
        if scope.is_backwards() {
            return Ok(None);
        }
        let (engine, input) = (pattern.engine(&text, scope), text.input(scope));
        let hit = run(py, pattern.is_long(scope.bytes()), || search(engine, input))?;
        Ok(hit.map(|hit| Match::only(this, text, scope, hit)))
    }

    /// Visits each match, with its groups if they are wanted. `most` is a count of `re`, in which 0
    /// is no limit.
    #[inline(always)]
    fn each(
        &self,
        py: Python<'_>,
        (text, scope): (&Text, Scope),
        (most, wants_groups): (isize, bool),
        mut visit: impl FnMut(Hit, Option<&Captures<Hit>>) -> PyResult<()>,
    ) -> PyResult<()> {
        if scope.is_backwards() {
            return Ok(());
        }
        let (engine, bytes) = (self.engine(text, scope), &text.bytes()[..scope.endpos.byte]);
        let most = if most == 0 { usize::MAX } else { most.max(0) as usize };
        let with_groups =
            |hit| (hit, wants_groups.then(|| engine.captures_of(bytes, hit)).flatten());
        if !self.is_long(scope.bytes()) {
            // The iterator is large, and an adapter that took it by value would copy it.
            let mut hits = engine.find_iter(text.input(scope));
            let mut wanted = hits.by_ref().take(most).map(with_groups);
            return wanted.try_for_each(|(hit, groups)| visit(hit, groups.as_ref()));
        }
        let hits = || engine.find_iter(text.input(scope)).take(most).map(with_groups);
        sharing_look_around(bytes, || {
            let (mut all, mut batch) = (run(py, true, hits)?, Vec::new());
            loop {
                run(py, true, || batch.extend(all.by_ref().take(BATCH)))?;
                let is_last = batch.len() < BATCH;
                batch.drain(..).try_for_each(|(hit, groups)| visit(hit, groups.as_ref()))?;
                if is_last {
                    return Ok(());
                }
                py.check_signals()?;
            }
        })
    }
}

/// A function of the Python half.
fn in_python<'py>(py: Python<'py>, module: &str, name: &str) -> PyResult<Object<'py>> {
    py.import(module)?.getattr(name)
}

#[pymethods]
impl Pattern {
    /// The first match in `string[:endpos]` from `pos` on, or `None`.
    #[pyo3(signature = (string, pos = 0, endpos = None))]
    fn search(
        this: &Bound<'_, Self>,
        string: &Object<'_>,
        pos: isize,
        endpos: Option<isize>,
    ) -> PyResult<Option<Match>> {
        Self::one(this, string, (pos, endpos), |engine, input| engine.find(input))
    }

    /// The match that starts at `pos`, or `None`.
    #[pyo3(signature = (string, pos = 0, endpos = None))]
    fn r#match(
        this: &Bound<'_, Self>,
        string: &Object<'_>,
        pos: isize,
        endpos: Option<isize>,
    ) -> PyResult<Option<Match>> {
        Self::one(this, string, (pos, endpos), |engine, input| engine.find(input.anchored(true)))
    }

    /// All of `string[pos:endpos]` as a match, or `None`.
    #[pyo3(signature = (string, pos = 0, endpos = None))]
    fn fullmatch(
        this: &Bound<'_, Self>,
        string: &Object<'_>,
        pos: isize,
        endpos: Option<isize>,
    ) -> PyResult<Option<Match>> {
        Self::one(this, string, (pos, endpos), |engine, input| engine.full_match(input))
    }

    /// An iterator over the matches that don't overlap.
    #[pyo3(signature = (string, pos = 0, endpos = None))]
    fn finditer(
        this: &Bound<'_, Self>,
        string: &Object<'_>,
        pos: isize,
        endpos: Option<isize>,
    ) -> PyResult<Matches> {
        let text = this.get().engines.text(string)?;
        let scope = text.scope(this.py(), pos, endpos)?;
        let engine = this.get().engine(&text, scope).clone().into();
        let owner = Owner {
            object: this.clone().into_any().unbind(),
            long_text: this.get().long_text,
            make_match: |own, text, scope, cursor, hit| {
                Match::new(own.cast()?, text, scope, cursor, hit).into_py_any(own.py())
            },
        };
        Ok(Matches::all(owner, engine, text, scope))
    }

    /// A list with the text of each match; or of its group, if the pattern has one; or a tuple of
    /// its groups.
    #[pyo3(signature = (string, pos = 0, endpos = None))]
    fn findall<'py>(
        &self,
        string: &Object<'py>,
        pos: isize,
        endpos: Option<isize>,
    ) -> PyResult<Bound<'py, PyList>> {
        let (py, text) = (string.py(), self.engines.text(string)?);
        let (scope, list) = (text.scope(py, pos, endpos)?, PyList::empty(py));
        self.each(py, (&text, scope), (0, self.groups > 0), |hit, groups| {
            let group = |number| {
                let group = groups.and_then(|groups| groups.get(number));
                text.slice(py, group.map_or(0..0, |group| group.range()))
            };
            list.append(match self.groups {
                0 => text.slice(py, hit.range())?,
                1 => group(1)?,
                count => PyTuple::new(py, (1..=count).map(group).collect::<PyResult<Vec<_>>>()?)?
                    .into_any(),
            })
        })?;
        Ok(list)
    }

    /// A list of the pieces between the matches, or between the first `maxsplit`, with the groups
    /// of each match in its place.
    #[pyo3(signature = (string, maxsplit = 0))]
    fn split<'py>(&self, string: &Object<'py>, maxsplit: isize) -> PyResult<Bound<'py, PyList>> {
        let (py, text) = (string.py(), self.engines.text(string)?);
        let (list, mut from) = (PyList::empty(py), 0);
        self.each(py, (&text, text.whole()), (maxsplit, self.groups > 0), |hit, groups| {
            list.append(text.slice(py, std::mem::replace(&mut from, hit.end)..hit.start)?)?;
            groups.iter().flat_map(|groups| groups.iter().skip(1)).try_for_each(|(_, group)| {
                list.append(group.map(|group| text.slice(py, group.range())).transpose()?)
            })
        })?;
        list.append(text.slice(py, from..text.bytes().len())?)?;
        Ok(list)
    }

    /// The string with its matches replaced by a template, or by what a function makes of each: all
    /// of them, or the first `count`.
    #[pyo3(signature = (repl, string, count = 0))]
    fn sub<'py>(
        this: &Bound<'py, Self>,
        repl: &Object<'py>,
        string: &Object<'py>,
        count: isize,
    ) -> PyResult<Object<'py>> {
        Ok(Self::subn(this, repl, string, count)?.0)
    }

    /// What `sub` gives, and the number of matches that it replaced.
    #[pyo3(signature = (repl, string, count = 0))]
    fn subn<'py>(
        this: &Bound<'py, Self>,
        repl: &Object<'py>,
        string: &Object<'py>,
        count: isize,
    ) -> PyResult<(Object<'py>, usize)> {
        let (py, pattern) = (this.py(), this.get());
        let template = (!repl.is_callable()).then(|| Template::new(this, repl)).transpose()?;
        let text = pattern.engines.text(string)?;
        let (bytes, scope) = (text.own_bytes(), text.whole());
        let (mut out, mut done, mut replaced, mut cursor) = (Vec::new(), 0, 0, scope.pos);
        let wants_groups = template.as_ref().is_some_and(Template::has_groups);
        pattern.each(py, (&text, scope), (count, wants_groups), |hit, groups| {
            out.reserve(bytes.len() - done);
            out.extend_from_slice(&bytes[std::mem::replace(&mut done, hit.end)..hit.start]);
            replaced += 1;
            if let Some(template) = &template {
                return template.write(pattern, (&text, hit, groups), &mut out);
            }
            let returned = repl.call1((Match::new(this, &text, scope, &mut cursor, hit),))?;
            if !returned.is_none() {
                let (piece, is_bytes) = copied(&returned)?;
                check_kind(pattern, is_bytes)?;
                out.extend_from_slice(piece.own_bytes());
            }
            Ok(())
        })?;
        let is_plain =
            string.is_exact_instance_of::<PyString>() || string.is_exact_instance_of::<PyBytes>();
        if replaced == 0 && is_plain {
            return Ok((string.clone(), 0));
        }
        out.extend_from_slice(&bytes[done..]);
        Ok((text.object_like(py, &out)?, replaced))
    }

    /// An object whose `match` and `search` each go on from where the last match ended.
    #[pyo3(signature = (string, pos = 0, endpos = None))]
    fn scanner<'py>(
        this: &Bound<'py, Self>,
        string: &Object<'py>,
        pos: isize,
        endpos: Option<isize>,
    ) -> PyResult<Object<'py>> {
        this.get().engines.text(string)?;
        in_python(this.py(), "bitrex.re._scanner", "PatternScanner")?
            .call1((this, string, pos, endpos))
    }

    /// The number of each group that has a name.
    #[getter]
    fn groupindex<'py>(&self, py: Python<'py>) -> Bound<'py, PyMappingProxy> {
        PyMappingProxy::new(py, self.numbers.bind(py).as_mapping())
    }

    fn __eq__(&self, py: Python<'_>, other: &Self) -> PyResult<bool> {
        let is_alike = (self.flags, self.is_bytes()) == (other.flags, other.is_bytes());
        Ok(is_alike && self.pattern.bind(py).eq(&other.pattern)?)
    }

    fn __hash__(&self) -> isize {
        self.hash
    }

    fn __repr__<'py>(this: &Bound<'py, Self>) -> PyResult<Object<'py>> {
        in_python(this.py(), "bitrex.re._translate", "shown")?.call1((this,))
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        let arguments = (&self.pattern, self.flags);
        in_python(py, "bitrex._pickles", "reduced")?.call1((
            "re.Pattern",
            arguments,
            PyDict::new(py),
        ))
    }

    fn __traverse__(&self, visit: PyVisit<'_>) -> Result<(), PyTraverseError> {
        visit.call(&self.pattern)
    }

    fn __copy__(this: Py<Self>) -> Py<Self> {
        this
    }

    fn __deepcopy__(this: Py<Self>, _memo: &Object<'_>) -> Py<Self> {
        this
    }
}
