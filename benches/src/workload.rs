//! The rows of the workload tables in `data/`.

use anyhow::{Context, Result, bail};
use approx_weighted::Costs;
use std::path::{Path, PathBuf};

/// The kind of search.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Job {
    /// The ends of exact matches.
    Exact,
    /// The ends of matches within k edits.
    Approx,
    /// The ends of matches within cost k.
    Weighted,
    /// Shortest matches.
    Shortest,
}

impl Job {
    /// Every job.
    pub const ALL: [Job; 4] = [Self::Exact, Self::Approx, Self::Weighted, Self::Shortest];

    /// Its name in the tables.
    pub fn name(self) -> &'static str {
        match self {
            Self::Exact => "exact",
            Self::Approx => "approx",
            Self::Weighted => "weighted",
            Self::Shortest => "shortest",
        }
    }
}

/// One search of one corpus, with its right answer.
#[derive(Clone, Debug)]
pub struct Workload {
    /// The row's name.
    pub name: String,
    /// The kind of search.
    pub job: Job,
    /// The corpus's name.
    pub corpus: String,
    /// The greatest cost.
    pub k: u32,
    /// The costs of edits.
    pub costs: Costs,
    /// The costs of an extra, a missing and a wrong symbol, unless there is a matrix.
    pub uniform: Option<[u32; 3]>,
    /// The number of ends, or of shortest matches, in the whole corpus.
    pub count: usize,
    /// The pattern.
    pub pattern: String,
}

/// A file in `data/`.
pub fn data(name: &str) -> PathBuf {
    crate::root().join("benches/data").join(name)
}

fn read(path: &Path) -> Result<String> {
    std::fs::read_to_string(path).with_context(|| format!("cannot read {}", path.display()))
}

impl Workload {
    /// The rows of a table.
    pub fn load(path: &Path) -> Result<Vec<Self>> {
        let table = read(path)?;
        let rows = table.lines().zip(1..).skip(1).filter(|(line, _)| !line.is_empty());
        let place = |number| format!("{}, line {number}", path.display());
        rows.map(|(line, number)| Self::parse(line).with_context(|| place(number))).collect()
    }

    fn parse(line: &str) -> Result<Self> {
        let [name, job, corpus, k, costs, count, pattern] =
            line.split('\t').collect::<Vec<_>>()[..]
        else {
            bail!("a row has seven fields: name, job, corpus, k, costs, count and pattern");
        };
        let uniform = |[extra, missing, wrong]: [u32; 3]| {
            (Costs::uniform(extra, missing, wrong), Some([extra, missing, wrong]))
        };
        let (costs, uniform) = match costs.split(' ').collect::<Vec<_>>()[..] {
            ["-"] => uniform([1; 3]),
            ["-I", extra, "-D", missing, "-S", wrong] => {
                uniform([extra.parse()?, missing.parse()?, wrong.parse()?])
            }
            ["--costs", file] => (read(&data(file))?.parse()?, None),
            _ => bail!("costs are `-`, `-I N -D N -S N` or `--costs FILE`"),
        };
        let job = Job::ALL.into_iter().find(|known| known.name() == job);
        Ok(Self {
            name: name.into(),
            job: job.context("the job is exact, approx, weighted or shortest")?,
            corpus: corpus.into(),
            k: k.parse().context("k is not a number")?,
            costs,
            uniform,
            count: count.parse().context("the count is not a number")?,
            pattern: pattern.into(),
        })
    }

    /// A pattern at unit costs, with no corpus or count.
    pub fn of(job: Job, pattern: &str, k: u32) -> Self {
        Self {
            name: pattern.into(),
            job,
            corpus: String::new(),
            k,
            costs: Costs::uniform(1, 1, 1),
            uniform: Some([1; 3]),
            count: 0,
            pattern: pattern.into(),
        }
    }

    /// Whether a filter names this row's job or corpus, or a part of its name.
    pub fn is_picked_by(&self, filter: &str) -> bool {
        filter == self.job.name() || filter == self.corpus || self.name.contains(filter)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::Engine;
    use automaton_core::Kernel;

    #[test]
    fn every_row_loads_and_builds() {
        for file in ["workloads.tsv", "more-workloads.tsv"] {
            let rows = Workload::load(&data(file)).unwrap();
            assert!(Job::ALL.iter().all(|&job| rows.iter().any(|row| row.job == job)));
            for row in rows {
                let built = Engine::for_job(row.job).with_kernel(&row, Kernel::Auto).unwrap();
                assert!(built.info().positions > 0);
            }
        }
    }
}
