//! The vector counters and the filter for long patterns, against the general verifier.

use super::{class, costs, letter, letters, swept, tree};
use crate::ends::Verified;
use crate::model::Direction;
use crate::verify::{CounterColumn, VectorCounters};
use crate::{Approx, Budget, Class, Costs, End, Expr, Simd, Ties};
use automaton_core::kernel::{Scan, Window, tally};
use fastrand::Rng;

/// The ends that the general verifier gives, with no filter.
fn verified(re: &Approx, text: &str) -> Vec<End> {
    let kernel = Verified { verifier: re.finder().verifier.clone(), is_anchored: false };
    let mut ends = Vec::new();
    kernel.scan(&mut kernel.cold(), &mut (), Window::whole(text.as_bytes()), &mut ends);
    ends
}

fn budget(rng: &mut Rng) -> Budget {
    let most = rng.u32(..3);
    let kinds = [Budget::default().with_wrong(most), Budget::default().with_extra(most)];
    [Budget::edits(most), Budget::edits(most), kinds[0], kinds[1], kinds[0].with_missing(1)]
        [rng.usize(..5)]
}

#[test]
fn vector_counters_find_the_ends_of_the_general_verifier() {
    let (mut rng, mut ends) = (Rng::with_seed(7), 0);
    for round in 0..6000 {
        let has_parts = round % 3 == 0;
        let item = |rng: &mut Rng| match tree(rng, 1 + round % 3) {
            item if has_parts && rng.u32(..3) == 0 => item.part(budget(rng)),
            item => item,
        };
        let expr = Expr::concat((0..rng.u32(1..7)).map(|_| item(&mut rng)));
        let costs = costs(&mut rng)
            .with_swap([0, 1, 2, Costs::FORBIDDEN, Costs::FORBIDDEN][rng.usize(..5)]);
        let builder = Approx::builder().costs(costs).lines(rng.bool());
        let builder =
            if has_parts && rng.bool() { builder } else { builder.max_cost(rng.u32(..6)) };
        let (re, text) = (builder.build_expr(&expr).unwrap(), letters(&mut rng, 80));
        let simd = [Simd::Auto, Simd::Avx2, Simd::None][rng.usize(..3)];
        let Some(counters) = VectorCounters::new(&re.finder().verifier.graphs, simd, usize::MAX)
        else {
            continue;
        };
        let (mut column, mut found) = (CounterColumn::default(), Vec::new());
        counters.reset(&mut column, Direction::Forward, u32::MAX);
        let mut rest = Some(Window::whole(text.as_bytes()));
        while let Some(window) = rest {
            let part;
            (part, rest) = window.cut(rng.usize(1..60), re.0.encoding);
            counters.ends(&mut column, part, &mut found);
        }
        let expected = verified(&re, &text);
        assert_eq!(found, expected, "{round}: {expr:?} in {text:?}");
        ends += expected.len();
    }
    assert!(ends > 20_000, "{ends}");
}

