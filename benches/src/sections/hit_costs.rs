//! What one approximate hit costs beyond the scan: for each kind of pattern beside a plain string,
//! and on texts that are all hits.

use super::Bench;
use super::answers::answer;
use crate::report::{Report, Table, number, times, whole};
use crate::targets::{Goal, Targets};
use crate::{table, timing, workload};
use anyhow::Result;
use approx_weighted::{Approx, Builder, Costs, Ties};
use fastrand::Rng;

/// The bases between two planted words, and in all.
const SPACING: usize = 300;
const TEXT: usize = 2 << 20;
const HARD_TEXT: usize = 500_000;

/// Lines of real DNA, each with one copy of `word` that has up to `edits` edits.
fn planted(dna: &[u8], word: &[u8], edits: usize) -> Vec<u8> {
    let (mut rng, mut text) = (Rng::with_seed(1), Vec::new());
    for filler in dna.chunks(SPACING).take(TEXT / (SPACING + word.len())) {
        let edits = rng.usize(..=edits);
        let (before, after) = filler.split_at(SPACING / 2);
        text.extend([before, &table::damaged(&mut rng, word, edits), after, b"\n"].concat());
    }
    text
}

/// For each engine, the hits, and the nanoseconds that each takes beyond the scan for ends.
fn costs_of_a_hit(engines: [Approx; 2], text: &[u8]) -> [(usize, f64); 2] {
    let search =
        |re: &Approx, is_scan| if is_scan { re.ends(text).count() } else { answer(re, text) };
    let seconds =
        timing::in_turns(4, |run| timing::on_thread(|| search(&engines[run / 2], run % 2 == 1)).0);
    [0, 1].map(|engine| {
        let hits = answer(&engines[engine], text);
        (hits, 1e9 * (seconds[2 * engine] - seconds[2 * engine + 1]) / hits as f64)
    })
}

pub fn compare(bench: &Bench) -> Result<Report> {
    let dna = &bench.corpora.get("dna")?.text;
    let matrix: Costs = std::fs::read_to_string(workload::data("dna.costs"))?.parse()?;
    let long = format!("GACTTGCACG{}TCAGGCTAAC", str::from_utf8(&dna[9_000_000..][..1200])?);
    // The kind, the pattern, a word of it, the edits planted, and k under the matrix if it is used.
    let kinds = [
        (
            "alternatives",
            "GACTTG(CACGTA|TTGAGC|ACCGAT)TCAGGC(TAAC|GGTA)",
            "GACTTGTTGAGCTCAGGCTAAC",
            2,
            None,
        ),
        (
            "alternatives, k = 4",
            "GACTTG(CACGTA|TTGAGC|ACCGAT)TCAGGC(TAAC|GGTA)",
            "GACTTGTTGAGCTCAGGCTAAC",
            4,
            None,
        ),
        ("a loop", "GGATCC(CAG|CTG)+GAATTC", "GGATCCCAGCTGCAGCAGGAATTC", 2, None),
        (
            "a bounded gap",
            "TTGACAGC[ACGT]{15,19}TATAATGC",
            "TTGACAGCGGCTAGCTCAGTCCTAGTATAATGC",
            2,
            None,
        ),
        ("a long gap", "GACTTGCACG.{1000,}TCAGGCTAAC", &long, 2, None),
        ("a long bounded gap", "GACTTGCACG.{100,2000}TCAGGCTAAC", &long, 2, None),
        ("a matrix", "GTG[CT]CAGC[AC]GCCGCGGTAA", "GTGCCAGCAGCCGCGGTAA", 2, Some(6)),
    ];
    let mut table = Table::new(["Kind", "Pattern", "Hits", "ns a hit", "Plain string", "Ratio"]);
    let mut ratios = Vec::new();
    for (kind, pattern, word, edits, weighted) in
        kinds.into_iter().filter(|kind| bench.picks(kind.0))
    {
        let text = planted(dna, word.as_bytes(), edits);
        let plain = Builder::from(bench.options).lines(true).max_cost(edits as u32);
        let builder =
            weighted.map_or(plain.clone(), |k| plain.clone().costs(matrix.clone()).max_cost(k));
        let [(hits, ours), (plain_hits, plain)] =
            costs_of_a_hit([builder.build(pattern)?, plain.build(word)?], &text);
        bench.check(hits >= plain_hits, || {
            format!("{kind}: {hits} hits, where the word has {plain_hits}")
        });
        ratios.push((kind.to_owned(), ours / plain));
        table.row([
            kind.into(),
            format!("`{pattern}`"),
            whole(hits),
            number(ours),
            number(plain),
            times(ours / plain),
        ]);
    }

    let mut hard = Table::new(["Pattern", "k", "Text", "Spans", "ns a byte", "10× / 1×"]);
    let mut growths = Vec::new();
    for (pattern, k, unit) in
        [("aaaa", 2, "a"), ("abab", 1, "aab"), ("a+b?", 1, "a"), ("(?s)a.*b", 1, "abc")]
    {
        let text = Vec::from_iter(unit.bytes().cycle().take(HARD_TEXT));
        for (spans, ties, overlaps) in [
            ("longest", Ties::Longest, false),
            ("shortest", Ties::Shortest, false),
            ("fewest-gaps", Ties::FewestGaps, false),
            ("overlapping", Ties::Longest, true),
        ] {
            if bench.picks(pattern) {
                let re = Builder::from(bench.options)
                    .max_cost(k)
                    .ties(ties)
                    .overlapping(overlaps)
                    .build(pattern)?;
                let lens = [HARD_TEXT / 10, HARD_TEXT];
                let seconds = timing::in_turns(2, |run| {
                    timing::on_thread(|| answer(&re, &text[..lens[run]])).0
                });
                let (short, long) = (seconds[0], seconds[1]);
                growths.push((format!("{pattern}, {spans}"), long / short));
                hard.row([
                    format!("`{pattern}`"),
                    k.to_string(),
                    format!("`{unit}`…"),
                    spans.into(),
                    number(1e9 * long / HARD_TEXT as f64),
                    times(long / short),
                ]);
            }
        }
    }
    let mut targets = Targets::new();
    targets.worst("a hit, beside a plain string's", &ratios, Goal::AtMost(4.0), "×");
    targets.worst("ten times the text", &growths, Goal::AtMost(13.0), "×");
    let note = "A hit's cost is the time of `find_iter` with `align`, less that of `ends`. The hits are \
                damaged copies of one word of the pattern, planted in real DNA, and the plain string \
                is that word at unit costs.";
    Ok(targets.report(&[&table, &hard], note))
}
