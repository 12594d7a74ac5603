//! What patterns written for Perl's kin need: the first match, and look-around.

use super::Bench;
use crate::corpus::Corpus;
use crate::drawn::Source;
use crate::report::{Report, Table, number, times, whole};
use crate::targets::{Goal, Targets};
use crate::workload::{Job, Workload};
use crate::{table, timing};
use anyhow::{Context, Result};
use approx_weighted::Approx;
use automaton_core::MatchKind;
use glushkov_bitpar::{Builder, Glushkov, Search};
use std::hint::black_box;
use std::process::Command;

/// No more of a corpus is searched than this; by the typo rules, than the second; and by Python,
/// than the third.
const LONGEST: [usize; 3] = [8 << 20, 2 << 20, 20 << 10];

/// Common uses of look-around, each with its corpus. `WORD` is a word drawn from the corpus.
const USES: [(&str, &str, &str); 16] = [
    ("a word not after another", "english", r"(?<!the )\bWORD\b"),
    ("a word not before another", "english", r"\bWORD(?! of\b)"),
    ("the word after a word", "english", r"(?<=\bWORD )\w+"),
    ("the word before a word", "english", r"\b\w+(?= WORD\b)"),
    ("a stem before its ending", "english", r"\b[a-z]+(?=ing\b)"),
    ("a letter not before another", "english", r"q(?!u)"),
    ("a number alone", "english", r"(?<![\d.])\d{4}(?![\d.])"),
    ("between brackets", "english", r"(?<=\()[^()\n]+(?=\))"),
    ("every word but some", "english", r"\b(?!(?:the|of|a|and)\b)[a-z]+\b"),
    ("a line with two words", "english", r"(?m)^(?=.*WORD)(?=.*WORD).+"),
    ("a line without a word", "english", r"(?m)^(?!.*WORD).+"),
    ("a word with a later one", "english", r"\bWORD(?=.*\bthe\b)"),
    ("the value of an attribute", "markup", r#"(?<=type=")[^"]+(?=")"#),
    ("a lazy loop between tags", "markup", r"(?<=<comment>).+?(?=</comment>)"),
    ("a guide before its PAM", "dna", r"[ACGT]{20}(?=[ACGT]GG)"),
    ("the word after a word", "russian", r"(?<=\bWORD )\w+"),
];

/// Patterns whose look-around, or whose preferred choice, reaches the end of a line of `a` from
/// every offset.
const HARD: [&str; 4] = ["a(?=.*x)", "(?<!x.*)a", "(?<!x(?=.*a).*)a", "a.*x|a"];

/// Prints the seconds and the spans of each rule of a file in turn, on a text.
const ONE_BY_ONE: &str = "
import regex, sys, time
rules = [regex.compile(line) for line in open(sys.argv[1], encoding='utf-8').read().split('\\n')]
text, start = sys.argv[2], time.process_time()
spans = sum(hit.start() < hit.end() for rule in rules for hit in rule.finditer(text))
print(time.process_time() - start, spans)";

type Ratios = Vec<(String, f64)>;
type Count<'a> = &'a dyn Fn(&[u8]) -> usize;

fn first(bench: &Bench, pattern: &str) -> Result<Glushkov> {
    Ok(Builder::from(bench.options).match_kind(MatchKind::First).build(pattern)?)
}

fn count(engine: &Glushkov, text: &[u8]) -> usize {
    engine.find_iter(text).map(black_box).count()
}

fn first_beside_longest(bench: &Bench, rows: &mut Table) -> Result<Ratios> {
    let mut ratios = Vec::new();
    for [name, call, corpus, _, pattern] in table::rows("exact-calls.tsv")? {
        if call != "spans" || corpus == "logs" || !bench.picks(&name) {
            continue;
        }
        let text = timing::prefix(&bench.corpora.get(&corpus)?.text, LONGEST[0]);
        let engines = [first(bench, &pattern)?, Builder::from(bench.options).build(&pattern)?];
        let (found, right) =
            (count(&engines[0], text), regex::bytes::Regex::new(&pattern)?.find_iter(text).count());
        bench.check(found == right, || format!("{name}: {found} first matches, and regex {right}"));
        let seconds =
            timing::in_turns(2, |turn| timing::on_thread(|| count(&engines[turn], text)).0);
        let ratio = seconds[1] / seconds[0];
        rows.row([
            name.clone(),
            whole(found),
            number(text.len() as f64 / 1e6 / seconds[0]),
            times(ratio),
        ]);
        ratios.extend(timing::reads_its_text(text, seconds[0]).then_some((name, ratio)));
    }
    Ok(ratios)
}

/// The speeds of PCRE2 and of resharp, where they run. PCRE2 must find so many spans.
fn peers(bench: &Bench, pattern: &str, corpus: &Corpus, spans: usize) -> Result<[Option<f64>; 2]> {
    let Some(peers) = &bench.peers else { return Ok([None; 2]) };
    let text = str::from_utf8(&corpus.text)?;
    let jitted =
        peers.pcre2.as_ref().map(|pcre2| pcre2.compile(pattern, !corpus.ascii)).transpose()?;
    let pcre2 = jitted
        .map(|jitted| timing::whole(&corpus.text, |_| jitted.count(text).unwrap_or(usize::MAX)));
    bench.check(pcre2.is_none_or(|timed| timed.count == spans), || {
        format!("{pattern}: {spans} spans, and {pcre2:?}")
    });
    let resharp = peers
        .native
        .as_ref()
        .map(|native| native.resharp(&Workload::of(Job::Exact, pattern, 0), corpus, 0.1));
    Ok([pcre2.map(|timed| timed.speed()), resharp.and_then(|outcome| outcome.speed())])
}

fn single_patterns(bench: &Bench, rows: &mut Table) -> Result<Ratios> {
    let (mut ratios, path) = (Vec::new(), crate::target_dir().join("look-around.txt"));
    for (name, corpus, shape) in USES.into_iter().filter(|row| bench.picks(row.0)) {
        let mut pattern = shape.to_owned();
        if shape.contains("WORD") {
            let mut source = Source::new(&bench.corpora, corpus, bench.seed)?;
            while pattern.contains("WORD") {
                pattern = pattern.replacen("WORD", source.word(4..=6), 1);
            }
        }
        let text = timing::prefix(&bench.corpora.get(corpus)?.text, LONGEST[0]);
        // A few stray bytes would make the peers turn Unicode on.
        let text = Vec::from_iter(
            text.iter()
                .map(|&byte| if byte.is_ascii() || corpus != "english" { byte } else { b'?' }),
        );
        std::fs::write(&path, &text)?;
        let (name, own) = (
            format!("{name}, {corpus}"),
            Corpus { path: path.clone(), ascii: text.is_ascii(), text },
        );
        let engine = first(bench, &pattern)?;
        let ours = timing::whole(&own.text, |text| count(&engine, text));
        let theirs = peers(bench, &pattern, &own, ours.count)?;
        let ratio = theirs.into_iter().flatten().reduce(f64::max).map(|best| ours.speed() / best);
        let [pcre2, resharp] = theirs.map(|speed| speed.map_or("none".into(), number));
        let shown = ratio.map_or("none".into(), times);
        rows.row([
            name.clone(),
            format!("`{pattern}`"),
            whole(ours.count),
            number(ours.speed()),
            pcre2,
            resharp,
            shown,
        ]);
        ratios.extend(ratio.map(|ratio| (name, ratio)));
    }
    Ok(ratios)
}

/// Wikipedia's typo rules as one set, beside Python's `regex` on each in turn.
fn typo_rules(bench: &Bench, rows: &mut Table) -> Result<Ratios> {
    let all = std::fs::read_to_string(bench.corpora.file("typos.rules"))?;
    let options = bitrex::Options::new().match_kind(MatchKind::First);
    let options = options.kernel(bench.options.kernel).simd(bench.options.simd);
    let mut inspector = bitrex::Inspector::new(&options);
    let rules = Vec::from_iter(all.lines().filter(|rule| inspector.properties(rule).is_ok()));
    let (building, set) = timing::on_thread(|| options.build_set(&rules));
    let (set, english) = (set?, &bench.corpora.get("english")?.text);
    // The corpus opens with a licence.
    let text = timing::prefix(&english[english.len() / 2..], LONGEST[1]);
    let (first_pass, spans) = timing::on_thread(|| set.find_iter(text).count());
    let ours = timing::whole(text, |text| set.find_iter(text).count());

    let (sample, path) =
        (String::from_utf8_lossy(&text[..LONGEST[2]]), crate::target_dir().join("typos.rules"));
    std::fs::write(&path, rules.join("\n"))?;
    let printed =
        crate::output_of(Command::new("python3").args(["-c", ONE_BY_ONE]).arg(&path).arg(&*sample));
    let mut ratio = None;
    if let Ok(printed) =
        printed.inspect_err(|error| eprintln!("missing: Python's regex: {error:#}"))
    {
        let (seconds, theirs) =
            printed.trim().split_once(' ').context("Python prints two numbers")?;
        let found = set.find_iter(&*sample).count();
        bench.check(found.to_string() == theirs, || {
            format!("typo rules: {found} spans, and Python {theirs}")
        });
        ratio = Some(ours.speed() / (sample.len() as f64 / 1e6 / seconds.parse::<f64>()?));
    }
    rows.row([
        format!("{} of {}", whole(rules.len()), whole(all.lines().count())),
        whole(spans),
        number(building * 1e3),
        number(text.len() as f64 / 1e6 / first_pass),
        number(ours.speed()),
        ratio.map_or("missing".into(), times),
    ]);
    Ok(Vec::from_iter(ratio.map(|ratio| ("typos".to_owned(), ratio))))
}

fn hard_texts(bench: &Bench, rows: &mut Table) -> Result<Ratios> {
    let (text, mut growths) = (vec![b'a'; 1_000_000], Vec::new());
    for pattern in HARD.into_iter().filter(|pattern| bench.picks(pattern)) {
        let (exact, approx) = (first(bench, pattern)?, Approx::new(&format!("(?:{pattern})a"), 1)?);
        let searches: [(_, Count<'_>); 2] = [
            ("exact", &|text| count(&exact, text)),
            ("and `a`, k = 1", &|text| approx.find_iter(text).count()),
        ];
        for (job, search) in searches {
            let [short, long] = [text.len() / 10, text.len()]
                .map(|len| timing::whole(&text[..len], search).seconds);
            rows.row([format!("`{pattern}`"), job.into(), number(long * 1e3), times(long / short)]);
            growths.push((format!("`{pattern}` {job}"), long / short));
        }
    }
    Ok(growths)
}

pub fn compare(bench: &Bench) -> Result<Report> {
    let mut firsts = Table::new(["Job", "Spans", "First match", "Beside the longest"]);
    let mut singles =
        Table::new(["Job", "Pattern", "Spans", "bitrex", "PCRE2", "resharp", "Ratio"]);
    let mut set =
        Table::new(["Typo rules", "Spans", "Build, ms", "First pass", "bitrex", "Over Python"]);
    let mut hard = Table::new(["Pattern", "Search", "1 MB, ms", "10× / 1×"]);
    let typos = if bench.picks("typos") { typo_rules(bench, &mut set)? } else { Vec::new() };
    let mut targets = Targets::new();
    for (what, ratios, mean, worst) in [
        (
            "the first match, beside our longest",
            first_beside_longest(bench, &mut firsts)?,
            0.9,
            0.7,
        ),
        (
            "look-around, over the faster of PCRE2 and resharp",
            single_patterns(bench, &mut singles)?,
            2.0,
            0.5,
        ),
        ("the typo rules as a set, over Python's `regex`", typos, 100.0, 100.0),
    ] {
        targets.mean(what, &ratios, mean);
        targets.worst(what, &ratios, Goal::AtLeast(worst), "×");
    }
    targets.worst(
        "time at 10× over time at 1×",
        &hard_texts(bench, &mut hard)?,
        Goal::AtMost(20.0),
        "×",
    );
    let note = format!(
        "MB/s of `find_iter` on one thread. PCRE2 uses its JIT, and neither peer has Unicode on where the text is ASCII. \
         resharp finds the longest match, and refuses some patterns. Words are drawn with seed {}.",
        bench.seed
    );
    Ok(targets.report(&[&firsts, &singles, &set, &hard], &note))
}
