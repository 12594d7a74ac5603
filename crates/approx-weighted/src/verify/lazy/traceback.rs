//! The steps of the general [traceback](crate::verify::traceback), remembered as in a lazy DFA.
//!
//! The hits of one pattern are much alike. Each read that has the linker `GTGGCC` with at most one
//! edit takes the general verifier through the same few hundred frontiers. So a step is worked out
//! once, and kept with the ways that it took. An alignment is then one look-up for each symbol, and
//! the usual walk back over those ways.

use super::{LazyDfa, PerThread, StepInput};
use crate::model::{Direction, Graph};
use crate::verify::general::{Weight, way};
use crate::verify::quick::{Column, Declined, Quick, QuickScratch, Task};
use crate::verify::traceback::{Note, gap_weight, prepare, walk_back};
use automaton_core::kernel::{Account, ClassId, Pace, Row, Terms, sort_words, tally};

/// The account counts visits to a state. It opens with a rest, so the first spans are left to the
/// plain traceback: a few hits would not repay the learning.
const TERMS: Terms = Terms {
    opening: 1 << 17,
    ceiling: 1 << 19,
    first_rest: if cfg!(test) { 16 } else { 1 << 11 },
    longest_rest: 1 << 24,
};
/// The working memory for a span of up to so many symbols is kept for the next span. More than that
/// is freed before the alignment is written out.
const MOST_KEPT: usize = 1 << 16;

/// Reading one symbol, and then following the moves that need none.
#[derive(Clone, Copy)]
struct TracedStep {
    to: Row,
    /// The range of [`TracedSteps::notes`] that holds the step's notes.
    notes: [u32; 2],
}

impl TracedStep {
    const UNKNOWN: Self = Self { to: Row(u32::MAX), notes: [0; 2] };
}

/// One thread's steps. A key has the greatest cost that is wanted and the weight of a gap; and then
/// each live state with its weight, ascending. The step from a key with no state is the one that
/// begins the span, and reads no symbol.
struct TracedSteps {
    dfa: LazyDfa<TracedStep>,
    notes: Vec<Note>,
    account: Account,
    states: Vec<u64>,
    /// Working memory: the range of notes for each step of the span.
    taken: Vec<[u32; 2]>,
}

impl TracedSteps {
    fn new(dfa: LazyDfa<TracedStep>) -> Self {
        let (mut account, (notes, states, taken)) = (Account::new(TERMS), Default::default());
        account.start_rest();
        Self { dfa, notes, account, states, taken }
    }

    #[cold]
    fn learn(&mut self, graph: &Graph, row: Row, input: StepInput) -> Result<TracedStep, Declined> {
        let (old, frontier, key) = self.dfa.open(row);
        let (&[max_cost, gap], live) = old.split_first_chunk().ok_or(Declined)?;
        if !self.account.settle(0, 16 + live.len()) {
            return Err(Declined);
        }
        prepare(frontier, graph, max_cost as u32, gap);
        let (looks, mut notes) = (graph.model.pattern.contexts().looks(input.context), Vec::new());
        if input.begins {
            frontier.offer(0, 0);
            frontier.close(graph, &|look| looks.contains(look), &mut notes);
        } else {
            live.chunks(2).for_each(|pair| frontier.offer(pair[0] as u32, pair[1]));
            frontier.close(graph, &|_| false, &mut ());
            frontier.step(graph, input.class, None, &|look| looks.contains(look), &mut notes);
        }
        self.states.clear();
        frontier.live(|state, _| self.states.push(state.into()));
        sort_words(&mut self.states);
        self.states.dedup();
        key.extend([max_cost, gap]);
        key.extend(self.states.iter().flat_map(|&it| [it, frontier.weight_of(it as u32)]));
        let first = self.notes.len();
        self.notes.extend(notes.into_iter().filter(|note| note.1 != way::KEPT));
        let notes = [first as u32, self.notes.len() as u32];
        Ok(self.dfa.remember(row, input, |to| TracedStep { to, notes }))
    }
}

/// The remembered steps of one pattern's alignments, with any costs.
pub(crate) struct LazyTraceback {
    steps: PerThread<TracedSteps>,
    most_notes: usize,
}

impl LazyTraceback {
    /// Each thread takes about so many bytes.
    pub fn new(bytes: usize) -> Self {
        Self { steps: PerThread::new(bytes / 2), most_notes: bytes / 2 / size_of::<Note>() }
    }
}

impl Quick for LazyTraceback {
    fn name(&self) -> &'static str {
        "remembered steps"
    }

    fn align(
        &self,
        task: &Task<'_>,
        classes: &[ClassId],
        _: &mut QuickScratch,
        columns: &mut Vec<Column>,
    ) -> Result<Option<u32>, Declined> {
        let (graph, text) = (task.graphs.get(Direction::Forward), task.text);
        let steps = &mut *self.steps.get(graph, TracedStep::UNKNOWN, TracedSteps::new);
        steps.account.rested(classes.len());
        if steps.account.rest_left() > 0 {
            return Err(Declined);
        }
        tally::note("remembered traceback", None);
        let mut taken = std::mem::take(&mut steps.taken);
        taken.clear();
        taken.reserve(classes.len() + 1);
        let mut row = steps.dfa.row_of([task.max_cost.into(), gap_weight(graph, task)]);
        let (mut at, mut saved, mut pace) = (task.bytes.start, 0, Pace::default());
        // Only assertions need the offset.
        let has_looks = !text.pattern.looks().is_empty();
        for read in 0..classes.len() + 1 {
            pace.step();
            let class = classes.get(read.wrapping_sub(1)).copied().unwrap_or(ClassId::EDGE);
            at += if has_looks && read > 0 { text.after(at).1 } else { 0 };
            let input = StepInput { begins: read == 0, context: text.context(at), class };
            let mut step = steps.dfa.step(row, input);
            if step.to != TracedStep::UNKNOWN.to {
                saved += (step.notes[1] - step.notes[0]) as usize;
            } else if steps.notes.len() <= self.most_notes {
                step = steps.learn(graph, row, input)?;
            } else {
                steps.notes.clear();
                steps.dfa.clear();
                return Err(Declined);
            }
            taken.push(step.notes);
            row = step.to;
        }
        steps.account.settle(saved, 0);
        let mut live = steps.dfa.key_of(row)[2..].chunks(2);
        let Some(&[_, weight]) = live.rfind(|pair| pair[0] == graph.accept.into()) else {
            return Ok(None);
        };
        let notes = |&[first, end]: &[u32; 2]| &steps.notes[first as usize..end as usize];
        walk_back(graph, taken.iter().rev().map(notes), graph.accept, classes, columns);
        if taken.len() <= MOST_KEPT {
            steps.taken = taken;
        }
        Ok(Some((weight >> u64::spare_bits(graph)) as u32))
    }
}
