//! A hit drawn above the word of the pattern that it stands for.
//!
//! ```text
//! 3:10-16: cost 2, 2=1I2=1X
//!   text     colloz
//!            || ||*
//!   pattern  co-lor
//! ```
//!
//! A swap is marked `><`. Symbols that hang over an edge are marked `.`, and have no text above them.

use super::hit::{Edits, Hit, Origin};
use super::output::Output;
use super::style::Style;
use approx_weighted::EditKind;
use unicode_width::UnicodeWidthStr;

/// With the labels, a row fits 80 columns.
const ROW_WIDTH: usize = 68;

struct Column {
    /// The text's symbol, a mark, and the word's symbol.
    cells: [String; 3],
    is_edit: bool,
}

impl Column {
    fn new(kind: EditKind, is_second: bool, text: &[u8], word: &[u8]) -> Self {
        let mark = match kind {
            EditKind::Same => "|",
            EditKind::Wrong => "*",
            EditKind::Swapped if is_second => "<",
            EditKind::Swapped => ">",
            _ => " ",
        };
        Self {
            cells: [visible(text), mark.to_owned(), visible(word)],
            is_edit: kind != EditKind::Same,
        }
    }

    fn hung(word: &[u8]) -> Self {
        Self { cells: [String::new(), ".".to_owned(), visible(word)], is_edit: false }
    }

    fn width(&self) -> usize {
        self.cells.iter().map(|cell| cell.width()).max().unwrap_or_default()
    }
}

/// One symbol, or none, in a form that takes room on the screen.
fn visible(symbol: &[u8]) -> String {
    match str::from_utf8(symbol) {
        Ok("") => "-".to_owned(),
        Ok(text) if text.contains(char::is_control) || text.width() == 0 => {
            text.escape_default().collect()
        }
        Ok(text) => text.to_owned(),
        Err(_) => symbol.escape_ascii().to_string(),
    }
}

pub(super) fn draw(style: &Style, output: &mut Output, hit: &Hit, edits: &Edits) {
    style.path(output, hit.path, ":");
    match hit.origin {
        Origin::Record { number, .. } => output.number(number),
        Origin::Sequence { name, strand, .. } => output.write(name).write(":").write(strand.sign()),
    };
    let (range, cost) = (hit.range(), hit.span.cost);
    output.write(format!(":{}-{}: cost {cost}, {}", range.start, range.end, edits.cigar()));
    style.engine.name_of(&hit.span).into_iter().for_each(|name| _ = output.write(", ").cell(name));
    output.write("\n");

    let columns: Vec<Column> = match edits.alignment() {
        None => {
            style.symbols(hit.matched()).map(|s| Column::new(EditKind::Same, false, s, s)).collect()
        }
        Some(alignment) => {
            let ((before, after), word) =
                (alignment.overhang(), Vec::from_iter(style.symbols(alignment.word())));
            let hung = |symbols: &[&[u8]]| {
                Vec::from_iter(symbols.iter().map(|symbol| Column::hung(symbol)))
            };
            let (mut columns, mut is_second) = (hung(&word[..before]), false);
            for edit in alignment.edits().iter().cloned() {
                columns.push(Column::new(
                    edit.kind,
                    is_second,
                    &hit.text[edit.text],
                    &alignment.word()[edit.word],
                ));
                is_second = edit.kind == EditKind::Swapped && !is_second;
            }
            columns.extend(hung(&word[word.len() - after..]));
            columns
        }
    };
    let mut rest = &columns[..];
    while !rest.is_empty() {
        let mut used = 0;
        let fits = |column: &&Column| {
            used += column.width();
            used <= ROW_WIDTH
        };
        let row;
        (row, rest) = rest.split_at(rest.iter().take_while(fits).count());
        for (index, label) in ["text", "", "pattern"].into_iter().enumerate() {
            output.write(format!("  {label:9}"));
            for column in row {
                let cell = &column.cells[index];
                if column.is_edit && index != 1 {
                    style.highlighted(output, cell.as_bytes());
                } else {
                    output.write(cell);
                }
                output.write(" ".repeat(column.width() - cell.width()));
            }
            let buffer = output.buffer();
            while buffer.pop_if(|byte| *byte == b' ').is_some() {}
            buffer.push(b'\n');
        }
    }
}
