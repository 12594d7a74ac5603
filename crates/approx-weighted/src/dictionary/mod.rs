//! A dictionary: many plain words, with no engine built for any one of them. They are the patterns
//! of a set, or the alternatives of one long list.
//!
//! An [index](crate::filter::keys) names the words that may match near each place: at `recieve` it
//! names `receive`, and few others of 100,000. [Waves](crate::verify::Waves) then list each named
//! word's matches outright. Ends and spans are picked from those matches by their definitions.
//!
//! In a set, the waves may decline: under a cost matrix, with so many edits that even building an
//! engine is quicker, and where the text fits a word nearly everywhere. A *stretch* of text then
//! stands for the matches in it. The stretch is searched by the kernels that the word would have as
//! a [member](crate::filtered::Member) of the index of factors.

mod align;
mod cheapest;
mod ends;
mod spans;

pub(crate) use ends::WordEnds;
pub(crate) use spans::WordSpans;

use crate::costs::EditKind;
use crate::filter::keys::{Index, KeyScratch, WordCandidate};
use crate::filter::{Stretch, merge};
use crate::filtered::{Listed, Member, MemberScratch, Members};
use crate::model::words::{Edge, Word, Words};
use crate::model::{Match, Precedence, SetMatch, Spelling, Ties};
use crate::spans::Batches;
use crate::verify::{Reached, Waves};
use automaton_core::kernel::{ClassId, CoveredBytes, Encoding, Pattern, Pool, Window, tally};
use cheapest::Cheapest;
use std::ops::Range;

/// What the k of one shape of words allows, and how its words are verified.
#[derive(Clone, Copy)]
pub(crate) struct ShapeLimits {
    /// The greatest cost of a match, and the most extra and missing symbols in one.
    pub cap: u32,
    pub gaps: usize,
    /// The number of waves that hold all the shape's matches, unless there would be too many.
    pub waves: Option<usize>,
    /// Whether the waves are to list the matches.
    pub lists: bool,
    /// Whether the waves are quick enough to rule candidates out.
    pub rules_out: bool,
}

pub(crate) struct Dictionary {
    pub words: Words,
    pub index: Index,
    /// The waves for the costs, if each kind of edit has one cost; and otherwise for a cost of 1
    /// for each edit.
    pub waves: Waves,
    /// The waves without swaps, if an alignment is only to have one where that is cheaper.
    pub plain_waves: Option<Waves>,
    /// The cost of an extra, a missing and a wrong symbol and of a swap, if each kind of edit has
    /// one cost.
    pub costs: Option<[u32; 4]>,
    /// By shape.
    pub limits: Vec<ShapeLimits>,
    /// The most symbols in a match.
    pub longest: usize,
    /// All the matches in so many bytes of text are held at once.
    pub longest_window: usize,
    pub can_match_empty: bool,
    pub ties: Ties,
    pub overlaps: bool,
    /// The kernels for stretches. With none, the words are one list, and every match is of pattern
    /// 0.
    pub members: Option<Members>,
    pub work: Pool<WordScratch>,
}

/// A match of a word, at offsets in a window; or a stretch.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Found {
    pub start: usize,
    pub end: usize,
    pub pattern: u32,
    pub cost: u32,
    /// What the rule for ties counts: the match's symbols, its gaps, or nothing.
    rank: u32,
}

impl Found {
    const STRETCH: u32 = u32::MAX;

    pub fn is_stretch(&self) -> bool {
        self.cost == Self::STRETCH
    }

    #[inline]
    pub fn precedence(&self) -> Precedence {
        Match::from(*self).precedence(self.rank as usize)
    }

    /// The same match, with `offset` added to its start and its end.
    #[inline]
    pub fn moved(self, offset: usize) -> Self {
        Self { start: offset + self.start, end: offset + self.end, ..self }
    }
}

impl From<Found> for Match {
    fn from(Found { start, end, cost, .. }: Found) -> Self {
        Self { start, end, cost }
    }
}

impl From<Found> for SetMatch {
    fn from(found: Found) -> Self {
        Self::new(found.pattern as usize, found.into())
    }
}

/// What a search of a list must find. `Words` wants every word that matches a span. For `Matches`,
/// the cheapest word of each span is enough.
#[derive(Clone, Copy, PartialEq)]
enum Wanted {
    Words,
    Matches,
}

