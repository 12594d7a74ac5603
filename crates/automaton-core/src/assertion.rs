//! Conditions on the text around an offset.
//!
//! An assertion looks at one symbol on each side of an offset, and consumes neither. In `a cat`,
//! `\b` holds at offsets 0, 1, 2 and 5.

/// A condition on the symbols on both sides of an offset. It consumes nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Assertion {
    /// `\A`, or `^` outside multi-line mode.
    TextStart,
    /// `\z`, or `$` outside multi-line mode.
    TextEnd,
    /// `(?m:^)`: at the start of the text or after `\n`.
    LineStart,
    /// `(?m:$)`: at the end of the text or before `\n`.
    LineEnd,
    /// `(?mR:^)`: as `LineStart`, or after a `\r` that no `\n` follows.
    CrlfLineStart,
    /// `(?mR:$)`: at the end of the text, before `\r`, or before a `\n` that follows no `\r`.
    CrlfLineEnd,
    /// `\b`: a word symbol on exactly one side.
    WordBoundary,
    /// `\B`: word symbols on both sides or on neither.
    NotWordBoundary,
    /// `\<`: a word symbol after, and none before.
    WordStart,
    /// `\>`: a word symbol before, and none after.
    WordEnd,
    /// `\b{start-half}`: no word symbol before.
    WordStartHalf,
    /// `\b{end-half}`: no word symbol after.
    WordEndHalf,
}

impl std::fmt::Display for Assertion {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(match self {
            Self::TextStart => r"\A",
            Self::TextEnd => r"\z",
            Self::LineStart => "(?m:^)",
            Self::LineEnd => "(?m:$)",
            Self::CrlfLineStart => "(?mR:^)",
            Self::CrlfLineEnd => "(?mR:$)",
            Self::WordBoundary => r"\b",
            Self::NotWordBoundary => r"\B",
            Self::WordStart => r"\<",
            Self::WordEnd => r"\>",
            Self::WordStartHalf => r"\b{start-half}",
            Self::WordEndHalf => r"\b{end-half}",
        })
    }
}
