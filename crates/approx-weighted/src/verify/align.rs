//! Finding the alignment of a match.
//!
//! The quick verifiers are asked in turn for the columns of a cheapest alignment, and the general
//! traceback answers if they all decline. A column only says that a symbol was read at some
//! position, was extra or is missing. `spell_columns` then adds the costs and the word: for
//! `colou?r` and `collor`, the word `color` and the CIGAR string `2=1I3=`.

use super::alignment::{Alignment, Speller};
use super::quick::Column;
use super::{Verifier, VerifierScratch};
use crate::costs::{EditKind, shown_member};
use crate::model::{Direction, Match, Model, Text, Ties};
use automaton_core::kernel::{ClassId, SetId, Window};
use std::iter::successors;

impl Verifier {
    /// A cheapest alignment of a span, or `None` if the span is not a match.
    pub fn align(
        &self,
        scratch: &mut VerifierScratch,
        bytes: &[u8],
        hit: Match,
    ) -> Option<Alignment> {
        let (model, text) = (self.model(), self.text(Window::whole(bytes)));
        let is_boundary = |at| text.alphabet().encoding().floor(bytes, at) == at;
        let span =
            bytes.get(hit.range()).filter(|_| is_boundary(hit.start) && is_boundary(hit.end))?;
        let is_inside = model.overhang.is_none() || !text.touches_edge(&hit.range());
        let plain = self.plain.as_ref().filter(|_| is_inside);
        let plain = plain.and_then(|plain| plain.align(scratch, bytes, hit));
        // A swap or a pair of strings is only used if it makes the alignment cheaper than the plain
        // one, or gives it fewer gaps where those count.
        let most = match plain.as_ref().and_then(Alignment::cost) {
            Some(cost) if self.ties == Ties::FewestGaps && model.costs.least_joint() <= cost => {
                cost
            }
            Some(cost) if !self.may_cost_less(scratch, text, hit, cost) => return plain,
            Some(cost) => cost - 1,
            None => model.max_cost,
        };
        let VerifierScratch { classes, columns, quick: room, traceback, .. } = scratch;
        text.alphabet().classify(span, classes);
        let mut trace = |max_cost| {
            let task = self.task(text, hit.range(), max_cost);
            for quick in &self.quick {
                columns.clear();
                if let Ok(cost) = quick.align(&task, classes, room, columns) {
                    return cost;
                }
            }
            columns.clear();
            traceback.align(&task, classes, columns)
        };
        // A lower bound on the cost makes less work, so the hit's own cost is tried first. But the
        // caller may have made the hit up, with too low a cost.
        let claimed = hit.cost.min(most);
        let Some(cost) = trace(claimed).or_else(|| (claimed < most).then(|| trace(most))?) else {
            return plain;
        };
        if model.overhang.is_none() {
            return Some(spell_columns(model, bytes, hit, scratch, cost));
        }
        let (graph, mut hung) = (self.graphs.get(Direction::Forward), [Vec::new(), Vec::new()]);
        scratch.columns.retain(|&column| {
            let Column::Hung(index) = column else { return true };
            let hang = &graph.hangs[index as usize];
            let outwards = successors(Some(hang.innermost), |&at| graph.hung[at as usize].1);
            let shown =
                |at: u32| shown_member(&model.pattern.sets()[graph.hung[at as usize].0.index()]);
            hung[usize::from(hang.to == graph.accept)].extend(outwards.filter_map(shown));
            false
        });
        hung[0].reverse();
        Some(
            spell_columns(model, bytes, hit, scratch, cost)
                .between(hung, text.alphabet().encoding()),
        )
    }

    /// Whether swaps or pairs of strings make a span cheaper than `cost`.
    fn may_cost_less(
        &self,
        scratch: &mut VerifierScratch,
        text: Text<'_>,
        hit: Match,
        cost: u32,
    ) -> bool {
        if cost <= self.model().costs.least_joint() {
            return false;
        }
        let (mut found, end) = (std::mem::take(&mut scratch.found), [[hit.end; 2]].into_iter());
        found.restart(cost - 1, false);
        self.sweep(scratch, text, (Direction::Backward, hit.start), end, &mut found);
        scratch.found = found;
        scratch.found.list.last().is_some_and(|last| last.hit.start == hit.start)
    }
}

/// Writes out the columns that were found for `hit`.
#[inline]
fn spell_columns(
    model: &Model,
    bytes: &[u8],
    hit: Match,
    scratch: &VerifierScratch,
    cost: u32,
) -> Alignment {
    let (pattern, mut columns) = (&*model.pattern, scratch.columns.iter().rev());
    let mut speller = Speller::new(pattern.alphabet().encoding(), bytes, hit.start, columns.len());
    let (mut symbols, members) = (0, |set: SetId| &pattern.sets()[set.index()]);
    let holding = |(&column, &class): (&Column, &ClassId)| match column {
        Column::Read(set) if pattern.holds(set, class) => Some(members(set)),
        _ => None,
    };
    let mut previous = None;
    loop {
        let classes = &scratch.classes[symbols..];
        if let run @ 1.. = speller.same(columns.clone().zip(classes).map_while(holding)) {
            columns.nth(run - 1);
            (symbols, previous) = (symbols + run, None);
            continue;
        }
        let Some(&column) = columns.next() else { return speller.finish(cost) };
        let kind = Some(std::mem::discriminant(&column));
        let opening =
            if std::mem::replace(&mut previous, kind) == kind { 0 } else { model.costs.gap_open() };
        let class = classes.first().copied().unwrap_or_default();
        symbols += usize::from(!matches!(column, Column::Missing(_)));
        match column {
            Column::Read(set) => speller.edit(
                EditKind::Wrong,
                model.wrong(class, set),
                Some(model.stand_in(class, set)),
            ),
            Column::Extra => speller.edit(EditKind::Extra, opening + model.extra(class), None),
            Column::Missing(set) => speller.edit(
                EditKind::Missing,
                opening + model.missing(set),
                Some(model.missed(set)),
            ),
            Column::Paired(second) => {
                let Some(&Column::Paired(first)) = columns.next() else {
                    unreachable!("a swap has two columns")
                };
                speller.swap(model.swap.unwrap_or_default(), [first, second].map(members));
                symbols += 1;
            }
            Column::Passed(index, first) => {
                let pair = &model.pairs()[index as usize];
                let others =
                    columns.by_ref().take(pair.word.len() - 1).map(|column| match column {
                        &Column::Passed(_, set) => set,
                        _ => unreachable!("a pair's positions come together"),
                    });
                speller.pair(pair, [first].into_iter().chain(others).map(members));
                columns.nth(pair.text.len() - 1);
                symbols += pair.text.len() - 1;
            }
            Column::Hung(_) => unreachable!("what hangs over has been taken out"),
        }
    }
}
