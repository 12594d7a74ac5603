//! The library's errors in Python's terms.

use bitrex::{Error, Setting};
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;

pyo3::create_exception!(
    bitrex._native,
    Refusal,
    PyValueError,
    "The cause, its offset in the pattern's UTF-8, and the pattern's index in a set. `bitrex.error` is made of these."
);

/// A `Refusal` of the pattern, or a plain `ValueError` for keywords that don't go together.
pub fn refusal(error: Error) -> PyErr {
    if let Some(advice) = advice_on_keywords(&error) {
        return PyValueError::new_err(format!("{} ({advice})", error.reason()));
    }
    let advice = match error.setting() {
        Some(Setting::PositionLimit) => " (raise limit_positions)",
        Some(Setting::DepthLimit) => " (raise limit_depth)",
        Some(Setting::MemoryLimit) => " (raise limit_memory)",
        Some(Setting::CostLimit) => " (raise limit_cost)",
        Some(Setting::Bytes) => " (use a bytes pattern)",
        Some(Setting::Kernel) => " (leave out kernel='paper')",
        _ => "",
    };
    Refusal::new_err((
        error.reason().to_owned() + advice,
        error.span().map(|span| span.start),
        error.pattern(),
    ))
}

/// What to do, if the error is of keywords that don't go together.
pub fn advice_on_keywords(error: &Error) -> Option<&'static str> {
    Some(match error.setting()? {
        Setting::Engine
        | Setting::MaxCost
        | Setting::BestOnly
        | Setting::Costs
        | Setting::Overhang
        | Setting::Ties
        | Setting::Overlapping => "only engine='approx' or 'auto' can",
        Setting::MatchKind => "leave out ties='first'",
        Setting::BothStrands => "leave out both_strands",
        Setting::Circular => "leave out circular",
        Setting::Fold => "leave out fold",
        Setting::Tables => "tables needs engine='glushkov' or 'approx'",
        Setting::GroupSize => "group_size needs engine='dual-pa'",
        Setting::ClusterSize => "cluster_size needs engine='bille'",
        _ => return None,
    })
}

/// The same error, after the name of what it is about.
pub fn about(py: Python<'_>, what: &str, error: PyErr) -> PyErr {
    let message = format!("{what}: {}", error.value(py));
    let named = match error.is_instance_of::<PyTypeError>(py) {
        true => PyTypeError::new_err(message),
        false => PyValueError::new_err(message),
    };
    named.set_cause(py, Some(error));
    named
}
