//! The tables in `data/`, and the patterns that they cut from the corpora.

use crate::corpus::Corpora;
use anyhow::{Context, Result};
use fastrand::Rng;

/// The rows of a table in `data/` that has N columns, without its header.
pub fn rows<const N: usize>(name: &str) -> Result<Vec<[String; N]>> {
    let table = std::fs::read_to_string(crate::workload::data(name)).context(name.to_owned())?;
    let cells = |(line, number): (&str, usize)| {
        let cells = Vec::from_iter(line.split('\t').map(str::to_owned)).try_into();
        cells.ok().with_context(|| format!("{name}, line {number}: a row has {N} fields"))
    };
    table.lines().zip(1..).skip(1).map(cells).collect()
}

/// A pattern as it is written; or, for `CORPUS:OFFSET:LENGTH:PERCENT`, those bases of a corpus with
/// about that share of them edited.
pub fn pattern(corpora: &Corpora, written: &str) -> Result<String> {
    let [corpus, offset, len, percent] = written.split(':').collect::<Vec<_>>()[..] else {
        return Ok(written.to_owned());
    };
    let (offset, len, percent): (usize, usize, usize) =
        (offset.parse()?, len.parse()?, percent.parse()?);
    let bases = corpora.get(corpus)?.text.get(offset..offset + len).context("no such bases")?;
    let edited = damaged(&mut Rng::with_seed(offset as u64), bases, len * percent / 100);
    Ok(String::from_utf8(edited)?)
}

/// `bases` after so many random edits, half of them substitutions.
pub fn damaged(rng: &mut Rng, bases: &[u8], edits: usize) -> Vec<u8> {
    let mut bases = bases.to_vec();
    for _ in 0..edits {
        let (at, base) = (rng.usize(..bases.len()), b"ACGT"[rng.usize(..4)]);
        match rng.u32(..4) {
            0 => bases.insert(at, base),
            1 => _ = bases.remove(at),
            _ => bases[at] = if bases[at] == base { b"CGTA"[rng.usize(..4)] } else { base },
        }
    }
    bases
}
