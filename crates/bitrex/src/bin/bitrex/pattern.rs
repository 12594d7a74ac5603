//! From the patterns on the command line and in files to one expression, or to a set of them.

mod doubts;
mod frame;
mod listed;
mod named;
mod oligo;
mod spaces;
mod words;

pub use doubts::Shown;
pub use frame::{Anchor, Whole};
pub use listed::Listed;
pub use named::Columns;

use crate::explain::explain;
use crate::input::{self, Encoding, OtherForms};
use crate::max_cost::MaxCost;
use crate::output::complain;
use anyhow::{Context, Result};
use approx_weighted::Options;
use automaton_core::kernel::{Kind, List, group_names};
use doubts::Doubts;
use frame::Frame;
use memchr::memmem::Finder;
use named::nonblank_lines;
use re_syntax::kernel::{Dialect, Reader, spelling, with_dialect};
use re_syntax::{Error, Expr, Limits, Parser, Setting, Syntax};
use std::borrow::Cow;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// Where the patterns are, and how they are read.
pub struct Settings {
    pub texts: Vec<OsString>,
    /// Files of patterns, and their encoding if they are not UTF-8.
    pub files: Vec<PathBuf>,
    pub named_files: Vec<PathBuf>,
    pub encoding: Encoding,
    /// Those of the tables among the named files, if the user has named them.
    pub columns: Option<Columns>,
    /// Whether an edit may cost more than 1.
    pub has_weights: bool,
    /// The regex that separates records.
    pub delimiter: Option<String>,
    pub shown: Shown,
    /// Whether the text is FASTA or FASTQ, so that a file of patterns may be FASTA too.
    pub are_sequences: bool,
    pub normalizes: bool,
    pub syntax: Syntax,
    pub ignores_case: bool,
    pub ignores_accents: bool,
    /// k, if it depends on the pattern.
    pub error_rate: Option<MaxCost>,
    pub dialect: Dialect,
    /// No line holds a newline, so in a search by lines one separates patterns, as in grep.
    pub splits_at_newlines: bool,
    pub whole: Option<Whole>,
    pub anchor: Option<Anchor>,
    pub options: Options,
}

/// All that is searched for.
pub struct Pattern {
    pub wanted: Wanted,
    /// The regex that separates records, with its accents as the text will have them.
    pub delimiter: Option<String>,
    /// Whether text in an unexpected encoding could hide a match.
    pub needs_unicode: bool,
    /// For the signs of its accents in their other form, which could too.
    pub other_forms: Vec<Finder<'static>>,
    /// What to say if nothing is found.
    pub hint: Option<String>,
}

pub enum Wanted {
    /// The alternation of all the patterns.
    Any(Expr),
    Each(Arc<Listed>),
}

impl Settings {
    fn parser(&self) -> Parser {
        let parser = with_dialect(Parser::new(), self.dialect).syntax(self.syntax);
        parser
            .case_insensitive(self.ignores_case)
            .ignore_accents(self.ignores_accents)
            .bytes(self.options.bytes)
            .limits(self.options.limits)
    }
}

impl Pattern {
    /// For each pattern that has groups, the name of each.
    pub fn group_names(&self) -> Vec<Vec<Option<Arc<str>>>> {
        match &self.wanted {
            Wanted::Any(expr) => vec![group_names(expr)],
            Wanted::Each(listed) => listed.group_names.clone(),
        }
    }

    pub fn read(settings: &Settings) -> Result<Self> {
        let (options, parser) = (settings.options, settings.parser());
        let mut reading = Reading {
            settings,
            parser,
            reader: Reader::new(parser),
            nodes: 0,
            needs_unicode: settings.ignores_accents,
            other_forms: OtherForms::default(),
            doubts: Doubts::default(),
        };
        let wanted = if settings.named_files.is_empty() {
            Wanted::Any(reading.any()?)
        } else {
            Wanted::Each(Arc::new(reading.each()?))
        };
        Ok(Self {
            delimiter: settings.delimiter.as_ref().map(|text| reading.delimiter(text)),
            other_forms: reading.other_forms.finders(),
            hint: reading.doubts.if_none,
            wanted,
            needs_unicode: reading.needs_unicode && !options.bytes,
        })
    }
}

struct Reading<'a> {
    settings: &'a Settings,
    parser: Parser,
    reader: Reader,
    /// The size of the patterns so far.
    nodes: usize,
    other_forms: OtherForms,
    doubts: Doubts,
    needs_unicode: bool,
}

