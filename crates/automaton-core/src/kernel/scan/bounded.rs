//! A [`Scan`] made from a search that keeps no state, for matches of bounded length.
//!
//! The state is the last bytes of the text, which are searched again with the next window. If no
//! match is longer than 5 bytes and one window ends in `a hor`, those 5 bytes are put before the
//! next window, so that `horse` is found across the cut.

use super::scanner::{LONGEST_WINDOW, Scan};
use super::window::Window;
use crate::kernel::pattern::{Encoding, Symbol};

/// A search of one window alone.
pub trait Bounded: Send + Sync + 'static {
    /// What it reports.
    type Hit: Copy + Send + 'static;
    /// Working memory.
    type Scratch: Default + Send + 'static;

    /// The most bytes in a match.
    fn longest(&self) -> usize;

    /// As [`Scan::longest_window`].
    fn longest_window(&self) -> usize {
        LONGEST_WINDOW
    }

    /// As [`Scan::scan`], for the matches within `window` that end at `from` in the haystack or
    /// later.
    fn search(
        &self,
        scratch: &mut Self::Scratch,
        window: Window<'_>,
        from: usize,
        hits: &mut Vec<Self::Hit>,
    );
}

/// A [`Bounded`] search as a scan.
pub struct Overlapped<B>(pub B, pub Encoding);

/// The last bytes, and the symbol before them.
#[derive(Debug, Default, PartialEq)]
pub struct Tail(Vec<u8>, Option<Symbol>);

impl Clone for Tail {
    fn clone(&self) -> Self {
        Self(self.0.clone(), self.1)
    }

    fn clone_from(&mut self, source: &Self) {
        self.0.clone_from(&source.0);
        self.1 = source.1;
    }
}

impl<B: Bounded> Scan for Overlapped<B> {
    type Hit = B::Hit;
    type State = Tail;
    type Scratch = (B::Scratch, Vec<u8>);

    fn cold(&self) -> Tail {
        Tail::default()
    }

    fn scratch(&self) -> Self::Scratch {
        Default::default()
    }

    fn longest_window(&self) -> usize {
        self.0.longest_window()
    }

    fn scan(
        &self,
        tail: &mut Tail,
        (scratch, joined): &mut Self::Scratch,
        window: Window<'_>,
        hits: &mut Vec<B::Hit>,
    ) {
        let (mut all, mut from) = (window, window.offset);
        if !tail.0.is_empty() {
            // Of a long window, only the start is copied: as far as a match from the tail can
            // reach.
            let longest = self.0.longest();
            let is_long = window.bytes.len() / 8 > longest;
            let head = if is_long { window.cut(longest + 1, self.1).0 } else { window };
            joined.clone_from(&tail.0);
            joined.extend_from_slice(head.bytes);
            let seam = Window {
                offset: window.offset - tail.0.len(),
                before: tail.1,
                last: head.last,
                ..Window::whole(joined)
            };
            if is_long {
                self.0.search(scratch, seam, from, hits);
                from += head.bytes.len();
            } else {
                all = seam;
            }
        }
        self.0.search(scratch, all, from, hits);
        if !window.last {
            let start = self.1.floor(all.bytes, all.bytes.len().saturating_sub(self.0.longest()));
            let kept = all.rest(start, self.1);
            kept.bytes.clone_into(&mut tail.0);
            tail.1 = kept.before;
        }
    }
}
