//! The words by which a header names its columns. In each list the earlier word wins.

use super::cells::{Cell, Line};

const NAMES: [&str; 3] = ["name", "id", "label"];
const PATTERNS: [&str; 6] = ["pattern", "regex", "sequence", "seq", "motif", "word"];
/// Headings that may stand above the names. All but the first may head patterns instead.
const EITHER: [&str; 4] = ["sample", "barcode", "primer", "guide"];
const COSTS: [&str; 7] = ["k", "cost", "errors", "edits", "mismatches", "distance", "max"];
/// Headings that can only mean k. By contrast, `cost` may be a price, and `distance` a number of
/// bases.
const PLAIN_COSTS: [&str; 4] = ["k", "errors", "edits", "mismatches"];

/// The header is among this many rows at the top.
pub const MOST_TITLES: usize = 5;

/// A row, seen as a header.
pub struct Headings<'a> {
    line: &'a Line,
    /// The words of each cell, in small letters.
    words: Vec<Vec<String>>,
}

impl<'a> Headings<'a> {
    pub fn of(line: &'a Line) -> Self {
        let words = |cell: &Cell| {
            let small = cell.to_lowercase();
            let words = small.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty());
            words.map(str::to_owned).collect()
        };
        Self { line, words: line.cells.iter().map(words).collect() }
    }

    /// The columns that have one of the words, by the word and then from the left.
    fn with(&self, known: &[&str], taken: &[Option<usize>]) -> Vec<usize> {
        let word =
            |at: usize| known.iter().position(|word| self.words[at].iter().any(|own| own == word));
        let mut found = Vec::from_iter(
            (0..self.words.len()).filter(|&at| word(at).is_some() && !taken.contains(&Some(at))),
        );
        // `Sequence` comes before `Sequence type`, and before `Sequence ID`.
        let is_qualified = |at| known == PATTERNS && !(self.is_plain(at) && self.lacks(at, &NAMES));
        found.sort_by_key(|&at| (word(at), is_qualified(at)));
        found
    }

    fn lacks(&self, at: usize, known: &[&str]) -> bool {
        !self.words[at].iter().any(|word| known.contains(&word.as_str()))
    }

    /// Whether a cell has nothing but our words, as `Sample ID` and `Sequence (5'-3')` do.
    pub fn is_plain(&self, at: usize) -> bool {
        let lists = [&NAMES[..], &PATTERNS, &EITHER, &COSTS];
        let is_known = |word: &String| lists.iter().any(|list| list.contains(&word.as_str()));
        let cell = self.line.cell(at).unwrap_or_default();
        self.words.get(at).is_some_and(|words| !words.is_empty() && words.iter().all(is_known))
            && (!cell.contains(char::is_numeric) || cell.contains(['\'', '′', '’']))
    }

    /// Whether a cell is a plain heading that can only mean patterns.
    pub fn says_pattern(&self, at: usize) -> bool {
        self.is_plain(at) && !self.lacks(at, &PATTERNS)
    }

    /// Whether a cell is a plain heading that can only mean k.
    pub fn says_k(&self, at: usize) -> bool {
        !self.lacks(at, &PLAIN_COSTS) && (self.is_plain(at) || self.lacks(at, &["k"]))
            || self.words[at] == ["max", "cost"]
    }

    /// The column with a word that can only mean names.
    pub fn sure_name(&self) -> Option<usize> {
        self.with(&NAMES, &[]).first().copied()
    }

    /// The columns that may hold the names, the likeliest first.
    pub fn names(&self, pattern: usize) -> Vec<usize> {
        let sure = self.with(&NAMES, &[Some(pattern)]);
        if sure.is_empty() { self.with(&EITHER, &[Some(pattern)]) } else { sure }
    }

    /// The columns that may hold the patterns, the likeliest first. Those with a word such as
    /// `primer` are among them only if `takes_either`.
    pub fn patterns(&self, takes_either: bool) -> Vec<usize> {
        let mut found = self.with(&PATTERNS, &[self.sure_name()]);
        if takes_either {
            let taken = Vec::from_iter(found.iter().copied().map(Some).chain([self.sure_name()]));
            found.extend(self.with(&EITHER[1..], &taken));
        }
        found
    }

    pub fn costs(&self, name: Option<usize>, pattern: usize) -> Vec<usize> {
        self.with(&COSTS, &[name, Some(pattern)])
    }

    /// The likeliest column of patterns, by the words alone.
    pub fn pattern(&self) -> Option<usize> {
        self.patterns(self.sure_name().is_some()).first().copied()
    }

    /// Whether the words name a column of patterns, and one of names or of k.
    pub fn are_a_header(&self) -> bool {
        self.pattern()
            .is_some_and(|at| !self.names(at).is_empty() || !self.costs(None, at).is_empty())
    }

    /// Whether they are a header beyond doubt, as `Name,Sequence` is.
    pub fn are_a_plain_header(&self) -> bool {
        let is_named = |at| self.names(at).first().is_some_and(|&name| self.is_plain(name));
        self.pattern().is_some_and(|at| self.is_plain(at) && is_named(at))
    }
}

/// Whether a cell is a regex that has a heading's word in it, as `SEQ-\d+` is.
pub fn is_regex(cell: &str) -> bool {
    // A header has its marks after a space or at its end: `Sequence [5'-3']`, `Name*`.
    let is_operator =
        |pair: &[u8]| pair[0] != b' ' && b"[{+|".contains(&pair[1]) && !cell.contains('\'');
    cell.contains(['\\', '^']) || cell.contains(".*") || cell.as_bytes().windows(2).any(is_operator)
}
