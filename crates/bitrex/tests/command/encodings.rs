//! Files as people save them.

use crate::{Sandbox, filter};

/// The same text, saved in other ways.
pub fn saved_otherwise(text: &str) -> Vec<Vec<u8>> {
    let utf16 =
        |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect();
    let windows = format!("\u{FEFF}{}", text.replace('\n', "\r\n"));
    vec![
        utf16(&windows, u16::to_le_bytes),
        utf16(&windows, u16::to_be_bytes),
        utf16(text, u16::to_le_bytes),
        utf16(text, u16::to_be_bytes),
        windows.into(),
        text.replace('\n', "\r").into(),
        text.trim_end().into(),
    ]
}

#[test]
fn text_gives_the_same_result_however_it_was_saved() {
    for text in saved_otherwise("café\nno\ncafe\ncafé\n") {
        let sandbox = Sandbox::new().with("t", &text);
        sandbox.prints(&[
            ("-1 -x -nbs café t", "1:0:0:café\n3:9:1:cafe\n4:14:0:café\n"),
            ("-c '^café$' t", "2\n"),
            (r"-d '\nno\n' -c '^café$' t", "1\n"),
        ]);
        assert_eq!(sandbox.pipe("-c -x café", &text).found(), "2\n");
    }
}

#[test]
fn a_lone_cr_ends_a_first_line_of_any_length() {
    for len in [32_767, 32_768, 600_000] {
        let long = "x".repeat(len);
        let sandbox = Sandbox::new()
            .with("cr", format!("{long}\rfoo\rbar\r"))
            .with("one", format!("{long}\r"))
            .with("lf", format!("{long}\r{}\nfoo\n", "y".repeat(100_000)))
            .with("fasta", format!(">a {long}\rACGT\r>b\rGGCC\r"));
        sandbox.prints(&[
            ("-n -x foo cr", "2:foo\n"),
            (r"-d '\n' -c -x bar cr", "1\n"),
            ("-c 'x$' one", "1\n"),
            ("-n -x foo lf", "2:foo\n"),
            ("--sequences --records GGCC fasta", ">b\rGGCC\r"),
        ]);
        assert_eq!(filter("-n -x foo", format!("{long}\rfoo\r")), "2:foo\n");
    }
    assert_eq!(filter("-x foo", "foo\r"), "foo\n");
    Sandbox::new().with("p", b"a\r\xE9\r").refuses(&[("-f p", "p: line 2")]);
}

#[test]
fn white_space_at_an_end_of_a_line_of_patterns_is_kept_and_warned_of() {
    for (flags, file, count, words) in [
        ("", "cat\n  \n", "1\n", "p: line 2 has nothing but white space"),
        ("", "cat \r\ndog\t\r\n", "0\n", "line 1 ends with white space"),
        ("", "cat\u{A0}\n", "0\n", "line 1 ends with"),
        ("", "cat\n dog\n", "2\n", "line 2 starts with"),
        ("-F", "cat\\ \n", "0\n", "line 1 ends with"),
        ("", "a\\ \n +cat\nb[ ]\n\n", "1\n", ""),
        ("", "(?x) c a t \n", "1\n", ""),
        ("-i --syntax iupac", "CAT \n", "1\n", ""),
    ] {
        let outcome =
            Sandbox::new().with("p", file).pipe(&format!("{flags} -c -f p"), "cat\na dog\n");
        let warnings = usize::from(!words.is_empty());
        assert_eq!((outcome.text(), outcome.stderr.lines().count()), (count, warnings), "{file:?}");
        assert!(outcome.stderr.contains(words), "{outcome:?}");
    }
}

#[test]
fn pattern_files_and_matrices_may_be_saved_in_any_way() {
    for (patterns, matrix) in
        saved_otherwise("café\ntea\n").iter().zip(saved_otherwise("Costs\n;é;a\ne;2;5\n"))
    {
        let sandbox = Sandbox::new().with("p", patterns).with("m", matrix).with("t", "cafe\ntea\n");
        sandbox.prints(&[("-E 3 -D inf -S inf -s --costs m -f p t", "2:cafe\n0:tea\n")]);
    }
    let sandbox = Sandbox::new().with("t", "b\n").with("title", b"Co\xFBts\n,a\nb,2\n");
    let sandbox = sandbox.with("symbol", b",\xE9\nb,2\n").with("p", b"a\n\xE9\n");
    sandbox.prints(&[
        ("-2 -D 9 -s --costs title a t", "2:b\n"),
        ("-2 -D 9 -s --encoding latin1 --costs symbol é t", "2:b\n"),
    ]);
    sandbox.refuses(&[
        ("--costs symbol a t", "symbol: line 1 is not valid UTF-8"),
        ("-f p t", "p: line 2"),
    ]);
}

#[test]
fn words_between_nul_bytes_are_not_taken_for_utf16() {
    assert_eq!(filter(r"-d '\x00' -c bar", "foo\0bar\0baz\0".repeat(9)), "9\n");
    assert_eq!(filter(r"-d '\x00' -n b", "a\0b\0c\0"), "2:\0b");
}

#[test]
fn legacy_code_pages() {
    assert_eq!(filter("--encoding latin-1 café", b"caf\xE9\n"), "café\n");
    assert_eq!(filter("--encoding cp1251 -i МИР", b"\xEC\xE8\xF0\n"), "мир\n");
    assert_eq!(filter("--encoding Shift_JIS 表", b"\x95\x5C\n"), "表\n");
    let sandbox = Sandbox::new().with("wide", b"\xFF\xFE\0\0a\0\0\0");
    sandbox.refuses(&[("--encoding klingon a", "unknown encoding"), ("a wide", "UTF-32")]);
}

#[test]
fn invalid_utf8_is_searched_past_and_warned_of_once() {
    let text = b"caf\xE9\ncaf\xC3\xA9 kiosk\n";
    let sandbox = Sandbox::new().with("a", text).with("b", text);
    for line in ["-c café a b", "-c --ends café a b", r"-c 'caf\xE9' a b"] {
        let outcome = sandbox.run(line);
        assert_eq!((outcome.text(), outcome.status), ("a:1\nb:1\n", 0));
        assert_eq!(
            (outcome.stderr.lines().count(), outcome.stderr.contains("--encoding")),
            (1, true)
        );
    }
    sandbox.prints(&[("-ic kiosk a", "1\n"), (r"-c --bytes 'caf\xE9' a", "1\n")]);
    assert_eq!(sandbox.run("-m1 caf a").stdout, b"caf\xE9\n");
    // Reads end inside these characters.
    assert_eq!(filter("--ends -c €", "€".repeat(200_000)), "200000\n");
}

#[test]
fn a_haystack_is_read_byte_for_byte_unless_it_must_be_decoded() {
    assert_eq!(filter("--spans b", "\u{FEFF}a\r\nb"), "6\t7\t0\n");
    assert_eq!(filter("--spans -x a", "b\r\na\r\n"), "3\t4\t0\n");
    assert_eq!(filter("--spans b", b"\xFF\xFE\xE9\0b\0"), "2\t3\t0\n");
    assert_eq!(filter(r"--bytes --ends '\xFE'", b"\xFF\xFE\xE9\0b\0"), "2\t0\n");
    assert_eq!(filter(r"--encoding none -b 'b\r'", "\u{FEFF}a\r\nb\r\n"), "6:b\r\n");
}
