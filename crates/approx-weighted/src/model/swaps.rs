//! Swaps, as states of the graph and as wider classes for a filter.
//!
//! To read `ba` for `ab`, a way pays, passes the first position unread, and *carries* its set across any ε-transitions
//! to the second. There it reads a symbol of the second set, and then one of the set that it carries. So a state has a
//! copy for each distinct set that can be carried into it, which in most patterns is one.

use super::counts::Limit;
use super::graph::{Draft, Exit, Passage};
use super::parts::BYTES_PER_STATE;
use automaton_core::kernel::{Census, Kind, Mark, SetId, order_by, with_stack};
use automaton_core::{Class, Error, Expr};
use rustc_hash::FxHashMap;

impl Draft<'_> {
    /// Adds the states of swaps among the others, and returns the new number of `accept`.
    pub fn add_swaps(&mut self, accept: u32) -> u32 {
        let order = order_by(self.passages.len(), &|at| self.passages[at].0);
        let passages = Vec::from_iter(order.into_iter().map(|at| self.passages[at]));
        // The states are put in the order of these: a carrier just after its state, and the two that read before theirs.
        let mut keys = Vec::from_iter((0..self.states.len() as u32).map(|state| 3 * state + 1));
        let (mut carriers, mut pending) = (FxHashMap::default(), Vec::new());
        let mut carrier =
            |draft: &mut Self, keys: &mut Vec<_>, pending: &mut Vec<_>, state: u32, set: SetId| {
                *carriers.entry((state, set.index())).or_insert_with(|| {
                    keys.push(3 * state + 2);
                    pending.push((state, set, draft.states.len() as u32));
                    draft.add_state()
                })
            };
        for &(from, passage) in &passages {
            if let Passage::Position(set, _, Some(to)) = passage {
                let to = carrier(self, &mut keys, &mut pending, to, set);
                self.exits.push((from, Exit::Swap(to)));
            }
        }
        while let Some((state, carried, from)) = pending.pop() {
            let first = passages.partition_point(|passage| passage.0 < state);
            for &(_, passage) in passages[first..].iter().take_while(|passage| passage.0 == state) {
                match passage {
                    Passage::Link(to) => {
                        let to = carrier(self, &mut keys, &mut pending, to, carried);
                        self.border(from, to, None);
                    }
                    // Two symbols of one set match either way round.
                    Passage::Position(set, ..) if set == carried => {}
                    Passage::Position(set, to, _) => {
                        let last = [set, carried].into_iter().fold(from, |source, set| {
                            let reader = self.add_state();
                            let vertex = &mut self.states[reader as usize];
                            (vertex.set, vertex.same) = (set, source);
                            keys.push(3 * to);
                            reader
                        });
                        self.border(last, to, None);
                    }
                }
            }
        }
        let order = order_by(keys.len(), &|state| keys[state]);
        let mut numbers = vec![0; order.len()];
        order.iter().zip(0..).for_each(|(&old, new)| numbers[old] = new);
        let renumber = |state: &mut u32| {
            *state = numbers.get(*state as usize).copied().unwrap_or(Self::NOWHERE)
        };
        self.swapped = order.iter().map(|&old| keys[old] % 3 == 0).collect();
        self.states = order.iter().map(|&old| self.states[old].clone()).collect();
        for state in &mut self.states {
            [&mut state.same, &mut state.wrong, &mut state.extra, &mut state.missing]
                .into_iter()
                .for_each(renumber);
        }
        for (from, exit) in &mut self.exits {
            renumber(from);
            if let Exit::Free(to, _) | Exit::Swap(to) = exit {
                renumber(to);
            }
        }
        numbers[accept as usize]
    }
}

/// A bound on the carriers within an item.
#[derive(Clone, Copy)]
struct Carriers {
    /// For its own sets, and for each set that is carried into it.
    own: f64,
    each: f64,
    /// Its own sets that are carried out of it, and whether those that come in are.
    out: f64,
    is_open: bool,
}

/// A bound on the bytes that swaps add to the graph of a pattern that is within the other limits.
pub(super) fn bytes(expr: &Expr, most_edits: Option<u32>) -> Result<usize, Error> {
    let mut count = expr.positions() as f64;
    if !expr.is_word() || expr.marks().has_parts {
        let (marked, mut sets, mut pending) = (expr.marked(), Census::default(), vec![expr]);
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

/// A plain expression of the same shape, in which each position also holds the symbols of those just before it. A swap
/// is then no more than one wrong symbol. It recurses over the expression.
pub(crate) fn widened(expr: &Expr) -> Expr {
    widen(expr, &Class::chars([]), &mut FxHashMap::default())
}

/// `known` lets positions share their classes.
fn widen(expr: &Expr, before: &Class, known: &mut FxHashMap<Class, Expr>) -> Expr {
    let children = expr.children().iter();
    match *expr.kind() {
        Kind::Class(ref class) => known
            .entry(class.or(before))
            .or_insert_with_key(|class| Expr::class(class.clone()))
            .clone(),
        Kind::Assertion(..) => expr.clone(),
        Kind::Union => Expr::union(children.map(|choice| widen(choice, before, known))),
        Kind::Repeat { min, max } => {
            let body = &expr.children()[0];
            let before =
                if max == Some(1) { before.clone() } else { before.or(&last_symbols(body)) };
            widen(body, &before, known).repeat(min, max)
        }
        Kind::Concat | Kind::Marked(_) => {
            Expr::concat(children.scan(before.clone(), |before, item| {
                let (wide, last) = (widen(item, before, known), last_symbols(item));
                *before = if item.is_nullable() { before.or(&last) } else { last };
                Some(wide)
            }))
        }
    }
}

/// The symbols that a word may end with.
fn last_symbols(expr: &Expr) -> Class {
    let children = expr.children();
    let first = match expr.kind() {
        Kind::Class(class) => return class.clone(),
        Kind::Concat => children.iter().rposition(|item| !item.is_nullable()).unwrap_or(0),
        _ => 0,
    };
    children[first..].iter().fold(Class::chars([]), |all, item| all.or(&last_symbols(item)))
}
