//! How a line or a record is printed: its prefix and its highlights.

use super::{Hit, Origin, Output, WriteError};
use crate::args::{Args, Color, Unit};
use crate::engine::Engine;
use approx_weighted::Match;
use std::env;
use std::io::{self, IsTerminal};

/// What is printed for each result.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Records,
    /// The text of each match.
    Matches,
    Ends,
    Spans,
    Table,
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
    /// From 1. It is only counted where something shows it.
    pub number: u64,
    /// Where `text` starts in the input.
    pub offset: u64,
}

#[derive(Clone, Copy)]
pub struct Style<'a> {
    pub args: &'a Args,
    pub engine: &'a Engine,
    pub format: Format,
    pub shows_paths: bool,
    /// The parameters of the escape sequence that starts a highlight, if there is colour.
    highlight: Option<&'a str>,
}

impl<'a> Style<'a> {
    pub fn new(args: &'a Args, engine: &'a Engine, shows_paths: bool) -> Self {
        static HIGHLIGHT: std::sync::LazyLock<String> =
            std::sync::LazyLock::new(|| variable("GREP_COLOR").unwrap_or("01;31".into()));
        let is_colored = match args.output.color {
            Color::Never => false,
            Color::Always | Color::Best => true,
            Color::Auto => {
                let is_dumb = variable("TERM").is_some_and(|terminal| terminal == "dumb");
                io::stdout().is_terminal() && variable("NO_COLOR").is_none() && !is_dumb
            }
        };
        let choices = [
            (args.output.json, Format::Json),
            (args.output.align, Format::Align),
            (args.output.bed, Format::Bed),
            (args.mode.sequences, Format::Table),
            (args.mode.ends, Format::Ends),
            (args.mode.spans, Format::Spans),
            (args.output.only_matching || args.unit() == Unit::Haystack, Format::Matches),
        ];
        let format =
            choices.iter().find(|choice| choice.0).map_or(Format::Records, |choice| choice.1);
        Self {
            args,
            engine,
            format,
            shows_paths,
            highlight: is_colored.then(|| HIGHLIGHT.as_str()),
        }
    }

    /// Whether the numbers of records are printed.
    pub fn needs_numbers(&self) -> bool {
        self.args.output.record_number || matches!(self.format, Format::Json | Format::Align)
    }

    /// Prints a selected record, or its matches. It has no `cost` if it was selected by `-v`.
    pub fn selected(
        &self,
        output: &mut Output,
        path: &[u8],
        record: Record,
        cost: Option<u32>,
    ) -> Result<(), WriteError> {
        let best = || self.engine.best(record.text, cost?);
        let spans = || self.engine.spans(record.text).filter(|span| span.start < span.end);
        if self.format != Format::Records {
            let origin = Origin::Record { number: record.number, offset: record.offset };
            let mut spans = spans().peekable();
            // A record that only matches the empty string is still a result.
            let empty = (spans.peek().is_none() && self.format != Format::Matches).then(best);
            return spans.chain(empty.flatten()).try_for_each(|span| {
                self.hit(output, Hit { path, origin, text: record.text, span })
            });
        }
        let flags = &self.args.output;
        let only_best = flags.color == Color::Best;
        let best = (flags.show_position || only_best).then(best).flatten();
        self.place(output, path, record.number, record.offset, ":");
        self.measures(output, cost, best.map_or(0..record.text.len(), |best| best.range()));
        output.write(record.before);
        let mut written = 0;
        let mut highlight = |span: Match| {
            output.write(&record.text[written..span.start]);
            self.highlighted(output, &record.text[span.range()]);
            written = span.end;
        };
        if only_best {
            best.into_iter().for_each(highlight);
        } else if self.highlight.is_some() && cost.is_some() {
            spans().for_each(&mut highlight);
        }
        output.write(&record.text[written..]).write(record.after).end_result()
    }

    /// Prints a record that stands near a selected one.
    pub fn context(
        &self,
        output: &mut Output,
        path: &[u8],
        record: Record,
    ) -> Result<(), WriteError> {
        self.place(output, path, record.number, record.offset, "-");
        output.write(record.before).write(record.text).write(record.after).end_result()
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
        if self.args.output.record_number {
            output.number(number).write(separator);
        }
        if self.args.output.byte_offset {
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
            _ if !self.args.output.show_cost => {}
            Some(cost) => _ = output.number(cost).write(":"),
            None => _ = output.write("-:"),
        }
        if self.args.output.show_position {
            output.number(span.start).write("-").number(span.end).write(":");
        }
    }

    pub(super) fn highlighted(&self, output: &mut Output, text: &[u8]) {
        match self.highlight {
            Some(color) => {
                output.write("\x1B[").write(color).write("m").write(text).write("\x1B[00m")
            }
            None => output.write(text),
        };
    }
}

fn variable(name: &str) -> Option<String> {
    env::var(name).ok().filter(|value| !value.is_empty())
}
