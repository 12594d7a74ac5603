//! Whole commands that print every hit: beside `sassy search` and `ugrep -Z`, and on two threads
//! beside one.

use super::Bench;
use crate::report::{Report, Table, number, times, whole};
use crate::targets::{Goal, Targets};
use crate::{chart, process, table};
use anyhow::{Context, Result};
use std::path::Path;

/// The command lines of one row. A peer has several if it has several ways to do the job;
/// they end in its flag for the number of threads.
struct Row {
    name: String,
    file: String,
    is_dense: bool,
    ours: String,
    peers: Vec<String>,
}

fn rows(bench: &Bench) -> Result<Vec<Row>> {
    let mut rows = Vec::new();
    for [name, file, dense, k, pattern] in table::rows("processes.tsv")? {
        let pattern = table::pattern(&bench.corpora, &pattern)?;
        let sassy = |alphabet| format!("sassy search -a {alphabet} -k {k} -p {pattern} -j");
        let ours = format!("--sequences --both-strands -E {k} {pattern}");
        rows.push(Row {
            name,
            file,
            is_dense: dense == "yes",
            ours,
            peers: ["dna", "iupac"].map(sassy).into(),
        });
    }
    for (name, file, ours, peer) in [
        (
            "webster-by-lines",
            "english.txt",
            "-1 -o -n Webster",
            Some("ugrep -U -Z1 -o -n Webster -J"),
        ),
        ("webster-as-json", "english.txt", "-2 --json Webster", None),
        ("spans-in-a-haystack", "dna.txt", "-6 --spans --json GACTTGCACGTCAGGCTAAC", None),
    ] {
        let peers = Vec::from_iter(peer.map(str::to_owned));
        rows.push(Row {
            name: name.into(),
            file: file.into(),
            is_dense: true,
            ours: ours.into(),
            peers,
        });
    }
    rows.retain(|row| bench.picks(&row.name));
    Ok(rows)
}

pub fn compare(bench: &Bench) -> Result<Report> {
    let bitrex = process::bitrex()?;
    let mut table = Table::new([
        "Job",
        "Hits",
        "bitrex",
        "Peer",
        "Ratio",
        "bitrex -j2",
        "Peer -j2",
        "Ratio -j2",
        "Two / one",
        "Side by side",
    ]);
    let [mut on_one, mut on_two, mut over_ugrep, mut gains, mut dense_gains, mut with_avx2] =
        [const { Vec::new() }; 6];
    for Row { name, file, is_dense, ours, peers } in rows(bench)? {
        let file = bench.corpora.file(&file);
        let on = |threads| {
            let theirs = peers.iter().filter_map(|line| line.split_once(' '));
            let theirs = theirs.map(|(program, line)| {
                process::command(program, &format!("{line} {threads}"), &file)
            });
            Vec::from_iter(
                [process::command(&bitrex, &format!("{ours} -j {threads}"), &file)]
                    .into_iter()
                    .chain(theirs),
            )
        };
        let narrow = process::command(&bitrex, &format!("{ours} -j1 --simd avx2"), &file);
        let mut runs = process::in_turns(&mut Vec::from_iter(
            [1, 2].into_iter().flat_map(on).chain([narrow]),
        ))?;
        let narrow = runs.pop().flatten().context("bitrex failed")?;
        let (alone, paired) = runs.split_at(runs.len() / 2);
        let (one, two) = alone[0].as_ref().zip(paired[0].as_ref()).context("bitrex failed")?;
        bench.check(one.printed == two.printed && one.printed == narrow.printed, || {
            format!("{name}: two threads, or AVX2, print something else")
        });
        let mut cells = vec![
            name.clone(),
            whole(one.printed.lines().filter(|line| !line.starts_with("record\t")).count()),
        ];
        for (ours, theirs, ratios) in
            [(one, &alone[1..], &mut on_one), (two, &paired[1..], &mut on_two)]
        {
            let peer = theirs.iter().flatten().map(|run| run.seconds).reduce(f64::min);
            let ratio = peer.map(|peer| peer / ours.seconds);
            let list = if peers.iter().any(|line| line.starts_with("ugrep")) {
                &mut over_ugrep
            } else {
                ratios
            };
            list.extend(ratio.map(|ratio| (name.clone(), ratio)));
            cells.extend(
                [
                    Some(number(1e3 * ours.seconds)),
                    peer.map(|peer| number(1e3 * peer)),
                    ratio.map(times),
                ]
                .map(Option::unwrap_or_default),
            );
        }
        let over_sassy = on_one.last().filter(|(row, _)| *row == name);
        with_avx2.extend(
            over_sassy.map(|(row, ratio)| (row.clone(), ratio * one.seconds / narrow.seconds)),
        );
        let gain = (name, one.seconds / two.seconds);
        let control =
            process::gain_of_two(process::command(&bitrex, &format!("{ours} -j1"), &file))?;
        cells.extend([gain.1, control].map(times));
        dense_gains.extend(is_dense.then(|| gain.clone()));
        gains.push(gain);
        table.row(cells);
    }
    let mut targets = Targets::new();
    for (what, ratios, with_avx2) in [
        ("over sassy, one thread", &on_one, &with_avx2[..]),
        ("over sassy, two threads", &on_two, &[]),
    ] {
        targets.mean(what, ratios, 2.0);
        targets.mean_with_avx2(with_avx2);
        targets.worst(what, ratios, Goal::AtLeast(1.0), "×");
    }
    targets.worst("over ugrep -Z", &over_ugrep, Goal::AtLeast(1.0), "×");
    targets.worst("two threads, dense hits", &dense_gains, Goal::AtLeast(1.6), "×");
    targets.worst("two threads", &gains, Goal::AtLeast(0.9), "×");
    if bench.picks("aaaa") {
        targets.worst(
            "peak memory",
            &Vec::from_iter(peak_memory(bench, &bitrex)?),
            Goal::AtMost(100.0),
            " MB",
        );
    }
    let note = "Milliseconds by the clock for a whole process that prints to a file. Sequences are \
                searched on both strands, beside `sassy search`; lines beside `ugrep -Z`. \
                The last column is the gain from running two searches side by side, each on one thread.";
    let mut report = targets.report(&[&table], note);
    if !on_one.is_empty() {
        let svg = chart::ratios(
            "Whole commands, beside sassy search",
            &[("one thread", on_one), ("two threads", on_two)],
        )?;
        report.charts.push(("processes".into(), svg));
    }
    Ok(report)
}

/// The megabytes that a search with a match at every offset takes, if GNU time is there to say.
fn peak_memory(bench: &Bench, bitrex: &Path) -> Result<Option<(String, f64)>> {
    const LEN: usize = 20_000_000;
    let text = crate::target_dir().join("all-a.txt");
    std::fs::write(&text, vec![b'a'; LEN])?;
    let command = process::command(bitrex, "--spans -2 aaaa", &text);
    let Some((peak, run)) = process::peak_megabytes(&command)? else { return Ok(None) };
    bench.check(run.printed.lines().count() == LEN / 4, || "aaaa: a wrong number of spans".into());
    Ok(Some(("`--spans -2 aaaa` on 20 MB of `a`".into(), peak)))
}
