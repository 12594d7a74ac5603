//! The spans of an alternation, from the spans that each of its sources has alone.
//!
//! A source's own spans hide its other matches: in `ababa`, the first `aba` hides the one that
//! starts at its last letter. While the first span stands, that does no harm. But where another
//! source's span displaces it, the source is searched again in the text that is left free. So every
//! match is either known, or overlaps a known and better match of its own source.
//!
//! Searching again could add up to quadratic time, as with `ab|b.*` in `abab…`. Past a multiple of
//! the text, the rest is left to the one automaton.

use super::{Branches, ListEngine};
use crate::api::{Matches, SetMatches};
use crate::filtered::MemberScratch;
use crate::model::{Match, Precedence, SetMatch};
use crate::spans::Batches;
use automaton_core::kernel::{Window, tally};
use automaton_core::{Input, Search, Spans};
use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};
use std::iter::Peekable;
use std::ops::Range;

/// For each branch, the text may be searched again so many times over, with so many bytes to spare.
/// The allowance grows with the branches because the one automaton's time does too.
const WASTE: [usize; 2] = if cfg!(test) { [1, 1] } else { [2, 1 << 12] };

/// A key for sorting hits, of which the lesser is preferred. A hit's `pattern` is the number of its
/// source.
pub(super) type Order = (Precedence, usize);

#[inline]
pub(super) fn order(hit: &SetMatch) -> Order {
    (Match::from(*hit).precedence(0), hit.pattern)
}

enum ListSpans<'a> {
    Exact(Spans<'a>),
    Edited(Matches<'a>),
}

impl<'a> ListSpans<'a> {
    fn new(words: &'a ListEngine, input: Input<'a>) -> Self {
        match words {
            ListEngine::Exact(words) => Self::Exact(words.find_iter_in(input)),
            ListEngine::Edited(words) => Self::Edited(words.find_iter_in(input)),
        }
    }
}

impl Iterator for ListSpans<'_> {
    type Item = Match;

    #[inline]
    fn next(&mut self) -> Option<Match> {
        match self {
            Self::Exact(spans) => {
                spans.next().map(|it| Match { start: it.start, end: it.end, cost: 0 })
            }
            Self::Edited(spans) => spans.next(),
        }
    }
}

/// The spans that each source has alone, by their starts.
pub(super) struct SourceSpans<'a> {
    words: Option<Peekable<ListSpans<'a>>>,
    words_number: usize,
    others: Peekable<SetMatches<'a>>,
}

impl<'a> SourceSpans<'a> {
    pub fn new(branches: &'a Branches, input: Input<'a>) -> Self {
        Self {
            words: branches
                .words
                .as_ref()
                .map(|words| ListSpans::new(words, input.clone()).peekable()),
            words_number: branches.others.len(),
            others: branches.others.find_iter_in(input).peekable(),
        }
    }

    /// The next span, if it starts before an offset.
    #[inline]
    fn next_before(&mut self, limit: usize) -> Option<SetMatch> {
        let bound = self.others.peek().map_or(limit, |other| other.start.min(limit));
        let word = self.words.as_mut().and_then(|words| words.next_if(|word| word.start < bound));
        let word = word.map(|word| SetMatch::new(self.words_number, word));
        word.or_else(|| self.others.next_if(|other| other.start < limit))
    }

    /// In an exact search, the leftmost span, and of those the longest.
    pub fn first_exact(mut self) -> Option<Match> {
        let first = self.next()?;
        let rivals = std::iter::from_fn(|| self.next_before(first.start + 1));
        rivals.chain([first]).min_by_key(order).map(Match::from)
    }
}

impl Iterator for SourceSpans<'_> {
    type Item = SetMatch;

    #[inline]
    fn next(&mut self) -> Option<SetMatch> {
        self.next_before(usize::MAX)
    }
}

