//! The native half of the Python package. It converts texts, offsets, columns and errors, and leaves every search to the
//! public calls of the engines. `python/bitrex` has the other half: the dialect of `re`, its templates, and pickles.

#[cfg(target_os = "linux")]
mod allocator;
mod columns;
mod compile;
mod costs;
mod engine;
mod found;
mod iterator;
mod offsets;
mod options;
mod pattern;
mod running;
mod searcher;
mod set;
mod template;
mod text;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::{
        columns::Columns, columns::arrow_cells, compile::Refusal, costs::Costs, found::Match,
        iterator::Matches, pattern::Pattern, searcher::Searcher, set::PatternSet,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
