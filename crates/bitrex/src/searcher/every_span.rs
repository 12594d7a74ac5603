//! The search under [`all_spans`](crate::Options::all_spans), on both strands and on a circle.
//!
//! A text of n symbols may have n² spans, so they are found as they are asked for. Those of the
//! reverse strand are found from their right ends and reported by their left ones, so they are
//! sorted a window of the text at a time.

use super::Searcher;
use crate::fold::{Offsets, tidy};
use crate::hit::Match;
use crate::input::{Input, Scope};
use crate::strands::{Reading, as_dna, has_u};
use crate::substrings::{Bounded, Substrings};
use crate::unrolled::Unrolled;
use std::borrow::Cow;
use std::ops::Range;

/// The fewest starts in a window of the reverse strand.
const LEAST_WINDOW: usize = 4 << 10;

impl Searcher {
    pub(super) fn every_span<'a>(
        &'a self,
        scope: Scope<'a>,
    ) -> Box<dyn Iterator<Item = Match> + Send + 'a> {
        // The cheapest of the spans that are chosen is a cheapest match.
        let least = self
            .is_best_only()
            .then(|| self.chosen_spans(Input { scope, buffer: None }).first().copied());
        let (backend, least) = match least {
            _ if scope.start >= scope.end => return Box::new(std::iter::empty()),
            Some(None) => return Box::new(std::iter::empty()),
            Some(Some(hit)) => (self.backend_of(hit), Some(hit.cost)),
            None => (self.backend(), None),
        };
        let (mut engine, reading) = (self.bounded(backend), self.0.reading);
        let (mut text, mut starts, mut end) = (Cow::from(scope.text), scope.starts(), scope.end);
        let (mut shift, mut offsets) = (0, None);
        if let Some(folding) = &self.0.notes.folding {
            let folded = folding.fold(scope, &mut Vec::new());
            (starts, end) = (folded.scope().starts(), folded.scope().end);
            (text, offsets) = (folded.text, Some(folded.offsets));
        }
        if reading.is_circular {
            engine.reach = engine.reach.min(text.len());
            end += if scope.is_whole() { engine.reach } else { 0 };
            // All of the circle is kept, since all of it decides whether it is RNA.
            let line = Unrolled::around(&text, 0..end.max(text.len()), reading.context);
            (shift, text) = (line.in_text(0), line.text.into());
            (starts, end) = (starts.start + shift..starts.end + shift, end + shift);
        }
        let mut reverse = reading.both_strands.then(|| {
            let starts = starts.start..if scope.is_anchored { end } else { starts.end };
            let (text, is_anchored) = (text.clone(), scope.is_anchored);
            let reading = Reading { is_circular: false, ..reading };
            ReverseWindows { engine, reading, text, starts, end, is_anchored }.flatten().peekable()
        });
        if reading.reads_u_as_t && has_u(&text) {
            text = as_dna(&text).collect();
        }
        let mut forward = Substrings::new(engine, text, starts, end).peekable();
        let merged = std::iter::from_fn(move || {
            let comes_first = |hit: &Match| forward.peek().is_none_or(|other| hit < other);
            reverse.as_mut().and_then(|hits| hits.next_if(comes_first)).or_else(|| forward.next())
        });
        let wanted = merged.filter(move |hit| least.is_none_or(|least| hit.cost == least));
        match offsets {
            Some(offsets) => Box::new(restored(wanted, offsets)),
            None => Box::new(wanted.map(move |hit| hit.relative_to(shift))),
        }
    }
}

/// The spans of a folded text as those of the original. The ones that start within one of its
/// symbols are tidied together.
fn restored(spans: impl Iterator<Item = Match>, offsets: Offsets) -> impl Iterator<Item = Match> {
    let mut spans = spans.map(move |hit| offsets.restore(hit)).peekable();
    let alike = std::iter::from_fn(move || {
        let mut alike = vec![spans.next()?];
        while let Some(next) = spans.next_if(|next| next.start == alike[0].start) {
            alike.push(next);
        }
        tidy(&mut alike, true);
        Some(alike)
    });
    alike.flatten()
}

/// The matches of the reverse strand whose left ends are in each window of some offsets, in order.
struct ReverseWindows<'a> {
    engine: Bounded<'a>,
    reading: Reading,
    text: Cow<'a, [u8]>,
    starts: Range<usize>,
    end: usize,
    is_anchored: bool,
}

impl Iterator for ReverseWindows<'_> {
    type Item = Vec<Match>;

    fn next(&mut self) -> Option<Vec<Match>> {
        let Self { engine, reading, ref text, is_anchored, .. } = *self;
        let start = self.starts.next()?;
        let mut until = start.saturating_add(engine.reach.saturating_mul(4).max(LEAST_WINDOW));
        until = if is_anchored { self.starts.end } else { until.min(self.starts.end) };
        let mut end = self.end.min(until.saturating_add(engine.reach));
        // No match leaves its line, however long it may be.
        if engine.by_lines && !is_anchored {
            let from = until.min(start + LEAST_WINDOW);
            end = memchr::memchr(b'\n', &text[from..end]).map_or(end, |at| from + at);
            until = until.min(end);
        }
        self.starts.start = until;
        let (scope, mut hits) = (Scope { text, start, end, is_anchored }, Vec::new());
        reading.search_reverse(scope, &mut Vec::new(), &mut hits, &|scope, hits| {
            hits.extend(Substrings::within(engine, scope))
        });
        hits.retain(|hit| hit.start < until);
        hits.sort_unstable();
        Some(hits)
    }
}