/// The working memory of a search.
#[derive(Default)]
pub(crate) struct WordScratch {
    text: Spelling,
    keys: KeyScratch,
    /// The outcomes of three kinds of run: from one start, from several starts, and without swaps.
    reached: [Reached; 3],
    /// The places at which words may start. A stretch's `pattern` is the index of its word's header
    /// in the array of words.
    starts: Vec<Stretch>,
    found: Vec<Found>,
    cheapest: Cheapest,
    settled: Vec<Found>,
    taken: CoveredBytes,
    columns: Vec<EditKind>,
    member: MemberScratch,
    batches: Batches,
}

impl Dictionary {
    #[inline]
    pub fn encoding(&self) -> Encoding {
        self.words.alphabet().encoding()
    }

    pub fn name(&self) -> String {
        format!("{} words by {} keys", self.words.list.len, self.index.len())
    }

    pub fn bytes(&self) -> usize {
        self.words.list.bytes() + self.index.bytes()
    }

    /// The most bytes by which a match or a stretch starts before the offset that it is found from.
    fn slack(&self) -> usize {
        let gaps = self.limits.iter().map(|limit| limit.gaps).max().unwrap_or(0);
        if self.words.has_assertions() { gaps * self.encoding().widest() } else { 0 }
    }

    /// Calls `search` with the kernels of a word of a set.
    pub fn with_member<T>(&self, pattern: usize, search: impl FnOnce(&Member) -> T) -> Option<T> {
        let (list, word) = (&self.words.list, self.words.list.of_pattern(pattern)?);
        let entry = || {
            let (expr, max_cost) = (list.expr(word), list.shapes[word.shape].max_cost);
            Listed { pattern, bytes: Pattern::bytes_for(&expr), expr, max_cost }
        };
        Some(self.members.as_ref()?.with(pattern, entry, search))
    }

    /// Adds to `work.found` the matches that start at some offsets of a window, in no order and
    /// perhaps twice. The last offset may be the window's end. It leaves out the matches that have
    /// an extra symbol beyond an assertion, which [`widened`](Self::widened) gives.
    fn find(
        &self,
        work: &mut WordScratch,
        window: Window<'_>,
        offsets: Range<usize>,
        wanted: Wanted,
    ) {
        let WordScratch {
            text, keys, reached: [single, spread, _], starts, found, cheapest, ..
        } = work;
        text.read(&self.words, window, offsets, self.longest);
        starts.clear();
        cheapest.reset(self.members.is_none() && wanted == Wanted::Matches);
        let (text, list) = (&*text, &self.words.list);
        self.index.find(keys, text, self.members.is_some(), &mut |candidates| {
            for &candidate in candidates {
                let (WordCandidate::At { place, .. }
                | WordCandidate::Near { place, .. }
                | WordCandidate::Anywhere { place }) = candidate;
                let word = list.at(place);
                let limit = &self.limits[word.shape];
                let (gaps, end) = (limit.gaps as isize, text.starts as isize);
                let range = match candidate {
                    WordCandidate::At { start, .. } => start as usize..start as usize + 1,
                    WordCandidate::Near { start, .. } => {
                        let clip = |at: isize| (start as isize + at).clamp(0, end) as usize;
                        clip(-gaps)..clip(gaps + 1)
                    }
                    WordCandidate::Anywhere { .. } => {
                        found.push(self.stretch(window, text, word, 0..text.starts));
                        continue;
                    }
                };
                match limit.waves.filter(|_| limit.rules_out) {
                    _ if range.is_empty() => {}
                    Some(count) if limit.lists && range.len() == 1 => {
                        self.matches_from(
                            text,
                            (single, cheapest),
                            word,
                            [range.start, count],
                            found,
                        );
                    }
                    Some(count)
                        if !self.waves.run(
                            spread,
                            word,
                            &text.padded[range.start..],
                            [
                                count,
                                if let WordCandidate::At { .. } = candidate {
                                    0
                                } else {
                                    2 * limit.gaps
                                },
                            ],
                        ) => {}
                    _ => starts.push(Stretch { pattern: place as usize, range }),
                }
            }
        });
        merge(starts);
        for Stretch { pattern: place, range } in starts.drain(..) {
            let word = list.at(place as u32);
            match self.limits[word.shape] {
                ShapeLimits { waves: Some(count), lists: true, .. } => range.for_each(|start| {
                    self.matches_from(text, (single, cheapest), word, [start, count], found)
                }),
                _ => found.push(self.stretch(window, text, word, range)),
            }
        }
    }

