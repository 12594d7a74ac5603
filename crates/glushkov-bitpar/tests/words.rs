//! Long lists of words, beside the paper's kernel on seeded cases.

#![cfg(feature = "parse")]

use fastrand::Rng;
use glushkov_bitpar::{Glushkov, Input, Kernel, Limits, Search};

#[test]
fn a_list_gives_what_the_tables_do() {
    let mut rng = Rng::with_seed(3);
    for _ in 0..150 {
        let letters = Vec::from_iter(
            ["ab", "abKkſ é語", "abcdefghijklmnopqrstuvwxyzабвгдежзиклм"][rng.usize(..3)].chars(),
        );
        let string = |rng: &mut Rng, len| {
            String::from_iter((0..len).map(|_| letters[rng.usize(..letters.len())]))
        };
        let shortest = rng.usize(1..18);
        let lens = Vec::from_iter((0..70).map(|_| shortest + rng.usize(..5)));
        let words = Vec::from_iter(lens.into_iter().map(|len| string(&mut rng, len)));
        let (before, after) = [("", ""), ("(?i)", ""), (r"\b", r"\b"), ("^", "$")][rng.usize(..4)];
        let pattern = format!("{before}(?:{}){after}", words.join("|"));
        let mut text = String::new();
        for _ in 0..[2, 50, 1500][rng.usize(..3)] {
            let noise = rng.usize(..3);
            text += &(string(&mut rng, noise)
                + &words[rng.usize(..70)]
                + ["", " ", "\n"][rng.usize(..3)]);
        }
        let builder = Glushkov::builder().lines(rng.bool());
        // With more memory, a list of so few long words would not be made a trie.
        let mut limits = Limits::default();
        limits.memory = 8 << 20;
        let (list, tables) = (
            builder.clone().limits(limits).build(&pattern).unwrap(),
            builder.kernel(Kernel::Paper).build(&pattern).unwrap(),
        );
        assert!(list.info().kernel.contains("trie"));
        assert!(list.ends(&text).eq(tables.ends(&text)), "{pattern}");
        assert!(list.find_iter(&text).eq(tables.find_iter(&text)), "{pattern}");
        let part = Input::new(&text)
            .range(rng.usize(..text.len())..rng.usize(..text.len()))
            .anchored(rng.bool());
        assert!(list.find_iter_in(part.clone()).eq(tables.find_iter_in(part)), "{pattern}");
        let newlines = Vec::from_iter(text.match_indices('\n').map(|found| found.0));
        let lines = |ends: &mut dyn Iterator<Item = usize>| {
            std::collections::BTreeSet::from_iter(
                ends.map(|end| newlines.partition_point(|&at| at < end)),
            )
        };
        assert_eq!(
            lines(&mut list.matcher().line_ends(text.as_bytes())),
            lines(&mut tables.ends(&text))
        );
    }
}

#[test]
fn a_few_long_words_are_found_by_q_grams() {
    let words = Vec::from_iter(
        (1..200u64).map(|number| format!("{:x}", number.wrapping_mul(0x9E37_79B9_7F4A_7C15))),
    );
    let re = Glushkov::new(&words.join("|")).unwrap();
    assert!(re.info().kernel.starts_with("q-gram"), "{:?}", re.info());
    assert_eq!(re.find_iter(&words.join(" and ")).count(), words.len());
}

#[test]
fn two_hundred_thousand_words_build_with_the_default_limits() {
    let words = Vec::from_iter(
        (0..200_000u64)
            .map(|number| format!("{:x}.", number.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 24)),
    );
    let re = Glushkov::new(&words.join("|").replace('.', r"\.")).unwrap();
    assert!(re.is_full_match(&words[123_456]) && !re.is_match(&words[123_456].replace('.', "x")));
}
