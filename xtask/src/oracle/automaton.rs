//! A plain automaton, and the cheapest way into each of its states.
//!
//! The automaton is Thompson's, with nothing done for speed. Budgets are handled by copying: within
//! `(?:ab){~1}` each state has one copy for having made no edit, and one for each kind of edit that
//! it may have made. A [`Column`] holds the least cost of reaching each state at one offset of the
//! text.

use super::Line;
use super::backtrack::Around;
use crate::case::{Budget, FORBIDDEN, Prices, Set, Tree};
use regex_syntax::hir::Look;
use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap, HashSet, VecDeque};
use std::rc::Rc;

/// One state, with the states that it leads to.
#[derive(Clone)]
pub enum State {
    Accept,
    /// The number of a set, and the state after it.
    Symbol(usize, usize),
    Look(Look, usize),
    Around(Rc<Around>, usize),
    /// In order of preference.
    Fork(Vec<usize>),
    /// The start of a group, or with an odd number its end.
    Edge(usize, usize),
    /// With a budget, the way into a part. With none, the way out of a part.
    Border(Option<Budget>, usize),
}

/// Where each edit leads from a state, if it is allowed.
#[derive(Clone)]
pub struct After {
    pub extra: Option<usize>,
    pub missing: Option<usize>,
    pub wrong: Option<usize>,
    /// Past the first of the two positions.
    pub swap: Option<usize>,
    /// What an extra symbol and a missing one cost for starting a run.
    pub opening: [u32; 2],
    /// The budgets of the parts around the state.
    budgets: Vec<Budget>,
}

impl After {
    /// Whether a symbol of the text passes the tests of the parts around the state.
    pub fn may_edit(&self, symbol: Option<char>) -> bool {
        self.budgets.iter().all(|budget| budget.may_edit(symbol))
    }
}

/// A pattern's automaton, for reading in one direction.
pub struct Automaton {
    pub states: Vec<State>,
    pub after: Vec<After>,
    pub start: usize,
    pub is_backward: bool,
    pub groups: usize,
    /// By the address of its node in the tree, each look-around.
    arounds: HashMap<*const Tree, Rc<Around>>,
}

/// Each part around a state, with its counts of edits so far.
type Counts = Vec<(usize, [u32; 4])>;

impl Automaton {
    pub const ACCEPT: usize = 0;

    /// Sets that `sets` lacks are added to it. Edits fall outside the parts if there is a k.
    pub fn new(tree: &Tree, is_backward: bool, prices: &Prices, sets: &mut Vec<Set>) -> Self {
        let mut automaton = Self {
            states: vec![State::Accept],
            after: Vec::new(),
            start: 0,
            is_backward,
            groups: tree.groups(),
            arounds: HashMap::new(),
        };
        automaton.start = automaton.add(tree, Self::ACCEPT, 0, sets);
        automaton.counting(prices)
    }

    /// The automaton with a copy of each state for each count of edits that the state can be
    /// reached with. Where opening a gap costs something, there are also copies for being in a run
    /// of extra symbols, `Some(0)`, and in a run of missing symbols, `Some(1)`.
    fn counting(self, prices: &Prices) -> Self {
        let (edits_outside, has_swaps) = (prices.cap().is_some(), prices.swap != FORBIDDEN);
        let (mut found, mut numbers) = (Vec::<(usize, Counts, _)>::new(), HashMap::new());
        let mut number = |found: &mut Vec<_>, state: usize, counts: Counts, run: Option<usize>| {
            *numbers.entry((state, counts.clone(), run)).or_insert_with(|| {
                found.push((state, counts, run));
                found.len() - 1
            })
        };
        let [_, start] =
            [Self::ACCEPT, self.start].map(|state| number(&mut found, state, Vec::new(), None));
        let (mut states, mut after) = (Vec::new(), Vec::new());
        while let Some((old, counts, run)) = found.get(states.len()).cloned() {
            let mut edited = |kind: usize, to: Option<usize>| {
                let more = |&(part, own): &(usize, _)| match self.states[part] {
                    State::Border(Some(budget), _) => Some((part, budget.after(own, kind)?)),
                    _ => None,
                };
                let more = counts.iter().map(more).collect::<Option<Counts>>()?;
                let run = Some(kind).filter(|&kind| kind < 2 && prices.open > 0);
                (edits_outside || !counts.is_empty()).then_some(number(&mut found, to?, more, run))
            };
            let next =
                if let State::Symbol(_, next) = self.states[old] { Some(next) } else { None };
            after.push(After {
                extra: edited(0, Some(old)),
                missing: edited(1, next),
                wrong: edited(2, next),
                swap: edited(3, next.filter(|_| has_swaps)),
                opening: [0, 1].map(|kind| if run == Some(kind) { 0 } else { prices.open }),
                budgets: Vec::from_iter(counts.iter().filter_map(|&(part, _)| {
                    if let State::Border(budget, _) = self.states[part] { budget } else { None }
                })),
            });
            let mut same = |state| number(&mut found, state, counts.clone(), run);
            states.push(match self.states[old].clone() {
                State::Accept if run.is_some() => State::Fork(vec![Self::ACCEPT]),
                State::Accept => State::Accept,
                State::Symbol(set, next) => {
                    State::Symbol(set, number(&mut found, next, counts, None))
                }
                State::Look(look, next) => State::Look(look, same(next)),
                State::Around(around, next) => State::Around(around, same(next)),
                State::Edge(edge, next) => State::Edge(edge, same(next)),
                State::Fork(nexts) => State::Fork(nexts.into_iter().map(same).collect()),
                State::Border(budget @ Some(_), next) => State::Border(
                    budget,
                    number(&mut found, next, [counts, vec![(old, [0; 4])]].concat(), run),
                ),
                State::Border(None, next) => State::Border(
                    None,
                    number(&mut found, next, counts[..counts.len() - 1].to_vec(), run),
                ),
            });
        }
        Self { states, after, start, ..self }
    }

