//! The groups of an approximate match, which are read off its alignment.
//!
//! `(\d+)-(\d+)` at k = 1 matches `12_34`, whose alignment has the word `12-34` and one wrong
//! symbol. The alignment fixes the word and the places of its edits. A backtracking search then
//! matches that word with the pattern, with the preferences of an exact search and within the
//! parts' budgets. It finds `12` and `34`.
//!
//! Each state is tried at most once at each column of the alignment, so the time is linear in the
//! span.

use crate::costs::EditKind;
use crate::model::{Allowance, Counted, Match};
use crate::verify::{Alignment, Edit, HammingRow, Verifier};
use automaton_core::kernel::{Crossed, Encoding, Groups, Pace, SetId, Step, Symbol, Window};
use automaton_core::{Captures, Expr, Options, Span};
use rustc_hash::FxHashSet;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

pub(crate) struct AlignedGroups {
    groups: Groups,
    allowance: Allowance,
    counted: OnceLock<Counted>,
    /// For a [`HammingRow`], the positions before each edge of a group.
    hamming_edges: OnceLock<Vec<usize>>,
}

enum Branch {
    /// Goes on from a state, after so many columns.
    Try(u32, usize),
    /// Gives an edge of a group back the value that it had.
    Restore(usize, usize),
    /// Forgets the last look-around that was crossed.
    Uncross,
}

/// What one column of an alignment, or one symbol that hangs over, asks of the pattern. Most
/// demands have a symbol. That is the text's symbol where it must be a member of the position's
/// set, and otherwise the word's.
#[derive(Clone, Copy, PartialEq)]
enum Demand {
    Same(u32),
    Extra,
    /// A wrong or a missing symbol, or the first column of a swap or of a pair of strings.
    Edited(EditKind, u32),
    /// A later column of a swap or of a pair of strings. `Later` takes a position of the pattern,
    /// and `Surplus` only a symbol of the text.
    Later(u32),
    Surplus,
    Hung(u32),
}

/// The demands of an alignment, in order. A demand that edits a symbol of the text comes with that
/// symbol, because a part's test, as in `{s<=1:[0-9]}`, must hold it.
fn demands(alignment: &Alignment, text: &[u8], encoding: Encoding) -> Vec<(Demand, Option<u32>)> {
    let ((before, after), mut word) = (alignment.overhang(), alignment.word());
    let mut next = || {
        let (symbol, len) = encoding.first(word).expect("the word has a symbol for each column");
        word = &word[len..];
        symbol.0
    };
    let read = |symbol: Option<(Symbol, usize)>| symbol.unwrap_or((Symbol::INVALID, 0)).0.0;
    let mut all = Vec::with_capacity(before + alignment.columns().len() + after);
    all.extend((0..before).map(|_| (Demand::Hung(next()), None)));
    for Edit { kind, text: Range { start, end }, place_in_pair, .. } in alignment.columns() {
        let demand = match (all.last(), kind, (kind != EditKind::Extra).then(&mut next)) {
            (_, _, symbol) if place_in_pair > Some(0) => {
                symbol.map_or(Demand::Surplus, Demand::Later)
            }
            (_, _, None) => Demand::Extra,
            (Some((Demand::Edited(EditKind::Swapped, _), _)), ..) => {
                Demand::Later(read(encoding.last(&text[..start])))
            }
            (_, EditKind::Swapped, _) => Demand::Edited(kind, read(encoding.first(&text[end..]))),
            (_, EditKind::Same, _) => Demand::Same(read(encoding.first(&text[start..]))),
            (_, _, Some(symbol)) => Demand::Edited(kind, symbol),
        };
        let is_edited = kind != EditKind::Same && start < end;
        all.push((demand, is_edited.then(|| read(encoding.first(&text[start..])))));
    }
    all.extend((0..after).map(|_| (Demand::Hung(next()), None)));
    all
}

impl AlignedGroups {
    pub fn new(expr: &Expr, options: &Options, allowance: Allowance) -> Self {
        Self {
            groups: Groups::new(expr, options),
            allowance,
            counted: OnceLock::new(),
            hamming_edges: OnceLock::new(),
        }
    }

