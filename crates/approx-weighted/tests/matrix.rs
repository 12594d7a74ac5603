//! The text format of cost matrices.

use approx_weighted::{Costs, ErrorKind};
use quickcheck::{Gen, QuickCheck};

fn parse(text: &str) -> Costs {
    text.parse().unwrap_or_else(|error| panic!("{text:?}: {error}"))
}

/// Files of this version must always read the same: never change the fixture.
#[test]
fn version_1() {
    const NO: u32 = Costs::FORBIDDEN;
    let columns = ['O', 'l', 'é', '-', ' '];
    let mut expected = Costs::default();
    for (text, wrong, extra) in [
        ('0', [1, 4, 5, 6, 7], 2),
        ('1', [NO, 1, 5, 6, 7], 0),
        ('é', [3, 3, 0, 6, NO], 8),
        ('#', [9, 9, 9, 2, 9], 9),
    ] {
        expected = expected.with_extra(text, extra);
        for (pattern, cost) in columns.into_iter().zip(wrong) {
            expected = expected.with_wrong(text, pattern, cost);
        }
    }
    for (pattern, cost) in columns.into_iter().zip(10..) {
        expected = expected.with_missing(pattern, cost);
    }
    assert_eq!(parse(include_str!("fixtures/version-1.costs")), expected);
}

/// Files of this version must always read the same: never change the text.
#[test]
fn version_3() {
    let text = "#!defaults extra=2 gap_open=3\n#!pair rn m 1\n#!pair \", \" \" \" 0\n#!pair,U+0022U+0022,x,2\n  O\n0 1\n";
    let pairs = [("rn", "m", 1), (", ", " ", 0), ("\"\"", "x", 2)];
    let expected = Costs::uniform(2, 1, 1).with_gap_open(3).with_wrong('0', 'O', 1);
    let expected =
        pairs.iter().try_fold(expected, |costs, it| costs.with_pair(it.0, it.1, it.2)).unwrap();
    assert_eq!([parse(text), parse(&expected.to_string())], [expected.clone(), expected]);
}

#[test]
fn spreadsheets_give_the_same_matrix() {
    let expected = Costs::default()
        .with_wrong('A', 'C', 2)
        .with_wrong('C', 'A', 4)
        .with_extra('A', 3)
        .with_extra('C', 5);
    for text in [
        "  A C -\nA 0 2 3\nC 4 0 5\n",
        "\tA\tC\t-\r\nA\t0\t2\t3\r\nC\t4\t0\t5",
        ",A,C,-\rA,0,2,3\rC,4,0,5\r",
        "A,C,-\nA, 0, 2, 3\nC, 4, 0, 5\n",
        "\u{FEFF}Table 1;;;\n;;;\n;A;C;-\nA;0;2,0;3\n\nC;4;0;5\n;;;\n",
        "Table 1\nA C -\nA 0 2 3\nC 4 0 5\n",
        "A matrix of costs, version 2\n,A,C,-\nA,0,2,3\nC,4,0,5\n",
        "sep=;\n\"# a, b\";;;\n\"text\";\"A\";\"C\";\"-\"\n\"A\";\"0\";\"2\";\"3\"\n\"C\";4;0;5\n",
        ",,A,C,-,,\n,A,,2,3,,\n,C,4,,5,,\n",
        "\\ A C -\nA 0 2.00 +3\n# between\nC\u{A0}4\t0  5  \n",
    ] {
        assert_eq!(parse(text), expected, "{text:?}");
    }
}

#[test]
fn unlisted_pairs_take_the_defaults() {
    let costs = parse(",O,l\n0,2,\n1,,3\n").with_defaults(7, 8, 9);
    let wrong = [('0', 'O'), ('0', 'l'), ('1', 'l'), ('O', '0')].map(|(t, p)| costs.wrong(t, p));
    assert_eq!((wrong, costs.extra('0'), costs.missing('O')), ([2, 9, 3, 9], 7, 8));
}

