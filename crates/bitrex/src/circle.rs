//! The spans of a circular text, on one strand.
//!
//! A circle has the matches that are no longer than it, and spans are chosen from them as in a
//! line. The circle is searched as a line with a margin on both sides, so the engine passes the
//! origin twice. If it chose the same spans both times, they are the circle's, and are the same
//! wherever the circle was cut.
//!
//! That fails for a pattern whose matches overlap all the way round, as those of `AA` do in
//! `AAAAA`, or run round more than once. Its first span is then found by itself, and what that span
//! leaves of the circle is a line.

use crate::hit::Match;
use crate::input::Scope;
use crate::substrings::{Bounded, Substrings};
use crate::unrolled::Unrolled;
use approx_weighted::{EditKind, Ties};
use automaton_core::kernel::{Pace, checkpoint};
use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, HashMap};

/// A margin has room for so many of the longest match, and has at least so many bytes. A run of
/// overlapping matches seldom crosses it.
const MATCHES_IN_A_MARGIN: usize = 8;
const LEAST_MARGIN: usize = 1 << 10;

/// How spans are chosen from matches.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Choice {
    Disjoint(Ties),
    Overlapping(Ties),
    /// The matches that have no other match inside them.
    Innermost,
}

pub(crate) struct Circle<'a> {
    pub engine: Bounded<'a>,
    pub choice: Choice,
    pub text: &'a [u8],
}