    /// Adds the matches of a word that start at one place, within `count` waves.
    #[inline]
    fn matches_from(
        &self,
        text: &Spelling,
        (reached, cheapest): (&mut Reached, &mut Cheapest),
        word: Word<'_>,
        [start, mut count]: [usize; 2],
        found: &mut Vec<Found>,
    ) {
        let [opening, closing] = self.words.list.shapes[word.shape].edges;
        let gaps = self.limits[word.shape].gaps;
        let ends = start + word.len.saturating_sub(gaps)..text.reach(start, word.len + gaps).end;
        let ends = ends.filter(|&end| text.is_at(closing, end));
        if cheapest.is_in_use {
            count = count.min(ends.clone().map(|end| cheapest.wave(start..end)).max().unwrap_or(0));
        }
        if count == 0
            || !text.is_at(opening, start)
            || !self.waves.run(reached, word, &text.padded[start..], [count, 0])
        {
            return;
        }
        for end in ends {
            if let Some(wave) = self.waves.first(reached, word.len, count, end - start)
                && (!cheapest.is_in_use || cheapest.lower(start..end, wave))
            {
                let price = self.waves.price(wave);
                found.push(Found {
                    start: text.offset(start),
                    end: text.offset(end),
                    pattern: word.pattern as u32,
                    cost: price.cost,
                    rank: if self.ties == Ties::Shortest {
                        (end - start) as u32
                    } else {
                        price.gaps
                    },
                });
            }
        }
    }

    /// A stretch that holds all the matches of a word from some places, the
    /// [widened](Self::widened) ones too.
    fn stretch(
        &self,
        window: Window<'_>,
        text: &Spelling,
        word: Word<'_>,
        starts: Range<usize>,
    ) -> Found {
        tally::note("a word's stretch", None);
        let end =
            text.len.min(starts.end.saturating_sub(1) + word.len + self.limits[word.shape].gaps);
        let start = text.offset(starts.start).saturating_sub(self.slack());
        Found {
            start: self.encoding().floor(window.bytes, start),
            end: text.offset(end),
            pattern: word.pattern as u32,
            cost: Found::STRETCH,
            rank: 0,
        }
    }

    /// Calls `each` with the further matches that a match makes by taking extra symbols beyond its
    /// assertions: at its start if `sides[0]` is set, and at its end if `sides[1]` is. Each costs
    /// more than the match inside it.
    fn widened(
        &self,
        window: Window<'_>,
        found: Found,
        sides: [bool; 2],
        each: &mut dyn FnMut(Found),
    ) {
        let (Some([extra, ..]), Some(word)) =
            (self.costs, self.words.list.of_pattern(found.pattern as usize))
        else {
            return;
        };
        let (alphabet, cap) = (self.words.alphabet(), self.limits[word.shape].cap);
        let edges = self.words.list.shapes[word.shape].edges;
        let wider = |found: &Found, side: usize| {
            let cost = found.cost.checked_add(extra).filter(|&cost| cost <= cap)?;
            let (class, len) = match side {
                0 => alphabet.read_last(&window.bytes[..found.start]),
                _ => alphabet.read(window.bytes, found.end),
            };
            let (start, end) = (found.start - len * (1 - side), found.end + len * side);
            let fits = class != ClassId::EDGE && (end < window.bytes.len() || window.last);
            let rank = found.rank + u32::from(self.ties != Ties::Longest);
            (sides[side] && edges[side] != Edge::ANYWHERE && fits).then_some(Found {
                start,
                end,
                cost,
                rank,
                ..*found
            })
        };
        let all =
            |from: Found, side| std::iter::successors(Some(from), move |last| wider(last, side));
        all(found, 0).flat_map(|left| all(left, 1)).skip(1).for_each(each);
    }

    /// The matches that start where a window does, at offsets in the haystack, and the stretches
    /// that may hold more.
    pub fn anchored(&self, window: Window<'_>, each: &mut dyn FnMut(Found)) {
        let work = &mut *self.work.get();
        work.found.clear();
        let starts = 0..self.encoding().ceil(window.bytes, self.slack()) + 1;
        self.find(work, window, starts, Wanted::Matches);
        let mut if_at_start = |found: Found| {
            if found.start == 0 {
                each(found.moved(window.offset));
            }
        };
        for &found in &work.found {
            if_at_start(found);
            self.widened(window, found, [true; 2], &mut if_at_start);
        }
    }
}
