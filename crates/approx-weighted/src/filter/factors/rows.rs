//! Spelling the factors that start at one place in a pattern.
//!
//! A row grows by one position at a time. At a choice or a repetition it may fork: from the start
//! of `the\s+end`, the row `the\s` becomes `the\send` and `the\s\s`. It forks if the longer rows
//! are so much rarer that they repay being more numerous. Wherever the rows stop, every word of the
//! rest of the pattern starts with one of them.

use super::classes::{FactorPosition, Positions};
use super::shared_strings::SharedStrings;
use super::{Edits, Factor, FactorReach, MOST_EDITS, MOST_ROWS, Odds, Symbols};
use crate::model::Spec;
use crate::tuning::FACTOR_CYCLES;
use automaton_core::Expr;
use automaton_core::kernel::{Kind, Look, Mark};
use smallvec::SmallVec;

/// In a set of more patterns than this, factors are dearer in proportion, which bounds the index's
/// memory.
const LARGE_SET: usize = 10_000;
/// A row forks at most so often, which bounds the recursion.
const MOST_FORKS: u8 = 24;
/// The steps that the analysis may take for each node of a pattern: in all, and from one place.
const STEPS_PER_NODE: [usize; 2] = [400, 40];

/// A piece of the pattern that a row has still to pass.
#[derive(Clone, Copy)]
pub(super) enum Pending<'a> {
    Items(&'a [Expr]),
    /// From `min` to `max` more copies of an expression.
    Copies {
        body: &'a Expr,
        min: u32,
        max: Option<u32>,
    },
    /// One position, which does not vanish.
    Position(&'a FactorPosition),
    EndOfPart,
    EndOfPattern,
}

/// What follows a place in a pattern. The nearest piece is last.
pub(super) type Rest<'a> = SmallVec<[Pending<'a>; 8]>;

/// A factor that is growing.
#[derive(Clone, Copy, Default)]
pub(super) struct GrowingRow {
    codes: [u32; MOST_ROWS],
    len: usize,
    /// The most edits that the factor may have.
    budget: usize,
    forks: u8,
    /// Whether the next position is to be left out of the row.
    pub skips_one: bool,
    /// The assertion that has been passed since the last position, if any, and the sides of that
    /// position.
    pub look: Option<Look>,
    last_sides: u8,
    has_context: bool,
    /// `open_parts` counts the parts that the row is within. `part_edits` sums the budgets of the
    /// parts that it has entered. `editable` is the row's length at the end of the last part.
    open_parts: usize,
    part_edits: usize,
    editable: usize,
}

impl GrowingRow {
    pub fn new(budget: usize) -> Self {
        Self { budget, ..Self::default() }
    }

    /// Enters a part that allows so many edits. The edits of a part within another count toward the
    /// outer one.
    pub fn enter_part(&mut self, most: Option<u32>) {
        if self.open_parts == 0 {
            self.part_edits += most.map_or(self.budget, |most| most as usize);
        }
        self.open_parts += 1;
    }

    fn push(&mut self, codes: u32) {
        if self.len < MOST_ROWS {
            (self.codes[self.len], self.len) = (codes, self.len + 1);
        }
    }
}

/// Factors of which every match of some part of a pattern holds one.
#[derive(Default)]
pub(super) struct Cover {
    pub factors: Vec<Factor>,
    /// Roughly the share of offsets that the factors hit, and the processor cycles that they cause
    /// for each symbol of text.
    pub rate: f64,
    pub cycles: f64,
    /// Whether each factor ends where the pattern does.
    pub is_to_the_end: bool,
    pub before: FactorReach,
    pub after: FactorReach,
}

impl Cover {
    /// The cover of an expression that has no word.
    pub fn empty() -> Self {
        Self { is_to_the_end: true, ..Self::default() }
    }

    pub fn add(&mut self, other: Self) {
        self.factors.extend(other.factors);
        (self.rate, self.cycles) = (self.rate + other.rate, self.cycles + other.cycles);
        self.is_to_the_end &= other.is_to_the_end;
        (self.before, self.after) = (self.before.or(other.before), self.after.or(other.after));
    }
}

