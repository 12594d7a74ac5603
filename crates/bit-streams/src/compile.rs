//! From a pattern and its costs to a program over streams.
//!
//! The compiler walks the pattern's tree. Each node takes the streams of the offsets at which it is
//! entered, one stream for each level of cost, and gives the streams of the offsets at which it is
//! left. With no edits, `a(b|c)` becomes:
//!
//! ```text
//! A   = adv(ALL & class(a))
//! B   = adv(A & class(b))
//! C   = adv(A & class(c))
//! END = B | C
//! ```
//!
//! `adv` moves each bit on by one offset. The crate's front page has the recurrence with edits.

use crate::assembler::Assembler;
use crate::edits::Edits;
use crate::program::{Carry, Kind, Op, Program, Value};
use automaton_core::kernel::vector::{CodeSet, Codes};
use automaton_core::kernel::{Look, Node, NodeId, Pattern, Position, SetId, Side, distinct};
use std::collections::HashMap;

/// A stream for each level: the offsets at which a state is reached at no more than that cost.
type Levels = Vec<Value>;

/// Compiles the pattern of `codes`. `None` if the program would take more than `most_ops`
/// operations.
pub(crate) fn compile(codes: &Codes, edits: &Edits, most_ops: usize) -> Option<Program> {
    let pattern = codes.pattern();
    let mut compiler = Compiler {
        asm: Assembler::new(),
        pattern,
        codes,
        edits,
        most_ops,
        in_loop: false,
        looks: HashMap::new(),
    };
    let ends = compiler.node(pattern.root(), vec![Value::ALL; edits.levels.len()]);
    let outputs = edits.levels.iter().copied().zip(ends).collect();
    (compiler.asm.size() <= most_ops).then(|| compiler.asm.finish(outputs))
}

/// The state of one walk over the pattern's tree.
struct Compiler<'a> {
    asm: Assembler,
    pattern: &'a Pattern,
    codes: &'a Codes,
    edits: &'a Edits,
    most_ops: usize,
    in_loop: bool,
    looks: HashMap<Look, Value>,
}

