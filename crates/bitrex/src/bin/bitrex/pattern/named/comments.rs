//! Rows whose first cell is quoted and starts with `#`.
//!
//! Quotes make the `#` a part of the value, as in `"#[0-9]+",issue`. But a spreadsheet also puts
//! quotes around a comment that holds a comma, and some programs put them around every cell.

use super::Request;
use super::cells::{Line, rows};
use super::headings::Headings;
use super::layout::Layout;
use super::likeness::{Likeness, holds_bases};

/// Decides which of the rows with a quoted `#` are comments, before the table's layout is known.
pub fn mark(lines: &mut [Line], request: Request) {
    if !lines.iter().any(|line| line.has_quoted_hash) {
        return;
    }
    let has_names = rows(lines).any(|line| line.filled().len() > 1);
    let has_bases = request.are_sequences && rows(lines).any(holds_bases);
    for line in lines.iter_mut().filter(|line| line.has_quoted_hash) {
        line.is_comment = match line.filled() {
            // No sequence starts with `#`.
            [_] if request.are_sequences => true,
            [_] if request.columns.is_some() => false,
            [cell] => cell.starts_with("# ") || has_names && cell.contains(' '),
            [_, others @ ..] if has_bases => {
                others.iter().all(|cell| Likeness::of(cell) <= Likeness::Prose)
            }
            cells => cells[0] == "#q2:types" || Headings::of(line).are_a_plain_header(),
        };
    }
}

/// Also takes a row with a quoted `#` for a comment if it has no pattern. Returns what to say if
/// a row that could be a pattern for text is skipped.
pub fn settle(lines: &mut [Line], layout: &Layout, request: Request) -> Option<String> {
    let mut skipped = None;
    for line in lines[..layout.body.end]
        .iter_mut()
        .skip(layout.header.map_or(0, |at| at + 1))
        .filter(|line| line.has_quoted_hash)
    {
        if layout.pattern_in(line).is_none() {
            line.is_comment |= line.filled().len() == 1;
        } else if line.is_comment && line.filled().len() == 1 && !request.are_sequences {
            skipped = skipped.or(Some(line.number));
        }
    }
    skipped.map(|line| format!("line {line} is skipped as a comment, though it is in quotes"))
}
