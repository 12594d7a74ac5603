//! The template of `--replace`: its text, and the groups that it names.

use super::output::quoted;
use anyhow::{Result, bail, ensure};
use automaton_core::kernel::{self, Piece};
use std::sync::Arc;

/// For each pattern that has groups, the name of each from group 0.
pub type Names = [Vec<Option<Arc<str>>>];

/// The argument of `--replace`.
#[derive(Clone, Debug)]
pub struct Template(kernel::Template);

/// Unless a group has the name: the name of the pattern, and the word of it that the text stands for.
pub(super) const PATTERN: &str = "pattern";
pub(super) const WORD: &str = "word";

pub(super) fn has_group(names: &Names, name: &str) -> bool {
    names.iter().flatten().flatten().any(|own| **own == *name)
}

impl Template {
    pub fn new(text: &[u8]) -> Self {
        Self(kernel::Template::new(text))
    }

    pub(super) fn pieces(&self) -> &[Piece] {
        self.0.pieces()
    }

    /// Whether it may take any group other than the whole match.
    pub fn names_groups(&self) -> bool {
        self.pieces().iter().any(|piece| matches!(piece, Piece::Number(1..) | Piece::Name(_)))
    }

    /// Refuses a group that no pattern has.
    pub fn check(&self, names: &Names, are_named: bool) -> Result<()> {
        for piece in self.pieces() {
            match piece {
                Piece::Number(number @ 1..) => ensure!(
                    names.iter().any(|own| *number < own.len()),
                    "--replace names the group {number}, which the pattern lacks"
                ),
                Piece::Name(name) if has_group(names, name) || name == WORD => {}
                Piece::Name(name) if name == PATTERN => {
                    ensure!(
                        are_named,
                        "--replace has $pattern, but only --patterns gives patterns names"
                    )
                }
                Piece::Name(name) => bail!(
                    "--replace names the group {}, which the pattern lacks: braces end a name, as in ${{1}}x",
                    quoted(name)
                ),
                _ => {}
            }
        }
        Ok(())
    }
}
