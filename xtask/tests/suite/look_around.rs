//! Look-around: its examples, its time, what a stream holds back, and its limits.

use crate::assert_all_agree;
use approx_weighted::{Approx, ApproxSet};
use automaton_core::{Error, ErrorKind, Expr, Input, Kernel, Limits, Search, Setting};
use glushkov_bitpar::Glushkov;
use xtask::case::{Prices, Query, Rule};

fn found<'a>(pattern: &str, text: &'a str) -> Vec<&'a str> {
    Glushkov::new(pattern).unwrap().find_iter(text).map(|span| &text[span.range()]).collect()
}

#[test]
fn look_around_sees_the_real_text() {
    assert_eq!(found(r"\b\d{4}(?= edition\b)", "the 1998 edition cost 2500"), ["1998"]);
    assert_eq!(found(r"(?<=Mr\.\s+(?!Smith))\w+", "Mr. Smith, Mr.  Jones"), ["Jones"]);
    let (re, text) =
        (Approx::builder().build(r"(?<!no )\b(fever){d<=1}\b").unwrap(), "no fevr; has fevr");
    assert_eq!(
        Vec::from_iter(re.find_iter(text).map(|hit| (hit.range(), hit.cost))),
        [(13..17, 1)]
    );
    let re = Glushkov::new("(?<=ab)c(?=de)").unwrap();
    assert_eq!(re.find_iter_in(Input::new("abcde").range(2..3)).count(), 1);
    let by_lines = Glushkov::builder().lines(true).build(r"a(?=\s*b)").unwrap();
    assert_eq!(Vec::from_iter(by_lines.ends("a\nb a b")), [5]);
}

#[test]
fn groups_within_look_around_are_set_as_in_python() {
    let groups = |pattern, text: &'static str| {
        let re = Glushkov::new(pattern).unwrap();
        let all = re.captures(text, re.find(text).unwrap()).unwrap();
        Vec::from_iter(all.iter().skip(1).map(|(_, span)| Some(&text[span?.range()])))
    };
    assert_eq!(groups(r"(?<=(\d+)(\d+))$", "1053"), [Some("1"), Some("053")]);
    assert_eq!(
        groups("(?!(x))(a)(?=(b+?)(?=(.*)))", "abbc"),
        [None, Some("a"), Some("b"), Some("bc")]
    );
    assert_eq!(groups("(?:(?=(a)|b).)+", "ab"), [Some("a")]);
}

#[test]
fn every_engine_agrees_on_look_around_with_and_without_edits() {
    for pattern in [r"(?<=a(?!b.*c))\w+?(?=(é|$))", "(ab)(?<!(?=a).b)|(?<=(.*))c", "(?=(a+))"] {
        let (query, texts) =
            (Query::parse(pattern, false).unwrap(), ["", "aabcé aab\nac", "abab aaxé"]);
        assert_all_agree(Query { rule: Rule::First, ..query.clone() }, texts);
        assert_all_agree(query.clone().within(Prices::uniform(1, [1; 3])), texts);
        assert_all_agree(query, texts);
    }
}

#[test]
fn a_long_list_of_words_stays_within_the_limits_beside_look_around() {
    let words = Vec::from_iter((0..8_000).map(|number| format!("w{number:05}x")));
    assert_eq!(
        found(&format!("(?<=@)(?:{})(?!y)", words.join("|")), "w00001x @w07000x @w00002xy"),
        ["w07000x"]
    );
}

/// Quadratic time would take many minutes.
#[test]
fn look_around_of_any_length_takes_linear_time() {
    let text = "a".repeat(400_000);
    let nested = format!("{}x{}a", "(?!.{0,30}".repeat(41), ")".repeat(41));
    for (pattern, spans) in
        [("(a)(?=.*x)", 0), ("(?<!x.*)(a)", text.len()), ("a(?!.*(?<=x.*))", text.len())]
    {
        let re = Glushkov::new(pattern).unwrap();
        assert_eq!(
            [re.captures_iter(&text).count(), re.ends(&text).count(), re.par_ends(&text).len()],
            [spans; 3]
        );
        let mut stream = re.stream();
        let fed: usize = text.as_bytes().chunks(3).map(|chunk| stream.feed(chunk).count()).sum();
        assert_eq!(fed + stream.finish().count(), spans, "{pattern}");
        assert_eq!(Approx::new(&format!("{pattern}b"), 1).unwrap().is_match(&text), spans > 0);
    }
    assert_eq!(Glushkov::new(&nested).unwrap().find_iter(&text[..2000]).count(), 2000);
    let set = ApproxSet::new(["ab(?!.*x)", "(?<=x.*)ab", "ba", "xyz"], 0).unwrap();
    assert_eq!(set.find_iter(&"ab          ".repeat(100_000)).count(), 100_000);
}

