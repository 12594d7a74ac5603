//! Taking a column from Python: by Arrow's PyCapsule interface, or one string at a time.

use super::cells::{Cells, check};
use crate::options::about;
use crate::running::{now_and_then, run};
use crate::text::Text;
use arrow_array::ffi::{FFI_ArrowArray, FFI_ArrowSchema, from_ffi};
use arrow_array::ffi_stream::ArrayStreamReader;
use arrow_array::{ArrayReader, make_array, new_null_array};
use arrow_schema::{ArrowError, DataType};
use pyo3::exceptions::{PyException, PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyByteArray, PyBytes, PyCapsule, PyFloat, PyMapping, PyString};

pub fn arrow_error(error: ArrowError) -> PyErr {
    PyValueError::new_err(format!("the column cannot be read: {error}"))
}

pub fn chunks(column: &Bound<'_, PyAny>, is_bytes: bool) -> PyResult<Vec<Cells>> {
    if let Some(export) = column.getattr_opt("__arrow_c_stream__")? {
        match export.call0() {
            Ok(capsule) => return of_stream(capsule.cast()?, column, is_bytes),
            // A pandas series can't be exported without PyArrow, or with objects of several types. It is read as a list.
            Err(error)
                if error.is_instance_of::<PyException>(column.py())
                    && column.hasattr("to_frame")? => {}
            Err(error) => return Err(error),
        }
    } else if let Some(export) = column.getattr_opt("__arrow_c_array__")? {
        let (schema, array) = export.call0()?.extract()?;
        return of_array(&schema, &array, is_bytes);
    }
    of_iterable(column, is_bytes)
}

fn of_stream(
    capsule: &Bound<'_, PyCapsule>,
    column: &Bound<'_, PyAny>,
    is_bytes: bool,
) -> PyResult<Vec<Cells>> {
    let pointer = capsule.pointer_checked(Some(c"arrow_array_stream"))?;
    // SAFETY: by Arrow's interface a capsule of this name points to a valid stream, which its consumer may move out.
    #[allow(unsafe_code)]
    let stream =
        unsafe { ArrayStreamReader::from_raw(pointer.cast().as_ptr()) }.map_err(arrow_error)?;
    check(stream.field().data_type(), is_bytes)?;
    // Polars gives a column of the null type a buffer, which `arrow_array` refuses.
    if is_null_type(stream.field().data_type())
        && let Ok(len) = column.len()
    {
        return Ok(vec![Cells::of_array(&new_null_array(&DataType::Null, len))]);
    }
    // The producer may run a query, on threads that need the interpreter.
    let read = || stream.map(|array| Ok(Cells::of_array(&array?))).collect::<Result<_, _>>();
    run(capsule.py(), true, read)?.map_err(arrow_error)
}

fn is_null_type(kind: &DataType) -> bool {
    if let DataType::Struct(fields) = kind {
        is_null_type(fields[0].data_type())
    } else {
        kind.is_null()
    }
}

fn of_array(
    schema: &Bound<'_, PyCapsule>,
    array: &Bound<'_, PyCapsule>,
    is_bytes: bool,
) -> PyResult<Vec<Cells>> {
    let py = array.py();
    let (schema, array) = (
        schema.pointer_checked(Some(c"arrow_schema"))?,
        array.pointer_checked(Some(c"arrow_array"))?,
    );
    // SAFETY: by Arrow's interface capsules of these names point to a valid schema and an array of it, which their consumer
    // may move out.
    #[allow(unsafe_code)]
    let (schema, array) = unsafe {
        (
            FFI_ArrowSchema::from_raw(schema.cast().as_ptr()),
            FFI_ArrowArray::from_raw(array.cast().as_ptr()),
        )
    };
    if array.is_released() {
        return Err(PyValueError::new_err("the column has been read already"));
    }
    check(&DataType::try_from(&schema).map_err(arrow_error)?, is_bytes)?;
    // SAFETY: the array is of that schema, as above.
    #[allow(unsafe_code)]
    let read = move || Ok(vec![Cells::of_array(&make_array(unsafe { from_ffi(array, &schema) }?))]);
    run(py, false, read)?.map_err(arrow_error)
}

/// `None`, NaN and pandas' `NA` are nulls.
fn of_iterable(column: &Bound<'_, PyAny>, is_bytes: bool) -> PyResult<Vec<Cells>> {
    let py = column.py();
    let is_one_text = column.is_instance_of::<PyString>()
        || column.is_instance_of::<PyBytes>()
        || column.is_instance_of::<PyByteArray>();
    let Some(cells) =
        column.try_iter().ok().filter(|_| !is_one_text && column.cast::<PyMapping>().is_err())
    else {
        let name = column.get_type().name()?;
        return Err(PyTypeError::new_err(format!(
            "expected a list of texts or an Arrow column, got '{name}'"
        )));
    };
    let is_null = |cell: &Bound<'_, PyAny>| {
        cell.cast::<PyFloat>().is_ok_and(|number| number.value().is_nan())
            || cell.get_type().name().is_ok_and(|name| name == "NAType")
    };
    let read = |(index, cell): (usize, PyResult<Bound<'_, PyAny>>)| {
        now_and_then(py, index)?;
        let Some(cell) = Some(cell?).filter(|cell| !cell.is_none()) else { return Ok(None) };
        match Text::new(&cell, is_bytes) {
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
