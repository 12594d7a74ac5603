//! From text to the streams of its classes, eight classes at a time. In the text `banana`, the
//! stream of `[an]` is `011111`.
//!
//! The chunk is transposed once, so that lane `l` holds its `l`th run of 64 symbols. A look-up
//! then gives each symbol a byte with a bit for each class of a group, and an 8 × 8 exchange of
//! bits between vectors sorts those bits into streams.

use crate::prefetch::Prefetcher;
use crate::stream::Stream;
use automaton_core::kernel::vector::fearless_simd::prelude::*;
use automaton_core::kernel::vector::{ByteMap, COLUMNS, CodeSet, Isa};

pub(crate) const GROUP: usize = 8;

/// Up to [`GROUP`] classes whose streams are made together.
#[derive(Debug)]
pub(crate) struct Group {
    map: ByteMap,
    len: usize,
}

impl Group {
    pub fn new(sets: &[CodeSet]) -> Self {
        let bits =
            |code| sets.iter().rfold(0, |bits, set| bits << 1 | u8::from(set.contains(code)));
        Self { map: ByteMap::new(bits), len: sets.len() }
    }

    /// Fills one stream for each class. `ascii` promises that no code is above 0x7F.
    #[inline(always)]
    pub fn fill<S: Isa>(
        &self,
        isa: S,
        columns: &[S::u8s; COLUMNS],
        ascii: bool,
        streams: &mut [Stream<S>],
        prefetcher: &mut Prefetcher<'_>,
    ) {
        match self.len {
            ..=2 => self.fill_by::<S, 2>(isa, columns, ascii, streams, prefetcher),
            3..=4 => self.fill_by::<S, 4>(isa, columns, ascii, streams, prefetcher),
            _ => self.fill_by::<S, 8>(isa, columns, ascii, streams, prefetcher),
        }
    }

    #[inline(always)]
    fn fill_by<S: Isa, const N: usize>(
        &self,
        isa: S,
        columns: &[S::u8s; COLUMNS],
        ascii: bool,
        streams: &mut [Stream<S>],
        prefetcher: &mut Prefetcher<'_>,
    ) {
        let streams = &mut streams[..N];
        #[allow(clippy::needless_range_loop, reason = "r indexes each stream, not the list")]
        for r in 0..8 {
            prefetcher.fetch(isa, S::u8s::LEN / 16);
            let at = |j: usize| 8 * j + r;
            let [a, b, c, d] = self.map.look_up(
                isa,
                [columns[at(0)], columns[at(1)], columns[at(2)], columns[at(3)]],
                ascii,
            );
            let [e, f, g, h] = self.map.look_up(
                isa,
                [columns[at(4)], columns[at(5)], columns[at(6)], columns[at(7)]],
                ascii,
            );
            let mut bits = [
                a.bitcast(),
                b.bitcast(),
                c.bitcast(),
                d.bitcast(),
                e.bitcast(),
                f.bitcast(),
                g.bitcast(),
                h.bitcast(),
            ];
            exchange::<S, N, 4>(&mut bits, 0x0F0F_0F0F_0F0F_0F0F);
            exchange::<S, N, 2>(&mut bits, 0x3333_3333_3333_3333);
            exchange::<S, N, 1>(&mut bits, 0x5555_5555_5555_5555);
            for class in 0..N {
                streams[class][r] = bits[class];
            }
        }
    }
}

/// One round of the 8 × 8 transposition, between vectors and bits that are `BY` apart. With only
/// `N` classes the high bits are empty, and the early rounds merely merge.
#[inline(always)]
fn exchange<S: Isa, const N: usize, const BY: usize>(bits: &mut [S::u64s; 8], low: u64) {
    for index in 0..8 {
        if index & BY != 0 || index >= N.max(BY) {
            continue;
        }
        let (a, b) = (bits[index], bits[index + BY]);
        if N <= BY {
            bits[index] = a | b << BY as u32;
        } else if S::u64s::LEN == 8 {
            // With AVX-512, one instruction selects bits from two vectors by a mask.
            bits[index] = a & low | (b << BY as u32) & !low;
            bits[index + BY] = (a >> BY as u32) & low | b & !low;
        } else {
            let differ = (a >> BY as u32 ^ b) & low;
            (bits[index], bits[index + BY]) = (a ^ differ << BY as u32, b ^ differ);
        }
    }
}
