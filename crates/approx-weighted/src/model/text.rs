//! The haystack as the classes on both sides of any offset.

use automaton_core::kernel::{
    Alphabet, ClassId, ContextId, Encoding, Look, LookArounds, LookSet, Pattern, Window,
};
use std::ops::Range;

/// A window as one pattern sees it. Offsets index the window's bytes.
#[derive(Clone, Copy)]
pub(crate) struct Text<'a> {
    pub pattern: &'a Pattern,
    pub window: Window<'a>,
    pub look_arounds: Option<&'a LookArounds>,
}

impl Text<'_> {
    #[inline(always)]
    pub fn alphabet(&self) -> &Alphabet {
        self.pattern.alphabet()
    }

    /// The class of the symbol after an offset, and its length.
    #[inline(always)]
    pub fn after(&self, at: usize) -> (ClassId, usize) {
        self.alphabet().read(self.window.bytes, at)
    }

    /// The class of the symbol before an offset, and its length within the window.
    #[inline(always)]
    pub fn before(&self, at: usize) -> (ClassId, usize) {
        self.window.read_before(self.alphabet(), at)
    }

    /// Whether some bytes start or end at an edge of the text, or of a line in a search by lines.
    pub fn touches_edge(&self, bytes: &Range<usize>) -> bool {
        self.before(bytes.start).0 == ClassId::EDGE || self.after(bytes.end).0 == ClassId::EDGE
    }

    /// The assertions that hold at an offset.
    #[inline(always)]
    pub fn looks(&self, at: usize) -> LookSet {
        match self.pattern.looks() {
            [] => LookSet::default(),
            _ => self.pattern.looks_between(self.before(at).0, self.after(at).0),
        }
    }

    /// Whether an assertion or a look-around holds at an offset.
    #[inline]
    pub fn holds(&self, look: Look, at: usize) -> bool {
        match look.look_around().zip(self.look_arounds) {
            Some((number, look_arounds)) => look_arounds.holds(&self.window, number, at),
            None => self.looks(at).contains(look),
        }
    }

    /// How the pattern's assertions come out at an offset.
    #[inline(always)]
    pub fn context(&self, at: usize) -> ContextId {
        self.window.context(self.pattern, at)
    }

    /// The offset that is so many symbols before `end`, unless that is before `floor`.
    #[inline(always)]
    pub fn skip_back(&self, floor: usize, end: usize, symbols: usize) -> Option<usize> {
        let start = end.checked_sub(symbols).filter(|&start| start >= floor)?;
        if self.alphabet().encoding() == Encoding::Bytes || self.window.bytes[start..end].is_ascii()
        {
            return Some(start);
        }
        self.back(floor, end).nth(symbols - 1).map(|(_, start)| start)
    }

    /// The symbols from `end` back to `floor`, each with the offset before it.
    #[inline(always)]
    pub fn back(&self, floor: usize, mut end: usize) -> impl Iterator<Item = (ClassId, usize)> {
        std::iter::from_fn(
            #[inline(always)]
            move || {
                let (class, len) =
                    (end > floor).then(|| self.alphabet().read_last(&self.window.bytes[..end]))?;
                end -= len;
                Some((class, end))
            },
        )
    }
}
