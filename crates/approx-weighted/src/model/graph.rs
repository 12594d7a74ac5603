//! The graph of states that the general verifier runs on.
//!
//! Each state names the states that it can be reached from by each edit, so that one formula gives
//! its cost, with or without the counts of parts. In `ab`, the state after `b` is reached from the
//! one after `a` by a symbol, right or wrong, or with `b` missing; and from itself by an extra
//! symbol. In `(ab){~1}` it has two copies, and each of those edits leads from a copy with no edit
//! to the copy with one.

use super::Model;
use crate::costs::EditKind;
use automaton_core::Class;
use automaton_core::kernel::{ClassId, Look, SetId, order_by};
use rustc_hash::FxHashMap;
use std::ops::Range;
use std::sync::Arc;

/// Which way the text is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Direction {
    Forward,
    Backward,
}

/// One state.
#[derive(Clone, Debug)]
pub(crate) struct Vertex {
    /// The set of the position that leads here, if one does, and the cost of missing that position.
    pub set: SetId,
    pub missing_cost: u32,
    /// The state that leads here by each kind of column, or [`Graph::nowhere`].
    pub same: u32,
    pub wrong: u32,
    pub extra: u32,
    pub missing: u32,
    /// The state's ways out, as a range of [`Graph::exits`].
    pub exits: Range<u32>,
}

/// A way out of a state.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Exit {
    /// An ε-transition to a state, if an assertion holds or there is none.
    Free(u32, Option<Look>),
    /// A state that names this one as a source. It is only listed if it is neither this state nor
    /// the next in order, since a step visits those two anyway.
    Reader(u32),
    /// An ε-transition to a state at a cost, within a [swap, a pair of strings](super::pairs) or a
    /// [gap](super::gap_runs).
    Paid(u32, u32),
    /// A way past symbols that hang over an edge, by its index in [`Graph::hangs`].
    Hang(u32),
}

/// A way past some symbols that [hang over](super::overhang) an edge of the text.
pub(crate) struct Hang {
    pub from: u32,
    pub to: u32,
    pub cost: u32,
    /// The assertion that holds at that edge of the text.
    pub look: Look,
    /// The index in [`Graph::hung`] of the symbol that is next to the edge.
    pub innermost: u32,
}

/// By class of the alphabet, whether a symbol of the text may be edited on the way into a state.
#[derive(Clone)]
pub(crate) struct Guard(Arc<[bool]>);

impl Guard {
    /// A guard that lets pass the symbols which all these classes hold. The alphabet must tell the
    /// members of each class from other symbols.
    pub fn new<'c>(model: &Model, classes: impl IntoIterator<Item = &'c Class> + Clone) -> Self {
        let alphabet = model.pattern.alphabet();
        let passes = |own: ClassId| {
            own > ClassId::INVALID
                && classes.clone().into_iter().all(|class| class.contains(alphabet.member(own).0))
        };
        Self(alphabet.classes().map(passes).collect())
    }

    pub fn and(self, other: Self) -> Self {
        Self(self.0.iter().zip(&*other.0).map(|(own, other)| own & other).collect())
    }
}

/// States in the order of the pattern, so that only the way back round a loop leads to an earlier
/// one.
pub(crate) struct Graph {
    pub model: Arc<Model>,
    /// The first is the start, and the last is [`nowhere`](Self::nowhere).
    pub states: Vec<Vertex>,
    pub accept: u32,
    exits: Vec<Exit>,
    /// By state, whether it reads a symbol of a swap or of a pair of strings. Empty if none does.
    readers: Vec<bool>,
    /// By state, its guard. Empty if no state has one.
    guards: Vec<Option<Guard>>,
    /// By the two states of an exit that passes a position in a pair of strings: the pair's index,
    /// and the position's set.
    pub passed: FxHashMap<[u32; 2], (usize, SetId)>,
    pub hangs: Vec<Hang>,
    /// Symbols that hang over, each with the index of the next one outwards.
    pub hung: Vec<(SetId, Option<u32>)>,
}

impl Graph {
    /// A state that nothing leads to.
    #[inline]
    pub fn nowhere(&self) -> u32 {
        self.states.len() as u32 - 1
    }

