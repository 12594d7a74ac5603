//! Holding the working tree to each release.

mod api;
mod calls;
mod examples;

use crate::{output, root};
use anyhow::{Context, Result};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

/// One release.
struct Release {
    commit: &'static str,
    /// Its tests that assert what was never promised or has been corrected, each with the reason.
    lifted: &'static [(&'static str, &'static str)],
    /// Whether it has parts, groups, rules for ties and overlaps.
    has_parts: bool,
}

const RELEASES: [Release; 2] = [
    Release {
        commit: "a546c62",
        has_parts: false,
        lifted: &[
            (
                "errors_name_the_cause_and_the_flag",
                "the limit on positions is for each word of a list",
            ),
            ("what_other_engines_have_is_refused_by_name", "TRE's `{~1}` is a part"),
            ("less_and_less_memory", "`Info::kernel` is prose, and says why a fallback runs"),
            ("where_tre_agrep_differs", "TRE's `{~1}` is a part"),
        ],
    },
    Release {
        commit: "834dfef",
        has_parts: true,
        lifted: &[
            (
                "both_spellings_limit_each_kind_of_edit",
                "a budget that names kinds of edit forbids the others",
            ),
            ("a_bad_row_is_refused_with_its_line", "the names of patterns may repeat"),
            (
                "a_pattern_file_may_come_in_any_ordinary_form",
                "a title that is skipped gets a warning",
            ),
        ],
    },
];

/// The libraries that they published.
const LIBRARIES: [&str; 8] = [
    "automaton-core",
    "re-syntax",
    "thompson",
    "glushkov-bitpar",
    "dual-pa",
    "bille-sim",
    "approx-weighted",
    "shortest-substring",
];

/// Checks that what worked with each release still does
#[derive(Debug, clap::Args)]
pub struct Compat {
    /// The checks to run [default: all]
    checks: Vec<Check>,
    /// Only the release with this commit
    #[arg(long, value_name = "COMMIT", value_parser = RELEASES.map(|release| release.commit))]
    release: Option<String>,
    /// The seed of the calls of the command
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// How many calls to compare
    #[arg(long, value_name = "N", default_value_t = 2000)]
    calls: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
enum Check {
    /// Every public item of the release is still there, with its signature
    Api,
    /// The release's tests and doc examples pass with today's crates
    Examples,
    /// Both commands print the same
    Calls,
}

/// The release's files or today's, and a folder of its own to build them in.
struct Tree {
    sources: PathBuf,
    target: PathBuf,
}

impl Compat {
    /// Stops at the first check that fails.
    pub fn run(&self) -> Result<()> {
        let is_wanted =
            |release: &&Release| self.release.as_ref().is_none_or(|only| only == release.commit);
        RELEASES.iter().filter(is_wanted).try_for_each(|release| self.hold_to(release))
    }

    fn hold_to(&self, &Release { commit, lifted, has_parts }: &Release) -> Result<()> {
        let target = std::env::var_os("CARGO_TARGET_DIR").unwrap_or("target".into());
        let folder = root().join(target).join("compat");
        let release =
            Tree { sources: folder.join(commit), target: folder.join(format!("{commit}-target")) };
        let today = Tree { sources: root().to_owned(), target: folder.join("now") };
        unpack_release(commit, &release.sources)?;
        let wants = |check| self.checks.is_empty() || self.checks.contains(&check);
        if wants(Check::Api) {
            let items = api::check(&release, &today)?;
            println!("All {items} public items of {commit} are still there.");
        }
        if wants(Check::Examples) {
            let tests = examples::check(&release, &today, lifted, &folder.join("examples"))?;
            println!("{tests} tests and doc examples of {commit} pass.");
        }
        if wants(Check::Calls) {
            let found = calls::check(
                &release.command()?,
                &today.command()?,
                has_parts,
                self.seed,
                self.calls,
            )?;
            println!(
                "The commands of {commit} and today agree on {} calls, {found} of them with a match.",
                self.calls
            );
        }
        Ok(())
    }
}

impl Tree {
    /// `cargo`, for quick builds rather than quick programs.
    fn cargo(&self, subcommand: &str) -> Command {
        let mut cargo = crate::cargo();
        cargo.current_dir(&self.sources).arg(subcommand).env("CARGO_TARGET_DIR", &self.target);
        cargo.env("CARGO_INCREMENTAL", "0").env("CARGO_PROFILE_DEV_DEBUG", "false");
        cargo.env("CARGO_PROFILE_DEV_OPT_LEVEL", "1").env_remove("RUSTDOCFLAGS");
        cargo
    }

    /// Builds the command.
    fn command(&self) -> Result<PathBuf> {
        output(self.cargo("build").args(["--package", "bitrex"]))?;
        Ok(self.target.join("debug/bitrex").with_extension(std::env::consts::EXE_EXTENSION))
    }
}

fn unpack_release(commit: &str, folder: &Path) -> Result<()> {
    if folder.join("Cargo.toml").exists() {
        return Ok(());
    }
    fs::create_dir_all(folder)?;
    let archive = folder.with_extension("tar");
    let mut git = Command::new("git");
    output(git.current_dir(root()).args(["archive", commit, "--output"]).arg(&archive))
        .with_context(|| {
            format!("cannot read {commit}; a shallow clone needs git fetch --unshallow")
        })?;
    output(Command::new("tar").arg("-xf").arg(archive).current_dir(folder)).map(drop)
}

/// The files below a folder whose names end so, in order. A folder that is absent has none.
fn files(folder: &Path, ending: &str) -> Result<Vec<PathBuf>> {
    let mut found = Vec::new();
    for entry in fs::read_dir(folder).into_iter().flatten() {
        let path = entry?.path();
        if path.is_dir() {
            found.extend(files(&path, ending)?);
        } else if path.extension().is_some_and(|own| own == ending) {
            found.push(path);
        }
    }
    found.sort();
    Ok(found)
}
