//! Why a search could not be built.

use automaton_core::{ErrorKind, Setting as EngineSetting};
use std::fmt;
use std::ops::Range;

/// Why a pattern or a set could not be built. The message names the cause, and the methods give its
/// facts as data.
///
/// ```
/// use bitrex::{Regex, Setting};
///
/// assert_eq!(Regex::new("a(b").unwrap_err().span(), Some(1..2));
/// assert_eq!(Regex::new("a{200000}").unwrap_err().setting(), Some(Setting::PositionLimit));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    cause: automaton_core::Error,
    setting: Option<Setting>,
}

/// An option that, if changed, would remove the cause of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Setting {
    /// [`Limits::positions`](crate::Limits::positions) was passed.
    PositionLimit,
    /// [`Limits::depth`](crate::Limits::depth) was passed.
    DepthLimit,
    /// [`Limits::memory`](crate::Limits::memory) was passed.
    MemoryLimit,
    /// [`Limits::max_cost`](crate::Limits::max_cost) was passed.
    CostLimit,
    /// The pattern needs [`bytes`](crate::Options::bytes).
    Bytes,
    /// The notation or the call takes no [`both_strands`](crate::Options::both_strands).
    BothStrands,
    /// The patterns need the approximate [`engine`](crate::Options::engine).
    Engine,
    /// The paper's [`kernel`](crate::Options::kernel) doesn't take the pattern or the costs.
    Kernel,
    /// The engine takes no [`max_cost`](crate::Options::max_cost) above 0.
    MaxCost,
    /// The engine or the call takes no [`best_only`](crate::Options::best_only) or
    /// [`ceiling`](crate::Options::ceiling).
    BestOnly,
    /// The engine takes no [`costs`](crate::Options::costs) in which an edit is free.
    Costs,
    /// The engine takes no [`overhang`](crate::Options::overhang).
    Overhang,
    /// The engine lacks the rule for [`ties`](crate::Options::ties).
    Ties,
    /// The other options take no [first match](crate::Options::match_kind).
    MatchKind,
    /// The engine finds no [`overlapping`](crate::Options::overlapping) matches.
    Overlapping,
    /// The other options or the call take no [`circular`](crate::Options::circular) text.
    Circular,
    /// The other options take no [`fold`](crate::Options::fold).
    Fold,
    /// The engine has no [`tables`](crate::Options::tables).
    Tables,
    /// The engine has no [`group_size`](crate::Options::group_size).
    GroupSize,
    /// The engine has no [`cluster_size`](crate::Options::cluster_size).
    ClusterSize,
}

impl Error {
    /// The error for an option that doesn't go with the others.
    pub(crate) fn conflict(setting: Setting, reason: impl Into<String>) -> Self {
        let cause = automaton_core::Error::new(ErrorKind::Unsupported, reason);
        Self { cause, setting: Some(setting) }
    }

    pub(crate) fn at_index(self, index: usize) -> Self {
        Self { cause: self.cause.in_pattern(Some(index)), ..self }
    }

    /// The broad cause.
    pub fn kind(&self) -> ErrorKind {
        self.cause.kind()
    }

    /// What is wrong, with no advice and without the place that the message also gives.
    pub fn reason(&self) -> &str {
        self.cause.reason()
    }

    /// The option to change, if one would help.
    pub fn setting(&self) -> Option<Setting> {
        self.setting
    }

    /// The bytes of the pattern that a syntax error points at.
    pub fn span(&self) -> Option<Range<usize>> {
        self.cause.span()
    }

    /// The index of the pattern at fault, if it is one of several.
    pub fn pattern(&self) -> Option<usize> {
        self.cause.pattern()
    }

    /// The error without the index of its [`pattern`](Self::pattern), for a program that names the
    /// place itself.
    #[must_use]
    pub fn without_index(self) -> Self {
        Self { cause: self.cause.in_pattern(None), ..self }
    }

    /// The error with other words for what to do. A program can name its own flag for the
    /// [`setting`](Self::setting) there.
    #[must_use]
    pub fn with_advice(self, advice: impl Into<String>) -> Self {
        Self { cause: self.cause.with_advice(advice), ..self }
    }
}

/// The error of an engine's own crate, which is also that of a malformed cost matrix.
impl From<automaton_core::Error> for Error {
    fn from(cause: automaton_core::Error) -> Self {
        let setting = match cause.setting() {
            Some(EngineSetting::Positions) => Some(Setting::PositionLimit),
            Some(EngineSetting::Depth) => Some(Setting::DepthLimit),
            Some(EngineSetting::Memory) => Some(Setting::MemoryLimit),
            Some(EngineSetting::MaxCost) => Some(Setting::CostLimit),
            Some(EngineSetting::Bytes) => Some(Setting::Bytes),
            Some(EngineSetting::Kernel) => Some(Setting::Kernel),
            _ => None,
        };
        Self { cause, setting }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.cause.fmt(f)
    }
}

impl std::error::Error for Error {}
