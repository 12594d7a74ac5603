//! The first rule that matches, beside a choice among all the matches.

use crate::drawn;
use bitrex::{Anchor, Input, Options, Syntax};
use fastrand::Rng;

#[test]
fn first_is_the_first_match_of_the_earliest_pattern() {
    let (mut rng, mut overtaken) = (Rng::with_seed(1), 0);
    for _ in 0..200 {
        let options = Options::new()
            .syntax([Syntax::Regex, Syntax::Iupac][rng.usize(..2)])
            .both_strands(rng.u32(..3) == 0)
            .whole_words(rng.u32(..4) == 0)
            .anchor([Anchor::Start, Anchor::End, Anchor::Both].get(rng.usize(..12)).copied());
        let options = match rng.u32(..4) {
            0 => options.best_only(true),
            1 => options.max_cost(1),
            _ => options,
        };
        let count = [1, 3, 6, 40][rng.usize(..4)];
        let patterns = Vec::from_iter((0..count).map(|_| {
            drawn(&mut rng, "ACGT", 2..6) + ["", "", "", "A+", "(C|GT)", "|T*"][rng.usize(..6)]
        }));
        let set = options.build_set(&patterns).unwrap();
        for _ in 0..8 {
            let alphabet = ["ACGT", "ACGT ", "ACGU "][rng.usize(..3)];
            let text = drawn(&mut rng, alphabet, 0..60);
            let part = rng.usize(..10)..rng.usize(5..60);
            for (range, is_anchored) in [(0..60, false), (part.clone(), false), (part, true)] {
                let input = || Input::new(&text).range(range.clone()).anchored(is_anchored);
                let expected = set.find_iter(input()).min_by_key(|hit| hit.pattern);
                let case =
                    format!("{patterns:?} in {:?}, {options:?}", (&text, &range, is_anchored));
                assert_eq!(set.first(input()), expected, "{case}");
                overtaken += usize::from(expected != set.find(input()));
            }
        }
    }
    assert!(overtaken > 200, "{overtaken}");
}
