//! The `--columns` that a message offers as the way out.

use super::cells::Line;
use super::headings::Headings;
use super::likeness::{holds_bases, is_bases};

pub use crate::output::quoted;

/// The ways out for a line such as `Smith, John`, whose comma may separate no cells.
pub const FOR_PROSE: &str =
    "to search for whole lines, quote each or use -f, and start a title with #";

/// Names `--columns`, with the likeliest columns of the table as the example.
pub fn way_out(lines: &[Line]) -> String {
    offer(&by_bases(lines).or_else(|| by_words(lines)).unwrap_or_else(|| "1,2".to_owned()))
}

/// Names `--columns`, with a value for it.
pub fn offer(example: &str) -> String {
    format!("--columns NAME,PATTERN[,K] says which columns to read, as in --columns {example}")
}

/// The first column of bases, under the nearest line above it that is as wide.
fn by_bases(lines: &[Line]) -> Option<String> {
    let is_row = |line: &Line| !line.is_comment && line.filled().len() > 1 && holds_bases(line);
    // A sample sheet has an adapter among its settings, above its table.
    let is_data = |line: &Line| line.section().is_some_and(|name| name.ends_with("Data"));
    let lines = &lines[lines.iter().position(is_data).unwrap_or(0)..];
    let first = lines.iter().position(is_row)?;
    let (row, above) = (&lines[first], &lines[..first]);
    let pattern = row.cells.iter().position(|cell| is_bases(cell))?;
    let is_header =
        |line: &&Line| line.width() >= row.width() && !line.cells[0].starts_with("#q2:");
    let header = above.iter().rfind(is_header);
    let named = header.and_then(|header| Headings::of(header).names(pattern).into_iter().min());
    let is_name = |&at: &usize| {
        at != pattern
            && row.cell(at).is_some_and(|cell| !cell.bytes().all(|byte| byte.is_ascii_digit()))
    };
    let name = named.or((0..row.width()).find(is_name)).unwrap_or(pattern);
    Some(spelt(header, &[name, pattern]))
}

/// The first row at the top that has a word for patterns.
fn by_words(lines: &[Line]) -> Option<String> {
    lines.iter().take(20).filter(|line| line.filled().len() > 1).find_map(|line| {
        let headings = Headings::of(line);
        let pattern = headings.patterns(true).into_iter().find(|&at| headings.is_plain(at))?;
        let other = (line.indent()..).find(|&at| at != pattern);
        Some(spelt(Some(line), &[headings.sure_name().or(other)?, pattern]))
    })
}

/// The value of `--columns`, as it is typed in a shell.
pub fn spelt(header: Option<&Line>, columns: &[usize]) -> String {
    let column = |&at: &usize| {
        let heading = header.and_then(|line| line.cell(at)).map(|it| it.trim_start_matches('#'));
        let is_unique = |it: &&str| {
            header.is_some_and(|line| line.cells.iter().filter(|cell| cell == it).count() < 2)
        };
        match heading.filter(|it| it.contains(char::is_alphabetic)).filter(is_unique) {
            Some(it) if it.contains([',', '"']) => format!("\"{}\"", it.replace('"', "\"\"")),
            Some(it) => it.to_owned(),
            None => (at + 1).to_string(),
        }
    };
    let value = Vec::from_iter(columns.iter().map(column)).join(",").replace(['\n', '\t'], " ");
    let is_plain = value.chars().all(|c| c.is_alphanumeric() || "_,-.".contains(c));
    if is_plain { value } else { format!("'{}'", value.replace('\'', r"'\''")) }
}
