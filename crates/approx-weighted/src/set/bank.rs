//! The patterns of a set that share a filter.

use super::filter::{self, Filter};
use super::member::{self, Member};
use super::{SetEnd, SetMatch};
use crate::spans::Batches;
use crate::{Alignment, Builder, Captures, End, Match, align};
use automaton_core::Expr;
use automaton_core::kernel::{Bounded, Encoding, Pool, Window};
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};

/// A pattern, its index in the set, and its k.
pub(super) struct Entry {
    pub pattern: usize,
    pub expr: Expr,
    pub max_cost: Option<u32>,
    /// The least memory that it needs once it is compiled.
    pub bytes: usize,
}

pub(super) struct Bank {
    builder: Builder,
    /// By ascending index. Their places here are the numbers of the filter's skeletons.
    entries: Vec<Entry>,
    pub filter: Filter,
    /// Most patterns of a large set never come near a match, so each is compiled when it first does.
    /// It is kept while there is memory to spare.
    members: Box<[OnceLock<Box<Member>>]>,
    allowance: usize,
    spent: AtomicUsize,
    /// The most bytes of a match before the end of its skeleton, and after.
    pub reach: [usize; 2],
    pub work: Pool<Work>,
    aligning: Pool<align::Scratch>,
}

/// Bytes that may hold matches of one member.
#[derive(Clone, Debug)]
pub(super) struct Stretch {
    pub member: usize,
    pub bytes: Range<usize>,
}

/// The working memory of a search.
#[derive(Default)]
pub(super) struct Work {
    filter: filter::Scratch,
    /// By member and then start. Those of one member don't touch.
    pub stretches: Vec<Stretch>,
    pub member: member::Scratch,
    pub batches: Batches,
    pub found: Vec<SetMatch>,
}

impl Bank {
    pub fn new(builder: Builder, entries: Vec<Entry>, filter: Filter, allowance: usize) -> Self {
        let widest = builder.options.encoding().widest();
        let most = |reach: fn(&filter::Skeleton) -> usize| {
            filter.skeletons.iter().map(reach).max().unwrap_or(0)
        };
        Self {
            reach: [most(|skeleton| skeleton.before), most(|skeleton| skeleton.after)]
                .map(|symbols| widest * symbols),
            members: entries.iter().map(|_| OnceLock::new()).collect(),
            spent: AtomicUsize::new(0),
            work: Pool::new(Work::default),
            aligning: Pool::new(align::Scratch::default),
            builder,
            entries,
            filter,
            allowance,
        }
    }

    /// The bytes that it may grow to.
    pub fn most_bytes(&self) -> usize {
        self.filter.bytes() + self.allowance
    }

    pub fn encoding(&self) -> Encoding {
        self.builder.options.encoding()
    }

    /// Calls `search` with a member and its index in the set.
    #[inline]
    pub fn with_member<T>(&self, number: usize, search: impl FnOnce(&Member, usize) -> T) -> T {
        let (Entry { pattern, expr, max_cost, bytes }, slot) =
            (&self.entries[number], &self.members[number]);
        let fresh;
        let member = match slot.get() {
            Some(member) => member,
            None => {
                fresh = Box::new(Member::new(&self.builder, expr, *max_cost));
                let spend = |spent: usize| {
                    Some(spent + bytes + fresh.bytes()).filter(|&sum| sum <= self.allowance)
                };
                match self.spent.fetch_update(Ordering::Relaxed, Ordering::Relaxed, spend) {
                    Ok(_) => slot.get_or_init(|| fresh),
                    Err(_) => &fresh,
                }
            }
        };
        search(member, *pattern)
    }

    /// Adds stretches of `text` that hold every match whose skeleton ends after the start of `bytes`
    /// and by its end.
    pub fn mark(&self, work: &mut Work, text: &[u8], bytes: Range<usize>) {
        let (encoding, Work { filter, stretches, .. }) = (self.encoding(), work);
        let from = encoding
            .floor(text, bytes.start.saturating_sub(self.reach[0].min(4 * filter::LONGEST)));
        let held = stretches.len();
        for (member, end) in self.filter.find(filter, &text[from..bytes.end]) {
            let (skeleton, end) = (&self.filter.skeletons[member], from + end);
            if end <= bytes.start {
                continue;
            }
            let around = |width: usize| {
                end.saturating_sub(width * skeleton.before)
                    ..text.len().min(end + width * skeleton.after)
            };
            let mut bytes = around(1);
            if encoding == Encoding::Utf8 && !text[bytes.clone()].is_ascii() {
                bytes = encoding.ceil(text, around(4).start)..encoding.floor(text, around(4).end);
            }
            stretches.push(Stretch { member, bytes });
        }
        if held > 0 || encoding == Encoding::Utf8 {
            stretches.sort_by_key(|stretch| (stretch.member, stretch.bytes.start));
        }
        stretches.dedup_by(|next, kept| {
            let touches = next.member == kept.member && next.bytes.start <= kept.bytes.end;
            kept.bytes.end =
                if touches { kept.bytes.end.max(next.bytes.end) } else { kept.bytes.end };
            touches
        });
    }

    /// As [`align`](Self::align), for its groups.
    pub fn captures(&self, text: &[u8], hit: SetMatch) -> Option<Captures<Match>> {
        let number = self.entries.binary_search_by_key(&hit.pattern, |entry| entry.pattern).ok()?;
        self.with_member(number, |member, _| {
            let align =
                || member.finder.aligner().align(&mut self.aligning.get(), text, hit.into());
            member.groups.find(&member.finder, text, hit.into(), align)
        })
    }

    /// `None` if the hit is no match of a pattern of the bank.
    pub fn align(&self, text: &[u8], hit: SetMatch) -> Option<Alignment> {
        let number = self.entries.binary_search_by_key(&hit.pattern, |entry| entry.pattern).ok()?;
        self.with_member(number, |member, _| {
            member.finder.aligner().align(&mut self.aligning.get(), text, hit.into())
        })
    }
}

/// The search for a bank's ends.
pub(super) struct Ends(pub Arc<Bank>);

impl Bounded for Ends {
    type Hit = SetEnd;
    type Scratch = Work;

    fn longest(&self) -> usize {
        self.0.reach.iter().sum()
    }

    fn longest_window(&self) -> usize {
        self.0.filter.longest_window()
    }

    fn search(&self, work: &mut Work, window: Window<'_>, from: usize, hits: &mut Vec<SetEnd>) {
        let first = hits.len();
        self.0.mark(work, window.bytes, 0..window.bytes.len());
        for Stretch { member, bytes } in work.stretches.drain(..) {
            self.0.with_member(member, |member, pattern| {
                member.search(&mut work.member, window, bytes);
                let ends = work.member.ends.iter().filter(|hit| hit.end >= from);
                hits.extend(ends.map(|&End { end, cost }| SetEnd { end, pattern, cost }));
            });
        }
        hits[first..].sort();
    }
}

/// The same, as the ends of one alternation of the patterns.
pub(super) struct LeastEnds(pub Ends);

impl Bounded for LeastEnds {
    type Hit = End;
    type Scratch = (Work, Vec<SetEnd>);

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
        ends.clear();
        self.0.search(work, window, from, ends);
        let cheapest =
            |run: &[SetEnd]| run.iter().map(|hit| End { end: hit.end, cost: hit.cost }).min();
        hits.extend(ends.chunk_by(|a, b| a.end == b.end).filter_map(cheapest));
    }
}
