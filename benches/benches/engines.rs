//! Building and scanning with each engine, with its default kernel and its paper's.

use anyhow::Result;
use automaton_core::Kernel;
use benches::corpus::Corpora;
use benches::engine::Engine;
use benches::timing::prefix;
use benches::workload::{Workload, data};
use criterion::{BenchmarkId, Criterion, Throughput};
use std::hint::black_box;
use std::time::Duration;

/// The papers' kernels are slow, so all scan this much of the corpus.
const SCANNED: usize = 1 << 18;

fn main() -> Result<()> {
    if !benches::under_cargo_bench() {
        return Ok(());
    }
    let mut criterion = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(100))
        .measurement_time(Duration::from_millis(400))
        .configure_from_args();
    let corpora = Corpora::prepare(None)?;
    for row in Workload::load(&data("workloads.tsv"))? {
        let text = prefix(&corpora.get(&row.corpus)?.text, SCANNED);
        for engine in Engine::all_for(row.job) {
            for (kernel, name) in [(Kernel::Auto, "default"), (Kernel::Paper, "paper")] {
                let id = BenchmarkId::new(format!("{}/{name}", engine.name()), &row.name);
                let built = engine.with_kernel(&row, kernel)?;
                criterion
                    .benchmark_group("build")
                    .bench_function(id.clone(), |b| b.iter(|| engine.with_kernel(&row, kernel)));
                criterion
                    .benchmark_group("scan")
                    .throughput(Throughput::Bytes(text.len() as u64))
                    .bench_function(id, |b| b.iter(|| built.count(black_box(text))));
            }
        }
    }
    criterion.final_summary();
    Ok(())
}
