//! A set beside its patterns searched alone, with each filter, on seeded cases.

use crate::{
    Approx, ApproxSet, Assertion, Budget, Class, Costs, Expr, Input, Kernel, Limits, SetEnd,
    SetMatch, Simd, Ties,
};
use automaton_core::kernel::tally;
use fastrand::Rng;

pub(super) fn word(rng: &mut Rng, letters: &[char], len: usize) -> Vec<char> {
    (0..len).map(|_| letters[rng.usize(..letters.len())]).collect()
}

/// The word itself, but that about one letter in `oddness` has a class, a choice, a repetition, a
/// gap or an assertion. Some of the patterns have a part.
pub(super) fn drawn_pattern(rng: &mut Rng, letters: &[char], word: &[char], oddness: u32) -> Expr {
    use Assertion::{LineEnd, LineStart, NotWordBoundary, WordBoundary, WordEndHalf};
    let any = Expr::class(Class::chars(['\0'..='\t', '\x0B'..=char::MAX]));
    let item = |&member: &char| {
        let (plain, other) = (Expr::class(member.into()), letters[rng.usize(..letters.len())]);
        let most = [None, Some(1), Some(3), Some(18)][rng.usize(..4)];
        match rng.u32(..9 * oddness) {
            0 | 1 => Expr::class(Class::chars([member..=member, other..=other])),
            2 | 3 => plain.repeat(rng.u32(..2), most),
            4 => Expr::concat([
                plain,
                Expr::assertion([NotWordBoundary, WordBoundary][rng.usize(..2)]),
            ]),
            5 => Expr::union([plain, Expr::literal(&other.to_string().repeat(rng.usize(..4)))]),
            6 => Expr::concat([plain, any.clone().repeat(0, most)]),
            7 => Expr::concat([Expr::literal(&format!("{other}{member}")).repeat(0, most), plain]),
            8 => Expr::union([
                Expr::concat([Expr::class(other.into()).star(), plain]),
                Expr::literal("xyxy"),
            ]),
            _ => plain,
        }
    };
    let mut items = Vec::from_iter(word.iter().map(item));
    if rng.u32(..oddness.min(30)) == 0 {
        let start = rng.usize(..items.len());
        let part = Expr::concat(items.drain(start..rng.usize(start..=items.len())));
        items.insert(start, part.part(Budget::edits(rng.u32(..3))));
    }
    let mut edge = |looks: [Assertion; 2]| {
        (rng.u32(..oddness) == 0).then(|| Expr::assertion(looks[rng.usize(..2)]))
    };
    let [before, after] = [edge([LineStart, WordBoundary]), edge([LineEnd, WordEndHalf])];
    Expr::concat(before.into_iter().chain(items).chain(after))
}

/// Mostly one cost for each edit; otherwise weights, swaps, cheap pairs, or an edit that is free.
pub(super) fn drawn_costs(rng: &mut Rng, letters: &[char]) -> Costs {
    match rng.u32(..12) {
        0 => Costs::uniform(2, rng.u32(1..3), 1).with_wrong('N', letters[0], 0),
        1 => Costs::default().with_extra(['N', '\n', letters[1]][rng.usize(..3)], 0),
        2 => Costs::default().with_missing(letters[2], 0),
        3 | 4 => Costs::uniform(1, 1, rng.u32(1..3)).with_swap(1),
        5 | 6 => Costs::uniform(3, 3, rng.u32(2..4)).with_wrong('N', letters[0], 1).with_wrong(
            letters[0],
            letters[2],
            rng.u32(1..3),
        ),
        _ => Costs::default(),
    }
}

/// At least `len` bytes of noise and of copies of the words, in which about one letter in `rarity`
/// is damaged.
pub(super) fn drawn_text(
    rng: &mut Rng,
    letters: &[char],
    words: &[Vec<char>],
    len: usize,
    rarity: u32,
) -> String {
    let mut text = String::new();
    while text.len() < len {
        let noise = rng.usize(..len.min(120) / 2) * rng.usize(..3).min(1);
        text.extend(word(rng, letters, noise));
        let word = &words[rng.usize(..words.len())];
        for &symbol in &word[if rng.u32(..8) == 0 { rng.usize(..word.len()) } else { 0 }..] {
            match rng.u32(..5 * rarity) {
                0 => {}
                1 => text.push(['N', '\n', letters[0]][rng.usize(..3)]),
                2 => text.extend([symbol, letters[1]]),
                3 => text.extend(vec![symbol; rng.usize(2..25)]),
                4 => {
                    let last = text.pop();
                    text.extend([symbol].into_iter().chain(last));
                }
                _ => text.push(symbol),
            }
        }
        text.extend((rng.u32(..6) == 0).then_some('\n'));
    }
    text
}

