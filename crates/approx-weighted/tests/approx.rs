//! The places where the paper can't be followed to the letter, and the edges of the kernels.
#![cfg(feature = "parse")]

use approx_weighted::{Approx, Costs, Kernel, Match, Simd};

/// The ends and their costs, once every kernel and level has agreed on them.
fn ends(pattern: &str, k: u32, costs: &Costs, text: &str) -> Vec<(usize, u32)> {
    let run = |kernel, simd| {
        let builder = Approx::builder().max_cost(k).costs(costs.clone()).kernel(kernel).simd(simd);
        builder
            .build(pattern)
            .unwrap()
            .ends(text)
            .map(|hit| (hit.end, hit.cost))
            .collect::<Vec<_>>()
    };
    let paper = run(Kernel::Paper, Simd::Auto);
    for kernel in [Kernel::Auto, Kernel::Streams, Kernel::Lanes] {
        for simd in [Simd::Avx512, Simd::Avx2, Simd::None] {
            assert!(run(kernel, simd) == paper, "{kernel:?} on {simd}");
        }
    }
    paper
}

/// With k = 4, ℓ is 3: a sum of 6 or 7 is over k + 1 without reaching 2^ℓ.
#[test]
fn sums_between_k_and_the_overflow_are_clamped() {
    assert_eq!(ends("abc", 4, &Costs::uniform(3, 3, 3), "axxxbc"), [(6, 3)]);
}

/// OR would make 1 and 2 into 3.
#[test]
fn a_class_pays_for_its_cheapest_member() {
    let costs = Costs::uniform(9, 9, 9).with_wrong('x', 'a', 2).with_wrong('x', 'b', 1);
    assert_eq!(ends("[ab]", 3, &costs, "x"), [(1, 1)]);
}

#[test]
fn leading_symbols_may_be_missing_before_any_text() {
    assert_eq!(ends("abc", 2, &Costs::default(), "c"), [(1, 2)]);
    assert_eq!(ends("a*", 0, &Costs::default(), "b"), [(0, 0), (1, 0)]);
}

/// After the extra `x`, `\b` holds and the `!` can be missed: the term that recurrence (2) drops.
#[test]
fn a_symbol_is_missed_after_an_extra_one_and_an_assertion() {
    assert_eq!(ends(r"a\b!", 2, &Costs::uniform(1, 1, 9), "ax"), [(0, 2), (2, 2)]);
    assert_eq!(ends(r"\b$", 1, &Costs::default(), "a\n"), [(2, 1)]);
}

/// No lane but the first has seen the `a`, so each guesses wrong and is repaired.
#[test]
fn a_match_may_span_every_lane() {
    let text = ["abc", &"-".repeat(50_000), "xy"].concat();
    assert_eq!(ends("abc.*xyz", 1, &Costs::default(), &text), [(text.len(), 1)]);
}

#[test]
fn the_largest_k_needs_no_tables() {
    let costs = Costs::uniform(30_000, 20_000, 65_535);
    assert_eq!(ends("abcde", 65_535, &costs, "bxc"), []);
    assert_eq!(ends("abcde", 65_535, &costs, "bcd"), [(2, 60_000), (3, 40_000)]);
}

#[test]
fn the_cheapest_span_is_chosen_before_those_beside_it() {
    let spans = |k| Approx::new("abc", k).unwrap().find_iter("ababc a").collect::<Vec<_>>();
    let found = |start, end, cost| Match { start, end, cost };
    assert_eq!(spans(1), [found(0, 2, 1), found(2, 5, 0)]);
    assert_eq!(spans(2), [found(0, 2, 1), found(2, 5, 0), found(6, 7, 2)]);
}

#[test]
fn a_span_that_is_no_match_has_no_alignment() {
    let re = Approx::new("café", 1).unwrap();
    for (start, end) in [(0, 1), (0, 4), (4, 5), (3, 2), (0, 99), (99, 100)] {
        let alignment = re.align("café", Match { start, end, cost: 0 });
        assert_eq!((alignment.cost(), alignment.to_string()), (None, "*".to_owned()));
    }
}

#[test]
fn a_long_span_is_aligned_across_checkpoints() {
    let text = ["<", &"ab".repeat(3000), "x", &"ab".repeat(3000)].concat();
    let re = Approx::new("<(ab)+>$", 2).unwrap();
    assert_eq!(re.align(&text, re.best(&text).unwrap()).to_string(), "6001=1I6000=1D");
}
