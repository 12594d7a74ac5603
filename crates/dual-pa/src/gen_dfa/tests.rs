//! The paper's tables and propositions, read out of the table that the kernels use.

use super::*;
use crate::layout::BLOCK;
use automaton_core::kernel::Symbol;
use automaton_core::{Class, Expr, Options};
use std::sync::Arc;
use thompson::Nfa;

struct Built {
    pattern: Arc<Pattern>,
    states: SymbolStates,
    tables: Tables,
}

fn build(expr: &Expr, group_size: usize) -> Built {
    let pattern = Pattern::compile(expr, &Options::default(), &[], Ok).unwrap();
    let states = SymbolStates::new(&pattern, usize::MAX).unwrap();
    let layout = Layout::new(&pattern, &states, |_, _| group_size);
    let translation = Translation::new(Arc::new(Nfa::new(pattern.clone())));
    Built { tables: Tables::new(&translation, &states, layout), pattern, states }
}

impl Built {
    fn class(&self, symbol: char) -> usize {
        self.pattern.alphabet().class_of(Symbol(symbol.into())).index()
    }

    /// The row of a subset of a group, written as the paper does: the leftmost position first.
    fn row(&self, a: char, group: usize, subset: &str) -> usize {
        let group = self.tables.layout.rows[self.class(a)].groups().nth(group).unwrap();
        assert_eq!(subset.len(), group.len);
        group.row + subset.bytes().rev().fold(0, |bits, bit| bits << 1 | usize::from(bit == b'1'))
    }

    fn field(&self, row: usize, b: char) -> String {
        let field = self.tables.layout.fields[self.class(b)];
        let word = self.tables.words[field.column + row] >> field.shift;
        let states = self.tables.layout.rows[self.class(b)].states;
        (0..states).map(|bit| (word >> bit & 1).to_string()).collect()
    }

    fn accepts(&self, row: usize) -> bool {
        self.tables.words[row] & 1 == 1
    }

    /// The rows of D and FINAL, and the bits that are used in each.
    fn size(&self) -> (usize, usize) {
        let layout = &self.tables.layout;
        let fields = layout.rows.iter().map(|rows| rows.states).sum::<usize>();
        (layout.row_count - 2, fields + sides(&self.pattern).len())
    }
}

/// (00 ∨ 10)*1. Its 0-states are p2, p4 and p8, and its 1-states p6 and p12.
fn example() -> Expr {
    let pairs = Expr::union([Expr::literal("00"), Expr::literal("10")]);
    Expr::concat([pairs.star(), Expr::literal("1")])
}

#[test]
fn table_1() {
    let built = build(&example(), 64);
    let table = [
        ('0', "100", "010", "00"),
        ('0', "010", "100", "11"),
        ('0', "001", "100", "11"),
        ('0', "110", "110", "11"),
        ('0', "101", "110", "11"),
        ('0', "011", "100", "11"),
        ('0', "111", "110", "11"),
        ('1', "10", "001", "00"),
        ('1', "01", "000", "00"),
        ('1', "11", "001", "00"),
    ];
    for (a, subset, to_0, to_1) in table {
        let row = built.row(a, 0, subset);
        assert_eq!([built.field(row, '0'), built.field(row, '1')], [to_0, to_1], "{a} {subset}");
        let has_p12 = a == '1' && subset.ends_with('1');
        assert_eq!(built.accepts(row), has_p12, "FINAL of {a} {subset}");
    }
    let initial = initial_row(true, ContextId::default());
    assert_eq!([built.field(initial, '0'), built.field(initial, '1')], ["100", "11"]);
}

#[test]
fn table_2() {
    let built = build(&example(), 2);
    let table = [
        ('0', 0, "10", "010", "00"),
        ('0', 0, "01", "100", "11"),
        ('0', 0, "11", "110", "11"),
        // The paper prints 110 here, against its own Table 1.
        ('0', 1, "1", "100", "11"),
        ('1', 0, "10", "001", "00"),
        ('1', 0, "01", "000", "00"),
        ('1', 0, "11", "001", "00"),
    ];
    for (a, group, subset, to_0, to_1) in table {
        let row = built.row(a, group, subset);
        assert_eq!([built.field(row, '0'), built.field(row, '1')], [to_0, to_1], "{a} {subset}");
    }
}

#[test]
fn line_15_of_figure_10_skips_states() {
    let built = build(&example(), 2);
    let groups: Vec<_> = built.tables.layout.rows.iter().flat_map(|rows| rows.groups()).collect();
    let numbers_read = |gap: usize| {
        let mut first = 1;
        let mut read = Vec::new();
        for group in &groups {
            read.extend(first..first + group.len);
            first += group.len + gap;
        }
        read
    };
    assert_eq!(numbers_read(0), [1, 2, 3, 4, 5], "I := I + K");
    assert_eq!(numbers_read(1), [1, 2, 4, 6, 7], "I := I + K + 1");
}

#[test]
fn a_class_is_in_the_states_of_each_symbol_class_that_it_holds() {
    let class = Expr::class(Class::chars(['a'..='c']));
    let built = build(&Expr::concat([Expr::literal("a"), class, Expr::literal("b")]), 64);
    let positions = |symbol| -> Vec<u32> {
        built.states.by_class()[built.class(symbol)].iter().map(|position| position.0).collect()
    };
    assert_eq!(['a', 'b', 'c', 'x'].map(positions), [vec![0, 1], vec![1, 2], vec![1], vec![]]);
}

/// Patterns of plain characters, each with its list of mₐ.
fn plain_patterns() -> impl Iterator<Item = (Expr, Vec<usize>)> {
    let lists = [vec![3, 2], vec![1; 26], vec![9, 1, 12], vec![7; 40], vec![1; 200]];
    lists.into_iter().map(|counts| {
        let runs = ('\u{100}'..).zip(&counts).map(|(symbol, &count)| {
            Expr::class(symbol.into()).repeat(count as u32, Some(count as u32))
        });
        (Expr::union(runs).star(), counts)
    })
}

/// Rounding a row up to words, with no field across two, at most doubles it.
fn assert_packed(built: &Built) {
    let (rows, bits) = built.size();
    assert!(built.tables.words.len() < (rows + 2) * (2 * bits.div_ceil(64) - 1) + BLOCK);
}

#[test]
fn proposition_2() {
    for (expr, counts) in plain_patterns() {
        let built = build(&expr, 64);
        let subsets: usize = counts.iter().map(|count| 1 << count).sum();
        assert_eq!(built.size(), (subsets, counts.iter().sum::<usize>() + 1));
        assert_packed(&built);
    }
}

#[test]
fn proposition_3() {
    let long = (Expr::literal(&"aab".repeat(70)), vec![140, 70]);
    for (expr, counts) in plain_patterns().chain([long]) {
        for size in 1..=8 {
            let built = build(&expr, size);
            let bound: usize = counts.iter().map(|count| count.div_ceil(size) << size).sum();
            let last =
                |count: &usize| if count.is_multiple_of(size) { 0 } else { 1 << (count % size) };
            let exact = counts.iter().map(|count| ((count / size) << size) + last(count)).sum();
            assert_eq!(built.size(), (exact, counts.iter().sum::<usize>() + 1));
            assert!(built.size().0 <= bound);
            assert_packed(&built);
        }
    }
}
