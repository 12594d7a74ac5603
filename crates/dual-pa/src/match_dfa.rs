//! REMatchDFA (Figure 7): one look-up a symbol.
//!
//! All transitions out of a state have one letter, so once the next symbol is known to be b, only
//! the b-states among the active ones matter. The state of the search is thus a letter a and a
//! subset Iₐ of Qₐ, and a step is `D[a, b, Iₐ] | INIT[b]`.

use crate::gen_dfa::Tables;
use crate::layout::{EMPTY_ROW, Field, initial_row};
use automaton_core::kernel::{ClassId, ContextId, Stepper};

/// CSTATE in one word, with the letter whose states it holds.
#[derive(Clone, Copy, Debug, Default)]
pub struct Active {
    pub letter: ClassId,
    pub set: u64,
}

/// The empty set is the same state for every letter.
impl PartialEq for Active {
    fn eq(&self, other: &Self) -> bool {
        self.set == other.set && (self.set == 0 || self.letter == other.letter)
    }
}

impl Active {
    /// Becomes the union of `rows` and the row `initial` in the field of `next`, and returns the
    /// union of their FINAL bits.
    #[inline(always)]
    pub fn advance<const N: usize>(
        &mut self,
        words: &[u64],
        initial: usize,
        rows: [usize; N],
        next: ClassId,
        field: &Field,
    ) -> bool {
        let column = &words[field.column..];
        let (mut states, mut finals) = (column[initial], words[initial]);
        for row in rows {
            states |= column[row];
            finals |= words[row];
        }
        *self = Self { letter: next, set: states >> field.shift & field.mask };
        finals & field.final_bit != 0
    }
}

/// The compact DFA.
pub struct Compact {
    words: Vec<u64>,
    /// For each letter, its first row and its field.
    letters: Vec<(usize, Field)>,
}

impl Compact {
    pub fn new(Tables { layout, words }: Tables) -> Self {
        let first_rows =
            layout.rows.iter().map(|rows| rows.groups().next().map_or(EMPTY_ROW, |g| g.row));
        Self { words, letters: first_rows.zip(layout.fields).collect() }
    }
}

impl Stepper for Compact {
    type State = Active;
    type Scratch = ();

    fn name(&self) -> &'static str {
        "dual-pa compact"
    }

    fn dead(&self) -> Active {
        Active::default()
    }

    fn scratch(&self) {}

    #[inline(always)]
    fn step(
        &self,
        active: &mut Active,
        _: &mut (),
        start: bool,
        context: ContextId,
        next: ClassId,
    ) -> bool {
        let row = self.letters[active.letter.index()].0 + active.set as usize;
        let field = &self.letters[next.index()].1;
        active.advance(&self.words, initial_row(start, context), [row], next, field)
    }
}
