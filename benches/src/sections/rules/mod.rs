//! Real lists of regular expressions beside Vectorscan, and sets with edits beside the same as
//! plain words.

mod drawn;

use super::Bench;
use crate::peers::Database;
use crate::report::{Report, Table, number, times, whole};
use crate::targets::{Goal, Targets};
use crate::timing;
use anyhow::Result;
use approx_weighted::{Approx, ApproxSet, Builder, Costs};
use fastrand::Rng;
use glushkov_bitpar::{Glushkov, Search};

/// Each list, the corpus that it is for, and whether each line of that is a haystack.
const LISTS: [(&str, &str, bool); 7] = [
    ("browsers", "agents", true),
    ("systems", "agents", true),
    ("devices", "agents", true),
    ("crawlers", "agents", true),
    ("typos", "english", false),
    ("enzymes", "dna", false),
    ("motifs", "protein", true),
];
/// No more of a corpus is searched than this.
const LONGEST_TEXT: usize = 2 << 20;
/// The patterns one by one get so much of it, and their hits there are compared with the set's.
const SAMPLE: usize = 64 << 10;

type Ratios = Vec<(String, f64)>;

/// Motifs in the manner of PROSITE: residues, classes of residues, and gaps.
fn motifs(rng: &mut Rng) -> Vec<String> {
    let residue = |rng: &mut Rng| char::from(b"ACDEFGHIKLMNPQRSTVWY"[rng.usize(..20)]);
    let element = |rng: &mut Rng| match rng.u32(..10) {
        ..6 => residue(rng).to_string(),
        _ => format!("[{}]", String::from_iter((0..rng.usize(2..7)).map(|_| residue(rng)))),
    };
    let gap = |rng: &mut Rng| match (rng.u32(..20), rng.u32(1..7)) {
        (..4, _) => ".".to_owned(),
        (4 | 5, len) => format!(".{{{len}}}"),
        (6, len) => format!(".{{{len},{}}}", len + rng.u32(1..9)),
        _ => String::new(),
    };
    let motif =
        |_| (0..rng.usize(3..15)).fold(element(rng), |motif, _| motif + &gap(rng) + &element(rng));
    (0..1100).map(motif).collect()
}

/// The spans of a set in a text, with a call for each line or one for all.
fn count_spans(set: &ApproxSet, by_lines: bool) -> impl FnMut(&[u8]) -> usize {
    timing::in_calls(by_lines, |text| set.find_iter(text).count())
}

