//! The part of a program that the text at hand keeps busy.
//!
//! Testing each operation for empty inputs costs about as much as running it, mostly in branches
//! that cannot be predicted. So the machine runs a *plan*: just the operations that have lately had
//! work, untested. It *watches* the streams that feed the other operations. A chunk in which a
//! watched stream has a bit is run again in full, and an operation that two such runs need joins
//! the plan.
//!
//! For `zebra` in a text where `zeb` is rare, the plan has the steps for `z`, `e` and `b`, and
//! watches the stream after `b`.

use crate::program::{Kind, Op, Program, Value};

/// How a planned operation is computed: the common shapes have code of their own, which takes an
/// operand from the registers in which the operation before left its result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shape {
    /// A `Step` with no edits, whose `from` is the last result.
    Match,
    /// A `Step` whose `extra` is the last result, and whose `wrong` is its `plus`.
    UnitEdit,
    /// As `UnitEdit`, but only the symbols of the class `editable` may be edited. In a search by
    /// lines, for example, `\n` may not.
    RestrictedEdit,
    /// A `Step` whose only edit is a wrong symbol.
    Substitution,
    /// Any other `Step` with no edits.
    Unedited,
    General,
}

/// One operation of a [`Plan`].
#[derive(Clone, Copy, Debug)]
pub(crate) struct Planned {
    /// Operands that the plan leaves out are [`Value::NONE`].
    pub op: Op,
    pub shape: Shape,
    /// The operation's place in the program.
    pub index: u32,
    pub watched: bool,
    /// Whether its result goes to its slot. One that only the next operation takes stays in
    /// registers.
    pub is_stored: bool,
}

/// The operations that have lately had work, and the record by which they are chosen.
#[derive(Debug, Default)]
pub(crate) struct Plan {
    pub ops: Vec<Planned>,
    pub groups: usize,
    pub outputs: Vec<(u32, Value)>,
    /// For each operation, how many full runs have needed it lately, up to [`BUSY`].
    runs: Vec<u8>,
    /// For how many more chunks the plan stands.
    chunks_left: usize,
    /// By slot, the planned operation that wrote it last.
    writers: Vec<Writer>,
    /// For each slot, whether a later operation loads the slot.
    is_wanted: Vec<bool>,
}

/// Where the stream in a slot comes from: no operation, an operation outside the plan, or the
/// planned operation with this index.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Writer {
    Constant,
    LeftOut,
    Planned(usize),
}

/// An operation is in the plan once this many full runs have needed it.
const BUSY: u8 = 2;
/// After this many chunks each operation must show again that it is needed.
const LIFETIME: usize = 1024;

impl Plan {
    pub fn new(program: &Program) -> Self {
        Self {
            ops: Vec::with_capacity(program.ops.len()),
            outputs: Vec::with_capacity(program.outputs.len()),
            runs: vec![0; program.ops.len()],
            writers: vec![Writer::Constant; program.slots],
            is_wanted: vec![false; program.slots],
            ..Self::default()
        }
    }

    /// Whether there is a plan to try on the next chunk.
    #[inline]
    pub fn is_ready(&self) -> bool {
        self.chunks_left > 0
    }

    /// Whether the plan can take over: no operation that it leaves out has a bit coming in.
    pub fn admits(&self, carries: &[u64]) -> bool {
        let left_out = carries.iter().zip(&self.runs).filter(|(_, runs)| **runs < BUSY);
        left_out.fold(0, |any, (carry, _)| any | carry) >> 63 == 0
    }

    /// Accounts for one chunk that went by the plan.
    #[inline]
    pub fn spend(&mut self) {
        self.chunks_left -= 1;
    }

    /// Takes note of the operations that `ran` in a full run.
    pub fn learn(&mut self, program: &Program, ran: &[bool]) {
        let expired = self.chunks_left == 0;
        let mut changed = expired;
        for (runs, &ran) in self.runs.iter_mut().zip(ran) {
            changed |= ran & (*runs == BUSY - 1);
            *runs = match (expired, ran) {
                (true, true) => BUSY,
                (true, false) => *runs / 2,
                (false, _) => BUSY.min(*runs + u8::from(ran)),
            };
        }
        if changed {
            self.make(program);
        }
        self.chunks_left = if expired { LIFETIME } else { self.chunks_left - 1 };
    }

