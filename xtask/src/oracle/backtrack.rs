//! A plain backtracker: each way through an automaton is tried in order of preference.
//!
//! It says whether a look-around holds, which match is the first, and what the groups of an exact
//! match are. As in the `regex` crate, no state is tried twice at one offset.
//!
//! For `a|ab` in `ab`, the first way takes the `a` and accepts, so the first match is `0..1`.

use super::Line;
use super::automaton::{Automaton, State};
use crate::case::{FORBIDDEN, Facing, Prices, Set, Tree};
use std::collections::HashSet;

/// The start and the end of each group, from group 1, as counts of symbols.
pub type Edges = Vec<Option<usize>>;

/// An automaton, to be run exactly on one line.
#[derive(Clone, Copy)]
pub struct Backtracker<'a> {
    pub automaton: &'a Automaton,
    pub sets: &'a [Set],
    pub line: &'a Line,
}

impl Backtracker<'_> {
    /// The end and the groups of the first way from `from` that `is_end` accepts. No way goes past
    /// `limit`. `tried` has the states that are known to fail, each with its offset.
    pub fn first_way(
        &self,
        [from, limit]: [usize; 2],
        is_end: impl Fn(usize) -> bool,
        tried: &mut HashSet<(usize, usize)>,
    ) -> Option<(usize, Edges)> {
        let Self { automaton, sets, line } = *self;
        let mut ways = vec![(automaton.start, from, vec![None; 2 * automaton.groups])];
        while let Some((state, at, mut edges)) = ways.pop() {
            match automaton.states[state] {
                _ if !tried.insert((state, at)) => {}
                State::Accept if is_end(at) => return Some((at, edges)),
                State::Symbol(set, next) if at != limit => {
                    let to = if automaton.is_backward { at - 1 } else { at + 1 };
                    if line.symbols[at.min(to)].is_some_and(|symbol| sets[set].contains(symbol)) {
                        ways.push((next, to, edges));
                    }
                }
                State::Look(look, next) if line.holds(look, at) => ways.push((next, at, edges)),
                State::Around(ref around, next) if around.holds(line, at) => {
                    around.groups(line, at).for_each(|(edge, at)| edges[edge] = Some(at));
                    ways.push((next, at, edges));
                }
                State::Fork(ref nexts) => {
                    ways.extend(nexts.iter().rev().map(|&next| (next, at, edges.clone())))
                }
                State::Border(_, next) => ways.push((next, at, edges)),
                State::Edge(edge, next) => {
                    edges[edge] = Some(at);
                    ways.push((next, at, edges));
                }
                _ => {}
            }
        }
        None
    }
}

/// A look-around. A look-behind is read from right to left.
pub struct Around {
    body: Automaton,
    sets: Vec<Set>,
    is_negated: bool,
    /// The number of groups that open before it.
    groups_before: usize,
}

impl Around {
    pub fn new(
        body: &Tree,
        Facing { is_behind, is_negated }: Facing,
        groups_before: usize,
    ) -> Self {
        let mut sets = Vec::new();
        let body = Automaton::new(body, is_behind, &Prices::uniform(0, [FORBIDDEN; 3]), &mut sets);
        Self { body, sets, is_negated, groups_before }
    }

    fn first_way(&self, line: &Line, at: usize) -> Option<(usize, Edges)> {
        let limit = if self.body.is_backward { 0 } else { line.symbols.len() };
        Backtracker { automaton: &self.body, sets: &self.sets, line }.first_way(
            [at, limit],
            |_| true,
            &mut HashSet::new(),
        )
    }

    /// Whether it holds after `at` symbols.
    pub fn holds(&self, line: &Line, at: usize) -> bool {
        let key = (std::ptr::from_ref(self).addr(), at);
        let known = line.answers.borrow().get(&key).copied();
        let holds = known.unwrap_or_else(|| self.first_way(line, at).is_some() != self.is_negated);
        line.answers.borrow_mut().insert(key, holds);
        holds
    }

    /// The edges of groups that the look-around sets where it holds. Each is the edge's number in
    /// the enclosing tree, and its offset in symbols.
    pub fn groups(&self, line: &Line, at: usize) -> impl Iterator<Item = (usize, usize)> {
        let way = (self.body.groups > 0).then(|| self.first_way(line, at)).flatten();
        let edges = (2 * self.groups_before..).zip(way.map_or(Vec::new(), |(_, edges)| edges));
        edges.filter_map(|(edge, at)| Some((edge, at?)))
    }
}
