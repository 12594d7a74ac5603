//! Lists of thousands of near neighbours, held to the oracle; winners, to their definition; and the
//! sizes that the default limits must take.

use approx_weighted::{Approx, ApproxSet, Captures, Kernel, SetMatch};
use fastrand::Rng;
use glushkov_bitpar::{Glushkov, Search};
use std::cmp::Reverse;
use xtask::case::{Prices, Query, Rule, Tree};
use xtask::oracle::{Job, Linear};

fn random(rng: &mut Rng, letters: &[char], len: usize) -> String {
    (0..len).map(|_| letters[rng.usize(..letters.len())]).collect()
}

fn edited(rng: &mut Rng, letters: &[char], word: &str) -> String {
    let (mut word, new) = (Vec::from_iter(word.chars()), letters[rng.usize(..letters.len())]);
    let at = rng.usize(..word.len());
    let [removed, added] = [[1, 1], [0, 1], [usize::from(word.len() > 2), 0]][rng.usize(..3)];
    word.splice(at..at + removed, std::iter::repeat_n(new, added));
    String::from_iter(word)
}

/// Each word but the first few is one edit from an earlier one. The text has some of them, edited
/// again.
fn neighbours(rng: &mut Rng, letters: &str, len: usize, count: usize) -> (Vec<String>, String) {
    let letters = Vec::from_iter(letters.chars());
    let mut words = Vec::from_iter((0..8).map(|_| random(rng, &letters, len)));
    while words.len() < count {
        let near = words[rng.usize(..words.len())].clone();
        words.push(edited(rng, &letters, &near));
    }
    let mut text = String::new();
    for _ in 0..12 {
        let word = &words[rng.usize(..count)];
        text += &edited(rng, &letters, word);
        text += ["\n", "\n", " ", ""][rng.usize(..4)];
    }
    (words, text)
}

fn winners_by_definition(text: &str, mut hits: Vec<SetMatch>) -> Vec<SetMatch> {
    let merit = |hit: &SetMatch| text[hit.range()].chars().count() as i64 - i64::from(hit.cost);
    hits.sort_by_key(|hit| (Reverse(merit(hit)), hit.cost, hit.start, hit.pattern));
    let mut winners = Vec::new();
    while let Some(&first) = hits.first() {
        winners.extend(
            hits.iter().filter(|hit| hit.range() == first.range() && hit.cost == first.cost),
        );
        hits.retain(|hit| hit.end <= first.start || first.end <= hit.start);
    }
    winners.sort();
    winners
}

#[test]
fn each_of_thousands_of_neighbours_gives_what_the_oracle_gives() {
    let mut rng = Rng::with_seed(23);
    for (letters, len, k, [before, after]) in [
        ("ACGT", 16, 1, ["", ""]),
        ("ACGT", 20, 3, ["", ""]),
        ("ACGT", 16, 1, ["^", ""]),
        ("ACGT", 12, 2, ["", "$"]),
        ("etaoinshr", 6, 2, [r"\b", r"\b"]),
        ("оеаинтс", 5, 1, [r"(?i)\b", r"\b"]),
        ("etaoin 語", 14, 2, ["^", "$"]),
        ("etaoinshr", 7, 0, ["", ""]),
    ] {
        let (words, text) = neighbours(&mut rng, letters, len, 2_500);
        let (rule, overlaps) = (Rule::ALL[rng.usize(..3)], rng.u32(..4) == 0);
        let builder =
            Approx::builder().lines(true).ties(rule.into()).overlapping(overlaps).max_cost(k);
        let oracle = |pattern: &str| {
            let mut query = Query::new(Tree::parse(pattern, false).unwrap(), false);
            (query.lines, query.prices) = (true, Some(Prices::uniform(k, [1; 3])));
            (query.rule, query.overlaps) = (rule, overlaps);
            Linear::new(&query).search(Job::Approximate, text.as_bytes())
        };
        let patterns = Vec::from_iter(words.iter().map(|word| format!("{before}{word}{after}")));
        let (mut spans, mut ends) = (Vec::new(), Vec::new());
        for (pattern, truth) in patterns.iter().map(|pattern| oracle(pattern)).enumerate() {
            spans.extend(truth.spans.iter().map(|hit| (hit.start, hit.end, pattern, hit.cost)));
            ends.extend(truth.ends.iter().map(|&(end, cost)| (end, pattern, cost)));
        }
        spans.sort();
        ends.sort();
        // `Kernel::Lanes` asks for a dictionary even where the index of factors would be quicker.
        for kernel in [Kernel::Auto, Kernel::Lanes] {
            let set = builder
                .clone()
                .kernel(kernel)
                .build_set(patterns.iter().map(|pattern| (pattern, k)))
                .unwrap();
            let (name, hits) = (format!("{set:?}"), Vec::from_iter(set.find_iter(&text)));
            assert!(
                (kernel == Kernel::Auto || name.contains("2500 words")) && !spans.is_empty(),
                "{name}"
            );
            assert!(
                hits.iter()
                    .map(|hit| (hit.start, hit.end, hit.pattern, hit.cost))
                    .eq(spans.clone()),
                "{name}"
            );
            assert!(
                set.ends(&text).map(|hit| (hit.end, hit.pattern, hit.cost)).eq(ends.clone()),
                "{name}"
            );
            assert_eq!(set.find(&text), hits.first().copied());
            assert_eq!(
                Vec::from_iter(set.winners(&text)),
                winners_by_definition(&text, hits),
                "{name}"
            );
        }

        let list = format!("{before}(?:{}){after}", words.join("|"));
        let (truth, list) = (oracle(&list), builder.build(&list).unwrap());
        let own = list.find_iter(&text).map(|hit| (hit.start, hit.end, hit.cost));
        assert!(own.eq(truth.spans.iter().map(|hit| (hit.start, hit.end, hit.cost))), "{list:?}");
        assert!(list.ends(&text).map(|hit| (hit.end, hit.cost)).eq(truth.ends), "{list:?}");
    }
}

