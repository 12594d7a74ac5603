//! Taking a column by Arrow's PyCapsule interface.

use super::cells::{Cells, Content, content};
use crate::running::run;
use arrow_array::cast::AsArray;
use arrow_array::ffi::{FFI_ArrowArray, FFI_ArrowSchema, from_ffi_and_data_type};
use arrow_array::ffi_stream::FFI_ArrowArrayStream;
use arrow_array::{ArrayRef, make_array};
use arrow_schema::{ArrowError, DataType};
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyCapsule;
use std::ffi::{CStr, c_int};
use std::fmt::Display;

pub fn arrow_error(error: impl Display) -> PyErr {
    PyValueError::new_err(format!("the column cannot be read: {error}"))
}

/// A column that has been handed over, and not yet read.
pub struct Column {
    kind: DataType,
    source: Source,
}

/// Arrays of the column's type. `arrow_array`'s own reader of streams is not used, since it refuses
/// the buffer that Polars gives to an array of the null type.
enum Source {
    Stream(FFI_ArrowArrayStream),
    Array(Option<FFI_ArrowArray>),
}

impl Column {
    /// `None` if the object doesn't have the interface.
    pub fn exported_by(object: &Bound<'_, PyAny>) -> PyResult<Option<Self>> {
        let (schema, source) = if let Some(export) = object.getattr_opt("__arrow_c_stream__")? {
            take_stream(export.call0()?.cast()?)?
        } else if let Some(export) = object.getattr_opt("__arrow_c_array__")? {
            let (schema, array) = export.call0()?.extract()?;
            take_array(&schema, &array)?
        } else {
            return Ok(None);
        };
        Ok(Some(Self { kind: DataType::try_from(&schema).map_err(arrow_error)?, source }))
    }

    pub fn has_bytes(&self) -> PyResult<bool> {
        Ok(matches!(content(&self.kind)?, Content::Bytes))
    }

    /// The chunks, for a pattern of bytes or of characters. A column of another type is refused,
    /// unless its rows are all null: a reader of CSV has to guess the type of a column of blanks,
    /// and pandas guesses floats.
    pub fn read(mut self, py: Python<'_>, is_bytes: bool) -> PyResult<Vec<Cells>> {
        let content = content(&self.kind)?;
        let refusal = content.refusal(is_bytes).map(PyTypeError::new_err);
        let mut chunks = Vec::new();
        // The producer of a stream may run a query, on threads that need the interpreter.
        let is_long = matches!(self.source, Source::Stream(_));
        while let Some(array) = run(py, is_long, || self.source.next())?? {
            let len = array.len();
            // SAFETY: by Arrow's interface the array is valid, and of the type that its schema
            // gave.
            #[allow(unsafe_code)]
            let import = || -> Result<ArrayRef, ArrowError> {
                unsafe { from_ffi_and_data_type(array, self.kind.clone()) }.map(make_array)
            };
            chunks.push(match (&content, &refusal) {
                (Content::Nulls, _) => Cells::of_nulls(len),
                (_, None) => run(py, is_long, || import().map(|array| Cells::of_array(&array)))?
                    .map_err(arrow_error)?,
                (_, Some(refusal)) => match run(py, false, || import().is_ok_and(is_blank))? {
                    true => Cells::of_nulls(len),
                    false => return Err(refusal.clone_ref(py)),
                },
            });
            py.check_signals()?;
        }
        match refusal {
            Some(refusal) if chunks.iter().all(|cells| cells.len() == 0) => Err(refusal),
            _ => Ok(chunks),
        }
    }
}

/// Whether every row of a column, or of a table of one column, is null.
fn is_blank(array: ArrayRef) -> bool {
    match array.as_struct_opt() {
        Some(table) => is_blank(table.column(0).clone()),
        None => array.logical_null_count() == array.len(),
    }
}

impl Source {
    fn next(&mut self) -> PyResult<Option<FFI_ArrowArray>> {
        match self {
            Self::Array(array) => Ok(array.take()),
            Self::Stream(stream) => {
                let array = fetch(stream, stream.get_next(), FFI_ArrowArray::empty())?;
                Ok((!array.is_released()).then_some(array))
            }
        }
    }
}

/// Has one of a stream's own callbacks fill in `out`. The stream must not have been released.
#[allow(unsafe_code)]
fn fetch<T>(
    stream: &mut FFI_ArrowArrayStream,
    callback: Option<unsafe extern "C" fn(*mut FFI_ArrowArrayStream, *mut T) -> c_int>,
    mut out: T,
) -> PyResult<T> {
    let callback = callback.ok_or_else(|| arrow_error("its stream lacks a callback"))?;
    // SAFETY: by Arrow's interface a callback takes its own live stream, and an empty structure to
    // fill in.
    let code = unsafe { callback(stream, &mut out) };
    if code == 0 {
        return Ok(out);
    }
    // SAFETY: after a failure the stream gives null, or a C string that lasts until the stream is
    // next used.
    let cause = stream.get_last_error().and_then(|last_error| unsafe {
        let cause = last_error(stream);
        (!cause.is_null()).then(|| CStr::from_ptr(cause).to_string_lossy().into_owned())
    });
    Err(arrow_error(cause.unwrap_or_else(|| format!("its stream failed with the code {code}"))))
}

fn read_already() -> PyErr {
    PyValueError::new_err("the column has been read already")
}

fn take_stream(capsule: &Bound<'_, PyCapsule>) -> PyResult<(FFI_ArrowSchema, Source)> {
    let pointer = capsule.pointer_checked(Some(c"arrow_array_stream"))?;
    // SAFETY: by Arrow's interface a capsule of this name points to a valid stream, which its
    // consumer may move out.
    #[allow(unsafe_code)]
    let mut stream = unsafe { FFI_ArrowArrayStream::from_raw(pointer.cast().as_ptr()) };
    if stream.release().is_none() {
        return Err(read_already());
    }
    let get_schema = stream.get_schema();
    Ok((fetch(&mut stream, get_schema, FFI_ArrowSchema::empty())?, Source::Stream(stream)))
}

fn take_array(
    schema: &Bound<'_, PyCapsule>,
    array: &Bound<'_, PyCapsule>,
) -> PyResult<(FFI_ArrowSchema, Source)> {
    let (schema, array) = (
        schema.pointer_checked(Some(c"arrow_schema"))?,
        array.pointer_checked(Some(c"arrow_array"))?,
    );
    // SAFETY: by Arrow's interface capsules of these names point to a valid schema and an array of
    // it, which their consumer may move out.
    #[allow(unsafe_code)]
    let (schema, array) = unsafe {
        (
            FFI_ArrowSchema::from_raw(schema.cast().as_ptr()),
            FFI_ArrowArray::from_raw(array.cast().as_ptr()),
        )
    };
    if array.is_released() {
        return Err(read_already());
    }
    Ok((schema, Source::Array(Some(array))))
}
