//! One byte for the notation and the mode, then a pattern.
#![no_main]

use re_syntax::{Limits, Parser, Syntax};
use thompson::{Search, Thompson};

const NOTATIONS: [Syntax; 5] =
    [Syntax::Textbook, Syntax::Iupac, Syntax::Prosite, Syntax::Literal, Syntax::Regex];

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let [mode, pattern @ ..] = input else { return };
    let Ok(pattern) = str::from_utf8(pattern) else { return };
    let syntax = NOTATIONS[usize::from(mode >> 2) % NOTATIONS.len()];
    let (bytes, ignores_case) = (mode & 1 == 1, mode & 2 == 2);
    match Parser::new().syntax(syntax).bytes(bytes).case_insensitive(ignores_case).parse(pattern) {
        Ok(expr) => {
            let mut limits = Limits::default();
            (limits.positions, limits.memory) = (1_000, 1 << 20);
            if let Ok(engine) = Thompson::builder().bytes(bytes).limits(limits).build_expr(&expr) {
                assert_eq!(engine.find(pattern).is_some(), engine.is_match(pattern));
                assert!(syntax != Syntax::Literal || engine.is_full_match(pattern));
            }
        }
        Err(error) => {
            assert!(syntax != Syntax::Literal, "{error}");
            assert!(error.span().is_none_or(|span| pattern.get(span).is_some()), "{error:?}");
        }
    }
});
