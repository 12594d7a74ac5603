//! Exact spans on short texts, and those of the plainest patterns on long ones.

use super::Rows;
use crate::drawn::{Source, ideographs, piece};
use crate::made;
use anyhow::Result;
use glushkov_bitpar::{Builder, Glushkov, Search};
use regex::Regex;
use std::hint::black_box;

const PATTERNS: usize = 8;

type Shape = fn(&mut Source<'_>) -> String;

/// Each pattern, built by us and by the peer.
fn built(rows: &Rows<'_>, patterns: &[String]) -> Result<Vec<(Glushkov, Regex)>> {
    let both = |pattern: &String| {
        Ok((Builder::from(rows.bench.options).build(pattern)?, Regex::new(pattern)?))
    };
    patterns.iter().map(both).collect()
}

/// Times `find_iter` for each pattern on each text.
fn spans(rows: &mut Rows<'_>, name: String, patterns: &[String], texts: &[&str]) -> Result<()> {
    let engines = built(rows, patterns)?;
    let sum = |call: &dyn Fn(&(Glushkov, Regex)) -> usize| engines.iter().map(call).sum();
    rows.time(
        name,
        (patterns.len() * texts.len(), true),
        &|| {
            sum(&|(re, _)| texts.iter().map(|text| re.find_iter(text).map(black_box).count()).sum())
        },
        &|| {
            sum(&|(_, re)| texts.iter().map(|text| re.find_iter(text).map(black_box).count()).sum())
        },
    );
    Ok(())
}

/// Times the search for the groups of the first match.
fn groups(rows: &mut Rows<'_>, name: String, patterns: &[String], texts: &[&str]) -> Result<()> {
    let engines = built(rows, patterns)?;
    let sum = |call: &dyn Fn(&(Glushkov, Regex)) -> usize| engines.iter().map(call).sum();
    let ours = |re: &Glushkov, text: &str| Some(re.captures(text, re.find(text)?)?.get(1)?.end);
    let theirs = |re: &Regex, text: &str| Some(re.captures(text)?.get(1)?.end());
    rows.time(
        name,
        (patterns.len() * texts.len(), true),
        &|| sum(&|(re, _)| texts.iter().filter_map(|text| ours(re, text)).sum()),
        &|| sum(&|(_, re)| texts.iter().filter_map(|text| theirs(re, text)).sum()),
    );
    Ok(())
}

/// One call for each line or field.
pub fn short_texts(rows: &mut Rows<'_>) -> Result<()> {
    let bench = rows.bench;
    let log = String::from_utf8(made::logs(&bench.corpora.get("english")?.text))?;
    let shapes: [(&str, &str, Shape); 13] = [
        ("a word", "english", |source| source.word(4..=9).into()),
        ("a word", "russian", |source| source.word(4..=9).into()),
        ("a word in any case", "english", |source| format!("(?i){}", source.word(4..=9))),
        ("a whole word", "english", |source| format!(r"\b{}\b", source.word(3..=7))),
        ("one of three words", "english", |source| {
            [6; 3].map(|len| source.word(len..=len)).join("|")
        }),
        ("a row of classes", "log", |source| {
            let [a, b] = [(); 2].map(|()| source.rng.usize(2..=4));
            format!(r"\d{{{a}}}[-:.]\d{{{b}}}")
        }),
        ("a row of classes", "english", |source| {
            format!("[A-Z][a-z]{{{}}}[,.;]", source.rng.usize(3..=7))
        }),
        ("every word", "english", |source| format!("[a-z]{{{},}}", source.rng.usize(1..=4))),
        ("an anchor at the start", "english", |source| {
            format!(r"^ *[A-Z][a-z]{{{},}}", source.rng.usize(1..=5))
        }),
        ("an anchor at the end", "english", |source| {
            format!(r"[a-z]{{{},}}[.,]?$", source.rng.usize(1..=5))
        }),
        ("groups around a word", "english", |source| {
            format!(r"(\w+) {} (\w+)", source.word(2..=4))
        }),
        ("groups of a field", "log", |source| {
            format!(r"{}=(\w+)", ["user", "took", "token"][source.rng.usize(..3)])
        }),
        ("groups from the start", "log", |source| {
            format!(r"^(\S+) {}(\S+)", r"(\S+) ".repeat(source.rng.usize(..4)))
        }),
    ];
    for (shape, corpus, draw) in shapes {
        let mut source = match corpus {
            "log" => Source { rng: fastrand::Rng::with_seed(bench.seed), text: &log },
            _ => Source::new(&bench.corpora, corpus, bench.seed)?,
        };
        // The words and the texts come from a few pages, so that there are hits.
        source.text = source.page(50_000);
        let patterns = [(); PATTERNS].map(|()| draw(&mut source));
        for len in [24, 120] {
            let mut text = |_| {
                let len = source.about(len);
                source.page(len)
            };
            let texts = Vec::from_iter((0..4_000).map(&mut text));
            let time = if shape.starts_with("groups") { groups } else { spans };
            time(rows, format!("short: {shape}, {len} bytes of {corpus}"), &patterns, &texts)?;
        }
    }
    Ok(())
}

/// One call for megabytes.
pub fn long_texts(rows: &mut Rows<'_>) -> Result<()> {
    let bench = rows.bench;
    let [english, russian] =
        ["english", "russian"].map(|name| Source::new(&bench.corpora, name, bench.seed));
    let (english, russian) = (english?.text, russian?.text);
    let ideographs = ideographs(english);
    let mut rng = fastrand::Rng::with_seed(bench.seed);
    for (script, text, symbols) in
        [("english", english, 1), ("russian", russian, 2), ("ideographs", &ideographs, 3)]
    {
        // The bytes between two hits.
        for (how_often, gaps) in [("rare", 100_000..usize::MAX), ("frequent", 30..4_000)] {
            let draw = |_| {
                let len = rng.usize(3..=6 + 6 * symbols);
                let literal = piece(&mut rng, text, len);
                gaps.contains(&(text.len() / text.matches(literal).count()))
                    .then(|| regex::escape(literal))
            };
            let patterns = Vec::from_iter((0..).filter_map(draw).take(PATTERNS));
            spans(rows, format!("long: a {how_often} literal in {script}"), &patterns, &[text])?;
        }
        let counted = |_| {
            let class = [r"\p{L}", r"\w", r"\p{Alphabetic}"][rng.usize(..3)];
            let least = rng.usize(2..=8);
            format!("{class}{{{least},{}}}", least + rng.usize(..=6))
        };
        let patterns = Vec::from_iter((0..PATTERNS / 2).map(counted));
        spans(rows, format!("long: a counted class in {script}"), &patterns, &[text])?;
    }
    let between = |_| {
        let [open, close] =
            [["(", ")"], ["[", "]"], ["{", "}"], ["\"", "\""]][rng.usize(..4)].map(regex::escape);
        format!(r"{open}[^{close}\n]{{{},}}{close}", rng.usize(1..=8))
    };
    let patterns = Vec::from_iter((0..PATTERNS).map(between));
    spans(rows, "long: a negated class between marks".into(), &patterns, &[english])
}
