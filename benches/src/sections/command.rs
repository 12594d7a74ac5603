//! The `bitrex` command beside `tre-agrep` and `ugrep -Z`, each as a whole process.

use super::Bench;
use crate::process::{self, Run};
use crate::report::{Report, Table, number, times, whole};
use crate::targets::{Goal, Targets};
use crate::timing::{self, Timed};
use crate::workload::{Job, Workload};
use anyhow::{Context, Result};
use std::path::Path;
use std::process::Command;

/// `tre-agrep` gets this much of the corpus.
const PREFIX: usize = 1 << 20;

/// Times a program that counts matching lines, unless the machine lacks it.
fn time(program: &Path, flags: &[&str], row: &Workload, file: &Path) -> Result<Option<Timed>> {
    let mut command = Command::new(program);
    command.args(flags).args(["-c", "-e", &row.pattern]).arg(file);
    let Some(Run { seconds, printed }) = process::time(command)? else { return Ok(None) };
    let count = printed
        .trim()
        .parse()
        .with_context(|| format!("{} printed no count", program.display()))?;
    Ok(Some(Timed { bytes: file.metadata()?.len() as usize, seconds, count }))
}

pub fn compare(bench: &Bench) -> Result<Report> {
    let english = |row: &&Workload| row.job == Job::Approx && row.corpus == "english";
    let rows: Vec<&Workload> = bench.rows.iter().filter(english).collect();
    if rows.is_empty() {
        return Ok(Report::default());
    }
    let (target, bitrex) = (crate::target_dir(), process::bitrex()?);
    let corpus = bench.corpora.get("english")?;
    let prefix = target.join("english-prefix.txt");
    std::fs::write(&prefix, timing::prefix(&corpus.text, PREFIX))?;

    let mut table = Table::new([
        "Workload",
        "bitrex",
        "tre-agrep†",
        "ugrep -Z",
        "Over tre-agrep",
        "Over ugrep",
        "Lines",
        "Lines by ugrep",
    ]);
    let mut ratios = [Vec::new(), Vec::new()];
    for row in rows {
        let k = row.k.to_string();
        let ours = |file| time(&bitrex, &["-j", "1", "-E", &k], row, file)?.context("no bitrex");
        let (ours, on_prefix) = (ours(&corpus.path)?, ours(&prefix)?.count);
        let tre = time("tre-agrep".as_ref(), &["-E", &k], row, &prefix)?;
        let ugrep = time("ugrep".as_ref(), &["-J1", "-U", &format!("-Z{k}")], row, &corpus.path)?;
        let agrees = tre.is_none_or(|tre| tre.count == on_prefix);
        bench.check(agrees, || format!("{}: bitrex counts {on_prefix}, but {tre:?}", row.name));

        let speed = |run: Option<Timed>| run.map_or("missing".into(), |run| number(run.speed()));
        let mut cells = vec![row.name.clone(), speed(Some(ours)), speed(tre), speed(ugrep)];
        for (list, peer) in ratios.iter_mut().zip([tre, ugrep]) {
            let ratio = peer.map(|peer| ours.speed() / peer.speed());
            list.extend(ratio.map(|ratio| (row.name.clone(), ratio)));
            cells.push(ratio.map(times).unwrap_or_default());
        }
        cells.extend([whole(ours.count), ugrep.map(|run| whole(run.count)).unwrap_or_default()]);
        table.row(cells);
    }
    let mut targets = Targets::new();
    targets.worst("over tre-agrep", &ratios[0], Goal::AtLeast(100.0), "×");
    targets.worst("over ugrep -Z", &ratios[1], Goal::AtLeast(3.0), "×");
    let note = "MB/s by the clock for a whole process on one thread, counting lines. † on the first \
                MiB of the corpus, where its count is checked against ours.";
    Ok(targets.report(&[&table], note))
}
