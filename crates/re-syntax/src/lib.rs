#![doc = include_str!("../README.md")]

mod accents;
mod budget;
mod compose;
mod cursor;
mod iupac;
#[doc(hidden)]
pub mod kernel;
mod leaf;
mod list;
mod overlay;
mod prosite;
mod regex;
mod respelling;
mod size;
mod surrogates;
mod textbook;
mod tree;

pub use automaton_core::{Assertion, Budget, Class, Error, ErrorKind, Expr, Limits, Setting};

use automaton_core::kernel::{Respelling, counted_positions, with_stack};

/// A notation for patterns.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Syntax {
    /// The `regex` crate's.
    #[default]
    Regex,
    /// Every character stands for itself.
    Literal,
    /// The notation of papers and textbooks: `ab(a + b)*ba`, `(00∨10)*1`, `ε`, `∅`.
    Textbook,
    /// IUPAC nucleotide codes with the regex operators: `GARTCN{0,4}TTAC`.
    Iupac,
    /// PROSITE protein patterns: `C-x(2,4)-[LIVM]-{P}.`
    Prosite,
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
    ignores_accents: bool,
    takes_look_around: bool,
    takes_python_notations: bool,
    bytes: bool,
    limits: Limits,
    dialect: kernel::Dialect,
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

    /// Ignores accents: a letter matches all that have its base letter under canonical
    /// decomposition. Byte mode can't, and the codes of IUPAC and PROSITE have none.
    pub fn ignore_accents(self, yes: bool) -> Self {
        Self { ignores_accents: yes, ..self }
    }

    /// Takes `(?=…)`, `(?!…)`, `(?<=…)` and `(?<!…)` in the regex and IUPAC notations, rather than
    /// refusing them. The engines' builders set this. It is off here, since a program that reads an
    /// expression through [`Expr::view`] doesn't see look-around.
    pub fn look_around(self, yes: bool) -> Self {
        Self { takes_look_around: yes, ..self }
    }

    /// Takes more of the notation of Python's `regex`: `\m` and `\M` for the edges of a word; a
    /// plain sum in a budget, as in `{s+i+d<=2}`; the flags `e`, `V0` and `V1`, which change
    /// nothing; and the flag `b`, which only [`asks_for_best`](Self::asks_for_best) reports.
    ///
    /// It also takes a backslash before any character beyond ASCII, and within a class `\<`, `\>`,
    /// and `\b` for a backspace.
    pub fn python_notations(self, yes: bool) -> Self {
        Self { takes_python_notations: yes, ..self }
    }

    /// Whether a regex has the flag `b`, under which a search of Python's `regex` gives the best
    /// match rather than the first. The expression doesn't say.
    ///
    /// ```
    /// let parser = re_syntax::Parser::new().python_notations(true);
    /// assert!(parser.asks_for_best("(?ib)(?:Hansen){e<=1}") && !parser.asks_for_best("[(?b)]"));
    /// ```
    pub fn asks_for_best(&self, pattern: &str) -> bool {
        let asks = |overlays: &overlay::Overlays| {
            overlays
                .values()
                .any(|own| matches!(own.meaning, overlay::Meaning::Flags { asks_for_best: true }))
        };
        matches!(self.syntax, Syntax::Regex | Syntax::Iupac)
            && asks(&overlay::find(self, pattern))
            && tree::parse(self, pattern, self.syntax == Syntax::Iupac)
                .is_ok_and(|tree| asks(&tree.overlays))
    }

    /// Reads the pattern as under `(?-u)`, for an engine in byte mode.
    pub fn bytes(self, yes: bool) -> Self {
        Self { bytes: yes, ..self }
    }

    /// Sets the limits. The parser checks the positions, the nesting depth and its own memory.
    pub fn limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// Parses one pattern.
    ///
    /// # Errors
    ///
    /// If it is malformed, with the place; or if it passes a limit.
    pub fn parse(&self, pattern: &str) -> Result<Expr, Error> {
        // The most that one character takes in a syntax tree, which is as a member of a class.
        const BYTES_PER_CHARACTER: usize = 192;
        self.check_mode()?;
        let list = (self.syntax == Syntax::Regex).then(|| list::parse(self, pattern));
        if let Some(list) = list.flatten().transpose()? {
            self.check_positions(counted_positions(&list, &self.limits), false)?;
            return Ok(list);
        }
        let characters = pattern.chars().count();
        if self.syntax == Syntax::Literal {
            self.check_positions(characters as u64, self.bytes)?;
        }
        let memory = characters.saturating_mul(BYTES_PER_CHARACTER);
        if memory > self.limits.memory {
            self.limits.check_memory(&format!("parsing {characters} characters"), memory)?;
        }
        let expr = with_stack(self.limits.depth.min(characters), || match self.syntax {
            Syntax::Regex if self.limits.depth > 0 && !pattern.chars().any(list::is_operator) => {
                regex::parse_literal(self, pattern)
            }
            Syntax::Regex => regex::parse(self, pattern),
            Syntax::Literal => regex::parse_literal(self, pattern),
            Syntax::Textbook => textbook::parse(self, pattern),
            Syntax::Iupac => iupac::parse(self, pattern),
            Syntax::Prosite => prosite::parse(self, pattern),
        })?;
        self.check_positions(expr.positions(), false)?;
        Ok(expr)
    }

    fn check_mode(&self) -> Result<(), Error> {
        let message = "ignoring accents needs characters, which byte mode lacks";
        match self.ignores_accents && self.bytes {
            true => Err(Error::new(ErrorKind::Unsupported, message)),
            false => Ok(()),
        }
    }

    /// Refuses a pattern of that many positions, or of `at_least` that many, if they are too many.
    fn check_positions(&self, positions: u64, at_least: bool) -> Result<(), Error> {
        if positions <= self.limits.positions as u64 {
            return Ok(());
        }
        let bound = if at_least || positions == u64::MAX { "at least " } else { "" };
        let found = format!("the pattern expands to {bound}{positions} positions");
        Err(Error::over_limit(found, Setting::Positions, positions, &self.limits))
    }

    fn too_deep(&self) -> Error {
        let depth = self.limits.depth as u64 + 1;
        let found = format!("the pattern's nesting depth reaches {depth}");
        Error::over_limit(found, Setting::Depth, depth, &self.limits)
    }
}

/// One position for the capital `letters`, and with `both_cases` for the small ones too. `spell`
/// gives what the pattern's word has for each capital, in either case.
fn letter_class(
    letters: impl IntoIterator<Item = char>,
    both_cases: bool,
    spell: impl Fn(char) -> char,
) -> Expr {
    let small = |letter: char| if both_cases { letter.to_ascii_lowercase() } else { letter };
    let cases = |letter| {
        [letter, small(letter)].map(|member| Respelling {
            member,
            typed: spell(letter),
            is_literal: true,
        })
    };
    let members = Vec::from_iter(letters.into_iter().flat_map(cases));
    let class = Class::chars(members.iter().map(|each| each.member..=each.member));
    if members.is_empty() { Expr::nothing() } else { Expr::class(class.respelt(members)) }
}
