//! Every span, beside a match of each substring by itself.

use crate::drawn;
use bitrex::{Input, Match, Options, Searcher, Strand, Syntax};
use fastrand::Rng;
use std::ops::Range;

/// A hit's start, end, strand, pattern and cost.
pub type Fact = (usize, usize, Strand, usize, u32);

pub fn fact(hit: Match) -> Fact {
    (hit.start, hit.end, hit.strand, hit.pattern, hit.cost)
}

/// Some patterns with their options, and the plain way to all their matches.
#[derive(Debug)]
pub struct Case {
    pub patterns: Vec<String>,
    /// For one strand.
    pub options: Options,
    pub both_strands: bool,
    pub alphabet: &'static str,
}

impl Case {
    pub fn draw(rng: &mut Rng) -> Self {
        let both_strands = rng.u32(..3) == 0;
        let (syntax, letters, alphabet) = match (both_strands, rng.bool()) {
            (_, true) => (Syntax::Iupac, "ACGTN", ["ACGT", "ACGU", "AC"][rng.usize(..3)]),
            (true, _) => (Syntax::Regex, "ACGT", "ACGT"),
            _ => (Syntax::Regex, "abé", "abé "),
        };
        let forms = [
            "XY",
            "XY",
            "XYX",
            "(X)+Y",
            "X.{0,5}Y",
            "(X).*Y",
            "X|Y?",
            r"\bXY",
            "(XY){i<=1}X",
            "(X){e<=1}Y",
        ];
        let patterns = Vec::from_iter((0..[1, 1, 3][rng.usize(..3)]).map(|_| {
            let [first, second] = [(); 2].map(|()| drawn(rng, letters, 1..3));
            forms[rng.usize(..forms.len())].replace('X', &first).replace('Y', &second)
        }));
        let options = Options::new().syntax(syntax).case_insensitive(both_strands);
        let options = if rng.bool() { options.max_cost(rng.u32(..2)) } else { options };
        Self { patterns, options, both_strands, alphabet }
    }

    pub fn build(&self, options: impl Fn(Options) -> Options) -> Searcher {
        let options = options(self.options.clone()).both_strands(self.both_strands);
        match &self.patterns[..] {
            [only] => options.build(only).unwrap().into(),
            all => options.build_set(all).unwrap().into(),
        }
    }

    /// The matches among some substrings of a text, in order.
    pub fn matches(&self, text: &str, by_lines: bool, spans: &[Range<usize>]) -> Vec<Fact> {
        let partner = |base| ['T', 'G', 'C', 'A', 'A'].get("ACGTU".find(base)?).copied();
        let reverse =
            String::from_iter(text.chars().rev().map(|base| partner(base).unwrap_or(base)));
        let mut all = Vec::new();
        for (index, pattern) in self.patterns.iter().enumerate() {
            let re = self.options.clone().lines(by_lines).build(pattern).unwrap();
            for &Range { start, end } in
                spans.iter().filter(|span| text.get((*span).clone()).is_some())
            {
                let forward = re.full_match(Input::new(text).range(start..end));
                let other = Input::new(&reverse).range(text.len() - end..text.len() - start);
                let other = self.both_strands.then(|| re.full_match(other)).flatten();
                all.extend(forward.map(|hit| (start, end, Strand::Forward, index, hit.cost)));
                all.extend(other.map(|hit| (start, end, Strand::Reverse, index, hit.cost)));
            }
        }
        all.sort();
        all
    }
}

#[test]
fn every_substring_within_k_comes_once_and_in_order() {
    let (mut rng, mut found) = (Rng::with_seed(1), 0);
    for _ in 0..400 {
        let (case, by_lines) = (Case::draw(&mut rng), rng.u32(..3) == 0);
        let searcher = case.build(|it| it.lines(by_lines).all_spans(true));
        let mut text = drawn(&mut rng, case.alphabet, 0..20);
        text.extend((by_lines).then(|| format!("\n{}", drawn(&mut rng, case.alphabet, 0..8))));
        let range = if rng.bool() {
            0..text.len()
        } else {
            rng.usize(..5)..text.len().min(rng.usize(8..20))
        };
        let spans =
            range.clone().flat_map(|start| (start + 1..=range.end).map(move |end| start..end));
        let all = case.matches(&text, by_lines, &Vec::from_iter(spans));
        let input = || Input::new(&text).range(range.clone());
        let what = format!("{text:?} at {range:?}, {case:?}");
        assert_eq!(Vec::from_iter(searcher.find_iter(input()).map(fact)), all, "{what}");
        assert_eq!(searcher.find(input()).map(fact), all.first().copied(), "{what}");
        assert_eq!(
            searcher.first(input()).map(fact),
            all.iter().copied().min_by_key(|it| it.3),
            "{what}"
        );
        let is_anchored = |it: &&Fact| {
            if it.2 == Strand::Forward { it.0 == range.start } else { it.1 == range.end }
        };
        let anchored = Vec::from_iter(all.iter().filter(is_anchored).copied());
        assert_eq!(
            Vec::from_iter(searcher.find_iter(input().anchored(true)).map(fact)),
            anchored,
            "{what}"
        );
        found += all.len();
    }
    assert!(found > 2000, "{found}");
}

#[test]
fn a_text_of_many_windows_loses_no_span_of_either_strand() {
    let mut rng = Rng::with_seed(2);
    for (pattern, by_lines) in
        [("AC.{0,4}G", false), ("AC.{0,4}G", true), ("AC+G", true), ("AC+G", false)]
    {
        let text = Vec::from_iter((0..3).map(|_| drawn(&mut rng, "ACGT", 1000..7000))).join("\n");
        let case = Case {
            patterns: vec![pattern.into()],
            options: Options::new(),
            both_strands: true,
            alphabet: "",
        };
        let spans = (0..text.len()).flat_map(|start| (3..14).map(move |len| start..start + len));
        let all = case.matches(&text, by_lines, &Vec::from_iter(spans));
        let searcher = case.build(|it| it.lines(by_lines).all_spans(true));
        assert!(all.len() > 200 && searcher.find_iter(&text).map(fact).eq(all), "{pattern}");
    }
}

#[test]
fn spans_are_found_as_they_are_asked_for() {
    let text = "A".repeat(1 << 16);
    let re = Options::new().all_spans(true).build("A+").unwrap();
    assert_eq!(re.find_iter(&text).nth(1 << 16).map(|hit| hit.range()), Some(1..2));
}

#[test]
fn with_no_k_only_the_cheapest_substrings_are_spans() {
    let re = Options::new().all_spans(true).best_only(true).build("abc").unwrap();
    assert_eq!(
        Vec::from_iter(re.find_iter("xabx").map(|hit| (hit.range(), hit.cost))),
        [(1..3, 1), (1..4, 1)]
    );
}
