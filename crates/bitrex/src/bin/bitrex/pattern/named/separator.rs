//! Finding what separates the cells of a table.

use super::cells::{self, Line, Quotes, Separator, number, rows};
use super::headings::{Headings, MOST_TITLES};
use super::likeness::has_only_codes;

/// The separators that a table may have without saying so, the likeliest first.
pub const USUAL: [Separator; 4] =
    [Separator::Mark(b'\t'), Separator::Mark(b','), Separator::Mark(b';'), Separator::Spaces];

/// The separator that a first line such as Excel's `sep=;` names, and the text after that line.
pub fn stated(text: &str) -> Option<(Separator, &str)> {
    let first = text.split('\n').next()?;
    let named = first.strip_prefix('"').unwrap_or(first).to_ascii_lowercase();
    let (&mark, padding) = named.strip_prefix("sep=")?.as_bytes().split_first()?;
    let is_mark = mark.is_ascii_punctuation() && mark != b'"' || mark == b'\t' || mark == b' ';
    // The line end stays, and so the lines keep their numbers.
    (is_mark && padding.iter().all(|byte| b"\" \t,;".contains(byte)))
        .then(|| (Separator::Mark(mark), &text[first.len()..]))
}

/// The lines in cells, by the first separator that makes a table of them.
pub fn cut(text: &str, quotes: Quotes, are_sequences: bool, doubts: &mut Vec<String>) -> Vec<Line> {
    if let Some((separator, rest)) = stated(text) {
        return cells::cut(rest, separator, quotes);
    }
    let by = |mark: u8| cells::cut(text, Separator::Mark(mark), quotes);
    let divided = |lines: &[Line]| rows(lines).filter(|line| line.cells.len() > 1).count();
    let quoted = |lines: &[Line]| lines.iter().filter(|line| line.has_quotes).count();
    let tables = [b',', b';'].into_iter().filter(|&mark| text.contains(char::from(mark))).map(by);
    let table = tables.max_by_key(|table| (divided(table), quoted(table))).unwrap_or_default();
    let (count, split) = (rows(&table).count(), divided(&table));

    if 2 * split >= count.max(1) && !text.contains('\t') {
        return table;
    }
    let tabbed = by(b'\t');
    let quoted_cells = table.iter().filter(|line| line.has_quotes).flat_map(|line| &line.cells);
    let quoted_tabs: usize = quoted_cells.map(|cell| cell.matches('\t').count()).sum();
    let has_stray_tabs = split == count && divided(&tabbed) < split
        || quoted(&tabbed) < quoted(&table) && quoted_tabs == text.matches('\t').count();
    if divided(&tabbed) > 0 && !has_stray_tabs {
        return tabbed;
    } else if 2 * split >= count.max(1) {
        return table;
    }
    by_spaces(text, &tabbed, are_sequences, doubts).unwrap_or_else(|| {
        doubts.extend(rows(&table).find(|line| line.cells.len() > 1).map(|line| {
            format!(
                "line {} is taken for one pattern, as most lines have no separator",
                line.number
            )
        }));
        tabbed
    })
}

/// The lines cut at white space, if it is clear that this separates cells. Words and names have
/// spaces of their own. `whole` has each line as one cell.
fn by_spaces(
    text: &str,
    whole: &[Line],
    are_sequences: bool,
    doubts: &mut Vec<String>,
) -> Option<Vec<Line>> {
    let mut spaced = cells::cut(text, Separator::Spaces, Quotes::EndWithLine);
    let is_row = |line: &Line| {
        matches!(line.filled(), [_, _]) || matches!(line.filled(), [_, _, k] if number(k).is_some())
    };
    let names_bases =
        are_sequences && spaced.iter().any(|line| is_row(line) && has_only_codes(&line.cells[1]));
    let names_columns = |line: &&Line| {
        let headings = Headings::of(line);
        headings.are_a_header() && headings.pattern().is_some_and(|at| headings.is_plain(at))
    };
    let header_doubt = rows(&spaced).take(MOST_TITLES).find(names_columns).map(|line| {
        format!("each line is taken for one pattern, though line {} may be a header", line.number)
    });
    if spaced.len() != whole.len() || !names_bases && !rows(&spaced).last().is_some_and(is_row) {
        doubts.extend(header_doubt);
        return None;
    }
    let is_header = |line: &Line| line.cells.len() <= 3 && Headings::of(line).are_a_header();
    let is_title = |line: &&Line| line.cells.len() > 2 && !is_row(line) && !is_header(line);
    let titles = spaced.iter().take(MOST_TITLES).take_while(is_title).count();
    spaced[..titles].clone_from_slice(&whole[..titles]);

    let data = || spaced.iter().zip(whole).skip(titles).filter(|(line, _)| !line.is_comment);
    let are_rows = data().all(|(line, _)| is_row(line));
    let is_clear = are_sequences
        || data().next().is_some_and(|(line, _)| is_header(line))
        || are_rows
            && data().any(|(line, whole)| line.cells.len() == 3 || whole.cells[0].contains("  "));
    if !is_clear && are_rows {
        let doubt =
            "each line is taken for one pattern: to give it a name, put a tab between the two";
        doubts.push(doubt.to_owned());
    } else if !is_clear {
        doubts.extend(header_doubt);
    }
    is_clear.then_some(spaced)
}
