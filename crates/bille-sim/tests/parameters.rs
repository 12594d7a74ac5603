//! Every word, structure and cluster size finds what the Thompson engine finds.

use bille_sim::{
    Assertion, Bille, Builder, Class, ErrorKind, Expr, Kernel, Search, Structure, Word,
};
use quickcheck::{Arbitrary, Gen};
use thompson::Thompson;

const TEXT_SYMBOLS: [&str; 8] = ["a", "a", "a", "b", "b", "é", " ", "\n"];

/// A tree of about so many nodes. Half its operators make ε-paths, so that closures run far.
fn tree(random: &mut Gen, nodes: usize) -> Expr {
    let choice = u8::arbitrary(random) % 12;
    if nodes <= 1 {
        return match choice {
            0 => random.choose(&[Expr::empty(), Expr::nothing()]).unwrap().clone(),
            1 => {
                use Assertion::*;
                Expr::assertion(*random.choose(&[WordBoundary, LineEnd, TextStart]).unwrap())
            }
            2 => Expr::class(Class::chars(['\0'..='é'])),
            _ => Expr::literal(random.choose(&TEXT_SYMBOLS[..6]).unwrap()),
        };
    }
    let on_left = usize::arbitrary(random) % nodes;
    match choice {
        0 => tree(random, nodes - 1).star(),
        1 => tree(random, nodes - 1).plus(),
        2 => tree(random, nodes / 3).repeat(0, Some(3)),
        3..=5 => Expr::union([on_left, nodes - 1 - on_left].map(|nodes| tree(random, nodes))),
        _ => Expr::concat([on_left, nodes - 1 - on_left].map(|nodes| tree(random, nodes))),
    }
}

fn settings() -> Vec<Builder> {
    let bounds = [
        (Structure::Multiplication, Word::Bits64, 6),
        (Structure::Multiplication, Word::Bits128, 10),
        (Structure::Separator, Word::Bits64, 32),
        (Structure::Separator, Word::Bits128, 64),
    ];
    let sweep = bounds.into_iter().flat_map(|(structure, word, most)| {
        let builder = Bille::builder().kernel(Kernel::Paper).structure(structure).word(word);
        let sizes = [6, 8, 10, 13, 20, 32, 47, 64].into_iter().filter(move |&size| size <= most);
        sizes.map(move |size| builder.clone().cluster_size(size))
    });
    sweep.chain([Bille::builder()]).collect()
}

fn assert_agrees(expr: &Expr, lines: bool, texts: &[String]) {
    let plain = Thompson::builder().kernel(Kernel::Paper).lines(lines).build_expr(expr).unwrap();
    for builder in settings() {
        let re = builder.lines(lines).build_expr(expr).unwrap();
        for text in texts {
            let case = || format!("{expr:?} in {text:?} by {}", re.info().kernel);
            assert!(re.ends(text).eq(plain.ends(text)), "ends of {}", case());
            assert!(re.find_iter(text).eq(plain.find_iter(text)), "spans of {}", case());
            assert_eq!(re.is_full_match(text), plain.is_full_match(text), "{}", case());
        }
    }
}

fn texts(random: &mut Gen, symbols: &[&str]) -> [String; 4] {
    [0, 3, 12, 150].map(|len| (0..len).map(|_| *random.choose(symbols).unwrap()).collect())
}

#[test]
fn random_patterns() {
    let mut random = Gen::from_size_and_seed(100, 6);
    for nodes in (1..120).cycle().take(476) {
        let expr = tree(&mut random, nodes);
        assert_agrees(&expr, nodes % 5 == 0, &texts(&mut random, &TEXT_SYMBOLS));
    }
}

/// With so many symbol classes and clusters, neither D_α nor the start state's moves are kept as
/// tables.
#[test]
fn large_alphabets() {
    let mut random = Gen::from_size_and_seed(100, 7);
    for round in 0..4 {
        let words = ('\u{4E00}'..).take(900).map(|symbol| {
            let first = Class::chars([symbol..=symbol, 'b'..='b'].into_iter().take(1 + round % 2));
            Expr::concat([Expr::class(first), tree(&mut random, 2)])
        });
        let expr = Expr::concat([Expr::union(words).plus(), tree(&mut random, 3)]);
        let symbols =
            [&TEXT_SYMBOLS[2..], &["\u{4E00}", "\u{4F00}", "\u{5183}", "\u{5184}"]].concat();
        assert_agrees(&expr, round > 2, &texts(&mut random, &symbols));
    }
}

#[test]
fn the_default_follows_theorem_1() {
    let kernel = |builder: Builder, len| {
        let re = builder.kernel(Kernel::Paper).build_expr(&Expr::literal(&"a".repeat(len)));
        re.unwrap().info().kernel.clone()
    };
    let (default, wide) = (Bille::builder, || Bille::builder().word(Word::Bits128));
    for (found, expected) in [
        (kernel(default(), 2), "multiplication closure in 64-bit words, one automaton of 6 states"),
        (kernel(default(), 8), "separator closure in 64-bit words, one automaton of 30 states"),
        (kernel(default(), 9), "separator closure in 64-bit words, 2 clusters of up to 30 states"),
        (kernel(wide(), 3), "multiplication closure in 128-bit words, one automaton of 10 states"),
        (kernel(wide(), 16), "separator closure in 128-bit words, one automaton of 62 states"),
        (kernel(default().cluster_size(6), 16), "multiplication closure in 64-bit words, 15 "),
        (kernel(default().cluster_size(40), 16), "separator closure in 128-bit words, 2 "),
    ] {
        assert!(found.starts_with(expected), "{found}");
    }
}

#[test]
fn a_bad_cluster_size_is_refused_with_its_cause() {
    let multiplying = || Bille::builder().structure(Structure::Multiplication);
    for (builder, size, cause) in [
        (Bille::builder(), 0, "take 6 states"),
        (Bille::builder(), 5, "take 6 states"),
        (Bille::builder(), 65, "at most 64 states in a word of 128 bits"),
        (Bille::builder(), usize::MAX, "at most 64 states"),
        (Bille::builder().word(Word::Bits64), 33, "at most 32 states in a word of 64 bits"),
        (multiplying(), 11, "multiplication structure holds at most 10 states"),
        (multiplying().word(Word::Bits64), 7, "at most 6 states in a word of 64 bits"),
    ] {
        let error = builder.cluster_size(size).build_expr(&Expr::literal("a")).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Unsupported);
        let message = error.to_string();
        assert!(message.starts_with(&format!("the cluster size is {size}, but")), "{message}");
        assert!(message.contains(cause), "{message}");
    }
}
