//! Time against the length of texts that are made to be hard.

use super::Bench;
use crate::engine::{Built, Engine};
use crate::report::{Report, Table, number, times, whole};
use crate::targets::{Goal, Targets};
use crate::timing;
use crate::workload::{Job, Workload};
use anyhow::Result;
use automaton_core::Kernel;

/// The length at 1×, unless the paper's kernel would take well over `LIMIT` seconds on it.
const SHORT: usize = 1_000_000;
const LIMIT: f64 = 0.004;

/// What is hard, the pattern, and the string whose repeats are the text.
const HARD: [(&str, &str, &str); 9] = [
    ("nested loops", "(a*)*b", "a"),
    ("loops of two lengths", "(aa)+(aaa)+b", "a"),
    ("many live states", "[ab]*a[ab]{200}c", "a"),
    ("a long loop that stays live", "x(ab|ba)*y", "xabbaabbaabbaabbaabbaabbaabbaabbaabbaabba"),
    ("the literal everywhere", "needle[0-9]+x", "needle"),
    ("the rare bytes everywhere", "zqzqzqzqzqzqe", "zq"),
    ("every prefix everywhere", "(abcdefgh|bcdefgha|cdefghab)[0-9]{4}", "abcdefgh"),
    ("a piece everywhere", "abcdefghijklmnopqrstuvwx", "abcdefghijkl"),
    ("a match everywhere", "a[ab]*a", "a"),
];

/// For `find_iter`: the pattern, and the string whose repeats are one line.
const SPANS: [(&str, &str); 4] =
    [("[a-z]+", "a"), ("[a-z]+", "word "), ("a.*b", "ab"), ("a.*b", "a")];

fn repeated(unit: &str, len: usize) -> Vec<u8> {
    unit.bytes().cycle().take(len).collect()
}

pub fn compare(bench: &Bench) -> Result<Report> {
    let mut ends = Table::new([
        "Text",
        "Pattern",
        "Engine",
        "Bytes at 1×",
        "Default, ns/byte",
        "Default, 10× / 1×",
        "Paper, 10× / 1×",
        "Default / paper",
    ]);
    let (mut growths, mut slowdowns) = (Vec::new(), Vec::new());
    for (what, pattern, unit) in HARD {
        let text = repeated(unit, 10 * SHORT);
        for (job, k) in [(Job::Exact, 0), (Job::Approx, 1), (Job::Shortest, 0)] {
            let row = Workload::of(job, pattern, k);
            for engine in Engine::all_for(job) {
                let default = engine.build(&row, bench.options)?;
                let paper = engine.with_kernel(&row, Kernel::Paper)?;
                let len = timing::within(LIMIT, &text[..SHORT], |text| paper.count(text)).bytes;
                let [default, paper] = [default, paper].map(|built| {
                    [len, 10 * len].map(|len| timing::whole(&text[..len], |text| built.count(text)))
                });
                let name = format!("{what}, {}", engine.name());
                bench.check(default[1].count == paper[1].count, || {
                    format!("{name}: kernels differ")
                });
                let growth = [default, paper].map(|[short, long]| long.seconds / short.seconds);
                let slowdown = default[1].seconds / paper[1].seconds;
                growths.push((name.clone(), growth[0].max(growth[1])));
                slowdowns.push((name, slowdown));
                ends.row([
                    what.into(),
                    format!("`{pattern}`"),
                    engine.name().into(),
                    whole(len),
                    number(1e3 / default[1].speed()),
                    times(growth[0]),
                    times(growth[1]),
                    times(slowdown),
                ]);
            }
        }
    }
    let spans = spans(bench, &mut growths)?;
    let mut targets = Targets::new();
    targets.worst("time at 10× over time at 1×", &growths, Goal::AtMost(20.0), "×");
    targets.worst("default's time over the paper's", &slowdowns, Goal::AtMost(2.0), "×");
    let note = "Linear time gives a ratio near 10, a little more once the text leaves the cache, \
                and quadratic time 100. `approx-weighted` runs at k = 1.";
    Ok(targets.report(&[&ends, &spans], note))
}

fn spans(bench: &Bench, growths: &mut Vec<(String, f64)>) -> Result<Table> {
    let header = ["`find_iter`", "Line", "Engine", "1 MB, ms", "10 MB, ms", "10× / 1×"];
    let mut table = Table::new(header);
    for (pattern, unit) in SPANS {
        let text = repeated(unit, 10 * SHORT);
        for (job, k) in [(Job::Exact, 0), (Job::Approx, 1), (Job::Shortest, 0)] {
            let engine = Engine::for_job(job);
            let built: Built = engine.build(&Workload::of(job, pattern, k), bench.options)?;
            let [short, long] = [SHORT, 10 * SHORT]
                .map(|len| timing::on_thread(|| built.count_spans(&text[..len])).0);
            growths.push((format!("`{pattern}` spans, {}", engine.name()), long / short));
            table.row([
                format!("`{pattern}`"),
                format!("`{unit}` repeated"),
                engine.name().into(),
                number(short * 1e3),
                number(long * 1e3),
                times(long / short),
            ]);
        }
    }
    Ok(table)
}
