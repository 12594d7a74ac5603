//! Sets of patterns beside sassy, and lists of words beside ripgrep and ugrep.

use super::Bench;
use crate::report::{Report, Table, number, times, whole};
use crate::targets::{Goal, Targets};
use crate::{chart, process, table, timing};
use anyhow::{Context, Result};
use approx_weighted::{ApproxSet, Builder};
use fastrand::Rng;
use std::collections::BTreeSet;
use std::hint::black_box;
use std::path::Path;
use std::process::Command;

/// Seconds for one run of sassy, past which it gets a prefix of the text.
const PATIENT: f64 = 0.2;
/// No more of a corpus is searched than this.
const LONGEST_TEXT: usize = 4 << 20;

/// The sequences of a FASTA file; or, for `COUNTxLENGTH`, stretches of `text` with up to k edits
/// each.
fn patterns(bench: &Bench, written: &str, text: &[u8], k: u32) -> Result<Vec<String>> {
    let Some((count, len)) = written.split_once('x') else {
        let fasta = std::fs::read_to_string(bench.corpora.file(written))?;
        return Ok(fasta
            .lines()
            .filter(|line| !line.starts_with('>'))
            .map(str::to_owned)
            .collect());
    };
    let (count, len): (usize, usize) = (count.parse()?, len.parse()?);
    let mut rng = Rng::with_seed((count * len) as u64);
    let cut = || {
        let (start, edits) = (rng.usize(..text.len() - 2 * len), rng.u32(..=k));
        table::damaged(&mut rng, &text[start..start + len + k as usize], edits as usize)[..len]
            .to_vec()
    };
    let cuts =
        std::iter::repeat_with(cut).filter(|bases| bases.iter().all(|base| b"ACGT".contains(base)));
    Ok(cuts.take(count).map(String::from_utf8).collect::<Result<_, _>>()?)
}

/// Finds every span with its alignment, and counts them.
fn answer(set: &ApproxSet, text: &[u8]) -> usize {
    set.find_iter(text)
        .filter(|&hit| black_box(set.align(text, hit)).cost() == Some(hit.cost))
        .count()
}

pub fn compare(bench: &Bench) -> Result<Report> {
    let mut table = Table::new(["Job", "Calls", "Hits", "Build, ms", "bitrex", "sassy", "Ratio"]);
    let (mut ratios, mut with_avx2) = (Vec::new(), Vec::new());
    for [name, corpus, calls, k, hits, written] in table::rows("sets.tsv")? {
        if !bench.picks(&name) {
            continue;
        }
        let (corpus, k) = (bench.corpora.get(&corpus)?, k.parse()?);
        let text = timing::prefix(&corpus.text, LONGEST_TEXT);
        let patterns = patterns(bench, &written, text, k)?;
        let build =
            |options| Builder::from(options).build_set(patterns.iter().map(|pattern| (pattern, k)));
        let (build_time, set) = timing::on_thread(|| build(bench.options));
        let set = set?;
        let mut search = timing::in_calls(calls == "each", |text| answer(&set, text));
        let mut ours = timing::whole(text, &mut search);
        bench.check(ours.count.to_string() == hits, || {
            format!("{name}: {} hits, not {hits}", ours.count)
        });

        let list = crate::target_dir().join("patterns.txt");
        std::fs::write(&list, patterns.join("\n"))?;
        let native = bench.peers.as_ref().and_then(|peers| peers.native.as_ref());
        let runs = native
            .into_iter()
            .flat_map(|native| native.sassy_sets(&calls, corpus, PATIENT, k, &list));
        // The machine's speed drifts, so we take turns with the peer.
        let again = |_: &_| ours.seconds = ours.seconds.min(timing::on_thread(|| search(text)).0);
        let sassy = runs.inspect(again).map(|timed| timed.speed()).reduce(f64::max);
        let ratio = sassy.map(|peer| ours.speed() / peer);
        ratios.extend(ratio.map(|ratio| (name.clone(), ratio)));
        let narrow = build(bench.avx2())?;
        let narrow =
            timing::whole(text, timing::in_calls(calls == "each", |text| answer(&narrow, text)));
        bench.check(narrow.count == ours.count, || format!("{name}: other hits with AVX2"));
        with_avx2.extend(ratio.map(|ratio| (name.clone(), ratio * ours.seconds / narrow.seconds)));
        let (sassy, ratio) =
            (sassy.map_or("missing".into(), number), ratio.map(times).unwrap_or_default());
        table.row([
            name,
            calls,
            whole(ours.count),
            number(build_time * 1e3),
            number(ours.speed()),
            sassy,
            ratio,
        ]);
    }
    let mut targets = Targets::new();
    targets.mean("sets, with alignments", &ratios, 3.0);
    targets.mean_with_avx2(&with_avx2);
    targets.worst("sets, with alignments", &ratios, Goal::AtLeast(1.0), "×");
    let note = "MB/s on one thread. The patterns are real barcodes, or damaged stretches of the text. \
                sassy has the faster of its two searches for many patterns.";
    let mut report = targets.report(&[&table], note);
    if !ratios.is_empty() {
        report.charts.push((
            "sets".into(),
            chart::ratios("Sets of patterns, beside sassy", &[("set", ratios)])?,
        ));
    }
    Ok(report)
}

