//! The quick ways to spans and ends, held to the paper's kernel.
#![cfg(feature = "parse")]

use automaton_core::kernel::tally;
use fastrand::Rng;
use glushkov_bitpar::{Glushkov, Input, Kernel, Search, Simd};

const PATTERNS: [&str; 22] = [
    r"\w+",
    ".+",
    "[^,]+",
    "[я中]+",
    "(?s).+",
    "[ab]+",
    "ab(cd)?",
    "abc|bd",
    "[a-d]+=|,",
    r"\b[a-c]+\b",
    "(?m)^a.*$",
    "a|a.*b",
    "a{2,3}",
    "я+中?",
    r"\w+@\w+",
    "Zq",
    r"\w+\s+Zq\s*\w*",
    "Zq.{0,9}@",
    r"(?m)^\S+ Zq.*$",
    r"Zq(?:\s*.+\s*){0,3}@",
    r"[a-d]+,\s*\z",
    "[ab]*",
];
const PIECES: [&[u8]; 15] = [
    b"a",
    b"b",
    b"ab",
    b"c",
    b"cd",
    b"d",
    b" ",
    b",",
    b"=",
    b"\n",
    "я".as_bytes(),
    "中".as_bytes(),
    b"\xD1",
    b"@",
    b"Zq",
];

/// Stretches of a few kinds of piece each, so that matches are now dense, now long and now absent.
fn text(random: &mut Rng) -> Vec<u8> {
    let mut below = |bound: usize| random.usize(..bound);
    let mut text = Vec::new();
    for _ in 0..1 + below(8) {
        let kinds = Vec::from_iter((0..1 + below(12)).map(|_| PIECES[below(PIECES.len())]));
        (0..below(700)).for_each(|_| text.extend(kinds[below(kinds.len())]));
    }
    text
}

#[test]
fn every_way_gives_the_papers_spans() {
    tally::enable();
    let mut random = Rng::with_seed(1);
    for (pattern, lines) in
        PATTERNS.into_iter().flat_map(|pattern| [(pattern, false), (pattern, true)])
    {
        let builder = Glushkov::builder().lines(lines);
        let plain = builder.clone().kernel(Kernel::Paper).build(pattern).unwrap();
        for simd in [Simd::Avx512, Simd::Avx2, Simd::None] {
            let quick = builder.clone().simd(simd).build(pattern).unwrap();
            for _ in 0..25 {
                let text = text(&mut random);
                assert!(
                    quick.find_iter(&text).eq(plain.find_iter(&text)),
                    "{pattern} {simd} {text:?}"
                );
                assert!(quick.ends(&text).eq(plain.ends(&text)), "{pattern} {simd} {text:?}");
                let part = Input::new(&text).range(text.len() / 7..text.len() - text.len() / 5);
                assert!(
                    quick.find_iter_in(part.clone()).eq(plain.find_iter_in(part)),
                    "{pattern} {simd} {text:?}"
                );
            }
        }
    }
    let ran = tally::take();
    assert!(
        ["runs", "dfa in turn", "landmarks", "probe"]
            .iter()
            .all(|&way| ran.contains_key(&(way, None))),
        "{ran:?}"
    );
}
