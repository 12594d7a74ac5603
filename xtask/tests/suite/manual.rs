//! The commands in the manual print what it says. Its Rust examples are this package's doctests.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::Once;
use std::{env, fs};
use xtask::root;

/// Each `$ command` of a page's `console` blocks, with the lines that follow it.
fn commands(page: &str) -> Vec<(String, String)> {
    let (mut commands, mut indent) = (Vec::<(String, String)>::new(), None);
    for line in page.lines() {
        let Some(width) = indent else {
            indent = line.find("```console").filter(|_| line.trim() == "```console");
            continue;
        };
        let line = line.get(width..).unwrap_or_default();
        match (line.strip_prefix("$ "), commands.last_mut()) {
            _ if line == "```" => indent = None,
            (Some(command), _) => commands.push((command.to_owned(), String::new())),
            (_, Some((command, _))) if command.ends_with('\\') => *command += &format!("\n{line}"),
            (_, Some((_, output))) => *output += &format!("{line}\n"),
            (_, None) => panic!("a console block starts with {line:?}, which is no command"),
        }
    }
    commands
}

/// The folder of the built programs, which is also where this package's own is.
fn programs() -> &'static Path {
    Path::new(env!("CARGO_BIN_EXE_xtask")).parent().unwrap()
}

/// The command, which is built on the first call.
pub fn command() -> PathBuf {
    static BUILT: Once = Once::new();
    BUILT.call_once(|| {
        // With a test among the targets, features resolve as under `cargo test --workspace`, which
        // has then built all this already.
        let mut build = xtask::cargo();
        build.args("build --quiet --workspace --bin bitrex --test suite".split(' '));
        build.args(programs().ends_with("release").then_some("--release"));
        if xtask::emulator().is_none() {
            build.arg("--target-dir").arg(programs().parent().unwrap());
        }
        assert!(build.status().unwrap().success());
    });
    programs().join("bitrex")
}

/// A report on each command that prints something else, on standard output and error together.
fn faults(commands: &[(String, String)]) -> Vec<String> {
    let inherited = env::var_os("PATH").unwrap_or_default();
    let path = env::join_paths([programs().into()].into_iter().chain(env::split_paths(&inherited)));
    let path = path.unwrap();
    let fault = |(command, written): &(String, String)| {
        let mut shell = Command::new("sh");
        let emulated =
            xtask::emulator().map_or("", |_| r#"bitrex() { $BITREX_EMULATOR "$0" "$@"; }"#);
        shell
            .args(["-c", &format!("exec 2>&1\n{emulated}\n{command}")])
            .arg(self::command())
            .current_dir(root());
        let printed = shell.env("PATH", &path).stdin(Stdio::null()).output().unwrap().stdout;
        let printed = String::from_utf8_lossy(&printed);
        (printed != *written)
            .then(|| format!("$ {command}\n{printed}where the page has\n{written}"))
    };
    commands.iter().filter_map(fault).collect()
}

#[test]
fn the_commands_print_what_the_manual_says() {
    let pages = fs::read_dir(root().join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let is_page = |path: &PathBuf| path.is_file() && path.extension().is_some_and(|e| e == "md");
    let (mut count, mut report) = (0, String::new());
    for page in pages.chain([root().join("README.md")]).filter(is_page) {
        let commands = commands(&fs::read_to_string(&page).unwrap());
        count += commands.len();
        report.extend(faults(&commands).iter().map(|f| format!("{}:\n{f}\n", page.display())));
    }
    assert!(count > 0 && report.is_empty(), "of {count} commands:\n{report}");
}

#[test]
fn a_wrong_output_is_noticed() {
    let page =
        "```sh\n$ echo unrun\n```\n```console\n$ echo a \\\n  b >&2\na b\n$ echo c\nd\n```\n";
    assert_eq!(faults(&commands(page)), ["$ echo c\nc\nwhere the page has\nd\n"]);
}
