//! A program multiplied by its counts of edits.
//!
//! A step inside `(…){i<=1,s<=2}` has six *tallies*: none or one extra symbol, with up to two wrong.
//! Inside a further part each of those is multiplied again. A *state* is a step with a tally, and
//! states are numbered in the order of their steps.

use super::Memo;
use automaton_core::kernel::{Budget, Pool, Program, Step};
use std::collections::HashMap;
use std::sync::Arc;

/// In the order of [`Budget::kinds`].
#[derive(Clone, Copy)]
pub(crate) enum Edit {
    Extra,
    Missing,
    Wrong,
}

/// What one part must count: extra, missing and wrong symbols, and all. `None` is not counted.
#[derive(Clone, Copy)]
pub(super) struct Counts([Option<u32>; 4]);

impl Counts {
    /// A limit that `most` edits in all can't pass needs no count, and nor does one that another keeps.
    pub fn new(budget: Budget, most: Option<u32>) -> Self {
        let below = |limit: Option<u32>, bound: Option<u32>| {
            limit.filter(|&limit| bound.is_none_or(|bound| limit < bound))
        };
        let by_kinds = Budget { total: None, ..budget }.most();
        let total = below(below(budget.total, most), by_kinds);
        let [extra, missing, wrong] = budget.kinds.map(|limit| below(below(limit, most), total));
        Self([extra, missing, wrong, total])
    }

    /// The number of tallies.
    pub fn size(self) -> u64 {
        self.0
            .iter()
            .flatten()
            .fold(1, |size: u64, &limit| size.saturating_mul(u64::from(limit) + 1))
    }

    /// A tally after one more edit, if that is allowed. Each count is one digit of it.
    fn after(self, mut tally: u32, edit: usize) -> Option<u32> {
        let mut unit = 1;
        for (index, limit) in self.0.into_iter().enumerate() {
            let Some(limit) = limit else { continue };
            if index == edit || index == 3 {
                tally = (tally / unit % (limit + 1) < limit).then_some(tally + unit)?;
            }
            unit *= limit + 1;
        }
        Some(tally)
    }
}

/// The parts around a step.
struct Scope {
    outer: usize,
    /// The tallies of the innermost, which are the low digit of the scope's.
    own: u32,
    /// By tally and kind of edit, the tally after it.
    after: Vec<[Option<u32>; 3]>,
}

pub(crate) struct Product {
    pub program: Arc<Program>,
    /// By step: its first state, and its scope.
    firsts: Vec<(u32, u32)>,
    /// By state.
    steps: Vec<u32>,
    scopes: Vec<Scope>,
    pub memos: Pool<Memo>,
}

/// A state, taken apart.
#[derive(Clone, Copy)]
pub(crate) struct Place {
    pub step: Step,
    number: usize,
    tally: u32,
}

impl Product {
    /// `edits_outside` lets edits fall outside the parts. No match has more than `most`.
    pub fn new(
        program: Arc<Program>,
        edits_outside: bool,
        most: Option<u32>,
        memo_bytes: usize,
    ) -> Self {
        let mut scopes =
            vec![Scope { outer: 0, own: 1, after: vec![[edits_outside.then_some(0); 3]] }];
        let (mut firsts, mut steps, mut scope, mut known) =
            (Vec::new(), Vec::new(), 0, HashMap::new());
        for (&step, number) in program.steps.iter().zip(0..) {
            firsts.push((steps.len() as u32, scope as u32));
            steps.resize(steps.len() + scopes[scope].after.len(), number);
            scope = match step {
                Step::Leave => scopes[scope].outer,
                Step::Enter(part) => *known
                    .entry((scope, program.budgets[part as usize]))
                    .or_insert_with_key(|&(outer, budget)| {
                        let counts = Counts::new(budget, most);
                        let own = counts.size() as u32;
                        let around = |tally: u32, edit: usize| {
                            if outer == 0 {
                                Some(0)
                            } else {
                                scopes[outer].after[tally as usize][edit]
                            }
                        };
                        let after = |tally: u32| {
                            [0, 1, 2].map(|edit| {
                                Some(
                                    around(tally / own, edit)? * own
                                        + counts.after(tally % own, edit)?,
                                )
                            })
                        };
                        let after =
                            (0..own * scopes[outer].after.len() as u32).map(after).collect();
                        scopes.push(Scope { outer, own, after });
                        scopes.len() - 1
                    }),
                _ => scope,
            };
        }
        let (contexts, classes) =
            (program.pattern.contexts().count(), program.pattern.alphabet().count());
        Self {
            program,
            firsts,
            steps,
            scopes,
            memos: Pool::new(move || Memo::new(contexts, classes, memo_bytes)),
        }
    }

    /// The number of states. The first is the start, and the last accepts.
    pub fn len(&self) -> usize {
        self.steps.len()
    }

    #[inline(always)]
    pub fn place(&self, state: u32) -> Place {
        let number = self.steps[state as usize] as usize;
        Place { step: self.program.steps[number], number, tally: state - self.firsts[number].0 }
    }

    /// The state at another step of the same scope, with no edit.
    #[inline(always)]
    pub fn jump(&self, from: Place, step: u32) -> u32 {
        self.firsts[step as usize].0 + from.tally
    }

    /// The state at the next step, with no edit.
    #[inline(always)]
    pub fn next(&self, from: Place) -> u32 {
        let (first, scope) = self.firsts[from.number + 1];
        first
            + match from.step {
                Step::Enter(_) => from.tally * self.scopes[scope as usize].own,
                Step::Leave => from.tally / self.scopes[self.firsts[from.number].1 as usize].own,
                _ => from.tally,
            }
    }

    /// The state after an edit, if the budgets allow it. An extra symbol stays at its step.
    #[inline(always)]
    pub fn edited(&self, from: Place, edit: Edit) -> Option<u32> {
        let tally = self.scopes[self.firsts[from.number].1 as usize].after[from.tally as usize]
            [edit as usize]?;
        Some(self.firsts[from.number + usize::from(!matches!(edit, Edit::Extra))].0 + tally)
    }
}
