//! The command line.

mod flags;
mod settings;
mod values;

use crate::max_cost::MaxCost;
use bitrex::Syntax;
use clap::parser::ValueSource;
use clap::{Arg, ArgAction, Command, CommandFactory, FromArgMatches, Parser, ValueHint};
use flags::{AboutFlags, CostFlags, EngineFlags, InputFlags, ModeFlags, OutputFlags, PatternFlags};
use std::ffi::OsString;
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  bitrex -2 optimize notes.txt             lines within two edits of a word
  bitrex -1 -r -n -w 'colou?r' docs        whole words, in a tree of files
  bitrex -B -s recieve words.txt           the closest lines, with their cost
  bitrex -2 --align necessary notes.txt    every occurrence, with its edits
  bitrex -E 4 --costs ocr.costs ID scan    a cost for each pair of symbols
  bitrex --shortest '(?s)/\\*.*\\*/' main.c  matches with no other inside
  bitrex -2 --sequences --both-strands --syntax iupac GTGYCAGCMGCC reads.fq.gz";

const EXIT_STATUS: &str = "Exit status: 0 if something was found, 1 if not, 2 after an error.";
const DIGITS: [&str; 10] = ["0", "1", "2", "3", "4", "5", "6", "7", "8", "9"];

/// Search text and sequences for a regular expression, exactly or within a weighted edit cost
#[derive(Debug, Parser)]
#[command(
    name = "bitrex",
    version,
    override_usage = "bitrex [OPTIONS] PATTERN [PATH]...\n       \
                      bitrex [OPTIONS] (-e PATTERN | -f FILE)... [PATH]...\n       \
                      bitrex [OPTIONS] --patterns FILE [PATH]...",
    help_template = format!("{EXAMPLES}\n\n{{about}}\n\n{{usage-heading}} {{usage}}\n\n{{all-args}}{{after-help}}"),
    after_help = EXIT_STATUS,
    max_term_width = 100,
    disable_help_flag = true,
    disable_version_flag = true,
    args_override_self = true,
    infer_long_args = true
)]
pub struct Args {
    /// What to search for, unless -e, -f or --patterns gives it
    #[arg(value_name = "PATTERN", required_unless_present_any = ["regexp", "file", "patterns", "completions", "man"])]
    first: Option<OsString>,
    /// Files to search; with none, or with -, standard input
    #[arg(value_name = "PATH", value_hint = ValueHint::AnyPath)]
    pub paths: Vec<PathBuf>,
    #[command(flatten, next_help_heading = "Pattern")]
    pub pattern: PatternFlags,
    #[command(flatten, next_help_heading = "Edits")]
    pub costs: CostFlags,
    #[command(flatten, next_help_heading = "What is searched")]
    pub mode: ModeFlags,
    #[command(flatten, next_help_heading = "Files")]
    pub input: InputFlags,
    #[command(flatten, next_help_heading = "Output")]
    pub output: OutputFlags,
    #[command(flatten, next_help_heading = "Engine")]
    pub engine: EngineFlags,
    #[command(flatten, next_help_heading = "About")]
    pub about: AboutFlags,
}

impl Args {
    /// All the flags, `-0` to `-9` included.
    pub fn definition() -> Command {
        let flag =
            |(name, digit)| Arg::new(name).short(digit).action(ArgAction::SetTrue).hide(true);
        Self::command().args(DIGITS.into_iter().zip('0'..).map(flag))
    }

    /// All the flags, with the examples after them. This is for the manual page, which has no place
    /// for a template.
    pub fn manual() -> Command {
        let examples = EXAMPLES.replace("\n  ", "\n\n  ");
        Self::definition().after_help(format!("{examples}\n\n{EXIT_STATUS}"))
    }

    /// Reads the process's arguments, or exits with a message.
    pub fn from_command_line() -> Self {
        let definition = Self::definition();
        let arguments = keeping_signs(&definition, std::env::args_os());
        let matches = definition.get_matches_from(arguments);
        let mut args = Self::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());

        // Of -E and the digits, the last counts.
        let given = |id: &str| matches.value_source(id) == Some(ValueSource::CommandLine);
        let digits = DIGITS.into_iter().zip((0..).map(MaxCost::Cost));
        let costs = digits.chain(args.costs.max_errors.map(|k| ("max_errors", k)));
        let last = costs.filter(|(id, _)| given(id)).max_by_key(|(id, _)| matches.index_of(id));
        args.costs.max_errors = last.map(|(_, k)| k);

        match args.first.take() {
            Some(first) if given("regexp") || given("file") || given("patterns") => {
                args.paths.insert(0, first.into())
            }
            Some(first) => args.pattern.regexp.push(first),
            None => {}
        }
        if args.costs.perl_regexp {
            args.costs.ties = values::FIRST;
        }
        if args.pattern.literal {
            args.pattern.syntax = Syntax::Literal;
        }
        args
    }
}

/// The arguments, with a pattern that is joined to `-e` or `-d` and starts with `=` made one of its
/// own. The parser would take the sign for a separator.
fn keeping_signs(
    definition: &Command,
    mut arguments: impl Iterator<Item = OsString>,
) -> Vec<OsString> {
    let with_values = || {
        definition
            .get_arguments()
            .filter(|flag| flag.get_action().takes_values() && !flag.is_require_equals_set())
    };
    let mut all = Vec::from_iter(arguments.next());
    while let Some(argument) = arguments.next() {
        let text = argument.to_str().unwrap_or_default();
        let short = |letter| with_values().any(|flag| flag.get_short() == Some(letter));
        let following =
            match (text.strip_prefix("--"), text.find(short).filter(|_| text.starts_with('-'))) {
                (Some(""), _) => usize::MAX,
                (Some(name), _) => {
                    usize::from(with_values().any(|flag| flag.get_long() == Some(name)))
                }
                (_, Some(at)) if ["e=", "d="].iter().any(|start| text[at..].starts_with(start)) => {
                    all.extend([&text[..=at], &text[at + 1..]].map(OsString::from));
                    continue;
                }
                (_, at) => usize::from(at.is_some_and(|at| at + 1 == text.len())),
            };
        all.push(argument);
        all.extend(arguments.by_ref().take(following));
    }
    all
}
