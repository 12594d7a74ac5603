//! What is searched for: a pattern with its costs, in each of the forms that later stages run.
//!
//! [`Model`] holds the cost of each edit by class and by position. For `ab` at unit costs, it says
//! that `a` is read at the first position for 0 and at the second for 1. It is Navarro's
//! CalcWeights (Figure 1), before packing. The other forms are made from it:
//!
//! | Form | Its user |
//! | --- | --- |
//! | [`Graph`] | the general verifier |
//! | [`Flat`] | the vector counters |
//! | [`Chain`] | Myers' bit vectors |
//! | [`words`] | a dictionary, which compiles no pattern for each word |

mod chain;
mod counts;
mod flat;
mod free;
mod gap_runs;
mod graph;
mod hit;
pub(crate) mod myers;
mod overhang;
mod pairs;
pub(crate) mod parts;
mod reach;
mod spec;
mod spelling;
mod text;
pub(crate) mod widened;
mod wiring;
pub(crate) mod words;

pub(crate) use chain::Chain;
pub(crate) use counts::{Allowance, Counted};
pub(crate) use flat::{Arrival, Flat, FlatBudget, Slot};
pub(crate) use free::{CountedReach, FlaggedBytes};
pub(crate) use graph::{Direction, Exit, Graph};
pub(crate) use hit::Precedence;
pub use hit::{End, Match, SetEnd, SetMatch, Ties};
pub(crate) use overhang::with_edges;
pub(crate) use reach::Reach;
pub(crate) use spec::{BuildExact, ExactEngines, Settings, Spec};
pub(crate) use spelling::Spelling;
pub(crate) use text::Text;
pub(crate) use wiring::Graphs;

use crate::costs::{Costs, StringPair};
use automaton_core::kernel::{ClassCounts, ClassId, LookSet, Node, NodeId, Pattern, SetId};
use automaton_core::{Error, Limits};
use std::sync::Arc;
use thompson::kernel::Move;

/// For each cell, the least cost at which the text so far reaches it, up to [`Model::over`].
/// Symbols that are missed and assertions that are crossed at the current offset are not yet
/// counted.
///
/// Every kernel carries this state from one window to the next, so any kernel can take over from
/// any other.
pub(crate) type State = Vec<u32>;

/// What it costs for a symbol of the text to stand at a position, and whether that is an edit. A
/// wrong symbol that costs nothing still counts in a part.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Reading(u32);

impl Reading {
    #[inline(always)]
    pub fn cost(self) -> u32 {
        self.0 >> 1
    }

    #[inline(always)]
    pub fn is_wrong(self) -> bool {
        self.0 & 1 == 1
    }
}

/// As [`Model::required`], from the cost of missing each set.
fn required(pattern: &Pattern, missing: &[u32]) -> (usize, u32) {
    let least = missing.iter().copied().filter(|&cost| cost > 0).min().unwrap_or(1);
    if !missing.contains(&0) {
        return (pattern.extent().shortest(pattern.root()), least);
    }
    let mut by_node = Vec::<usize>::with_capacity(pattern.nodes().len());
    for node in pattern.nodes() {
        let of = |child: &NodeId| by_node[child.index()];
        by_node.push(match node {
            Node::Symbol(at) => usize::from(missing[pattern.positions()[at.index()].index()] > 0),
            Node::Concat(items) => items.iter().map(of).sum(),
            Node::Union(choices) => choices.iter().map(of).min().unwrap_or(0),
            Node::Plus(body) => of(body),
            _ => 0,
        });
    }
    (by_node[pattern.root().index()], least)
}

/// A pattern and what its edits cost. No cost is above [`over`](Self::over).
pub(crate) struct Model {
    pub pattern: Arc<Pattern>,
    pub costs: Costs,
    /// k.
    pub max_cost: u32,
    /// `swap` is the cost of a swap, if k affords one. `overhang` is the cost of each symbol that
    /// hangs over an edge, if any may.
    pub swap: Option<u32>,
    pub overhang: Option<f64>,
    /// The transition of each of the pattern's cells.
    pub cells: Vec<Move>,
    /// By class, the cost of an extra symbol: the paper's D.
    extra: Vec<u32>,
    /// By set, the cost of a missing symbol: the paper's I.
    missing: Vec<u32>,
    /// By class and then set, the cost of a wrong symbol: the paper's S. Empty if the table would
    /// be too large.
    wrong: Vec<Reading>,
    /// The member of the set that each cost in `missing` and in `wrong` is for, which an alignment
    /// shows.
    missed: Vec<char>,
    stand_ins: Vec<char>,
    /// By class, whether a match can take any number of its symbols for nothing.
    free: Vec<bool>,
    /// The least cost of a symbol that is not free and doesn't stand at a position outside loops.
    /// Such a symbol is extra, or is wrong within a loop.
    pub least_surplus: u32,
    pub least_missing: u32,
    /// The fewest positions of a word that are not free to miss, and the least that missing one of
    /// them costs.
    required: (usize, u32),
}

