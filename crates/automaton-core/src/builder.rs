//! The part of a builder that is the same for every engine.
//!
//! Each engine crate calls these macros once. For example, `builder!(Thompson, ())` defines
//! `thompson::Builder`, and `exact_engine!(Thompson)` adds `Thompson::new` and every search.

/// Defines `Builder` for `$engine`, with the shared settings and one field `settings` of type
/// `$settings` for the engine's own. The crate adds its own setters and `build_expr`.
///
/// A macro, because the methods must be inherent on a type of the engine's crate. That crate needs
/// a `parse` feature that brings in `re_syntax`.
#[doc(hidden)]
#[macro_export]
macro_rules! builder {
    ($engine:ident, $settings:ty) => {
        #[doc = concat!("Settings for building a [`", stringify!($engine), "`].")]
        #[derive(Clone, Debug, Default)]
        #[must_use]
        pub struct Builder {
            pub(crate) options: $crate::Options,
            #[cfg(feature = "parse")]
            pub(crate) parser: ::re_syntax::Parser,
            #[allow(dead_code, reason = "an engine may have no settings of its own")]
            pub(crate) settings: $settings,
        }

        impl From<$crate::Options> for Builder {
            fn from(options: $crate::Options) -> Self {
                Self { options, ..Self::default() }
            }
        }

        impl $engine {
            /// A builder with the default settings.
            pub fn builder() -> Builder {
                Builder::default()
            }
        }

        impl Builder {
            /// Makes a symbol a byte rather than a character, and reads the pattern as under
            /// `(?-u)`.
            pub fn bytes(mut self, yes: bool) -> Self {
                self.options.bytes = yes;
                self
            }

            /// Searches each line as if it were the whole text, in one pass: no match or edit
            /// crosses a `\n`, and `^` and `$` hold beside one.
            pub fn lines(mut self, yes: bool) -> Self {
                self.options.lines = yes;
                self
            }

            /// Sets which of the matches that start leftmost is the span. Any kind but the longest
            /// is for exact search: building fails if an edit is allowed, or if the engine is for
            /// shortest matches.
            pub fn match_kind(mut self, kind: $crate::MatchKind) -> Self {
                self.options.match_kind = kind;
                self
            }

            /// Chooses the kernel.
            pub fn kernel(mut self, kernel: $crate::Kernel) -> Self {
                self.options.kernel = kernel;
                self
            }

            /// Sets the widest vectors to use.
            pub fn simd(mut self, simd: $crate::Simd) -> Self {
                self.options.simd = simd;
                self
            }

            /// Sets what building may take.
            pub fn limits(mut self, limits: $crate::Limits) -> Self {
                self.options.limits = limits;
                self
            }

            /// Sets the notation that [`build`](Self::build) reads.
            #[cfg(feature = "parse")]
            pub fn syntax(mut self, syntax: ::re_syntax::Syntax) -> Self {
                self.parser = self.parser.syntax(syntax);
                self
            }

            /// Makes [`build`](Self::build) ignore letter case, as `(?i)` does.
            #[cfg(feature = "parse")]
            pub fn case_insensitive(mut self, yes: bool) -> Self {
                self.parser = self.parser.case_insensitive(yes);
                self
            }

            /// Makes [`build`](Self::build) ignore accents: a letter matches all that have its base
            /// letter under canonical decomposition. An accent that is a character of its own in
            /// the text is still a symbol.
            #[cfg(feature = "parse")]
            pub fn ignore_accents(mut self, yes: bool) -> Self {
                self.parser = self.parser.ignore_accents(yes);
                self
            }

            /// Builds the engine from the text of a pattern.
            ///
            /// # Errors
            ///
            /// If the pattern is malformed, or [`build_expr`](Self::build_expr) refuses it.
            #[cfg(feature = "parse")]
            pub fn build(&self, pattern: &str) -> Result<$engine, $crate::Error> {
                self.build_expr(&self.parser().parse(pattern)?)
            }

            #[cfg(feature = "parse")]
            pub(crate) fn parser(&self) -> ::re_syntax::Parser {
                self.parser.look_around(true).bytes(self.options.bytes).limits(self.options.limits)
            }
        }
    };
}

/// Gives an engine with a field `matcher` its two constructors and its `Search`, and gives its
/// builder `build_with_look_around`, for `build_expr` to call.
#[doc(hidden)]
#[macro_export]
macro_rules! exact_engine {
    ($engine:ident) => {
        impl $engine {
            /// Builds the engine from a pattern in regex syntax, with the default settings.
            ///
            /// # Errors
            ///
            /// If the pattern is malformed or passes a limit.
            #[cfg(feature = "parse")]
            pub fn new(pattern: &str) -> Result<Self, $crate::Error> {
                Self::builder().build(pattern)
            }

            /// Builds the engine from an expression, with the default settings.
            ///
            /// # Errors
            ///
            /// If the expression passes a limit or names raw bytes.
            pub fn from_expr(expr: &$crate::Expr) -> Result<Self, $crate::Error> {
                Self::builder().build_expr(expr)
            }
        }

        impl Builder {
            /// Builds the engine for a plain pattern that finds the candidates, and has the core
            /// confirm them.
            fn build_with_look_around(
                &self,
                expr: &$crate::Expr,
            ) -> Result<$engine, $crate::Error> {
                let superset = $crate::kernel::Superset::of(expr, &self.options)?;
                let engine = self.build_expr(superset.expr())?;
                Ok($engine { matcher: engine.matcher.confirming(expr, superset)?, ..engine })
            }
        }

        impl $crate::Search for $engine {
            fn matcher(&self) -> &$crate::Matcher {
                &self.matcher
            }
        }
    };
}
