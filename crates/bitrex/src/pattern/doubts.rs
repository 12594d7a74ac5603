//! Habits of the laboratory that a regex takes in another sense.

use super::named::is_code;
use re_syntax::Syntax;

/// What is to be said of the patterns for sequences.
#[derive(Default)]
pub struct Doubts {
    /// Before the search.
    pub at_once: Option<String>,
    /// If it finds nothing.
    pub if_none: Option<String>,
}

impl Doubts {
    pub fn add(&mut self, pattern: &str, syntax: Syntax) {
        let is_base = |letter: u8| b"ACGTU".contains(&letter.to_ascii_uppercase());
        let letters = || pattern.bytes().filter(u8::is_ascii_alphabetic);
        if pattern
            .as_bytes()
            .windows(3)
            .any(|three| three[1] == b'^' && is_code(three[0]) && is_code(three[2]))
        {
            self.at_once.get_or_insert_with(|| format!("warning: in {pattern}, ^ is the start of the sequence and no cut mark: leave it out"));
        }
        let has_codes = letters().all(is_code) && letters().any(is_base) && !letters().all(is_base);
        if has_codes && !pattern.contains('\\') && matches!(syntax, Syntax::Regex | Syntax::Literal)
        {
            self.if_none.get_or_insert_with(|| format!("hint: each letter of {pattern} matches only itself: for nucleotide codes, give --syntax iupac"));
        }
    }
}
