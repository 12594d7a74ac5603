//! The flags, by heading. Their doc comments are the help.
//!
//! A long flag may be cut short where no other starts the same. The aliases that look cut short
//! keep those forms working beside newer flags.

use super::values::{self, Anchor, Automaton, Color, EngineName, Overlap};
use crate::input::Encoding;
use crate::max_cost::MaxCost;
use crate::pattern::{Columns, Wrap};
use bitrex::{Fold, Limits, Simd, Syntax};
use clap::{ArgAction, Args, ValueHint};
use std::ffi::OsString;
use std::path::PathBuf;

/// The flags that only make sense where whole records are printed.
const RECORDS_ONLY: [&str; 5] =
    ["invert_match", "delimiter", "after_context", "before_context", "context"];
/// The flags that change the line printed for a match.
const PREFIXES: [&str; 3] = ["record_number", "byte_offset", "show_position"];
const NOT_WITH_HITS: [&str; 5] =
    ["invert_match", "after_context", "before_context", "context", "ends"];

#[derive(Debug, Args)]
pub struct PatternFlags {
    /// Search for PATTERN; give it several times to search for any of them
    #[arg(short = 'e', long, value_name = "PATTERN", allow_hyphen_values = true)]
    pub regexp: Vec<OsString>,
    /// Search for the patterns in FILE, one a line
    #[arg(short, long, value_hint = ValueHint::FilePath)]
    pub file: Vec<PathBuf>,
    /// Search for the named patterns in FILE, a table or FASTA, and say which one matched
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, conflicts_with_all = ["regexp", "file", "shortest"])]
    pub patterns: Vec<PathBuf>,
    /// The columns of a table of --patterns, by heading or by number from 1; nothing is then
    /// guessed
    #[arg(long, value_name = "NAME,PATTERN[,K]", requires = "patterns")]
    pub columns: Option<Columns>,
    /// Put each pattern in place of {} in TEMPLATE, as in '({}){s<=4}NGG'; it keeps its name
    #[arg(long, value_name = "TEMPLATE", allow_hyphen_values = true)]
    pub wrap: Option<Wrap>,
    /// Ignore letter case
    #[arg(short, long, aliases = ["ig", "ign", "igno", "ignor", "ignore", "ignore-"])]
    pub ignore_case: bool,
    /// Let a letter match itself with any accents, or none; implies --normalize
    #[arg(long, conflicts_with_all = ["bytes", "sequences"])]
    pub ignore_accents: bool,
    /// Rewrite the text and the pattern first, so that these kinds of difference cost nothing
    #[arg(long, value_name = "KIND,...", value_delimiter = ',', value_parser = values::fold(), conflicts_with_all = ["bytes", "sequences"])]
    pub fold: Vec<Fold>,
    /// Take the pattern as a literal string
    #[arg(
        short = 'k',
        long,
        visible_short_alias = 'F',
        alias = "fixed-strings",
        conflicts_with = "syntax"
    )]
    pub literal: bool,
    /// Match whole words only
    #[arg(short, long)]
    pub word_regexp: bool,
    /// Match whole lines or records only
    #[arg(short = 'x', long)]
    pub line_regexp: bool,
    /// Match only at this edge of a line or record, as if each pattern had ^ or $
    #[arg(long, value_name = "EDGE")]
    pub anchor: Option<Anchor>,
    /// The notation of the pattern
    #[arg(long, value_name = "NAME", default_value = "regex", value_parser = values::syntax())]
    pub syntax: Syntax,
    /// Make a symbol a byte, not a character
    #[arg(long)]
    pub bytes: bool,
}

