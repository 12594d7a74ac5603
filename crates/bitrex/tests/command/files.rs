//! Directories, binary files, unreadable files and pipes.

use crate::Sandbox;
use std::io::{BufRead, BufReader, Write};

#[test]
fn directories_are_searched_in_order_without_what_is_ignored() {
    let names = ["d/b", "d/a/z", "d/.hidden", "d/x.log", "d/out/y", "top"];
    let sandbox = names.iter().fold(Sandbox::new(), |sandbox, name| sandbox.with(name, "hit\n"));
    let sandbox = sandbox.with("d/.gitignore", "*.log\n").with("d/.ignore", "out\n");
    for (line, expected) in [
        ("-r hit d", "d/a/z:hit\nd/b:hit\n"),
        ("-rl hit", "d/a/z\nd/b\ntop\n"),
        ("-r hit d/x.log", "hit\n"),
        ("-rl --hidden hit d", "d/.hidden\nd/a/z\nd/b\n"),
        ("-rl --no-ignore hit d", "d/a/z\nd/b\nd/out/y\nd/x.log\n"),
    ] {
        sandbox.prints(&[(line, &expected.replace('/', std::path::MAIN_SEPARATOR_STR))]);
    }
    sandbox.refuses(&[("hit d", "d: is a directory")]);
}

#[test]
fn output_is_in_file_order_on_any_number_of_threads() {
    let (mut sandbox, mut expected) = (Sandbox::new(), Vec::new());
    for index in 0..40 {
        let filler = "filler\n".repeat(if index % 13 == 5 { 200_000 } else { 40 - index });
        sandbox = sandbox.with(&format!("{index:02}"), filler + "needle\n");
        expected.push(format!("{index:02}-filler\n{index:02}:needle\n"));
    }
    for threads in [1, 2, 7] {
        sandbox.prints(&[(&format!("-j{threads} -r -1 -C1 nedle"), &expected.join("--\n"))]);
    }
}

#[test]
fn an_unreadable_file_does_not_stop_the_rest() {
    let sandbox = Sandbox::new().with("a", "hit\n");
    let outcome = sandbox.run("hit absent a");
    assert_eq!((outcome.text(), outcome.status), ("a:hit\n", 2));
    assert!(outcome.stderr.starts_with("bitrex: absent: "));
    assert_eq!(sandbox.run("-q hit absent a").status, 0);
    assert_eq!(sandbox.run("-B hat absent a").stderr.lines().count(), 1);
}

#[test]
fn binary_files_are_noticed() {
    let late = format!("hit 1\n{}hit\0 2\nhit 3\n", "text\n".repeat(10_000));
    Sandbox::new().with("bin", "hit\n\0\x01\nhit\n").with("late", late).prints(&[
        ("hit bin", "Binary file bin matches\n"),
        ("hit late", "hit 1\nBinary file late matches\n"),
        ("-a hit bin", "hit\nhit\n"),
        ("-c hit bin", "2\n"),
        (r"-d '\x00' -M -m1 hit bin", "hit\n\0"),
    ]);
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let sandbox = Sandbox::new().with("a", "hit\n".repeat(500_000));
    let mut child = sandbox.command("hit a").spawn().unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &[][..]));
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error() {
    let sandbox = Sandbox::new().with("a", "hit\n");
    let full = std::fs::File::create("/dev/full").unwrap();
    let output = sandbox.command("hit a").stdout(full).output().unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert!(output.stderr.starts_with(b"bitrex: cannot write the output"));
}

#[test]
fn a_pipe_is_answered_while_it_is_open() {
    let sandbox = Sandbox::new();
    for (line, expected) in [("-m1 a", "a\n"), ("-m1 --ends a", "1\t0\n")] {
        let mut child = sandbox.command(line).spawn().unwrap();
        let mut stdin = child.stdin.take().unwrap();
        stdin.write_all(b"a\n").unwrap();
        let answer = BufReader::new(child.stdout.take().unwrap()).lines().next();
        assert_eq!(answer.unwrap().unwrap() + "\n", expected);
        assert!(child.wait().unwrap().success());
    }
}
