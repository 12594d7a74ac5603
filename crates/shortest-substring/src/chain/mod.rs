//! The kernel for the usual kind of pattern: pieces with gaps between them.
//!
//! A *piece* is a set of words of one length, and a *gap* is a repetition of one class.
//! `ATG([ACGT]{3})*(TAA|TAG|TGA)` is one *chain* of them and `water.*fire|fire.*water` is two;
//! `"([^"\\]|\\.)*"` is none, since its loop is not over one class.
//!
//! The vector scan finds where each piece ends, which tells where it starts. Each such find is an
//! *event*. What the paper does for every state at every offset is then done only at the events:
//! the latest start is carried along the chain. A piece is only sought, and a gap's text only
//! checked, while a start waits.

mod gap;
mod literal;
mod piece;
mod shape;
mod text;

use crate::run::Run;
use crate::search::Start;
use automaton_core::kernel::{Pattern, Scan, Symbol, Window, tally};
use automaton_core::{Info, Options, Simd, Span};
use gap::{EVENTS, Gap, GapPass, GapState};
use piece::Piece;
use std::cmp::Reverse;
use std::sync::Arc;
use text::{Event, Text};

/// The text is taken in blocks of this many bytes, so that a block stays in the cache while every
/// piece is sought in it.
const BLOCK: usize = 1 << 16;
const LONGEST_SYMBOL: usize = 4;

/// A segment of a chain, with the gap before it unless it is the first.
struct Stage {
    gap: Option<Gap>,
    pieces: Vec<Piece>,
}

/// The kernel.
pub(crate) struct Chains {
    pattern: Arc<Pattern>,
    chains: Vec<Vec<Stage>>,
    /// Bytes enough for the longest piece and one more symbol.
    context: usize,
    simd: Option<Simd>,
}

/// What a scan remembers.
#[derive(PartialEq, Eq)]
pub(crate) struct State {
    /// The last `context` bytes, for the pieces that cross into the next window. A scan that
    /// starts cold in mid-text lacks them, so it equals no other until it has read that many.
    tail: Vec<u8>,
    /// The symbol before the tail, while the tail is so short that a piece may start with it.
    before_tail: Option<Symbol>,
    /// The state of the gap before each piece that has a gap before it.
    open: Vec<GapState>,
    /// The start of the last match, while a piece that has yet to end may start before it.
    matched: Start,
}

impl Clone for State {
    fn clone(&self) -> Self {
        let mut tail = Vec::with_capacity(self.tail.capacity());
        tail.extend(&self.tail);
        Self { tail, before_tail: self.before_tail, open: self.open.clone(), matched: self.matched }
    }

    fn clone_from(&mut self, source: &Self) {
        self.tail.clone_from(&source.tail);
        self.open.clone_from(&source.open);
        (self.before_tail, self.matched) = (source.before_tail, source.matched);
    }
}

/// The events of one block.
pub(crate) struct Events {
    entering: Vec<Event>,
    leaving: Vec<Event>,
    complete: Vec<Event>,
}

impl Chains {
    /// `None` if the pattern is not of this kind, or its pieces would pass a limit.
    pub fn new(pattern: &Arc<Pattern>, options: &Options) -> Option<Self> {
        let (mut options, simd) = (*options, options.simd);
        options.limits.memory = options.limits.memory.checked_sub(pattern.bytes())?;
        let mut piece = |(symbols, words): (usize, shape::Words)| {
            let piece = Piece::new(symbols, words, options)?;
            options.limits.memory = options.limits.memory.checked_sub(piece.table_bytes())?;
            Some(piece)
        };
        let mut chains = Vec::new();
        for chain in shape::chains(pattern)? {
            let gaps = chain.gaps.into_iter().map(|(members, length)| {
                Some(Gap { run: Run::new(members, pattern.alphabet(), simd), length })
            });
            let stage = |(gap, segment): (_, shape::Segment)| {
                let pieces = segment.pieces.into_iter().map(&mut piece).collect::<Option<_>>()?;
                Some(Stage { gap, pieces })
            };
            chains.push(
                [None]
                    .into_iter()
                    .chain(gaps)
                    .zip(chain.segments)
                    .map(stage)
                    .collect::<Option<_>>()?,
            );
        }
        let kernel = Self { pattern: pattern.clone(), chains, context: 0, simd: None };
        let context = LONGEST_SYMBOL * (kernel.pieces().map(|piece| piece.symbols).max()? + 1);
        let simd = kernel.pieces().find_map(Piece::simd);
        Some(Self { context, simd, ..kernel })
    }

