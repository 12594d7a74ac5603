//! Sharing work among threads, while the caller's looks out for signals.

use crate::running::{SIGNAL_PERIOD, fault, signals};
use bitrex::interruptible;
use pyo3::prelude::*;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Arc, OnceLock};

/// The result for each share, in order. `work` may return anything once its flag is set. The
/// threads are new, so that a process can fork safely between calls.
pub fn map<S: Sync, T: Send + Sync>(
    shares: &[S],
    threads: usize,
    work: &(dyn Fn(&S, &AtomicBool) -> T + Sync),
) -> PyResult<Vec<T>> {
    let (results, next) =
        (Vec::from_iter(shares.iter().map(|_| OnceLock::new())), AtomicUsize::new(0));
    let stop = Arc::new(AtomicBool::new(false));
    let take_shares = || {
        while let index = next.fetch_add(1, Ordering::Relaxed)
            && index < shares.len()
            && !stop.load(Ordering::Relaxed)
        {
            _ = results[index].set(work(&shares[index], &stop));
        }
    };
    std::thread::scope(|scope| {
        // Nothing is sent: the channel closes when the last thread ends.
        let (alive, ended) = channel::<()>();
        let spawn = |_| {
            let (alive, stop, take_shares) = (alive.clone(), stop.clone(), &take_shares);
            std::thread::Builder::new().spawn_scoped(scope, move || {
                let _alive = alive;
                interruptible(move || stop.load(Ordering::Relaxed), take_shares);
            })
        };
        let (mut started, mut outcome) = (Vec::new(), Ok(()));
        for thread in (0..threads.min(shares.len())).map(spawn) {
            match thread {
                Ok(thread) => started.push(thread),
                // Fewer threads will do, but not none.
                Err(error) if started.is_empty() => return Err(error.into()),
                Err(_) => break,
            }
        }
        drop(alive);
        while outcome.is_ok() && ended.recv_timeout(SIGNAL_PERIOD) == Err(RecvTimeoutError::Timeout)
        {
            outcome = signals();
        }
        stop.store(true, Ordering::Relaxed);
        for thread in started {
            outcome = outcome.and(thread.join().map_err(|panic| fault(&*panic)));
        }
        outcome
    })?;
    Ok(results.into_iter().filter_map(OnceLock::into_inner).collect())
}
