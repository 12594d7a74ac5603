//! Engines of their own for the filtered patterns of a set, built when a search first needs them.
//!
//! A long text may suit a pattern's own engine better than the prefilter. And a stream can't look
//! back for the start of a match that has no bound on its length.

use super::Approx;
use crate::filtered::{Filtered, Listed};
use crate::model::Settings;
use crate::plan::{self, FilteredPlan};
use crate::tuning::{LONG_TEXT, MOST_LENT_IN_TURN};
use automaton_core::kernel::Window;
use automaton_core::{Matcher, Options};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};

/// An engine is only built for the sake of speed while the memory limit has so many bytes for each
/// engine.
const BYTES_PER_ENGINE: usize = 1 << 20;

/// The filtered patterns of a set.
pub(super) struct WithEngines {
    pub filtered: Arc<Filtered>,
    alone_in_long_text: Vec<usize>,
    options: Options,
    settings: Settings,
    /// By member, its engine; and how many engines have been built.
    engines: Box<[OnceLock<Approx>]>,
    built: AtomicUsize,
    /// For a small exact set: each member's index in the set, and an exact engine for it. `None` if
    /// no builder of exact engines has been lent.
    exact: OnceLock<Option<Vec<(usize, Matcher)>>>,
}

impl WithEngines {
    pub fn new(plan: FilteredPlan, options: Options, settings: &Settings) -> Self {
        Self {
            engines: plan.filtered.entries.iter().map(|_| OnceLock::new()).collect(),
            filtered: Arc::new(plan.filtered),
            alone_in_long_text: plan.alone_in_long_text,
            options,
            settings: settings.clone(),
            built: AtomicUsize::new(0),
            exact: OnceLock::new(),
        }
    }

    /// The exact engines of all the members, if they are to search a window in turn.
    #[inline]
    pub fn exact_in(&self, window: Window<'_>) -> Option<&[(usize, Matcher)]> {
        let (lent, entries) = (self.settings.exact.as_ref()?, &self.filtered.entries);
        let build = |entry: &Listed| {
            entry.spec(self.options, &self.settings).has_exact_spans().then_some(())?;
            let mut options = self.options;
            options.limits.memory /= 2 * entries.len();
            Some((entry.pattern, (lent.pattern)(&entry.expr, &options)?))
        };
        let are_few =
            entries.len() <= MOST_LENT_IN_TURN[usize::from(window.bytes.len() >= LONG_TEXT)];
        are_few
            .then(|| self.exact.get_or_init(|| entries.iter().map(build).collect()).as_deref())?
    }

    /// A member's index in the set, and its engine.
    pub fn engine(&self, member: usize) -> (usize, &Approx) {
        let entry = &self.filtered.entries[member];
        let build = || {
            self.built.fetch_add(1, Ordering::Relaxed);
            let spec = entry.spec(plan::own_options(self.options), &self.settings);
            Approx::of(spec).expect("the pattern was checked when its set was built")
        };
        (entry.pattern, self.engines[member].get_or_init(build))
    }

    /// A member's index in the set and its [engine](Self::engine), unless too many engines have
    /// been built.
    pub fn engine_within_limit(&self, member: usize) -> Option<(usize, &Approx)> {
        let has_room =
            self.built.load(Ordering::Relaxed) < self.options.limits.memory / BYTES_PER_ENGINE;
        (has_room || self.engines[member].get().is_some()).then(|| self.engine(member))
    }

    /// The members that are to search a window with their own engines, ascending.
    #[inline]
    pub fn alone_in(&self, window: Window<'_>) -> Vec<usize> {
        let members =
            if window.bytes.len() < LONG_TEXT { &[][..] } else { &self.alone_in_long_text };
        members
            .iter()
            .copied()
            .filter(|&member| self.engine_within_limit(member).is_some())
            .collect()
    }
}