impl Compiler<'_> {
    fn node(&mut self, id: NodeId, entry: Levels) -> Levels {
        match self.pattern.node(id) {
            _ if self.asm.size() > self.most_ops => entry,
            Node::Nothing => vec![Value::NONE; entry.len()],
            Node::Empty => entry,
            Node::Symbol(position) => self.symbol(id, *position, &entry, Kind::Step),
            Node::Look(look) => self.assertion(id, *look, &entry),
            Node::Concat(parts) => parts.iter().fold(entry, |entry, part| self.node(*part, entry)),
            Node::Union(choices) => {
                let none = vec![Value::NONE; entry.len()];
                choices.iter().fold(none, |union, choice| {
                    let exit = self.node(*choice, entry.clone());
                    self.either(&union, &exit)
                })
            }
            Node::Prefixes(parts) => {
                let (mut union, mut last) = (entry.clone(), entry);
                for part in parts {
                    last = self.node(*part, last);
                    union = self.either(&union, &last);
                }
                union
            }
            Node::Plus(body) => self.repeated(*body, &entry),
            Node::Star(body) => {
                let exit = self.repeated(*body, &entry);
                self.either(&entry, &exit)
            }
        }
    }

    fn either(&mut self, a: &[Value], b: &[Value]) -> Levels {
        a.iter().zip(b).map(|(&a, &b)| self.asm.or(a, b)).collect()
    }

    /// One copy of `body` or more. A single class takes one operation. Any other body is run again
    /// and again, until a round reaches no new offset. Inner loops have no rounds of their own:
    /// they settle during the rounds of the outermost loop.
    fn repeated(&mut self, body: NodeId, entry: &[Value]) -> Levels {
        if let Node::Symbol(position) = self.pattern.node(body) {
            return self.symbol(body, *position, entry, Kind::Star);
        }
        let (start, outermost) = (self.asm.len(), !std::mem::replace(&mut self.in_loop, true));
        let variables: Levels = entry.iter().map(|_| self.asm.variable()).collect();
        let mut entry = self.either(entry, &variables);
        // Where a round can be a single symbol, as in `([^"]|\\.)*`, a whole run of such symbols is
        // passed in one operation.
        let singles = self.singles(body);
        let singles =
            self.codes.set(|class| singles.iter().any(|&set| self.pattern.holds(set, class)));
        let singles = self.asm.class(singles);
        entry.iter_mut().for_each(|entry| *entry = self.asm.match_star(*entry, singles));
        let exit = self.node(body, entry.clone());
        for ((variable, exit), entry) in variables.into_iter().zip(&exit).zip(entry) {
            self.asm.grow(variable, *exit, entry);
        }
        if outermost {
            self.asm.repeat(start);
            self.in_loop = false;
        }
        exit
    }

    /// The sets of which any one symbol is a whole match of the node.
    fn singles(&self, id: NodeId) -> Vec<SetId> {
        match self.pattern.node(id) {
            Node::Symbol(position) => vec![self.pattern.positions()[position.index()]],
            Node::Union(choices) => {
                choices.iter().flat_map(|choice| self.singles(*choice)).collect()
            }
            _ => Vec::new(),
        }
    }

    /// Of `streams`, which has one stream for each level, the one of the highest level that can
    /// still pay `cost` and stay within `level`.
    fn before(&self, streams: &[Value], level: u32, cost: u32) -> Value {
        let room = level.checked_sub(cost);
        room.map_or(Value::NONE, |room| {
            streams[self.edits.levels.partition_point(|&l| l <= room) - 1]
        })
    }

    /// The ways to reach `level` by one edit. For each entry of `costs`, it pairs the stream that
    /// can afford that cost with the class of the symbols that cost no more.
    fn terms(
        &mut self,
        streams: &[Value],
        level: u32,
        costs: &[(u32, CodeSet)],
    ) -> Vec<(Value, Value)> {
        let mut terms: Vec<(Value, Value)> = Vec::new();
        for &(cost, set) in costs {
            let stream = self.before(streams, level, cost);
            // The sets grow with the cost, so a later term with an equal stream covers the earlier
            // term.
            terms.pop_if(|last| last.0 == stream);
            if stream != Value::NONE {
                terms.push((stream, self.asm.class(set)));
            }
        }
        terms
    }

    /// Completes `op` with the terms for a wrong symbol and for an extra symbol. The last term of
    /// each kind has the widest class. Those two go into `op` itself if their classes are equal, as
    /// they nearly always are. Every other term takes an operation of its own.
    fn with_edits(
        &mut self,
        mut op: Op,
        mut wrong: Vec<(Value, Value)>,
        mut extra: Vec<(Value, Value)>,
    ) -> Op {
        if op.kind == Kind::Step {
            op.editable = wrong.last().or(extra.last()).map_or(Value::ALL, |term| term.1);
            op.wrong = wrong.pop().map_or(Value::NONE, |term| term.0);
            op.extra =
                extra.pop_if(|term| term.1 == op.editable).map_or(Value::NONE, |term| term.0);
            if !extra.iter().all(|term| self.asm.within(term.1, op.editable)) {
                wrong.extend([(op.wrong, op.editable), (op.extra, op.editable)]);
                (op.wrong, op.extra, op.editable) = (Value::NONE, Value::NONE, Value::ALL);
            }
        }
        for (stream, class) in wrong.into_iter().chain(extra) {
            op.wrong = self.asm.gate(stream, class, op.wrong);
        }
        op
    }

    fn symbol(&mut self, id: NodeId, position: Position, entry: &[Value], kind: Kind) -> Levels {
        let (edits, cell) = (self.edits, self.pattern.cell_of(id));
        let set = self.pattern.positions()[position.index()].index();
        let class = self.asm.class(edits.wrong[set][0].1);
        let (mut exit, mut sources) = (Levels::new(), Levels::new());
        for (&level, &from) in edits.levels.iter().zip(entry) {
            let class = match edits.swaps.as_ref().filter(|swaps| level >= swaps.level) {
                Some(swaps) => self.swapped(class, swaps.codes[position.index()]),
                None => class,
            };
            let op = Op::new(kind, from, class, self.before(entry, level, edits.missing[set]));
            let sources_so_far = if kind == Kind::Star { &sources } else { entry };
            let wrong = self.terms(sources_so_far, level, &edits.wrong[set][1..]);
            let extra = self.terms(&exit, level, &edits.extra);
            let op = self.with_edits(op, wrong, extra);
            exit.push(self.asm.carrying(op, Carry::Cell { cell, cost: level }));
            if kind == Kind::Star {
                sources.push(self.asm.or(from, exit[exit.len() - 1]));
            }
        }
        exit
    }

    /// The offsets whose symbol a position may take at no cost where swaps are allowed: the symbols
    /// of its `class`, and the symbols of `wider` that directly follow a symbol of `class`.
    fn swapped(&mut self, class: Value, wider: CodeSet) -> Value {
        let wider = self.asm.class(wider);
        if wider == class {
            return class;
        }
        // Whatever came before a window is taken to be of the class.
        let near = Op::new(Kind::Step, Value::ALL, class, class);
        let near = self.asm.carrying(near, Carry::Before(u8::MAX));
        self.asm.gate(near, wider, Value::NONE)
    }

    fn assertion(&mut self, id: NodeId, look: Look, entry: &[Value]) -> Levels {
        let (edits, holds) = (self.edits, self.holding(look));
        let cell = self.pattern.cell_of(id);
        let mut exit = Levels::new();
        for (&level, &from) in edits.levels.iter().zip(entry) {
            let crossed = self.asm.gate(from, holds, Value::NONE);
            let extra = self.terms(&exit, level, &edits.extra);
            let op = self.with_edits(
                Op::new(Kind::Step, Value::NONE, Value::NONE, crossed),
                Vec::new(),
                extra,
            );
            exit.push(self.asm.carrying(op, Carry::Cell { cell, cost: level }));
        }
        exit
    }

    /// The stream of the offsets at which an assertion holds. The sides before an offset are
    /// grouped by which sides they allow after it. Each group gives the offsets that follow one of
    /// its symbols and come before an allowed symbol, and the result is the union over the groups.
    fn holding(&mut self, look: Look) -> Value {
        if let Some(&known) = self.looks.get(&look) {
            return known;
        }
        let sides = |test: &dyn Fn(Side) -> bool| {
            Side::ALL.iter().rfold(0, |bits, &s| bits << 1 | u8::from(test(s)))
        };
        let allowed_after = |before| sides(&|after| look.holds(before, after));
        let mut holds = Value::NONE;
        for after in distinct(Side::ALL.map(|before| allowed_after(before).into()))
            .into_iter()
            .map(|sides| sides as u8)
        {
            let before = sides(&|before| allowed_after(before) == after);
            let [before_class, after_class] = [before, after].map(|sides| {
                let on_side = |class| Carry::has_side(sides, self.pattern.alphabet().side(class));
                self.asm.class(self.codes.set(on_side))
            });
            let preceded = self.asm.preceded(before_class, before);
            holds = self.asm.gate(preceded, after_class, holds);
        }
        // Past the last symbol the next is not known, so no assertion may be crossed there yet.
        holds = self.asm.within_chunk(holds);
        self.looks.insert(look, holds);
        holds
    }
}
