//! The paper's kernel against the definition, and the other kernels against the paper's.
#![cfg(feature = "parse")]

use automaton_core::kernel::tally;
use quickcheck::{Arbitrary, Gen};
use shortest_substring::{Kernel, Limits, Options, Shortest, Simd, Span};
use thompson::{Search, Thompson};

const CLASSES: &[&str] =
    &["a", "a", "b", "b", "c", "[ab]", "[^a]", ".", "(?s:.)", "я", "[aя]", r"[^\n€]", "(a|c)", " "];
const ASSERTIONS: &[&str] = &[r"\b", r"\B", r"(?-u:\b)", "(?m:^)", "(?m:$)", "^", "$", r"\<"];
const SYMBOLS: &[&[u8]] = &[
    b"a",
    b"b",
    b"c",
    b" ",
    b"\n",
    b"z",
    b"\xD1\x8F",
    b"\xE2\x82\xAC",
    b"\xF0\x9F\x98\x80",
    b"\xFF",
    b"\xE2\x82",
];

struct Random(Gen);

impl Random {
    fn new(seed: u64) -> Self {
        Self(Gen::from_size_and_seed(usize::MAX >> 1, seed))
    }

    fn below(&mut self, bound: usize) -> usize {
        (u64::arbitrary(&mut self.0) % bound as u64) as usize
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    fn several(&mut self, most: usize, mut one: impl FnMut(&mut Self) -> String) -> Vec<String> {
        (0..=self.below(most)).map(|_| one(self)).collect()
    }

    fn any_pattern(&mut self, depth: usize, assertions: bool) -> String {
        let part = |random: &mut Self| random.any_pattern(depth - 1, assertions);
        match self.below(if depth == 0 { 2 } else { 9 }) {
            0 if assertions && self.below(3) == 0 => self.pick(ASSERTIONS).into(),
            0 | 1 => self.pick(CLASSES).into(),
            2..=5 => self.several(4, part).concat(),
            6 => format!("({})", self.several(3, part).join("|")),
            _ => format!("({}){}", part(self), self.pick(&["*", "+", "?", "{0,2}", "{2,5}"])),
        }
    }

    fn chains(&mut self) -> String {
        let symbol = |random: &mut Self| match random.below(2) {
            0 => random.pick(&["a", "b", "c", "я", r"\n", "aaaaaaaa"]).to_owned(),
            _ => random.any_pattern(0, true),
        };
        let word = |random: &mut Self| random.several(3, symbol).concat();
        let segment = |random: &mut Self| format!("({})", random.several(2, word).join("|"));
        let link = |random: &mut Self| {
            let repeat = random.pick(&["*", "*", "+", "{2})*(", "{3})+(", "{0,3}", "{2,9}"]);
            format!("({}{repeat}){}", random.pick(CLASSES), segment(random))
        };
        self.several(2, |random| segment(random) + &random.several(2, link).concat()).join("|")
    }

    /// Stretches of a few symbols each, so that loops run long and pieces come in bursts.
    fn text(&mut self, len: usize) -> Vec<u8> {
        let mut text = Vec::new();
        while text.len() < len {
            let variety = 2 + self.below(SYMBOLS.len() - 1);
            let few = [(); 4].map(|()| self.pick(&SYMBOLS[..variety]));
            let few = &few[..=self.below(4)];
            let longest = self.pick(&[3, 10, len / 8 + 1]);
            (0..=self.below(longest)).for_each(|_| text.extend(self.pick(few)));
        }
        text
    }
}

#[test]
fn the_papers_kernel_finds_the_matches_with_none_inside() {
    let mut found = 0;
    for seed in 0..600 {
        let mut random = Random::new(seed);
        let (pattern, text) = (random.any_pattern(3, false), random.text(12));
        let text = String::from_utf8_lossy(&text);
        let exact =
            Thompson::from_expr(&re_syntax::Parser::default().parse(&pattern).unwrap()).unwrap();
        let Ok(paper) = Shortest::builder().kernel(Kernel::Paper).build(&pattern) else {
            assert!(exact.is_full_match(""), "{pattern} was refused");
            continue;
        };
        let offsets = || (0..=text.len()).filter(|&at| text.is_char_boundary(at));
        let spans = offsets().flat_map(|start| offsets().map(move |end| Span { start, end }));
        let matches: Vec<Span> =
            spans.filter(|s| s.start <= s.end && exact.is_full_match(&text[s.range()])).collect();
        let holds = |a: &Span, b: &Span| a != b && a.start <= b.start && b.end <= a.end;
        let shortest = matches.iter().filter(|a| !matches.iter().any(|b| holds(a, b)));
        assert!(paper.find_iter(&*text).eq(shortest.copied()), "{pattern} on {text:?}");
        found += usize::from(!matches.is_empty());
    }
    assert!(found > 150, "only {found} cases had a match");
}

/// Compares every way of searching with the paper's kernel, and returns the number of matches.
fn compare(random: &mut Random, pattern: &str, text: &[u8], mut options: Options) -> usize {
    let build = |options: Options| shortest_substring::Builder::from(options).build(pattern);
    options.kernel = Kernel::Paper;
    let Ok(paper) = build(options) else { return 0 };
    let expected: Vec<Span> = paper.find_iter(text).collect();
    options.kernel = random.pick(&[Kernel::Auto, Kernel::Streams]);
    options.simd = random.pick(&[Simd::Auto, Simd::Avx2, Simd::None]);
    let re = build(options).unwrap();
    let check = |how: &str, found: Vec<Span>| {
        let index = (0..).find(|&i| i >= found.len() || found.get(i) != expected.get(i)).unwrap();
        assert_eq!(found.get(index), expected.get(index), "{how}, {pattern}, {re:?}, {options:?}");
    };
    check("whole", re.find_iter(text).collect());

    let (mut stream, mut found, mut rest) = (re.stream(), Vec::new(), text);
    while !rest.is_empty() {
        let longest = random.pick(&[3, 40, text.len()]);
        let chunk;
        (chunk, rest) = rest.split_at(random.below(longest + 1).min(rest.len()));
        found.extend(stream.feed(chunk));
    }
    found.extend(stream.finish());
    check("streamed", found);

    #[cfg(feature = "rayon")]
    {
        let share = 1 + text.len() / (2 + random.below(8));
        let parallel = || re.par_find_all(text);
        check("parallel", automaton_core::kernel::with_share_len(share, parallel));
    }
    expected.len()
}

fn property(kernel: &str, pattern: impl Fn(&mut Random) -> String) {
    tally::enable();
    let cases = std::env::var("QUICKCHECK_TESTS").map_or(1000, |cases| cases.parse().unwrap());
    let mut found = 0;
    for seed in 0..cases {
        let mut random = Random::new(seed);
        let pattern = pattern(&mut random);
        let len = if seed % 100 == 0 { 200_000 } else { random.pick(&[10, 100, 700, 6000]) };
        let text = random.text(len);
        let mut options = Options::default();
        (options.lines, options.bytes) = (random.below(5) == 0, random.below(5) == 0);
        found += u64::from(compare(&mut random, &pattern, &text, options) > 0);
    }
    assert!(found > cases / 4, "only {found} cases had a match");
    let runs = tally::take().into_iter().filter(|(key, _)| key.0 == kernel);
    assert!(runs.map(|(_, runs)| runs).sum::<u64>() > cases, "{kernel} hardly ran");
}

#[test]
fn chains_agree_with_the_paper() {
    property("shortest chains", Random::chains);
}

#[test]
fn stretches_agree_with_the_paper() {
    property("shortest stretches", |random| {
        let [first, looped, last] = [(); 3].map(|()| random.any_pattern(1, true));
        format!("{first}({looped}|{}b){}{last}", random.pick(CLASSES), random.pick(&["*", "+"]))
    });
}

#[test]
fn any_pattern_agrees_with_the_paper() {
    property("shortest chains", |random| random.any_pattern(3, true));
}

#[test]
fn a_cache_that_keeps_filling_loses_nothing() {
    let mut random = Random::new(1);
    let text: Vec<u8> = (0..150_000).map(|_| random.pick(b"aaaaaaaabbbbbbbbbbc")).collect();
    for memory in [Limits::default().memory, 200_000] {
        let mut options = Options::default();
        options.limits.memory = memory;
        assert!(compare(&mut random, "a[abc]{20}(ab|b)*c", &text, options) > 1000);
    }
}

/// Two letters make near misses common at every byte of the string.
#[test]
fn a_string_is_found_wherever_it_stands() {
    for seed in 0..300 {
        let mut random = Random::new(seed);
        let string = random.several(14, |random| random.pick(&["a", "b"]).into()).concat();
        let text: Vec<u8> = (0..random.below(30_000)).map(|_| random.pick(b"ab")).collect();
        let simd = random.pick(&[Simd::Auto, Simd::Avx2, Simd::None]);
        let re = Shortest::builder().simd(simd).build(&string).unwrap();
        let starts = (0..text.len()).filter(|&at| text[at..].starts_with(string.as_bytes()));
        assert!(re.find_iter(&text).map(|span| span.start).eq(starts), "{string}, seed {seed}");
    }
}
