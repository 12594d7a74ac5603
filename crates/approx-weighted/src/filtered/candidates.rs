//! From the hits of factors to candidates, one block of text at a time.
//!
//! A hit makes a candidate of all the text that a match could reach from there. For
//! `\d{1,3} miles`, a hit of ` miles` gives the hit itself and up to three digits before it. The
//! candidates of one pattern that overlap are joined. A candidate stays *open* while a hit in a
//! later block might still join it.

use super::Filtered;
use crate::filter::factors::LONGEST;
use crate::filter::index::IndexScratch;
use automaton_core::kernel::{LONGEST_WINDOW, Window, checkpoint, tally};
use std::ops::Range;

/// The first block has so many bytes, so that an early hit is cheap. Blocks then grow eightfold, as
/// long as their hits are few.
const FIRST_BLOCK: usize = if cfg!(test) { 300 } else { 1 << 13 };
const SHORTEST_BLOCK: usize = 256;
const HITS_IN_A_BLOCK: usize = 1 << 16;
/// Two hits that are no more than so many bytes apart are joined without a look at the text.
const NEAR: usize = 8;

/// Bytes of a window that may hold matches of one member.
#[derive(Clone, Copy, Debug)]
pub(super) struct CandidateRange {
    pub member: usize,
    pub start: usize,
    /// The offset of the candidate's last hit. No exact match starts after that.
    pub last_hit: usize,
    /// Where the candidate ends. While it is open, this equals `last_hit`.
    pub end: usize,
}

impl CandidateRange {
    pub fn bytes(&self) -> Range<usize> {
        self.start..self.end
    }
}

/// The state of one search for candidates, and its working memory.
#[derive(Default)]
pub(super) struct CandidateSearch {
    index: IndexScratch,
    /// The offsets whose hits are still to be found.
    rest: Range<usize>,
    /// The next block is spelt from this offset, which is far enough before `rest` to hold any of
    /// its factors.
    spelt_from: usize,
    block_len: usize,
    /// For each of [`Filtered::reaches_back`], the least offset that a hit in `rest` can reach.
    pub horizons: Vec<usize>,
    /// The candidates that are open, and those that the last block closed. Both are by member, and
    /// then by start.
    pub open: Vec<CandidateRange>,
    pub closed: Vec<CandidateRange>,
    /// By member, an offset by which its closed candidates have ended. Empty until there is a
    /// second block.
    floors: Vec<usize>,
    /// The hits of the last block, sorted. Each has its member, and the first and last offsets that
    /// it stands for, which differ only for a crowded member.
    hits: Vec<(usize, [usize; 2])>,
}

impl CandidateSearch {
    /// Readies the search for a new window.
    #[inline]
    pub fn begin(&mut self) {
        (self.spelt_from, self.rest, self.block_len) = (0, 0..usize::MAX, FIRST_BLOCK);
        self.horizons.clear();
        self.open.clear();
        self.floors.clear();
    }

    /// Lists the hits at some offsets of a window, each as its member and the first and last
    /// offsets that it stands for.
    #[cfg(feature = "rayon")]
    pub fn hits_at(
        &mut self,
        set: &Filtered,
        window: Window<'_>,
        offsets: Range<usize>,
    ) -> Vec<(usize, [usize; 2])> {
        self.begin();
        self.rest = offsets;
        self.take_long_blocks();
        // A hit may lie after the start of the match of its factor, by that match's extra symbols.
        self.spelt_from = set.index.codes.back(
            window.bytes,
            self.rest.start.min(window.bytes.len()),
            2 * LONGEST,
            set.encoding(),
        );
        let mut all = Vec::new();
        while !self.rest.is_empty() {
            self.find_hits(set, window);
            all.append(&mut self.hits);
        }
        all
    }

    /// Starts with short blocks, for a search that will probably stop near its start.
    pub fn take_short_blocks(&mut self) {
        self.block_len = SHORTEST_BLOCK;
    }

