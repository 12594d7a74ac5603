//! Prefetching the next chunks.
//!
//! While the machine works on one chunk, it asks for the text 8 KiB further on. The requests are
//! spread out, a cache line or a few at a time, between the operations.

use automaton_core::kernel::vector::{Isa, prefetch};

/// The text to fetch from memory while a chunk is worked on. The transposition reads it out of
/// order, which the processor's own prefetcher follows badly.
pub(crate) struct Prefetcher<'a> {
    pub text: &'a [u8],
    pub at: usize,
    pub end: usize,
}

impl Prefetcher<'_> {
    #[inline(always)]
    pub fn fetch<S: Isa>(&mut self, isa: S, lines: usize) {
        if self.at < self.end {
            (0..lines).for_each(|line| prefetch(isa, self.text, self.at + 64 * line));
            self.at += 64 * lines;
        }
    }
}
