//! Running a search for Python: a long one releases the interpreter and heeds Ctrl-C, and no panic
//! gets through.

use bitrex::interruptible;
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use pyo3::types::PyList;
use std::any::Any;
use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;
use std::time::{Duration, Instant};

/// How often a long search takes the interpreter back to look for signals.
pub const SIGNAL_PERIOD: Duration = Duration::from_millis(50);

#[inline]
pub fn run<T: Send>(
    py: Python<'_>,
    is_long: bool,
    search: impl FnOnce() -> T + Send,
) -> PyResult<T> {
    let work = || if is_long { py.detach(|| heeding_signals(search)) } else { Ok(search()) };
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| Err(fault(&*panic)))
}

fn heeding_signals<T>(search: impl FnOnce() -> T) -> PyResult<T> {
    let (raised, mut last) = (Rc::new(Cell::new(None)), None);
    let slot = raised.clone();
    let should_stop = move || {
        if last.get_or_insert_with(Instant::now).elapsed() < SIGNAL_PERIOD {
            return false;
        }
        let outcome = signals().map_err(|error| slot.set(Some(error)));
        last = None;
        outcome.is_err()
    };
    interruptible(should_stop, search)
        .ok_or_else(|| raised.take().expect("only a signal stops a search"))
}

/// Runs the handlers of any signals that have come, from a thread that has released the
/// interpreter.
pub fn signals() -> PyResult<()> {
    Python::try_attach(|py| py.check_signals()).unwrap_or(Ok(()))
}

/// For loops that hold the interpreter, and make an object of each of many hits.
#[inline]
pub fn now_and_then(py: Python<'_>, count: usize) -> PyResult<()> {
    if count % 4096 == 4095 { py.check_signals() } else { Ok(()) }
}

/// A list that may be long, so that Ctrl-C can end the making of it.
pub fn list_of<'py, T: IntoPyObject<'py>>(
    py: Python<'py>,
    items: impl IntoIterator<Item = T>,
) -> PyResult<Bound<'py, PyList>> {
    let list = PyList::empty(py);
    for (count, item) in items.into_iter().enumerate() {
        list.append(item)?;
        now_and_then(py, count)?;
    }
    Ok(list)
}

#[cold]
pub fn fault(panic: &(dyn Any + Send)) -> PyErr {
    let message =
        panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref().copied());
    PyRuntimeError::new_err(format!(
        "the search failed, by a fault in bitrex or because a mapped file changed under it: {}",
        message.unwrap_or("no cause is known")
    ))
}
