//! The pattern as a straight-line program that crosses one offset, on an accumulator of byte
//! counters.
//!
//! For `a(b|c)`, the program passes `a` and stores the accumulator. It passes `b`, and stores that
//! result too. It then loads the first value, passes `c`, and takes the minimum with the second.
//! The accumulator now has the cost of a complete match.

use crate::model::Model;
use automaton_core::kernel::vector::{ByteMap, Codes};
use automaton_core::kernel::{ClassId, Node, NodeId, Side};
use std::collections::HashMap;
use thompson::kernel::Move;

/// A counter that stands for any cost above k. Additions saturate here.
pub(super) const OVER: u8 = u8::MAX;

/// One operation on the accumulator, which starts as the initial state's counter, 0, and ends as
/// the accepting state's counter. The fields that are set are carried out in this order.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Op {
    /// Takes the accumulator from a register.
    pub load: Option<u32>,
    pub work: Option<Action>,
    /// Lowers the accumulator to each of these registers.
    pub min: [Option<u32>; 2],
    /// Lowers a register to the accumulator.
    pub min_into: Option<u32>,
    pub store: Option<u32>,
}

impl Op {
    fn ends_with_work(&self) -> bool {
        self.min[0].or(self.min_into).or(self.store).is_none()
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Action {
    /// Passes consecutive positions. At each, the accumulator becomes the lesser of the position's
    /// counter and the cost of missing the position. The counter is then prepared for the next
    /// offset.
    Steps { first_cell: u32, count: u32 },
    /// As `Steps`, but prepares nothing: the first pass over a loop.
    Peeks { first_cell: u32, count: u32 },
    /// Passes an assertion, whose `table` is 0 where it holds. Only with `prepare` is its counter
    /// prepared for the next offset.
    Cross { cell: u32, table: u32, prepare: bool },
    /// ∅, which no match passes.
    Block,
}

#[derive(Debug)]
pub(super) struct LaneProgram {
    pub ops: Vec<Op>,
    /// By cell, a position's table and the cost of missing it.
    pub positions: Vec<(u32, u8)>,
    pub registers: usize,
    /// The cost of each code as an extra symbol.
    pub extra: ByteMap,
    /// The tables of positions, which are numbered first: by set, the cost of each code.
    pub wrong: Vec<ByteMap>,
    /// The number of each code's side.
    pub sides: ByteMap,
    /// The tables of assertions, which are numbered after those of positions. Each is indexed by 8
    /// × the side before + the side after.
    pub looks: Vec<ByteMap>,
}

impl LaneProgram {
    pub fn new(model: &Model, codes: &Codes) -> Self {
        let pattern = &model.pattern;
        let by_code = |cost: &dyn Fn(ClassId) -> u32| {
            ByteMap::new(|code| counter(model, cost(codes.class_of(code))))
        };
        let look_map = |look: &automaton_core::kernel::Look| {
            ByteMap::new(|pair| {
                match [pair / 8, pair % 8].map(|side| Side::ALL.get(usize::from(side))) {
                    [Some(&before), Some(&after)] if !look.holds(before, after) => OVER,
                    _ => 0,
                }
            })
        };
        let mut compiler =
            Compiler { model, ops: Vec::new(), registers: 0, looped_back: HashMap::new() };
        compiler.node(pattern.root(), Pass::Only);
        let position = |cell: &Move| match cell {
            Move::Symbol(position) => {
                let set = pattern.positions()[position.index()];
                (set.index() as u32, counter(model, model.missing(set)))
            }
            Move::Look(_) | Move::Epsilon => (0, OVER),
        };
        Self {
            positions: model.cells.iter().map(position).collect(),
            ops: compiler.ops,
            registers: compiler.registers as usize,
            extra: by_code(&|class| model.extra(class)),
            wrong: pattern.set_ids().map(|set| by_code(&|class| model.wrong(class, set))).collect(),
            sides: ByteMap::new(|code| pattern.alphabet().side(codes.class_of(code)) as u8),
            looks: pattern.looks().iter().map(look_map).collect(),
        }
    }

    pub fn tables(&self) -> usize {
        self.wrong.len() + self.looks.len()
    }

    /// The number of operations for one offset. `reach` gets the first cell of a run of positions,
    /// and says how many of them are worked out.
    pub fn work(&self, reach: impl Fn(usize) -> usize) -> usize {
        let work = |op: &Op| match op.work {
            Some(Action::Steps { first_cell, count }) => {
                1 + reach(first_cell as usize).min(count as usize)
            }
            Some(Action::Peeks { count, .. }) => 1 + count as usize,
            _ => 1,
        };
        self.ops.iter().map(work).sum()
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.ops[..])
            + size_of_val(&self.positions[..])
            + (self.tables() + 2) * size_of::<ByteMap>()
    }
}

/// A cost as a byte counter.
pub(super) fn counter(model: &Model, cost: u32) -> u8 {
    u8::try_from(cost).ok().filter(|_| cost <= model.max_cost).unwrap_or(OVER)
}

/// A loop is passed twice. The first pass finds the cost that comes round the back transition, and
/// the second pass starts from that cost too.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Pass {
    Only,
    First,
    Second,
}

