//! The general traceback, which aligns a span for any pattern and costs.
//!
//! The general verifier runs over the span, and at each offset notes the [way] by which each live
//! state was reached. Walking those notes back from the accepting state gives the columns. For
//! `color` and `collor`, the walk meets three symbols that were read, an extra one, and two more
//! that were read.
//!
//! Where the notes would fill too much memory, they are kept for one block of the span at a time,
//! and each block is run again from a copy of the frontier. That takes O(m√n) space for n symbols.

use super::general::{Frontier, Log, way};
use super::quick::{Column, Task};
use crate::model::{Direction, Graph};
use automaton_core::kernel::{ClassId, tally};

/// A block is ended once it has this many notes, and √n symbols.
const BLOCK_NOTES: usize = if cfg!(test) { 1 << 8 } else { 1 << 21 };

/// Working memory.
#[derive(Debug, Default)]
pub(super) struct Traceback {
    frontier: Frontier<u64>,
    notes: Notes,
}

/// The notes of one block.
#[derive(Debug, Default)]
struct Notes {
    all: Vec<Note>,
    /// Where the notes of each offset begin.
    starts: Vec<usize>,
}

/// A state and its [way].
pub(super) type Note = (u32, u32);

impl Log for Vec<Note> {
    #[inline(always)]
    fn note(&mut self, state: u32, way: u32) {
        self.push((state, way));
    }
}

/// A place in the span: the number of its symbols that have been read, and the offset in the
/// haystack.
type Progress = (usize, usize);

impl Traceback {
    /// As [`Quick::align`](super::quick::Quick::align), but it never declines.
    pub fn align(
        &mut self,
        task: &Task<'_>,
        classes: &[ClassId],
        columns: &mut Vec<Column>,
    ) -> Option<u32> {
        tally::note("traceback", None);
        let (graph, start) = (task.graphs.get(Direction::Forward), (0, task.bytes.start));
        prepare(&mut self.frontier, graph, task.max_cost, gap_weight(graph, task));
        let mut checkpoints: Vec<(Frontier<u64>, Progress)> = Vec::new();
        let mut done = self.run(graph, task, classes, start);
        while done.0 < classes.len() && !self.frontier.is_dead() {
            checkpoints.push((self.frontier.clone(), done));
            done = self.run(graph, task, classes, done);
        }
        let (cost, mut state) = (self.frontier.cost(self.frontier.accepted(graph)?), graph.accept);
        loop {
            let (Notes { all, starts }, mut end) = (&self.notes, self.notes.all.len());
            let by_offset =
                starts.iter().rev().map(|&start| &all[start..std::mem::replace(&mut end, start)]);
            state = walk_back(graph, by_offset, state, &classes[..done.0], columns);
            if checkpoints.pop().is_none() {
                return Some(cost);
            }
            self.frontier.clear();
            let from = checkpoints.last().map_or(start, |(frontier, from)| {
                self.frontier.clone_from(frontier);
                *from
            });
            done = self.run(graph, task, classes, from);
        }
    }

    /// Runs one block, and returns how far it gets.
    fn run(
        &mut self,
        graph: &Graph,
        Task { text, .. }: &Task<'_>,
        classes: &[ClassId],
        (first, mut at): Progress,
    ) -> Progress {
        let Self { frontier, notes } = self;
        notes.all.clear();
        notes.starts.clear();
        if first == 0 {
            notes.starts.push(0);
            frontier.offer(0, 0);
            frontier.close(graph, &|look| text.holds(look, at), &mut notes.all);
        }
        for (symbols, &class) in (first..).zip(&classes[first..]) {
            if notes.all.len() >= BLOCK_NOTES && symbols > first + classes.len().isqrt()
                || frontier.is_dead()
            {
                return (symbols, at);
            }
            at += text.after(at).1;
            notes.starts.push(notes.all.len());
            frontier.step(graph, class, None, &|look| text.holds(look, at), &mut notes.all);
        }
        (classes.len(), at)
    }
}

/// What each extra or missing symbol adds to a weight. Where a word may hang over an edge, hanging
/// over weighs 1 and a gap weighs 3. So of equally cheap alignments, one that hangs over beats one
/// with a gap, and one with neither beats both.
pub(super) fn gap_weight(graph: &Graph, task: &Task<'_>) -> u64 {
    let may_hang = !graph.hangs.is_empty() && task.text.touches_edge(&task.bytes);
    if may_hang { 3 } else { task.counts_gaps.into() }
}

/// Readies a frontier for an alignment, with the [weight of a gap](gap_weight).
pub(super) fn prepare(frontier: &mut Frontier<u64>, graph: &Graph, max_cost: u32, gap: u64) {
    frontier.prepare(graph, max_cost, gap);
    frontier.hang = 1;
}

/// Walks back through the notes of some offsets, which come last first, and appends the columns.
/// The walk starts in `state`, after the last symbol of `classes`. Returns the state that it ends
/// in.
pub(super) fn walk_back<'a>(
    graph: &Graph,
    by_offset: impl Iterator<Item = &'a [Note]>,
    mut state: u32,
    mut classes: &[ClassId],
    columns: &mut Vec<Column>,
) -> u32 {
    for notes in by_offset {
        let class = classes.split_off_last().copied().unwrap_or_default();
        // A state's last note comes after the last note of the state that it was reached from.
        for &(number, way) in notes.iter().rev() {
            if number != state || way == way::KEPT {
                continue;
            }
            let at = &graph.states[state as usize];
            let column;
            (state, column) = match way {
                way::READ if graph.reads_for_pair(state) => (at.same, Some(Column::Paired(at.set))),
                way::READ if graph.model.pattern.holds(at.set, class) => {
                    (at.same, Some(Column::Read(at.set)))
                }
                way::READ => (at.wrong, Some(Column::Read(at.set))),
                way::EXTRA => (at.extra, Some(Column::Extra)),
                way::MISSING => (at.missing, Some(Column::Missing(at.set))),
                way::HUNG.. => (
                    graph.hangs[(way - way::HUNG) as usize].from,
                    Some(Column::Hung(way - way::HUNG)),
                ),
                source => {
                    let passed = graph.passed.get(&[source, state]);
                    (source, passed.map(|&(pair, set)| Column::Passed(pair as u32, set)))
                }
            };
            columns.extend(column);
            if way == way::READ || way == way::EXTRA {
                break;
            }
        }
    }
    state
}
