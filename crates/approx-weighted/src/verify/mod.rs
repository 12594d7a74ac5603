//! The exact answers about a stretch of text: where its matches start, and how they align.
//!
//! A scan for `colou?r` at k = 1 says only that a match ends at offset 8 of `a collor`, at a cost
//! of 1. A verifier reads back from there to find that the match starts at 2. If asked, it then
//! reads the span forwards to find that one `l` is extra.
//!
//! The [general verifier](general) takes every pattern and all costs. It finds starts by a [sweep],
//! and alignments by a [traceback]. The other verifiers give the same answers sooner, ties
//! included, and decline what they don't know:
//!
//! | Module | It takes |
//! | --- | --- |
//! | [`lazy`] | any pattern without look-around, by remembering the general verifier's steps |
//! | [`band`] | a chain, by Myers' bit vectors |
//! | [`overhang`] | a chain that may hang over an edge |
//! | [`hamming`] | a row whose parts allow only wrong symbols |
//! | [`anchored`] | the starts of a pattern that begins with `^` |
//! | [`vectors`] | the starts of a long pattern, or of a member of a set |
//! | [`gaps`] | the starts of a pattern with a long gap |
//!
//! A dictionary has no pattern compiled for each word, and so has a verifier of its own: [`waves`].

mod align;
mod alignment;
mod anchored;
mod band;
mod candidates;
mod diagonals;
mod distance;
mod gaps;
mod general;
mod hamming;
mod lazy;
mod overhang;
mod quick;
mod sweep;
mod traceback;
mod vectors;
mod waves;

pub(crate) use alignment::Speller;
pub use alignment::{Alignment, Edit};
pub(crate) use anchored::AtStart;
pub(crate) use band::Band;
pub(crate) use candidates::{Candidate, Candidates, EndRange};
pub(crate) use gaps::LongGaps;
pub(crate) use hamming::HammingRow;
pub(crate) use lazy::{EndsDfa, LazyEnds, LazySweep, LazyTraceback, StepInput};
pub(crate) use overhang::OverhangMyers;
pub(crate) use quick::Quick;
pub(crate) use vectors::{CounterColumn, OnMatch, Run, Runner, VectorCounters, VectorVerifier};
pub(crate) use waves::{Price, Reached, Waves};

use crate::model::{Direction, Graph, Graphs, Match, Model, Reach, Text, Ties};
use automaton_core::kernel::{Attempts, ClassId, LookArounds, Pooled, Symbol, Window};
use general::Frontier;
use quick::{Column, Declined, QuickScratch, Task};
use std::ops::Range;
use std::sync::Arc;
use sweep::{Origins, Sweep};
use traceback::Traceback;

/// All the verifiers of one pattern.
pub(crate) struct Verifier {
    pub graphs: Graphs,
    pub ties: Ties,
    pub reach: Reach,
    /// The quick verifiers, in the order in which they are asked.
    pub quick: Vec<Arc<dyn Quick>>,
    /// Whether the first quick verifier can tell a match's start from its end, without reading the
    /// match.
    pub knows_starts: bool,
    /// The first quick verifier again, if it is for Hamming distance. It also gives ends and
    /// groups.
    pub hamming: Option<Arc<HammingRow>>,
    /// The vector counters, if they are to find the starts. They suit a pattern whose steps would
    /// seldom repeat in a lazy DFA.
    pub vectors: Option<Arc<VectorVerifier>>,
    /// By direction, the lazy DFA for a scan that runs the general verifier itself.
    pub lazy_ends: [LazyEnds; 2],
    /// The lazy DFA for the general verifier's sweeps.
    pub lazy_sweep: Option<LazySweep>,
    /// With overhang or edits of several columns: the verifiers of the same search without them,
    /// which align a span that needs neither.
    pub plain: Option<Arc<Verifier>>,
    /// The first quick verifier again, if it knows overhang. It also gives the ends at the edges of
    /// the text.
    pub overhang: Option<Arc<OverhangMyers>>,
    /// The same pattern with loops for its long gaps, which is asked first.
    pub long_gaps: Option<Box<LongGaps>>,
    pub look_arounds: Option<Arc<LookArounds>>,
    /// In an exact search for the first match or with look-around, the core chooses the spans.
    pub attempts: Option<Box<Attempts>>,
}