impl Circle<'_> {
    /// In order. Each starts before the text's end.
    pub fn spans(&self) -> Vec<Match> {
        let mut spans = match self.choice {
            _ if self.text.is_empty() => Vec::new(),
            // A match that is longer than the circle could hide another match, and leave no sign of
            // that.
            Choice::Overlapping(ties) if self.engine.reach > self.text.len() => self.sites(ties),
            _ => self.by_margins(),
        };
        spans.sort();
        spans
    }

    fn by_margins(&self) -> Vec<Match> {
        let (len, reach) = (self.text.len(), self.engine.reach.min(self.text.len()));
        let margin = (MATCHES_IN_A_MARGIN * reach).max(LEAST_MARGIN).min(len);
        let line = Unrolled::new(
            self.text,
            -(margin as isize)..(len + 2 * margin) as isize,
            self.engine.context,
        );
        let (origin, mut scope) = (line.in_text(0), line.scope(0..len + 2 * margin, false));
        scope.start -= margin;
        let mut hits = Vec::from_iter(self.engine.backend.spans(scope));
        hits.retain(|hit| !hit.is_empty() && hit.end > origin && hit.start < origin + len + reach);

        // By each pattern that the margins don't settle, the least cost of its matches.
        let mut unsettled = BTreeMap::new();
        if let Choice::Disjoint(_) = self.choice {
            let near = |seam: usize, shift: usize| {
                let near = hits.iter().filter(|hit| hit.end > seam && hit.start < seam + reach);
                BTreeSet::from_iter(
                    near.map(|hit| hit.with_range(hit.start + shift..hit.end + shift)),
                )
            };
            let (first, second) = (near(origin, len), near(origin + len, 0));
            let too_long = hits.iter().filter(|hit| hit.range().len() > len);
            let doubtful = first.symmetric_difference(&second).chain(too_long);
            unsettled.extend(doubtful.map(|hit| (hit.pattern, u32::MAX)));
            for hit in &hits {
                unsettled.entry(hit.pattern).and_modify(|least| *least = hit.cost.min(*least));
            }
        }
        hits.retain(|hit| (origin..origin + len).contains(&hit.start) && hit.range().len() <= len);
        hits.iter_mut().for_each(|hit| *hit = line.rolled(*hit));
        if unsettled.is_empty() {
            return hits;
        }
        let line = Unrolled::around(self.text, 0..2 * len, self.engine.context);
        let firsts = self.first_spans(&line, &unsettled, &hits);
        hits.retain(|hit| !unsettled.contains_key(&hit.pattern));
        for first in firsts {
            checkpoint();
            let rest = self.engine.backend.spans(line.scope(first.end..first.start + len, false));
            let rest = rest.filter(|hit| hit.pattern == first.pattern && !hit.is_empty());
            hits.extend(rest.map(|hit| line.rolled(hit).within_one_turn(len)).chain([first]));
        }
        hits
    }

    /// For each of some patterns, a cheapest match that is no longer than the circle. None costs
    /// less than its value in `floors`, so one of the `known` matches that costs just that will do.
    fn first_spans(
        &self,
        line: &Unrolled,
        floors: &BTreeMap<usize, u32>,
        known: &[Match],
    ) -> Vec<Match> {
        let (len, prefers_short) =
            (self.text.len(), self.choice == Choice::Disjoint(Ties::Shortest));
        let order = |hit: &Match| (hit.cost, if prefers_short { hit.range().len() } else { 0 });
        let mut firsts = BTreeMap::<usize, Match>::new();
        let mut offer = |hit: Match| {
            let first = firsts.entry(hit.pattern).or_insert(hit);
            *first = std::cmp::min_by_key(*first, hit, order);
        };
        let (mut wanted, mut pace) = (floors.clone(), Pace::default());
        for &hit in known.iter().filter(|hit| floors.get(&hit.pattern) == Some(&hit.cost)) {
            offer(hit);
            wanted.remove(&hit.pattern);
        }
        for start in (0..len).filter(|&at| self.engine.encoding.floor(self.text, at) == at) {
            if wanted.is_empty() {
                break;
            }
            pace.step();
            let hits = self.engine.backend.spans(line.scope(start..start + len, true));
            for hit in hits.filter(|hit| !hit.is_empty()) {
                let Some(&floor) = wanted.get(&hit.pattern) else { continue };
                offer(line.rolled(hit));
                if hit.cost == floor && !prefers_short {
                    wanted.remove(&hit.pattern);
                }
            }
        }
        firsts.into_values().collect()
    }

    /// The overlapping spans, by their definition: the matches that come first both at their start
    /// and at their end.
    fn sites(&self, ties: Ties) -> Vec<Match> {
        let (len, backend) = (self.text.len(), self.engine.backend);
        let line = Unrolled::around(self.text, 0..2 * len, self.engine.context);
        let Scope { text, start, end, .. } = line.scope(0..2 * len, false);
        let gaps = |hit: Match| {
            let columns = backend.align(text, hit).unwrap_or_default();
            let is_gap = |kind| matches!(kind, EditKind::Extra | EditKind::Missing);
            columns.columns().filter(|edit| is_gap(edit.kind)).count()
        };
        let order = |hit: Match| match ties {
            Ties::Shortest => (hit.cost, hit.range().len(), Reverse(0)),
            Ties::FewestGaps => (hit.cost, gaps(hit), Reverse(hit.range().len())),
            _ => (hit.cost, 0, Reverse(hit.range().len())),
        };
        // By a pattern, and an offset as a start or as an end, the match that comes first there.
        let mut firsts = HashMap::<(usize, bool, usize), (_, Match)>::new();
        let engine = Bounded { reach: len, ..self.engine };
        for hit in Substrings::new(engine, text.into(), start..start + len, end) {
            let (mut own, rolled) = (None, line.rolled(hit));
            for place in [(hit.pattern, false, rolled.start), (hit.pattern, true, rolled.end % len)]
            {
                if firsts.get(&place).is_none_or(|first| hit.cost <= first.1.cost) {
                    let own = (*own.get_or_insert_with(|| order(hit)), rolled);
                    firsts.entry(place).and_modify(|first| *first = own.min(*first)).or_insert(own);
                }
            }
        }
        let at_starts = firsts.iter().filter(|(place, _)| !place.1).map(|(_, first)| first.1);
        at_starts.filter(|hit| firsts[&(hit.pattern, true, hit.end % len)].1 == *hit).collect()
    }
}
