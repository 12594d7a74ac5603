//! Writing a program one operation at a time, simplified on the way.
//!
//! The assembler folds constants, so `x | NONE` is `x` and adds no operation. It also numbers
//! values, so an operation that it has seen before is not added again. In `abc|abd`, the streams
//! for `a` and `ab` are therefore computed once.

use crate::program::{Carry, Kind, Op, Value};
use automaton_core::kernel::Side;
use automaton_core::kernel::vector::CodeSet;
use std::collections::HashMap;

/// Where the stream of a [`Value`] comes from.
#[derive(Clone, Copy)]
pub(crate) enum Source {
    Constant,
    Class(CodeSet),
    Op,
}

/// A program that is being written. Constants are folded, and equal operations are computed once.
pub(crate) struct Assembler {
    /// The source of each value.
    pub sources: Vec<Source>,
    pub ops: Vec<Op>,
    known: HashMap<Op, Value>,
    classes: HashMap<CodeSet, Value>,
    pub carries: Vec<(Value, Carry)>,
}

impl Assembler {
    pub fn new() -> Self {
        let sources = vec![Source::Constant; Value::FIRST_CLASS];
        let classes = HashMap::from([(CodeSet::EMPTY, Value::NONE), (CodeSet::FULL, Value::ALL)]);
        Self { sources, ops: Vec::new(), known: HashMap::new(), classes, carries: Vec::new() }
    }

    /// The operations so far.
    pub fn len(&self) -> usize {
        self.ops.len()
    }

    /// The operations and the carries so far, which is what takes memory.
    pub fn size(&self) -> usize {
        self.ops.len() + self.carries.len() / 8
    }

    fn fresh(sources: &mut Vec<Source>, source: Source) -> Value {
        sources.push(source);
        Value(sources.len() as u32 - 1)
    }

    pub fn class(&mut self, set: CodeSet) -> Value {
        *self
            .classes
            .entry(set)
            .or_insert_with(|| Self::fresh(&mut self.sources, Source::Class(set)))
    }

    fn emit(&mut self, op: Op) -> Value {
        *self.known.entry(op).or_insert_with(|| {
            let result = Self::fresh(&mut self.sources, Source::Op);
            self.ops.push(Op { result, ..op });
            result
        })
    }

    pub fn or(&mut self, a: Value, b: Value) -> Value {
        match (a.min(b), a.max(b)) {
            (Value::NONE, other) => other,
            (Value::ALL, _) => Value::ALL,
            (a, b) if a == b => a,
            (a, b) => self.emit(Op::new(Kind::Or, a, Value::ALL, b)),
        }
    }

    /// `from & class | plus`.
    pub fn gate(&mut self, from: Value, class: Value, plus: Value) -> Value {
        match (from, class) {
            (Value::NONE, _) | (_, Value::NONE) => plus,
            _ if plus == Value::ALL || plus == from => plus,
            (other, Value::ALL) | (Value::ALL, other) => self.or(other, plus),
            _ => self.emit(Op::new(Kind::Gate, from, class, plus)),
        }
    }

    /// Adds `op`, a `Step` or a `Star`, and records what the bit that it carries between chunks
    /// means.
    pub fn carrying(&mut self, mut op: Op, carry: Carry) -> Value {
        if op.from == Value::NONE && op.kind == Kind::Step || op.class == Value::NONE {
            (op.from, op.class) = (Value::NONE, Value::NONE);
        }
        if op.plus == Value::ALL || [op.from, op.wrong, op.extra] == [Value::NONE; 3] {
            return op.plus;
        }
        let result = self.emit(op);
        self.carries.push((result, carry));
        result
    }

    /// The offsets of `from`, and all that they reach by passing symbols of `class`: Parabix's
    /// MatchStar. The bit that it carries between chunks is no part of the scan's state.
    pub fn match_star(&mut self, from: Value, class: Value) -> Value {
        match (from, class) {
            (Value::ALL, _) | (_, Value::NONE) => from,
            _ => self.emit(Op::new(Kind::Star, from, class, from)),
        }
    }

    /// The offsets that follow a symbol of `class`, which holds the symbols on `sides`.
    pub fn preceded(&mut self, class: Value, sides: u8) -> Value {
        if sides.count_ones() as usize == Side::ALL.len() {
            return Value::ALL;
        }
        // The edge of the text is a side without a symbol, so equal classes don't make equal
        // streams: this is never shared.
        let result = self.variable();
        self.ops.push(Op { result, ..Op::new(Kind::Step, Value::ALL, class, Value::NONE) });
        self.carries.push((result, Carry::Before(sides)));
        result
    }

    /// `stream`, less the offset after the last symbol of a short chunk. This is never folded away:
    /// an assertion that holds before no symbol may still hold at the end of the text, and the
    /// kernel that crosses that offset needs the states that lead there.
    pub fn within_chunk(&mut self, stream: Value) -> Value {
        self.emit(Op::new(Kind::Gate, stream, Value::WITHIN, Value::NONE))
    }

    /// Whether one class is a subset of another.
    pub fn within(&self, class: Value, outer: Value) -> bool {
        match (self.sources[class.index()], self.sources[outer.index()]) {
            (Source::Class(class), Source::Class(outer)) => class.is_subset(&outer),
            _ => class == Value::NONE || outer == Value::ALL,
        }
    }

    /// A variable for the loop that [`repeat`](Self::repeat) will close.
    pub fn variable(&mut self) -> Value {
        Self::fresh(&mut self.sources, Source::Op)
    }

    /// Adds the bits of `more` to a loop's variable. The loop needs another round unless `entry`
    /// already had all of those bits.
    pub fn grow(&mut self, variable: Value, more: Value, entry: Value) {
        self.ops.push(Op {
            result: variable,
            wrong: entry,
            ..Op::new(Kind::Grow, more, Value::ALL, variable)
        });
    }

    /// Makes a loop of the operations from `start` on. What doesn't depend on a variable is moved
    /// out in front.
    pub fn repeat(&mut self, start: usize) {
        let body = self.ops.split_off(start);
        let mut varying = std::collections::HashSet::new();
        for grow in body.iter().filter(|op| op.kind == Kind::Grow) {
            varying.insert(grow.result);
            self.ops.push(Op {
                result: grow.result,
                ..Op::new(Kind::Clear, Value::NONE, Value::NONE, Value::NONE)
            });
        }
        let (inside, outside): (Vec<Op>, Vec<Op>) = body.into_iter().partition(|&(mut op)| {
            let varies = op.operands().iter().any(|operand| varying.contains(&**operand));
            varying.extend(varies.then_some(op.result));
            varies
        });
        self.ops.extend(outside);
        let repeat =
            Op::new(Kind::Repeat(self.ops.len() as u32), Value::NONE, Value::NONE, Value::NONE);
        self.ops.extend(inside);
        self.ops.push(repeat);
    }
}
