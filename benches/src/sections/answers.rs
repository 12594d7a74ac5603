//! `find_iter` with `align`, beside the same call of sassy and of edlib.

use super::Bench;
use crate::report::{Report, Table, number, times, whole};
use crate::targets::{Goal, Targets};
use crate::{chart, table, timing};
use anyhow::Result;
use approx_weighted::{Approx, Builder};
use std::hint::black_box;

/// Seconds for one run of a peer, past which it gets a prefix of the corpus.
const PATIENT: f64 = 0.2;

/// Finds every span with its alignment, and counts them.
pub fn answer(re: &Approx, text: &[u8]) -> usize {
    re.find_iter(text)
        .filter(|&hit| black_box(re.align(text, hit)).cost() == Some(hit.cost))
        .count()
}

pub fn compare(bench: &Bench) -> Result<Report> {
    let mut table = Table::new(["Job", "Calls", "Hits", "bitrex", "sassy", "edlib", "Ratio"]);
    let (mut ratios, mut with_avx2) = (Vec::new(), Vec::new());
    for [name, corpus, calls, k, hits, pattern] in table::rows("answers.tsv")? {
        if !bench.picks(&name) {
            continue;
        }
        let (corpus, k, each) = (bench.corpora.get(&corpus)?, k.parse()?, calls == "each");
        let pattern = table::pattern(&bench.corpora, &pattern)?;
        let re = Builder::from(bench.options).max_cost(k).build(&pattern)?;
        let mut search = timing::in_calls(each, |text| answer(&re, text));
        let mut ours = timing::whole(&corpus.text, &mut search);
        bench.check(ours.count.to_string() == hits, || {
            format!("{name}: {} hits, not {hits}", ours.count)
        });

        let native = bench.peers.as_ref().and_then(|peers| peers.native.as_ref());
        let runs = native
            .into_iter()
            .flat_map(|native| native.sassy_answers(&calls, corpus, PATIENT, k, &pattern));
        // The machine's speed drifts, so we take turns with the peer.
        let again = |_: &_| {
            ours.seconds = ours.seconds.min(timing::whole(&corpus.text, &mut search).seconds)
        };
        let sassy = runs.inspect(again).map(|timed| timed.speed()).reduce(f64::max);
        let edlib = bench.peers.as_ref().and_then(|peers| peers.edlib.as_ref()).map(|edlib| {
            // Summed over the calls, one more than the least cost of each that has a match.
            let sum = |least: Option<u32>| least.map_or(0, |cost| cost as usize + 1);
            let theirs = timing::in_calls(each, |text| {
                sum(edlib.least_cost(pattern.as_bytes(), text, Some(k)))
            });
            let timed = timing::within(PATIENT, &corpus.text, theirs);
            let ours = timing::in_calls(each, |text| sum(re.best(text).map(|hit| hit.cost)))(
                &corpus.text[..timed.bytes],
            );
            bench.check(ours == timed.count, || format!("{name}: our least costs are not edlib's"));
            timed.speed()
        });
        let peers = [sassy, edlib];
        let ratio = peers.into_iter().flatten().reduce(f64::max).map(|peer| ours.speed() / peer);
        ratios.extend(ratio.map(|ratio| (name.clone(), ratio)));
        let narrow = Builder::from(bench.avx2()).max_cost(k).build(&pattern)?;
        let narrow =
            timing::whole(&corpus.text, timing::in_calls(each, |text| answer(&narrow, text)));
        bench.check(narrow.count == ours.count, || format!("{name}: other hits with AVX2"));
        with_avx2.extend(ratio.map(|ratio| (name.clone(), ratio * ours.seconds / narrow.seconds)));
        let [sassy, edlib] = peers.map(|speed| speed.map_or("missing".into(), number));
        let ratio = ratio.map(times).unwrap_or_default();
        table.row([name, calls, whole(ours.count), number(ours.speed()), sassy, edlib, ratio]);
    }
    let mut targets = Targets::new();
    targets.mean("spans with alignments", &ratios, 2.0);
    targets.mean_with_avx2(&with_avx2);
    targets.worst("spans with alignments", &ratios, Goal::AtLeast(1.0), "×");
    let note = "MB/s on one thread, with one call for the corpus or one for each read. edlib finds \
                only the cheapest matches of a call, and their cost is checked against ours.";
    let mut report = targets.report(&[&table], note);
    if !ratios.is_empty() {
        let svg =
            chart::ratios("Spans with alignments, beside sassy and edlib", &[("approx", ratios)])?;
        report.charts.push(("answers".into(), svg));
    }
    Ok(report)
}
