//! `-w`: no word character may stand directly before or after a match.
//!
//! With edits that alone is too loose: for `color`, one wrong symbol would let the match be a
//! space and `olor`. So where the pattern starts with a word character, so must the match, and
//! likewise at the end. For exact search this changes nothing.

use approx_weighted::Options;
use automaton_core::kernel::{Kind, Pattern, with_stack};
use re_syntax::{Class, Error, Expr, Parser};

/// The assertions that go around patterns.
pub struct Edges {
    options: Options,
    /// For the start and the end: the loose one, and the strict one.
    assertions: [[Expr; 2]; 2],
}

impl Edges {
    pub fn new(options: Options) -> Result<Self, Error> {
        let parser = Parser::new().bytes(options.bytes);
        let both = |side| {
            Ok([
                parser.parse(&format!(r"\b{{{side}-half}}"))?,
                parser.parse(&format!(r"\b{{{side}}}"))?,
            ])
        };
        Ok(Self { options, assertions: [both("start")?, both("end")?] })
    }

    pub fn around(&self, expr: Expr) -> Result<Expr, Error> {
        Pattern::check_shape(&expr.plain(), &self.options.limits)?;
        let is_word = |symbol: char| {
            (symbol.is_ascii() || !self.options.bytes) && regex_syntax::is_word_character(symbol)
        };
        let only_words =
            |class: &Class| class.ranges().flatten().filter_map(char::from_u32).all(is_word);
        let edge = |is_end: bool| {
            let (mut last, mut are_words) = (None, true);
            let may_be_empty = edge_classes(&expr, is_end, &mut |class| {
                are_words = are_words && (last.replace(class) == Some(class) || only_words(class));
            });
            let is_strict = are_words && !may_be_empty;
            self.assertions[usize::from(is_end)][usize::from(is_strict)].clone()
        };
        let [start, end] = with_stack(expr.depth(), || Ok([false, true].map(edge)))?;
        Ok(Expr::concat([start, expr, end]))
    }
}

/// Visits the classes that a word can start with, or end with. Returns whether one may be empty.
fn edge_classes<'a>(expr: &'a Expr, is_end: bool, visit: &mut dyn FnMut(&'a Class)) -> bool {
    let mut children = expr.children().iter();
    let mut passes = |child| edge_classes(child, is_end, visit);
    match expr.kind() {
        Kind::Assertion(..) => true,
        Kind::Concat if is_end => children.rev().all(passes),
        Kind::Concat | Kind::Marked(_) => children.all(passes),
        Kind::Union => children.filter(|child| passes(child)).count() > 0,
        Kind::Repeat { min, .. } => children.all(passes) || *min == 0,
        Kind::Class(class) => {
            visit(class);
            false
        }
    }
}
