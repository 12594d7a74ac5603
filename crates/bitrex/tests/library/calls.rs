//! The choice of an engine, errors, templates and composing.

use crate::facts;
use bitrex::{Anchor, Costs, Engine, Limits, Options, Piece, Regex, Setting, Syntax, Template};

#[test]
fn a_price_that_k_cannot_pay_leaves_the_search_exact() {
    for options in [
        Options::new().costs(Costs::default().with_swap(1)),
        Options::new().costs(Costs::uniform(2, 2, 2).with_wrong('a', 'b', 1)),
        Options::new().error_rate(0.5),
        Options::new().max_cost(0),
    ] {
        let re = options.build("a*").unwrap();
        assert_eq!(facts(re.find_iter("b")), [(0, 0, 0, 0), (1, 1, 0, 0)], "{options:?}");
    }
    let free = Options::new().costs(Costs::default().with_wrong('0', 'o', 0));
    assert!(free.build("oslo").unwrap().is_match("0sl0"));
}

#[test]
fn a_pattern_too_long_for_glushkov_keeps_its_empty_matches() {
    let mut limits = Limits::default();
    limits.memory = 2 << 20;
    let build = |pattern| Options::new().limits(limits).build(pattern).unwrap();
    assert_eq!(build("x{4000}").info().engine, "approx");
    let nullable = build("(?:x{4000})?");
    assert_eq!((nullable.info().engine, nullable.find_iter("ab").count()), ("bille", 3));
}

#[test]
fn an_error_names_its_setting_and_its_pattern() {
    let thompson = || Options::new().engine(Engine::Thompson);
    for (options, setting) in [
        (thompson().max_cost(1), Setting::MaxCost),
        (thompson().best_only(true), Setting::BestOnly),
        (thompson().overhang(0.5), Setting::Overhang),
        (thompson().tables(2), Setting::Tables),
        (Options::new().max_cost(70_000), Setting::CostLimit),
        (Options::new().max_cost(70_000).best_only(true), Setting::CostLimit),
        (Options::new().syntax(Syntax::Prosite).both_strands(true), Setting::BothStrands),
    ] {
        assert_eq!(options.build("A").unwrap_err().setting(), Some(setting));
    }
    assert!(Options::new().error_rate(1.5).build("a").unwrap_err().reason().contains("1.5"));
    assert_eq!(Options::new().build_any(["a", "b("]).unwrap_err().pattern(), Some(1));
    assert_eq!(Options::new().build_set(["a", "b", "("]).unwrap_err().pattern(), Some(2));
    assert!(Options::new().both_strands(true).build("A").unwrap().stream().is_err());
}

#[test]
fn anchors_and_whole_lines() {
    let starts = |options: Options| {
        Vec::from_iter(options.build("a|b").unwrap().find_iter("ab\r\nb\nba").map(|hit| hit.start))
    };
    assert_eq!(starts(Options::new().anchor(Anchor::Start)), [0]);
    assert_eq!(starts(Options::new().anchor(Anchor::End)), [7]);
    assert_eq!(starts(Options::new().anchor(Anchor::Both).lines(true)), [4]);
    assert_eq!(starts(Options::new().whole_lines(true)), [4]);
}

#[test]
fn a_template_says_what_a_pattern_lacks() {
    let set = Options::new().max_cost(1).build_set([r"(?<word>cat)s(!)?", "horse"]).unwrap();
    let (text, template) = (b"cots hors", Template::new("$pattern:$word$2$$"));
    let filled = set.winners(text).map(|hit| {
        let mut out = Vec::new();
        let lacking = set.expand(&template, text, hit, Some(b"pet"), &mut out).cloned();
        (String::from_utf8(out).unwrap(), lacking)
    });
    let expected = [("pet:cot$".into(), None), ("pet:horse$".into(), Some(Piece::Number(2)))];
    assert_eq!(Vec::from_iter(filled), expected);
}

