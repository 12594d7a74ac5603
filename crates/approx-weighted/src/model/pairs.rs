//! Swaps and pairs of strings, as states of the graph.
//!
//! A path first pays for such an edit, and passes the positions of the word's side without reading.
//! Between two positions there may be ε-transitions, so the path *carries* the unfinished edit
//! across them, in a copy of each state. After the last position it reads the text's side.
//!
//! To read `m` for `rn`, the path carries the pair and the number of positions passed. To read `ba`
//! for `ab`, it carries the set of `a`; at the position `b` it then reads a `b`, and after that a
//! symbol of the set that it carries.

use super::counts::Limit;
use super::graph::{Direction, Draft, Exit, Guard, Passage, Place};
use super::parts::BYTES_PER_STATE;
use crate::costs::StringPair;
use automaton_core::kernel::{ClassCounts, Kind, Mark, SetId, order_by, with_stack};
use automaton_core::{Error, Expr};
use rustc_hash::FxHashMap;

/// The unfinished edit that a path carries.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Carried {
    /// A swap, with the index of the first position's set.
    Swap(usize),
    /// A pair of strings by its index, of which so many positions have been passed.
    Pair(usize, usize),
}

/// The states that carry an unfinished edit, by the state that each is a copy of and what it
/// carries.
#[derive(Default)]
struct CarrierStates {
    known: FxHashMap<(u32, Carried), u32>,
    /// The states whose ways out are still to be added.
    pending: Vec<(u32, Carried, u32)>,
}

impl CarrierStates {
    fn get(&mut self, draft: &mut Draft<'_>, state: u32, carried: Carried) -> u32 {
        *self.known.entry((state, carried)).or_insert_with(|| {
            let carrier = draft.add_beside(Place::After, state);
            self.pending.push((state, carried, carrier));
            carrier
        })
    }
}

impl Draft<'_> {
    /// Adds the states of swaps and pairs of strings.
    pub fn add_pairs(&mut self, direction: Direction) {
        let order = order_by(self.passages.len(), &|at| self.passages[at].0);
        let passages = Vec::from_iter(order.into_iter().map(|at| self.passages[at]));
        let (model, mut carriers) = (self.model, CarrierStates::default());
        let nth = |len: usize, index: usize| match direction {
            Direction::Forward => index,
            Direction::Backward => len - 1 - index,
        };
        let holds = |set: SetId, pair: &StringPair, passed: usize| {
            model.pattern.sets()[set.index()].contains(pair.word[nth(pair.word.len(), passed)])
        };
        let mut guards = FxHashMap::default();
        for &(from, passage) in &passages {
            let Passage::Position { set, swapped, wrong, .. } = passage else { continue };
            if let Some((cost, to)) = model.swap.zip(swapped) {
                let to = carriers.get(self, to, Carried::Swap(set.index()));
                self.exits.push((from, Exit::Paid(to, cost)));
            }
            for (index, pair) in model.pairs().iter().enumerate() {
                if let Some(to) = wrong.filter(|_| holds(set, pair, 0)) {
                    let to = carriers.get(self, to, Carried::Pair(index, 1));
                    self.pass([from, to], pair.cost, (index, set));
                }
            }
        }
        while let Some((state, carried, from)) = carriers.pending.pop() {
            if let Carried::Pair(index, passed) = carried
                && let StringPair { text, word, .. } = &model.pairs()[index]
                && passed == word.len()
            {
                let sides = (0..text.len()).map(|read| {
                    let class = &text[nth(text.len(), read)];
                    let guard = guards.entry(class).or_insert_with(|| Guard::new(model, [class]));
                    (Self::ANY_SET, Some(guard.clone()))
                });
                self.read([from, state], sides);
                continue;
            }
            let first = passages.partition_point(|passage| passage.0 < state);
            for &(_, passage) in passages[first..].iter().take_while(|passage| passage.0 == state) {
                match (passage, carried) {
                    (Passage::Link(to), _) => {
                        let to = carriers.get(self, to, carried);
                        self.border(from, to, None);
                    }
                    // Two symbols of one set match either way round.
                    (Passage::Position { set, same, .. }, Carried::Swap(first)) => {
                        if set.index() != first {
                            let sets = [set, SetId::at(first)];
                            self.read([from, same], sets.map(|set| (set, None)));
                        }
                    }
                    (Passage::Position { set, same, .. }, Carried::Pair(index, passed)) => {
                        if holds(set, &model.pairs()[index], passed) {
                            let to = carriers.get(self, same, Carried::Pair(index, passed + 1));
                            self.pass([from, to], 0, (index, set));
                        }
                    }
                }
            }
        }
    }

    /// Adds a way past one position of a pair of strings.
    fn pass(&mut self, [from, to]: [u32; 2], cost: u32, label: (usize, SetId)) {
        self.exits.push((from, Exit::Paid(to, cost)));
        self.passed.push(([from, to], label));
    }

    /// Adds a row of states that read the text's side of an edit. Each reads one symbol of its set,
    /// which must pass its own guard and any guard that `to` has.
    fn read(
        &mut self,
        [from, to]: [u32; 2],
        sides: impl IntoIterator<Item = (SetId, Option<Guard>)>,
    ) {
        let last = sides.into_iter().fold(from, |source, (set, guard)| {
            let reader = self.add_beside(Place::Before, to);
            let vertex = &mut self.states[reader as usize];
            (vertex.set, vertex.same) = (set, source);
            self.readers.push(reader);
            let both = guard.into_iter().chain(self.guards.get(&to).cloned()).reduce(Guard::and);
            self.guards.extend(both.map(|guard| (reader, guard)));
            reader
        });
        self.border(last, to, None);
    }
}

