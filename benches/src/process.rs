//! Timing whole programs.

use crate::timing;
use anyhow::Result;
use std::ffi::OsStr;
use std::fs::File;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus, Stdio};

/// Builds the `bitrex` command.
pub fn bitrex() -> Result<PathBuf> {
    built("bitrex", "bitrex")
}

/// Builds a program of the workspace.
pub fn built(package: &str, program: &str) -> Result<PathBuf> {
    let target = crate::target_dir();
    let mut build = crate::cargo_build(crate::root(), &target);
    crate::output_of(build.args(["--package", package, "--bin", program]))?;
    Ok(target.join("release").join(program))
}

/// The best time of a program by the clock, and what it printed.
pub struct Run {
    pub seconds: f64,
    pub printed: String,
}

/// One run, with the output going to a file.
fn once(command: &mut Command) -> (f64, std::io::Result<ExitStatus>) {
    _ = std::fs::remove_file(printed());
    let file = File::create(printed());
    command.env("LC_ALL", "C").stdin(Stdio::null()).stderr(Stdio::null());
    timing::on_clock(|| command.stdout(file?).status())
}

fn printed() -> PathBuf {
    crate::target_dir().join("printed.txt")
}

/// Times programs in turns. One that the machine lacks, or that fails, is named and has no run.
pub fn in_turns(commands: &mut [Command]) -> Result<Vec<Option<Run>>> {
    let mut runs = Vec::new();
    for command in commands.iter_mut() {
        let (seconds, status) = once(command);
        let is_fine = status.as_ref().is_ok_and(|status| matches!(status.code(), Some(0 | 1)));
        if !is_fine {
            eprintln!("missing: {:.70}: {status:?}", format!("{command:?}"));
        }
        let printed = String::from_utf8_lossy(&std::fs::read(printed())?).into_owned();
        runs.push(is_fine.then_some(Run { seconds, printed }));
    }
    let least = timing::in_turns(commands.len(), |index| {
        runs[index].as_ref().map_or(0.0, |_| once(&mut commands[index]).0)
    });
    Ok(runs.into_iter().zip(least).map(|(run, seconds)| Some(Run { seconds, ..run? })).collect())
}

/// How much sooner two runs of a program end side by side than one after the other. Near 2, the
/// machine has a second processor to give.
pub fn gain_of_two(mut command: Command) -> Result<f64> {
    command.stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null());
    let mut started = Ok(());
    let least = timing::in_turns(2, |more| {
        let all = || {
            let children = (0..=more).map(|_| command.spawn()).collect::<Result<Vec<_>, _>>()?;
            children.into_iter().try_for_each(|mut child| child.wait().map(drop))
        };
        let (seconds, outcome) = timing::on_clock(all);
        started = outcome.and(std::mem::replace(&mut started, Ok(())));
        seconds
    });
    Ok(started.map(|()| 2.0 * least[0] / least[1])?)
}

/// Times one program.
pub fn time(command: Command) -> Result<Option<Run>> {
    Ok(in_turns(&mut [command])?.pop().flatten())
}

/// The most memory that a program takes, with its run, if GNU time is there to say.
pub fn peak_megabytes(program: &Command) -> Result<Option<(f64, Run)>> {
    let (measure, mut timed) = (crate::target_dir().join("peak.txt"), Command::new("time"));
    timed
        .args(["-f", "%M", "-o"])
        .arg(&measure)
        .arg(program.get_program())
        .args(program.get_args());
    let Some(run) = time(timed)? else { return Ok(None) };
    let kib: f64 = std::fs::read_to_string(measure)?.trim().parse()?;
    Ok(Some((kib * 1024.0 / 1e6, run)))
}

/// A program with the words of `line` as its arguments, and then a file.
pub fn command(program: impl AsRef<OsStr>, line: &str, file: &Path) -> Command {
    let mut command = Command::new(program);
    command.args(line.split_whitespace()).arg(file);
    command
}