#[test]
fn digits_and_punctuation_are_symbols() {
    assert_eq!(parse("0 1\n0 0 5\n1 6 0").wrong('1', '0'), 6);
    assert_eq!(parse("O\n0 5").wrong('0', 'O'), 5);
    let costs = parse("  , ; #\n, 0 2 3\n# 4 5 0\n; 6 0 7");
    assert_eq!([(',', ';'), ('#', ','), (';', '#')].map(|(t, p)| costs.wrong(t, p)), [2, 4, 7]);
    let costs = parse(",\",\",\"\"\"\"\n\" \",2,3\n");
    assert_eq!((costs.wrong(' ', ','), costs.wrong(' ', '"')), (2, 3));
}

#[test]
fn errors_name_the_place_and_the_cause() {
    for (text, place, cause) in [
        ("A C\nA 0 -1\nC 1 0", "line 2, column 3", "negative"),
        ("title\n\n;A;C\nA;0;1\nC;1,5;0", "line 5, column 2", "fractional"),
        ("A C\nA 0 0.5\nC 1 0", "line 2, column 3", "fractional"),
        ("A C\nA 0 1.000\nC 1 0", "line 2, column 3", "thousands"),
        ("A C\nA 0 one\nC 1 0", "line 2, column 3", "not a cost"),
        ("A C\nA 0 4294967295\nC 1 0", "line 2, column 3", "too large"),
        ("A C\nA 0 1\nC 1 1", "line 3, column 3", "diagonal"),
        ("#!pair rn rn 1", "line 1, column 2", "the strings are equal"),
        ("A C\nA 0\nC 1 0", "line 2, column 3", "ragged"),
        (",A,C\nA,0,1\nC,1,0,2", "line 3, column 4", "ragged"),
        (",A,C\nA,0,1\n,1,0,", "line 3, column 1", "not a symbol"),
        ("A U+41\nC 1 1", "line 1, column 3", "repeated"),
        ("A C\nA 0 1\nA 0 1", "line 3, column 1", "repeated"),
        ("A CC\nA 0 1\nC 1 0", "line 1, column 3", "not a symbol"),
        ("AA C G\nA 0 1 1\nC 1 0 1", "line 2, column 4", "ragged"),
        ("A C\nU+D800 1 1", "line 2, column 1", "not a symbol"),
        ("A 0 1\nC 1 0", "line 2, column 4", "ragged"),
        ("# x\n A R *\nA 4 -1 -4\nR -1 5 -4\n* -4 -4 1", "line 3, column 2", "similarity"),
        ("A C\nA 1 0\nC 0 1", "line 2, column 2", "BLOSUM"),
        ("", "no matrix", "header"),
        ("A C G T", "no matrix", "rows"),
    ] {
        let error = text.parse::<Costs>().expect_err(text);
        let message = error.to_string();
        assert_eq!(error.kind(), ErrorKind::Costs);
        assert!(message.starts_with(place) && message.contains(cause), "{text:?}: {message}");
    }
}

#[test]
fn any_text_gives_costs_or_an_error() {
    fn property(picks: Vec<u8>) -> bool {
        let pieces: Vec<char> = "AAé-0012  ,,;\t\n\n\n\r\"#U+.\\".chars().collect();
        let text: String = picks.iter().map(|&n| pieces[n as usize % pieces.len()]).collect();
        text.parse::<Costs>().err().is_none_or(|error| error.kind() == ErrorKind::Costs)
    }
    let mut check =
        QuickCheck::new().rng(Gen::from_size_and_seed(24, 1)).tests(30_000).max_tests(30_000);
    check.quickcheck(property as fn(Vec<u8>) -> bool);
}

