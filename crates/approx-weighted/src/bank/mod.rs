//! The patterns of a set that share a filter.
//!
//! One pass over the text finds, for all of them, the stretches where each may match, and the pattern's own
//! kernels then search only those. So a pattern gives just what it gives alone.

mod member;
mod members;
mod spans;

pub(crate) use member::{Member, MemberKernel, MemberScratch};
pub(crate) use members::Members;
pub(crate) use spans::BankSpans;

use crate::filter::set::{LONGEST, SetFilter, SetScratch, Skeleton};
use crate::filter::{Stretch, merge};
use crate::model::{End, SetEnd, SetMatch, Settings, Spec};
use crate::spans::Batches;
use automaton_core::kernel::{Bounded, Encoding, Pool, Window, tally};
use automaton_core::{Expr, Options};
use std::ops::Range;
use std::sync::Arc;

/// A pattern, its index in the set, and its k.
#[derive(Clone)]
pub(crate) struct Listed {
    pub pattern: usize,
    pub expr: Expr,
    pub max_cost: Option<u32>,
    /// The least memory that it needs once it is compiled.
    pub bytes: usize,
}

impl Listed {
    pub fn spec<'a>(&'a self, options: Options, settings: &'a Settings) -> Spec<'a> {
        Spec { expr: &self.expr, max_cost: self.max_cost, options, settings }
    }
}

pub(crate) struct Bank {
    /// By ascending index. Their places here are the numbers of the filter's skeletons.
    entries: Vec<Listed>,
    pub filter: SetFilter,
    encoding: Encoding,
    members: Members,
    /// The most bytes of a match before the end of its skeleton, and after.
    reach: [usize; 2],
    work: Pool<BankScratch>,
}

/// The working memory of a search.
#[derive(Default)]
pub(crate) struct BankScratch {
    filter: SetScratch,
    /// They are merged, and name members by their places in the bank.
    stretches: Vec<Stretch>,
    member: MemberScratch,
    batches: Batches,
    found: Vec<SetMatch>,
}

impl Bank {
    pub fn new(
        entries: Vec<Listed>,
        filter: SetFilter,
        encoding: Encoding,
        members: Members,
    ) -> Self {
        let most =
            |reach: fn(&Skeleton) -> usize| filter.skeletons.iter().map(reach).max().unwrap_or(0);
        Self {
            reach: [most(|skeleton| skeleton.before), most(|skeleton| skeleton.after)]
                .map(|symbols| encoding.widest() * symbols),
            work: Pool::new(BankScratch::default),
            encoding,
            members,
            entries,
            filter,
        }
    }

    /// The bytes that it may grow to.
    pub fn most_bytes(&self) -> usize {
        self.filter.bytes() + self.members.allowance
    }

    /// Calls `search` with the member that has an index in the set, if the bank holds it.
    #[inline]
    pub fn with_pattern<T>(&self, pattern: usize, search: impl FnOnce(&Member) -> T) -> Option<T> {
        let number = self.entries.binary_search_by_key(&pattern, |entry| entry.pattern).ok()?;
        Some(self.with_member(number, |member, _| search(member)))
    }

    /// Calls `search` with a member and its index in the set.
    #[inline]
    fn with_member<T>(&self, number: usize, search: impl FnOnce(&Member, usize) -> T) -> T {
        let entry = &self.entries[number];
        self.members.with(number, || entry.clone(), |member| search(member, entry.pattern))
    }

    /// The most bytes in a match.
    pub fn longest(&self) -> usize {
        self.reach.iter().sum()
    }

    /// Adds stretches of `text` that hold every match whose skeleton ends after the start of `bytes`
    /// and by its end. Unless `may_crowd` is set, they don't depend on how the text is cut into such ranges.
    fn mark(&self, work: &mut BankScratch, text: &[u8], bytes: Range<usize>, may_crowd: bool) {
        let (encoding, BankScratch { filter, stretches, .. }) = (self.encoding, work);
        let from = encoding.floor(text, bytes.start.saturating_sub(self.reach[0].min(4 * LONGEST)));
        for (member, ends) in self.filter.find(filter, &text[from..bytes.end], may_crowd) {
            let (skeleton, [first, last]) =
                (&self.filter.skeletons[member], ends.map(|end| bytes.start.max(from + end)));
            if last == bytes.start {
                continue;
            }
            let around = |width: usize| {
                first.saturating_sub(width * skeleton.before)
                    ..text.len().min(last + width * skeleton.after)
            };
            let mut bytes = around(1);
            if encoding == Encoding::Utf8 && !text[bytes.clone()].is_ascii() {
                bytes = encoding.ceil(text, around(4).start)..encoding.floor(text, around(4).end);
            }
            stretches.push(Stretch { pattern: member, range: bytes });
        }
        merge(stretches);
    }
}

/// The search for a bank's ends.
pub(crate) struct BankEnds(pub Arc<Bank>);

impl Bounded for BankEnds {
    type Hit = SetEnd;
    type Scratch = BankScratch;

    fn longest(&self) -> usize {
        self.0.longest()
    }

    fn longest_window(&self) -> usize {
        self.0.filter.longest_window()
    }

    fn search(
        &self,
        work: &mut BankScratch,
        window: Window<'_>,
        from: usize,
        hits: &mut Vec<SetEnd>,
    ) {
        let first = hits.len();
        self.0.mark(work, window.bytes, 0..window.bytes.len(), true);
        for Stretch { pattern: member, range: bytes } in work.stretches.drain(..) {
            self.0.with_member(member, |member, pattern| {
                member.search(&mut work.member, window, bytes);
                let ends = work.member.ends.iter().filter(|hit| hit.end >= from);
                hits.extend(ends.map(|&end| SetEnd::new(pattern, end)));
            });
        }
        hits[first..].sort_unstable();
    }
}

/// The same, as the ends of one alternation of the patterns.
pub(crate) struct LeastEnds<B>(pub B);

impl<B: Bounded<Hit = SetEnd>> Bounded for LeastEnds<B> {
    type Hit = End;
    type Scratch = (B::Scratch, Vec<SetEnd>);

    fn longest(&self) -> usize {
        self.0.longest()
    }

    fn longest_window(&self) -> usize {
        self.0.longest_window()
    }

    fn search(
        &self,
        (work, ends): &mut Self::Scratch,
        window: Window<'_>,
        from: usize,
        hits: &mut Vec<End>,
    ) {
        tally::note("list", None);
        ends.clear();
        self.0.search(work, window, from, ends);
        let cheapest =
            |run: &[SetEnd]| run.iter().map(|hit| End { end: hit.end, cost: hit.cost }).min();
        hits.extend(ends.chunk_by(|a, b| a.end == b.end).filter_map(cheapest));
    }
}
