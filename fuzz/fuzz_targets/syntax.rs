//! One byte for the notation, the mode and the further syntax, then a pattern.
#![no_main]

use re_syntax::{Limits, Parser, Syntax};
use thompson::{MatchKind, Search, Thompson};

const NOTATIONS: [Syntax; 5] =
    [Syntax::Textbook, Syntax::Iupac, Syntax::Prosite, Syntax::Literal, Syntax::Regex];

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let [mode, pattern @ ..] = input else { return };
    let Ok(pattern) = str::from_utf8(pattern) else { return };
    let syntax = *NOTATIONS.get(usize::from(mode >> 2 & 7)).unwrap_or(&Syntax::Regex);
    let (bytes, ignores_case, takes_more) = (mode & 1 == 1, mode & 2 == 2, mode & 32 == 32);
    let kind =
        [MatchKind::Longest, MatchKind::First, MatchKind::Python][usize::from(mode >> 6) % 3];
    let plain = Parser::new().syntax(syntax).bytes(bytes).case_insensitive(ignores_case);
    let parser = plain.look_around(takes_more).python_notations(takes_more);
    let parsed = parser.parse(pattern);
    // The further syntax changes the meaning of no pattern that is read without it.
    if let Some(Ok(expr)) = takes_more.then(|| plain.parse(pattern)) {
        assert_eq!(format!("{expr:?}"), format!("{:?}", parsed.as_ref().unwrap()));
        assert!(!parsed.as_ref().unwrap().has_look_around() && !parser.asks_for_best(pattern));
    }
    match parsed {
        Ok(expr) => {
            let mut limits = Limits::default();
            (limits.positions, limits.memory) = (1_000, 1 << 20);
            let builder = Thompson::builder().bytes(bytes).limits(limits).match_kind(kind);
            if let Ok(engine) = builder.build_expr(&expr) {
                let ends = Vec::from_iter(engine.ends(pattern));
                assert_eq!(engine.is_match(pattern), !ends.is_empty());
                assert_eq!(engine.find(pattern).is_some(), !ends.is_empty());
                for span in engine.find_iter(pattern) {
                    assert!(ends.contains(&span.end) && engine.captures(pattern, span).is_some());
                }
                assert!(syntax != Syntax::Literal || engine.is_full_match(pattern));
            }
        }
        Err(error) => {
            assert!(syntax != Syntax::Literal, "{error}");
            assert!(error.span().is_none_or(|span| pattern.get(span).is_some()), "{error:?}");
        }
    }
});
