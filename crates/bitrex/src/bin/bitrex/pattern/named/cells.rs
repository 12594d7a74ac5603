//! Cutting the text of a table into cells, given its separator.
//!
//! A quoted cell is read by the `csv` crate's parser, as RFC 4180 has it. The cells without quotes
//! are cut here, since they may hold patterns: the comma in `A{1,2}` separates nothing, and
//! `"[^"]*"` is no quoted cell.

use csv_core::ReadFieldResult;
use smallvec::SmallVec;

/// A table may have a million rows, so a short cell, and a row of two, takes no allocation.
pub type Cell = smol_str::SmolStr;

/// A row that holds something.
#[derive(Clone, Default)]
pub struct Line {
    /// The number of the file's line on which the row starts, from 1.
    pub number: usize,
    /// The row's cells, of which there is at least one. They are trimmed, since no guess at a
    /// layout depends on white space.
    pub cells: SmallVec<[Cell; 2]>,
    /// The cells that have white space at an end inside their quotes, whole and with their indices.
    pub spaced: Vec<(usize, Cell)>,
    pub has_quotes: bool,
    pub is_comment: bool,
    /// Whether its first cell is quoted and starts with `#`, and so may be a value or a comment.
    pub has_quoted_hash: bool,
    /// Whether its first separator is a comma with a space after it, as in prose.
    pub is_prose: bool,
}

impl Line {
    fn push(&mut self, cell: Cell) {
        let trimmed = cell.trim();
        // A space alone is a pattern.
        if trimmed.len() == cell.len() || trimmed.is_empty() {
            return self.cells.push(cell);
        }
        // A spreadsheet's cell often ends with a stray line break, which no line of a text holds.
        self.spaced.push((self.cells.len(), cell.trim_matches('\n').into()));
        self.cells.push(trimmed.into());
    }

    /// The index of the first cell that is not empty.
    pub fn indent(&self) -> usize {
        self.cells.iter().take_while(|cell| cell.is_empty()).count()
    }

    /// The cells without the empty ones at both ends.
    pub fn filled(&self) -> &[Cell] {
        &self.cells[self.indent()..self.width()]
    }

    /// The number of cells up to the last that is not empty.
    pub fn width(&self) -> usize {
        self.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)
    }

    /// The cell at an index, unless it is empty or absent.
    pub fn cell(&self, index: usize) -> Option<&str> {
        self.cells.get(index).map(Cell::as_str).filter(|cell| !cell.is_empty())
    }

    /// Like [`Self::cell`], but with the white space that the cell has inside its quotes.
    pub fn verbatim(&self, index: usize) -> Option<&str> {
        let spaced = self.spaced.iter().find(|(at, _)| *at == index);
        spaced.map(|(_, cell)| cell.as_str()).or_else(|| self.cell(index))
    }

    /// The name in a row such as `[Data]`.
    pub fn section(&self) -> Option<&str> {
        let [cell] = self.filled() else { return None };
        let name = cell.strip_prefix('[')?.strip_suffix(']')?;
        let is_word = name.chars().all(|c| c.is_alphanumeric() || "_ ".contains(c));
        (is_word && name.starts_with(char::is_alphabetic)).then_some(name)
    }
}

/// The lines that are not comments.
pub fn rows(lines: &[Line]) -> impl Iterator<Item = &Line> + Clone {
    lines.iter().filter(|line| !line.is_comment)
}

#[derive(Clone, Copy, PartialEq)]
pub enum Separator {
    /// An ASCII character.
    Mark(u8),
    /// Any run of white space.
    Spaces,
}

/// Whether a quoted cell may hold line ends.
#[derive(Clone, Copy, PartialEq)]
pub enum Quotes {
    SpanLines,
    EndWithLine,
}

/// The value of a cell in any spelling of a number, such as `2`, `2.0` or `2,0`.
pub fn number(cell: &str) -> Option<f64> {
    cell.replace('−', "-").replace(',', ".").parse().ok().filter(|value: &f64| value.is_finite())
}

