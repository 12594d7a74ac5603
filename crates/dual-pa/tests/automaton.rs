//! The dual position automaton, through the public API.

use dual_pa::{Assertion, DualAutomaton, DualPa, Expr};

fn automaton(expr: &Expr) -> DualAutomaton {
    DualPa::from_expr(expr).unwrap().automaton().unwrap()
}

/// The initial states, and each transition as `from-label-to`.
fn written(automaton: &DualAutomaton) -> (Vec<usize>, String) {
    let transitions = automaton.transitions();
    let transitions =
        transitions.map(|(from, by, to)| format!("{}-{by}-{}", from.index(), to.index()));
    (
        automaton.initial().map(|state| state.index()).collect(),
        Vec::from_iter(transitions).join(" "),
    )
}

/// The paper's p2, p4, p6, p8 and p12 are states 1 to 5, and p13 is 0.
#[test]
fn figure_4() {
    let pairs = Expr::union(["00", "10"].map(Expr::literal)).star();
    let automaton = automaton(&Expr::concat([pairs, Expr::literal("1")]));
    let transitions = "1-0-2 2-0-1 2-0-3 2-0-5 3-1-4 4-0-1 4-0-3 4-0-5 5-1-0";
    assert_eq!(written(&automaton), (vec![1, 3, 5], transitions.into()));
    assert_eq!(automaton.states().len(), 6);
    assert_eq!(automaton.label(automaton.accept()), None);
    assert_eq!(automaton.next(automaton.accept()).count(), 0);

    let dot = automaton.to_dot();
    assert_eq!(dot.matches(" -> ").count(), 3 + 9);
    assert!(dot.contains(r#"0 [label="0", shape=doublecircle]"#), "{dot}");
    assert!(dot.contains(r#"1 -> 4 [label="0", dir=back]"#), "{dot}");
}

#[test]
fn the_accepting_state_is_initial_if_the_empty_string_matches() {
    assert_eq!(written(&automaton(&Expr::literal("a").star())), (vec![0, 1], "1-a-0 1-a-1".into()));
    assert_eq!(written(&automaton(&Expr::empty())), (vec![0], String::new()));
    assert_eq!(written(&automaton(&Expr::nothing())), (vec![], String::new()));
}

#[test]
fn an_assertion_is_a_state_and_labels_are_escaped() {
    let expr = Expr::concat([Expr::assertion(Assertion::WordBoundary), Expr::literal("\"")]);
    assert_eq!(written(&automaton(&expr)), (vec![1], r#"1-\b-2 2-"-0"#.into()));
    let dot = automaton(&expr).to_dot();
    assert!(
        dot.contains(r#"1 -> 2 [label="\\b"]"#) && dot.contains(r#"2 -> 0 [label="\""]"#),
        "{dot}"
    );
}
