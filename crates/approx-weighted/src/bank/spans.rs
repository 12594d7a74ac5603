//! The spans of a bank's patterns, in order.
//!
//! No match leaves its stretch, so a stretch has spans of its own. It is searched once the filter has
//! gone too far past it to add to it.

use super::{Bank, BankScratch};
use crate::filter::Stretch;
use crate::model::SetMatch;
use automaton_core::kernel::{Pooled, Window, checkpoint};
use std::cmp::Reverse;
use std::ops::Range;

pub(crate) struct BankSpans<'a> {
    bank: &'a Bank,
    work: Pooled<'a, BankScratch>,
    window: Window<'a>,
    /// Only the stretches that start here are searched. The rest are other threads' work.
    share: Range<usize>,
    /// How far the filter has got.
    filtered: usize,
    /// No span that is still to be found starts before this. Those found before it are in order,
    /// the first last.
    settled: usize,
}

impl<'a> BankSpans<'a> {
    pub fn new(bank: &'a Bank, window: Window<'a>, share: Range<usize>) -> Self {
        let (text, mut work) = (window.bytes, bank.work.get());
        work.stretches.clear();
        work.found.clear();
        // What is marked before the share may reach into it.
        let filtered = bank.encoding.floor(text, share.start.saturating_sub(bank.reach[1] + 1));
        Self { bank, work, window, share, filtered, settled: 0 }
    }

    /// Filters one more window.
    fn advance(&mut self) {
        let Self { bank, window, ref share, filtered: from, .. } = *self;
        if from > 0 {
            checkpoint();
        }
        let (text, longest) = (window.bytes, bank.filter.longest_window());
        let len = (share.end.saturating_sub(from))
            .saturating_add(2 * bank.reach[0])
            .max(from.saturating_sub(share.end));
        let len = if text.len() - from < longest + longest / 4 && share.end >= text.len() {
            text.len()
        } else {
            len.min(longest)
        };
        self.filtered = bank.encoding.ceil(text, from + len);
        // Threads must agree on the stretches, to share them out.
        let is_alone = share.start == 0 && share.end >= text.len();
        bank.mark(&mut self.work, text, from..self.filtered, is_alone);
        let horizon = if self.filtered == text.len() {
            usize::MAX
        } else {
            self.filtered.saturating_sub(bank.reach[0])
        };

        let BankScratch { stretches, member: scratch, batches, found, .. } = &mut *self.work;
        let mut settled = if horizon >= share.end { usize::MAX } else { horizon };
        stretches.retain(|Stretch { pattern: member, range: bytes }| {
            let (is_open, is_ours) = (bytes.end >= horizon, share.contains(&bytes.start));
            if is_ours && is_open {
                settled = settled.min(bytes.start);
            } else if is_ours {
                bank.with_member(*member, |member, pattern| {
                    let add = |hit| found.push(SetMatch::new(pattern, hit));
                    member.spans(scratch, batches, window, bytes.clone(), add);
                });
            }
            is_open
        });
        if settled > self.settled {
            found.sort_unstable_by_key(|&hit| Reverse(hit));
        }
        self.settled = settled;
    }
}

impl Iterator for BankSpans<'_> {
    type Item = SetMatch;

    fn next(&mut self) -> Option<SetMatch> {
        loop {
            let (settled, offset) = (self.settled, self.window.offset);
            let next = self.work.found.pop_if(|hit| hit.start - offset < settled);
            if next.is_some() || settled == usize::MAX {
                return next;
            }
            self.advance();
        }
    }
}
