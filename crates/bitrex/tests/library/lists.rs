//! Long alternations and small sets, for which the library lends `approx` its exact engines.

use bitrex::{Engine, Options};
use fastrand::Rng;

fn string(rng: &mut Rng, lengths: std::ops::Range<usize>) -> String {
    (0..rng.usize(lengths)).map(|_| ['a', 'b', 'c', 'é', ' ', '\n'][rng.usize(..6)]).collect()
}

fn word(rng: &mut Rng) -> String {
    string(rng, 3..7).replace([' ', '\n'], "a")
}

fn regex(rng: &mut Rng) -> String {
    let form = ["A[bc]+", "A ?B", r"\bA", "[ab]A", "A.*B", "(A|c)B"][rng.usize(..6)];
    form.replace('A', &word(rng)[..]).replace('B', &word(rng))
}

#[test]
fn words_among_regular_expressions_give_what_one_automaton_gives() {
    let (mut rng, mut hits) = (Rng::with_seed(1), 0);
    for round in 0..30 {
        let mut branches = Vec::from_iter((0..130).map(|_| word(&mut rng)));
        // Some forms, such as `\bA`, count as words, and a list of words alone is not split.
        branches.push(format!("{}[bc]+", word(&mut rng)));
        branches.extend((0..[0, 4][round % 2]).map(|_| regex(&mut rng)));
        let (pattern, text) = (branches.join("|"), string(&mut rng, 0..6000));
        let options = Options::new().whole_words(round % 3 == 0);
        let split = options.build(&pattern).unwrap();
        let whole = options.engine(Engine::Glushkov).build(&pattern).unwrap();
        assert!(split.info().kernel.contains("trie"), "{}", split.info().kernel);
        assert!(split.find_iter(&text).eq(whole.find_iter(&text)), "{round}");
        assert!(split.ends(&text).eq(whole.ends(&text)), "{round}");
        hits += split.find_iter(&text).count();
    }
    assert!(hits > 1000, "{hits}");
}

#[test]
fn a_small_exact_set_gives_what_its_patterns_give_alone() {
    let (mut rng, mut hits) = (Rng::with_seed(2), 0);
    for round in 0..120 {
        let patterns = Vec::from_iter((0..[2, 8, 20][round % 3]).map(|_| regex(&mut rng)));
        let text = string(&mut rng, [0..900, 4000..9000][round % 2].clone());
        let mut expected = Vec::new();
        for (index, pattern) in patterns.iter().enumerate() {
            let alone = Options::new().build(pattern).unwrap();
            expected.extend(alone.find_iter(&text).map(|hit| (hit.start, hit.end, index)));
        }
        let (set, first) =
            (Options::new().build_set(&patterns).unwrap(), expected.first().copied());
        let place = |hit: bitrex::Match| (hit.start, hit.end, hit.pattern);
        assert_eq!(
            (set.first(&text).map(place), set.is_match(&text)),
            (first, first.is_some()),
            "{round}"
        );
        expected.sort_unstable();
        assert_eq!(Vec::from_iter(set.find_iter(&text).map(place)), expected, "{round}");
        hits += expected.len();
    }
    assert!(hits > 300, "{hits}");
}

#[test]
fn a_few_dozen_branches_with_long_gaps_are_searched_as_a_set() {
    let mut rng = Rng::with_seed(8);
    for (gap, is_set) in [(60, true), (6, false)] {
        let mut word = || crate::drawn(&mut rng, "abc", 3..6);
        let branches = Vec::from_iter((0..30).map(|_| format!("{}.{{0,{gap}}}{}", word(), word())));
        let text = crate::drawn(&mut rng, "abcxyz\n", 3000..4000);
        let [auto, plain] = [Engine::Auto, Engine::Thompson]
            .map(|engine| Options::new().engine(engine).build_any(&branches).unwrap());
        assert_eq!(auto.info().kernel.contains("a set"), is_set, "{:?}", auto.info());
        assert!(auto.is_match(&text) && auto.find_iter(&text).eq(plain.find_iter(&text)));
    }
}
