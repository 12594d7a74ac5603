//! A vector search for a few [needles](super::needles) at once.
//!
//! A probe tests a few bytes of each needle at a whole vector of offsets, and compares the needles
//! in full only where that test passes. `cat|dog` gets a [`ByteProbe`]. `cordoba` with accents
//! ignored gets a [`SymbolProbe`], since its bytes have no fixed offsets.

use super::byte_probe::ByteProbe;
use super::misses::MISS_COST;
use super::symbol_probe::SymbolProbe;

/// A vector search for needles, which tests either their bytes or their symbols.
#[derive(Debug)]
pub(crate) enum Probe {
    Bytes(ByteProbe),
    Symbols(SymbolProbe),
}

impl Probe {
    pub fn bytes(&self) -> usize {
        match self {
            Self::Bytes(probe) => probe.bytes(),
            Self::Symbols(rows) => rows.bytes(),
        }
    }

    /// Roughly the processor cycles to search `bytes` bytes.
    pub(super) fn cycles(&self, bytes: usize) -> usize {
        match self {
            Self::Bytes(probe) => probe.cycles(bytes),
            Self::Symbols(rows) => rows.cycles(bytes),
        }
    }

    /// The first offset from `from` where a needle may start; or, as an error, the offset from
    /// which too few bytes are left to tell. The cost of any false candidates is added to `steps`.
    #[inline]
    pub fn find(&self, bytes: &[u8], from: usize, steps: &mut usize) -> Result<usize, usize> {
        let mut misses = 0;
        let found = match self {
            Self::Bytes(probe) => probe.find(bytes, from, &mut misses),
            Self::Symbols(rows) => rows.find(bytes, from, &mut misses),
        };
        *steps += MISS_COST * misses;
        found
    }

    /// The first offset where a needle may start. It is for a text no longer than a few vectors,
    /// and searches up to the very end.
    #[inline]
    pub fn first_in(&self, bytes: &[u8]) -> Option<usize> {
        match self {
            Self::Bytes(probe) => probe.first_in(bytes),
            Self::Symbols(rows) => rows.first_in(bytes),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::factors;
    use super::*;
    use crate::kernel::pattern::Pattern;
    use crate::{Class, Expr, Options, Simd};
    use quickcheck::{Gen, QuickCheck};

    /// The letters of one family are one class of the pattern.
    const FAMILIES: [&str; 8] = ["q", "xX", "zź", "jĵǰ", "kḱ𝐤", "vṽ", "ж", "QÕ"];

    fn family(index: &u8) -> &'static str {
        FAMILIES[usize::from(*index) % FAMILIES.len()]
    }

    /// Where the words start, by trying each offset.
    fn starts(words: &[Vec<u8>], text: &str) -> Vec<usize> {
        let is_at = |word: &Vec<u8>, at: usize| {
            let mut rest = text[at..].chars();
            word.iter().all(|index| rest.next().is_some_and(|next| family(index).contains(next)))
        };
        let offsets = text.char_indices().map(|(at, _)| at);
        offsets.filter(|&at| words.iter().any(|word| is_at(word, at))).collect()
    }

    #[test]
    fn a_probe_passes_over_no_word() {
        fn property(letters: (u64, u64, u64), count: u8, pieces: Vec<(u8, u64)>) -> bool {
            let words = [letters.0, letters.1, letters.2].map(|bits| {
                let bits = bits.wrapping_mul(0x9E37_79B9_7F4A_7C15);
                (bits >> 3).to_le_bytes()[..3 + bits as usize % 5].to_vec()
            });
            let words = &words[..=usize::from(count) % 3];
            let mut text = String::new();
            for (kind, bits) in pieces {
                let word = &words[usize::from(kind) % words.len()];
                for (at, index) in word[..word.len() - usize::from(kind % 5 > 1)].iter().enumerate()
                {
                    text.extend(
                        family(index).chars().cycle().nth((bits >> (4 * at)) as usize % 16),
                    );
                }
                text += &" ".repeat((bits >> 58) as usize % 3 * usize::from(kind % 40));
            }
            let class = |index| Expr::class(Class::chars(family(index).chars().map(|c| c..=c)));
            let expr = Expr::union(words.iter().map(|word| Expr::concat(word.iter().map(class))));
            let (expected, bytes) = (starts(words, &text), text.as_bytes());
            let agrees = |probe: &Probe| {
                expected.iter().zip([0].iter().chain(&expected)).all(|(&start, &from)| {
                    let (Ok(found) | Err(found)) = probe.find(bytes, start.min(from + 1), &mut 0);
                    let len = words
                        .iter()
                        .filter(|word| {
                            starts(std::slice::from_ref(word), &text[start..]).first() == Some(&0)
                        })
                        .map(Vec::len)
                        .min();
                    let end = text[start..]
                        .char_indices()
                        .nth(len.unwrap() + start % 3)
                        .map_or(text.len(), |(at, _)| start + at);
                    let page = start - start % (1 + start % 7 * 15)..end;
                    let first = probe.first_in(&bytes[page.clone()]);
                    found <= start && first.is_some_and(|first| page.start + first <= start)
                })
            };
            [Simd::Avx512, Simd::Avx2].into_iter().all(|simd| {
                let options = Options { simd, ..Options::default() };
                let pattern = Pattern::compile(&expr, &options, &[], Ok).unwrap();
                factors(&pattern, 1.0)
                    .iter()
                    .filter(|factor| factor.max_before == Some(0))
                    .all(|factor| agrees(&factor.probe))
            })
        }
        let mut check = QuickCheck::new().rng(Gen::from_size_and_seed(60, 1)).tests(400);
        check.quickcheck(property as fn(_, _, _) -> _);
    }
}