    /// Whether a state reads a symbol of a swap or of a pair of strings.
    #[inline]
    pub fn reads_for_pair(&self, state: u32) -> bool {
        self.readers.get(state as usize) == Some(&true)
    }

    /// Whether a symbol of the text can't be edited on the way into a state.
    #[inline(always)]
    pub fn bars(&self, state: u32, class: ClassId) -> bool {
        matches!(self.guards.get(state as usize), Some(Some(guard)) if !guard.0[class.index()])
    }

    #[inline(always)]
    pub fn exits(&self, state: &Vertex) -> &[Exit] {
        &self.exits[state.exits.start as usize..state.exits.end as usize]
    }
}

/// A graph as it is being made.
pub(super) struct Draft<'a> {
    pub model: &'a Arc<Model>,
    pub states: Vec<Vertex>,
    /// Each exit, with the state that it leaves.
    pub exits: Vec<(u32, Exit)>,
    /// If the model has swaps or pairs of strings: the positions, and the ε-transitions that those
    /// may span.
    pub passages: Vec<(u32, Passage)>,
    has_pairs: bool,
    /// For each state that was [added beside](Self::add_beside) another, where it goes when the
    /// states are [put in order](Self::put_in_order).
    places: Vec<(u32, Place)>,
    /// This field and those after it become the [`Graph`]'s. The readers ascend.
    pub readers: Vec<u32>,
    pub guards: FxHashMap<u32, Guard>,
    pub passed: Vec<([u32; 2], (usize, SetId))>,
    pub hangs: Vec<Hang>,
    pub hung: Vec<(SetId, Option<u32>)>,
}

/// Where a state stands beside another.
#[derive(Clone, Copy)]
pub(super) enum Place {
    Before = 0,
    After = 2,
}

/// A way out of a state, as a swap or a pair of strings sees it.
#[derive(Clone, Copy)]
pub(super) enum Passage {
    Link(u32),
    /// A position, with the state after it in three cases: if no edit is counted, if a swap is
    /// counted, and if a wrong symbol is counted. A part's budget may forbid the last two.
    Position {
        set: SetId,
        same: u32,
        swapped: Option<u32>,
        wrong: Option<u32>,
    },
}

impl<'a> Draft<'a> {
    pub const NOWHERE: u32 = u32::MAX;
    /// No position has this set. The verifier reads any symbol at it for nothing, so only a guard
    /// limits such a state.
    pub const ANY_SET: SetId = SetId::at(u32::MAX as usize);
    const UNREACHED: Vertex = Vertex {
        set: SetId::at(0),
        missing_cost: 0,
        same: Self::NOWHERE,
        wrong: Self::NOWHERE,
        extra: Self::NOWHERE,
        missing: Self::NOWHERE,
        exits: 0..0,
    };

    /// A draft of so many states, with no transitions.
    pub fn new(model: &'a Arc<Model>, states: usize) -> Self {
        let (exits, passages, places, readers, guards, passed, hangs, hung) = Default::default();
        let (states, has_pairs) =
            (vec![Self::UNREACHED; states], model.swap.is_some() || !model.pairs().is_empty());
        Self {
            model,
            states,
            exits,
            passages,
            has_pairs,
            places,
            readers,
            guards,
            passed,
            hangs,
            hung,
        }
    }

    /// Adds a state that is to stand beside one of the pattern's own. None stands before the start.
    pub fn add_beside(&mut self, place: Place, state: u32) -> u32 {
        self.places.push((state, if state == 0 { Place::After } else { place }));
        self.add_state()
    }

    /// Moves the states that were added beside others to their places, and returns the new number
    /// of `accept`.
    pub fn put_in_order(&mut self, accept: u32) -> u32 {
        if self.places.is_empty() {
            return accept;
        }
        let own = self.states.len() - self.places.len();
        let order = order_by(self.states.len(), &|state| match state.checked_sub(own) {
            Some(added) => 3 * self.places[added].0 + self.places[added].1 as u32,
            None => 3 * state as u32 + 1,
        });
        let mut numbers = vec![0; order.len()];
        order.iter().zip(0..).for_each(|(&old, new)| numbers[old] = new);
        let renumber = |state: &mut u32| {
            *state = numbers.get(*state as usize).copied().unwrap_or(Self::NOWHERE)
        };
        self.states = order.iter().map(|&old| self.states[old].clone()).collect();
        for state in &mut self.states {
            [&mut state.same, &mut state.wrong, &mut state.extra, &mut state.missing]
                .into_iter()
                .for_each(renumber);
        }
        for (from, exit) in &mut self.exits {
            renumber(from);
            if let Exit::Free(to, _) | Exit::Paid(to, _) = exit {
                renumber(to);
            }
        }
        let passed = self.passed.iter_mut().flat_map(|(states, _)| states);
        passed.chain(&mut self.readers).for_each(renumber);
        self.readers.sort_unstable();
        self.guards = self.guards.drain().map(|(old, it)| (numbers[old as usize], it)).collect();
        numbers[accept as usize]
    }

