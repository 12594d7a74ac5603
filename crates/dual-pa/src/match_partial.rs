//! REMatchPartial (Figure 9): one look-up for each group of the last symbol's states.
//!
//! CSTATE is cut into groups of Kₐ bits, and the rows that they index are joined. With Kₐ = 2, the
//! subset `10 00 11` is the union of row `10` of one group and row `11` of another; a group with no
//! active state is skipped. That takes O(⌈mₐ/Kₐ⌉ ⌈m_b/w⌉) time from a symbol a to a symbol b
//! (Theorem 5).
//!
//! Most active states are initial ones, which don't change from step to step. Without assertions
//! they are left out of CSTATE, and one row, D\[a, b, INIT\[a\]\], stands for them all. That row
//! takes the place of the empty subset of a's first group, which is never looked up.
//!
//! This is the kernel for any size. [`crate::match_dfa`] has the kernel for a few groups in one
//! word.

use crate::gen_dfa::Tables;
use crate::layout::{BLOCK, EMPTY_ROW, RowSelector, initial_row};
use automaton_core::kernel::{ClassId, ContextId, Pattern, Stepper};

/// What a step needs to know of one symbol class.
struct ClassEntry {
    /// The index in `Partial::selectors` of the selector for bit 0 of the class's column.
    selectors: usize,
    column: usize,
    width: usize,
    /// Its field's bits in the first [`BLOCK`] words.
    field: [u64; BLOCK],
    final_bit: u64,
    /// The row that stands for its initial states.
    started: usize,
}

/// The partial DFA.
pub struct Partial {
    words: Vec<u64>,
    /// For each bit of each class's field, the selector of the group that has the bit. A class's
    /// selectors are indexed by the bits of its column, so the first few may be unused.
    selectors: Vec<RowSelector>,
    classes: Vec<ClassEntry>,
    state_words: usize,
    has_assertions: bool,
}

/// The paper's CSTATE, as the words of its symbol class's column. The empty set has the class
/// `EDGE`.
#[derive(Debug, PartialEq)]
pub struct Active {
    class: ClassId,
    /// Zero beyond the field.
    words: Vec<u64>,
    /// The row that stands for the initial states, if they are active but left out of `words`; or
    /// else the row of zeros.
    started: usize,
}

impl Clone for Active {
    fn clone(&self) -> Self {
        Self { words: self.words.clone(), ..*self }
    }

    fn clone_from(&mut self, source: &Self) {
        (self.class, self.started) = (source.class, source.started);
        self.words.clone_from(&source.words);
    }
}

impl Partial {
    pub fn new(mut tables: Tables, pattern: &Pattern) -> Self {
        let has_assertions = !pattern.looks().is_empty();
        let started = |class| if has_assertions { EMPTY_ROW } else { tables.join_initial(class) };
        let started: Vec<usize> = pattern.alphabet().classes().map(started).collect();
        let Tables { layout, words } = tables;
        // Room before the first class, so that no class's selectors begin at an index below 0.
        let mut selectors = vec![RowSelector::default(); 64];
        let classes =
            layout.rows.iter().zip(&layout.fields).zip(started).map(|((rows, field), started)| {
                let first = selectors.len() - field.shift;
                for group in rows.groups() {
                    let places = group.first..group.first + group.len;
                    selectors.extend(places.map(|place| group.selector(field.shift, place / 64)));
                }
                ClassEntry {
                    selectors: first,
                    column: field.column,
                    width: field.width,
                    field: std::array::from_fn(
                        |word| if word < field.width { field.mask } else { 0 },
                    ),
                    final_bit: field.final_bit,
                    started,
                }
            });
        let state_words = layout.state_words().max(BLOCK);
        Self { words, classes: classes.collect(), selectors, state_words, has_assertions }
    }

    /// Calls `visit` with the row `first` and the row of each group that has an active state,
    /// and returns the union of their FINAL bits. It leaves no state active.
    #[inline(always)]
    fn drain(&self, active: &mut Active, first: usize, mut visit: impl FnMut(usize)) -> u64 {
        let class = &self.classes[active.class.index()];
        let mut finals = self.words[first];
        visit(first);
        for (index, word) in active.words[..class.width].iter_mut().enumerate() {
            let mut rest = std::mem::take(word);
            while rest != 0 {
                let selector =
                    &self.selectors[class.selectors + index * 64 + rest.trailing_zeros() as usize];
                let row = selector.row + selector.subset(rest);
                finals |= self.words[row];
                visit(row);
                rest &= !selector.mask;
            }
        }
        finals
    }
}

#[inline(always)]
fn join(set: &mut [u64], more: &[u64]) {
    set.iter_mut().zip(more).for_each(|(word, more)| *word |= more);
}

impl Stepper for Partial {
    type State = Active;
    /// The paper's Temp: all zeros between steps.
    type Scratch = Vec<u64>;

    fn name(&self) -> &'static str {
        "dual-pa wide partial"
    }

    fn dead(&self) -> Active {
        Active { class: ClassId::EDGE, words: self.scratch(), started: EMPTY_ROW }
    }

    fn scratch(&self) -> Vec<u64> {
        vec![0; self.state_words]
    }

    #[inline(always)]
    fn step(
        &self,
        active: &mut Active,
        temp: &mut Vec<u64>,
        start: bool,
        context: ContextId,
        next: ClassId,
    ) -> bool {
        let ClassEntry { column, width, ref field, final_bit, started, .. } =
            self.classes[next.index()];
        let initial = initial_row(start, context);
        let first = if self.has_assertions { initial } else { active.started };
        active.started = if start { started } else { EMPTY_ROW };
        let words = |row: usize, count: usize| &self.words[column + row * width..][..count];
        let (finals, any);
        if width <= BLOCK {
            let mut block = [0; BLOCK];
            finals = self.drain(active, first, |row| join(&mut block, words(row, BLOCK)));
            let block: [u64; BLOCK] = std::array::from_fn(|word| block[word] & field[word]);
            active.words[..BLOCK].copy_from_slice(&block);
            any = block.iter().fold(0, |any, word| any | word);
        } else {
            finals = self.drain(active, first, |row| join(temp, words(row, width)));
            std::mem::swap(&mut active.words, temp);
            any = active.words[..width].iter().fold(0, |any, word| any | word);
        }
        active.class = if any == 0 { ClassId::EDGE } else { next };
        (finals | self.words[initial]) & final_bit != 0
    }
}
