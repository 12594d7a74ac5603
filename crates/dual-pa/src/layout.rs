//! Where each entry of D, FINAL and INIT lies in the one table that holds them.
//!
//! | Rows | Hold |
//! | --- | --- |
//! | 0 | zeros |
//! | one for each context | INIT, and in place of FINAL whether the empty string matches |
//! | 2^K for each group of each symbol class a | FINAL\[a, h\] and D\[a, b, I, h\] for each subset I |
//!
//! A row is FINAL's bit and then a *field* of m_b bits for each symbol class b: the m + 1 bits of
//! Propositions 2 and 3. In the paper's `(00|10)*1`, the symbol `0` has three states and `1` has
//! two. So a row has 1 + 3 + 2 bits, and the compact DFA has 8 + 4 rows for subsets.
//!
//! Fields share a word where they fit whole, and a field of more than 64 bits has words to itself.
//! Such a word, or such a run of words, is a *column*. The table is stored column by column, so
//! that a subset indexes it with no multiplication.
//!
//! The symbol classes a and b settle which assertions hold between them, so D needs no copy for
//! each context. Only FINAL grows, to a bit for each [`Side`] that the next symbol can have.

use crate::re_to_dpa::SymbolStates;
use automaton_core::kernel::{ClassId, ContextId, Pattern, Side};

/// The row of zeros.
pub const EMPTY_ROW: usize = 0;

/// A field of up to this many words is read as this many, and the table is padded to allow it.
pub const BLOCK: usize = 4;

/// The row to add at an offset: INIT if a match may start there.
#[inline(always)]
pub fn initial_row(start: bool, context: ContextId) -> usize {
    if start { 1 + context.index() } else { EMPTY_ROW }
}

/// The sides that the pattern tells apart: all, or one if it has no assertions.
pub fn sides(pattern: &Pattern) -> &'static [Side] {
    if pattern.looks().is_empty() { &[Side::Other] } else { &Side::ALL }
}

/// The index of a symbol class's side among [`sides`].
pub fn side_index(pattern: &Pattern, class: ClassId) -> usize {
    let side = pattern.alphabet().side(class);
    sides(pattern).iter().position(|&known| known == side).unwrap_or(0)
}

/// The rows for one symbol class a, which are used when the symbol just read is of that class.
#[derive(Clone, Copy, Debug)]
pub struct Rows {
    first: usize,
    /// The paper's mₐ: the number of states that a leaves.
    pub states: usize,
    /// The paper's Kₐ: the most states in a group. It is at least 1.
    pub group_size: usize,
}

/// One group of the states of a symbol class: the paper's Qₐʰ.
#[derive(Clone, Copy, Debug)]
pub struct Group {
    /// The row of the empty subset.
    pub row: usize,
    /// The first state's place in Qₐ.
    pub first: usize,
    pub len: usize,
}

/// How to get a group's row from a word of its class's field: mask the group's bits, rotate them
/// down, and add the row of the empty subset. The default gives [`EMPTY_ROW`].
#[derive(Clone, Copy, Debug, Default)]
pub struct RowSelector {
    /// The row of the empty subset.
    pub row: usize,
    /// The group's bits in the word.
    pub mask: u64,
    rotation: u32,
}

impl RowSelector {
    /// The selector that gives the row that this one would give if every word also held `states`.
    pub fn always(self, states: u64) -> Self {
        Self { row: self.row + self.subset(states), mask: self.mask & !states, ..self }
    }

    #[inline(always)]
    pub fn subset(&self, word: u64) -> usize {
        (word & self.mask).rotate_right(self.rotation) as usize
    }
}

impl Group {
    /// The group's selector for one word of a field that begins at bit `shift`. A group that lies
    /// across two words is looked up once for each; rotating puts either part where it belongs.
    pub fn selector(self, shift: usize, word: usize) -> RowSelector {
        let first = shift + self.first;
        let below = |end: usize| low_bits(end.saturating_sub(64 * word));
        let mask = below(first + self.len) & !below(first);
        RowSelector { row: self.row, mask, rotation: (first % 64) as u32 }
    }
}

impl Rows {
    pub fn groups(self) -> impl ExactSizeIterator<Item = Group> {
        (0..self.states.div_ceil(self.group_size)).map(move |index| {
            let first = index * self.group_size;
            let len = self.group_size.min(self.states - first);
            Group { row: self.first + (index << self.group_size), first, len }
        })
    }

