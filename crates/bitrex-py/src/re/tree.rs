//! A pattern as `_translate.py` writes it: a list of steps in postfix order. `(a|b)+` is
//! `class 0, class 1, union 2, group, greedy 1`.

use super::stand_ins::{CodePoints, StandIns};
use bitrex::{Assertion, Class, Expr};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedStr;

pub struct Tree {
    steps: Vec<Step>,
    pub classes: Vec<CodePoints>,
    pub is_bytes: bool,
}

#[derive(Clone, Copy)]
enum Step {
    /// One symbol of the class with this index.
    Class(usize),
    /// With the index of the class of word symbols, unless those are ASCII's.
    Assertion(Assertion, Option<usize>),
    /// `$` without the flag M.
    Dollar,
    /// Joins so many expressions.
    Join(fn(Vec<Expr>) -> Expr, usize),
    Repeat(fn(Expr, u32, Option<u32>) -> Expr, u32, Option<u32>),
    /// A group or a look-around.
    Wrap(fn(Expr) -> Expr),
}

/// A step's name and its numbers.
pub type Written = (PyBackedStr, Option<u32>, Option<u32>);

impl Tree {
    pub fn new(steps: Vec<Written>, classes: Vec<Vec<u32>>, is_bytes: bool) -> PyResult<Self> {
        let read = |(name, first, second): Written| {
            let (index, number) = (first.map(|index| index as usize), first.unwrap_or(0));
            Ok(match &*name {
                "class" => Step::Class(number as usize),
                "text start" => Step::Assertion(Assertion::TextStart, None),
                "text end" => Step::Assertion(Assertion::TextEnd, None),
                "line start" => Step::Assertion(Assertion::LineStart, None),
                "line end" => Step::Assertion(Assertion::LineEnd, None),
                "boundary" => Step::Assertion(Assertion::WordBoundary, index),
                "no boundary" => Step::Assertion(Assertion::NotWordBoundary, index),
                "dollar" => Step::Dollar,
                "concat" => Step::Join(Expr::concat, number as usize),
                "union" => Step::Join(Expr::union, number as usize),
                "greedy" => Step::Repeat(Expr::repeat, number, second),
                "lazy" => Step::Repeat(Expr::lazy_repeat, number, second),
                "group" => Step::Wrap(Expr::group),
                "ahead" => Step::Wrap(Expr::look_ahead),
                "not ahead" => Step::Wrap(Expr::negative_look_ahead),
                "behind" => Step::Wrap(Expr::look_behind),
                "not behind" => Step::Wrap(Expr::negative_look_behind),
                other => return Err(PyValueError::new_err(format!("no step is named {other}"))),
            })
        };
        let steps = steps.into_iter().map(read).collect::<PyResult<_>>()?;
        Ok(Self { steps, classes: classes.into_iter().map(CodePoints).collect(), is_bytes })
    }

    pub fn has_dollar(&self) -> bool {
        self.steps.iter().any(|step| matches!(step, Step::Dollar))
    }

    /// The expression for texts that may end with a newline, or that don't; and that have these
    /// stand-ins, or none.
    pub fn expr(&self, ends_with_newline: bool, stand_ins: &StandIns) -> Expr {
        let class = |own: &CodePoints| match self.is_bytes {
            true => Class::bytes(own.ranges().map(|it| it.start as u8..=(it.end - 1) as u8)),
            false => stand_ins.class(own),
        };
        let classes = Vec::from_iter(self.classes.iter().map(class));
        let (mut stack, text_end) = (Vec::<Expr>::new(), || Expr::assertion(Assertion::TextEnd));
        for &step in &self.steps {
            let mut pop = || stack.pop().expect("a step follows its operands");
            let expr = match step {
                Step::Class(index) => Expr::class(classes[index].clone()),
                Step::Assertion(own, None) => Expr::assertion(own),
                Step::Assertion(own, Some(words)) => {
                    Expr::word_assertion(own, classes[words].clone())
                }
                Step::Dollar if ends_with_newline => {
                    Expr::look_ahead(Expr::concat([Expr::literal("\n").optional(), text_end()]))
                }
                Step::Dollar => text_end(),
                Step::Join(join, count) => join(stack.split_off(stack.len() - count)),
                Step::Repeat(repeat, min, max) => repeat(pop(), min, max),
                Step::Wrap(wrap) => wrap(pop()),
            };
            stack.push(expr);
        }
        Expr::concat(stack)
    }
}
