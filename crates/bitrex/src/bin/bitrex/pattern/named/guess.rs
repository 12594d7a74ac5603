//! The layout of a table when the user has named no columns: by its header, or else by position.

mod by_header;
mod by_position;
mod other_meaning;

use super::Request;
use super::advice;
use super::cells::{Line, rows};
use super::layout::Layout;
use anyhow::{Result, bail};

pub fn layout(lines: &[Line], request: Request, doubts: &mut Vec<String>) -> Result<Layout> {
    let header = by_header::find(lines, request.are_sequences);
    let below = &lines[header.map_or(0, |index| index + 1)..];
    if let Some(line) = rows(below).find(|line| is_of_a_sample_sheet(line)) {
        bail!(
            "line {}: {} starts a section, as in an Illumina sample sheet, so the table must be named by its headings; {}",
            line.number,
            line.filled()[0],
            advice::way_out(lines)
        );
    }
    match header {
        Some(header) => by_header::layout(lines, header, request, doubts),
        None => by_position::layout(lines, request, doubts),
    }
}

fn is_of_a_sample_sheet(line: &Line) -> bool {
    let kind = line.section().and_then(|name| name.rsplit('_').next());
    kind.is_some_and(|kind| ["Header", "Reads", "Settings", "Data"].contains(&kind))
}

/// What to say of the rows at the top that are left out, if there are any.
fn skipped(top: &[Line], what: &str) -> Option<String> {
    let (first, last) = (rows(top).next()?.number, rows(top).last()?.number);
    Some(match first == last {
        true => format!("line {first} is skipped as {what}"),
        false => format!("lines {first} to {last} are skipped as {what}"),
    })
}

/// What to say of a column that was taken for `what`, if others would fit.
fn rivals(
    layout: &Layout,
    lines: &[Line],
    what: &str,
    taken: usize,
    others: &[usize],
) -> Option<String> {
    let others = others.iter().filter(|&&at| at != taken).map(|&at| layout.column(lines, at));
    let others = Vec::from_iter(others).join(" or ");
    (!others.is_empty()).then(|| {
        format!(
            "{} is taken for {what}, though {others} would fit too",
            layout.column(lines, taken)
        )
    })
}
