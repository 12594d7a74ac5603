//! REMatchDFA (Figure 7): one look-up a symbol, so O(n) time while each mₐ fits a word (Theorem 4).
//!
//! All transitions out of a state have one symbol, so once the next symbol is known to be b, only
//! the b-states among the active ones matter. The state of the search is thus a symbol class a and
//! a subset Iₐ of Qₐ, which together name a row, and a step is `D[a, b, Iₐ] | INIT[b]`. In
//! `(00|10)*1`, suppose that only the first `0` is active. If the next symbol is `0`, the table
//! gives the second `0`. If it is `1`, the table gives nothing, and only the initial states remain.
//!
//! With `GROUPS` rows in place of one, this loop is also REMatchPartial for a CSTATE of one word.
//!
//! Each look-up waits for the one before, so speed is set by what lies between them: a mask and a
//! rotation. INIT, the first row of a and the column of b depend only on the text, and are kept off
//! that path.

use crate::gen_dfa::Tables;
use crate::layout::{EMPTY_ROW, RowSelector, initial_row};
use automaton_core::kernel::{ClassId, ContextId, Stepper};

/// CSTATE, already cut into the row of each group.
#[derive(Clone, Copy, Debug)]
pub struct Active<const GROUPS: usize> {
    /// With one group, the row of its empty subset, which is still to be added to `rows[0]`. With
    /// several groups it is 0, since `rows` are then complete.
    base: usize,
    rows: [usize; GROUPS],
    /// Not zero unless the set is empty.
    states: u64,
}

/// Empty sets of states are equal, whichever symbol classes they were reached by.
impl<const GROUPS: usize> PartialEq for Active<GROUPS> {
    fn eq(&self, other: &Self) -> bool {
        let rows = |active: &Self| active.rows.map(|row| active.base + row);
        self.states == other.states && (self.states == 0 || rows(self) == rows(other))
    }
}

/// All that a step needs to know of the lookahead symbol. Masks are of its field's whole word.
struct Lookahead<const GROUPS: usize> {
    column: usize,
    field: u64,
    final_bit: u64,
    /// The selector of each group, first plain and then with INIT added. A symbol class with fewer
    /// groups reads the row of zeros for the rest, so a step has no branch.
    selectors: [[RowSelector; GROUPS]; 2],
    /// INIT and its FINAL bits, if there are no assertions.
    initial: (u64, u64),
}

/// The compact DFA if `GROUPS` is 1. Without `ASSERTIONS` it doesn't look at the context.
pub struct OneWord<const GROUPS: usize, const ASSERTIONS: bool> {
    words: Vec<u64>,
    classes: Vec<Lookahead<GROUPS>>,
}

impl<const GROUPS: usize, const ASSERTIONS: bool> OneWord<GROUPS, ASSERTIONS> {
    pub fn new(Tables { layout, words }: Tables) -> Self {
        let row = initial_row(true, ContextId::default());
        let classes = layout.rows.iter().zip(&layout.fields).map(|(rows, field)| {
            let initial = (words[field.column + row], words[row]);
            let mut selectors = rows.groups().map(|group| group.selector(field.shift, 0));
            let plain = std::array::from_fn(|_| selectors.next().unwrap_or_default());
            Lookahead {
                column: field.column,
                field: field.mask,
                final_bit: field.final_bit,
                selectors: [plain, plain.map(|selector| selector.always(initial.0))],
                initial,
            }
        });
        Self { classes: classes.collect(), words }
    }
}

impl<const GROUPS: usize, const ASSERTIONS: bool> Stepper for OneWord<GROUPS, ASSERTIONS> {
    type State = Active<GROUPS>;
    type Scratch = ();

    fn name(&self) -> &'static str {
        if GROUPS == 1 { "dual-pa compact" } else { "dual-pa partial" }
    }

    fn dead(&self) -> Self::State {
        Active { base: 0, rows: [EMPTY_ROW; GROUPS], states: 0 }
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
        let next = &self.classes[next.index()];
        let base = if GROUPS == 1 { active.base } else { 0 };
        let column = &self.words[next.column + base..];
        let is_folded = start && !ASSERTIONS;
        let (mut word, (initial, mut finals)) = match initial_row(start, context) {
            _ if is_folded => (0, next.initial),
            row => (self.words[next.column + row], (0, self.words[row])),
        };
        for row in active.rows {
            word |= column[row];
            finals |= self.words[base + row];
        }
        let selectors = &next.selectors[usize::from(is_folded)];
        if GROUPS == 1 {
            (active.base, active.rows[0]) = (selectors[0].row, selectors[0].subset(word));
        } else {
            active.rows =
                std::array::from_fn(|group| selectors[group].row + selectors[group].subset(word));
        }
        active.states = (word | initial) & next.field;
        finals & next.final_bit != 0
    }
}
