//! The groups of an approximate match: those of its alignment.
//!
//! The alignment fixes the word and where its edits are. What is left is to match that word with the
//! pattern, preferring as an exact search does, and keeping to the parts' budgets. Each state is tried
//! at most once at each column, so the time is linear in the span.

use crate::costs::EditKind;
use crate::model::{Allowance, Counted, Match};
use crate::verify::{Alignment, Rigid, Verifier};
use automaton_core::kernel::{Groups, Step, Window};
use automaton_core::{Captures, Expr, Options, Span};
use rustc_hash::FxHashSet;
use std::sync::OnceLock;

pub(crate) struct AlignedGroups {
    groups: Groups,
    allowance: Allowance,
    counted: OnceLock<Counted>,
    /// For a rigid pattern, the positions before each edge of a group.
    rigid_edges: OnceLock<Vec<usize>>,
}

enum Branch {
    /// Goes on from a state, after so many columns.
    Try(u32, usize),
    /// Gives an edge of a group back the value that it had.
    Restore(usize, usize),
}

impl AlignedGroups {
    pub fn new(expr: &Expr, options: &Options, allowance: Allowance) -> Self {
        Self {
            groups: Groups::new(expr, options),
            allowance,
            counted: OnceLock::new(),
            rigid_edges: OnceLock::new(),
        }
    }

    /// `align` gives the hit's alignment. It is not needed for an exact match.
    pub fn find(
        &self,
        verifier: Option<&Verifier>,
        text: &[u8],
        hit: Match,
        align: impl FnOnce() -> Option<Alignment>,
    ) -> Option<Captures<Match>> {
        if let Some(verifier @ Verifier { rigid: Some(rigid), .. }) = verifier {
            return self.of_rigid(verifier, rigid, text, hit);
        }
        let exact = (hit.cost == 0)
            .then(|| self.groups.exact(text, Span { start: hit.start, end: hit.end }));
        if let Some(exact) = exact.flatten() {
            return Some(exact.map(|Span { start, end }| Match { start, end, cost: 0 }));
        }
        let alignment = align()?;
        let columns = alignment.edits();
        let offset = |column: usize| columns.get(column).map_or(hit.end, |edit| edit.text.start);
        let edges = self.edges(text, &alignment, offset)?;
        Some(self.groups.from_edges(&edges, |first, last| Match {
            start: offset(first),
            end: offset(last),
            cost: columns[first..last].iter().map(|edit| edit.cost).sum(),
        }))
    }

    fn of_rigid(
        &self,
        verifier: &Verifier,
        rigid: &Rigid,
        bytes: &[u8],
        hit: Match,
    ) -> Option<Captures<Match>> {
        let edges = self.rigid_edges.get_or_init(|| {
            let (mut edges, mut before) = (vec![usize::MAX; 2 * self.groups.count()], 0);
            for step in &self.groups.program().steps {
                match *step {
                    Step::Save(edge) => edges[edge as usize] = before,
                    step => before += usize::from(matches!(step, Step::Symbol(_))),
                }
            }
            edges[..2].copy_from_slice(&[0, before]);
            edges
        });
        let text = verifier.text(Window::whole(bytes));
        bytes
            .get(hit.range())
            .filter(|_| text.alphabet().encoding().floor(bytes, hit.start) == hit.start)?;
        let fit = rigid
            .fit(verifier.model(), text, hit.start)
            .filter(|fit| fit.offset(rigid.len()) == hit.end)?;
        Some(self.groups.from_edges(edges, |first, last| fit.part(first..last)))
    }

    /// The columns before the start and before the end of each group.
    fn edges(
        &self,
        text: &[u8],
        alignment: &Alignment,
        offset: impl Fn(usize) -> usize,
    ) -> Option<Vec<usize>> {
        let counted = self
            .counted
            .get_or_init(|| Counted::new(self.groups.program().clone(), self.allowance));
        let (pattern, columns) = (&*counted.program.pattern, alignment.edits());
        let alphabet = pattern.alphabet();
        let mut edges = vec![usize::MAX; 2 * self.groups.count()];
        edges[..2].copy_from_slice(&[0, columns.len()]);
        let (mut branches, mut tried) = (Vec::with_capacity(32), FxHashSet::default());
        branches.push(Branch::Try(0, 0));
        loop {
            let (state, done) = match branches.pop()? {
                Branch::Try(state, done) => (state, done),
                Branch::Restore(edge, value) => {
                    edges[edge] = value;
                    continue;
                }
            };
            let (at, column) = (counted.step(state), columns.get(done));
            let is_extra = column.is_some_and(|column| column.kind == EditKind::Extra);
            // Ways only part at a fork or an extra symbol, so only there need they be remembered.
            if (is_extra || matches!(at.step, Step::Fork(_))) && !tried.insert((state, done)) {
                continue;
            }
            // An extra symbol is left outside the groups where it can be: taken before one starts, and
            // otherwise as late as possible.
            let extra = is_extra
                .then(|| counted.edited(at, EditKind::Extra))
                .flatten()
                .map(|to| Branch::Try(to, done + 1));
            let (first, last) = if matches!(at.step, Step::Save(edge) if edge % 2 == 0) {
                (extra, None)
            } else {
                (None, extra)
            };
            branches.extend(last);
            match (at.step, column) {
                (Step::Accept, None) => return Some(edges),
                (Step::Symbol(set), Some(column)) if !is_extra => {
                    let symbol =
                        alphabet.encoding().first(&alignment.word()[column.word.clone()])?.0;
                    let to = match column.kind {
                        _ if !pattern.sets()[set.index()].contains(symbol.0) => None,
                        EditKind::Same => Some(counted.next(at)),
                        kind => counted.edited(at, kind),
                    };
                    branches.extend(to.map(|to| Branch::Try(to, done + 1)));
                }
                (Step::Fork(steps), _) => branches.extend(
                    steps.iter().rev().map(|&step| Branch::Try(counted.jump(at, step), done)),
                ),
                (Step::Look(look), _) => {
                    let context = Window::whole(text).context(pattern, offset(done));
                    let holds = pattern.contexts().looks(context).contains(look);
                    branches.extend(holds.then(|| Branch::Try(counted.next(at), done)));
                }
                (Step::Save(edge), _) => {
                    let old = std::mem::replace(&mut edges[edge as usize], done);
                    branches.extend([
                        Branch::Restore(edge as usize, old),
                        Branch::Try(counted.next(at), done),
                    ]);
                }
                (Step::Enter(_) | Step::Leave, _) => {
                    branches.push(Branch::Try(counted.next(at), done))
                }
                _ => {}
            }
            branches.extend(first);
        }
    }
}
