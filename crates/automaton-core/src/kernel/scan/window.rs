//! A stretch of the haystack, with what a kernel must know of the text around it.
//!
//! Kernels are given a text one window at a time. If `scat` is cut after the `s`, the second window
//! has the bytes `cat`, the offset 1 and `s` as the symbol before it. So a kernel reports offsets
//! in the whole text, and knows that `\b` doesn't hold at the window's start.

use crate::kernel::pattern::{Alphabet, ClassId, ContextId, Encoding, Pattern, Side, Symbol};
use crate::kernel::support::checkpoint;
use std::cell::Cell;
use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering};

/// A walk lets the search be interrupted after each stretch of this many bytes. One step of a long
/// pattern can take a millisecond.
const BETWEEN_CHECKPOINTS: usize = 1 << 10;

/// A stretch of the haystack that starts and ends between symbols.
#[derive(Clone, Copy, Debug)]
pub struct Window<'a> {
    /// The text.
    pub bytes: &'a [u8],
    /// The offset of `bytes` in the haystack.
    pub offset: usize,
    /// The symbol before `bytes`, unless the haystack starts here.
    pub before: Option<Symbol>,
    /// Whether the haystack ends after `bytes`.
    pub last: bool,
    /// All the text that look-around may read. `bytes` is a slice of it.
    pub surroundings: &'a [u8],
    /// A number that identifies the text in `surroundings`, or 0 if it has none yet. Look-around
    /// keeps what it has learnt of a text under this number.
    pub serial: u64,
}

/// A serial number that no other call gives. Each thread takes a block of numbers at a time.
#[inline]
fn next_serial() -> u64 {
    const BLOCK: u64 = 1 << 20;
    static BLOCKS: AtomicU64 = AtomicU64::new(1);
    thread_local!(static NEXT: Cell<u64> = const { Cell::new(0) });
    let serial = match NEXT.get() {
        next if next.is_multiple_of(BLOCK) => BLOCKS.fetch_add(1, Ordering::Relaxed) * BLOCK,
        next => next,
    };
    NEXT.set(serial + 1);
    serial
}

thread_local! {
    /// The address, the length and the serial of the text that is [lent](Window::lend).
    static LENT: Cell<(usize, usize, u64)> = const { Cell::new((0, 0, 0)) };
}

impl<'a> Window<'a> {
    /// A whole haystack.
    #[inline]
    pub fn whole(bytes: &'a [u8]) -> Self {
        Self { bytes, offset: 0, before: None, last: true, surroundings: bytes, serial: 0 }
    }

    /// The window with a [`serial`](Self::serial), which its parts inherit.
    #[inline]
    pub fn numbered(self) -> Self {
        let text = self.surroundings;
        let serial = match (self.serial, LENT.get()) {
            (0, (at, len, lent)) if (at, len) == (text.as_ptr().addr(), text.len()) => lent,
            (0, _) => next_serial(),
            (own, _) => own,
        };
        Self { serial, ..self }
    }

    /// Runs a call that takes the window's text as plain bytes, and gives those bytes the window's
    /// serial meanwhile. A loop of such calls over the hits in one text then shares what
    /// look-around has learnt.
    #[inline]
    pub fn lend<T>(&self, call: impl FnOnce() -> T) -> T {
        struct Restore((usize, usize, u64));
        impl Drop for Restore {
            fn drop(&mut self) {
                LENT.set(self.0);
            }
        }
        let text = self.surroundings;
        let lent = (text.as_ptr().addr(), text.len(), self.numbered().serial);
        let _restore = Restore(LENT.replace(lent));
        call()
    }

    /// The window's surroundings as a whole haystack, and the offset of the window's own bytes in
    /// that haystack.
    #[inline]
    pub fn surrounded(&self) -> (Self, usize) {
        let place = self.bytes.as_ptr().addr() - self.surroundings.as_ptr().addr();
        (Self { serial: self.serial, ..Self::whole(self.surroundings) }, place)
    }

    /// A part of the window, cut between symbols. It is never `last`.
    #[inline]
    pub fn part(&self, range: Range<usize>, encoding: Encoding) -> Self {
        let before = encoding.last(&self.bytes[..range.start]).map(|(symbol, _)| symbol);
        Self {
            offset: self.offset + range.start,
            bytes: &self.bytes[range],
            before: before.or(self.before),
            last: false,
            ..*self
        }
    }

