//! The one error type.
//!
//! An error keeps its facts as data, and puts its message together when it is displayed. So a
//! pattern that passes the limit on positions has the kind `Limit` and the setting `Positions`, and
//! a program can advise its own flag for that setting.

use crate::Limits;
use std::fmt;
use std::ops::Range;

/// Why an engine, a pattern or a cost matrix could not be built. The message names the cause, and
/// the methods give its facts as data.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(Box<Facts>);

/// All that an [`Error`] knows. It is boxed, so that a `Result` stays small.
#[derive(Clone, Debug, PartialEq, Eq)]
struct Facts {
    kind: ErrorKind,
    /// The message is the cause, the advice in brackets, and the quote.
    cause: String,
    advice: Option<String>,
    quote: String,
    setting: Option<Setting>,
    /// The value that was needed, and the limit.
    excess: Option<(u64, u64)>,
    span: Option<Range<usize>>,
    line_and_column: Option<(usize, usize)>,
    pattern: Option<usize>,
}

/// A setting that, if changed, would remove the cause of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Setting {
    /// [`Limits::positions`].
    Positions,
    /// [`Limits::depth`].
    Depth,
    /// [`Limits::memory`].
    Memory,
    /// [`Limits::max_cost`].
    MaxCost,
    /// [`Options::bytes`](crate::Options::bytes).
    Bytes,
    /// [`Options::kernel`](crate::Options::kernel).
    Kernel,
}

/// The broad cause of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The pattern's text is malformed, or uses syntax that no engine has.
    Syntax,
    /// The pattern or a setting is well formed, but this engine or mode cannot take it.
    Unsupported,
    /// One of the [`Limits`] was passed.
    Limit,
    /// The cost matrix is malformed.
    Costs,
}

impl Error {
    /// The broad cause.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// What is wrong, with no advice and without the place that a message also gives.
    pub fn reason(&self) -> &str {
        &self.0.cause
    }

    /// The setting to change, if one would help.
    pub fn setting(&self) -> Option<Setting> {
        self.0.setting
    }

    /// The limit that was passed, in the unit of its [`setting`](Self::setting).
    pub fn limit(&self) -> Option<u64> {
        self.0.excess.map(|(_, limit)| limit)
    }

    /// The value that passed the [`limit`](Self::limit). Building stops at the first such value,
    /// so the whole pattern may need more.
    pub fn value(&self) -> Option<u64> {
        self.0.excess.map(|(value, _)| value)
    }

    /// The bytes of the pattern that a syntax error points at.
    pub fn span(&self) -> Option<Range<usize>> {
        self.0.span.clone()
    }

    /// The cell of a cost matrix that is at fault. Both count from 1.
    pub fn line_and_column(&self) -> Option<(usize, usize)> {
        self.0.line_and_column
    }

    /// The index of the pattern at fault, if it is one of a set.
    pub fn pattern(&self) -> Option<usize> {
        self.0.pattern
    }

    /// The error, for one pattern of a set, or for none.
    #[doc(hidden)]
    pub fn in_pattern(mut self, index: Option<usize>) -> Self {
        self.0.pattern = index;
        self
    }

    /// The error with other words for what to do, in place of the name of its
    /// [`setting`](Self::setting): a program can name its own flag there.
    #[must_use]
    pub fn with_advice(mut self, advice: impl Into<String>) -> Self {
        self.0.advice = Some(advice.into());
        self
    }

    #[doc(hidden)]
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self(Box::new(Facts {
            kind,
            cause: message.into(),
            advice: None,
            quote: String::new(),
            setting: None,
            excess: None,
            span: None,
            line_and_column: None,
            pattern: None,
        }))
    }

    /// The error, with the setting that would mend it.
    #[doc(hidden)]
    pub fn needing(mut self, setting: Setting) -> Self {
        self.0.setting = Some(setting);
        self.with_advice(match setting {
            Setting::Positions => "setting: Limits::positions",
            Setting::Depth => "setting: Limits::depth",
            Setting::Memory => "setting: Limits::memory",
            Setting::MaxCost => "setting: Limits::max_cost",
            Setting::Bytes => "setting: Options::bytes",
            Setting::Kernel => "setting: Options::kernel",
        })
    }

    /// The refusal of something that [`Kernel::Paper`](crate::Kernel::Paper) can't search for.
    #[doc(hidden)]
    pub fn beyond_the_paper(what: &str, why: &str) -> Self {
        Self::new(ErrorKind::Unsupported, format!("the paper's kernel takes no {what}: {why}"))
            .needing(Setting::Kernel)
    }

    /// A fault in one cell of a cost matrix.
    #[doc(hidden)]
    pub fn in_cell(line: usize, column: usize, cause: impl fmt::Display) -> Self {
        let mut error =
            Self::new(ErrorKind::Costs, format!("line {line}, column {column}: {cause}"));
        error.0.line_and_column = Some((line, column));
        error
    }

    /// A syntax error that quotes the pattern and underlines the bytes `span`.
    #[doc(hidden)]
    pub fn syntax(pattern: &str, span: Range<usize>, cause: impl fmt::Display) -> Self {
        const AROUND: usize = 36;
        let shown = |c: char| if c.is_control() { ' ' } else { c };
        let column = pattern.char_indices().take_while(|(at, _)| *at < span.start).count();
        let width = pattern.char_indices().filter(|(at, _)| span.contains(at)).count();
        let skipped = column.saturating_sub(AROUND);
        let quote: String = pattern.chars().skip(skipped).take(2 * AROUND).map(shown).collect();
        let mut error = Self::new(ErrorKind::Syntax, cause.to_string());
        error.0.quote = format!(
            ", at character {} of the pattern:\n    {quote}\n    {}{}",
            column + 1,
            " ".repeat(column - skipped),
            "^".repeat(width.clamp(1, AROUND)),
        );
        error.0.span = Some(span);
        error
    }

    /// `found` says in words that the pattern needs `value`, which `setting` of `limits` forbids.
    #[doc(hidden)]
    pub fn over_limit(
        found: impl fmt::Display,
        setting: Setting,
        value: u64,
        limits: &Limits,
    ) -> Self {
        let (limit, unit) = match setting {
            Setting::Positions => (limits.positions as u64, ""),
            Setting::Depth => (limits.depth as u64, ""),
            Setting::MaxCost => (limits.max_cost.into(), ""),
            Setting::Memory | Setting::Bytes | Setting::Kernel => (limits.memory as u64, " bytes"),
        };
        let mut error =
            Self::new(ErrorKind::Limit, format!("{found}, over the limit of {limit}{unit}"));
        error.0.excess = Some((value, limit));
        error.needing(setting)
    }
}

impl Limits {
    /// Refuses to let `what` take `bytes` if that is over the memory limit.
    #[doc(hidden)]
    pub fn check_memory(&self, what: &str, bytes: usize) -> Result<(), Error> {
        if bytes <= self.memory {
            return Ok(());
        }
        let found = format!("{what} would take {bytes} bytes of memory");
        Err(Error::over_limit(found, Setting::Memory, bytes as u64, self))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Facts { cause, advice, quote, pattern, .. } = &*self.0;
        pattern.iter().try_for_each(|index| write!(f, "the pattern at index {index}: "))?;
        match advice {
            Some(advice) => write!(f, "{cause} ({advice}){quote}"),
            None => write!(f, "{cause}{quote}"),
        }
    }
}

impl std::error::Error for Error {}