/// Writes so many distinct words of the text, with at least `shortest` letters, one a line.
fn word_list(text: &[u8], count: usize, shortest: usize) -> Result<String> {
    let words =
        text.split(|byte| !byte.is_ascii_alphabetic()).filter(|word| word.len() >= shortest);
    let mut words = Vec::from_iter(BTreeSet::from_iter(words));
    Rng::with_seed(count as u64).shuffle(&mut words);
    let path = crate::target_dir().join("words.txt");
    std::fs::write(&path, words.get(..count).context("too few words")?.join(&b'\n'))?;
    Ok(path.display().to_string())
}

pub fn words(bench: &Bench) -> Result<Report> {
    let (bitrex, english) = (process::bitrex()?, bench.corpora.get("english")?);
    let mut table = Table::new(["Job", "Flags", "Lines", "bitrex", "Peer", "Ratio"]);
    let mut ratios = [Vec::new(), Vec::new()];
    let exact = [
        (300, 3),
        (1_000, 3),
        (1_000, 8),
        (10_000, 3),
        (10_000, 8),
        (50_000, 3),
        (100_000, 3),
        (100_000, 8),
        (200_000, 3),
    ];
    let rows = exact.into_iter().map(|size| (size, "", 0)).chain([
        ((1_000, 5), "-i", 0),
        ((10_000, 3), "-w", 0),
        ((1_000, 6), "", 1),
    ]);
    for ((count, shortest), flags, k) in rows {
        let name = format!("{count}-words-from-{shortest}-letters{flags}{}", ["", "-k1"][k]);
        if !bench.picks(&name) {
            continue;
        }
        let list = word_list(&english.text, count, shortest)?;
        let (peer, theirs) = [("rg", "--no-config -a -j1 -F"), ("ugrep", "-Z1 -a -J1")][k];
        let with_list = |program: &Path, own: &str| {
            let mut command = Command::new(program);
            // Given before -f, the file would be ugrep's pattern.
            command
                .args(own.split(' '))
                .args(flags.split_whitespace())
                .args(["-c", "-f", &list])
                .arg(&english.path);
            command
        };
        let mut commands =
            [with_list(&bitrex, &format!("-j1 -F -{k}")), with_list(peer.as_ref(), theirs)];
        let mut runs = process::in_turns(&mut commands)?;
        let (peer, ours) = (runs.pop().flatten(), runs.pop().flatten().context("bitrex failed")?);
        let lines: usize = ours.printed.trim().parse()?;
        if let Some(peer) = &peer {
            // ugrep misses the matches whose first letter is edited.
            let theirs: usize = peer.printed.trim().parse()?;
            bench.check(theirs == lines || k > 0 && (1..lines).contains(&theirs), || {
                format!("{name}: {lines} lines, the peer {theirs}")
            });
            ratios[k].push((name.clone(), peer.seconds / ours.seconds));
        }
        let ratio =
            peer.as_ref().map(|peer| times(peer.seconds / ours.seconds)).unwrap_or_default();
        let peer = peer.map_or("missing".into(), |peer| number(peer.seconds * 1e3));
        table.row([
            name,
            format!("`-{k} -c -F {flags}`"),
            whole(lines),
            number(ours.seconds * 1e3),
            peer,
            ratio,
        ]);
    }
    let mut targets = Targets::new();
    targets.mean("word lists, over ripgrep", &ratios[0], 1.5);
    targets.worst("word lists, over ripgrep", &ratios[0], Goal::AtLeast(1.0), "×");
    targets.worst("within one edit, over ugrep -Z1", &ratios[1], Goal::AtLeast(5.0), "×");
    let note = "Milliseconds by the clock for a whole process on one thread, building included. The words \
                are drawn from the English corpus, which is then searched.";
    let mut report = targets.report(&[&table], note);
    if !ratios[0].is_empty() {
        let [exact, _] = ratios;
        report.charts.push((
            "words".into(),
            chart::ratios("Lists of words, beside ripgrep", &[("exact", exact)])?,
        ));
    }
    Ok(report)
}
