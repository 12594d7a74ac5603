//! A *sweep*: one pass of the general verifier from many offsets at once.
//!
//! `a+b` has the ends 3 and 6 in `aabaab`. One backward pass begins a match of the reversed pattern
//! at each end, and finds the starts 4, 3, 1 and 0. Each state's weight carries, below its cost,
//! the offset at which its match began. So the pass gives the best non-empty match at each offset
//! that it reaches, in O(m) time a symbol at worst. Where no state is alive, it jumps to the next
//! offset at which a match begins.

use super::candidates::Candidates;
use super::general::{Frontier, Weight};
use crate::model::{Direction, Graph, Match, Reach, Text, Ties};
use automaton_core::kernel::{ClassId, tally};
use std::iter::Peekable;

/// The stretches in which matches begin: the first offset and the last of each, in the order in
/// which a pass comes to them.
pub(crate) struct Origins<'a> {
    stretches: Peekable<&'a mut dyn Iterator<Item = [usize; 2]>>,
    /// The last offset of the stretch that the pass is in.
    until: Option<usize>,
}

impl<'a> Origins<'a> {
    pub fn new(stretches: &'a mut dyn Iterator<Item = [usize; 2]>) -> Self {
        Self { stretches: stretches.peekable(), until: None }
    }

    /// The first offset of the next stretch, to which a pass with no live state jumps.
    #[inline]
    pub fn first(&mut self) -> Option<usize> {
        self.until = None;
        self.stretches.peek().map(|next| next[0])
    }

    /// Whether a match may begin at the next offset of the pass.
    #[inline(always)]
    pub fn begins(&mut self, at: usize) -> bool {
        if let Some([_, last]) = self.stretches.next_if(|next| next[0] == at) {
            self.until = Some(last);
        }
        let begins = self.is_open();
        self.until.take_if(|last| *last == at);
        begins
    }

    /// The offset at which the next stretch begins.
    #[inline(always)]
    pub fn next_stretch(&mut self) -> Option<usize> {
        self.stretches.peek().map(|next| next[0])
    }

    /// Whether the pass is within a stretch.
    #[inline(always)]
    pub fn is_open(&self) -> bool {
        self.until.is_some()
    }
}

/// What a pass runs on.
#[derive(Clone, Copy)]
pub(crate) struct Sweep<'a> {
    pub graph: &'a Graph,
    pub direction: Direction,
    pub text: Text<'a>,
    /// The offset at which the pass stops.
    pub limit: usize,
    pub ties: Ties,
}

impl Sweep<'_> {
    /// The next symbol, and the offset that it leads to.
    #[inline(always)]
    pub fn next(&self, at: usize) -> (ClassId, usize) {
        match self.direction {
            Direction::Forward => {
                let (class, len) = self.text.after(at);
                (class, at + len)
            }
            Direction::Backward => {
                let (class, len) = self.text.before(at);
                (class, at - len)
            }
        }
    }

    /// The match between the offset at which the pass began it and `at`, whichever way the pass
    /// runs.
    #[inline(always)]
    pub fn hit(&self, origin: usize, at: usize, cost: u32) -> Match {
        Match { start: origin.min(at), end: origin.max(at), cost }
    }

    /// Runs the pass, and adds the best match at each offset to `found`.
    ///
    /// Below its cost, a weight has two fields: what the rule for ties counts, and how many bytes
    /// into the pass its match began. `W` must [have room](Self::has_room) for both.
    pub(super) fn run<W: Weight>(
        &self,
        frontier: &mut Frontier<W>,
        origins: &mut Origins<'_>,
        found: &mut Candidates,
    ) {
        tally::note(if W::BITS == 64 { "sweep" } else { "wide sweep" }, None);
        let ties = self.ties;
        let (field, counts_symbols) = (W::spare_bits(self.graph) / 2, ties == Ties::Shortest);
        let (full, gap) = ((1 << field) - 1, W::from((ties == Ties::FewestGaps).into()) << field);
        frontier.prepare(self.graph, found.max_cost, gap);
        let may_be_empty = Reach::shortest_within(&self.graph.model, found.max_cost) == 0;
        while let Some(origin) = origins.first() {
            // `left` falls by one at each symbol, so that of two matches the later begun is the
            // lighter.
            let (mut at, mut left) = (origin, full);
            // The weight of a match that begins at an offset, if one may.
            let mut begun = |at: usize, left: u64| {
                let counted = W::from(if counts_symbols { left } else { 0 }) << field;
                origins.begins(at).then(|| counted + W::from(at.abs_diff(origin) as u64))
            };
            let mut waiting = begun(at, left);
            loop {
                if let Some(weight) = waiting {
                    frontier.offer(0, weight);
                    frontier.close(self.graph, &|look| self.text.holds(look, at), &mut ());
                }
                if at == self.limit || frontier.is_dead() {
                    break;
                }
                let class;
                ((class, at), left) = (self.next(at), left - 1);
                // An empty match must not hide a longer one. So where there can be an empty match,
                // a new match only begins once the best match at this offset has been read off.
                waiting = begun(at, left);
                let at_once = waiting.take_if(|_| !may_be_empty);
                frontier.step(
                    self.graph,
                    class,
                    at_once,
                    &|look| self.text.holds(look, at),
                    &mut (),
                );
                if let Some(weight) = frontier.accepted(self.graph) {
                    let (counted, bytes) =
                        ((weight >> field).low() & full, (weight.low() & full) as usize);
                    let rank = if counts_symbols { counted - left } else { counted } as usize;
                    let from = if at > origin { origin + bytes } else { origin - bytes };
                    found.push_swept(ties, self.hit(from, at, frontier.cost(weight)), rank);
                    frontier.allow(found.max_cost);
                }
            }
            frontier.clear();
        }
    }

    /// Whether the fields of a `W` can count the bytes of a pass from `origin`, and a match's gaps:
    /// an extra symbol for each byte, and the missing ones that k affords, but at most the whole
    /// pattern for each byte.
    pub(super) fn has_room<W: Weight>(&self, origin: usize) -> bool {
        let (model, bytes) = (&self.graph.model, origin.abs_diff(self.limit) + 1);
        let afforded = model
            .max_cost
            .checked_div(model.least_missing)
            .map_or(usize::MAX, |most| most as usize);
        let missing = afforded.min(bytes.saturating_mul(model.cells.len()));
        (bytes.saturating_add(missing) as u64) < 1 << (W::spare_bits(self.graph) / 2)
    }

    /// An offset that no match which crosses `at` goes beyond. It may be the limit.
    pub(super) fn farthest(&self, frontier: &mut Frontier<u64>, mut at: usize) -> usize {
        // Such a match may have got anywhere in the pattern by then, at no cost.
        frontier.prepare(self.graph, self.graph.model.max_cost, 0);
        (0..self.graph.nowhere()).for_each(|state| frontier.offer(state, 0));
        frontier.close(self.graph, &|_| false, &mut ());
        while at != self.limit && !frontier.is_dead() {
            let class;
            (class, at) = self.next(at);
            frontier.step(self.graph, class, None, &|look| self.text.holds(look, at), &mut ());
        }
        at
    }
}
