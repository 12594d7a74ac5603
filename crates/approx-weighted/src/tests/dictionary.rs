//! A dictionary beside its words searched alone, and beside the general kernels on their
//! alternation.

use crate::{
    Approx, ApproxSet, Assertion, Builder, Class, Costs, Expr, Input, Kernel, Match, SetEnd,
    SetMatch, Ties,
};
use automaton_core::kernel::tally;
use fastrand::Rng;

struct Case {
    builder: Builder,
    is_caseless: bool,
    words: Vec<Vec<char>>,
    text: Vec<u8>,
}

fn damaged(rng: &mut Rng, letters: &[char], word: &[char], edits: usize) -> Vec<char> {
    let mut word = word.to_vec();
    for _ in 0..edits {
        let (at, new) = (rng.usize(..word.len()), letters[rng.usize(..letters.len())]);
        match rng.u32(..4) {
            0 => word.insert(at, new),
            3 if at > 0 => word.swap(at - 1, at),
            1 if word.len() > 1 => _ = word.remove(at),
            _ => word[at] = new,
        }
    }
    word
}

impl Case {
    /// Most words are near an earlier one.
    fn new(rng: &mut Rng, count: usize, takes_matrix: bool) -> Self {
        let many = Vec::from_iter(('a'..='z').chain('α'..='ω').chain('一'..='亐'));
        let letters = [&['a', 'c', 'g', 't'][..], &['a', 'k', 'é', '語', ' '], &many, &many[..26]];
        let letters = letters[rng.usize(..4)];
        let shortest = [1, 3, 6, 12, 25, 70][rng.usize(..6)];
        let start = Vec::from_iter((0..rng.usize(..8) / 7 * 14).map(|at| letters[at % 3]));
        let mut words: Vec<Vec<char>> = Vec::new();
        while words.len() < count {
            let (len, edits) = (shortest + rng.usize(..shortest / 2 + 3), rng.usize(..4));
            words.push(match words.get(rng.usize(..words.len() * 3 / 2 + 1)) {
                Some(near) => damaged(rng, letters, near, edits),
                None => start
                    .iter()
                    .copied()
                    .chain((0..len).map(|_| letters[rng.usize(..letters.len())]))
                    .collect(),
            });
        }
        let (mut text, len) = (Vec::new(), [20, 400, 3000][rng.usize(..3)]);
        while text.len() < len {
            let (word, edits) = (&words[rng.usize(..count)], rng.usize(..4));
            let piece = String::from_iter(damaged(rng, letters, word, edits));
            let piece = if rng.u32(..8) == 0 { piece.to_uppercase() } else { piece };
            text.extend(
                piece.repeat(if rng.u32(..60) == 0 { 200 / word.len() } else { 1 }).bytes(),
            );
            text.extend(
                [&b""[..], b" ", b" ", b"\n", b"\n", b", ", b"\r\n", b"\n\n", b"\xFF"]
                    [rng.usize(..9)],
            );
        }
        text.truncate(text.len() - rng.usize(..2));
        let mut cost = || [1, 1, 2, 3, Costs::FORBIDDEN][rng.usize(..5)];
        let costs =
            [Costs::uniform(cost(), cost(), cost()), Costs::default().with_wrong('a', 'c', 2)];
        let costs =
            costs[..1 + usize::from(takes_matrix)].get(rng.usize(..4)).cloned().unwrap_or_default();
        let swap = [1, 2, Costs::FORBIDDEN][rng.usize(..6).min(2)];
        let costs = if takes_matrix || swap >= costs.wrong('a', 'b') {
            costs.with_swap(swap)
        } else {
            costs
        };
        let builder =
            Approx::builder().lines(rng.bool()).overlapping(rng.u32(..4) == 0).costs(costs);
        let builder =
            builder.ties([Ties::Longest, Ties::Shortest, Ties::FewestGaps][rng.usize(..3)]);
        Self { builder, is_caseless: rng.u32(..4) == 0, words, text }
    }

    fn expr(&self, word: &[char]) -> Expr {
        let class = |&letter: &char| {
            let kelvin = (letter == 'k').then_some('\u{212A}');
            let others = letter.to_uppercase().chain(kelvin).filter(|_| self.is_caseless);
            Expr::class(Class::chars(others.chain([letter]).map(|member| member..=member)))
        };
        Expr::concat(word.iter().map(class))
    }

    fn input(&self, rng: &mut Rng) -> Input<'_> {
        let start = rng.usize(..=self.text.len()) * rng.usize(..2);
        Input::new(&self.text).range(start..start + rng.usize(..200)).anchored(rng.bool())
    }
}

fn edges(rng: &mut Rng) -> [Expr; 2] {
    use Assertion::*;
    let wide = |assertion| Expr::word_assertion(assertion, Class::chars(['é'..='亐']));
    let plain =
        |pair: [Option<Assertion>; 2]| pair.map(|it| it.map_or(Expr::empty(), Expr::assertion));
    match rng.u32(..10) {
        0 => plain([Some(TextStart), None]),
        1 => plain([None, Some(LineEnd)]),
        2 => plain([Some(CrlfLineStart), Some(CrlfLineEnd)]),
        3 => plain([Some(WordStartHalf), Some(NotWordBoundary)]),
        4 => [WordStart, WordEnd].map(wide),
        5 => [WordBoundary; 2].map(wide),
        6 => [Expr::empty(), wide(WordEndHalf)],
        _ => plain([None, None]),
    }
}

fn between([before, after]: &[Expr; 2], middle: Expr) -> Expr {
    Expr::concat([before.clone(), middle, after.clone()])
}

