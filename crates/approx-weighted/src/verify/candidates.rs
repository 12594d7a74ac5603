//! Where matches may end, and the matches that are found there.

use crate::model::Match;
use std::cmp::Reverse;

/// Offsets at which a match may end, at no less than a cost. Most are one end. They are
/// merged only to bound the memory, since trying an offset that is no end does no harm.
#[derive(Clone, Copy, Debug)]
pub(crate) struct EndRange {
    pub first: usize,
    pub last: usize,
    pub cost: u32,
}

/// A match that may be chosen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Candidate {
    pub hit: Match,
    /// What the rule for ties counts: its symbols, its gaps, or nothing.
    pub rank: usize,
    /// So many of the next offsets are the starts of others, with the same end and cost.
    pub run: usize,
}

impl Candidate {
    #[inline(always)]
    pub fn new(hit: Match, rank: usize) -> Self {
        Self { hit, rank, run: 0 }
    }

    /// The lesser comes first, under every rule.
    #[inline]
    pub fn order(&self) -> (u32, usize, usize, Reverse<usize>) {
        (self.hit.cost, self.rank, self.hit.start, Reverse(self.hit.end))
    }
}

/// Candidates as they are found.
#[derive(Debug, Default)]
pub(crate) struct Candidates {
    pub list: Vec<Candidate>,
    /// The greatest cost that is still wanted.
    pub max_cost: u32,
    /// Whether a cheaper one displaces the rest.
    pub only_cheapest: bool,
}

impl Candidates {
    pub fn restart(&mut self, max_cost: u32, only_cheapest: bool) {
        self.list.clear();
        (self.max_cost, self.only_cheapest) = (max_cost, only_cheapest);
    }

    /// It must cost at most `max_cost`.
    #[inline]
    pub fn push(&mut self, found: Candidate) {
        if self.only_cheapest && found.hit.cost < self.max_cost {
            self.list.clear();
            self.max_cost = found.hit.cost;
        }
        self.list.push(found);
    }

    /// The same, where the longest wins a tie. A loop has a match from each offset that it covers, and one run of
    /// starts then stands for them all.
    #[inline]
    pub fn push_longest(&mut self, hit: Match) {
        let next = Match { start: hit.start + 1, ..hit };
        match self.list.last_mut().filter(|last| self.only_cheapest && last.hit == next) {
            Some(last) => (last.hit, last.run) = (hit, last.run + 1),
            None => self.push(Candidate::new(hit, 0)),
        }
    }
}