#[test]
fn a_stream_holds_back_only_what_look_around_can_reach() {
    let mut stream = Glushkov::new(r"(?<!-)\d+(?=\s+km)").unwrap().stream();
    assert_eq!(stream.feed("12  ").count(), 0);
    assert_eq!(Vec::from_iter(stream.feed("km, 5 k")), [2]);
    assert_eq!(Vec::from_iter(stream.feed("m.")), [9]);
    let chunk = "7 km and more, ".repeat(100);
    assert_eq!(stream.feed(&chunk).count(), 100);
    let memory = allocation_counter::measure(|| {
        (0..1000).for_each(|_| assert_eq!(stream.feed(&chunk).count(), 100))
    });
    assert!(memory.bytes_max < 64 << 10, "{memory:?}");
}

#[test]
fn what_look_around_cannot_take_is_refused_by_name() {
    fn refused<T>(built: Result<T, Error>, kind: ErrorKind, words: &str) -> Error {
        let error = built.err().unwrap_or_else(|| panic!("it builds, and should name {words}"));
        assert!(error.kind() == kind && error.to_string().contains(words), "{error}");
        error
    }
    let (a, part) =
        (|| Expr::literal("a"), Expr::literal("b").part(automaton_core::Budget::edits(1)));
    refused(shortest_substring::Shortest::new("a(?=b)"), ErrorKind::Unsupported, "look-around");
    refused(
        Glushkov::builder().kernel(Kernel::Paper).build("a(?=b)"),
        ErrorKind::Unsupported,
        "look-around",
    );
    refused(
        Approx::builder().kernel(Kernel::Paper).build("a(?=b)"),
        ErrorKind::Unsupported,
        "look-around",
    );
    refused(Glushkov::new("(a){~1}(?=b)"), ErrorKind::Unsupported, "approximate search");
    assert_eq!(
        refused(Approx::new("a(?=(b){~1})", 1), ErrorKind::Syntax, "part").span(),
        Some(7..11)
    );
    refused(Approx::from_expr(&Expr::look_ahead(part), 1), ErrorKind::Unsupported, "part");
    let wide = Expr::concat([a(), Expr::look_behind(Expr::literal("é"))]);
    refused(
        ApproxSet::builder().bytes(true).build_set_exprs([(wide, 0)]),
        ErrorKind::Unsupported,
        "byte mode",
    );
    refused(Glushkov::new("a{60000}(?=b{60000})"), ErrorKind::Limit, "120000 positions");
    refused(
        Glushkov::from_expr(&Expr::look_ahead(a().repeat(200_000, None))),
        ErrorKind::Limit,
        "positions",
    );
    let doubled = (0..99).fold(Expr::look_ahead(a()), |e, _| Expr::concat([e.clone(), e]));
    refused(Glushkov::from_expr(&doubled), ErrorKind::Unsupported, "too many");
}

#[test]
fn nested_look_around_is_held_to_the_limit_of_depth() {
    let nested = |depth| format!("{}a{}", "(?=".repeat(depth), ")".repeat(depth));
    let built = |depth| (0..depth).fold(Expr::literal("a"), |inner, _| Expr::look_ahead(inner));
    for error in [
        Glushkov::new(&nested(251)).err(),
        Glushkov::from_expr(&built(251)).err(),
        Approx::from_expr(&built(100_000), 1).err(),
    ] {
        assert_eq!(error.unwrap().setting(), Some(Setting::Depth));
    }
    let mut limits = Limits::default();
    limits.depth = 20_000;
    let search = move || {
        for re in [
            Glushkov::new(&nested(250)),
            Glushkov::builder().limits(limits).build_expr(&built(20_000)),
        ] {
            let re = re.unwrap();
            assert_eq!(Vec::from_iter(re.captures_iter("bab").map(|all| all[0].start)), [1]);
        }
    };
    std::thread::Builder::new().stack_size(2 << 20).spawn(search).unwrap().join().unwrap();
}
