//! Tables for text that have two columns and no header, and may hold something else than names and
//! patterns: lines of prose, words with their counts or their k, or people's names.

use super::super::advice::{self, quoted};
use super::super::cells::{Line, rows};
use super::super::likeness::is_bases;

/// What to say if the rows may be any of these.
pub fn doubt(body: &[Line]) -> Option<String> {
    let pairs = rows(body).filter_map(|line| match line.filled() {
        [name, pattern, ..] => Some((line, name.as_str(), pattern.as_str())),
        _ => None,
    });
    // The first row of a kind, if at least half of the rows are of that kind.
    let mostly = |is_kind: fn(&str, &str) -> bool| {
        let mut found = pairs.clone().filter(|&(_, name, pattern)| is_kind(name, pattern));
        found.next().filter(|_| 2 * (found.count() + 1) >= pairs.clone().count())
    };
    let is_words = |cell: &str| !cell.contains(['[', '(', '|', '*', '+', '?', '{', '\\', '^']);
    let mut prose = pairs.clone().filter(|(line, ..)| line.is_prose && !line.has_quotes);

    let ((line, name, pattern), way) = if let Some(row) = prose.find(|row| is_words(row.2)) {
        (row, advice::FOR_PROSE.to_owned())
    } else if let Some(row) = mostly(|_, pattern| is_count(pattern)) {
        let first = row.0.indent() + 1;
        let way = format!("if the number is a count, give --columns {first},{first}");
        let may_be_k = pairs.clone().all(|(.., k)| k.len() == 1 || k.ends_with('%'));
        let for_k = format!(", and if it is k, --columns {first},{first},{}", first + 1);
        (row, if may_be_k { way + &for_k } else { way })
    } else {
        let row = mostly(|first, last| {
            is_proper_name(first) && is_proper_name(last) && !is_code_for(first, last)
        })?;
        (row, "to search for a first and a last name together, put both in one cell".to_owned())
    };
    Some(format!(
        "line {} is taken for the name {} and the pattern {}: {way}",
        line.number,
        quoted(name),
        quoted(pattern)
    ))
}

/// A count or a frequency in any spelling: `120`, `1,200`, `1 200`, `0.25`, `3e-5`, `12%`.
fn is_count(cell: &str) -> bool {
    let is_filler = |c: char| c.is_whitespace() || ",.'’_%".contains(c);
    cell.contains(|c: char| c.is_ascii_digit())
        && cell.replace(is_filler, "").parse::<f64>().is_ok()
}

/// `Ann`, `O'Brien`, `van der Berg`, `J. R.`, `DUPONT`, or a word in a script with no capitals.
fn is_proper_name(cell: &str) -> bool {
    let is_accent = |c: char| unicode_normalization::char::is_combining_mark(c);
    let is_spelt = |c: char| c.is_alphabetic() || is_accent(c) || " -.'’".contains(c);
    let is_capital = |c: char| c.is_alphabetic() && !c.is_lowercase();
    cell.chars().all(is_spelt)
        && cell.len() > 1
        && cell.split([' ', '-', '\'', '’']).any(|word| word.starts_with(is_capital))
        && (cell.contains(char::is_lowercase) || !is_bases(cell))
}

/// Whether `short` may be a code for `long`, as in `DK,Denmark`.
fn is_code_for(short: &str, long: &str) -> bool {
    short.len() <= 4 && !short.contains(char::is_lowercase) && long.contains(char::is_lowercase)
}
