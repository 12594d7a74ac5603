//! Where a table has each thing, and reading its rows by that.

use super::advice::{self, quoted};
use super::cells::{self, Line, number};
use super::likeness::{Likeness, is_bases};
use super::{Request, Row};
use crate::max_cost::{MaxCost, percentage};
use anyhow::{Result, bail, ensure};
use std::ops::Range;

/// Lines and columns are given by their indices.
pub struct Layout {
    /// The line whose cells head the columns.
    pub header: Option<usize>,
    /// The lines that have the rows, among comments.
    pub body: Range<usize>,
    /// The column of names. Without one, a pattern is its own name.
    pub name: Option<usize>,
    pub pattern: usize,
    pub max_cost: Option<usize>,
    /// Whether a row of one cell is a pattern, though that cell is in the column of names.
    pub takes_lone_patterns: bool,
}

impl Layout {
    pub fn body<'a>(&self, lines: &'a [Line]) -> impl Iterator<Item = &'a Line> + Clone + use<'a> {
        let header = self.header.map(|index| lines[index].filled());
        // Tables that were joined have their header again.
        cells::rows(&lines[self.body.clone()]).filter(move |line| Some(line.filled()) != header)
    }

    /// The index of the cell that has a row's pattern.
    fn pattern_at(&self, line: &Line) -> Option<usize> {
        let is_lone = self.takes_lone_patterns && line.filled().len() == 1;
        let mut places = [self.pattern].into_iter().chain(self.name.filter(|_| is_lone));
        places.find(|&at| line.cell(at).is_some())
    }

    /// A row's pattern, trimmed.
    pub fn pattern_in<'a>(&self, line: &'a Line) -> Option<&'a str> {
        line.cell(self.pattern_at(line)?)
    }

    /// A row's pattern as it is searched for. No sequence holds white space, even in quotes.
    pub fn searched_in<'a>(&self, line: &'a Line, request: Request) -> Option<&'a str> {
        let at = self.pattern_at(line)?;
        if request.are_sequences { line.cell(at) } else { line.verbatim(at) }
    }

    /// A column as a message names it.
    pub fn column(&self, lines: &[Line], at: usize) -> String {
        let heading = self.header.and_then(|index| lines[index].cell(at));
        heading
            .map_or_else(|| format!("column {}", at + 1), |it| format!("the column {}", quoted(it)))
    }

    /// Names `--columns`, with this layout as the example.
    pub fn way_out(&self, lines: &[Line]) -> String {
        let has_two = self.body(lines).any(|line| line.cell(self.pattern).is_some());
        let name = self.name.unwrap_or(self.pattern);
        let columns = [name, if has_two { self.pattern } else { name }];
        let columns = Vec::from_iter(columns.into_iter().chain(self.max_cost));
        advice::offer(&advice::spelt(self.header.map(|index| &lines[index]), &columns))
    }

    /// The columns besides that of the patterns that hold bases.
    pub fn others_with_bases(&self, lines: &[Line]) -> Vec<usize> {
        let has_bases = |&at: &usize| {
            let other =
                |line| Line::cell(line, at).filter(|&cell| Some(cell) != self.pattern_in(line));
            Likeness::of_cells(self.body(lines).filter_map(other)) == Likeness::Bases
        };
        (0..self.body(lines).map(Line::width).max().unwrap_or(0)).filter(has_bases).collect()
    }

    /// What the cells in the column of patterns look like.
    pub fn likeness(&self, lines: &[Line]) -> Likeness {
        Likeness::of_cells(self.body(lines).filter_map(|line| self.pattern_in(line)))
    }

    /// Fails if the column of patterns holds no sequences. Plain words may be peptides, so they
    /// only fail beside a column of bases.
    pub fn check_sequences(&self, lines: &[Line]) -> Result<()> {
        let likeness = self.likeness(lines);
        let first = self.body(lines).find_map(|line| Some((line.number, self.pattern_in(line)?)));
        if let Some((line, cell)) = first
            && (likeness == Likeness::None
                || likeness == Likeness::Prose && !self.others_with_bases(lines).is_empty())
        {
            let column = self.column(lines, self.pattern);
            let way = advice::way_out(lines);
            bail!(
                "line {line}: {column} holds no sequences, but cells such as {}; {way}",
                quoted(cell)
            );
        }
        Ok(())
    }

    /// Fails if a row has a name and then an empty cell, where other rows have their patterns.
    pub fn check_lone_patterns(&self, lines: &[Line], are_sequences: bool) -> Result<()> {
        let has_names = self.body(lines).any(|line| line.cell(self.pattern).is_some());
        for line in self.body(lines).filter(|_| has_names) {
            let is_empty = line.cells.get(self.pattern).is_some_and(|cell| cell.is_empty());
            // A spreadsheet pads the row of a sequence that has no name.
            let is_padded = || are_sequences && is_bases(&line.filled()[0]);
            ensure!(!is_empty || is_padded(), no_pattern(line));
        }
        Ok(())
    }

    pub fn rows(
        &self,
        lines: &[Line],
        request: Request,
        doubts: &mut Vec<String>,
    ) -> Result<Vec<Row>> {
        if let Some(header) = self.header.map(|index| &lines[index]) {
            let mut all = cells::rows(&lines[self.body.clone()]);
            doubts.extend(
                all.find(|line| line.filled() == header.filled()).map(|line| {
                    format!("line {} is skipped, as it repeats the header", line.number)
                }),
            );
            doubts
                .extend(self.body(lines).find(|line| line.width() > header.cells.len()).map(|line| {
                format!(
                    "line {} has more cells than the header: quote a cell that holds the separator",
                    line.number
                )
            }));
        }
        self.body(lines).map(|line| self.row(lines, line, request)).collect()
    }

    fn row(&self, lines: &[Line], line: &Line, request: Request) -> Result<Row> {
        let Some(pattern) = self.searched_in(line, request) else { bail!(no_pattern(line)) };
        let is_cost = |k: &f64| k.fract() == 0.0 && (0.0..=u32::MAX.into()).contains(k);
        let cost = |cell| match (number(cell).filter(is_cost), percentage(cell)) {
            (Some(k), _) => Ok(MaxCost::Cost(k as u32)),
            (_, Some(Ok(rate))) => Ok(rate),
            (_, Some(Err(cause))) => bail!("line {}: {cause}, not {}", line.number, quoted(cell)),
            _ => bail!(
                "line {}: k must be a whole number from 0 up, not {}; {}{}",
                line.number,
                quoted(cell),
                if line.is_prose { format!("{}; ", advice::FOR_PROSE) } else { String::new() },
                advice::way_out(lines)
            ),
        };
        Ok(Row {
            line: line.number,
            name: self.name.and_then(|at| line.verbatim(at)).unwrap_or(pattern).into(),
            pattern: pattern.into(),
            max_cost: self.max_cost.and_then(|at| line.cell(at)).map(cost).transpose()?,
        })
    }
}

pub fn no_pattern(line: &Line) -> String {
    format!("line {}: the row has no pattern: fill its cell, or start the row with #", line.number)
}
