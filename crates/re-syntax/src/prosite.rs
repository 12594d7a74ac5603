//! PROSITE's patterns for protein sequences. `C-x(2,4)-[LIVM]-{P}` is a C, two to four amino acids
//! of any kind, one of L, I, V and M, and then any but P.
//!
//! ```text
//! pattern = ["<"] element { ["-"] element } [">"] ["."]
//! element = (letter | "x" | "[" members "]" | "{" letters "}") ["(" n ["," m] ")" | "*"]
//! ```

use crate::cursor::Cursor;
use crate::{Parser, letter_class};
use automaton_core::{Assertion, Error, Expr};
use std::collections::HashMap;

/// One bit for each letter from A to Z.
const ANY: u32 = (1 << 26) - 1;

pub(crate) fn parse(parser: &Parser, pattern: &str) -> Result<Expr, Error> {
    let both_cases = parser.case_insensitive
        || pattern.contains(|letter: char| letter.is_ascii_lowercase() && letter != 'x');
    let mut reader = Reader { cursor: Cursor::new(pattern), both_cases, classes: HashMap::new() };
    let mut parts = Vec::new();
    if reader.cursor.eat(&["<-", "<"]) {
        parts.push(Expr::assertion(Assertion::LineStart));
    }
    loop {
        let residue = reader.residue()?;
        parts.push(reader.repeated(residue)?);
        if reader.cursor.eat(&["->", ">"]) {
            parts.push(Expr::assertion(Assertion::LineEnd));
            break;
        }
        if !reader.cursor.eat(&["-"]) && matches!(reader.cursor.peek(), None | Some('.')) {
            break;
        }
    }
    reader.cursor.eat(&["."]);
    match reader.cursor.peek() {
        None => Ok(Expr::concat(parts)),
        Some(_) => Err(reader.cursor.error("nothing may follow the final > or period")),
    }
}

/// A parser for the grammar above, which makes each distinct class once.
struct Reader<'p> {
    cursor: Cursor<'p>,
    both_cases: bool,
    classes: HashMap<u32, Expr>,
}

impl Reader<'_> {
    fn residue(&mut self) -> Result<Expr, Error> {
        let start = self.cursor.offset();
        let mut termini = Vec::new();
        let letters = if self.cursor.eat(&["["]) {
            self.list(start, "]", Some(&mut termini))?
        } else if self.cursor.eat(&["{"]) {
            ANY ^ self.list(start, "}", None)?
        } else {
            let cause = "expected an amino acid's letter, x, [ or {";
            self.letter().ok_or_else(|| self.cursor.error(cause))?
        };
        let members = ('A'..='Z').zip(0..).filter(|(_, bit)| letters >> bit & 1 == 1);
        let class =
            || letter_class(members.map(|(letter, _)| letter), self.both_cases, |letter| letter);
        let class = self.classes.entry(letters).or_insert_with(class).clone();
        Ok(Expr::union([class].into_iter().chain(termini)))
    }

    fn letter(&mut self) -> Option<u32> {
        let letter = self.cursor.peek().filter(char::is_ascii_alphabetic)?.to_ascii_uppercase();
        self.cursor.advance(1);
        Some(if letter == 'X' { ANY } else { 1 << (letter as u8 - b'A') })
    }

    /// The letters up to `close`, as one bit each. If `termini` is given, `<` and `>` are allowed
    /// too, and their assertions are appended to it.
    fn list(
        &mut self,
        start: usize,
        close: &str,
        mut termini: Option<&mut Vec<Expr>>,
    ) -> Result<u32, Error> {
        let mut letters = 0;
        while !self.cursor.eat(&[close]) {
            match (self.cursor.peek(), &mut termini) {
                (None, _) => return Err(self.cursor.error_since(start, "unclosed list")),
                (Some(sign @ ('<' | '>')), Some(termini)) => {
                    let end = if sign == '<' { Assertion::LineStart } else { Assertion::LineEnd };
                    termini.push(Expr::assertion(end));
                    self.cursor.advance(1);
                }
                _ => {
                    let cause = format_args!("expected an amino acid's letter or {close}");
                    letters |= self.letter().ok_or_else(|| self.cursor.error(cause))?;
                }
            }
        }
        if letters == 0 {
            return Err(self.cursor.error_since(start, "this list names no amino acid"));
        }
        Ok(letters)
    }

    fn repeated(&mut self, residue: Expr) -> Result<Expr, Error> {
        let start = self.cursor.offset();
        if self.cursor.eat(&["*"]) {
            return Ok(residue.star());
        }
        if !self.cursor.eat(&["("]) {
            return Ok(residue);
        }
        let min = self.count()?;
        let max = if self.cursor.eat(&[","]) { self.count()? } else { min };
        if !self.cursor.eat(&[")"]) {
            return Err(self.cursor.error("expected ) after the count"));
        }
        if max < min {
            return Err(self.cursor.error_since(start, "the least count is above the greatest"));
        }
        Ok(residue.repeat(min, Some(max)))
    }

    fn count(&mut self) -> Result<u32, Error> {
        let (start, rest) = (self.cursor.offset(), self.cursor.rest());
        let digits = rest.bytes().take_while(u8::is_ascii_digit).count();
        if digits == 0 {
            return Err(self.cursor.error("expected a count, as in x(3) or x(2,4)"));
        }
        self.cursor.advance(digits);
        rest[..digits].parse().map_err(|_| self.cursor.error_since(start, "the count is too large"))
    }
}