/// Working memory, which serves any pattern.
#[derive(Debug, Default)]
pub(crate) struct VerifierScratch {
    quick: QuickScratch,
    column: CounterColumn,
    narrow: Frontier<u64>,
    wide: Frontier<u128>,
    traceback: Traceback,
    found: Candidates,
    /// The classes of a span that is being aligned, and its columns, the last first.
    classes: Vec<ClassId>,
    columns: Vec<Column>,
}

impl Verifier {
    #[inline]
    pub fn model(&self) -> &Arc<Model> {
        &self.graphs.model
    }

    #[inline]
    pub fn text<'a>(&'a self, window: Window<'a>) -> Text<'a> {
        let look_arounds = self.look_arounds.as_deref();
        let window = if look_arounds.is_some() { window.numbered() } else { window };
        Text { pattern: &self.model().pattern, window, look_arounds }
    }

    /// The graph for a scan from left to right, and this thread's remembered steps on that graph.
    #[inline]
    pub fn forward_steps(&self) -> (&Graph, Pooled<'_, EndsDfa>) {
        let graph = self.graphs.get(Direction::Forward);
        (graph, self.lazy_ends[Direction::Forward as usize].get(graph))
    }

    /// Whether no match crosses a `\n`.
    pub fn is_by_lines(&self) -> bool {
        self.model().pattern.alphabet().class_of(Symbol(b'\n'.into())) == ClassId::EDGE
    }

    /// The cost of a whole text, or `None` if that is above k. It declines unless a quick verifier
    /// or the text's length gives the answer.
    #[inline]
    pub fn whole(&self, text: &[u8]) -> Result<Option<u32>, Declined> {
        self.quick.first().ok_or(Declined).and_then(|quick| quick.whole(text)).or_else(|Declined| {
            let lengths = self.reach.shortest..=self.reach.longest.unwrap_or(usize::MAX);
            if lengths.contains(&text.len()) { Err(Declined) } else { Ok(None) }
        })
    }

    #[inline]
    fn task<'a>(&'a self, text: Text<'a>, bytes: Range<usize>, max_cost: u32) -> Task<'a> {
        Task {
            graphs: &self.graphs,
            text,
            bytes,
            max_cost,
            counts_gaps: self.ties == Ties::FewestGaps,
        }
    }

    fn pass<'a>(&'a self, text: Text<'a>, (direction, limit): (Direction, usize)) -> Sweep<'a> {
        Sweep { graph: self.graphs.get(direction), direction, text, limit, ties: self.ties }
    }

    /// Runs a [sweep] in a direction, up to a limit. Matches begin in `stretches`, which are as for
    /// [`Origins`]. At each offset that the sweep reaches, the best match is added to `found`,
    /// which must be empty.
    pub fn sweep(
        &self,
        scratch: &mut VerifierScratch,
        text: Text<'_>,
        toward: (Direction, usize),
        stretches: impl Iterator<Item = [usize; 2]> + Clone,
        found: &mut Candidates,
    ) {
        let (sweep, max_cost) = (self.pass(text, toward), found.max_cost);
        if let Some(lazy_sweep) = &self.lazy_sweep {
            if lazy_sweep.run(&sweep, &mut Origins::new(&mut stretches.clone()), found).is_ok() {
                return;
            }
            found.restart(max_cost, found.only_cheapest);
        }
        let mut stretches = stretches;
        let mut origins = Origins::new(&mut stretches);
        match origins.first().is_none_or(|first| sweep.has_room::<u64>(first)) {
            true => sweep.run(&mut scratch.narrow, &mut origins, found),
            false => sweep.run(&mut scratch.wide, &mut origins, found),
        }
    }

