//! Spans with their alignments under swaps, overhang and ignored accents, on patterns drawn by a
//! seed.

use super::Bench;
use super::answers::answer;
use crate::corpus::Corpus;
use crate::drawn::Source;
use crate::report::{Report, Table, number, times, whole};
use crate::targets::{Goal, Targets};
use crate::timing;
use anyhow::Result;
use approx_weighted::{Builder, Costs};
use glushkov_bitpar::Search;
use std::hint::black_box;

/// The patterns of one row. Its time is the sum of theirs.
const DRAWN: usize = 8;

type Job<'a> = Box<dyn Fn(&[u8]) -> usize + 'a>;

struct Rows<'a> {
    bench: &'a Bench,
    table: Table,
    /// The name and the ratio of each row so far, for the kind of job that is being timed.
    ratios: Vec<(String, f64)>,
}

impl Rows<'_> {
    fn add(&mut self, name: String, hits: usize, [ours, beside]: [f64; 2]) {
        self.table.row([
            name.clone(),
            whole(hits),
            number(ours),
            number(beside),
            times(ours / beside),
        ]);
        self.ratios.push((name, ours / beside));
    }

    /// Times some searches of a text, beside the same with a setting left out.
    fn time(&mut self, name: String, text: &str, both: [Vec<Job<'_>>; 2]) {
        let mut hits = [0; 2];
        let seconds = timing::in_turns(2, |side| {
            let seconds;
            (seconds, hits[side]) =
                timing::on_thread(|| both[side].iter().map(|job| job(text.as_bytes())).sum());
            seconds
        });
        self.add(
            name,
            hits[0],
            [0, 1].map(|side| (both[side].len() * text.len()) as f64 / seconds[side] / 1e6),
        );
    }

    fn swaps(&mut self) -> Result<()> {
        for (kind, k) in
            ["a word", "a regex", "1,000 words"].into_iter().flat_map(|kind| [(kind, 1), (kind, 2)])
        {
            let name = format!("swaps: {kind}, k = {k}");
            if !self.bench.picks(&name) {
                continue;
            }
            let (mut source, mut both) =
                (Source::new(&self.bench.corpora, "english", self.bench.seed)?, [vec![], vec![]]);
            for _ in 0..if kind == "1,000 words" { 1 } else { DRAWN } {
                let mut words = Vec::from_iter((0..4_000).map(|_| source.word(7..=14)));
                let pattern = match kind {
                    "a word" => words[0].to_owned(),
                    _ => format!("({}|{})s?[ ,]+[a-z]+", words[0], words[1]),
                };
                words.sort_unstable();
                words.dedup();
                source.rng.shuffle(&mut words);
                for (jobs, swap) in both.iter_mut().zip([1, Costs::FORBIDDEN]) {
                    let builder = Builder::from(self.bench.options)
                        .max_cost(k)
                        .costs(Costs::default().with_swap(swap));
                    jobs.push(if kind == "1,000 words" {
                        let set =
                            builder.build_set(words.iter().take(1_000).map(|word| (word, k)))?;
                        Box::new(move |text: &[u8]| {
                            set.find_iter(text)
                                .filter(|&hit| black_box(set.align(text, hit)).cost().is_some())
                                .count()
                        }) as Job
                    } else {
                        let re = builder.build(&pattern)?;
                        Box::new(move |text: &[u8]| answer(&re, text))
                    });
                }
            }
            self.time(name, source.text, both);
        }
        Ok(())
    }

    fn accents(&mut self) -> Result<()> {
        for (words, k) in [(1, 0), (5, 0), (1, 1), (1, 2)] {
            let name =
                format!("accents: {}, k = {k}", if words == 1 { "a word" } else { "five words" });
            if !self.bench.picks(&name) {
                continue;
            }
            let (mut source, mut both) =
                (Source::new(&self.bench.corpora, "spanish", self.bench.seed)?, [vec![], vec![]]);
            for _ in 0..DRAWN {
                let pattern = Vec::from_iter((0..words).map(|_| source.word(7..=14))).join("|");
                for (jobs, accents) in both.iter_mut().zip([true, false]) {
                    jobs.push(if k == 0 {
                        let builder = glushkov_bitpar::Builder::from(self.bench.options);
                        let re = builder
                            .ignore_accents(accents)
                            .case_insensitive(!accents)
                            .build(&pattern)?;
                        Box::new(move |text: &[u8]| re.find_iter(text).count()) as Job
                    } else {
                        let builder = Builder::from(self.bench.options).max_cost(k);
                        let re = builder
                            .ignore_accents(accents)
                            .case_insensitive(!accents)
                            .build(&pattern)?;
                        Box::new(move |text: &[u8]| answer(&re, text))
                    });
                }
            }
            self.time(name, source.text, both);
        }
        Ok(())
    }

    /// One read in three has the adapter, with a few errors, anywhere from its first base to its
    /// last.
    fn overhang(&mut self) -> Result<()> {
        let Some(native) = self.bench.peers.as_ref().and_then(|peers| peers.native.as_ref()) else {
            return Ok(());
        };
        for (len, k) in [(13, 2), (20, 3), (33, 4), (58, 8)] {
            let name = format!("overhang: {len} bases, k = {k}");
            if !self.bench.picks(&name) {
                continue;
            }
            let mut source = Source::new(&self.bench.corpora, "dna", self.bench.seed)?;
            let bases = |source: &mut Source<'_>, len| {
                source.page(len).replace(|c| !"ACGT".contains(c), "A")
            };
            let adapter = bases(&mut source, len);
            let read = |_| {
                let (mut read, edits) = (bases(&mut source, 150), source.rng.usize(..=len / 16));
                if source.rng.u32(..3) == 0 {
                    read.insert_str(source.rng.usize(..150), &source.damaged(&adapter, edits));
                }
                read[..150].to_owned() + "\n"
            };
            let (text, path) = (
                String::from_iter((0..20_000).map(read)),
                crate::target_dir().join("overhang.txt"),
            );
            std::fs::write(&path, &text)?;
            let reads = Corpus { path, text: text.into_bytes(), ascii: true };

            let re = Builder::from(self.bench.options).max_cost(k).overhang(0.5).build(&adapter)?;
            let least =
                |read: &[u8]| re.ends(read).map(|hit| hit.cost as usize + 1).min().unwrap_or(0);
            let sum = timing::in_calls(true, least)(&reads.text);
            let theirs =
                native.sassy_overhang("least", &reads, k, &adapter).next().map(|timed| timed.count);
            self.bench.check(theirs == Some(sum), || {
                format!("{name}: our costs sum to {sum}, and sassy's to {theirs:?}")
            });
            // The machine's speed drifts, so we take turns with the peer.
            let (mut speeds, mut hits) = ([0.0f64; 2], 0);
            for _ in 0..4 {
                let sassy =
                    native.sassy_overhang("each", &reads, k, &adapter).map(|timed| timed.speed());
                speeds[1] = sassy.fold(speeds[1], f64::max);
                let ours =
                    timing::whole(&reads.text, timing::in_calls(true, |read| answer(&re, read)));
                (speeds[0], hits) = (speeds[0].max(ours.speed()), ours.count);
            }
            self.add(name, hits, speeds);
        }
        Ok(())
    }
}

pub fn compare(bench: &Bench) -> Result<Report> {
    type Kind<'a> = fn(&mut Rows<'a>) -> Result<()>;
    let mut rows = Rows {
        bench,
        table: Table::new(["Job", "Hits", "bitrex", "Beside", "Ratio"]),
        ratios: Vec::new(),
    };
    let kinds: [(&str, Kind<'_>, f64); 3] = [
        ("swaps, over the same without them", Rows::swaps, 0.5),
        ("overhang, over sassy", Rows::overhang, 1.5),
        ("ignoring accents, over ignoring case", Rows::accents, 0.7),
    ];
    let mut targets = Targets::new();
    for (what, kind, goal) in kinds {
        kind(&mut rows)?;
        targets.mean(what, &rows.ratios, goal);
        targets.worst(what, &std::mem::take(&mut rows.ratios), Goal::AtLeast(goal), "×");
    }
    let note = format!(
        "MB/s on one thread, for patterns drawn with seed {}. Swaps are in English and accents in Spanish. Overhang is at a \
         rate of 0.5, with one call for each read of 150 bases, and the sum of the reads' least costs is checked against sassy's.",
        bench.seed
    );
    Ok(targets.report(&[&rows.table], &note))
}
