//! Splitting the counters into the groups that index a table each (§5).
//!
//! One table over 12 counters at k = 2 would have 4¹² entries. Three tables over four counters each
//! have 256 entries apiece, and their results are combined with Min.

use super::packed::Packing;
use std::ops::Range;

/// The counters that index one table. A group lies within one word.
#[derive(Clone, Debug)]
pub(super) struct Group {
    pub cells: Range<usize>,
    pub word: usize,
    pub shift: u32,
    pub mask: u64,
    /// The group's bits when each of its counters is k + 1.
    pub idle: u64,
    /// The words of C that the group's entries can lower. An entry has these words of H, and then
    /// these words of J ∘ H.
    pub span: Range<usize>,
    /// Where the group's table starts in the array of all the tables.
    pub start: usize,
}

fn hull(a: Range<usize>, b: Range<usize>) -> Range<usize> {
    a.start.min(b.start)..a.end.max(b.end)
}

/// Groups of at most `size` counters, and the words of their tables in all. `spans` has the words
/// that each cell can lower.
pub(super) fn split(
    packing: &Packing,
    base: usize,
    spans: &[Range<usize>],
    size: usize,
) -> (Vec<Group>, usize) {
    let (mut groups, mut first, mut total) = (Vec::new(), 0, 0usize);
    while first < spans.len() || groups.is_empty() {
        let (word, shift) = packing.place(first);
        let count = size.min(spans.len().min((word + 1) * packing.per_word) - first);
        let mask = (1u64 << (count as u32 * (packing.value_bits + 1)).saturating_sub(1)) - 1;
        let span = spans[first..first + count].iter().cloned().fold(word..word + 1, hull);
        let words = base.saturating_pow(count as u32).saturating_mul(2 * span.len());
        groups.push(Group {
            cells: first..first + count,
            word,
            shift,
            mask,
            idle: packing.over & mask,
            span,
            start: total,
        });
        (first, total) = (first + count, total.saturating_add(words));
    }
    (groups, total)
}

/// Reads a group's counters as the digits of a number in base k + 2, so that a table has the
/// paper's (k + 2)^(m/t) entries and no gaps. Each round joins neighbouring digits in pairs.
#[derive(Clone, Debug)]
pub(super) struct Digits(Vec<Round>);

#[derive(Clone, Copy, Debug)]
struct Round {
    /// The lower digit of each pair, its bits, and its base.
    lower: u64,
    bits: u32,
    base: u64,
}

impl Digits {
    /// For groups of up to `size` counters.
    pub fn new(packing: &Packing, base: usize, size: usize) -> Self {
        let round = |round: u32| {
            let bits = (packing.value_bits + 1) << round;
            let lower = (0..64)
                .step_by(2 * bits as usize)
                .fold(0, |all, at| all | ((1u64 << bits) - 1) << at);
            Round { lower, bits, base: (base as u64).pow(1 << round) }
        };
        Self((0..size.min(packing.per_word).next_power_of_two().ilog2()).map(round).collect())
    }

    #[inline(always)]
    pub fn number(&self, counters: u64) -> usize {
        let join = |digits: u64, round: &Round| {
            (digits & round.lower) + (digits >> round.bits & round.lower) * round.base
        };
        self.0.iter().fold(counters, join) as usize
    }

    pub fn rounds(&self) -> usize {
        self.0.len()
    }
}

/// Sorts the groups into *teams*, whose members never lower the same counter. Each group goes to
/// the first team that it fits. `touched` has a bit for each counter that a group can lower, in the
/// form of an entry.
pub(super) fn form_teams(
    groups: Vec<Group>,
    touched: &[Vec<u64>],
    words: usize,
) -> Vec<Vec<Group>> {
    let mut teams: Vec<(Vec<Group>, Vec<u64>)> = Vec::new();
    for (group, touched) in groups.into_iter().zip(touched) {
        let places =
            || group.span.clone().chain(group.span.clone().map(|word| words + word)).zip(touched);
        let free =
            teams.iter().position(|team| places().all(|(word, bits)| team.1[word] & bits == 0));
        let index = free.unwrap_or_else(|| {
            teams.push((Vec::new(), vec![0; 2 * words]));
            teams.len() - 1
        });
        places().for_each(|(word, bits)| teams[index].1[word] |= bits);
        teams[index].0.push(group);
    }
    teams.into_iter().map(|team| team.0).collect()
}
