//! The command, run as a user runs it.

mod agrep;
mod budgets;
#[cfg(unix)]
mod cases;
mod damaged;
mod encodings;
mod engines;
mod files;
mod first;
mod folding;
mod grep;
mod habits;
mod hits;
mod large;
mod more_edits;
mod parts;
mod sequences;
mod sets;
mod tables;
#[cfg(target_os = "linux")]
mod terminal;
mod version_1;
mod winners;

use std::fs;
use std::io::Write;
use std::process::{Command, Stdio};
use tempfile::TempDir;

/// A directory to run the command in.
struct Sandbox(TempDir);

#[derive(Debug, PartialEq)]
struct Outcome {
    stdout: Vec<u8>,
    stderr: String,
    status: i32,
}

impl Sandbox {
    fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    fn with(self, name: &str, content: impl AsRef<[u8]>) -> Self {
        let path = self.0.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
        self
    }

    /// The command, with `line` cut into arguments as a shell would.
    fn command(&self, line: &str) -> Command {
        // `cargo xtask arm` names an emulator.
        let mut words = std::env::var("BITREX_EMULATOR")
            .into_iter()
            .chain([env!("CARGO_BIN_EXE_bitrex").into()]);
        let mut command = Command::new(words.next().unwrap());
        command.args(words);
        command.args(shlex::split(line).unwrap()).current_dir(&self.0).env_remove("GREP_COLOR");
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    fn pipe(&self, line: &str, input: impl AsRef<[u8]>) -> Outcome {
        Outcome::of(&mut self.command(line), input.as_ref())
    }

    fn run(&self, line: &str) -> Outcome {
        self.pipe(line, "")
    }

    /// Each command line finds something and prints this, with no message.
    #[track_caller]
    fn prints(&self, cases: &[(&str, &str)]) {
        for (line, expected) in cases {
            assert_eq!(self.run(line).found(), *expected, "bitrex {line}");
        }
    }

    /// Each command line fails with a message that holds these words.
    #[track_caller]
    fn refuses(&self, cases: &[(&str, &str)]) {
        for (line, words) in cases {
            let Outcome { stderr, status, .. } = self.run(line);
            assert!(status == 2 && stderr.contains(words), "bitrex {line}: {status}, {stderr}");
        }
    }
}

impl Outcome {
    /// Runs any program with `input` on its standard input.
    fn of(command: &mut Command, input: &[u8]) -> Self {
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = command.spawn().unwrap();
        let mut stdin = child.stdin.take().unwrap();
        let output = std::thread::scope(|scope| {
            // The program may rightly stop reading before the end.
            scope.spawn(move || stdin.write_all(input));
            child.wait_with_output().unwrap()
        });
        let stderr = String::from_utf8(output.stderr).unwrap();
        Self { stdout: output.stdout, stderr, status: output.status.code().unwrap() }
    }

    fn text(&self) -> &str {
        str::from_utf8(&self.stdout).unwrap()
    }

    /// The output of a run that found something and had nothing else to say.
    #[track_caller]
    fn found(&self) -> &str {
        assert_eq!((self.status, self.stderr.as_str()), (0, ""));
        self.text()
    }
}

/// Whether another program runs with these arguments. A fresh machine may lack it, and what needs
/// it is then left out. `.ci/run` installs them all, and there nothing is left out.
fn has_tool(tool: &str, arguments: &[&str]) -> bool {
    let runs = Command::new(tool).args(arguments).output().is_ok_and(|run| run.status.success());
    if !runs {
        assert!(std::env::var_os("CI").is_none(), "{tool} {} fails", arguments.join(" "));
        eprintln!("a part of this test is left out, for want of {tool}");
    }
    runs
}

/// The output for `input` on standard input.
#[track_caller]
fn filter(line: &str, input: impl AsRef<[u8]>) -> String {
    Sandbox::new().pipe(line, input).found().to_owned()
}
