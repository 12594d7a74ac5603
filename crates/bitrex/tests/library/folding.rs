//! Folding, beside a search of a text that the test has folded by itself.

use crate::{drawn, facts};
use bitrex::{Fold, Input, Match, Options, Searcher, Setting};
use fastrand::Rng;

const ALL: [Fold; 3] = [Fold::Letters, Fold::Space, Fold::Punctuation];

/// The symbols of the drawn texts that fold, and what they fold to.
const IMAGES: [(char, &str); 9] = [
    ('é', "e"),
    ('й', "и"),
    ('’', "'"),
    ('\n', " "),
    ('\u{A0}', " "),
    ('\u{301}', ""),
    ('\u{AD}', ""),
    ('ß', "ss"),
    ('ﬁ', "fi"),
];

/// A folded text; and for each of its bytes, the bytes of the original that a span with that byte
/// takes.
fn folded(text: &str) -> (String, Vec<[usize; 2]>) {
    let (mut out, mut sources) = (String::new(), Vec::<[usize; 2]>::new());
    for (at, symbol) in text.char_indices() {
        let (own, end) = (symbol.to_string(), at + symbol.len_utf8());
        let image = IMAGES.iter().find(|image| image.0 == symbol).map_or(&*own, |image| image.1);
        if symbol == '\u{301}' || image == " " && out.ends_with(' ') {
            let last = sources.last().copied();
            sources.iter_mut().rev().take_while(|it| Some(**it) == last).for_each(|it| it[1] = end);
        } else {
            out += image;
            sources.resize(out.len(), [at, end]);
        }
    }
    (out, sources)
}

fn spans_of(searcher: &Searcher, text: &str) -> Vec<String> {
    searcher.find_iter(text).map(|hit| text[hit.range()].to_owned()).collect()
}

#[test]
fn hits_are_those_of_the_folded_text() {
    let patterns = [
        "eи'e",
        r"\be+ a",
        "(a|ee)(и+)'",
        "a e(?= a)",
        "(?<!и[ae ]*)aa",
        "[^a]e.a",
        "(aeи){~1}a*'",
    ];
    let (mut rng, mut compared) = (Rng::with_seed(1), 0);
    for round in 0..250 {
        let plain = Options::new().best_only(round % 11 == 0).overlapping(round % 7 == 0);
        let plain = if round % 3 == 0 { plain.max_cost(1) } else { plain };
        let (one, other) = (rng.choice(patterns).unwrap(), rng.choice(patterns).unwrap());
        let [ours, theirs] = [plain.clone().fold(ALL), plain].map(|options| match round % 5 {
            0 => Searcher::from(options.build_set([one, other]).unwrap()),
            _ => options.build(one).unwrap().into(),
        });
        let alphabet =
            rng.choice(["aeéи й’'\n\u{A0}\u{301}\u{AD}", "aaeeии  ''xyzxyzé", "aeи'é"]).unwrap();
        let text = drawn(&mut rng, alphabet, if round % 4 == 0 { 2000..5000 } else { 0..60 });
        let (seen, sources) = folded(&text);
        let end = |end: usize| end.checked_sub(1).map(|last| sources[last][1]);
        let restored =
            |hit: Match| (sources[hit.start][0], end(hit.end).unwrap(), hit.cost, hit.pattern);
        let hits = Vec::from_iter(ours.find_iter(&text));
        let expected = Vec::from_iter(theirs.find_iter(&seen));
        assert_eq!(
            facts(hits.clone()),
            Vec::from_iter(expected.iter().copied().map(restored)),
            "{one} in {text:?}"
        );
        assert_eq!(
            (ours.find(&text), ours.is_match(&text)),
            (hits.first().copied(), theirs.is_match(&seen))
        );
        assert_eq!(facts(ours.best(&text)), Vec::from_iter(theirs.best(&seen).map(restored)));
        for (&hit, &twin) in hits.iter().zip(&expected).take(20) {
            let (alignment, groups) =
                (ours.align(&text, hit), ours.captures_of(&text, hit).unwrap());
            assert_eq!(
                alignment.to_string(),
                theirs.cigar(&seen, twin).to_string(),
                "{one} in {text:?}"
            );
            assert_eq!(
                String::from_iter(alignment.edits().map(|edit| &text[edit.text])),
                text[hit.range()]
            );
            let twins = theirs.captures_of(&seen, twin).unwrap();
            for (group, twin) in groups
                .iter()
                .zip(twins.iter())
                .filter(|both| both.1.1.is_some_and(|it| !it.is_empty()))
            {
                assert_eq!(facts(group.1), [restored(twin.1.unwrap())]);
            }
            compared += 1;
        }
        let ends = Vec::from_iter(ours.ends(&text));
        let expected = theirs.ends(&seen).map(|hit| (end(hit.end).unwrap(), hit.cost));
        assert_eq!(
            Vec::from_iter(ends.iter().map(|hit| (hit.end, hit.cost))),
            Vec::from_iter(expected)
        );
        if let Ok(mut stream) = ours.stream() {
            let mut fed = Vec::new();
            text.as_bytes()
                .chunks(rng.usize(1..200))
                .for_each(|chunk| fed.extend(stream.feed(chunk)));
            fed.extend(stream.finish());
            assert_eq!(facts(fed), facts(ends), "{one} in {text:?}");
        }
    }
    assert!(compared > 500, "{compared}");
}

