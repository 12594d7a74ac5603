//! Groups, by trying each way through the plain automaton in order of preference.
//!
//! An exact match has one right answer: `(a*)(a*)` on `aa` gives `aa` and the empty string. A match
//! with edits may have several, so each group is only checked to fit the engine's alignment.

use super::alignment::overhang;
use super::automaton::{Automaton, State};
use super::{Hit, Line, Linear, Role, Step};
use crate::case::Set;
use std::collections::HashSet;

/// Each group of a match, from group 1.
pub type Groups = Vec<Option<Hit>>;

impl Linear {
    /// Checks the groups of some spans. In a span with no edit they must be the preferred groups.
    /// Otherwise each group must fit some way for the pattern to spell the word of the span's
    /// alignment.
    pub fn check_groups(
        &self,
        text: &[u8],
        found: &[(Hit, Vec<Step>, Groups)],
    ) -> Result<(), String> {
        const LONGEST_WITH_EDITS: usize = 12;
        let lines = Line::split(&self.query, text);
        for (span, steps, groups) in found {
            let line = &lines[lines.partition_point(|line| line.offsets[0] <= span.start) - 1];
            let [first, last] = [span.start, span.end]
                .map(|at| line.offsets.partition_point(|&offset| offset < at));
            let is_right = match self.preferred(line, first, last) {
                Some(preferred) => preferred == *groups,
                None if steps.len() > LONGEST_WITH_EDITS => groups.len() == self.forward.groups,
                None => (0..self.forward.groups).all(|group| {
                    self.can_be(line, first, steps, group, groups.get(group).copied().flatten())
                }),
            };
            if !is_right {
                let preferred = self.preferred(line, first, last);
                return Err(format!(
                    "{span:?} has the groups {groups:?}, and its exact ones are {preferred:?}"
                ));
            }
        }
        Ok(())
    }

    /// The groups of the first way to match the symbols `first..last` exactly.
    fn preferred(&self, line: &Line, first: usize, last: usize) -> Option<Groups> {
        let (_, edges) = self.backtracker(line).first_way(
            [first, last],
            |at| at == last,
            &mut HashSet::new(),
        )?;
        let group = |edges: &[Option<usize>]| {
            Some(Hit { start: line.offsets[edges[0]?], end: line.offsets[edges[1]?], cost: 0 })
        };
        Some(edges.chunks(2).map(group).collect())
    }

    /// Whether some way through the steps of an alignment, which starts at the symbol `first`,
    /// gives `group` the span `claimed`.
    pub(super) fn can_be(
        &self,
        line: &Line,
        first: usize,
        steps: &[Step],
        group: usize,
        claimed: Option<Hit>,
    ) -> bool {
        let Automaton { states, after, start, .. } = &self.forward;
        let mut symbols = vec![first];
        steps.iter().for_each(|step| {
            symbols.push(symbols[symbols.len() - 1] + usize::from(!step.text.is_empty()))
        });
        let words =
            Vec::from_iter(steps.iter().map(|step| self.word_of(step).first().copied().flatten()));
        let [before, overhang_after] = overhang(steps);
        let end = steps.len() - overhang_after;
        // `edges` has the group's start and end as counts of steps. For a group within a
        // look-around, its last two entries have them instead, as counts of symbols.
        let (mut ways, mut tried) = (vec![(*start, 0, [None; 4])], HashSet::new());
        while let Some((state, done, mut edges)) = ways.pop() {
            if !tried.insert((state, done, edges)) {
                continue;
            }
            let (at, step) = (symbols[done], steps.get(done));
            let word = words.get(done).copied().flatten();
            let role = step.map(|step| step.role);
            let is_in_pair = matches!(role, Some(Role::SecondSwapped | Role::InPair(1..)));
            let may_edit = step.is_none_or(|step| step.text.is_empty())
                || after[state].may_edit(line.symbols[at]);
            let is_untested = before > 0 && done <= before || overhang_after > 0 && done >= end;
            let mut take = |to: Option<usize>| ways.extend(to.map(|to| (to, done + 1, edges)));
            // The text's symbol that the step's position must hold.
            let matched = step.and_then(|step| match step.role {
                Role::FirstSwapped => line.symbols[at + 1],
                Role::SecondSwapped => line.symbols[at - 1],
                Role::InPair(_) => None,
                _ if step.text.is_empty() => None,
                role => {
                    line.symbols[at].filter(|&text| role == Role::Respelt || Some(text) == word)
                }
            });
            // Groups go by the order of preference, whichever position's spelling the word has.
            let ignores_spelling = self.ignores_case_inside || group < self.forward.groups;
            let fits = |set: &Set, word| {
                let holds = set.contains(word) && matched.is_none_or(|text| set.contains(text));
                ignores_spelling && holds
                    || !self.ignores_case_inside && set.may_show(word, matched)
            };
            match (&states[state], step, word) {
                (_, Some(_), None) if is_in_pair => take(may_edit.then_some(state)),
                (_, Some(_), None) => take(after[state].extra.filter(|_| may_edit)),
                (&State::Symbol(set, next), Some(step), Some(word))
                    if fits(&self.sets[set], word) =>
                {
                    take(match step.role {
                        Role::Alone | Role::Respelt if matched.is_some() => Some(next),
                        _ if !may_edit => None,
                        Role::FirstSwapped => after[state].swap,
                        Role::SecondSwapped | Role::InPair(1..) | Role::Hung => Some(next),
                        _ if step.text.is_empty() => after[state].missing,
                        _ => after[state].wrong,
                    })
                }
                _ => {}
            }
            match states[state] {
                State::Look(..) | State::Around(..) | State::Border(..) if is_in_pair => {}
                State::Around(_, next) if is_untested => ways.push((next, done, edges)),
                State::Around(ref around, next) if around.holds(line, at) => {
                    let own = around.groups(line, at).filter(|(edge, _)| edge / 2 == group);
                    own.for_each(|(edge, at)| edges[2 + edge % 2] = Some(at));
                    ways.push((next, done, edges));
                }
                State::Look(look, next) if is_untested || line.holds(look, at) => {
                    ways.push((next, done, edges))
                }
                State::Border(_, next) => ways.push((next, done, edges)),
                State::Fork(ref nexts) => {
                    ways.extend(nexts.iter().map(|&next| (next, done, edges)))
                }
                State::Edge(edge, next) => {
                    edges[edge % 2] = if edge / 2 == group { Some(done) } else { edges[edge % 2] };
                    ways.push((next, done, edges));
                }
                State::Accept if step.is_none() => {
                    let overhang_cost =
                        self.prices.hanging(before) + self.prices.hanging(overhang_after);
                    let hit = |(from, to): (usize, usize)| Hit {
                        start: line.offsets[symbols[from]],
                        end: line.offsets[symbols[to]],
                        cost: steps[from..to].iter().map(|step| step.cost).sum::<u32>()
                            + if to - from == steps.len() { overhang_cost } else { 0 },
                    };
                    let is_overhang =
                        |(from, to)| from < before && to <= before || from >= end && to > end;
                    let within = edges[2].zip(edges[3]).map(|(from, to)| Hit {
                        start: line.offsets[from],
                        end: line.offsets[to],
                        cost: 0,
                    });
                    if edges[0]
                        .zip(edges[1])
                        .filter(|&edges| !is_overhang(edges))
                        .map(hit)
                        .or(within)
                        == claimed
                    {
                        return true;
                    }
                }
                _ => {}
            }
        }
        false
    }
}
