//! `--first`: the patterns as a list of rules.

use crate::Sandbox;
use fastrand::Rng;

fn browsers() -> Sandbox {
    Sandbox::new()
        .with("p", "edge\tEdge/(\\d+)\nchrome\tChrome/(\\d+)\n")
        .with("f", "Edge/(\\d+)\nChrome/(\\d+)\n")
        .with("t", "Chrome/12 Edge/11 Edge/9\ncurl\nChrome/8 Edgy/7\n")
}

#[test]
fn each_record_shows_its_first_rule() {
    browsers().prints(&[
        ("--first -o -n --patterns p t", "1:edge:Edge/11\n3:chrome:Chrome/8\n"),
        ("--first -o --replace '$1' -f f t", "11\n8\n"),
        ("--first -o -e 'Edg.' -e Chrome t", "Edge\nEdgy\n"),
        ("--first -c --patterns p t", "2\n"),
        ("--first -m1 -C1 --replace '$pattern' --patterns p t", "Chrome/12 edge Edge/9\ncurl\n"),
        ("--first --spans --patterns p t", "10\t17\t0\tedge\n"),
        ("--first -d curl -o --patterns p t", "edge:Edge/11\nchrome:Chrome/8\n"),
        ("--first -w -o -e Edg -e 'Edg.' t", "Edge\nEdgy\n"),
        ("--first --anchor start -o -f f t", "Chrome/12\nChrome/8\n"),
    ]);
}

#[test]
fn a_record_has_the_cost_of_its_first_rule() {
    let sandbox = Sandbox::new().with("t", "harbor wall\n").with("empty", "\n");
    sandbox.prints(&[
        ("--first -1 -s --show-position -e harbour -e wall t", "1:0-6:harbor wall\n"),
        ("--first -1 -s -d , -e harbour -e wall t", "1:harbor wall\n"),
        ("--first -E 20% -o -e harbour -e wall t", "harbor\n"),
        ("--first -B -o -e harbour -e wall -e harbor t", "wall\n"),
        // An empty match is no hit, but selects its line.
        ("--first -o -e 'x*' -e wall t", "wall\n"),
        ("--first -n -e wall -e '^$' empty", "1:\n"),
    ]);
}

#[test]
fn contradictions_are_refused() {
    for flag in ["--top", "--winners", "--overlapping", "-v", "--ends", "--shortest"] {
        browsers().refuses(&[(&format!("--first {flag} -f f t"), "'--first' cannot be used with")]);
    }
    browsers().refuses(&[("--first --engine bille -f f t", "--first searches for a set")]);
    // The shortest form of `--fixed-strings` shares two letters with `--first`.
    browsers().prints(&[("--fix -c curl t", "1\n")]);
}

#[test]
fn the_first_rule_is_found_where_few_records_match_and_where_many_do() {
    let mut rng = Rng::with_seed(1);
    let lines = Vec::from_iter((0..1500).map(|number| {
        let len = if number < 100 || rng.u32(..20) == 0 { 80 } else { rng.usize(..5) };
        String::from_iter((0..len).map(|_| ['A', 'C', 'G', 'T'][rng.usize(..4)]))
    }));
    let fasta = lines.iter().enumerate().map(|(number, line)| format!(">{number}\n{line}\n"));
    let sandbox = Sandbox::new()
        .with("p", "0\tACGGT\n1\tGA+TC\n2\t^CCA\n3\tTTG\n")
        .with("t", lines.join("\n"))
        .with("s", String::from_iter(fasta));
    // Each mode, with the separator of its cells and the cell that names the pattern.
    for (flags, separator, name) in
        [("-n -b -o t", ':', 2), ("--sequences --both-strands --bed s", '\t', 3)]
    {
        let all = sandbox.run(&format!("--patterns p {flags}"));
        let rows = Vec::from_iter(all.found().split_inclusive('\n'));
        let cell = |row: &str, index| row.split(separator).nth(index).unwrap().to_owned();
        let records = rows.chunk_by(|a, b| cell(a, 0) == cell(b, 0));
        let expected = Vec::from_iter(
            records.flat_map(|own| own.iter().copied().min_by_key(|row| cell(row, name))),
        );
        assert!(expected.len() > 100 && expected.len() < rows.len());
        sandbox.prints(&[(&format!("--first --patterns p {flags}"), &expected.concat())]);
    }
}
