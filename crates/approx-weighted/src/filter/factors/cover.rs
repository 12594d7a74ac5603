//! Choosing where in a pattern its factors start. The outcome is a *cover*: factors of which every
//! match holds one.
//!
//! Any place that every match passes will do, and each branch of a choice may have a place of its
//! own. With k edits there is also the pigeonhole argument: if pieces of the pattern have budgets
//! that, each plus one, add up to more than k, then some piece is within its budget. So
//! `Lundberg.*Stockholm` at k = 3 may be covered by both names, each within one edit.

use super::rows::{Analyser, Cover, GrowingRow, Pending, Rest};
use super::{FactorReach, MOST_EDITS, MOST_ROWS};
use automaton_core::Expr;
use automaton_core::kernel::{Kind, Look, Mark};

/// Within a long row of classes, a factor may start at one position in so many.
const STRIDE: usize = 8;
/// A pattern is cut into pieces at a gap whose length varies by more symbols than this.
const WIDE_GAP: usize = 3;
/// A pattern has no cover if its edits would fill the budgets of more pieces than this.
const MOST_PIECES: usize = 64;

/// Where some items stand in their pattern.
#[derive(Clone)]
struct Surroundings<'a> {
    /// A row that starts before the first item.
    row: GrowingRow,
    /// Bounds on the text of a match before the items, and after them.
    before: FactorReach,
    after: FactorReach,
    rest: Rest<'a>,
}

/// The cheaper of two covers.
fn cheaper(one: Option<Cover>, other: Option<Cover>) -> Option<Cover> {
    one.into_iter().chain(other).min_by(|a, b| a.cycles.total_cmp(&b.cycles))
}

impl<'a> Analyser<'a> {
    /// The cheapest cover that is found for a whole pattern, or for a whole branch of one, within
    /// so many edits.
    pub fn cover(&mut self, items: &'a [Expr], edits: usize) -> Option<Cover> {
        if let [only] = items
            && *only.kind() == Kind::Union
        {
            return only.children().iter().try_fold(Cover::empty(), |mut all, branch| {
                all.add(self.cover(branch.sequence(), edits)?);
                Some(all)
            });
        }
        let (before, after) = Default::default();
        let rest = Rest::from_elem(Pending::EndOfPattern, 1);
        let whole = self
            .best_start(items, Surroundings { row: GrowingRow::new(edits), before, after, rest });
        match edits == 0 || whole.as_ref().is_some_and(|whole| self.is_good_enough(whole)) {
            true => whole,
            false => cheaper(whole, self.by_pieces(items, edits)),
        }
    }

    /// Whether no other cover could be much cheaper.
    fn is_good_enough(&self, cover: &Cover) -> bool {
        cover.cycles <= 1.2 * self.factor_cycles
    }

    /// By the index of an item, a bound on the text that a match has from that item on. The last
    /// entry is `after`.
    fn extents_from(&self, items: &[Expr], after: FactorReach) -> Vec<FactorReach> {
        let mut all = vec![after; items.len() + 1];
        for (index, item) in items.iter().enumerate().rev() {
            all[index] = self.positions.extent(item).then(all[index + 1]);
        }
        all
    }