    fn make(&mut self, program: &Program) {
        let Self { ops, writers, runs, .. } = self;
        ops.clear();
        writers.fill(Writer::Constant);
        for (index, mut op) in program.ops.iter().copied().enumerate() {
            // A loop's variables are read before they are written, so they can't be watched.
            let is_variable = |value: &&mut Value| matches!(writers[value.index()], Writer::Planned(at) if ops[at].op.kind == Kind::Clear);
            if matches!(op.kind, Kind::Clear | Kind::Repeat(_))
                || op.operands().iter().any(is_variable)
            {
                runs[index] = BUSY;
            }
            let busy = runs[index] >= BUSY;
            for input in [op.from, op.wrong, op.extra, op.plus] {
                if let (false, Writer::Planned(at)) = (busy, writers[input.index()]) {
                    ops[at].watched = true;
                }
            }
            let left_out =
                op.operands().into_iter().filter(|v| writers[v.index()] == Writer::LeftOut);
            left_out.for_each(|operand| *operand = Value::NONE);
            match &mut op.kind {
                Kind::Repeat(start) => *start = ops.partition_point(|op| op.index < *start) as u32,
                Kind::Grow => {}
                _ => {
                    writers[op.result.index()] =
                        if busy { Writer::Planned(ops.len()) } else { Writer::LeftOut }
                }
            }
            if busy {
                let shape = shape(&op, ops.last().map(|last| last.op.result));
                ops.push(Planned {
                    op,
                    shape,
                    index: index as u32,
                    watched: false,
                    is_stored: true,
                });
            }
        }
        // A loop's first operation is also entered from the loop's end, where the registers hold
        // another result. So its shape must not rely on the last result.
        for index in 0..ops.len() {
            if let Kind::Repeat(start) = ops[index].op.kind {
                ops[start as usize].shape = shape(&ops[start as usize].op, None);
            }
        }
        self.groups = ops.iter().map(|planned| planned.op.groups as usize).max().unwrap_or(0);
        let kept =
            |slot: Value| if writers[slot.index()] == Writer::LeftOut { Value::NONE } else { slot };
        self.outputs.clear();
        self.outputs.extend(program.outputs.iter().map(|&(cost, slot)| (cost, kept(slot))));
        self.spare_stores();
    }

    /// Finds the results that no operation loads from their slots, so that storing them can be
    /// skipped. Results within a loop are all stored, since the loop may run again.
    fn spare_stores(&mut self) {
        let Self { ops, is_wanted, outputs, .. } = self;
        is_wanted.fill(false);
        outputs.iter().for_each(|output| is_wanted[output.1.index()] = true);
        let mut loop_start = usize::MAX;
        for (index, planned) in ops.iter_mut().enumerate().rev() {
            let mut op = planned.op;
            if let Kind::Repeat(start) = op.kind {
                loop_start = start as usize;
            }
            if index < loop_start && op.kind == Kind::Step {
                planned.is_stored = std::mem::take(&mut is_wanted[op.result.index()]);
            }
            if planned.shape == Shape::Match {
                op.from = Value::NONE;
            }
            op.operands().into_iter().for_each(|operand| is_wanted[operand.index()] = true);
        }
    }
}

fn shape(op: &Op, last: Option<Value>) -> Shape {
    let edited = [op.wrong, op.extra, op.plus] != [Value::NONE; 3];
    match (op.kind, last.filter(|&last| last != Value::NONE)) {
        (Kind::Step, Some(last)) if !edited && op.from == last => Shape::Match,
        (Kind::Step, Some(last)) if op.extra == last && op.wrong == op.plus => {
            if op.editable == Value::ALL { Shape::UnitEdit } else { Shape::RestrictedEdit }
        }
        (Kind::Step, _) if !edited => Shape::Unedited,
        (Kind::Step, _)
            if [op.extra, op.plus, op.editable] == [Value::NONE, Value::NONE, Value::ALL] =>
        {
            Shape::Substitution
        }
        _ => Shape::General,
    }
}
