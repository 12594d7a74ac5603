//! `--winners`, what `--replace` does with named patterns, `--passthru` and `--anchor`.

use crate::{Sandbox, filter};

fn names() -> Sandbox {
    Sandbox::new()
        .with("p", "long\tMaria Lundberg\nshort\tMaria\ntwin\tMaria\n")
        .with("t", "Maria Lundbrg\nno one\nMarja, Maria\n")
}

#[test]
fn winners_are_shown_and_counted_in_every_mode() {
    names().prints(&[
        (
            "-1 -w -o --winners --patterns p t",
            "long:Maria Lundbrg\nshort:Marja\ntwin:Marja\nshort:Maria\ntwin:Maria\n",
        ),
        (
            "-1 -w -o --winners --top --patterns p t",
            "long:Maria Lundbrg\nshort:Maria\ntwin:Maria\n",
        ),
        ("-1 -w --spans -c --winners --patterns p t", "5\n"),
        ("-1 -w --spans -m1 --winners --patterns p t", "0\t13\t1\tlong\n"),
        (
            "-1 -w -d , -o -m1 --winners --patterns p t",
            "long:Maria Lundbrg\nshort:Marja\ntwin:Marja\n",
        ),
        // `--wi` was short for `--with-filename` before there were winners.
        ("--wi -c Marja t", "t:1\n"),
    ]);
    names().refuses(&[("--winners --ends --patterns p t", "--ends")]);
}

#[test]
fn both_strands_compete_for_a_place() {
    let sandbox = Sandbox::new()
        .with("p", "site\tGAATTC\nlong\tCCGAATTCAA\n")
        .with("s", ">r\nTTGAATTCGGAAGAATTC\n");
    sandbox.prints(&[(
        "--sequences --both-strands --winners --bed --patterns p s",
        "r\t0\t10\tlong\t0\t-\nr\t12\t18\tsite\t0\t+\nr\t12\t18\tsite\t0\t-\n",
    )]);
}

#[test]
fn a_template_names_the_pattern_and_its_word() {
    let sandbox = names().with("g", "own\t(?<word>Mar)ja\nother\tone\n");
    sandbox.prints(&[
        ("-1 -w --replace '<$pattern>' --patterns p t", "<long>\n<short>, <short>\n"),
        (
            "-1 -w -m1 -o --replace '$word' --patterns p t",
            "short:Maria\ntwin:Maria\nlong:Maria Lundberg\n",
        ),
        ("--replace '$word' --patterns g t", "no one\nMar, Maria\n"),
        ("-1 -w --replace '${word}!' Lundberg t", "Maria Lundberg!\n"),
        ("--replace '[$word]' 'o.e' t", "no [one]\n"),
    ]);
    sandbox.refuses(&[("--replace '$pattern' Maria t", "only --patterns gives patterns names")]);
}

#[test]
fn passthru_prints_every_line_once() {
    names().prints(&[
        ("--passthru -n -b one t", "1-0-Maria Lundbrg\n2:14:no one\n3-21-Marja, Maria\n"),
        ("--passthru -n -C1 -m1 --replace X Maria t", "1:X Lundbrg\n2-no one\n3-Marja, Maria\n"),
        ("--passthru -n -v one t", "1:Maria Lundbrg\n2-no one\n3:Marja, Maria\n"),
        ("--passthru -o one t", "Maria Lundbrg\none\nMarja, Maria\n"),
        ("--passthru -c one t", "1\n"),
        ("--passthru -d , --replace X Marja t", "Maria Lundbrg\nno one\nX, Maria\n"),
    ]);
    assert_eq!(names().run("--passthru absent t").text(), "Maria Lundbrg\nno one\nMarja, Maria\n");
    let line = |number: usize| if number % 1000 == 7 { "a\0cat\n" } else { "a dog\n" };
    let text = String::from_iter((0..200_000).map(line));
    let numbered = |(line, number): (&str, usize)| match line.contains("cat") {
        true => format!("{number}:a\0X\n"),
        false => format!("{number}-{line}\n"),
    };
    let expected = String::from_iter(text.lines().zip(1..).map(numbered));
    for flags in ["-j1", "-j2", "-m 1000"] {
        assert!(
            filter(&format!("{flags} --passthru -n --replace X cat"), &text) == expected,
            "{flags}"
        );
    }
}

#[test]
fn an_anchor_is_what_the_assertion_would_be() {
    let text = "cat dog\ndog cat\nxcat\ncats\ncat\n";
    for flags in ["", "-1", "-1 -w", "-1 -x", "-1 -d dog"] {
        for (edge, pattern) in [("start", "^(cat|cow)"), ("end", "(cat|cow)$")] {
            let anchored = filter(&format!("{flags} -o -b -s --anchor {edge} -e cat -e cow"), text);
            assert_eq!(
                anchored,
                filter(&format!("{flags} -o -b -s '{pattern}'"), text),
                "{flags} {edge}"
            );
        }
    }
    assert_eq!(filter("--spans --anchor start cat", text), "0\t3\t0\n");
}
