//! An alignment for a pattern with parts: each live state keeps the way to it, as a linked list.

use super::product::Edit;
use super::walker::{Graph, Log, Walker};
use crate::align::Column;
use crate::text::Text;
use crate::weight::{Counters, Weight};
use automaton_core::kernel::{ClassId, Step};

/// The links that no live state leads to are dropped once there are this many.
const FIRST_SWEEP: usize = if cfg!(test) { 1 << 6 } else { 1 << 16 };

/// Working memory.
#[derive(Debug, Default)]
pub(crate) struct Trail {
    walker: Walker<u64>,
    links: Links,
}

/// Each is the mark of a way, and a column after it. Mark 0 is the empty way, and mark i ends with
/// link i − 1.
#[derive(Debug, Default)]
struct Links(Vec<(u32, Column)>);

impl Log for Links {
    #[inline(always)]
    fn add(&mut self, mark: u32, column: Column) -> u32 {
        self.0.push((mark, column));
        self.0.len() as u32
    }
}

impl Trail {
    /// Appends the columns of a cheapest alignment of the symbols `classes` at `at`, the last first,
    /// and returns its cost; unless that is above `max_cost`.
    pub fn align(
        &mut self,
        graph: Graph<'_>,
        (text, mut at): (Text<'_>, usize),
        classes: &[ClassId],
        (max_cost, counts_gaps): (u32, bool),
        columns: &mut Vec<Column>,
    ) -> Option<u32> {
        if let Some(cost) = without_gaps(graph, (text, at), classes, max_cost, columns) {
            return Some(cost);
        }
        columns.clear();
        let mut limit = FIRST_SWEEP;
        self.links.0.clear();
        self.walker.prepare(graph, max_cost, counts_gaps.into());
        self.walker.offer(0, 0, || 0);
        self.walker.close(graph, text.looks(at), &mut self.links);
        for &class in classes {
            at += text.after(at).1;
            self.walker.read(graph, class, &mut self.links);
            self.walker.close(graph, text.looks(at), &mut self.links);
            if self.links.0.len() > limit {
                self.sweep();
                limit = limit.max(2 * self.links.0.len());
            }
        }
        let (cost, mut mark) =
            (self.walker.accepted().map(Weight::cost), self.walker.accepted_mark());
        self.walker.clear();
        while cost.is_some() && mark > 0 {
            let column;
            (mark, column) = self.links.0[mark as usize - 1];
            columns.push(column);
        }
        cost
    }

    fn sweep(&mut self) {
        let links = &mut self.links.0;
        // By mark: first whether it is used, then its new value.
        let mut marks = vec![0; links.len() + 1];
        self.walker.remark(|mark| {
            marks[mark as usize] = 1;
            mark
        });
        (0..links.len()).rev().for_each(|link| marks[links[link].0 as usize] |= marks[link + 1]);
        let mut kept = 0;
        marks[0] = 0;
        for link in 0..links.len() {
            if marks[link + 1] == 1 {
                links[kept] = (marks[links[link].0 as usize], links[link].1);
                kept += 1;
                marks[link + 1] = kept as u32;
            }
        }
        links.truncate(kept);
        self.walker.remark(|mark| marks[mark as usize]);
    }
}

/// As [`Trail::align`], if the pattern is one row and a cheapest alignment has no gap, as is usual.
fn without_gaps(
    (product, model): Graph<'_>,
    (text, start): (Text<'_>, usize),
    classes: &[ClassId],
    max_cost: u32,
    columns: &mut Vec<Column>,
) -> Option<u32> {
    let (mut state, mut at, mut cost, mut rest) = (0, start, 0u32, classes.iter());
    loop {
        let place = product.place(state);
        state = match place.step {
            Step::Accept if rest.len() == 0 => break,
            Step::Enter(_) | Step::Leave => product.next(place),
            Step::Look(look) if text.looks(at).contains(look) => product.next(place),
            Step::Symbol(set) => {
                let class = *rest.next()?;
                (at, cost) = (at + text.after(at).1, cost.saturating_add(model.wrong(class, set)));
                columns.push(Column::Read(set));
                if model.pattern.holds(set, class) {
                    product.next(place)
                } else {
                    product.edited(place, Edit::Wrong)?
                }
            }
            _ => return None,
        };
    }
    columns.reverse();
    // With as many symbols as positions, gaps come in pairs.
    let least_gaps = 2 * u64::from(model.costs.least().unwrap_or(0));
    (cost <= max_cost && u64::from(cost) <= least_gaps).then_some(cost)
}