fn max_cost(rng: &mut Rng, case: &Case) -> u32 {
    let most = if rng.u32(..10) == 0 { case.words[0].len() as u32 / 3 } else { 0 };
    rng.u32(..4).max(most)
}

#[test]
fn a_dictionary_gives_what_its_words_give_alone() {
    tally::enable();
    let mut rng = Rng::with_seed(23);
    for number in 0..500 {
        let count = [4, 30, 30, 30, 30, 30, 30, 700][rng.usize(..8)];
        let case = Case::new(&mut rng, count, true);
        let (text, shapes, k) =
            (&case.text, [edges(&mut rng), edges(&mut rng)], max_cost(&mut rng, &case));
        let pattern = |word: &Vec<char>| {
            (between(&shapes[rng.usize(..9) / 8], case.expr(word)), k + rng.u32(..9) / 8)
        };
        let patterns = Vec::from_iter(case.words.iter().map(pattern));
        let build =
            |(expr, k): &(Expr, u32)| case.builder.clone().max_cost(*k).build_expr(expr).unwrap();
        let alone = Vec::from_iter(patterns.iter().map(build));
        let set: ApproxSet =
            case.builder.clone().kernel(Kernel::Lanes).build_set_exprs(patterns).unwrap();
        for input in [Input::new(text), case.input(&mut rng)] {
            let (mut spans, mut ends) = (Vec::new(), Vec::new());
            for (pattern, alone) in alone.iter().enumerate() {
                spans.extend(
                    alone.find_iter_in(input.clone()).map(|hit| SetMatch::new(pattern, hit)),
                );
                ends.extend(alone.ends_in(input.clone()).map(|end| SetEnd::new(pattern, end)));
            }
            spans.sort();
            ends.sort();
            assert_eq!(
                Vec::from_iter(set.find_iter_in(input.clone())),
                spans,
                "case {number}, {set:?}"
            );
            assert_eq!(Vec::from_iter(set.ends_in(input)), ends, "case {number}, {set:?}");
            for &hit in spans.iter().step_by(1 + spans.len() / 50) {
                let start = hit.start.saturating_sub(rng.usize(..2));
                let hit = SetMatch { start, end: hit.end + rng.usize(..2), ..hit };
                let alone = &alone[hit.pattern];
                assert_eq!(
                    set.align(text, hit),
                    alone.align(text, hit.into()),
                    "case {number}, {hit:?}"
                );
                assert_eq!(
                    set.captures(text, hit),
                    alone.captures(text, hit.into()),
                    "case {number}"
                );
                let (field, mut whole) = (&text[start..hit.end.min(text.len())], Vec::new());
                whole
                    .extend(alone.full_match(field).map(|whole| SetMatch::new(hit.pattern, whole)));
                assert!(
                    set.full_match(field).iter().filter(|it| it.pattern == hit.pattern).eq(&whole)
                );
            }
        }
        #[cfg(feature = "rayon")]
        automaton_core::kernel::with_share_len(rng.usize(1..500), || {
            assert!(set.find_iter(text).eq(set.par_find_all(text)), "case {number}");
            assert!(set.ends(text).eq(set.par_ends(text)), "case {number}");
        });
    }
    let reached = tally::take();
    for path in [
        "keys everywhere",
        "keys at starts",
        "keys at ends",
        "a word's stretch",
        "crowded key",
        "crowds spread",
    ] {
        assert!(reached.contains_key(&(path, None)), "{path}");
    }
}

#[test]
fn a_list_gives_what_the_general_kernels_give() {
    let (mut rng, mut by_keys) = (Rng::with_seed(24), 0);
    for number in 0..300 {
        let count = rng.usize(24..60);
        let case = Case::new(&mut rng, count, false);
        let (text, k) = (&case.text, rng.u32(..4));
        let expr =
            between(&edges(&mut rng), Expr::union(case.words.iter().map(|word| case.expr(word))));
        let builder = case.builder.clone().max_cost(k);
        let (list, plain) = (
            builder.build_expr(&expr),
            builder
                .clone()
                .kernel(if case.builder.settings.has_swaps() {
                    Kernel::Lanes
                } else {
                    Kernel::Paper
                })
                .build_expr(&expr),
        );
        let (list, plain) = (list.unwrap(), plain.unwrap());
        by_keys += usize::from(list.info().kernel.contains("keys"));
        assert_eq!(list.best(text), plain.best(text), "case {number}");
        for input in [Input::new(text), case.input(&mut rng)] {
            let spans = Vec::from_iter(plain.find_iter_in(input.clone()));
            assert_eq!(Vec::from_iter(list.find_iter_in(input.clone())), spans, "case {number}");
            assert!(list.ends_in(input.clone()).eq(plain.ends_in(input)), "case {number}");
            for hit in spans.iter().step_by(1 + spans.len() / 30) {
                let start = hit.start.saturating_sub(rng.usize(..2));
                let hit = Match { start, end: hit.end + rng.usize(..2), cost: hit.cost };
                assert_eq!(list.align(text, hit), plain.align(text, hit), "case {number}, {hit:?}");
                assert_eq!(list.captures(text, hit), plain.captures(text, hit), "case {number}");
                let field = &text[start..hit.end.min(text.len())];
                assert_eq!(list.full_match(field), plain.full_match(field), "case {number}");
            }
        }
        #[cfg(feature = "rayon")]
        automaton_core::kernel::with_share_len(rng.usize(1..500), || {
            assert!(list.find_iter(text).eq(list.par_find_all(text)), "case {number}");
        });
    }
    assert!(by_keys > 200, "{by_keys}");
}
