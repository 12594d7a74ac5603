//! What each edit costs.

use crate::errors::{about, refusal};
use crate::values::is_false;
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;

/// The base of `bitrex.Costs`.
#[pyclass(frozen, subclass, eq, module = "bitrex._native")]
#[derive(PartialEq)]
pub struct Costs(pub bitrex::Costs);

/// A whole number from 0 up, or `math.inf` or `False` for a forbidden edit.
pub fn cost(value: &Bound<'_, PyAny>) -> PyResult<u32> {
    match value.extract::<f64>()? {
        _ if is_false(value) => Ok(bitrex::Costs::FORBIDDEN),
        f64::INFINITY => Ok(bitrex::Costs::FORBIDDEN),
        cost if cost.fract() == 0.0 && (0.0..u32::MAX.into()).contains(&cost) => Ok(cost as u32),
        _ => Err(PyValueError::new_err(format!(
            "a cost is a whole number from 0 to {}, or math.inf, not {value}",
            u32::MAX - 1
        ))),
    }
}

/// A table of pairs may be computed, as by `a != b`, so there `False` is as likely to mean free as
/// forbidden.
fn pair_cost(value: &Bound<'_, PyAny>, is_same_symbol: bool) -> PyResult<u32> {
    match is_false(value) {
        true if is_same_symbol => Ok(0),
        true => Err(PyTypeError::new_err(
            "False is no cost: write 0 for a free edit, or math.inf for a forbidden one",
        )),
        false => cost(value),
    }
}

#[pymethods]
impl Costs {
    /// `kinds` are extra, missing, wrong, swap and gap_open. A pair has the strings of the text and
    /// of the pattern.
    #[new]
    fn new(
        py: Python<'_>,
        matrix: Option<&str>,
        kinds: [Option<Bound<'_, PyAny>>; 5],
        pairs: Vec<(String, String, Bound<'_, PyAny>)>,
    ) -> PyResult<Self> {
        let mut costs: bitrex::Costs = matrix
            .map(str::parse::<bitrex::Costs>)
            .transpose()
            .map_err(|error| refusal(error.into()))?
            .unwrap_or_default();
        let ((extra, missing, wrong), swap) = (costs.defaults(), costs.swap());
        let given = |kind: usize, own| {
            let name = ["extra", "missing", "wrong", "swap", "gap_open"][kind];
            kinds[kind].as_ref().map_or(Ok(own), cost).map_err(|error| about(py, name, error))
        };
        costs = costs
            .with_defaults(given(0, extra)?, given(1, missing)?, given(2, wrong)?)
            .with_swap(given(3, swap)?);
        // `False` turns the cost of opening off, as it does a swap.
        let gap_open =
            if kinds[4].as_ref().is_some_and(is_false) { 0 } else { given(4, costs.gap_open())? };
        costs = costs.with_gap_open(gap_open);
        for (text, pattern, value) in pairs {
            let is_same = text == pattern && !text.is_empty();
            let cost = pair_cost(&value, is_same).map_err(|error| about(py, "pairs", error))?;
            costs = match (text.parse(), pattern.parse()) {
                _ if is_same && cost > 0 => {
                    return Err(PyValueError::new_err(
                        "a symbol always stands for itself at no cost",
                    ));
                }
                (Ok(extra), _) if pattern.is_empty() => costs.with_extra(extra, cost),
                (_, Ok(missing)) if text.is_empty() => costs.with_missing(missing, cost),
                _ => costs
                    .with_pair(&text, &pattern, cost)
                    .map_err(|error| PyValueError::new_err(format!("pairs: {error}")))?,
            };
        }
        Ok(Self(costs))
    }

    fn __hash__(&self) -> u64 {
        let (extra, missing, wrong) = self.0.defaults();
        [extra, missing, wrong, self.0.swap()]
            .iter()
            .fold(0, |hash, &cost| hash << 12 ^ u64::from(cost))
    }

    fn __str__(&self) -> String {
        self.0.to_string()
    }
}
