//! The paper's lemmas, on every small automaton.

use crate::multiplication::Multiplication;
use crate::nested::{Nested, walk};
use crate::parse_tree::{Operator, ParseTree};
use crate::partition::{Capacity, decompose, roots};
use crate::separator::Separator;
use crate::separator_tree::{Separation, Shape};
use crate::structure::SimulationStructure;
use crate::tnfa::Tnfa;
use crate::word::{Bits, Word};
use automaton_core::kernel::{Pattern, Position};
use automaton_core::{Expr, Options};
use quickcheck::{Arbitrary, Gen};
use std::collections::BTreeSet;

const SYMBOL: Operator = Operator::Symbol(Position(0));
const LEAVES: [Operator; 2] = [SYMBOL, Operator::Empty];
const UNARY: [Operator; 3] = [Operator::Star, Operator::Plus, Operator::Optional];
const BINARY: [Operator; 2] = [Operator::Concat, Operator::Union];

/// Every parse tree of exactly `nodes` nodes, in preorder. For ε-closure, a symbol stands for ∅ and
/// for a pseudo-node too.
fn trees(nodes: usize) -> Vec<Vec<Operator>> {
    if nodes == 1 {
        return LEAVES.map(|leaf| vec![leaf]).into();
    }
    let mut all = Vec::new();
    for body in trees(nodes - 1) {
        all.extend(UNARY.map(|root| [&[root], &body[..]].concat()));
    }
    for on_left in 1..nodes - 1 {
        let rights = trees(nodes - 1 - on_left);
        for left in trees(on_left) {
            for right in &rights {
                all.extend(BINARY.map(|root| [&[root], &left[..], right].concat()));
            }
        }
    }
    all
}

fn random_tree(random: &mut Gen, nodes: usize) -> Vec<Operator> {
    let on_left = usize::arbitrary(random) % nodes.saturating_sub(1).max(1);
    let (roots, parts): (&[_], _) = match (nodes, on_left) {
        (1, _) => (&LEAVES, vec![]),
        (_, 0) => (&UNARY, vec![nodes - 1]),
        _ => (&BINARY, vec![on_left, nodes - 1 - on_left]),
    };
    let root = *random.choose(roots).unwrap();
    [root].into_iter().chain(parts.into_iter().flat_map(|n| random_tree(random, n))).collect()
}

fn cut(tree: &ParseTree, states: usize, depth: usize) -> Vec<Tnfa> {
    decompose(tree, &roots(tree, Capacity { states, depth }))
}

fn whole(operators: Vec<Operator>) -> Tnfa {
    cut(&ParseTree::from_preorder(operators), 64, Shape::MOST_NODES).remove(0)
}

fn epsilon_edges(tnfa: &Tnfa) -> Vec<(usize, usize)> {
    let mut edges = Vec::new();
    tnfa.transitions(|from, to, label| {
        edges.extend((label == Operator::Empty).then_some((from, to)))
    });
    edges
}

fn plain_closure(edges: &[(usize, usize)], mut set: u64) -> u64 {
    while let Some(edge) = edges.iter().find(|&&(from, to)| set >> from & !(set >> to) & 1 == 1) {
        set |= 1 << edge.1;
    }
    set
}

fn assert_closes<S: SimulationStructure>(tnfa: &Tnfa, sets: impl Iterator<Item = u64>) {
    let (mapping, edges) = (S::mapping(tnfa), epsilon_edges(tnfa));
    let structure = S::new(tnfa, &mapping, &tnfa.epsilons(|_| false));
    for set in sets {
        let expected: S::Set = mapping.word(plain_closure(&edges, set));
        assert_eq!(structure.close(mapping.word(set)), expected, "{set:b} in {tnfa:?}");
    }
    tnfa.transitions(|from, to, label| {
        if label == SYMBOL {
            assert_eq!(S::shift(mapping.single(from), !S::Set::ZERO), mapping.single(to));
        }
    });
}

#[test]
fn multiplication_holds_six_states_or_ten() {
    assert_eq!([Word::Bits64, Word::Bits128].map(Word::multiplied_states), [6, 10]);
}

#[test]
fn both_closures_are_right_for_every_set_of_every_small_automaton() {
    for tnfa in (1..=5).flat_map(trees).map(whole) {
        let sets = || 0..1 << tnfa.state_count();
        if tnfa.state_count() <= 6 {
            assert_closes::<Multiplication<u64>>(&tnfa, sets());
        }
        assert_closes::<Multiplication<u128>>(&tnfa, sets());
        assert_closes::<Separator<u64, 5>>(&tnfa, sets());
        assert_closes::<Separator<u128, 6>>(&tnfa, sets());
    }
}

#[test]
fn the_separator_closure_is_right_for_every_state_of_every_automaton_of_up_to_16() {
    for tnfa in (6..=8).flat_map(trees).map(whole) {
        assert_closes::<Separator<u64, 5>>(&tnfa, (0..tnfa.state_count()).map(|state| 1 << state));
    }
}

#[test]
fn the_separator_closure_is_right_on_clusters_that_fill_the_word() {
    fn check<S: SimulationStructure>(random: &mut Gen) {
        let depth = S::Set::WORD.separator_depth();
        let clusters =
            cut(&ParseTree::from_preorder(random_tree(random, 20_000)), 2 << depth, depth);
        assert!(clusters.iter().any(|tnfa| tnfa.separator_tree().depth == depth));
        for tnfa in &clusters {
            let all = u64::MAX >> (64 - tnfa.state_count());
            let mut draw = || (0..3).fold(all, |set, _| set & u64::arbitrary(random));
            let singles = (0..tnfa.state_count()).map(|state| 1 << state);
            assert_closes::<S>(tnfa, singles.chain([all, draw(), draw(), draw()]));
        }
    }
    let mut random = Gen::from_size_and_seed(100, 1);
    check::<Separator<u64, 5>>(&mut random);
    check::<Separator<u128, 6>>(&mut random);
}

