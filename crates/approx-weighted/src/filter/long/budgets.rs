//! Choosing the [pieces](super::pieces) to search for.
//!
//! Each chosen piece gets a budget of edits, such that every match holds one of them within its
//! budget. By the pigeonhole argument, that is so if the budgets, each plus one, add up to more
//! than the edits of a match. Two pieces of equal length may thus have half the edits each.
//!
//! The argument serves for costs too. If transitions cost 1 and transversions 2, a match costs its
//! number of edits plus its number of transversions. So at k = 50 it has at most 33 edits, or else
//! at most 16 that are no transitions. Those are searches in two *views* of the pattern: as it is,
//! and with transitions taken as free.

use super::pieces::{Piece, Pieces};
use crate::filter::grams::QGrams;
use crate::filter::myers::MyersFilter;
use crate::model::Model;
use crate::verify::VectorCounters;
use automaton_core::kernel::{distinct, sort_by_key, vector};
use std::ops::Range;

/// At most so many pieces of one branch are chosen.
const MOST_PIECES: usize = 16;
/// A pattern has views for so many of its cheapest costs.
const MOST_VIEWS: usize = 3;

/// Where a piece is: its view, its branch, and its index there.
pub(super) type PieceIndex = [usize; 3];

/// Pieces with their budgets; and roughly the processor cycles that they cause for each symbol of
/// text.
#[derive(Default)]
pub(crate) struct Budgets {
    pub(super) each: Vec<(PieceIndex, usize)>,
    pub cycles: f64,
}

impl Budgets {
    fn or(mut self, other: Self) -> Self {
        self.each.extend(other.each);
        Self { cycles: self.cycles + other.cycles, ..self }
    }
}

fn cheapest(all: impl Iterator<Item = Budgets>) -> Option<Budgets> {
    all.min_by(|a, b| a.cycles.total_cmp(&b.cycles))
}

/// A pattern's pieces for each of its cheapest costs, ascending, with the edits below that cost
/// taken as free. A swap never is. It recurses over the pattern.
pub(super) fn views(counters: &VectorCounters) -> Vec<Pieces> {
    let (model, max_cost) = (&*counters.graphs.model, counters.budget.max_cost);
    let view = |least: u32| {
        Pieces::new(model, &counters.graphs.expr.plain(), least, (max_cost / least) as usize)
    };
    // A view in which every symbol may be extra for nothing has no piece.
    let dearest = model.costs.defaults().0.min(model.swap.unwrap_or(model.over()));
    thresholds(model, dearest).into_iter().take(MOST_VIEWS).map(view).collect()
}

/// The distinct costs of edits that are above 0 and below `dearest`, and then `dearest`.
fn thresholds(model: &Model, dearest: u32) -> Vec<u32> {
    let (pattern, mut costs) = (&model.pattern, vec![dearest]);
    let mut add =
        |cost: u32| costs.extend((cost < dearest && !costs.contains(&cost)).then_some(cost));
    if dearest > 1 {
        pattern.set_ids().for_each(|set| add(model.missing(set)));
        for class in pattern.alphabet().classes() {
            add(model.extra(class));
            pattern.set_ids().for_each(|set| add(model.wrong(class, set)));
        }
    }
    distinct(costs.into_iter().filter(|&cost| cost > 0))
}

/// The choice of pieces for the matches of some items of a pattern's sequence.
pub(super) struct PieceChooser<'a> {
    pub counters: &'a VectorCounters,
    pub views: &'a [Pieces],
    pub items: Range<usize>,
}

/// The edits that a piece can have and still be rarer than chance.
fn room(piece: &Piece) -> f64 {
    piece.telling as f64 * piece.error_level() - piece.slack as f64
}

