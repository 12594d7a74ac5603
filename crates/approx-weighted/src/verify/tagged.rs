//! The steps of a [sweep](super::sweep), remembered as in a lazy DFA with tags (Laurikari, 2000).
//!
//! A sweep's states carry the offsets that their matches began at, so no two of its frontiers are alike. But a step
//! depends only on the order of those offsets. So a state here carries a *tag*, its offset's place among the ones that
//! are still alive, and a step says which of them live on. `a.*b` then has a handful of frontiers, on any text.

use super::candidates::{Candidate, Candidates};
use super::general::{Frontier, Weight};
use super::quick::{Declined, Quick};
use super::sweep::{Origins, Sweep};
use crate::model::{Graph, Ties};
use automaton_core::kernel::{
    Account, ClassId, ContextId, LookSet, Pace, Pool, Pooled, Row, StepCache, Terms, ones,
    sort_words, tally,
};
use std::sync::OnceLock;

/// A sweep with more origins alive at once is declined.
const TAGS: usize = 32;
/// So is a graph with more states, since the gaps of one step might then not fit between a weight's tag and its cost.
const MOST_STATES: usize = 1 << 20;
/// In visits to a state. A pattern with a part has a thousand or two steps to learn before many repeat.
const TERMS: Terms =
    Terms { opening: 1 << 18, ceiling: 1 << 19, first_rest: 1 << 14, longest_rest: 1 << 24 };

/// What crossing one offset does.
#[derive(Clone, Copy)]
struct Step {
    to: Row,
    /// A bit for each tag that lives on. A match that begins here has the one after the last.
    kept: u32,
    /// Of the best match that is complete at the offset and not empty; the cost is `u32::MAX` if there is none.
    cost: u32,
    gaps: u16,
    tag: u8,
    /// The states that it spares a visit.
    visits: u8,
}

impl Step {
    const UNKNOWN: Self = Self { to: Row(u32::MAX), kept: 0, cost: 0, gaps: 0, tag: 0, visits: 0 };
}

/// One thread's steps on one graph. A key has the greatest cost that is wanted and the number of tags; and then, for each
/// live state, its number and its weight: its cost, its gaps if those count, and its tag.
struct Steps {
    cache: StepCache<Step>,
    classes: usize,
    ties: Ties,
    account: Account,
    frontier: Frontier<u64>,
    states: Vec<u64>,
    key: Vec<u64>,
}

impl Steps {
    /// The row of `self.key`.
    fn row(&mut self) -> Row {
        if self.cache.is_full() {
            self.cache.clear();
        }
        self.cache.row_of(&self.key)
    }

    /// The row in which so many states are alive, at no cost.
    fn first_row(&mut self, max_cost: u32, states: u32) -> Row {
        let weight = self.flipped(0) as u64;
        self.key.clear();
        self.key.extend([max_cost, states.min(1)].map(u64::from));
        self.key.extend((0..states).flat_map(|state| [state.into(), weight]));
        self.row()
    }

    /// From a tag to the low bits of a weight, and back. Of the shortest matches, the later begun is the lighter.
    fn flipped(&self, tag: usize) -> usize {
        if self.ties == Ties::Shortest { TAGS - 1 - tag } else { tag }
    }

    /// Follows the moves that the context allows, lets a match begin if `begins`, and reads a symbol.
    #[inline(always)]
    fn cross(
        &mut self,
        graph: &Graph,
        row: Row,
        (begins, context, class): (bool, ContextId, ClassId),
        saved: &mut usize,
    ) -> Result<Step, Declined> {
        let kind = (2 * context.index() + usize::from(begins)) * self.classes + class.index();
        let known = self.cache.step(row, kind);
        if known.to == Step::UNKNOWN.to {
            return self.learn(graph, (row, kind), (begins, context, class), std::mem::take(saved));
        }
        *saved += usize::from(known.visits);
        Ok(known)
    }

    #[cold]
    fn learn(
        &mut self,
        graph: &Graph,
        (row, kind): (Row, usize),
        (begins, context, class): (bool, ContextId, ClassId),
        saved: usize,
    ) -> Result<Step, Declined> {
        let (&[max_cost, tags], live) = self.cache.key(row).split_first_chunk().ok_or(Declined)?;
        if tags as usize + usize::from(begins) > TAGS {
            self.account.start_rest();
        }
        if !self.account.settle(saved, 16 + live.len()) {
            return Err(Declined);
        }
        let looks = graph.model.pattern.contexts().looks(context);
        let (mut frontier, newest) = (std::mem::take(&mut self.frontier), tags as usize);
        let tag_of = |weight: u64| self.flipped(weight as usize % TAGS);
        frontier.prepare(
            graph,
            max_cost as u32,
            u64::from(self.ties == Ties::FewestGaps) * TAGS as u64,
        );
        live.chunks(2).for_each(|pair| frontier.offer(pair[0] as u32, pair[1]));
        frontier.close(graph, looks, &mut ());
        let best = frontier.accepted(graph);
        let gaps_of = |weight: u64| weight % (1 << u64::spare_bits(graph)) / TAGS as u64;
        let gaps = best.map_or(0, gaps_of);
        let (cost, tag) =
            best.map_or((u32::MAX, 0), |best| (frontier.cost(best), tag_of(best) as u8));
        if begins {
            frontier.offer(0, self.flipped(newest) as u64);
            frontier.close(graph, looks, &mut ());
        }
        // The assertions after the symbol are left to the next crossing.
        frontier.step(graph, class, None, LookSet::default(), &mut ());

        let (mut states, mut kept, mut most_gaps) = (std::mem::take(&mut self.states), 0u32, gaps);
        states.clear();
        frontier.live(|state, weight| {
            states.push(state.into());
            most_gaps = most_gaps.max(gaps_of(weight));
            kept |= 1 << self.flipped(weight as usize % TAGS);
        });
        sort_words(&mut states);
        states.dedup();
        self.key.clear();
        self.key.extend([max_cost, kept.count_ones().into()]);
        for &state in &states {
            let weight = frontier.weight_of(state as u32);
            let tag = (kept & ((1 << self.flipped(weight as usize % TAGS)) - 1)).count_ones();
            let weight = weight - weight % TAGS as u64 + self.flipped(tag as usize) as u64;
            self.key.extend([state, weight]);
        }
        let (visits, keeps_row) = (states.len().clamp(1, 255) as u8, !self.cache.is_full());
        (self.frontier, self.states) = (frontier, states);
        u16::try_from(most_gaps).map_err(|_| Declined)?;
        let step = Step { to: self.row(), kept, cost, gaps: gaps as u16, tag, visits };
        if keeps_row {
            self.cache.steps_mut(row)[kind] = step;
        }
        Ok(step)
    }
}