    /// The positions that a state leads to without passing a symbol, an assertion or the edge of a
    /// part. Each is given as its set and the state after it.
    pub fn neighbours(&self, state: usize) -> Vec<(usize, usize)> {
        let (mut found, mut seen, mut pending) = (Vec::new(), HashSet::new(), vec![state]);
        while let Some(state) = pending.pop() {
            match self.states[state] {
                _ if !seen.insert(state) => {}
                State::Symbol(set, next) => found.push((set, next)),
                State::Fork(ref nexts) => pending.extend(nexts),
                State::Edge(_, next) => pending.push(next),
                State::Accept | State::Look(..) | State::Around(..) | State::Border(..) => {}
            }
        }
        found
    }

    /// Two lists with an entry for each state: the fewest symbols, one or more, that lead from the
    /// start to the state, and the fewest that lead from the state to the end. Assertions are not
    /// tested.
    pub fn distances(&self, sets: &[Set]) -> [Vec<Option<usize>>; 2] {
        let mut moves = [(); 2].map(|()| vec![Vec::new(); self.states.len()]);
        for (from, state) in self.states.iter().enumerate() {
            let (nexts, symbols) = match state {
                State::Symbol(set, next) if sets[*set].members().next().is_some() => {
                    (vec![*next], 1)
                }
                State::Fork(nexts) => (nexts.clone(), 0),
                State::Look(_, next)
                | State::Around(_, next)
                | State::Edge(_, next)
                | State::Border(_, next) => (vec![*next], 0),
                State::Symbol(..) | State::Accept => continue,
            };
            for to in nexts {
                moves[0][from].push((to, symbols));
                moves[1][to].push((from, symbols));
            }
        }
        [(self.start, &moves[0]), (Self::ACCEPT, &moves[1])].map(|(root, moves)| {
            let (mut fewest, mut seen) = (vec![None; moves.len()], HashSet::new());
            let mut pending = BinaryHeap::from([Reverse((0, root))]);
            while let Some(Reverse((symbols, state))) = pending.pop() {
                if seen.insert((state, symbols > 0)) {
                    fewest[state] = Some(symbols).filter(|&symbols| symbols > 0);
                    pending.extend(
                        moves[state].iter().map(|&(to, more)| Reverse((symbols + more, to))),
                    );
                }
            }
            fewest
        })
    }

    fn push(&mut self, state: State) -> usize {
        self.states.push(state);
        self.states.len() - 1
    }

