//! The file of `--patterns`: FASTA, or a table. docs/pattern-file.md defines the format.
//!
//! A table goes through three steps. [`separator`] cuts it into [`cells`]. Then its [`layout`] is
//! found, from the [`columns`] that the user has named or else by a [`guess`]. Last, the layout
//! reads each row. A guess never decides anything in silence: it leaves a doubt, which becomes the
//! warning.

mod advice;
mod cells;
mod columns;
mod comments;
mod cost;
mod fasta;
mod guess;
mod headings;
mod layout;
mod likeness;
mod separator;

pub use columns::Columns;
pub use fasta::fasta;
pub use likeness::{is_bases, is_code};

use crate::max_cost::MaxCost;
use anyhow::Result;
use cells::{Cell, Line, Quotes};
use std::borrow::Cow;

/// One pattern of the file.
#[derive(Debug, PartialEq)]
pub struct Row {
    pub line: usize,
    pub name: Cell,
    pub pattern: Cell,
    pub max_cost: Option<MaxCost>,
}

/// What the file holds, and one line on all that was guessed in reading it.
#[derive(Default)]
pub struct Rows {
    pub rows: Vec<Row>,
    pub doubt: Option<String>,
}

/// What is known of a file before it is read.
#[derive(Clone, Copy)]
pub struct Request<'a> {
    pub columns: Option<&'a Columns>,
    /// Whether the patterns are for sequences, and so hold no space or quote of their own.
    pub are_sequences: bool,
    /// Whether an edit may cost more than 1, so that k is no number of edits.
    pub has_weights: bool,
    /// Whether a match must fill a word or a line, so that even a large k rules out some text.
    pub are_whole: bool,
    /// The length of a pattern in positions, if it is a valid one. That of `A{20}` is 20.
    pub length_of: &'a dyn Fn(&str) -> Option<u64>,
}

pub fn read(text: &str, request: Request) -> Result<Rows> {
    // Only a guess at a title makes FASTA doubtful, and `--columns` turns that off.
    let records = fasta(text, request.are_sequences)?;
    if let Some(records) = records.filter(|it| it.doubt.is_none() || request.columns.is_none()) {
        return Ok(records);
    }
    let mut text = Cow::from(text.trim_start_matches('\u{FEFF}'));
    if text.contains('\r') {
        text = text.replace("\r\n", "\n").replace('\r', "\n").into();
    }
    let mut found = table(&text, Quotes::SpanLines, request)?;
    let has_line_break = |row: &&Row| row.pattern.contains('\n') && !request.are_sequences;
    let Some(line) = found.rows.iter().find(has_line_break).map(|row| row.line) else {
        return Ok(found);
    };
    // In a list with the patterns `"\w+` and `\w+"`, the two quotes are no pair.
    let is_even = |rows: &[Row]| {
        rows.iter().all(|row| row.name == row.pattern)
            || rows.iter().all(|row| row.name != row.pattern)
    };
    let doubt = match table(&text, Quotes::EndWithLine, request) {
        Ok(by_lines) if request.columns.is_none() && is_even(&by_lines.rows) => {
            found = by_lines;
            format!(
                "line {line}: the quote is taken for a part of the pattern; with --columns it opens a cell"
            )
        }
        _ => format!("line {line}: the pattern holds a line break, which no line of a text does"),
    };
    found.doubt = Some(found.doubt.map_or(doubt.clone(), |others| format!("{doubt}; {others}")));
    Ok(found)
}

fn table(text: &str, quotes: Quotes, request: Request) -> Result<Rows> {
    let mut doubts = Vec::new();
    let (mut lines, layout): (Vec<Line>, _) = match request.columns {
        Some(columns) => columns.find(text, quotes, request, &mut doubts)?,
        None => {
            let mut lines = separator::cut(text, quotes, request.are_sequences, &mut doubts);
            comments::mark(&mut lines, request);
            let layout = guess::layout(&lines, request, &mut doubts)?;
            (lines, layout)
        }
    };
    doubts.extend(comments::settle(&mut lines, &layout, request));
    let rows = layout.rows(&lines, request, &mut doubts)?;
    if !doubts.is_empty() && request.columns.is_none() {
        doubts.push(layout.way_out(&lines));
    }
    Ok(Rows { rows, doubt: Some(doubts.join("; ")).filter(|doubt| !doubt.is_empty()) })
}

/// The lines that are not blank, each with its number.
pub fn nonblank_lines(text: &str) -> impl Iterator<Item = (&str, usize)> {
    let lines = text.split(if text.contains('\n') { '\n' } else { '\r' });
    lines.map(|line| line.trim_end_matches('\r')).zip(1..).filter(|(line, _)| !line.is_empty())
}
