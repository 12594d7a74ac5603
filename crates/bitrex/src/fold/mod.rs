//! Folding: rewriting the text and the pattern into plainer symbols before an engine sees either.
//!
//! Under all three kinds, `“ofﬁce”  — née` is searched as `"office" - nee`, and each hit is then
//! mapped back to the bytes of the original. [`symbols`] says what becomes of each symbol, [`text`]
//! rewrites a text and [`pattern`] an expression, [`offsets`] is the map back, and [`extent`]
//! bounds a match so that a long text can be folded a piece at a time.

mod extent;
mod offsets;
mod pattern;
mod symbols;
mod text;

pub(crate) use extent::{Barriers, Extent};
pub(crate) use offsets::{Offsets, tidy};
pub(crate) use pattern::PatternFolder;
pub(crate) use symbols::Folder;

use crate::hit::Match;
use crate::input::Scope;
use automaton_core::kernel::Encoding;
use std::borrow::Cow;
use std::ops::Range;

/// How a search folds its text.
#[derive(Clone, Copy)]
pub(crate) struct Folding {
    pub folder: &'static Folder,
    /// The most symbols on one side of a match that assertions can read, or `usize::MAX`.
    pub context: usize,
    /// Symbols that no look-around can pass.
    pub barriers: Barriers,
}

/// A scope of a text with its context, folded.
pub(crate) struct Folded<'t> {
    /// A part of the original, if that needed no folding.
    pub text: Cow<'t, [u8]>,
    pub offsets: Offsets,
    /// The scope, as bytes of `text`.
    range: Range<usize>,
    is_anchored: bool,
    /// Whether the scope is anchored within a symbol, so that nothing can match.
    pub has_no_start: bool,
}

impl Folding {
    /// Folds a scope, whose start must not be above its end. Any copy takes the memory of `buffer`.
    ///
    /// A letter with its marks, or a run of white space, is left out of the scope if an edge of the
    /// scope cuts it. An anchored scope that starts at such an edge has no match.
    pub fn fold<'t>(&self, scope: Scope<'t>, buffer: &mut Vec<u8>) -> Folded<'t> {
        let Range { start, end } = self.with_context(scope.text, scope.start..scope.end);
        let (original, mut offsets) = (&scope.text[start..end], Offsets::new(start));
        let text = match self.folder.changes(original) {
            true => {
                buffer.clear();
                self.folder.append(original, buffer, &mut offsets);
                Cow::Owned(std::mem::take(buffer))
            }
            false => original.into(),
        };
        let start = Encoding::Utf8.ceil(scope.text, scope.start);
        let end = Encoding::Utf8.floor(scope.text, scope.end);
        let mut range = offsets.folded(start)..offsets.folded(end);
        if offsets.is_continued_at(end) {
            range.end = offsets.floor(Encoding::Utf8.floor(&text, range.end.saturating_sub(1)));
        }
        let has_no_start =
            scope.is_anchored && (start != scope.start || offsets.is_continued_at(start));
        range.start = if has_no_start { range.end + 1 } else { range.start };
        Folded { text, offsets, range, is_anchored: scope.is_anchored, has_no_start }
    }

    /// Folds the text around a hit, and gives the hit as it was found there.
    pub fn fold_hit<'t>(&self, text: &'t [u8], hit: Match) -> (Folded<'t>, Match) {
        let scope = Scope { start: hit.start, end: hit.end, ..Scope::whole(text) };
        let folded = self.fold(scope, &mut Vec::new());
        let [before, after] = hit.trimmed.map(usize::from);
        let end = folded.offsets.folded(hit.end).saturating_sub(after);
        let start = end.min(folded.range.start + before);
        (folded, Match { trimmed: [0; 2], ..hit.with_range(start..end) })
    }

    /// Some bytes of a text, with enough on each side to fold into all that assertions can read.
    fn with_context(&self, text: &[u8], bytes: Range<usize>) -> Range<usize> {
        let utf8 = Encoding::Utf8;
        let (mut start, mut end) = (utf8.floor(text, bytes.start), utf8.ceil(text, bytes.end));
        if self.context == usize::MAX && self.barriers.is_empty() {
            return 0..text.len();
        }
        // Only the symbols that are sure to leave something in the folded text count.
        let left_after = |left: usize, symbol: u32| match self.folder.stands_alone(symbol) {
            true if self.barriers.hold(symbol) => 0,
            stands_alone => left - usize::from(stands_alone),
        };
        let mut left = self.context;
        while left > 0
            && let Some((symbol, len)) = utf8.last(&text[..start])
        {
            (start, left) = (start - len, left_after(left, symbol.0));
        }
        left = self.context;
        while left > 0
            && let Some((symbol, len)) = utf8.first(&text[end..])
        {
            (end, left) = (end + len, left_after(left, symbol.0));
        }
        start..end
    }
}

impl Folded<'_> {
    /// What an engine is to search.
    pub fn scope(&self) -> Scope<'_> {
        let Range { start, end } = self.range;
        Scope { text: &self.text, start, end, is_anchored: self.is_anchored }
    }

    /// Hands the memory of the copy back, if there is one.
    pub fn recycle(self, buffer: &mut Vec<u8>) {
        if let Cow::Owned(copy) = self.text {
            *buffer = copy;
        }
    }
}
