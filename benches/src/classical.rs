//! Three ways to the transitions of the position automaton, for patterns without assertions.
//!
//! Each gives a matrix whose row 0 is First and whose row p + 1 is Follow(p). Column m marks the
//! rows that accept.

use automaton_core::kernel::{BitMatrix, Node, NodeId, Pattern};
use std::sync::Arc;
use thompson::Nfa;
use thompson::kernel::{Edge, Mark, Move, ReachState};

/// REtoGlu: builds the Thompson automaton and runs ReachState on it.
pub fn by_reach_state(pattern: &Arc<Pattern>) -> BitMatrix {
    let nfa = Nfa::new(pattern.clone());
    let symbols = nfa.edges().iter().filter(|edge| matches!(edge.label, Move::Symbol(_)));
    let from: Vec<_> = [nfa.start()].into_iter().chain(symbols.map(|edge| edge.to)).collect();
    let mark = |edge: Edge| match edge.label {
        Move::Epsilon => Mark::Pass,
        Move::Symbol(position) => Mark::Bit(position.index()),
        Move::Look(_) => Mark::Block,
    };
    ReachState::new(&nfa).rows(&from, from.len(), from.len() - 1, mark)
}

/// Glushkov's recursion on First, Last and Follow, adding one transition at a time.
pub fn by_lists(pattern: &Arc<Pattern>) -> BitMatrix {
    classical(pattern, |follow, last, first| {
        for &from in last {
            first.iter().for_each(|&to| follow.set(from + 1, to));
        }
    })
}

/// The classical recursion again, but adding a machine word of transitions at a time.
pub fn by_bit_sets(pattern: &Arc<Pattern>) -> BitMatrix {
    let mut words = Vec::new();
    classical(pattern, |follow, last, first| {
        let (Some(low), Some(high)) = (first.first(), first.last()) else { return };
        words.clear();
        words.resize(high / 64 - low / 64 + 1, 0u64);
        first.iter().for_each(|to| words[to / 64 - low / 64] |= 1 << (to % 64));
        for &from in last {
            let row = &mut follow.row_mut(from + 1)[low / 64..];
            row.iter_mut().zip(&words).for_each(|(word, more)| *word |= more);
        }
    })
}

/// What is known of a subexpression. `first` ascends.
#[derive(Default)]
struct Part {
    first: Vec<usize>,
    last: Vec<usize>,
    nullable: bool,
}

struct Recursion<'a, F> {
    pattern: &'a Pattern,
    follow: BitMatrix,
    /// Adds a transition from each of some Last to each of some First.
    link: F,
}

fn classical(pattern: &Pattern, link: impl FnMut(&mut BitMatrix, &[usize], &[usize])) -> BitMatrix {
    let accept = pattern.positions().len();
    let mut recursion = Recursion { pattern, follow: BitMatrix::new(accept + 1, accept + 1), link };
    let whole = recursion.part(pattern.root());
    let mut follow = recursion.follow;
    whole.first.iter().for_each(|&to| follow.set(0, to));
    whole.last.iter().for_each(|&from| follow.set(from + 1, accept));
    if whole.nullable {
        follow.set(0, accept);
    }
    follow
}

impl<F: FnMut(&mut BitMatrix, &[usize], &[usize])> Recursion<'_, F> {
    fn part(&mut self, id: NodeId) -> Part {
        let empty = Part { nullable: true, ..Part::default() };
        match self.pattern.node(id) {
            Node::Nothing | Node::Look(_) => Part::default(),
            Node::Empty => empty,
            Node::Symbol(position) => {
                let only = vec![position.index()];
                Part { first: only.clone(), last: only, nullable: false }
            }
            Node::Concat(parts) => parts.iter().fold(empty, |left, &right| {
                let right = self.part(right);
                self.concat(left, right)
            }),
            Node::Prefixes(parts) => parts.iter().rev().fold(empty, |right, &left| {
                let left = self.part(left);
                Part { nullable: true, ..self.concat(left, right) }
            }),
            Node::Union(choices) => choices.iter().fold(Part::default(), |mut all, &choice| {
                let choice = self.part(choice);
                all.first.extend(choice.first);
                all.last.extend(choice.last);
                Part { nullable: all.nullable || choice.nullable, ..all }
            }),
            node @ (Node::Star(body) | Node::Plus(body)) => {
                let body = self.part(*body);
                (self.link)(&mut self.follow, &body.last, &body.first);
                Part { nullable: body.nullable || matches!(node, Node::Star(_)), ..body }
            }
        }
    }

    fn concat(&mut self, mut left: Part, right: Part) -> Part {
        (self.link)(&mut self.follow, &left.last, &right.first);
        if left.nullable {
            left.first.extend(right.first);
        }
        if !right.nullable {
            left.last.clear();
        }
        left.last.extend(right.last);
        Part { nullable: left.nullable && right.nullable, ..left }
    }
}