    /// How many rows the groups have. It saturates.
    fn count(self) -> usize {
        let subsets = |states| 2usize.saturating_pow(states as u32);
        let (full, rest) = (self.states / self.group_size, self.states % self.group_size);
        let last = if rest > 0 { subsets(rest) } else { 0 };
        full.saturating_mul(subsets(self.group_size)).saturating_add(last)
    }
}

/// The field of one symbol class b, which is read when the lookahead symbol is of that class.
#[derive(Clone, Copy, Debug)]
pub struct Field {
    /// The index in the table of the column's first word.
    pub column: usize,
    /// The words that a row has in the column.
    pub width: usize,
    /// The field's first bit in its word: the paper's J.
    pub shift: usize,
    /// The field's bits in each of its words.
    pub mask: u64,
    /// The bit of the first column that is FINAL when the next symbol is of this class.
    pub final_bit: u64,
}

/// The shape of the table.
#[derive(Debug)]
pub struct Layout {
    pub rows: Vec<Rows>,
    pub fields: Vec<Field>,
    /// The width of each column.
    pub columns: Vec<usize>,
    pub row_count: usize,
}

/// The most bytes that a kernel keeps beside the table for each symbol class.
const BYTES_PER_CLASS: usize = 512;
const BYTES_PER_STATE: usize = size_of::<RowSelector>();

impl Layout {
    /// `group_size` gives Kₐ from a symbol class and its mₐ. Sizes saturate, so the memory can be
    /// worked out for any K.
    pub fn new(
        pattern: &Pattern,
        states: &SymbolStates,
        group_size: impl Fn(ClassId, usize) -> usize,
    ) -> Self {
        let classes = || pattern.alphabet().classes().zip(states.by_class().iter().map(Vec::len));
        let mut row_count = 1 + pattern.contexts().count();
        let rows = classes().map(|(class, states)| {
            let group_size = group_size(class, states).min(states).max(1);
            let rows = Rows { first: row_count, states, group_size };
            row_count = row_count.saturating_add(rows.count());
            rows
        });
        let rows = rows.collect();

        let (mut columns, mut row_words) = (vec![1], 1usize);
        // The column that short fields are going into, and the bits of it that are taken.
        let (mut open, mut taken) = (0, sides(pattern).len());
        let fields = classes().map(|(class, states)| {
            let width = states.div_ceil(64).max(1);
            let (mut word, mut shift) = (open, taken);
            if taken + states > 64 {
                (word, shift) = (row_words, 0);
                columns.push(width);
                row_words += width;
            }
            if width == 1 {
                (open, taken) = (word, shift + states);
            }
            Field {
                column: word.saturating_mul(row_count),
                width,
                shift: shift % 64,
                mask: low_bits(states) << (shift % 64),
                final_bit: 1 << side_index(pattern, class),
            }
        });
        Self { rows, fields: fields.collect(), columns, row_count }
    }

    /// The words of the table.
    pub fn words(&self) -> usize {
        self.row_count.saturating_mul(self.columns.iter().sum()).saturating_add(BLOCK - 1)
    }

    /// The bytes of the table.
    pub fn bytes(&self) -> usize {
        self.words().saturating_mul(8)
    }

    /// The bytes of the table and of a kernel's index into it.
    pub fn total_bytes(&self) -> usize {
        let index = self.rows.iter().map(|rows| BYTES_PER_CLASS + rows.states * BYTES_PER_STATE);
        self.bytes().saturating_add(index.sum())
    }

    /// The words of CSTATE.
    pub fn state_words(&self) -> usize {
        self.columns.iter().copied().max().unwrap_or(1)
    }

    /// The most groups that a symbol class has.
    pub fn most_groups(&self) -> usize {
        self.rows.iter().map(|rows| rows.groups().len()).max().unwrap_or(0)
    }

    /// The kernel in words for people.
    pub fn describe(&self) -> String {
        let most = |size: fn(&Rows) -> usize| self.rows.iter().map(size).max().unwrap_or(0);
        let (states, size) = (most(|rows| rows.states), most(|rows| rows.group_size));
        match self.most_groups() {
            0 | 1 => format!("compact DFA, m_a up to {states}"),
            _ => format!("partial DFA, m_a up to {states}, K up to {size}"),
        }
    }
}

/// A word with its lowest `count` bits set, or all of them.
fn low_bits(count: usize) -> u64 {
    if count < 64 { (1 << count) - 1 } else { u64::MAX }
}
