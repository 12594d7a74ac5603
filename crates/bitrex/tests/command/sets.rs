//! `--patterns`, `--top`, `--records`, and long lists of words.

use crate::{Sandbox, filter};

#[test]
fn each_format_names_the_pattern() {
    let sandbox = Sandbox::new()
        .with("p", "one\tabcd\ntwo\tbcde\t0\n")
        .with("t", "x\nabxd bcde\n")
        .with("s", ">s\nABCD\n");
    sandbox.prints(&[
        ("-1 --patterns p t", "abxd bcde\n"),
        ("-1 -o -n -s --patterns p t", "2:1:one:abxd\n2:1:one: bcd\n2:0:two:bcde\n"),
        ("-1 -o --top --patterns p t", "two:bcde\n"),
        ("-B -o --patterns p t", "two:bcde\n"),
        ("-1 -w -o --patterns p t", "one:abxd\ntwo:bcde\n"),
        ("-1 --spans --top --patterns p t", "7\t11\t0\ttwo\n"),
        ("--ends --patterns p t", "11\t0\ttwo\n"),
        ("-H --sequences --patterns p s", "record\tstart\tend\tstrand\tcost\tmatch\tcigar\tpattern\tpath\ns\t0\t4\t+\t0\tABCD\t4=\tone\ts\n"),
    ]);
    assert!(sandbox.run("--json --patterns p t").found().ends_with(",\"pattern\":\"two\"}\n"));
    assert!(sandbox.run("--align --patterns p t").found().starts_with("2:5-9: cost 0, 4=, two\n"));
    sandbox.refuses(&[
        ("--patterns p --engine bille t", "only --engine approx"),
        ("--sequences -v AC s", "--records"),
    ]);
}

#[test]
fn top_takes_both_strands_together() {
    let table =
        filter("--sequences --both-strands --bed --top -1 GATTACA", ">r\nGATTTCAGGGTGTAATC\n");
    assert_eq!(table, "r\t10\t17\tGATTACA\t0\t-\n");
}

#[test]
fn records_come_out_as_they_went_in() {
    for end in ["\n", "\r\n", "\r"] {
        let [one, two, three] = [">a  first \nGATT\naca\n\n", ">b\nCCCC\n", ">c\nTGATTACAT\n"]
            .map(|record| record.replace('\n', end));
        let all = [&*one, &two, &three].concat().repeat(20_000);
        assert!(
            filter("--sequences --records GATTACA", &all) == [one, three].concat().repeat(20_000)
        );
        assert!(filter("--sequences --records -v GATTACA", &all) == two.repeat(20_000));
        assert_eq!(filter("--sequences --records -v -m2 GATTACA", &all), two.repeat(2));
        assert_eq!(filter("--sequences --records -c GATTACA", &all), "40000\n");
    }
}

#[test]
fn two_hundred_thousand_words_fit_the_default_limits() {
    let word = |number: u64| format!("w{:x}", number.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 24);
    let list = Vec::from_iter((0..200_000).map(word));
    let (first, last) = (&list[7], &list[199_999]);
    let sandbox =
        Sandbox::new().with("p", list.join("\n")).with("t", format!("{first}x\nnone\n{last}\n"));
    sandbox.prints(&[
        ("-o -f p t", &format!("{first}\n{last}\n")),
        ("-F -i -w -f p t", &format!("{last}\n")),
        ("-o --patterns p t", &format!("{first}:{first}\n{last}:{last}\n")),
    ]);
    sandbox.refuses(&[
        ("--limit-memory 1M -f p t", "--limit-memory"),
        ("--limit-positions 5 -f p t", "--limit-positions"),
    ]);
}