/// A long word with a few changes, and a text with damaged matches of it.
fn case(rng: &mut Rng) -> (Expr, u32, String) {
    let symbols = Vec::from_iter(["abcd", "abcdefghijklmnop", "abcéфы"][rng.usize(..3)].chars());
    let any = |rng: &mut Rng| symbols[rng.usize(..symbols.len())];
    let some =
        |rng: &mut Rng, most: usize| String::from_iter((0..rng.usize(..=most)).map(|_| any(rng)));
    let all = Expr::class(Class::chars(symbols.iter().map(|&symbol| symbol..=symbol)));
    let most = [60, 150, 400][rng.usize(..3)];
    let (len, odds) = (rng.usize(24..most), rng.u32(10..300));
    let (change, has_spaces) = (rng.u32(..8), rng.u32(..5) == 0);
    // Each item comes with a word of its own.
    let mut items = Vec::new();
    for index in 0..len {
        let (symbol, word) = (any(rng), some(rng, 5));
        items.push(match if rng.u32(..len as u32) < 2 { change } else { u32::MAX } {
            _ if has_spaces && index % 6 == 3 => {
                (Expr::literal(" ").plus(), " ".repeat(rng.usize(1..4)))
            }
            0..3 => (all.clone().repeat(rng.u32(..3), None), some(rng, 2000)),
            3 => (all.clone().repeat(0, Some(rng.u32(1..40))), word),
            4 => (Expr::literal(&word).optional(), word),
            5 => (Expr::union([Expr::literal(&some(rng, 6)), Expr::literal(&word)]), word),
            6 => (tree(rng, 2), String::new()),
            _ => (class(rng, symbol), symbol.to_string()),
        });
    }
    let mut text = String::new();
    for _ in 0..rng.u32(1..5) {
        text += &some(rng, 3000);
        let first = if rng.u32(..4) == 0 { rng.usize(..len) } else { 0 };
        let mut word = Vec::from_iter(items[first..].iter().flat_map(|item| item.1.chars()));
        for _ in 0..4 * len as u32 / odds {
            let at = rng.usize(..=word.len());
            match rng.u32(..4) {
                0 if at + 1 < word.len() => word.swap(at, at + 1),
                _ => {
                    _ = word.splice(
                        at..word.len().min(at + rng.usize(..2)),
                        rng.bool().then(|| letter(rng)),
                    )
                }
            }
        }
        text.extend(word);
    }
    let mut expr = Expr::concat(items.into_iter().map(|item| item.0));
    if rng.u32(..8) == 0 {
        expr = Expr::union([expr, Expr::literal(&(some(rng, 100) + &"abcd".repeat(9)))]);
    }
    let share = [4, 10, 20][rng.usize(..3)];
    (expr, rng.u32(..=len as u32 / share), text)
}

#[test]
fn long_patterns_have_the_ends_and_spans_of_the_general_verifier() {
    let (mut rng, mut spans) = (Rng::with_seed(8), 0);
    tally::enable();
    for round in 0..700 {
        let (mut expr, k, text) = case(&mut rng);
        let swap = if rng.u32(..4) == 0 { rng.u32(1..3) } else { Costs::FORBIDDEN };
        let costs = match rng.u32(..6) {
            0 => Costs::uniform(3, 3, 2).with_wrong('a', 'b', 1).with_extra('c', 1),
            1 => Costs::default().with_extra('a', 0),
            2 => costs(&mut rng),
            3 => Costs::default().with_missing('b', 0),
            _ => Costs::default(),
        };
        let ties = [Ties::Longest, Ties::Shortest][rng.usize(..2)];
        let mut builder =
            Approx::builder().costs(costs.with_swap(swap)).ties(ties).lines(rng.u32(..4) == 0);
        match rng.u32(..10) {
            0 => {
                expr = Expr::concat([
                    expr.part(Budget::edits(k.min(6))),
                    Expr::literal("a").optional(),
                ])
            }
            _ => builder = builder.max_cost(k),
        }
        let simd = [Simd::Auto, Simd::Avx2, Simd::None][rng.usize(..3)];
        let re = builder.simd(simd).build_expr(&expr).unwrap();
        let expected = verified(&re, &text);
        assert!(re.ends(&text).eq(expected.iter().copied()), "{round}: {expr:?}");
        let (mut stream, mut streamed, mut rest) = (re.stream(), Vec::new(), text.as_bytes());
        let longest = [20, 500, 5000][rng.usize(..3)];
        while let Some(chunk) =
            rest.split_off(..rng.usize(1..longest).min(rest.len())).filter(|it| !it.is_empty())
        {
            streamed.extend(stream.feed(chunk));
        }
        streamed.extend(stream.finish());
        assert!(streamed == expected, "{round}, as a stream: {expr:?}");
        let expected = swept(&re, &text);
        spans += expected.len();
        assert_eq!(Vec::from_iter(re.find_iter(&text)), expected, "{round}: {expr:?}");
    }
    let runs = tally::take();
    for path in
        ["long factors", "erased symbols", "skipping in a wide loop", "starts by vector counters"]
    {
        assert!(runs.get(&(path, None)).is_some_and(|&runs| runs > 100), "{path}: {runs:?}");
    }
    assert!(spans > 500, "{spans}");
}
