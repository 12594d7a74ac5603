//! Look-around and the notations of Python's `regex`, which the parser takes only when asked to.

use automaton_core::kernel::{Kind, Mark};
use re_syntax::{Expr, Parser, Syntax};

fn parser() -> Parser {
    Parser::new().look_around(true).python_notations(true)
}

/// The tree with all its marks.
fn outline(expr: &Expr) -> String {
    let marked = expr.marked();
    let children = Vec::from_iter(marked.children().iter().map(outline)).join(" ");
    match marked.kind() {
        Kind::Marked(Mark::Around(around)) => {
            let (side, sign) = (
                if around.is_behind { "<" } else { "" },
                if around.is_negated { "!" } else { "=" },
            );
            format!("(?{side}{sign} {})", outline(&around.body))
        }
        Kind::Marked(mark) => format!("({mark:?} {children})"),
        Kind::Concat => children,
        Kind::Union => format!("(| {children})"),
        Kind::Repeat { min, max } => format!("({min} {max:?} {children})"),
        _ => format!("{marked:?}"),
    }
}

fn read(parser: Parser, pattern: &str) -> String {
    outline(&parser.parse(pattern).unwrap_or_else(|error| panic!("{error}")))
}

#[test]
fn look_around_nests_and_keeps_the_flags_around_it() {
    assert_eq!(read(parser(), "(?<=a(?!b))c(?<!(?i)d)e"), "(?<= a (?! b)) c (?<! [Dd]) e");
    assert_eq!(read(parser(), "(?x)( ?= a # (?!\n) (?=)"), "(?= a) (?= )");
    assert_eq!(read(parser().syntax(Syntax::Iupac), "(?<!T)A(?=NG)"), "(?<! T) A (?= [ACGT] G)");
}

#[test]
fn what_only_looks_like_further_syntax_keeps_its_meaning() {
    for pattern in
        [r"\(?=a", r"\(?<!", "[(?=]", "[(?!-9]", "[(?<=-A]", "a ?=", "[(?e)]", r"\\m", r"\(?V1\)"]
    {
        let (plain, beside) =
            (read(Parser::new(), pattern), read(parser(), &format!("{pattern}(?=z)")));
        assert_eq!(beside, format!("{plain} (?= z)"), "{pattern}");
    }
}

#[test]
fn pythons_notations_mean_what_ours_do() {
    for (python, ours) in [
        (r"\mcat\M", r"\<cat\>"),
        ("(?e)(?V0)a", "a"),
        ("(?biV1)a(?e-i:a)", "(?i)a(?-i:a)"),
        ("(?eV1)(?x) a*?.", "a*?."),
        ("(?:ab){s+i+d<=2}", "(?:ab){s,i,d,e<=2}"),
        ("(?:ab){i<=1, s + i < 3}", "(?:ab){i<=1,s,e<=2}"),
    ] {
        assert_eq!(read(parser(), python), read(Parser::new(), ours), "{python}");
        assert!(Parser::new().look_around(true).parse(python).is_err(), "{python}");
    }
}

#[test]
fn errors_point_into_the_pattern_as_it_was_typed() {
    for (pattern, words, span) in [
        ("(?<=é)(?!b", "unclosed group", 7..8),
        (r"(?=a)\m\1", "backreferences", 7..9),
        ("(?=a)[z-a]", "range", 6..9),
        ("(?e)(?V2)", "flag", 6..7),
        ("(?<!(?=a)b{e<=1})", "cannot hold a part", 10..16),
        ("a{2s+i<=2}", "cost equations", 1..10),
        ("a{i<=1,s+d<=2}", "cost equations", 1..14),
    ] {
        let error = parser().parse(pattern).unwrap_err();
        assert!(
            error.to_string().contains(words) && error.to_string().contains(pattern),
            "{error}"
        );
        assert_eq!(error.span(), Some(span), "{error}");
    }
}
