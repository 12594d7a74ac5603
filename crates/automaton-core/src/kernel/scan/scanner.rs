//! Scanning a haystack one window at a time, and the lazy iterator over that.
//!
//! The iterator scans a window, gives out its hits, and only then scans the next. By default the
//! windows are 4 KiB, 32 KiB and then 256 KiB long. So a search that stops at its first hit scans
//! little, and a long search holds only one window's hits at a time.

use super::window::Window;
use crate::kernel::pattern::Encoding;
use crate::kernel::support::{Pool, Pooled, checkpoint};
use std::any::Any;
use std::sync::Arc;

/// The first window is this many times shorter than the longest, so that an early hit is cheap.
/// Each later window is eight times as long as the one before.
const FIRST_SHARE: usize = 64;
/// A search that leaves this many hits of a window unused makes the next search's first window
/// shorter, down to [`SHORTEST_WINDOW`] bytes. A loop that asks for one match at a time then scans
/// little more than it needs.
const MANY_UNUSED: usize = 4;
const SHORTEST_WINDOW: usize = 16;
/// Unused hits in a whole text of up to this many bytes, such as a line, don't shorten the next
/// search's first window.
const SHORT_TEXT: usize = 512;
/// No window is more than a symbol longer than this, which bounds the hits held at one time;
/// unless its kernel [asks for more](Scan::longest_window).
pub const LONGEST_WINDOW: usize = 1 << 18;

/// Lists start with room for this many hits, so that short haystacks never make them grow.
pub const FEW_HITS: usize = 256;

/// A kernel: it carries a state across consecutive windows and reports hits.
pub trait Scan: Send + Sync + 'static {
    /// What it reports.
    type Hit: Copy + Send + 'static;
    /// All that it remembers of the text. Equal states must give equal hits from there on, and
    /// `clone_from` should not allocate (a derived `Clone` does).
    type State: Clone + PartialEq + Send + Sync + 'static;
    /// Working memory. It may affect speed, but never the hits.
    type Scratch: Send + 'static;

    /// The state in which no match has begun.
    fn cold(&self) -> Self::State;

    /// Fresh working memory.
    fn scratch(&self) -> Self::Scratch;

    /// The length of window that it works best on.
    fn longest_window(&self) -> usize {
        LONGEST_WINDOW
    }

    /// Appends, in order, the hits that end at the start of a symbol of the window; and at the end
    /// of the window only if it is `last`, since assertions look at the next symbol.
    fn scan(
        &self,
        state: &mut Self::State,
        scratch: &mut Self::Scratch,
        window: Window<'_>,
        hits: &mut Vec<Self::Hit>,
    );
}

/// A [`Scan`] in progress, with its types erased.
pub trait Cursor<H>: Send + Any {
    /// Returns to the cold state.
    fn reset(&mut self);
    /// As [`Scan::scan`].
    fn scan(&mut self, window: Window<'_>, hits: &mut Vec<H>);
    /// Whether this scan and `other` are in equal states.
    #[cfg(feature = "rayon")]
    fn agrees(&self, other: &dyn Cursor<H>) -> bool;
}

/// The [`Cursor`] of a kernel `S`.
struct Running<S: Scan> {
    /// The kernel and its cold state.
    shared: Arc<(S, S::State)>,
    state: S::State,
    scratch: S::Scratch,
}

impl<S: Scan> Cursor<S::Hit> for Running<S> {
    fn reset(&mut self) {
        self.state.clone_from(&self.shared.1);
    }

    fn scan(&mut self, window: Window<'_>, hits: &mut Vec<S::Hit>) {
        self.shared.0.scan(&mut self.state, &mut self.scratch, window, hits);
    }

    #[cfg(feature = "rayon")]
    fn agrees(&self, other: &dyn Cursor<S::Hit>) -> bool {
        (other as &dyn Any).downcast_ref::<Self>().is_some_and(|other| other.state == self.state)
    }
}

type MakeCursor<H> = Box<dyn Fn() -> Box<dyn Cursor<H>> + Send + Sync>;

/// What one search borrows from a [`Scanner`]'s pool.
pub(super) struct Work<H> {
    pub cursor: Box<dyn Cursor<H>>,
    pub hits: Vec<H>,
    /// The length of the first window of the next search.
    first_len: usize,
}

/// Any [`Scan`] that reports `H`: the source of iterators, streams and parallel searches.
pub struct Scanner<H: Send> {
    pub(super) longest_window: usize,
    pub(super) encoding: Encoding,
    pool: Pool<Work<H>>,
}

impl<H: Copy + Send + 'static> Scanner<H> {
    /// Erases the type of `scan`.
    pub fn new<S: Scan<Hit = H>>(scan: S, encoding: Encoding) -> Self {
        let (cold, longest_window) = (scan.cold(), scan.longest_window());
        let shared = Arc::new((scan, cold));
        let cursor = move || {
            let (state, scratch) = (shared.1.clone(), shared.0.scratch());
            Box::new(Running { shared: shared.clone(), state, scratch }) as _
        };
        Self::erased(Box::new(cursor), longest_window, encoding)
    }

