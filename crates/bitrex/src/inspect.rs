//! Facts about a pattern, for a program that checks what its users have typed.

use crate::error::Error;
use crate::options::{MaxCost, Options};
use crate::parse::Parsing;
use automaton_core::Expr;
use std::ops::Range;

/// Reads patterns as some [`Options`] do, without building a search. A program can then warn of a
/// pattern that means something else here than in another tool.
///
/// ```
/// let mut inspector = bitrex::Inspector::new(&bitrex::Options::new());
/// assert!(inspector.properties("<.*?>")?.lazy_may_shorten());
/// assert_eq!(inspector.spelling("page_{i}").placeholder, Some(5..8));
/// # Ok::<(), bitrex::Error>(())
/// ```
#[derive(Debug)]
pub struct Inspector(Parsing);

/// What a pattern means.
#[derive(Clone, Debug)]
pub struct Properties(pub(crate) Expr);

/// What a pattern's spelling shows, and its meaning doesn't.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Spelling {
    /// White space may be there for layout alone, as under `(?x)`.
    pub skips_white_space: bool,
    /// It names a character beyond ASCII or a Unicode class, as `é` and `\pL` do and `\w` doesn't.
    pub names_unicode: bool,
    /// The bytes of its first `[=o=]` or `[.o.]` inside a class, which POSIX reads in another way.
    pub posix_element: Option<Range<usize>>,
    /// The bytes of its first budget that may be meant as a placeholder, as in `page{i}`.
    pub placeholder: Option<Range<usize>>,
    /// The bytes of its first `*+` or the like: a repetition of a repetition here, but a possessive
    /// one in Perl.
    pub possessive: Option<Range<usize>>,
}

impl Inspector {
    /// For patterns in the notation and mode of `options`.
    pub fn new(options: &Options) -> Self {
        Self(Parsing::for_many(options))
    }

    /// What a pattern means.
    ///
    /// # Errors
    ///
    /// If it is malformed, or passes a limit.
    pub fn properties(&mut self, pattern: &str) -> Result<Properties, Error> {
        self.0.parse(pattern).map(Properties)
    }

    /// How a pattern is spelt. A regex that is malformed has none of the traits.
    pub fn spelling(&self, pattern: &str) -> Spelling {
        let found = re_syntax::kernel::spelling(&self.0.parser, pattern);
        Spelling {
            skips_white_space: found.skips_white_space,
            names_unicode: found.names_unicode,
            posix_element: found.posix_element,
            placeholder: found.placeholder,
            possessive: found.possessive,
        }
    }
}

impl Properties {
    /// The number of characters and classes, once repetitions are expanded.
    pub fn positions(&self) -> u64 {
        self.0.positions()
    }

    /// The cost that a k comes to for this pattern.
    pub fn max_cost(&self, k: MaxCost) -> u32 {
        k.of(&self.0)
    }

    /// Whether it has a lazy repetition, such as `.*?`. That shortens only the [first
    /// match](Options::match_kind).
    pub fn has_lazy(&self) -> bool {
        self.0.has_lazy()
    }

    /// Whether a lazy repetition may give it a shorter match in a tool that backtracks. It can't
    /// where a symbol must follow that the repetition can't pass: `(\d+?)\d\d-` ends at the first
    /// `-` either way.
    pub fn lazy_may_shorten(&self) -> bool {
        self.0.lazy_may_shorten()
    }

    /// Whether it has a look-ahead or a look-behind.
    pub fn has_look_around(&self) -> bool {
        self.0.has_look_around()
    }

    /// Whether it matches the empty string wherever its assertions hold.
    pub fn may_match_empty(&self) -> bool {
        self.0.is_nullable()
    }

    /// Whether some class holds particular symbols beyond ASCII, rather than all of them or none.
    pub fn tells_non_ascii_apart(&self) -> bool {
        self.0.names_non_ascii()
    }
}