    /// Starts with long blocks, for a search that will go to the end of its window.
    pub fn take_long_blocks(&mut self) {
        self.block_len = LONGEST_WINDOW;
    }

    /// No candidate that has yet to open starts before this offset.
    #[inline]
    pub fn earliest_new(&self) -> usize {
        match self.rest.is_empty() {
            true => usize::MAX,
            false => self.horizons.iter().copied().min().unwrap_or(0),
        }
    }

    /// Between two blocks: an offset from which another engine can take over a member. No match of
    /// the member crosses it, and all its further candidates start there or later.
    pub fn resumption(&self, set: &Filtered, text: &[u8], member: usize) -> usize {
        match self.open.iter().find(|open| open.member == member) {
            Some(open) => open.start,
            None => set.facts[member].before.back(
                text,
                self.floors[member],
                self.rest.start,
                set.encoding(),
            ),
        }
    }

    /// How far the search has got.
    pub fn offset(&self) -> usize {
        self.rest.start
    }

    /// Takes the hits of one more block, for the members that are still wanted. Returns false if no
    /// block was left.
    pub fn advance(
        &mut self,
        set: &Filtered,
        window: Window<'_>,
        is_wanted: &dyn Fn(usize) -> bool,
    ) -> bool {
        if self.rest.is_empty() {
            return false;
        }
        let from = self.rest.start;
        self.find_hits(set, window);
        let (text, until) = (window.bytes, (!self.rest.is_empty()).then_some(self.rest.start));
        let Self { open, closed, floors, hits, .. } = self;
        if until.is_some() {
            floors.resize(set.facts.len(), 0);
        }
        closed.clear();
        let (mut still_open, mut earlier) = (Vec::new(), open.iter().copied().peekable());
        let mut hits = &hits[..];
        while let Some(member) =
            earlier.peek().map(|it| it.member).into_iter().chain(hits.first().map(|it| it.0)).min()
        {
            let candidate = earlier.next_if(|it| it.member == member);
            let own;
            (own, hits) = hits.split_at(hits.iter().take_while(|hit| hit.0 == member).count());
            if !is_wanted(member) {
                continue;
            }
            let floor = floors.get(member).copied().unwrap_or(0);
            let mut candidate = set.join_all(text, floor, own, candidate, closed);
            match until {
                // If a hit at the end of the block would join the candidate, the candidate stays
                // open, as if there were such a hit.
                Some(until) => {
                    floors[member] = set.join(text, floor, member, &mut candidate, until, closed);
                    still_open.extend(candidate.map(|it| CandidateRange {
                        last_hit: until,
                        end: until,
                        ..it
                    }));
                }
                None => closed.extend(candidate.map(|it| set.closed(text, it, text.len()))),
            }
        }
        *open = still_open;
        let passed = closed.iter().map(|candidate| candidate.bytes().len()).sum();
        tally::note_filtered(
            "the index of factors",
            until.unwrap_or(text.len()).saturating_sub(from),
            passed,
        );

        if let Some(until) = until {
            self.horizons.resize(set.reaches_back.len(), 0);
            for (horizon, reach) in self.horizons.iter_mut().zip(&set.reaches_back) {
                let earliest = reach.back(text, from, until, set.encoding());
                *horizon = if earliest > from { earliest } else { *horizon };
            }
            checkpoint();
        }
        true
    }

    /// Moves `rest` on by a block, and lists the block's hits.
    fn find_hits(&mut self, set: &Filtered, window: Window<'_>) {
        let from = self.rest.start;
        let (base, until) = self.spell_block(set, window);
        set.index.find(&mut self.index);
        let (index, offsets) = (&self.index, from..until.min(self.rest.end));
        self.hits.clear();
        for hit in index.hits() {
            let offset = base + index.text.offset(hit.start);
            self.hits.extend(offsets.contains(&offset).then_some((hit.pattern, [offset; 2])));
        }
        let (found, last) = (self.hits.len(), offsets.end.min(window.bytes.len()));
        self.hits.extend(index.crowded().map(|member| (member, [from, last])));
        if self.hits.len() > found {
            tally::note("crowded factors", None);
            self.hits.sort();
        }
        let fitting = self.block_len * HITS_IN_A_BLOCK / (found + 1);
        self.block_len = fitting.min(8 * self.block_len).clamp(SHORTEST_BLOCK, LONGEST_WINDOW);
        self.rest.start = offsets.end;
    }

