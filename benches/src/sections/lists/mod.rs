//! Whole commands on large lists, each beside the tool that was made for the job; and how they
//! grow.

pub(super) mod inputs;

use super::Bench;
use crate::drawn::Source;
use crate::process;
use crate::report::{Report, Table, number, times, whole};
use crate::targets::{Goal, Targets};
use anyhow::{Context, Result};
use fastrand::Rng;
use inputs::file;
use std::path::{Path, PathBuf};
use std::process::Command;

const READS: usize = 300_000;
const MISMATCH: &str = "-1 -I inf -D inf --top";

struct Runs<'a> {
    bench: &'a Bench,
    bitrex: PathBuf,
    table: Table,
    /// The name and the ratio of each row so far, for the kind of job that is being timed.
    ratios: Vec<(String, f64)>,
}

impl Runs<'_> {
    fn rng(&self) -> Rng {
        Rng::with_seed(self.bench.seed)
    }

    /// `flags` end with the one that takes the list.
    fn ours(&self, flags: &str, list: &Path, text: &Path) -> Command {
        let mut command = process::command(&self.bitrex, &format!("-j1 {flags}"), list);
        command.arg(text);
        command
    }

    /// We must print at least `least` lines.
    fn time(&mut self, name: String, ours: Command, peer: Command, least: usize) -> Result<()> {
        let mut runs = process::in_turns(&mut [ours, peer])?;
        let (peer, ours) = (runs.pop().flatten(), runs.pop().flatten().context("bitrex failed")?);
        let hits = ours.printed.lines().count();
        self.bench.check(hits >= least, || format!("{name}: {hits} hits, and not {least}"));
        let ratio = peer.as_ref().map(|peer| peer.seconds / ours.seconds);
        let peer = peer.map_or("missing".into(), |peer| number(1e3 * peer.seconds));
        let ratio_cell = ratio.map(times).unwrap_or_default();
        self.table.row([name.clone(), whole(hits), number(1e3 * ours.seconds), peer, ratio_cell]);
        self.ratios.extend(ratio.map(|ratio| (name, ratio)));
        Ok(())
    }

    fn guides_and_barcodes(&mut self) -> Result<()> {
        for (kind, count) in
            [("guides", 7_700), ("guides", 77_000), ("barcodes", 73_700), ("barcodes", 737_000)]
        {
            let name = |suffix: &str| format!("{count}-{kind}-{suffix}");
            let mut rows = vec![("exact", "", "--exact-match"), ("mismatch", MISMATCH, "")];
            rows.extend((kind == "barcodes").then_some(("each-with-^", "", "--exact-match")));
            let rows =
                Vec::from_iter(rows.into_iter().filter(|row| self.bench.picks(&name(row.0))));
            if rows.is_empty() {
                continue;
            }
            let (rng, is_guides) = (&mut self.rng(), kind == "guides");
            let list = match is_guides {
                true => inputs::sequences(&self.bench.corpora, rng, count, 20)?,
                false => inputs::barcodes(rng, count, 16),
            };
            // A guide stands between a vector's bases, after a stagger; a barcode before a random
            // tag.
            let [vector, scaffold] = [23, 32].map(|len| inputs::bases(rng, len));
            let reads =
                inputs::reads(rng, &list, READS, |rng, entry| match (is_guides, rng.usize(..8)) {
                    (true, stagger) => {
                        inputs::bases(rng, stagger) + &vector + entry + &scaffold[..32 - stagger]
                    }
                    (false, _) => entry.to_owned() + &inputs::bases(rng, 12),
                });
            let (library, reads) =
                (file("library.tsv", &inputs::library(&list))?, file("reads.fq", &reads)?);
            for (suffix, flags, theirs) in rows {
                let has_carets = suffix.ends_with('^');
                let anchor = if is_guides || has_carets { "" } else { "--anchor start" };
                let anchored = || Vec::from_iter(list.iter().map(|entry| format!("^{entry}")));
                let own = if has_carets {
                    file("anchored.tsv", &inputs::library(&anchored()))?
                } else {
                    library.clone()
                };
                let flags = format!("--sequences {flags} {anchor} --replace $pattern --patterns");
                let mut peer =
                    process::command("guide-counter", &format!("count {theirs} --input"), &reads);
                peer.arg("--library")
                    .arg(&library)
                    .arg("--output")
                    .arg(library.with_file_name("counted"));
                let least = if theirs.is_empty() { READS } else { READS * 88 / 100 };
                self.time(name(suffix), self.ours(&flags, &own, &reads), peer, least)?;
            }
        }
        Ok(())
    }

    fn indexes(&mut self) -> Result<()> {
        for (count, len) in [(24, 8), (96, 10), (960, 12)] {
            let (name, rng) = (format!("{count}-indexes-k1"), &mut self.rng());
            if !self.bench.picks(&name) {
                continue;
            }
            let list = inputs::barcodes(rng, count, len);
            let reads = inputs::reads(rng, &list, READS, |rng, index| {
                index.to_owned() + &inputs::bases(rng, 100)
            });
            let fasta = String::from_iter(list.iter().map(|bases| format!(">{bases}\n{bases}\n")));
            let (fasta, reads) = (file("indexes.fa", &fasta)?, file("reads.fq", &reads)?);
            let theirs = format!("-j 1 -e 1 -o /dev/null -g ^file:{}", fasta.display());
            let ours = self.ours("--sequences -1 --top --anchor start --patterns", &fasta, &reads);
            self.time(name, ours, process::command("cutadapt", &theirs, &reads), READS)?;
        }
        Ok(())
    }

    fn words_and_fields(&mut self) -> Result<()> {
        let symspell = process::built("benches", "symspell")?;
        let each = "-w -o --patterns";
        for (count, corpus, k, flags, bytes) in [
            (2_000, "english", 1, each, 2_000_000),
            (2_000, "english", 2, each, 2_000_000),
            (20_000, "english", 1, each, 2_000_000),
            (20_000, "english", 2, each, 500_000),
            (80_000, "english", 1, each, 2_000_000),
            (200_000, "english", 2, each, 100_000),
            (20_000, "english", 1, "-i -w -o --patterns", 2_000_000),
            (20_000, "russian", 1, each, 2_000_000),
            (20_000, "english", 1, "-w -o -f", 2_000_000),
            (20_000, "english", 2, "-w -o -f", 500_000),
            (5_000, "names", 1, "-x -o --top --patterns", 200_000),
            (50_000, "names", 2, "-x -o --top --patterns", 200_000),
        ] {
            let notes = [("-i ", "-any-case"), ("-f", "-as-one")];
            let note = notes.iter().find(|note| flags.contains(note.0)).map_or("", |note| note.1);
            let (name, rng) = (format!("{count}-{corpus}-k{k}{note}"), &mut self.rng());
            if !self.bench.picks(&name) {
                continue;
            }
            let (corpora, is_names) = (&self.bench.corpora, corpus == "names");
            let corpus = if is_names { "english" } else { corpus };
            let mut source = Source::new(corpora, corpus, self.bench.seed)?;
            let mut list =
                inputs::words(corpora, corpus, rng, if is_names { 30_000 } else { count })?;
            let text = if is_names {
                list = inputs::names(&list, rng, count);
                inputs::fields(&mut source, &list, bytes)
            } else if note == "-any-case" {
                source.page(bytes).to_owned()
            } else {
                source.page(bytes).to_lowercase()
            };
            let (list, text) =
                (file("list.txt", &(list.join("\n") + "\n"))?, file("text.txt", &text)?);
            let unit = if is_names { "lines" } else { "words" };
            let wanted = if flags.ends_with(each) { "all" } else { "closest" };
            let mut peer = process::command(&symspell, &format!("{unit} {wanted} {k}"), &list);
            peer.arg(&text);
            let columns = if flags.ends_with("-f") { "" } else { "--columns 1,1" };
            self.time(
                name,
                self.ours(&format!("-{k} {columns} {flags}"), &list, &text),
                peer,
                1_000,
            )?;
        }
        Ok(())
    }

    /// The time to build, and the peak memory, for a list and for a tenth of it.
    fn sizes(&self, targets: &mut Targets) -> Result<Table> {
        let mut table = Table::new(["List", "Flags", "Building", "Over a tenth's", "Peak, MB"]);
        let (corpora, mut growth) = (&self.bench.corpora, Vec::new());
        for (name, flags) in [
            ("1000000-barcodes", "--sequences -1"),
            ("1000000-barcodes", "--sequences -1 --anchor start"),
            ("200000-words", "-2 -w"),
            ("5000-genes", "--sequences -E 50"),
        ] {
            let rng = &mut self.rng();
            let list = match name {
                _ if !self.bench.picks(name) => continue,
                "200000-words" => inputs::words(corpora, "english", rng, 200_000)?,
                "5000-genes" => inputs::sequences(corpora, rng, 5_000, 1_000)?,
                _ => inputs::barcodes(rng, 1_000_000, 16),
            };
            let text = file("text.txt", &format!(">one\n{}\n", list[0]))?;
            let table_of = |name, list: &[String]| {
                let rows =
                    list.iter().enumerate().map(|(number, entry)| format!("p{number},{entry}\n"));
                file(name, &String::from_iter(rows))
            };
            let lists =
                [table_of("list.txt", &list)?, table_of("tenth.txt", &list[..list.len() / 10])?];
            let command = |list| self.ours(&format!("{flags} -c --patterns"), list, &text);
            let runs = process::in_turns(&mut lists.each_ref().map(|list| command(list)))?;
            let [Some(all), Some(tenth)] = &runs[..] else {
                anyhow::bail!("{name}: bitrex failed")
            };
            let peak = process::peak_megabytes(&command(&lists[0]))?.map(|(peak, _)| peak);
            let cells = [
                number(1e3 * all.seconds),
                times(all.seconds / tenth.seconds),
                peak.map(number).unwrap_or_default(),
            ];
            table.row([name.to_owned(), format!("`{flags}`")].into_iter().chain(cells));
            growth.push((name.to_owned(), all.seconds / tenth.seconds));
        }
        targets.worst("building ten times the patterns", &growth, Goal::AtMost(12.0), "×");
        Ok(table)
    }
}

