//! One haystack on several threads.
//!
//! Each thread scans its share from the cold state, in which no match has begun. That misses the
//! matches that began in an earlier share. So, share by share, the true state from the share before
//! is run on beside a cold one until the two are equal; from there the thread's hits are the true
//! ones. For `cat` cut as `ca|t on`, the two states are equal soon after the `t`, and the true run
//! supplies the end that the thread missed. No bound on the length of a match is needed.

use super::scanner::{Cursor, LONGEST_WINDOW, Scanner, Work};
use super::window::Window;
use crate::kernel::pattern::Encoding;
use crate::kernel::support::par_map;
use std::cell::Cell;

/// The two states are first compared again after this many bytes. The intervals then grow.
const FIRST_REPAIR: usize = 16;

thread_local! {
    static SHARE_LEN: Cell<Option<usize>> = const { Cell::new(None) };
}

/// Runs `search` with parallel searches cut into shares of `len` bytes, so that tests can put
/// the edges anywhere in a short text.
pub fn with_share_len<T>(len: usize, search: impl FnOnce() -> T) -> T {
    let outer = SHARE_LEN.replace(Some(len.max(1)));
    let result = search();
    SHARE_LEN.set(outer);
    result
}

/// The bytes of a text that one thread is to take at a time, for a kernel that works best on
/// `longest_window`.
pub fn share_len(text: &[u8], longest_window: usize) -> usize {
    let even = text.len().div_ceil(4 * rayon::current_num_threads());
    SHARE_LEN.get().unwrap_or(even.max(longest_window / 4))
}

impl<H: Copy + Send + 'static> Scanner<H> {
    /// The bytes of a text that one thread is to take at a time.
    pub fn share_len(&self, text: &[u8]) -> usize {
        share_len(text, self.longest_window)
    }

    fn scan_all(&self, cursor: &mut dyn Cursor<H>, window: Window<'_>, hits: &mut Vec<H>) {
        split(window, self.longest_window, self.encoding).for_each(|part| cursor.scan(part, hits));
    }

    /// All the hits in `text`, found on rayon's threads.
    pub fn parallel(&self, text: &[u8]) -> Vec<H> {
        let shares: Vec<Window<'_>> =
            split(Window::whole(text).numbered(), self.share_len(text), self.encoding).collect();
        let scan_cold = |index: usize| {
            let (mut work, mut hits) = (self.work(), Vec::new());
            self.scan_all(&mut *work.cursor, shares[index], &mut hits);
            (work, hits)
        };
        let scanned = par_map(shares.len(), scan_cold);

        let mut hits = Vec::with_capacity(scanned.iter().map(|(_, hits)| hits.len()).sum());
        let mut truth = self.work();
        for (share, (at_end, guessed)) in shares.into_iter().zip(scanned) {
            if let Some(replaced) = self.repair(&mut *truth.cursor, share, &mut hits) {
                hits.extend_from_slice(&guessed[replaced..]);
                truth = at_end;
            }
        }
        hits
    }

    /// Runs `truth` into `share` until a cold scan agrees with it, and returns how many hits the
    /// cold scan had by then. If they never agree, `truth` has scanned the whole share.
    fn repair(
        &self,
        truth: &mut dyn Cursor<H>,
        share: Window<'_>,
        hits: &mut Vec<H>,
    ) -> Option<usize> {
        let Work { cursor: cold, hits: cold_hits, .. } = &mut *self.work();
        let (mut at, mut replaced) = (0, 0);
        while !truth.agrees(&**cold) {
            if at >= share.bytes.len() / 2 {
                self.scan_all(truth, share.rest(at, self.encoding), hits);
                return None;
            }
            let to =
                self.encoding.ceil(share.bytes, at + FIRST_REPAIR.max(at / 2).min(LONGEST_WINDOW));
            let part = share.part(at..to, self.encoding);
            truth.scan(part, hits);
            cold.scan(part, cold_hits);
            replaced += cold_hits.drain(..).len();
            at = to;
        }
        Some(replaced)
    }
}

fn split(window: Window<'_>, len: usize, encoding: Encoding) -> impl Iterator<Item = Window<'_>> {
    let mut rest = Some(window);
    std::iter::from_fn(move || {
        let (first, others) = rest.take()?.cut(len, encoding);
        rest = others;
        Some(first)
    })
}
