//! Making a pattern's [`Graph`], when a call first needs it.
//!
//! Of two ways into a state that cost the same, the verifier keeps the first that it meets. So the shape of
//! the graph settles which of two cheapest alignments is reported. Without parts that is the one in the
//! Thompson automaton, which the quick verifiers give too; with parts, the one in the counted program.

use super::graph::{Direction, Draft, Graph};
use super::{Allowance, Counted, Model};
use crate::costs::EditKind;
use automaton_core::Expr;
use automaton_core::kernel::{Node, NodeId, Pattern, Program, Step, with_stack};
use std::sync::{Arc, OnceLock};

/// A pattern's graph in each direction.
pub(crate) struct Graphs {
    pub model: Arc<Model>,
    /// The model's pattern, with its parts.
    expr: Expr,
    allowance: Allowance,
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
        let graph = if is_backward || self.expr.marks().has_parts {
            let program = Program::new(&self.expr, model.pattern.clone(), is_backward, false);
            program
                .map(|program| of_counted(model, &Counted::new(Arc::new(program), self.allowance)))
        } else {
            with_stack(self.expr.depth(), || {
                let mut draft = Draft::new(model, 1);
                draft.extra(0, 0);
                let accept = draft.thompson(&model.pattern, model.pattern.root(), 0);
                Ok(draft.finish(accept))
            })
        };
        Box::new(graph.expect("the engine was built with as deep a stack"))
    }
}

fn of_counted(model: &Arc<Model>, counted: &Counted) -> Graph {
    let mut draft = Draft::new(model, counted.len());
    for state in 0..counted.len() as u32 {
        let at = counted.step(state);
        match at.step {
            Step::Symbol(set) => draft.position(state, set, |kind| match kind {
                EditKind::Same => Some(counted.next(at)),
                kind => counted.edited(at, kind),
            }),
            Step::Fork([first, second]) => {
                draft.link(state, counted.jump(at, first), None);
                if second != first {
                    draft.link(state, counted.jump(at, second), None);
                }
                continue;
            }
            Step::Look(look) => draft.link(state, counted.next(at), Some(look)),
            Step::Enter(_) | Step::Leave | Step::Save(_) => {
                draft.link(state, counted.next(at), None)
            }
            Step::Fail => continue,
            Step::Accept => {}
        }
        counted.edited(at, EditKind::Extra).into_iter().for_each(|to| draft.extra(state, to));
    }
    draft.finish(counted.len() as u32 - 1)
}

impl Draft<'_> {
    /// Adds the states of a node that is entered at `entry`, and returns the one that it is left by. Extra
    /// symbols stand only after a position or an assertion.
    fn thompson(&mut self, pattern: &Pattern, node: NodeId, entry: u32) -> u32 {
        match pattern.node(node) {
            Node::Empty => entry,
            Node::Nothing => self.add_state(),
            Node::Symbol(position) => {
                let after = self.add_state();
                self.position(entry, pattern.positions()[position.index()], |_| Some(after));
                self.extra(after, after);
                after
            }
            Node::Look(look) => {
                let after = self.add_state();
                self.link(entry, after, Some(*look));
                self.extra(after, after);
                after
            }
            Node::Concat(items) => {
                items.iter().fold(entry, |at, &item| self.thompson(pattern, item, at))
            }
            Node::Union(choices) => {
                // An empty choice gets a state, so that it doesn't overtake the choices before it.
                let exit = |&choice: &NodeId| match self.thompson(pattern, choice, entry) {
                    exit if exit == entry => self.join(&[entry]),
                    exit => exit,
                };
                let exits = Vec::from_iter(choices.iter().map(exit));
                self.join(&exits)
            }
            Node::Prefixes(copies) => {
                let mut exits = vec![entry];
                copies.iter().for_each(|&copy| {
                    exits.push(self.thompson(pattern, copy, exits[exits.len() - 1]))
                });
                self.join(&exits)
            }
            Node::Plus(body) => self.repeated(pattern, *body, entry),
            Node::Star(body) => {
                let exit = self.repeated(pattern, *body, entry);
                self.join(&[entry, exit])
            }
        }
    }

    fn join(&mut self, exits: &[u32]) -> u32 {
        let joined = self.add_state();
        exits.iter().for_each(|&exit| self.link(exit, joined, None));
        joined
    }

    /// One copy of `body` or more. The way back leads to a state before the loop's head, which also reads
    /// symbols as the loop's last state does. So most steps go round the loop in their first pass.
    fn repeated(&mut self, pattern: &Pattern, body: NodeId, entry: u32) -> u32 {
        let returned = self.add_state();
        let head = self.join(&[entry, returned]);
        let tail = self.thompson(pattern, body, head);
        self.link(tail, returned, None);
        self.mirror(tail, returned);
        tail
    }
}
