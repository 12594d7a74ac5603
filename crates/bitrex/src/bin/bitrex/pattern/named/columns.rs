//! `--columns`: the user says where a table has each thing.

use super::Request;
use super::advice::quoted;
use super::cells::{self, Cell, Line, Quotes, Separator};
use super::comments;
use super::headings::Headings;
use super::layout::Layout;
use super::likeness::Likeness;
use super::separator::{self, USUAL};
use anyhow::{Result, anyhow, bail};
use std::str::FromStr;

/// The columns of the names, of the patterns and perhaps of k.
#[derive(Clone, Debug)]
pub struct Columns(Vec<Column>);

#[derive(Clone, Debug)]
enum Column {
    /// A column by its index, from 0.
    Index(usize),
    Heading(Cell),
}

impl FromStr for Columns {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        const FORM: &str = "give two or three columns, by heading or by number from 1, as in Name,Sequence or 1,2,3";
        let column = |cell: &Cell| match cell.parse::<usize>() {
            Ok(number) => number.checked_sub(1).map(Column::Index),
            Err(_) => (!cell.is_empty()).then(|| Column::Heading(cell.clone())),
        };
        match &cells::cut(text, Separator::Mark(b','), Quotes::SpanLines)[..] {
            [line] if matches!(line.cells.len(), 2 | 3) => {
                line.cells.iter().map(column).collect::<Option<_>>().map(Self).ok_or(FORM)
            }
            _ => Err(FORM),
        }
    }
}

impl Column {
    /// The indices at which a header may have this column. A heading is matched as it is typed;
    /// failing that, with no regard to letter case, to runs of white space and to the `#` of
    /// QIIME's `#SampleID`.
    fn places(&self, header: &Line) -> Vec<usize> {
        let heading = match self {
            Self::Index(index) => return vec![*index],
            Self::Heading(heading) => heading,
        };
        let loose = |cell: &str| {
            Vec::from_iter(cell.trim_start_matches('#').split_whitespace()).join(" ").to_lowercase()
        };
        let (all, wanted) = (0..header.cells.len(), loose(heading));
        let exact = Vec::from_iter(all.clone().filter(|&at| header.cells[at] == *heading));
        if exact.is_empty() {
            all.filter(|&at| loose(&header.cells[at]) == wanted).collect()
        } else {
            exact
        }
    }
}

impl Columns {
    /// Cuts a table into cells, and finds the columns in it.
    pub(super) fn find(
        &self,
        text: &str,
        quotes: Quotes,
        request: Request,
        doubts: &mut Vec<String>,
    ) -> Result<(Vec<Line>, Layout)> {
        let has_headings = self.0.iter().any(|column| matches!(column, Column::Heading(_)));
        // The separator is the first that shows the columns.
        let is_stated = separator::stated(text).is_some();
        let others = USUAL.iter().filter(|_| !is_stated);
        let likeliest = separator::cut(text, quotes, request.are_sequences, &mut Vec::new());
        let tables = others.map(|&separator| cells::cut(text, separator, quotes));
        let no_header = has_headings.then(|| self.no_header(&likeliest));
        let mut tables = [likeliest].into_iter().chain(tables).map(|mut lines| {
            comments::mark(&mut lines, request);
            lines
        });
        let (lines, layout) = if let Some(no_header) = no_header {
            let found = tables.find_map(|lines| {
                let has_all = |line: &Line| self.0.iter().all(|it| !it.places(line).is_empty());
                Some((lines.iter().position(has_all)?, lines))
            });
            let (header, lines) = found.ok_or(no_header)?;
            let layout = self.layout(&lines, Some(header))?;
            (lines, layout)
        } else {
            let layout = self.layout(&[], None)?;
            let last = layout.pattern.max(layout.name.unwrap_or(0));
            let has_all = |lines: &Vec<Line>| {
                cells::rows(lines).next().is_none()
                    || cells::rows(lines).any(|line| line.cells.len() > last)
            };
            let lines = tables.find(has_all).ok_or_else(|| {
                anyhow!("no row has a column {}, which --columns names", last + 1)
            })?;
            let layout = Layout { body: 0..lines.len(), ..layout };
            let is_heading = |line: &&Line| Headings::of(line).says_pattern(layout.pattern);
            doubts.extend(layout.body(&lines).next().filter(is_heading).map(|line| {
                format!("line {} is searched for, though it may be a header: to skip it, give --columns its headings", line.number)
            }));
            (lines, layout)
        };
        if let Some(at) = layout
            .max_cost
            .filter(|&at| lines.iter().all(|line| line.cells.len() <= at) && !lines.is_empty())
        {
            bail!("no row has a column {}, which --columns names", at + 1);
        }
        if request.are_sequences && layout.likeness(&lines) == Likeness::None {
            layout.check_sequences(&lines)?;
        }
        Ok((lines, layout))
    }

    fn layout(&self, lines: &[Line], header: Option<usize>) -> Result<Layout> {
        let blank = Line::default();
        let headings = header.map_or(&blank, |index| &lines[index]);
        let place = |column: &Column| match column.places(headings)[..] {
            [first, second, ..] => bail!(
                "line {}: the columns {} and {} have one heading, {}: give --columns a number for it",
                headings.number,
                first + 1,
                second + 1,
                quoted(&headings.cells[first])
            ),
            ref places => Ok(places[0]),
        };
        let places = self.0.iter().map(place).collect::<Result<Vec<_>>>()?;
        let start = header.map_or(0, |index| index + 1);
        // Among the patterns, `[Cloud]` is a section but `[Aa]` and `[ACGT]` are classes.
        let is_word = |name: &str| {
            name.len() > 2
                && name.starts_with(char::is_uppercase)
                && name.contains(char::is_lowercase)
        };
        let is_end = |line: &Line| {
            header.is_some()
                && line.section().is_some_and(|name| line.indent() != places[1] || is_word(name))
        };
        let end = lines[start..].iter().position(is_end).map_or(lines.len(), |len| start + len);
        Ok(Layout {
            header,
            body: start..end,
            name: Some(places[0]),
            pattern: places[1],
            max_cost: places.get(2).copied(),
            takes_lone_patterns: false,
        })
    }

    /// Says which heading is missing, and what the likeliest header has.
    fn no_header(&self, lines: &[Line]) -> anyhow::Error {
        let missing = |line: &Line| {
            let lacking = self.0.iter().filter(|column| column.places(line).is_empty());
            Vec::from_iter(lacking.filter_map(|column| match column {
                Column::Heading(heading) => Some(quoted(heading)),
                Column::Index(_) => None,
            }))
        };
        let Some(line) =
            lines.iter().min_by_key(|line| (missing(line).len(), usize::MAX - line.width()))
        else {
            return anyhow!("no row has the headings that --columns names: the file is empty");
        };
        anyhow!(
            "no row has all the headings that --columns names: line {} has {}, but not {}",
            line.number,
            Vec::from_iter(line.filled().iter().take(30).map(|cell| quoted(cell))).join(", "),
            missing(line).join(" or ")
        )
    }
}