#[test]
fn replacing_and_splitting_skip_what_overlaps() {
    let re = Options::new().overlapping(true).build("aba").unwrap();
    assert_eq!(re.find_iter("ababa aba").count(), 3);
    assert_eq!(re.replace_all("ababa aba", "<$0>"), "<aba>ba <aba>");
    assert_eq!(re.replace("ababa aba", "X"), "Xba aba");
    assert_eq!(Vec::from_iter(re.split("ababa aba")), ["", "ba ", ""]);
    assert_eq!(Regex::new("a*").unwrap().replace_all("bab", "-"), "-b-b-");
}

#[test]
fn a_composed_pattern_matches_the_composed_form_of_each_of_its_words() {
    use unicode_words::{composed, words_of};
    let mut rng = fastrand::Rng::with_seed(5);
    let options = Options::new().compose(true).anchor(Anchor::Both);
    for _ in 0..300 {
        let (pattern, words) = words_of(&mut rng);
        let re = options.build(&pattern).unwrap();
        for word in &words {
            assert!(re.is_match(&composed(word)), "{pattern:?} misses {word:?}");
        }
    }
    let error = options.build("e\u{301}\u{95B}+\\p{Nothing}").unwrap_err();
    assert_eq!(error.span(), Some(7..18));
}

/// Patterns of letters that composing changes, with some of their words.
mod unicode_words {
    use fastrand::Rng;

    /// Each piece as it is typed, and composed. U+095B is left out of composition, and U+212B is Å.
    const PIECES: [(&str, &str); 4] =
        [("e\u{301}", "é"), ("\u{95B}", "ज\u{93C}"), ("\u{212B}", "Å"), ("x", "x")];

    pub fn composed(word: &str) -> String {
        PIECES.iter().fold(word.to_owned(), |word, (typed, nfc)| word.replace(typed, nfc))
    }

    pub fn words_of(rng: &mut Rng) -> (String, Vec<String>) {
        let (mut pattern, mut words) = (String::new(), vec![String::new(); 4]);
        for _ in 0..rng.usize(1..5) {
            let piece = PIECES[rng.usize(..PIECES.len())].0;
            let (start, last) = piece.split_at(piece.char_indices().last().unwrap().0);
            let (sign, counts) =
                [("", 1..2), ("?", 0..2), ("*?", 0..3), ("+", 1..3), ("{2}", 2..3)][rng.usize(..5)]
                    .clone();
            pattern += &match start.is_empty() && rng.bool() {
                true => format!("[y{last}]{sign}"),
                false => format!("{piece}{sign}"),
            };
            for word in &mut words {
                *word += &format!("{start}{}", last.repeat(rng.usize(counts.clone())));
            }
        }
        (pattern, words)
    }
}

#[test]
fn a_missing_symbol_is_in_the_word_of_the_group_that_pays_for_it() {
    let words = |options: Options, pattern: &str, text: &str| {
        let [one, set]: [bitrex::Searcher; 2] = [
            options.build(pattern).unwrap().into(),
            options.build_set(["zzzzzzzz", pattern]).unwrap().into(),
        ];
        let [all, in_set] = [one, set].map(|re| re.group_words(text, re.best(text).unwrap()));
        assert_eq!(all, in_set);
        Vec::from_iter(
            all.into_iter()
                .map(|word| word.map_or("-".into(), |it| String::from_utf8(it).unwrap())),
        )
        .join(" ")
    };
    let k = |k: u32| Options::new().max_cost(k);
    assert_eq!(words(k(3), "(abb)(cçd)(eff)(x)?", "abbçeff"), "abbcçdeff abb cçd eff -");
    assert_eq!(words(k(1), "(abc)(def)", "abcXdef"), "abcdef abc def");
    assert_eq!(words(k(0).case_insensitive(true), r"(Oslo) (\d+)", "OSLO 12"), "Oslo 12 Oslo 12");
    assert_eq!(words(k(1).both_strands(true), "(GGAT)(TCCAG)", "CTGGATCC"), "GGATTCCAG GGAT TCCAG");
    assert_eq!(words(k(1).overhang(0.5), "(ab)(cdef)", "bcdef"), "abcdef ab cdef");
}