impl Model {
    pub fn new(
        pattern: &Arc<Pattern>,
        Settings { costs, overhang, .. }: &Settings,
        max_cost: u32,
        limits: &Limits,
    ) -> Result<Self, Error> {
        const MOST_TABULATED: usize = 1 << 20;
        let alphabet = pattern.alphabet();
        let over = max_cost + 1;
        let extra = |class| match class {
            ClassId::EDGE => over,
            _ => costs.extra_symbol(alphabet.member(class)).min(over),
        };
        let cheapest =
            |set| costs.cheapest_missing(set).map_or((over, '\0'), |(cost, c)| (cost.min(over), c));
        let (missing, missed): (Vec<u32>, _) = pattern.sets().iter().map(cheapest).unzip();
        let mut model = Self {
            costs: costs.clone(),
            max_cost,
            swap: Some(costs.swap()).filter(|&cost| cost <= max_cost),
            overhang: *overhang,
            cells: pattern.cells().iter().map(|&cell| cell.into()).collect(),
            extra: alphabet.classes().map(extra).collect(),
            least_missing: missing.iter().copied().min().unwrap_or(0),
            required: required(pattern, &missing),
            missing,
            missed,
            stand_ins: Vec::new(),
            wrong: Vec::new(),
            free: Vec::new(),
            least_surplus: over,
            pattern: pattern.clone(),
        };
        limits.check_memory("the pattern and its costs", pattern.bytes() + model.bytes())?;
        let room = (limits.memory - pattern.bytes() - model.bytes()) / 16;
        if alphabet.count().saturating_mul(pattern.sets().len()) <= MOST_TABULATED.min(room) {
            model.tabulate();
        }
        model.find_surplus();
        Ok(model)
    }

    /// Fills `wrong` and `stand_ins`. The symbols that have no costs of their own differ only in
    /// which sets hold them, so their row is worked out once.
    fn tabulate(&mut self) {
        let (pattern, alphabet) = (&*self.pattern, self.pattern.alphabet());
        let usual =
            Vec::from_iter(pattern.set_ids().map(|set| self.work_out_wrong(ClassId::INVALID, set)));
        let size = alphabet.count() * usual.len();
        let mut table = (Vec::with_capacity(size), Vec::with_capacity(size));
        for class in alphabet.classes() {
            let is_usual =
                class != ClassId::EDGE && !self.costs.lists_wrong(alphabet.member(class));
            table.extend(pattern.set_ids().zip(&usual).map(|(set, &usual)| {
                match is_usual && !pattern.holds(set, class) {
                    true => usual,
                    false => self.work_out_wrong(class, set),
                }
            }));
        }
        (self.wrong, self.stand_ins) = table;
    }

    fn find_surplus(&mut self) {
        let pattern = self.pattern.clone();
        let (alphabet, looped) = (pattern.alphabet(), pattern.extent().looped());
        for class in alphabet.classes() {
            let symbol = alphabet.member(class);
            let in_loop = self.costs.cheapest_wrong(symbol, looped).map_or(u32::MAX, |c| c.0);
            let cost = if looped.contains(symbol.0) { 0 } else { self.extra(class).min(in_loop) };
            self.free.push(cost == 0);
            if cost > 0 {
                self.least_surplus = self.least_surplus.min(cost);
            }
        }
    }

