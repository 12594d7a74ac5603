//! The Python package beside its peers. `data/python.py`, `data/tables.py` and `data/regexes.py`
//! have the jobs.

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

/// The start of the name of a kind of job, its peer, and the mean and the worst ratio that are
/// wanted.
const KIND_GOALS: [(&str, &str, f64, f64); 10] = [
    ("the first rule with its groups", "ua-parser-rs", 1.0, 0.6),
    ("groups around a linker", "regex", 3.0, 3.0),
    ("a loop of search", "finditer", 0.2, 0.1),
    ("bitrex.re on short strings", "re", 1.0, 0.8),
    ("bitrex.re on 100 kB", "re", 8.0, 3.0),
    ("all pairs", "symscan", 2.0, 1.0),
    ("the nearest", "cdist", 2.0, 1.0),
    ("fullmatch_each of a set", "^…$", 1.0, 0.8),
    ("groups of a column", "a loop", 3.0, 2.0),
    ("exact groups of a column", "Polars", 1.0, 0.5),
];
const MOST_GIGABYTES: f64 = 2.0;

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
    let (mut ratios, mut peaks) = (Vec::new(), Vec::new());
    for line in printed.lines() {
        let (job, text, peer, ours, theirs, hits) = match Vec::from_iter(line.split('\t'))[..] {
            [job, text, peer, ours, theirs, hits] => (job, text, peer, ours, theirs, hits),
            [job, bytes] => {
                peaks.push((job, bytes.parse::<f64>()? / 1e9));
                continue;
            }
            _ => bail!("python.py printed {line:?}"),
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
    for (start, peer, mean, worst) in KIND_GOALS {
        let own = ratios.iter().filter(|row| row.0.starts_with(start) && row.2 == peer);
        let own = Vec::from_iter(own.map(|&(job, text, _, ratio)| {
            (format!("{}, {text}", job.rsplit(": ").next().unwrap_or_default()), ratio)
        }));
        targets.mean(&format!("{start}, over {peer}"), &own, mean);
        targets.worst(&format!("{start}, over {peer}"), &own, Goal::AtLeast(worst), "×");
    }
    for (job, gigabytes) in peaks {
        targets.worst(job, &[("k = 1".into(), gigabytes)], Goal::AtMost(MOST_GIGABYTES), " GB");
    }
    let note = format!(
        "By the clock, from Python, with patterns and texts drawn with seed {}. Each search of 1 MB gets a new string, and so pays for making \
         UTF-8 of it. Fields have 24 characters, and a page 3,000. `cdist` gets its million fields as a list. Jobs on names and on \
         groups include building, on one thread. A name is two words of the text, and half of the names that are looked up are damaged \
         copies. Groups come from 100,000 rows. A row of `bitrex.re` has the 15 patterns around the median ratio of 300 that are drawn \
         from the installed library.",
        bench.seed
    );
    Ok(targets.report(&[&table], &note))
}
