//! Tables, and their places in the manual and its data files.

use anyhow::{Context, Result};
use std::fmt;

/// A table, padded so that it also reads well in a terminal.
#[derive(Clone, Debug)]
pub(crate) struct Table(Vec<Vec<String>>);

impl Table {
    pub fn new<S: ToString>(header: impl IntoIterator<Item = S>) -> Self {
        let mut table = Self(Vec::new());
        table.row(header);
        table
    }

    pub fn row<S: ToString>(&mut self, cells: impl IntoIterator<Item = S>) {
        self.0.push(cells.into_iter().map(|cell| cell.to_string()).collect());
    }

    /// The rows with tabs between their cells. Figures have no commas or `×`, and patterns no
    /// backticks.
    pub fn data(&self) -> String {
        let plain =
            |cell: &String| match cell.chars().all(|c| c.is_ascii_digit() || ",.×†".contains(c))
            {
                true => cell.replace([',', '×'], ""),
                false => cell.replace('`', ""),
            };
        self.0.iter().map(|row| Vec::from_iter(row.iter().map(plain)).join("\t") + "\n").collect()
    }
}

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.0.len() == 1 {
            return Ok(());
        }
        let escaped =
            |row: &Vec<String>| Vec::from_iter(row.iter().map(|cell| cell.replace('|', r"\|")));
        let rows = Vec::from_iter(self.0.iter().map(escaped));
        let layout = |column: usize| {
            let cells = || rows.iter().map(|row| &row[column]);
            let numeric = cells().skip(1).any(|cell| cell.starts_with(|c: char| c.is_numeric()));
            (cells().map(|cell| cell.chars().count()).fold(3, usize::max), numeric)
        };
        let columns: Vec<(usize, bool)> = (0..self.0[0].len()).map(layout).collect();
        for (index, row) in rows.iter().enumerate() {
            for (cell, &(width, numeric)) in row.iter().zip(&columns) {
                if numeric {
                    write!(f, "| {cell:>width$} ")
                } else {
                    write!(f, "| {cell:width$} ")
                }?
            }
            writeln!(f, "|")?;
            if index == 0 {
                for &(width, numeric) in &columns {
                    write!(f, "| {:->width$} ", if numeric { ":" } else { "-" })?;
                }
                writeln!(f, "|")?;
            }
        }
        writeln!(f)
    }
}

/// A figure with at least two significant digits, and commas between thousands.
pub(crate) fn number(value: f64) -> String {
    match value {
        ..0.1 => format!("{value:.3}"),
        ..9.995 => format!("{value:.2}"),
        ..99.95 => format!("{value:.1}"),
        _ => whole(value.round() as usize),
    }
}

pub(crate) fn whole(value: usize) -> String {
    if value < 1000 {
        value.to_string()
    } else {
        format!("{},{:03}", whole(value / 1000), value % 1000)
    }
}

pub(crate) fn times(ratio: f64) -> String {
    format!("{}×", number(ratio))
}

/// What a section found.
#[derive(Debug, Default)]
pub struct Report {
    /// Tables and their notes.
    pub markdown: String,
    /// What the manual shows, if there is no chart to show it all.
    summary: Option<Table>,
    /// What goes to data files.
    rows: Vec<Table>,
    note: String,
    /// Each chart's name and SVG.
    pub(crate) charts: Vec<(String, String)>,
}

impl Report {
    /// `printed` comes before the rows in a run, and `summary` stands for them in the manual.
    pub(crate) fn new(
        printed: Option<&Table>,
        summary: Option<Table>,
        rows: &[&Table],
        note: &str,
    ) -> Self {
        let text: String = printed.iter().chain(rows).map(ToString::to_string).collect();
        let markdown = if text.is_empty() { text } else { format!("{text}{note}\n") };
        let rows = rows.iter().copied().cloned().collect();
        Self { markdown, summary, rows, note: note.into(), charts: Vec::new() }
    }

    pub(crate) fn of(rows: &[&Table], note: &str) -> Self {
        Self::new(None, None, rows, note)
    }

    pub(crate) fn of_text(markdown: String) -> Self {
        Self { markdown, ..Self::default() }
    }

    /// Writes the charts to `docs/charts/`, the full rows to `docs/data/`, and the rest between the
    /// section's marks in `docs/claims.md` or `docs/measurements.md`, or at the end of the latter.
    /// `machine` goes below it, unless the page names it above its first section.
    pub fn write(&self, section: &str, machine: &str) -> Result<()> {
        let docs = crate::root().join("docs");
        let write = |name: &str, content: &str| {
            let path = docs.join(name);
            std::fs::create_dir_all(path.parent().unwrap_or(&docs))?;
            std::fs::write(&path, content)
                .with_context(|| format!("cannot write {}", path.display()))
        };
        let mut block = self.summary.as_ref().map(ToString::to_string).unwrap_or_default();
        for (table, number) in self.rows.iter().zip(1..) {
            let name = if number == 1 {
                format!("{section}.tsv")
            } else {
                format!("{section}-{number}.tsv")
            };
            write(&format!("data/{name}"), &table.data())?;
            block += &format!("[{}](data/{name}). ", if number == 1 { "Rows" } else { "More" });
        }
        block += &self.note;
        let is_claim =
            std::fs::read_to_string(docs.join("claims.md"))?.contains(&format!("bench:{section} "));
        for (name, svg) in &self.charts {
            write(&format!("charts/{name}.svg"), svg)?;
            block += &format!("\n\n![{name}](charts/{name}.svg)");
        }
        let name = if is_claim { "claims.md" } else { "measurements.md" };
        let page = std::fs::read_to_string(docs.join(name))?;
        if !page.split("\n## ").next().is_some_and(|opening| opening.contains(machine.trim_end())) {
            block += &format!("\n\n{}", machine.trim_end());
        }
        write(name, &splice(&page, section, &block)?)
    }
}

fn splice(page: &str, section: &str, block: &str) -> Result<String> {
    let (open, close) = (format!("<!-- bench:{section} -->"), format!("<!-- /bench:{section} -->"));
    let Some((before, rest)) = page.split_once(&open) else {
        return Ok(format!("{page}\n{open}\n{block}\n{close}\n"));
    };
    let (_, after) = rest.split_once(&close).with_context(|| format!("{open} has no {close}"))?;
    Ok(format!("{before}{open}\n{block}\n{close}{after}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_marked_block_is_rewritten() {
        let page = "a\n<!-- bench:x -->\nold\n<!-- /bench:x -->\nb\n";
        assert_eq!(splice(page, "x", "new").unwrap(), page.replace("old", "new"));
        assert!(splice(page, "y", "new").unwrap().starts_with(page));
        assert!(splice("<!-- bench:x -->\nprose", "x", "new").is_err());
    }

    #[test]
    fn data_has_plain_figures_and_patterns() {
        let mut table = Table::new(["Pattern", "Ratio", "MB/s"]);
        table.row(["`a{1,2}|b`", "1,200×", "3.5†"]);
        assert_eq!(table.data(), "Pattern\tRatio\tMB/s\na{1,2}|b\t1200\t3.5†\n");
        assert!(table.to_string().contains(r"`a{1,2}\|b`"));
    }
}
