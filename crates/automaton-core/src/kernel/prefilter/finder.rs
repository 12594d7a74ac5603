//! Choosing a search for a pattern's literals, and running it.
//!
//! There are three searches. A vector [`Probe`] takes a few short needles, as in `(?i)cat|dog`.
//! `memmem` takes one string. Hashed [`Grams`] take any number of strings, as in a list of 500
//! names. A probe is preferred where its needles are rare enough.

use super::factors::{RequiredFactor, factors};
use super::grams::{Grams, PrefixSet};
use super::literals::{Literal, literal, suffixes};
use super::probe::Probe;
use crate::kernel::pattern::Pattern;
use crate::kernel::scan::LONGEST_WINDOW;
use memchr::arch::all::packedpair::Pair;
use memchr::memmem;
use std::sync::Arc;

/// Finds the places where a match may lie.
#[derive(Debug)]
pub struct Prefilter {
    /// The most promising first. Only the text can tell which is best, so one that doesn't pay
    /// makes way for the next.
    pub(super) filters: Vec<Filter>,
    pub(super) pattern: Arc<Pattern>,
}

/// A search for literals, one of which every match holds.
#[derive(Debug)]
pub(super) struct Filter {
    finder: Finder,
    /// The most bytes that a match has before its literal, if there is a bound. `max_onward` is the
    /// most that it has from the literal's start on.
    pub max_before: Option<usize>,
    pub max_onward: Option<usize>,
    /// The filter pays while the kernel sees at most one byte in this many.
    pub least_reduction: usize,
    against_vectors: bool,
}

/// The three ways to search for literals.
#[derive(Debug)]
enum Finder {
    Literal(Box<memmem::Finder<'static>>),
    Probe(Probe),
    Grams(Grams),
}

impl Prefilter {
    /// The best filter for a kernel that takes one step a symbol.
    pub fn new(pattern: &Arc<Pattern>) -> Option<Self> {
        Self::of(pattern, Filter::probes(pattern, 1.0 / 200.0)).or_else(|| {
            let filter = Filter::literal(pattern, 4).or_else(|| Filter::grams(pattern, 3));
            Self::of(pattern, filter.or_else(|| Filter::literal(pattern, 1)))
        })
    }

    /// A filter that beats a vector kernel, if there is one. The kernel takes `long` cycles for
    /// the longest window, and `short` for as much text in the pieces around literals.
    pub fn against(pattern: &Arc<Pattern>, long: usize, short: usize) -> Option<Self> {
        let all = Self::of(pattern, Filter::probes(pattern, 1.0 / 1500.0)).or_else(|| {
            Self::of(pattern, Filter::literal(pattern, 3).or_else(|| Filter::grams(pattern, 4)))
        })?;
        let paying = all.filters.into_iter().filter(|filter| 5 * filter.cycles() < 4 * long);
        Self::of(
            pattern,
            paying.map(|filter| Filter {
                least_reduction: (short / (long - filter.cycles())).max(2),
                against_vectors: true,
                ..filter
            }),
        )
    }

    fn of(pattern: &Arc<Pattern>, filters: impl IntoIterator<Item = Filter>) -> Option<Self> {
        let filters = Vec::from_iter(filters);
        (!filters.is_empty()).then(|| Self { filters, pattern: pattern.clone() })
    }

    pub(crate) fn name(&self) -> &'static str {
        self.filters[0].name()
    }

    pub(crate) fn table_bytes(&self) -> usize {
        self.filters.iter().map(Filter::table_bytes).sum()
    }
}

impl Filter {
    /// The vector searches that are likely to pass less than `most_share` of all offsets, the best
    /// first.
    fn probes(pattern: &Pattern, most_share: f64) -> impl Iterator<Item = Self> {
        factors(pattern, most_share).into_iter().map(
            |RequiredFactor { probe, max_before, max_onward, .. }| Self {
                max_onward,
                ..Self::with_finder(pattern, max_before, Finder::Probe(probe))
            },
        )
    }

