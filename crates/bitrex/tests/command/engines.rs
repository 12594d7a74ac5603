//! Choosing an engine, its limits, and looking inside it.

use crate::{Sandbox, filter};

#[test]
fn every_engine_gives_the_same_and_says_what_it_is() {
    for (flags, name) in [
        ("", "glushkov"),
        ("--engine thompson", "thompson"),
        ("--engine glushkov --paper --tables 2", "glushkov"),
        ("--engine dual-pa --group-size 2", "dual-pa"),
        ("--engine bille --cluster-size 6", "bille"),
        ("--engine approx --simd none", "approx"),
        ("-1 -I 2 -D 2 -S 2 --simd avx2", "approx"),
    ] {
        let outcome =
            Sandbox::new().pipe(&format!("{flags} --stats -nob 'colou?r'"), "x\ncolor colour\n");
        assert_eq!(outcome.text(), "2:2:color\n2:8:colour\n", "{flags}");
        assert!(outcome.stderr.starts_with(&format!("engine: {name}")), "{}", outcome.stderr);
        for words in [
            "kernel: ",
            "positions: 6\n",
            "table bytes: ",
            "build time: ",
            "bytes read: 15\n",
            "MB/s",
        ] {
            assert!(outcome.stderr.contains(words), "{}", outcome.stderr);
        }
    }
}

#[test]
fn stats_say_what_ran_and_what_the_filter_let_through() {
    let text = "Nothing to see on this line.\n".repeat(40_000) + "zq17\n";
    let stats =
        Sandbox::new().with("t", text).pipe("--engine thompson --stats -c 'zq[0-9]+' t", "").stderr;
    let line = |name: &str| stats.lines().find_map(|line| line.strip_prefix(name)).unwrap();
    assert!(line("kernel: ").contains("thompson") && !line("kernel: ").contains(" or "), "{stats}");
    let share = line("filter: ").split([' ', '%']).find_map(|word| word.parse::<f64>().ok());
    assert!(share.is_some_and(|share| share < 5.0), "{stats}");
}

#[test]
fn errors_name_the_cause_and_the_flag() {
    Sandbox::new().with("m", "a b\na 0 -1\n").refuses(&[
        ("'a(b'", "unclosed group, at character 2"),
        (r"'(?-u)\xFF'", "--bytes"),
        ("--engine thompson -1 a", "exact matches only"),
        ("--engine bille -D 0 a", "an edit of cost 0"),
        ("--group-size 2 a", "--engine dual-pa"),
        ("'((a{1000}){1000}){1000}'", "--limit-positions"),
        ("--limit-positions 3 -e ab -e 'c+d'", "--limit-positions"),
        ("--limit-depth 2 '(((a)))'", "--limit-depth"),
        ("--limit-memory 1K 'a{100}'", "--limit-memory"),
        ("-E 65536 a", "--limit-cost"),
        ("--costs m a", "m: line 2, column 3"),
    ]);
    assert_eq!(filter("--limit-cost 70000 -E 70000 -D 70000 -s a", "\n"), "70000:\n");
}

#[test]
fn a_matrix_follows_the_case_flag_and_leaves_the_rest_to_the_defaults() {
    Sandbox::new().with("m", "  O  E\n0 3  inf\n").with("t", "c0de\ncxde\ncod0\n").prints(&[
        ("-E 5 -S 2 -D 9 -I 9 -i -s --costs m CODE t", "3:c0de\n2:cxde\n"),
        ("-E 5 -S 2 -D 9 -I 9 -s --costs m code t", "2:c0de\n2:cxde\n2:cod0\n"),
    ]);
}

#[test]
fn a_list_too_long_for_glushkov_runs_on_another_engine() {
    let words: String = (0..1000).map(|number| format!("word{number}.\n")).collect();
    let sandbox = Sandbox::new().with("list", words).with("t", "word12. word999.\nword1000.\n");
    let flags = "--limit-memory 12M -F -f list";
    sandbox.refuses(&[(&format!("{flags} --engine glushkov --paper t"), "--limit-memory")]);
    sandbox.prints(&[(&format!("{flags} --paper -o t"), "word12.\nword999.\n")]);
}

#[test]
fn automata_are_drawn() {
    let sandbox = Sandbox::new();
    let drawings = ["thompson", "glushkov", "dual-pa", "bille", "separator-tree"].map(|name| {
        sandbox.run(&format!("--syntax textbook --dot {name} '(00∨10)*1'")).found().to_owned()
    });
    assert!(
        drawings.iter().all(|drawing| drawing.starts_with("digraph ") && drawing.contains("->"))
    );
    assert_eq!(drawings.iter().collect::<std::collections::HashSet<_>>().len(), 5);
    sandbox.refuses(&[("--dot thompson a file", "takes no file")]);
}

/// Too many positions for Glushkov, and an empty match that the empty text doesn't have.
#[test]
fn the_fallback_engine_keeps_empty_spans_at_assertions() {
    assert_eq!(filter(r"--spans '\b|(x{1000}){40}'", "ab"), "0\t0\t0\n2\t2\t0\n");
}
