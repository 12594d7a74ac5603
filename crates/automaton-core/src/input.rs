//! A part of a text to search.
//!
//! Searching a range differs from searching a slice. In `scat`, the range `1..` has no match of
//! `\bcat`, because `\b` still sees the `s`.

use crate::kernel::{Encoding, Window};
use std::ops::{Bound, Range, RangeBounds};

/// A range of a text, with the text around it. Every engine takes one in `ends_in` and
/// `find_iter_in`.
///
/// Only the matches that lie within the range count. Unlike a search of `&text[range]`, assertions
/// see the symbols on both sides of it, and offsets count from the start of the whole text.
///
/// Searches through the clones of one input share what look-around has learnt of the text.
///
/// ```
/// use automaton_core::{Expr, Input, Matcher, Options, Search};
/// # struct A;
/// # impl automaton_core::Automaton for A {
/// #     type State = bool;
/// #     const NAME: &'static str = "a";
/// #     fn dead(&self) -> bool { false }
/// #     fn step(&self, state: &mut bool, at: automaton_core::Offset<'_>) -> bool {
/// #         std::mem::replace(state, at.may_start() && at.symbol() == Some('a'.into()))
/// #     }
/// # }
///
/// let re = Matcher::build(&Expr::literal("a"), Options::default(), |_| A).unwrap();
/// let input = Input::new("banana").range(3..);
/// assert_eq!(re.ends_in(input.clone()).collect::<Vec<_>>(), [4, 6]);
/// assert_eq!(re.ends_in(input.anchored(true)).collect::<Vec<_>>(), [4]);
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Input<'a> {
    text: Window<'a>,
    /// The bytes of the window in which a match must lie.
    range: Range<usize>,
    anchored: bool,
}

impl<'a> Input<'a> {
    /// The whole of a text, not anchored.
    #[inline]
    pub fn new<T: AsRef<[u8]> + ?Sized>(text: &'a T) -> Self {
        Self::of_window(Window::whole(text.as_ref()))
    }

    /// Sets the bytes in which a match must lie. No match takes a character that the range cuts,
    /// and a range that runs past the end of the text stops there.
    #[inline]
    pub fn range(self, range: impl RangeBounds<usize>) -> Self {
        let start = match range.start_bound() {
            Bound::Included(&start) => start,
            Bound::Excluded(&before) => before.saturating_add(1),
            Bound::Unbounded => 0,
        };
        let end = match range.end_bound() {
            Bound::Included(&last) => last.saturating_add(1),
            Bound::Excluded(&end) => end,
            Bound::Unbounded => usize::MAX,
        };
        Self { range: start..end, ..self }
    }

    /// Counts only the matches that start where the range does, so there is at most one span.
    #[inline]
    pub fn anchored(self, yes: bool) -> Self {
        Self { anchored: yes, ..self }
    }

    /// An input for the window that a kernel has been given, so that the kernel can search it with
    /// another engine.
    #[doc(hidden)]
    #[inline]
    pub fn of_window(text: Window<'a>) -> Self {
        Self { text: text.numbered(), range: 0..usize::MAX, anchored: false }
    }

    #[doc(hidden)]
    #[inline]
    pub fn is_anchored(&self) -> bool {
        self.anchored
    }

    /// The whole text.
    pub(crate) fn text(&self) -> Window<'a> {
        self.text
    }

    /// What a kernel is to scan.
    #[doc(hidden)]
    #[inline]
    pub fn window(&self, encoding: Encoding) -> Window<'a> {
        let window = self.text.around(self.range.clone(), encoding);
        let is_moved = window.offset - self.text.offset != self.range.start;
        if self.anchored && is_moved { window.part(0..0, encoding) } else { window }
    }
}
