//! A program multiplied by the counts of edits in its parts.
//!
//! A step inside `(…){i<=1,s<=2}` has six *counts*: none or one extra symbol, with up to two wrong.
//! Inside a further part each of those is multiplied again. A *state* is a step with a count, and
//! states are numbered in the order of their steps.

use crate::costs::{EditKind, WITH_SWAPS};
use automaton_core::Class;
use automaton_core::kernel::{Budget, Program, Step};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// The edits that a match may have, whatever the budgets of its parts are.
#[derive(Clone, Copy)]
pub(crate) struct Allowance {
    /// Whether edits may fall outside the parts.
    pub outside: bool,
    /// The most edits that k can pay for, if that is known.
    pub most: Option<u32>,
}

/// The limits for which one part needs a counter: on extra, missing and wrong symbols, and on all
/// edits. `None` needs no counter.
#[derive(Clone, Copy)]
pub(super) struct Limit([Option<u32>; 4]);

impl Limit {
    /// The limits of a budget that need counters. A limit needs none if a match of `most` edits in
    /// all can't pass it, or if the budget's other limits already imply it.
    pub fn new(budget: Budget, most: Option<u32>) -> Self {
        let below = |limit: Option<u32>, bound: Option<u32>| {
            limit.filter(|&limit| bound.is_none_or(|bound| limit < bound))
        };
        let by_kinds = budget.sum_of_kinds();
        let total = below(below(budget.total, most), by_kinds);
        let [extra, missing, wrong] = budget.kinds.map(|limit| below(below(limit, most), total));
        Self([extra, missing, wrong, total])
    }

    /// The number of counts.
    pub fn size(self) -> u64 {
        self.0
            .iter()
            .flatten()
            .fold(1, |size: u64, &limit| size.saturating_mul(u64::from(limit) + 1))
    }

    /// A count after one more edit of a kind, if the limits allow that edit. A count is a number in
    /// mixed radix, with a digit for each limit.
    pub fn after(self, mut count: u32, edit: usize) -> Option<u32> {
        let mut unit = 1;
        for (index, limit) in self.0.into_iter().enumerate() {
            let Some(limit) = limit else { continue };
            if index == edit || index == 3 {
                count = (count / unit % (limit + 1) < limit).then_some(count + unit)?;
            }
            unit *= limit + 1;
        }
        Some(count)
    }
}

/// The parts around a step.
struct Scope {
    outer: usize,
    /// How many counts the innermost part has. Its count is the lowest digit of the scope's count.
    own: u32,
    /// By count and kind of edit, the count after that edit.
    after: Vec<[Option<u32>; 4]>,
    /// The classes that must each hold a symbol of the text for it to be edited.
    tests: Vec<Class>,
}

pub(crate) struct Counted {
    pub program: Arc<Program>,
    /// By step: its first state, and its scope.
    firsts: Vec<(u32, u32)>,
    /// By state, its step.
    steps: Vec<u32>,
    scopes: Vec<Scope>,
}

/// A state, taken apart.
#[derive(Clone, Copy)]
pub(crate) struct CountedStep {
    pub step: Step,
    number: usize,
    count: u32,
}

impl Counted {
    pub fn new(program: Arc<Program>, Allowance { outside, most }: Allowance) -> Self {
        let after = vec![[outside.then_some(0); 4]];
        let mut scopes = vec![Scope { outer: 0, own: 1, after, tests: Vec::new() }];
        let (mut firsts, mut steps, mut scope, mut known) =
            (Vec::new(), Vec::new(), 0, FxHashMap::default());
        for (&step, number) in program.steps.iter().zip(0..) {
            firsts.push((steps.len() as u32, scope as u32));
            steps.resize(steps.len() + scopes[scope].after.len(), number);
            scope = match step {
                Step::Leave => scopes[scope].outer,
                Step::Enter(part) => *known
                    .entry((scope, &program.budgets[part as usize]))
                    .or_insert_with_key(|&(outer, &(budget, ref test))| {
                        let limit = Limit::new(budget, most);
                        let own = limit.size() as u32;
                        let around = |count: u32, edit: usize| {
                            if outer == 0 {
                                Some(0)
                            } else {
                                scopes[outer].after[count as usize][edit]
                            }
                        };
                        let after = |count: u32| {
                            [0, 1, 2, 3].map(|edit| {
                                // A swap has no count but the total.
                                (edit < 3 || !budget.names_kinds).then_some(())?;
                                Some(
                                    around(count / own, edit)? * own
                                        + limit.after(count % own, edit)?,
                                )
                            })
                        };
                        let after =
                            (0..own * scopes[outer].after.len() as u32).map(after).collect();
                        let tests = scopes[outer].tests.iter().chain(test).cloned().collect();
                        scopes.push(Scope { outer, own, after, tests });
                        scopes.len() - 1
                    }),
                _ => scope,
            };
        }
        Self { program, firsts, steps, scopes }
    }

    /// The number of states. The first is the start, and the last accepts.
    pub fn len(&self) -> usize {
        self.steps.len()
    }

    #[inline(always)]
    pub fn step(&self, state: u32) -> CountedStep {
        let number = self.steps[state as usize] as usize;
        CountedStep {
            step: self.program.steps[number],
            number,
            count: state - self.firsts[number].0,
        }
    }

    /// The tests of the parts around a step.
    pub fn tests(&self, at: CountedStep) -> &[Class] {
        &self.scopes[self.firsts[at.number].1 as usize].tests
    }

    /// The state at another step of the same scope, with no edit.
    #[inline(always)]
    pub fn jump(&self, from: CountedStep, step: u32) -> u32 {
        self.firsts[step as usize].0 + from.count
    }

    /// The state at the next step, with no edit.
    #[inline(always)]
    pub fn next(&self, from: CountedStep) -> u32 {
        let (first, scope) = self.firsts[from.number + 1];
        first
            + match from.step {
                Step::Enter(_) => from.count * self.scopes[scope as usize].own,
                Step::Leave => from.count / self.scopes[self.firsts[from.number].1 as usize].own,
                _ => from.count,
            }
    }

    /// The state after an edit, if the budgets allow the edit. An extra symbol leaves the step
    /// unchanged. For a swap, only the first of its two positions is passed.
    #[inline(always)]
    pub fn edited(&self, from: CountedStep, kind: EditKind) -> Option<u32> {
        // Budgets list the kinds in this order.
        let index = WITH_SWAPS.iter().position(|&known| known == kind)?;
        let count =
            self.scopes[self.firsts[from.number].1 as usize].after[from.count as usize][index]?;
        Some(self.firsts[from.number + usize::from(kind != EditKind::Extra)].0 + count)
    }
}