    pub fn add_state(&mut self) -> u32 {
        self.states.push(Self::UNREACHED);
        self.states.len() as u32 - 1
    }

    /// Adds an ε-transition.
    pub fn link(&mut self, from: u32, to: u32) {
        self.border(from, to, None);
        self.passages.extend(self.has_pairs.then_some((from, Passage::Link(to))));
    }

    /// Adds an ε-transition that no swap or pair of strings may span: an assertion, or the edge of
    /// a part.
    pub fn border(&mut self, from: u32, to: u32, look: Option<Look>) {
        self.exits.push((from, Exit::Free(to, look)));
    }

    /// Adds the transitions of a position. `to` gives the state that each kind of column leads to.
    pub fn position(&mut self, from: u32, set: SetId, to: impl Fn(EditKind) -> Option<u32>) {
        if let Some(same) = self.has_pairs.then(|| to(EditKind::Same)).flatten() {
            let (swapped, wrong) = (to(EditKind::Swapped), to(EditKind::Wrong));
            self.passages.push((from, Passage::Position { set, same, swapped, wrong }));
        }
        for kind in [EditKind::Same, EditKind::Wrong, EditKind::Missing] {
            let Some(to) = to(kind) else { continue };
            let state = &mut self.states[to as usize];
            (state.set, state.missing_cost) = (set, self.model.missing(set));
            match kind {
                EditKind::Same => state.same = from,
                EditKind::Wrong => state.wrong = from,
                _ => state.missing = from,
            }
        }
    }

    /// Adds the transition of an extra symbol.
    pub fn extra(&mut self, from: u32, to: u32) {
        self.states[to as usize].extra = from;
    }

    /// Lets `copy` read a symbol of the text as `original` does.
    pub fn mirror(&mut self, original: u32, copy: u32) {
        self.states[copy as usize] =
            Vertex { missing: Self::NOWHERE, ..self.states[original as usize].clone() };
    }

    pub fn finish(mut self, accept: u32) -> Graph {
        let nowhere = self.add_state();
        let Self { model, mut states, mut exits, readers, mut guards, passed, hangs, hung, .. } =
            self;
        let numbers = |is_empty: bool| 0..if is_empty { 0 } else { nowhere };
        let readers =
            numbers(readers.is_empty()).map(|it| readers.binary_search(&it).is_ok()).collect();
        let guards = numbers(guards.is_empty()).map(|state| guards.remove(&state)).collect();
        for (state, number) in states.iter_mut().zip(0u32..) {
            let mut last = nowhere;
            for from in [&mut state.same, &mut state.wrong, &mut state.missing, &mut state.extra] {
                *from = nowhere.min(*from);
                if ![nowhere, last, number, number.wrapping_sub(1)].contains(from) {
                    exits.push((*from, Exit::Reader(number)));
                }
                last = *from;
            }
        }
        // A counting sort of the exits, by the state that each leaves.
        exits.iter().for_each(|&(from, _)| states[from as usize].exits.end += 1);
        let mut total = 0;
        for state in &mut states {
            (state.exits, total) = (total..total, total + state.exits.end);
        }
        let mut sorted = vec![Exit::Reader(nowhere); exits.len()];
        for (from, exit) in exits {
            let own = &mut states[from as usize].exits;
            (sorted[own.end as usize], own.end) = (exit, own.end + 1);
        }
        let (model, passed) = (model.clone(), passed.into_iter().collect());
        Graph { model, states, accept, exits: sorted, readers, guards, passed, hangs, hung }
    }
}
