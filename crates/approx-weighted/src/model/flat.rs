//! The pattern laid *flat*: one row of slots, in which nearly every transition leads from a slot to
//! the next.
//!
//! A slot has one counter, so a vector can move sixteen at once. A class that is optional or
//! repeated still takes only one slot, as in Navarro's "extended patterns": `colou?r\s+` has seven
//! after the start. Any other choice or loop adds *jumps*, which are ε-transitions between slots.
//!
//! A part's edits are not counted. Its budget only says which kinds of edit its slots allow, and
//! caps the cost of a match. That is exact for a pattern with one part, such as
//! `(GATTACA){e<=2}GG`. A pattern whose parts need counts of their own has no flat layout.

use super::counts::Limit;
use super::{Direction, Graphs, parts};
use crate::costs::Costs;
use automaton_core::Expr;
use automaton_core::kernel::{ClassCounts, Kind, Look, Mark, SetId, with_stack};

/// How a slot is reached from the one before it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Arrival {
    /// By a symbol of the set. The slot is passed by ε too if it is optional, and takes further
    /// symbols if it repeats.
    Position { set: SetId, is_optional: bool, repeats: bool },
    /// By ε, where an assertion holds.
    Look(Look),
    /// By ε.
    Link,
    /// By ε, at the edge of a part. No swap spans it.
    Border,
    /// Not at all: only jumps lead to the slot.
    Detached,
}

/// Whether a symbol may be extra, missing, wrong, or swapped.
pub(crate) type AllowedEdits = [bool; 4];

#[derive(Clone, Copy, Debug)]
pub(crate) struct Slot {
    pub arrival: Arrival,
    pub allowed: AllowedEdits,
}

/// A pattern's slots, in one direction of reading. The first is the start, and the last accepts.
pub(crate) struct Flat {
    pub slots: Vec<Slot>,
    /// Each leads from a slot to a slot. They are in the order of the slots that they leave.
    pub jumps: Vec<[usize; 2]>,
    /// For each item of the pattern's sequence, from left to right, the slot that is reached once
    /// it has been read.
    pub item_slots: Vec<usize>,
}

/// What the flat layout makes of a pattern's parts.
#[derive(Clone, Copy)]
pub(crate) struct FlatBudget {
    /// The greatest cost of a match.
    pub max_cost: u32,
    /// The most edits in a match, if that is known.
    most_edits: Option<u32>,
}

impl FlatBudget {
    /// `None` unless one counter for each slot gives the pattern's own costs. That rules out
    /// overhang, pairs of strings, a cost for opening a gap, look-around, the tests of parts, and
    /// parts that need counts. It recurses over the pattern.
    pub fn new(Graphs { model, expr, allowance, .. }: &Graphs) -> Option<Self> {
        let (mut max_cost, mut most_edits) = (model.max_cost, allowance.most);
        if !allowance.outside {
            let mut paid = model.costs.by_kind()?.into_iter().filter(|&it| it != Costs::FORBIDDEN);
            let (unit, edits) = (paid.next()?, parts::edits_within(expr)?);
            (unit > 0 && paid.all(|cost| cost == unit)).then_some(())?;
            max_cost = max_cost.min(edits.saturating_mul(unit));
            most_edits = Some(max_cost / unit);
        }
        let is_exact = !expr.has_look_around()
            && !expr.marks().has_tests
            && model.costs.gap_open() == 0
            && !needs_counts(&expr.marked(), most_edits);
        (is_exact && model.overhang.is_none() && model.pairs().is_empty())
            .then_some(Self { max_cost, most_edits })
    }
}

/// Whether some part has a limit, other than 0, that a match of at most so many edits could pass.
fn needs_counts(expr: &Expr, most_edits: Option<u32>) -> bool {
    match *expr.kind() {
        _ if !expr.marks().has_parts => false,
        Kind::Marked(Mark::Part(budget)) if Limit::new(budget, most_edits).size() > 1 => true,
        _ => expr.children().iter().any(|child| needs_counts(child, most_edits)),
    }
}

impl Flat {
    pub fn new(graphs: &Graphs, budget: FlatBudget, direction: Direction) -> Self {
        let has_parts = graphs.expr.marks().has_parts;
        let expr = if has_parts { graphs.expr.marked() } else { graphs.expr.plain() };
        let lay_out = || {
            let mut layout = SlotWriter {
                slots: Vec::with_capacity(expr.positions() as usize + 8),
                jumps: Vec::new(),
                sets: graphs.model.set_numbers(),
                allowed: [graphs.allowance.outside; 4],
                is_in_part: false,
                most_edits: budget.most_edits,
                is_backward: direction == Direction::Backward,
            };
            layout.push(Arrival::Link);
            let mut item_slots = vec![0; expr.sequence().len()];
            layout.in_turn(expr.sequence(), |index, slot| item_slots[index] = slot);
            let SlotWriter { slots, mut jumps, .. } = layout;
            jumps.sort_unstable();
            Ok(Self { slots, jumps, item_slots })
        };
        with_stack(expr.depth(), lay_out).expect("the engine was built with as deep a stack")
    }
}

