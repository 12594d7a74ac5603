//! The matches of a set that start where a window does.

use super::ApproxSet;
use crate::dictionary::Found;
use crate::filtered::Member;
use crate::model::{End, SetEnd, SetMatch};
use automaton_core::kernel::{Window, distinct};

impl ApproxSet {
    /// The anchored matches that the dictionary's waves can list. Every other word of the
    /// dictionary and every filtered pattern that may have such a match is passed to `search`.
    fn anchored(&self, window: Window<'_>, search: &mut dyn FnMut(usize, &Member)) -> Vec<Found> {
        let mut found = Vec::new();
        let mut unsure = self.0.filtered().map_or(Vec::new(), |set| set.near_start(window));
        if let Some((dictionary, _)) = &self.0.words {
            dictionary.anchored(window, &mut |hit| match hit.is_stretch() {
                true => unsure.push(hit.pattern),
                false => found.push(hit),
            });
        }
        let unsure = distinct(unsure);
        found.retain(|hit| unsure.binary_search(&hit.pattern).is_err());
        for pattern in unsure.into_iter().map(|pattern| pattern as usize) {
            self.with_member(pattern, |member| search(pattern, member));
        }
        found
    }

    /// The ends of the anchored matches, in order. The patterns that have engines of their own are
    /// left out.
    pub(super) fn anchored_ends(&self, window: Window<'_>) -> Vec<SetEnd> {
        let mut ends = Vec::new();
        let found = self.anchored(window, &mut |pattern, member| {
            ends.extend(
                member.anchored_ends(window).into_iter().map(|end| SetEnd::new(pattern, end)),
            );
        });
        let end =
            |hit: &Found| SetEnd::new(hit.pattern as usize, End { end: hit.end, cost: hit.cost });
        ends.extend(found.iter().map(end));
        ends.sort_unstable();
        ends.dedup_by_key(|hit| (hit.end, hit.pattern));
        ends
    }

    /// For each pattern, the best of its matches that start where the window does. The patterns
    /// that have engines of their own are left out.
    pub(super) fn anchored_spans(&self, window: Window<'_>) -> Vec<SetMatch> {
        let mut spans = Vec::new();
        let mut found = self.anchored(window, &mut |pattern, member| {
            spans.extend(member.anchored_span(window).map(|hit| SetMatch::new(pattern, hit)));
        });
        found.retain(|hit| hit.start < hit.end);
        found.sort_unstable_by_key(|hit| hit.pattern);
        let each = found.chunk_by(|a, b| a.pattern == b.pattern);
        spans.extend(
            each.filter_map(|own| own.iter().copied().min_by_key(Found::precedence))
                .map(SetMatch::from),
        );
        spans.sort_unstable();
        spans
    }
}
