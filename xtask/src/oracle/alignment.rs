//! Checking an engine's alignments.
//!
//! Several alignments may be equally cheap, so there is no single right answer to compare with. An
//! engine's alignment is checked instead: it must cover its span, add up to the span's cost, and
//! spell a word of the pattern. For `cat` and the text `caat`, either `a` may be the extra one.

use super::{Hit, Line, Linear};
use std::ops::Range;

/// One column of an alignment.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Step {
    /// One symbol of the text, or none.
    pub text: Range<usize>,
    /// The bytes of one symbol of the pattern's word, or none.
    pub word: Vec<u8>,
    /// What the engine says that it costs.
    pub cost: u32,
    /// Whether the column stands alone, or belongs to a swap, a pair of strings or an overhang.
    pub role: Role,
}

/// Whether a [`Step`] stands by itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// The step stands by itself.
    Alone,
    /// The step stands by itself and is no edit, though the word spells the text's symbol in
    /// another case or with other accents.
    Respelt,
    /// This step and the next are a swap.
    FirstSwapped,
    /// This step and the one before are a swap.
    SecondSwapped,
    /// The step has this place in a pair of strings, from 0.
    InPair(usize),
    /// The step is overhang: it lies beyond an edge of the text, and has no symbol of the text.
    Hung,
}

/// How many steps hang over, at the start and at the end.
pub(super) fn overhang(steps: &[Step]) -> [usize; 2] {
    let is_overhang = |step: &&Step| step.role == Role::Hung;
    [
        steps.iter().take_while(is_overhang).count(),
        steps.iter().rev().take_while(is_overhang).count(),
    ]
}

/// Whether a step is an extra or a missing symbol.
fn is_gap(step: &Step) -> bool {
    step.role == Role::Alone && (step.text.is_empty() || step.word.is_empty())
}

impl Linear {
    /// Checks that each alignment covers its span, costs what the span does, and spells a word of
    /// the pattern whose assertions hold where they are crossed.
    pub fn check_alignments(
        &self,
        text: &[u8],
        aligned: &[(Hit, Vec<Step>)],
    ) -> Result<(), String> {
        let lines = Line::split(&self.query, text);
        aligned.iter().try_for_each(|(span, steps)| {
            let line = &lines[lines.partition_point(|line| line.offsets[0] <= span.start) - 1];
            let fault = self.check_alignment(line, *span, steps);
            fault.map_err(|fault| format!("{fault}: {span:?} is aligned as {steps:?}"))
        })
    }

