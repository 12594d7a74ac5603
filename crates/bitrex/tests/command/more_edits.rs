//! `--swap`, `--overhang`, an error rate, and `--ignore-accents`.

use crate::Sandbox;

#[test]
fn a_swap_and_an_overhang_are_drawn() {
    Sandbox::new().with("t", "we recieve\nthe rece\n").prints(&[(
        "-1 --swap 1 --overhang 0.5 --align receive t",
        "1:3-10: cost 1, 3=2X2=\n  text     recieve\n           |||><||\n  pattern  receive\n\n\
         2:4-8: cost 1, 4=\n  text     rece\n           ||||...\n  pattern  receive\n\n",
    )]);
}

#[test]
fn a_word_hangs_over_the_edges_of_whatever_is_searched() {
    let sandbox = Sandbox::new().with("t", "ton x Wash\r\nington;Wash");
    sandbox.prints(&[
        ("--overhang 0 -n -o Washington t", "1:ton\n1:Wash\n2:ington\n2:Wash\n"),
        ("--overhang 0 --spans Washington t", "0\t3\t0\n19\t23\t0\n"),
        ("--overhang 0.2 -d ';' -o -s Washington -1 t", "1:ton\n1:Wash\nington\n1:Wash\n"),
        ("--overhang 0.2 -B -o -s -w Washington t", "0:ington\n"),
    ]);
    let json = sandbox.run("--overhang 0.2 --json Washington t");
    assert!(
        json.found()
            .ends_with("\"word\":\"Washington\",\"overhang\":{\"before\":4,\"after\":0}}\n")
    );
}

#[test]
fn the_table_counts_what_hangs_over_along_the_pattern() {
    let sandbox = Sandbox::new()
        .with("s", ">r\nTCCGATCTGGGGGGAGATC\nGGAAG\n")
        .with("p", "a,AGATCGGAAGAGCA\n");
    sandbox.prints(&[(
        "--sequences --both-strands -3 --overhang 0.5 -H --patterns p s",
        "record\tstart\tend\tstrand\tcost\tmatch\tcigar\tpattern\tpath\toverhang_before\toverhang_after\n\
         r\t0\t8\t-\t3\tAGATCGGA\t8=\ta\ts\t0\t6\nr\t14\t24\t+\t2\tAGATCGGAAG\t10=\ta\ts\t0\t4\n",
    )]);
}

#[test]
fn each_pattern_has_the_k_of_its_own_length() {
    let sandbox = Sandbox::new()
        .with("t", format!("car elefant\n{}{}\n", "b".repeat(29), "a".repeat(71)))
        .with("table", "name,pattern,k\ncat,cat,34%\nelephant,elephant,12.5%\n")
        .with("bare", "cat,cat,34%\n");
    sandbox.prints(&[
        ("-E 29% -x -c 'a{100}' t", "1\n"),
        ("-9 -E 25% -w -o elephant t", "elefant\n"),
        ("-E 1% -2 -w -o elephant t", "elefant\n"),
        ("-E 25% -B -w -o -s elephant t", "2:elefant\n"),
        ("-E 90% -w -o --patterns table t", "cat:car\n"),
    ]);
    assert_eq!(sandbox.run("-E 28.99% -x 'a{100}' t").status, 1);
    for (line, warning) in [
        ("-o --patterns bare t", "taken for the error rate"),
        ("-E 25% -e car -e elephant t", "--patterns"),
    ] {
        let outcome = sandbox.run(line);
        assert!(outcome.status == 0 && outcome.stderr.contains(warning), "{outcome:?}");
    }
}

#[test]
fn accents_are_ignored_however_they_are_composed() {
    Sandbox::new()
        .with("t", "Co\u{301}rdoba\nCÓRDOBA\nCordoba\n")
        .with("p", "COR,Córdoba\n")
        .prints(&[
            ("--ignore-accents Cordoba t", "Córdoba\nCordoba\n"),
            ("--ignore-accents -i -w -c 'co\u{301}rdoba' t", "3\n"),
            ("--ignore-accents -1 -o -s --patterns p t", "0:COR:Córdoba\n0:COR:Cordoba\n"),
            // These were short for older flags.
            ("--ignore --over -c cordoba t", "1\n"),
        ]);
}

#[test]
fn a_rate_that_is_none_is_refused() {
    Sandbox::new().with("t", "a\n").with("p", "name,pattern,k\na,a,150%\n").refuses(&[
        ("-E 100% a t", "below 100%"),
        ("-E -5% a t", "from 0%"),
        ("-E nan% a t", "error rate"),
        ("-E 0.2 a t", "such as 20%"),
        ("--patterns p t", "line 2: an error rate"),
        ("--overhang -1 a t", "from 0 up"),
        ("--overhang nan a t", "from 0 up"),
        ("--swap -1 a t", "whole number"),
        ("-1 --swap 1 --paper a t", "no swaps"),
        ("--overhang 1 --engine thompson a t", "--overhang"),
        ("--ignore-accents --bytes a t", "--bytes"),
    ]);
}

#[test]
fn a_flag_takes_the_place_of_a_matrix_s_default() {
    let matrix = "#!defaults wrong=3 swap=1\n  i\n1 1\n";
    Sandbox::new().with("m", matrix).with("t", "recieve\nrece1ve\nreceave\n").prints(&[
        ("--costs m -3 -I inf -x -s receive t", "1:recieve\n1:rece1ve\n3:receave\n"),
        ("--costs m -3 -I inf -x -s -S 2 --swap 3 receive t", "3:recieve\n1:rece1ve\n2:receave\n"),
    ]);
}
