//! Finishing a program: unused operations are dropped, and streams share as few slots as they can,
//! so that the machine's working set stays in the first-level cache.
//!
//! In the program for `abc`, the stream after `a` is read only by the step for `b`. So that step
//! can write its result over it, and the three steps need one slot between them.

use crate::assembler::{Assembler, Source};
use crate::classes::{GROUP, Group};
use crate::program::{Carry, Kind, Op, Program, Value};

impl Assembler {
    /// Drops the operations that no output depends on.
    fn prune(&mut self, outputs: &[(u32, Value)]) {
        let mut defined_by = vec![None; self.sources.len()];
        // A variable's `Grow` comes after its `Clear`, so the `Grow` is the definition that is kept
        // here. Both have the variable as their result, so both survive if it is needed.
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
            // An operation reads all its operands before it writes, so its result may take an
            // operand's slot.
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
