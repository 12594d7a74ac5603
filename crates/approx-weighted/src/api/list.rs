//! The calls of [`Approx`](super::Approx) on a long alternation of plain words.

use crate::dictionary::{Dictionary, Found, WordEnds, WordSpans};
use crate::filtered::LeastEnds;
use crate::model::{End, Match, Spec};
use crate::spans::AlignedGroups;
use crate::verify::Alignment;
use automaton_core::kernel::{Overlapped, Scanner, Window};
use automaton_core::{Captures, Info};
use std::sync::Arc;

pub(crate) struct Alternation {
    pub dictionary: Arc<Dictionary>,
    /// `None` if the pattern has no group.
    pub groups: Option<AlignedGroups>,
}

impl Alternation {
    pub fn new(dictionary: Dictionary, spec: Spec<'_>) -> Self {
        let groups = || AlignedGroups::new(spec.expr, &spec.options, spec.allowance());
        Self {
            dictionary: Arc::new(dictionary),
            groups: (spec.expr.marks().groups > 0).then(groups),
        }
    }

    pub fn info(&self) -> Info {
        let kernel = format!("a list: {}", self.dictionary.name());
        Info::new("approx", kernel, 0, self.dictionary.bytes())
    }

    pub fn scanner(&self) -> Scanner<End> {
        let encoding = self.dictionary.encoding();
        Scanner::new(Overlapped(LeastEnds(WordEnds(self.dictionary.clone())), encoding), encoding)
    }

    /// The ends of the matches that start where the window does.
    pub fn anchored_ends(&self, window: Window<'_>) -> Vec<End> {
        let mut ends = Vec::new();
        self.dictionary
            .anchored(window, &mut |Found { end, cost, .. }| ends.push(End { end, cost }));
        ends.sort_unstable();
        ends.dedup_by_key(|hit| hit.end);
        ends
    }

    /// The best of the non-empty matches that start where the window does.
    pub fn anchored_span(&self, window: Window<'_>) -> Option<Match> {
        let mut all = Vec::new();
        self.dictionary.anchored(window, &mut |found| all.push(found));
        all.into_iter()
            .filter(|found| found.start < found.end)
            .min_by_key(Found::precedence)
            .map(Match::from)
    }

    pub fn best(&self, window: Window<'_>) -> Option<Match> {
        WordSpans::new(&self.dictionary, window).min_by_key(Found::precedence).map(Match::from)
    }

    pub fn align(&self, text: &[u8], hit: Match) -> Option<Alignment> {
        self.dictionary.align(text, hit, None)
    }

    pub fn captures(&self, text: &[u8], hit: Match) -> Option<Captures<Match>> {
        match &self.groups {
            Some(groups) => groups.find(None, text, hit, || self.align(text, hit)),
            None => Some(Captures::whole(Match { cost: self.align(text, hit)?.cost()?, ..hit })),
        }
    }
}
