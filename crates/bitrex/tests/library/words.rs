//! Whole words in an alternation, beside each of its patterns alone.

use crate::{drawn, facts};
use bitrex::{Costs, Limits, Options};
use fastrand::Rng;
use std::collections::BTreeMap;

#[test]
fn each_pattern_of_an_alternation_keeps_its_own_edges() {
    let (mut rng, mut lists) = (Rng::with_seed(3), 0);
    for round in 0..60 {
        let (count, len) =
            if round % 3 == 0 { (rng.usize(70..140), 5..9) } else { (rng.usize(2..6), 2..5) };
        let mut patterns =
            Vec::from_iter((0..count).map(|_| drawn(&mut rng, "abcdefgh#", len.clone())));
        let words = patterns.clone();
        if round % 3 == 1 {
            patterns.iter_mut().for_each(|word| *word = format!("({word})"));
        }
        let costs = Costs::uniform(2, 2, 2);
        let costs = if round % 2 == 0 { costs } else { costs.with_wrong('b', 'a', 1) };
        let options = Options::new().whole_words(true).costs(costs).max_cost(2);
        let mut text = String::new();
        for _ in 0..30 {
            let word = &words[rng.usize(..count)];
            let at = rng.usize(..word.len());
            let edit = drawn(&mut rng, "ab #", 0..2);
            text.extend([&word[..at], &edit, &word[at + 1..], &drawn(&mut rng, " #a", 1..3)]);
        }
        let mut least = BTreeMap::new();
        for end in options.build_set(&patterns).unwrap().ends(&text) {
            least.entry(end.end).and_modify(|cost| *cost = end.cost.min(*cost)).or_insert(end.cost);
        }
        let any = options.build_any(&patterns).unwrap();
        let ends = BTreeMap::from_iter(any.ends(&text).map(|end| (end.end, end.cost)));
        assert_eq!(ends, least, "{patterns:?} in {text:?}");
        let paper = options.kernel(bitrex::Kernel::Paper).build_any(&patterns).unwrap();
        assert_eq!(
            facts(any.find_iter(&text)),
            facts(paper.find_iter(&text)),
            "{patterns:?} in {text:?}"
        );
        lists += usize::from(any.info().kernel.contains("a list"));
        for groups in any.captures_iter(&text).filter(|groups| groups.len() > 1) {
            let number = (1..groups.len()).find(|&number| groups.get(number).is_some()).unwrap();
            assert_eq!(any.align(&text, groups[0]).word(), words[number - 1].as_bytes());
        }
    }
    assert!(lists >= 10, "{lists}");
}

#[test]
fn a_list_with_several_kinds_of_edge_is_still_a_list() {
    let mut limits = Limits::default();
    limits.positions = 100;
    let words = (0..500).map(|number| format!("word{number}x"));
    let words = Vec::from_iter(words.chain(["#dog", "etc-", "viz-", "cat"].map(String::from)));
    let options = Options::new().whole_words(true).limits(limits);
    let re = options.clone().max_cost(1).build_any(&words).unwrap();
    assert_eq!(re.replace_all("so, at #dg etc", "X"), "so, X X X");
    assert!(re.info().kernel.contains("a list"), "{re:?}");
    assert_eq!(options.build_any(&words).unwrap().replace_all("cat #dog", "X"), "X X");
}
