//! Making a pattern's [`Graph`], when a call first needs it.
//!
//! Of two ways into a state that cost the same, the verifier keeps the first that it meets. So the
//! shape of the graph settles which of two cheapest alignments is reported: `a|b` aligns `c` with
//! `a`. A pattern without parts or look-around is wired as its Thompson automaton, whose alignments
//! the quick verifiers give too. Any other is wired from its [`Counted`] program.

use super::graph::{Direction, Draft, Graph, Guard};
use super::{Allowance, Counted, Model};
use crate::costs::EditKind;
use automaton_core::Expr;
use automaton_core::kernel::{ClassCounts, Kind, Look, Program, SetId, Step, with_stack};
use rustc_hash::FxHashMap;
use std::sync::{Arc, OnceLock};

/// A pattern's graph in each direction.
pub(crate) struct Graphs {
    pub model: Arc<Model>,
    /// The pattern's expression, which has the model's sets and assertions.
    pub expr: Expr,
    pub allowance: Allowance,
    made: [OnceLock<Box<Graph>>; 2],
}

impl Graphs {
    pub fn new(model: Arc<Model>, expr: Expr, allowance: Allowance) -> Self {
        Self { model, expr, allowance, made: Default::default() }
    }

    #[inline]
    pub fn get(&self, direction: Direction) -> &Graph {
        self.made[direction as usize].get_or_init(|| self.make(direction))
    }

    #[cold]
    fn make(&self, direction: Direction) -> Box<Graph> {
        let (model, is_backward) = (&self.model, direction == Direction::Backward);
        let draft = if self.expr.marks().has_parts || self.expr.has_look_around() {
            let program = Program::new(&self.expr, model.pattern.clone(), is_backward, false);
            program
                .map(|program| of_counted(model, &Counted::new(Arc::new(program), self.allowance)))
        } else {
            with_stack(self.expr.depth(), || {
                let mut wiring = Thompson {
                    draft: Draft::new(model, 1),
                    sets: model.set_numbers(),
                    is_backward,
                };
                wiring.draft.extra(0, 0);
                let accept = wiring.item(&self.expr, 0);
                Ok((wiring.draft, accept))
            })
        };
        let (mut draft, accept) = draft.expect("the engine was built with as deep a stack");
        if model.costs.gap_open() > 0 {
            draft.add_gap_runs();
        }
        draft.add_pairs(direction);
        let mut accept = draft.put_in_order(accept);
        if let Some(rate) = model.overhang {
            accept = draft.add_overhang(rate, direction, accept);
        }
        Box::new(draft.finish(accept))
    }
}

/// The draft for a counted program, and its accepting state.
fn of_counted<'a>(model: &'a Arc<Model>, counted: &Counted) -> (Draft<'a>, u32) {
    let (mut draft, mut guards) = (Draft::new(model, counted.len()), FxHashMap::default());
    for state in 0..counted.len() as u32 {
        let at = counted.step(state);
        if let tests @ [_, ..] = counted.tests(at) {
            let guard = guards.entry(tests.as_ptr()).or_insert_with(|| Guard::new(model, tests));
            draft.guards.insert(state, guard.clone());
        }
        match at.step {
            Step::Symbol(set) => draft.position(state, set, |kind| match kind {
                EditKind::Same => Some(counted.next(at)),
                kind => counted.edited(at, kind),
            }),
            Step::Fork([first, second]) => {
                draft.link(state, counted.jump(at, first));
                if second != first {
                    draft.link(state, counted.jump(at, second));
                }
                continue;
            }
            Step::Look(look) => draft.border(state, counted.next(at), Some(look)),
            Step::Enter(_) | Step::Leave => draft.border(state, counted.next(at), None),
            Step::Save(_) => draft.link(state, counted.next(at)),
            Step::Fail => continue,
            Step::Accept => {}
        }
        counted.edited(at, EditKind::Extra).into_iter().for_each(|to| draft.extra(state, to));
    }
    (draft, counted.len() as u32 - 1)
}

/// The wiring of a pattern without parts. Extra symbols stand only after a position or an
/// assertion.
struct Thompson<'a> {
    draft: Draft<'a>,
    /// The pattern's classes, numbered as the pattern numbers its sets.
    sets: ClassCounts<'a>,
    is_backward: bool,
}

impl<'a> Thompson<'a> {
    /// Adds the states of an item that is entered at the state `entry`, and returns the state by
    /// which the item is left.
    fn item(&mut self, expr: &'a Expr, entry: u32) -> u32 {
        let children = expr.children();
        match *expr.kind() {
            Kind::Class(ref class) => {
                let after = self.draft.add_state();
                self.draft.position(entry, SetId::at(self.sets.count(class)), |_| Some(after));
                self.draft.extra(after, after);
                after
            }
            Kind::Assertion(assertion, ref words) => {
                let after = self.draft.add_state();
                self.draft.border(entry, after, Some(Look::new(assertion, words.is_some())));
                self.draft.extra(after, after);
                after
            }
            Kind::Concat if self.is_backward => {
                children.iter().rfold(entry, |at, child| self.item(child, at))
            }
            Kind::Concat | Kind::Marked(_) => {
                children.iter().fold(entry, |at, child| self.item(child, at))
            }
            Kind::Union => {
                // An empty choice gets a state, so that it doesn't overtake the choices before it.
                let exit = |choice| match self.item(choice, entry) {
                    exit if exit == entry => self.join(&[entry]),
                    exit => exit,
                };
                let exits = Vec::from_iter(children.iter().map(exit));
                self.join(&exits)
            }
            // The required copies come first in either direction. Read as `.+.{999}`, `.{1000,}`
            // would keep a thousand states alive.
            Kind::Repeat { min, max } => {
                let (body, required) =
                    (&children[0], if max.is_some() { min } else { min.saturating_sub(1) });
                let mut exits = vec![(0..required).fold(entry, |at, _| self.item(body, at))];
                match max {
                    Some(max) => {
                        (min..max).for_each(|_| exits.push(self.item(body, exits[exits.len() - 1])))
                    }
                    None if min == 0 => exits.push(self.repeated(body, entry)),
                    None => exits[0] = self.repeated(body, exits[0]),
                }
                if let [only] = exits[..] { only } else { self.join(&exits) }
            }
        }
    }

    fn join(&mut self, exits: &[u32]) -> u32 {
        let joined = self.draft.add_state();
        exits.iter().for_each(|&exit| self.draft.link(exit, joined));
        joined
    }

    /// Adds one copy of `body` or more. The way back leads to a state before the loop's head, and
    /// that state also reads symbols as the loop's last state does. So most steps get round the
    /// loop in their first pass.
    fn repeated(&mut self, body: &'a Expr, entry: u32) -> u32 {
        let returned = self.draft.add_state();
        let head = self.join(&[entry, returned]);
        let tail = self.item(body, head);
        self.draft.link(tail, returned);
        self.draft.mirror(tail, returned);
        tail
    }
}
