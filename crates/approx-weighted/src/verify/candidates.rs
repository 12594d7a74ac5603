//! Where matches may end, and the matches that are found there.

use crate::model::{Match, Precedence, Ties};

/// A range of offsets at which a match may end, at no less than `cost`. Most ranges hold one end.
/// Ranges are merged only to bound the memory, which is safe because trying an offset that is no
/// end does no harm.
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
    /// The candidate also stands for `run` further matches with the same end and cost, whose starts
    /// follow its own, `stride` bytes apart.
    run: u32,
    stride: u32,
}

impl Candidate {
    #[inline(always)]
    pub fn new(hit: Match, rank: usize) -> Self {
        Self { hit, rank, run: 0, stride: 1 }
    }

    /// The first of the candidate's matches that doesn't start before `floor`.
    #[inline]
    pub fn first_from(&self, floor: usize) -> Option<Match> {
        let (behind, stride) = (floor.saturating_sub(self.hit.start), self.stride as usize);
        let skipped = |behind: usize| if behind == 0 { 0 } else { behind.next_multiple_of(stride) };
        (behind <= self.run as usize * stride)
            .then(|| Match { start: self.hit.start + skipped(behind), ..self.hit })
    }

    /// Takes in a match that starts one stride earlier and is otherwise the same, or returns
    /// `None`. The first match to be taken in sets the stride.
    #[inline]
    fn extend(&mut self, hit: Match) -> Option<()> {
        let stride = u32::try_from(self.hit.start.checked_sub(hit.start)?).ok()?;
        let is_alike = (hit.end, hit.cost) == (self.hit.end, self.hit.cost);
        (is_alike && stride > 0 && (self.run == 0 || stride == self.stride)).then_some(())?;
        (self.run, self.stride, self.hit) = (self.run.checked_add(1)?, stride, hit);
        Some(())
    }

    #[inline]
    pub fn precedence(&self) -> Precedence {
        self.hit.precedence(self.rank)
    }
}

/// Candidates as they are found.
#[derive(Debug, Default)]
pub(crate) struct Candidates {
    pub list: Vec<Candidate>,
    /// The greatest cost that is still wanted.
    pub max_cost: u32,
    /// Whether a cheaper candidate displaces all those that are listed.
    pub only_cheapest: bool,
}

impl Candidates {
    pub fn restart(&mut self, max_cost: u32, only_cheapest: bool) {
        self.list.clear();
        (self.max_cost, self.only_cheapest) = (max_cost, only_cheapest);
    }

    /// Adds a candidate, which must cost at most `max_cost`.
    #[inline]
    pub fn push(&mut self, found: Candidate) {
        if self.only_cheapest && found.hit.cost < self.max_cost {
            self.list.clear();
            self.max_cost = found.hit.cost;
        }
        self.list.push(found);
    }

    /// Adds a match that a sweep has found. A loop has a match from each symbol that it covers;
    /// where the longest wins a tie, one run of starts stands for them all.
    #[inline]
    pub fn push_swept(&mut self, ties: Ties, hit: Match, rank: usize) {
        let last = self.list.last_mut().filter(|_| self.only_cheapest && ties == Ties::Longest);
        if last.and_then(|last| last.extend(hit)).is_none() {
            self.push(Candidate::new(hit, rank));
        }
    }
}
