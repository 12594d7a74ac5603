//! The Python package beside its peers. `data/python.py` has the jobs.

use super::Bench;
use crate::report::{Report, Table, number, times, whole};
use crate::targets::{Goal, Targets};
use crate::workload::data;
use anyhow::{Result, bail};
use std::process::Command;

/// The start of a job's name, its peer, and the ratio that is wanted in ASCII.
const GOALS: [(&str, &str, f64); 7] = [
    ("all matches in 1 MB, k = 2", "regex", 200.0),
    ("all matches in 1 MB, k = 2", "fuzzysearch", 10.0),
    ("one search for each field", "regex", 40.0),
    ("fullmatch_each on a column", "cdist", 2.0),
    ("a new pattern for each page", "edlib", 1.0),
    ("exact findall in 1 MB", "re", 3.0),
    ("", "one thread", 1.6),
];

pub fn compare(bench: &Bench) -> Result<Report> {
    let mut build = Command::new(std::env::var_os("CARGO").unwrap_or("cargo".into()));
    crate::output_of(
        build
            .current_dir(crate::root())
            .args("run --quiet -p xtask -- python --build-only".split(' ')),
    )?;
    let mut python = Command::new(crate::target_dir().join("python/bin/python"));
    python.arg(data("python.py")).arg(bench.seed.to_string());
    for corpus in ["english", "russian"] {
        python.arg(&bench.corpora.get(corpus)?.path);
    }
    let printed = crate::output_of(python.args(&bench.filters))?;
    let mut table = Table::new(["Job", "Text", "Peer", "Hits", "bitrex, ms", "Peer, ms", "Ratio"]);
    let mut ratios = Vec::new();
    for line in printed.lines() {
        let [job, text, peer, ours, theirs, hits] = Vec::from_iter(line.split('\t'))[..] else {
            bail!("python.py printed {line:?}");
        };
        let (ours, theirs) = (ours.parse::<f64>()?, theirs.parse::<f64>()?);
        let figures =
            [whole(hits.parse()?), number(ours * 1e3), number(theirs * 1e3), times(theirs / ours)];
        table.row([job, text, peer].map(String::from).into_iter().chain(figures));
        ratios.push((job, text, peer, theirs / ours));
    }
    let mut targets = Targets::new();
    for (start, peer, goal) in GOALS {
        for (text, share) in
            [("english", 1.0), ("russian", if start.is_empty() { 1.0 } else { 3.0 })]
        {
            let own = ratios
                .iter()
                .filter(|row| row.0.starts_with(start) && (row.1, row.2) == (text, peer));
            let own = Vec::from_iter(
                own.map(|row| (row.0.rsplit(": ").next().unwrap_or_default().to_owned(), row.3)),
            );
            let what = format!(
                "{}, {text}, over {peer}",
                if start.is_empty() { "two threads" } else { start }
            );
            let goal = (100.0 * goal / share).round() / 100.0;
            targets.mean(&what, &own, goal);
            if own.len() > 2 {
                targets.worst(&what, &own, Goal::AtLeast(goal), "×");
            }
        }
    }
    let note = format!(
        "By the clock, from Python, with patterns and texts drawn with seed {}. Each search of 1 MB gets a new string, and so pays for making \
         UTF-8 of it. Fields have 24 characters, and a page 3,000. `cdist` gets its million fields as a list.",
        bench.seed
    );
    Ok(targets.report(&[&table], &note))
}
