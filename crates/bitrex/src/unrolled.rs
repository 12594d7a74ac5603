//! A circular text as a line that the engines can search: `GAATTC` unrolls to `…TTC GAATTC GAA…`.

use crate::hit::Match;
use crate::input::Scope;
use std::ops::Range;

pub(crate) struct Unrolled {
    pub text: Vec<u8>,
    /// What to add to an offset of the circle to get that of `text`.
    shift: isize,
}

impl Unrolled {
    /// Some offsets of a circle, which may be below 0 and above its length. `context` bytes are
    /// added on both sides, for assertions to read.
    pub fn new(circle: &[u8], offsets: Range<isize>, context: usize) -> Self {
        let (first, len) = (offsets.start - context as isize, offsets.len() + 2 * context);
        let mut text = Vec::with_capacity(len);
        let mut rest = &circle[first.rem_euclid(circle.len().max(1) as isize) as usize..];
        while text.len() < len && !circle.is_empty() {
            text.extend_from_slice(&rest[..rest.len().min(len - text.len())]);
            rest = circle;
        }
        Self { text, shift: if circle.is_empty() { 0 } else { -first } }
    }

    /// For a search of some bytes of a circle, which may run past its end.
    pub fn around(circle: &[u8], bytes: Range<usize>, context: usize) -> Self {
        Self::new(circle, bytes.start as isize..bytes.end as isize, context)
    }

    /// An offset of the circle as one of the text.
    pub fn in_text(&self, offset: usize) -> usize {
        offset.wrapping_add_signed(self.shift)
    }

    /// An offset of the text as one of the circle. One before the origin wraps around below 0.
    pub fn on_circle(&self, offset: usize) -> usize {
        offset.wrapping_add_signed(-self.shift)
    }

    /// Some bytes of the circle, as the part of the text to search.
    pub fn scope(&self, bytes: Range<usize>, is_anchored: bool) -> Scope<'_> {
        let (start, end) = (self.in_text(bytes.start), self.in_text(bytes.end));
        Scope { text: &self.text, start, end, is_anchored }
    }

    /// A match in the text as one on the circle.
    pub fn rolled(&self, hit: Match) -> Match {
        hit.with_range(self.on_circle(hit.start)..self.on_circle(hit.end))
    }
}
