//! One pass of the general verifier from many offsets at once.
//!
//! Each state carries, below its cost, the offset that its match began at. So the pass gives the
//! best non-empty match at each offset that it reaches, in O(m) time a symbol at worst. Where
//! nothing is alive it jumps to the next offset to begin at.

use super::candidates::{Candidate, Candidates};
use super::general::{Frontier, Weight};
use crate::model::{Direction, Graph, Match, Text, Ties};
use automaton_core::kernel::tally;

/// Below its cost a weight has two fields of this many bits: what the rule for ties counts, and how many
/// bytes into the pass its match began.
const FIELD: u32 = 47;
const FULL: u128 = (1 << FIELD) - 1;

/// What a pass runs on.
#[derive(Clone, Copy)]
pub(super) struct Sweep<'a> {
    pub graph: &'a Graph,
    pub direction: Direction,
    pub text: Text<'a>,
    /// The offset that it stops at.
    pub limit: usize,
}

impl Sweep<'_> {
    /// Reads the next symbol, and returns the offset that it leads to.
    #[inline(always)]
    fn step<W: Weight>(&self, frontier: &mut Frontier<W>, at: usize) -> usize {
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
        frontier.step(self.graph, class, self.text.looks(at), &mut ());
        at
    }

    /// `origins` are the stretches in which matches begin: the first offset and the last of each, in
    /// the order in which the pass comes to them.
    pub fn run(
        &self,
        frontier: &mut Frontier<u128>,
        ties: Ties,
        origins: &mut dyn Iterator<Item = [usize; 2]>,
        found: &mut Candidates,
    ) {
        tally::note("sweep", None);
        let (mut origins, counts_symbols) = (origins.peekable(), ties == Ties::Shortest);
        frontier.prepare(self.graph, found.max_cost, u128::from(ties == Ties::FewestGaps) << FIELD);
        while let Some(&[origin, _]) = origins.peek() {
            // `left` falls by one at each symbol, so that of two matches the later begun is the lighter.
            let (mut at, mut left, mut until) = (origin, FULL, None);
            loop {
                until = origins.next_if(|next| next[0] == at).map(|next| next[1]).or(until);
                // A match that begins here is read off only after the step, so it is not empty.
                if until.is_some() {
                    let field = if counts_symbols { left } else { 0 };
                    frontier.offer(0, field << FIELD | at.abs_diff(origin) as u128);
                    frontier.close(self.graph, self.text.looks(at), &mut ());
                    until.take_if(|last| *last == at);
                }
                if at == self.limit || frontier.is_dead() {
                    break;
                }
                (at, left) = (self.step(frontier, at), left - 1);
                if let Some(weight) = frontier.accepted(self.graph) {
                    let (field, bytes) = (weight >> FIELD & FULL, (weight & FULL) as usize);
                    let rank = if counts_symbols { field - left } else { field } as usize;
                    let (start, end) = match self.direction {
                        Direction::Forward => (origin + bytes, at),
                        Direction::Backward => (at, origin - bytes),
                    };
                    found.push(Candidate { hit: Match { start, end, cost: weight.cost() }, rank });
                    frontier.allow(found.max_cost);
                }
            }
            frontier.clear();
        }
    }

    /// An offset that no match which crosses `at` goes beyond. It may be the limit.
    pub fn farthest(&self, frontier: &mut Frontier<u64>, mut at: usize) -> usize {
        // Such a match may have got anywhere in the pattern by then, at no cost.
        frontier.prepare(self.graph, self.graph.model.max_cost, 0);
        (0..self.graph.nowhere()).for_each(|state| frontier.offer(state, 0));
        frontier.close(self.graph, Default::default(), &mut ());
        while at != self.limit && !frontier.is_dead() {
            at = self.step(frontier, at);
        }
        at
    }
}
