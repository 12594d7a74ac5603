//! Reading a cost matrix from text.

use super::Costs;
use super::cells::{self, Line, number};
use automaton_core::{Error, ErrorKind};
use std::collections::HashMap;
use std::fmt::Display;
use std::str::FromStr;

/// `DEFAULTS` starts the line that gives the costs of the edits that are not listed. `KINDS` has
/// their names in that line.
pub(super) const DEFAULTS: &str = "#!defaults";
pub(super) const KINDS: [&str; 5] = ["extra", "missing", "wrong", "swap", "gap_open"];
/// What starts the line of a pair of strings.
pub(super) const PAIR: &str = "#!pair";

/// Reads a cost matrix: a header of the pattern's symbols, then a row for each symbol of the text.
///
/// - `-` is no symbol: its column holds the costs of extra symbols, its row those of missing ones.
/// - A symbol is one character, or its code point, as in `U+002D`.
/// - A cost is a whole number from 0 up, or `inf` for a forbidden edit.
/// - Rows and columns may name different symbols. Pairs that are not listed, or whose cell is
///   empty, cost 1 unless a line such as `#!defaults extra=2 missing=2 wrong=1 swap=inf` or
///   [`with_defaults`](Costs::with_defaults) says otherwise. That line may also have `gap_open=3`.
/// - A line such as `#!pair rn m 1` gives the cost of [a pair of strings](Costs::with_pair). A file
///   that has only such lines, or the line of defaults, needs no table.
/// - Spaces, tabs, commas or semicolons separate the cells, which may be in double quotes. A
///   byte-order mark, blank rows, titles above the header and lines that start with `#` are
///   skipped.
///
/// ```
/// use approx_weighted::Costs;
///
/// let costs: Costs = "
///        O  l    -
///     0  1  inf  2
///     -  3  4    0".parse()?;
/// assert_eq!((costs.wrong('0', 'O'), costs.extra('0'), costs.missing('l')), (1, 2, 4));
/// assert_eq!(costs.wrong('0', 'l'), Costs::FORBIDDEN);
/// # Ok::<(), approx_weighted::Error>(())
/// ```
impl FromStr for Costs {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let lines = cells::lines(text);
        let (pairs, cornered);
        pairs = cells::directives(text, PAIR, 4);
        let is_pair =
            |line: &Line| pairs.binary_search_by_key(&line.number, |it| it.number).is_ok();
        let has_directives =
            !pairs.is_empty() || lines.iter().any(|line| words(line).next() == Some(DEFAULTS));
        let lines = Vec::from_iter(lines.into_iter().filter(|line| !is_pair(line)));
        let has_costs = |line: &Line| {
            !line.is_comment() && line.filled()[1..].iter().any(|cell| number(cell).is_some())
        };
        let entries = match entries(&lines) {
            Ok(entries) => entries,
            Err(_) if has_directives && !lines.iter().any(has_costs) => Vec::new(),
            Err(error) => {
                cornered = with_plain_corner(&lines).ok_or_else(|| error.clone())?;
                entries(&cornered).or(Err(error))?
            }
        };
        refuse_similarities(&entries)?;
        entries.iter().try_fold(with_pairs(defaults(&lines)?, &pairs)?, |costs, entry| {
            let cost = entry.cost()?;
            Ok(match (entry.text, entry.pattern) {
                (Some(text), Some(pattern)) => costs.with_wrong(text, pattern, cost),
                (Some(text), None) => costs.with_extra(text, cost),
                (None, Some(pattern)) => costs.with_missing(pattern, cost),
                (None, None) => costs,
            })
        })
    }
}

/// The words of a line of defaults, which has no cell with a separator in it.
fn words(line: &Line) -> impl Iterator<Item = &str> {
    let words = line.cells.iter().flat_map(|cell| cell.split_whitespace());
    words.map(|word| word.trim_end_matches([',', ';'])).filter(|word| !word.is_empty())
}

/// The costs of what is not listed.
fn defaults(lines: &[Line]) -> Result<Costs, Error> {
    let mut costs = Costs::default().in_line_of_defaults();
    for line in lines {
        let mut words = words(line);
        if words.next() != Some(DEFAULTS) {
            continue;
        }
        for word in words {
            let (place, (name, cell)) =
                (CellPlace(line.number, 1), word.split_once('=').unwrap_or_default());
            let kind = KINDS.iter().position(|&kind| kind == name).ok_or_else(|| {
                place.error(format_args!(
                    "\"{word}\" is no default: write extra, missing, wrong, swap or gap_open, with no space around the =, as in swap=2"
                ))
            })?;
            costs[kind] = Entry { place, text: None, pattern: Some('-'), cell }.cost()?;
        }
    }
    Ok(Costs::uniform(costs[0], costs[1], costs[2]).with_swap(costs[3]).with_gap_open(costs[4]))
}

