//! The calls on many texts beside a loop, and groups beside those of a set, which are always the
//! engine's.

use crate::drawn;
use bitrex::{Anchor, Costs, Options, Syntax};
use fastrand::Rng;

/// A row of classes and repetitions with some groups, and now and then something else.
fn row(rng: &mut Rng) -> String {
    let items =
        ["a", "b", "é", "東", "[ab]", r"\w", ".", "(?s:.)", "a", "b", "(?:ab|b)", r"\b", "(?mR:$)"];
    let counts = ["", "", "", "", "+", "*", "?", "{1,2}", "{2}", "+?", "{e<=1}"];
    let mut item = || {
        let (own, count) = (items[rng.usize(..items.len())], counts[rng.usize(..counts.len())]);
        [format!("{own}{count}"), format!("({own}{count})"), format!("(({own})a{count})")]
            [rng.usize(..3)]
        .clone()
    };
    String::from_iter((0..4).map(|_| item()))
}

#[test]
fn the_best_of_each_text_is_that_of_a_loop() {
    let (mut rng, mut found) = (Rng::with_seed(1), 0);
    for _ in 0..100 {
        let options = Options::new()
            .costs(Costs::default().with_swap([1, Costs::FORBIDDEN][rng.usize(..2)]))
            .overhang((rng.u32(..6) == 0).then_some(0.5))
            .whole_words(rng.u32(..6) == 0)
            .lines(rng.u32(..6) == 0)
            .anchor([Anchor::Start, Anchor::End].get(rng.usize(..8)).copied());
        let options = if rng.u32(..4) == 0 { options } else { options.max_cost(1) };
        let pattern = row(&mut rng) + "ab";
        let re = options.build(&pattern).unwrap();
        let texts = Vec::from_iter(
            (0..300).map(|n| drawn(&mut rng, ["aabbé東 \r", "aab\n"][n % 9 / 8], 0..20)),
        );
        let each = Vec::from_iter(
            texts.iter().enumerate().filter_map(|(n, text)| Some((n, re.best(text)?))),
        );
        assert_eq!(re.best_each(&texts), each, "{pattern}, {options:?}");
        found += each.len();
    }
    assert!(found > 1000, "{found}");
}

#[test]
fn the_nearest_of_each_text_are_those_of_a_loop() {
    let mut rng = Rng::with_seed(2);
    for (k, n, other) in [(1, usize::MAX, "ACGT"), (2, 3, "A+C"), (9, 1, "ACNT"), (1, 0, "A")] {
        let words =
            Vec::from_iter((0..3000).map(|_| drawn(&mut rng, "ACGT", 7..10)).chain([other.into()]));
        let set = Options::new().syntax(Syntax::Iupac).max_cost(k).build_set(&words).unwrap();
        let texts =
            Vec::from_iter((0..100).map(|n| drawn(&mut rng, ["ACGT", "ACGU"][n % 40 / 39], 0..14)));
        let each = texts
            .iter()
            .enumerate()
            .flat_map(|(nth, text)| set.nearest(text, n).into_iter().map(move |hit| (nth, hit)));
        let each = Vec::from_iter(each);
        assert!(set.nearest_each(&texts, n) == each && each.is_empty() == (n == 0));
    }
}

#[test]
fn groups_that_are_found_in_one_pass_are_the_engines() {
    let (mut rng, mut found) = (Rng::with_seed(3), 0);
    for _ in 0..500 {
        let (pattern, options) = (row(&mut rng), Options::new().max_cost(rng.u32(..2)));
        let (re, set) = (options.build(&pattern).unwrap(), options.build_set([&pattern]).unwrap());
        let text = drawn(&mut rng, "aaabbé東 ", 0..80);
        for hit in set.find_iter(&text) {
            assert_eq!(
                re.captures_of(&text, hit),
                set.captures_of(&text, hit),
                "{pattern} in {text}"
            );
            found += usize::from(hit.cost == 0);
        }
    }
    assert!(found > 250, "{found}");
}
