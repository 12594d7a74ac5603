//! The starts of matches, by the vector counters.
//!
//! A counter holds only a cost, and not where its match began. So one run goes backwards from all
//! the ends, and gives the least cost at each start. If only one end is near, the start belongs to
//! that end. Otherwise a run forwards from each of the cheapest starts finds its end.

use super::{CounterColumn, Run, Runner};
use crate::model::{Direction, Match, Reach, Text, Ties};
use crate::verify::quick::Declined;
use crate::verify::{Candidate, Candidates, Verifier};
use automaton_core::kernel::tally;

/// A run declines once it has found so many more starts than ends. A loop at the start of a pattern
/// gives a start for each symbol that it covers.
const SPARE_STARTS: usize = 1 << 10;
/// The runs forwards may take so many times as long as the run backwards.
const FORWARD_SHARE: usize = 8;

impl Verifier {
    /// As [`Verifier::sweep`] backwards, for only the cheapest matches. If it declines, what it has
    /// found must be thrown away.
    pub(in crate::verify) fn starts_by_vectors(
        &self,
        (runner, column): (&dyn Runner, &mut CounterColumn),
        text: Text<'_>,
        floor: usize,
        ends: impl Iterator<Item = [usize; 2]>,
        found: &mut Candidates,
    ) -> Result<(), Declined> {
        let may_have_gaps = found.max_cost > 0 || self.model().costs.has_free_edit();
        let counts_gaps = self.ties == Ties::FewestGaps && may_have_gaps;
        let counters = runner.counters();
        let max_cost = found.max_cost.min(counters.budget.max_cost);
        if counts_gaps || Reach::shortest_within(self.model(), max_cost) == 0 {
            return Err(Declined);
        }
        tally::note("starts by vector counters", None);
        column.cycles = 0;
        // Each start is first listed with the last of the ends that may be its own. Its rank is 1
        // if other ends may be, and is set properly below.
        let (mut ends, mut room) =
            (ends.filter(|[last, first]| first <= last).peekable(), SPARE_STARTS);
        while let Some(&[last_end, _]) = ends.peek() {
            counters.reset(column, Direction::Backward, found.max_cost);
            let mut has_others = false;
            while let Some([last, first]) = ends.next() {
                (has_others, room) = (has_others || first < last_end, room + 1 + last - first);
                let mut note = |start: usize, cost: u32| {
                    if cost <= found.max_cost {
                        let hit = Match { start, end: last_end, cost };
                        found.push(Candidate::new(hit, has_others.into()));
                    }
                    found.list.len() <= room
                };
                let run = Run { text, from: last, to: first, opens: true, begins: true };
                runner.run(column, run, &mut note);
                let to = ends.peek().map_or(floor, |next| next[0]);
                runner.run(
                    column,
                    Run { from: first, to, opens: false, begins: false, ..run },
                    &mut note,
                );
                if found.list.len() > room {
                    return Err(Declined);
                } else if column.is_dead() {
                    break;
                }
            }
        }
        // A run reports again on the offset at which the run before it stopped.
        found.list.dedup_by(|later, earlier| later.hit.start == earlier.hit.start);

        let most_cycles = FORWARD_SHARE * column.cycles;
        for Candidate { hit, rank, .. } in &mut found.list {
            if *rank > 0 {
                (column.cycles <= most_cycles).then_some(()).ok_or(Declined)?;
                counters.reset(column, Direction::Forward, hit.cost);
                let run = Run { text, from: hit.start, to: hit.start, opens: true, begins: true };
                let rest = Run { to: hit.end, opens: false, begins: false, ..run };
                runner.run(column, run, &mut |_, _| true);
                runner.run(column, rest, &mut |end, _| {
                    hit.end = end;
                    self.ties != Ties::Shortest
                });
            }
            let symbols = || text.alphabet().encoding().count(&text.window.bytes[hit.range()]);
            *rank = if self.ties == Ties::Shortest { symbols() } else { 0 };
        }
        Ok(())
    }
}
