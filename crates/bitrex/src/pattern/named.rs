//! The file of `--patterns`: FASTA, or a table. docs/pattern-file.md defines the format.

use anyhow::{Result, bail, ensure};
use approx_weighted::kernel::{Line, Separator, cut_lines, number};

/// One pattern of the file.
#[derive(Debug, PartialEq)]
pub struct Row {
    pub line: usize,
    pub name: String,
    pub pattern: String,
    pub max_cost: Option<u32>,
}

/// What the file holds, and a doubt about how it was read.
#[derive(Default)]
pub struct Rows {
    pub rows: Vec<Row>,
    pub doubt: Option<String>,
}

const NAMES: [&str; 7] = ["name", "id", "label", "sample", "barcode", "primer", "guide"];
const PATTERNS: [&str; 6] = ["pattern", "regex", "sequence", "seq", "motif", "word"];
const COSTS: [&str; 7] = ["k", "cost", "errors", "edits", "mismatches", "distance", "max"];
/// The header is among this many rows at the top.
const MOST_TITLES: usize = 5;

/// `are_sequences` says that no pattern holds a space or a comma of its own.
pub fn read(text: &str, are_sequences: bool) -> Result<Rows> {
    match fasta(text)? {
        Some(rows) => Ok(Rows { rows, doubt: None }),
        None => table(text, are_sequences),
    }
}

/// `None` unless the text is FASTA: a header, with only comments or a title above it.
pub fn fasta(text: &str) -> Result<Option<Vec<Row>>> {
    let lines = nonblank_lines(text)
        .map(|(line, number)| (line.trim_start_matches('\u{FEFF}').trim(), number));
    let mut lines =
        lines.filter(|(line, _)| !line.is_empty() && !line.starts_with(['#', ';'])).peekable();
    let is_title = |(line, _): &(&str, usize)| {
        !line.starts_with('>') && line.contains(' ') && !line.contains('\t')
    };
    while lines.next_if(is_title).is_some() {}
    let mut rows: Vec<Row> = Vec::new();
    for (text, line) in lines {
        match (text.strip_prefix('>'), rows.last_mut()) {
            (Some(header), _) => {
                let name = header.split_whitespace().next().unwrap_or_default().to_owned();
                rows.push(Row { line, name, pattern: String::new(), max_cost: None });
            }
            (None, Some(row)) => row.pattern.extend(text.split_whitespace()),
            (None, None) => return Ok(None),
        }
    }
    for row in &mut rows {
        ensure!(
            !row.pattern.is_empty(),
            "line {}: the record {} has no sequence",
            row.line,
            row.name
        );
        if row.name.is_empty() {
            row.name.clone_from(&row.pattern);
        }
    }
    Ok(Some(rows).filter(|rows| !rows.is_empty()))
}

/// Each with its number.
pub fn nonblank_lines(text: &str) -> impl Iterator<Item = (&str, usize)> {
    let lines = text.split(if text.contains('\n') { '\n' } else { '\r' });
    lines.map(|line| line.trim_end_matches('\r')).zip(1..).filter(|(line, _)| !line.is_empty())
}

/// Where a table has each thing.
#[derive(Clone, Copy)]
struct Columns {
    name: Option<usize>,
    pattern: usize,
    max_cost: Option<usize>,
}

impl Columns {
    /// The columns that a header names, if the line is one.
    fn named_by(line: &Line, are_sequences: bool) -> Option<Self> {
        let find = |known: &[&str], taken: Option<usize>| {
            let words = |cell: &String| {
                Vec::from_iter(
                    cell.to_lowercase().split(|c: char| !c.is_alphabetic()).map(str::to_owned),
                )
            };
            let has = |word: &&str| {
                (0..line.cells.len()).find(|&at| {
                    Some(at) != taken && words(&line.cells[at]).iter().any(|own| own == word)
                })
            };
            known.iter().find_map(has)
        };
        let name = find(&NAMES[..3], None);
        let pattern = find(&PATTERNS, name).or_else(|| name.and(find(&NAMES[4..], name)))?;
        let name = name.or_else(|| find(&NAMES, Some(pattern)));
        let max_cost = find(&COSTS, Some(pattern)).filter(|&at| Some(at) != name);
        // In a list of words, `pattern` is a word like any other.
        let is_lone = are_sequences && line.filled().len() == 1 && !line.filled()[0].contains(' ');
        (name.is_some() || max_cost.is_some() || is_lone).then_some(Self {
            name,
            pattern,
            max_cost,
        })
    }
}

