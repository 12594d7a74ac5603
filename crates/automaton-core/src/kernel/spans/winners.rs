//! Choosing spans that don't overlap from many that do.
//!
//! The choice is greedy, by length less cost. If `0..6` costs 1 and `4..8` costs 0, their scores
//! are 5 and 4. So `0..6` wins, and `4..8` is dropped because it overlaps the winner.

use crate::kernel::pattern::Encoding;
use std::ops::Range;

/// The bytes that the spans chosen so far cover.
#[derive(Debug, Default)]
pub struct CoveredBytes {
    first: usize,
    bits: Vec<u64>,
}

impl CoveredBytes {
    /// Readies the set for spans within the range `bytes`, with no byte covered.
    pub fn reset(&mut self, bytes: Range<usize>) {
        self.first = bytes.start;
        self.bits.clear();
        self.bits.resize(bytes.len().div_ceil(64), 0);
    }

    /// Covers a span, which must not be empty, unless one of its bytes is covered already. Returns
    /// whether it did.
    #[inline]
    pub fn take(&mut self, span: Range<usize>) -> bool {
        let (first, last) = (span.start - self.first, span.end - 1 - self.first);
        let mask = |word: usize| {
            let from = u64::MAX << if word == first / 64 { first % 64 } else { 0 };
            from & u64::MAX >> if word == last / 64 { 63 - last % 64 } else { 0 }
        };
        let words = first / 64..last / 64 + 1;
        let is_free = words.clone().all(|word| self.bits[word] & mask(word) == 0);
        if is_free {
            words.for_each(|word| self.bits[word] |= mask(word));
        }
        is_free
    }
}

/// Chooses hits that don't overlap. The first winner is the hit whose length in symbols less its
/// cost is greatest, then the cheapest, then the leftmost. Hits with the winner's span and cost win
/// with it. Every other hit that overlaps the winner is dropped, and the rule is applied again to
/// the rest.
#[derive(Debug, Default)]
pub struct OverlapResolver {
    /// For each hit: its cost less its length, its cost, its start, its end and its index. The best
    /// hit sorts first.
    ranked: Vec<(i64, u32, usize, usize, usize)>,
    has_won: Vec<bool>,
    taken: CoveredBytes,
}

impl OverlapResolver {
    /// `hits` are in the order of their starts in `text`, and `view` gives the span and the cost of
    /// each. The winners keep their order. An empty span never wins.
    pub fn keep_winners<T>(
        &mut self,
        hits: &mut Vec<T>,
        text: &[u8],
        encoding: Encoding,
        view: impl Fn(&T) -> (Range<usize>, u32),
    ) {
        self.has_won.clear();
        self.has_won.resize(hits.len(), false);
        let mut covered = 0..0;
        for (index, hit) in hits.iter().enumerate() {
            let (span, cost) = view(hit);
            if span.start >= covered.end {
                self.settle(std::mem::replace(&mut covered, span.clone()));
            }
            covered.end = covered.end.max(span.end);
            let symbols = encoding.count(&text[span.clone()]) as i64;
            let rank = (i64::from(cost) - symbols, cost, span.start, span.end, index);
            self.ranked.extend((symbols > 0).then_some(rank));
        }
        self.settle(covered);
        let mut has_won = self.has_won.iter();
        hits.retain(|_| has_won.next() == Some(&true));
    }

    /// Chooses the winners among the hits in `ranked`, which all lie within `bytes`.
    fn settle(&mut self, bytes: Range<usize>) {
        self.ranked.sort_unstable();
        self.taken.reset(bytes);
        for tied in self.ranked.chunk_by(|a, b| (a.1, a.2, a.3) == (b.1, b.2, b.3)) {
            if self.taken.take(tied[0].2..tied[0].3) {
                tied.iter().for_each(|hit| self.has_won[hit.4] = true);
            }
        }
        self.ranked.clear();
    }
}
