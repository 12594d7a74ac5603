//! Text that is made to defeat a fast path. The path must give way, and the answers must stay those
//! of the papers' kernels.

use approx_weighted::{Approx, Costs, Match, Ties};
use automaton_core::kernel::tally;
use automaton_core::{Input, Kernel, Search};
use fastrand::Rng;
use glushkov_bitpar::Glushkov;

/// How often a path has run on this thread since the last call.
fn runs_of(path: &str) -> u64 {
    tally::take().iter().filter(|(key, _)| key.0 == path).map(|(_, count)| count).sum()
}

fn string(rng: &mut Rng, letters: &str, len: std::ops::Range<usize>) -> String {
    let letters = Vec::from_iter(letters.chars());
    (0..rng.usize(len)).map(|_| letters[rng.usize(..letters.len())]).collect()
}

#[test]
fn walks_of_the_trie_give_way_to_failure_links() {
    tally::enable();
    let (mut rng, mut linked) = (Rng::with_seed(1), [0; 2]);
    for _ in 0..60 {
        let unit = string(&mut rng, "aé ", 1..4);
        let mut words = Vec::from_iter((0..64).map(|_| string(&mut rng, "aéb語", 4..7) + "b"));
        words.extend(
            (0..6).map(|_| unit.repeat(rng.usize(20..90)) + &string(&mut rng, "b語", 1..3)),
        );
        words.extend((0..3).map(|_| unit.repeat(rng.usize(..9)) + "語"));
        let (before, after) = [("", ""), ("(?i)", ""), (r"\b", r"\b"), ("", "$")][rng.usize(..4)];
        let pattern = format!("{before}(?:{}){after}", words.join("|"));
        let run = |_| unit.repeat(rng.usize(..600)) + &string(&mut rng, "b語 \n", 0..4);
        let text = String::from_iter((0..30).map(run));
        let builder = Glushkov::builder().lines(rng.bool());
        let [list, tables] = [Kernel::Auto, Kernel::Paper]
            .map(|kernel| builder.clone().kernel(kernel).build(&pattern).unwrap());
        assert!(list.ends(&text).eq(tables.ends(&text)), "{pattern}");
        linked[0] += runs_of("words by links").min(1);
        let part = Input::new(&text).range(rng.usize(..99)..text.len() - rng.usize(..99));
        assert!(list.find_iter_in(part.clone()).eq(tables.find_iter_in(part)), "{pattern}");
        linked[1] += runs_of("words by links").min(1);
    }
    assert!(linked.iter().all(|&cases| cases > 30), "{linked:?}");
}

#[test]
fn seeds_give_way_in_text_that_fits_them() {
    tally::enable();
    let (mut rng, mut given_up) = (Rng::with_seed(2), 0);
    for _ in 0..12 {
        let unit = string(&mut rng, "ACGT", 1..4);
        let head = &unit.repeat(12)[..12];
        let tail = |_| head.to_owned() + &string(&mut rng, "ACGT", 20..21);
        let patterns = Vec::from_iter((0..200).map(tail));
        let stretch =
            |_| unit.repeat(rng.usize(..2000)) + &patterns[rng.usize(..200)].replacen('G', "T", 1);
        let text = String::from_iter((0..8).map(stretch));
        // At three edits one piece lies within the head. `Kernel::Lanes` takes its seeds though the
        // patterns share them, and the option keeps the patterns out of a dictionary.
        let [set, tables] = [Kernel::Lanes, Kernel::Streams].map(|kernel| {
            let builder = Approx::builder().kernel(kernel);
            builder.build_set(patterns.iter().map(|pattern| (format!("{pattern}N?"), 3))).unwrap()
        });
        let found = Vec::from_iter(set.find_iter(&text));
        given_up += runs_of("seeds given up").min(1);
        assert!(found.len() >= 8 && found.into_iter().eq(tables.find_iter(&text)), "{unit}");
    }
    assert!(given_up > 6, "{given_up}");
}

