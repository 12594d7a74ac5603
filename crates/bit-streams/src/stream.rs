//! One stream, and the operations on it that move bits.
//!
//! A stream is eight vectors. Offset `8b + r` of the chunk is bit `b` of vector `r`, so offset 19
//! is bit 2 of vector 3. A shift by one offset then renames seven of the vectors, and really shifts
//! only the eighth. The eight offsets that share a `b` are an *octet*.

use automaton_core::kernel::vector::Isa;
use automaton_core::kernel::vector::fearless_simd::prelude::*;
use automaton_core::kernel::{OnesList, list_ones};

pub(crate) type Stream<S> = [<S as Isa>::u64s; 8];

/// The symbols in a chunk.
pub(crate) const fn chunk_len<S: Isa>() -> usize {
    8 * 64 * S::u64s::LEN
}

#[inline(always)]
pub(crate) fn filled<S: Isa>(isa: S, word: u64) -> Stream<S> {
    [S::u64s::splat(isa, word); 8]
}

/// The offsets below `len`.
pub(crate) fn below<S: Isa>(isa: S, len: usize) -> Stream<S> {
    std::array::from_fn(|r| {
        let bits = (len + 7 - r) / 8;
        S::u64s::from_fn(isa, |word| ((1u128 << bits.saturating_sub(64 * word).min(64)) - 1) as u64)
    })
}

#[inline(always)]
pub(crate) fn bit<S: Isa>(stream: &Stream<S>, offset: usize) -> bool {
    stream[offset % 8].as_slice()[offset / 512] >> (offset / 8 % 64) & 1 == 1
}

/// The OR of the eight vectors: a bit for each run of eight offsets.
#[inline(always)]
pub(crate) fn summary<S: Isa>(s: &Stream<S>) -> S::u64s {
    (s[0] | s[1] | s[2]) | (s[3] | s[4] | s[5]) | (s[6] | s[7])
}

/// The bits of the eight offsets from `8 * octet`.
#[inline(always)]
pub(crate) fn octet<S: Isa>(stream: &Stream<S>, octet: usize) -> u64 {
    let (word, bit) = (octet / 64 % S::u64s::LEN, octet % 64);
    stream.iter().rfold(0, |bits, vector| bits << 1 | vector.as_slice()[word] >> bit & 1)
}

/// The number of each run of eight offsets that has a bit, ascending.
#[inline(always)]
pub(crate) fn busy_octets<'a, S: Isa>(stream: &Stream<S>, list: &'a mut OnesList) -> &'a [u16] {
    let len = if any::<S>(stream) { list_ones(summary::<S>(stream).as_slice(), list) } else { 0 };
    &list[..len]
}

#[inline(always)]
pub(crate) fn any<S: Isa>(stream: &Stream<S>) -> bool {
    !summary::<S>(stream).simd_eq(0).all_true()
}

/// Moves each bit on by one offset. The top bit of `carry` comes in at the first offset. The bit at
/// the last offset goes out as the top bit of the word that is returned.
#[inline(always)]
pub(crate) fn advance<S: Isa>(s: Stream<S>, carry: u64) -> (Stream<S>, u64) {
    let wrapped = s[7] << 1 | s[7].shift_elements_right::<1>(carry) >> 63;
    ([wrapped, s[0], s[1], s[2], s[3], s[4], s[5], s[6]], s[7].as_slice()[S::u64s::LEN - 1])
}

/// The least X with `X = advance(seeds | X & class)`: each seed runs on through the class.
///
/// It is an adder with carry look-ahead: runs of eight offsets are summarised, one long addition
/// carries between them, and the carries are spread back.
#[inline(always)]
pub(crate) fn match_star<S: Isa>(
    isa: S,
    seeds: &Stream<S>,
    class: &Stream<S>,
    carry: u64,
) -> (Stream<S>, u64) {
    let (mut starts, mut passes) = (seeds[0], class[0]);
    for r in 1..8 {
        starts = seeds[r] | starts & class[r];
        passes &= class[r];
    }
    let either = starts | passes;
    let sum = either + starts;
    let (overflows, full) = (sum.simd_lt(starts).to_bitmask(), sum.simd_eq(u64::MAX).to_bitmask());
    let carried = ((overflows << 1 | carry >> 63) + full) ^ full;
    let sum = S::mask64s::from_bitmask(isa, carried).select(sum + 1, sum);

    let mut result = [sum ^ either ^ starts; 8];
    for r in 1..8 {
        result[r] = seeds[r - 1] | result[r - 1] & class[r - 1];
    }
    (result, carried << (63 - S::u64s::LEN))
}

#[cfg(test)]
mod tests {
    use super::*;
    use automaton_core::Simd;
    use automaton_core::kernel::vector::{dispatch, level};
    use quickcheck::{Gen, QuickCheck};

    /// Runs of clear and set bits in turn, some long enough to carry across words.
    fn from_runs<S: Isa>(isa: S, runs: &[u8]) -> Stream<S> {
        let lengths = runs.iter().map(|&run| if run > 250 { 700 } else { usize::from(run % 9) });
        let bits = lengths.enumerate().flat_map(|(index, len)| vec![index % 2 == 1; len]);
        let mut stream = filled(isa, 0);
        for (at, set) in bits.take(chunk_len::<S>()).enumerate() {
            stream[at % 8].as_mut_slice()[at / 512] |= u64::from(set) << (at / 8 % 64);
        }
        stream
    }

    fn agrees<S: Isa>(isa: S, seeds: &[u8], class: &[u8], carry: bool) -> bool {
        let (seeds, class) = (from_runs(isa, seeds), from_runs(isa, class));
        let moved = advance::<S>(seeds, u64::from(carry) << 63);
        let run = match_star(isa, &seeds, &class, u64::from(carry) << 63);
        let (mut is_moved, mut is_run) = (carry, carry);
        let each = (0..chunk_len::<S>()).all(|at| {
            let same = bit::<S>(&moved.0, at) == is_moved && bit::<S>(&run.0, at) == is_run;
            is_moved = bit::<S>(&seeds, at);
            is_run = is_moved || is_run && bit::<S>(&class, at);
            same
        });
        let mut list = [0; _];
        let listed = busy_octets::<S>(&seeds, &mut list).iter().flat_map(|&number| {
            let (number, bits) = (usize::from(number), octet::<S>(&seeds, number.into()));
            (0..8).filter(move |r| bits >> r & 1 == 1).map(move |r| 8 * number + r)
        });
        each && listed.eq((0..chunk_len::<S>()).filter(|&at| bit::<S>(&seeds, at)))
            && (moved.1 >> 63 == 1, run.1 >> 63 == 1) == (is_moved, is_run)
    }

    #[test]
    fn bits_move_as_they_do_one_at_a_time() {
        fn property(seeds: Vec<u8>, class: Vec<u8>, carry: bool) -> bool {
            [Simd::Avx512, Simd::Avx2, Simd::None]
                .into_iter()
                .all(|simd| dispatch!(level(simd), isa => agrees(isa, &seeds, &class, carry)))
        }
        let mut check = QuickCheck::new().rng(Gen::from_size_and_seed(400, 1));
        check.quickcheck(property as fn(_, _, _) -> _);
    }
}
