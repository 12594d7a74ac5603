//! The template of `--replace`: its text, and the groups that it names.

use super::output::quoted;
use anyhow::{Result, ensure};
use std::sync::Arc;

/// For each pattern, the name of each of its groups from group 0.
pub type Names = [Vec<Option<Arc<str>>>];

/// The argument of `--replace`.
#[derive(Clone, Debug)]
pub struct Template(pub(super) Vec<Piece>);

#[derive(Clone, Debug)]
pub(super) enum Piece {
    Text(Vec<u8>),
    Number(usize),
    Name(String),
}

impl Template {
    /// `$1`, `$name`, `${name}` and `$$`. Any other `$` stands for itself.
    pub fn new(mut rest: &[u8]) -> Self {
        let is_word = |byte: &&u8| byte.is_ascii_alphanumeric() || **byte == b'_';
        let mut pieces = Vec::new();
        while !rest.is_empty() {
            let plain = memchr::memchr(b'$', rest).unwrap_or(rest.len());
            let bare = rest[1..].iter().take_while(is_word).count();
            let (name, len) = match (rest, memchr::memchr(b'}', rest)) {
                _ if plain > 0 => (None, plain),
                ([_, b'{', ..], Some(close @ 3..)) => (Some(&rest[2..close]), close + 1),
                _ => ((bare > 0).then(|| &rest[1..=bare]), 1 + bare),
            };
            pieces.push(match name.map(String::from_utf8_lossy) {
                Some(name) => name.parse().map_or_else(|_| Piece::Name(name.into()), Piece::Number),
                None => Piece::Text(rest[..len].to_vec()),
            });
            rest = &rest[if rest.starts_with(b"$$") { 2 } else { len }..];
        }
        Self(pieces)
    }

    /// Whether it takes any group other than the whole match.
    pub fn names_groups(&self) -> bool {
        self.0.iter().any(|piece| matches!(piece, Piece::Number(1..) | Piece::Name(_)))
    }

    /// Refuses a group that no pattern has.
    pub fn check(&self, names: &Names) -> Result<()> {
        for piece in &self.0 {
            match piece {
                Piece::Number(number @ 1..) => ensure!(
                    names.iter().any(|own| *number < own.len()),
                    "--replace names the group {number}, which the pattern lacks"
                ),
                Piece::Name(name) => ensure!(
                    names.iter().flatten().flatten().any(|own| **own == **name),
                    "--replace names the group {}, which the pattern lacks: braces end a name, as in ${{1}}x",
                    quoted(name)
                ),
                _ => {}
            }
        }
        Ok(())
    }
}
