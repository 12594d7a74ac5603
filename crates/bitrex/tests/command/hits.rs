//! The formats that print matches rather than lines.

use crate::{Sandbox, filter};
use serde_json::{Value, json};

fn objects(line: &str, input: impl AsRef<[u8]>) -> Vec<Value> {
    filter(line, input).lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn ends_spans_and_shortest() {
    assert_eq!(filter("-1 --ends abc", "xabcx"), "3\t1\n4\t0\n5\t1\n");
    assert_eq!(filter("-1 --ends -c abc", "xabcx"), "3\n");
    assert_eq!(filter("-B --ends abc", "xabcx"), "4\t0\n");
    assert_eq!(filter("-1 --spans abc", "abc\nab"), "0\t3\t0\n4\t6\t1\n");
    assert_eq!(
        filter("--spans -H -m2 'a*'", "baab"),
        "(standard input):0\t0\t0\n(standard input):1\t3\t0\n"
    );
    let paper = |flags| {
        filter(&format!("--shortest --syntax textbook {flags} 'ab(a + b)*ba'"), "aababaaaabaaaba")
    };
    assert_eq!(paper(""), "ababa\nabaaaaba\nabaaaba\n");
    assert_eq!(paper("--spans"), "1\t6\t0\n3\t11\t0\n8\t15\t0\n");
    assert_eq!(paper("-c"), "3\n");
    assert_eq!(filter("--shortest -nb '(?s)<.*>'", "\n<a\n> <<b>"), "2:1:<a\n>\n3:7:<b>\n");
    Sandbox::new().refuses(&[
        ("--shortest 'a*'", "empty string"),
        ("--shortest -1 a", "exact matches only"),
        ("--ends -v a", "cannot be used"),
    ]);
}

#[test]
fn json_has_an_object_for_each_hit() {
    let hit = |start, end, cost, text, alignment| {
        json!({"path": "(standard input)", "record": 2, "span": {"start": start, "end": end},
            "offset": start + 3, "cost": cost, "text": text, "alignment": alignment, "word": "café"})
    };
    let text = "no\ncafé c\"fé\n";
    assert_eq!(
        objects("--json -1 café", text),
        [hit(0, 5, 0, "café", "4="), hit(6, 11, 1, "c\"fé", "1=1X2=")]
    );
    assert_eq!(objects("--json café", text), [hit(0, 5, 0, "café", "4=")]);
    let invalid = &objects("--json -2 abcde", b"a\xFFc\0e\n")[0];
    assert_eq!(
        (&invalid["text"], &invalid["text_hex"]),
        (&json!("a\u{FFFD}c\0e"), &json!("61ff630065"))
    );
}

#[test]
fn a_line_can_match_with_no_span() {
    assert_eq!(filter("-2 -o ab", "\n"), "");
    assert_eq!(filter("-2 --color=always -s --show-position ab", "\n"), "2:0-0:\n");
    assert_eq!(filter("-1 -s --show-position 'a*$'", "bb\n"), "0:2-2:bb\n");
    let hits = objects("-2 --json ab", "\n");
    assert_eq!((hits.len(), &hits[0]["alignment"], &hits[0]["cost"]), (1, &json!("2D"), &json!(2)));
    assert_eq!(objects("--json 'x*'", "ab\n").len(), 1);
}

#[test]
fn alignments_are_drawn() {
    let drawn = "\
1:2-10: cost 3, 1=1D2=1X1=1I2=
  text     a-cd\\tfXgh
           | ||* | ||
  pattern  abcde f-gh

";
    assert_eq!(filter("-3 --align abcdefgh", "  acd\tfXgh\n"), drawn);
    let wide = "1:0-7: cost 1, 1=1X1=\n  text     日x 語\n           | * |\n  pattern  日本語\n\n";
    assert_eq!(filter("-1 --align 日本語", "日x語\n"), wide);
    assert_eq!(filter("--align a+", "a".repeat(100)).lines().count(), 8);
}

#[test]
fn ties_and_overlaps_apply_wherever_spans_are_shown() {
    Sandbox::new().with("t", "ababa\n").prints(&[
        ("--overlapping -o -b aba t", "0:aba\n2:aba\n"),
        ("--overlapping --color=always aba t", "\x1B[01;31maba\x1B[00m\x1B[01;31mba\x1B[00m\n"),
        ("--ties shortest --show-position 'a.*a' t", "0-3:ababa\n"),
        ("--ties shortest --spans '(ab)*' t", "0\t2\t0\n2\t4\t0\n"),
        ("--o aba t", "aba\n"),
    ]);
    Sandbox::new().refuses(&[
        ("--overlapping --ends a", "cannot be used with"),
        ("--ties shortest --shortest a", "cannot be used with"),
        ("--overlapping --engine thompson a", "--overlapping: use approx"),
        ("--ties widest a", "fewest-gaps"),
    ]);
}
