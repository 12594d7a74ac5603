//! GenDFA (Figure 8) and GenPartial (Figure 10), which fill the table D. GenDFA is GenPartial with
//! one group for each symbol class.
//!
//! The row of a single state is its row of NEXT, sorted into the fields of the symbol classes. The
//! row of any other subset is the union of two earlier rows: E\[2^i + j\] = E\[j\] | NEXT\[i\]. So
//! the row of the subset `101` is the row of `001` ORed with the row of `100`. Each row takes
//! O(⌈m/w⌉) time (Theorems 4 and 5).

use crate::layout::{EMPTY_ROW, Field, Layout, initial_row, side_index, sides};
use crate::re_to_dpa::{FINAL, SymbolStates, Translation};
use automaton_core::kernel::{ClassId, ContextId, Pattern, ones, sort_by_key};

/// D, FINAL and INIT, laid out as [`crate::layout`] says.
pub struct Tables {
    pub layout: Layout,
    pub words: Vec<u64>,
}

/// A position as a member of one Qₐ.
#[derive(Clone, Copy)]
struct Member {
    /// The row of the subset that holds only this position.
    row: usize,
    /// The index of the word that has the position's bit in row 0. In each later row that word is
    /// `stride` further on, and `bit` is the bit within it.
    word: usize,
    stride: usize,
    bit: u64,
}

/// For each position, its membership of Qₐ for each symbol class a of one side.
type Members = Vec<Vec<Member>>;

impl Tables {
    pub fn new(translation: &Translation, states: &SymbolStates, layout: Layout) -> Self {
        let mut tables = Self { words: vec![0; layout.words()], layout };
        let members = tables.members(translation.pattern(), states);
        tables.fill_initial(translation, &members);
        tables.fill_single_states(translation, &members);
        tables.fill_subsets();
        tables
    }

    /// Computes D\[a, b, INIT\[a\]\] for every b, in the first context. It writes the result over
    /// the row of the empty subset of a's first group, and returns that row; or it returns the row
    /// of zeros if a has no initial state.
    pub fn join_initial(&mut self, a: ClassId) -> usize {
        let (rows, field) = (self.layout.rows[a.index()], self.layout.fields[a.index()]);
        let initial = field.column + initial_row(true, ContextId::default()) * field.width;
        let initial = &self.words[initial..][..field.width];
        let parts = rows.groups().flat_map(|group| {
            let words = group.first / 64..=(group.first + group.len - 1) / 64;
            words.map(move |word| {
                (group.row, group.selector(field.shift, word).subset(initial[word]))
            })
        });
        let sources: Vec<usize> =
            parts.filter(|part| part.1 != 0).map(|(row, i)| row + i).collect();
        let Some(first) = rows.groups().next().filter(|_| !sources.is_empty()) else {
            return EMPTY_ROW;
        };
        let mut column = 0;
        for &width in &self.layout.columns {
            for word in column..column + width {
                let union = sources.iter().fold(0, |all, row| all | self.words[word + row * width]);
                self.words[word + first.row * width] = union;
            }
            column += width * self.layout.row_count;
        }
        first.row
    }

    fn members(&self, pattern: &Pattern, states: &SymbolStates) -> Vec<Members> {
        let mut members = vec![vec![Vec::new(); pattern.positions().len()]; sides(pattern).len()];
        for (class, positions) in pattern.alphabet().classes().zip(states.by_class()) {
            let Field { column, width, shift, .. } = self.layout.fields[class.index()];
            let of_side = &mut members[side_index(pattern, class)];
            for group in self.layout.rows[class.index()].groups() {
                for (index, place) in (group.first..group.first + group.len).enumerate() {
                    of_side[positions[place].index()].push(Member {
                        row: group.row + (1 << index),
                        word: column + place / 64,
                        stride: width,
                        bit: 1 << (shift + place % 64),
                    });
                }
            }
        }
        members
    }

    /// Writes a set of states into the part of a row that is for the symbol classes of one side.
    fn write(&mut self, row: usize, set: &[u64], side: usize, members: &Members) {
        for state in ones(set) {
            if state == FINAL {
                self.words[row] |= 1 << side;
                continue;
            }
            for member in &members[state - 1] {
                self.words[member.word + row * member.stride] |= member.bit;
            }
        }
    }

    fn fill_initial(&mut self, translation: &Translation, members: &[Members]) {
        for (context, &looks) in translation.pattern().contexts().all().iter().enumerate() {
            let initial = translation.initial(looks);
            for (side, members) in members.iter().enumerate() {
                self.write(1 + context, &initial, side, members);
            }
        }
    }

    fn fill_single_states(&mut self, translation: &Translation, members: &[Members]) {
        let (contexts, sides) = (translation.pattern().contexts(), sides(translation.pattern()));
        let is_used: Vec<bool> =
            members.iter().map(|side| side.iter().any(|list| !list.is_empty())).collect();
        let used = (0..sides.len()).filter(|&side| is_used[side]);
        let pairs = used.flat_map(|before| (0..sides.len()).map(move |after| (before, after)));
        let context =
            |(before, after): (usize, usize)| contexts.between(sides[before], sides[after]);
        let mut pairs: Vec<_> = pairs.collect();
        sort_by_key(&mut pairs, |&pair| context(pair).index());

        for alike in pairs.chunk_by(|&one, &other| context(one) == context(other)) {
            let next = translation.next(contexts.looks(context(alike[0])));
            for &(before, after) in alike {
                for (position, sources) in members[before].iter().enumerate() {
                    let row = next.row(position);
                    // If no symbol class of the pattern has this side, only FINAL's bit is needed.
                    let set = if is_used[after] { row } else { &row[..1] };
                    for source in sources {
                        self.write(source.row, set, after, &members[after]);
                    }
                }
            }
        }
    }

    fn fill_subsets(&mut self) {
        let groups: Vec<_> = self.layout.rows.iter().flat_map(|rows| rows.groups()).collect();
        let mut rest = &mut self.words[..];
        for &width in &self.layout.columns {
            let column;
            (column, rest) = rest.split_at_mut(width * self.layout.row_count);
            for group in &groups {
                for index in 1..group.len {
                    let (known, new) = column[group.row * width..].split_at_mut(width << index);
                    let (single, new) = new.split_at_mut(width);
                    let unions = known[width..].iter().zip(single.iter().cycle());
                    new.iter_mut().zip(unions).for_each(|(word, (a, b))| *word = a | b);
                }
            }
        }
    }
}

#[cfg(test)]
mod tests;
