//! What users of grep expect.

use crate::{Sandbox, filter};

fn sandbox() -> Sandbox {
    Sandbox::new()
        .with("n", "one\ntwo\nthree\nfour\nfive\nsix\nseven\n")
        .with("list", "two\n\ns.x\n")
}

#[test]
fn patterns() {
    sandbox().with("empty", "").prints(&[
        ("-e two -e six n", "two\nsix\n"),
        ("-f list -e one n", "one\ntwo\nsix\n"),
        ("-F -f list n", "two\n"),
        ("'two\nsix' n", "two\nsix\n"),
        ("'(?x) t\n wo' n", "two\n"),
        ("-x -e '...' -e fiv n", "one\ntwo\nsix\n"),
        ("-x -1 fiv n", "five\n"),
        ("-vc -f empty n", "7\n"),
    ]);
    assert_eq!(filter("-wo 'caf.'", "cafés café\n"), "café\n");
    sandbox()
        .with("bad", "a\nb(\n")
        .refuses(&[("-f bad n", "bad: line 2: unclosed group"), ("-f none n", "none")]);
}

#[test]
fn only_matching_offsets_and_limits() {
    sandbox().prints(&[
        ("-b three n", "8:three\n"),
        ("-nob 'e+' n", "1:2:e\n3:11:ee\n5:22:e\n7:29:e\n7:31:e\n"),
        ("-m 2 e n", "one\nthree\n"),
        ("-m 2 -c -v two n", "2\n"),
        ("-L two n list", ""),
        ("-L one n list", "list\n"),
    ]);
    assert_eq!(
        filter("-1 -o -s --show-position color", "colr, color\n"),
        "1:0-4:colr\n0:6-11:color\n"
    );
    assert_eq!(sandbox().run("-m 0 e n").status, 1);
}

#[test]
fn context() {
    sandbox().prints(&[
        ("-n -A1 -e one -e five n", "1:one\n2-two\n--\n5:five\n6-six\n"),
        ("--before-context 2 -e two -e five n", "one\ntwo\nthree\nfour\nfive\n"),
        ("-C1 -A0 -s four n", "three\n0:four\n"),
        ("-C1 two n list", "n-one\nn:two\nn-three\n--\nlist:two\nlist-\n"),
        ("-m1 -A2 -n e n", "1:one\n2-two\n3-three\n"),
        ("-v -C1 -n '[eo]' n", "5-five\n6:six\n7-seven\n"),
        ("-d e -M -C1 -n two n", "1-one2:\ntwo\nthre3-e"),
    ]);
}

#[test]
fn there_is_no_line_after_the_last_newline() {
    assert_eq!(filter("-c '^$'", "a\n\nb\n"), "1\n");
    assert_eq!(filter("-n -3 abc", "\nx\n"), "1:\n2:x\n");
    assert_eq!(Sandbox::new().run("''").status, 1);
}

#[test]
fn no_edit_crosses_a_line() {
    assert_eq!(Sandbox::new().pipe("-1 abcd", "ab\ncd\n").status, 1);
    assert_eq!(filter("-1 --spans abcd", "ab\ncd\n"), "0\t5\t1\n");
}

#[test]
fn colour() {
    let both = "\x1B[01;31mcolr\x1B[00m \x1B[01;31mcolor\x1B[00m\n";
    assert_eq!(filter("-1 --color=always color", "colr color\n"), both);
    assert_eq!(filter("--color --color=never b", "ab\n"), "ab\n");
    let sandbox = sandbox();
    let output = sandbox.command("--color ix n").env("GREP_COLOR", "32").output().unwrap();
    assert_eq!(output.stdout, b"s\x1B[32mix\x1B[00m\n");
}

#[test]
fn help_completions_and_manual() {
    let sandbox = Sandbox::new();
    assert!(sandbox.run("--help").found().starts_with("Examples:\n  bitrex "));
    assert!(sandbox.run("--man").found().contains(".TH bitrex 1"));
    for shell in ["bash", "zsh", "fish", "elvish", "powershell"] {
        assert!(sandbox.run(&format!("--completions {shell}")).found().contains("both-strands"));
    }
    sandbox.refuses(&[("", "PATTERN"), ("--no-such-flag a", "--no-such-flag")]);
}
