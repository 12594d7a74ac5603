//! Gathering the patterns from the command line and from files, and warning of what is doubtful in
//! them.

mod alternatives;
mod doubts;
mod edges;
mod listed;
mod named;
mod oligo;
mod spaces;
mod wrap;

pub use doubts::Shown;
pub use listed::Listed;
pub use named::Columns;
pub use wrap::Wrap;

use crate::input::{self, Encoding, OtherForms};
use crate::output::complain;
use alternatives::Alternatives;
use anyhow::{Context, Result};
use bitrex::{Inspector, MaxCost, Options, Syntax};
use doubts::Doubts;
use memchr::memmem::Finder;
use named::nonblank_lines;
use std::cell::RefCell;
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
    /// The columns to read from each table of named patterns, if the user has named them.
    pub columns: Option<Columns>,
    /// The template that each pattern is put in.
    pub wrap: Option<Wrap>,
    /// Whether an edit may cost more than 1.
    pub has_weights: bool,
    /// The regex that separates records.
    pub delimiter: Option<String>,
    /// Whether spans are the first match, so that a lazy repetition shortens them.
    pub finds_first: bool,
    pub shown: Shown,
    /// Whether the text is FASTA or FASTQ, so that a file of patterns may be FASTA too.
    pub are_sequences: bool,
    pub normalizes: bool,
    pub syntax: Syntax,
    pub is_bytes: bool,
    /// Whether the options need the text to be UTF-8, whatever the patterns are.
    pub needs_unicode: bool,
    pub folds_letters: bool,
    /// k, if it depends on the pattern and one k must serve all the patterns of `-e` and `-f`.
    pub error_rate: Option<MaxCost>,
    /// No line holds a newline, so in a search by lines one separates patterns, as in grep.
    pub splits_at_newlines: bool,
    /// Whether a match must fill a word, a line or a record.
    pub are_whole: bool,
    /// How the library is to read the patterns.
    pub options: Options,
}

/// All that is searched for.
pub struct Pattern {
    pub wanted: Wanted,
    /// Whether text in an unexpected encoding could hide a match.
    pub needs_unicode: bool,
    /// Searchers for signs that the text spells the pattern's accents in their other form, which
    /// could hide a match too.
    pub other_forms: Vec<Finder<'static>>,
    /// What to say if nothing is found.
    pub hint: Option<String>,
}

pub enum Wanted {
    /// The alternation of all the patterns; or under `--first` a set of them, with no names.
    Any(Alternatives),
    Each(Arc<Listed>),
}

impl Wanted {
    /// The file and line of the pattern with an index, if it is from a file.
    pub fn place_of(&self, index: usize) -> Option<String> {
        match self {
            Self::Any(all) => all.place_of(index),
            Self::Each(listed) => Some(listed.place_of(index)),
        }
    }
}

impl Pattern {
    pub fn read(settings: &Settings) -> Result<Self> {
        let mut reading = Reading {
            settings,
            inspector: Inspector::new(&settings.options),
            needs_unicode: settings.needs_unicode,
            other_forms: OtherForms::default(),
            doubts: Doubts::default(),
            has_checked_wrap: false,
        };
        let wanted = if settings.named_files.is_empty() {
            Wanted::Any(reading.any()?)
        } else {
            Wanted::Each(Arc::new(reading.each()?))
        };
        if let Some(delimiter) = &settings.delimiter {
            reading.watch_accents(delimiter);
            let mut inspector = Inspector::new(&settings.options.clone().syntax(Syntax::Regex));
            reading.doubts.add_delimiter(&mut inspector, delimiter, settings.finds_first);
        }
        Ok(Self {
            other_forms: reading.other_forms.finders(),
            hint: reading.doubts.if_none,
            wanted,
            needs_unicode: reading.needs_unicode && !settings.is_bytes,
        })
    }
}

struct Reading<'a> {
    settings: &'a Settings,
    inspector: Inspector,
    other_forms: OtherForms,
    doubts: Doubts,
    needs_unicode: bool,
    has_checked_wrap: bool,
}