/// A bound on the bytes that pairs of strings add to the graph of a marked pattern. It recurses
/// over the pattern.
pub(super) fn pair_bytes(expr: &Expr, pairs: &[StringPair], most_edits: Option<u32>) -> f64 {
    let children = expr.children().iter().map(|child| pair_bytes(child, pairs, most_edits));
    let copies = match *expr.kind() {
        Kind::Class(ref class) => {
            let states = pairs.iter().map(|pair| {
                let held = pair.word.iter().filter(|&&symbol| class.contains(symbol)).count();
                held * (1 + pair.text.len())
            });
            return states.sum::<usize>() as f64 * BYTES_PER_STATE as f64;
        }
        Kind::Concat => return children.sum(),
        Kind::Repeat { min, max } => f64::from(max.unwrap_or(min).max(1)),
        Kind::Marked(Mark::Part(budget)) => Limit::new(budget, most_edits).size() as f64,
        _ => 1.0,
    };
    // Each choice or round has a few ε-transitions, across which any unfinished pair may be
    // carried.
    let unfinished: usize = pairs.iter().map(|pair| pair.word.len() - 1).sum();
    let links = (3 * unfinished) as f64 * BYTES_PER_STATE as f64;
    copies * children.map(|own| own + links).sum::<f64>()
}

/// A bound on the states that carry a swap within one item of the pattern.
#[derive(Clone, Copy)]
struct Carriers {
    /// `own` counts the states for the item's own sets. `each` counts those for each set that is
    /// carried into the item.
    own: f64,
    each: f64,
    /// How many of the expression's own sets are carried out of the expression.
    out: f64,
    /// Whether the sets that are carried into the expression may be carried out of it again.
    is_open: bool,
}

/// A bound on the bytes that swaps add to the graph of a pattern that is within the other limits.
pub(super) fn swap_bytes(expr: &Expr, most_edits: Option<u32>) -> Result<usize, Error> {
    let mut count = expr.positions() as f64;
    if !expr.is_word() || expr.marks().has_parts {
        let (marked, mut sets, mut pending) = (expr.marked(), ClassCounts::default(), vec![expr]);
        while let Some(expr) = pending.pop() {
            expr.as_class().into_iter().for_each(|class| _ = sets.count(class));
            pending.extend(expr.children());
        }
        count = with_stack(marked.depth(), || {
            Ok(carriers(&marked, sets.seen.len() as f64, most_edits).own)
        })?;
    }
    Ok((count * (3 * BYTES_PER_STATE) as f64) as usize)
}

fn carriers(expr: &Expr, sets: f64, most_edits: Option<u32>) -> Carriers {
    let children = expr.children().iter().map(|child| carriers(child, sets, most_edits));
    let closed = Carriers { own: 0.0, each: 1.0, out: 0.0, is_open: false };
    let then = |first: Carriers, next: Carriers| Carriers {
        own: first.own + next.own + first.out * next.each,
        each: first.each + if first.is_open { next.each } else { 0.0 },
        out: sets.min(next.out + if next.is_open { first.out } else { 0.0 }),
        is_open: first.is_open && next.is_open,
    };
    let in_turn = |children: &mut dyn Iterator<Item = Carriers>| {
        children.fold(Carriers { each: 0.0, is_open: true, ..closed }, then)
    };
    match *expr.kind() {
        Kind::Class(_) => Carriers { own: 1.0, out: 1.0, ..closed },
        Kind::Assertion(..) => closed,
        Kind::Union => children.fold(closed, |all, choice| Carriers {
            own: all.own + choice.own + choice.out,
            each: all.each + choice.each + 1.0,
            out: sets.min(all.out + choice.out),
            is_open: all.is_open || choice.is_open,
        }),
        Kind::Repeat { min, max } => {
            let (body, copies) = (in_turn(&mut { children }), f64::from(max.unwrap_or(min).max(1)));
            Carriers {
                own: copies * (body.own + body.out * (body.each + 2.0)),
                each: (body.each + 2.0) * if body.is_open { copies } else { 1.0 },
                out: body.out,
                is_open: body.is_open || min == 0,
            }
        }
        Kind::Marked(Mark::Part(budget)) => Carriers {
            own: in_turn(&mut { children }).own * Limit::new(budget, most_edits).size() as f64,
            ..closed
        },
        Kind::Concat | Kind::Marked(_) => in_turn(&mut { children }),
    }
}
