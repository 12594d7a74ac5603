//! REShortSearch and UpdateStart (Algorithms 1 and 2 of the paper), in O(mn) time and O(m) space
//! (Theorem 1).
//!
//! Each state of the Thompson automaton carries the latest offset from which the text leads to it.
//! When the accepting state gets one, that is a shortest match, and every start up to it is
//! forgotten, since a longer match from there would hold this one.
//!
//! For `a.*b` in `aabb`, the second `a` replaces the start 0 by 1. The first `b` gives the match
//! `1..3`, and both starts are forgotten, so the second `b` gives nothing.

use automaton_core::Span;
use automaton_core::kernel::{
    ClassId, ContextId, Look, LookSet, Pattern, Scan, SetId, Window, tally,
};
use std::sync::Arc;
use thompson::Nfa;
use thompson::kernel::Move;

/// Where a partial match began, if one did. A later start is greater, and all are above `NONE`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Start(usize);

impl Start {
    pub(crate) const NONE: Self = Self(0);

    #[inline]
    pub(crate) fn at(offset: usize) -> Self {
        Self(offset + 1)
    }

    #[inline]
    pub(crate) fn offset(self) -> Option<usize> {
        self.0.checked_sub(1)
    }

    /// The start as a word of a key, and back.
    pub(crate) fn to_word(self) -> u64 {
        self.0 as u64
    }

    pub(crate) fn from_word(word: u64) -> Self {
        Self(word as usize)
    }

    /// This start, unless a match that began at `matched` has made it useless.
    #[inline]
    pub(crate) fn after(self, matched: Start) -> Self {
        if self > matched { self } else { Self::NONE }
    }
}

/// The paper's `Start`, for the state that each position enters. The other states are worked out
/// afresh at each offset.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Starts(pub Vec<Start>);

impl Clone for Starts {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }

    fn clone_from(&mut self, source: &Self) {
        self.0.clone_from(&source.0);
    }
}

/// An ε-transition, which an assertion may guard.
#[derive(Clone, Copy, Debug)]
struct EpsilonEdge {
    from: u32,
    to: u32,
    guard: Option<Look>,
}

/// The transition of one position.
#[derive(Clone, Copy, Debug)]
struct SymbolEdge {
    from: u32,
    to: u32,
    set: SetId,
}

/// The paper's kernel.
#[derive(Clone, Debug)]
pub(crate) struct ShortSearch {
    pattern: Arc<Pattern>,
    states: usize,
    /// In the topological order of the states that they enter.
    epsilon_edges: Vec<EpsilonEdge>,
    symbol_edges: Vec<SymbolEdge>,
    /// Two if there is a back transition, since a path without a cycle takes at most one (Lemma 1).
    passes: usize,
}

impl ShortSearch {
    pub(crate) const NAME: &str = "shortest paper";

    pub(crate) fn new(nfa: &Nfa) -> Self {
        let pattern = nfa.pattern().clone();
        let (mut epsilon_edges, mut symbol_edges) = (Vec::new(), Vec::new());
        for edge in nfa.edges() {
            let (from, to) = (edge.from.index() as u32, edge.to.index() as u32);
            match edge.label {
                Move::Epsilon => epsilon_edges.push(EpsilonEdge { from, to, guard: None }),
                Move::Look(look) => epsilon_edges.push(EpsilonEdge { from, to, guard: Some(look) }),
                Move::Symbol(position) => {
                    let set = pattern.positions()[position.index()];
                    symbol_edges.push(SymbolEdge { from, to, set });
                }
            }
        }
        let passes = if epsilon_edges.iter().any(|edge| edge.to < edge.from) { 2 } else { 1 };
        Self { pattern, states: nfa.states().len(), epsilon_edges, symbol_edges, passes }
    }

    pub(crate) fn table_bytes(&self) -> usize {
        size_of_val(&self.epsilon_edges[..]) + size_of_val(&self.symbol_edges[..])
    }

