//! White space at the ends of a line of `-f`. It is part of the pattern, as in grep, but an editor
//! doesn't show it.

use bitrex::{Inspector, Syntax};

/// What to say of the first line that has such white space, given each line with its number.
pub fn doubt<'a>(
    lines: impl Iterator<Item = (&'a str, usize)>,
    inspector: &Inspector,
    syntax: Syntax,
) -> Option<String> {
    let mut doubted =
        lines.filter_map(|(line, number)| Some((number, of(line, inspector, syntax)?)));
    let (number, what) = doubted.next()?;
    let others = match doubted.count() {
        0 => String::new(),
        1 => " (1 more line has some at an end)".to_owned(),
        count => format!(" ({count} more lines have some at an end)"),
    };
    let way = if syntax == Syntax::Regex { ", or write [ ] for a space that is meant" } else { "" };
    Some(format!(
        "line {number} {what}, which is taken for a part of the pattern{others}: take it out{way}"
    ))
}

fn of(line: &str, inspector: &Inspector, syntax: Syntax) -> Option<&'static str> {
    let (without_start, without_end) = (line.trim_start(), line.trim_end());
    // In a regex, white space that is escaped or repeated is meant: `a\ `, ` +a`.
    let is_regex = syntax == Syntax::Regex;
    let is_escaped =
        || without_end.bytes().rev().take_while(|&byte| byte == b'\\').count() % 2 == 1;
    let is_repeated = || without_start.starts_with(['*', '+', '?', '{']);
    let what = if without_end.is_empty() {
        return Some("has nothing but white space");
    } else if line.len() > without_end.len() + usize::from(is_regex && is_escaped()) {
        "ends with white space"
    } else if line.len() > without_start.len() && !(is_regex && is_repeated()) {
        "starts with white space"
    } else {
        return None;
    };
    (!inspector.spelling(line).skips_white_space).then_some(what)
}
