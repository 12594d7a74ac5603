//! Worked examples, on every kernel.
#![cfg(feature = "parse")]

use shortest_substring::{ErrorKind, Kernel, Shortest, Span};
use std::ops::Range;

#[track_caller]
fn check(pattern: &str, text: impl AsRef<[u8]>, expected: &[(usize, usize)]) {
    let text = text.as_ref();
    let expected: Vec<Span> = expected.iter().map(|&(start, end)| Span { start, end }).collect();
    for kernel in [Kernel::Paper, Kernel::Auto, Kernel::Streams] {
        let re = Shortest::builder().kernel(kernel).build(pattern).unwrap();
        assert_eq!(re.find_iter(text).collect::<Vec<_>>(), expected, "{re:?}");
        assert!(re.ends(text).eq(expected.iter().map(|span| span.end)));

        let mut stream = re.stream();
        let mut streamed = Vec::new();
        text.chunks(1).for_each(|byte| streamed.extend(stream.feed(byte)));
        streamed.extend(stream.finish());
        assert_eq!(streamed, expected, "streamed, {re:?}");
    }
}

#[test]
fn the_papers_example() {
    check("ab(a|b)*ba", "aababaaaabaaaba", &[(1, 6), (3, 11), (8, 15)]);
}

#[test]
fn the_example_as_printed_lacks_a_letter() {
    check("ab(a|b)*ba", "aababaaaabaaba", &[(1, 6), (3, 11), (8, 14)]);
}

#[test]
fn a_start_crosses_a_back_transition() {
    check("x(ab)+y", "xababy xy xaby", &[(0, 6), (10, 14)]);
}

#[test]
fn a_match_that_holds_another_is_dropped() {
    check("abc|b", "abc", &[(1, 2)]);
    check(r"(?s)\{.*\}", "{a{b}c} {}", &[(2, 5), (8, 10)]);
}

#[test]
fn assertions_see_the_text_around_a_match() {
    check(r"\bcat.*\bdog\b", "bobcat cat dogs dog", &[(7, 19)]);
    check(r"(?m)^a.*b$", "ab\ncab\nabb", &[(0, 2), (7, 10)]);
}

#[test]
fn no_match_crosses_invalid_utf8() {
    check("(?s)«.*»", ["«а".as_bytes(), b"\xFF", "»«б»".as_bytes()].concat(), &[(7, 13)]);
}

#[test]
fn no_match_crosses_a_line_in_line_mode() {
    let re = Shortest::builder().lines(true).build("(?s)a.*b").unwrap();
    let found: Vec<Range<usize>> = re.find_iter("a\nb ab\nacb").map(|span| span.range()).collect();
    assert_eq!(found, [4..6, 7..10]);
}

#[test]
fn a_full_match_has_no_match_inside() {
    let re = Shortest::new("a.*b").unwrap();
    assert!(re.is_full_match("acb"));
    assert!(!re.is_full_match("abb") && !re.is_full_match("aab") && !re.is_full_match(""));
}

#[test]
fn a_pattern_that_matches_the_empty_string_is_refused() {
    for pattern in ["", "a*", "a|", r"\b", "^$|a"] {
        let error = Shortest::new(pattern).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Unsupported);
        assert!(error.to_string().contains("empty string"), "{error}");
    }
    check(r"\b\B|a", "ba", &[(1, 2)]);
}
