//! The native half of the Python package. It converts texts, offsets, columns and errors, and
//! leaves every search to the library `bitrex`. `python/bitrex` has the other half: the dialect of
//! `re`, its templates, and pickles.

#[cfg(target_os = "linux")]
mod allocator;
mod calls;
mod columns;
mod costs;
mod errors;
mod found;
mod iterator;
mod offsets;
mod options;
mod pattern;
mod re;
mod running;
mod searcher;
mod sequences;
mod set;
mod strings;
mod template;
mod text;
mod values;

#[pyo3::pymodule]
mod _native {
    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::{
        columns::Columns, columns::arrow_cells, costs::Costs, errors::Refusal, found::Match,
        iterator::Matches, pattern::Pattern, searcher::Searcher, set::PatternSet,
        set::unusual_entries,
    };

    #[pymodule_init]
    fn add_re(module: &Bound<'_, PyModule>) -> PyResult<()> {
        crate::re::add_to(module)
    }

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