    /// The cheapest cover whose factors start at one of the items, or within one.
    fn best_start(&mut self, items: &'a [Expr], mut place: Surroundings<'a>) -> Option<Cover> {
        let (from, mut best) = (self.extents_from(items, place.after), None::<Cover>);
        // `run` counts the classes and assertions in a row just before the current item.
        let mut run = 0;
        for (index, item) in items.iter().enumerate() {
            let followed_by = |items: &'a [Expr]| {
                Rest::from_iter(place.rest.iter().copied().chain([Pending::Items(items)]))
            };
            if run == 0 || run % STRIDE == 0 && run + from[index].symbols as usize > MOST_ROWS {
                let cover = self.rows_from(place.row, followed_by(&items[index..]), from[index]);
                best = cheaper(best, cover.map(|cover| self.placed(cover, &place)));
            }
            if best.as_ref().is_some_and(|best| self.is_good_enough(best)) {
                break;
            }
            let is_leaf = matches!(item.kind(), Kind::Class(_) | Kind::Assertion(..));
            if !is_leaf {
                let (after, rest) = (from[index + 1], followed_by(&items[index + 1..]));
                best = cheaper(best, self.best_within(item, Surroundings { after, rest, ..place }));
            }
            run = if is_leaf { run + 1 } else { 0 };
            place.before = place.before.then(self.positions.extent(item));
            place.row.look = match *item.kind() {
                Kind::Assertion(assertion, ref words) => {
                    Some(Look::new(assertion, words.is_some()))
                }
                _ => None,
            };
        }
        best
    }

    /// A cover, with a bound on the text before its factors. The more text that is, the longer each
    /// hit takes to verify.
    fn placed(&self, cover: Cover, place: &Surroundings<'_>) -> Cover {
        let before = place.before.with_edits(place.row.skips_one.into());
        let symbols = before.symbols.min(100) + if before.has_loop() { 20 } else { 0 };
        let cycles = cover.cycles + cover.rate * self.verify_cycles * f64::from(symbols) / 40.0;
        Cover { before, cycles, ..cover }
    }

    /// The cheapest cover whose factors start inside one item.
    fn best_within(&mut self, item: &'a Expr, mut place: Surroundings<'a>) -> Option<Cover> {
        let children = item.children();
        match *item.kind() {
            Kind::Union => {
                return children.iter().try_fold(Cover::empty(), |mut all, branch| {
                    // An empty branch has no factor of its own, so its factor starts with what
                    // follows the choice.
                    let items = Some(branch.sequence()).filter(|items| !items.is_empty());
                    all.add(self.best_start(
                        items.unwrap_or(std::slice::from_ref(branch)),
                        place.clone(),
                    )?);
                    Some(all)
                });
            }
            Kind::Repeat { min: 0, .. } => return None,
            Kind::Repeat { min, max } => {
                let max = max.map(|max| max - 1);
                place.rest.push(Pending::Copies { body: &children[0], min: min - 1, max });
                place.after = self.positions.extent(&children[0]).repeated(max).then(place.after);
            }
            Kind::Marked(Mark::Part(budget)) => {
                place.row.enter_part(budget.most());
                place.rest.push(Pending::EndOfPart);
            }
            _ => {}
        }
        self.best_start(children, place)
    }

    /// The items, cut after each wide gap, and wherever else a piece would be too long for one
    /// factor.
    fn pieces(&self, items: &[Expr]) -> Vec<std::ops::Range<usize>> {
        let total: usize = items.iter().map(|item| self.positions.shortest(item)).sum();
        let longest = total.div_ceil(total.div_ceil(MOST_ROWS).max(1));
        let (mut pieces, mut start, mut len) = (Vec::new(), 0, 0);
        for (index, item) in items.iter().enumerate() {
            let (extent, shortest) = (self.positions.extent(item), self.positions.shortest(item));
            len += shortest;
            let is_gap = extent.has_loop() || extent.symbols as usize > shortest + WIDE_GAP;
            if is_gap || len >= longest || index + 1 == items.len() {
                pieces.push(start..index + 1);
                (start, len) = (index + 1, 0);
            }
        }
        pieces
    }

    /// A cover by the pigeonhole argument. There are `edits + 1` turns, and each goes to the piece
    /// for which it adds the least time. A piece's first turn gives it the budget 0, and each
    /// further turn adds one.
    fn by_pieces(&mut self, items: &'a [Expr], edits: usize) -> Option<Cover> {
        let pieces = self.pieces(items);
        if pieces.len() < 2 || edits >= (MOST_EDITS + 1) * pieces.len().min(MOST_PIECES) {
            return None;
        }
        let from = self.extents_from(items, FactorReach::default());
        let mut before = FactorReach::default();
        let befores = Vec::from_iter(pieces.iter().map(|piece| {
            let extents = items[piece.clone()].iter().map(|item| self.positions.extent(item));
            let through = extents.fold(before, FactorReach::then);
            std::mem::replace(&mut before, through)
        }));
        let mut within = |number: usize, budget: usize| {
            let (piece, mut row) = (pieces[number].clone(), GrowingRow::new(budget));
            // The piece's first position is left out, since a swap across the cut could otherwise
            // spoil two pieces.
            row.skips_one = self.has_swaps && number > 0;
            let place = Surroundings {
                row,
                before: befores[number],
                after: from[piece.end],
                rest: Rest::new(),
            };
            self.best_start(&items[piece], place)
        };
        // For each piece: its turns, its cover, and its cover after one more turn.
        let mut states = Vec::from_iter(
            (0..pieces.len()).map(|number| (0, Cover::default(), within(number, 0))),
        );
        for _ in 0..=edits {
            let rises = states.iter().enumerate().filter_map(|(number, (_, cover, next))| {
                Some((next.as_ref()?.cycles - cover.cycles, number))
            });
            let (_, number) = rises.min_by(|a, b| a.0.total_cmp(&b.0))?;
            let (turns, cover, next) = &mut states[number];
            *turns += 1;
            *cover = std::mem::replace(next, within(number, *turns))?;
        }
        let mut all = Cover::default();
        states.into_iter().for_each(|(_, cover, _)| all.add(cover));
        Some(all)
    }
}
