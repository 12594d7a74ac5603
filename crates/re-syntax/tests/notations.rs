//! What each notation means, and where its errors point.

use re_syntax::{ErrorKind, Parser, Syntax};

fn shown(parser: Parser, pattern: &str) -> String {
    format!("{:?}", parser.parse(pattern).unwrap_or_else(|error| panic!("{error}")))
}

/// Each pattern gives the same expression as its regex.
fn same_as_regex(syntax: Syntax, cases: &[(&str, &str)]) {
    for (pattern, regex) in cases {
        assert_eq!(shown(Parser::new().syntax(syntax), pattern), shown(Parser::new(), regex));
    }
}

/// Each pattern is refused with these words, pointing at this part of it.
fn refused(syntax: Syntax, cases: &[(&str, &str, std::ops::Range<usize>)]) {
    for (pattern, words, span) in cases {
        let error = Parser::new().syntax(syntax).parse(pattern).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Syntax, "{pattern}");
        assert!(error.to_string().contains(words), "{error}");
        assert_eq!(error.span().as_ref(), Some(span), "{error}");
    }
}

#[test]
fn a_negated_class_lacks_its_members_beside_the_surrogates() {
    for (pattern, held) in [
        (r"[^\x00-\uD7FF\uE000-\uFFFF]", "😀"),
        (r"(?i)[^\uE000a\uD7FF]", "😀"),
        (r"[^\x00-\uD7FF😀]", "\u{E000}"),
    ] {
        let expr = Parser::new().parse(pattern).unwrap();
        let holds = |&symbol: &char| expr.as_class().unwrap().contains(symbol);
        assert_eq!(String::from_iter("a\u{D7FF}\u{E000}😀".chars().filter(holds)), held);
    }
}

#[test]
fn regex_operators_and_flags() {
    for (pattern, expr) in [
        ("colou?r", "(colou{0,1}r)"),
        ("(?:ab|c)+?d{2,}", "(((ab)|c){1,}d{2,})"),
        ("a|b|d", "[abd]"),
        ("a(?i)b|c", "((a[Bb])|[Cc])"),
        ("(a(?i)b)b(?i:b)b", "(a[Bb]b[Bb]b)"),
        ("^(?m)^(?R)$", r"(\A(?m:^)(?mR:$))"),
        (".(?s).", r"([^\n](?s:.))"),
        ("[a b](?x)[a b] # c", r"([\x{20}ab][ab])"),
        ("[a&&b]|", "ε"),
    ] {
        assert_eq!(shown(Parser::new(), pattern), expr, "{pattern}");
    }
    assert_eq!(Parser::new().parse(r"\w{20}").unwrap().positions(), 20);
}

#[test]
fn what_other_engines_have_is_refused_by_name() {
    refused(
        Syntax::Regex,
        &[
            ("é{+1-1+1}b", "twice", 2..10),
            ("a{ 1i + 2d < 3 }", "TRE's inline", 1..16),
            ("a{1,2~}", "TRE's inline", 1..7),
            ("{#1}", "TRE's inline", 0..4),
            ("/users/{id}", "no budget", 7..11),
            ("a${id}", "no budget", 2..6),
            ("a${i}", "no budget", 2..5),
            ("(a){side}", "no budget", 3..9),
            ("a{i-d}", "no budget", 1..6),
            ("a{id<=1}", "no budget", 1..8),
            ("a{x}", "repetition", 2..2),
            (r"(a)\1", "backreferences", 3..5),
            (r"(?<n>a)\k<n>", "backreferences", 7..9),
            ("(?P<n>a)(?P=n)", "backreferences", 10..11),
            ("a(?=b)", "look-around", 1..4),
            ("(?<!a)b", "look-around", 0..4),
            (r"a(?-u:\xFF)", "byte mode", 6..10),
        ],
    );
}

#[test]
fn literals_in_every_mode() {
    let literal = Parser::new().syntax(Syntax::Literal);
    assert_eq!(shown(literal, r"a.\(*"), r"(a.\\(*)");
    assert_eq!(shown(literal, ""), "ε");
    assert_eq!(shown(literal.case_insensitive(true), "aé."), "([Aa][Éé].)");
    assert_eq!(shown(literal.bytes(true), "aé"), r"(a\xC3\xA9)");
    assert_eq!(shown(literal.bytes(true).case_insensitive(true), "ké"), r"([Kk]\xC3\xA9)");
}

