//! What is searched in each input, and what is said of it.

use crate::input::Decoding;

pub struct Settings {
    pub unit: Unit,
    pub report: Report,
    pub decoding: Decoding,
    /// Whether the records that don't match are selected.
    pub inverts: bool,
    /// The results after which a file is left.
    pub max_count: u64,
    /// The records of context on each side.
    pub before: Option<usize>,
    pub after: Option<usize>,
    /// Whether every record that is not selected is printed, as context is.
    pub passes_through: bool,
    pub prints_binary: bool,
    /// Whether a delimiter is printed after its record.
    pub delimiter_follows: bool,
    /// Whether a haystack's ends are wanted, rather than its spans.
    pub finds_ends: bool,
    pub finds_shortest: bool,
    /// Whether every substring that matches is a hit. There may be too many to hold, so they are
    /// printed as they come.
    pub finds_all: bool,
    pub both_strands: bool,
    pub is_circular: bool,
    /// Whether a `*` at the end of a sequence is a part of it.
    pub keeps_stops: bool,
}

/// What a match must lie inside.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unit {
    Lines,
    /// Records between the matches of `-d`.
    Delimited,
    /// The whole input.
    Haystack,
    /// FASTA or FASTQ records.
    Sequences,
}

/// What is said of each file.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Report {
    Results,
    Count,
    /// The file's name: with `true` if the file has a match, and with `false` if it has none.
    NameIf(bool),
    Nothing,
    /// Nothing, but all of it is read to find the least cost.
    LeastCost,
}
