//! The nearest patterns of a set, beside a search for each pattern alone.

use crate::{drawn, facts};
use bitrex::{
    Anchor, Costs, Input, Limits, MaxCost, Options, Regex, Setting, Simd, Strand, Syntax,
};
use fastrand::Rng;

const NO: u32 = Costs::FORBIDDEN;

/// A word with some edits of any kind.
fn damaged(rng: &mut Rng, word: &str, alphabet: &str, edits: usize) -> String {
    let mut symbols = Vec::from_iter(word.chars());
    for _ in 0..edits {
        let (at, new) =
            (rng.usize(..=symbols.len()), drawn(rng, alphabet, 1..2).chars().next().unwrap());
        match rng.u32(..4) {
            0 if at < symbols.len() => symbols[at] = new,
            1 if at < symbols.len() => _ = symbols.remove(at),
            2 if at + 1 < symbols.len() => symbols.swap(at, at + 1),
            _ => symbols.insert(at, new),
        }
    }
    String::from_iter(symbols)
}

fn drawn_costs(rng: &mut Rng) -> [u32; 4] {
    let all =
        [[1, 1, 1, 1], [2, 2, 2, NO], [NO, NO, 1, NO], [1, 2, 3, NO], [3, 1, 2, 1], [NO, 1, NO, 2]];
    all.get(rng.usize(..10)).copied().unwrap_or([1, 1, 1, NO])
}

/// The whole table of the optimal string alignment distance.
fn distance(text: &[char], word: &[char], costs: [u32; 4]) -> u64 {
    let [extra, missing, wrong, swap] = costs.map(u64::from);
    let width = word.len() + 1;
    let mut table = Vec::from_iter((0..width as u64).map(|w| w * missing));
    for (t, &symbol) in text.iter().enumerate() {
        table.push(table[t * width] + extra);
        for (w, &letter) in word.iter().enumerate() {
            let above = t * width + w + 1;
            let mut cost = (table[above] + extra).min(table[above + width - 1] + missing);
            cost = cost.min(table[above - 1] + wrong * u64::from(symbol != letter));
            if t > 0 && w > 0 && text[t - 1] == letter && symbol == word[w - 1] {
                cost = cost.min(table[above - width - 2] + swap);
            }
            table.push(cost);
        }
    }
    table[table.len() - 1]
}

/// The lists are long enough for every kind of index, and their words fill every width of lane.
#[test]
fn the_nearest_words_are_those_of_the_table_of_distances() {
    let (mut rng, mut found) = (Rng::with_seed(1), 0);
    let wide = String::from_iter(('a'..='z').chain('α'..='ω'));
    for _ in 0..100 {
        let alphabet = ["ab", "ACGT", "abcdefgh é", &wide][rng.usize(..4)];
        let shortest = [1, 4, 9, 15, 31, 63, 127][rng.usize(..7)];
        let count = rng.usize(1..=if shortest < 16 { 2500 } else { 20_000 / shortest });
        // As in a list of names, many words may share their first half or their second.
        let lengths = shortest..shortest + rng.usize(1..4);
        let halves = [3, 40, count][rng.usize(..3)];
        let halves = Vec::from_iter(
            (0..halves).map(|_| drawn(&mut rng, alphabet, shortest / 2..shortest / 2 + 1)),
        );
        let words = Vec::from_iter((0..count).map(|_| {
            let half = &halves[rng.usize(..halves.len())];
            let rest =
                drawn(&mut rng, alphabet, lengths.start - shortest / 2..lengths.end - shortest / 2);
            if rng.bool() { format!("{half}{rest}") } else { rest + half }
        }));
        let costs @ [extra, missing, wrong, swap] = drawn_costs(&mut rng);
        let (k, has_own) = (rng.u32(..8), rng.u32(..5) == 0);
        let own =
            Vec::from_iter((0..count).map(|_| (has_own && rng.bool()).then(|| rng.u32(..=k))));
        let options = Options::new()
            .costs(Costs::uniform(extra, missing, wrong).with_swap(swap))
            .simd([Simd::Auto, Simd::Avx2, Simd::None][rng.usize(..3)]);
        let (options, k) = match k {
            7 => (options.best_only(true), Limits::default().max_cost),
            _ => (
                options.max_cost([0, 1, 1, 2, 2, 3, 6][k as usize]),
                [0, 1, 1, 2, 2, 3, 6][k as usize],
            ),
        };
        let entries = words.iter().zip(&own).map(|(word, own)| (word, own.map(MaxCost::Cost)));
        let set = options.build_set_with_costs(entries).unwrap();
        let letters = Vec::from_iter(words.iter().map(|word| Vec::from_iter(word.chars())));
        for _ in 0..if shortest < 16 { 6 } else { 2 } {
            let (word, edits) = (&words[rng.usize(..count)], rng.usize(..=k.min(6) as usize + 1));
            let text = damaged(&mut rng, word, &format!("{alphabet}#"), edits);
            let symbols = Vec::from_iter(text.chars());
            let mut all = Vec::from_iter(letters.iter().enumerate().filter_map(|(index, word)| {
                let cost = u32::try_from(distance(&symbols, word, costs)).ok()?;
                (cost <= own[index].unwrap_or(k)).then_some((0, text.len(), cost, index))
            }));
            all.sort();
            for n in [0, 1, 3, 50, usize::MAX] {
                let case = format!("{n} of {count} for {text:?}, {options:?}");
                assert_eq!(facts(set.nearest(&text, n)), all[..n.min(all.len())], "{case}");
            }
            assert_eq!(facts(set.full_match(&text)), all[..all.len().min(1)]);
            found += usize::from(!all.is_empty());
        }
    }
    assert!(found > 250, "{found}");
}

