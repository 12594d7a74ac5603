//! The search with no k, beside one search with a k that leaves nothing out.

use crate::{drawn, facts};
use bitrex::{Costs, Error, Input, Options, Searcher, Ties, cheapest};
use fastrand::Rng;

#[test]
fn rising_ceilings_find_the_cheapest_of_all_matches() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..150 {
        let mut cost = || [1, 1, 2, 7, Costs::FORBIDDEN][rng.usize(..5)];
        let options = Options::new()
            .costs(Costs::uniform(cost(), cost(), cost()))
            .ties([Ties::Longest, Ties::Shortest, Ties::FewestGaps][rng.usize(..3)])
            .both_strands(rng.u32(..4) == 0)
            .whole_words(rng.u32(..4) == 0);
        let patterns = [(); 3].map(|()| format!("({})t?", drawn(&mut rng, "acgt", 1..7)));
        let is_set = rng.bool();
        let build = |options: Options| match is_set {
            true => Searcher::from(options.build_set(&patterns).unwrap()),
            false => options.build(&patterns[0]).unwrap().into(),
        };
        let (best, plain) =
            (build(options.clone().best_only(true)), build(options.clone().max_cost(400)));
        let texts = [(); 4].map(|()| drawn(&mut rng, "acgt x", 0..20));
        for text in &texts {
            let case = format!("{patterns:?} in {text:?}, {options:?}");
            let input = |start| Input::new(text).range(start..);
            for start in [0, 3] {
                let hits = cheapest(plain.find_iter(input(start)));
                assert_eq!(Vec::from_iter(best.find_iter(input(start))), hits, "{case}");
                assert_eq!(
                    Vec::from_iter(best.ends(input(start))),
                    cheapest(plain.ends(input(start)))
                );
                assert_eq!(best.best(input(start)), plain.best(input(start)), "{case}");
                assert!(plain.best(input(start)).is_none_or(|hit| hits.contains(&hit)), "{case}");
                assert_eq!(best.full_match(input(start)), plain.full_match(input(start)), "{case}");
            }
            for hit in best.find_iter(text) {
                let costs = best.align(text, hit).edits().map(|edit| edit.cost).sum::<u32>();
                assert_eq!((costs, best.captures_of(text, hit).unwrap()[0]), (hit.cost, hit));
            }
        }
        let all = |searcher: &Searcher| {
            Vec::from_iter(texts.iter().flat_map(|text| searcher.find_iter(text)))
        };
        let least =
            |searcher: &Searcher| Ok::<_, Error>(all(searcher).iter().map(|it| it.cost).min());
        let raised = build(options.ceiling(0)).raise_ceiling(least).unwrap();
        assert_eq!(facts(all(&raised)), facts(cheapest(all(&plain))), "{patterns:?} in {texts:?}");
    }
}

#[test]
fn a_k_and_the_parts_still_bound_the_cheapest() {
    let best = Options::new().best_only(true);
    assert!(best.clone().max_cost(1).build("harbour").unwrap().find("arbor").is_none());
    let re = best.build("(harbour){~3}:").unwrap();
    assert_eq!(facts(re.find_iter("harbour; arbor:")), [(8, 15, 2, 0)]);
}