impl PieceChooser<'_> {
    /// The cheapest budgets that are found for the matches within a cost: in one view, or in the
    /// first two.
    pub fn within(&self, max_cost: u32) -> Option<Budgets> {
        let in_one = |view: usize| self.in_view(view, (max_cost / self.views[view].least) as usize);
        cheapest((0..self.views.len()).filter_map(in_one).chain(self.in_two_views(max_cost)))
    }

    fn in_two_views(&self, max_cost: u32) -> Option<Budgets> {
        let [first, second] =
            self.views.first_chunk().filter(|[a, b]| a.is_erased == b.is_erased)?;
        // Every edit costs at least `tolls[0]`, and each edit that the second view counts costs
        // `tolls[1]` more.
        let tolls = [first.least, second.least - first.least];
        let rooms = [0, 1].map(|view| {
            let branches = 0..self.views[view].branches.len();
            branches
                .map(|branch| self.usable(view, branch).map(|it| room(it.1)).sum())
                .fold(f64::MAX, f64::min)
        });
        let share =
            f64::from(max_cost) / (f64::from(tolls[0]) * rooms[0] + f64::from(tolls[1]) * rooms[1]);
        let edits = (share * rooms[0]) as u32;
        let left = max_cost.checked_sub(tolls[0].checked_mul(edits.checked_add(1)?)?)?;
        Some(self.in_view(0, edits as usize)?.or(self.in_view(1, (left / tolls[1]) as usize)?))
    }

    /// The pieces of a branch that lie within the items and are of any use, each with its index.
    fn usable(&self, view: usize, branch: usize) -> impl Iterator<Item = (usize, &Piece)> {
        let pieces = self.views[view].branches[branch].iter().enumerate();
        pieces.filter(|(_, piece)| self.items.contains(&piece.item) && room(piece) > 0.0)
    }

    /// For each branch, the cheapest budgets for the longest few of its pieces.
    fn in_view(&self, view: usize, edits: usize) -> Option<Budgets> {
        let has_swaps = self.counters.graphs.model.swap.is_some();
        (0..self.views[view].branches.len()).try_fold(Budgets::default(), |all, branch| {
            let mut pieces = Vec::from_iter(self.usable(view, branch));
            // A usable piece has positive room, and positive floats are ordered as their bits are.
            sort_by_key(&mut pieces, |(_, piece)| std::cmp::Reverse(room(piece).to_bits()));
            let by_longest = |count: usize| {
                // A swap at the place where two pieces meet spoils both.
                let spoilt = edits + if has_swaps { edits.min(count - 1) } else { 0 };
                let (mut left, mut budgets) =
                    ((spoilt + 1).checked_sub(count)?, Budgets::default());
                let mut room_left: f64 = pieces[..count].iter().map(|it| room(it.1)).sum();
                for (rank, &(index, piece)) in pieces[..count].iter().enumerate().rev() {
                    let share = if rank == 0 {
                        left
                    } else {
                        (left as f64 * room(piece) / room_left) as usize
                    };
                    (left, room_left) = (left.checked_sub(share)?, room_left - room(piece));
                    let budget =
                        Some(share + piece.slack).filter(|&budget| budget < piece.telling)?;
                    budgets.each.push(([view, branch, index], budget));
                    budgets.cycles += self.cycles(piece, budget, edits);
                }
                Some(budgets)
            };
            Some(all.or(cheapest((1..=pieces.len().min(MOST_PIECES)).filter_map(by_longest))?))
        })
    }

    /// Roughly the processor cycles for each symbol of text, to search for a piece within a budget
    /// and to verify its hits.
    fn cycles(&self, piece: &Piece, budget: usize, edits: usize) -> f64 {
        let (model, len) = (&self.counters.graphs.model, piece.sets.len());
        // Chance alone gets through `passed` positions with the budget's edits. Of the further
        // positions, about two in three must match as they are.
        let passed = budget as f64 / piece.error_level();
        let rate = piece.chance().powf(0.7 * (piece.telling as f64 - passed)).min(1.0);
        let verify_cycles = (model.pattern.extent().most_outside_loops() + edits)
            * self.counters.step_cycles(4 * edits);
        let (sets, bytes) = (2.0 / piece.chance(), vector::width(self.counters.level));
        let by_myers = MyersFilter::cycles_for(len.min(passed as usize), sets, bytes);
        by_myers.min(QGrams::cycles_for(len, budget, model.swap.is_some()))
            + rate * verify_cycles as f64
    }
}
