//! The values that keywords take.

use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;

/// The choice that a string names.
pub fn named<T: Copy>(value: &Bound<'_, PyAny>, choices: &[(&str, T)]) -> PyResult<T> {
    let name: &str = value.extract()?;
    choices.iter().find(|choice| choice.0 == name).map(|choice| choice.1).ok_or_else(|| {
        let names = Vec::from_iter(choices.iter().map(|choice| format!("'{}'", choice.0)));
        PyValueError::new_err(format!("'{name}' is none of {}", names.join(", ")))
    })
}

/// A whole number from 0 up.
pub fn whole<T: TryFrom<i128>>(value: &Bound<'_, PyAny>) -> PyResult<T> {
    let number: i128 = value.extract()?;
    let fault = if number < 0 { "is negative" } else { "is too large" };
    number.try_into().map_err(|_| PyValueError::new_err(format!("{number} {fault}")))
}

/// A size or a limit, for which `True` and `False` mean nothing.
pub fn size<T: TryFrom<i128>>(value: &Bound<'_, PyAny>) -> PyResult<T> {
    match value.extract::<bool>() {
        Ok(_) => Err(PyTypeError::new_err(format!("expected a whole number, not {value}"))),
        Err(_) => whole(value),
    }
}

/// Whether the value is Python's or NumPy's `False`, which as the cost of an edit would make the
/// edit free.
pub fn is_false(value: &Bound<'_, PyAny>) -> bool {
    matches!(value.extract(), Ok(false))
}

/// A rate, or `None` for `False`.
pub fn rate(value: &Bound<'_, PyAny>) -> PyResult<Option<f64>> {
    (!is_false(value)).then(|| value.extract()).transpose()
}

/// A bool, or an integer in its place. Other objects are refused, since `"no"` and NaN are true.
pub fn switch(value: &Bound<'_, PyAny>) -> PyResult<bool> {
    match value.extract().or_else(|_| value.extract::<i128>().map(|number| number != 0)) {
        Ok(is_on) => Ok(is_on),
        Err(_) => Err(PyTypeError::new_err(format!(
            "expected True or False, got '{}'",
            value.get_type().name()?
        ))),
    }
}
