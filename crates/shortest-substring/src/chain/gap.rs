//! Carrying starts across a gap, from the ends of one segment to a piece of the next.
//!
//! In `<a>.*</a>`, each `<a>` puts its start into the gap `.*`. When a `</a>` is found, the latest
//! start in the gap leaves with it and gives a shortest match. A symbol that is not of the gap's
//! class, here `\n`, drops every start in the gap.
//!
//! A gap may also count its symbols, on a *clock*. In `ATG(...)*TAA`, a start can only leave a
//! multiple of three symbols after it entered, so the latest start is kept for each reading of the
//! clock modulo 3.

use super::piece::Piece;
use super::shape::Length;
use super::text::{Event, Text};
use crate::run::Run;
use crate::search::Start;
use std::collections::VecDeque;

/// The gap's text is checked at least this many bytes ahead of need, so that one call serves many
/// events. While events are dense, the distance doubles up to [`MOST_AHEAD`].
const LEAST_AHEAD: usize = 256;
const MOST_AHEAD: usize = 4096;
/// Room for the events of a short text, so that searching it allocates nothing.
pub(super) const EVENTS: usize = 128;

/// Any number of symbols of one class that `length` allows.
pub(super) struct Gap {
    pub run: Run,
    pub length: Length,
}

/// A partial match in a gap of bounded length.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Bounded {
    start: Start,
    /// The last reading of the clock at which it can leave.
    until: usize,
}

/// The partial matches that have entered a gap and can still leave it.
#[derive(PartialEq, Eq)]
pub(super) struct GapState {
    /// The offset that the gap has been followed to. It trails the scan by a piece's length.
    at: usize,
    /// The partial matches that have yet to enter the gap, at `at` or beyond.
    waiting: Vec<Event>,
    /// The symbols passed; in a loop, modulo its stride. It is 0 between windows.
    clock: usize,
    /// In a loop: for each reading of the clock, the latest start that entered at it.
    latest: Vec<Start>,
    /// In a bounded gap: the partial matches that no later start outlasts, the latest start first.
    bounded: VecDeque<Bounded>,
    /// How many starts `latest` or `bounded` holds.
    inside: usize,
}

impl Clone for GapState {
    fn clone(&self) -> Self {
        let mut clone = Self::with_stride(0);
        clone.clone_from(self);
        clone
    }

    fn clone_from(&mut self, source: &Self) {
        (self.at, self.clock, self.inside) = (source.at, source.clock, source.inside);
        self.waiting.clone_from(&source.waiting);
        self.latest.clone_from(&source.latest);
        self.bounded.clone_from(&source.bounded);
    }
}

impl GapState {
    pub fn new(gap: &Gap) -> Self {
        Self::with_stride(if let Length::Loop { stride, .. } = gap.length { stride } else { 0 })
    }

    fn with_stride(stride: usize) -> Self {
        let (waiting, bounded) = (Vec::with_capacity(EVENTS), VecDeque::with_capacity(EVENTS));
        Self { at: 0, waiting, clock: 0, latest: vec![Start::NONE; stride], bounded, inside: 0 }
    }

    /// Drops the starts up to `matched`, and sets the clock back to 0, so that two scans with equal
    /// partial matches are in equal states.
    pub fn normalize(&mut self, matched: Start) {
        self.waiting.retain(|event| event.start > matched);
        self.bounded.retain(|entry| entry.start > matched);
        self.bounded.iter_mut().for_each(|entry| entry.until -= self.clock);
        self.latest.iter_mut().for_each(|start| *start = start.after(matched));
        if !self.latest.is_empty() {
            self.latest.rotate_left(self.clock);
        }
        self.clock = 0;
        self.inside =
            self.bounded.len() + self.latest.iter().filter(|&&s| s != Start::NONE).count();
    }
}

/// One gap being followed through one block of text.
pub(super) struct GapPass<'a> {
    gap: &'a Gap,
    open: &'a mut GapState,
    text: Text<'a>,
    /// How many of the waiting partial matches have entered the gap.
    entered: usize,
    /// The text from `open.at` up to here is known to be of the gap's class.
    clear: usize,
    /// From here to `clear`, each symbol is one byte.
    narrow: usize,
    /// How far ahead the last check went.
    ahead: usize,
}

impl<'a> GapPass<'a> {
    /// `entering` are the block's partial matches up to the gap, in the order of their ends.
    pub fn new(gap: &'a Gap, open: &'a mut GapState, text: Text<'a>, entering: &[Event]) -> Self {
        open.waiting.extend_from_slice(entering);
        Self { gap, open, text, entered: 0, clear: 0, narrow: 0, ahead: 0 }
    }

