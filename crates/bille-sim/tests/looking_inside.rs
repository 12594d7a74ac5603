//! The decomposition and the separator trees, through the public API.

use bille_sim::{Bille, Expr, SeparatorTree, StateId};

/// `ac|a*b`, from Figure 2.
fn example(cluster_size: usize) -> Bille {
    let looped = Expr::concat([Expr::literal("a").star(), Expr::literal("b")]);
    let expr = Expr::union([Expr::literal("ac"), looped]);
    Bille::builder().cluster_size(cluster_size).build_expr(&expr).unwrap()
}

fn numbers(states: &[StateId]) -> Vec<usize> {
    states.iter().map(|state| state.index()).collect()
}

#[test]
fn a_child_shares_its_two_ends_with_its_parent() {
    let re = example(8);
    let clusters: Vec<_> = re.decomposition().clusters().collect();
    let states: Vec<_> = clusters.iter().map(|cluster| numbers(&cluster.states())).collect();
    assert_eq!(states, [vec![0, 1, 6, 7, 14, 15], (1..=6).collect(), (7..=14).collect()]);
    let root = re.decomposition().root();
    assert!(root.parent().is_none() && root.children().map(|child| child.index()).eq([1, 2]));
    for child in root.children() {
        assert_eq!(child.parent().unwrap().index(), 0);
        assert!([child.start(), child.accept()].iter().all(|end| root.states().contains(end)));
    }
}

#[test]
fn every_decomposition_unfolds_to_figure_1s_automaton() {
    let expected =
        "0ε1 0ε7 1ε2 2a3 3ε4 4c5 5ε6 6ε15 7ε8 8ε9 8ε11 9a10 10ε9 10ε11 11ε12 12b13 13ε14 14ε15";
    for size in 6..=16 {
        let re = example(size);
        let mut all: Vec<_> = re.decomposition().clusters().flat_map(|c| c.transitions()).collect();
        all.sort_by_key(|&(from, _, to)| (from, to));
        let written: Vec<_> = all
            .iter()
            .map(|(from, by, to)| format!("{}{by}{}", from.index(), to.index()))
            .collect();
        assert_eq!(written.join(" "), expected);
    }
}

#[test]
fn the_separator_tree_halves_the_example() {
    let tree = example(16).decomposition().root().separator_tree();
    assert_eq!((numbers(&tree.separator()), tree.depth()), (vec![7, 14], 4));
    let parts = tree.parts().unwrap().each_ref().map(SeparatorTree::states).map(numbers);
    assert_eq!(parts, [vec![0, 1, 2, 3, 4, 5, 6, 15], (7..=14).collect()]);
}

#[test]
fn drawings() {
    let re = example(8);
    let dot = re.decomposition().to_dot();
    assert_eq!(dot.matches("subgraph cluster_").count(), 3);
    assert!(dot.contains(r#"a0_7 -> a0_14 [label="β: A2", style=bold]"#), "{dot}");
    assert!(dot.contains(r#"a2_10 -> a2_9 [label="ε", style=dashed"#), "{dot}");
    let trees = re.decomposition().separator_trees_to_dot();
    assert!(trees.contains(r#"a2_ [label="X = {8, 11}\nP = {7–14}"]"#), "{trees}");

    let quotes = Bille::from_expr(&Expr::literal(r#""\"#)).unwrap().decomposition().to_dot();
    assert!(quotes.contains(r#"[label="\""]"#) && quotes.contains(r#"[label="\\\\"]"#), "{quotes}");
}
