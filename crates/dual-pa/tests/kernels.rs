//! Every group size, and every way of going without a table, finds what the Thompson engine finds.

use dual_pa::{Assertion, Builder, Class, DualPa, ErrorKind, Expr, Kernel, Limits, Search};
use quickcheck::{Arbitrary, Gen};
use std::collections::BTreeSet;
use thompson::Thompson;

/// A pattern and a word that it matches, assertions permitting. Few letters make mₐ large.
fn sample(random: &mut Gen, positions: usize, assertions: &[Assertion]) -> (Expr, String) {
    let roll = usize::arbitrary(random) % 1009;
    if positions == 1 {
        let (symbol, low, high) = *random
            .choose(&[
                ('a', 'a', 'a'),
                ('a', 'a', 'b'),
                (' ', '\0', 'я'),
                ('я', 'я', 'я'),
                ('\n', '\n', '\r'),
            ])
            .unwrap();
        let look = random.choose(assertions).filter(|_| roll.is_multiple_of(5));
        let look = look.map(|&assertion| Expr::word_assertion(assertion, 'я'.into()));
        let class = Expr::class(Class::chars([low..=high]));
        return (Expr::union(look.into_iter().chain([class])), symbol.into());
    }
    let first = 1 + roll % (positions - 1);
    let (one, word) = sample(random, first, assertions);
    let (other, more) = sample(random, positions - first, assertions);
    match u8::arbitrary(random) % 8 {
        0 => (Expr::union([one, other]), word),
        1 => (Expr::concat([one.star(), other]), word.repeat(2) + &more),
        2 => (Expr::concat([one, other.optional()]), word),
        _ => (Expr::concat([one, other]), word + &more),
    }
}

/// Returns the kernels that ran, without their parameters.
fn sweep(seed: u64, sizes: &[usize], builders: impl Fn(&Expr) -> Vec<Builder>) -> Vec<String> {
    use Assertion::*;
    let assertions = [WordBoundary, WordEnd, TextStart, TextEnd, LineStart, CrlfLineEnd];
    let mut random = Gen::from_size_and_seed(100, seed);
    let mut kernels = BTreeSet::new();
    for (round, &positions) in sizes.iter().enumerate() {
        let (expr, word) = sample(&mut random, positions, &assertions[..round % 3 * 3]);
        let mut symbols: Vec<char> = word.repeat(3).chars().collect();
        for _ in 0..3 {
            let at = usize::arbitrary(&mut random) % symbols.len();
            symbols[at] = *random.choose(&['a', 'b', ' ', '\r', '\n', 'я', '€']).unwrap();
        }
        let (text, lines) = (String::from_iter(symbols), round % 7 == 0);
        let plain = Thompson::builder().lines(lines).build_expr(&expr).unwrap();
        for builder in builders(&expr) {
            let re = builder.kernel(Kernel::Paper).lines(lines).build_expr(&expr).unwrap();
            let kernel = &re.info().kernel;
            assert!(lines || re.is_full_match(&word), "{kernel}: {expr:?} on {word:?}");
            let found = |re: &dual_pa::Matcher| {
                (Vec::from_iter(re.ends(&text)), Vec::from_iter(re.find_iter(&text)))
            };
            assert_eq!(
                found(re.matcher()),
                found(plain.matcher()),
                "{kernel}: {expr:?} on {text:?}"
            );
            kernels.insert(kernel.split(", m_a").next().unwrap().to_owned());
        }
    }
    kernels.into_iter().collect()
}

#[test]
fn every_group_size() {
    let sizes: Vec<usize> = (1..=40).cycle().take(400).chain((41..600).step_by(7)).collect();
    let kernels = sweep(1, &sizes, |_| {
        let sized = [1, 2, 3, 5, 7, 8].map(|size| DualPa::builder().group_size(size));
        let mixed = DualPa::builder().group_size_for('a', 1).group_size_for('b', 6);
        sized.into_iter().chain([mixed, DualPa::builder()]).collect()
    });
    assert_eq!(kernels, ["compact DFA", "partial DFA"]);
}

#[test]
fn less_and_less_memory() {
    let sizes: Vec<usize> = (1..400).step_by(5).collect();
    let kernels = sweep(2, &sizes, |expr| {
        let within = |memory| {
            let mut limits = Limits::default();
            limits.memory = memory;
            DualPa::builder().limits(limits)
        };
        let ladder = std::iter::successors(Some(512), |memory| Some(memory + memory / 8));
        let builders = ladder.map(within).skip_while(|builder| builder.build_expr(expr).is_err());
        builders.take(12).collect()
    });
    let (name, why) =
        ("dual automaton without a DFA", "since the paper's tables pass the memory limit");
    let untabled = format!("{name}, {why}");
    let derived = format!("{name}, transitions derived at each step, {why}");
    assert_eq!(kernels, ["compact DFA", &untabled, &derived, "partial DFA"]);
}

#[test]
fn m_a_on_both_sides_of_each_word() {
    for states in [62, 63, 64, 65, 127, 128, 129, 255, 256, 257] {
        let expr = Expr::literal(&("a".repeat(states) + "b"));
        let text = format!("{0}b a{0}b aa{0}b", "a".repeat(states - 1));
        for size in [1, 3, 8, 9] {
            let re =
                DualPa::builder().kernel(Kernel::Paper).group_size(size).build_expr(&expr).unwrap();
            assert_eq!(Vec::from_iter(re.ends(&text)), [2 * states + 2, text.len()], "K = {size}");
        }
    }
}

#[test]
fn a_symbols_own_group_size_sets_its_rows() {
    let bytes = |builder: Builder| {
        let expr = Expr::literal("aaaaaabbbb");
        builder.kernel(Kernel::Paper).build_expr(&expr).unwrap().info().table_bytes
    };
    let compact = bytes(DualPa::builder());
    assert_eq!(compact - bytes(DualPa::builder().group_size_for('a', 3)), (64 - 2 * 8) * 8);
    assert_eq!(compact - bytes(DualPa::builder().group_size(1).group_size_for('a', 64)), 8 * 8);
    assert_eq!(compact, bytes(DualPa::builder().group_size_for('x', 1)));
}

#[test]
fn a_bad_group_size_is_refused_with_its_cause() {
    use ErrorKind::{Limit, Unsupported};
    let builder = DualPa::builder;
    for (builder, kind, cause) in [
        (builder().group_size(0), Unsupported, "size is 0, but a group holds from 1 to 64"),
        (builder().group_size(65), Unsupported, "size is 65, but"),
        (builder().group_size_for('a', 0), Unsupported, "size for 'a' is 0, but"),
        (builder().bytes(true).group_size_for('я', 2), Unsupported, "'я', which is not a byte"),
        (builder().group_size(30), Limit, "group sizes set would take"),
        (builder().group_size_for('a', 64), Limit, "Limits::memory"),
    ] {
        let error = builder.build_expr(&Expr::literal(&"a".repeat(200))).unwrap_err();
        assert!(error.kind() == kind && error.to_string().contains(cause), "{error}");
    }
}
