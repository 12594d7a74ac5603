//! The release's command and today's, on the same seeded calls.
//!
//! Each call is a random pattern, text and set of flags, such as `-E 1 -o -n`. Both commands must
//! give equal standard output and exit status. The wording of messages may change.

use super::Features;
use crate::case::{FORBIDDEN, Prices, Tree};
use crate::generate::{self, Length};
use anyhow::{Result, ensure};
use fastrand::Rng;
use rayon::prelude::*;
use std::fs;
use std::path::Path;
use std::process::Command;

/// Ways to search text.
const TEXT_MODES: [&str; 22] = [
    "",
    "-c",
    "-v -n",
    "-o -n -b -s",
    "-s --show-position",
    "--color=always",
    "--color -H",
    "--json",
    "--json",
    "--align",
    "-n -C1",
    "-m2 -o",
    "-w -o",
    "-x -s",
    "-i -o",
    "-l",
    "--ends",
    "--spans",
    "--spans --json",
    "--shortest --spans",
    r"-d \b[ab]+|^c -n -s",
    "-d , -M --json",
];
/// More ways, for a release that has parts.
const LATER_MODES: [&str; 7] = [
    "--align",
    "--json",
    "--ties shortest --json",
    "--ties fewest-gaps --align",
    "--overlapping --json",
    "--top -o -b",
    "-o --replace <$1|$2>",
];
/// More ways again, for a release that has winners and anchors.
const THIRD_MODES: [&str; 6] = [
    "--winners --json",
    "--overlapping --winners -o -b",
    "--anchor start --json",
    "--anchor end -o -b -s",
    "--passthru -n",
    "--replace <$word>",
];
const SEQUENCE_MODES: [&str; 6] = ["", "", "--bed", "--json", "-c", "--align -m3"];

/// One call: its arguments, less the file, and what the file holds.
struct Call {
    arguments: Vec<String>,
    input: Vec<u8>,
}

/// Returns how many calls found something.
pub fn check(then: &Path, now: &Path, features: Features, seed: u64, calls: u64) -> Result<usize> {
    shortened_flags(then, now)?;
    let compare = |number: u64| {
        let mut rng = Rng::with_seed(Rng::with_seed(seed).u64(..) ^ number);
        let call = if number.is_multiple_of(4) {
            on_sequences(&mut rng)
        } else {
            on_text(&mut rng, features)
        };
        let file = tempfile::NamedTempFile::new()?;
        fs::write(&file, &call.input)?;
        let run = |program| Command::new(program).args(&call.arguments).arg(file.path()).output();
        let (then, now) = (run(then)?, run(now)?);
        if (then.status, &then.stdout) != (now.status, &now.stdout) {
            let kept = file.into_temp_path().keep()?;
            let [then, now] = [then, now]
                .map(|run| (run.status, String::from_utf8_lossy(&run.stdout).into_owned()));
            let differing = then.1.lines().zip(now.1.lines()).find(|(then, now)| then != now);
            anyhow::bail!(
                "the commands differ on {:?} {}: {} and {}, {differing:?}",
                call.arguments,
                kept.display(),
                then.0,
                now.0
            );
        }
        Ok(usize::from(then.status.success()))
    };
    let found = (0..calls).into_par_iter().map(compare).sum::<Result<usize>>()?;
    ensure!(4 * found as u64 >= calls, "only {found} of {calls} calls found anything");
    Ok(found)
}

/// A long flag may be cut short wherever no other flag has that prefix, so a new flag could take a
/// short form away. Each short form that the release took must still get the release's answer from
/// today's parser.
fn shortened_flags(then: &Path, now: &Path) -> Result<()> {
    let help = crate::output(Command::new(then).arg("--help"))?;
    let words = help.split(|c: char| !c.is_ascii_lowercase() && c != '-');
    let flags = words.filter(|word| word.starts_with("--"));
    let mut forms = Vec::from_iter(flags.flat_map(|flag| (3..=flag.len()).map(|len| &flag[..len])));
    forms.sort_unstable();
    forms.dedup();
    ensure!(forms.len() > 100, "the release's help names too few flags");
    forms.par_iter().try_for_each(|form| {
        // The parser names the flag in full when it refuses a value, or else misses the pattern.
        let answer = |program| {
            let refusal = Command::new(program).arg(format!("{form}=?")).output()?.stderr;
            anyhow::Ok(
                String::from_utf8_lossy(&refusal).lines().next().unwrap_or_default().to_owned(),
            )
        };
        let (then, now) = (answer(then)?, answer(now)?);
        // A flag that took no value may have gained one that can be left out.
        let switch = then.split('\'').nth(3).filter(|_| then.contains("unexpected value"));
        let is_widened = switch.is_some_and(|flag| now.contains(&format!("'{flag}[=")));
        ensure!(
            then == now || is_widened || then.contains("unexpected argument"),
            "{form} gave {then:?}, and gives {now:?}"
        );
        Ok(())
    })
}

