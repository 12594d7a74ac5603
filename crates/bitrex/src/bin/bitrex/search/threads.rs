//! The threads beside the main one, which start only once a search looks long enough to gain by
//! them.
//!
//! Waking an idle processor, and waiting for it at the end, can take milliseconds on a shared
//! machine.

use std::sync::OnceLock;
use std::time::{Duration, Instant};

const MOST: usize = 256;
/// A search of less than `LEAST_TEXT` never gains by threads. The next constant is the size from
/// which every search does.
const LEAST_TEXT: u64 = 64 << 10;
const LARGE_INPUT: u64 = 16 << 20;
/// An input is judged after this long on one thread, and is shared if it is likely to take so much
/// longer.
const TRIAL: Duration = Duration::from_millis(4);
const LEAST_LEFT: Duration = Duration::from_millis(20);
/// A run that has taken this long shares every input.
const LONG_RUN: Duration = Duration::from_millis(30);

/// The number of threads, once they have started.
static STARTED: OnceLock<usize> = OnceLock::new();

#[derive(Clone, Copy)]
pub struct Threads {
    /// The most threads, counting the main one.
    most: usize,
    began: Instant,
}

impl Threads {
    /// For a run over so many bytes, if that is known. 0 is one for each core.
    pub fn new(wanted: usize, total_size: Option<u64>) -> Self {
        let most = match wanted {
            _ if total_size.is_some_and(|size| size < LEAST_TEXT) => 1,
            0 => std::thread::available_parallelism().map_or(1, usize::from),
            threads => threads.min(MOST),
        };
        Self { most, began: Instant::now() }
    }

    /// The same settings, but for the current thread alone.
    pub fn alone(self) -> Self {
        Self { most: 1, ..self }
    }

    pub fn are_several(self) -> bool {
        self.most > 1
    }

    /// Starts the threads if they have not been started, and returns how many there are. `rayon`
    /// may only be called once this has returned more than 1.
    pub fn start(self) -> usize {
        let build = || {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(self.most).use_current_thread();
            if pool.build_global().is_ok() { self.most } else { 1 }
        };
        if self.are_several() { *STARTED.get_or_init(build) } else { 1 }
    }

    /// How many threads are to share the rest of an input, of which `done` bytes have taken
    /// `elapsed`.
    pub fn for_rest(self, size: Option<u64>, done: u64, elapsed: Duration) -> usize {
        let gains = STARTED.get().is_some()
            || self.began.elapsed() >= LONG_RUN
            || is_long(size, done, elapsed);
        if gains { self.start() } else { 1 }
    }
}

fn is_long(size: Option<u64>, done: u64, elapsed: Duration) -> bool {
    let Some(size) = size.filter(|&size| size < LARGE_INPUT) else { return true };
    let left = elapsed.as_nanos() * u128::from(size.saturating_sub(done));
    elapsed >= TRIAL && left > LEAST_LEFT.as_nanos() * u128::from(done)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_input_is_shared_if_much_of_its_time_is_to_come() {
        let after = |size, done, millis| is_long(size, done, Duration::from_millis(millis));
        assert!(after(None, 0, 0) && after(Some(LARGE_INPUT), 0, 0));
        assert!(!after(Some(1000), 1, 1) && after(Some(1000), 100, 4));
        assert!(!after(Some(1000), 300, 6) && !after(Some(1000), 1000, 500));
    }
}
