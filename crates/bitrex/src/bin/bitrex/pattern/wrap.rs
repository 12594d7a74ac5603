//! `--wrap`: a template in which each pattern takes the place of `{}`.
//!
//! A pattern is one item there, so in `{}NGG` the pattern `A|C` becomes `(?:A|C)NGG`. A plain word
//! gets no brackets unless a repetition follows, and so a list of words between assertions stays
//! one.

use bitrex::Syntax;
use std::str::FromStr;

#[derive(Clone, Debug)]
pub struct Wrap {
    /// What stands before, between and after the places for the pattern.
    pieces: Vec<String>,
}

impl FromStr for Wrap {
    type Err = &'static str;

    fn from_str(template: &str) -> Result<Self, Self::Err> {
        let pieces = Vec::from_iter(template.split("{}").map(String::from));
        match pieces.len() {
            1 => Err("it has no {} for each pattern to stand in, as in '({}){s<=4}NGG'"),
            _ => Ok(Self { pieces }),
        }
    }
}

impl Wrap {
    pub fn around(&self, pattern: &str, syntax: Syntax) -> String {
        let (opening, has_operators) = match syntax {
            Syntax::Regex | Syntax::Iupac => {
                ("(?:", pattern.contains('|') || pattern.contains("(?"))
            }
            Syntax::Textbook => ("(", true),
            _ => return self.pieces.join(pattern),
        };
        let mut wrapped = self.pieces[0].clone();
        for after in &self.pieces[1..] {
            match has_operators || after.trim_start().starts_with(['*', '+', '?', '{']) {
                true => wrapped.extend([opening, pattern, ")", after]),
                false => wrapped.extend([pattern, after]),
            }
        }
        wrapped
    }
}
