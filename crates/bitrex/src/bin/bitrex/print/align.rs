//! A hit drawn above the word of the pattern that it stands for.
//!
//! ```text
//! 3:10-16: cost 2, 2=1I2=1X
//!   text     colloz
//!            || ||*
//!   pattern  co-lor
//! ```
//!
//! A swap is marked `><`. Symbols that hang over an edge are marked `.`, and have no text above
//! them.

use super::hit::{Hit, Origin};
use super::style::Style;
use crate::output::Output;
use bitrex::EditKind;
use std::borrow::Cow;
use unicode_width::UnicodeWidthStr;

/// With the labels, a row fits 80 columns.
const ROW_WIDTH: usize = 68;

struct Column<'a> {
    /// The text's symbol, a mark, and the word's symbol.
    cells: [Cell<'a>; 3],
    width: usize,
    is_edit: bool,
}

/// What is drawn, and the room that it takes on the screen.
struct Cell<'a>(Cow<'a, [u8]>, usize);

impl<'a> Column<'a> {
    fn new(kind: EditKind, is_second: bool, text: &'a [u8], word: &'a [u8]) -> Self {
        let mark = match kind {
            EditKind::Same => "|",
            EditKind::Wrong => "*",
            EditKind::Swapped if is_second => "<",
            EditKind::Swapped => ">",
            _ => " ",
        };
        let text = if kind == EditKind::Missing { ascii("-") } else { visible(text) };
        let word = if kind == EditKind::Extra { ascii("-") } else { visible(word) };
        Self::of_cells([text, ascii(mark), word], kind != EditKind::Same)
    }

    fn hung(word: &'a [u8]) -> Self {
        Self::of_cells([ascii(""), ascii("."), visible(word)], false)
    }

    fn of_cells(cells: [Cell<'a>; 3], is_edit: bool) -> Self {
        Self { width: cells.iter().map(|cell| cell.1).max().unwrap_or_default(), cells, is_edit }
    }
}

fn ascii(text: &str) -> Cell<'_> {
    Cell(text.as_bytes().into(), text.len())
}

/// The bytes of one column, in a form that takes room on the screen. The second half of a folded
/// `ﬁ` has none.
fn visible(symbol: &[u8]) -> Cell<'_> {
    if let [b' '..=b'~'] = symbol {
        return Cell(symbol.into(), 1);
    }
    let escaped = match str::from_utf8(symbol) {
        Ok(text) if text.contains(char::is_control) || text.width() == 0 => {
            text.escape_default().to_string()
        }
        Ok(text) => return Cell(symbol.into(), text.width()),
        Err(_) => symbol.escape_ascii().to_string(),
    };
    let width = escaped.len();
    Cell(escaped.into_bytes().into(), width)
}

pub(super) fn draw(style: &Style, output: &mut Output, hit: &Hit) {
    let (span, alignment) = (hit.span, style.engine.align(hit.text, hit.span));
    style.path(output, hit.path, ":");
    match hit.origin {
        Origin::Record { number, .. } => output.number(number),
        Origin::Sequence { name, .. } => output.write(name).write(":").write(span.strand.sign()),
    };
    output.write(format!(":{}-{}: cost {}, {alignment}", span.start, span.end, span.cost));
    style.engine.name_of(&hit.span).into_iter().for_each(|name| _ = output.write(", ").cell(name));
    output.write("\n");

    // The columns read along the hit's strand, and take its symbols one after the other.
    let matched = style.engine.matched(hit.text, span);
    let mut rest = &matched[..];
    let ((before, after), word, mut is_second) = (alignment.overhang(), alignment.word(), false);
    let inside = alignment.edits().map(|edit| {
        let text;
        (text, rest) = rest.split_at(edit.text.len());
        let column = Column::new(edit.kind, is_second, text, &word[edit.word]);
        is_second = edit.kind == EditKind::Swapped && !is_second;
        column
    });
    let first = style.symbols(word).take(before).map(Column::hung);
    let first_after = if after == 0 { 0 } else { style.symbols(word).count() - after };
    let last = style.symbols(word).skip(first_after).take(after).map(Column::hung);
    draw_rows(style, output, first.chain(inside).chain(last));
}

/// Holds the columns of one row at a time.
fn draw_rows<'a>(style: &Style, output: &mut Output, columns: impl Iterator<Item = Column<'a>>) {
    let (mut row, mut used) = (Vec::new(), 0);
    for column in columns {
        if used + column.width > ROW_WIDTH {
            draw_row(style, output, &row);
            row.clear();
            used = 0;
        }
        used += column.width;
        row.push(column);
    }
    if !row.is_empty() {
        draw_row(style, output, &row);
    }
}

fn draw_row(style: &Style, output: &mut Output, row: &[Column]) {
    for (index, label) in ["  text     ", "           ", "  pattern  "].into_iter().enumerate() {
        output.write(label);
        for column in row {
            let Cell(cell, width) = &column.cells[index];
            if column.is_edit && index != 1 {
                style.highlighted(output, cell);
            } else {
                output.write(cell);
            }
            output.buffer().extend(std::iter::repeat_n(b' ', column.width - width));
        }
        let buffer = output.buffer();
        while buffer.pop_if(|byte| *byte == b' ').is_some() {}
        buffer.push(b'\n');
    }
}
