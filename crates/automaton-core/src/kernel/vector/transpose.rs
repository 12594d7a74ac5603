//! Laying stretches of text side by side, one in each byte lane.
//!
//! A kernel that runs many stretches at once needs the tth byte of each in one vector. The
//! stretches `abc…` and `xyz…` become the vectors `ax…`, `by…` and `cz…`. That is the transposition
//! of a matrix of bytes.

use super::Isa;
use fearless_simd::prelude::*;
use fearless_simd::u8x16;

/// How many bytes of each stretch one call takes: a cache line.
pub const COLUMNS: usize = 64;

/// Sets lane `l` of `columns[t]` to `text[l * COLUMNS + t]`, and returns the OR of all the columns.
/// `meanwhile` is called four times on the way, so that prefetches can be spread out.
#[inline(always)]
pub fn transpose<S: Isa>(
    isa: S,
    text: &[u8],
    columns: &mut [S::u8s; COLUMNS],
    mut meanwhile: impl FnMut(),
) -> S::u8s {
    let text = &text[..S::u8s::LEN * COLUMNS];
    let mut any = S::u8s::splat(isa, 0);
    // Each 16-byte block of a vector holds a 16 × 16 square, which four rounds of zips transpose.
    for (part, columns) in columns.as_chunks_mut::<16>().0.iter_mut().enumerate() {
        meanwhile();
        let mut rows = [any; 16];
        for (index, row) in rows.iter_mut().enumerate() {
            *row = gather(isa, &text[index * COLUMNS + 16 * part..], 16 * COLUMNS);
            any |= *row;
        }
        *columns = round(isa, round(isa, round(isa, round(isa, rows))));
    }
    any
}

/// A vector of 16-byte pieces that start `stride` apart.
#[inline(always)]
fn gather<S: Isa>(isa: S, text: &[u8], stride: usize) -> S::u8s {
    if S::u8s::LEN == 16 {
        return S::u8s::from_slice(isa, &text[..16]);
    }
    let low = piece(isa, text, 0).combine(piece(isa, text, stride));
    if S::u8s::LEN == 32 {
        return S::u8s::from_slice(isa, low.as_slice());
    }
    let high = piece(isa, text, 2 * stride).combine(piece(isa, text, 3 * stride));
    S::u8s::from_slice(isa, low.combine(high).as_slice())
}

#[inline(always)]
fn piece<S: Isa>(isa: S, text: &[u8], at: usize) -> u8x16<S> {
    u8x16::from_slice(isa, &text[at..][..16])
}

#[inline(always)]
fn round<S: Isa>(isa: S, rows: [S::u8s; 16]) -> [S::u8s; 16] {
    let mut zipped = rows;
    for index in 0..8 {
        [zipped[2 * index], zipped[2 * index + 1]] = zip_blocks(isa, rows[index], rows[index + 8]);
    }
    zipped
}

#[inline(always)]
#[allow(unused_variables, reason = "only x86 has vectors of several blocks")]
fn zip_blocks<S: Isa>(isa: S, a: S::u8s, b: S::u8s) -> [S::u8s; 2] {
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    if let Some(avx512) = isa.level().as_avx512() {
        let [low, high] = super::x86::zip_blocks_512(avx512, a.as_slice(), b.as_slice());
        return [S::u8s::from_slice(isa, &low), S::u8s::from_slice(isa, &high)];
    } else if let Some(avx2) = isa.level().as_avx2() {
        let [low, high] = super::x86::zip_blocks_256(avx2, a.as_slice(), b.as_slice());
        return [S::u8s::from_slice(isa, &low), S::u8s::from_slice(isa, &high)];
    }
    [a.zip_low(b), a.zip_high(b)]
}

#[cfg(test)]
mod tests {
    use super::super::{dispatch, level};
    use super::*;
    use crate::Simd;

    fn check<S: Isa>(isa: S) {
        let text: Vec<u8> =
            (0..4096u32).map(|i| (i.wrapping_mul(0x9E37_79B9) >> 24) as u8).collect();
        let mut columns = [S::u8s::splat(isa, 0); COLUMNS];
        transpose(isa, &text, &mut columns, || ());
        for (column, vector) in columns.iter().enumerate() {
            let plain: Vec<u8> =
                (0..S::u8s::LEN).map(|lane| text[lane * COLUMNS + column]).collect();
            assert_eq!(vector.as_slice(), plain);
        }
    }

    #[test]
    fn each_lane_holds_its_stretch() {
        for simd in [Simd::Avx512, Simd::Avx2, Simd::None] {
            dispatch!(level(simd), isa => check(isa));
        }
    }
}