/// The spans of the alternation in one window.
pub(in crate::api) struct BranchSpans<'a> {
    branches: &'a Branches,
    window: Window<'a>,
    is_exact: bool,
    sources: SourceSpans<'a>,
    /// The first span of the next cluster, if it has been taken from the sources.
    next: Option<SetMatch>,
    /// The matches that are known, and are still to be chosen or dropped.
    pending: BinaryHeap<Reverse<Order>>,
    /// The spans that are still to be given out, from right to left. No later span starts before
    /// `floor`.
    ready: Vec<Match>,
    floor: usize,
    /// `wasted` counts the bytes that have been searched again. Once those are too many, `whole` is
    /// the search by the one automaton.
    wasted: usize,
    whole: Option<Matches<'a>>,
    scratch: Option<Box<(MemberScratch, Batches)>>,
}

/// Too much text has been searched again.
struct TooMuchWaste;

impl<'a> BranchSpans<'a> {
    pub fn new(branches: &'a Branches, window: Window<'a>) -> Self {
        tally::note("branches", None);
        Self {
            branches,
            window,
            is_exact: branches.is_exact(),
            sources: SourceSpans::new(branches, Input::of_window(window)),
            next: None,
            pending: BinaryHeap::new(),
            ready: Vec::new(),
            floor: window.offset,
            wasted: 0,
            whole: None,
            scratch: None,
        }
    }

    #[inline]
    pub fn next(&mut self) -> Option<Match> {
        if self.whole.is_none() {
            match if self.is_exact { self.next_exact() } else { self.next_edited() } {
                Ok(span) => return span,
                Err(TooMuchWaste) => self.give_up(),
            }
        }
        self.whole.as_mut()?.next()
    }

    #[cold]
    fn give_up(&mut self) {
        tally::note("branches given up", None);
        let rest = Input::of_window(self.window).range(self.floor - self.window.offset..);
        self.whole = Some(self.branches.whole().find_iter_in(rest));
    }

    /// With no edits, the leftmost match comes first, so spans are chosen from left to right.
    #[inline]
    fn next_exact(&mut self) -> Result<Option<Match>, TooMuchWaste> {
        loop {
            let least = self.pending.peek().map_or(usize::MAX, |known| known.0.0.start + 1);
            let hit = match self.sources.next_before(least) {
                Some(hit) if self.pending.is_empty() => {
                    match self.sources.next_before(hit.start + 1) {
                        None => hit,
                        Some(rival) => {
                            self.pending.extend([hit, rival].map(|hit| Reverse(order(&hit))));
                            continue;
                        }
                    }
                }
                Some(hit) => {
                    self.pending.push(Reverse(order(&hit)));
                    continue;
                }
                None => match self.pop() {
                    Some(hit) => hit,
                    None => return Ok(None),
                },
            };
            if hit.start >= self.floor {
                self.floor = hit.end;
                return Ok(Some(hit.into()));
            } else if hit.end > self.floor {
                self.search_again(hit, self.floor..usize::MAX, hit.end)?;
            }
        }
    }

    /// Removes the best pending match, with any copies of it.
    fn pop(&mut self) -> Option<SetMatch> {
        let first = self.pending.pop()?;
        while self.pending.peek() == Some(&first) {
            self.pending.pop();
        }
        let Reverse((hit, source)) = first;
        Some(SetMatch::new(source, hit.into()))
    }

    /// With edits, a cheaper match further right may displace an earlier one. So the sources' spans
    /// are taken in clusters, such that no match crosses from one cluster to the next.
    fn next_edited(&mut self) -> Result<Option<Match>, TooMuchWaste> {
        if !self.ready.is_empty() {
            return Ok(self.ready.pop());
        }
        let Some(first) = self.next.take().or_else(|| self.sources.next()) else { return Ok(None) };
        let (mut cluster, mut end, mut overlaps) = (vec![first], first.end, false);
        let ceiling = loop {
            self.next = self.sources.next();
            let Some(hit) = self.next else { break usize::MAX };
            if let Some(between) = self.uncrossed(end, hit.start) {
                break between;
            }
            (overlaps, end) = (overlaps || hit.start < end, end.max(hit.end));
            cluster.push(hit);
        };
        if overlaps {
            self.pending.extend(cluster.iter().map(|hit| Reverse(order(hit))));
            self.choose(ceiling)?;
        } else {
            self.ready.extend(cluster.into_iter().rev().map(Match::from));
        }
        self.floor = ceiling;
        Ok(self.ready.pop())
    }