/// The analysis of one pattern.
pub(super) struct Analyser<'a> {
    pub positions: &'a Positions,
    odds: &'a Odds,
    shared: &'a SharedStrings,
    pub edits: Edits,
    pub has_swaps: bool,
    /// Whether the symbols beside the match, which its assertions see, may be positions of a
    /// factor.
    takes_context: bool,
    /// Roughly the processor cycles to verify one hit; and the cycles that one more factor adds for
    /// each symbol of text.
    pub verify_cycles: f64,
    pub factor_cycles: f64,
    /// The steps that the analysis has left: in all, and from the current place.
    steps: [usize; 2],
    size: usize,
}

impl<'a> Analyser<'a> {
    /// For a pattern of `size` nodes, in a set of `patterns`.
    pub fn new(
        positions: &'a Positions,
        (odds, shared): (&'a Odds, &'a SharedStrings),
        spec: &Spec<'_>,
        edits: Edits,
        (size, patterns): (usize, usize),
        verify_cycles: f64,
    ) -> Self {
        let is_plain_text = positions.erased == Symbols::default() && positions.wildcard == 0;
        Self {
            positions,
            odds,
            shared,
            edits,
            has_swaps: spec.settings.has_swaps(),
            takes_context: edits.most == 0 && is_plain_text && !spec.settings.costs.has_free_edit(),
            verify_cycles,
            factor_cycles: FACTOR_CYCLES[usize::from(edits.most > 0)]
                * patterns.div_ceil(LARGE_SET) as f64,
            steps: [(size + 10) * STEPS_PER_NODE[0], 0],
            size,
        }
    }

    /// The factors that start where `rest` does. `None` if some word leaves none that is longer
    /// than its budget. `after` bounds the text that `rest` matches.
    pub fn rows_from(
        &mut self,
        row: GrowingRow,
        rest: Rest<'a>,
        after: FactorReach,
    ) -> Option<Cover> {
        // However many steps the earlier places have taken, there are enough for one plain row.
        let allowed = (self.steps[0] / 2).min((self.size + 10) * STEPS_PER_NODE[1]);
        self.steps = [self.steps[0] - allowed, allowed + 2 * MOST_ROWS];
        let cover = self.grow(row, rest);
        self.steps[0] += self.steps[1].min(allowed);
        let mut cover = cover?;
        let rest = after.with_edits(self.edits.most);
        cover.after = match cover.is_to_the_end {
            true => {
                FactorReach { symbols: cover.after.symbols, looped: Symbols::default(), ..rest }
            }
            false => rest,
        };
        Some(cover)
    }