    fn pieces(&self) -> impl Iterator<Item = &Piece> {
        self.chains.iter().flatten().flat_map(|stage| &stage.pieces)
    }

    pub fn describe(&self, info: &mut Info) {
        info.kernel = format!("chains, pieces = {}", self.pieces().count());
        info.simd = self.simd;
        info.table_bytes = self.pieces().map(Piece::table_bytes).sum();
    }

    /// Appends the hits from the offset `from` on. The part of `text` before `from` is only there
    /// for the pieces that begin in it.
    fn pass(
        &self,
        (open, matched): (&mut [GapState], &mut Start),
        events: &mut Events,
        text: Text<'_>,
        mut from: usize,
        hits: &mut Vec<Span>,
    ) {
        loop {
            let to = text.ceil(from + BLOCK);
            let last = text.last && to == text.end();
            self.complete(
                open,
                events,
                Text { bytes: text.get(text.offset..to), last, ..text },
                from,
            );
            for Event { start, end } in events.complete.drain(..) {
                if start > *matched {
                    *matched = start;
                    hits.extend(start.offset().map(|start| Span { start, end }));
                }
            }
            open.iter_mut().for_each(|open| open.normalize(*matched));
            if to == text.end() {
                return;
            }
            from = to;
        }
    }

    /// Finds the matches of whole chains that end from `from` on, by end and then latest start.
    fn complete(&self, open: &mut [GapState], events: &mut Events, text: Text<'_>, from: usize) {
        let Events { entering, leaving, complete } = events;
        let in_order = |event: &Event| (event.end, Reverse(event.start));
        let mut open = open.iter_mut();
        for chain in &self.chains {
            for (index, stage) in chain.iter().enumerate() {
                let is_last = index + 1 == chain.len();
                let found = if is_last { &mut *complete } else { &mut *leaving };
                for piece in &stage.pieces {
                    let Some(gap) = &stage.gap else {
                        piece.find(text, from, text.end(), found);
                        continue;
                    };
                    let open = open.next().expect("each piece after a gap has its state");
                    GapPass::new(gap, open, text, entering).cross(piece, from, is_last, found);
                }
                if stage.pieces.len() > 1 {
                    leaving.sort_unstable_by_key(in_order);
                }
                std::mem::swap(entering, leaving);
                leaving.clear();
            }
        }
        complete.sort_unstable_by_key(in_order);
    }
}

impl Scan for Chains {
    type Hit = Span;
    type State = State;
    type Scratch = Events;

    fn cold(&self) -> State {
        let stages = self.chains.iter().flatten();
        let gaps = stages.flat_map(|stage| stage.pieces.iter().filter_map(|_| stage.gap.as_ref()));
        let tail = Vec::with_capacity(self.context + LONGEST_SYMBOL);
        State {
            tail,
            before_tail: None,
            open: gaps.map(GapState::new).collect(),
            matched: Start::NONE,
        }
    }

    fn scratch(&self) -> Events {
        let [entering, leaving, complete] = [(); 3].map(|()| Vec::with_capacity(EVENTS));
        Events { entering, leaving, complete }
    }

    fn scan(
        &self,
        state: &mut State,
        events: &mut Events,
        window: Window<'_>,
        hits: &mut Vec<Span>,
    ) {
        tally::note("shortest chains", self.simd);
        let State { tail, before_tail, open, matched } = state;
        let alphabet = self.pattern.alphabet();
        let encoding = alphabet.encoding();
        let whole = Text {
            alphabet,
            bytes: window.bytes,
            offset: window.offset,
            before: window.before,
            last: window.last,
        };
        let mut rest = Some(window);
        if tail.is_empty() {
            *before_tail = window.before;
        } else {
            // The window's first bytes are scanned in a copy, where the tail stands before them.
            let head;
            (head, rest) = window.cut(self.context, encoding);
            let offset = window.offset - tail.len();
            tail.extend_from_slice(head.bytes);
            let seam =
                Text { alphabet, bytes: tail, offset, before: *before_tail, last: head.last };
            self.pass((open, matched), events, seam, window.offset, hits);
        }
        let kept = |bytes: &[u8]| encoding.floor(bytes, bytes.len().saturating_sub(self.context));
        if let Some(rest) = rest {
            self.pass((open, matched), events, whole, rest.offset, hits);
            tail.clear();
            tail.extend_from_slice(&window.bytes[kept(window.bytes)..]);
        } else {
            tail.drain(..kept(tail));
        }
        if tail.len() >= self.context {
            *before_tail = None;
        }
        if *matched < Start::at(whole.end() - tail.len()) {
            *matched = Start::NONE;
        }
    }
}
