//! Taking a column from Python: by Arrow's PyCapsule interface, or one string at a time.

use super::arrow::Column;
use super::cells::Cells;
use crate::errors::about;
use crate::running::now_and_then;
use crate::sequences::is_sequence;
use crate::text::{Text, object_of};
use pyo3::exceptions::{PyException, PyTypeError};
use pyo3::prelude::*;
use pyo3::types::{PyByteArray, PyBytes, PyList, PyMapping, PyMemoryView, PyString};

pub fn chunks(column: &Bound<'_, PyAny>, is_bytes: bool) -> PyResult<Vec<Cells>> {
    let py = column.py();
    if column.is_exact_instance_of::<PyList>() {
        return of_iterable(column, is_bytes);
    }
    let column = py.import("bitrex._frames")?.call_method1("column_of", (column,))?;
    match Column::exported_by(&column) {
        Ok(Some(exported)) => exported.read(py, is_bytes),
        Ok(None) => of_iterable(&column, is_bytes),
        // A pandas series can't be exported without PyArrow, or with objects of several types. It
        // is read as a list.
        Err(error) if error.is_instance_of::<PyException>(py) && column.hasattr("to_frame")? => {
            of_iterable(&column, is_bytes)
        }
        Err(error) => Err(error),
    }
}

/// The cells of an Arrow column of strings or of bytes, with `None` for a null. Any other object
/// gives `None`.
#[pyfunction]
pub fn arrow_cells<'py>(column: &Bound<'py, PyAny>) -> PyResult<Option<Bound<'py, PyList>>> {
    let Some(exported) = Column::exported_by(column)? else { return Ok(None) };
    let (py, is_bytes) = (column.py(), exported.has_bytes()?);
    let list = PyList::empty(py);
    for cells in exported.read(py, is_bytes)? {
        for index in 0..cells.len() {
            list.append(cells.get(index).map(|text| object_of(py, text, is_bytes)).transpose()?)?;
            now_and_then(py, index)?;
        }
    }
    Ok(Some(list))
}

/// Whether a cell that is no text is NaN, or pandas' `NA` or `NaT`.
fn is_null(cell: &Bound<'_, PyAny>) -> bool {
    cell.get_type().name().is_ok_and(|name| name == "NAType" || name == "NaTType")
        || cell.extract().is_ok_and(f64::is_nan)
}

/// NumPy's numbers and its arrays of objects have buffers, but those hold machine words rather than
/// text.
fn text_of(cell: &Bound<'_, PyAny>, is_bytes: bool) -> PyResult<Text> {
    if is_bytes
        && !cell.is_instance_of::<PyBytes>()
        && let Ok(view) = PyMemoryView::from(cell)
        && (view.getattr("ndim")?.eq(0)? || view.getattr("format")?.eq("O")?)
    {
        let name = cell.get_type().name()?;
        return Err(PyTypeError::new_err(format!("expected bytes, got '{name}'")));
    }
    Text::new(cell, is_bytes)
}

fn of_iterable(column: &Bound<'_, PyAny>, is_bytes: bool) -> PyResult<Vec<Cells>> {
    let py = column.py();
    let is_one_text = column.is_instance_of::<PyString>()
        || column.is_instance_of::<PyBytes>()
        || column.is_instance_of::<PyByteArray>()
        || !column.is_exact_instance_of::<PyList>() && is_sequence(column)?;
    let Some(cells) =
        column.try_iter().ok().filter(|_| !is_one_text && column.cast::<PyMapping>().is_err())
    else {
        let name = column.get_type().name()?;
        return Err(PyTypeError::new_err(format!(
            "expected a list of texts or an Arrow column, got '{name}'"
        )));
    };
    let read = |(index, cell): (usize, PyResult<Bound<'_, PyAny>>)| {
        now_and_then(py, index)?;
        let Some(cell) = Some(cell?).filter(|cell| !cell.is_none()) else { return Ok(None) };
        match text_of(&cell, is_bytes) {
            Ok(text) => Ok(Some(text)),
            Err(_) if is_null(&cell) => Ok(None),
            Err(error) if error.is_instance_of::<PyTypeError>(py) => {
                Err(about(py, &format!("row {index}"), error))
            }
            Err(error) => error.add_note(py, format!("It is in row {index}.")).and(Err(error)),
        }
    };
    Ok(vec![Cells::of_list(cells.enumerate().map(read).collect::<PyResult<_>>()?)])
}