fn table(text: &str, are_sequences: bool) -> Result<Rows> {
    let (lines, mut doubt) = cut(text, are_sequences);
    let rows_from = |first: usize| lines[first..].iter().filter(|line| !line.is_comment());
    let header = header(&lines, are_sequences);
    let mut first = header.map_or(0, |(index, _)| index + 1);
    let has_names = rows_from(0).any(|line| line.filled().len() > 1);
    while header.is_none()
        && let Some(line) = lines.get(first)
    {
        let is_title = matches!(line.filled(), [cell] if cell.contains(' ') && has_names && !line.is_comment());
        if !line.is_comment() && !is_title && !stands_out(line, rows_from(first + 1), are_sequences)
        {
            break;
        }
        if is_title && !are_sequences {
            doubt = Some(format!(
                "line {} is taken for a title: if it is a pattern, give it a name",
                line.number
            ));
        }
        first += 1;
    }
    let indent = rows_from(first).map(Line::indent).min().unwrap_or(0);
    let plain = Columns { name: Some(indent), pattern: indent + 1, max_cost: Some(indent + 2) };
    let columns = header.map_or(plain, |(_, columns)| columns);
    let row = |line: &Line| {
        let (at, cell) = (line.number, |index: Option<usize>| {
            line.cells.get(index?).filter(|cell| !cell.is_empty())
        });
        let (name, pattern) = (cell(columns.name), cell(Some(columns.pattern)));
        let is_lone = header.is_none() && line.filled().len() == 1;
        let Some(pattern) = pattern.or(name.filter(|_| is_lone)) else {
            bail!("line {at}: the row has no pattern")
        };
        ensure!(
            header.is_some() || line.cells.iter().skip(indent + 3).all(String::is_empty),
            "line {at}: a row has a name, a pattern and k at most: quote a pattern that holds the separator, or name the columns in a header"
        );
        let is_cost = |k: &f64| k.fract() == 0.0 && (0.0..=u32::MAX.into()).contains(k);
        let max_cost = match cell(columns.max_cost).map(|cell| (cell, number(cell).filter(is_cost)))
        {
            Some((cell, None)) => {
                bail!("line {at}: k must be a whole number from 0 up, not {cell:?}")
            }
            given => given.and_then(|(_, k)| k).map(|k| k as u32),
        };
        Ok(Row {
            line: at,
            name: name.unwrap_or(pattern).clone(),
            pattern: pattern.clone(),
            max_cost,
        })
    };
    Ok(Rows { rows: rows_from(first).map(row).collect::<Result<_>>()?, doubt })
}

/// The index of the header, and its columns.
fn header(lines: &[Line], are_sequences: bool) -> Option<(usize, Columns)> {
    let mut top = lines.iter().enumerate();
    let (mut titles, widest) = (0, lines.iter().map(|line| line.filled().len()).max()?);
    top.find_map(|(index, line)| {
        let is_prose = line.is_comment()
            && (line.filled().len() != widest || lines.get(index + 1)?.is_comment());
        let columns = Columns::named_by(line, are_sequences).filter(|_| {
            titles < MOST_TITLES && !is_prose && (line.filled().len() > 1 || widest == 1)
        });
        // Nothing that could be a pattern with its name is skipped as a title.
        titles += match line.filled().len() {
            _ if line.is_comment() => 0,
            1 if widest > 1 || line.filled()[0].contains(' ') => 1,
            _ if are_sequences && !line.filled().iter().any(|cell| is_bases(cell)) => 1,
            _ => MOST_TITLES,
        };
        Some((index, columns?))
    })
}

fn is_bases(cell: &str) -> bool {
    !cell.is_empty() && cell.bytes().all(is_code)
}

