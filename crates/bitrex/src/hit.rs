//! What every search reports.

use approx_weighted::{End, SetEnd, SetMatch};
use automaton_core::Span;
use std::borrow::Cow;
use std::fmt;
use std::ops::Range;

/// The bytes `start..end` of a text, as a match of a pattern or as one group of a match.
///
/// Matches are ordered as a search reports them: by start, end, strand and pattern. The calls that
/// find only where matches end give each end as an empty `Match`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct Match {
    /// The offset of the first byte. On either strand, it is an offset of the text as it was given.
    pub start: usize,
    /// The offset after the last byte. On a [circle](crate::Options::circular) it may be above the
    /// text's length.
    pub end: usize,
    /// The strand that the pattern was found on.
    pub strand: Strand,
    /// The pattern's index in a set, and otherwise 0.
    pub pattern: usize,
    /// The least cost of the edits that make the text a word of the pattern.
    pub cost: u32,
    /// Whether it is on the reverse strand of RNA, where the partner of A is U.
    pub(crate) is_rna: bool,
    /// Where its first or its last symbol folds to several: how many of those folded bytes the
    /// match leaves out.
    pub(crate) trimmed: [u8; 2],
}

/// One of the two strands of a nucleotide sequence. It prints as `+` or `-`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Strand {
    /// The text as it was given.
    Forward,
    /// Its reverse complement, which is searched under
    /// [`both_strands`](crate::Options::both_strands).
    Reverse,
}

impl Strand {
    /// `+` or `-`.
    pub fn sign(self) -> &'static str {
        if self == Self::Forward { "+" } else { "-" }
    }
}

impl fmt::Display for Strand {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.sign())
    }
}

impl Match {
    /// The span as a range, to index the text with.
    #[inline]
    pub fn range(&self) -> Range<usize> {
        self.start..self.end
    }

    /// Its bytes in the text that it was found in: `&text[hit.range()]`, but going on from the
    /// start of a [circle](crate::Options::circular) where it crosses the origin.
    ///
    /// # Panics
    ///
    /// If it would go round the text more than once.
    #[inline]
    pub fn bytes_in<'t, T: AsRef<[u8]> + ?Sized>(&self, text: &'t T) -> Cow<'t, [u8]> {
        let text = text.as_ref();
        match (text.get(self.range()), self.start.checked_sub(text.len())) {
            (Some(bytes), _) => bytes.into(),
            (None, Some(start)) => text[start..self.end - text.len()].into(),
            (None, None) => [&text[self.start..], &text[..self.end - text.len()]].concat().into(),
        }
    }

    /// Whether it holds no byte.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.start == self.end
    }

    /// The same match, with offsets that count from `base`: as a match in `&text[base..]`.
    #[inline]
    #[must_use]
    pub fn relative_to(self, base: usize) -> Self {
        self.with_range(self.start - base..self.end - base)
    }

    #[inline]
    pub(crate) fn new(start: usize, end: usize, cost: u32, pattern: usize) -> Self {
        Self { start, end, strand: Strand::Forward, pattern, cost, is_rna: false, trimmed: [0; 2] }
    }

    #[inline]
    pub(crate) fn with_range(self, Range { start, end }: Range<usize>) -> Self {
        Self { start, end, ..self }
    }

    /// A group on a circle of `len` bytes, within its first two turns and no longer than it.
    /// Look-around may have set the group before the origin, where offsets wrap around below 0, or
    /// further on.
    pub(crate) fn on_circle(self, len: usize) -> Self {
        let bytes = self.end.wrapping_sub(self.start).min(len);
        let start = match self.start.checked_add(bytes).is_some_and(|end| end <= 2 * len) {
            true => self.start,
            false => (self.start as isize).rem_euclid(len as isize) as usize,
        };
        self.with_range(start..start + bytes)
    }

    /// The same match on a circle of `len` bytes, for one that starts in the circle's first turn or
    /// its second.
    pub(crate) fn within_one_turn(self, len: usize) -> Self {
        self.relative_to(if self.start < len { 0 } else { len })
    }
}

/// What an engine reports: a span or an end. It is no `From`, which would put the engines' types in
/// the API.
pub(crate) trait EngineHit {
    fn into_match(self) -> Match;
}

macro_rules! engine_hits {
    ($($from:ty: $hit:pat => $start:expr, $end:expr, $cost:expr, $pattern:expr;)*) => {$(
        impl EngineHit for $from {
            #[inline]
            fn into_match(self) -> Match {
                let $hit = self;
                Match::new($start, $end, $cost, $pattern)
            }
        }
    )*};
}

engine_hits! {
    usize: end => end, end, 0, 0;
    Span: hit => hit.start, hit.end, 0, 0;
    End: hit => hit.end, hit.end, hit.cost, 0;
    approx_weighted::Match: hit => hit.start, hit.end, hit.cost, 0;
    SetEnd: hit => hit.end, hit.end, hit.cost, hit.pattern;
    SetMatch: hit => hit.start, hit.end, hit.cost, hit.pattern;
}
