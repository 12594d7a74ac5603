//! Cutting the text of a table into cells, however a person or a spreadsheet separated them.

use std::collections::BTreeMap;

/// A line that holds something.
#[derive(Clone)]
pub(super) struct Line {
    /// The line's number, from 1.
    pub number: usize,
    /// The line's cells, of which there is at least one.
    pub cells: Vec<String>,
}

/// `None` is any run of white space.
type Separator = Option<char>;

/// Tabs come last, since of separators that fit equally well the last wins.
const SEPARATORS: [Separator; 4] = [None, Some(','), Some(';'), Some('\t')];

/// The lines that are not blank, cut by the separator that finds the most numbers in them.
pub(super) fn lines(text: &str) -> Vec<Line> {
    let numbers = |lines: &Vec<Line>| -> usize {
        let rows = lines.iter().filter(|line| !line.is_comment());
        rows.map(|line| line.cells[1..].iter().filter(|cell| number(cell).is_some()).count()).sum()
    };
    // Tabs must beat white space, which cannot see an empty cell.
    SEPARATORS
        .into_iter()
        .map(|separator| {
            Vec::from_iter(cut_lines(text, separator).into_iter().map(Line::without_padding))
        })
        .max_by_key(numbers)
        .unwrap_or_default()
}

/// The lines whose first cell is `name`, without empty cells at either end.
///
/// Each line is cut by itself, by the first separator that gives it `len` cells with a number in
/// the last, if any does. A spreadsheet may have kept the whole line in one cell, which is then cut
/// at white space.
pub(super) fn directives(text: &str, name: &str, len: usize) -> Vec<Line> {
    let mut found = BTreeMap::new();
    let fits = |line: &Line| line.cells.len() == len && number(&line.cells[len - 1]).is_some();
    for line in SEPARATORS.into_iter().flat_map(|separator| cut_lines(text, separator)) {
        let mut cells = match line.filled() {
            [only] => split(only, None),
            cells => cells.to_vec(),
        };
        for edge in [0, cells.len() - 1] {
            cells[edge] = cells[edge].trim().to_owned();
        }
        let line = Line { cells, ..line };
        let is_better = found.get(&line.number).is_none_or(|known| !fits(known) && fits(&line));
        if line.cells[0] == name && is_better {
            found.insert(line.number, line);
        }
    }
    found.into_values().collect()
}

/// The lines that are not blank.
fn cut_lines(text: &str, separator: Separator) -> Vec<Line> {
    let text = text.trim_start_matches('\u{FEFF}').replace("\r\n", "\n");
    let lines = text.split(['\n', '\r']).zip(1..);
    let lines = lines.map(|(line, number)| Line { number, cells: split(line, separator) });
    lines.filter(|line| line.cells.iter().any(|cell| !cell.is_empty())).collect()
}

impl Line {
    /// In a table, spaces around a quoted value are padding, and a space alone is the symbol. In a
    /// pair of strings they count.
    fn without_padding(mut self) -> Self {
        for cell in self.cells.iter_mut().filter(|cell| !cell.trim().is_empty()) {
            *cell = cell.trim().to_owned();
        }
        self
    }

    /// The index of the first cell that is not empty.
    pub fn indent(&self) -> usize {
        self.cells.iter().take_while(|cell| cell.is_empty()).count()
    }

    /// The cells without the empty ones at both ends.
    pub fn filled(&self) -> &[String] {
        let padding = self.cells.iter().rev().take_while(|cell| cell.is_empty()).count();
        &self.cells[self.indent()..self.cells.len() - padding]
    }

    /// Whether it starts with `#`.
    pub fn is_comment(&self) -> bool {
        self.cells[0].starts_with('#')
    }
}

/// The value of a cell in any spelling of a number. A forbidden edit is infinite.
pub(super) fn number(cell: &str) -> Option<f64> {
    let plain = cell.replace('∞', "inf").replace('−', "-").replace(',', ".");
    plain.parse().ok().filter(|value: &f64| !value.is_nan())
}

fn split(line: &str, separator: Separator) -> Vec<String> {
    let separates = |c: char| separator.map_or(c.is_whitespace(), |separator| c == separator);
    let is_padding = |c: char| c.is_whitespace() && Some(c) != separator;
    let mut cells = Vec::new();
    let mut rest = Some(line.trim_end_matches(is_padding));
    while let Some(text) = rest.map(|text| text.trim_start_matches(is_padding)) {
        let (quoted, text) =
            unquote(text).map_or((None, text), |(cell, after)| (Some(cell), after));
        let (bare, after) = text
            .char_indices()
            .find(|&(_, c)| separates(c))
            .map(|(at, c)| (&text[..at], &text[at + c.len_utf8()..]))
            .unzip();
        cells.push(quoted.unwrap_or_default() + bare.unwrap_or(text).trim_end());
        rest = after;
    }
    cells
}

/// The cell in double quotes that `text` starts with, and what follows it.
fn unquote(text: &str) -> Option<(String, &str)> {
    let mut cell = String::new();
    let mut rest = text.strip_prefix('"')?;
    loop {
        let (piece, after) = rest.split_once('"')?;
        cell.push_str(piece);
        let Some(more) = after.strip_prefix('"') else {
            return Some((cell, after));
        };
        cell.push('"');
        rest = more;
    }
}
