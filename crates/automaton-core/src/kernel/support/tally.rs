//! Counts of the kernels that really ran, for tests that must know.
//!
//! All kernels give equal results, so a test can't tell from the results which one it has covered.
//! Each kernel therefore notes its name, as in `tally::note("shift-and", None)`. Unless counting
//! has been enabled, that costs one load and one branch.

use crate::Simd;
use std::cell::RefCell;
use std::collections::HashMap;
use std::sync::atomic::{AtomicBool, Ordering};

/// A kernel's name, and the vectors that it used.
pub type Key = (&'static str, Option<Simd>);

static ENABLED: AtomicBool = AtomicBool::new(false);

thread_local! {
    static COUNTS: RefCell<HashMap<Key, u64>> = RefCell::default();
}

/// Starts counting, on all threads.
pub fn enable() {
    ENABLED.store(true, Ordering::Relaxed);
}

/// Counts one run of a kernel on one window.
#[inline]
pub fn note(kernel: &'static str, simd: Option<Simd>) {
    if ENABLED.load(Ordering::Relaxed) {
        count((kernel, simd));
    }
}

#[cold]
#[inline(never)]
fn count(key: Key) {
    COUNTS.with_borrow_mut(|counts| *counts.entry(key).or_default() += 1);
}

/// This thread's counts since it last took them.
pub fn take() -> HashMap<Key, u64> {
    COUNTS.take()
}
