//! Timing whole programs.

use crate::timing;
use anyhow::{Context, Result, ensure};
use std::fs::File;
use std::io::ErrorKind;
use std::path::PathBuf;
use std::process::{Command, Stdio};

/// Builds the `bitrex` command.
pub fn bitrex() -> Result<PathBuf> {
    let target = crate::target_dir();
    crate::output_of(crate::cargo_build(crate::root(), &target).args(["--package", "bitrex"]))?;
    Ok(target.join("release/bitrex"))
}

/// The best time of a program by the clock, and what it printed.
pub struct Run {
    pub seconds: f64,
    pub printed: String,
}

/// Times a program with its output going to a file, unless the machine lacks it.
pub fn time(command: &mut Command) -> Result<Option<Run>> {
    let path = crate::target_dir().join("printed.txt");
    command.env("LC_ALL", "C").stdin(Stdio::null()).stderr(Stdio::null());
    let (seconds, status) = timing::best(|| {
        _ = std::fs::remove_file(&path);
        let file = File::create(&path);
        timing::on_clock(|| command.stdout(file?).status())
    });
    let status = match status {
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(None),
        status => status.with_context(|| format!("cannot run {command:?}"))?,
    };
    ensure!(matches!(status.code(), Some(0 | 1)), "{command:?} ended with {status}");
    Ok(Some(Run { seconds, printed: String::from_utf8_lossy(&std::fs::read(path)?).into_owned() }))
}
