//! Builds the Python package, and checks it in an environment of its own.
//!
//! `cargo xtask python` builds a wheel with maturin, installs it in `target/python`, and runs the
//! linters and the tests there. Last, it installs the wheel in a fresh environment and makes one
//! search, as a user would.

use crate::{output, root, snapshot, target_folder};
use anyhow::{Context, Result, ensure};
use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

pub(crate) const PACKAGE: &str = "crates/bitrex-py";
const PROGRAM: &str = "import bitrex; print(bitrex.search('colour', 'a color', max_cost=1).span())";

/// Builds the wheel, and runs ruff, mypy and pytest
#[derive(Debug, clap::Parser)]
pub struct Python {
    /// Only build the wheel, and install it in target/python
    #[arg(long, conflicts_with_all = ["spark", "installs"])]
    build_only: bool,
    /// Also run the recipe for Spark, on two local workers; it needs Java
    #[arg(long)]
    spark: bool,
    /// Also install from git, which builds it again
    #[arg(long)]
    installs: bool,
}

/// A virtual environment.
pub(crate) struct Environment(PathBuf);

impl Environment {
    /// Made by `$PYTHON` or `python3`, unless it is there already.
    fn at(folder: PathBuf) -> Result<Self> {
        let environment = Self(folder);
        if output(environment.module("pip").arg("--version")).is_err() {
            let python = std::env::var_os("PYTHON").unwrap_or("python3".into());
            run(Command::new(python).args(["-m", "venv", "--clear"]).arg(&environment.0))?;
        }
        Ok(environment)
    }

    /// The environment in `target/python`, with the usual tools and the packages in `more`.
    pub(crate) fn with_tools(more: &[&str]) -> Result<Self> {
        let tools = Self::at(target_folder().join("python"))?;
        run(tools
            .module("pip")
            .args(["install", "--quiet", "-r", "requirements-dev.txt"])
            .args(more))?;
        Ok(tools)
    }

    /// The environment in `target/python`, with the tools and the working tree's wheel installed.
    /// The wheel's path is returned too.
    pub(crate) fn with_package(has_spark: bool) -> Result<(Self, PathBuf)> {
        let tools = Self::with_tools(has_spark.then_some("pyspark~=4.0").as_slice())?;
        let mut maturin = tools.maturin();
        let wheel = built(
            maturin.args(["build", "--release", "--locked"]),
            &target_folder().join("wheels"),
        )?;
        run(tools.module("pip").args(["install", "--quiet", "--force-reinstall"]).arg(&wheel))?;
        Ok((tools, wheel))
    }

    pub(crate) fn maturin(&self) -> Command {
        let mut maturin = self.module("maturin");
        maturin.env("PYO3_PYTHON", self.python().get_program());
        maturin.env("CARGO_ZIGBUILD_PYTHON_PATH", self.python().get_program());
        maturin
    }

    pub(crate) fn python(&self) -> Command {
        let mut python =
            Command::new(self.0.join(if cfg!(windows) { "Scripts/python" } else { "bin/python" }));
        python.env("PIP_DISABLE_PIP_VERSION_CHECK", "1");
        python
    }

    /// A command that runs a Python module in the package's folder.
    pub(crate) fn module(&self, name: &str) -> Command {
        let mut python = self.python();
        python.args(["-m", name]).current_dir(root().join(PACKAGE));
        python
    }
}

fn run(command: &mut Command) -> Result<()> {
    let status = command.status().with_context(|| format!("cannot run {command:?}"))?;
    ensure!(status.success(), "{command:?} ended with {status}");
    Ok(())
}

/// Has maturin make one file in a folder of its own, and returns it.
pub(crate) fn built(maturin: &mut Command, folder: &Path) -> Result<PathBuf> {
    _ = fs::remove_dir_all(folder);
    run(maturin.arg("--out").arg(folder))?;
    Ok(fs::read_dir(folder)?.next().context("maturin made nothing")??.path())
}

/// Installs the package in a fresh environment outside the checkout, and searches.
pub(crate) fn install(source: &OsStr) -> Result<()> {
    println!("installing {}", source.display());
    let folder = tempfile::tempdir()?;
    let fresh = Environment::at(folder.path().join("environment"))?;
    let mut pip = fresh.module("pip");
    run(pip
        .current_dir(&folder)
        .env_remove("CARGO_TARGET_DIR")
        .env("MATURIN_PEP517_ARGS", "--locked --profile dev")
        .env("CARGO_PROFILE_DEV_OPT_LEVEL", "0")
        .args(["install", "--quiet", "--no-cache-dir"])
        .arg(source))?;
    let printed = output(fresh.python().current_dir(&folder).args(["-c", PROGRAM]))?;
    ensure!(printed.trim() == "(2, 7)", "the installed package printed {printed:?}");
    Ok(())
}

impl Python {
    /// Stops at the first check that fails.
    pub fn run(&self) -> Result<()> {
        let (tools, wheel) = Environment::with_package(self.spark)?;
        if self.build_only {
            return Ok(());
        }
        run(tools.module("ruff").current_dir(root()).arg("check"))?;
        run(tools.module("ruff").current_dir(root()).args(["format", "--check"]))?;
        run(tools.module("mypy").arg("python/bitrex"))?;
        run(tools.module("pytest").arg("--quiet").args(self.spark.then_some("--spark")))?;
        let mut fronts = crate::cargo();
        fronts.args("test --quiet --workspace --test suite fronts::".split(' '));
        run(fronts.env("BITREX_PYTHON", tools.python().get_program()))?;
        install(wheel.as_os_str())?;
        if self.installs {
            let folder = tempfile::tempdir()?;
            install(format!("git+{}#subdirectory={PACKAGE}", snapshot(folder.path())?).as_ref())?;
        }
        println!("The wheel is {}.", wheel.display());
        Ok(())
    }
}