    fn check_alignment(&self, line: &Line, span: Hit, steps: &[Step]) -> Result<(), &'static str> {
        let first = line.offsets.binary_search(&span.start).or(Err("it starts inside a symbol"))?;
        let ([before, after], mut at) = (overhang(steps), first);
        let (inside, word) = (&steps[before..steps.len() - after], |step| self.word_of(step));
        for (index, step) in inside.iter().enumerate() {
            let next = at + usize::from(!step.text.is_empty());
            if step.text.start != line.offsets[at] || line.offsets.get(next) != Some(&step.text.end)
            {
                return Err("an edit is not at the text's next symbol");
            }
            let is_like = |other: &Step| {
                other.role == Role::Alone
                    && (other.text.is_empty(), other.word.is_empty())
                        == (step.text.is_empty(), step.word.is_empty())
            };
            let opens = is_gap(step) && !inside[..index].last().is_some_and(is_like);
            let own_cost = step.cost.checked_sub(if opens { self.prices.open } else { 0 });
            // A class pays for its cheapest member, which the word spells as it was typed.
            let may_cost = |pattern: char, cost: &dyn Fn(char) -> u32| {
                self.spelt_as(pattern).into_iter().any(|member| Some(cost(member)) == own_cost)
            };
            let is_right = match (step.role, &line.symbols[at..next], &word(step)[..]) {
                (Role::Alone, &[text], []) => own_cost == Some(self.prices.extra(text)),
                (Role::Alone, [], &[Some(pattern)]) => {
                    may_cost(pattern, &|member| self.prices.missing(member))
                }
                (Role::Alone, &[text], &[Some(pattern)]) => {
                    may_cost(pattern, &|member| self.prices.standing_for(text, member))
                }
                (Role::FirstSwapped, &[text], &[pattern]) => {
                    let second =
                        inside.get(index + 1).filter(|step| step.role == Role::SecondSwapped);
                    let is_crossed = second.is_some_and(
                        |step| matches!(word(step)[..], [shown] if self.is_spelt_as(text, shown)),
                    ) && line
                        .symbols
                        .get(next)
                        .is_some_and(|&text| self.is_spelt_as(text, pattern));
                    is_crossed
                        .then_some(step.cost == self.prices.swap)
                        .ok_or("a swap has other symbols than the text")?
                }
                (Role::Respelt, &[text], &[shown]) => {
                    step.cost == 0 && self.is_spelt_as(text, shown)
                }
                (Role::SecondSwapped, [_], [_]) => step.cost == 0,
                (Role::InPair(0), [_], [_]) => self.is_pair(line, at, &inside[index..]),
                (Role::InPair(place @ 1..), ..) => {
                    let previous = inside[..index].last().map(|step| step.role);
                    step.cost == 0 && previous == Some(Role::InPair(place - 1))
                }
                _ => return Err("an edit is not of one symbol"),
            };
            if !is_right {
                return Err("an edit has the wrong cost");
            }
            at = next;
        }
        let overhang_cost = [before, after].map(|symbols| self.prices.hanging(symbols));
        let total =
            steps.iter().map(|step| step.cost).chain(overhang_cost).fold(0, u32::saturating_add);
        let gaps = inside.iter().filter(|step| is_gap(step)).count();
        let fewest = self.fewest_gaps(line, first..at);
        let faults = [
            (line.offsets[at] != span.end, "the edits do not cover the span"),
            (
                before > 0 && first > 0 || after > 0 && at < line.symbols.len(),
                "it hangs over no edge",
            ),
            (total != span.cost, "the edits do not add up to the span's cost"),
            (fewest.is_some_and(|fewest| fewest as usize != gaps), "another has fewer gaps"),
            (
                !self.can_be(line, first, steps, usize::MAX, None),
                "the word is not one of the pattern's, or passes a budget",
            ),
        ];
        faults.into_iter().find(|fault| fault.0).map_or(Ok(()), |fault| Err(fault.1))
    }

    /// Whether the steps start with a listed pair of strings at its cost, with the shorter side's
    /// symbols first.
    fn is_pair(&self, line: &Line, at: usize, steps: &[Step]) -> bool {
        let own = (0..).zip(steps).take_while(|&(place, step)| step.role == Role::InPair(place));
        let own = Vec::from_iter(own.map(|(_, step)| step));
        self.prices.pairs.iter().any(|((text, word), &cost)| {
            let fits = |(place, step): (usize, &&Step)| {
                let is_spelt = match (word.get(place), &self.word_of(step)[..]) {
                    (Some(&symbol), &[shown]) => self.is_spelt_as(Some(symbol), shown),
                    (symbol, shown) => symbol.is_none() && shown.is_empty(),
                };
                is_spelt && step.text.is_empty() == (place >= text.len())
            };
            cost == own[0].cost
                && line.has(at, text)
                && own.len() == text.len().max(word.len())
                && own.iter().enumerate().all(fits)
        })
    }

    /// The symbols that a word may spell as `shown`.
    fn spelt_as(&self, shown: char) -> Vec<char> {
        if self.folding.is_on() { self.folding.kin(shown) } else { vec![shown] }
    }

    fn is_spelt_as(&self, text: Option<char>, shown: Option<char>) -> bool {
        text.zip(shown).is_some_and(|(text, shown)| self.spelt_as(shown).contains(&text))
    }

    pub(super) fn word_of(&self, step: &Step) -> Vec<Option<char>> {
        Line::new(&step.word, 0, self.query.bytes).symbols
    }
}