#[test]
fn position_1_is_the_most_significant_bit() {
    // θ, the symbol's two states, φ, numbered here as 0, 2, 3, 1.
    let star = whole(vec![Operator::Star, SYMBOL]);
    assert_eq!(Multiplication::<u64>::mapping(&star).0[..4], [5, 2, 4, 3]);
    assert_eq!(Separator::<u64, 2>::mapping(&star).0[..4], [4, 3, 1, 0]);
}

#[test]
fn a_star_needs_the_leaf_level() {
    let star = whole(vec![Operator::Star, SYMBOL]);
    let mapping = Separator::<u64, 2>::mapping(&star);
    let structure = Separator::<u64, 2>::new(&star, &mapping, &star.epsilons(|_| false));
    let (start, accept) = (mapping.single(0), mapping.single(1));
    assert!(structure.close(start).meets(accept));
    assert!(!structure.without_leaf_level().close(start).meets(accept));
}

#[test]
fn a_separator_leaves_no_part_above_two_thirds() {
    fn check(part: &Separation, edges: &[(usize, usize)]) {
        let Some([outer, inner]) = part.parts.as_deref() else {
            return assert_eq!(part.nodes, 1 << part.separator);
        };
        assert_eq!((outer.nodes | inner.nodes, outer.nodes & inner.nodes), (part.nodes, 0));
        let is_in = |side: &Separation, state: usize| side.nodes >> (state / 2) & 1 == 1;
        for &(from, to) in edges {
            assert!(!(is_in(outer, from) && is_in(inner, to)) || to == 2 * part.separator);
            assert!(!(is_in(inner, from) && is_in(outer, to)) || from == 2 * part.separator + 1);
        }
        for side in [outer, inner] {
            assert!(3 * side.nodes.count_ones() <= 2 * part.nodes.count_ones() + 3);
            check(side, edges);
        }
    }
    let mut random = Gen::from_size_and_seed(100, 2);
    for nodes in (1..=32).cycle().take(3200) {
        let tnfa = whole(random_tree(&mut random, nodes));
        check(&tnfa.separator_tree(), &epsilon_edges(&tnfa));
    }
}

#[test]
fn the_separator_mapping_is_not_linear_in_the_states() {
    // Trees of one size differ in depth, so the size alone doesn't say whether a cluster fits.
    let depths = |nodes| -> BTreeSet<usize> {
        let mut random = Gen::from_size_and_seed(100, 3);
        (0..2000).map(|_| whole(random_tree(&mut random, nodes)).separator_tree().depth).collect()
    };
    let bits_a_state = |nodes| (3 << depths(nodes).last().unwrap()) / (2 * nodes);
    assert_eq!(depths(16).first(), Some(&4));
    assert!(depths(16).contains(&5) && depths(32).contains(&7));
    assert!(bits_a_state(2) < bits_a_state(8) && bits_a_state(8) < bits_a_state(32));
}

#[test]
fn clusters_are_small_and_few() {
    let mut random = Gen::from_size_and_seed(100, 4);
    let tree = ParseTree::from_preorder(random_tree(&mut random, 5000));
    for states in 6..=64 {
        let clusters = cut(&tree, states, Shape::MOST_NODES);
        assert!(clusters.iter().all(|tnfa| tnfa.state_count() <= states));
        // Each cluster has about half of x/2 nodes or more, and one of its nodes may be a
        // pseudo-node.
        assert!((clusters.len() - 1) * (states / 4 - 1).max(1) <= 5000, "x = {states}");
        let nodes: usize = clusters.iter().map(|tnfa| tnfa.nodes.len()).sum();
        assert_eq!(nodes, 5000 + clusters.len() - 1);
    }
}

/// Lemma 4, from each state of a decomposition into clusters of six states.
#[test]
fn two_walks_close_a_decomposition_and_one_may_not() {
    type S = Multiplication<u64>;
    let pattern = Pattern::compile(&Expr::literal("a"), &Options::default(), &[], Ok).unwrap();
    let mut random = Gen::from_size_and_seed(100, 5);
    let mut needs_two = 0;
    for nodes in (4..=32).cycle().take(1500) {
        let operators = random_tree(&mut random, nodes);
        let uncut = whole(operators.clone());
        let global = |state| uncut.global(state) as usize;
        let edges: Vec<_> =
            epsilon_edges(&uncut).iter().map(|e| (global(e.0), global(e.1))).collect();
        let clusters = cut(&ParseTree::from_preorder(operators), 6, Shape::MOST_NODES);
        let nested = Nested::<S>::new(&pattern, &clusters);
        let array = |set: u64| -> Vec<u64> {
            let word = |tnfa: &Tnfa| {
                let held = (0..tnfa.state_count()).filter(|&at| set >> tnfa.global(at) & 1 == 1);
                S::mapping(tnfa).word(held.fold(0, |local, at| local | 1 << at))
            };
            clusters.iter().map(word).collect()
        };
        for state in 0..2 * nodes {
            let expected = array(plain_closure(&edges, 1 << state));
            let mut sets = array(1 << state);
            sets.iter_mut().zip(&nested.structures).for_each(|(set, of)| *set = of.close(*set));
            walk(&nested.views[0].transfers, &mut sets);
            assert!(nested.has_wide_loop || sets == expected);
            needs_two += usize::from(sets != expected);
            walk(&nested.views[0].transfers, &mut sets);
            assert_eq!(sets, expected, "from {state} in {clusters:?}");
        }
    }
    assert!(needs_two > 0);
}
