//! The quick verifier for a pattern with a long bounded gap, such as `.{100,2000}`, whose thousands of ways
//! out no page of the [planes](super::planes) can hold.
//!
//! It runs the planes on the pattern with a loop in place of the gap. A match that is too short to fill the
//! gap costs the same either way, and any other is declined.

use super::planes::Planes;
use super::quick::{Column, Declined, OnStart, Quick, QuickScratch, Task};
use crate::model::{Graphs, Reach};
use automaton_core::kernel::{ClassId, Kind, tally};
use automaton_core::{Class, Expr};

/// A gap of this many optional positions soon leaves a page.
const LONG_GAP: u32 = if cfg!(test) { 2 } else { 24 };

pub(crate) struct LongGaps {
    looped: Graphs,
    planes: Planes,
    /// By class of the alphabet, whether every gap holds it.
    is_held: Vec<bool>,
    /// No match of up to this many symbols passes the bound of a gap.
    safe: usize,
    /// No match that keeps to the bounds has more symbols.
    longest: usize,
}

impl LongGaps {
    /// `None` unless the pattern has such a gap and no loop of its own. It recurses over the pattern.
    pub fn new(graphs: &Graphs, reach: Reach) -> Option<Self> {
        let (longest, mut gaps) = (reach.longest.filter(|_| reach.shortest > 0)?, Vec::new());
        let looped = with_loops(&graphs.expr, LONG_GAP, &mut gaps)?;
        let alphabet = graphs.model.pattern.alphabet();
        let is_held = |class| gaps.iter().all(|gap| gap.0.contains(alphabet.member(class).0));
        Some(Self {
            looped: Graphs::new(graphs.model.clone(), looped, graphs.allowance),
            planes: Planes::default(),
            safe: reach.shortest + gaps.iter().map(|gap| gap.1).min()? as usize,
            is_held: alphabet.classes().map(is_held).collect(),
            longest: longest / alphabet.encoding().widest(),
        })
    }
}

/// The expression with a loop in place of each gap of `least` optional positions or more, unless it has none. Appends each gap's class and its
/// number of optional positions.
pub(crate) fn with_loops(expr: &Expr, least: u32, gaps: &mut Vec<(Class, u32)>) -> Option<Expr> {
    let children = expr.children();
    if let &Kind::Repeat { min, max: Some(max) } = expr.kind()
        && let Some(class) = children[0].as_class().filter(|_| max - min >= least)
    {
        gaps.push((class.clone(), max - min));
        return Some(children[0].clone().repeat(min, None));
    }
    let changed = Vec::from_iter(
        children.iter().filter(|_| expr.depth() > 1).map(|child| with_loops(child, least, gaps)),
    );
    changed.iter().any(Option::is_some).then_some(())?;
    let children =
        changed.into_iter().zip(children).map(|(new, old)| new.unwrap_or_else(|| old.clone()));
    Some(match *expr.kind() {
        Kind::Union => Expr::union(children),
        Kind::Repeat { min, max } => Expr::concat(children).repeat(min, max),
        Kind::Marked(ref mark) => Expr::concat(children).with_mark(mark.clone()),
        _ => Expr::concat(children),
    })
}

impl Quick for LongGaps {
    fn name(&self) -> &'static str {
        "bit planes with loops for gaps"
    }

    fn starts(
        &self,
        task: &Task<'_>,
        end_cost: u32,
        scratch: &mut QuickScratch,
        found: OnStart<'_>,
    ) -> Result<(), Declined> {
        tally::note("long gaps", None);
        let (end, mut are_safe) = (task.bytes.end, true);
        let floor =
            task.text.skip_back(task.bytes.start, end, self.longest).unwrap_or(task.bytes.start);
        let task = Task { graphs: &self.looped, bytes: floor..end, ..*task };
        self.planes.starts(&task, end_cost, scratch, &mut |start, symbols, cost| {
            are_safe &= symbols <= self.safe;
            if are_safe {
                found(start, symbols, cost);
            }
        })?;
        are_safe.then_some(()).ok_or(Declined)
    }

    fn align(
        &self,
        task: &Task<'_>,
        classes: &[ClassId],
        scratch: &mut QuickScratch,
        columns: &mut Vec<Column>,
    ) -> Result<Option<u32>, Declined> {
        // An edit inside a gap could be placed differently, so the gaps must hold every symbol.
        if classes.len() > self.safe || !classes.iter().all(|class| self.is_held[class.index()]) {
            return Err(Declined);
        }
        self.planes.align(
            &Task { graphs: &self.looped, bytes: task.bytes.clone(), ..*task },
            classes,
            scratch,
            columns,
        )
    }
}
