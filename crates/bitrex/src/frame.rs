//! The assertions that whole words, whole lines and anchors put around a pattern.
//!
//! A whole word has no word character directly before or after it. With edits that alone is too
//! loose: for `color`, one wrong symbol would let the match be a space and `olor`. So where the
//! pattern starts with a word character, so must the match, and likewise at the end. Such an edge
//! is *strict*. In exact search a strict edge and a loose one are the same.

use crate::error::Error;
use crate::options::{Anchor, Options};
use automaton_core::kernel::{Kind, with_stack};
use automaton_core::{Assertion, Class, Expr};
use re_syntax::Parser;

/// For a pattern's start and its end, whether that edge of a whole word is strict.
pub(crate) type Edges = [bool; 2];

pub(crate) struct Frame {
    /// Before the pattern, and after it.
    anchors: [Option<Expr>; 2],
    /// For whole words, at the start and at the end: the loose assertion, and the strict one.
    words: Option<[[Expr; 2]; 2]>,
    is_bytes: bool,
    /// Classes of many members that have been looked through, and whether all the members are word
    /// characters.
    wide_classes: Vec<(Class, bool)>,
}

impl Frame {
    pub fn new(options: &Options) -> Result<Self, Error> {
        let anchor = |side, of_text, of_line| match options.anchor {
            Some(own) if own == side || own == Anchor::Both => Some(Expr::assertion(of_text)),
            _ => options.whole_lines.then(|| Expr::assertion(of_line)),
        };
        let parser = Parser::new().bytes(options.shared.bytes);
        let both = |loose, strict| Ok::<_, Error>([parser.parse(loose)?, parser.parse(strict)?]);
        let words = match options.whole_words {
            true => Some([both(r"\b{start-half}", r"\<")?, both(r"\b{end-half}", r"\>")?]),
            false => None,
        };
        Ok(Self {
            anchors: [
                anchor(Anchor::Start, Assertion::TextStart, Assertion::CrlfLineStart),
                anchor(Anchor::End, Assertion::TextEnd, Assertion::CrlfLineEnd),
            ],
            words,
            is_bytes: options.shared.bytes,
            wide_classes: Vec::new(),
        })
    }

    /// One pattern in the frame.
    pub fn around(&mut self, expr: Expr) -> Result<Expr, Error> {
        let edges = self.edges(&expr)?;
        Ok(self.with_edges(expr, edges))
    }

    /// The edges that a pattern gets as a whole word.
    pub fn edges(&mut self, expr: &Expr) -> Result<Edges, Error> {
        if self.words.is_none() {
            return Ok([false; 2]);
        }
        let is_strict = |is_end| {
            let (mut last, mut are_words) = (None, true);
            let may_be_empty = edge_classes(expr, is_end, &mut |class| {
                are_words =
                    are_words && (last.replace(class) == Some(class) || self.only_words(class));
            });
            are_words && !may_be_empty
        };
        Ok(with_stack(expr.depth(), || Ok([false, true].map(is_strict)))?)
    }

    /// An expression in the frame, with these edges if it is to be a whole word.
    pub fn with_edges(&self, expr: Expr, edges: Edges) -> Expr {
        if self.words.is_none() && self.anchors.iter().all(Option::is_none) {
            return expr;
        }
        let word = |side: usize| Some(self.words.as_ref()?[side][usize::from(edges[side])].clone());
        let [before, after] = self.anchors.clone();
        Expr::concat([word(0), before, Some(expr), after, word(1)].into_iter().flatten())
    }

    fn only_words(&mut self, class: &Class) -> bool {
        const MANY_RANGES: usize = 32;
        const MOST_KEPT: usize = 16;
        let is_wide = class.ranges().len() >= MANY_RANGES;
        if is_wide && let Some(known) = self.wide_classes.iter().find(|known| known.0 == *class) {
            return known.1;
        }
        let is_word = |symbol: char| {
            (symbol.is_ascii() || !self.is_bytes) && regex_syntax::is_word_character(symbol)
        };
        let are_words = class.ranges().flatten().filter_map(char::from_u32).all(is_word);
        if is_wide && self.wide_classes.len() < MOST_KEPT {
            self.wide_classes.push((class.clone(), are_words));
        }
        are_words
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
