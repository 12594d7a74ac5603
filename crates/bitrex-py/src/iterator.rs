//! A search that goes on as its matches are asked for.

use crate::found::Match;
use crate::offsets::Cursor;
use crate::running::run;
use crate::searcher::Searcher;
use crate::text::{Scope, Text};
use bitrex::{Input, Match as Hit};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::{IntoPyObjectExt, PyTraverseError, PyVisit};
use std::collections::VecDeque;
use std::sync::Mutex;

/// Hits are fetched in batches that double up to this size, so that the interpreter is seldom
/// released and taken back.
const LARGEST_BATCH: usize = 256;

type Hits<'a> = Box<dyn Iterator<Item = Hit> + Send + 'a>;

self_cell::self_cell! {
    struct Running {
        owner: (bitrex::Searcher, Text),
        #[covariant]
        dependent: Hits,
    }
}

struct Progress {
    running: Running,
    ready: VecDeque<Hit>,
    batch: usize,
    cursor: Cursor,
}

/// What makes the objects for the hits.
pub struct Owner {
    /// A pattern or a set.
    pub object: Py<PyAny>,
    /// The fewest bytes in a long search.
    pub long_text: usize,
    pub make_match: MakeMatch,
}

type MakeMatch = fn(&Bound<'_, PyAny>, &Text, Scope, &mut Cursor, Hit) -> PyResult<Py<PyAny>>;

/// An iterator of matches.
#[pyclass(frozen, module = "bitrex._native")]
pub struct Matches {
    owner: Owner,
    scope: Scope,
    /// `None` once it has ended or failed, which lets go of the text.
    progress: Mutex<Option<Progress>>,
}

impl Matches {
    /// The matches of `finditer`, as `engine` finds them.
    pub fn all(owner: Owner, engine: bitrex::Searcher, text: Text, scope: Scope) -> Self {
        Self::new(owner, engine, text, scope, |engine, input| Box::new(engine.find_iter(input)))
    }

    pub fn winners(searcher: &Bound<'_, Searcher>, text: Text, scope: Scope) -> Self {
        let (owner, engine) = (searcher.into(), searcher.get().engine.clone());
        Self::new(owner, engine, text, scope, |engine, input| Box::new(engine.winners(input)))
    }

    fn new(
        owner: Owner,
        engine: bitrex::Searcher,
        text: Text,
        scope: Scope,
        start: for<'a> fn(&'a bitrex::Searcher, Input<'a>) -> Hits<'a>,
    ) -> Self {
        // An iterator may search as soon as it is made.
        let running = Running::new((engine, text), |(engine, text)| {
            let first = std::iter::once_with(move || start(engine, text.input(scope)));
            Box::new(first.flatten())
        });
        let progress = Progress { running, ready: VecDeque::new(), batch: 1, cursor: scope.pos };
        let progress = Mutex::new((!scope.is_backwards()).then_some(progress));
        Self { owner, scope, progress }
    }

    fn next(&self, py: Python<'_>, progress: &mut Progress) -> PyResult<Option<Py<PyAny>>> {
        let Progress { running, ready, batch, cursor } = progress;
        if ready.is_empty() {
            let left = self.scope.endpos.byte - cursor.byte;
            run(py, left >= self.owner.long_text, || {
                running.with_dependent_mut(|_, hits| ready.extend(hits.take(*batch)))
            })?;
            *batch = LARGEST_BATCH.min(2 * *batch);
        }
        let (text, scope) = (&running.borrow_owner().1, self.scope);
        let object =
            |hit| (self.owner.make_match)(self.owner.object.bind(py), text, scope, cursor, hit);
        ready.pop_front().map(object).transpose()
    }
}

impl From<&Bound<'_, Searcher>> for Owner {
    fn from(searcher: &Bound<'_, Searcher>) -> Self {
        Self {
            object: searcher.clone().into_any().unbind(),
            long_text: searcher.get().long_text,
            make_match: |own, text, scope, cursor, hit| {
                Match::new(own.cast()?, text, scope, cursor, hit).into_py_any(own.py())
            },
        }
    }
}

#[pymethods]
impl Matches {
    fn __iter__(this: Py<Self>) -> Py<Self> {
        this
    }

    /// An iterator that is executing is alive, so the collector need not see its text.
    fn __traverse__(&self, visit: PyVisit<'_>) -> Result<(), PyTraverseError> {
        visit.call(&self.owner.object)?;
        match self.progress.try_lock().as_deref() {
            Ok(Some(progress)) => progress.running.borrow_owner().1.traverse(&visit),
            _ => Ok(()),
        }
    }

    fn __next__(&self, py: Python<'_>) -> PyResult<Option<Py<PyAny>>> {
        let mut slot = self
            .progress
            .try_lock()
            .map_err(|_| PyValueError::new_err("the iterator is already executing"))?;
        let next = slot.as_mut().map_or(Ok(None), |progress| self.next(py, progress));
        slot.take_if(|_| !matches!(next, Ok(Some(_))));
        next
    }
}
