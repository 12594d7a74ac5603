//! Tiered building: an engine gets its quicker kernels only once it has scanned enough text to
//! repay them.
//!
//! The quicker a kernel scans, the longer it takes to build, and most engines only ever search a
//! page. So an engine starts with its plainest kernel, and steps up each time it has spent as long
//! scanning as the next [`Tier`] takes to build. An engine for `GATTACA` reads its first kilobyte
//! or two by Myers' bit vectors, then adds his filter, and adds the bit streams after about a
//! hundred kilobytes. It thus never takes much over twice as long as the best choice would have.

use crate::model::{End, Model, State};
use automaton_core::Info;
use automaton_core::kernel::{Scan, Window};
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};

/// Which kernels an engine has.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Tier {
    /// A kernel that takes one step a symbol, and needs no tables.
    Scalar,
    /// For a chain, Myers' filter too.
    Filter,
    All,
}

/// A scan with its working memory.
pub(crate) type Worker = Box<dyn FnMut(&mut State, Window<'_>, &mut Vec<End>) + Send>;

/// A [`Scan`] that keeps the shared [`State`], with its type erased.
pub(crate) trait Kernels: Send + Sync + RefUnwindSafe {
    fn worker(self: Arc<Self>) -> Worker;
}

impl<S: Scan<Hit = End, State = State> + RefUnwindSafe> Kernels for S {
    fn worker(self: Arc<Self>) -> Worker {
        let mut scratch = self.scratch();
        Box::new(move |state, window, hits| self.scan(state, &mut scratch, window, hits))
    }
}

/// The kernels of one tier. Only the last tier fills in `info`.
pub(crate) struct Built {
    pub kernels: Arc<dyn Kernels>,
    pub info: Info,
}

/// Builds a later tier, if it can.
pub(crate) type Later =
    Box<dyn Fn(Tier) -> Option<Built> + Send + Sync + RefUnwindSafe + UnwindSafe>;

/// The tiers of one engine.
pub(crate) struct Tiers {
    model: Arc<Model>,
    first: (Tier, Built),
    build: Later,
    /// For [`Tier::Filter`] and [`Tier::All`]: the bytes to scan before the tier is built, and its
    /// kernels.
    thresholds: [usize; 2],
    later: [OnceLock<Option<Built>>; 2],
    scanned: AtomicUsize,
    longest_window: usize,
}

impl Tiers {
    pub fn new(
        model: Arc<Model>,
        first: (Tier, Built),
        (build, thresholds): (Later, [usize; 2]),
        longest_window: usize,
    ) -> Self {
        let (later, scanned) = Default::default();
        Self { model, first, build, thresholds, later, scanned, longest_window }
    }

    /// The kernels of a tier, which are built on the first call.
    pub fn get(&self, tier: Tier) -> &Built {
        let later = (tier > self.first.0)
            .then(|| self.later[tier as usize - 1].get_or_init(|| (self.build)(tier)).as_ref());
        later.flatten().unwrap_or(&self.first.1)
    }

    /// Counts so many more bytes as scanned, and returns the highest tier that scanning has now
    /// repaid.
    fn tier_after(&self, bytes: usize) -> Tier {
        let scanned = self.scanned.fetch_add(bytes, Ordering::Relaxed) + bytes;
        let is_paid = |&tier: &Tier| {
            let index = tier as usize - 1;
            scanned >= self.thresholds[index] || self.later[index].get().is_some()
        };
        [Tier::All, Tier::Filter]
            .into_iter()
            .find(is_paid)
            .unwrap_or(Tier::Scalar)
            .max(self.first.0)
    }
}

/// A scan that runs the highest tier which the text so far has repaid.
pub(crate) struct Tiered(pub Arc<Tiers>);

impl Scan for Tiered {
    type Hit = End;
    type State = State;
    type Scratch = Option<(Tier, Worker)>;

    fn cold(&self) -> State {
        self.0.model.cold()
    }

    fn scratch(&self) -> Self::Scratch {
        None
    }

    fn longest_window(&self) -> usize {
        self.0.longest_window
    }

    fn scan(
        &self,
        state: &mut State,
        scratch: &mut Self::Scratch,
        window: Window<'_>,
        hits: &mut Vec<End>,
    ) {
        let tier = match scratch {
            Some((Tier::All, _)) => Tier::All,
            _ => self.0.tier_after(window.bytes.len()),
        };
        scratch.take_if(|(own, _)| *own != tier);
        let fresh = || (tier, self.0.get(tier).kernels.clone().worker());
        scratch.get_or_insert_with(fresh).1(state, window, hits);
    }
}