/// Whether a letter is one of IUPAC's for nucleotides.
pub fn is_code(letter: u8) -> bool {
    b"ACGTURYSWKMBDHVN".contains(&letter.to_ascii_uppercase())
}

/// Whether a line is a title or a header in words that we don't know: it has plain words where each
/// row below has bases, or a word where each has a number.
fn stands_out<'a>(
    line: &Line,
    below: impl Iterator<Item = &'a Line> + Clone,
    are_sequences: bool,
) -> bool {
    let pattern = |line: &'_ Line| line.filled().get(1).unwrap_or(&line.filled()[0]).clone();
    let has_cost = |line: &Line| line.filled().get(2).map(|cell| number(cell).is_some());
    let is_prose = |cell: String| {
        !is_bases(&cell)
            && cell.chars().any(char::is_lowercase)
            && !cell.contains(['[', '|', '*', '+', '?', '{', '\\', '^'])
    };
    let are_bases = |line: &Line| is_bases(&pattern(line));
    let mut rest = below.clone().skip_while(|line| is_prose(pattern(line))).peekable();
    (are_sequences && is_prose(pattern(line)) && rest.peek().is_some() && rest.all(are_bases))
        || (has_cost(line) == Some(false)
            && below.clone().next().is_some()
            && below.map(has_cost).all(|has| has == Some(true)))
}

/// The lines in cells, by the first separator that makes a table of them.
fn cut(text: &str, are_sequences: bool) -> (Vec<Line>, Option<String>) {
    let by = |separator: Separator| cut_lines(text, separator, true);
    let rows = |lines: &[Line]| lines.iter().filter(|line| !line.is_comment()).count();
    let split = |lines: &[Line]| {
        lines.iter().filter(|line| !line.is_comment() && line.cells.len() > 1).count()
    };
    let lone = by(Some('\t'));
    let tables =
        [',', ';'].into_iter().filter(|&mark| text.contains(mark)).map(|mark| by(Some(mark)));
    let table = tables.max_by_key(|table| split(table));
    let has_stray_tabs = table
        .as_ref()
        .is_some_and(|table| split(table) == rows(table) && split(&lone) < split(table));
    if split(&lone) > 0 && !has_stray_tabs {
        return (lone, None);
    }
    if let Some(table) = table.filter(|table| 2 * split(table) >= rows(table).max(1)) {
        return (table, None);
    }
    // Words and names have spaces of their own, so those separate cells only where that is clear.
    let mut spaced = by(None);
    let is_row = |line: &Line| {
        matches!(line.filled(), [_, _]) || matches!(line.filled(), [_, _, k] if number(k).is_some())
    };
    let last = spaced.iter().rfind(|line| !line.is_comment());
    let names_bases =
        are_sequences && spaced.iter().any(|line| is_row(line) && is_bases(&line.cells[1]));
    if !names_bases && !last.is_some_and(is_row) {
        return (lone, None);
    }
    let names_columns =
        |line: &Line| line.cells.len() <= 3 && Columns::named_by(line, false).is_some();
    let titles = spaced
        .iter()
        .take(MOST_TITLES)
        .take_while(|line| line.cells.len() > 2 && !is_row(line) && !names_columns(line))
        .count();
    for (title, whole) in spaced.iter_mut().zip(&lone).take(titles) {
        title.cells.clone_from(&whole.cells);
    }
    let data = || {
        spaced[titles..]
            .iter()
            .zip(&lone[titles.min(lone.len())..])
            .filter(|(line, _)| !line.is_comment())
    };
    let is_padded = |whole: &Line| whole.cells[0].contains("  ");
    let is_clear = are_sequences
        || data().next().is_some_and(|(line, _)| names_columns(line))
        || data().all(|(line, _)| is_row(line))
            && data().any(|(line, whole)| line.cells.len() == 3 || is_padded(whole));
    if is_clear {
        return (spaced, None);
    }
    let doubt = "each line is taken for one pattern: to give it a name, put a tab between the two";
    let doubt = data().all(|(line, _)| is_row(line)).then(|| doubt.to_owned());
    (lone, doubt)
}
