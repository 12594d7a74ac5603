//! The pattern as a graph for finding starts and alignments.
//!
//! It is the Thompson automaton with each run of positions made one *gate*, and most junctions
//! merged into the gate after them: `GAT(CA|TG)+C` has four runs. Gates are numbered in the order
//! of the pattern, so only the way back round a loop leads to an earlier one.

use crate::model::Model;
use automaton_core::kernel::{Look, Node, NodeId, Pattern, SetId};
use std::ops::Range;
use std::sync::Arc;

/// Which way the text is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Direction {
    Forward,
    Backward,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// Positions, one after the other, each with a counter.
    Run,
    /// One counter at which extra symbols can be read: after an assertion, or at the very start.
    Wait(Option<Look>),
    /// It passes on the least of its inputs.
    Join,
}

#[derive(Clone, Debug)]
pub(crate) struct Gate {
    pub kind: Kind,
    /// Its counters.
    pub slots: Range<usize>,
    /// The later gates that it leads to, and the heads of the loops that it ends, in `targets`.
    pub next: Range<usize>,
    pub back: Range<usize>,
    /// If it is the head of a loop, the gate that ends the loop.
    pub tail: Option<usize>,
    /// The gate before it, if there is only one.
    pub only_source: Option<usize>,
}

/// The position of one counter.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Slot {
    pub set: SetId,
    /// The cost of missing it.
    pub missing: u32,
}

pub(crate) struct Circuit {
    pub model: Arc<Model>,
    pub direction: Direction,
    /// The first is the start, and the last accepts.
    pub gates: Vec<Gate>,
    pub targets: Vec<usize>,
    pub slots: Vec<Slot>,
    /// Whether it has no loop and no choice that may be empty. The earliest gate that leads to a
    /// position is then also the earliest position.
    pub is_ordered: bool,
}

/// A set, and how many optional positions in a row have it.
pub(crate) type Gap = (SetId, usize);

/// A gap of this many positions soon leaves a page of the planes.
const LONG_GAP: usize = if cfg!(test) { 2 } else { 24 };

impl Circuit {
    pub fn new(model: &Arc<Model>, direction: Direction) -> Self {
        Self::wired(model, direction, usize::MAX).0
    }

    /// The same, with a loop in place of each long gap.
    pub fn uncapped(model: &Arc<Model>, direction: Direction) -> (Self, Vec<Gap>) {
        Self::wired(model, direction, LONG_GAP)
    }

    fn wired(model: &Arc<Model>, direction: Direction, long_gap: usize) -> (Self, Vec<Gap>) {
        let (gates, targets, slots) = (Vec::new(), Vec::new(), Vec::new());
        let circuit =
            Self { model: model.clone(), direction, gates, targets, slots, is_ordered: true };
        let pattern = &*model.pattern;
        let mut wiring = Wiring {
            pattern,
            circuit,
            wires: Vec::new(),
            open_run: None,
            long_gap,
            gaps: Vec::new(),
        };
        let start = wiring.gate(Kind::Wait(None), &[]);
        let exits = wiring.node(pattern.root(), vec![start]);
        wiring.gate(Kind::Join, &exits);

        let Wiring { mut circuit, mut wires, gaps, .. } = wiring;
        wires.sort_unstable_by_key(|&(from, to)| (from, to <= from));
        for out in wires.chunk_by(|a, b| a.0 == b.0) {
            let (gate, first) = (&mut circuit.gates[out[0].0], circuit.targets.len());
            let middle = first + out.partition_point(|&(from, to)| to > from);
            (gate.next, gate.back) = (first..middle, middle..first + out.len());
            circuit.targets.extend(out.iter().map(|wire| wire.1));
        }
        (circuit, gaps)
    }
}

/// The parts of a sequence from the last to the first, except that a repetition stays behind its
/// required copies. Read as `.+.{999}`, `.{1000,}` would keep a thousand counters alive.
fn backwards(pattern: &Pattern, mut parts: &[NodeId]) -> Vec<NodeId> {
    let set = |id: &NodeId| match pattern.node(*id) {
        Node::Symbol(position) => Some(pattern.positions()[position.index()]),
        _ => None,
    };
    let mut order = Vec::with_capacity(parts.len());
    while let Some(&last) = parts.split_off_last() {
        let body = match pattern.node(last) {
            Node::Star(body) | Node::Plus(body) => pattern.sequence(body),
            Node::Prefixes(copies) => pattern.sequence(&copies[0]),
            _ => &[],
        };
        let is_copy = |copy: &[NodeId]| {
            copy.iter().zip(body).all(|(a, b)| set(a).is_some() && set(a) == set(b))
        };
        while let Some((before, copy)) =
            parts.split_at_checked(parts.len().wrapping_sub(body.len()))
            && !body.is_empty()
            && is_copy(copy)
        {
            order.extend(copy.iter().rev());
            parts = before;
        }
        order.push(last);
    }
    order
}

