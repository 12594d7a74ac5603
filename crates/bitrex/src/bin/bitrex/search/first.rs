//! `--first` in a block of many lines or sequences.
//!
//! A search of one line stops at the first rule that matches, and a scan of the whole block passes
//! quickly over the lines that no rule matches. So lines are searched one by one for as long as
//! many of them match. After that, a scan finds the lines that are worth a search.

use super::bounds::{line_around, line_end};
use crate::engine::Engine;
use bitrex::Match;
use std::ops::Range;

/// Lines are searched one by one until so many have no match, and `MISSES_PER_HIT` more for each
/// that has one.
const FREE_MISSES: usize = 16;
const MISSES_PER_HIT: usize = 3;

/// Calls `each` with every line of `text` that matches, and its [hit](Engine::first_or_empty). The
/// hit's offsets count from the start of its line.
pub(super) fn in_lines(engine: &Engine, text: &[u8], mut each: impl FnMut(Range<usize>, Match)) {
    let mut search = |line: Range<usize>| {
        engine.first_or_empty(&text[line.clone()]).map(|hit| each(line, hit)).is_some()
    };
    let (mut start, mut misses_left) = (0, FREE_MISSES);
    while misses_left > 0 {
        let end = line_end(text, start);
        misses_left =
            if search(start..end) { misses_left + MISSES_PER_HIT } else { misses_left - 1 };
        if end == text.len() {
            return;
        }
        start = end + 1;
    }
    let mut unsearched = start;
    for at in engine.line_ends(&text[start..]).map(|hit| start + hit.end) {
        if at >= unsearched {
            let line = line_around(text, at);
            unsearched = line.end + 1;
            search(line);
        }
    }
}
