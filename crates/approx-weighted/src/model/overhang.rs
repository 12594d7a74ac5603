//! Overhang, as ways into the graph at one edge of the text and out of it at the other.
//!
//! At a rate of 0.5, `GATTACA` matches a read that starts with `TACA` at a cost of 1: `GAT` hangs
//! over. The n symbols that hang over cost ⌊rate × n⌋, which is not a sum of a cost for each. So
//! each state gets a way of its own to each edge, a [`Hang`], past the fewest symbols that lead
//! there.

use super::graph::{Direction, Draft, Exit, Hang};
use automaton_core::kernel::{Look, SetId, order_by, share_of};
use automaton_core::{Assertion, Expr};

const EDGES: [Assertion; 2] = [Assertion::TextStart, Assertion::TextEnd];

/// An expression that matches the same words, but mentions `^` and `$`. Code that cuts a text for a
/// pattern with assertions keeps the text's true edges visible, and overhang needs that too.
pub(crate) fn with_edges(expr: &Expr) -> Expr {
    Expr::concat([Expr::concat(EDGES.map(Expr::assertion)).optional(), expr.clone()])
}

/// A transition between two states, past a symbol of a set or past none.
type Stride = (u32, u32, Option<SetId>);

impl Draft<'_> {
    /// Adds the hangs at both edges, and returns the state that now accepts.
    pub fn add_overhang(&mut self, rate: f64, direction: Direction, accept: u32) -> u32 {
        let is_in_pair = |state: u32| self.readers.binary_search(&state).is_ok();
        let links = self.exits.iter().filter_map(|&(from, exit)| match exit {
            Exit::Free(to, _) => Some((from, to, None)),
            _ => None,
        });
        let has_member = |set: SetId| self.model.pattern.sets()[set.index()].ranges().len() > 0;
        let positions = (0..).zip(&self.states).filter(|&(number, state)| {
            state.same != Self::NOWHERE && !is_in_pair(number) && has_member(state.set)
        });
        let strides = links.chain(positions.map(|(to, state)| (state.same, to, Some(state.set))));
        let forward = Vec::from_iter(strides.filter(|&(from, ..)| !is_in_pair(from)));
        let backward = Vec::from_iter(forward.iter().map(|&(from, to, set)| (to, from, set)));

        let mut looks = EDGES.map(|edge| Look::new(edge, false));
        looks.rotate_left(usize::from(direction == Direction::Backward));
        let last = self.add_state();
        self.border(accept, last, None);
        for (to, cost, innermost) in self.walk(0, &forward, rate) {
            self.hangs.push(Hang { from: 0, to, cost, look: looks[0], innermost });
        }
        for (from, cost, innermost) in self.walk(accept, &backward, rate) {
            self.hangs.push(Hang { from, to: last, cost, look: looks[1], innermost });
        }
        self.exits
            .extend(self.hangs.iter().zip(0..).map(|(hang, index)| (hang.from, Exit::Hang(index))));
        last
    }

    /// A breadth-first search from `root`. Returns each state that one or more symbols lead to
    /// within k, with the cost of those symbols and the index of the last of them in `hung`.
    fn walk(&mut self, root: u32, strides: &[Stride], rate: f64) -> Vec<(u32, u32, u32)> {
        let order = order_by(strides.len(), &|at| strides[at].0);
        let (mut found, mut level) = (Vec::new(), vec![(root, None)]);
        let mut is_seen = vec![false; self.states.len()];
        for symbols in 0.. {
            let (cost, mut next) = (share_of(rate, symbols), Vec::new());
            if cost > self.model.max_cost || level.is_empty() {
                break;
            }
            while let Some((state, innermost)) = level.pop() {
                if std::mem::replace(&mut is_seen[state as usize], true) {
                    continue;
                }
                found.extend(innermost.map(|innermost| (state, cost, innermost)));
                let own = order[order.partition_point(|&at| strides[at].0 < state)..].iter();
                for (_, to, set) in
                    own.map(|&at| strides[at]).take_while(|stride| stride.0 == state)
                {
                    let Some(set) = set else {
                        level.push((to, innermost));
                        continue;
                    };
                    next.push((to, Some(self.hung.len() as u32)));
                    self.hung.push((set, innermost));
                }
            }
            // A state that is reached past no symbol has its assertions tested, so it may be
            // reached again.
            if symbols == 0 {
                is_seen.fill(false);
            }
            level = next;
        }
        found
    }
}