    fn grow(&mut self, mut row: GrowingRow, mut rest: Rest<'a>) -> Option<Cover> {
        while let Some(next) = rest.pop().filter(|_| self.steps[1] > 0) {
            self.steps[1] -= 1;
            match next {
                Pending::EndOfPattern => return self.stop(row, true),
                Pending::EndOfPart => {
                    (row.open_parts, row.editable) = (row.open_parts - 1, row.len)
                }
                Pending::Items([]) | Pending::Copies { max: Some(0), .. } => {}
                _ if row.len == MOST_ROWS => break,
                Pending::Position(position) => self.append(&mut row, position),
                Pending::Copies { body, min, max } => {
                    let copy = Pending::Items(std::slice::from_ref(body));
                    let more = Pending::Copies {
                        body,
                        min: min.saturating_sub(1),
                        max: max.map(|max| max - 1),
                    };
                    let position = body.as_class().map(|class| self.positions.of(class));
                    match position {
                        Some(FactorPosition { codes: 0, may_vanish: true, .. }) => {}
                        _ if min > 0 => rest.extend([more, copy]),
                        _ => {
                            return self.fork(
                                row,
                                &rest,
                                &mut [&[][..], &[more, copy]].into_iter().map(Rest::from),
                            );
                        }
                    }
                }
                Pending::Items([item, others @ ..]) => {
                    rest.push(Pending::Items(others));
                    let children = item.children();
                    match *item.kind() {
                        Kind::Class(ref class) => match self.positions.of(class) {
                            position if !position.may_vanish => self.append(&mut row, position),
                            FactorPosition { codes: 0, .. } => {}
                            position => {
                                let ways = [&[][..], &[Pending::Position(position)]];
                                return self.fork(
                                    row,
                                    &rest,
                                    &mut ways.into_iter().map(Rest::from),
                                );
                            }
                        },
                        Kind::Assertion(assertion, ref words) => {
                            row.look = Some(Look::new(assertion, words.is_some()))
                        }
                        Kind::Union => {
                            let way = |child: &'a Expr| {
                                Rest::from_elem(Pending::Items(child.sequence()), 1)
                            };
                            return self.fork(row, &rest, &mut children.iter().map(way));
                        }
                        Kind::Repeat { min, max } => {
                            rest.push(Pending::Copies { body: &children[0], min, max })
                        }
                        // A part with so large a budget would let any factor match anywhere, so the
                        // row stops before it.
                        Kind::Marked(Mark::Part(budget))
                            if budget.most().unwrap_or(row.budget as u32) as usize > MOST_EDITS =>
                        {
                            break;
                        }
                        Kind::Marked(Mark::Part(budget)) => {
                            row.enter_part(budget.most());
                            rest.extend([Pending::EndOfPart, Pending::Items(children)]);
                        }
                        Kind::Concat | Kind::Marked(_) => rest.push(Pending::Items(children)),
                    }
                }
            }
        }
        self.stop(row, false)
    }

    fn append(&self, row: &mut GrowingRow, position: &FactorPosition) {
        if let (0, true, Some(look)) = (row.len, self.takes_context, row.look) {
            row.push(self.positions.context(look, position.sides, true));
            row.has_context = true;
        }
        if !std::mem::take(&mut row.skips_one) {
            row.push(position.codes | self.positions.wildcard);
        }
        (row.look, row.last_sides) = (None, position.sides);
    }

    /// The cheaper of stopping the row here, and of growing a copy of it along each of the ways.
    fn fork(
        &mut self,
        mut row: GrowingRow,
        rest: &Rest<'a>,
        ways: &mut dyn ExactSizeIterator<Item = Rest<'a>>,
    ) -> Option<Cover> {
        let stopped = self.stop(row, false);
        let bar = stopped.as_ref().map_or(f64::INFINITY, |cover| cover.cycles);
        row.forks += 1;
        let mut forked = Cover::empty();
        while forked.cycles + ways.len() as f64 * self.factor_cycles < bar
            && row.forks <= MOST_FORKS
        {
            let Some(way) = ways.next() else { return Some(forked) };
            let Some(cover) = self.grow(row, rest.iter().copied().chain(way).collect()) else {
                break;
            };
            forked.add(cover);
        }
        stopped
    }

    /// The row as a factor, unless its budget would let it match anywhere.
    fn stop(&self, mut row: GrowingRow, is_to_the_end: bool) -> Option<Cover> {
        let (own_len, symbols) = (row.len, (row.len - usize::from(row.has_context)) as u32);
        if let (1.., true, Some(look)) = (row.len, self.takes_context, row.look) {
            row.push(self.positions.context(look, row.last_sides, false));
        }
        let (in_parts, ends_with_context) = (self.edits.are_only_in_parts, row.len > own_len);
        let edits = if in_parts { row.budget.min(row.part_edits) } else { row.budget };
        let has_tail = in_parts && row.open_parts == 0 && (1..row.editable).contains(&edits);
        let (rows, tail) =
            row.codes[..row.len].split_at(if has_tail { row.editable } else { row.len });
        (edits < rows.len() && edits <= MOST_EDITS).then(|| {
            let mut rate = self.odds.rate(rows, edits) * self.odds.rate(tail, 0);
            if edits == 0 {
                rate = rate.max(self.shared.rate(&rows[usize::from(row.has_context)..own_len]));
            }
            Cover {
                factors: vec![Factor {
                    rows: rows.into(),
                    edits,
                    tail: tail.into(),
                    has_context: row.has_context,
                    ends_with_context,
                }],
                rate,
                cycles: self.factor_cycles + rate * self.verify_cycles,
                is_to_the_end,
                before: FactorReach::default(),
                after: FactorReach { symbols, ..FactorReach::default() },
            }
        })
    }
}
