//! Our other kernels on the same rows: the papers', narrower vectors, and two threads.

use super::{BRIEF, Bench, PREFIX_NOTE};
use crate::engine::Engine;
use crate::peers::{Counts, Peer};
use crate::report::{Report, Table, times, whole};
use crate::targets::{Goal, Targets};
use crate::timing::{self, Timed};
use crate::workload::Job;
use anyhow::Result;
use automaton_core::kernel::vector;
use automaton_core::{Kernel, Simd};

/// Above this many MB/s, memory limits what a second thread can add.
const MEMORY_BOUND: f64 = 5000.0;

pub fn papers(bench: &Bench) -> Result<Report> {
    let mut targets = Targets::new();
    let exact =
        papers_beside(bench, Job::Exact, Peer::PikeVm, &[10.0, 10.0, 2.0, 1.0], &mut targets)?;
    let approx = papers_beside(bench, Job::Approx, Peer::Tre, &[10.0], &mut targets)?;
    let note = format!("MB/s with `Kernel::Paper`. {PREFIX_NOTE}");
    Ok(targets.report(&[&exact, &approx], &note))
}

/// `goals` has the target for each engine that can do the job.
fn papers_beside(
    bench: &Bench,
    job: Job,
    peer: Peer,
    goals: &[f64],
    targets: &mut Targets,
) -> Result<Table> {
    let engines = Engine::all_for(job);
    let names = engines.iter().map(|engine| engine.name());
    let mut table = Table::new(["Workload", peer.name()].into_iter().chain(names));
    let mut ratios = vec![Vec::new(); engines.len()];
    for row in bench.rows.iter().filter(|row| row.job == job) {
        let case = bench.case(row)?;
        let theirs = case.time_peer(peer, BRIEF);
        let mut cells = vec![row.name.clone(), case.peer_cell(theirs)];
        for (&engine, ratios) in engines.iter().zip(&mut ratios) {
            let ours = case.time_paper(engine)?;
            ratios.extend(theirs.speed().map(|speed| (row.name.clone(), ours.speed() / speed)));
            cells.push(case.cell(ours));
        }
        table.row(cells);
    }
    for ((engine, ratios), &goal) in engines.iter().zip(&ratios).zip(goals) {
        targets.mean(&format!("{} over {}", engine.name(), peer.name()), ratios, goal);
    }
    Ok(table)
}

pub fn vectors(bench: &Bench) -> Result<Report> {
    let mut table = Table::new([
        "Workload",
        "AVX-512",
        "AVX2",
        "Portable",
        "Paper",
        "AVX2 / AVX-512",
        "Portable / paper",
    ]);
    let (mut narrower, mut portable) = (Vec::new(), Vec::new());
    for row in &bench.rows {
        let case = bench.case(row)?;
        let mut runs = Vec::new();
        for simd in [Simd::Avx512, Simd::Avx2, Simd::None] {
            let mut options = bench.options;
            options.simd = simd;
            let built = case.engine.build(row, options)?;
            runs.push(
                (vector::name(vector::level(simd)) == simd).then(|| case.time(&built, BRIEF)),
            );
        }
        runs.push(Some(case.time_paper(case.engine)?));
        let mut cells = vec![row.name.clone()];
        cells.extend(runs.iter().map(|run| run.map_or("missing".into(), |run| case.cell(run))));
        for (list, over, under) in
            [(&mut narrower, runs[1], runs[0]), (&mut portable, runs[2], runs[3])]
        {
            let ratio = over.zip(under).map(|(over, under)| over.speed() / under.speed());
            list.extend(ratio.map(|ratio| (row.name.clone(), ratio)));
            cells.push(ratio.map(times).unwrap_or_default());
        }
        table.row(cells);
    }
    let mut targets = Targets::new();
    targets.mean("AVX2 over AVX-512", &narrower, 0.4);
    targets.worst("AVX2 over AVX-512", &narrower, Goal::AtLeast(0.4), "×");
    targets.worst("portable over paper", &portable, Goal::AtLeast(1.0), "×");
    Ok(targets.report(&[&table], &format!("MB/s. {PREFIX_NOTE}")))
}

pub fn threads(bench: &Bench) -> Result<Report> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(2).build()?;
    let mut table = Table::new(["Workload", "One thread", "Two threads", "Ratio"]);
    let mut ratios = Vec::new();
    for row in &bench.rows {
        let case = bench.case(row)?;
        let (built, text) = (&case.built, &case.corpus.text);
        let time = |who, search: &dyn Fn() -> usize| {
            let (seconds, count) = timing::best(|| timing::on_clock(search));
            case.check(who, text.len(), count, Counts::Ends);
            Timed { bytes: text.len(), seconds, count }
        };
        let one = time("one thread", &|| built.count(text));
        let two = time("two threads", &|| pool.install(|| built.par_count(text)));
        let ratio = two.speed() / one.speed();
        ratios.extend((one.speed() < MEMORY_BOUND).then(|| (row.name.clone(), ratio)));
        table.row([row.name.clone(), case.cell(one), case.cell(two), times(ratio)]);
    }
    let mut targets = Targets::new();
    targets.mean("rows below 5 GB/s", &ratios, 1.7);
    targets.worst("rows below 5 GB/s", &ratios, Goal::AtLeast(1.7), "×");
    let note = "MB/s by the clock. One thread counts the hits; two collect them in a vector.";
    Ok(targets.report(&[&table], note))
}

pub fn counts(bench: &Bench) -> Result<Report> {
    let mut table = Table::new(["Workload", "Engine", "Counted", "Expected"]);
    for row in bench.rows.iter().chain(&bench.more_rows) {
        let case = bench.case(row)?;
        for engine in Engine::all_for(row.job) {
            let text = &case.corpus.text;
            let count = engine.with_kernel(row, Kernel::Paper)?.count(text);
            case.check(engine.name(), text.len(), count, Counts::Ends);
            table.row([row.name.clone(), engine.name().into(), whole(count), whole(row.count)]);
        }
    }
    Ok(Report::of(&[&table], "Counts with `Kernel::Paper` on the whole corpus."))
}
