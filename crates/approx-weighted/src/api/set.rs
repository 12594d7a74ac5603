//! Many patterns at once.
//!
//! The patterns that suit a filter form a [bank](crate::bank). Any other pattern has an engine of its own.

use super::{Approx, Builder, Matches};
use crate::bank::{Bank, BankSpans};
use crate::model::{Match, SetEnd, SetMatch};
use crate::spans::Finder;
use crate::verify::{Alignment, VerifierScratch};
use automaton_core::kernel::{Hits, Pool, Scanner, Window};
use automaton_core::{Captures, Info, Stream};
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;
use std::fmt;
use std::iter::FusedIterator;
use std::sync::{Arc, OnceLock};

/// Search for many patterns at once, each within its own cost. Clones are cheap.
///
/// Each pattern gives exactly what an [`Approx`] of it gives, so the hits of different patterns may
/// overlap. The worst case of a call is the sum of theirs.
///
/// ```
/// # #[cfg(feature = "parse")] {
/// let set = approx_weighted::ApproxSet::new(["GATTACA", "TTGCAGG", "CCCCCCC"], 1)?;
/// let text = "CGATTACATTGAGG";
/// let hits: Vec<_> = set.find_iter(text).map(|hit| (hit.pattern, hit.range(), hit.cost)).collect();
/// assert_eq!(hits, [(0, 1..8, 0), (1, 8..14, 1)]);
/// assert_eq!(set.matching(text), [0, 1]);
/// assert_eq!(set.align(text, set.best(text)[0]).to_string(), "7=");
/// # }
/// # Ok::<(), approx_weighted::Error>(())
/// ```
#[derive(Clone)]
pub struct ApproxSet(pub(super) Arc<SetShared>);

pub(super) struct SetShared {
    pub info: OnceLock<Info>,
    pub positions: usize,
    pub len: usize,
    /// With the search for its ends.
    pub bank: Option<(Arc<Bank>, Scanner<SetEnd>)>,
    /// The other patterns, by ascending index.
    pub alone: Vec<(usize, Approx)>,
    /// The search for the ends of all.
    pub scanner: Scanner<SetEnd>,
    pub aligning: Pool<VerifierScratch>,
}

impl ApproxSet {
    /// Builds the set from patterns in regex syntax, for at most `k` edits of cost 1 in each.
    ///
    /// # Errors
    ///
    /// As [`Builder::build_set`].
    #[cfg(feature = "parse")]
    pub fn new(
        patterns: impl IntoIterator<Item: AsRef<str>>,
        k: u32,
    ) -> Result<Self, automaton_core::Error> {
        Self::builder().build_set(patterns.into_iter().map(|pattern| (pattern, k)))
    }

    /// A builder with the default settings. Its `build_set` takes a k for each pattern.
    pub fn builder() -> Builder {
        Builder::default()
    }

    /// The kernels that were chosen and the size of their tables. As [`Approx::info`] does, it builds them.
    pub fn info(&self) -> &Info {
        self.0.info.get_or_init(|| {
            let SetShared { bank, alone, len, positions, .. } = &*self.0;
            let filter = bank.as_ref().map(|(bank, _)| &bank.filter);
            let own = (!alone.is_empty() || *len == 0)
                .then(|| format!("{} with kernels of their own", alone.len()));
            let kernels = Vec::from_iter(filter.map(|filter| filter.name()).into_iter().chain(own));
            let infos = || alone.iter().map(|(_, engine)| engine.info());
            let bytes =
                infos().map(|info| info.table_bytes).chain(filter.map(|filter| filter.bytes()));
            let mut info = Info::new(
                "approx",
                format!("a set: {}", kernels.join(", ")),
                *positions,
                bytes.sum(),
            );
            info.simd = filter.map(|filter| filter.simd()).or(infos().find_map(|info| info.simd));
            info
        })
    }

    /// Whether any pattern matches.
    pub fn is_match<T: AsRef<[u8]> + ?Sized>(&self, text: &T) -> bool {
        self.bank_ends(text.as_ref()).next().is_some()
            || self.0.alone.iter().any(|(_, engine)| engine.is_match(text))
    }

    /// The indices of the patterns that match, ascending.
    pub fn matching<T: AsRef<[u8]> + ?Sized>(&self, text: &T) -> Vec<usize> {
        let alone = self.0.alone.iter().filter(|(_, engine)| engine.is_match(text));
        let mut found = std::collections::BTreeSet::from_iter(alone.map(|&(pattern, _)| pattern));
        let mut ends = self.bank_ends(text.as_ref());
        while found.len() < self.0.len
            && let Some(end) = ends.next()
        {
            found.insert(end.pattern);
        }
        found.into_iter().collect()
    }