fn words(line: &str) -> impl Iterator<Item = String> {
    line.split_whitespace().map(str::to_owned)
}

fn cost_flags(prices: &Prices) -> String {
    let spell = |cost: u32| if cost == FORBIDDEN { "inf".to_owned() } else { cost.to_string() };
    let [extra, missing, wrong] = prices.defaults.map(spell);
    let cap = prices.cap().map(|k| format!("-E {k}")).unwrap_or_default();
    format!("{cap} -I {extra} -D {missing} -S {wrong}")
}

fn flags_of_more_edits(prices: &Prices) -> String {
    let swap = (prices.swap != FORBIDDEN).then(|| format!("--swap {}", prices.swap));
    let hang = prices.hang.map(|percent| format!("--overhang {}", f64::from(percent) / 100.0));
    let rate = prices.rate.map(|percent| format!("-E {percent}%"));
    Vec::from_iter([swap, hang, rate].into_iter().flatten()).join(" ")
}

/// Whether a part names some kinds of edit and a total. The other kinds were once wrongly allowed.
fn has_corrected_budget(tree: &Tree) -> bool {
    let is_corrected = |named: &[Option<_>; 4]| {
        named[3].is_some() && (1..3).contains(&named[..3].iter().flatten().count())
    };
    matches!(tree, Tree::Part(_, budget) if is_corrected(&budget.named))
        || tree.children().iter().any(has_corrected_budget)
}

fn on_text(rng: &mut Rng, features: Features) -> Call {
    let length = [Length::Short, Length::Medium, Length::Medium, Length::Long][rng.usize(..4)];
    let is_approximate = rng.u32(..3) > 0;
    let is_released = |tree: &Tree| match features {
        Features::First => !tree.has_parts(),
        Features::Parts => !has_corrected_budget(tree),
        Features::Python => true,
    };
    let generate::Batch { query, texts } =
        std::iter::repeat_with(|| generate::random(rng, length, is_approximate))
            // A letter under `(?i)` was once spelt in the wrong case in an alignment's word.
            .find(|batch| is_released(&batch.query.tree) && !batch.query.pattern.contains("(?i"))
            .expect("the batches never end");
    let modes = [&TEXT_MODES[..], &LATER_MODES, &THIRD_MODES][rng.usize(..=features as usize)];
    let mut arguments = Vec::from_iter(words(modes[rng.usize(..modes.len())]));
    arguments
        .extend(query.prices.iter().flat_map(|prices| Vec::from_iter(words(&cost_flags(prices)))));
    if let Some(prices) = query.prices.as_ref().filter(|_| features >= Features::Python) {
        arguments.extend(words(&flags_of_more_edits(prices)));
    }
    arguments.extend(words(if query.bytes { "-a --bytes" } else { "-a --encoding utf-8" }));
    arguments.extend(["--".to_owned(), query.pattern]);
    Call { arguments, input: Vec::from_iter(texts.into_iter().map(|text| text.bytes)).join(&b'\n') }
}

/// Reads that hold damaged copies of a primer, in enough text for several threads.
fn on_sequences(rng: &mut Rng) -> Call {
    let bases =
        |rng: &mut Rng, len| String::from_iter((0..len).map(|_| b"ACGT"[rng.usize(..4)] as char));
    let len = [6, 12, 20, 33, 70, 150][rng.usize(..6)];
    let (primer, mut input) = (bases(rng, len), String::new());
    let (is_fastq, records) = (rng.bool(), if rng.u32(..16) == 0 { 2000 } else { 30 });
    for number in 0..records {
        let mut read = String::new();
        for _ in 0..rng.u32(..3) {
            let filler = rng.usize(..200);
            read += &bases(rng, filler);
            for base in primer.chars() {
                read += &match rng.usize(..30) {
                    edit @ ..3 => bases(rng, edit),
                    _ => base.to_string(),
                };
            }
        }
        input += &match is_fastq {
            true => format!("@r{number} x\n{read}\n+\n{}\n", "I".repeat(read.len())),
            false => format!(">r{number} x\n{read}\n"),
        };
    }
    let prices = Prices::uniform(
        rng.u32(..=len as u32 / 4),
        [[1, 1, 1], [1, 1, 1], [2, 2, 1]][rng.usize(..3)],
    );
    let (strands, mode) =
        (["", "--both-strands"][rng.usize(..2)], SEQUENCE_MODES[rng.usize(..SEQUENCE_MODES.len())]);
    let line = format!(
        "--sequences {strands} {mode} {} -j{} {primer}",
        cost_flags(&prices),
        rng.u32(1..3)
    );
    Call { arguments: words(&line).collect(), input: input.into_bytes() }
}