/// Adds the pairs of strings that these lines give.
fn with_pairs(mut costs: Costs, lines: &[Line]) -> Result<Costs, Error> {
    let mut seen = HashMap::new();
    for Line { number, cells } in lines {
        let [_, text, pattern, cell] = &cells[..] else {
            let cause = "a pair needs the text's string, the pattern's and a cost, with no comment after them, as in #!pair rn m 1";
            return Err(CellPlace(*number, 1).error(cause));
        };
        let (place, [text, pattern]) =
            (CellPlace(*number, 2), [text, pattern].map(|it| string(it)));
        let cost =
            Entry { place: CellPlace(*number, 4), text: None, pattern: Some('-'), cell }.cost()?;
        if text == pattern && cost > 0 {
            return Err(place.error("the strings are equal: one stands for itself at no cost"));
        }
        costs = costs.with_pair(&text, &pattern, cost).map_err(|error| place.error(error))?;
        if let Some(line) = seen.insert((text, pattern), number) {
            return Err(
                place.error(format_args!("this pair is repeated: it is also at line {line}"))
            );
        }
    }
    Ok(costs)
}

/// One side of a pair: its symbols, or else the code point of each, as in `U+002CU+0020`.
fn string(cell: &str) -> String {
    let symbol = |digits| char::from_u32(u32::from_str_radix(digits, 16).ok()?);
    let spelt = cell.strip_prefix("U+").and_then(|rest| rest.split("U+").map(symbol).collect());
    spelt.unwrap_or_else(|| cell.to_owned())
}

/// The lines with `\` in place of a corner cell such as `x` or `#`. Such a cell could also head a
/// column or start a comment, so it is only taken as a corner in a file that can be read in no
/// other way.
fn with_plain_corner(lines: &[Line]) -> Option<Vec<Line>> {
    let has_corner = |pair: &[Line]| {
        let cells = pair[0].filled();
        ["x", "X", "×", "#", "*", "+", "."].contains(&&*cells[0])
            && cells.len() == pair[1].filled().len()
            && cells.iter().all(|cell| label(cell).is_some())
    };
    let (index, mut lines) = (lines.windows(2).position(has_corner)?, lines.to_vec());
    let corner = lines[index].indent();
    lines[index].cells[corner] = "\\".into();
    Some(lines)
}

/// What heads a row or a column. `None` is `-`.
type Label = Option<char>;

/// A line and a column of the table, both from 1.
#[derive(Clone, Copy)]
struct CellPlace(usize, usize);

impl CellPlace {
    fn error(self, cause: impl Display) -> Error {
        let CellPlace(line, column) = self;
        Error::in_cell(line, column, cause)
    }
}

/// A cell that is not empty.
struct Entry<'a> {
    place: CellPlace,
    text: Label,
    pattern: Label,
    cell: &'a str,
}

impl Entry<'_> {
    fn cost(&self) -> Result<u32, Error> {
        let cell = self.cell;
        let may_be_thousands = cell.len() > 4 && (cell.ends_with(".000") || cell.ends_with(",000"));
        let problem = match number(cell) {
            None => "is not a cost: write a whole number, or inf for a forbidden edit",
            Some(0.0) => return Ok(0),
            Some(..0.0) => "is negative, and a cost is 0 or more",
            Some(_) if self.text == self.pattern => {
                "is on the diagonal, which must be 0: a symbol stands for itself at no cost"
            }
            Some(f64::INFINITY) if !cell.contains(char::is_numeric) => return Ok(Costs::FORBIDDEN),
            Some(value) if value >= Costs::FORBIDDEN.into() => {
                "is too large: write inf for a forbidden edit"
            }
            Some(value) if value.fract() != 0.0 => {
                "is fractional: multiply all costs, and the maximum, to make them whole numbers"
            }
            Some(_) if may_be_thousands => "may be ones or thousands: write only digits",
            Some(value) => return Ok(value as u32),
        };
        Err(self.place.error(format_args!("\"{cell}\" {problem}")))
    }
}

fn label(cell: &str) -> Option<Label> {
    let mut symbols = cell.chars();
    match (symbols.next()?, symbols.next()) {
        ('-', None) => Some(None),
        (symbol, None) => Some(Some(symbol)),
        ('U' | 'u', Some('+')) if symbols.clone().all(|digit| digit.is_ascii_hexdigit()) => {
            char::from_u32(u32::from_str_radix(symbols.as_str(), 16).ok()?).map(Some)
        }
        _ => None,
    }
}

/// The labels of the rows or of the columns, each with where it was first seen.
#[derive(Default)]
struct Labels(HashMap<Label, CellPlace>);

impl Labels {
    fn read(&mut self, cell: &str, place: CellPlace) -> Result<Label, Error> {
        let label = label(cell).ok_or_else(|| {
            let expected = "one character, a code point such as U+002D, or - for no symbol; a pair of strings has a line of its own, as in #!pair rn m 1";
            place.error(format_args!("\"{cell}\" is not a symbol: write {expected}"))
        })?;
        match self.0.insert(label, place) {
            None => Ok(label),
            Some(CellPlace(line, column)) => Err(place.error(format_args!(
                "the symbol \"{cell}\" is repeated: it is also at line {line}, column {column}"
            ))),
        }
    }
}