/// A [`Flat`] as it is being made.
struct SlotWriter<'a> {
    slots: Vec<Slot>,
    jumps: Vec<[usize; 2]>,
    /// The pattern's classes, numbered as the pattern numbers its sets.
    sets: ClassCounts<'a>,
    /// The edits that the next slot allows.
    allowed: AllowedEdits,
    is_in_part: bool,
    most_edits: Option<u32>,
    is_backward: bool,
}

impl<'a> SlotWriter<'a> {
    /// Appends a slot, and returns its number.
    fn push(&mut self, arrival: Arrival) -> usize {
        self.slots.push(Slot { arrival, allowed: self.allowed });
        self.last()
    }

    fn last(&self) -> usize {
        self.slots.len() - 1
    }

    /// Appends the items in the order of reading. `note` gets each item's index and its last slot.
    fn in_turn(&mut self, items: &'a [Expr], mut note: impl FnMut(usize, usize)) {
        for count in 0..items.len() {
            let index = if self.is_backward { items.len() - 1 - count } else { count };
            self.item(&items[index]);
            note(index, self.last());
        }
    }

    fn item(&mut self, expr: &'a Expr) {
        let children = expr.children();
        match *expr.kind() {
            Kind::Class(ref class) => {
                let set = SetId::at(self.sets.count(class));
                self.push(Arrival::Position { set, is_optional: false, repeats: false });
            }
            Kind::Assertion(assertion, ref words) => {
                self.push(Arrival::Look(Look::new(assertion, words.is_some())));
            }
            Kind::Marked(Mark::Part(budget)) => {
                let (outer, was_in_part) = (self.allowed, self.is_in_part);
                let limit = Limit::new(budget, self.most_edits);
                self.allowed = std::array::from_fn(|kind| {
                    let is_named = kind < 3 || !budget.names_kinds;
                    is_named && limit.after(0, kind).is_some() && (outer[kind] || !was_in_part)
                });
                self.is_in_part = true;
                self.push(Arrival::Border);
                self.in_turn(children, |_, _| ());
                (self.allowed, self.is_in_part) = (outer, was_in_part);
                self.push(Arrival::Border);
            }
            Kind::Concat | Kind::Marked(_) => self.in_turn(children, |_, _| ()),
            Kind::Union => self.choice(children),
            Kind::Repeat { min, max } => self.repetition(&children[0], min, max),
        }
    }

    fn choice(&mut self, branches: &'a [Expr]) {
        let Some((first, others)) = branches.split_first() else {
            self.push(Arrival::Detached);
            return;
        };
        let (entry, mut exits) = (self.last(), Vec::new());
        self.item(first);
        for branch in others {
            exits.push(self.last());
            let head = self.push(Arrival::Detached);
            self.jumps.push([entry, head]);
            self.item(branch);
        }
        self.join(exits);
    }

    fn repetition(&mut self, body: &'a Expr, min: u32, max: Option<u32>) {
        let required = if max.is_some() { min } else { min.saturating_sub(1) };
        (0..required).for_each(|_| self.item(body));
        let (further, is_optional) = (max.map_or(1, |max| max - min), max.is_some() || min == 0);
        if let Some(class) = body.as_class() {
            let (set, repeats) = (SetId::at(self.sets.count(class)), max.is_none());
            (0..further)
                .for_each(|_| _ = self.push(Arrival::Position { set, is_optional, repeats }));
            return;
        }
        let mut exits = Vec::new();
        for _ in 0..further {
            exits.extend(is_optional.then(|| self.last()));
            let head = max.is_none().then(|| self.push(Arrival::Link));
            self.item(body);
            let tail = self.last();
            self.jumps.extend(head.map(|head| [tail, head]));
        }
        self.join(exits);
    }

    /// Appends a slot that is reached by ε from the last slot and from each of `exits`.
    fn join(&mut self, exits: Vec<usize>) {
        if !exits.is_empty() {
            let joined = self.push(Arrival::Link);
            self.jumps.extend(exits.into_iter().map(|exit| [exit, joined]));
        }
    }
}