    /// Whether the empty string matches between some two symbols.
    pub(crate) fn matches_empty(&self) -> bool {
        let (cold, mut all) = (self.cold(), self.scratch());
        let mut contexts = self.pattern.contexts().all().iter();
        contexts.any(|&looks| self.close(&cold, &mut all, Start::at(0), looks) != Start::NONE)
    }

    pub(crate) fn pattern(&self) -> &Pattern {
        &self.pattern
    }

    /// Crosses `offset` and the symbol after it. Returns the start of the shortest match that ends
    /// at `offset`.
    #[inline]
    pub(crate) fn step(
        &self,
        starts: &mut Starts,
        all: &mut [Start],
        offset: usize,
        context: ContextId,
        class: ClassId,
    ) -> Start {
        let matched =
            self.close(starts, all, Start::at(offset), self.pattern.contexts().looks(context));
        self.consume(starts, all, class, matched);
        matched
    }

    /// Lines 5 to 15 of UpdateStart: spreads the starts over ε-transitions into `all`, which has
    /// one start for each state. Returns the start of the accepting state.
    #[inline]
    fn close(&self, starts: &Starts, all: &mut [Start], begun: Start, looks: LookSet) -> Start {
        all.fill(Start::NONE);
        all[0] = begun;
        for (edge, &start) in self.symbol_edges.iter().zip(&starts.0) {
            all[edge.to as usize] = start;
        }
        for _ in 0..self.passes {
            for edge in &self.epsilon_edges {
                if edge.guard.is_none_or(|look| looks.contains(look)) {
                    all[edge.to as usize] = all[edge.to as usize].max(all[edge.from as usize]);
                }
            }
        }
        all[self.states - 1]
    }

    /// Lines 16 to 23 of UpdateStart, with lines 12 to 16 of REShortSearch.
    #[inline]
    fn consume(&self, starts: &mut Starts, all: &[Start], class: ClassId, matched: Start) {
        for (edge, start) in self.symbol_edges.iter().zip(&mut starts.0) {
            let from = all[edge.from as usize].after(matched);
            *start = if self.pattern.holds(edge.set, class) { from } else { Start::NONE };
        }
    }
}

impl Scan for ShortSearch {
    type Hit = Span;
    type State = Starts;
    type Scratch = Vec<Start>;

    fn cold(&self) -> Starts {
        Starts(vec![Start::NONE; self.symbol_edges.len()])
    }

    fn scratch(&self) -> Vec<Start> {
        vec![Start::NONE; self.states]
    }

    fn scan(
        &self,
        starts: &mut Starts,
        all: &mut Vec<Start>,
        window: Window<'_>,
        hits: &mut Vec<Span>,
    ) {
        tally::note(Self::NAME, None);
        window.walk(&self.pattern, |end, context, class| {
            let matched = self.step(starts, all, end, context, class);
            hits.extend(matched.offset().map(|start| Span { start, end }));
        });
    }
}

/// The search for the shortest match that starts where the scan does.
pub(crate) struct FromStart(pub ShortSearch);

impl Scan for FromStart {
    type Hit = Span;
    /// The starts, and whether the first step is still to come.
    type State = (Starts, bool);
    type Scratch = Vec<Start>;

    fn cold(&self) -> Self::State {
        (self.0.cold(), true)
    }

    fn scratch(&self) -> Vec<Start> {
        self.0.scratch()
    }

    fn scan(
        &self,
        (starts, is_first): &mut Self::State,
        all: &mut Vec<Start>,
        window: Window<'_>,
        hits: &mut Vec<Span>,
    ) {
        let pattern = self.0.pattern();
        window.walk_while(pattern, |end, context, class| {
            let begun = if std::mem::take(is_first) { Start::at(end) } else { Start::NONE };
            let matched = self.0.close(starts, all, begun, pattern.contexts().looks(context));
            self.0.consume(starts, all, class, matched);
            hits.extend(matched.offset().map(|start| Span { start, end }));
            starts.0.iter().any(|&start| start != Start::NONE)
        });
    }
}
