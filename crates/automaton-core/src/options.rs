//! The settings that every engine has, and what an engine says of itself.
//!
//! Every builder holds one [`Options`]. With `kernel` set to [`Kernel::Paper`], an engine runs only
//! its published algorithm, and its [`Info`] names that algorithm.

use crate::Limits;
use crate::kernel::Encoding;

/// Which code scans the text. All kernels give the same results.
///
/// An engine that lacks the kernel asked for, or whose pattern doesn't suit it, runs a scalar one:
/// the paper's or, in approximate search, Myers' bit vectors or counters where those are quicker.
/// [`Info::kernel`] names the one chosen.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Kernel {
    /// The fastest for the pattern and the text, prefilters and vector kernels included.
    #[default]
    Auto,
    /// The published algorithm alone.
    Paper,
    /// The bit-stream vector kernel, with no prefilter and however short the text. A set of
    /// patterns takes it to ask for its filter of bit slices.
    Streams,
    /// The vector kernel of byte counters, however short the text. Approximate search only. A set
    /// of patterns takes it to ask for a dictionary of its plain words, and for seeds or factors in
    /// lanes for the rest.
    Lanes,
}

/// The widest vectors to use. A processor that lacks them uses the widest that it has.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Simd {
    /// The widest that the processor has.
    #[default]
    Auto,
    /// AVX-512 with VBMI2, as in Ice Lake, Zen 4 and later.
    Avx512,
    /// AVX2.
    Avx2,
    /// The portable path: only what every processor of the target has, such as SSE2 or NEON.
    None,
    /// The portable path on 64-bit ARM, as [`Info::simd`] names it.
    Neon,
}

impl std::fmt::Display for Simd {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(match self {
            Self::Auto => "auto",
            Self::Avx512 => "avx512",
            Self::Avx2 => "avx2",
            Self::None => "none",
            Self::Neon => "neon",
        })
    }
}

/// Which of the matches that start leftmost is the span, in an exact search. The ends are the same
/// for all.
///
/// | Pattern | Text | `Longest` | `First` | `Python` |
/// | --- | --- | --- | --- | --- |
/// | `a\|ab` | `ab` | 0..2 | 0..1 | 0..1 |
/// | `<.*?>` | `<a><b>` | 0..6 | 0..3, 3..6 | 0..3, 3..6 |
/// | `a*` | `ab` | 0..1, 2..2 | 0..1, 2..2 | 0..1, 1..1, 2..2 |
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum MatchKind {
    /// The longest, as in POSIX.
    #[default]
    Longest,
    /// The first that a backtracking search would find: the earlier alternative, and greedy or lazy
    /// as written. Spans, groups and empty matches are those of the `regex` crate.
    First,
    /// The first match as Python's `re` has it, which differs from `First` only where the empty
    /// string matches. An empty span may directly follow another span. After an empty span comes
    /// the first match from the same offset that is not empty. And an optional round of a
    /// repetition that takes no symbol is the last, but sets its groups.
    Python,
}

/// The settings that all engines share. Every builder has a method for each, and can be made
/// `from` these to build several engines alike.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// A symbol is a byte, not a character.
    pub bytes: bool,
    /// Each line is searched as if it were the whole text: no match or edit crosses a `\n`, and
    /// `^` and `$` hold beside one. What follows the last `\n` is a line too, even if empty.
    pub lines: bool,
    /// Which of the matches that start leftmost is the span.
    pub match_kind: MatchKind,
    /// Which code scans the text.
    pub kernel: Kernel,
    /// The widest vectors to use.
    pub simd: Simd,
    /// What building may take.
    pub limits: Limits,
}

impl Options {
    #[doc(hidden)]
    pub fn encoding(&self) -> Encoding {
        if self.bytes { Encoding::Bytes } else { Encoding::Utf8 }
    }
}

/// What an engine chose when it was built.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Info {
    /// The engine's name, such as `glushkov`.
    pub engine: &'static str,
    /// The kernel for long texts and its parameters, in words for people.
    pub kernel: String,
    /// The vectors that the kernel uses, if it uses any. Never [`Simd::Auto`].
    pub simd: Option<Simd>,
    /// The pattern's positions, m.
    pub positions: usize,
    /// The bytes that the kernel's tables take.
    pub table_bytes: usize,
}

impl Info {
    #[doc(hidden)]
    pub fn new(engine: &'static str, kernel: String, positions: usize, table_bytes: usize) -> Self {
        Self { engine, kernel, simd: None, positions, table_bytes }
    }
}
