//! The steps of a [sweep](crate::verify::sweep), remembered as in a lazy DFA with tags (Laurikari,
//! 2000).
//!
//! A sweep's states carry the offsets that their matches began at, so no two of its frontiers are
//! alike. But a step depends only on the order of those offsets. So a state here carries a *tag*,
//! its offset's place among the ones that are still alive, and a step says which of them live on.
//! `a.*b` then has a handful of frontiers, on any text.

use super::{LazyDfa, PerThread, StepInput};
use crate::model::Ties;
use crate::verify::candidates::Candidates;
use crate::verify::general::Weight;
use crate::verify::quick::Declined;
use crate::verify::sweep::{Origins, Sweep};
use automaton_core::kernel::{Account, Pace, Pooled, Row, Terms, ones, sort_words, tally};

/// A sweep is declined if more than so many offsets have live matches at once.
const TAGS: usize = 32;
/// A graph with more states is declined, since the gaps of one step might then not fit between a
/// weight's tag and its cost.
const MOST_STATES: usize = 1 << 20;
/// So many steps in which nothing happens count as one step between two checkpoints.
const MOST_QUIET_STEPS: usize = 256;
/// The account counts visits to a state. It opens high, because a pattern with a part has a
/// thousand or two steps to learn before many repeat.
const TERMS: Terms =
    Terms { opening: 1 << 18, ceiling: 1 << 19, first_rest: 1 << 14, longest_rest: 1 << 24 };

/// The step from one offset to the next.
#[derive(Clone, Copy)]
struct TaggedStep {
    to: Row,
    /// A bit for each tag that is still alive after the step. A match that begins at this offset
    /// has the next unused tag.
    kept: u32,
    /// The cost, the gaps and the tag of the best match that is complete at the offset and not
    /// empty. The cost is `u32::MAX` if there is none.
    cost: u32,
    gaps: u16,
    tag: u8,
    /// How many visits to a state are saved each time that the step is looked up.
    visits: u8,
}

impl TaggedStep {
    const UNKNOWN: Self = Self { to: Row(u32::MAX), kept: 0, cost: 0, gaps: 0, tag: 0, visits: 0 };
}

/// Converts a tag to the low bits of a weight, and back. Under `Ties::Shortest` the order is
/// reversed, so that the match that began later is the lighter.
fn flipped(ties: Ties, tag: u64) -> u64 {
    if ties == Ties::Shortest { TAGS as u64 - 1 - tag } else { tag }
}

/// One thread's steps on one graph. A key has the greatest cost that is wanted and the number of
/// tags; and then, for each live state, its number and its weight: its cost, its gaps if those
/// count, and its tag.
struct TaggedSteps {
    dfa: LazyDfa<TaggedStep>,
    account: Account,
    states: Vec<u64>,
}

impl TaggedSteps {
    fn new(dfa: LazyDfa<TaggedStep>) -> Self {
        Self { dfa, account: Account::new(TERMS), states: Vec::new() }
    }

    /// The row in which the first `states` states are alive, at no cost.
    fn first_row(&mut self, ties: Ties, max_cost: u32, states: u32) -> Row {
        let live = (0..states).flat_map(|state| [state.into(), flipped(ties, 0)]);
        self.dfa.row_of([max_cost, states.min(1)].map(u64::from).into_iter().chain(live))
    }

    /// Follows the moves that the context allows, lets a match begin if one may, and reads a
    /// symbol.
    #[inline(always)]
    fn step(
        &mut self,
        sweep: &Sweep<'_>,
        row: Row,
        input: StepInput,
        saved: &mut usize,
    ) -> Result<TaggedStep, Declined> {
        let known = self.dfa.step(row, input);
        if known.to == TaggedStep::UNKNOWN.to {
            return self.learn(sweep, row, input, std::mem::take(saved));
        }
        *saved += usize::from(known.visits);
        Ok(known)
    }