#[test]
fn any_pattern_costs_what_it_does_alone() {
    let (mut rng, mut found) = (Rng::with_seed(2), 0);
    for _ in 0..300 {
        let syntax = [Syntax::Regex, Syntax::Regex, Syntax::Literal, Syntax::Iupac][rng.usize(..4)];
        let is_bytes = rng.u32(..5) == 0;
        let alphabet = if syntax == Syntax::Iupac { "ACGTACGTUaN" } else { "abAkKKéE -" };
        let [extra, missing, wrong, swap] = drawn_costs(&mut rng);
        let costs = Costs::uniform(extra, missing, wrong).with_swap(swap);
        let options = Options::new()
            .syntax(syntax)
            .bytes(is_bytes)
            .case_insensitive(rng.bool())
            .ignore_accents(!is_bytes && rng.u32(..4) == 0)
            .both_strands(syntax == Syntax::Iupac && rng.bool())
            .whole_words(rng.u32(..8) == 0)
            .lines(rng.u32(..5) == 0)
            .anchor([Anchor::Start, Anchor::Both].get(rng.usize(..8)).copied())
            .costs(if rng.u32(..5) == 0 {
                costs.with_wrong('a', 'b', rng.u32(..2))
            } else {
                costs
            });
        let (options, alone) = match rng.u32(..5) {
            0 => (options.clone().best_only(true), options.max_cost(100)),
            1 => (options.clone().error_rate(0.4), options.error_rate(0.4)),
            k => (options.clone().max_cost(k - 2), options.max_cost(k - 2)),
        };
        let forms = [
            r"^{}$", r"\A{}", r"{}\z", r"{}\$", r"{}\\$", r"\ {}\.", "{}.", "({})+", r"\b{}", "{}|",
        ];
        let (count, odds) = ([1, 5, 30][rng.usize(..3)], [12, 100, 10_000][rng.usize(..3)]);
        let words = Vec::from_iter((0..count).map(|_| drawn(&mut rng, alphabet, 1..7)));
        let mut patterns = Vec::from_iter(words.iter().map(|word| {
            forms.get(rng.usize(..odds)).map_or(word.clone(), |form| form.replace("{}", word))
        }));
        patterns.retain(|pattern| alone.build(pattern).is_ok());
        let each = Vec::from_iter(patterns.iter().map(|pattern| alone.build(pattern).unwrap()));
        let set = options.build_set(&patterns).unwrap();
        for _ in 0..6 {
            let (word, edits) = (&words[rng.usize(..count)], rng.usize(..3));
            let text = damaged(&mut rng, word, &format!("{alphabet}\n$\\"), edits);
            let first = text.chars().next().filter(|_| rng.u32(..6) == 0).map_or(0, char::len_utf8);
            let input = || Input::new(&text).range(first..);
            let own = |(index, re): (usize, &Regex)| {
                re.full_match(input()).map(|hit| (hit.cost, index, hit.strand))
            };
            let mut all: Vec<(u32, usize, Strand)> =
                each.iter().enumerate().filter_map(own).collect();
            all.sort();
            for n in [1, 3, usize::MAX] {
                let hits = set.nearest(input(), n);
                let hits =
                    Vec::from_iter(hits.iter().map(|hit| (hit.cost, hit.pattern, hit.strand)));
                assert_eq!(
                    hits,
                    all[..n.min(all.len())],
                    "{patterns:?} for {text:?} from {first}, {options:?}"
                );
            }
            found += usize::from(!all.is_empty());
        }
    }
    assert!(found > 600, "{found}");
}

#[test]
fn a_long_list_that_waits_for_its_engine_still_has_every_call_and_every_error() {
    let words = Vec::from_iter((0..1000).map(|number| format!("name{number:03}x")));
    let set = Options::new().max_cost(1).build_set(&words).unwrap();
    let hit = set.nearest("nam042x", 1)[0];
    assert_eq!(
        (set.len(), hit.pattern, set.cigar("nam042x", hit).to_string()),
        (1000, 42, "3=1D4=".into())
    );
    assert_eq!(facts(set.clone().winners("a name042x")), [(2, 10, 0, 42)]);

    let refusal = |options: Options| options.build_set(&words).unwrap_err().setting();
    let mut limits = Limits::default();
    limits.memory = 12_000;
    assert_eq!(refusal(Options::new().limits(limits)), Some(Setting::MemoryLimit));
    limits.memory = 20_000;
    assert_eq!(refusal(Options::new().limits(limits)), Some(Setting::MemoryLimit));
    assert_eq!(refusal(Options::new().max_cost(100_000)), Some(Setting::CostLimit));
    assert_eq!(refusal(Options::new().group_size(2)), Some(Setting::GroupSize));
}
