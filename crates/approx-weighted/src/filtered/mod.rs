//! The patterns of a set that share a prefilter.
//!
//! One pass over the text looks for the [factors](crate::filter::factors) of all the patterns.
//! Around the hits lie the [candidates]: stretches of text, each of which may hold matches of one
//! pattern. No match crosses the edge of its candidate, so each is verified by itself: by
//! [DFAs](exact) if its pattern is exact, and otherwise by the pattern's own [kernels](member). A
//! pattern therefore gives just what it gives alone.

mod candidates;
mod exact;
mod hits;
mod member;
mod members;
#[cfg(feature = "rayon")]
mod parallel;
mod scan;

pub(crate) use exact::ShortLiteral;
pub(crate) use hits::{FilteredHits, Reported};
pub(crate) use member::{Member, MemberKernel, MemberScratch};
pub(crate) use members::Members;
pub(crate) use scan::{BoundedEnds, LeastEnds};

use crate::filter::factors::{FactorReach, Symbols};
use crate::filter::index::FactorIndex;
use crate::model::{End, Match, SetMatch, Settings, Spec};
use crate::spans::Batches;
use automaton_core::kernel::{Encoding, Pool, Window, distinct};
use automaton_core::{Expr, Options};
use candidates::{CandidateRange, CandidateSearch};
use exact::ExactVerifiers;
use rustc_hash::FxHashMap;
use std::ops::Range;

/// A pattern, its index in the set, and its k.
#[derive(Clone)]
pub(crate) struct Listed {
    pub pattern: usize,
    pub expr: Expr,
    pub max_cost: Option<u32>,
    /// The least memory that it needs once it is compiled.
    pub bytes: usize,
}

impl Listed {
    pub fn spec<'a>(&'a self, options: Options, settings: &'a Settings) -> Spec<'a> {
        Spec { expr: &self.expr, max_cost: self.max_cost, options, settings }
    }
}

/// What the search must know of a member when one of its factors is met.
pub(crate) struct MemberFacts {
    /// The member's index in the set.
    pub pattern: usize,
    pub before: FactorReach,
    pub after: FactorReach,
    /// The most symbols in a match, if there is a bound and no look-around.
    pub longest: Option<u32>,
    pub verified_by: VerifiedBy,
    /// Roughly the processor cycles to verify one candidate.
    pub verify_cycles: usize,
}

/// What verifies a member's candidates. The first two serve exact patterns. For a pattern with
/// look-around, the DFAs only rule out the candidates that would not match even without it.
pub(crate) enum VerifiedBy {
    Comparing(ShortLiteral),
    Dfas,
    OwnKernels,
}

/// Patterns behind one index. They are its *members*, and are numbered from 0 in the order of the
/// set.
pub(crate) struct Filtered {
    pub entries: Vec<Listed>,
    facts: Vec<MemberFacts>,
    pub index: FactorIndex,
    options: Options,
    members: Members,
    /// The members are grouped by the symbols that they loop over before their factors. For each
    /// group, this has the farthest reach backwards of its members.
    reaches_back: Vec<FactorReach>,
    /// The most bytes in a match of a member that has a bound.
    longest: usize,
    work: Pool<FilteredScratch>,
}

/// The working memory of a search.
#[derive(Default)]
pub(crate) struct FilteredScratch {
    search: CandidateSearch,
    verifiers: Verifiers,
    /// The hits that have been found and not yet given out. An end is held as the empty span at its
    /// offset.
    found: Vec<SetMatch>,
    /// By member, roughly the processor cycles spent on candidates that held no match. Empty until
    /// there is a second block.
    wasted: Vec<usize>,
}

#[derive(Default)]
struct Verifiers {
    exact: ExactVerifiers,
    member: MemberScratch,
    batches: Batches,
}

impl Filtered {
    pub fn new(
        (entries, facts): (Vec<Listed>, Vec<MemberFacts>),
        index: FactorIndex,
        options: Options,
        members: Members,
    ) -> Self {
        let mut by_loops = FxHashMap::<Symbols, FactorReach>::default();
        for MemberFacts { before, .. } in &facts {
            by_loops
                .entry(before.looped)
                .and_modify(|all| *all = all.or(*before))
                .or_insert(*before);
        }
        let longest = facts.iter().filter_map(|facts| facts.longest).max().unwrap_or(0);
        Self {
            reaches_back: by_loops.into_values().collect(),
            longest: longest as usize * options.encoding().widest(),
            work: Pool::new(FilteredScratch::default),
            entries,
            facts,
            index,
            options,
            members,
        }
    }

    #[inline]
    fn encoding(&self) -> Encoding {
        self.options.encoding()
    }

    /// The most bytes that the index and the compiled members may grow to.
    pub fn most_bytes(&self) -> usize {
        self.index.bytes() + self.members.allowance
    }

    /// The members whose matches may have any length.
    pub fn unbounded(&self) -> impl Iterator<Item = usize> {
        (0..self.facts.len()).filter(|&member| self.facts[member].longest.is_none())
    }