    pub fn names(&self) -> &[Option<Arc<str>>] {
        self.groups.names()
    }

    /// The groups of a hit. `align` gives the hit's alignment, and is not called for an exact
    /// match.
    pub fn find(
        &self,
        verifier: Option<&Verifier>,
        text: &[u8],
        hit: Match,
        align: impl FnOnce() -> Option<Alignment>,
    ) -> Option<Captures<Match>> {
        if let Some(verifier @ Verifier { hamming: Some(hamming), .. }) = verifier {
            return self.of_hamming_row(verifier, hamming, text, hit);
        }
        let exact = (hit.cost == 0)
            .then(|| self.groups.exact(text, Span { start: hit.start, end: hit.end }));
        if let Some(exact) = exact.flatten() {
            return Some(exact.map(|Span { start, end }| Match { start, end, cost: 0 }));
        }
        let alignment = align()?;
        let (edits, (before, after)) = (alignment.edits(), alignment.overhang());
        let edit_at = |column: usize| column.saturating_sub(before).min(edits.len());
        let offset =
            |column: usize| edits.get(edit_at(column)).map_or(hit.end, |edit| edit.text.start);
        let (window, mut crossed) = (Window::whole(text).numbered(), Vec::new());
        let mut edges = self.edges(&window, &alignment, offset, &mut crossed)?;
        for [first, last] in edges.as_chunks_mut().0.iter_mut().skip(1) {
            let end = before + edits.len();
            if *first < before && *last <= before || *first >= end && *last > end {
                *last = usize::MAX;
            }
        }
        let whole = before + edits.len() + after;
        if let Some(look_arounds) = self.groups.look_arounds() {
            // A group within look-around has no columns. Its edges are offsets, counted on from
            // past the last column.
            let mut within = vec![usize::MAX; edges.len()];
            look_arounds.set_edges(&window, crossed, &mut within);
            edges
                .iter_mut()
                .zip(within)
                .for_each(|(edge, at)| *edge = at.saturating_add(whole + 1).min(*edge));
        }
        let offset = |edge: usize| edge.checked_sub(whole + 1).unwrap_or_else(|| offset(edge));
        Some(self.groups.from_edges(&edges, |first, last| Match {
            start: offset(first),
            end: offset(last),
            cost: match (first, last) {
                // A group that holds all the word has all its cost.
                (0, _) if last == whole => alignment.cost().unwrap_or_default(),
                _ => edits[edit_at(first)..edit_at(last)].iter().map(|edit| edit.cost).sum(),
            },
        }))
    }

    /// The bytes of each group in the word of an alignment.
    pub fn in_word(&self, text: &[u8], hit: Match, alignment: &Alignment) -> Option<Captures> {
        let (edits, before) = (alignment.edits(), alignment.overhang().0);
        let edit = |column: usize| edits.get(column.saturating_sub(before));
        let in_text = |column: usize| edit(column).map_or(hit.end, |edit| edit.text.start);
        let edges =
            self.edges(&Window::whole(text).numbered(), alignment, in_text, &mut Vec::new())?;
        let encoding = self.groups.program().pattern.alphabet().encoding();
        // Each column has one symbol of the word, unless it is extra.
        let offset = |column: usize| {
            let symbols = (0..column)
                .filter(|&at| at < before || edit(at).is_none_or(|it| it.kind != EditKind::Extra));
            symbols.fold(0, |at, _| encoding.ceil(alignment.word(), at + 1))
        };
        Some(
            self.groups
                .from_edges(&edges, |first, last| Span { start: offset(first), end: offset(last) }),
        )
    }