#[test]
fn winners_keep_to_their_definition() {
    let (mut rng, letters) = (Rng::with_seed(5), ['a', 'b', 'é', '語']);
    for _ in 0..2_000 {
        let pattern = |_| {
            let len = rng.usize(1..7);
            (random(&mut rng, &letters, len) + ["", "", "+"][rng.usize(..3)], rng.u32(..3))
        };
        let patterns = Vec::from_iter((0..5).map(pattern));
        let set = ApproxSet::builder().overlapping(rng.bool()).build_set(patterns.clone()).unwrap();
        let text = random(&mut rng, &letters, 30);
        let winners = winners_by_definition(&text, set.find_iter(&text).collect());
        assert_eq!(Vec::from_iter(set.winners(&text)), winners, "{patterns:?} in {text}");
    }
}

#[test]
fn a_set_replaces_its_winners() {
    let set =
        ApproxSet::new(["Maria", r"Maria (?<last>Lundberg)", "(?<word>Ann)a?", "Anna"], 1).unwrap();
    let text = "Maria Lundbrg, Marja and Anna";
    assert_eq!((set.len(), set.is_empty()), (4, false));
    assert_eq!(
        set.replace_all(text, "$pattern:$word/$last$1"),
        "1:Maria Lundberg/LundbrgLundbrg, 0:Maria/ and 2:Ann/Ann"
    );
    let cost = |groups: &Captures<SetMatch>| groups[0].cost.to_string();
    assert_eq!(set.replace_all(b"Marja Anna\xFF", cost), b"1 0\xFF");
}

#[test]
fn the_default_limits_take_large_lists() {
    let (mut rng, bases) = (Rng::with_seed(6), ['A', 'C', 'G', 'T']);
    let letters = Vec::from_iter('a'..='z');
    for (letters, count, len, k, anchor) in [
        (&bases[..], 1_000_000, 16, 1, ""),
        (&letters, 200_000, 9, 2, ""),
        (&bases, 5_000, 1_000, 50, ""),
        (&bases, 30_000, 16, 1, "^"),
    ] {
        let words = Vec::from_iter((0..count).map(|_| random(&mut rng, letters, len)));
        let set = ApproxSet::new(words.iter().map(|word| format!("{anchor}{word}")), k).unwrap();
        let text =
            (0..k).fold(words[count / 2].clone(), |text, _| edited(&mut rng, letters, &text));
        let hit =
            set.find_iter(&text).find(|hit| hit.pattern == count / 2).expect("it is within k");
        assert_eq!(set.align(&text, hit).word(), words[count / 2].as_bytes());
    }
    let words = Vec::from_iter((0..150_000).map(|_| random(&mut rng, &letters, 9)));
    for list in [words.join("|"), format!("(?:{})", words.join(")|(?:"))] {
        let text = format!("1 {} 2", words[70_000]);
        assert_eq!(Glushkov::new(&list).unwrap().find(&text).map(|span| span.range()), Some(2..11));
        assert_eq!(Approx::new(&list, 1).unwrap().best(&text).map(|hit| hit.range()), Some(2..11));
    }
}