/// The quick verifier for sweeps, with any pattern and costs. Each thread has so many bytes for each direction.
pub(crate) struct Tagged {
    bytes: usize,
    ties: Ties,
    pools: [OnceLock<Box<Pool<Steps>>>; 2],
}

impl Tagged {
    pub fn new(bytes: usize, ties: Ties) -> Self {
        Self { bytes, ties, pools: Default::default() }
    }

    /// The steps for a pass from an offset, unless they have lately not paid.
    #[inline]
    fn steps(&self, sweep: &Sweep<'_>, from: usize) -> Result<Pooled<'_, Steps>, Declined> {
        let make = || {
            let (pattern, bytes, ties) = (&sweep.graph.model.pattern, self.bytes, self.ties);
            let (contexts, classes) = (pattern.contexts().count(), pattern.alphabet().count());
            Box::new(Pool::new(move || Steps {
                cache: StepCache::new(2 * contexts * classes, Step::UNKNOWN, bytes),
                classes,
                ties,
                account: Account::new(TERMS),
                frontier: Frontier::default(),
                states: Vec::new(),
                key: Vec::new(),
            }))
        };
        let mut steps = self.pools[sweep.direction as usize].get_or_init(make).get();
        let may_run = steps.account.rest_left() == 0 && sweep.graph.states.len() <= MOST_STATES;
        steps.account.rested(from.abs_diff(sweep.limit));
        if may_run { Ok(steps) } else { Err(Declined) }
    }
}

impl Quick for Tagged {
    fn name(&self) -> &'static str {
        "remembered steps"
    }

    fn sweep(
        &self,
        sweep: &Sweep<'_>,
        origins: &mut Origins<'_>,
        found: &mut Candidates,
    ) -> Result<(), Declined> {
        let Some(first) = origins.first() else { return Ok(()) };
        let (mut steps, mut pace, mut saved) = (self.steps(sweep, first)?, Pace::default(), 0);
        tally::note("remembered sweep", None);
        // By tag: where its matches began, and after how many symbols of the pass.
        let mut begun = [(0, 0); TAGS];
        while let Some(mut at) = origins.first() {
            let (mut row, mut tags) = (steps.first_row(found.max_cost, 0), 0);
            for symbols in 0usize.. {
                pace.step();
                let (begins, (class, next)) = (origins.begins(at), sweep.next(at));
                let crossing = (begins, sweep.text.context(at), class);
                let step = steps.cross(sweep.graph, row, crossing, &mut saved)?;
                if step.cost <= found.max_cost {
                    let (origin, before) = begun[usize::from(step.tag)];
                    let hit = sweep.hit(origin, at, step.cost);
                    match self.ties {
                        Ties::Shortest => found.push(Candidate::new(hit, symbols - before)),
                        Ties::FewestGaps => found.push(Candidate::new(hit, step.gaps.into())),
                        Ties::Longest => found.push_longest(hit),
                    }
                }
                if begins {
                    begun[tags] = (at, symbols);
                }
                // Mostly the newest go, and the others stay in place.
                if step.kept & step.kept.wrapping_add(1) != 0 {
                    let kept = [step.kept.into()];
                    ones(&kept).enumerate().for_each(|(new, old)| begun[new] = begun[old]);
                }
                tags = step.kept.count_ones() as usize;
                if at == sweep.limit || tags == 0 && !origins.is_open() {
                    break;
                }
                (row, at) = (step.to, next);
            }
        }
        steps.account.settle(saved, 0);
        Ok(())
    }

    fn farthest(&self, sweep: &Sweep<'_>, mut at: usize) -> Result<usize, Declined> {
        let (mut steps, mut pace, mut saved) = (self.steps(sweep, at)?, Pace::default(), 0);
        let mut row = steps.first_row(sweep.graph.model.max_cost, sweep.graph.nowhere());
        while at != sweep.limit {
            pace.step();
            let (class, next) = sweep.next(at);
            let crossing = (false, sweep.text.context(at), class);
            let step = steps.cross(sweep.graph, row, crossing, &mut saved)?;
            (row, at) = (step.to, next);
            if step.kept == 0 {
                break;
            }
        }
        steps.account.settle(saved, 0);
        Ok(at)
    }
}
