//! What is asked of an engine. A *case* is one pattern, with its mode and costs, on one text.
//!
//! For example, `colou?r` with one edit is a [`Query`], and `a colr` is a [`Text`]. The text also
//! says where a stream and a parallel search are to cut it, so that a failure can be repeated
//! exactly.

mod budget;
mod folding;
mod prices;
mod spelling;
mod tree;

pub use budget::Budget;
pub use folding::Folding;
pub use prices::{FORBIDDEN, NO_CAP, Prices};
pub use spelling::{escape, unescape};
pub use tree::{Facing, Set, Tree};

use anyhow::Result;
use std::ops::Range;

/// All that an engine is built from, but for its settings.
#[derive(Clone, Debug)]
pub struct Query {
    /// The pattern as the engines read it.
    pub pattern: String,
    /// The pattern as the oracles read it.
    pub tree: Tree,
    /// Byte mode.
    pub bytes: bool,
    /// Each line is searched as if it were the whole text.
    pub lines: bool,
    /// Whether case and accents are ignored.
    pub folding: Folding,
    /// The costs of an approximate search.
    pub prices: Option<Prices>,
    /// The rule for ties between matches.
    pub rule: Rule,
    /// Whether the spans of an approximate search may overlap.
    pub overlaps: bool,
}

/// Which of two approximate matches of equal cost comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Rule {
    /// The leftmost, then the longest.
    Longest,
    /// The one of fewest symbols, then the leftmost.
    Shortest,
    /// The one with fewest extra and missing symbols, then as the longest.
    FewestGaps,
    /// In a search with no edit, of any engine: the leftmost, then the one that the pattern
    /// prefers.
    First,
}

impl Rule {
    /// Every rule that takes edits.
    pub const ALL: [Rule; 3] = [Self::Longest, Self::Shortest, Self::FewestGaps];
}

impl Query {
    /// An exact search for `tree`.
    pub fn new(tree: Tree, bytes: bool) -> Self {
        Self {
            pattern: tree.spell(bytes),
            tree,
            bytes,
            lines: false,
            folding: Folding::default(),
            prices: None,
            rule: Rule::Longest,
            overlaps: false,
        }
    }

    /// An exact search for a pattern in regex syntax.
    pub fn parse(pattern: &str, bytes: bool) -> Result<Self> {
        let tree = Tree::parse(pattern, bytes)?;
        Ok(Self {
            pattern: pattern.to_owned(),
            tree,
            bytes,
            lines: false,
            folding: Folding::default(),
            prices: None,
            rule: Rule::Longest,
            overlaps: false,
        })
    }

    /// An equivalent query with nothing left implicit: ignored case and accents are written out as
    /// sets, and an error rate is turned into a k.
    pub fn resolved(&self) -> Self {
        let mut query = Self { folding: Folding::default(), ..self.clone() };
        if self.folding.is_on() {
            query.tree = self.tree.folded(self.folding, self.bytes);
            query.pattern = query.tree.spell(self.bytes);
        }
        if let Some(prices) = &mut query.prices
            && let Some(percent) = prices.rate.take()
        {
            prices.k = (query.tree.shortest().unwrap_or(0) * percent as usize / 100) as u32;
        }
        query
    }

    /// The engines' parser for its mode.
    pub fn parser(&self) -> re_syntax::Parser {
        re_syntax::Parser::new()
            .look_around(true)
            .bytes(self.bytes)
            .case_insensitive(self.folding.case)
            .ignore_accents(self.folding.accents)
    }

    /// This query as an approximate search with these costs.
    pub fn within(self, prices: Prices) -> Self {
        Self { prices: Some(prices), ..self }
    }
}

/// A text, and where streams, parallel searches and searches of a range cut it.
#[derive(Clone, Debug)]
pub struct Text {
    /// The haystack.
    pub bytes: Vec<u8>,
    /// The lengths of a stream's chunks, used round and round. Not all are 0.
    pub chunks: Vec<usize>,
    /// The length of each thread's share.
    pub share: usize,
    /// The bytes for searches of a range. It may cut a character, run past the end, or run
    /// backwards.
    pub range: Range<usize>,
}

impl Text {
    /// A text with a few uneven cuts.
    pub fn new(bytes: impl Into<Vec<u8>>) -> Self {
        let bytes = bytes.into();
        let (len, third) = (bytes.len(), bytes.len() / 3);
        Self { chunks: vec![1, 0, 2, third], share: third + 1, range: third..len - len / 4, bytes }
    }

    /// The chunks that a stream is fed.
    pub fn pieces(&self) -> impl Iterator<Item = &[u8]> {
        let mut rest = &self.bytes[..];
        self.chunks.iter().cycle().map_while(move |&len| {
            if rest.is_empty() { None } else { rest.split_off(..len.min(rest.len())) }
        })
    }
}

/// Appends the bytes of a character, or in byte mode a byte.
pub fn push_symbol(symbol: char, bytes: bool, out: &mut Vec<u8>) {
    if bytes {
        out.push(symbol as u8);
    } else {
        out.extend_from_slice(symbol.encode_utf8(&mut [0; 4]).as_bytes());
    }
}
