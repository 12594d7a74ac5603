//! What is said of patterns that mean something else here than their writer is likely to think.

use super::named::is_code;
use super::oligo;
use crate::output::complain;
use bitrex::{Inspector, Spelling, Syntax};
use unicode_normalization::UnicodeNormalization;

/// What the output shows of a match, as far as a lazy repetition bears on it.
#[derive(Clone, Copy, PartialEq)]
pub enum Shown {
    /// No span, or one that laziness would not shorten in any tool.
    Nothing,
    Spans,
    Groups,
}

/// The kinds of warning. Each is given once a run.
#[derive(Clone, Copy, PartialEq)]
enum Habit {
    Oligo,
    Lazy,
    PosixElement,
    Placeholder,
    Possessive,
    Invisible,
}

#[derive(Default)]
pub struct Doubts {
    warned: Vec<Habit>,
    /// What to say if the search finds nothing.
    pub if_none: Option<String>,
}

impl Doubts {
    fn warn(&mut self, habit: Habit, pattern: &str, doubt: impl FnOnce() -> Option<String>) {
        if !self.warned.contains(&habit)
            && let Some(doubt) = doubt()
        {
            self.warned.push(habit);
            let pattern = pattern.replace(char::is_control, " ");
            complain(format_args!("warning: in {pattern}, {doubt}"));
        }
    }

    /// Looks at a pattern for sequences. This comes before parsing, which may refuse the notation.
    pub fn add_sequence(&mut self, pattern: &str, syntax: Syntax) {
        self.warn(Habit::Oligo, pattern, || oligo::doubt(pattern, syntax));
        let is_base =
            |letter: u8| matches!(letter.to_ascii_uppercase(), b'A' | b'C' | b'G' | b'T' | b'U');
        let letters = || pattern.bytes().filter(u8::is_ascii_alphabetic);
        let has_codes = !letters().all(is_base) && letters().all(is_code) && letters().any(is_base);
        if has_codes && !pattern.contains('\\') && matches!(syntax, Syntax::Regex | Syntax::Literal)
        {
            self.if_none.get_or_insert_with(|| format!("hint: each letter of {pattern} matches only itself: for nucleotide codes, give --syntax iupac"));
        }
    }

    /// Looks for what pasting into a spreadsheet leaves in a cell, and no one sees there.
    pub fn add_cell(&mut self, pattern: &str) {
        const UNSEEN: [char; 6] = ['\0', '\u{A0}', '\u{AD}', '\u{200B}', '\u{202F}', '\u{FEFF}'];
        self.warn(Habit::Invisible, pattern, || {
            let code = u32::from(pattern.chars().find(|c| UNSEEN.contains(c))?);
            Some(format!("U+{code:04X} is a character that doesn't show, and matches only itself: type the pattern again, or write \\x{{{code:X}}}"))
        });
    }

    /// Looks for the habits of other regex tools. A malformed pattern has none: it is refused when
    /// it is built.
    pub fn add_pattern(&mut self, inspector: &mut Inspector, pattern: &str, shown: Shown) {
        self.warn(Habit::Lazy, pattern, || {
            let matters = shown != Shown::Nothing && pattern.contains('?');
            let properties = matters.then(|| inspector.properties(pattern))?.ok()?;
            let misleads = match shown {
                Shown::Groups => properties.lazy_may_shorten(),
                _ => properties.has_lazy(),
            };
            misleads.then(|| LAZY.to_owned())
        });
        self.add_spelling(inspector, pattern);
    }

    /// Looks for those habits in the delimiter of records. With `finds_first`, its lazy repetitions
    /// work.
    pub fn add_delimiter(&mut self, inspector: &mut Inspector, pattern: &str, finds_first: bool) {
        let Ok(properties) = inspector.properties(pattern) else { return };
        let doubt = "a lazy repetition does not give the shortest delimiter: give -P (--ties first), or write a class that stops, as in <[^>]*>";
        let misleads = !finds_first && properties.lazy_may_shorten();
        self.warn(Habit::Lazy, pattern, || misleads.then(|| doubt.to_owned()));
        self.add_spelling(inspector, pattern);
    }

    fn add_spelling(&mut self, inspector: &Inspector, pattern: &str) {
        const SIGNS: [&str; 10] = ["[=", "[.", "{i}", "{d}", "{s}", "{e}", "*+", "++", "?+", "}+"];
        if !pattern.contains(['[', '{', '+']) || !SIGNS.iter().any(|sign| pattern.contains(sign)) {
            return;
        }
        let Spelling { posix_element, placeholder, possessive, .. } = inspector.spelling(pattern);
        self.warn(Habit::Possessive, pattern, || {
            let signs = &pattern[possessive?];
            Some(format!("{signs} is not possessive, but repeats a repetition: leave out the last +, or if that is meant, put a group around the rest"))
        });
        self.warn(Habit::PosixElement, pattern, || Some(posix_doubt(&pattern[posix_element?])));
        self.warn(Habit::Placeholder, pattern, || {
            let suffix = &pattern[placeholder?];
            Some(format!("{suffix} allows edits in the character before it: to match the braces, write \\{suffix}"))
        });
    }
}

const LAZY: &str = "a lazy repetition does not give the shortest match: give -P (--ties first) to match as Perl does; or with edits, write a class that stops, as in <[^>]*>";

/// What to say of `[=o=]` or `[.o.]`.
fn posix_doubt(element: &str) -> String {
    let inner = &element[2..element.len() - 2];
    if element.starts_with("[.") {
        return format!(
            "{element} is no collating element, and matches a dot too: write {inner} alone"
        );
    }
    // The letters of Latin-1 and Latin Extended-A that have the same base letter.
    let base = |letter: char| letter.nfd().next();
    let own = inner.chars().next().and_then(base);
    let kin = String::from_iter(
        own.into_iter()
            .chain(('À'..='ſ').filter(|&letter| base(letter) == own && Some(letter) != own)),
    );
    format!(
        "{element} is no equivalence class, and matches only = and {inner}: write the letters out, as in [{kin}], or give --ignore-accents"
    )
}