/// Files of this version must always read the same: never change the text.
#[test]
fn version_2() {
    let costs = parse("\"#!defaults extra=2 wrong=inf swap=1\",,\n,O,-\n0,1,\n");
    let expected = Costs::uniform(2, 1, Costs::FORBIDDEN).with_swap(1).with_wrong('0', 'O', 1);
    assert_eq!(costs, expected);
    for (line, cause) in
        [("#!defaults gap=2", "is no default"), ("#!defaults swap=-1", "is negative")]
    {
        let error = format!("{line}\n  O\n0 1").parse::<Costs>().unwrap_err();
        assert!(
            error.to_string().contains(cause) && error.line_and_column() == Some((1, 1)),
            "{error}"
        );
    }
}

#[test]
fn printed_costs_read_back() {
    fn property(defaults: (u32, u32, u32, u32), listed: Vec<(u8, char, u8, u32)>, len: u8) -> bool {
        let known = Vec::from_iter("-#\"\\/,; \t\nxX01∞éU²".chars());
        let small = |cost: u32| [1, 1, cost, Costs::FORBIDDEN, 0, 1000][cost as usize % 6];
        let mut costs = Costs::uniform(small(defaults.0), small(defaults.1), small(defaults.2))
            .with_swap(small(defaults.3));
        for &(first, any, second, cost) in listed.iter().take(usize::from(len % 12)) {
            let [text, pattern] =
                [first, second].map(|index| *known.get(usize::from(index % 24)).unwrap_or(&any));
            costs = match first % 5 {
                0 => costs.with_extra(text, small(cost)),
                1 => costs.with_missing(pattern, small(cost)),
                _ => costs.with_wrong(text, pattern, small(cost)),
            };
        }
        parse(&costs.to_string()) == costs
    }
    QuickCheck::new()
        .rng(Gen::from_size_and_seed(30, 1))
        .tests(5_000)
        .quickcheck(property as fn(_, _, _) -> _);
}

/// Otherwise a member without the letter's costs would cancel those that are above the default.
#[cfg(feature = "parse")]
#[test]
fn every_member_of_a_widened_letter_has_its_costs() {
    let has_case = |&letter: &char| letter.to_lowercase().ne(letter.to_uppercase());
    // Unicode folds these in pairs, though none has a single capital.
    let is_apart = |letter: char| "\u{390}\u{1FD3}\u{3B0}\u{1FE3}".contains(letter);
    for letter in ('A'..'\u{2200}').filter(has_case).filter(|&letter| !is_apart(letter)) {
        for (case, accents) in [(true, false), (false, true), (true, true)] {
            let costs = Costs::default().with_missing(letter, 5).with_wrong('#', letter, 6);
            let costs = match (case, accents) {
                (true, true) => costs.ignoring_case_and_accents(),
                (true, false) => costs.ignoring_case(),
                _ => costs.ignoring_accents(),
            };
            let parser = re_syntax::Parser::new().case_insensitive(case).ignore_accents(accents);
            let expr = parser.parse(&letter.to_string()).unwrap();
            for member in expr.as_class().unwrap().ranges().flatten().filter_map(char::from_u32) {
                let found = (costs.missing(member), costs.wrong('#', member));
                assert_eq!(found, (5, 6), "{member} for {letter}: case {case}, accents {accents}");
            }
        }
    }
}

#[cfg(feature = "parse")]
#[test]
fn costs_that_have_been_searched_with_can_be_changed() {
    let cost = |costs: &Costs| {
        let re = approx_weighted::Approx::builder().max_cost(9).costs(costs.clone()).build("ab");
        re.unwrap().full_match("xayb").unwrap().cost
    };
    let costs = Costs::uniform(3, 3, 9);
    assert_eq!(cost(&costs), 6);
    let costs = costs.with_extra('Y', 1);
    assert_eq!(cost(&costs), 6);
    let costs = costs.ignoring_case();
    assert_eq!(cost(&costs), 4);
    let costs = costs.with_extra('x', 2).with_extra('a', 0);
    assert_eq!(cost(&costs), 3);
    assert_eq!(cost(&costs.with_wrong('x', 'a', 0)), 1);
}
