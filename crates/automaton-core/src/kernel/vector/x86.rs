//! The few x86 instructions that `fearless_simd` has no portable name for.
//!
//! Each function takes a token, such as `Avx512`, that proves that the processor has the
//! instructions. So none needs `unsafe`.

#[cfg(target_arch = "x86")]
use std::arch::x86::*;
#[cfg(target_arch = "x86_64")]
use std::arch::x86_64::*;

use fearless_simd::prelude::*;
use fearless_simd::{kernel, u8x32, u8x64};

kernel!(
    #[inline(always)]
    pub(super) fn prefetch(sse2: Sse2, bytes: &[u8], at: usize) {
        _mm_prefetch::<_MM_HINT_T0>(bytes.as_ptr().wrapping_add(at).cast());
    }
);

kernel!(
    /// Interleaves the bytes of two vectors within each 16-byte block.
    #[inline(always)]
    pub(super) fn zip_blocks_256(avx2: Avx2, a: &[u8], b: &[u8]) -> [[u8; 32]; 2] {
        let (a, b) = (u8x32::from_slice(avx2, a).into(), u8x32::from_slice(avx2, b).into());
        let low: u8x32<_> = _mm256_unpacklo_epi8(a, b).simd_into(avx2);
        let high: u8x32<_> = _mm256_unpackhi_epi8(a, b).simd_into(avx2);
        [low.into(), high.into()]
    }
);

kernel!(
    /// Interleaves the bytes of two vectors within each 16-byte block.
    #[inline(always)]
    pub(super) fn zip_blocks_512(avx512: Avx512, a: &[u8], b: &[u8]) -> [[u8; 64]; 2] {
        let (a, b) = (u8x64::from_slice(avx512, a).into(), u8x64::from_slice(avx512, b).into());
        let low: u8x64<_> = _mm512_unpacklo_epi8(a, b).simd_into(avx512);
        let high: u8x64<_> = _mm512_unpackhi_epi8(a, b).simd_into(avx512);
        [low.into(), high.into()]
    }
);

kernel!(
    /// Looks each byte up in a table of 256; with `ascii`, only its low seven bits.
    #[inline(always)]
    pub(super) fn look_up_512(
        avx512: Avx512,
        table: &[u8; 256],
        bytes: &[u8],
        ascii: bool,
    ) -> [u8; 64] {
        let bytes: __m512i = u8x64::from_slice(avx512, bytes).into();
        let quarter = |index: usize| u8x64::from_slice(avx512, &table[64 * index..][..64]).into();
        let mut found = _mm512_permutex2var_epi8(quarter(0), bytes, quarter(1));
        if !ascii {
            let high = _mm512_permutex2var_epi8(quarter(2), bytes, quarter(3));
            found = _mm512_mask_blend_epi8(_mm512_movepi8_mask(bytes), found, high);
        }
        let found: u8x64<_> = found.simd_into(avx512);
        found.into()
    }
);
