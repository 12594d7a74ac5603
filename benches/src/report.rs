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

    /// The rows with tabs between their cells. Figures have no commas or `×`, and patterns no backticks.
    fn data(&self) -> String {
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

fn geometric_mean(rows: &[(String, f64)]) -> Option<f64> {
    (!rows.is_empty())
        .then(|| (rows.iter().map(|row| row.1.ln()).sum::<f64>() / rows.len() as f64).exp())
}

/// A bound on a figure.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Goal {
    AtLeast(f64),
    AtMost(f64),
}

/// Figures beside their targets.
#[derive(Debug)]
pub(crate) struct Targets(pub Table);

impl Targets {
    pub fn new() -> Self {
        Self(Table::new(["Figure", "Measured", "Target", "Met"]))
    }

    fn add(&mut self, figure: String, value: f64, goal: Goal, unit: &str) {
        let (met, target) = match goal {
            Goal::AtLeast(bound) => (value >= bound, format!("≥ {bound}{unit}")),
            Goal::AtMost(bound) => (value <= bound, format!("≤ {bound}{unit}")),
        };
        let met = if met { "yes" } else { "**no**" };
        self.0.row([figure, number(value) + unit, target, met.into()]);
    }

    /// The geometric mean of the rows' ratios, if there are any.
    pub fn mean(&mut self, what: &str, rows: &[(String, f64)], at_least: f64) {
        if let Some(mean) = geometric_mean(rows) {
            let figure = format!("{what}: geometric mean of {}", rows.len());
            self.add(figure, mean, Goal::AtLeast(at_least), "×");
        }
    }

    /// The same mean with our vectors held to AVX2, and the peers as they were. It has no target.
    pub fn mean_with_avx2(&mut self, rows: &[(String, f64)]) {
        if let Some(mean) = geometric_mean(rows) {
            self.0.row(["the same, with ours held to AVX2", &times(mean), "", ""]);
        }
    }

    /// The row that is furthest on the wrong side, if there are any.
    pub fn worst(&mut self, what: &str, rows: &[(String, f64)], goal: Goal, unit: &str) {
        let by_value = |a: &&(String, f64), b: &&(String, f64)| a.1.total_cmp(&b.1);
        let worst = match goal {
            Goal::AtLeast(_) => rows.iter().min_by(by_value),
            Goal::AtMost(_) => rows.iter().max_by(by_value),
        };
        if let Some((name, value)) = worst {
            self.add(format!("{what}: worst ({name})"), *value, goal, unit);
        }
    }
}

/// What a section found.
#[derive(Debug, Default)]
pub struct Report {
    /// Tables and their notes.
    pub markdown: String,
    /// The same, apart. In a section that has several tables, the first sums up the others.
    tables: Vec<Table>,
    note: String,
    /// Each chart's name and SVG.
    pub(crate) charts: Vec<(String, String)>,
}

impl Report {
    pub(crate) fn of(tables: &[&Table], note: &str) -> Self {
        let text: String = tables.iter().map(ToString::to_string).collect();
        let markdown = if text.is_empty() { text } else { format!("{text}{note}\n") };
        let tables = tables.iter().copied().cloned().collect();
        Self { markdown, tables, note: note.into(), charts: Vec::new() }
    }

    pub(crate) fn of_text(markdown: String) -> Self {
        Self { markdown, ..Self::default() }
    }

    /// Writes the charts to `docs/charts/`, the full rows to `docs/data/`, and the rest between the section's
    /// marks in `docs/claims.md` or `docs/measurements.md`, or at the end of the latter. `machine` goes below it.
    pub fn write(&self, section: &str, machine: &str) -> Result<()> {
        let docs = crate::root().join("docs");
        let write = |name: &str, content: &str| {
            let path = docs.join(name);
            std::fs::create_dir_all(path.parent().unwrap_or(&docs))?;
            std::fs::write(&path, content)
                .with_context(|| format!("cannot write {}", path.display()))
        };
        let mut block = self.tables.first().map(ToString::to_string).unwrap_or_default();
        for (table, number) in self.tables.iter().skip(1).zip(1..) {
            let name = if number == 1 {
                format!("{section}.tsv")
            } else {
                format!("{section}-{number}.tsv")
            };
            write(&format!("data/{name}"), &table.data())?;
            block +=
                &format!("{} [{name}](data/{name}). ", if number == 1 { "Rows:" } else { "More:" });
        }
        block += &self.note;
        let is_claim =
            std::fs::read_to_string(docs.join("claims.md"))?.contains(&format!("bench:{section} "));
        for (name, svg) in &self.charts {
            write(&format!("charts/{name}.svg"), svg)?;
            block += &format!("\n\n![Chart: {name}](charts/{name}.svg)");
        }
        block += &format!("\n\n{}", machine.trim_end());
        let name = if is_claim { "claims.md" } else { "measurements.md" };
        write(name, &splice(&std::fs::read_to_string(docs.join(name))?, section, &block)?)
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

    #[test]
    fn a_missed_target_is_marked() {
        let rows = [("a".to_owned(), 0.5), ("b".to_owned(), 32.0)];
        let mut targets = Targets::new();
        targets.mean("all", &rows, 2.0);
        targets.worst("all", &rows, Goal::AtLeast(1.0), "×");
        assert_eq!(targets.0.0[1], ["all: geometric mean of 2", "4.00×", "≥ 2×", "yes"]);
        assert_eq!(targets.0.0[2], ["all: worst (a)", "0.50×", "≥ 1×", "**no**"]);
    }
}
