//! The flags of tre-agrep. Outputs are those of version 0.8.0, except where a test says otherwise.

use crate::{Sandbox, filter};

fn sandbox() -> Sandbox {
    Sandbox::new()
        .with("a", "the colour red\nno match\ncolr and color\n\ncafé colour x\n")
        .with("b", "color\nxx\n")
        .with("mail", "From a\ncolour\nFrom b\nfoo\n")
        .with("parts", "a color%%b%%c color%%")
}

#[test]
fn selection_and_prefixes() {
    sandbox().prints(&[
        ("color a b", "a:colr and color\nb:color\n"),
        ("-h -y color a b", "colr and color\ncolor\n"),
        ("-h -H color b", "b:color\n"),
        ("-i -e COLOR b", "color\n"),
        ("-k -1 'x.' b", "xx\n"),
        ("-1 -n -s --show-position color a", "1:1:4-10:the colour red\n3:0:9-14:colr and color\n5:1:6-12:café colour x\n"),
        ("-v -n -1 color a", "2:no match\n4:\n"),
        ("-c -1 color a b", "a:3\nb:1\n"),
        ("-l -v color a b", "a\nb\n"),
        ("-q -c color a", ""),
        ("'' b", "color\nxx\n"),
        ("-B -s colxr a b", "a:1:colr and color\nb:1:color\n"),
        ("-B -s -n qqqqqr b", "1:5:color\n"),
        ("-B -l colr a b", "a\n"),
        ("--max-errors=2 --insert-cost=2 --delete-cost=3 --substitute-cost=3 --show-cost --line-number --regexp=colr b", "1:2:color\n"),
        ("-E 9 -D 4 -S 7 -I 9 -s colour b", "4:color\n"),
        ("-E 9 -D 9 -S 7 -I 9 -s colxr b", "7:color\n"),
        ("--ignore COLOR b", "color\n"),
        ("-1 --colour color a", "the \x1B[01;31mcolour\x1B[00m red\ncolr and \x1B[01;31mcolor\x1B[00m\ncafé \x1B[01;31mcolour\x1B[00m x\n"),
    ]);
    assert_eq!(filter("-H x", "x\n"), "(standard input):x\n");
    assert!(sandbox().run("-V").found().starts_with("bitrex "));
}

#[test]
fn the_last_maximum_counts() {
    let sandbox = sandbox();
    sandbox.prints(&[("-E 0 -2 -s colr b", "1:color\n"), ("-01 -c colr b", "1\n")]);
    for line in ["-2 -E 0 colr b", "-1 -0 colr b", "-0 -1 -0 colr b"] {
        assert_eq!(sandbox.run(line).status, 1, "{line}");
    }
}

#[test]
fn records() {
    sandbox().prints(&[
        ("-d '^From ' -n -1 color mail", "2:From a\ncolour\n"),
        ("-d '^From ' -M -n -1 color mail", "2:a\ncolour\nFrom "),
        ("-d '^From ' '^a.colour' mail", "From a\ncolour\n"),
        ("-d %% -n -s --show-position color parts", "1:0:2-7:a color3:0:2-7:%%c color"),
        ("-d %% -M -n color parts", "1:a color%%3:c color%%"),
        ("-d %% -c -v zzz parts", "3\n"),
        ("-d %% --color 'c c' parts", "%%\x1B[01;31mc c\x1B[00molor"),
        ("-M color b", "color\n"),
    ]);
    for line in ["-d '^From ' From mail", "-d '^From ' '^foo' mail"] {
        assert_eq!(sandbox().run(line).status, 1, "{line}");
    }
    sandbox().refuses(&[
        ("-d 'x*' a b", "empty string"),
        (r"-d '\b' a b", "empty string"),
        ("-d '(' a b", "delimiter"),
    ]);
}

#[test]
fn whole_words_with_edits() {
    let text = "scat\nconcatenate\nca t\n-at\n-cat-\nbobcat x\n";
    assert_eq!(
        filter("-w -1 -s --show-position cat", text),
        "1:0-4:scat\n1:0-4:ca t\n1:1-3:-at\n0:1-4:-cat-\n"
    );
}

#[test]
fn where_tre_agrep_differs() {
    assert_eq!(filter("-1 -s '^cat$'", "cats\nscat\nscats\n"), "1:cats\n1:scat\n");
    assert_eq!(filter("-1 -w -o cat", "two cats here\n"), "cats\n");
    assert_eq!(filter("-w -e -x", "a -x b\na-x\n"), "a -x b\n");
    assert_eq!(filter("-S 0 abc", "xyz\nxy\n"), "xyz\n");
    assert_eq!(filter("-B -s colr", "cxxr\ncolor\n"), "1:color\n");
    assert_eq!(filter("-v -s --show-position a", "xyz\n"), "-:0-3:xyz\n");
    let sandbox = sandbox();
    sandbox.prints(&[
        ("-d '^From ' -v -n zzz mail", "1:2:From a\ncolour\n3:From b\nfoo\n"),
        ("-B -c colxr a b", "a:1\nb:1\n"),
        ("-c -l color a b", "a\nb\n"),
    ]);
    assert_eq!(sandbox.run("-B -1 cxlxr a").status, 1);
    assert_eq!(sandbox.run("-B x").status, 1);
    sandbox.refuses(&[
        ("'(color){ 1i + 1d < 2 }' a", "TRE's inline"),
        ("-E -1 x a", "whole number"),
        ("-B -v x a", "cannot be used"),
    ]);
}
