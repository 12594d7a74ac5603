//! The release's Python package and today's: their signatures, results and pickles, which
//! `programs/compat.py` compares, and the release's own tests.

use super::Tree;
use crate::python::{Environment, PACKAGE, built};
use crate::{output, root};
use anyhow::{Context, Result, ensure};
use std::fs;
use std::path::PathBuf;

/// Returns how many of the release's tests passed. The tests named in `lifted` are skipped.
pub fn check(release: &Tree, lifted: &[(&str, &str)], seed: u64, patterns: u64) -> Result<usize> {
    let (tools, _) = Environment::with_package(false)?;
    let (program, record) =
        (root().join("xtask/programs/compat.py"), release.target.join("record"));
    let mut recorder = tools.python();
    recorder.env("PYTHONPATH", installed(release, &tools)?).arg(&program).arg("record");
    output(recorder.arg(&record).args([seed, patterns].map(|number| number.to_string())))?;
    output(tools.python().env_remove("PYTHONPATH").arg(&program).arg("check").arg(&record))?;

    let mut pytest = tools.module("pytest");
    pytest.current_dir(release.sources.join(PACKAGE)).env_remove("PYTHONPATH").arg("--quiet");
    let printed = output(pytest.args(lifted.iter().flat_map(|test| ["--deselect", test.0])))?;
    let summary = printed.lines().last().unwrap_or_default();
    let passed = summary.split_once(" passed").and_then(|(count, _)| count.parse().ok());
    let passed = passed.with_context(|| format!("pytest gave no count of tests:\n{printed}"))?;
    ensure!(passed > 100, "only {passed} tests ran:\n{printed}");
    Ok(passed)
}

/// Builds the release's package in the dev profile, and returns a folder to import it from.
fn installed(release: &Tree, tools: &Environment) -> Result<PathBuf> {
    let mut maturin = tools.maturin();
    release.set_up(maturin.current_dir(release.sources.join(PACKAGE)).args(["build", "--locked"]));
    // Its searches are so short that optimising would take longer than they do.
    maturin.env("CARGO_PROFILE_DEV_OPT_LEVEL", "0");
    let wheel = built(&mut maturin, &release.target.join("wheels"))?;
    let folder = release.target.join("package");
    _ = fs::remove_dir_all(&folder);
    output(tools.module("pip").args(["install", "--quiet", "--target"]).arg(&folder).arg(wheel))?;
    Ok(folder)
}
