//! The rows of `cases.tsv`: a shell command, what it must print, and a word that its warning must
//! hold. In what it prints, tabs are spaces and lines are joined by ` | `; `-` is nothing.

use crate::{Sandbox, has_tool};
use std::process::Command;

#[test]
fn each_case_prints_what_its_row_says() {
    let mut wrong = Vec::new();
    for row in include_str!("cases.tsv").lines().skip(1) {
        let [name, line, prints, warns] = row.split('\t').collect::<Vec<_>>()[..] else {
            panic!("a row has four cells: {row}")
        };
        let tools = ["git", "xz", "zstd", "bzip2", "bgzip", "python3"];
        if tools.iter().any(|tool| line.contains(tool) && !has_tool(tool, &["--version"])) {
            continue;
        }
        let sandbox = Sandbox::new();
        let mut shell = Command::new("bash");
        shell.args([
            "-c",
            &format!("bitrex() {{ $BITREX_EMULATOR \"$0\" \"$@\"; }}; {line}"),
            env!("CARGO_BIN_EXE_bitrex"),
        ]);
        let run = shell.current_dir(&sandbox.0).output().unwrap();
        let [stdout, stderr] =
            [run.stdout, run.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        let printed = stdout.replace('\t', " ").lines().collect::<Vec<_>>().join(" | ");
        let is_warned = if warns == "-" { stderr.is_empty() } else { stderr.contains(warns) };
        if printed != if prints == "-" { "" } else { prints } || !is_warned {
            wrong.push(format!("{name}: printed {printed:?} and {stderr:?}"));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}
