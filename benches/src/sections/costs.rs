//! What a search costs besides the scan: building, one short call, and memory.

use super::Bench;
use crate::engine::{Built, Engine};
use crate::peers::Counts;
use crate::report::{Report, Table, number, times, whole};
use crate::targets::{Goal, Targets};
use crate::timing;
use anyhow::Result;
use automaton_core::Kernel;
use std::hint::black_box;

/// The target for building holds up to this many positions.
const SMALL_PATTERN: usize = 64;
const CALL_BYTES: usize = 100;
const CALLS: usize = 1000;

pub fn build(bench: &Bench) -> Result<Report> {
    let mut table = Table::new(["Workload", "Engine", "Positions", "µs"]);
    let mut small = Vec::new();
    for row in &bench.rows {
        for engine in Engine::all_for(row.job) {
            // Asking for `info` makes an engine finish what it has put off.
            let build =
                || engine.build(row, bench.options).map(|built| (built.info().positions, built));
            let (seconds, built) = timing::best(|| timing::on_thread(build));
            let positions = built?.0;
            if positions <= SMALL_PATTERN {
                small.push((format!("{}, {}", row.name, engine.name()), seconds * 1e6));
            }
            let cells = [engine.name().into(), whole(positions), number(seconds * 1e6)];
            table.row([row.name.clone()].into_iter().chain(cells));
        }
    }
    let mut targets = Targets::new();
    targets.worst("up to 64 positions", &small, Goal::AtMost(1000.0), " µs");
    Ok(targets
        .report(&[&table], "From the pattern's text to an engine with the tables for a long scan."))
}

pub fn call(bench: &Bench) -> Result<Report> {
    let mut table = Table::new(["Workload", "Default", "Paper", "Ratio", "Allocations"]);
    let (mut ratios, mut allocations) = (Vec::new(), Vec::new());
    for row in &bench.rows {
        let case = bench.case(row)?;
        let text = &case.corpus.text;
        let starts = (0..CALLS).map(|index| timing::prefix(text, text.len() / CALLS * index).len());
        let haystacks: Vec<&[u8]> =
            starts.map(|at| timing::prefix(&text[at..], CALL_BYTES)).collect();
        let calls =
            |built: &Built| haystacks.iter().map(|&h| built.count(black_box(h))).sum::<usize>();

        // Asking for `info` makes an engine finish what it has put off.
        case.built.info();
        case.built.count(haystacks[0]);
        let allocated = allocation_counter::measure(|| _ = calls(&case.built)).count_total;
        let paper = case.engine.with_kernel(row, Kernel::Paper)?;
        let [ours, paper] =
            [&case.built, &paper].map(|built| timing::best(|| timing::on_thread(|| calls(built))));
        bench.check(ours.1 == paper.1, || format!("{}: short calls differ by kernel", row.name));

        ratios.push((row.name.clone(), ours.0 / paper.0));
        allocations.push((row.name.clone(), allocated as f64));
        let each = |seconds: f64| number(seconds * 1e9 / CALLS as f64);
        let ratio = times(ours.0 / paper.0);
        table.row([row.name.clone(), each(ours.0), each(paper.0), ratio, allocated.to_string()]);
    }
    let mut targets = Targets::new();
    targets.worst("time over the paper's", &ratios, Goal::AtMost(1.0), "×");
    targets.worst("allocations after the first call", &allocations, Goal::AtMost(0.0), "");
    let note =
        "Nanoseconds to count the hits in 100 bytes: the mean of 1,000 pieces of the corpus.";
    Ok(targets.report(&[&table], note))
}

pub fn memory(bench: &Bench) -> Result<Report> {
    let mut table = Table::new(["Workload", "Kernel", "Tables", "Peak"]);
    let mut peaks = Vec::new();
    for row in &bench.rows {
        let case = bench.case(row)?;
        let text = &case.corpus.text;
        let mut count = Ok(0);
        let search =
            || count = case.engine.build(row, bench.options).map(|built| built.count(text));
        let peak = allocation_counter::measure(search).bytes_max as usize;
        case.check(case.engine.name(), text.len(), count?, Counts::Ends);
        peaks.push((row.name.clone(), peak as f64 / f64::from(1 << 20)));
        let info = case.built.info();
        let [tables, peak] = [info.table_bytes, peak].map(|bytes| whole(bytes.div_ceil(1 << 10)));
        table.row([&row.name, &info.kernel, &tables, &peak]);
    }
    let mut targets = Targets::new();
    targets.worst("peak", &peaks, Goal::AtMost(16.0), " MiB");
    let note = "KiB of heap beyond the haystack, while building and searching the whole corpus.";
    Ok(targets.report(&[&table], note))
}
