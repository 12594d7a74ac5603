//! State-set simulation (Thompson, 1968): O(m) time a symbol and O(m) space.
//!
//! The set holds the states that the last symbol entered. A step follows their ε-transitions
//! depth first, visiting no state twice, and takes each symbol transition that fits.
//!
//! For `ab|ac` in the text `ac`, the set has both `a` positions after the first symbol, and only
//! the `c` after the second. From there, ε-transitions reach the accepting state.

use crate::nfa::{Move, Nfa};
use automaton_core::kernel::{
    ClassId, ContextId, Look, LookSet, Pattern, Position, SetId, Stepper,
};
use fixedbitset::FixedBitSet;
use std::sync::Arc;

/// The transitions out of a state. Chains of lone ε-transitions are already followed.
#[derive(Clone, Copy, Debug)]
enum Exit {
    Stuck,
    Accept,
    Symbol(SetId, Position),
    Look(Look, u32),
    Fork(u32, u32),
}

/// The automaton in the form that the simulation reads.
pub(crate) struct Simulation {
    pattern: Arc<Pattern>,
    exits: Vec<Exit>,
    start: u32,
    /// The state that each position's symbol enters.
    entered: Vec<u32>,
}

pub(crate) struct Scratch {
    /// The step in which each state was last visited.
    visited: Vec<u64>,
    step: u64,
    pending: Vec<u32>,
}

impl Simulation {
    pub fn new(nfa: &Nfa) -> Self {
        let pattern = nfa.pattern().clone();
        let outgoing = nfa.outgoing();
        // A lone ε-transition always goes forward, so its target is resolved first.
        let mut resolved: Vec<u32> = nfa.states().map(|state| state.0).collect();
        for (state, edges) in outgoing.iter().enumerate().rev() {
            if let [edge] = edges[..]
                && edge.label == Move::Epsilon
            {
                resolved[state] = resolved[edge.to.index()];
            }
        }
        let mut entered = vec![0; pattern.positions().len()];
        let exit = |state: crate::StateId| match outgoing[state.index()][..] {
            [] if state == nfa.accept() => Exit::Accept,
            [one, other] => Exit::Fork(resolved[one.to.index()], resolved[other.to.index()]),
            [edge] => match edge.label {
                Move::Symbol(position) => {
                    entered[position.index()] = resolved[edge.to.index()];
                    Exit::Symbol(pattern.positions()[position.index()], position)
                }
                Move::Look(look) => Exit::Look(look, resolved[edge.to.index()]),
                Move::Epsilon => Exit::Stuck,
            },
            _ => Exit::Stuck,
        };
        let exits = nfa.states().map(exit).collect();
        Self { exits, start: resolved[nfa.start().index()], entered, pattern }
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.exits[..]) + size_of_val(&self.entered[..])
    }

    /// Follows ε-transitions from `state`, and returns whether they reach the accepting state.
    #[inline(always)]
    fn explore(
        &self,
        mut state: u32,
        looks: LookSet,
        next: ClassId,
        set: &mut FixedBitSet,
        scratch: &mut Scratch,
    ) -> bool {
        while std::mem::replace(&mut scratch.visited[state as usize], scratch.step) != scratch.step
        {
            match self.exits[state as usize] {
                Exit::Symbol(symbols, position) => {
                    if self.pattern.holds(symbols, next) {
                        set.insert(position.index());
                    }
                    break;
                }
                Exit::Fork(one, other) => {
                    scratch.pending.push(other);
                    state = one;
                }
                Exit::Look(look, to) if looks.contains(look) => state = to,
                Exit::Accept => return true,
                Exit::Look(..) | Exit::Stuck => break,
            }
        }
        false
    }
}

impl Stepper for Simulation {
    type State = FixedBitSet;
    type Scratch = Scratch;

    fn name(&self) -> &'static str {
        "thompson"
    }

    fn dead(&self) -> FixedBitSet {
        FixedBitSet::with_capacity(self.entered.len())
    }

    fn scratch(&self) -> Scratch {
        let states = self.exits.len();
        Scratch { visited: vec![0; states], step: 0, pending: Vec::with_capacity(states) }
    }

    #[inline(always)]
    fn step(
        &self,
        set: &mut FixedBitSet,
        scratch: &mut Scratch,
        start: bool,
        context: ContextId,
        next: ClassId,
    ) -> bool {
        scratch.step += 1;
        for (index, block) in set.as_mut_slice().iter_mut().enumerate() {
            while *block != 0 {
                let position = index * usize::BITS as usize + block.trailing_zeros() as usize;
                scratch.pending.push(self.entered[position]);
                *block &= *block - 1;
            }
        }
        let looks = self.pattern.contexts().looks(context);
        let mut accepts = start && self.explore(self.start, looks, next, set, scratch);
        while let Some(state) = scratch.pending.pop() {
            accepts |= self.explore(state, looks, next, set, scratch);
        }
        accepts
    }
}
