//! A pattern with its marks, as a list of instructions in the manner of Thompson's and Pike's
//! machines. An instruction is called a *step*.
//!
//! Each step leads to the next unless it says otherwise, and only the end of a loop leads back.
//! `a+b` is:
//!
//! ```text
//! 0: Symbol(a)
//! 1: Fork([0, 2])    prefers another round
//! 2: Symbol(b)
//! 3: Accept
//! ```
//!
//! Repetitions have the shapes that they have in `regex`, so that both prefer the same way through
//! a pattern.

use super::empty_rounds::{Round, layered};
use super::{Budget, ClassCounts, Kind, Look, Mark, Pattern, SetId};
use crate::kernel::support::with_stack;
use crate::{Class, Error, Expr, MatchKind};
use std::sync::Arc;

/// One step of a [`Program`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    /// Takes one symbol.
    Symbol(SetId),
    /// Goes on if an assertion or a look-around holds.
    Look(Look),
    /// Goes to either of two steps, preferring the first. If the two are equal, it is a plain jump.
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
    /// The pattern that has the sets and assertions that the steps name.
    pub pattern: Arc<Pattern>,
    /// The steps.
    pub steps: Vec<Step>,
    /// The budgets of the parts, each with its [test](Mark::Test) if it has one.
    pub budgets: Vec<(Budget, Option<Class>)>,
}

/// The numbers of the first group and the first look-around of an expression. Both are numbered by
/// where they open.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Numbers {
    pub group: u32,
    pub look_around: u32,
}

impl Numbers {
    /// The numbers at the start of a whole pattern.
    pub const FIRST: Self = Self { group: 1, look_around: 0 };

    /// The numbers of the first group and the first look-around after `expr`, if `self` has the
    /// numbers at its start.
    pub fn after(self, expr: &Expr) -> Self {
        let marks = expr.marks();
        Self {
            group: self.group.saturating_add(marks.groups),
            look_around: self.look_around + u32::from(marks.look_arounds),
        }
    }
}

/// How a program reads the text.
#[derive(Clone, Copy)]
pub(crate) struct Reading {
    pub is_backward: bool,
    /// Whether it has steps for the edges of groups.
    pub saves: bool,
}

impl Program {
    /// `pattern` must have all the sets and assertions of `expr`.
    pub fn new(
        expr: &Expr,
        pattern: Arc<Pattern>,
        is_backward: bool,
        saves: bool,
    ) -> Result<Self, Error> {
        Self::numbered(expr, Numbers::FIRST, pattern, Reading { is_backward, saves })
    }

    /// The program of an expression that stands within a pattern, as the body of a look-around
    /// does.
    pub(crate) fn numbered(
        expr: &Expr,
        first: Numbers,
        pattern: Arc<Pattern>,
        reading: Reading,
    ) -> Result<Self, Error> {
        let marked = expr.marked();
        let (steps, budgets) = with_stack(marked.depth(), || {
            let mut writer = Writer {
                class_counts: ClassCounts::default(),
                steps: Vec::new(),
                budgets: Vec::new(),
                rounds: (pattern.source().1.match_kind == MatchKind::Python).then(Vec::new),
                reading,
            };
            pattern.sets().iter().for_each(|set| _ = writer.class_counts.count(set));
            writer.write(&marked, first, false);
            writer.steps.push(Step::Accept);
            Ok(match writer.rounds.filter(|rounds| !rounds.is_empty()) {
                Some(rounds) => (layered(&writer.steps, &rounds), writer.budgets),
                None => (writer.steps, writer.budgets),
            })
        })?;
        Ok(Self { pattern, steps, budgets })
    }
}