#[test]
fn the_pattern_is_folded_as_the_text_is() {
    let options = Options::new().fold(ALL);
    for (pattern, text, spans) in [
        ("Straße", "Strasse, Straße", &["Strasse", "Straße"][..]),
        ("(?i)Straße|x(?-i:ﬁ)", "STRASSE XFI xﬁ", &["STRASSE", "xﬁ"]),
        ("a(?i:ﬁ)", "aFI", &["aFI"]),
        ("gro[ßz]e", "grosse große grose", &["grosse", "große"]),
        ("caf[é-ë]", "cafe", &["cafe"]),
        ("caf[^é]", "cafe café cafx", &["cafx"]),
        ("Đặng Łøı", "Dang Loi", &["Dang Loi"]),
        ("a  b\nc.d", "a b\t\tc\nd", &["a b\t\tc\nd"]),
        (r"\d+（x）", "１２(x)", &["１２(x)"]),
        ("“a”—b", "\"a\"-b", &["\"a\"-b"]),
        ("замок", "за\u{301}мок", &["за\u{301}мок"]),
        ("שלום", "שָׁלוֹם", &["שָׁלוֹם"]),
        ("Oyo", "Ọ\u{300}yọ\u{301}!", &["Ọ\u{300}yọ\u{301}"]),
        ("दल|=|한", "दिल ≠ =\u{338} 한", &["=", "한"]),
        ("example", "\u{AD}ex\u{AD}ample\u{AD}", &["ex\u{AD}ample"]),
        // A span never cuts a symbol, and no two share one.
        ("s", "ß", &["ß"]),
        ("of|ice", "oﬁce", &["oﬁ"]),
    ] {
        assert_eq!(spans_of(&options.build(pattern).unwrap(), text), spans, "{pattern}");
    }
    let lines = options.clone().lines(true).build("a b").unwrap();
    assert_eq!(spans_of(&lines, "a\nb a\t b"), ["a\t b"]);
    assert_eq!(spans_of(&Options::new().fold([Fold::Space]).build("é’").unwrap(), "e' é’"), ["é’"]);
    assert_eq!(options.clone().bytes(true).build("a").unwrap_err().setting(), Some(Setting::Fold));
}

#[test]
fn the_word_is_spelt_as_it_was_typed() {
    for (pattern, text, word, cigar) in [
        ("Straße", "Strase", "Straße", "4=1D2="),
        ("за\u{301}мок", "замак", "за\u{301}мок", "3=1X1="),
        ("ice cream", "ﬁce\n crèam", "ice cream", "9="),
        ("a  “b”", "a \"b\"", "a  “b”", "5="),
        ("a.ß", "a\u{90000}ss", "a\u{90000}", "4="),
    ] {
        let options = Options::new().fold(ALL).max_cost(1);
        let set = Searcher::from(options.build_set(["other", pattern]).unwrap());
        for searcher in [options.build(pattern).unwrap().into(), set] {
            let alignment = searcher.align(text, searcher.best(text).unwrap());
            assert!(alignment.word().starts_with(word.as_bytes()), "{pattern}");
            assert_eq!(alignment.to_string(), cigar, "{pattern}");
        }
    }
    let re = Options::new().fold(ALL).build("(Fuß)(ball)").unwrap();
    assert_eq!(re.replace_all("Fussbáll!", "$word"), "Fußball!");
    assert_eq!(re.group_words("Fussball", re.find("Fussball").unwrap())[1], Some("Fuß".into()));
}

#[test]
fn a_range_leaves_out_a_letter_whose_marks_it_cuts() {
    let (re, text) = (Options::new().fold(ALL).build("e").unwrap(), "e\u{301}e\u{301}");
    let found = |range| facts(re.find_iter(Input::new(text).range(range)));
    assert_eq!([0..1, 0..3, 1..6].map(found), [vec![], vec![(0, 3, 0, 0)], vec![(3, 6, 0, 0)]]);
}

#[test]
fn whole_texts_and_every_span_are_folded_too() {
    let options = Options::new().fold(ALL).max_cost(1);
    let names = (0..300).map(|number| format!("name{number:06}"));
    let set = options.build_set(names.chain(["Gießen".into(), "Łódź".into()])).unwrap();
    let hits = set.nearest_each(&["Giesen", "\u{AD}Lo\u{301}dz", "Lodz"], 1);
    assert_eq!(
        facts(hits.iter().map(|hit| hit.1)),
        [(0, 6, 1, 300), (0, 8, 0, 301), (0, 4, 0, 301)]
    );
    let all = Options::new().fold(ALL).all_spans(true).build("s+").unwrap();
    assert_eq!(spans_of(&all, "ßs"), ["ß", "ßs", "s"]);
}

#[test]
fn ignoring_accents_skips_marks() {
    let re =
        Options::new().ignore_accents(true).whole_words(true).build("Malmo|за\u{301}мок").unwrap();
    assert_eq!(
        spans_of(&re, "Malmo\u{308} Malmö замо\u{301}к Malmø"),
        ["Malmo\u{308}", "Malmö", "замо\u{301}к"]
    );
}
