//! A plain automaton, and the cheapest way into each of its states.

use super::Line;
use crate::case::{Set, Tree};
use regex_syntax::hir::Look;
use std::collections::VecDeque;

pub enum State {
    Accept,
    /// The number of a set, and the state after it.
    Symbol(usize, usize),
    Look(Look, usize),
    Fork(Vec<usize>),
}

pub struct Automaton {
    pub states: Vec<State>,
    pub start: usize,
    pub is_backward: bool,
}

impl Automaton {
    pub const ACCEPT: usize = 0;

    /// Sets that `sets` lacks are added to it.
    pub fn new(tree: &Tree, is_backward: bool, sets: &mut Vec<Set>) -> Self {
        let mut automaton = Self { states: vec![State::Accept], start: 0, is_backward };
        automaton.start = automaton.add(tree, Self::ACCEPT, sets);
        automaton
    }

    fn push(&mut self, state: State) -> usize {
        self.states.push(state);
        self.states.len() - 1
    }

    /// The state from which a word of `tree` leads to `next`.
    fn add(&mut self, tree: &Tree, mut next: usize, sets: &mut Vec<Set>) -> usize {
        match tree {
            Tree::Set(set) => {
                let number = sets.iter().position(|known| known == set).unwrap_or_else(|| {
                    sets.push(set.clone());
                    sets.len() - 1
                });
                self.push(State::Symbol(number, next))
            }
            Tree::Look(look) => self.push(State::Look(*look, next)),
            Tree::Group(child) => self.add(child, next, sets),
            Tree::Concat(parts) if self.is_backward => {
                parts.iter().fold(next, |next, part| self.add(part, next, sets))
            }
            Tree::Concat(parts) => {
                parts.iter().rfold(next, |next, part| self.add(part, next, sets))
            }
            Tree::Union(choices) => {
                let entries = choices.iter().map(|choice| self.add(choice, next, sets)).collect();
                self.push(State::Fork(entries))
            }
            Tree::Repeat(body, min, max) => {
                let (exit, mut required) = (next, *min);
                if let Some(max) = max {
                    for _ in *min..*max {
                        let entry = self.add(body, next, sets);
                        next = self.push(State::Fork(vec![entry, exit]));
                    }
                } else {
                    let again = self.push(State::Fork(Vec::new()));
                    let entry = self.add(body, again, sets);
                    self.states[again] = State::Fork(vec![entry, exit]);
                    (next, required) = if *min == 0 { (again, 0) } else { (entry, min - 1) };
                }
                (0..required).fold(next, |next, _| self.add(body, next, sets))
            }
        }
    }
}

/// A way into a state. The cheaper is better, then the one with fewer gaps if they are
/// counted, then the one of lower rank.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Way {
    pub cost: u32,
    pub gaps: Option<u32>,
    pub rank: u32,
}

impl Way {
    pub fn plus(self, cost: u32) -> Self {
        Self { cost: self.cost.saturating_add(cost), ..self }
    }

    /// With an extra or a missing symbol.
    pub fn plus_gap(self, cost: u32) -> Self {
        Self { gaps: self.gaps.map(|gaps| gaps + 1), ..self.plus(cost) }
    }
}

/// The best way into each state that can be reached within a cost.
pub struct Column {
    k: u32,
    ways: Vec<Option<Way>>,
    reached: Vec<usize>,
    /// States whose way has improved since their moves were last followed.
    pending: VecDeque<usize>,
}

impl Column {
    pub fn new(automaton: &Automaton, k: u32) -> Self {
        let ways = vec![None; automaton.states.len()];
        Self { k, ways, reached: Vec::new(), pending: VecDeque::new() }
    }

    pub fn accepted(&self) -> Option<Way> {
        self.ways[Automaton::ACCEPT]
    }

    pub fn offer(&mut self, state: usize, way: Way) {
        if way.cost <= self.k && self.ways[state].is_none_or(|known| way < known) {
            if self.ways[state].replace(way).is_none() {
                self.reached.push(state);
            }
            self.pending.push_back(state);
        }
    }

    /// Empties the column.
    pub fn drain(&mut self) -> impl Iterator<Item = (usize, Way)> {
        self.reached.drain(..).filter_map(|state| Some((state, self.ways[state].take()?)))
    }

    /// Follows every move that reads no text. `missing` is the cost of passing over each set.
    pub fn close(&mut self, automaton: &Automaton, missing: &[u32], line: &Line, at: usize) {
        while let Some(state) = self.pending.pop_front() {
            let way = self.ways[state].expect("a pending state has been reached");
            match automaton.states[state] {
                State::Symbol(set, next) => self.offer(next, way.plus_gap(missing[set])),
                State::Look(look, next) if line.holds(look, at) => self.offer(next, way),
                State::Fork(ref nexts) => nexts.iter().for_each(|&next| self.offer(next, way)),
                State::Look(..) | State::Accept => {}
            }
        }
    }
}
