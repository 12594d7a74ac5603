//! Sets of regular expressions that are drawn by a seed: of any size beside their patterns one by
//! one, and under `-f`.

use super::Ratios;
use crate::drawn::Source;
use crate::report::{Table, times, whole};
use crate::sections::Bench;
use crate::sections::lists::inputs::{file, words};
use crate::{process, timing};
use anyhow::{Context, Result};

use fastrand::Rng;

/// A and B stand for two words.
const FORMS: [&str; 6] =
    [r"A\s+B", r"\bA(?:s|ed|ing)?\b", "A.{0,20}B", r"(?:A|B),? \d+", r"[A-Z]\w+ A", r"(?i)A[- ]B"];
/// Of a large set, only so many patterns are timed one by one.
const MOST_ALONE: usize = 1000;

fn rules(words: &[String], rng: &mut Rng, count: usize) -> Vec<String> {
    let rule = |_| {
        let [a, b] = [(); 2].map(|()| &words[rng.usize(..words.len())]);
        FORMS[rng.usize(..FORMS.len())]
            .replacen('B', b, 1)
            .replace("[A-Z]", "\0")
            .replace('A', a)
            .replace('\0', "[A-Z]")
    };
    (0..count).map(rule).collect()
}

/// The library's sets of 2 to 100,000 exact patterns, on lines and on one long text.
pub(super) fn sizes(bench: &Bench, table: &mut Table) -> Result<Ratios> {
    let (mut source, mut ratios) =
        (Source::new(&bench.corpora, "english", bench.seed)?, Vec::new());
    let words = words(&bench.corpora, "english", &mut source.rng, 100_000)?;
    for count in [2, 10, 100, 1000, 10_000, 100_000] {
        // One pattern is sure to have hits.
        let (mut patterns, text) =
            (rules(&words, &mut source.rng, count), source.page(1 << 20).as_bytes());
        patterns[0] = format!(r"\b{}s?\b", source.word(6..=9));
        if !bench.picks(&format!("{count} patterns")) {
            continue;
        }
        let options = bitrex::Options::new().simd(bench.options.simd);
        let set = options.build_set(&patterns)?;
        let engines = patterns.iter().take(MOST_ALONE).map(|pattern| options.build(pattern));
        let engines = engines.collect::<Result<Vec<_>, _>>()?;
        for (by_lines, unit) in [(true, "lines"), (false, "1 MB")] {
            let each = |text: &[u8]| engines.iter().flat_map(|re| re.find_iter(text)).count();
            let together =
                timing::whole(text, timing::in_calls(by_lines, |text| set.find_iter(text).count()));
            let alone = timing::within(0.5, text, timing::in_calls(by_lines, each));
            let ratio = together.speed() / alone.speed() * count as f64 / engines.len() as f64;
            let name = format!("{} patterns, on {unit}", whole(count));
            table.row([name.clone(), whole(together.count), "one by one".into(), times(ratio)]);
            ratios.push((name, ratio));
        }
    }
    Ok(ratios)
}

/// The command on 10,000 words and one regular expression, beside the words alone.
pub(super) fn alternations(bench: &Bench, table: &mut Table) -> Result<Ratios> {
    let (mut source, mut ratios) =
        (Source::new(&bench.corpora, "english", bench.seed)?, Vec::new());
    let mut words = words(&bench.corpora, "english", &mut source.rng, 30_000)?;
    words.retain(|word| word.len() >= 5);
    words.truncate(10_000);
    let (bitrex, plain) = (process::bitrex()?, file("words.txt", &(words.join("\n") + "\n"))?);
    let english = &bench.corpora.get("english")?.text;
    for (flags, bytes) in
        [("-o", 16 << 20), ("-c", 16 << 20), ("-w -i -o", 16 << 20), ("-1 -w -o", 2 << 20)]
    {
        let text = file("text.txt", &String::from_utf8_lossy(timing::prefix(english, bytes)))?;
        let drawn = rules(&words, &mut source.rng, 1).concat();
        for regex in ["colou?r", &drawn] {
            let name = format!("`{flags} -f`, with `{regex}`");
            if !bench.picks(&name) {
                continue;
            }
            let mixed = file("mixed.txt", &format!("{}\n{regex}\n", words.join("\n")))?;
            let mut commands = [&plain, &mixed]
                .map(|list| process::command(&bitrex, &format!("-j1 {flags} -f"), list));
            commands.iter_mut().for_each(|command| _ = command.arg(&text));
            let runs = process::in_turns(&mut commands)?.into_iter().collect::<Option<Vec<_>>>();
            let runs = runs.context("bitrex failed")?;
            let (hits, ratio) =
                (runs[1].printed.lines().count(), runs[0].seconds / runs[1].seconds);
            table.row([name.clone(), whole(hits), "the words alone".into(), times(ratio)]);
            ratios.push((name, ratio));
        }
    }
    Ok(ratios)
}

/// Guides with an exact PAM, on both strands of a genome, beside `sassy crispr`.
pub(super) fn guides(bench: &Bench, table: &mut Table) -> Result<Ratios> {
    let (mut source, mut ratios) = (Source::new(&bench.corpora, "dna", bench.seed)?, Vec::new());
    let (bitrex, genome) =
        (process::bitrex()?, file("genome.fa", &format!(">genome\n{}\n", source.text))?);
    for (count, k) in [(100, 4), (100, 5), (1000, 4), (1000, 5)] {
        let sites = std::iter::repeat_with(|| source.page(23));
        let sites = sites.filter(|site| {
            site.ends_with("GG") && site.bytes().all(|base| b"ACGT".contains(&base))
        });
        let (guides, name) = (
            Vec::from_iter(sites.take(count).map(|site| &site[..20])),
            format!("{count} guides, k = {k}"),
        );
        if !bench.picks(&name) {
            continue;
        }
        let ours =
            String::from_iter(guides.iter().map(|guide| format!("({guide}){{e<={k}}}NGG\n")));
        let theirs = String::from_iter(guides.iter().map(|guide| format!("{guide}NGG\n")));
        let mut commands = [
            process::command(
                &bitrex,
                "-j1 --sequences --both-strands --syntax iupac --bed",
                &genome,
            ),
            process::command("sassy", &format!("crispr -j1 -k{k} --max-n-frac 0"), &genome),
        ];
        commands[0].arg("--patterns").arg(file("guides.txt", &ours)?);
        commands[1].arg("--guide").arg(file("guides.sassy", &theirs)?);
        let mut runs = process::in_turns(&mut commands)?;
        let (theirs, ours) = (runs.pop().flatten(), runs.pop().flatten().context("bitrex failed")?);
        let (hits, ratio) =
            (ours.printed.lines().count(), theirs.map(|run| run.seconds / ours.seconds));
        bench.check(hits >= count, || format!("{name}: only {hits} hits"));
        table.row([
            name.clone(),
            whole(hits),
            "`sassy crispr`".into(),
            ratio.map_or("missing".into(), times),
        ]);
        ratios.extend(ratio.map(|ratio| (name, ratio)));
    }
    Ok(ratios)
}
