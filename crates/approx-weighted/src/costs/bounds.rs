//! Lower bounds on the costs of edits, and simpler costs that are no higher.
//!
//! Filters count edits, and don't add costs. If no edit costs less than 2, a match within k = 7 has
//! at most three. And a filter that searches under lower costs loses no match.

use super::Costs;
use super::pairs::StringPairs;
use automaton_core::kernel::distinct;
use std::sync::Arc;

impl Costs {
    /// The least cost of any edit. `None` if that is 0.
    pub(crate) fn least(&self) -> Option<u32> {
        self.least_paid().filter(|_| self.summary().free_pairs.is_empty())
    }

    /// The least cost of an extra or a missing symbol.
    pub(crate) fn least_gap(&self) -> u32 {
        let listed = self.extra.values().chain(self.missing.values()).copied();
        listed.fold(self.default_extra.min(self.default_missing), u32::min)
    }

    /// The least cost of an edit, leaving out the listed wrong symbols that cost nothing. `None` if
    /// that is 0.
    fn least_paid(&self) -> Option<u32> {
        let defaults = self.unlisted();
        let pairs = [&self.summary().least_paid_pair, &self.least_string_pair()];
        let costs = self.extra.values().chain(self.missing.values()).chain(pairs).chain(&defaults);
        costs.copied().min().filter(|&least| least > 0)
    }

    /// The least cost of an edit, leaving out pairs of strings and all the listed edits that cost
    /// nothing. `None` if a whole kind of edit is free.
    pub(crate) fn least_above_zero(&self) -> Option<u32> {
        (!self.unlisted().contains(&0)).then(|| self.least_not_free())
    }

    /// The least cost of the edits that are not free, leaving out pairs of strings.
    pub(crate) fn least_not_free(&self) -> u32 {
        let listed = self.extra.values().chain(self.missing.values()).copied();
        let all = listed.chain([self.summary().least_paid_pair]).chain(self.unlisted());
        all.filter(|&cost| cost > 0).min().unwrap_or(Self::FORBIDDEN)
    }

    /// The least cost of the edits that take in more than one column: a swap, a pair of strings,
    /// and a gap that is opened.
    pub(crate) fn least_joint(&self) -> u32 {
        let gap = (self.gap_open > 0).then(|| self.gap_open.saturating_add(self.least_gap()));
        gap.into_iter().fold(self.swap.min(self.least_string_pair()), u32::min)
    }

    /// The lowest few costs of listed wrong symbols that are cheaper than every other edit,
    /// ascending; and the least cost that is left once those symbols are free.
    pub(crate) fn cheap_wrongs(&self, most: usize) -> (Vec<u32>, u32) {
        let others = self.least_gap().min(self.default_wrong).min(self.swap);
        if self.summary().least_paid_pair >= others {
            return (Vec::new(), self.least_not_free());
        }
        let mut cheap =
            distinct(self.wrong.values().copied().filter(|it| (1..others).contains(it)));
        let left = cheap.get(most).copied().unwrap_or(others);
        cheap.truncate(most);
        (cheap, left)
    }

    /// The same costs, but the listed wrong symbols that cost at most so much are free.
    pub(crate) fn with_wrongs_free_up_to(&self, most: u32) -> Self {
        let mut costs = self.clone();
        let listed = Arc::make_mut(&mut costs.wrong).values_mut();
        listed.filter(|cost| **cost <= most).for_each(|cost| *cost = 0);
        costs.changed()
    }

    /// The same costs, but no wrong symbol is dearer than a swap.
    pub(crate) fn wrong_at_most_a_swap(mut self) -> Self {
        let all = Arc::make_mut(&mut self.wrong).values_mut().chain([&mut self.default_wrong]);
        all.for_each(|cost| *cost = self.swap.min(*cost));
        self.changed()
    }

    /// These costs, with no edit of several columns: no swap, no pair of strings, and no gap that
    /// costs something to open.
    pub(crate) fn without_joint_edits(&self) -> Self {
        let gap_open = if self.gap_open > 0 { Self::FORBIDDEN } else { 0 };
        Self { swap: Self::FORBIDDEN, gap_open, ..self.clone() }.relaxed(0)
    }

    /// Simpler costs, with no pairs of strings and no cost for opening a gap. An alignment within
    /// `max_cost` that uses no pair of strings is no dearer under them. The cost of opening is
    /// spread over the symbols of the longest gap that `max_cost` affords.
    pub(crate) fn relaxed(mut self, max_cost: u32) -> Self {
        if self.gap_open == 0 && self.pairs == StringPairs::default() {
            return self;
        }
        let longest = match max_cost.checked_sub(self.gap_open) {
            Some(left) => left.checked_div(self.least_gap()).unwrap_or(u32::MAX),
            None => 0,
        };
        if self.gap_open > 0 {
            let share = self.gap_open.checked_div(longest).unwrap_or(Self::FORBIDDEN);
            let listed = self.extra.values_mut().chain(self.missing.values_mut());
            let all = listed.chain([&mut self.default_extra, &mut self.default_missing]);
            all.for_each(|cost| *cost = cost.saturating_add(share));
        }
        Self { gap_open: 0, pairs: StringPairs::default(), ..self }.changed()
    }
}