#[test]
fn a_member_that_the_filter_lets_through_everywhere_is_searched_alone() {
    tally::enable();
    let (mut rng, mut ran) = (Rng::with_seed(6), [0; 2]);
    for _ in 0..12 {
        let head = string(&mut rng, "ACGTé", 32..33);
        let tail =
            |_| head.clone() + ["", "N?", r"\B"][rng.usize(..3)] + &string(&mut rng, "AC", 3..9);
        let patterns = Vec::from_iter((0..5).map(tail));
        let gap = [1, 40][rng.usize(..2)];
        let piece =
            |_| head.clone() + &string(&mut rng, "AC", 0..9) + &string(&mut rng, "GT ", 0..gap);
        let text = String::from_iter((0..400).map(piece));
        let set = Approx::builder().build_set(patterns.iter().map(|pattern| (pattern, 1))).unwrap();
        let (spans, ends) = (Vec::from_iter(set.find_iter(&text)), Vec::from_iter(set.ends(&text)));
        let counts = tally::take();
        for (ran, path) in ran.iter_mut().zip(["a member alone", "crowded factors"]) {
            *ran += usize::from(counts.contains_key(&(path, None)));
        }
        for (index, pattern) in patterns.iter().enumerate() {
            let alone = Approx::builder().max_cost(1).kernel(Kernel::Paper).build(pattern).unwrap();
            let own = spans.iter().filter(|hit| hit.pattern == index);
            assert!(own.map(|&hit| Match::from(hit)).eq(alone.find_iter(&text)), "{pattern}");
            let own = ends.iter().filter(|hit| hit.pattern == index).map(|hit| (hit.end, hit.cost));
            assert!(own.eq(alone.ends(&text).map(|hit| (hit.end, hit.cost))), "{pattern}");
        }
    }
    assert!(ran.iter().all(|&cases| cases > 2), "{ran:?}");
}

#[test]
fn the_probes_of_a_literal_give_way_in_text_that_fits_them() {
    let mut rng = Rng::with_seed(3);
    for _ in 0..100 {
        let unit = string(&mut rng, "qzя語", 1..4);
        let literal = unit.repeat(rng.usize(1..60)) + &string(&mut rng, "ez", 0..3);
        let run = |_| unit.repeat(rng.usize(..3000)) + &string(&mut rng, "ez", 0..4);
        let text = String::from_iter((0..9).map(run));
        let re = Glushkov::new(&literal).unwrap();
        let starts = re.find_iter(&text).map(|span| span.start);
        assert!(starts.eq(text.match_indices(&literal).map(|found| found.0)), "{literal}");
    }
}

#[test]
fn the_best_match_is_the_same_from_any_rung() {
    tally::enable();
    let (mut rng, mut climbed) = (Rng::with_seed(4), 0);
    for _ in 0..150 {
        let (word, mut text) =
            (string(&mut rng, "ACGTé", 12..90), string(&mut rng, "ACGT", 3000..4000));
        for _ in 0..rng.usize(..4) {
            let odds = rng.u32(2..40);
            let damage = |symbol: char| match rng.u32(..odds) {
                0 => string(&mut rng, "ACGT", 0..3),
                _ => symbol.into(),
            };
            text += &String::from_iter(word.chars().map(damage));
            text += &string(&mut rng, "ACGT", 0..200);
        }
        let pattern = if rng.bool() { word.replacen('A', "(A|CC)+", 1) } else { word };
        let costs = if rng.u32(..3) == 0 { Costs::uniform(3, 2, 2) } else { Costs::default() };
        let ties = [Ties::Longest, Ties::Shortest, Ties::FewestGaps][rng.usize(..3)];
        let builder = Approx::builder().max_cost(rng.u32(8..200)).costs(costs).ties(ties);
        let [quick, plain] = [Kernel::Auto, Kernel::Lanes]
            .map(|kernel| builder.clone().kernel(kernel).build(&pattern).unwrap().best(&text));
        climbed += usize::from(runs_of("iterative deepening") > 1);
        assert_eq!(quick, plain, "{pattern}");
    }
    assert!(climbed > 30, "{climbed}");
}

#[test]
fn an_engine_builds_its_vector_kernels_only_once_it_has_earned_them() {
    tally::enable();
    let mut rng = Rng::with_seed(5);
    let page = string(&mut rng, "ACGT", 200..201);
    for pattern in [&page[50..70], &format!("{}(A|CC)*{}", &page[50..60], &page[60..70])] {
        let re = Approx::new(pattern, 2).unwrap();
        let first = Vec::from_iter(re.ends(&page));
        // The vector counters take no time to build, and so are there from the start.
        let is_earned = |key: &tally::Key| key.1.is_some() && key.0 != "vector counters";
        assert!(!first.is_empty() && !tally::take().keys().any(is_earned));
        // A stream keeps its state as the kernels change under it.
        let (text, mut stream, mut streamed) = (page.repeat(5000), re.stream(), Vec::new());
        text.as_bytes().chunks(20_060).for_each(|chunk| streamed.extend(stream.feed(chunk)));
        streamed.extend(stream.finish());
        assert!(tally::take().keys().any(is_earned));
        let paper = Approx::builder().max_cost(2).kernel(Kernel::Paper).build(pattern).unwrap();
        assert!(streamed.into_iter().eq(paper.ends(&text)));
    }
}
