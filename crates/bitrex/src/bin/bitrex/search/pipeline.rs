//! Sharing one input among threads, with the results in order.
//!
//! Each thread reads a share, does all the work on it, and hands it in. Only reading and handing
//! in go one at a time, and both overlap with the others' work.

use anyhow::Result;
use std::collections::BTreeMap;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// A share this large is held alone, and the other threads are left free to help with it.
const LARGE: usize = 16 << 20;

/// Calls `read` to fill a share until it gives no length, `work` on each share, and `hand_in` on
/// each in order until that returns false. Shares are used again. An error in reading comes after
/// the shares before it have been handed in.
///
/// The calling thread works alone until `threads` gives more than 1.
///
/// What `hand_in` doesn't need belongs in the `Desk`. Each thread has its own, which stays in its
/// cache.
pub fn run<Desk: Default + Send, S: Default + Send>(
    threads: impl Fn() -> usize,
    mut read: impl FnMut(&mut Desk, &mut S) -> Result<Option<usize>> + Send,
    work: impl Fn(&mut Desk, &mut S) + Sync,
    mut hand_in: impl FnMut(&mut S) -> Result<bool> + Send,
) -> Result<()> {
    let (mut desk, mut share) = (Desk::default(), S::default());
    let threads = loop {
        if let several @ 2.. = threads() {
            break several;
        }
        if read(&mut desk, &mut share)?.is_none() {
            return Ok(());
        }
        work(&mut desk, &mut share);
        if !hand_in(&mut share)? {
            return Ok(());
        }
    };
    let queue = Queue {
        waiting: BTreeMap::new(),
        spare: vec![share],
        out: 0,
        turn: 0,
        is_paused: false,
        outcome: None,
    };
    let pipeline = Pipeline {
        source: Mutex::new(Source { read, count: 0, outcome: None }),
        hand_in: Mutex::new(hand_in),
        queue: Mutex::new(queue),
        most_out: 4 * threads,
    };
    let desks = Vec::from_iter((0..rayon::current_num_threads()).map(|_| Mutex::<Desk>::default()));
    *lock(&desks[rayon::current_thread_index().unwrap_or(0)]) = desk;
    loop {
        rayon::broadcast(|thread| pipeline.take_shares(&mut *lock(&desks[thread.index()]), &work));
        let mut queue = lock(&pipeline.queue);
        if let Some(outcome) =
            queue.outcome.take().or_else(|| lock(&pipeline.source).outcome.take())
        {
            return outcome;
        }
        queue.is_paused = false;
    }
}

struct Pipeline<S, R, H> {
    source: Mutex<Source<R>>,
    hand_in: Mutex<H>,
    queue: Mutex<Queue<S>>,
    /// The most shares that may be taken and not yet handed in. This bounds the memory while one
    /// share is slow.
    most_out: usize,
}

struct Source<R> {
    read: R,
    count: usize,
    /// How reading ended, once it has.
    outcome: Option<Result<()>>,
}

struct Queue<S> {
    /// The shares that are done, by their numbers.
    waiting: BTreeMap<usize, S>,
    spare: Vec<S>,
    /// How many shares have been taken and not handed in, and the number of the next share to hand
    /// in.
    out: usize,
    turn: usize,
    /// Whether threads are to take no more shares until all are in. They leave rather than wait,
    /// and so can help with those that are out.
    is_paused: bool,
    /// Why handing in stopped, if it has.
    outcome: Option<Result<()>>,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// For a lock that is mostly held for a few dozen microseconds, which is less than it takes to wake
/// a thread.
fn lock_soon<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    let started = Instant::now();
    while started.elapsed() < Duration::from_micros(200) {
        if let Ok(guard) = mutex.try_lock() {
            return guard;
        }
        std::thread::yield_now();
    }
    lock(mutex)
}

impl<S: Default, R, H> Pipeline<S, R, H>
where
    H: FnMut(&mut S) -> Result<bool>,
{
    fn take_shares<Desk>(&self, desk: &mut Desk, work: &impl Fn(&mut Desk, &mut S))
    where
        R: FnMut(&mut Desk, &mut S) -> Result<Option<usize>>,
    {
        while let Some((number, mut share)) = self.read(desk) {
            work(desk, &mut share);
            let mut queue = lock(&self.queue);
            queue.waiting.insert(number, share);
            // The turn moves on only once a share is in, so one thread hands in at a time.
            while let (None, turn) = (&queue.outcome, queue.turn)
                && let Some(mut share) = queue.waiting.remove(&turn)
            {
                drop(queue);
                let goes_on = (lock(&self.hand_in))(&mut share);
                queue = lock(&self.queue);
                queue.outcome = (!matches!(goes_on, Ok(true))).then(|| goes_on.map(drop));
                (queue.turn, queue.out) = (turn + 1, queue.out - 1);
                queue.spare.push(share);
            }
        }
    }

    fn read<Desk>(&self, desk: &mut Desk) -> Option<(usize, S)>
    where
        R: FnMut(&mut Desk, &mut S) -> Result<Option<usize>>,
    {
        let mut source = lock_soon(&self.source);
        let mut queue = lock(&self.queue);
        queue.is_paused |= queue.out >= self.most_out;
        if queue.is_paused || queue.outcome.is_some() || source.outcome.is_some() {
            return None;
        }
        queue.out += 1;
        let mut share = queue.spare.pop().unwrap_or_default();
        drop(queue);
        match (source.read)(desk, &mut share) {
            Ok(Some(len)) => {
                if len >= LARGE {
                    lock(&self.queue).is_paused = true;
                }
                source.count += 1;
                Some((source.count - 1, share))
            }
            ended => {
                source.outcome = Some(ended.map(drop));
                None
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::sync::atomic::{AtomicUsize, Ordering};

    /// Squares the numbers from 1 on uneven work, until `failing` can't be read or `last` is in.
    fn squares(threads: usize, failing: u64, last: u64) -> (Vec<u64>, bool) {
        let (mut next, mut all) = (0, Vec::new());
        let read = |desk: &mut u64, _: &mut u64| {
            next += 1;
            *desk = next;
            anyhow::ensure!(next != failing);
            Ok((next <= 500).then_some(if next % 97 == 0 { LARGE } else { 1 }))
        };
        let work = |desk: &mut u64, share: &mut u64| {
            std::thread::sleep(Duration::from_micros(*desk * 7 % 100));
            *share = *desk * *desk;
        };
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let hand_in = |share: &mut u64| {
            all.push(*share);
            Ok(*share < last * last)
        };
        // The first few shares are taken alone.
        let asked = AtomicUsize::new(0);
        let threads = || if asked.fetch_add(1, Ordering::Relaxed) < 3 { 1 } else { threads };
        let is_ok = pool.install(|| run(threads, read, work, hand_in)).is_ok();
        (all, is_ok)
    }

    #[test]
    fn any_number_of_threads_gives_what_one_does() {
        let up_to = |last: u64| Vec::from_iter((1..=last).map(|n| n * n));
        for threads in [1, 2, 5] {
            assert_eq!(squares(threads, 0, 999), (up_to(500), true));
            assert_eq!(squares(threads, 200, 999), (up_to(199), false));
            assert_eq!(squares(threads, 102, 100), (up_to(100), true));
        }
    }
}
