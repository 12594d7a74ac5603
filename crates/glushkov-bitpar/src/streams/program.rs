//! A straight-line program over streams, and the assembler that simplifies it.

use super::classes::{GROUP, Group};
use automaton_core::kernel::Side;
use automaton_core::kernel::vector::CodeSet;
use std::collections::HashMap;

/// A stream. While assembling it names the operation or class that gives it; in a [`Program`] it
/// is a slot of the machine, and slots are reused.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Value(u32);

impl Value {
    pub const NONE: Value = Value(0);
    pub const ALL: Value = Value(1);
    /// The offsets at which the chunk has a symbol.
    pub const WITHIN: Value = Value(2);
    /// The slot of the first class. Classes are numbered in the order of first use.
    pub const FIRST_CLASS: usize = 3;

    #[inline(always)]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// What an [`Op`] computes from its operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Kind {
    /// `from | plus`.
    Or,
    /// `from & class | plus`.
    Gate,
    /// `adv(from & class | (wrong | extra) & open) | plus`.
    Step,
    /// `X | plus`, where `X = adv((from | X) & class | wrong)`.
    Star,
    /// Empties a loop's variable, before the loop.
    Clear,
    /// Adds `from` to the variable `plus`. The loop is unsettled if `from` has more than `wrong`.
    Grow,
    /// Goes back to this operation if the loop is unsettled.
    Repeat(u32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Op {
    pub kind: Kind,
    pub result: Value,
    pub from: Value,
    pub class: Value,
    pub wrong: Value,
    pub extra: Value,
    pub open: Value,
    pub plus: Value,
    /// How many groups of classes must be ready.
    pub groups: u32,
}

impl Op {
    pub fn new(kind: Kind, from: Value, class: Value, plus: Value) -> Self {
        let (none, open) = (Value::NONE, Value::ALL);
        Self { kind, result: none, from, class, wrong: none, extra: none, open, plus, groups: 0 }
    }

    pub fn operands(&mut self) -> [&mut Value; 6] {
        [
            &mut self.from,
            &mut self.class,
            &mut self.wrong,
            &mut self.extra,
            &mut self.open,
            &mut self.plus,
        ]
    }
}

/// What the bit that an operation carries between chunks means.
#[derive(Clone, Copy, Debug)]
pub(super) enum Carry {
    /// The cell is reached at no more than this cost.
    Cell { cell: u32, cost: u32 },
    /// The symbol before is on one of these sides, a bit for each.
    Before(u8),
}

impl Carry {
    pub fn has_side(sides: u8, side: Side) -> bool {
        sides >> side as u8 & 1 == 1
    }
}

#[derive(Debug)]
pub(super) struct Program {
    pub ops: Vec<Op>,
    pub groups: Vec<Group>,
    pub slots: usize,
    /// Each cost, ascending, with the stream of ends that cost no more.
    pub outputs: Vec<(u32, Value)>,
    /// By the index of the operation. Cells that always agree share one.
    pub carries: Vec<(usize, Carry)>,
}

#[derive(Clone, Copy)]
enum Source {
    Constant,
    Class(CodeSet),
    Op,
}

/// Builds a [`Program`]. Constants are folded, and equal operations are computed once, which
/// also merges the common prefixes of alternatives.
pub(super) struct Assembler {
    sources: Vec<Source>,
    ops: Vec<Op>,
    known: HashMap<Op, Value>,
    classes: HashMap<CodeSet, Value>,
    carries: Vec<(Value, Carry)>,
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

    /// A `Step` or a `Star`, and the meaning of the bit that it carries.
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

    /// `from`, and where it gets by running on through `class`. Its carry is no part of the state.
    pub fn run_on(&mut self, from: Value, class: Value) -> Value {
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

    /// Adds `more` to a variable; the loop goes on unless `entry` already had it all.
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

    /// Drops the operations that no output depends on.
    fn prune(&mut self, outputs: &[(u32, Value)]) {
        let mut defined_by = vec![None; self.sources.len()];
        // A variable's `Grow` comes after its `Clear`, and so stands for both.
        self.ops.iter().for_each(|op| defined_by[op.result.index()] = Some(*op));
        let mut needed = vec![false; self.sources.len()];
        let mut pending: Vec<Value> = outputs.iter().map(|output| output.1).collect();
        while let Some(value) = pending.pop() {
            if !std::mem::replace(&mut needed[value.index()], true)
                && let Some(mut op) = defined_by[value.index()]
            {
                pending.extend(op.operands().map(|operand| *operand));
            }
        }
        let mut kept_before = Vec::with_capacity(self.ops.len());
        let mut kept = 0;
        self.ops.retain_mut(|op| {
            kept_before.push(kept);
            let keep = match &mut op.kind {
                Kind::Repeat(start) => {
                    *start = kept_before[*start as usize];
                    *start < kept
                }
                _ => needed[op.result.index()],
            };
            kept += u32::from(keep);
            keep
        });
    }

    /// For each value, the operation after which its slot is free.
    fn last_uses(&mut self, outputs: &[(u32, Value)]) -> Vec<usize> {
        let mut last_use = vec![0; self.sources.len()];
        let mut defined_at = vec![usize::MAX; self.sources.len()];
        for index in 0..self.ops.len() {
            let mut op = self.ops[index];
            op.operands().into_iter().for_each(|operand| last_use[operand.index()] = index);
            defined_at[op.result.index()] = index.min(defined_at[op.result.index()]);
            // What comes into a loop is read again on each round.
            if let Kind::Repeat(start) = op.kind {
                for operand in self.ops[start as usize..index].iter_mut().flat_map(Op::operands) {
                    if defined_at[operand.index()] < start as usize {
                        last_use[operand.index()] = index;
                    }
                }
            }
        }
        outputs.iter().for_each(|output| last_use[output.1.index()] = usize::MAX);
        last_use
    }

    pub fn finish(mut self, mut outputs: Vec<(u32, Value)>) -> Program {
        outputs.retain(|output| output.1 != Value::NONE);
        outputs.dedup_by_key(|output| output.1);
        self.prune(&outputs);
        let last_use = self.last_uses(&outputs);

        let mut slot_of: Vec<Option<Value>> = vec![None; self.sources.len()];
        (0..Value::FIRST_CLASS).for_each(|index| slot_of[index] = Some(Value(index as u32)));
        let mut sets = Vec::new();
        for op in &mut self.ops {
            let mut classes = 0;
            for operand in op.operands() {
                if let Source::Class(set) = self.sources[operand.index()] {
                    let slot = slot_of[operand.index()].get_or_insert_with(|| {
                        sets.push(set);
                        Value((Value::FIRST_CLASS + sets.len() - 1) as u32)
                    });
                    classes = classes.max(slot.index() - Value::FIRST_CLASS + 1);
                }
            }
            op.groups = classes.div_ceil(GROUP) as u32;
        }

        let mut slots = Value::FIRST_CLASS + sets.len().next_multiple_of(GROUP);
        let mut free = Vec::new();
        let mut expiring = vec![Vec::new(); self.ops.len()];
        let mut op_of = vec![None; self.sources.len()];
        for (index, op) in self.ops.iter_mut().enumerate() {
            // An operation reads all before it writes, so it may take an operand's slot.
            free.append(&mut expiring[index]);
            let result = op.result.index();
            op_of[result] = Some(index);
            if slot_of[result].is_none() {
                let slot = free.pop().unwrap_or(Value(slots as u32));
                slots = slots.max(slot.index() + 1);
                slot_of[result] = Some(slot);
                expiring.get_mut(last_use[result]).into_iter().for_each(|list| list.push(slot));
            }
            let assigned =
                |value: Value| slot_of[value.index()].expect("defined before it is used");
            op.result = assigned(op.result);
            op.operands().into_iter().for_each(|operand| *operand = assigned(*operand));
        }
        let carry = |&(value, carry): &(Value, Carry)| Some((op_of[value.index()]?, carry));
        let output = |&(cost, value): &(u32, Value)| Some((cost, slot_of[value.index()]?));
        Program {
            groups: sets.chunks(GROUP).map(Group::new).collect(),
            slots,
            outputs: outputs.iter().filter_map(output).collect(),
            carries: self.carries.iter().filter_map(carry).collect(),
            ops: self.ops,
        }
    }
}