    /// A search for one string of at least `shortest` bytes.
    fn literal(pattern: &Pattern, shortest: usize) -> Option<Self> {
        let Literal { bytes, max_before, .. } =
            literal(pattern, true).filter(|literal| literal.bytes.len() >= shortest)?;
        let finder = Box::new(memmem::Finder::new(&bytes).into_owned());
        Some(Self::with_finder(pattern, max_before, Finder::Literal(finder)))
    }

    /// A search for any number of strings, each of at least `shortest` bytes.
    fn grams(pattern: &Pattern, shortest: usize) -> Option<Self> {
        let (encoding, most) = (pattern.alphabet().encoding(), 64 + pattern.positions().len());
        let sets = suffixes(pattern).map_while(|suffix| {
            Some((suffix.max_before?, PrefixSet::new(suffix.items, encoding, most)))
        });
        let (max_before, set) = sets
            .min_by_key(|(_, set)| std::cmp::Reverse(set.len))
            .filter(|(_, set)| set.len >= shortest)?;
        Some(Self::with_finder(pattern, Some(max_before), Finder::Grams(Grams::new(&set))))
    }

    fn with_finder(pattern: &Pattern, max_before: Option<usize>, finder: Finder) -> Self {
        Self {
            finder,
            max_before,
            max_onward: pattern.extent().longest(pattern.root()),
            least_reduction: 2,
            against_vectors: false,
        }
    }

    /// Roughly the processor cycles for the longest window.
    fn cycles(&self) -> usize {
        match &self.finder {
            Finder::Literal(_) => LONGEST_WINDOW / 12,
            Finder::Probe(probe) => probe.cycles(LONGEST_WINDOW),
            Finder::Grams(_) => LONGEST_WINDOW,
        }
    }

    /// Whether the filter would be slow in this text. `memmem` stops wherever two bytes of its
    /// string, chosen as rare in most text, are in place; in DNA they are not rare.
    pub fn is_unsuited(&self, bytes: &[u8]) -> bool {
        const SAMPLE: usize = 2048;
        let Finder::Literal(finder) = &self.finder else { return false };
        let Some(pair) = Pair::new(finder.needle()).filter(|_| self.against_vectors) else {
            return false;
        };
        let sample = &bytes[..bytes.len().min(SAMPLE)];
        let [(one, at_one), (other, at_other)] = [pair.index1(), pair.index2()]
            .map(usize::from)
            .map(|index| (finder.needle()[index], sample.get(index..).unwrap_or_default()));
        let stops =
            at_one.iter().zip(at_other).map(|(&a, &b)| u16::from((a == one) & (b == other)));
        usize::from(stops.sum::<u16>()) * 4 * self.least_reduction > SAMPLE
    }

    pub fn name(&self) -> &'static str {
        match self.finder {
            Finder::Literal(_) => "literal",
            Finder::Probe(_) => "probe",
            Finder::Grams(_) => "q-gram",
        }
    }

    fn table_bytes(&self) -> usize {
        match &self.finder {
            Finder::Literal(finder) => finder.needle().len(),
            Finder::Probe(probe) => probe.bytes(),
            Finder::Grams(grams) => grams.bytes(),
        }
    }

    /// The first offset from `from` where a literal may start; or, as an error, the offset from
    /// which too few bytes are left to tell. The cost of any false candidates is added to `steps`.
    pub fn find(&self, bytes: &[u8], from: usize, steps: &mut usize) -> Result<usize, usize> {
        match &self.finder {
            Finder::Literal(finder) => match finder.find(&bytes[from..]) {
                Some(at) => Ok(from + at),
                None => Err(bytes.len().saturating_sub(finder.needle().len()).max(from)),
            },
            Finder::Probe(probe) => probe.find(bytes, from, steps),
            Finder::Grams(grams) => grams.find(bytes, from),
        }
    }
}
