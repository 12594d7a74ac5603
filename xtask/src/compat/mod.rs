//! Holding the working tree to each release.
//!
//! Each release is unpacked from git and built beside the working tree. Four checks then compare
//! the two: the public items, the release's own tests, the command's output, and the Python
//! package. `cargo xtask compat api` runs only the first.

mod api;
mod calls;
mod examples;
mod python;

use crate::{output, root, target_folder};
use anyhow::{Context, Result};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

/// One release.
struct Release {
    commit: &'static str,
    /// The release's tests that are skipped, each with the reason. They assert what was never
    /// promised, or what has since been corrected.
    lifted: &'static [(&'static str, &'static str)],
    /// The tests of the release's Python package that are skipped, each with the reason.
    lifted_in_python: &'static [(&'static str, &'static str)],
    features: Features,
}

/// What a release can do. Each release can also do all that the earlier ones can.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Features {
    First,
    /// Parts, groups, rules for ties and overlaps.
    Parts,
    /// The Python package; swaps, overhang, error rates, winners and anchors.
    Python,
}

const TESTS_OF_SYMBOLS: (&str, &str) =
    ("a_part_costs_what_its_edits_do_and_k_caps_the_sum", "`{e<=1:[a-z]}` is no longer refused");

const RELEASES: [Release; 3] = [
    Release {
        commit: "a546c62",
        features: Features::First,
        lifted_in_python: &[],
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
        features: Features::Parts,
        lifted_in_python: &[],
        lifted: &[
            (
                "both_spellings_limit_each_kind_of_edit",
                "a budget that names kinds of edit forbids the others",
            ),
            TESTS_OF_SYMBOLS,
            ("a_bad_row_is_refused_with_its_line", "the names of patterns may repeat"),
            (
                "a_pattern_file_may_come_in_any_ordinary_form",
                "a title that is skipped gets a warning",
            ),
        ],
    },
    Release {
        commit: "544dac4",
        features: Features::Python,
        lifted_in_python: &[
            (
                "tests/test_bad_input.py::test_a_lazy_repetition_warns_where_it_would_matter",
                "the warning's advice is ties='first'",
            ),
            (
                "tests/test_bad_input.py::test_an_error_has_the_place[a(?=b)",
                "look-around is no longer refused",
            ),
            (
                "tests/test_bad_input.py::test_a_bad_keyword_is_named[keywords11",
                "ties='first' is no longer refused",
            ),
            (
                "tests/test_bad_input.py::test_bad_costs_and_replacements",
                "a pair of strings is no longer refused",
            ),
        ],
        lifted: &[
            (
                "a_lazy_repetition_gets_a_warning_where_its_span_shows",
                "the warning's advice is --ties first",
            ),
            TESTS_OF_SYMBOLS,
        ],
    },
];

/// The libraries that the releases published.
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
    /// The seed of the calls of the command and of Python
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// How many calls of the command to compare, and how many Python patterns
    #[arg(long, value_name = "N", default_value_t = 2000)]
    calls: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
enum Check {
    /// Every public item of the release is still there, with its signature
    Api,
    /// The release's tests and doc examples pass with today's crates
    Examples,
    /// The release's command and today's give equal output
    Calls,
    /// The Python package keeps its signatures and results, opens the release's pickles and passes
    /// its tests
    Python,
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

    fn hold_to(
        &self,
        &Release { commit, lifted, lifted_in_python, features }: &Release,
    ) -> Result<()> {
        let folder = target_folder().join("compat");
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
                features,
                self.seed,
                self.calls,
            )?;
            println!(
                "The commands of {commit} and today agree on {} calls, {found} of them with a match.",
                self.calls
            );
        }
        if wants(Check::Python) && features >= Features::Python {
            let tests = python::check(&release, lifted_in_python, self.seed, self.calls)?;
            println!(
                "The Python packages of {commit} and today agree on {} patterns and their pickles, and {tests} of its tests pass.",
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
        self.set_up(cargo.current_dir(&self.sources).arg(subcommand));
        cargo
    }

    /// Gives the tree's settings to `cargo`, or to a program that runs it.
    fn set_up(&self, builder: &mut Command) {
        builder.env("CARGO_TARGET_DIR", &self.target).env("CARGO_INCREMENTAL", "0");
        builder.env("CARGO_PROFILE_DEV_DEBUG", "false").env("CARGO_PROFILE_DEV_OPT_LEVEL", "1");
        builder.env_remove("RUSTDOCFLAGS");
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
    // Another check may be unpacking it too, so it appears at once or not at all.
    let parent = folder.parent().unwrap_or(folder);
    fs::create_dir_all(parent)?;
    let scratch = tempfile::tempdir_in(parent)?;
    let (archive, files) = (scratch.path().join("release.tar"), scratch.path().join("files"));
    fs::create_dir(&files)?;
    let mut git = Command::new("git");
    output(git.current_dir(root()).args(["archive", commit, "--output"]).arg(&archive))
        .with_context(|| {
            format!("cannot read {commit}; a shallow clone needs git fetch --unshallow")
        })?;
    output(Command::new("tar").arg("-xf").arg(archive).current_dir(&files))?;
    Ok(fs::rename(files, folder)
        .or_else(|error| folder.join("Cargo.toml").exists().then_some(()).ok_or(error))?)
}

/// The files below a folder that have the extension `ending`, sorted. A folder that is absent has
/// none.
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
