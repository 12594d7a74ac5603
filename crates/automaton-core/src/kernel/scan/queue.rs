//! Spans that one pass has found, to be given out one at a time.
//!
//! A pass over `to be` for `\w+` writes the offsets 0, 2, 3 and 5 into an array. The iterator then
//! reads them off in pairs, as `0..2` and `3..5`.

use crate::Span;

/// A fixed array of spans. Each span is two *edges*, its start and its end. A pass may write the
/// edges of a span that it then doesn't count, which spares it a branch.
pub(crate) struct Queue {
    edges: [usize; 4 * Self::ROOM],
    given: usize,
    len: usize,
}

/// How far a pass got.
pub(crate) struct Pass {
    /// Where the attempt that it left unfinished began.
    pub unfinished: usize,
    pub stopped: usize,
    /// Whether a further pass would not finish that attempt either.
    pub is_stuck: bool,
}

impl Queue {
    /// While the queue has fewer spans than this, it has room for this many more.
    pub const ROOM: usize = 128;

    pub fn new() -> Self {
        Self { edges: [0; _], given: 0, len: 0 }
    }

    #[inline(always)]
    pub fn set(&mut self, edge: usize, offset: usize) {
        self.edges[edge % self.edges.len()] = offset;
    }

    #[inline(always)]
    pub fn edge(&self, edge: usize) -> usize {
        self.edges[edge % self.edges.len()]
    }

    /// Makes the first `spans` spans of the array the ones to give out.
    pub fn hold(&mut self, spans: usize) {
        (self.given, self.len) = (0, spans);
    }

    #[inline(always)]
    pub fn pop(&mut self) -> Option<Span> {
        let next = Some(self.given).filter(|&next| next < self.len)?;
        self.given += 1;
        Some(Span { start: self.edge(2 * next), end: self.edge(2 * next + 1) })
    }
}