    /// The rest of [`new`](Self::new), compiled once for all kernels.
    #[inline(never)]
    fn erased(cursor: MakeCursor<H>, longest_window: usize, encoding: Encoding) -> Self {
        let first_len = longest_window / FIRST_SHARE;
        let pool = Pool::new(move || Work {
            cursor: cursor(),
            hits: Vec::with_capacity(FEW_HITS),
            first_len,
        });
        Self { longest_window, encoding, pool }
    }

    /// A cursor in the cold state.
    #[inline]
    pub(super) fn work(&self) -> Pooled<'_, Work<H>> {
        let mut work = self.pool.get();
        work.cursor.reset();
        work.hits.clear();
        work
    }

    /// A scan of its own, in the cold state.
    pub fn cursor(&self) -> Box<dyn Cursor<H>> {
        self.work().keep().cursor
    }

    /// The length of window that the kernel works best on.
    pub fn longest_window(&self) -> usize {
        self.longest_window
    }

    /// How the text divides into symbols.
    pub fn encoding(&self) -> Encoding {
        self.encoding
    }

    /// The hits of the matches that start in `window`, found lazily.
    #[inline]
    pub fn hits<'a>(&'a self, window: Window<'a>) -> Hits<'a, H> {
        let rest = Some(window.numbered());
        let work = self.work();
        Hits {
            window_len: work.first_len,
            work,
            encoding: self.encoding,
            rest,
            scanned: 0,
            longest_window: self.longest_window,
            given: 0,
        }
    }
}

/// The lazy iterator of [`Scanner::hits`].
#[derive(Debug)]
pub struct Hits<'a, H: Send> {
    work: Pooled<'a, Work<H>>,
    encoding: Encoding,
    /// The text not yet scanned.
    rest: Option<Window<'a>>,
    window_len: usize,
    longest_window: usize,
    /// How many of the last window's hits have been given out.
    given: usize,
    /// The bytes that have been scanned.
    scanned: usize,
}

impl<H: Send> Drop for Hits<'_, H> {
    #[inline]
    fn drop(&mut self) {
        let Work { hits, first_len, .. } = &mut *self.work;
        if self.scanned > 8 * *first_len {
            *first_len = (2 * *first_len).min(self.longest_window / FIRST_SHARE);
        } else if hits.len() >= self.given + MANY_UNUSED
            && (self.rest.is_some() || self.scanned > SHORT_TEXT)
        {
            *first_len = (2 * self.scanned * (self.given + 1) / hits.len())
                .clamp(SHORTEST_WINDOW.min(*first_len), *first_len);
        }
    }
}

impl<H: Send + 'static> Hits<'_, H> {
    /// Puts `first`, hits that were found in another way, before the scan's own. No hit may have
    /// been taken from the iterator yet.
    pub fn after(mut self, first: Vec<H>) -> Self {
        self.work.hits.extend(first);
        self
    }

    /// Whether the text is one short window with no hit. If it is short, this scans it.
    #[inline]
    pub fn is_short_and_empty(&mut self) -> bool {
        self.rest.is_some_and(|rest| rest.bytes.len() <= self.window_len)
            && self.work.hits.is_empty()
            && self.refill().is_some()
            && self.work.hits.is_empty()
    }

    /// Replaces the hits held with those of the next window, if there is one.
    fn refill(&mut self) -> Option<()> {
        let rest = self.rest.take()?;
        // Each window has a cost of its own, so a text that is nearly short enough isn't cut.
        let fits = rest.bytes.len() <= self.longest_window.min(4 * self.window_len);
        let (window, rest) =
            if fits { (rest, None) } else { rest.cut(self.window_len, self.encoding) };
        if rest.is_some() {
            checkpoint();
        }
        (self.rest, self.scanned) = (rest, self.scanned + window.bytes.len());
        let growth = if self.window_len < self.longest_window / FIRST_SHARE { 2 } else { 8 };
        self.window_len = self.longest_window.min(self.window_len * growth);
        let Work { cursor, hits, .. } = &mut *self.work;
        hits.clear();
        self.given = 0;
        cursor.scan(window, hits);
        Some(())
    }
}

impl Hits<'_, usize> {
    /// The next end from `least` on. The matches that start before `start` may be left out, so text
    /// before that is not scanned.
    #[inline]
    pub(crate) fn next_from(&mut self, start: usize, least: usize) -> Option<usize> {
        loop {
            self.given +=
                self.work.hits[self.given..].iter().take_while(|&&end| end < least).count();
            if self.given < self.work.hits.len() {
                return self.next();
            }
            if let Some(rest) = self.rest.as_mut().filter(|rest| rest.offset < start) {
                *rest = rest.rest(start - rest.offset, self.encoding);
                self.work.cursor.reset();
                self.window_len = self.longest_window / FIRST_SHARE;
            }
            self.refill()?;
        }
    }
}

impl<H: Copy + Send + 'static> Iterator for Hits<'_, H> {
    type Item = H;

    #[inline]
    fn next(&mut self) -> Option<H> {
        loop {
            if let Some(&hit) = self.work.hits.get(self.given) {
                self.given += 1;
                return Some(hit);
            }
            self.refill()?;
        }
    }

    fn count(mut self) -> usize {
        self.window_len = self.longest_window;
        let mut count = self.work.hits.len() - self.given;
        while self.refill().is_some() {
            count += self.work.hits.len();
        }
        count
    }
}
