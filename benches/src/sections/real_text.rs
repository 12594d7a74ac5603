//! The library's search with folding, pairs of strings or the opening of gaps, beside the same
//! search without. The patterns are drawn by a seed.

use super::Bench;
use crate::drawn::Source;
use crate::report::{Report, Table, number, times, whole};
use crate::targets::{Goal, Targets};
use crate::timing;
use anyhow::Result;
use bitrex::{Costs, Fold, Options, Searcher};
use std::hint::black_box;

/// The patterns of one row. Its time is the sum of theirs.
const DRAWN: usize = 4;
/// What scanners confuse: the text's string, and the word's.
const PAIRS: [(&str, &str); 10] = [
    ("rn", "m"),
    ("m", "rn"),
    ("cl", "d"),
    ("d", "cl"),
    ("vv", "w"),
    ("ii", "u"),
    ("li", "h"),
    ("in", "m"),
    ("ri", "n"),
    ("h", "li"),
];

#[derive(Clone, Copy, Debug)]
enum Shape {
    Word,
    FiveWords,
    Regex,
    Phrase,
    Set,
}

impl Shape {
    fn name(self) -> &'static str {
        ["a word", "five words", "a regex", "60 symbols", "1,000 words"][self as usize]
    }

    fn draw(self, source: &mut Source<'_>) -> Vec<String> {
        let mut words = |count| Vec::from_iter((0..count).map(|_| source.word(7..=14).to_owned()));
        match self {
            Self::Word => words(1),
            Self::FiveWords => vec![words(5).join("|")],
            Self::Regex => vec![format!(r"({})s?[ ,]+\w+", words(2).join("|"))],
            Self::Set => words(1_000),
            Self::Phrase => {
                vec![regex::escape(&String::from_iter(source.page(400).chars().take(60)))]
            }
        }
    }
}

/// A search with a setting, and without it.
struct Row {
    name: String,
    corpus: &'static str,
    shape: Shape,
    both: [Options; 2],
}

fn folds() -> Vec<Row> {
    let jobs = [
        (Shape::Word, 1),
        (Shape::Word, 2),
        (Shape::Regex, 1),
        (Shape::Phrase, 6),
        (Shape::Set, 1),
    ];
    let row = |corpus, (shape, k): (Shape, u32)| {
        let plain = Options::new().max_cost(k);
        let folded = plain.clone().fold([Fold::Letters, Fold::Space, Fold::Punctuation]);
        Row {
            name: format!("folds: {}, k = {k}, {corpus}", shape.name()),
            corpus,
            shape,
            both: [folded, plain],
        }
    };
    ["english", "french", "russian"]
        .into_iter()
        .flat_map(|corpus| jobs.map(|job| row(corpus, job)))
        .collect()
}

fn accents() -> Vec<Row> {
    let row = |corpus, shape: Shape| {
        let both = [Options::new().ignore_accents(true), Options::new().case_insensitive(true)];
        Row { name: format!("accents: {}, {corpus}", shape.name()), corpus, shape, both }
    };
    let shapes = [Shape::Word, Shape::FiveWords, Shape::Regex];
    ["spanish", "french", "russian"]
        .into_iter()
        .flat_map(|it| shapes.map(|shape| row(it, shape)))
        .collect()
}

fn edits() -> Result<Vec<Row>> {
    let (dear, affine) = (Costs::uniform(2, 2, 2), Costs::uniform(1, 1, 2));
    let paired =
        PAIRS.iter().try_fold(dear.clone(), |costs, pair| costs.with_pair(pair.0, pair.1, 1))?;
    let kinds =
        [("pairs", [paired, dear]), ("gap_open", [affine.clone().with_gap_open(1), affine])];
    let jobs = [
        (Shape::Word, 2),
        (Shape::Word, 3),
        (Shape::Regex, 2),
        (Shape::Phrase, 10),
        (Shape::Set, 2),
    ];
    let rows = kinds.into_iter().flat_map(|(kind, costs)| {
        jobs.map(|(shape, k)| {
            let both = costs.clone().map(|costs| Options::new().costs(costs).max_cost(k));
            Row {
                name: format!("{kind}: {}, k = {k}", shape.name()),
                corpus: "english",
                shape,
                both,
            }
        })
    });
    Ok(rows.collect())
}

/// The hits of a row's first side, and the megabytes a second of each side.
fn time(bench: &Bench, row: &Row) -> Result<(usize, [f64; 2])> {
    let (mut source, mut both) =
        (Source::new(&bench.corpora, row.corpus, bench.seed)?, [vec![], vec![]]);
    let is_set = matches!(row.shape, Shape::Set);
    for _ in 0..if is_set { 1 } else { DRAWN } {
        let mut patterns = row.shape.draw(&mut source);
        patterns.sort();
        patterns.dedup();
        for (searchers, options) in both.iter_mut().zip(&row.both) {
            searchers.push(match is_set {
                true => Searcher::from(options.build_set(&patterns)?),
                false => options.build(&patterns[0])?.into(),
            });
        }
    }
    let (text, mut hits) = (timing::prefix(source.text.as_bytes(), 1 << 20), [0; 2]);
    let seconds = timing::in_turns(2, |side| {
        let count = |searcher: &Searcher| searcher.find_iter(black_box(text)).count();
        let seconds;
        (seconds, hits[side]) = timing::on_thread(|| both[side].iter().map(count).sum());
        seconds
    });
    Ok((hits[0], [0, 1].map(|side| (both[side].len() * text.len()) as f64 / seconds[side] / 1e6)))
}

pub fn compare(bench: &Bench) -> Result<Report> {
    let (mut table, mut targets) =
        (Table::new(["Job", "Hits", "With", "Without", "Ratio"]), Targets::new());
    for (what, rows, [mean, worst]) in [
        ("all three folds, over none", folds(), [0.5, 0.25]),
        ("exact search that ignores accents, over ignoring case", accents(), [0.5, 0.3]),
        ("ten pairs of strings or `gap_open`, over the same costs without", edits()?, [0.3, 0.1]),
    ] {
        let mut ratios = Vec::new();
        for row in rows.iter().filter(|row| bench.picks(&row.name)) {
            let (hits, [with, without]) = time(bench, row)?;
            table.row([
                row.name.clone(),
                whole(hits),
                number(with),
                number(without),
                times(with / without),
            ]);
            ratios.push((row.name.clone(), with / without));
        }
        targets.mean(what, &ratios, mean);
        targets.worst(what, &ratios, Goal::AtLeast(worst), "×");
    }
    let note = format!(
        "MB/s of the library's `find_iter` on one thread, in a megabyte of text, for patterns drawn with seed {}. Each pair of \
         strings costs 1 and any other edit 2. Opening a gap costs 1, as does each of its symbols, and a wrong symbol costs 2.",
        bench.seed
    );
    Ok(targets.report(&[&table], &note))
}
