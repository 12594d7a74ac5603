//! The other strand of a nucleotide sequence.

use crate::input::{Batch, make_room};
use anyhow::{Result, ensure};
use automaton_core::Simd;
use automaton_core::kernel::vector::fearless_simd::prelude::*;
use automaton_core::kernel::vector::{self, ByteMap, Isa, dispatch};
use memchr::memchr2;
use std::sync::LazyLock;

/// The complement of each IUPAC code, in its own case. Any other byte is its own.
fn complements(partner_of_a: u8) -> ByteMap {
    let (codes, mut partners) = (b"ACGTURYKMBVDH", *b"?GCAAYRMKVBHD");
    partners[0] = partner_of_a;
    // The map holds what changes, which is 0 for most bytes and so is quick to look up.
    ByteMap::new(|byte| {
        let index = codes.iter().position(|&code| code == byte.to_ascii_uppercase());
        index.map_or(0, |index| codes[index] ^ partners[index])
    })
}

/// For DNA, and for RNA.
static COMPLEMENTS: LazyLock<[ByteMap; 2]> = LazyLock::new(|| [b'T', b'U'].map(complements));

/// Writes the reverse complement of each record at the same place as it has in the batch.
pub fn reverse_complement(batch: &Batch, reversed: &mut Vec<u8>) {
    _ = make_room(reversed, batch.text.capacity());
    reversed.resize(batch.text.len(), 0);
    for range in (0..batch.len()).map(|index| batch.range(index)) {
        reversed.get_mut(range.end).into_iter().for_each(|wall| *wall = b'\n');
        let sequence = &batch.text[range.clone()];
        let is_rna = memchr2(b'T', b't', sequence).is_none() && has_u(sequence);
        let map = &COMPLEMENTS[usize::from(is_rna)];
        dispatch!(vector::level(Simd::Auto), isa => turn(isa, map, sequence, &mut reversed[range]));
    }
}

#[inline(always)]
fn turn<S: Isa>(isa: S, map: &ByteMap, sequence: &[u8], out: &mut [u8]) {
    let width = S::u8s::LEN;
    if sequence.len() < width {
        return out
            .iter_mut()
            .zip(sequence.iter().rev())
            .for_each(|(out, &base)| *out = base ^ map.get(base));
    }
    // The last vector overlaps the one before.
    for at in (0..sequence.len() - width).step_by(width).chain([sequence.len() - width]) {
        let bases = S::u8s::from_slice(isa, &sequence[sequence.len() - at - width..][..width]);
        let [change] = map.look_up(isa, [bases], false);
        (bases ^ change).reverse().store_slice(&mut out[at..at + width]);
    }
}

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

fn has_u(text: &[u8]) -> bool {
    memchr2(b'U', b'u', text).is_some()
}

/// A copy of the text with T for U, if it has any.
pub fn as_dna(text: &[u8]) -> Option<Vec<u8>> {
    let base = |&base: &u8| if base.eq_ignore_ascii_case(&b'U') { b'T' } else { base };
    has_u(text).then(|| text.iter().map(base).collect())
}

#[cfg(test)]
mod tests {
    use super::*;
    use quickcheck::{Gen, QuickCheck};

    #[test]
    fn vectors_turn_a_sequence_as_one_base_at_a_time_does() {
        fn property(sequence: Vec<u8>) -> bool {
            let pairs = b"ATCGGCTAUARYYRKMMKBVVBDHHDatcggctauaryyrkmmkbvvbdhhd".as_chunks::<2>().0;
            let partner =
                |&base: &u8| pairs.iter().find(|pair| pair[0] == base).map_or(base, |p| p[1]);
            [Simd::Avx512, Simd::Avx2, Simd::None].into_iter().all(|simd| {
                let mut out = vec![0; sequence.len()];
                dispatch!(vector::level(simd), isa => turn(isa, &COMPLEMENTS[0], &sequence, &mut out));
                out.into_iter().eq(sequence.iter().rev().map(partner))
            })
        }
        QuickCheck::new().rng(Gen::from_size_and_seed(300, 1)).quickcheck(property as fn(_) -> _);
    }
}
