//! REMatchPartial (Figure 9): one look-up for each group of the last symbol's states.
//!
//! CSTATE is cut into groups of Kₐ bits, and the rows that they index are joined. That takes
//! O(⌈mₐ/Kₐ⌉ ⌈m_b/w⌉) time from a symbol a to a symbol b.

use crate::gen_dfa::Tables;
use crate::layout::{Field, Group, initial_row, low_bits};
use crate::match_dfa::Active;
use automaton_core::kernel::{ClassId, ContextId, Stepper};

/// How to get a group's row from a word of CSTATE.
#[derive(Clone, Copy, Debug, Default)]
struct Cut {
    row: usize,
    /// The group's bits in the word.
    mask: u64,
    rotation: u32,
}

impl Cut {
    /// The cut of `group` for the word that holds its state `place`. A group that lies across two
    /// words is looked up once for each; rotating puts either part where it belongs.
    fn new(group: Group, place: usize) -> Self {
        let below = |end: usize| low_bits(end.saturating_sub(place / 64 * 64));
        let mask = below(group.first + group.len) & !below(group.first);
        Self { row: group.row, mask, rotation: (group.first % 64) as u32 }
    }

    #[inline(always)]
    fn row(&self, word: u64) -> usize {
        self.row + (word & self.mask).rotate_right(self.rotation) as usize
    }
}

/// The partial DFA when every mₐ fits a word and no letter has more than `GROUPS` groups. Letters
/// with fewer read the row of zeros for the rest, so a step has no branch.
pub struct OneWord<const GROUPS: usize> {
    words: Vec<u64>,
    letters: Vec<([Cut; GROUPS], Field)>,
}

impl<const GROUPS: usize> OneWord<GROUPS> {
    pub fn new(Tables { layout, words }: Tables) -> Self {
        let cuts = layout.rows.iter().map(|rows| {
            let mut cuts = rows.groups().map(|group| Cut::new(group, group.first));
            std::array::from_fn(|_| cuts.next().unwrap_or_default())
        });
        Self { words, letters: cuts.zip(layout.fields).collect() }
    }
}

impl<const GROUPS: usize> Stepper for OneWord<GROUPS> {
    type State = Active;
    type Scratch = ();

    fn name(&self) -> &'static str {
        "dual-pa partial"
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
        let cuts = &self.letters[active.letter.index()].0;
        let rows: [usize; GROUPS] = std::array::from_fn(|group| cuts[group].row(active.set));
        let field = &self.letters[next.index()].1;
        active.advance(&self.words, initial_row(start, context), rows, next, field)
    }
}

/// The partial DFA of any size. Groups with no active state are skipped.
pub struct Wide {
    words: Vec<u64>,
    /// For each state of each letter, the cut of its group.
    cuts: Vec<Cut>,
    /// For each letter, where its cuts begin, and its field.
    letters: Vec<(usize, Field)>,
    state_words: usize,
}

/// CSTATE in the words of its letter's field. The empty set has no words and the letter `EDGE`.
#[derive(Debug, PartialEq)]
pub struct WideActive {
    letter: ClassId,
    set: Vec<u64>,
}

impl Clone for WideActive {
    /// Keeps the capacity, so that no later step or copy allocates.
    fn clone(&self) -> Self {
        let mut set = Vec::with_capacity(self.set.capacity());
        set.extend(&self.set);
        Self { letter: self.letter, set }
    }

    fn clone_from(&mut self, source: &Self) {
        self.letter = source.letter;
        self.set.clone_from(&source.set);
    }
}

impl Wide {
    pub fn new(Tables { layout, words }: Tables) -> Self {
        let mut cuts = Vec::new();
        let state_words = layout.state_words();
        let letters = layout.rows.iter().zip(layout.fields).map(|(rows, field)| {
            let first = cuts.len();
            for group in rows.groups() {
                cuts.extend((group.first..group.first + group.len).map(|at| Cut::new(group, at)));
            }
            (first, field)
        });
        Self { words, letters: letters.collect(), cuts, state_words }
    }

    /// Calls `visit` with the row `initial` and the row of each group that has an active state,
    /// and returns the union of their first words.
    #[inline(always)]
    fn rows(&self, active: &WideActive, initial: usize, mut visit: impl FnMut(usize)) -> u64 {
        let cuts = &self.cuts[self.letters[active.letter.index()].0..];
        let mut finals = self.words[initial];
        visit(initial);
        for (index, &word) in active.set.iter().enumerate() {
            let mut rest = word;
            while rest != 0 {
                let cut = &cuts[index * 64 + rest.trailing_zeros() as usize];
                let row = cut.row(rest);
                finals |= self.words[row];
                visit(row);
                rest &= !cut.mask;
            }
        }
        finals
    }
}

impl Stepper for Wide {
    type State = WideActive;
    /// The paper's Temp.
    type Scratch = Vec<u64>;

    fn name(&self) -> &'static str {
        "dual-pa wide partial"
    }

    fn dead(&self) -> WideActive {
        WideActive { letter: ClassId::EDGE, set: self.scratch() }
    }

    fn scratch(&self) -> Vec<u64> {
        Vec::with_capacity(self.state_words)
    }

    #[inline(always)]
    fn step(
        &self,
        active: &mut WideActive,
        temp: &mut Vec<u64>,
        start: bool,
        context: ContextId,
        next: ClassId,
    ) -> bool {
        let field = &self.letters[next.index()].1;
        let (column, width) = (&self.words[field.column..], field.width as usize);
        let initial = initial_row(start, context);
        temp.clear();
        let finals;
        if width == 1 {
            let mut word = 0;
            finals = self.rows(active, initial, |row| word |= column[row]);
            temp.push(word >> field.shift & field.mask);
        } else {
            temp.resize(width, 0);
            finals = self.rows(active, initial, |row| {
                temp.iter_mut().zip(&column[row * width..][..width]).for_each(|(t, w)| *t |= w);
            });
        }
        std::mem::swap(&mut active.set, temp);
        active.letter = next;
        if active.set.iter().all(|&word| word == 0) {
            active.letter = ClassId::EDGE;
            active.set.clear();
        }
        finals & field.final_bit != 0
    }
}
