//! Ending a long search early.
//!
//! Long loops call [`checkpoint`] now and then, which asks the caller's function whether to stop.
//! If so, the search unwinds to [`interruptible`], so no kernel has to pass an error up. Python's
//! Ctrl-C works in this way.

use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicUsize, Ordering};

type Check = Box<dyn FnMut() -> bool>;

thread_local! {
    static CHECK: Cell<Option<Check>> = const { Cell::new(None) };
}

static INTERRUPTIONS: AtomicUsize = AtomicUsize::new(0);

/// How many searches have been interrupted, on any thread. Working memory that was on loan during
/// an interruption may be half changed, so a pool compares this count before it takes a value back.
#[inline(always)]
pub(super) fn interruptions() -> usize {
    INTERRUPTIONS.load(Ordering::Relaxed)
}

/// What a search that is to stop unwinds with.
struct Interrupted;

/// Runs `search`, and gives it up with `None` once `should_stop` returns true. Long searches on
/// this thread ask that many times a second.
///
/// The search is left by unwinding, so an iterator that it was using must not be used again.
/// Engines are not harmed. Where panics abort, no search is given up.
///
/// ```
/// use std::time::{Duration, Instant};
///
/// let deadline = Instant::now() + Duration::from_secs(5);
/// let count = automaton_core::interruptible(move || Instant::now() > deadline, || "a search".len());
/// assert_eq!(count, Some(8));
/// ```
pub fn interruptible<T>(
    should_stop: impl FnMut() -> bool + 'static,
    search: impl FnOnce() -> T,
) -> Option<T> {
    let outer = CHECK.replace(Some(Box::new(should_stop)));
    let outcome = catch_unwind(AssertUnwindSafe(search));
    CHECK.set(outer);
    match outcome {
        Err(cause) if !cause.is::<Interrupted>() => resume_unwind(cause),
        outcome => outcome.ok(),
    }
}

/// A place at which a search may be given up. What it has borrowed from a pool is then thrown away.
#[inline(never)]
pub fn checkpoint() {
    // The check is taken out of `CHECK` while it runs, since it may start a search of its own.
    let Ok(Some(mut should_stop)) = CHECK.try_with(Cell::take) else { return };
    let stops = should_stop();
    CHECK.set(Some(should_stop));
    if stops && cfg!(panic = "unwind") {
        INTERRUPTIONS.fetch_add(1, Ordering::Relaxed);
        resume_unwind(Box::new(Interrupted));
    }
}

/// Counts the steps of a slow loop, and calls [`checkpoint`] at every 256th.
#[derive(Clone, Copy, Debug, Default)]
pub struct Pace(u8);

impl Pace {
    /// Counts one step.
    #[inline(always)]
    pub fn step(&mut self) {
        self.0 = self.0.wrapping_add(1);
        if self.0 == 0 {
            checkpoint();
        }
    }
}