    fn of_hamming_row(
        &self,
        verifier: &Verifier,
        hamming: &HammingRow,
        bytes: &[u8],
        hit: Match,
    ) -> Option<Captures<Match>> {
        let edges = self.hamming_edges.get_or_init(|| {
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
        let fit = hamming
            .fit(verifier.model(), text, hit.start)
            .filter(|fit| fit.offset(hamming.len()) == hit.end)?;
        Some(self.groups.from_edges(edges, |first, last| fit.part(first..last)))
    }

    /// For each group, the number of columns before its start and before its end. `crossed` gets
    /// the look-arounds that the match passes.
    fn edges(
        &self,
        text: &Window<'_>,
        alignment: &Alignment,
        offset: impl Fn(usize) -> usize,
        crossed: &mut Vec<Crossed>,
    ) -> Option<Vec<usize>> {
        let counted = self
            .counted
            .get_or_init(|| Counted::new(self.groups.program().clone(), self.allowance));
        let pattern = &*counted.program.pattern;
        let columns = demands(alignment, text.bytes, pattern.alphabet().encoding());
        // The pattern's table answers most such questions, without a search of the set's ranges.
        let can_spell = |set: SetId, symbol: u32| {
            pattern.holds(set, pattern.alphabet().class_of(Symbol(symbol)))
                || pattern.sets()[set.index()].can_spell(symbol)
        };
        let mut edges = vec![usize::MAX; 2 * self.groups.count()];
        edges[..2].copy_from_slice(&[0, columns.len()]);
        let (mut branches, mut tried) = (Vec::with_capacity(32), FxHashSet::default());
        branches.push(Branch::Try(0, 0));
        let mut pace = Pace::default();
        loop {
            pace.step();
            let (mut state, mut done) = match branches.pop()? {
                Branch::Try(state, done) => (state, done),
                Branch::Restore(edge, value) => {
                    edges[edge] = value;
                    continue;
                }
                Branch::Uncross => {
                    crossed.pop();
                    continue;
                }
            };
            let mut at = counted.step(state);
            // Most columns are a symbol at a position that holds it, and leave no other way to try.
            while let (Step::Symbol(set), Some(&(Demand::Same(symbol), _))) =
                (at.step, columns.get(done))
                && can_spell(set, symbol)
            {
                pace.step();
                (state, done) = (counted.next(at), done + 1);
                at = counted.step(state);
            }
            let (column, edited) = columns.get(done).copied().unzip();
            let passes = edited
                .flatten()
                .is_none_or(|symbol| counted.tests(at).iter().all(|test| test.contains(symbol)));
            if column == Some(Demand::Surplus) {
                branches.extend(passes.then_some(Branch::Try(state, done + 1)));
                continue;
            }
            let is_extra = column == Some(Demand::Extra);
            let is_in_pair = matches!(column, Some(Demand::Later(_)));
            // Paths only divide at a fork or an extra symbol, so only there need a visit be
            // remembered.
            if (is_extra || matches!(at.step, Step::Fork(_))) && !tried.insert((state, done)) {
                continue;
            }
            // An extra symbol is left outside the groups where it can be: taken before one starts,
            // and otherwise as late as possible.
            let extra = (is_extra && passes)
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
                (Step::Symbol(set), Some(column)) if passes => {
                    let (symbol, to) = match column {
                        Demand::Extra | Demand::Surplus => (None, None),
                        Demand::Edited(kind, symbol) => (Some(symbol), counted.edited(at, kind)),
                        Demand::Same(symbol) | Demand::Later(symbol) | Demand::Hung(symbol) => {
                            (Some(symbol), Some(counted.next(at)))
                        }
                    };
                    let holds = symbol.is_some_and(|symbol| can_spell(set, symbol));
                    branches.extend(to.filter(|_| holds).map(|to| Branch::Try(to, done + 1)));
                }
                (Step::Look(_) | Step::Enter(_) | Step::Leave, _) if is_in_pair => {}
                (Step::Fork(steps), _) => branches.extend(
                    steps.iter().rev().map(|&step| Branch::Try(counted.jump(at, step), done)),
                ),
                (Step::Look(look), _) => {
                    let mut beside = columns[done.saturating_sub(1)..].iter().take(1 + done.min(1));
                    let holds = match look.look_around().zip(self.groups.look_arounds()) {
                        _ if beside.any(|column| matches!(column.0, Demand::Hung(_))) => true,
                        Some((number, look_arounds)) => {
                            crossed.push((at.step, offset(done)));
                            branches.push(Branch::Uncross);
                            look_arounds.holds(text, number, offset(done))
                        }
                        None => pattern
                            .contexts()
                            .looks(text.context(pattern, offset(done)))
                            .contains(look),
                    };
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