    /// Takes the known steps in which no match is complete and all of `tags` live on, up to the
    /// offset `until` or the sweep's limit. Most steps within a match are such steps. Returns their
    /// number.
    #[inline(always)]
    fn take_quiet_steps(
        &self,
        sweep: &Sweep<'_>,
        (row, at): (&mut Row, &mut usize),
        (tags, until): (usize, Option<usize>),
        saved: &mut usize,
    ) -> usize {
        let all_tags = u32::MAX.unbounded_shr((TAGS - tags) as u32);
        for symbols in 0..MOST_QUIET_STEPS {
            let (class, next) = sweep.next(*at);
            let input = StepInput { begins: false, context: sweep.text.context(*at), class };
            let step = self.dfa.step(*row, input);
            let is_quiet = step.cost == u32::MAX && step.kept == all_tags;
            if !is_quiet || *at == sweep.limit || Some(*at) == until {
                return symbols;
            }
            (*row, *at, *saved) = (step.to, next, *saved + usize::from(step.visits));
        }
        MOST_QUIET_STEPS
    }

    #[cold]
    fn learn(
        &mut self,
        &Sweep { graph, ties, .. }: &Sweep<'_>,
        row: Row,
        input: StepInput,
        saved: usize,
    ) -> Result<TaggedStep, Declined> {
        let (old, frontier, key) = self.dfa.open(row);
        let (&[max_cost, tags], live) = old.split_first_chunk().ok_or(Declined)?;
        if tags as usize + usize::from(input.begins) > TAGS {
            self.account.start_rest();
        }
        if !self.account.settle(saved, 16 + live.len()) {
            return Err(Declined);
        }
        let looks = graph.model.pattern.contexts().looks(input.context);
        let tag_of = |weight: u64| flipped(ties, weight % TAGS as u64);
        let gaps_of = |weight: u64| weight % (1 << u64::spare_bits(graph)) / TAGS as u64;
        frontier.prepare(graph, max_cost as u32, u64::from(ties == Ties::FewestGaps) * TAGS as u64);
        live.chunks(2).for_each(|pair| frontier.offer(pair[0] as u32, pair[1]));
        frontier.close(graph, &|look| looks.contains(look), &mut ());
        let best = frontier.accepted(graph);
        let (cost, gaps, tag) = best
            .map_or((u32::MAX, 0, 0), |best| (frontier.cost(best), gaps_of(best), tag_of(best)));
        if input.begins {
            frontier.offer(0, flipped(ties, tags));
            frontier.close(graph, &|look| looks.contains(look), &mut ());
        }
        // The assertions after the symbol are left to the next step.
        frontier.step(graph, input.class, None, &|_| false, &mut ());

        let (states, mut kept, mut most_gaps) = (&mut self.states, 0u32, gaps);
        states.clear();
        frontier.live(|state, weight| {
            states.push(state.into());
            most_gaps = most_gaps.max(gaps_of(weight));
            kept |= 1 << tag_of(weight);
        });
        u16::try_from(most_gaps).map_err(|_| Declined)?;
        sort_words(states);
        states.dedup();
        key.extend([max_cost, kept.count_ones().into()]);
        for &state in &*states {
            let weight = frontier.weight_of(state as u32);
            let new_tag = (kept & ((1 << tag_of(weight)) - 1)).count_ones();
            key.extend([state, weight - weight % TAGS as u64 + flipped(ties, new_tag.into())]);
        }
        let (gaps, tag, visits) = (gaps as u16, tag as u8, states.len().clamp(1, 255) as u8);
        Ok(self.dfa.remember(row, input, |to| TaggedStep { to, kept, cost, gaps, tag, visits }))
    }
}

/// The remembered sweeps of one pattern. Each thread has a cache for each direction.
pub(crate) struct LazySweep([PerThread<TaggedSteps>; 2]);

impl LazySweep {
    pub fn new(bytes: usize) -> Self {
        Self([bytes; 2].map(PerThread::new))
    }