    /// The state from which a word of `tree` leads to `next`. `groups` is the number of groups
    /// before `tree`.
    fn add(&mut self, tree: &Tree, mut next: usize, groups: usize, sets: &mut Vec<Set>) -> usize {
        let numbered = tree.children().iter().scan(groups, |before, child| {
            Some((child, std::mem::replace(before, *before + child.groups())))
        });
        let mut numbered = Vec::from_iter(numbered);
        match tree {
            Tree::Set(set) => {
                let number = sets.iter().position(|known| known == set).unwrap_or_else(|| {
                    sets.push(set.clone());
                    sets.len() - 1
                });
                self.push(State::Symbol(number, next))
            }
            Tree::Look(look) => self.push(State::Look(*look, next)),
            Tree::Around(body, facing) => {
                let new = || Rc::new(Around::new(body, *facing, groups));
                let around = self.arounds.entry(tree).or_insert_with(new).clone();
                self.push(State::Around(around, next))
            }
            Tree::Group(child) => {
                let opening = 2 * groups + usize::from(self.is_backward);
                next = self.push(State::Edge(opening ^ 1, next));
                next = self.add(child, next, groups + 1, sets);
                self.push(State::Edge(opening, next))
            }
            Tree::Part(child, budget) => {
                next = self.push(State::Border(None, next));
                next = self.add(child, next, groups, sets);
                self.push(State::Border(Some(*budget), next))
            }
            Tree::Concat(_) => {
                if !self.is_backward {
                    numbered.reverse();
                }
                numbered
                    .into_iter()
                    .fold(next, |next, (part, groups)| self.add(part, next, groups, sets))
            }
            Tree::Union(_) => {
                let entries = numbered
                    .into_iter()
                    .map(|(choice, groups)| self.add(choice, next, groups, sets))
                    .collect();
                self.push(State::Fork(entries))
            }
            Tree::Repeat(body, min, max) => {
                self.repeat((body, groups), (*min, *max), false, next, sets)
            }
            Tree::Lazy(child) => match &**child {
                Tree::Repeat(body, min, max) => {
                    self.repeat((body, groups), (*min, *max), true, next, sets)
                }
                child => self.add(child, next, groups, sets),
            },
        }
    }

    fn repeat(
        &mut self,
        (body, groups): (&Tree, usize),
        (min, max): (u32, Option<u32>),
        is_lazy: bool,
        exit: usize,
        sets: &mut Vec<Set>,
    ) -> usize {
        let fork = |entry| State::Fork(if is_lazy { vec![exit, entry] } else { vec![entry, exit] });
        let (mut next, mut required) = (exit, min);
        for _ in min..max.unwrap_or(min) {
            let entry = self.add(body, next, groups, sets);
            next = self.push(fork(entry));
        }
        if max.is_none() {
            let again = self.push(State::Accept);
            let entry = self.add(body, again, groups, sets);
            self.states[again] = fork(entry);
            // These are the shapes that `regex` gives a loop. They decide the groups of a loop
            // within another loop.
            (next, required) = match min {
                0 if body.is_nullable() => (self.push(fork(entry)), 0),
                0 => (again, 0),
                _ => (entry, min - 1),
            };
        }
        (0..required).fold(next, |next, _| self.add(body, next, groups, sets))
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

    /// This way, followed by an extra or a missing symbol of that cost.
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
    pub fn new(states: usize, k: u32) -> Self {
        let ways = vec![None; states];
        Self { k, ways, reached: Vec::new(), pending: VecDeque::new() }
    }

    pub fn accepted(&self) -> Option<Way> {
        self.ways[Automaton::ACCEPT]
    }

    pub fn is_empty(&self) -> bool {
        self.reached.is_empty()
    }

    #[inline]
    pub fn offer(&mut self, state: impl Into<Option<usize>>, way: Way) {
        let Some(state) = state.into() else { return };
        if way.cost <= self.k && self.ways[state].is_none_or(|known| way < known) {
            if self.ways[state].replace(way).is_none() {
                self.reached.push(state);
            }
            self.pending.push_back(state);
        }
    }

    /// Each state that is reached.
    pub fn ways(&self) -> impl Iterator<Item = (usize, Way)> {
        self.reached.iter().filter_map(|&state| Some((state, self.ways[state]?)))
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
                State::Symbol(set, _) => {
                    let after = &automaton.after[state];
                    self.offer(after.missing, way.plus_gap(missing[set]).plus(after.opening[1]))
                }
                State::Edge(_, next) | State::Border(_, next) => self.offer(next, way),
                State::Look(look, next) if line.holds(look, at) => self.offer(next, way),
                State::Fork(ref nexts) => nexts.iter().for_each(|&next| self.offer(next, way)),
                State::Around(ref around, next) if around.holds(line, at) => self.offer(next, way),
                State::Look(..) | State::Around(..) | State::Accept => {}
            }
        }
    }
}
