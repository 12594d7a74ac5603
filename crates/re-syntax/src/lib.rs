#![doc = include_str!("../README.md")]

mod regex;

pub use automaton_core::{Assertion, Class, Error, ErrorKind, Expr, Limits};

/// A notation for patterns.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Syntax {
    /// The `regex` crate's.
    #[default]
    Regex,
    /// Every character stands for itself.
    Literal,
}

/// Turns the text of a pattern into an expression.
///
/// ```
/// use re_syntax::{Parser, Syntax};
///
/// let expr = Parser::new().syntax(Syntax::Literal).parse("a.b*")?;
/// assert_eq!(expr.positions(), 4);
/// # Ok::<(), re_syntax::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default)]
#[must_use]
pub struct Parser {
    syntax: Syntax,
    case_insensitive: bool,
    bytes: bool,
    limits: Limits,
}

impl Parser {
    /// A parser of regex syntax over Unicode characters.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the notation.
    pub fn syntax(self, syntax: Syntax) -> Self {
        Self { syntax, ..self }
    }

    /// Ignores letter case, as `(?i)` does.
    pub fn case_insensitive(self, yes: bool) -> Self {
        Self { case_insensitive: yes, ..self }
    }

    /// Reads the pattern as under `(?-u)`, for an engine in byte mode.
    pub fn bytes(self, yes: bool) -> Self {
        Self { bytes: yes, ..self }
    }

    /// Sets the limits. The parser checks the nesting depth and its own memory.
    pub fn limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// Parses one pattern.
    ///
    /// # Errors
    ///
    /// If it is malformed, with the place; or if it passes a limit.
    pub fn parse(&self, pattern: &str) -> Result<Expr, Error> {
        match self.syntax {
            Syntax::Regex => regex::parse(self, pattern),
            Syntax::Literal => regex::parse(self, &regex_syntax::escape(pattern)),
        }
    }
}