/// The rows that are not blank. All line ends of `text` are LF.
pub fn cut(text: &str, separator: Separator, quotes: Quotes) -> Vec<Line> {
    let mark = if let Separator::Mark(mark) = separator { mark } else { b' ' };
    let parser = csv_core::ReaderBuilder::new().delimiter(mark).build();
    let mut cutter = Cutter { separator, parser, unquoted: vec![0; text.len() + 1] };
    let (mut lines, mut rest, mut number) = (Vec::new(), text, 1);
    while !rest.is_empty() {
        // Files that were joined keep their byte-order marks.
        rest = rest.trim_start_matches('\u{FEFF}');
        let is_one_line = quotes == Quotes::EndWithLine || rest.starts_with('#');
        let room = if is_one_line { first_line(rest) } else { rest };
        let (line, len) = cutter.row(room, number);
        number += 1 + if line.has_quotes { rest[..len].matches('\n').count() } else { 0 };
        rest = rest.get(len + 1..).unwrap_or_default();
        lines.extend(Some(line).filter(|line| line.width() > 0));
    }
    lines
}

fn first_line(text: &str) -> &str {
    text.split('\n').next().unwrap_or_default()
}

struct Cutter {
    separator: Separator,
    parser: csv_core::Reader,
    /// Room for any cell of the text.
    unquoted: Vec<u8>,
}

impl Cutter {
    fn separates(&self, c: char) -> bool {
        match self.separator {
            Separator::Mark(mark) => c == char::from(mark),
            Separator::Spaces => c.is_whitespace(),
        }
    }

    /// The row that `text` starts with, and its length without its line end.
    fn row(&mut self, text: &str, number: usize) -> (Line, usize) {
        let separator = self.separator;
        let is_padding = |c: char| {
            c.is_whitespace()
                && c != '\n'
                && !(c.is_ascii() && separator == Separator::Mark(c as u8))
        };
        let (mut line, mut rest) = (Line { number, ..Line::default() }, text);
        loop {
            rest = rest.trim_start_matches(is_padding);
            let quoted = rest.starts_with('"').then(|| self.quoted(rest)).flatten();
            line.has_quotes |= quoted.is_some();
            if line.cells.is_empty() {
                line.is_comment = rest.starts_with('#');
                line.has_quoted_hash = quoted.as_ref().is_some_and(|it| it.0.starts_with('#'));
            }
            let (cell, len) = quoted.unwrap_or_else(|| {
                let len = self.bare_len(rest);
                (rest[..len].trim_end().into(), len)
            });
            line.push(cell);
            rest = rest[len..].trim_start_matches(is_padding);
            if rest.is_empty() || rest.starts_with('\n') {
                // A quoted phrase alone in its row has no say in which separator the table has.
                line.is_comment |= line.has_quoted_hash
                    && matches!(line.filled(), [phrase] if phrase.contains(' '));
                return (line, text.len() - rest.len());
            } else if let Separator::Mark(_) = separator {
                line.is_prose |= line.cells.len() == 1 && rest.starts_with(", ");
                rest = &rest[1..];
            }
        }
    }

    /// The value and the length of the quoted cell that `text` starts with. `None` if its quote is
    /// never closed, or is closed before the cell ends: the quote is then a character like any
    /// other.
    fn quoted(&mut self, text: &str) -> Option<(Cell, usize)> {
        self.parser.reset();
        let (end, read, written) = self.parser.read_field(text.as_bytes(), &mut self.unquoted);
        // What was read ends with a separator or a line end, unless the text has ended first.
        let typed = &text[..read - usize::from(matches!(end, ReadFieldResult::Field { .. }))];
        let value = str::from_utf8(&self.unquoted[..written]).ok()?;
        // The parser takes any text, so the cell is well formed only if quoting its value gives it
        // back.
        let inner = typed.trim_end().strip_prefix('"')?.strip_suffix('"')?;
        let value = value.strip_suffix(&typed[inner.len() + 2..])?;
        // A lone quote at the end of two rows is a ditto mark, and no cell that holds the second
        // row.
        let is_ditto =
            inner.starts_with('\n') && inner.ends_with(|c| c != '\n' && self.separates(c));
        (value.replace('"', "\"\"") == inner && !is_ditto).then(|| (value.into(), typed.len()))
    }