    /// An offset that no match crosses, between the end of some spans and the start of the next.
    fn uncrossed(&self, end: usize, start: usize) -> Option<usize> {
        let (Window { bytes, offset, .. }, encoding) =
            (self.window, self.branches.options.encoding());
        let ([end, start], reach) = ([end - offset, start - offset], self.branches.reach(None));
        let between = bytes.get(end..start)?;
        let line_break =
            self.branches.is_by_lines().then(|| memchr::memchr(b'\n', between)).flatten();
        let by_reach = || {
            let reached = reach.on(bytes, end, start, encoding);
            (reached < start && reach.back(bytes, reached, start, encoding) > reached)
                .then_some(reached)
        };
        Some(offset + line_break.map(|line_break| end + line_break).or_else(by_reach)?)
    }

    /// Takes the cheapest pending match, drops those that overlap it, and so on.
    fn choose(&mut self, ceiling: usize) -> Result<(), TooMuchWaste> {
        let mut chosen = BTreeMap::<usize, Match>::new();
        while let Some(hit) = self.pop() {
            // Visits the stretches of free text that the hit overlaps, from right to left.
            let mut end = chosen.range(hit.end..).next().map_or(ceiling, |after| *after.0);
            let (mut before, mut is_free) = (chosen.range(..hit.end).rev().map(|it| *it.1), true);
            loop {
                let span = before.next();
                let start = span.map_or(self.floor, |span| span.end);
                is_free &= start <= hit.start;
                if !is_free && start.max(hit.start) < end.min(hit.end) {
                    self.search_again(hit, start..end, usize::MAX)?;
                }
                let Some(span) = span.filter(|_| start > hit.start) else { break };
                end = span.start;
            }
            if is_free {
                chosen.insert(hit.start, hit.into());
            }
        }
        self.ready.extend(chosen.into_values().rev());
        Ok(())
    }

    /// Adds the spans that the source of a dropped hit has in some free text, as far as a match
    /// that overlaps the hit can reach. Only those that start before `last` are wanted.
    fn search_again(
        &mut self,
        hit: SetMatch,
        free: Range<usize>,
        last: usize,
    ) -> Result<(), TooMuchWaste> {
        let Self { branches, window, pending, .. } = self;
        let (reach, encoding) = (branches.reach(Some(hit.pattern)), branches.options.encoding());
        let [floor, start, end, ceiling] = [free.start, hit.start, hit.end, free.end]
            .map(|at| (at - window.offset).min(window.bytes.len()));
        let first = reach.back(window.bytes, floor, start.max(floor), encoding);
        let bytes = first..reach.on(window.bytes, end.min(ceiling), ceiling, encoding);
        self.wasted = self.wasted.saturating_add(bytes.len());
        if self.wasted > (WASTE[0] * branches.exprs.len()).saturating_mul(end + WASTE[1]) {
            return Err(TooMuchWaste);
        }
        let mut add = |found: Match| {
            pending.extend(
                (found.start < last).then(|| Reverse(order(&SetMatch::new(hit.pattern, found)))),
            );
            found.start < last
        };
        let input = Input::of_window(*window).range(bytes.clone());
        let (others, (scratch, batches)) =
            (&branches.others, &mut **self.scratch.get_or_insert_default());
        match (&branches.words, others.engine_of(hit.pattern)) {
            (Some(words), _) if hit.pattern == others.len() => {
                _ = ListSpans::new(words, input).all(add)
            }
            (_, Some(engine)) => _ = engine.find_iter_in(input).all(add),
            _ => {
                _ = others.with_member(hit.pattern, |member| {
                    member.spans(scratch, batches, *window, bytes, &mut add)
                })
            }
        }
        Ok(())
    }
}
