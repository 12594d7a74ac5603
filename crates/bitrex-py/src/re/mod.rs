//! The native half of `bitrex.re`, which gives the results of Python's `re`.
//!
//! `python/bitrex/re` reads a pattern with `re`'s own parser, and spells out what each class holds.
//! [`tree`] makes an expression of that, and [`engines`] builds the library's search for it under
//! `MatchKind::Python`.

mod engines;
mod found;
mod pattern;
mod stand_ins;
mod template;
mod tree;

pub use found::Match;
pub use pattern::Pattern;

use pyo3::prelude::*;

/// `Pattern` and `Match` are taken by the classes of `bitrex` itself, so these two go by other
/// names in the module.
pub fn add_to(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("RePattern", module.py().get_type::<Pattern>())?;
    module.add("ReMatch", module.py().get_type::<Match>())?;
    module.add_class::<template::ReTemplate>()?;
    module.add_function(wrap_pyfunction!(pattern::re_pattern, module)?)
}