    fn bank_ends<'a>(&'a self, text: &'a [u8]) -> impl Iterator<Item = SetEnd> {
        self.0.bank.iter().flat_map(move |(_, scanner)| scanner.hits(Window::whole(text)))
    }

    /// The [ends](Approx::ends) of every pattern, by offset and then pattern.
    pub fn ends<'a, T: AsRef<[u8]> + ?Sized>(&'a self, text: &'a T) -> SetEnds<'a> {
        SetEnds(self.0.scanner.hits(Window::whole(text.as_ref())))
    }

    /// The [spans](Approx::find_iter) of every pattern, by start, then end, then pattern. The hits
    /// beside one pattern's unbroken run of matches are held until that run ends.
    pub fn find_iter<'a, T: AsRef<[u8]> + ?Sized>(&'a self, text: &'a T) -> SetMatches<'a> {
        let text = text.as_ref();
        let mut matches = SetMatches {
            bank: self.0.bank.as_ref().map(|(bank, _)| BankSpans::new(bank, text, 0..usize::MAX)),
            alone: Vec::new(),
            heads: BinaryHeap::new(),
        };
        for (pattern, engine) in &self.0.alone {
            let mut spans = engine.find_iter(text);
            if let Some(first) = spans.next() {
                matches
                    .heads
                    .push(Reverse((SetMatch::new(*pattern, first), Some(matches.alone.len()))));
                matches.alone.push(spans);
            }
        }
        let first = matches.bank.as_mut().and_then(BankSpans::next);
        matches.heads.extend(first.map(|first| Reverse((first, None))));
        matches
    }

    /// All the hits of [`find_iter`](Self::find_iter) that cost least, so that a tie shows.
    pub fn best<T: AsRef<[u8]> + ?Sized>(&self, text: &T) -> Vec<SetMatch> {
        let mut best: Vec<SetMatch> = Vec::new();
        for hit in self.find_iter(text) {
            match best.first().map(|first| hit.cost.cmp(&first.cost)) {
                Some(std::cmp::Ordering::Greater) => continue,
                Some(std::cmp::Ordering::Less) => best.clear(),
                _ => {}
            }
            best.push(hit);
        }
        best
    }

    /// As [`Approx::align`], for the hit's pattern.
    pub fn align<T: AsRef<[u8]> + ?Sized>(&self, text: &T, hit: SetMatch) -> Alignment {
        let align = |finder: &Finder| {
            finder.verifier.align(&mut self.0.aligning.get(), text.as_ref(), hit.into())
        };
        self.with_finder(hit.pattern, align).unwrap_or_default()
    }

    /// As [`Approx::captures`], for the hit's pattern.
    pub fn captures<T: AsRef<[u8]> + ?Sized>(
        &self,
        text: &T,
        hit: SetMatch,
    ) -> Option<Captures<Match>> {
        self.with_finder(hit.pattern, |finder| {
            finder.captures(&self.0.aligning, text.as_ref(), hit.into())
        })
    }

    /// `None` if the set has no such pattern.
    #[inline]
    fn with_finder<T>(&self, pattern: usize, call: impl FnOnce(&Finder) -> Option<T>) -> Option<T> {
        match self.0.alone.binary_search_by_key(&pattern, |alone| alone.0) {
            Ok(index) => call(&self.0.alone[index].1.0.plan.finder),
            Err(_) => self.0.bank.as_ref()?.0.with_pattern(pattern, |member| call(&member.finder)),
        }
    }

    /// A search for [`ends`](Self::ends) in a text that comes in chunks.
    pub fn stream(&self) -> Stream<SetEnd> {
        self.0.scanner.stream()
    }

    /// Whether a match may be empty, and so have an end but no span.
    #[doc(hidden)]
    pub fn can_match_empty(&self) -> bool {
        self.0.alone.iter().any(|(_, engine)| engine.can_match_empty())
    }
}

impl fmt::Debug for ApproxSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("ApproxSet").field(self.info()).finish()
    }
}

/// The iterator of [`ApproxSet::ends`].
#[derive(Debug)]
pub struct SetEnds<'a>(Hits<'a, SetEnd>);

impl Iterator for SetEnds<'_> {
    type Item = SetEnd;

    #[inline]
    fn next(&mut self) -> Option<SetEnd> {
        self.0.next()
    }
}

impl FusedIterator for SetEnds<'_> {}

/// The iterator of [`ApproxSet::find_iter`].
pub struct SetMatches<'a> {
    bank: Option<BankSpans<'a>>,
    alone: Vec<Matches<'a>>,
    /// The next hit of each source, with its index in `alone`; `None` is the bank.
    heads: BinaryHeap<Reverse<(SetMatch, Option<usize>)>>,
}

impl Iterator for SetMatches<'_> {
    type Item = SetMatch;

    fn next(&mut self) -> Option<SetMatch> {
        let mut head = self.heads.peek_mut()?;
        let Reverse((hit, source)) = *head;
        let next = match source {
            Some(index) => self.alone[index].next().map(|next| SetMatch::new(hit.pattern, next)),
            None => self.bank.as_mut().and_then(BankSpans::next),
        };
        match next {
            Some(next) => head.0.0 = next,
            None => _ = PeekMut::pop(head),
        }
        Some(hit)
    }
}

impl FusedIterator for SetMatches<'_> {}

impl fmt::Debug for SetMatches<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SetMatches").finish_non_exhaustive()
    }
}
