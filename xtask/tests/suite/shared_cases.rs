//! One set of cases, with their answers written out, on every kernel of every engine.

use crate::assert_all_agree;
use approx_weighted::Costs;
use xtask::case::{FORBIDDEN, Prices, Query, unescape};
use xtask::oracle::{Job, Linear};

/// The pattern, the text as `replay` reads it, and the leftmost-longest spans.
const CHARACTERS: &[(&str, &str, &str)] = &[
    ("colou?r", "color colour colr", "0..5 6..12"),
    ("a|ab|abc", "abcab", "0..3 3..5"),
    ("(a|ab)(c|bcd)", "abcd", "0..4"),
    ("a+?", "aaa", "0..3"),
    ("a{2,3}", "aaaaaaa", "0..3 3..6"),
    ("(a*)*b", "aab b", "0..3 4..5"),
    ("(aa)+(aaa)+b", "aaaab aaaaaaab", "6..14"),
    ("a|a.*b", r"aab\x0Aaa", "0..3 4..5 5..6"),
    ("(?s)a.b", r"a\x0Ab", "0..3"),
    // Empty matches.
    ("", "", "0..0"),
    ("", "aé", "0..0 1..1 3..3"),
    ("a*", "baab", "0..0 1..3 4..4"),
    ("|a", "aba", "0..1 2..3"),
    ("[a&&b]", "ab", ""),
    ("[a&&b]*", "a", "0..0 1..1"),
    // Characters of two, three and four bytes.
    ("(?i)мир", "МИР, миръ", "0..6 8..14"),
    (".", "aя東😀", "0..1 1..3 3..6 6..10"),
    (r"\w{2}", "東京-𐐀a", "0..6 7..12"),
    ("(?i)k", "kK\u{212A}", "0..1 1..2 2..5"),
    ("[^東]", "東杲", "3..6"),
    // Invalid UTF-8.
    ("(?s).", r"\xFFa\xE6\x9Dя\x80", "1..2 4..6"),
    ("[^a]+", r"b\xC0\x80b\xED\xA0\x80b", "0..1 3..4 7..8"),
    ("", r"\xF0\x9F\x98", "0..0 1..1 2..2 3..3"),
    (r"\x{FFFD}", r"\xFF\xEF\xBF\xBD", "1..4"),
    (r"\b", r"\xFFa\xFF", "1..1 2..2"),
    (r"\B", r"\xFF\xFF", "0..0 1..1 2..2"),
    // Every assertion.
    ("^a", r"aa\x0Aa", "0..1"),
    ("a$", r"a\x0Aaa", "3..4"),
    (r"(?m)\Aa|b\z", r"ab\x0Aab", "0..1 4..5"),
    ("(?m)^", r"a\x0D\x0A\x0A", "0..0 3..3 4..4"),
    ("(?m)$", r"a\x0D\x0A\x0A", "2..2 3..3 4..4"),
    ("(?mR)^", r"a\x0D\x0Ab\x0Dc", "0..0 3..3 5..5"),
    ("(?mR)$", r"a\x0D\x0Ab\x0Ac", "1..1 4..4 6..6"),
    (r"\b", "aé b", "0..0 3..3 4..4 5..5"),
    (r"(?-u:\b)", "aé b", "0..0 1..1 4..4 5..5"),
    (r"\B", "aé  b", "1..1 4..4"),
    (r"\<.", "ab я_", "0..1 3..5"),
    (r".\>", "ab я_", "1..2 5..6"),
    (r"\b{start-half}", "a  b", "0..0 2..2 3..3"),
    (r"\b{end-half}", "a  b", "1..1 2..2 4..4"),
    (r"(\b.)+", "a b cd", "0..5"),
    (r"a\bb|\b\B", "ab", ""),
    ("$^", "", "0..0"),
];

const BYTES: &[(&str, &str, &str)] = &[
    (".", "я", "0..1 1..2"),
    (r"\xFF+", r"a\xFF\xFF", "1..3"),
    ("я+", r"яя\x8Fя", "0..4 5..7"),
    ("[^a]", r"a\x80\x00", "1..2 2..3"),
    (r"\b", "aя", "0..0 1..1"),
    ("(?i)k", "K\u{212A}", "0..1"),
];

