//! A set beside its patterns searched alone, with each filter, on seeded cases.

use crate::{
    Approx, ApproxSet, Assertion, Class, Costs, Expr, Kernel, Limits, SetEnd, SetMatch, Simd, Ties,
};
use fastrand::Rng;

fn word(rng: &mut Rng, letters: &[char], len: usize) -> Vec<char> {
    (0..len).map(|_| letters[rng.usize(..letters.len())]).collect()
}

/// Mostly the word itself, sometimes with classes, options, loops or assertions in it.
fn pattern(rng: &mut Rng, letters: &[char], word: &[char]) -> Expr {
    let oddness = [20, 1000][rng.usize(..2)];
    let item = |&member: &char| {
        let (plain, other) = (Expr::class(member.into()), letters[rng.usize(..letters.len())]);
        match rng.u32(..5 * oddness) {
            0 | 1 => Expr::class(Class::chars([member..=member, other..=other])),
            2 => plain.repeat(rng.u32(..2), [None, Some(1), Some(3)][rng.usize(..3)]),
            3 => Expr::concat([plain, Expr::assertion(Assertion::NotWordBoundary)]),
            4 => Expr::union([plain, Expr::literal(&other.to_string().repeat(2))]),
            _ => plain,
        }
    };
    Expr::concat(word.iter().map(item))
}

#[test]
fn a_set_gives_what_its_patterns_give_alone() {
    let (mut rng, mut kernels) = (Rng::with_seed(12), String::new());
    let many = Vec::from_iter(('a'..='z').chain('α'..='ω').chain('一'..='丠'));
    for case in 0..150 {
        let letters =
            [&['a', 'c', 'g', 't'][..], &['a', 'b', 'é', '語', ' '], &many][rng.usize(..3)];
        let (shortest, count) = (rng.usize(1..30), [1, 5, 20, 150][rng.usize(..4)]);
        let lens = Vec::from_iter((0..count).map(|_| shortest + rng.usize(..shortest / 2 + 2)));
        let words = Vec::from_iter(lens.into_iter().map(|len| word(&mut rng, letters, len)));
        let most = rng.u32(..=shortest as u32 / 4);
        let patterns = Vec::from_iter(
            words.iter().map(|word| (pattern(&mut rng, letters, word), most + rng.u32(..9) / 8)),
        );
        let mut text = String::new();
        let len = [30, 2000, 12_000][rng.usize(..3)];
        while text.len() < len {
            let noise = rng.usize(..60);
            text.extend(word(&mut rng, letters, noise));
            for &symbol in &words[rng.usize(..count)] {
                match rng.u32(..40) {
                    0 => {}
                    1 => text.push(['N', '\n', letters[0]][rng.usize(..3)]),
                    2 => text.extend([symbol, letters[1]]),
                    _ => text.push(symbol),
                }
            }
        }
        let weighted = Costs::uniform(2, rng.u32(1..3), 1).with_wrong('N', letters[0], 0);
        // The least memory keeps no pattern compiled from one stretch to the next.
        let limits =
            if case % 8 == 0 && count == 20 { 600 << 10 } else { Limits::default().memory };
        let mut builder = Approx::builder().lines(rng.bool()).overlapping(rng.u32(..4) == 0);
        builder = builder.ties([Ties::Longest, Ties::Shortest, Ties::FewestGaps][rng.usize(..3)]);
        builder = builder.costs(if rng.u32(..4) == 0 { weighted } else { Costs::default() });
        let (mut spans, mut ends) = (Vec::new(), Vec::new());
        for (pattern, (expr, k)) in patterns.iter().enumerate() {
            let alone = builder.clone().max_cost(*k).build_expr(expr).unwrap();
            spans.extend(
                alone
                    .find_iter(&text)
                    .map(|hit| (SetMatch::new(pattern, hit), alone.align(&text, hit))),
            );
            ends.extend(alone.ends(&text).map(|hit| SetEnd {
                end: hit.end,
                pattern,
                cost: hit.cost,
            }));
        }
        spans.sort_by_key(|span| span.0);
        ends.sort();
        builder.options.limits.memory = limits;
        for kernel in [Kernel::Auto, Kernel::Streams, Kernel::Lanes] {
            let simd = [Simd::Avx512, Simd::Avx2, Simd::None][rng.usize(..3)];
            let set: ApproxSet = builder
                .clone()
                .kernel(kernel)
                .simd(simd)
                .build_set_exprs(patterns.clone())
                .unwrap();
            let found = set.find_iter(&text).map(|hit| (hit, set.align(&text, hit)));
            assert!(found.eq(spans.iter().cloned()), "case {case}, {set:?}");
            assert!(set.ends(&text).eq(ends.iter().copied()), "case {case}, {set:?}");
            kernels += &set.info().kernel;
        }
    }
    for filter in [" words by", " by seeds", " by bit slices"] {
        let counts = kernels
            .match_indices(filter)
            .map(|(at, _)| kernels[..at].rsplit(' ').next().unwrap().parse::<usize>().unwrap());
        assert!(counts.max() > Some(30), "no large set went{filter}");
    }
}