    /// The window from `start` on. It is `last` if this one is.
    #[inline]
    pub fn rest(&self, start: usize, encoding: Encoding) -> Self {
        Self { last: self.last, ..self.part(start..self.bytes.len(), encoding) }
    }

    /// The first `len` bytes, rounded up to whole symbols, and the rest unless that was all.
    #[inline]
    pub fn cut(self, len: usize, encoding: Encoding) -> (Self, Option<Self>) {
        if self.bytes.len() <= len {
            return (self, None);
        }
        let cut = encoding.ceil(self.bytes, len);
        (self.part(0..cut, encoding), Some(self.rest(cut, encoding)))
    }

    /// The window in which a scan reports just the hits that lie within `range` of this one. A
    /// range that cuts a symbol leaves it out, and one that runs past the end stops there.
    ///
    /// Unless the range reaches the end, the window holds one symbol more. An assertion at the end
    /// of the range needs to see it, and no hit is reported after it.
    #[inline]
    pub fn around(&self, range: Range<usize>, encoding: Encoding) -> Self {
        let len = self.bytes.len();
        let (start, end) =
            (encoding.ceil(self.bytes, range.start), encoding.floor(self.bytes, range.end));
        match range.start > len || start > end {
            true => self.part(0..0, encoding),
            false if end == len => self.rest(start, encoding),
            false => self.part(start..encoding.ceil(self.bytes, end + 1), encoding),
        }
    }

    /// The class of the symbol before an offset of the window, and how much of it is in the window.
    #[inline(always)]
    pub fn read_before(&self, alphabet: &Alphabet, at: usize) -> (ClassId, usize) {
        match self.before {
            Some(symbol) if at == 0 => (alphabet.class_of(symbol), 0),
            _ => alphabet.read_last(&self.bytes[..at]),
        }
    }

    /// How a pattern's assertions come out at an offset of the window.
    #[inline(always)]
    pub fn context(&self, pattern: &Pattern, at: usize) -> ContextId {
        if pattern.looks().is_empty() {
            return ContextId::default();
        }
        let alphabet = pattern.alphabet();
        let after = alphabet.side(alphabet.read(self.bytes, at).0);
        pattern.contexts().between(self.side_before(alphabet, at), after)
    }

    /// What assertions see before an offset of the window.
    #[inline]
    pub fn side_before(&self, alphabet: &Alphabet, at: usize) -> Side {
        alphabet.side(self.read_before(alphabet, at).0)
    }

    /// Calls `step` at the start of each symbol of the window, with that offset in the haystack,
    /// its context and the symbol's class; and at the end of the haystack with [`ClassId::EDGE`].
    #[inline(always)]
    pub fn walk(self, pattern: &Pattern, mut step: impl FnMut(usize, ContextId, ClassId)) {
        self.walk_while(
            pattern,
            #[inline(always)]
            |offset, context, class| {
                step(offset, context, class);
                true
            },
        );
    }

    /// As [`walk`](Self::walk), until `step` returns false.
    #[inline(always)]
    pub fn walk_while(
        self,
        pattern: &Pattern,
        step: impl FnMut(usize, ContextId, ClassId) -> bool,
    ) {
        if pattern.looks().is_empty() {
            self.walk_by::<false>(pattern, step)
        } else {
            self.walk_by::<true>(pattern, step)
        }
    }

    /// Without `LOOKS` the context is a constant, so a step finds its tables once for all.
    #[inline(always)]
    fn walk_by<const LOOKS: bool>(
        self,
        pattern: &Pattern,
        mut step: impl FnMut(usize, ContextId, ClassId) -> bool,
    ) {
        let (alphabet, contexts) = (pattern.alphabet(), pattern.contexts());
        let mut before = alphabet.side_of(self.before);
        let mut context = |class| match LOOKS {
            true => {
                let after = alphabet.side(class);
                contexts.between(std::mem::replace(&mut before, after), after)
            }
            false => ContextId::default(),
        };
        let mut at = 0;
        loop {
            let stop = self.bytes.len().min(at + BETWEEN_CHECKPOINTS);
            while at < stop {
                let (class, len) = alphabet.read(self.bytes, at);
                if !step(self.offset + at, context(class), class) {
                    return;
                }
                at += len;
            }
            if at >= self.bytes.len() {
                break;
            }
            checkpoint();
        }
        if self.last {
            step(self.offset + at, context(ClassId::EDGE), ClassId::EDGE);
        }
    }
}
