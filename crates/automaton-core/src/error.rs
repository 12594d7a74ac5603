//! The one error type.

use std::fmt;
use std::ops::Range;

/// Why an engine, a pattern or a cost matrix could not be built. The message names the cause.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    kind: ErrorKind,
    message: String,
    span: Option<Range<usize>>,
}

/// The broad cause of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The pattern's text is malformed, or uses syntax that no engine has.
    Syntax,
    /// The pattern or a setting is well formed, but this engine or mode cannot take it.
    Unsupported,
    /// One of the [`Limits`](crate::Limits) was passed.
    Limit,
    /// The cost matrix is malformed.
    Costs,
}

impl Error {
    /// The broad cause.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The bytes of the pattern that a syntax error points at.
    pub fn span(&self) -> Option<Range<usize>> {
        self.span.clone()
    }

    #[doc(hidden)]
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self { kind, message: message.into(), span: None }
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
        let message = format!(
            "{cause}, at character {} of the pattern:\n    {quote}\n    {}{}",
            column + 1,
            " ".repeat(column - skipped),
            "^".repeat(width.clamp(1, AROUND)),
        );
        Self { kind: ErrorKind::Syntax, message, span: Some(span) }
    }

    /// `found` says what the pattern needs; `setting` is the field of `Limits` that forbids it.
    #[doc(hidden)]
    pub fn limit(found: impl fmt::Display, limit: impl fmt::Display, setting: &str) -> Self {
        let message = format!("{found}, over the limit of {limit} (setting: Limits::{setting})");
        Self::new(ErrorKind::Limit, message)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}