/// A [`Program`] that is being written.
struct Writer<'a> {
    /// Numbers the classes. It is first given the pattern's sets in order, so each number is a
    /// [`SetId`].
    class_counts: ClassCounts<'a>,
    steps: Vec<Step>,
    budgets: Vec<(Budget, Option<Class>)>,
    /// Under [Python's rule](super::empty_rounds), the rounds that may take no symbol.
    rounds: Option<Vec<Round>>,
    reading: Reading,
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

    /// Adds a step that only leads to the next, and returns its number.
    fn pass(&mut self) -> u32 {
        self.steps.push(Step::Fork([self.here() + 1; 2]));
        self.here() - 1
    }

    fn write(&mut self, expr: &'a Expr, mut first: Numbers, is_lazy: bool) {
        let (children, Reading { is_backward, saves }) = (expr.children(), self.reading);
        let numbered = children.iter().map(move |child| {
            let own = first;
            first = own.after(child);
            (child, own)
        });
        match expr.kind() {
            Kind::Class(class) => {
                self.steps.push(Step::Symbol(SetId::at(self.class_counts.count(class))))
            }
            Kind::Assertion(assertion, words) => {
                self.steps.push(Step::Look(Look::new(*assertion, words.is_some())))
            }
            Kind::Concat if is_backward => {
                let all = Vec::from_iter(numbered);
                all.into_iter().rev().for_each(|(child, own)| self.write(child, own, false))
            }
            Kind::Concat => numbered.for_each(|(child, own)| self.write(child, own, false)),
            Kind::Union if children.is_empty() => self.steps.push(Step::Fail),
            Kind::Union => {
                let mut exits = Vec::new();
                for (child, own) in numbered {
                    let fork = (exits.len() + 1 < children.len()).then(|| self.hole());
                    self.write(child, own, false);
                    if let Some(fork) = fork {
                        exits.push(self.hole());
                        self.steps[fork as usize] = Step::Fork([fork + 1, self.here()]);
                    }
                }
                let jump = Step::Fork([self.here(); 2]);
                exits.into_iter().for_each(|exit| self.steps[exit as usize] = jump);
            }
            &Kind::Repeat { min, max } => self.repeat(&children[0], (min, max), first, is_lazy),
            Kind::Marked(Mark::Lazy) => self.write(&children[0], first, true),
            Kind::Marked(Mark::Test(_)) => self.write(&children[0], first, false),
            Kind::Marked(Mark::Around(_)) => {
                self.steps.push(Step::Look(Look::of_look_around(first.look_around)))
            }
            Kind::Marked(Mark::Group(_)) => {
                let opening = 2 * first.group + u32::from(is_backward);
                self.steps.extend(saves.then_some(Step::Save(opening)));
                self.write(&children[0], Numbers { group: first.group + 1, ..first }, false);
                self.steps.extend(saves.then_some(Step::Save(opening ^ 1)));
            }
            // Python's rule is for exact search, in which a part means nothing.
            Kind::Marked(Mark::Part(_)) if self.rounds.is_some() => {
                self.write(&children[0], first, false)
            }
            Kind::Marked(Mark::Part(budget)) => {
                self.steps.push(Step::Enter(self.budgets.len() as u32));
                let test = match children[0].kind() {
                    Kind::Marked(Mark::Test(class)) => Some(class.clone()),
                    _ => None,
                };
                self.budgets.push((*budget, test));
                self.write(&children[0], first, false);
                self.steps.push(Step::Leave);
            }
        }
    }

    fn repeat(
        &mut self,
        body: &'a Expr,
        (min, max): (u32, Option<u32>),
        first: Numbers,
        is_lazy: bool,
    ) {
        let choice =
            |more: u32, done: u32| Step::Fork(if is_lazy { [done, more] } else { [more, done] });
        // Under Python's rule a required round is written apart from the optional ones, since it
        // may be empty.
        let notes_rounds = self.rounds.is_some() && body.is_nullable();
        let looped = u32::from(max.is_none() && !notes_rounds);
        (looped..min).for_each(|_| self.write(body, first, false));
        let (mut forks, mut rounds) = (Vec::new(), Vec::new());
        let mut optional = |writer: &mut Self| {
            let begin = notes_rounds.then(|| writer.pass());
            writer.write(body, first, false);
            rounds.extend(begin.map(|begin| (begin, writer.pass())));
        };
        for _ in min..max.unwrap_or(min) {
            forks.push(self.hole());
            optional(self);
        }
        if max.is_none() {
            let (entry, head) = ((min == 0 || notes_rounds).then(|| self.hole()), self.here());
            optional(self);
            // A way comes to no step twice at one offset, so it matters that `x*` is entered at the
            // fork that ends its round: in `(x*?)*` the outer loop then can't go round between two
            // `x`.
            match entry {
                Some(entry) if !body.is_nullable() => {
                    self.steps[entry as usize] = Step::Fork([self.here(); 2])
                }
                _ => forks.extend(entry),
            }
            self.steps.push(choice(head, self.here() + 1));
        }
        let exit = self.here();
        for fork in forks {
            self.steps[fork as usize] = choice(fork + 1, exit);
        }
        if let Some(all) = &mut self.rounds {
            all.extend(rounds.into_iter().map(|(begin, end)| Round { begin, end, exit }));
        }
    }
}
