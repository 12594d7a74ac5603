//! The automaton against the papers' examples and lemmas.
#![cfg(feature = "parse")]

use quickcheck::{Gen, QuickCheck};
use std::collections::BTreeSet;
use thompson::kernel::{Mark, Move, ReachState};
use thompson::{Expr, Label, Nfa, Search, StateId, Syntax, Thompson};

fn textbook(pattern: &str) -> Thompson {
    Thompson::builder().syntax(Syntax::Textbook).build(pattern).unwrap()
}

fn arrows(nfa: &Nfa, keep: impl Fn(&thompson::Transition) -> bool) -> Vec<(usize, usize)> {
    nfa.transitions().filter(keep).map(|t| (t.from.index(), t.to.index())).collect()
}

/// Figures 2 and 3 of the dual position automata paper.
#[test]
fn the_example_has_the_papers_states() {
    let re = textbook("(00∨10)*1");
    let nfa = re.automaton();
    assert_eq!(
        arrows(nfa, |t| t.label != Label::Epsilon),
        [(2, 3), (4, 5), (6, 7), (8, 9), (12, 13)]
    );
    assert_eq!(arrows(nfa, |t| t.is_back()), [(10, 1)]);
    let entered_twice = |state: &usize| arrows(nfa, |t| t.to.index() == *state).len() == 2;
    assert_eq!((0..14).filter(entered_twice).collect::<Vec<_>>(), [1, 10, 11]);
    assert_eq!(arrows(&nfa.reversed(), |t| t.is_back()), [(13 - 1, 13 - 10)]);
}

#[test]
fn the_empty_set_is_not_the_empty_string() {
    assert!(!textbook("a∅").is_match("aa"));
    assert!(textbook("a∅*").is_full_match("a"));
    assert_eq!(textbook("ε").ends("ab").collect::<Vec<_>>(), [0, 1, 2]);
}

/// Builds an expression by running `program` on a stack.
fn expression(program: &[u8]) -> Expr {
    let mut stack: Vec<Expr> = Vec::new();
    for code in program {
        let mut pop = || stack.pop().unwrap_or_else(Expr::empty);
        let made = match code % 9 {
            0 => pop().star(),
            1 => pop().plus(),
            2 => pop().repeat(0, Some(2)),
            3 => Expr::union([pop(), pop(), pop()]),
            4 => Expr::concat([pop(), pop()]),
            5 => Expr::empty(),
            _ => Expr::literal("a"),
        };
        stack.push(made);
    }
    Expr::concat(stack)
}

/// The states that ε-transitions lead to, by search.
fn closure(nfa: &Nfa, from: StateId) -> BTreeSet<StateId> {
    let outgoing = nfa.outgoing();
    let (mut reached, mut pending) = (BTreeSet::new(), vec![from]);
    while let Some(state) = pending.pop() {
        if reached.insert(state) {
            pending.extend(
                outgoing[state.index()].iter().filter(|e| e.label == Move::Epsilon).map(|e| e.to),
            );
        }
    }
    reached
}

#[test]
fn two_passes_of_reach_state_find_what_a_search_finds() {
    fn property(program: Vec<u8>) -> bool {
        let re = Thompson::from_expr(&expression(&program)).unwrap();
        let nfa = re.automaton();
        let states: Vec<StateId> = nfa.states().collect();
        // Bits far apart, so that rows take several stripes.
        let bit_of = |state: StateId| 1 + 7 * state.index();
        let rows =
            ReachState::new(nfa).rows(&states, 7 * states.len(), 0, |edge| match edge.label {
                Move::Epsilon => Mark::Pass,
                _ => Mark::Bit(bit_of(edge.from)),
            });
        states.iter().all(|&state| {
            let reached = closure(nfa, state);
            let mut symbols = nfa.edges().iter().filter(|edge| edge.label != Move::Epsilon);
            rows.get(state.index(), 0) == reached.contains(&nfa.accept())
                && symbols
                    .all(|e| rows.get(state.index(), bit_of(e.from)) == reached.contains(&e.from))
        })
    }
    QuickCheck::new()
        .rng(Gen::from_size_and_seed(30, 1))
        .tests(300)
        .quickcheck(property as fn(_) -> _);
}
