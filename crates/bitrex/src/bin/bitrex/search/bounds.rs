//! Where a line of a block starts and ends.

use memchr::{memchr, memrchr};
use std::ops::Range;

/// The line that holds an offset, without its newline.
pub(super) fn line_around(text: &[u8], at: usize) -> Range<usize> {
    memrchr(b'\n', &text[..at]).map_or(0, |newline| newline + 1)..line_end(text, at)
}

pub(super) fn line_end(text: &[u8], from: usize) -> usize {
    memchr(b'\n', &text[from..]).map_or(text.len(), |newline| from + newline)
}
