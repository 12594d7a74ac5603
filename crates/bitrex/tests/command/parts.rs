//! Budgets for parts, `--groups` and `--replace`.

use crate::{Sandbox, filter};

#[test]
fn a_part_costs_what_its_edits_do_and_k_caps_the_sum() {
    let sandbox = Sandbox::new()
        .with("t", "abxdef\nabcdxf\naxxdef\n")
        .with("p", "own\t(abcd){~1}ef\ncapped\t(abcd){~1}ef\t1\n");
    sandbox.prints(&[
        ("-s -x -S 70000 -I inf -D inf '(abcd){~2}ef' t", "70000:abxdef\n140000:axxdef\n"),
        ("-1 -x '(abcd){~2}ef' t", "abxdef\nabcdxf\n"),
        ("-2 -x '(abcd){~1}(ef){~0}' t", "abxdef\n"),
        ("-x '((ab){~1}(cd){~1}){~1}ef' t", "abxdef\n"),
        ("-x 'ab(xd){~0}?ef' t", "abxdef\n"),
        ("-B -x '(abcd){~2}ef' t", "abxdef\n"),
        ("-o -x --patterns p t", "own:abxdef\ncapped:abxdef\ncapped:abcdxf\n"),
        ("--engine thompson '(abx){~0}' t", "abxdef\n"),
    ]);
    assert_eq!(filter("-o '[{~1}]+(ab){#1}'", "0~1}ax\n"), "~1}ax\n");
    sandbox.refuses(&[
        ("--engine glushkov '(ab){~1}' t", "a part that allows an edit"),
        ("--shortest '(ab){~1}' t", "a part that allows an edit"),
        ("--paper '(ab){~1}' t", "for the whole pattern (leave out --paper)"),
        ("'a{2i+1d<3}' t", "cost equations"),
        ("'a{1<=e<=2}' t", "a least number"),
        ("'a{e<=1:ab}' t", "test of the edited symbols"),
        ("'a{~1~2}' t", "twice"),
        ("'a{~99999999999}' t", "too large"),
        ("'((a{50}){+99-99#99}){~99}' t", "--limit-positions"),
    ]);
}

#[test]
fn groups_in_json_and_in_the_table() {
    let json = filter(r"-1 --json --groups '(?<user>[a-z]+)(:x)?@(host)'", "1 ann@hxst\n");
    let groups = r#""groups":[{"name":"user","start":2,"end":5,"text":"ann","cost":0},null,{"name":null,"start":6,"end":10,"text":"hxst","cost":1}]}"#;
    assert!(json.trim_end().ends_with(groups), "{json}");
    let (flags, read) =
        ("--sequences --both-strands --groups '(?<tag>...)(GGTGTC){s<=1}'", ">r\nAGACTCCTTGA\n");
    assert_eq!(
        filter(flags, read),
        "record\tstart\tend\tstrand\tcost\tmatch\tcigar\ttag\tgroup2\nr\t1\t10\t-\t1\tCAAGGAGTC\t5=1X3=\tCAA\tGGAGTC\n"
    );
    assert!(
        filter(&format!("--json {flags}"), read)
            .contains(r#"{"name":"tag","start":7,"end":10,"text":"CAA","cost":0}"#)
    );
}

#[test]
fn a_template_stands_for_each_match() {
    let sandbox = Sandbox::new().with("t", "on 2026-12 or 1999-01.\n");
    sandbox.prints(&[
        (r"--replace '$2/$y' '(?<y>\d+)-(\d+)' t", "on 12/2026 or 01/1999.\n"),
        (
            r"-o -n --replace '${1}x $$1 $ ${} <$0>$2' '(\d+?)\d\d-(z)?' t",
            "1:20x $1 $ ${} <2026->\n1:19x $1 $ ${} <1999->\n",
        ),
        ("--replace '> ' '^' t", "> on 2026-12 or 1999-01.\n"),
        ("-o --replace '[$1|$2]' -e '(on)' -e '(or)' t", "[on|]\n[|or]\n"),
        ("--shortest --replace '$1' 'o(.*)-' t", "n 2026\nr 1999\n"),
    ]);
    assert_eq!(filter("--sequences --replace '$1' '(..)(GGTGTC){~1}'", ">r\nTTCAGGTTC\n"), "CA\n");
    sandbox.refuses(&[
        ("--replace '$1x' '(a)' t", "\"1x\""),
        ("--replace '$2' '(a)' t", "group 2"),
        ("--groups a t", "--json"),
    ]);
}

#[test]
fn unlimited_edits_leave_one_span_in_a_long_line() {
    let line = "a".to_owned() + &"x".repeat(100_000);
    assert_eq!(filter("--spans '^(a){+}'", &line), "0\t1\t0\n");
}