struct Compiler<'a> {
    model: &'a Model,
    ops: Vec<Op>,
    registers: u32,
    /// For each loop's body, the register that holds the cost which comes round.
    looped_back: HashMap<usize, u32>,
}

impl Compiler<'_> {
    /// The last operation if it has `room` for one more part, or else a new one.
    fn op(&mut self, room: fn(&Op) -> bool) -> &mut Op {
        if !self.ops.last().is_some_and(room) {
            self.ops.push(Op::default());
        }
        let last = self.ops.len() - 1;
        &mut self.ops[last]
    }

    fn load(&mut self, register: u32) {
        self.op(|_| false).load = Some(register);
    }

    fn work(&mut self, work: Action) {
        self.op(|op| op.work.is_none() && op.ends_with_work()).work = Some(work);
    }

    fn min(&mut self, register: u32) {
        let op = self.op(|op| op.min[1].or(op.min_into).or(op.store).is_none());
        op.min = [Some(register), op.min[0]];
    }

    /// Takes the minimum of the accumulator and a union's register. For the `last` way into the
    /// union the result goes to the accumulator, and otherwise to the register.
    fn join(&mut self, union: u32, last: bool) {
        if last {
            self.min(union);
        } else {
            self.op(|op| op.min_into.or(op.store).is_none()).min_into = Some(union);
        }
    }

    /// Stores the accumulator in a new register.
    fn store(&mut self) -> u32 {
        self.op(|op| op.store.is_none()).store = Some(self.registers);
        self.registers += 1;
        self.registers - 1
    }

    fn node(&mut self, id: NodeId, pass: Pass) {
        let pattern = &self.model.pattern;
        match pattern.node(id) {
            Node::Nothing => self.work(Action::Block),
            Node::Empty => {}
            Node::Symbol(_) => {
                let first_cell = pattern.cell_of(id).0;
                let last = self.ops.last_mut().filter(|op| op.ends_with_work());
                match (last.and_then(|op| op.work.as_mut()), pass) {
                    (Some(Action::Peeks { count, .. }), Pass::First)
                    | (Some(Action::Steps { count, .. }), Pass::Only | Pass::Second) => *count += 1,
                    (_, Pass::First) => self.work(Action::Peeks { first_cell, count: 1 }),
                    _ => self.work(Action::Steps { first_cell, count: 1 }),
                }
            }
            Node::Look(look) => {
                let table = pattern.sets().len()
                    + pattern.looks().iter().take_while(|l| *l != look).count();
                let cell = pattern.cell_of(id).0;
                self.work(Action::Cross {
                    cell,
                    table: table as u32,
                    prepare: pass != Pass::First,
                });
            }
            Node::Concat(parts) => parts.iter().for_each(|part| self.node(*part, pass)),
            Node::Union(choices) => {
                let entry = self.store();
                self.node(choices[0], pass);
                let union = self.store();
                for (index, choice) in choices.iter().enumerate().skip(1) {
                    self.load(entry);
                    self.node(*choice, pass);
                    self.join(union, index + 1 == choices.len());
                }
            }
            Node::Prefixes(parts) => {
                let union = self.store();
                for (index, part) in parts.iter().enumerate() {
                    self.node(*part, pass);
                    self.join(union, index + 1 == parts.len());
                }
            }
            Node::Plus(body) => self.repeated(*body, pass),
            Node::Star(body) => {
                let entry = self.store();
                self.repeated(*body, pass);
                self.min(entry);
            }
        }
    }

    /// Inner loops share the two passes of the outermost: a cheapest path goes back only once.
    fn repeated(&mut self, body: NodeId, pass: Pass) {
        match pass {
            Pass::Only => {
                let entry = self.store();
                self.node(body, Pass::First);
                self.min(entry);
                self.node(body, Pass::Second);
            }
            Pass::First => {
                self.node(body, pass);
                let register = self.store();
                self.looped_back.insert(body.index(), register);
            }
            Pass::Second => {
                self.min(self.looped_back[&body.index()]);
                self.node(body, pass);
            }
        }
    }
}
