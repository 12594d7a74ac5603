//! The spans of a dictionary's words, in order.
//!
//! At k = 1, `cat` matches `ca`, `cat`, `at` and `cats` in the text `cats`. Such matches of one
//! pattern that are linked by overlaps form a *cluster*. A cluster's spans don't depend on any
//! other match, and are chosen once the search has gone too far past the cluster to add to it.
//!
//! Every match is listed here, so the choice is a sort and one pass. [`spans`](crate::spans) makes
//! the same choice from ends alone, and must ask a verifier for the matches.

use super::{Dictionary, Found, Wanted, WordScratch};
use automaton_core::kernel::{Pooled, Window, checkpoint};
use std::ops::Range;

/// The text is taken in pieces that have about so many matches, which are sorted within the
/// processor's caches.
const MATCHES_IN_A_PIECE: usize = 1 << 10;
const FIRST_PIECE: usize = 1 << 9;
const LONGEST_PIECE: usize = 1 << 15;
/// In a set, an open cluster with more matches than this becomes a stretch.
const LONGEST_CLUSTER: usize = if cfg!(test) { 16 } else { 1 << 10 };

pub(crate) struct WordSpans<'a> {
    dictionary: &'a Dictionary,
    work: Pooled<'a, WordScratch>,
    window: Window<'a>,
    /// The offsets whose matches are still to be found.
    rest: Range<usize>,
    /// A cluster is left open unless it lies within these bytes.
    within: Range<usize>,
    piece: usize,
    /// `ready` counts the settled spans that can be given out, and `given` those that have been.
    ready: usize,
    given: usize,
}

impl<'a> WordSpans<'a> {
    pub fn new(dictionary: &'a Dictionary, window: Window<'a>) -> Self {
        let mut work = dictionary.work.get();
        work.found.clear();
        work.settled.clear();
        let (rest, within) = (0..window.bytes.len() + 1, 0..usize::MAX);
        Self { dictionary, work, window, rest, within, piece: FIRST_PIECE, ready: 0, given: 0 }
    }

    /// Finds the matches of one more piece, and settles the clusters that are then whole.
    fn advance(&mut self) {
        let Self { dictionary, window, ref mut work, ref mut rest, .. } = *self;
        if rest.start > 0 {
            checkpoint();
        }
        let known = work.found.len();
        // The matches of open clusters are sorted again with each piece. To keep that linear, a
        // piece has at least as many bytes as there are such matches.
        let len = self.piece.min(dictionary.longest_window).max(4 * dictionary.longest).max(known);
        let until = match rest.start + len + len / 4 < rest.end {
            true => dictionary.encoding().ceil(window.bytes, rest.start + len),
            false => rest.end,
        };
        dictionary.find(
            work,
            window,
            std::mem::replace(&mut rest.start, until)..until,
            Wanted::Matches,
        );
        let count = work.found.len() - known;
        self.piece =
            (len * MATCHES_IN_A_PIECE / (count + 1)).clamp(len / 4, 4 * len).min(LONGEST_PIECE);
        dictionary.complete(work, window, known);

        let horizon = match until > window.bytes.len() {
            true => usize::MAX,
            false => until.saturating_sub(dictionary.slack()),
        };
        work.settled.drain(..std::mem::take(&mut self.given));
        let open = dictionary.settle(work, window, self.within.start..horizon);
        let first = if rest.start == rest.end { usize::MAX } else { open.min(horizon) };
        // The spans that wait behind an open cluster are sorted once it closes.
        self.ready = 0;
        if work.settled.iter().rev().any(|span| span.start < first) {
            work.settled.sort_unstable_by_key(|span| (span.start, span.end, span.pattern));
            self.ready = work.settled.partition_point(|span| span.start < first);
        }
    }
}

impl Iterator for WordSpans<'_> {
    type Item = Found;

    #[inline]
    fn next(&mut self) -> Option<Found> {
        while self.given == self.ready {
            if self.rest.is_empty() {
                return None;
            }
            self.advance();
        }
        self.given += 1;
        Some(self.work.settled[self.given - 1].moved(self.window.offset))
    }
}