    /// Appends the partial matches that leave the gap by a word of `piece` that ends at `from` or
    /// later. With `is_last_segment` they are whole matches, so their starts are then dropped from
    /// the gap.
    pub fn cross(
        mut self,
        piece: &Piece,
        mut from: usize,
        is_last_segment: bool,
        found: &mut Vec<Event>,
    ) {
        // The piece is sought only where a start waits, in a span of text from there. The span
        // doubles as long as the places where starts wait lie close together.
        let mut span = 0;
        while let Some(exit) = self.next_exit() {
            span = if exit > from + span { 0 } else { 2 * span }.max(piece.least_span());
            from = from.max(exit);
            let (to, known) = (self.text.ceil(from + span), found.len());
            piece.find(self.text, from, to, found);
            let mut kept = known;
            for index in known..found.len() {
                let Event { start, end } = found[index];
                let start = self.leave(start.offset().unwrap_or_default(), is_last_segment);
                found[kept] = Event { start, end };
                kept += usize::from(start != Start::NONE);
            }
            found.truncate(kept);
            if to == self.text.end() {
                break;
            }
            self.reach(self.text.back(to, piece.symbols));
            from = to;
        }
        self.reach(self.text.back(self.text.end(), piece.symbols));
        self.open.waiting.drain(..self.entered);
    }

    /// The least offset at which a partial match may leave.
    fn next_exit(&self) -> Option<usize> {
        match self.open.inside {
            0 => self.open.waiting.get(self.entered).map(|event| event.end),
            _ => Some(self.open.at),
        }
    }

    /// The latest start that can leave the gap at `offset`. Offsets must ascend.
    #[inline(always)]
    fn leave(&mut self, offset: usize, is_last_segment: bool) -> Start {
        self.reach(offset);
        let open = &mut *self.open;
        let Some(latest) = open.latest.get_mut(open.clock) else {
            let start = open.bounded.front().map_or(Start::NONE, |entry| entry.start);
            if is_last_segment {
                open.bounded.clear();
                open.inside = 0;
            }
            return start;
        };
        let start = *latest;
        if is_last_segment {
            open.inside -= usize::from(start != Start::NONE);
            *latest = Start::NONE;
        }
        start
    }

    /// Follows the gap up to `offset`, and lets in the partial matches that reach it by then.
    #[inline(always)]
    fn reach(&mut self, offset: usize) {
        let least = usize::from(matches!(self.gap.length, Length::Loop { nonempty: true, .. }));
        let due = |event: &&Event| event.end + least <= offset;
        while let Some(&event) = self.open.waiting.get(self.entered).filter(due) {
            self.pass(event.end);
            self.enter(event.start);
            self.entered += 1;
        }
        self.pass(offset);
    }

    #[inline(always)]
    fn enter(&mut self, start: Start) {
        let open = &mut *self.open;
        match self.gap.length {
            Length::Loop { .. } => {
                let latest = &mut open.latest[open.clock];
                open.inside += usize::from(*latest == Start::NONE);
                *latest = start.max(*latest);
            }
            Length::UpTo(most) => {
                while open.bounded.back().is_some_and(|entry| entry.start <= start) {
                    open.bounded.pop_back();
                }
                open.bounded.push_back(Bounded { start, until: open.clock + most });
                open.inside = open.bounded.len();
            }
        }
    }

    /// Follows the gap over the text up to `to`.
    #[inline(always)]
    fn pass(&mut self, to: usize) {
        let from = std::mem::replace(&mut self.open.at, to);
        if to > self.clear && (self.open.inside == 0 || !self.is_clear(from, to)) {
            return;
        }
        let open = &mut *self.open;
        let symbols = || match from >= self.narrow {
            true => to - from,
            false => self.text.get(from..to).iter().filter(|&&byte| byte & 0xC0 != 0x80).count(),
        };
        match self.gap.length {
            Length::Loop { stride: 1, .. } => {}
            Length::Loop { stride, .. } => open.clock = (open.clock + symbols()) % stride,
            Length::UpTo(_) => {
                open.clock += symbols();
                while open.bounded.front().is_some_and(|entry| entry.until < open.clock) {
                    open.bounded.pop_front();
                }
                open.inside = open.bounded.len();
            }
        }
    }

    /// Whether every symbol of `from..to` is of the gap's class. If not, it drops all the starts in
    /// the gap.
    #[inline(never)]
    fn is_clear(&mut self, from: usize, to: usize) -> bool {
        let known = self.clear.max(from);
        self.ahead = if known > self.clear + self.ahead { 0 } else { 2 * self.ahead }
            .clamp(LEAST_AHEAD, MOST_AHEAD);
        let unknown = self.text.get(known..self.text.ceil(to.max(known + self.ahead)));
        let (len, narrow) = self.gap.run.measure(self.text.alphabet, unknown);
        self.clear = known + len;
        self.narrow = if narrow { self.narrow } else { self.clear };
        if self.clear < to {
            self.open.latest.fill(Start::NONE);
            self.open.bounded.clear();
            self.open.inside = 0;
        }
        self.clear >= to
    }
}
