//! The approx rows beside Vectorscan.

use anyhow::{Context, Result, ensure};
use automaton_core::Kernel;
use benches::corpus::Corpora;
use benches::engine::Engine;
use benches::peers::Vectorscan;
use benches::timing::prefix;
use benches::workload::{Job, Workload, data};
use criterion::{Criterion, SamplingMode, Throughput};
use std::hint::black_box;
use std::time::Duration;

/// Vectorscan takes seconds for a whole corpus on some rows, so both scan this much.
const SCANNED: usize = 1 << 22;

fn main() -> Result<()> {
    if !benches::under_cargo_bench() {
        return Ok(());
    }
    let vectorscan = Vectorscan::load().context("Vectorscan is missing (libvectorscan-dev)")?;
    let corpora = Corpora::prepare(None)?;
    let mut criterion = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(200))
        .measurement_time(Duration::from_secs(1))
        .configure_from_args();
    for row in Workload::load(&data("workloads.tsv"))?.iter().filter(|row| row.job == Job::Approx) {
        let corpus = corpora.get(&row.corpus)?;
        let text = prefix(&corpus.text, SCANNED);
        let ours = Engine::Approx.with_kernel(row, Kernel::Auto)?;
        let mut group = criterion.benchmark_group(&row.name);
        group.sampling_mode(SamplingMode::Flat).throughput(Throughput::Bytes(text.len() as u64));
        group.bench_function("approx-weighted", |b| b.iter(|| ours.count(black_box(text))));
        match vectorscan.compile(row, corpus.ascii) {
            Ok(mut theirs) => {
                ensure!(theirs.count(text) == ours.count(text), "{}: the counts differ", row.name);
                group.bench_function("vectorscan", |b| b.iter(|| theirs.count(black_box(text))));
            }
            Err(reason) => println!("{}: Vectorscan refuses: {reason}", row.name),
        }
    }
    criterion.final_summary();
    Ok(())
}
