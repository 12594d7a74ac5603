//! What all formats share: prefixes and highlights.

use crate::engine::Engine;
use crate::output::Output;
use bitrex::{Match, Template, cheapest};

/// What is printed for each result.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Records,
    /// The text of each match.
    Matches,
    Ends,
    Spans,
    Table,
    /// Whole records of FASTA or FASTQ.
    Sequences,
    Bed,
    Json,
    Align,
}

/// A line, or the text between two delimiters.
#[derive(Clone, Copy)]
pub struct Record<'a> {
    pub text: &'a [u8],
    /// The delimiter that is printed with it, on one side or the other.
    pub before: &'a [u8],
    pub after: &'a [u8],
    /// The record's number, from 1. It is only counted where something shows it.
    pub number: u64,
    /// Where `text` starts in the input.
    pub offset: u64,
}

/// What is printed, and how.
pub struct Settings {
    pub format: Format,
    /// Whether the table of sequences has a column for the file's name.
    pub path_column: bool,
    /// Whether only the cheapest hits of a record are shown.
    pub top: bool,
    /// Whether, of hits that overlap, only the winners are shown.
    pub winners: bool,
    pub groups: bool,
    /// Whether JSON and the table of sequences say how much hangs over.
    pub overhang: bool,
    /// What is printed in place of a match.
    pub template: Option<Template>,
    /// The prefixes.
    pub numbers: bool,
    pub offsets: bool,
    pub costs: bool,
    pub positions: bool,
    /// The parameters of the escape sequence that starts a highlight, if there is colour.
    pub highlight: Option<String>,
    /// Whether only the best match of a record is highlighted.
    pub highlights_best: bool,
    /// Whether a symbol is a byte.
    pub bytes: bool,
}

#[derive(Clone, Copy)]
pub struct Style<'a> {
    pub settings: &'a Settings,
    pub engine: &'a Engine,
    pub shows_paths: bool,
    /// The heading of each group's column.
    pub headings: &'a [String],
}

impl Style<'_> {
    pub fn format(&self) -> Format {
        self.settings.format
    }

    /// Whether printing a record takes all its spans.
    pub fn needs_spans(&self) -> bool {
        self.format() != Format::Records
            || self.settings.template.is_some()
            || self.settings.highlight.is_some() && !self.settings.highlights_best
    }

    /// Whether only some of a record's spans are shown.
    pub fn selects(&self) -> bool {
        self.settings.top || self.settings.winners
    }

    /// The spans of a record that are shown.
    pub fn select(&self, text: &[u8], spans: impl Iterator<Item = Match>) -> Vec<Match> {
        match (self.settings.winners, self.settings.top) {
            (true, true) => cheapest(self.engine.winners_among(text, spans)),
            (true, false) => self.engine.winners_among(text, spans).collect(),
            (false, _) => cheapest(spans),
        }
    }

    /// Whether the numbers of records are printed.
    pub fn needs_numbers(&self) -> bool {
        self.settings.numbers || matches!(self.format(), Format::Json | Format::Align)
    }

    pub fn path(&self, output: &mut Output, path: &[u8], separator: &str) {
        if self.shows_paths {
            output.write(path).write(separator);
        }
    }

    pub(super) fn place(
        &self,
        output: &mut Output,
        path: &[u8],
        number: u64,
        offset: u64,
        separator: &str,
    ) {
        self.path(output, path, separator);
        if self.settings.numbers {
            output.number(number).write(separator);
        }
        if self.settings.offsets {
            output.number(offset).write(separator);
        }
    }

    pub(super) fn measures(
        &self,
        output: &mut Output,
        cost: Option<u32>,
        span: std::ops::Range<usize>,
    ) {
        match cost {
            _ if !self.settings.costs => {}
            Some(cost) => _ = output.number(cost).write(":"),
            None => _ = output.write("-:"),
        }
        if self.settings.positions {
            output.number(span.start).write("-").number(span.end).write(":");
        }
    }

    pub(super) fn highlighted(&self, output: &mut Output, text: &[u8]) {
        self.highlighting(output, |output| _ = output.write(text));
    }

    /// Highlights what `write` writes.
    #[inline]
    pub(super) fn highlighting(&self, output: &mut Output, write: impl FnOnce(&mut Output)) {
        match &self.settings.highlight {
            Some(color) => {
                write(output.write("\x1B[").write(color).write("m"));
                output.write("\x1B[00m");
            }
            None => write(output),
        }
    }

    /// The symbols of a pattern's word, which holds no invalid UTF-8 unless they are bytes.
    pub(super) fn symbols<'t>(&self, text: &'t [u8]) -> impl Iterator<Item = &'t [u8]> + use<'t> {
        let are_bytes = self.settings.bytes;
        text.chunk_by(move |_, next| !are_bytes && next & 0xC0 == 0x80)
    }
}
