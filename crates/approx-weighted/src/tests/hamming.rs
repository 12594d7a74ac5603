//! The verifier for Hamming distance beside the general one.

use crate::{Approx, Costs, Ties};
use fastrand::Rng;

/// A row of items with groups and parts among them, and a word of it.
fn row(rng: &mut Rng, depth: u32) -> (String, String) {
    let item = |rng: &mut Rng| match rng.u32(..if depth == 0 { 40 } else { 60 }) {
        0 => (r"\B".into(), String::new()),
        1 => ("é".into(), "é".into()),
        2..8 => (".".into(), "c".into()),
        8..12 => ("[ace]".into(), "c".into()),
        kind @ 40.. => {
            let (inner, word) = row(rng, depth - 1);
            let suffix = ["", "{s<=1}", "{s<=2}", "{~0}", "{#~2}"][kind as usize % 5];
            (format!("({inner}){suffix}"), word)
        }
        _ => {
            let letter = rng.char('a'..='c').to_string();
            (letter.clone(), letter)
        }
    };
    (0..rng.usize(1..7)).map(|_| item(rng)).unzip()
}

#[test]
fn it_finds_what_the_general_verifier_does() {
    let (mut rng, mut found) = (Rng::with_seed(1), 0);
    for _ in 0..300 {
        let (pattern, word) = row(&mut rng, 2);
        let ties = [Ties::Longest, Ties::Shortest, Ties::FewestGaps][rng.usize(..3)];
        let builder = Approx::builder().costs(Costs::uniform(1, 1, rng.u32(1..3))).ties(ties);
        // A choice that can't be taken gives the same matches another shape.
        let [hamming, plain] = ["", r"(?:\b\B)?"]
            .map(|more| builder.build(&format!("{pattern}(a){{s<=1}}{more}")).unwrap());
        assert!(plain.finder().verifier.hamming.is_none());
        let letters = (word + "a").repeat(12);
        let damaged = |letter| {
            if rng.u32(..12) == 0 { ['a', 'b', 'é', ' ', '\n'][rng.usize(..5)] } else { letter }
        };
        let text = String::from_iter(letters.chars().map(damaged));
        let answer = |re: &Approx| {
            Vec::from_iter(re.find_iter(&text).map(|hit| (hit, re.captures(&text, hit))))
        };
        assert_eq!(answer(&hamming), answer(&plain), "{pattern} in {text:?}");
        let (mut stream, mut ends) = (hamming.stream(), Vec::new());
        text.as_bytes().chunks(rng.usize(1..60)).for_each(|chunk| ends.extend(stream.feed(chunk)));
        ends.extend(stream.finish());
        assert_eq!(ends, Vec::from_iter(plain.ends(&text)), "{pattern} in {text:?}");
        found += usize::from(hamming.finder().verifier.hamming.is_some()) * ends.len();
    }
    assert!(found > 1000, "{found}");
}