    /// Converts the next block to codes. Returns the offset of the block's first code, and the
    /// offset before which the block holds every hit.
    fn spell_block(&mut self, set: &Filtered, window: Window<'_>) -> (usize, usize) {
        let (text, encoding, base) = (window.bytes, set.encoding(), self.spelt_from);
        let is_edge =
            |byte: Option<u32>| byte.is_none_or(|byte| set.options.lines && byte == b'\n'.into());
        let before =
            text[..base].last().map(|&byte| byte.into()).or(window.before.map(|symbol| symbol.0));
        let mut len =
            self.block_len.min((self.rest.end - self.rest.start).saturating_add(SHORTEST_BLOCK));
        loop {
            let end = self.rest.start + len;
            // Each block has a fixed cost, so a text that is only a little longer than a block is
            // taken whole.
            let end =
                if end + len / 4 >= text.len() { text.len() } else { encoding.ceil(text, end) };
            let spelt = &mut self.index.text;
            set.index.codes.spell(
                &text[base..end],
                [is_edge(before), end == text.len() && window.last],
                spelt,
            );
            if end == text.len() {
                return (base, usize::MAX);
            }
            let back =
                |codes: usize| base + spelt.offset(spelt.codes().len().saturating_sub(codes));
            let until = back(LONGEST + 2);
            if until > self.rest.start {
                self.spelt_from = back(3 * LONGEST);
                return (base, until);
            }
            // So many of the block's symbols were erased that no whole factor is left.
            len *= 2;
        }
    }
}

impl Filtered {
    /// Adds some hits of one member, in order, to its open candidate. No new candidate starts
    /// before `floor`. Returns the candidate that is then open.
    #[inline]
    pub(super) fn join_all(
        &self,
        text: &[u8],
        floor: usize,
        hits: &[(usize, [usize; 2])],
        mut open: Option<CandidateRange>,
        closed: &mut Vec<CandidateRange>,
    ) -> Option<CandidateRange> {
        for &(member, [first, last]) in hits {
            let start = self.join(text, floor, member, &mut open, first, closed);
            let last_hit = open.map_or(last, |known| known.last_hit.max(last));
            open = Some(CandidateRange { member, start, last_hit, end: last_hit });
        }
        open
    }

    /// Returns where the candidate of a member's hit starts. If the hit can't join `open`, that is
    /// moved to `closed`.
    #[inline]
    fn join(
        &self,
        text: &[u8],
        floor: usize,
        member: usize,
        open: &mut Option<CandidateRange>,
        hit: usize,
        closed: &mut Vec<CandidateRange>,
    ) -> usize {
        let reach_back =
            |floor: usize| self.facts[member].before.back(text, floor, hit, self.encoding());
        let Some(known) = *open else { return reach_back(floor) };
        if hit <= known.last_hit + NEAR {
            return known.start;
        }
        let start = reach_back(known.last_hit);
        let whole = self.closed(text, known, start);
        if whole.end >= start {
            return known.start;
        }
        closed.push(whole);
        *open = None;
        start
    }

    /// An open candidate with its end, or with `ceiling` if that is less.
    #[inline]
    pub(super) fn closed(
        &self,
        text: &[u8],
        open: CandidateRange,
        ceiling: usize,
    ) -> CandidateRange {
        let end = self.facts[open.member].after.on(text, open.last_hit, ceiling, self.encoding());
        CandidateRange { end, ..open }
    }
}
