//! A pattern with its marks, as a list of steps.
//!
//! Each step leads to the next unless it says otherwise, and only the end of a loop leads back.
//! Repetitions have the shapes that they have in `regex`, so that the same way is preferred.

use super::{Budget, Census, Kind, Look, Mark, Pattern, SetId};
use crate::kernel::support::with_stack;
use crate::{Error, Expr};
use std::sync::Arc;

/// One step of a [`Program`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    /// Takes one symbol.
    Symbol(SetId),
    /// Goes on if an assertion holds.
    Look(Look),
    /// Goes to either step, preferring the first. They may be the same.
    Fork([u32; 2]),
    /// Notes the offset: 2g is the start of group g, and 2g + 1 its end.
    Save(u32),
    /// Enters a part, whose budget has this index.
    Enter(u32),
    /// Leaves the part last entered.
    Leave,
    /// Leads nowhere.
    Fail,
    /// The last step.
    Accept,
}

/// A pattern as steps. The first is the start.
#[derive(Debug)]
pub struct Program {
    /// It has the sets and assertions that the steps name.
    pub pattern: Arc<Pattern>,
    /// The steps.
    pub steps: Vec<Step>,
    /// The budgets of the parts.
    pub budgets: Vec<Budget>,
}

impl Program {
    /// `pattern` must have all the sets and assertions of `expr`.
    pub fn new(
        expr: &Expr,
        pattern: Arc<Pattern>,
        is_backward: bool,
        saves: bool,
    ) -> Result<Self, Error> {
        let marked = expr.marked();
        let (steps, budgets) = with_stack(marked.depth(), || {
            let mut writer = Writer {
                census: Census::default(),
                steps: Vec::new(),
                budgets: Vec::new(),
                is_backward,
                saves,
            };
            pattern.sets().iter().for_each(|set| _ = writer.census.count(set));
            writer.write(&marked, 1, false);
            writer.steps.push(Step::Accept);
            Ok((writer.steps, writer.budgets))
        })?;
        Ok(Self { pattern, steps, budgets })
    }
}

struct Writer<'a> {
    /// Its numbers are those of the pattern's sets.
    census: Census<'a>,
    steps: Vec<Step>,
    budgets: Vec<Budget>,
    is_backward: bool,
    saves: bool,
}

impl<'a> Writer<'a> {
    fn here(&self) -> u32 {
        self.steps.len() as u32
    }

    /// Leaves room for a step, and returns its number.
    fn hole(&mut self) -> u32 {
        self.steps.push(Step::Fail);
        self.here() - 1
    }

    /// `group` is the number of the first group in `expr`.
    fn write(&mut self, expr: &'a Expr, mut group: u32, is_lazy: bool) {
        let children = expr.children();
        match expr.kind() {
            Kind::Class(class) => {
                self.steps.push(Step::Symbol(SetId::at(self.census.count(class))))
            }
            Kind::Assertion(assertion, words) => {
                self.steps.push(Step::Look(Look::new(*assertion, words.is_some())))
            }
            Kind::Concat if self.is_backward => {
                children.iter().rev().for_each(|child| self.write(child, 0, false))
            }
            Kind::Concat => {
                for child in children {
                    self.write(child, group, false);
                    group += child.marks().groups;
                }
            }
            Kind::Union => {
                let Some((last, others)) = children.split_last() else {
                    return self.steps.push(Step::Fail);
                };
                let mut exits = Vec::new();
                for child in others {
                    let fork = self.hole();
                    self.write(child, group, false);
                    group += child.marks().groups;
                    exits.push(self.hole());
                    self.steps[fork as usize] = Step::Fork([fork + 1, self.here()]);
                }
                self.write(last, group, false);
                let jump = Step::Fork([self.here(); 2]);
                exits.into_iter().for_each(|exit| self.steps[exit as usize] = jump);
            }
            &Kind::Repeat { min, max } => self.repeat(&children[0], (min, max), group, is_lazy),
            Kind::Marked(Mark::Lazy) => self.write(&children[0], group, true),
            Kind::Marked(Mark::Group(_)) => {
                self.steps.extend(self.saves.then_some(Step::Save(2 * group)));
                self.write(&children[0], group + 1, false);
                self.steps.extend(self.saves.then_some(Step::Save(2 * group + 1)));
            }
            Kind::Marked(Mark::Part(budget)) => {
                self.steps.push(Step::Enter(self.budgets.len() as u32));
                self.budgets.push(*budget);
                self.write(&children[0], group, false);
                self.steps.push(Step::Leave);
            }
        }
    }

    fn repeat(
        &mut self,
        body: &'a Expr,
        (min, max): (u32, Option<u32>),
        group: u32,
        is_lazy: bool,
    ) {
        let choice =
            |more: u32, done: u32| Step::Fork(if is_lazy { [done, more] } else { [more, done] });
        (u32::from(max.is_none())..min).for_each(|_| self.write(body, group, false));
        let mut forks = Vec::new();
        for _ in min..max.unwrap_or(min) {
            forks.push(self.hole());
            self.write(body, group, false);
        }
        if max.is_none() {
            let (entry, head) = ((min == 0).then(|| self.hole()), self.here());
            self.write(body, group, false);
            // A way comes to no step twice at one offset, so it matters that `x*` is entered at the fork
            // that ends its round: in `(x*?)*` the outer loop then can't go round between two `x`.
            match entry {
                Some(entry) if !body.is_nullable() => {
                    self.steps[entry as usize] = Step::Fork([self.here(); 2])
                }
                _ => forks.extend(entry),
            }
            self.steps.push(choice(head, self.here() + 1));
        }
        for fork in forks {
            self.steps[fork as usize] = choice(fork + 1, self.here());
        }
    }
}
