#![doc = include_str!("../README.md")]

mod chart;
mod clarke_cormack;
mod classical;
pub mod corpus;
mod drawn;
pub mod engine;
mod made;
pub mod peers;
mod process;
pub mod report;
pub mod sections;
mod table;
mod targets;
pub mod timing;
pub mod workload;

use anyhow::{Context, Result, ensure};
use std::path::{Path, PathBuf};
use std::process::Command;

/// The root of the repository.
pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("the package is inside the workspace")
}

/// Whether `cargo bench` started this process. `cargo test --all-targets` also starts the criterion
/// benchmarks, and must not need the corpora.
pub fn under_cargo_bench() -> bool {
    std::env::args().any(|arg| arg == "--bench")
}

/// Where the benchmark keeps what it makes.
fn target_dir() -> PathBuf {
    std::env::var_os("CARGO_TARGET_DIR").map_or_else(|| root().join("target"), PathBuf::from)
}

/// `cargo build --release` for the package or workspace in `dir`.
fn cargo_build(dir: &Path, target_dir: &Path) -> Command {
    let mut cargo = Command::new(std::env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
    cargo.args(["build", "--quiet", "--release", "--manifest-path"]).arg(dir.join("Cargo.toml"));
    cargo.arg("--target-dir").arg(target_dir);
    cargo
}

/// What a command prints, or what it complained of if it failed.
fn output_of(command: &mut Command) -> Result<String> {
    let name = command.get_program().display().to_string();
    let output = command.output().with_context(|| format!("cannot run {name}"))?;
    let complaint = String::from_utf8_lossy(&output.stderr);
    ensure!(output.status.success(), "{name} failed: {}", complaint.trim());
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}
