//! The other strand of a nucleotide sequence.

use crate::input::Batch;
use anyhow::{Result, ensure};
use memchr::memchr2;

/// The complement of each IUPAC code, in its own case. Any other byte is its own.
const fn complements(partner_of_a: u8) -> [u8; 256] {
    let (codes, mut partners) = (b"ACGTURYKMBVDH", *b"?GCAAYRMKVBHD");
    partners[0] = partner_of_a;
    let mut table = [0; 256];
    let mut byte = 0;
    while byte < table.len() {
        table[byte] = byte as u8;
        byte += 1;
    }
    let mut index = 0;
    while index < codes.len() {
        table[codes[index] as usize] = partners[index];
        table[codes[index].to_ascii_lowercase() as usize] = partners[index].to_ascii_lowercase();
        index += 1;
    }
    table
}

static DNA: [u8; 256] = complements(b'T');
static RNA: [u8; 256] = complements(b'U');

/// Writes the reverse complement of each record at the same place as it has in the batch.
pub fn reverse_complement(batch: &Batch, reversed: &mut Vec<u8>) -> Result<()> {
    reversed.clear();
    for index in 0..batch.len() {
        let sequence = &batch.text[batch.range(index)];
        ensure!(
            index > 0 || !is_protein(sequence),
            "the record {} is a protein, which has no other strand: leave out --both-strands",
            String::from_utf8_lossy(batch.name(index))
        );
        let is_rna = memchr2(b'T', b't', sequence).is_none() && has_u(sequence);
        let table = if is_rna { &RNA } else { &DNA };
        reversed.extend((index > 0).then_some(b'\n'));
        reversed.extend(sequence.iter().rev().map(|&base| table[usize::from(base)]));
    }
    Ok(())
}

/// Six amino acids have letters that are no nucleotide code. They are a third of most proteins.
fn is_protein(sequence: &[u8]) -> bool {
    let sample = &sequence[..sequence.len().min(256)];
    10 * sample.iter().filter(|letter| b"EFILPQ".contains(&letter.to_ascii_uppercase())).count()
        > sample.len()
}

fn has_u(text: &[u8]) -> bool {
    memchr2(b'U', b'u', text).is_some()
}

/// A copy of the text with T for U, if it has any.
pub fn as_dna(text: &[u8]) -> Option<Vec<u8>> {
    let base = |&base: &u8| if base.eq_ignore_ascii_case(&b'U') { b'T' } else { base };
    has_u(text).then(|| text.iter().map(base).collect())
}
