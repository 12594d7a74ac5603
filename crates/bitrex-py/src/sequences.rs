//! Biopython's sequences, which are neither strings nor buffers.

use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyString};

/// Whether an object is a `Seq` or a `MutableSeq`. It can only be one if Biopython has been
/// imported.
pub fn is_sequence(object: &Bound<'_, PyAny>) -> PyResult<bool> {
    object.py().import("bitrex._frames")?.call_method1("is_sequence", (object,))?.extract()
}

/// The letters of a sequence, as `bytes` or as a `str`. `None` for any other object.
pub fn letters_of<'py>(
    object: &Bound<'py, PyAny>,
    is_bytes: bool,
) -> PyResult<Option<Bound<'py, PyAny>>> {
    let py = object.py();
    let kind = if is_bytes { py.get_type::<PyBytes>() } else { py.get_type::<PyString>() };
    is_sequence(object)?.then(|| kind.call1((object,))).transpose()
}
