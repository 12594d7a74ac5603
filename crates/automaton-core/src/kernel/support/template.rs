//! The text that replaces a match, and the groups that it names.
//!
//! The template `$2, ${first}` is three pieces: group 2, the text `, ` and the name `first`.

/// A template, in pieces.
#[derive(Clone, Debug)]
pub struct Template(Vec<Piece>);

/// A piece of a [`Template`].
#[derive(Clone, Debug)]
pub enum Piece {
    /// Bytes that stand for themselves.
    Text(Vec<u8>),
    /// A group, by its number.
    Number(usize),
    /// A group, or whatever else has this name.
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

    /// The pieces, from left to right.
    pub fn pieces(&self) -> &[Piece] {
        &self.0
    }
}