    /// Finds the matches within `bytes` that have these ends and a cost that `found` allows. For
    /// each start that may be chosen, at least its best match is found. They come roughly from
    /// right to left.
    pub fn starts(
        &self,
        scratch: &mut VerifierScratch,
        text: Text<'_>,
        bytes: Range<usize>,
        ends: &[EndRange],
        found: &mut Candidates,
    ) {
        let max_cost = found.max_cost;
        if let Some(gaps) = self.long_gaps.as_ref().filter(|_| self.vectors.is_none()) {
            if gaps.find_starts(scratch, text, bytes.clone(), ends, found).is_ok() {
                return;
            }
            found.restart(max_cost, true);
        }
        let cheap = ends.iter().rev().filter(|ends| ends.cost <= max_cost);
        let clipped = cheap.map(|ends| [ends.last.min(bytes.end), ends.first.max(bytes.start)]);
        let is_quick = self.knows_starts || self.vectors.is_none();
        if is_quick && self.each_alone(&mut scratch.quick, text, bytes.start, ends, found).is_ok() {
            return;
        }
        found.restart(max_cost, true);
        if let Some(vectors) = &self.vectors {
            let counters = (&*vectors.runner, &mut scratch.column);
            if self.starts_by_vectors(counters, text, bytes.start, clipped.clone(), found).is_ok() {
                return;
            }
            found.restart(max_cost, true);
        }
        self.sweep(scratch, text, (Direction::Backward, bytes.start), clipped, found);
    }

    /// Runs a quick verifier backwards from each end by itself. In a long repeat one sweep for all
    /// the ends would be quicker, and there this soon declines.
    #[inline]
    fn each_alone(
        &self,
        scratch: &mut QuickScratch,
        text: Text<'_>,
        floor: usize,
        ends: &[EndRange],
        found: &mut Candidates,
    ) -> Result<(), Declined> {
        let (Some(first), Some(last)) = (ends.first(), ends.last()) else { return Ok(()) };
        // A sweep finds at most one match for each offset. Runs from single ends may find the same
        // starts many times over.
        let (max_cost, most_found) = (found.max_cost, last.last - first.first + 1024);
        // The budget is about the time of a sweep, in steps of one machine word. A sweep takes
        // several of those for each live state.
        let cells = self.model().cells.len();
        scratch.budget = (last.last - first.first + 4 * cells + 64).saturating_mul(16 + cells / 8);
        for &EndRange { first, last: end, cost } in
            ends.iter().rev().filter(|ends| ends.cost <= max_cost)
        {
            if first < end || found.list.len() > most_found {
                return Err(Declined);
            }
            let task = self.task(text, floor..end, found.max_cost);
            let mut push = |start, symbols, cost| {
                if cost <= found.max_cost {
                    let rank = if self.ties == Ties::Shortest { symbols } else { 0 };
                    found.push(Candidate::new(Match { start, end, cost }, rank));
                }
            };
            self.quick
                .iter()
                .find_map(|quick| quick.starts(&task, cost, scratch, &mut push).ok())
                .ok_or(Declined)?;
        }
        Ok(())
    }

    /// An offset, not below `floor`, before which no match starts that reaches `at`.
    pub fn earliest(
        &self,
        scratch: &mut VerifierScratch,
        text: Text<'_>,
        floor: usize,
        at: usize,
    ) -> usize {
        match self.reach.longest.map(|bytes| bytes / text.alphabet().encoding().widest()) {
            Some(0) => at,
            Some(symbols) => text.skip_back(floor, at, symbols).unwrap_or(floor),
            None => self.farthest(scratch, text, (Direction::Backward, floor), at),
        }
    }

    /// An offset, in a direction and up to a limit, that no match which crosses `at` goes beyond.
    pub fn farthest(
        &self,
        scratch: &mut VerifierScratch,
        text: Text<'_>,
        toward: (Direction, usize),
        at: usize,
    ) -> usize {
        if let Some(vectors) = &self.vectors {
            return vectors.reach().farthest(text, toward, at, usize::MAX);
        }
        let sweep = self.pass(text, toward);
        let known =
            self.lazy_sweep.as_ref().and_then(|lazy_sweep| lazy_sweep.farthest(&sweep, at).ok());
        known.unwrap_or_else(|| sweep.farthest(&mut scratch.narrow, at))
    }
}
