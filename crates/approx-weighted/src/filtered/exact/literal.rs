//! An exact pattern that is one short string, such as `Googlebot`. Its candidates are verified by
//! comparing bytes, with no automaton.

use crate::filter::factors::MOST_ROWS;
use crate::filtered::candidates::CandidateRange;
use automaton_core::kernel::{Symbol, Window};
use automaton_core::{Expr, Options};
use std::ops::Range;

pub(crate) struct ShortLiteral(Box<[u8]>);

impl ShortLiteral {
    /// `None` if the pattern has more than one word, or if that is long.
    pub fn new(expr: &Expr, options: &Options) -> Option<Self> {
        let mut bytes = Vec::new();
        for item in Some(expr.sequence()).filter(|items| items.len() <= MOST_ROWS)? {
            let mut ranges = item.as_class()?.ranges();
            let (first, last) = ranges.next().filter(|_| ranges.len() == 0)?.into_inner();
            (first == last && !(options.lines && first == b'\n'.into())).then_some(())?;
            options.encoding().push(Symbol(first), &mut bytes);
        }
        Some(Self(bytes.into()))
    }

    /// Where the string stands within a candidate, in order. The places may overlap.
    #[inline]
    pub(in crate::filtered) fn places(
        &self,
        window: Window<'_>,
        candidate: CandidateRange,
    ) -> impl Iterator<Item = Range<usize>> {
        let places =
            (candidate.start..=candidate.last_hit).map(|start| start..start + self.0.len());
        // Unless the window is the last, a match that ends where the window ends is left to the
        // next window.
        let text = &window.bytes
            [..candidate.end.min(window.bytes.len().saturating_sub((!window.last).into()))];
        places.filter(move |place| {
            text.get(place.clone()).is_some_and(|bytes| bytes[0] == self.0[0] && *bytes == *self.0)
        })
    }
}
