//! Every match, not just those that are chosen as spans: in `abb`, the pattern `ab+` has both `ab`
//! and `abb`.
//!
//! A scan for ends says where matches may start: within a match's greatest length before an end.
//! From each such offset an anchored search then lists the ends, so the matches come in order and
//! only those of one start are held.

use crate::backend::Backend;
use crate::hit::Match;
use crate::input::Scope;
use automaton_core::kernel::{Encoding, Pace, Window};
use std::borrow::Cow;
use std::ops::Range;

/// So many ends are fetched by one scan.
const ENDS_AT_ONCE: usize = 256;

/// An engine, and what bounds its matches.
#[derive(Clone, Copy)]
pub(crate) struct Bounded<'a> {
    pub backend: &'a Backend,
    pub encoding: Encoding,
    pub by_lines: bool,
    /// The most bytes on each side of a match that assertions can read.
    pub context: usize,
    /// No match has more bytes than this, or none that is wanted.
    pub reach: usize,
}

/// The non-empty matches on one strand, by start, end and pattern.
pub(crate) struct Substrings<'a> {
    engine: Bounded<'a>,
    text: Cow<'a, [u8]>,
    /// The [serial](Window::serial) that all the searches of the text share.
    serial: u64,
    /// The offsets from which matches are still to be listed, and the offset by which they must
    /// end.
    starts: Range<usize>,
    end: usize,
    /// The first offset after the last start at which a match may end; and some later ends, from
    /// right to left.
    next_end: usize,
    later_ends: Vec<usize>,
    /// The matches from the last start that are still to be given out, the longest first.
    ready: Vec<Match>,
    pace: Pace,
}

impl<'a> Substrings<'a> {
    /// The matches that start at one of the offsets `starts` of a text, and end by `end`.
    pub fn new(engine: Bounded<'a>, text: Cow<'a, [u8]>, starts: Range<usize>, end: usize) -> Self {
        let (later_ends, ready, pace) = Default::default();
        let serial = Window::whole(&text).numbered().serial;
        Self { engine, text, serial, starts, end, next_end: 0, later_ends, ready, pace }
    }

    /// The matches that a scope allows.
    pub fn within(engine: Bounded<'a>, scope: Scope<'a>) -> Self {
        Self::new(engine, scope.text.into(), scope.starts(), scope.end)
    }

    /// The next offset at which a match may start.
    fn next_start(&mut self) -> Option<usize> {
        let (Bounded { backend, encoding, by_lines, reach, .. }, text) = (self.engine, &*self.text);
        while !self.starts.is_empty() && self.next_end <= self.starts.start {
            let start = self.starts.start;
            if self.later_ends.is_empty() {
                let end = self.end.min(self.starts.end.saturating_add(reach));
                let whole = Window { serial: self.serial, ..Window::whole(text) };
                let ends =
                    whole.lend(|| backend.ends(Scope { text, start, end, is_anchored: false }));
                let ends = ends.map(|hit| hit.end).filter(|&end| end > start);
                self.later_ends.extend(ends.take(ENDS_AT_ONCE));
                self.later_ends.reverse();
            }
            let Some(end) = self.later_ends.pop() else {
                self.starts.start = self.starts.end;
                return None;
            };
            let first = start.max(end.saturating_sub(reach));
            let before = text.get(first..end).filter(|_| by_lines).unwrap_or_default();
            let line = memchr::memrchr(b'\n', before).map_or(first, |at| first + at + 1);
            (self.next_end, self.starts.start) = (end, line);
        }
        let start = self.starts.next()?;
        Some(if encoding.floor(text, start) == start { start } else { return self.next_start() })
    }
}

impl Iterator for Substrings<'_> {
    type Item = Match;

    fn next(&mut self) -> Option<Match> {
        while self.ready.is_empty() {
            self.pace.step();
            let start = self.next_start()?;
            let end = self.end.min(start.saturating_add(self.engine.reach));
            let scope = Scope { text: &self.text, start, end, is_anchored: true };
            let whole = Window { serial: self.serial, ..Window::whole(&self.text) };
            let ends = whole.lend(|| self.engine.backend.ends(scope));
            let ends = ends.filter(|hit| hit.end > start);
            self.ready.extend(ends.map(|hit| hit.with_range(start..hit.end)));
            self.ready.reverse();
        }
        self.pace.step();
        self.ready.pop()
    }
}