#[test]
fn a_set_gives_what_its_patterns_give_alone() {
    tally::enable();
    let (mut rng, mut kernels) = (Rng::with_seed(12), String::new());
    let many = Vec::from_iter(('a'..='z').chain('α'..='ω').chain('一'..='丠'));
    for case in 0..200 {
        let letters =
            [&['a', 'c', 'g', 't'][..], &['a', 'b', 'é', '語', ' '], &many][rng.usize(..3)];
        let (shortest, count) = (rng.usize(1..30), [1, 5, 20, 100][rng.usize(..4)]);
        let lens = Vec::from_iter((0..count).map(|_| shortest + rng.usize(..shortest / 2 + 2)));
        let words = Vec::from_iter(lens.into_iter().map(|len| word(&mut rng, letters, len)));
        let (most, oddness) =
            (rng.u32(..=shortest as u32 / 4) * rng.u32(..3).min(1), [4, 20, 1000][rng.usize(..3)]);
        let patterns = Vec::from_iter(words.iter().map(|word| {
            let expr = drawn_pattern(&mut rng, letters, word, oddness);
            let k = (!expr.allows_edits()).then(|| most + rng.u32(..9) / 8);
            (expr, k)
        }));
        let len = [30, 2000, 9000][rng.usize(..3)];
        let text = drawn_text(&mut rng, letters, &words, len, 16);
        let range = if case % 4 == 0 {
            rng.usize(..len / 2)..rng.usize(len / 2..len)
        } else {
            0..text.len()
        };
        let input = Input::new(&text).range(range).anchored(case % 20 == 1);
        // The least memory keeps no pattern compiled from one candidate to the next.
        let is_tight = case % 8 == 0 && count == 20 && oddness > 4;
        let limits = if is_tight { 1 << 20 } else { Limits::default().memory };
        let mut builder = Approx::builder().lines(rng.bool()).overlapping(rng.u32(..6) == 0);
        builder = builder
            .ties([Ties::Longest, Ties::Shortest, Ties::FewestGaps, Ties::Longest][rng.usize(..4)]);
        builder = builder.costs(drawn_costs(&mut rng, letters));
        builder = if case % 10 == 3 { builder.overhang(0.5).ceiling(most + 2) } else { builder };
        let (mut spans, mut ends) = (Vec::new(), Vec::new());
        for (pattern, (expr, k)) in patterns.iter().enumerate() {
            let alone = k
                .iter()
                .fold(builder.clone(), |builder, &k| builder.max_cost(k))
                .build_expr(expr)
                .unwrap();
            let own = alone.find_iter_in(input.clone());
            spans.extend(own.map(|hit| (SetMatch::new(pattern, hit), alone.align(&text, hit))));
            ends.extend(alone.ends_in(input.clone()).map(|end| SetEnd::new(pattern, end)));
        }
        spans.sort_by_key(|span| span.0);
        ends.sort();
        builder.options.limits.memory = limits;
        for kernel in [Kernel::Auto, [Kernel::Streams, Kernel::Lanes][rng.usize(..2)]] {
            let simd = [Simd::Avx512, Simd::Avx2, Simd::None][rng.usize(..3)];
            let set: ApproxSet = builder
                .clone()
                .kernel(kernel)
                .simd(simd)
                .build_set_exprs(patterns.clone())
                .unwrap();
            let found = set.find_iter_in(input.clone()).map(|hit| (hit, set.align(&text, hit)));
            assert!(found.eq(spans.iter().cloned()), "case {case}, {set:?}");
            assert!(set.ends_in(input.clone()).eq(ends.iter().copied()), "case {case}, {set:?}");
            let first = spans.iter().map(|span| span.0).min_by_key(|hit| hit.pattern);
            assert_eq!(set.first_in(input.clone()), first, "case {case}, {set:?}");
            kernels += &set.info().kernel.replace('(', " ");
        }
    }
    for filter in [" words by", " by seeds", " by bit slices"] {
        let counts = kernels
            .match_indices(filter)
            .map(|(at, _)| kernels[..at].rsplit(' ').next().unwrap().parse::<usize>().unwrap());
        assert!(counts.max() > Some(30), "no large set went{filter}");
    }
    let ran = tally::take();
    for path in ["a member handed over", "starts by a backward pass", "crowded factors"] {
        assert!(ran.contains_key(&(path, None)), "{path}");
    }
}

/// From each `a`, a run of the DFA for `a|a.*b` goes on to the end of the line in vain.
#[test]
fn runs_of_a_dfa_that_would_take_quadratic_time_are_given_up() {
    tally::enable();
    let (a, any) = (Expr::literal("a"), Expr::class(Class::chars(['a'..='z'])));
    let expr = Expr::union([a.clone(), Expr::concat([a, any.star(), Expr::literal("b")])]);
    let set = Approx::builder().build_set_exprs([(expr, 0)]).unwrap();
    let spans = Vec::from_iter(set.find_iter(&"ax".repeat(150)).map(|hit| hit.range()));
    assert_eq!(spans, Vec::from_iter((0..150).map(|nth| 2 * nth..2 * nth + 1)));
    assert!(tally::take().contains_key(&("DFAs given up", None)));
}

#[test]
fn a_plain_string_keeps_within_its_range() {
    let set = Approx::builder().build_set_exprs([(Expr::literal("cat"), 0)]).unwrap();
    let counts = [2, 3].map(|end| {
        let input = Input::new("cats").range(..end);
        (set.find_iter_in(input.clone()).count(), set.ends_in(input).count())
    });
    assert_eq!(counts, [(0, 0), (1, 1)]);
}
