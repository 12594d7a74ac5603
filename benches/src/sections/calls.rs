//! The exact calls that programs make, and building, beside `regex`.

use super::Bench;
use crate::report::{Report, Table, number, times, whole};
use crate::targets::{Goal, Targets};
use crate::{chart, made, table, timing};
use anyhow::Result;
use glushkov_bitpar::{Builder, Search};
use regex::bytes::Regex;
use std::hint::black_box;

/// No more of a corpus is searched than this where every row takes a call or nearly every byte a
/// match.
const BUSY_BYTES: usize = 4 << 20;
const BUILDS: usize = 20;

/// A hundred alternatives with counted classes, as in a scanner for secrets.
fn large_pattern() -> String {
    let choice =
        |index: usize| format!("k{index:02}_[A-Za-z0-9]{{{},{}}}", 8 + index % 9, 20 + index % 17);
    Vec::from_iter((0..100).map(choice)).join("|")
}

pub fn compare(bench: &Bench) -> Result<Report> {
    let logs = made::logs(&bench.corpora.get("english")?.text);
    let mut table = Table::new([
        "Job",
        "Call",
        "Count",
        "bitrex",
        "regex",
        "Ratio",
        "Build, µs",
        "regex, µs",
        "Build ratio",
    ]);
    let [mut long, mut short, mut builds]: [Vec<(String, f64)>; 3] = Default::default();
    let [mut long_with_avx2, mut short_with_avx2] = [const { Vec::new() }; 2];
    let large =
        ["a-hundred-alternatives", "spans", "logs", "0", &large_pattern()].map(str::to_owned);
    for [name, call, corpus, count, pattern] in
        table::rows("exact-calls.tsv")?.into_iter().chain([large])
    {
        if !bench.picks(&name) {
            continue;
        }
        let all = if corpus == "logs" { &logs } else { &bench.corpora.get(&corpus)?.text };
        let build = || Builder::from(bench.options).build(&pattern);
        // Runs 0 and 2 are ours, and run 1 is the peer's.
        let (ours, theirs) =
            ([build()?, Builder::from(bench.avx2()).build(&pattern)?], Regex::new(&pattern)?);
        let pieces = |text| {
            let cuts = |byte: &u8| *byte == b'\n' || call == "fields" && *byte == b' ';
            if call == "spans" { Vec::new() } else { Vec::from_iter(<[u8]>::split(text, cuts)) }
        };
        let search = |which: usize, text: &[u8], pieces: &[&[u8]]| match (&*call, which) {
            ("spans", 0 | 2) => ours[which / 2].find_iter(text).map(black_box).count(),
            ("spans", _) => theirs.find_iter(text).map(black_box).count(),
            (_, 0 | 2) => pieces.iter().filter(|&&piece| ours[which / 2].is_match(piece)).count(),
            _ => pieces.iter().filter(|piece| theirs.is_match(piece)).count(),
        };
        let [found, peer, narrow] = [0, 1, 2].map(|which| search(which, all, &pieces(all)));
        bench.check(found.to_string() == count && found == peer && found == narrow, || {
            format!("{name}: {found}, with AVX2 {narrow}, and regex {peer}, not {count}")
        });
        let text =
            if call == "spans" && found < 100_000 { all } else { timing::prefix(all, BUSY_BYTES) };
        let pieces = pieces(text);
        let time = |which, calls: usize| {
            timing::on_thread(|| {
                (0..calls).map(|_| search(which, black_box(text), &pieces)).sum::<usize>()
            })
            .0 / calls as f64
        };
        // A search from the end of the text is over before the clock has been read.
        let calls = if time(0, 1) < 20e-6 { 1000 } else { 1 };
        let least = timing::in_turns(3, |which| time(which, calls));
        // Both engines put some work off, so a first call is timed with the build.
        let first = timing::prefix(all, 40);
        let built = timing::in_turns(2, |which| {
            let once = |_| match which {
                0 => build().is_ok_and(|engine| engine.is_match(first)),
                _ => Regex::new(&pattern).is_ok_and(|engine| engine.is_match(first)),
            };
            timing::on_thread(|| (0..BUILDS).map(once).map(black_box).count()).0 / BUILDS as f64
        });
        let (ratio, build_ratio) = (least[1] / least[0], built[1] / built[0]);
        if call != "spans" || timing::reads_its_text(text, least[0]) {
            if call == "spans" { &mut long } else { &mut short }.push((name.clone(), ratio));
            if call == "spans" { &mut long_with_avx2 } else { &mut short_with_avx2 }
                .push((name.clone(), least[1] / least[2]));
        }
        builds.push((name.clone(), build_ratio));
        let [ours, theirs] = [0, 1].map(|which| number(text.len() as f64 / least[which] / 1e6));
        let [our_build, their_build] = [0, 1].map(|which| number(built[which] * 1e6));
        table.row([
            name,
            call,
            whole(found),
            ours,
            theirs,
            times(ratio),
            our_build,
            their_build,
            times(build_ratio),
        ]);
    }
    let mut targets = Targets::new();
    for (what, ratios, with_avx2, mean, worst) in [
        ("`find_iter`", &long, &long_with_avx2[..], 2.0, 0.7),
        ("one `is_match` a line or field", &short, &short_with_avx2, 1.0, 0.5),
        ("building", &builds, &[], 1.0, 0.3),
    ] {
        targets.mean(what, ratios, mean);
        targets.mean_with_avx2(with_avx2);
        targets.worst(what, ratios, Goal::AtLeast(worst), "×");
    }
    let note = "MB/s on one thread. A build includes one call on 40 bytes. The log is generated. \
        The means leave out the rows that read almost none of their text.";
    let mut report = targets.report(&[&table], note);
    if !long.is_empty() && !short.is_empty() {
        report.charts.push((
            "calls".into(),
            chart::ratios(
                "Exact calls, beside regex",
                &[("find_iter", long), ("is_match", short)],
            )?,
        ));
    }
    Ok(report)
}
