//! The cost of opening a gap, as states of the graph. The added states are the further tables of
//! Gotoh's algorithm (1982).
//!
//! With `gap_open` at 2 and each missing symbol at 1, `abcdef` matches `abef` at a cost of 4: the
//! gap is opened once, and has two symbols.
//!
//! For each kind of gap, extra or missing, a state has two copies. The *entered* copy is where a
//! symbol of the gap leads. The *open* copy is where a symbol of the gap starts from. The open copy
//! is reached from the entered copy for nothing, and from the state itself at the cost of opening.
//! The open copy also has the state's ε-transitions, so a gap goes on past an assertion or the edge
//! of a part.

use super::graph::{Draft, Exit, Place, Vertex};

impl Draft<'_> {
    /// Reroutes the extra and missing symbols through such copies. No other states may have been
    /// added to the draft yet.
    pub fn add_gap_runs(&mut self) {
        let (count, links) = (self.states.len() as u32, self.exits.len());
        let opening = self.model.costs.gap_open().min(self.model.over());
        let sources: [fn(&mut Vertex) -> &mut u32; 2] = [|it| &mut it.extra, |it| &mut it.missing];
        for source in sources {
            let open = Vec::from_iter((0..count).map(|state| self.add_beside(Place::After, state)));
            for (state, &own) in (0..).zip(&open) {
                self.exits.push((state, Exit::Paid(own, opening)));
                let vertex = &mut self.states[state as usize];
                let (set, missing_cost) = (vertex.set, vertex.missing_cost);
                let from = std::mem::replace(source(vertex), Self::NOWHERE);
                let Some(&from) = open.get(from as usize) else { continue };
                let entered = self.add_beside(Place::Before, state);
                let vertex = &mut self.states[entered as usize];
                (vertex.set, vertex.missing_cost) = (set, missing_cost);
                *source(vertex) = from;
                self.guards.extend(self.guards.get(&state).cloned().map(|guard| (entered, guard)));
                [state, own].into_iter().for_each(|to| self.border(entered, to, None));
            }
            for link in 0..links {
                if let (from, Exit::Free(to, look)) = self.exits[link] {
                    self.border(open[from as usize], open[to as usize], look);
                }
            }
        }
    }
}