    /// Calls `search` with the kernels of the pattern that has an index in the set, if that is a
    /// member.
    #[inline]
    pub fn with_pattern<T>(&self, pattern: usize, search: impl FnOnce(&Member) -> T) -> Option<T> {
        let member = self.entries.binary_search_by_key(&pattern, |entry| entry.pattern).ok()?;
        Some(self.with_member(member, search))
    }

    #[inline]
    fn with_member<T>(&self, member: usize, search: impl FnOnce(&Member) -> T) -> T {
        self.members.with(member, || self.entries[member].clone(), search)
    }

    /// Calls `each` with the spans within a candidate, in order, until that returns false.
    #[inline]
    fn spans_in(
        &self,
        verifiers: &mut Verifiers,
        window: Window<'_>,
        mut candidate: CandidateRange,
        mut each: impl FnMut(SetMatch) -> bool,
    ) {
        let facts = &self.facts[candidate.member];
        let mut each = |hit: Match| each(SetMatch::new(facts.pattern, hit));
        match &facts.verified_by {
            VerifiedBy::Comparing(literal) => {
                let (mut taken, offset) = (0, window.offset);
                for Range { start, end } in literal.places(window, candidate) {
                    if start >= taken {
                        taken = end;
                        if !each(Match { start: offset + start, end: offset + end, cost: 0 }) {
                            break;
                        }
                    }
                }
                return;
            }
            VerifiedBy::Dfas => {
                let source = (&self.entries[candidate.member].expr, &self.options);
                match verifiers.exact.spans(source, window, candidate, &mut each) {
                    Ok(()) => return,
                    Err(exact::GaveUp { at }) => candidate.start = at,
                }
            }
            VerifiedBy::OwnKernels => {}
        }
        let Verifiers { member: scratch, batches, .. } = verifiers;
        self.with_member(candidate.member, |member| {
            member.spans(scratch, batches, window, candidate.bytes(), each)
        });
    }

    /// Calls `each` with the ends within a candidate, in order.
    #[inline]
    fn ends_in(
        &self,
        verifiers: &mut Verifiers,
        window: Window<'_>,
        candidate: CandidateRange,
        each: impl FnMut(End),
    ) {
        let (Verifiers { exact, member: scratch, .. }, expr) =
            (verifiers, &self.entries[candidate.member].expr);
        match &self.facts[candidate.member].verified_by {
            VerifiedBy::Comparing(literal) => {
                let places = literal.places(window, candidate);
                places.map(|place| End { end: window.offset + place.end, cost: 0 }).for_each(each)
            }
            VerifiedBy::Dfas if !expr.has_look_around() => {
                exact.ends((expr, &self.options), window, candidate, each)
            }
            VerifiedBy::Dfas | VerifiedBy::OwnKernels => {
                self.with_member(candidate.member, |member| {
                    member.search(scratch, window, candidate.bytes())
                });
                scratch.ends.iter().copied().for_each(each);
            }
        }
    }

    /// The first span of the earliest pattern that has one, of the patterns with indices below
    /// `bound`.
    pub fn first(&self, window: Window<'_>, bound: usize) -> Option<SetMatch> {
        let FilteredScratch { search, verifiers, .. } = &mut *self.work.get();
        let (mut first, mut wanted) =
            (None, self.entries.partition_point(|entry| entry.pattern < bound));
        search.begin();
        while wanted > 0 && search.advance(self, window, &|member| member < wanted) {
            for &candidate in &search.closed {
                if candidate.member < wanted {
                    self.spans_in(verifiers, window, candidate, |hit| {
                        (first, wanted) = (Some(hit), candidate.member);
                        false
                    });
                }
            }
        }
        first
    }

    /// The indices of the patterns that have a match, in no order. The search stops once it has
    /// found `most` patterns.
    pub fn matching(&self, window: Window<'_>, most: usize) -> Vec<usize> {
        let FilteredScratch { search, verifiers, .. } = &mut *self.work.get();
        let (mut members, most) = (Vec::new(), most.min(self.entries.len()));
        search.begin();
        while members.len() < most
            && search.advance(self, window, &|member| members.binary_search(&member).is_err())
        {
            let known = members.len();
            for &candidate in &search.closed {
                if members.len() < most && members[known..].last() != Some(&candidate.member) {
                    // No member matches the empty string, so one that has an end has a span.
                    self.spans_in(verifiers, window, candidate, |_| {
                        members.push(candidate.member);
                        false
                    });
                }
            }
            members.sort_unstable();
        }
        members.iter_mut().for_each(|member| *member = self.entries[*member].pattern);
        members
    }

    /// The indices of the patterns that may have a match which starts where the window does,
    /// ascending.
    pub fn near_start(&self, window: Window<'_>) -> Vec<u32> {
        let (search, mut patterns) = (&mut self.work.get().search, Vec::new());
        search.begin();
        search.take_short_blocks();
        while search.advance(self, window, &|_| true) {
            let at_start =
                search.closed.iter().chain(&search.open).filter(|candidate| candidate.start == 0);
            patterns
                .extend(at_start.map(|candidate| self.entries[candidate.member].pattern as u32));
            if search.earliest_new() > 0 {
                break;
            }
        }
        distinct(patterns)
    }
}
