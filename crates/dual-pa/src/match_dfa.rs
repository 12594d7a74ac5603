//! REMatchDFA (Figure 7): one look-up a symbol.
//!
//! All transitions out of a state have one letter, so once the next symbol is known to be b, only
//! the b-states among the active ones matter. The state of the search is thus a letter a and a
//! subset Iₐ of Qₐ, which together name a row, and a step is `D[a, b, Iₐ] | INIT[b]`.
//!
//! With `GROUPS` rows in place of one, the same loop is REMatchPartial for a CSTATE of one word.

use crate::gen_dfa::Tables;
use crate::layout::{Cut, EMPTY_ROW, initial_row};
use automaton_core::kernel::{ClassId, ContextId, Stepper};

/// CSTATE, already cut into the row of each group.
#[derive(Clone, Copy, Debug)]
pub struct Active<const GROUPS: usize> {
    rows: [usize; GROUPS],
    /// Not zero unless the set is empty.
    states: u64,
}

/// The empty set is the same state for every letter.
impl<const GROUPS: usize> PartialEq for Active<GROUPS> {
    fn eq(&self, other: &Self) -> bool {
        self.states == other.states && (self.states == 0 || self.rows == other.rows)
    }
}

/// All that a step needs to know of the lookahead symbol. Masks are of its field's whole word.
struct Lookahead<const GROUPS: usize> {
    column: usize,
    field: u64,
    final_bit: u64,
    /// INIT and its FINAL bits in the first context.
    initial: (u64, u64),
    /// A letter with fewer groups reads the row of zeros for the rest, so a step has no branch.
    cuts: [Cut; GROUPS],
}

/// The compact DFA if `GROUPS` is 1. Without `ASSERTIONS` it doesn't look at the context.
pub struct OneWord<const GROUPS: usize, const ASSERTIONS: bool> {
    words: Vec<u64>,
    letters: Vec<Lookahead<GROUPS>>,
}

impl<const GROUPS: usize, const ASSERTIONS: bool> OneWord<GROUPS, ASSERTIONS> {
    pub fn new(Tables { layout, words }: Tables) -> Self {
        let initial = initial_row(true, ContextId::default());
        let letters = layout.rows.iter().zip(&layout.fields).map(|(rows, field)| {
            let mut cuts = rows.groups().map(|group| group.cut(field.shift, 0));
            Lookahead {
                column: field.column,
                field: field.mask,
                final_bit: field.final_bit,
                initial: (words[field.column + initial], words[initial]),
                cuts: std::array::from_fn(|_| cuts.next().unwrap_or_default()),
            }
        });
        Self { letters: letters.collect(), words }
    }
}

impl<const GROUPS: usize, const ASSERTIONS: bool> Stepper for OneWord<GROUPS, ASSERTIONS> {
    type State = Active<GROUPS>;
    type Scratch = ();

    fn name(&self) -> &'static str {
        if GROUPS == 1 { "dual-pa compact" } else { "dual-pa partial" }
    }

    fn dead(&self) -> Self::State {
        Active { rows: [EMPTY_ROW; GROUPS], states: 0 }
    }

    fn scratch(&self) {}

    #[inline(always)]
    fn step(
        &self,
        active: &mut Self::State,
        _: &mut (),
        start: bool,
        context: ContextId,
        next: ClassId,
    ) -> bool {
        let next = &self.letters[next.index()];
        let column = &self.words[next.column..];
        // As long as `column`, so that one bounds check serves both.
        let first_column = &self.words[..column.len()];
        let read = |row: usize| (column[row], first_column[row]);
        let (mut word, mut finals) =
            if start && !ASSERTIONS { next.initial } else { read(initial_row(start, context)) };
        for row in active.rows {
            let (more, accepts) = read(row);
            (word, finals) = (word | more, finals | accepts);
        }
        active.rows = std::array::from_fn(|group| next.cuts[group].row(word));
        active.states = word & next.field;
        finals & next.final_bit != 0
    }
}
