//! Lists and the texts to search for them, drawn by a seed and written to files.

use crate::corpus::Corpora;
use crate::drawn::Source;
use anyhow::Result;
use fastrand::Rng;
use std::collections::BTreeSet;
use std::fmt::Write;
use std::path::PathBuf;

/// Writes a file, in place of the last of that name.
pub fn file(name: &str, text: &str) -> Result<PathBuf> {
    let path = crate::target_dir().join("lists").join(name);
    std::fs::create_dir_all(crate::target_dir().join("lists"))?;
    std::fs::write(&path, text)?;
    Ok(path)
}

pub fn bases(rng: &mut Rng, len: usize) -> String {
    (0..len).map(|_| char::from(b"ACGT"[rng.usize(..4)])).collect()
}

/// So many distinct values, in no order.
fn distinct(rng: &mut Rng, count: usize, mut draw: impl FnMut(&mut Rng) -> String) -> Vec<String> {
    let mut all = BTreeSet::new();
    while all.len() < count {
        all.insert(draw(rng));
    }
    let mut all = Vec::from_iter(all);
    rng.shuffle(&mut all);
    all
}

pub fn barcodes(rng: &mut Rng, count: usize, len: usize) -> Vec<String> {
    distinct(rng, count, |rng| bases(rng, len))
}

/// Pieces of the DNA corpus.
pub fn sequences(
    corpora: &Corpora,
    rng: &mut Rng,
    count: usize,
    len: usize,
) -> Result<Vec<String>> {
    let genomes = &corpora.get("dna")?.text;
    let piece = |rng: &mut Rng| loop {
        let piece = &genomes[rng.usize(..genomes.len() - len)..][..len];
        if piece.iter().all(|base| b"ACGT".contains(base)) {
            break String::from_utf8_lossy(piece).into_owned();
        }
    };
    Ok(distinct(rng, count, piece))
}

/// FASTQ with an entry of the list in each read, which `around` makes the whole of. One in ten has
/// a wrong base there.
pub fn reads(
    rng: &mut Rng,
    list: &[String],
    count: usize,
    around: impl Fn(&mut Rng, &str) -> String,
) -> String {
    let mut reads = String::new();
    for number in 0..count {
        let mut entry = list[rng.usize(..list.len())].clone();
        if rng.u32(..10) == 0 {
            let at = rng.usize(..entry.len());
            entry.replace_range(at..=at, if &entry[at..=at] == "A" { "C" } else { "A" });
        }
        let read = around(rng, &entry);
        _ = writeln!(reads, "@read{number}\n{read}\n+\n{}", "I".repeat(read.len()));
    }
    reads
}

/// The table that guide-counter reads.
pub fn library(list: &[String]) -> String {
    let rows = list
        .iter()
        .enumerate()
        .map(|(number, bases)| format!("g{number}\t{bases}\tgene{}\n", number / 4));
    String::from_iter(["name\tsequence\tgene\n".to_owned()].into_iter().chain(rows))
}

/// Distinct words of a corpus, in small letters.
pub fn words(corpora: &Corpora, name: &str, rng: &mut Rng, count: usize) -> Result<Vec<String>> {
    let text = String::from_utf8_lossy(&corpora.get(name)?.text).to_lowercase();
    let words = text.split(|symbol: char| !symbol.is_alphabetic());
    let mut all =
        Vec::from_iter(BTreeSet::from_iter(words.filter(|word| word.chars().count() > 2)));
    rng.shuffle(&mut all);
    Ok(all.into_iter().take(count).map(str::to_owned).collect())
}

/// Names of two words, in which first names repeat as they do in life.
pub fn names(words: &[String], rng: &mut Rng, count: usize) -> Vec<String> {
    distinct(rng, count, |rng| {
        let most = rng.usize(1..=2000);
        format!("{} {}", words[rng.usize(..most)], words[rng.usize(..words.len())])
    })
}

/// One entry a line, each with up to two edits.
pub fn fields(source: &mut Source<'_>, list: &[String], count: usize) -> String {
    let field = |_| {
        let (entry, edits) = (&list[source.rng.usize(..list.len())], source.rng.usize(..3));
        source.damaged(entry, edits) + "\n"
    };
    (0..count).map(field).collect()
}