#[test]
fn textbook_keeps_a_position_for_each_symbol() {
    let textbook = Parser::new().syntax(Syntax::Textbook);
    for (pattern, expr, positions) in [
        ("(00∨10)*1", "(((00)|(10)){0,}1)", 5),
        ("ab(a + b)*ba", "(ab(a|b){0,}ba)", 6),
        ("(a + b)(aa + bb)^*b", "((a|b)((aa)|(bb)){0,}b)", 7),
        ("a·c | a∗⋅b", "((ac)|(a{0,}b))", 4),
        ("(a + ε)b⁺", "((a|ε)b{1,})", 2),
        ("a∅", "(a∅)", 1),
        (r"\+\ \.", r"(+\x{20}.)", 3),
    ] {
        assert_eq!(shown(textbook, pattern), expr);
        assert_eq!(textbook.parse(pattern).unwrap().positions(), positions);
    }
    assert_eq!(shown(textbook.case_insensitive(true).bytes(true), "aé"), r"([Aa]\xC3\xA9)");
    refused(
        Syntax::Textbook,
        &[
            ("", "missing", 0..0),
            ("a+", "+ is union", 2..2),
            ("(a∨)", "missing", 5..6),
            ("a(b ", "unclosed", 1..3),
            ("a)b", "unopened", 1..2),
            ("a + *", "nothing before", 4..5),
            ("ab?", r"write \?", 2..3),
            (r"a\n", "backslash", 1..2),
        ],
    );
}

#[test]
fn iupac_codes() {
    same_as_regex(
        Syntax::Iupac,
        &[
            ("GARTCN{0,4}TTAC", "GA[AG]TC[ACGT]{0,4}TTAC"),
            ("RYSWKM BDHV", "[AG][CT][CG][AT][GT][AC][CGT][AGT][ACT][ACG]"),
            ("^(CAG|CTG)+[RT][^A](A|Y).$", "^(CAG|CTG)+[AGT][CGT][ACT].$"),
            ("AUY", "A[TU][CTU]"),
            ("Gr(?i)T", "G[AGag][Tt]"),
        ],
    );
    refused(
        Syntax::Iupac,
        &[
            ("ACXG", "IUPAC", 2..3),
            ("A[C-G]", "IUPAC", 2..5),
            (r"A\w", "IUPAC", 1..3),
            ("AC#G", "IUPAC", 2..3),
            (r"A\ C", "IUPAC", 1..3),
            ("A(C", "unclosed", 1..2),
        ],
    );
}

#[test]
fn prosite_patterns() {
    same_as_regex(
        Syntax::Prosite,
        &[
            ("[AC]-x-V-x(4)-{ED}.", "[AC][A-Z]V[A-Z]{4}[A-CF-Z]"),
            ("<A-x-[ST](2)-x(0,1)-V", "(?m)^A[A-Z][ST]{2}[A-Z]?V"),
            ("[KRHQSA]-[DENQ]-E-L>.", "(?m)[KRHQSA][DENQ]EL$"),
            ("F-[GSTV]-P-R-L-[G>].", "(?m)F[GSTV]PRL(G|$)"),
            ("[<M]-K", "(?m)(M|^)K"),
            ("<{C}*>", "(?m)^[ABD-Z]*$"),
            ("RGD-\n  X(2, 3)", "RGD[A-Z]{2,3}"),
            ("n-{p}", "[Nn][A-OQ-Za-oq-z]"),
        ],
    );
    refused(
        Syntax::Prosite,
        &[
            ("", "expected an amino", 0..0),
            ("A--C", "expected an amino", 2..3),
            ("A-<C", "expected an amino", 2..3),
            ("A-[CD", "unclosed", 2..5),
            ("A-{C>}", "or }", 4..5),
            ("A-[]", "no amino acid", 2..4),
            ("x(4,2)", "above", 1..6),
            ("x(2,)", "count", 4..5),
            ("x(99999999999)", "too large", 2..13),
            ("A>-C", "nothing may follow", 2..3),
        ],
    );
}
