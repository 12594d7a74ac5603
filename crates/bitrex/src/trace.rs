//! What really ran in some searches.

use automaton_core::kernel::{sort_by_key, tally};

/// The kernels and filters that this process has run, on any thread.
/// [`Searcher::info`](crate::Searcher::info) lists all that an engine may use, and only the text
/// decides among them. The names are for people, and may change in any version.
///
/// ```
/// bitrex::Trace::start();
/// assert!(bitrex::Options::new().max_cost(1).build("colou?r")?.is_match("a collor chart"));
/// assert!(!bitrex::Trace::take().kernels.is_empty());
/// # Ok::<(), bitrex::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Trace {
    /// Each kernel, filter and verifier that ran, in the order of their names.
    pub kernels: Vec<&'static str>,
    /// Each filter that ran, with the share of its text that it let through: from 0 to 1, or above
    /// if it passed some text on for several patterns.
    pub filters: Vec<(&'static str, f64)>,
}

impl Trace {
    /// Starts to keep count, for as long as the process lives. That slows a search with dense hits
    /// a little.
    pub fn start() {
        tally::enable();
    }

    /// What has run since the start, or since the last trace was taken.
    pub fn take() -> Self {
        let counts = tally::take_all();
        let mut kernels = Vec::from_iter(counts.runs.into_keys().map(|key| key.0));
        sort_by_key(&mut kernels, |&name| name);
        kernels.dedup();
        let given = counts.filtered.into_iter().filter(|(_, [given, _])| *given > 0);
        let mut filters = Vec::from_iter(
            given.map(|(name, [given, passed])| (name, passed as f64 / given as f64)),
        );
        sort_by_key(&mut filters, |filter| filter.0);
        Self { kernels, filters }
    }
}
