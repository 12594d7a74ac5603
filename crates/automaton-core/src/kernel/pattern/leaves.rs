//! The distinct classes and assertions of some expressions.
//!
//! A [`Program`](super::Program) needs only an alphabet from its [`Pattern`], and an alphabet needs
//! only one copy of each leaf. So for `\b(ab){1000}` it is enough to compile `\b(?:a|b)`.

use super::compiled::check_classes;
use super::{ClassCounts, Kind, Pattern};
use crate::{Class, Error, Expr, Limits, Options};
use std::sync::Arc;

/// One copy of each class and each assertion in some expressions.
pub(crate) struct Leaves<'a> {
    classes: ClassCounts<'a>,
    assertions: Vec<&'a Expr>,
}

impl<'a> Leaves<'a> {
    pub fn of(exprs: impl IntoIterator<Item = &'a Expr>) -> Self {
        let mut leaves = Self { classes: ClassCounts::default(), assertions: Vec::new() };
        let mut pending = Vec::from_iter(exprs);
        while let Some(expr) = pending.pop() {
            match expr.kind() {
                Kind::Class(class) => _ = leaves.classes.count(class),
                look @ Kind::Assertion(..)
                    if leaves.assertions.iter().all(|known| known.kind() != look) =>
                {
                    leaves.assertions.push(expr)
                }
                _ => pending.extend(expr.children()),
            }
        }
        leaves
    }

    /// Refuses what [`pattern`](Self::pattern) would, but makes no alphabet.
    pub fn check(&self, options: &Options) -> Result<(), Error> {
        let mut words = Vec::<Class>::new();
        for assertion in &self.assertions {
            if let Kind::Assertion(_, Some(own)) = assertion.kind()
                && !words.contains(own)
            {
                words.push(own.clone());
            }
        }
        check_classes(self.classes.seen.iter().map(|seen| seen.0), &words, options.bytes)
    }

    /// A pattern that has each leaf once. No limit applies to it.
    pub fn pattern(&self, options: &Options) -> Result<Arc<Pattern>, Error> {
        let limits = Limits { positions: usize::MAX, memory: usize::MAX, ..Limits::default() };
        let assertions = self.assertions.iter().map(|assertion| assertion.plain());
        let leaves = Expr::concat(assertions.chain([self.classes.choices()]));
        Pattern::compile(&leaves, &Options { limits, ..*options }, &[], Ok)
    }
}