    /// This thread's steps for a pass from `from`. It declines if remembering has lately cost more
    /// than it saved.
    #[inline]
    fn steps(&self, sweep: &Sweep<'_>, from: usize) -> Result<Pooled<'_, TaggedSteps>, Declined> {
        let mut steps = self.0[sweep.direction as usize].get(
            sweep.graph,
            TaggedStep::UNKNOWN,
            TaggedSteps::new,
        );
        let may_run = steps.account.rest_left() == 0 && sweep.graph.states.len() <= MOST_STATES;
        steps.account.rested(from.abs_diff(sweep.limit));
        if may_run { Ok(steps) } else { Err(Declined) }
    }

    /// As [`Sweep::run`]. If it declines, what it has found must be thrown away.
    pub(in crate::verify) fn run(
        &self,
        sweep: &Sweep<'_>,
        origins: &mut Origins<'_>,
        found: &mut Candidates,
    ) -> Result<(), Declined> {
        let Some(first) = origins.first() else { return Ok(()) };
        let (mut steps, mut pace, mut saved) = (self.steps(sweep, first)?, Pace::default(), 0);
        tally::note("remembered sweep", None);
        // By tag: the offset at which its matches began, and how many symbols the pass had read by
        // then.
        let mut begun = [(0, 0); TAGS];
        while let Some(mut at) = origins.first() {
            let (mut row, mut tags) = (steps.first_row(sweep.ties, found.max_cost, 0), 0);
            let mut symbols = 0;
            loop {
                pace.step();
                let (begins, (class, next)) = (origins.begins(at), sweep.next(at));
                let input = StepInput { begins, context: sweep.text.context(at), class };
                let step = steps.step(sweep, row, input, &mut saved)?;
                if step.cost <= found.max_cost {
                    let (origin, before) = begun[usize::from(step.tag)];
                    let rank = match sweep.ties {
                        Ties::Shortest => symbols - before,
                        _ => step.gaps.into(),
                    };
                    found.push_swept(sweep.ties, sweep.hit(origin, at, step.cost), rank);
                }
                if begins {
                    begun[tags] = (at, symbols);
                }
                // Usually only the newest tags die, and then the others keep their numbers.
                if step.kept & step.kept.wrapping_add(1) != 0 {
                    let kept = [step.kept.into()];
                    ones(&kept).enumerate().for_each(|(new, old)| begun[new] = begun[old]);
                }
                tags = step.kept.count_ones() as usize;
                if at == sweep.limit || tags == 0 && !origins.is_open() {
                    break;
                }
                (row, at, symbols) = (step.to, next, symbols + 1);
                // After a complete match, or within a stretch, the next step is seldom quiet.
                if step.cost == u32::MAX && !origins.is_open() {
                    let bounds = (tags, origins.next_stretch());
                    symbols +=
                        steps.take_quiet_steps(sweep, (&mut row, &mut at), bounds, &mut saved);
                }
            }
        }
        steps.account.settle(saved, 0);
        Ok(())
    }

    /// As [`Sweep::farthest`].
    pub(in crate::verify) fn farthest(
        &self,
        sweep: &Sweep<'_>,
        mut at: usize,
    ) -> Result<usize, Declined> {
        let (mut steps, mut pace, mut saved) = (self.steps(sweep, at)?, Pace::default(), 0);
        let mut row =
            steps.first_row(sweep.ties, sweep.graph.model.max_cost, sweep.graph.nowhere());
        while at != sweep.limit {
            pace.step();
            let (class, next) = sweep.next(at);
            let input = StepInput { begins: false, context: sweep.text.context(at), class };
            let step = steps.step(sweep, row, input, &mut saved)?;
            (row, at) = (step.to, next);
            if step.kept == 0 {
                break;
            }
        }
        steps.account.settle(saved, 0);
        Ok(at)
    }
}
