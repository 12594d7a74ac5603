//! One pass of some [`Counters`] from many offsets at once, for any pattern and costs.
//!
//! Each counter carries, below its cost, the offset that its match began at. So the pass gives the
//! best non-empty match at each offset that it reaches, in O(m) time a symbol at worst. Where
//! nothing is alive it jumps to the next offset to begin at.

use super::candidates::{Candidate, Candidates};
use super::{Match, Ties};
use crate::circuit::Direction;
use crate::text::Text;
use crate::weight::{Counters, Weight};

/// A weight whose low bits tell how far into the pass its match began.
pub(super) trait Tagged: Weight {
    /// What a gap adds to it.
    fn gap(ties: Ties) -> Self;
    /// The weight of a match that begins after so many bytes and symbols.
    fn begun(ties: Ties, bytes: usize, symbols: usize) -> Self;
    /// The bytes after which it began, and its rank once the pass has read `symbols`.
    fn parts(self, ties: Ties, symbols: usize) -> (usize, usize);
}

/// For [`Ties::Longest`], and passes of under this many bytes.
pub(super) const NARROW_BYTES: usize = 1 << 30;

impl Tagged for u64 {
    fn gap(_: Ties) -> Self {
        0
    }

    fn begun(_: Ties, bytes: usize, _: usize) -> Self {
        bytes as u64
    }

    fn parts(self, _: Ties, _: usize) -> (usize, usize) {
        (self as usize % NARROW_BYTES, 0)
    }
}

/// Between the cost and the bytes stands one more field, for the rule.
const FIELD: u32 = 47;
const FULL: u128 = (1 << FIELD) - 1;

impl Tagged for u128 {
    fn gap(ties: Ties) -> Self {
        u128::from(ties == Ties::FewestGaps) << FIELD
    }

    fn begun(ties: Ties, bytes: usize, symbols: usize) -> Self {
        let later_first = if ties == Ties::Shortest { FULL - symbols as u128 } else { 0 };
        later_first << FIELD | bytes as u128
    }

    fn parts(self, ties: Ties, symbols: usize) -> (usize, usize) {
        let field = self >> FIELD & FULL;
        let rank = if ties == Ties::Shortest { symbols as u128 - (FULL - field) } else { field };
        ((self & FULL) as usize, rank as usize)
    }
}

/// What a pass runs on.
#[derive(Clone, Copy)]
pub(super) struct Sweep<'a> {
    pub direction: Direction,
    pub max_cost: u32,
    pub text: Text<'a>,
    pub ties: Ties,
    /// The offset that it stops at.
    pub limit: usize,
}

impl Sweep<'_> {
    /// Reads the next symbol, and returns the offset that it leads to.
    #[inline(always)]
    fn step<W, C: Counters<W>>(&self, front: &mut C, on: C::On<'_>, at: usize) -> usize {
        let (class, at) = match self.direction {
            Direction::Forward => {
                let (class, len) = self.text.after(at);
                (class, at + len)
            }
            Direction::Backward => {
                let (class, len) = self.text.before(at);
                (class, at - len)
            }
        };
        front.step(on, class, self.text.looks(at));
        at
    }

    /// `seeds` are the stretches in which matches begin: the first offset and the last of each, in
    /// the order in which the pass comes to them.
    pub fn run<W: Tagged, C: Counters<W>>(
        &self,
        front: &mut C,
        on: C::On<'_>,
        seeds: impl Iterator<Item = [usize; 2]>,
        found: &mut Candidates,
    ) {
        self.each(
            front,
            on,
            seeds,
            found.max_cost,
            #[inline(always)]
            |candidate| {
                found.push(candidate);
                found.max_cost
            },
        );
    }

    /// As [`run`](Self::run). `found` takes each match of up to `max_cost`, and returns the next such bound.
    #[inline(always)]
    pub fn each<W: Tagged, C: Counters<W>>(
        &self,
        front: &mut C,
        on: C::On<'_>,
        seeds: impl Iterator<Item = [usize; 2]>,
        max_cost: u32,
        mut found: impl FnMut(Candidate) -> u32,
    ) {
        let (mut seeds, ties) = (seeds.peekable(), self.ties);
        let is_forward = self.direction == Direction::Forward;
        front.prepare(on, max_cost, W::gap(ties));
        while let Some(&[origin, _]) = seeds.peek() {
            let (mut at, mut symbols, mut last_seed) = (origin, 0, None);
            loop {
                last_seed = seeds.next_if(|seed| seed[0] == at).map(|seed| seed[1]).or(last_seed);
                // A match that begins here is read off only after the step, so it is not empty.
                if last_seed.is_some() {
                    let weight = W::begun(ties, at.abs_diff(origin), symbols);
                    front.begin(on, weight, self.text.looks(at));
                    last_seed.take_if(|last| *last == at);
                }
                if at == self.limit || front.is_dead() {
                    break;
                }
                (at, symbols) = (self.step(front, on, at), symbols + 1);
                if let Some(weight) = front.accepted() {
                    let (bytes, rank) = weight.parts(ties, symbols);
                    let (start, end) =
                        if is_forward { (origin + bytes, at) } else { (at, origin - bytes) };
                    front.allow(found(Candidate {
                        hit: Match { start, end, cost: weight.cost() },
                        rank,
                    }));
                }
            }
            front.clear();
        }
    }

    /// An offset that no match which crosses `at` goes beyond. It may be the limit.
    pub fn farthest<C: Counters<u64>>(&self, front: &mut C, on: C::On<'_>, mut at: usize) -> usize {
        front.prepare(on, self.max_cost, 0);
        front.flood(on);
        while at != self.limit && !front.is_dead() {
            at = self.step(front, on, at);
        }
        front.clear();
        at
    }
}
