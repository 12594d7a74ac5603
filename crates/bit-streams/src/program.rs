//! A straight-line program over streams.
//!
//! Each operation computes a whole stream from a few others. `adv` moves every bit on by one
//! offset. In the text `abab`, with offset 0 on the left, the pattern `ab` runs as:
//!
//! ```text
//! class(a)             10100
//! A = adv(class(a))    01010
//! class(b)             01010
//! adv(A & class(b))    00101    the ends 2 and 4
//! ```

use crate::classes::Group;
use automaton_core::kernel::{CellId, Side};

/// A stream. While assembling it names the operation or class that gives it; in a [`Program`] it
/// is a slot of the machine, and slots are reused.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Value(pub u32);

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
pub(crate) enum Kind {
    /// `from | plus`.
    Or,
    /// `from & class | plus`.
    Gate,
    /// `adv(from & class | (wrong | extra) & editable) | plus`.
    Step,
    /// `X | plus`, where `X = adv((from | X) & class | wrong)`.
    Star,
    /// Empties a loop's variable, before the loop.
    Clear,
    /// Adds `from` to the variable `plus`. The loop is unsettled if `from` has more than `wrong`.
    Grow,
    /// Goes back to the operation with this index if the loop is unsettled.
    Repeat(u32),
}

/// One operation. `from` has the offsets at which a position is entered, and `class` has the
/// offsets of its symbols. `wrong` and `extra` have the offsets from which such an edit is
/// affordable, and `editable` has the symbols that may be edited. `plus` is added to the result
/// unmoved, as for a missing symbol.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Op {
    pub kind: Kind,
    pub result: Value,
    pub from: Value,
    pub class: Value,
    pub wrong: Value,
    pub extra: Value,
    pub editable: Value,
    pub plus: Value,
    /// How many groups of classes must be ready.
    pub groups: u32,
}

impl Op {
    pub fn new(kind: Kind, from: Value, class: Value, plus: Value) -> Self {
        let (none, editable) = (Value::NONE, Value::ALL);
        Self {
            kind,
            result: none,
            from,
            class,
            wrong: none,
            extra: none,
            editable,
            plus,
            groups: 0,
        }
    }

    pub fn operands(&mut self) -> [&mut Value; 6] {
        [
            &mut self.from,
            &mut self.class,
            &mut self.wrong,
            &mut self.extra,
            &mut self.editable,
            &mut self.plus,
        ]
    }
}

/// What the bit that an operation carries between chunks means.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Carry {
    /// The cell is reached at no more than this cost.
    Cell { cell: CellId, cost: u32 },
    /// The symbol before is on one of these sides, a bit for each.
    Before(u8),
}

impl Carry {
    pub fn has_side(sides: u8, side: Side) -> bool {
        sides >> side as u8 & 1 == 1
    }
}

/// The operations in the order in which they run, with the classes that they read.
#[derive(Debug)]
pub(crate) struct Program {
    pub ops: Vec<Op>,
    pub groups: Vec<Group>,
    pub slots: usize,
    /// Each cost, ascending, with the stream of ends that cost no more.
    pub outputs: Vec<(u32, Value)>,
    /// The meaning of each carry bit, with the index of the operation that carries it. Cells that
    /// always agree share one operation.
    pub carries: Vec<(usize, Carry)>,
}