    /// A table that gives each class of the pattern the number of its set.
    pub fn set_numbers(&self) -> ClassCounts<'_> {
        let mut numbers = ClassCounts::default();
        self.pattern.sets().iter().for_each(|set| _ = numbers.count(set));
        numbers
    }

    /// Whether a match can take any number of symbols of the class for nothing.
    #[inline]
    pub fn is_free(&self, class: ClassId) -> bool {
        self.free[class.index()]
    }

    /// The pairs of strings that k affords.
    pub fn pairs(&self) -> &[StringPair] {
        self.costs.string_pairs(self.max_cost)
    }

    /// Whether k affords a swap, a pair of strings, or a gap that costs something to open.
    pub fn has_joint_edits(&self) -> bool {
        self.costs.least_joint() <= self.max_cost
    }

    /// k + 1, which stands for every cost that is too high.
    #[inline]
    pub fn over(&self) -> u32 {
        self.max_cost + 1
    }

    /// The state in which no match has begun.
    pub fn cold(&self) -> State {
        vec![self.over(); self.cells.len()]
    }

    pub fn bytes(&self) -> usize {
        4 * (self.extra.len() + 2 * self.missing.len() + 2 * self.wrong.len())
    }

    /// The cost of a symbol of the text that stands for nothing.
    #[inline]
    pub fn extra(&self, class: ClassId) -> u32 {
        self.extra[class.index()]
    }

    /// The cost of missing the cheapest member of a set.
    #[inline]
    pub fn missing(&self, set: SetId) -> u32 {
        self.missing[set.index()]
    }

    /// The cost of a symbol of the text standing for the cheapest member of a set; 0 if it is one.
    #[inline]
    pub fn wrong(&self, class: ClassId, set: SetId) -> u32 {
        match self.wrong.get(class.index() * self.missing.len() + set.index()) {
            Some(reading) => reading.cost(),
            None => self.work_out_wrong(class, set).0.cost(),
        }
    }

    /// Whether [`wrong`](Self::wrong) is one look-up.
    pub fn is_tabulated(&self) -> bool {
        !self.wrong.is_empty()
    }

    /// The reading of a symbol at every set. `room` is used if there is no table.
    #[inline(always)]
    pub fn readings<'a>(&'a self, class: ClassId, room: &'a mut Vec<Reading>) -> &'a [Reading] {
        let sets = self.missing.len();
        self.wrong
            .get(class.index() * sets..(class.index() + 1) * sets)
            .unwrap_or_else(|| self.work_out_row(class, room))
    }

    #[cold]
    fn work_out_row<'a>(&self, class: ClassId, room: &'a mut Vec<Reading>) -> &'a [Reading] {
        room.clear();
        room.extend(self.pattern.set_ids().map(|set| self.work_out_wrong(class, set).0));
        room
    }

    /// The member of a set that is cheapest to miss.
    #[inline]
    pub fn missed(&self, set: SetId) -> char {
        self.missed[set.index()]
    }

    /// For a symbol that is not in a set, the member of the set that it is cheapest to stand for.
    #[inline]
    pub fn stand_in(&self, class: ClassId, set: SetId) -> char {
        let known = self.stand_ins.get(class.index() * self.missing.len() + set.index());
        known.copied().unwrap_or_else(|| self.work_out_wrong(class, set).1)
    }

    fn work_out_wrong(&self, class: ClassId, set: SetId) -> (Reading, char) {
        if self.pattern.holds(set, class) {
            return (Reading::default(), '\0');
        }
        let (symbol, set) =
            (self.pattern.alphabet().member(class), &self.pattern.sets()[set.index()]);
        let cheapest = (class != ClassId::EDGE).then(|| self.costs.cheapest_wrong(symbol, set));
        let (cost, member) = cheapest.flatten().unwrap_or((u32::MAX, '\0'));
        (Reading(cost.min(self.over()) << 1 | 1), member)
    }

    /// The cost of taking a transition without reading a symbol.
    #[inline]
    pub fn skip(&self, label: Move, looks: LookSet) -> u32 {
        match label {
            Move::Symbol(position) => self.missing(self.pattern.positions()[position.index()]),
            Move::Look(look) if !looks.contains(look) => self.over(),
            Move::Look(_) | Move::Epsilon => 0,
        }
    }

    /// The cost of taking a transition by reading a symbol.
    #[inline]
    pub fn read(&self, label: Move, class: ClassId) -> u32 {
        match label {
            Move::Symbol(position) => self.wrong(class, self.pattern.positions()[position.index()]),
            Move::Look(_) | Move::Epsilon => self.over(),
        }
    }
}