impl Dictionary {
    /// The spans of a whole text, in no order. Each thread takes a share of `len` bytes. The
    /// clusters that may reach into another share are settled afterwards.
    #[cfg(feature = "rayon")]
    pub fn par_spans(&self, text: &[u8], len: usize) -> Vec<Found> {
        let (window, encoding) = (Window::whole(text), self.encoding());
        let edge =
            |at: usize| if at < text.len() { encoding.ceil(text, at) } else { text.len() + 1 };
        let share = |index: usize| {
            let mut spans = WordSpans::new(self, window);
            spans.rest = if index == 0 { 0 } else { edge(index * len) }..edge((index + 1) * len);
            spans.within.start = spans.rest.start + self.longest * encoding.widest();
            (Vec::from_iter(spans.by_ref()), spans.work.found.clone())
        };
        let shares = automaton_core::kernel::par_map(text.len() / len + 1, share);
        let work = &mut *self.work.get();
        work.found.clear();
        work.settled.clear();
        let mut all = Vec::new();
        for (spans, open) in shares {
            all.extend(spans);
            work.found.extend(open);
        }
        self.settle(work, window, 0..usize::MAX);
        all.extend(&work.settled);
        all
    }

    /// Adjusts the matches from index `first` on, so that they are just those which bear on the
    /// spans: it adds widened matches, and drops empty ones. A widened match holds a cheaper match,
    /// so it only matters if that inner match is empty, or if spans may overlap.
    fn complete(&self, work: &mut WordScratch, window: Window<'_>, first: usize) {
        let found = &mut work.found;
        if self.words.has_assertions() && (self.overlaps || self.can_match_empty) {
            for index in first..found.len() {
                let inner = found[index];
                if self.overlaps || inner.start == inner.end {
                    self.widened(window, inner, [true; 2], &mut |wider| found.push(wider));
                }
            }
        }
        if self.can_match_empty {
            found.retain(|found| found.start < found.end);
        }
        if self.members.is_none() {
            found[..].iter_mut().for_each(|found| found.pattern = 0);
        }
    }

    /// Chooses the spans of the clusters that lie within some bytes. Returns the offset at which
    /// the first cluster that is left open starts.
    fn settle(&self, work: &mut WordScratch, window: Window<'_>, within: Range<usize>) -> usize {
        let mut found = std::mem::take(&mut work.found);
        found.sort_unstable_by_key(|found| (found.pattern, found.start));
        let (mut done, mut kept, mut open) = (0, 0, usize::MAX);
        while let Some(&first) = found.get(done) {
            let (mut whole, from) = (first, done);
            let mut has_stretch = false;
            while let Some(next) = found.get(done)
                && (done == from || next.pattern == first.pattern && next.start < whole.end)
            {
                (whole.end, has_stretch) =
                    (whole.end.max(next.end), has_stretch || next.is_stretch());
                done += 1;
            }
            if whole.start < within.start || whole.end > within.end {
                open = open.min(whole.start);
                if has_stretch || done - from > LONGEST_CLUSTER && self.members.is_some() {
                    (found[kept], kept) = (Found { cost: Found::STRETCH, ..whole }, kept + 1);
                } else {
                    found.copy_within(from..done, kept);
                    kept += done - from;
                }
            } else if has_stretch {
                self.search(work, window, whole);
            } else if done - from == 1 {
                work.settled.push(first);
            } else {
                self.choose(work, &mut found[from..done], whole.start..whole.end);
            }
        }
        found.truncate(kept);
        work.found = found;
        open
    }

    /// Chooses among all the matches of a cluster, which cover some bytes.
    fn choose(&self, work: &mut WordScratch, cluster: &mut [Found], bytes: Range<usize>) {
        let WordScratch { settled, taken, .. } = work;
        let overlap = |a: &Found, b: &Found| a.start < b.end && b.start < a.end;
        let best = cluster.iter().copied().min_by_key(Found::precedence).filter(|_| !self.overlaps);
        if let Some(best) = best.filter(|best| cluster.iter().all(|other| overlap(best, other))) {
            return settled.push(best);
        }
        cluster.sort_unstable_by_key(Found::precedence);
        // Where spans may overlap, each offset has one bit as a start and one as an end.
        taken.reset(if self.overlaps { 2 * bytes.start..2 * bytes.end + 2 } else { bytes });
        for found in cluster {
            let mut take = |bit: usize| taken.take(bit..bit + 1);
            let is_chosen = match self.overlaps {
                true => take(2 * found.start) & take(2 * found.end + 1),
                false => taken.take(found.start..found.end),
            };
            settled.extend(is_chosen.then_some(*found));
        }
    }

    /// Finds the spans within a stretch with its word's own kernels.
    #[cold]
    fn search(&self, work: &mut WordScratch, window: Window<'_>, stretch: Found) {
        let WordScratch { settled, member: scratch, batches, .. } = work;
        self.with_member(stretch.pattern as usize, |member| {
            member.spans(scratch, batches, window, stretch.start..stretch.end, |hit| {
                let (start, end) = (hit.start - window.offset, hit.end - window.offset);
                settled.push(Found { start, end, cost: hit.cost, ..stretch });
                true
            });
        });
    }
}
