//! Swaps, overhang, the error rate and accents, where the differential test has no definition to
//! hold them to.

use crate::for_each_builder;
use approx_weighted::{Approx, ApproxSet, Costs, EditKind, ErrorKind, Input, Kernel, Match};
use fastrand::Rng;
use glushkov_bitpar::Search;

fn swapping(k: u32) -> approx_weighted::Builder {
    Approx::builder().max_cost(k).costs(Costs::default().with_swap(1))
}

#[test]
fn swaps_give_the_distance_of_rapidfuzz() {
    let (mut rng, mut cheaper) = (Rng::with_seed(1), 0);
    let word = |rng: &mut Rng| {
        String::from_iter((0..rng.usize(1..9)).map(|_| ['a', 'b', 'é', '語'][rng.usize(..4)]))
    };
    for _ in 0..30 {
        let (words, k) = (Vec::from_iter((0..30).map(|_| word(&mut rng))), rng.u32(..5));
        let set = swapping(k).build_set(words.iter().map(|word| (word, k))).unwrap();
        let alone = Vec::from_iter(words.iter().map(|word| swapping(k).build(word).unwrap()));
        for text in (0..30).map(|_| word(&mut rng)) {
            let fits = set.full_match(&text);
            for (pattern, word) in words.iter().enumerate() {
                let distance = rapidfuzz::distance::osa::distance(word.chars(), text.chars());
                let cost = Some(distance as u32).filter(|&cost| cost <= k);
                assert_eq!(
                    alone[pattern].full_match(&text).map(|hit| hit.cost),
                    cost,
                    "{word} as {text}"
                );
                assert_eq!(
                    fits.iter().find(|hit| hit.pattern == pattern).map(|hit| hit.cost),
                    cost
                );
                let without =
                    rapidfuzz::distance::levenshtein::distance(word.chars(), text.chars());
                cheaper += usize::from(cost.is_some() && distance < without);
            }
        }
    }
    assert!(cheaper > 100, "a swap helped {cheaper} times");
}

#[test]
fn a_swap_across_a_group_leaves_each_symbol_where_it_stands() {
    let (re, text) = (swapping(1).build("(xé)(by)").unwrap(), "xbéy");
    let hit = re.full_match(text).unwrap();
    let groups = re.captures(text, hit).unwrap();
    assert_eq!(
        [groups[1], groups[2]],
        [Match { start: 0, end: 2, cost: 1 }, Match { start: 2, end: 5, cost: 0 }]
    );
    let alignment = re.align(text, hit);
    assert_eq!(
        (alignment.word(), alignment.edits()[1].kind),
        ("xéby".as_bytes(), EditKind::Swapped)
    );
}

#[test]
fn a_swap_counts_once_in_a_part_that_names_no_kind() {
    let fits = |pattern| {
        let re = Approx::builder().costs(Costs::default().with_swap(1)).build(pattern).unwrap();
        re.is_full_match("acbd")
    };
    assert_eq!(["(abcd){~1}", "(abcd){e<=1}", "a(bc){~1}d"].map(fits), [true; 3]);
    assert_eq!(
        ["(abcd){i,d,s,e<=1}", "(abcd){s<=1}", "(ab){~1}cd", "abcd(e?){~1}"].map(fits),
        [false; 4]
    );
}

#[test]
fn a_symbol_hangs_over_rather_than_being_missing_and_never_for_nothing() {
    for (pattern, rate, text, cigar, hung, word) in [
        ("abb", 1.0, "ab", "2=", (0, 1), "abb"),
        ("aab", 1.0, "ab", "2=", (1, 0), "aab"),
        ("abc", 0.5, "abx", "2=1X", (0, 0), "abc"),
        ("a+b+", 0.0, "aab", "3=", (0, 0), "aab"),
        ("éabcé", 0.5, "abc", "3=", (1, 1), "éabcé"),
    ] {
        let re = Approx::builder().max_cost(2).overhang(rate).build(pattern).unwrap();
        let alignment = re.align(text, re.full_match(text).unwrap());
        assert_eq!(
            (&*alignment.to_string(), alignment.overhang(), alignment.word()),
            (cigar, hung, word.as_bytes())
        );
    }
}

#[test]
fn only_the_text_has_edges_to_hang_over() {
    let re = Approx::builder().overhang(0.0).build("(ab)(cd)(ef)").unwrap();
    assert_eq!(re.find_iter_in(Input::new("xabcx").range(1..4)).count(), 0);
    let mut stream = re.stream();
    assert_eq!(stream.feed("xabc").filter(|hit| hit.end > 0).count(), 0);
    assert_eq!(Vec::from_iter(stream.finish().map(|hit| hit.end)), [4]);
    let groups = re.captures("xabc", re.find("xabc").unwrap()).unwrap();
    assert_eq!(
        [1, 2, 3].map(|group| groups.get(group).map(|hit| hit.range())),
        [Some(1..3), Some(3..4), None]
    );
}

#[test]
fn an_error_rate_follows_the_shortest_word() {
    let cost_of =
        |re: &Approx, wrong: usize| re.full_match(&("b".repeat(wrong) + &"a".repeat(100 - wrong)));
    let re = Approx::builder().max_cost(50).error_rate(0.29).build("a{100,300}|c{200}").unwrap();
    assert_eq!([29, 30].map(|wrong| cost_of(&re, wrong).is_some()), [true, false]);
    let re = Approx::builder().error_rate(0.29).max_cost(50).build("a{100}").unwrap();
    assert!(cost_of(&re, 50).is_some());
    let set = ApproxSet::builder().error_rate(0.25).build_set([
        ("cat", None),
        ("cart", None),
        ("cat", Some(1)),
    ]);
    assert_eq!(set.unwrap().matching("carp"), [1, 2]);
}

#[test]
fn what_cannot_be_is_refused_by_name() {
    let builder = Approx::builder;
    let rates = [-0.1, f64::NAN, f64::INFINITY];
    let refused =
        (rates.into_iter().chain([1.0]).map(|rate| (builder().error_rate(rate), "error rate")))
            .chain(rates.map(|rate| (builder().overhang(rate), "overhang")))
            .chain([
                (swapping(1).kernel(Kernel::Paper), "swaps"),
                (builder().overhang(1.0).kernel(Kernel::Paper), "overhang"),
            ]);
    for (builder, words) in refused {
        for error in [builder.build("a").unwrap_err(), builder.build_set([("a", 0)]).unwrap_err()] {
            assert!(error.to_string().contains(words) && error.pattern().is_none(), "{error}");
        }
    }
    // Each of these sets may be carried to each later position.
    let options = String::from_iter(('\u{4E00}'..).take(5_000).map(|symbol| format!("{symbol}?")));
    assert_eq!(swapping(1).build(&options).unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn every_engine_can_ignore_accents() {
    for_each_builder!(|builder| {
        let [minding, ignoring] =
            [false, true].map(|yes| builder.clone().ignore_accents(yes).build("Córdoba").unwrap());
        assert!(
            !minding.is_match("Cordóbà")
                && ignoring.is_match("Cordóbà")
                && !ignoring.is_match("cordOba")
        );
    });
}
