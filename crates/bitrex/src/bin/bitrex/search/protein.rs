//! Telling a protein from a nucleotide sequence.

use crate::input::Batch;
use anyhow::{Result, ensure};

/// Refuses a file whose first record, which is the first of `batch`, has no other strand.
pub fn refuse_protein(batch: &Batch) -> Result<()> {
    ensure!(
        !is_protein(&batch.text[batch.range(0)]),
        "the record {} is a protein, which has no other strand: leave out --both-strands",
        String::from_utf8_lossy(batch.name(0))
    );
    Ok(())
}

/// Six amino acids have letters that are no nucleotide code. They are a third of most proteins.
fn is_protein(sequence: &[u8]) -> bool {
    let sample = &sequence[..sequence.len().min(256)];
    10 * sample.iter().filter(|letter| b"EFILPQ".contains(&letter.to_ascii_uppercase())).count()
        > sample.len()
}