    /// The length of the cell that `text` starts with, taken as it is typed.
    fn bare_len(&self, text: &str) -> usize {
        const PAIRS: [[char; 2]; 3] = [['{', '}'], ['[', ']'], ['(', ')']];
        let is_plain = |byte: &u8| byte.is_ascii_alphanumeric() && !self.separates((*byte).into());
        let plain = text.bytes().take_while(is_plain).count();
        if text[plain..].starts_with(|c| c == '\n' || self.separates(c)) {
            return plain;
        }
        // No separator counts between the two quotes in `"Smith, J." et al`.
        let second_quote = text
            .strip_prefix('"')
            .and_then(|rest| rest.find(['"', '\n']).filter(|&at| rest[at..].starts_with('"')));
        // No separator but a tab counts before this offset, where a bracket closes.
        let mut closed_at = 0;
        for (at, c) in text.char_indices().skip_while(|&(at, _)| second_quote >= Some(at)) {
            if c == '\n' || self.separates(c) && (c == '\t' || at >= closed_at) {
                return at;
            } else if let Some(&[open, close]) = PAIRS.iter().find(|pair| pair[0] == c) {
                let inside = &text[at + 1..];
                let len = inside
                    .find([open, close, '\n'])
                    .filter(|&len| inside[len..].starts_with(close));
                closed_at = closed_at.max(len.map_or(0, |len| at + 1 + len));
            }
        }
        text.len()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use quickcheck::{Gen, QuickCheck};

    fn cells(text: &str, separator: Separator) -> Vec<Vec<String>> {
        let cell = |line: &Line, at| line.verbatim(at).unwrap_or_default().to_owned();
        let cells = |line: Line| (0..line.cells.len()).map(|at| cell(&line, at)).collect();
        cut(text, separator, Quotes::SpanLines).into_iter().map(cells).collect()
    }

    #[test]
    fn any_values_come_back_from_their_quotes() {
        fn property(rows: Vec<[Vec<u8>; 2]>, is_spaced: bool) -> bool {
            let value = |picks: &Vec<u8>| {
                let symbols = ['a', 'é', '"', ',', '\n', '\t', ' ', '(', ')', '#'];
                let inner = String::from_iter(picks.iter().map(|&n| symbols[n as usize % 10]));
                let end = ["", " ", "#", "\t "][picks.len() % 4];
                format!("{end}<{inner}>{end}")
            };
            let rows = Vec::from_iter(rows.iter().map(|row| Vec::from_iter(row.iter().map(value))));
            let (separator, between) =
                if is_spaced { (Separator::Spaces, "  ") } else { (Separator::Mark(b','), " , ") };
            let quote = |value: &String| format!("\"{}\"", value.replace('"', "\"\""));
            let row = |row: &Vec<String>| Vec::from_iter(row.iter().map(quote)).join(between);
            cells(&Vec::from_iter(rows.iter().map(row)).join("\n"), separator) == rows
        }
        let mut check = QuickCheck::new().rng(Gen::from_size_and_seed(8, 1)).tests(2000);
        check.quickcheck(property as fn(Vec<[Vec<u8>; 2]>, bool) -> bool);
    }

    #[test]
    fn a_pattern_keeps_its_brackets_and_its_stray_quotes() {
        let read = |text| cells(text, Separator::Mark(b','));
        assert_eq!(read("a,A{1,2}(x,[,]),1"), [["a", "A{1,2}(x,[,])", "1"]]);
        assert_eq!(
            read("a,\"[^\"]*\"\nb,\"x\nc,\"y\""),
            [["a", "\"[^\"]*\""], ["b", "\"x"], ["c", "y"]]
        );
        assert_eq!(read("a,x,\"\nb,y,\"\n"), [["a", "x", "\""], ["b", "y", "\""]]);
        assert_eq!(read("a,(x\nb,y)"), [["a", "(x"], ["b", "y)"]]);
    }
}
