//! Large, deep and arbitrary patterns end in an expression or an error.

use quickcheck::{Gen, QuickCheck};
use re_syntax::{ErrorKind, Limits, Parser, Syntax};

fn assert_limit(syntax: Syntax, pattern: &str, setting: &str) {
    let error = Parser::new().syntax(syntax).parse(pattern).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit, "{error}");
    assert!(error.to_string().contains(&format!("Limits::{setting}")), "{error}");
}

fn nested(depth: usize) -> String {
    format!("{}A{}", "(".repeat(depth), ")".repeat(depth))
}

#[test]
fn depth_is_limited_and_the_limit_can_be_raised() {
    let mut limits = Limits::default();
    limits.depth = 20_000;
    for syntax in [Syntax::Regex, Syntax::Textbook, Syntax::Iupac] {
        let parser = Parser::new().syntax(syntax);
        assert_eq!(parser.parse(&nested(250)).unwrap().positions(), 1);
        assert_limit(syntax, &nested(251), "depth");
        assert_limit(syntax, &nested(5000), "depth");
        assert_limit(syntax, &format!("A{}", "*".repeat(5000)), "depth");
        assert_eq!(parser.limits(limits).parse(&nested(20_000)).unwrap().positions(), 1);
    }
}

#[test]
fn positions_are_limited() {
    assert_limit(Syntax::Regex, "((a{1000}){1000}){1000}", "positions");
    assert_limit(Syntax::Regex, &r"\pL".repeat(100_001), "positions");
    assert_limit(Syntax::Prosite, "x(100001)", "positions");
    for syntax in [Syntax::Literal, Syntax::Textbook, Syntax::Iupac, Syntax::Prosite] {
        assert_limit(syntax, &"A".repeat(100_001), "positions");
    }
    let widest = Parser::new().parse(&r"(?i:\pL)".repeat(100_000)).unwrap();
    assert_eq!(widest.positions(), 100_000);
}

#[test]
fn memory_is_limited() {
    let distinct = ('\u{20000}'..).take(50_000).map(|symbol| format!(r"[\w--{symbol}]"));
    assert_limit(Syntax::Regex, &distinct.collect::<String>(), "memory");
    assert_limit(Syntax::Regex, &"()".repeat(5_000_000), "memory");
}

#[test]
fn no_text_makes_a_parser_panic() {
    fn property(picks: Vec<u8>, bytes: bool, ignore_case: bool) -> bool {
        let pieces: Vec<char> = r"AxUNkéε∅∨·()[]{}<>-+*?|^$.,\\ 12~#:i".chars().collect();
        let pattern: String = picks.iter().map(|&n| pieces[n as usize % pieces.len()]).collect();
        [Syntax::Regex, Syntax::Literal, Syntax::Textbook, Syntax::Iupac, Syntax::Prosite]
            .map(|syntax| Parser::new().syntax(syntax).bytes(bytes).case_insensitive(ignore_case))
            .iter()
            .filter_map(|parser| parser.parse(&pattern).err()?.span())
            .all(|span| pattern.get(span).is_some())
    }
    let mut check =
        QuickCheck::new().rng(Gen::from_size_and_seed(9, 1)).tests(50_000).max_tests(50_000);
    check.quickcheck(property as fn(Vec<u8>, bool, bool) -> bool);
}