const LINES: &[(&str, &str, &str)] = &[
    ("^a$", r"a\x0Aaa\x0Aa", "0..1 5..6"),
    ("(?s).+", r"ab\x0A\x0Ac", "0..2 4..5"),
    (r"a\nb", r"a\x0Ab", ""),
    (r"\A\z", r"\x0Aa\x0A", "0..0 3..3"),
    ("(?mR)$", r"a\x0D\x0A", "1..1 2..2 3..3"),
];

fn cases() -> impl Iterator<Item = (Query, Vec<u8>, &'static str)> {
    let modes = [(CHARACTERS, false, false), (BYTES, true, false), (LINES, false, true)];
    modes.into_iter().flat_map(|(cases, bytes, lines)| {
        cases.iter().map(move |&(pattern, text, spans)| {
            let query = Query { lines, ..Query::parse(pattern, bytes).unwrap() };
            (query, unescape(text).unwrap(), spans)
        })
    })
}

/// The text alone, and where only a long one sends a default kernel: across the first window's end.
fn alone_and_padded(text: &[u8]) -> [Vec<u8>; 2] {
    let padding = b"~".repeat(4095 - text.len() / 2);
    [text.to_vec(), [&padding, text, &padding[..300], text].concat()]
}

#[test]
fn exact_engines_give_the_written_spans() {
    for (query, text, written) in cases() {
        let spans = Linear::new(&query).search(Job::Exact, &text).spans;
        let spans =
            Vec::from_iter(spans.iter().map(|span| format!("{}..{}", span.start, span.end)));
        assert_eq!(spans.join(" "), written, "{}", query.pattern);
        assert_all_agree(query, alone_and_padded(&text));
    }
}

/// This also checks that each alignment gives a word of the pattern at the cost reported.
#[test]
fn approximate_search_takes_the_same_cases() {
    let costs = [(0, [1, 1, 1]), (1, [1, 1, 1]), (4, [1, 3, FORBIDDEN]), (1, [2, 0, 1])];
    for (query, text, _) in cases() {
        for (k, edits) in costs {
            assert_all_agree(query.clone().within(Prices::uniform(k, edits)), [&text[..]]);
        }
        assert_all_agree(query.within(Prices::uniform(2, [1, 2, 2])), alone_and_padded(&text));
    }
}

/// The costs that the command's flags stand for.
fn prices_of(flags: &str) -> Prices {
    let mut prices = Prices::uniform(0, [1; 3]);
    for flag in flags.split(' ').collect::<Vec<_>>().chunks(2) {
        match *flag {
            ["-E", k] => prices.k = k.parse().unwrap(),
            ["-I", cost] => prices.defaults[0] = cost.parse().unwrap(),
            ["-D", cost] => prices.defaults[1] = cost.parse().unwrap(),
            ["--costs", file] => {
                let path = xtask::root().join("benches/data").join(file);
                let matrix: Costs = std::fs::read_to_string(path).unwrap().parse().unwrap();
                for text in "ACGT".chars() {
                    prices.listed.insert((Some(text), None), matrix.extra(text));
                    prices.listed.insert((None, Some(text)), matrix.missing(text));
                    for other in "ACGT".chars().filter(|&other| other != text) {
                        prices.listed.insert((Some(text), Some(other)), matrix.wrong(text, other));
                    }
                }
            }
            _ => panic!("unknown flag {flag:?}"),
        }
    }
    prices
}

#[test]
fn approximate_search_gives_the_written_ends() {
    let rows = Vec::from_iter(include_str!("../data/approximate.tsv").lines().skip(1));
    assert_eq!(rows.len(), 16);
    for row in rows {
        let [shows, flags, pattern, text, written] = row.split('\t').collect::<Vec<_>>()[..] else {
            panic!("a row lacks a column: {row}");
        };
        let query = Query::parse(pattern, false).unwrap().within(prices_of(flags));
        let ends = Linear::new(&query).search(Job::Approximate, text.as_bytes()).ends;
        let ends = Vec::from_iter(ends.iter().map(|(end, cost)| format!("{end}:{cost}")));
        assert_eq!(ends.join(" "), written.replace("none", ""), "{shows}");
        assert_all_agree(query, alone_and_padded(text.as_bytes()));
    }
}
