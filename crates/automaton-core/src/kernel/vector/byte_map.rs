//! A table from bytes to bytes that whole vectors are looked up in.
//!
//! Kernels use it to classify many bytes at once: each bit of an entry stands for one set. If bit 0
//! is `[0-9]` and bit 1 is `[0-9a-f]`, the bytes `7ax` give 3, 2 and 0.

use super::Isa;
use crate::kernel::support::ones;
use fearless_simd::prelude::*;
use fearless_simd::u8x16;

/// A function from bytes to bytes.
///
/// AVX-512 looks it up directly. Narrower vectors can only index 16 entries, so for them each bit
/// of the result is a union of rectangles, low nibbles × high nibbles. A *term* holds one
/// rectangle for each bit; a set such as `[a-z]` needs two.
#[derive(Clone, Debug)]
#[repr(C, align(64))]
pub struct ByteMap {
    table: [u8; 256],
    terms: Vec<Term>,
    /// How many of the terms, from the first, are needed for ASCII bytes.
    ascii_terms: usize,
}

/// Two tables of 16 entries. A byte's result is the entry of its low nibble ANDed with the entry of
/// its high nibble.
#[derive(Clone, Copy, Debug, Default)]
struct Term {
    low: [u8; 16],
    high: [u8; 16],
}

impl ByteMap {
    /// Tabulates `map`.
    pub fn new(map: impl Fn(u8) -> u8) -> Self {
        let mut table = [0; 256];
        table.iter_mut().zip(0..=u8::MAX).for_each(|(entry, byte)| *entry = map(byte));
        Self::of_table(table)
    }

    fn of_table(table: [u8; 256]) -> Self {
        let (mut terms, mut ascii_terms) = (Vec::<Term>::new(), 0);
        // For each bit of the result, how many distinct rows of 16 entries it has had so far. Its
        // nth distinct row is kept in the nth term.
        let mut counts = [0; 8];
        for (high, row) in table.as_chunks::<16>().0.iter().enumerate() {
            for shift in ones(&[row.iter().fold(0, |all, entry| all | entry).into()]) {
                let of_bit = |row: [u8; 16]| u128::from_ne_bytes(row) & (u128::MAX / 0xFF) << shift;
                let known =
                    terms[..counts[shift]].iter().position(|term| of_bit(term.low) == of_bit(*row));
                let index = known.unwrap_or(counts[shift]);
                counts[shift] = counts[shift].max(index + 1);
                terms.resize(terms.len().max(index + 1), Term::default());
                let term = &mut terms[index];
                term.low = (u128::from_ne_bytes(term.low) | of_bit(*row)).to_ne_bytes();
                term.high[high] |= 1 << shift;
                ascii_terms = ascii_terms.max(if high < 8 { index + 1 } else { 0 });
            }
        }
        Self { table, terms, ascii_terms }
    }

    /// The entry of one byte.
    #[inline]
    pub fn get(&self, byte: u8) -> u8 {
        self.table[usize::from(byte)]
    }

    /// For each of the first `count` bits of an entry, calls `each` with its number and with a mask
    /// of the bytes whose entries have it.
    #[inline(always)]
    pub fn masks<S: Isa>(
        &self,
        isa: S,
        bytes: &[u8; 64],
        count: usize,
        mut each: impl FnMut(usize, u64),
    ) {
        let (width, mut found) = (S::u8s::LEN, [S::u8s::splat(isa, 0); 4]);
        for (part, bytes) in found.iter_mut().zip(bytes.chunks_exact(width)) {
            [*part] = self.look_up(isa, [S::u8s::from_slice(isa, bytes)], false);
        }
        for bit in 0..count.min(8) {
            let mut mask = 0;
            for (index, part) in found[..64 / width].iter().enumerate() {
                mask |= (*part & (1u8 << bit)).simd_eq(1u8 << bit).to_bitmask() << (index * width);
            }
            each(bit, mask);
        }
    }

    /// The entries of all the bytes of `N` vectors. `ascii` promises that none is above 0x7F.
    #[inline(always)]
    pub fn look_up<S: Isa, const N: usize>(
        &self,
        isa: S,
        mut bytes: [S::u8s; N],
        ascii: bool,
    ) -> [S::u8s; N] {
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        if let Some(avx512) = isa.level().as_avx512() {
            for vector in &mut bytes {
                let found = super::x86::look_up_512(avx512, &self.table, vector.as_slice(), ascii);
                *vector = S::u8s::from_slice(isa, &found);
            }
            return bytes;
        }
        if !super::has_shuffle(isa) {
            for vector in &mut bytes {
                vector.as_mut_slice().iter_mut().for_each(|byte| *byte = self.get(*byte));
            }
            return bytes;
        }
        let terms = if ascii { &self.terms[..self.ascii_terms] } else { &self.terms };
        let mut found = [S::u8s::splat(isa, 0); N];
        let mut rows = bytes;
        for index in 0..N {
            rows[index] = (bytes[index].bitcast::<S::u64s>() >> 4).bitcast::<S::u8s>() & 0x0F;
            bytes[index] &= 0x0F;
        }
        for term in terms {
            let low = S::u8s::block_splat(u8x16::from_slice(isa, &term.low));
            let high = S::u8s::block_splat(u8x16::from_slice(isa, &term.high));
            for index in 0..N {
                found[index] |= low.swizzle_dyn_within_blocks(bytes[index])
                    & high.swizzle_dyn_within_blocks(rows[index]);
            }
        }
        found
    }
}

#[cfg(test)]
mod tests {
    use super::super::{dispatch, level};
    use super::*;
    use crate::Simd;
    use quickcheck::{Gen, QuickCheck};

    fn agrees<S: Isa>(isa: S, map: &ByteMap) -> bool {
        let all: Vec<u8> = (0..=255).collect();
        all.chunks(S::u8s::LEN).all(|bytes| {
            [false, bytes.is_ascii()].into_iter().all(|ascii| {
                let [found] = map.look_up(isa, [S::u8s::from_slice(isa, bytes)], ascii);
                found.as_slice().iter().copied().eq(bytes.iter().map(|&byte| map.get(byte)))
            })
        })
    }

    #[test]
    fn vectors_find_what_the_table_holds() {
        fn property(entries: Vec<(u8, u8)>) -> bool {
            let map = ByteMap::new(|byte| entries.iter().find(|e| e.0 == byte).map_or(0, |e| e.1));
            [Simd::Avx512, Simd::Avx2, Simd::None]
                .into_iter()
                .all(|simd| dispatch!(level(simd), isa => agrees(isa, &map)))
        }
        QuickCheck::new().rng(Gen::from_size_and_seed(300, 1)).quickcheck(property as fn(_) -> _);
    }
}
