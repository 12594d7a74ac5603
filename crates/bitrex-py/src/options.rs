//! The keywords of `compile`.

use crate::costs::{Costs, cost};
use approx_weighted::{Kernel, Options, Simd, Syntax, Ties};
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyDict;

#[derive(Clone, Copy, Default, PartialEq)]
pub enum EngineName {
    #[default]
    Auto,
    Thompson,
    Glushkov,
    DualPa,
    Bille,
    Approx,
    Shortest,
}

const ENGINES: &[(&str, EngineName)] = &[
    ("auto", EngineName::Auto),
    ("thompson", EngineName::Thompson),
    ("glushkov", EngineName::Glushkov),
    ("dual-pa", EngineName::DualPa),
    ("bille", EngineName::Bille),
    ("approx", EngineName::Approx),
    ("shortest", EngineName::Shortest),
];
const SYNTAXES: &[(&str, Syntax)] = &[
    ("regex", Syntax::Regex),
    ("literal", Syntax::Literal),
    ("textbook", Syntax::Textbook),
    ("iupac", Syntax::Iupac),
    ("prosite", Syntax::Prosite),
];
const TIES: &[(&str, Ties)] =
    &[("longest", Ties::Longest), ("shortest", Ties::Shortest), ("fewest-gaps", Ties::FewestGaps)];
const KERNELS: &[(&str, Kernel)] = &[
    ("auto", Kernel::Auto),
    ("paper", Kernel::Paper),
    ("streams", Kernel::Streams),
    ("lanes", Kernel::Lanes),
];
const LEVELS: &[(&str, Simd)] = &[
    ("auto", Simd::Auto),
    ("avx512", Simd::Avx512),
    ("avx2", Simd::Avx2),
    ("neon", Simd::Neon),
    ("none", Simd::None),
];

#[derive(Default)]
pub struct Keywords {
    pub options: Options,
    pub engine: EngineName,
    pub syntax: Syntax,
    pub ignores_case: bool,
    pub ignores_accents: bool,
    pub max_cost: Option<u32>,
    pub error_rate: Option<f64>,
    pub costs: Option<approx_weighted::Costs>,
    pub swap: Option<u32>,
    pub overhang: Option<f64>,
    pub ties: Ties,
    pub overlaps: bool,
    /// The papers' t, K and x.
    pub tables: Option<usize>,
    pub group_size: Option<usize>,
    pub cluster_size: Option<usize>,
}

fn named<T: Copy>(value: &Bound<'_, PyAny>, choices: &[(&str, T)]) -> PyResult<T> {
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
fn size<T: TryFrom<i128>>(value: &Bound<'_, PyAny>) -> PyResult<T> {
    match value.extract::<bool>() {
        Ok(_) => Err(PyTypeError::new_err(format!("expected a whole number, not {value}"))),
        Err(_) => whole(value),
    }
}

/// Whether the value is Python's or NumPy's `False`, which as the cost of an edit would make the edit free.
pub fn is_false(value: &Bound<'_, PyAny>) -> bool {
    matches!(value.extract(), Ok(false))
}

/// A rate, or `None` for `False`.
fn rate(value: &Bound<'_, PyAny>) -> PyResult<Option<f64>> {
    (!is_false(value)).then(|| value.extract()).transpose()
}

/// A bool, or an integer in its place. Other objects are refused, since `"no"` and NaN are true.
fn switch(value: &Bound<'_, PyAny>) -> PyResult<bool> {
    match value.extract().or_else(|_| value.extract::<i128>().map(|number| number != 0)) {
        Ok(is_on) => Ok(is_on),
        Err(_) => Err(PyTypeError::new_err(format!(
            "expected True or False, got '{}'",
            value.get_type().name()?
        ))),
    }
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

impl Keywords {
    /// A keyword that is `None` counts as not given.
    pub fn new(given: &Bound<'_, PyDict>, is_bytes: bool, ignores_case: bool) -> PyResult<Self> {
        let mut all = Self { ignores_case, ..Self::default() };
        all.options.bytes = is_bytes;
        for (name, value) in given.iter().filter(|(_, value)| !value.is_none()) {
            let name = name.extract()?;
            all.set(name, &value).map_err(|error| about(given.py(), name, error))?;
        }
        // Only `costs` can allow a swap, so without them `False` has nothing to forbid, and any engine will do.
        if all.costs.is_none() && given.get_item("swap")?.is_some_and(|swap| is_false(&swap)) {
            all.swap = None;
        }
        if all.max_cost.is_some() && all.error_rate.is_some() {
            return Err(PyValueError::new_err("give max_cost or error_rate, not both"));
        }
        Ok(all)
    }

    fn set(&mut self, name: &str, value: &Bound<'_, PyAny>) -> PyResult<()> {
        match name {
            "max_cost" => self.max_cost = Some(whole(value)?),
            "error_rate" => self.error_rate = rate(value)?,
            "costs" => self.costs = Some(value.cast::<Costs>()?.get().0.clone()),
            "swap" => self.swap = Some(cost(value)?),
            "overhang" => self.overhang = rate(value)?,
            "ties" => self.ties = named(value, TIES)?,
            "overlapping" => self.overlaps = switch(value)?,
            "ignore_accents" => self.ignores_accents = switch(value)?,
            "syntax" => self.syntax = named(value, SYNTAXES)?,
            "lines" => self.options.lines = switch(value)?,
            "engine" => self.engine = named(value, ENGINES)?,
            "kernel" => self.options.kernel = named(value, KERNELS)?,
            "simd" => self.options.simd = named(value, LEVELS)?,
            "tables" => self.tables = Some(size(value)?),
            "group_size" => self.group_size = Some(size(value)?),
            "cluster_size" => self.cluster_size = Some(size(value)?),
            "limit_positions" => self.options.limits.positions = size(value)?,
            "limit_depth" => self.options.limits.depth = size(value)?,
            "limit_memory" => self.options.limits.memory = size(value)?,
            "limit_cost" => self.options.limits.max_cost = size(value)?,
            _ => return Err(PyTypeError::new_err("there is no such keyword argument")),
        }
        Ok(())
    }
}
