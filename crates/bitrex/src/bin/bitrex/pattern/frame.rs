//! What `-w`, `-x` and `--anchor` put around a pattern.

use super::{Settings, words};
use crate::explain::explain;
use anyhow::Result;
use clap::ValueEnum;
use re_syntax::{Assertion, Expr};

/// What a match must fill.
#[derive(Clone, Copy)]
pub enum Whole {
    Word,
    /// A line of a haystack.
    Line,
    Record,
}

/// The edge of a record at which a match must lie.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Anchor {
    Start,
    End,
}

pub struct Frame {
    /// Before the pattern, and after it.
    assertions: [Option<Expr>; 2],
    words: Option<words::Edges>,
}

impl Frame {
    pub fn new(settings: &Settings) -> Result<Self> {
        let is_at = |anchor| {
            settings.anchor == Some(anchor) || matches!(settings.whole, Some(Whole::Record))
        };
        let side = |anchor, of_text, of_line| match settings.whole {
            _ if is_at(anchor) => Some(Expr::assertion(of_text)),
            Some(Whole::Line) => Some(Expr::assertion(of_line)),
            _ => None,
        };
        let words = matches!(settings.whole, Some(Whole::Word))
            .then(|| words::Edges::new(settings.options));
        Ok(Self {
            assertions: [
                side(Anchor::Start, Assertion::TextStart, Assertion::CrlfLineStart),
                side(Anchor::End, Assertion::TextEnd, Assertion::CrlfLineEnd),
            ],
            words: words.transpose().map_err(explain)?,
        })
    }

    pub fn around(&self, mut expr: Expr) -> Result<Expr> {
        if let [before @ Some(_), after] | [before, after @ Some(_)] = self.assertions.clone() {
            expr = Expr::concat(before.into_iter().chain([expr]).chain(after));
        }
        match &self.words {
            Some(edges) => edges.around(expr).map_err(explain),
            None => Ok(expr),
        }
    }
}
