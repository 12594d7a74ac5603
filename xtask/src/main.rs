//! `cargo xtask`: the command line of the tests and the upkeep. Each subcommand, such as
//! `cargo xtask difftest --seed 3`, is one call of this package's library.

use anyhow::{Result, bail, ensure};
use clap::Parser;
use clap::builder::PossibleValuesParser;
use std::ffi::OsString;
use std::io::IsTerminal;
use std::process::ExitCode;
use std::sync::atomic::{AtomicU64, Ordering};
use xtask::difftest::{Coverage, Plan, Replay, every_length};
use xtask::engines;

/// Differential testing and upkeep of the workspace
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Compares every engine with the oracles
    Difftest {
        #[command(flatten)]
        plan: Plan,
        /// Only these engines
        #[arg(long, value_delimiter = ',')]
        #[arg(value_parser = PossibleValuesParser::new(engines::all().map(|engine| engine.name)))]
        engine: Vec<String>,
    },
    Replay(Replay),
    /// Tries every kernel on haystacks of every length, for valgrind to watch
    Lengths {
        /// The greatest length
        #[arg(default_value_t = 1100)]
        longest: usize,
    },
    /// Packages every crate, then builds and installs from the packages and from git
    ReleaseCheck,
    /// Builds the crates, the wheel, the source package and an archive of the command into
    /// target/dist
    Dist,
    Compat(xtask::Compat),
    Python(xtask::Python),
    Tune(xtask::Tune),
    /// Runs a cargo command for 64-bit ARM under qemu, such as `test --workspace`
    #[command(disable_help_flag = true)]
    Arm {
        #[arg(required = true, trailing_var_arg = true, allow_hyphen_values = true)]
        arguments: Vec<OsString>,
    },
    /// Runs the benchmarks beside the peers
    #[command(disable_help_flag = true)]
    Bench {
        #[arg(trailing_var_arg = true, allow_hyphen_values = true)]
        arguments: Vec<OsString>,
    },
}

fn main() -> ExitCode {
    let outcome = match Task::parse() {
        Task::Difftest { plan, engine } => difftest(&plan, &engine),
        Task::Replay(case) => {
            case.run().map(|n| println!("settings that agree with the oracle: {n}"))
        }
        Task::Lengths { longest } => lengths(longest),
        Task::ReleaseCheck => xtask::release_check(),
        Task::Dist => xtask::dist(),
        Task::Compat(compat) => compat.run(),
        Task::Python(python) => python.run(),
        Task::Tune(tune) => tune.run(),
        Task::Arm { arguments } => xtask::arm(&arguments),
        Task::Bench { arguments } => bench(&arguments),
    };
    outcome.map_or_else(
        |error| {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}

fn difftest(plan: &Plan, names: &[String]) -> Result<()> {
    let is_chosen = |name: &str| names.is_empty() || names.iter().any(|chosen| chosen == name);
    let engines = Vec::from_iter(engines::all().filter(|engine| is_chosen(engine.name)));

    // Shrinking makes a panic again and again. Where it is first seen is enough.
    let (report, first) = (std::panic::take_hook(), std::sync::Once::new());
    std::panic::set_hook(Box::new(move |panic| first.call_once(|| report(panic))));

    let (period, end) = if std::io::stderr().is_terminal() { (1, '\r') } else { (10, '\n') };
    let shown = AtomicU64::new(0);
    let (coverage, found) = plan.run(&engines, |elapsed, cases| {
        let tick = elapsed.as_secs() / period;
        if shown.fetch_max(tick, Ordering::Relaxed) < tick {
            eprint!("{} s: {cases} cases{end}", elapsed.as_secs());
        }
    });
    println!("{coverage}\n");
    if let Some(found) = found {
        bail!(found);
    }
    match check_that_all_ran(&coverage) {
        Err(never_ran) if plan.length.is_some() || plan.auto || plan.batch.is_some() => {
            println!("In so narrow a run {never_ran}.")
        }
        outcome => outcome?,
    }
    println!("All engines agree (seed {}).", plan.seed);
    Ok(())
}

fn lengths(longest: usize) -> Result<()> {
    // Inside a pool of one thread, nothing waits on another and all kernels are tallied.
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build()?;
    let coverage = pool.install(|| every_length(longest))?;
    println!("{coverage}\n");
    check_that_all_ran(&coverage)
}

fn check_that_all_ran(coverage: &Coverage) -> Result<()> {
    let never_ran = coverage.never_ran();
    ensure!(never_ran.is_empty(), "these never ran: {}", never_ran.join(", "));
    Ok(())
}

fn bench(arguments: &[OsString]) -> Result<()> {
    let run = ["run", "--profile=bench", "-p", "benches", "--bin", "bench", "--"];
    let status = xtask::cargo().args(run).args(arguments).status()?;
    ensure!(status.success(), "the benchmark ended with {status}");
    Ok(())
}
