//! Counts of what really ran. An engine changes kernels as the text demands, so only a count can
//! tell which of them searched.
//!
//! Each kernel [`note`]s its name when it runs, and each filter says how much of its text it [let
//! through](note_filtered). Nothing is counted until [`enable`] is called, as it is by the
//! differential tests and by the command's `--stats`.

use crate::Simd;
use rustc_hash::FxHashMap;
use std::collections::HashMap;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// A kernel's name, and the vectors that it used.
pub type Key = (&'static str, Option<Simd>);

/// What has been counted.
#[derive(Debug, Default)]
pub struct Counts {
    /// How often each kernel has run.
    pub runs: FxHashMap<Key, u64>,
    /// By a filter's name, the bytes that it was given and the bytes of those that it let through.
    pub filtered: FxHashMap<&'static str, [u64; 2]>,
}

static ENABLED: AtomicBool = AtomicBool::new(false);
/// The counts of each thread that has any. A thread locks only its own, so threads don't wait for
/// each other.
static THREADS: Mutex<Vec<Arc<Mutex<Counts>>>> = Mutex::new(Vec::new());

thread_local! {
    static OWN: Arc<Mutex<Counts>> = {
        let own = Arc::default();
        locked(&THREADS).push(Arc::clone(&own));
        own
    };
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Starts counting, on all threads.
pub fn enable() {
    ENABLED.store(true, Ordering::Relaxed);
}

/// Counts one run of a kernel on one window.
#[inline]
pub fn note(kernel: &'static str, simd: Option<Simd>) {
    if ENABLED.load(Ordering::Relaxed) {
        count_run((kernel, simd));
    }
}

/// Counts the bytes that a filter has been given, and the bytes that it has passed on to a kernel
/// or a verifier.
#[inline]
pub fn note_filtered(filter: &'static str, given: usize, passed: usize) {
    if ENABLED.load(Ordering::Relaxed) {
        count_bytes(filter, [given as u64, passed as u64]);
    }
}

#[cold]
#[inline(never)]
fn count_run(key: Key) {
    OWN.with(|own| *locked(own).runs.entry(key).or_default() += 1);
}

#[cold]
#[inline(never)]
fn count_bytes(filter: &'static str, bytes: [u64; 2]) {
    OWN.with(|own| locked(own).add_bytes(filter, bytes));
}

impl Counts {
    fn add_bytes(&mut self, filter: &'static str, [given, passed]: [u64; 2]) {
        let sums = self.filtered.entry(filter).or_default();
        *sums = [sums[0] + given, sums[1] + passed];
    }
}

/// The runs on this thread since it last took them.
pub fn take() -> HashMap<Key, u64> {
    OWN.with(|own| locked(own).runs.drain().collect())
}

/// Takes the counts of all threads, and adds them up.
pub fn take_all() -> Counts {
    let mut all = Counts::default();
    for thread in locked(&THREADS).iter() {
        let Counts { runs, filtered } = std::mem::take(&mut *locked(thread));
        runs.into_iter().for_each(|(key, count)| *all.runs.entry(key).or_default() += count);
        filtered.into_iter().for_each(|(filter, bytes)| all.add_bytes(filter, bytes));
    }
    all
}
