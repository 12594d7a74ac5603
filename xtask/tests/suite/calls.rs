//! The calls that are made of spans and groups, and patterns that are built in code.

use crate::for_each_builder;
use approx_weighted::{Approx, Budget, Expr};
use automaton_core::{Captures, Search, Span};
use glushkov_bitpar::Glushkov;

#[test]
fn every_engine_lists_replaces_and_splits() {
    let text = "Марина=17;, Lundberg=4;";
    for_each_builder!(|builder| {
        let re = builder.build(r"(?<key>Марина|Lundberg)=(\d+)(!)?;").unwrap();
        assert!(re.capture_names().eq([None, Some("key"), None, None]));
        let found = re
            .captures_iter(text)
            .map(|all| (all.len(), &text[all["key"].range()], &text[all[2].range()]));
        assert!(found.eq([(4, "Марина", "17"), (4, "Lundberg", "4")]));
        assert_eq!(re.replace_all(text, "$2$3$$${key}s$none"), "17$Маринаs, 4$Lundbergs");
        assert_eq!(
            re.replace_all(text.as_bytes(), &b"<$0>"[..]),
            "<Марина=17;>, <Lundberg=4;>".as_bytes()
        );
        assert!(re.split(text).eq(["", ", ", ""]) && re.split(b"none").eq([b"none"]));
    });
}

#[test]
fn a_closure_gets_the_groups() {
    let text = "a=1, bc=22";
    let doubled = |all: &Captures<Span>| text[all[1].range()].repeat(2);
    assert_eq!(Glushkov::new(r"=(\d+)").unwrap().replace_all(text, doubled), "a11, bc2222");
    let cost = |all: &Captures<approx_weighted::Match>| all[1].cost.to_string();
    assert_eq!(Approx::new("(colour) chart", 1).unwrap().replace_all("a color chart", cost), "a 1");
}

#[test]
fn empty_overlapping_and_cut_matches_split_a_text() {
    let re = Glushkov::new("x*").unwrap();
    assert!(re.split("aéxb").eq(["", "a", "é", "b", ""]));
    assert_eq!(re.replace_all("aéxb", "-"), "-a-é-b-");
    let pairs = shortest_substring::Shortest::new("aa").unwrap();
    assert!(pairs.split("baaab").eq(["b", "ab"]) && pairs.replace_all("baaab", "-") == "b-ab");
    let half = Glushkov::builder().bytes(true).build(r"\xA9").unwrap();
    assert!(half.split("aéb").eq(["a", "b"]) && half.replace_all("aéb", "") == "a\u{FFFD}b");
}

#[test]
fn groups_and_parts_in_code_are_those_of_the_syntax() {
    let budgets = [
        ("e<=1", Budget::edits(1)),
        ("s<=2", Budget::default().with_wrong(2)),
        ("i<=1,d<=1,e<=1", Budget::edits(1).with_extra(1).with_missing(1)),
    ];
    let mut rng = fastrand::Rng::with_seed(1);
    let text = String::from_iter(
        (0..4_000).map(|_| rng.choice("ACGT".as_bytes()).map_or('A', |&base| base.into())),
    );
    for (suffix, budget) in budgets {
        let parts =
            [Expr::literal("GATTA").part(budget).named_group("tag"), Expr::literal("C").group()];
        let in_code = Approx::builder().build_expr(&Expr::concat(parts)).unwrap();
        let parsed = Approx::builder().build(&format!("(?<tag>(?:GATTA){{{suffix}}})(C)")).unwrap();
        assert!(in_code.captures_iter(&text).any(|all| all["tag"].cost > 0));
        assert!(in_code.captures_iter(&text).eq(parsed.captures_iter(&text)), "{suffix}");
    }
}

#[test]
fn a_cut_outside_the_text_is_none() {
    let re = Approx::new("needle", 1).unwrap();
    let backwards = std::ops::Range { start: 3, end: 1 };
    assert_eq!(
        [9..20, backwards, 1..99].map(|near| re.cut("hay hay", near)),
        [None, None, Some(1)]
    );
}