/// Times one list, and adds its ratios: of searching and of building to Vectorscan's, and of
/// searching to that of its patterns one by one.
fn real_list(
    bench: &Bench,
    (name, corpus, by_lines): (&str, &str, bool),
    table: &mut Table,
    ratios: &mut [Ratios; 3],
) -> Result<()> {
    let mut patterns = match name {
        "motifs" => motifs(&mut Rng::with_seed(bench.seed)),
        _ => std::fs::read_to_string(bench.corpora.file(&format!("{name}.rules")))?
            .lines()
            .map(String::from)
            .collect(),
    };
    // A rule that either side refuses is left out on both. Vectorscan takes no look-around, and nor
    // does this parser.
    let builds = |expr| Glushkov::from_expr(&expr).is_ok();
    patterns.retain(|pattern| {
        pattern.is_ascii() && re_syntax::Parser::new().parse(pattern).is_ok_and(builds)
    });
    let library = bench.peers.as_ref().and_then(|peers| peers.vectorscan.as_ref());
    let mut peer: Option<(f64, Database<'_>)> = None;
    while let (None, Some(library)) = (&peer, library) {
        match timing::on_thread(|| library.compile_all(&patterns)) {
            (seconds, Ok(database)) => peer = Some((seconds, database)),
            (_, Err(refusal)) => _ = patterns.remove(refusal.pattern.ok_or(refusal)?),
        }
    }
    let (building, set) = timing::on_thread(|| {
        Builder::from(bench.options).build_set(patterns.iter().map(|it| (it, 0)))
    });
    let (set, text) = (set?, timing::prefix(&bench.corpora.get(corpus)?.text, LONGEST_TEXT));

    // The first pass compiles the patterns that the text comes near.
    let mut ours = count_spans(&set, by_lines);
    let (first_pass, hits) = timing::on_thread(|| ours(text));
    let (peer_building, mut database) = peer.unzip();
    let mut theirs =
        database.as_mut().map(|database| timing::in_calls(by_lines, |text| database.count(text)));
    let seconds = timing::in_turns(1 + usize::from(theirs.is_some()), |turn| match &mut theirs {
        Some(theirs) if turn == 1 => timing::on_thread(|| theirs(text)).0,
        _ => timing::on_thread(|| ours(text)).0,
    });

    let (sample, engines) =
        (timing::prefix(text, SAMPLE), patterns.iter().map(|pattern| Glushkov::new(pattern)));
    let engines = engines.collect::<Result<Vec<_>, _>>()?;
    let each = |text: &[u8]| {
        engines
            .iter()
            .flat_map(|re| re.find_iter(text))
            .filter(|span| span.start < span.end)
            .count()
    };
    let (alone, together) =
        (timing::whole(sample, timing::in_calls(by_lines, each)), timing::whole(sample, ours));
    bench.check(alone.count == together.count, || {
        format!("{name}: {} spans, but {} one by one", together.count, alone.count)
    });

    let found = [
        seconds.get(1).map(|peer| peer / seconds[0]),
        peer_building.map(|peer| peer / building),
        Some(alone.seconds / together.seconds),
    ];
    for (ratios, ratio) in ratios.iter_mut().zip(found) {
        ratios.extend(ratio.map(|ratio| (name.to_owned(), ratio)));
    }
    let speed = |seconds: f64| number(text.len() as f64 / 1e6 / seconds);
    let [searching, building, one_by_one] =
        found.map(|ratio| ratio.map_or("missing".into(), times));
    table.row([
        name.into(),
        whole(patterns.len()),
        whole(hits),
        speed(first_pass),
        speed(seconds[0]),
        searching,
        building,
        one_by_one,
    ]);
    Ok(())
}

/// Times phrases of two words at k = 2, each changed in one way, beside the plain phrases. Building
/// is included.
fn changed_phrases(bench: &Bench, table: &mut Table) -> Result<Ratios> {
    let text = timing::prefix(&bench.corpora.get("english")?.text, 2 * LONGEST_TEXT);
    let (prose, mut rng) = (String::from_utf8_lossy(text), Rng::with_seed(bench.seed));
    let words = Vec::from_iter(prose.split(' '));
    let is_long =
        |word: &&str| word.len() >= 5 && word.bytes().all(|byte| byte.is_ascii_lowercase());
    let pairs = std::iter::repeat_with(|| &words[rng.usize(..words.len() - 1)..][..2]);
    let pairs = Vec::from_iter(pairs.filter(|pair| pair.iter().all(is_long)).take(300));
    let plain = Approx::builder().simd(bench.options.simd);
    let with_costs = |costs: Costs| plain.clone().costs(costs);
    let changes = [
        ("a loop", r"A\s+B", plain.clone()),
        ("a loop at the end", r"A B ?\d*", plain.clone()),
        ("a wide loop", "A[a-z]* B", plain.clone()),
        ("a choice", "A B|B, A", plain.clone()),
        ("an option", "As? B", plain.clone()),
        ("a part", "(?:A B){e<=2}", plain.clone()),
        ("a window", "(?m)^.{0,100}A B", plain.clone()),
        ("swaps and an option", "As? B", with_costs(Costs::default().with_swap(1))),
        ("overhang", "A B", plain.clone().overhang(0.5)),
        ("a free extra hyphen", "A B", with_costs(Costs::default().with_extra('-', 0))),
    ];
    let mut ratios = Vec::new();
    for (name, form, builder) in changes.iter().filter(|change| bench.picks(change.0)) {
        let search = |form: &str, builder: &Builder| {
            let patterns =
                pairs.iter().map(|pair| (form.replace('A', pair[0]).replace('B', pair[1]), 2));
            builder.build_set(patterns).map(|set| set.find_iter(text).count())
        };
        let (hits, jobs) = (search(form, builder)?, [("A B", &plain), (form, builder)]);
        let seconds =
            timing::in_turns(2, |turn| timing::on_thread(|| search(jobs[turn].0, jobs[turn].1)).0);
        let (speed, ratio) = (text.len() as f64 / 1e6 / seconds[1], seconds[0] / seconds[1]);
        table.row([name.to_string(), whole(hits), number(speed), times(ratio)]);
        ratios.push((name.to_string(), ratio));
    }
    Ok(ratios)
}

pub fn compare(bench: &Bench) -> Result<Report> {
    let mut lists = Table::new([
        "List",
        "Patterns",
        "Spans",
        "First pass",
        "bitrex",
        "Over Vectorscan",
        "Building",
        "Over one by one",
    ]);
    let mut ratios = Default::default();
    for list in LISTS.into_iter().filter(|list| bench.picks(list.0)) {
        real_list(bench, list, &mut lists, &mut ratios)?;
    }
    let mut phrases = Table::new(["Each phrase has", "Spans", "bitrex", "Beside plain phrases"]);
    let (changed, [searching, building, one_by_one]) =
        (changed_phrases(bench, &mut phrases)?, ratios);
    let mut jobs = Table::new(["Job", "Hits", "Beside", "Ratio"]);
    let mut targets = Targets::new();
    for (what, rows, mean, worst) in [
        ("real lists, over Vectorscan", searching, 1.0, 0.3),
        ("building them, over Vectorscan", building, 10.0, 3.0),
        ("the same lists, over their patterns one by one", one_by_one, 5.0, 1.0),
        ("phrases with edits, beside plain ones", changed, 0.4, 0.15),
        ("drawn sets, over their patterns one by one", drawn::sizes(bench, &mut jobs)?, 5.0, 1.0),
        (
            "10,000 words and one regex, beside the words",
            drawn::alternations(bench, &mut jobs)?,
            0.7,
            0.7,
        ),
        ("guides with a PAM, over `sassy crispr`", drawn::guides(bench, &mut jobs)?, 3.0, 1.2),
    ] {
        targets.mean(what, &rows, mean);
        targets.worst(what, &rows, Goal::AtLeast(worst), "×");
    }
    let note = format!(
        "MB/s on one thread. We find spans and Vectorscan finds ends. The first pass over a text also compiles the \
         patterns that it comes near; the ratios are for later passes. Motifs, phrases, other sets and guides are drawn with \
         seed {}. Words under `-f`, and guides, are timed as whole processes.",
        bench.seed
    );
    Ok(targets.report(&[&lists, &phrases, &jobs], &note))
}
