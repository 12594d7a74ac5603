//! Differential testing and upkeep of the workspace. `docs/testing.md` says how to use it.
//!
//! [`generate`] makes [cases](case), [`oracle`] says what the answers are by definition,
//! [`engines`] lists what is tested, and [`difftest`] compares the two and shrinks what differs.

mod arm;
pub mod case;
mod compat;
pub mod difftest;
mod dist;
pub mod engines;
pub mod generate;
mod notices;
pub mod oracle;
mod python;
mod release_check;
mod tune;

/// The Rust examples in README.md and docs/.
#[cfg(doctest)]
mod manual {
    include!(concat!(env!("OUT_DIR"), "/manual.rs"));
}

pub use arm::{arm, emulator};
pub use compat::Compat;
pub use dist::dist;
pub use python::Python;
pub use release_check::release_check;
pub use tune::Tune;

use anyhow::{Context, Result, ensure};
use std::path::{Path, PathBuf};
use std::process::Command;

/// The root of the workspace.
pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("this package is in the workspace")
}

/// Where cargo builds the workspace.
fn target_folder() -> PathBuf {
    root().join(std::env::var_os("CARGO_TARGET_DIR").unwrap_or("target".into()))
}

/// The `cargo` that is running this program, to be run from the root of the workspace.
pub fn cargo() -> Command {
    let mut cargo = Command::new(std::env::var_os("CARGO").unwrap_or("cargo".into()));
    cargo.current_dir(root());
    cargo
}

/// The standard output of a command that must succeed.
fn output(command: &mut Command) -> Result<String> {
    let output = command.output().with_context(|| format!("cannot run {command:?}"))?;
    let errors = String::from_utf8_lossy(&output.stderr);
    let (printed, status) = (String::from_utf8(output.stdout)?, output.status);
    ensure!(status.success(), "{command:?} ended with {status}:\n{printed}{errors}");
    Ok(printed)
}

/// Commits the working tree to a repository of its own in a folder, and returns that repository's
/// URL.
fn snapshot(folder: &Path) -> Result<String> {
    let repository = folder.join("bitrex.git");
    output(Command::new("git").args(["init", "--bare"]).arg(&repository))?;
    for arguments in ["add --all", "commit --no-verify --no-gpg-sign --message=Snapshot"] {
        let mut git = Command::new("git");
        git.current_dir(root()).env_remove("GIT_INDEX_FILE");
        git.arg("--git-dir").arg(&repository).arg("--work-tree=.");
        git.args(["-c", "user.name=release-check", "-c", "user.email="]);
        output(git.args(arguments.split(' ')))?;
    }
    Ok(format!("file://{}", repository.display()))
}
