//! The notation of papers and textbooks, in which `+` is union: `ab(a + b)*ba` is the regex
//! `ab(a|b)*ba`. Nothing is simplified, so each symbol is one position.
//!
//! ```text
//! union  = concat { ("+" | "∨" | "∪" | "|") concat }
//! concat = starred { ["·"] starred }
//! starred = atom { "*" | "⁺" }
//! atom   = symbol | "\" character | "ε" | "∅" | "(" union ")"
//! ```

use crate::Parser;
use crate::cursor::Cursor;
use crate::leaf::Leaves;
use automaton_core::{Error, Expr};

const UNION: [char; 4] = ['+', '∨', '∪', '|'];
const CONCAT: &[&str] = &["·", "⋅", "∘"];
const STAR: &[&str] = &["*", "∗", "^*"];
const PLUS: &[&str] = &["⁺", "^+"];
/// The operators that only regex syntax has. They are refused, since taking one literally would
/// hide a slip into that syntax.
const REGEX_ONLY: &str = "?.[]{}^$";

pub(crate) fn parse(parser: &Parser, pattern: &str) -> Result<Expr, Error> {
    let leaves = Leaves::new(parser, pattern);
    let mut reader = Reader { parser, cursor: Cursor::new(pattern), leaves };
    let expr = reader.union(0)?;
    match reader.cursor.peek() {
        None => Ok(expr),
        Some(_) => Err(reader.cursor.error("unopened group")),
    }
}

/// A recursive-descent parser, with one method for each rule of the grammar.
struct Reader<'p> {
    parser: &'p Parser,
    cursor: Cursor<'p>,
    leaves: Leaves<'p>,
}

impl Reader<'_> {
    fn union(&mut self, depth: usize) -> Result<Expr, Error> {
        let mut choices = vec![self.concat(depth)?];
        while let Some(sign) = self.cursor.peek().filter(|sign| UNION.contains(sign)) {
            self.cursor.advance(sign.len_utf8());
            choices.push(self.concat(depth)?);
        }
        Ok(Expr::union(choices))
    }

    fn concat(&mut self, depth: usize) -> Result<Expr, Error> {
        let continues = |next: char| next != ')' && !UNION.contains(&next);
        let mut parts = vec![self.starred(depth)?];
        while self.cursor.eat(CONCAT) || self.cursor.peek().is_some_and(continues) {
            parts.push(self.starred(depth)?);
        }
        Ok(Expr::concat(parts))
    }

    fn starred(&mut self, mut depth: usize) -> Result<Expr, Error> {
        let mut expr = self.atom(depth)?;
        loop {
            expr = match () {
                () if self.cursor.eat(STAR) => expr.star(),
                () if self.cursor.eat(PLUS) => expr.plus(),
                () => return Ok(expr),
            };
            depth = self.deeper(depth)?;
        }
    }

    fn atom(&mut self, depth: usize) -> Result<Expr, Error> {
        let start = self.cursor.offset();
        if self.cursor.eat(&["("]) {
            let inner = self.union(self.deeper(depth)?)?;
            let unclosed = |cursor: &Cursor| cursor.error_since(start, "unclosed group");
            return if self.cursor.eat(&[")"]) { Ok(inner) } else { Err(unclosed(&self.cursor)) };
        }
        if self.cursor.eat(&["ε", "ϵ"]) {
            return Ok(Expr::empty());
        }
        if self.cursor.eat(&["∅"]) {
            return Ok(Expr::nothing());
        }
        if [STAR, PLUS, CONCAT].iter().any(|signs| self.cursor.eat(signs)) {
            return Err(self.cursor.error_since(start, "this operator has nothing before it"));
        }
        let mut next = self.cursor.rest().chars();
        let (skipped, symbol) = match (next.next(), next.next()) {
            (Some('\\'), Some(symbol)) if !symbol.is_ascii_alphanumeric() => (1, symbol),
            (Some('\\'), _) => {
                return Err(self
                    .cursor
                    .error("a backslash must stand before an operator or a space"));
            }
            (Some(sign), _) if REGEX_ONLY.contains(sign) => {
                let cause =
                    format!("textbook notation has no {sign} (for the symbol, write \\{sign})");
                return Err(self.cursor.error(cause));
            }
            (Some(symbol), _) if symbol != ')' && !UNION.contains(&symbol) => (0, symbol),
            _ => {
                let cause = "an expression is missing (+ is union here, and ε is the empty string)";
                return Err(self.cursor.error(cause));
            }
        };
        self.cursor.advance(skipped + symbol.len_utf8());
        self.leaves.character(start + skipped, symbol)
    }

    fn deeper(&self, depth: usize) -> Result<usize, Error> {
        if depth < self.parser.limits.depth { Ok(depth + 1) } else { Err(self.parser.too_deep()) }
    }
}
