//! The ends of a dictionary's words.
//!
//! The dictionary lists whole matches, so several may share an end: `cat` at k = 1 matches both
//! `at` and `cat` up to the end of `cat`. Sorting keeps the cheapest for each end and word.

use super::{Dictionary, Found, Wanted, WordScratch};
use crate::filter::{Stretch, merge};
use crate::model::{End, SetEnd};
use automaton_core::kernel::{Bounded, Window};
use std::sync::Arc;

pub(crate) struct WordEnds(pub Arc<Dictionary>);

impl Bounded for WordEnds {
    type Hit = SetEnd;
    type Scratch = WordScratch;

    fn longest(&self) -> usize {
        self.0.longest * self.0.encoding().widest()
    }

    fn longest_window(&self) -> usize {
        self.0.longest_window
    }

    fn search(
        &self,
        work: &mut WordScratch,
        window: Window<'_>,
        from: usize,
        hits: &mut Vec<SetEnd>,
    ) {
        /// The ends of so many bytes are sorted at once.
        const PIECE: usize = 1 << 10;
        let (dictionary, len, mut stretches) = (&*self.0, window.bytes.len(), Vec::new());
        let (first, mut sorted, mut at) = (hits.len(), hits.len(), 0);
        let add = |hits: &mut Vec<SetEnd>, pattern: usize, end: End| {
            let pattern = if dictionary.members.is_some() { pattern } else { 0 };
            hits.extend((end.end >= from).then(|| SetEnd::new(pattern, end)));
        };
        while at <= len {
            let until = at + PIECE.max(8 * dictionary.longest);
            let until =
                if until < len { dictionary.encoding().ceil(window.bytes, until) } else { len + 1 };
            work.found.clear();
            dictionary.find(
                work,
                window,
                std::mem::replace(&mut at, until)..until,
                Wanted::Matches,
            );
            for &found in &work.found {
                let pattern = found.pattern as usize;
                if found.is_stretch() {
                    stretches.push(Stretch { pattern, range: found.start..found.end });
                    continue;
                }
                let mut add_end = |Found { end, cost, .. }| {
                    add(hits, pattern, End { end: window.offset + end, cost });
                };
                add_end(found);
                if dictionary.words.has_assertions() {
                    dictionary.widened(window, found, [false, true], &mut add_end);
                }
            }
            keep_cheapest(hits, sorted);
            sorted += hits[sorted..].partition_point(|hit| hit.end < window.offset + until);
        }
        merge(&mut stretches);
        for Stretch { pattern, range } in &stretches {
            dictionary.with_member(*pattern, |member| {
                member.search(&mut work.member, window, range.clone())
            });
            work.member.ends.iter().for_each(|&end| add(hits, *pattern, end));
        }
        if !stretches.is_empty() {
            keep_cheapest(hits, first);
        }
    }
}

/// Sorts the hits from an index on, and keeps the cheapest of those with one end and pattern.
fn keep_cheapest(hits: &mut Vec<SetEnd>, first: usize) {
    hits[first..].sort_unstable();
    let mut kept = first;
    for index in first..hits.len() {
        let hit = hits[index];
        if kept == first || (hits[kept - 1].end, hits[kept - 1].pattern) != (hit.end, hit.pattern) {
            (hits[kept], kept) = (hit, kept + 1);
        }
    }
    hits.truncate(kept);
}