/// Whether `line` is the header and not a title, given the line after it.
fn is_header(line: &Line, next: &Line) -> bool {
    let mostly = |cells: &[String], is: fn(&str) -> bool| {
        let (yes, no): (Vec<_>, _) = cells.iter().filter(|c| !c.is_empty()).partition(|c| is(c));
        !yes.is_empty() && yes.len() >= no.len()
    };
    let cells = line.filled();
    let before_costs = mostly(&next.filled()[1..], |cell| number(cell).is_some());
    match label(&cells[0]) {
        // A corner cell such as `text\pattern`, or the start of a title such as `Table 1`.
        None => before_costs && mostly(&cells[1..], |cell| label(cell).is_some()),
        Some(_) => before_costs || mostly(cells, |cell| label(cell).is_some()),
    }
}

/// The cells of the header that name columns, without the corner.
fn column_names<'a>(header: &'a Line, first_row: &Line) -> &'a [String] {
    let cells = header.filled();
    let above_labels = header.indent() == first_row.indent();
    let is_corner = match label(&cells[0]) {
        None => cells.len() <= first_row.cells.len() - first_row.indent(),
        Some(symbol) => {
            symbol.is_some_and(|symbol| "\\/".contains(symbol))
                && cells.len() == first_row.filled().len()
        }
    };
    &cells[usize::from(above_labels && is_corner)..]
}

fn entries(lines: &[Line]) -> Result<Vec<Entry<'_>>, Error> {
    let table: Vec<&Line> = lines.iter().filter(|line| !line.is_comment()).collect();
    let Some(&[header, first_row]) = table.windows(2).find(|pair| is_header(pair[0], pair[1]))
    else {
        let cause =
            "no matrix found: expected a header of symbols, then rows of a symbol and its costs";
        return Err(Error::new(ErrorKind::Costs, cause));
    };
    let indent = first_row.indent();
    let (mut row_labels, mut column_labels) = (Labels::default(), Labels::default());
    let columns = column_names(header, first_row).iter().zip(indent + 2..);
    let columns =
        columns.map(|(cell, column)| column_labels.read(cell, CellPlace(header.number, column)));
    let columns = columns.collect::<Result<Vec<_>, _>>()?;

    // A line that starts with `#` and has a full row of costs is the row of the symbol `#`, and no
    // comment.
    let is_hash_row = |line: &Line| {
        let is_cost = |cell: &String| cell.is_empty() || number(cell).is_some();
        line.cells[0] == "#"
            && line.cells.len() > columns.len()
            && line.cells[1..].iter().all(is_cost)
    };
    let below = lines.iter().filter(|line| line.number > header.number);
    let mut entries = Vec::new();
    for row in below.filter(|line| !line.is_comment() || is_hash_row(line)) {
        let name = row.cells.get(indent).filter(|_| row.indent() >= indent);
        let name = name.unwrap_or(&row.filled()[0]);
        let text = row_labels.read(name, CellPlace(row.number, row.indent().min(indent) + 1))?;
        // Empty cells pad a row or leave pairs out, but they don't make it too long.
        let found =
            (row.cells.len() - row.indent()).min(columns.len() + 1).max(row.filled().len()) - 1;
        if found != columns.len() || row.indent() != indent {
            return Err(CellPlace(row.number, indent + 2 + found.min(columns.len())).error(format_args!(
                "ragged row: it has {found} costs from column {}, and the header on line {} has {} symbols from column {}",
                row.indent() + 2,
                header.number,
                columns.len(),
                indent + 2,
            )));
        }
        for ((cell, &pattern), column) in
            row.cells[indent + 1..].iter().zip(&columns).zip(indent + 2..)
        {
            if !cell.is_empty() {
                entries.push(Entry { place: CellPlace(row.number, column), text, pattern, cell });
            }
        }
    }
    Ok(entries)
}

/// Refuses a matrix of scores, such as BLOSUM. In one of those, most symbols score higher with
/// themselves than with any other.
fn refuse_similarities(entries: &[Entry]) -> Result<(), Error> {
    let (mut diagonal, mut peaks) = (0, Vec::new());
    for row in entries.chunk_by(|a, b| a.text == b.text) {
        let Some(own) = row.iter().find(|entry| entry.text == entry.pattern) else { continue };
        let score = number(own.cell);
        let beats = |other: &Entry| other.pattern == own.pattern || number(other.cell) < score;
        diagonal += 1;
        if score > Some(0.0) && row.len() > 1 && row.iter().all(beats) {
            peaks.push(own);
        }
    }
    if 2 * peaks.len() <= diagonal || peaks.len() < 2 {
        return Ok(());
    }
    Err(peaks[0].place.error(
        "this is a similarity matrix, such as BLOSUM or PAM, where equal symbols score highest. \
         Costs have 0 on the diagonal and grow with the difference: for example, \
         cost(a,b) = score(a,a) + score(b,b) - 2 score(a,b)",
    ))
}
