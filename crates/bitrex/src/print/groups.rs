//! A hit's groups: in a template, and as columns.

use super::hit::Hit;
use super::output::Output;
use super::style::Style;
use anyhow::{Result, ensure};
use approx_weighted::{Captures, Match};
use std::sync::Arc;

/// For each pattern, the name of each of its groups from group 0.
pub type Names = [Vec<Option<Arc<str>>>];

/// The argument of `--replace`.
#[derive(Clone, Debug)]
pub struct Template(Vec<Piece>);

#[derive(Clone, Debug)]
enum Piece {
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
                    "--replace names the group {name:?}, which the pattern lacks: braces end a name, as in ${{1}}x"
                ),
                _ => {}
            }
        }
        Ok(())
    }
}

/// The heading of each group's column: its name, if all the patterns agree on one.
pub fn headings(names: &Names) -> Vec<String> {
    let heading = |number: usize| {
        let mut own = names.iter().filter_map(|own| own.get(number));
        let agreed = own
            .next()
            .cloned()
            .flatten()
            .filter(|first| own.all(|other| other.as_ref() == Some(first)));
        agreed.map_or_else(|| format!("group{number}"), |name| name.to_string())
    };
    (1..names.iter().map(Vec::len).max().unwrap_or(0)).map(heading).collect()
}

impl Style<'_> {
    pub(super) fn captures(&self, hit: &Hit) -> Option<Captures<Match>> {
        self.engine.captures(hit.searched(), hit.span)
    }

    /// Writes what is shown for a match: the template if there is one, or else its text.
    pub(super) fn replaced(&self, output: &mut Output, hit: &Hit) {
        let Some(Template(pieces)) = &self.settings.template else {
            return self.highlighted(output, hit.matched());
        };
        let captures = std::cell::LazyCell::new(|| self.captures(hit));
        let text = |group: Option<Match>| group.map_or(&[][..], |group| &hit.text[group.range()]);
        self.highlighting(output, |output| {
            for piece in pieces {
                output.write(match piece {
                    Piece::Text(text) => text,
                    Piece::Number(0) => hit.matched(),
                    Piece::Number(number) => {
                        text(captures.as_ref().and_then(|all| all.get(*number)))
                    }
                    Piece::Name(name) => text(captures.as_ref().and_then(|all| all.name(name))),
                });
            }
        });
    }

    pub(super) fn group_columns(&self, output: &mut Output, hit: &Hit) {
        let captures = (!self.headings.is_empty()).then(|| self.captures(hit)).flatten();
        for number in 1..=self.headings.len() {
            let group = captures.as_ref().and_then(|all| all.get(number));
            output.write("\t").write(group.map_or(&[][..], |group| &hit.text[group.range()]));
        }
    }
}
