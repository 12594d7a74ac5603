//! Writing a cost matrix.

use super::Costs;
use super::matrix::{DEFAULTS, KINDS, PAIR};
use std::collections::BTreeSet;
use std::fmt;

impl Costs {
    /// The costs that [`KINDS`] names.
    pub(super) fn in_line_of_defaults(&self) -> [u32; 5] {
        let [extra, missing, wrong, swap] = self.unlisted();
        [extra, missing, wrong, swap, self.gap_open]
    }
}

/// Writes a cost matrix that `parse` reads back as equal costs. Tabs separate the cells, and a pair
/// that is not listed has an empty one. A matrix can't say that its pairs of strings [ignore
/// case](Costs::ignoring_case) or accents.
///
/// ```
/// use approx_weighted::Costs;
///
/// let costs = Costs::uniform(2, 2, 3).with_wrong('0', 'O', 1);
/// let lines = ["#!defaults extra=2 missing=2 wrong=3 swap=inf", "text\\pattern\t-\tO", "-\t0\t", "0\t\t1"];
/// assert!(costs.to_string().lines().eq(lines));
/// assert_eq!(costs.to_string().parse::<Costs>()?, costs);
/// # Ok::<(), approx_weighted::Error>(())
/// ```
impl fmt::Display for Costs {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let cell =
            |cost: u32| if cost == Self::FORBIDDEN { "inf".to_owned() } else { cost.to_string() };
        let label = |symbol: Option<char>| match symbol {
            None => "-".to_owned(),
            Some(symbol) if symbol.is_alphanumeric() => symbol.to_string(),
            Some(symbol) => format!("U+{:04X}", u32::from(symbol)),
        };
        let defaults = self.in_line_of_defaults();
        if defaults != Self::default().in_line_of_defaults() {
            // `gap_open=0` is left out, so that a reader of version 2 can still read the line.
            let given = KINDS.iter().zip(defaults).filter(|&each| each != (&"gap_open", 0));
            let each = given.map(|(kind, cost)| format!(" {kind}={}", cell(cost)));
            writeln!(f, "{DEFAULTS}{}", String::from_iter(each))?;
        }
        let string = |side: &String| match side.chars().all(char::is_alphanumeric) {
            true => side.clone(),
            false => side.chars().map(|symbol| format!("U+{:04X}", u32::from(symbol))).collect(),
        };
        for ((text, pattern), &cost) in self.pairs.listed.iter() {
            writeln!(f, "{PAIR} {} {} {}", string(text), string(pattern), cell(cost))?;
        }
        let labels = |gaps: Vec<&char>, of: fn(&(char, char)) -> char| {
            let symbols = gaps.into_iter().copied().chain(self.wrong.keys().map(of));
            BTreeSet::from_iter(symbols.map(Some).chain([None]))
        };
        let rows = labels(self.extra.keys().collect(), |pair| pair.0);
        let columns = labels(self.missing.keys().collect(), |pair| pair.1);
        f.write_str("text\\pattern")?;
        columns.iter().try_for_each(|&column| write!(f, "\t{}", label(column)))?;
        for row in rows {
            write!(f, "\n{}", label(row))?;
            for &column in &columns {
                let cost = match (row, column) {
                    (Some(text), Some(pattern)) => self.wrong.get(&(text, pattern)),
                    (Some(text), None) => self.extra.get(&text),
                    (None, Some(pattern)) => self.missing.get(&pattern),
                    (None, None) => Some(&0),
                };
                write!(f, "\t{}", cost.copied().map(cell).unwrap_or_default())?;
            }
        }
        writeln!(f)
    }
}