#[derive(Debug, Args)]
pub struct CostFlags {
    /// Allow edits that cost up to NUM in all, or NUM% of each pattern's length; -0 to -9 are short
    /// for it
    #[arg(short = 'E', long, alias = "max-cost", value_name = "NUM", value_parser = values::max_cost, allow_hyphen_values = true)]
    pub max_errors: Option<MaxCost>,
    /// The cost of an extra symbol in the text, or inf [default: 1]
    #[arg(short = 'I', long, value_name = "NUM", value_parser = values::edit_cost, allow_negative_numbers = true)]
    pub insert_cost: Option<u32>,
    /// The cost of a symbol missing from the text, or inf [default: 1]
    #[arg(short = 'D', long, value_name = "NUM", value_parser = values::edit_cost, allow_negative_numbers = true)]
    pub delete_cost: Option<u32>,
    /// The cost of a wrong symbol, or inf [default: 1]
    #[arg(short = 'S', long, value_name = "NUM", value_parser = values::edit_cost, allow_negative_numbers = true)]
    pub substitute_cost: Option<u32>,
    /// The cost of two neighbouring symbols in the other order, or inf [default: inf]
    #[arg(long, value_name = "NUM", value_parser = values::edit_cost, allow_negative_numbers = true)]
    pub swap: Option<u32>,
    /// What each run of extra or of missing symbols costs, beyond those symbols [default: 0]
    #[arg(long, value_name = "NUM", value_parser = values::edit_cost, allow_negative_numbers = true)]
    pub gap_open: Option<u32>,
    /// Let the pattern run off an edge of a line or record, at this cost for each symbol
    #[arg(long, value_name = "RATE", value_parser = values::overhang, allow_negative_numbers = true)]
    pub overhang: Option<f64>,
    /// Read a cost matrix; pairs that it lacks take -I, -D and -S
    #[arg(long = "costs", value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub matrix: Option<PathBuf>,
    /// Report only what has the least cost in all the files
    #[arg(short = 'B', long, conflicts_with_all = ["invert_match", "shortest"])]
    pub best_match: bool,
    /// Which of two matches of equal cost comes first; with first, the one that Perl would find
    #[arg(long, value_name = "RULE", default_value = "longest", value_parser = values::ties(), conflicts_with_all = ["ends", "shortest"])]
    pub ties: values::Preference,
    /// The same as --ties first: the earlier alternative wins, and a lazy repetition takes as
    /// little as it can
    #[arg(short = 'P', long, conflicts_with_all = ["ties", "shortest"])]
    pub perl_regexp: bool,
    /// Report each site, even where it overlaps another; or with =all, every substring that matches
    #[arg(long, value_name = "WHICH", default_missing_value = "sites", num_args = 0..=1, require_equals = true, aliases = ["ov", "ove", "over"], conflicts_with_all = ["ends", "shortest"])]
    pub overlapping: Option<Overlap>,
    /// In each record, report only the hits of least cost
    #[arg(long, conflicts_with = "ends")]
    pub top: bool,
    /// Of hits that overlap, report only the longest less its cost, and any that tie with it
    #[arg(long, conflicts_with_all = ["ends", "shortest"])]
    pub winners: bool,
    /// In each record, report only the first hit of the earliest pattern in the list that has one
    #[arg(long = "first", conflicts_with_all = ["top", "winners", "overlapping", "invert_match", "ends", "shortest", "dot"])]
    pub first_rule: bool,
}

#[derive(Debug, Args)]
pub struct ModeFlags {
    /// Select the records that don't match
    #[arg(short = 'v', long)]
    pub invert_match: bool,
    /// Cut records at matches of the regex PATTERN, not at line ends
    #[arg(short, long, value_name = "PATTERN", allow_hyphen_values = true)]
    pub delimiter: Option<String>,
    /// Print the delimiter after its record, not before
    #[arg(short = 'M', long)]
    pub delimiter_after: bool,
    /// Take the input as one haystack; print END and COST for each end of a match
    #[arg(long, conflicts_with_all = RECORDS_ONLY, conflicts_with_all = PREFIXES, conflicts_with = "spans")]
    pub ends: bool,
    /// Take the input as one haystack; print START, END and COST for each match
    #[arg(long, conflicts_with_all = RECORDS_ONLY, conflicts_with_all = PREFIXES)]
    pub spans: bool,
    /// Take the input as one haystack; print each match that has no other inside it
    #[arg(long, conflicts_with_all = RECORDS_ONLY)]
    pub shortest: bool,
    /// Read FASTA or FASTQ, plain or compressed; print a table of hits
    #[arg(long, conflicts_with_all = &RECORDS_ONLY[1..], conflicts_with_all = PREFIXES, conflicts_with_all = ["ends", "spans"])]
    pub sequences: bool,
    /// Search the reverse complement too
    #[arg(long, requires = "sequences")]
    pub both_strands: bool,
    /// Take each sequence for a circle; a hit that crosses the origin ends above the length
    #[arg(long, requires = "sequences", conflicts_with_all = ["anchor", "line_regexp", "overhang"])]
    pub circular: bool,
}