pub fn compare(bench: &Bench) -> Result<Report> {
    type Kind<'a> = fn(&mut Runs<'a>) -> Result<()>;
    let table = Table::new(["Job", "Hits", "bitrex", "Peer", "Ratio"]);
    let mut runs = Runs { bench, bitrex: process::bitrex()?, table, ratios: Vec::new() };
    let kinds: [(&str, Kind<'_>, f64); 3] = [
        ("guides and cell barcodes, over guide-counter", Runs::guides_and_barcodes, 1.0),
        ("indexes, over cutadapt", Runs::indexes, 5.0),
        ("whole words and fields, over symspell_rs", Runs::words_and_fields, 0.8),
    ];
    let (mut targets, mut all) = (Targets::new(), Vec::new());
    for (what, kind, worst) in kinds {
        kind(&mut runs)?;
        targets.worst(what, &runs.ratios, Goal::AtLeast(worst), "×");
        all.append(&mut runs.ratios);
    }
    targets.mean("all three", &all, 2.0);
    let sizes = runs.sizes(&mut targets)?;
    let note = format!(
        "Milliseconds by the clock for a whole process on one thread, building included. Lists and texts are drawn with \
         seed {}. We print a line for each hit; guide-counter only counts, and cutadapt writes to nothing.",
        bench.seed
    );
    Ok(targets.report(&[&runs.table, &sizes], &note))
}
