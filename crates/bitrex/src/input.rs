//! A text to search, or a part of one.

use automaton_core::kernel::Window;
use std::ops::{Bound, Range, RangeBounds};

/// A range of a text, with the text around it. Every search takes one in place of a plain text.
///
/// Only the matches that lie within the range count. Unlike in a search of `&text[range]`,
/// assertions see the symbols on both sides of the range, and offsets count from the start of the
/// whole text.
///
/// ```
/// use bitrex::{Input, Regex};
///
/// let re = Regex::new(r"\bna|an")?;
/// assert_eq!(re.find(Input::new("banana").range(2..)).map(|hit| hit.range()), Some(3..5));
/// assert_eq!(re.find(Input::new("banana").range(2..).anchored(true)), None);
/// # Ok::<(), bitrex::Error>(())
/// ```
#[derive(Debug)]
#[must_use]
pub struct Input<'a> {
    pub(crate) scope: Scope<'a>,
    pub(crate) buffer: Option<&'a mut Vec<u8>>,
}

/// Where in a text matches may lie.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Scope<'a> {
    pub text: &'a [u8],
    /// If `start` is above `end`, nothing matches. `end` is within the text.
    pub start: usize,
    pub end: usize,
    pub is_anchored: bool,
}

impl<'a> Scope<'a> {
    #[inline]
    pub fn whole(text: &'a [u8]) -> Self {
        Self { text, start: 0, end: text.len(), is_anchored: false }
    }

    #[inline]
    pub fn is_whole(&self) -> bool {
        self.start == 0 && self.end == self.text.len() && !self.is_anchored
    }

    /// The offsets at which a match that is not empty may start.
    pub fn starts(&self) -> Range<usize> {
        self.start..if self.is_anchored { self.end.min(self.start + 1) } else { self.end }
    }

    #[inline]
    pub fn for_engine(&self) -> automaton_core::Input<'a> {
        automaton_core::Input::new(self.text).range(self.start..self.end).anchored(self.is_anchored)
    }
}

impl<'a> Input<'a> {
    /// The whole of a text, not anchored.
    #[inline]
    pub fn new<T: AsRef<[u8]> + ?Sized>(text: &'a T) -> Self {
        Self { scope: Scope::whole(text.as_ref()), buffer: None }
    }

    /// Sets the bytes in which a match must lie. No match takes a character that the range cuts,
    /// and a range that runs past the end of the text stops there.
    #[inline]
    pub fn range(mut self, range: impl RangeBounds<usize>) -> Self {
        self.scope.start = match range.start_bound() {
            Bound::Included(&start) => start,
            Bound::Excluded(&before) => before.saturating_add(1),
            Bound::Unbounded => 0,
        };
        self.scope.end = self.scope.text.len().min(match range.end_bound() {
            Bound::Included(&last) => last.saturating_add(1),
            Bound::Excluded(&end) => end,
            Bound::Unbounded => usize::MAX,
        });
        self
    }

    /// Counts only the matches that start where the range does. The reverse strand starts at the
    /// range's end.
    #[inline]
    pub fn anchored(mut self, yes: bool) -> Self {
        self.scope.is_anchored = yes;
        self
    }

    /// Lends the memory for any copy of the text that the search must make, such as its reverse
    /// strand. A loop over long texts then allocates once. What the buffer holds, before and after,
    /// has no meaning.
    #[inline]
    pub fn buffer(self, buffer: &'a mut Vec<u8>) -> Self {
        Self { buffer: Some(buffer), ..self }
    }
}

impl<'a, T: AsRef<[u8]> + ?Sized> From<&'a T> for Input<'a> {
    #[inline]
    fn from(text: &'a T) -> Self {
        Self::new(text)
    }
}

/// Runs some calls on one text, and lets them share what look-around learns of it.
///
/// By itself each call tests look-around anew, which for `(?=.*x)` may take the rest of the line.
/// Within `calls`, a loop over the groups or alignments of many hits, or over many ranges, takes
/// linear time in all.
///
/// ```
/// let (re, text) = (bitrex::Regex::new(r"(\w)(?=.*!)")?, "abc!");
/// let groups = || Vec::from_iter(re.find_iter(text).filter_map(|hit| re.captures_of(text, hit)));
/// assert_eq!(bitrex::sharing_look_around(text, groups).len(), 3);
/// # Ok::<(), bitrex::Error>(())
/// ```
#[inline]
pub fn sharing_look_around<T: AsRef<[u8]> + ?Sized, R>(text: &T, calls: impl FnOnce() -> R) -> R {
    Window::whole(text.as_ref()).lend(calls)
}