#[derive(Debug, Args)]
pub struct InputFlags {
    /// Search directories, but not hidden files or what ignore files exclude
    #[arg(short, long)]
    pub recursive: bool,
    /// With -r, search hidden files too
    #[arg(long)]
    pub hidden: bool,
    /// With -r, disregard .gitignore and .ignore files
    #[arg(long)]
    pub no_ignore: bool,
    /// Print the matching lines of binary files too
    #[arg(short = 'a', long)]
    pub text: bool,
    /// Read files that are compressed with gzip, xz, zstd or bzip2
    #[arg(short = 'z', long)]
    pub decompress: bool,
    /// Match accented letters however they are composed
    #[arg(long)]
    pub normalize: bool,
    /// The encoding of the input, such as latin1 or utf-16le; none reads the bytes as they are
    #[arg(long, value_name = "NAME", default_value = "auto", value_parser = values::encoding)]
    pub encoding: Encoding,
}

#[derive(Debug, Args)]
pub struct OutputFlags {
    /// Print only the number of records, ends, spans or hits in each file
    #[arg(short, long)]
    pub count: bool,
    /// Print only the names of the files with a match
    #[arg(short = 'l', long, overrides_with = "files_without_match")]
    pub files_with_matches: bool,
    /// Print only the names of the files with none
    #[arg(short = 'L', long)]
    pub files_without_match: bool,
    /// Print nothing, and stop at the first match
    #[arg(short, long, visible_alias = "silent")]
    pub quiet: bool,
    /// Stop reading a file after NUM records, ends, spans or hits
    #[arg(short, long, value_name = "NUM")]
    pub max_count: Option<u64>,
    /// Print every match on a line of its own
    #[arg(short, long, alias = "o")]
    pub only_matching: bool,
    /// Print the file's name with each result
    #[arg(short = 'H', long, alias = "wi", overrides_with = "no_filename")]
    pub with_filename: bool,
    /// Never print the file's name
    #[arg(short = 'h', long)]
    pub no_filename: bool,
    /// Print the number of the line or record
    #[arg(short = 'n', long, visible_alias = "line-number", aliases = ["reco", "recor", "record"])]
    pub record_number: bool,
    /// Print the byte offset of the record, or with -o of the match
    #[arg(short, long)]
    pub byte_offset: bool,
    /// Print the cost of the match
    #[arg(short, long)]
    pub show_cost: bool,
    /// Print the start and end of the best match within the record
    #[arg(long)]
    pub show_position: bool,
    /// Print NUM records after each one selected
    #[arg(short = 'A', long, value_name = "NUM")]
    pub after_context: Option<usize>,
    /// Print NUM records before each one selected
    #[arg(long, value_name = "NUM")]
    pub before_context: Option<usize>,
    /// Print NUM records before and after
    #[arg(short = 'C', long, value_name = "NUM")]
    pub context: Option<usize>,
    /// Print the lines or records that don't match too
    #[arg(long, conflicts_with_all = ["ends", "spans", "shortest", "sequences", "json", "align"])]
    pub passthru: bool,
    /// Highlight every match (auto: on a terminal) or, as --color alone does, each record's best
    #[arg(long, visible_alias = "colour", alias = "col", value_name = "WHEN", default_value = "auto", default_missing_value = "best", num_args = 0..=1, require_equals = true)]
    pub color: Color,
    /// Print a JSON object for each match
    #[arg(long, conflicts_with_all = NOT_WITH_HITS, conflicts_with_all = ["align", "bed"])]
    pub json: bool,
    /// Draw each match above the word of the pattern that it stands for
    #[arg(long, conflicts_with_all = NOT_WITH_HITS, conflicts_with = "bed")]
    pub align: bool,
    /// Print the hits of --sequences as BED
    #[arg(long, requires = "sequences")]
    pub bed: bool,
    /// With --sequences, print each record that has a hit, as it is; with -v, each that has none
    #[arg(long, requires = "sequences", conflicts_with_all = ["json", "align", "bed", "only_matching"])]
    pub records: bool,
    /// Add the pattern's groups to --json, or to the table of --sequences
    #[arg(long, conflicts_with_all = ["align", "bed", "records", "replace"])]
    pub groups: bool,
    /// Print TEMPLATE in place of each match, with $1, $name, $pattern, $word and $$ filled in
    #[arg(long, value_name = "TEMPLATE", allow_hyphen_values = true, conflicts_with_all = ["json", "align", "bed", "records", "ends", "spans"])]
    pub replace: Option<OsString>,
    /// Never show a progress bar
    #[arg(long)]
    pub no_progress: bool,
    /// Do nothing, as in agrep
    #[arg(short = 'y', long = "nothing")]
    _nothing: bool,
}

