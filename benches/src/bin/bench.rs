//! Runs the benchmark. See the package's README.

use anyhow::{Result, ensure};
use automaton_core::{Kernel, Options, Simd};
use benches::corpus::Corpora;
use benches::peers::Peers;
use benches::sections::{Bench, Section};
use benches::workload::{Workload, data};
use clap::{Parser, ValueEnum};
use std::path::PathBuf;
use std::time::Instant;

/// Times the engines beside their peers, checks every count, and prints the tables.
#[derive(Parser)]
#[command(name = "cargo xtask bench")]
struct Args {
    /// The sections to run [default: all but counts]
    sections: Vec<Section>,
    /// Only the rows of this job or corpus, or with this in their name
    #[arg(short, long, value_delimiter = ',', value_name = "FILTER,…")]
    rows: Vec<String>,
    /// Where the corpora are, or are to be written [default: $BITREX_CORPORA or target/corpora]
    #[arg(long, value_name = "DIR")]
    corpora: Option<PathBuf>,
    /// A table of workloads to run in place of the main one
    #[arg(long, value_name = "FILE")]
    workloads: Option<PathBuf>,
    /// The kernel to time in place of the default: paper, streams or lanes
    #[arg(long, value_parser = kernel)]
    kernel: Option<Kernel>,
    /// The widest vectors to use: avx512, avx2 or none
    #[arg(long, value_parser = simd)]
    simd: Option<Simd>,
    /// The seed of the sections that draw their patterns and texts
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// Leave the libraries that we compare with out
    #[arg(long)]
    no_peers: bool,
    /// Rewrite the sections' tables in docs/ and their charts in docs/charts
    #[arg(long, conflicts_with_all = ["rows", "workloads", "kernel", "simd", "no_peers"])]
    write: bool,
}

fn kernel(name: &str) -> Result<Kernel, &'static str> {
    let mut kernels = [Kernel::Auto, Kernel::Paper, Kernel::Streams, Kernel::Lanes].into_iter();
    let found = kernels.find(|kernel| format!("{kernel:?}").eq_ignore_ascii_case(name));
    found.ok_or("the kernels are auto, paper, streams and lanes")
}

fn simd(name: &str) -> Result<Simd, &'static str> {
    let mut levels = [Simd::Auto, Simd::Avx512, Simd::Avx2, Simd::None].into_iter();
    levels.find(|simd| simd.to_string() == name).ok_or("the levels are auto, avx512, avx2 and none")
}

fn main() -> Result<()> {
    let mut args = Args::parse();
    if args.sections.is_empty() {
        args.sections.extend(Section::value_variants().iter().filter(|&&s| s != Section::Counts));
    }
    let mut rows = Workload::load(&args.workloads.unwrap_or_else(|| data("workloads.tsv")))?;
    let mut more_rows = Workload::load(&data("more-workloads.tsv"))?;
    let picked =
        |row: &Workload| args.rows.is_empty() || args.rows.iter().any(|f| row.is_picked_by(f));
    rows.retain(picked);
    more_rows.retain(picked);

    let mut options = Options::default();
    (options.kernel, options.simd) =
        (args.kernel.unwrap_or_default(), args.simd.unwrap_or_default());
    let peers = (!args.no_peers).then(Peers::default);
    let corpora = Corpora::prepare(args.corpora)?;
    let bench = Bench {
        corpora,
        rows,
        more_rows,
        filters: args.rows.clone(),
        options,
        seed: args.seed,
        peers,
        faults: Default::default(),
    };

    let mut reports = Vec::new();
    for section in args.sections {
        let name = section.to_possible_value().expect("no section is hidden").get_name().to_owned();
        let start = Instant::now();
        let report = bench.run(section)?;
        println!("## {name}\n\n{}", report.markdown);
        eprintln!("{name} took {:.0} s", start.elapsed().as_secs_f64());
        reports.push((name, report));
    }
    ensure!(
        reports.iter().any(|(_, report)| !report.markdown.is_empty()),
        "no row matches {:?}",
        args.rows
    );
    let faults = bench.faults.take();
    ensure!(faults.is_empty(), "wrong counts, so nothing is written:\n{}", faults.join("\n"));
    if args.write {
        let machine = bench.run(Section::Machine)?.markdown;
        let mut tables = reports.iter().filter(|(_, report)| report.markdown != machine);
        tables.try_for_each(|(name, report)| report.write(name, &machine))?;
    }
    Ok(())
}