/// The gates by which a part of the pattern is left, ascending. Between ways of equal cost an
/// alignment takes the one from the earliest gate.
type Exits = Vec<usize>;

struct Wiring<'a> {
    pattern: &'a Pattern,
    circuit: Circuit,
    /// From and to.
    wires: Vec<(usize, usize)>,
    /// The run that the next position may join.
    open_run: Option<usize>,
    /// A gap of this many positions becomes a loop, and is listed.
    long_gap: usize,
    gaps: Vec<Gap>,
}

impl Wiring<'_> {
    fn gate(&mut self, kind: Kind, sources: &[usize]) -> usize {
        let Circuit { gates, slots, .. } = &mut self.circuit;
        let first = slots.len();
        if let Kind::Wait(_) = kind {
            slots.push(Slot { set: SetId::default(), missing: 0 });
        }
        let only_source = if let [only] = *sources { Some(only) } else { None };
        let slots = first..slots.len();
        gates.push(Gate { kind, slots, next: 0..0, back: 0..0, tail: None, only_source });
        self.wires.extend(sources.iter().map(|&source| (source, gates.len() - 1)));
        self.open_run = None;
        gates.len() - 1
    }

    /// One gate for `exits`, so that the wires stay linear in the pattern.
    fn single(&mut self, exits: Exits) -> usize {
        self.open_run = None;
        if let [only] = exits[..] { only } else { self.gate(Kind::Join, &exits) }
    }

    fn node(&mut self, id: NodeId, entry: Exits) -> Exits {
        match self.pattern.node(id) {
            Node::Empty => entry,
            Node::Nothing => vec![self.gate(Kind::Join, &[])],
            Node::Look(look) => vec![self.gate(Kind::Wait(Some(*look)), &entry)],
            Node::Symbol(position) => {
                let run = self.open_run.unwrap_or_else(|| self.gate(Kind::Run, &entry));
                let set = self.pattern.positions()[position.index()];
                self.circuit.slots.push(Slot { set, missing: self.circuit.model.missing(set) });
                self.circuit.gates[run].slots.end += 1;
                self.open_run = Some(run);
                vec![run]
            }
            Node::Concat(parts) => match self.circuit.direction {
                Direction::Forward => parts.iter().fold(entry, |exits, &p| self.node(p, exits)),
                Direction::Backward => backwards(self.pattern, parts)
                    .into_iter()
                    .fold(entry, |exits, p| self.node(p, exits)),
            },
            Node::Union(choices) => {
                let (entry, mut exits) = (self.single(entry), Exits::new());
                for &choice in choices {
                    let own = self.closed(choice, entry);
                    self.circuit.is_ordered &= self.pattern.extent().shortest(choice) > 0;
                    // A choice that may be empty must not overtake those before it.
                    if own.contains(&entry) {
                        exits.push(self.gate(Kind::Join, &own));
                    } else {
                        exits.extend(own);
                    }
                }
                exits
            }
            // The parts are copies of one, so they read the same in either direction.
            Node::Prefixes(parts) => {
                if let (Node::Symbol(position), true) =
                    (self.pattern.node(parts[0]), parts.len() >= self.long_gap)
                {
                    self.gaps.push((self.pattern.positions()[position.index()], parts.len()));
                    return self.any_number(parts[0], entry);
                }
                let mut exits = vec![self.single(entry)];
                for &part in parts {
                    let own = self.closed(part, exits[exits.len() - 1]);
                    exits.push(self.single(own));
                }
                exits
            }
            Node::Plus(body) => vec![self.repeated(*body, entry)],
            Node::Star(body) => self.any_number(*body, entry),
        }
    }

    fn any_number(&mut self, body: NodeId, entry: Exits) -> Exits {
        let entry = self.single(entry);
        vec![entry, self.repeated(body, vec![entry])]
    }

    /// A node whose last run nothing more may join.
    fn closed(&mut self, id: NodeId, entry: usize) -> Exits {
        let exits = self.node(id, vec![entry]);
        self.open_run = None;
        exits
    }

    /// One copy of `body` or more. Returns the gate that ends it.
    fn repeated(&mut self, body: NodeId, entry: Exits) -> usize {
        let parts = self.pattern.sequence(&body);
        let is_forward = self.circuit.direction == Direction::Forward;
        let first = if is_forward { parts[0] } else { backwards(self.pattern, parts)[0] };
        let head = self.circuit.gates.len();
        self.open_run = None;
        let entry = match self.pattern.node(first) {
            Node::Symbol(_) => entry,
            _ => vec![self.gate(Kind::Join, &entry)],
        };
        let exits = self.node(body, entry);
        let tail = self.single(exits);
        self.wires.push((tail, head));
        self.circuit.is_ordered = false;
        let head = &mut self.circuit.gates[head];
        (head.tail, head.only_source) = (Some(tail), None);
        tail
    }
}