#[derive(Debug, Args)]
pub struct EngineFlags {
    /// The engine; auto is glushkov for exact search and approx otherwise
    #[arg(long = "engine", default_value = "auto")]
    pub name: EngineName,
    /// Run the published algorithm alone, with no prefilter or vector kernel
    #[arg(long, aliases = ["p", "pa"])]
    pub paper: bool,
    /// The widest vectors to use
    #[arg(long, value_name = "LEVEL", default_value = "auto", value_parser = values::simd())]
    pub simd: Simd,
    /// The number of threads; 0 is one for each core
    #[arg(short = 'j', long, value_name = "NUM", default_value = "0")]
    pub threads: usize,
    /// Print on standard error what ran, how much text its filters let through, and its size and
    /// speed
    #[arg(long)]
    pub stats: bool,
    /// Print an automaton of the pattern in Graphviz's DOT language, and search nothing
    #[arg(long, value_name = "AUTOMATON")]
    pub dot: Option<Automaton>,
    /// Split the tables of glushkov or approx into NUM
    #[arg(long, value_name = "NUM")]
    pub tables: Option<usize>,
    /// The states in a group of dual-pa
    #[arg(long, value_name = "NUM", aliases = ["g", "gr", "gro", "grou", "group"])]
    pub group_size: Option<usize>,
    /// The size of a cluster of bille
    #[arg(long, value_name = "NUM")]
    pub cluster_size: Option<usize>,
    /// The most positions in a pattern, once repetitions are expanded
    #[arg(long, value_name = "NUM", default_value_t = Limits::default().positions)]
    pub limit_positions: usize,
    /// The deepest nesting in a pattern
    #[arg(long, value_name = "NUM", default_value_t = Limits::default().depth)]
    pub limit_depth: usize,
    /// The most memory for the engine; K, M or G may follow
    #[arg(long, value_name = "BYTES", default_value_t = Limits::default().memory, value_parser = values::size)]
    pub limit_memory: usize,
    /// The greatest value of -E
    #[arg(long, value_name = "NUM", default_value_t = Limits::default().max_cost)]
    pub limit_cost: u32,
}

impl EngineFlags {
    pub fn limits(&self) -> Limits {
        let mut limits = Limits::default();
        limits.positions = self.limit_positions;
        limits.depth = self.limit_depth;
        limits.memory = self.limit_memory;
        limits.max_cost = self.limit_cost;
        limits
    }
}

#[derive(Debug, Args)]
pub struct AboutFlags {
    /// Print the completion script for SHELL
    #[arg(long, value_name = "SHELL")]
    pub completions: Option<clap_complete::Shell>,
    /// Print the manual page, in roff
    #[arg(long)]
    pub man: bool,
    /// Print this help
    #[arg(long, action = ArgAction::Help)]
    help: Option<bool>,
    /// Print the version
    #[arg(short = 'V', long, action = ArgAction::Version)]
    version: Option<bool>,
}