impl Reading<'_> {
    /// A pattern in the template of `--wrap`, if there is one. The template is checked with the
    /// first pattern.
    fn wrapped(&mut self, pattern: &str) -> Option<String> {
        let wrapped = self.settings.wrap.as_ref()?.around(pattern, self.settings.syntax);
        if !std::mem::replace(&mut self.has_checked_wrap, true) {
            self.check(&wrapped);
        }
        Some(wrapped)
    }

    /// Without `--normalize`, the text is watched for a pattern's accents in their other form.
    fn watch_accents(&mut self, text: &str) {
        if !(self.settings.normalizes || self.settings.folds_letters || self.settings.is_bytes) {
            self.other_forms.add(text);
        }
    }

    /// Says what a pattern gives cause for.
    fn check(&mut self, text: &str) {
        self.watch_accents(text);
        if self.settings.are_sequences || self.settings.syntax == Syntax::Iupac {
            self.doubts.add_sequence(text, self.settings.syntax);
        }
        // A word has no habits of other tools, and a long list of words must be read quickly.
        let word = edges::without_assertions(text, self.settings.syntax);
        if word.chars().all(|symbol| symbol.is_alphanumeric() || symbol == ' ') {
            self.needs_unicode |= !text.is_ascii();
            return;
        }
        self.doubts.add_pattern(&mut self.inspector, text, self.settings.shown);
        let is_code = |escaped: &str| escaped.starts_with(['x', 'u', 'U', 'p', 'P']);
        self.needs_unicode = self.needs_unicode
            || (!text.is_ascii() || text.split('\\').skip(1).any(is_code))
                && self.inspector.properties(text).is_ok_and(|it| it.tells_non_ascii_apart())
                && self.inspector.spelling(text).names_unicode;
    }

    fn any(&mut self) -> Result<Alternatives> {
        let (settings, mut all) = (self.settings, Alternatives::default());
        for text in &settings.texts {
            let text = text.to_str().context(
                "the pattern is not valid UTF-8: to search for raw bytes, write them as \\xFF with --bytes",
            )?;
            let is_list = settings.splits_at_newlines && text.contains('\n');
            if is_list && !self.inspector.spelling(text).skips_white_space {
                nonblank_lines(text).for_each(|line| self.add(&mut all, line));
            } else {
                self.add(&mut all, (text, 1));
            }
        }
        for path in &settings.files {
            let text = input::read_patterns(path, settings.encoding)?;
            let records = settings.are_sequences.then(|| named::fasta(&text, true)).transpose();
            let records = records.with_context(|| path.display().to_string())?.flatten();
            all.begin_file(path);
            match &records {
                Some(named::Rows { rows, doubt }) => {
                    doubt.iter().for_each(|doubt| warn_of(path, doubt));
                    rows.iter().for_each(|row| self.add(&mut all, (&row.pattern, row.line)));
                }
                None => nonblank_lines(&text).for_each(|line| self.add(&mut all, line)),
            }
            // Among sequences, any white space has had a warning.
            if !settings.are_sequences
                && let Some(doubt) =
                    spaces::doubt(nonblank_lines(&text), &self.inspector, settings.syntax)
            {
                warn_of(path, &doubt);
            }
        }
        if let Some(rate) = settings.error_rate.filter(|_| all.patterns().len() > 1) {
            let k = |pattern| Some(self.inspector.properties(pattern).ok()?.max_cost(rate));
            let mut each = all.patterns().map_while(k);
            if each.next().is_some_and(|first| each.any(|k| k != first)) {
                complain(
                    "warning: the shortest pattern gives all of them their k: for a k for each, give them by --patterns",
                );
            }
        }
        Ok(all)
    }

    fn add(&mut self, all: &mut Alternatives, (pattern, line): (&str, usize)) {
        self.check(pattern);
        all.add(self.wrapped(pattern).as_deref().unwrap_or(pattern), line);
    }

    fn each(&mut self) -> Result<Listed> {
        let (settings, mut all) = (self.settings, Listed::default());
        let inspector = RefCell::new(Inspector::new(&settings.options));
        let request = named::Request {
            columns: settings.columns.as_ref(),
            are_sequences: settings.are_sequences,
            has_weights: settings.has_weights,
            are_whole: settings.are_whole,
            length_of: &|text| Some(inspector.borrow_mut().properties(text).ok()?.positions()),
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
            for row in &mut found.rows {
                if !settings.are_sequences {
                    self.doubts.add_cell(&row.pattern);
                }
                self.check(&row.pattern);
                if let Some(wrapped) = self.wrapped(&row.pattern) {
                    row.pattern = wrapped.into();
                }
            }
            all.add(path, found.rows);
        }
        Ok(all)
    }
}

fn warn_of(path: &Path, doubt: &str) {
    complain(format_args!("warning: {}: {doubt}", path.display()));
}
