//! Patterns on both sides of each size at which a state takes another word, on every engine.

use crate::{assert_all_agree, for_each_builder};
use automaton_core::kernel::tally;
use automaton_core::{Kernel, Search};
use fastrand::Rng;
use xtask::case::{Prices, Query, Text};
use xtask::difftest::Trial;
use xtask::generate::Batch;
use xtask::oracle::{Job, Linear};

/// Patterns of `m` positions, each with one of its words.
fn patterns(m: usize) -> [(String, String); 5] {
    let mut rng = Rng::with_seed(m as u64);
    let mut word = |len, symbols: &str| -> String {
        let symbols = Vec::from_iter(symbols.chars());
        (0..len).map(|_| symbols[rng.usize(..symbols.len())]).collect()
    };
    let (literal, wide, body) = (word(m, "acgt"), word(m - 2, "aя東😀"), word(m - 1, "abcdef"));
    let list = Vec::from_iter((0..m).step_by(9).map(|at| word(9.min(m - at), "abcdefgh")));
    [
        (literal.clone(), literal),
        (format!(r"\<x{wide}y\>"), format!("x{wide}y")),
        (format!("({body})+!"), format!("{body}{body}!")),
        (format!("x[ab]{{0,{}}}y", m - 2), format!("x{}y", word(m - 2, "ab"))),
        (list.join("|"), format!("{} {}", list[0], list[list.len() - 1])),
    ]
}

fn check(m: usize, shapes: impl IntoIterator<Item = usize>) {
    for shape in shapes {
        let (pattern, word) = &patterns(m)[shape];
        let query = Query::parse(pattern, false).unwrap();
        assert_eq!(re_syntax::Parser::new().parse(pattern).unwrap().positions(), m as u64);
        assert!(!Linear::new(&query).search(Job::Exact, word.as_bytes()).ends.is_empty());
        let (first, second) =
            word.split_at(word.char_indices().nth(word.chars().count() / 2).unwrap().0);
        let mut texts = vec![word.clone().into_bytes()];
        if m < 1000 {
            texts.push(
                [first.as_bytes(), b"\xFF", second.as_bytes(), b" ", word.as_bytes()].concat(),
            );
        }
        assert_all_agree(query.clone(), texts.clone());
        assert_all_agree(query.within(Prices::uniform(1, [1; 3])), texts);
    }
}

#[test]
fn around_one_word_and_two() {
    [63, 64, 65, 127, 128, 129].into_iter().for_each(|m| check(m, 0..5));
}

#[test]
fn around_four_words() {
    [255, 256, 257].into_iter().for_each(|m| check(m, [1, 2]));
}

#[test]
fn a_thousand_positions() {
    check(1_000, [0, 3, 4]);
}

#[test]
fn ten_thousand_positions() {
    check(10_000, [4]);
}

/// Every call on a word this long would take minutes, so only the ends are counted.
#[test]
fn a_word_of_ten_thousand_positions() {
    let (pattern, word) = &patterns(10_000)[1];
    for kernel in [Kernel::Auto, Kernel::Paper] {
        for_each_builder!(|builder| {
            let engine = builder.kernel(kernel).build(pattern).unwrap();
            assert_eq!(engine.ends(word).count(), 1, "{:?}", engine.info());
        });
    }
}

/// A loop that never ends keeps the vector kernel out. Random stretches then bring a new state at
/// each symbol, and periodic ones make remembering them pay.
#[test]
fn more_states_than_a_kernel_can_remember() {
    let mut rng = Rng::with_seed(1);
    let mut text = Vec::new();
    while text.len() < 1_500_000 {
        text.extend((0..400).map(|_| rng.u8(b'a'..=b'b')));
        text.extend(b"ab".repeat(1_500));
    }
    let query = Query::parse("^(?:ab|ba|aa|bb)*a[ab]{70}b{7}", false).unwrap();
    let batch = Batch { query, texts: vec![Text::new(text)] };
    tally::enable();
    let outcome = Trial::new(&batch).run(&"glushkov,auto,auto".parse().unwrap());
    assert_eq!(outcome.map_err(|found| found.to_string()), Ok(1));
    assert!(tally::take().contains_key(&("glushkov-memo", None)));
}

#[test]
fn one_long_approximate_match_takes_a_few_words_a_byte() {
    for (pattern, len) in [("[a-z]+", 40_000), ("[a-z]+", 300_000), ("a.*b", 300_000)] {
        let (re, text) = (approx_weighted::Approx::new(pattern, 1).unwrap(), "a".repeat(len));
        let used = allocation_counter::measure(|| {
            assert!(re.find_iter(&text).map(|hit| hit.range()).eq(std::iter::once(0..len)))
        });
        assert!(used.bytes_max < (8 << 20) + 100 * len as u64, "{pattern}, {len}: {used:?}");
    }
}