impl Reading<'_> {
    /// A pattern with its accents composed under `--normalize`. Without it, they are watched for.
    fn in_form<'t>(&mut self, text: &'t str) -> Cow<'t, str> {
        if self.settings.normalizes {
            return input::composed(text).into();
        } else if !self.settings.options.bytes {
            self.other_forms.add(text);
        }
        text.into()
    }

    fn delimiter(&mut self, text: &str) -> String {
        let text = self.in_form(text).into_owned();
        self.doubts.add_delimiter(&self.parser.syntax(Syntax::Regex), &text);
        text
    }

    /// A pattern as it is to be parsed. What its text alone gives cause for is said.
    fn checked<'t>(&mut self, text: &'t str) -> Cow<'t, str> {
        let text = self.in_form(text);
        if self.settings.are_sequences || self.settings.syntax == Syntax::Iupac {
            self.doubts.add_sequence(&text, self.settings.syntax);
        }
        text
    }

    fn parse(&mut self, text: &str) -> Result<Expr> {
        let text = self.checked(text);
        self.parse_checked(&text)
    }

    fn parse_checked(&mut self, text: &str) -> Result<Expr> {
        const BYTES_PER_NODE: usize = 24;
        let expr = self.reader.parse(text).map_err(explain)?;
        self.doubts.add_parsed(&self.parser, text, &expr, self.settings.shown);
        let may_name_unicode = !text.is_ascii() || text.contains('\\');
        self.needs_unicode = self.needs_unicode
            || may_name_unicode
                && expr.names_non_ascii()
                && spelling(&self.parser, text).names_unicode;
        // A long list is refused before all of it has taken memory.
        self.nodes = self.nodes.saturating_add(expr.nodes() as usize);
        let bytes = self.nodes.saturating_mul(BYTES_PER_NODE);
        self.settings.options.limits.check_memory("the patterns so far", bytes).map_err(explain)?;
        Ok(expr)
    }

    fn any(&mut self) -> Result<Expr> {
        let (settings, mut choices) = (self.settings, Choices::default());
        let limits = &settings.options.limits;
        for text in &settings.texts {
            let text = text.to_str().context(
                "the pattern is not valid UTF-8: to search for raw bytes, write them as \\xFF with --bytes",
            )?;
            let is_list = settings.splits_at_newlines && text.contains('\n');
            if is_list && !spelling(&self.parser, text).skips_white_space {
                nonblank_lines(text)
                    .try_for_each(|(line, _)| choices.add(self.parse(line)?, limits))?;
            } else {
                choices.add(self.parse(text)?, limits)?;
            }
        }
        for path in &settings.files {
            let text = input::read_patterns(path, settings.encoding)?;
            let records = settings.are_sequences.then(|| named::fasta(&text, true)).transpose();
            let records = records.with_context(|| path.display().to_string())?.flatten();
            let mut add = |(line, number)| {
                let added = self.parse(line).and_then(|expr| choices.add(expr, limits));
                added.with_context(|| format!("{}: line {number}", path.display()))
            };
            match &records {
                Some(named::Rows { rows, doubt }) => {
                    doubt.iter().for_each(|doubt| warn_of(path, doubt));
                    rows.iter().try_for_each(|row| add((&row.pattern, row.line)))?
                }
                None => nonblank_lines(&text).try_for_each(add)?,
            }
            // Among sequences, any white space has had a warning.
            if !settings.are_sequences
                && let Some(doubt) =
                    spaces::doubt(nonblank_lines(&text), &self.parser, settings.syntax)
            {
                warn_of(path, &doubt);
            }
        }
        let mut each = choices.exprs.iter().filter_map(|expr| Some(settings.error_rate?.of(expr)));
        if choices.count > 1 && each.next().is_some_and(|first| each.any(|k| k != first)) {
            complain(
                "warning: the shortest pattern gives all of them their k: for a k for each, give them by --patterns",
            );
        }
        Frame::new(settings)?.around(Expr::union(choices.exprs))
    }

    fn each(&mut self) -> Result<Listed> {
        let (settings, parser, mut all) = (self.settings, self.parser, Listed::default());
        let request = named::Request {
            columns: settings.columns.as_ref(),
            are_sequences: settings.are_sequences,
            has_weights: settings.has_weights,
            are_whole: settings.whole.is_some(),
            length_of: &|pattern| Some(parser.parse(pattern).ok()?.positions()),
        };
        for path in &settings.named_files {
            let text = input::read_patterns(path, settings.encoding)?;
            let mut found =
                named::read(&text, request).with_context(|| path.display().to_string())?;
            if found.rows.is_empty() {
                warn_of(
                    path,
                    "it has no pattern: headers, and rows that start with #, are skipped",
                );
            } else if let Some(doubt) = &found.doubt {
                warn_of(path, doubt);
            }
            for named::Row { line, pattern, .. } in &mut found.rows {
                if !settings.are_sequences {
                    self.doubts.add_cell(pattern);
                }
                if let Cow::Owned(composed) = self.checked(pattern) {
                    *pattern = composed.into();
                }
                // A word has no groups and no habits of other tools, so it is only parsed for the engine.
                if pattern.chars().all(|symbol| symbol.is_alphanumeric() || symbol == ' ') {
                    self.needs_unicode |= !pattern.is_ascii();
                    continue;
                }
                self.nodes = 0;
                let expr = self.parse_checked(pattern);
                let expr = expr.with_context(|| format!("{}: line {line}", path.display()))?;
                all.group_names.extend((expr.marks().groups > 0).then(|| group_names(&expr)));
            }
            all.add(path, found.rows);
        }
        Ok(all)
    }
}

fn warn_of(path: &Path, doubt: &str) {
    complain(format_args!("warning: {}: {doubt}", path.display()));
}

/// The patterns of one alternation.
#[derive(Default)]
struct Choices {
    exprs: Vec<Expr>,
    /// The patterns, of which one may give several of those.
    count: usize,
    positions: u64,
    /// Whether one is more than plain words, so that the limit on positions is for them all.
    is_general: bool,
}

impl Choices {
    fn add(&mut self, expr: Expr, limits: &Limits) -> Result<()> {
        (self.count, self.positions) = (self.count + 1, self.positions + expr.positions());
        self.is_general |= !expr.is_word() && List::of(&expr, limits).is_none();
        if self.is_general && !self.exprs.is_empty() && self.positions > limits.positions as u64 {
            let found = format!("the patterns so far expand to {} positions", self.positions);
            return Err(explain(Error::over_limit(
                found,
                Setting::Positions,
                self.positions,
                limits,
            )));
        }
        // A long alternation would stay a level down, and the whole would then be no list.
        match expr.kind() {
            Kind::Union if expr.marked().nodes() == expr.nodes() => {
                self.exprs.extend_from_slice(expr.children())
            }
            _ => self.exprs.push(expr),
        }
        Ok(())
    }
}
