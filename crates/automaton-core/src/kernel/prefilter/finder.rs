//! Choosing a search for a pattern's literals, and running it.

use super::grams::Grams;
use super::literals;
use super::probe::Probe;
use super::sites::{Site, sites};
use crate::Expr;
use crate::kernel::dfa::Dfa;
use crate::kernel::pattern::{Encoding, Pattern};
use crate::kernel::scan::LONGEST_WINDOW;
use crate::kernel::vector;
use memchr::arch::all::packedpair::Pair;
use memchr::memmem;
use std::sync::Arc;

/// Finds the places where a match may lie.
#[derive(Debug)]
pub struct Prefilter {
    finder: Finder,
    /// The most bytes of a match that come before its literal.
    pub(super) lead: usize,
    /// Where that has no bound: what comes before the literal, read backwards.
    pub(super) before: Option<Dfa>,
    /// The most bytes in a match, if there is a bound.
    pub(super) longest: Option<usize>,
    pub(super) encoding: Encoding,
    /// The filter pays while the kernel sees at most one byte in this many.
    pub(super) thinning: usize,
    against_vectors: bool,
}

#[derive(Debug)]
enum Finder {
    Literal(Box<memmem::Finder<'static>>),
    Probe(Probe),
    Grams(Grams),
}

impl Prefilter {
    /// The best filter for a kernel that takes one step a symbol.
    pub fn new(pattern: &Arc<Pattern>) -> Option<Self> {
        Self::probe(pattern, 1.0 / 200.0)
            .or_else(|| Self::literal(pattern, 4))
            .or_else(|| Self::grams(pattern, 3))
            .or_else(|| Self::literal(pattern, 1))
    }

    /// The best vector search for a few strands that at most this share of offsets is likely to pass for.
    fn probe(pattern: &Arc<Pattern>, most_share: f64) -> Option<Self> {
        Self::at(pattern, sites(pattern, most_share).into_iter().next()?)
    }

    fn at(
        pattern: &Arc<Pattern>,
        Site { skipped, lead, strands, places, .. }: Site,
    ) -> Option<Self> {
        let (expr, options) = pattern.source();
        let before = match lead {
            Some(_) => None,
            None => Some(Dfa::new(
                &Expr::concat(expr.sequence()[..skipped].iter().cloned()),
                pattern,
                true,
            )?),
        };
        let probe = Probe::new(strands, places, vector::level(options.simd));
        Some(Self { before, ..Self::with_finder(pattern, lead.unwrap_or(0), Finder::Probe(probe)) })
    }

    /// A search for one string of at least `shortest` bytes.
    fn literal(pattern: &Pattern, shortest: usize) -> Option<Self> {
        let (lead, literal) = literals::required(pattern).filter(|l| l.1.len() >= shortest)?;
        let finder = Box::new(memmem::Finder::new(&literal).into_owned());
        Some(Self::with_finder(pattern, lead, Finder::Literal(finder)))
    }

    /// A search for any number of strings, each of at least `shortest` bytes.
    fn grams(pattern: &Pattern, shortest: usize) -> Option<Self> {
        let set = literals::prefix_set(pattern).filter(|set| set.len >= shortest)?;
        Some(Self::with_finder(pattern, set.lead, Finder::Grams(Grams::new(&set))))
    }

    fn with_finder(pattern: &Pattern, lead: usize, finder: Finder) -> Self {
        let longest = pattern.extent().longest(pattern.root());
        Self {
            finder,
            lead,
            before: None,
            longest,
            encoding: pattern.alphabet().encoding(),
            thinning: 2,
            against_vectors: false,
        }
    }

    /// A filter that beats a vector kernel, if there is one. The kernel takes `long` cycles for
    /// the longest window, and `short` for as much text in the pieces around literals.
    pub fn against(pattern: &Arc<Pattern>, long: usize, short: usize) -> Option<Self> {
        let pays = |filter: &Self| 5 * filter.cycles() < 4 * long;
        let filter = Self::probe(pattern, 1.0 / 1500.0)
            .or_else(|| Self::literal(pattern, 3))
            .or_else(|| Self::grams(pattern, 4))
            .filter(pays)?;
        Some(Self {
            thinning: (short / (long - filter.cycles())).max(2),
            against_vectors: true,
            ..filter
        })
    }

    /// Roughly the processor cycles for the longest window.
    fn cycles(&self) -> usize {
        match &self.finder {
            Finder::Literal(_) => LONGEST_WINDOW / 12,
            Finder::Probe(probe) => probe.cycles(LONGEST_WINDOW),
            Finder::Grams(grams) => LONGEST_WINDOW / 2 + LONGEST_WINDOW / grams.stride,
        }
    }

    /// Whether the filter would crawl in this text. The search for one literal stops wherever two
    /// of its bytes, chosen as rare in most text, are in place; in DNA they are not rare.
    pub(super) fn is_unsuited(&self, bytes: &[u8]) -> bool {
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
        usize::from(stops.sum::<u16>()) * 4 * self.thinning > SAMPLE
    }

    pub(crate) fn name(&self) -> &'static str {
        match self.finder {
            Finder::Literal(_) => "literal",
            Finder::Probe(_) => "probe",
            Finder::Grams(_) => "q-gram",
        }
    }

    pub(crate) fn table_bytes(&self) -> usize {
        match &self.finder {
            Finder::Literal(finder) => finder.needle().len(),
            Finder::Probe(probe) => probe.bytes(),
            Finder::Grams(grams) => grams.bytes(),
        }
    }

    /// The first offset from `from` where a literal may start; or, as an error, the offset from
    /// which too few bytes are left to tell. The places that it looked at in vain are added to `misses`.
    pub(super) fn find(
        &self,
        bytes: &[u8],
        from: usize,
        misses: &mut usize,
    ) -> Result<usize, usize> {
        match &self.finder {
            Finder::Literal(finder) => match finder.find(&bytes[from..]) {
                Some(at) => Ok(from + at),
                None => Err(bytes.len().saturating_sub(finder.needle().len()).max(from)),
            },
            Finder::Probe(probe) => probe.find(bytes, from, misses),
            Finder::Grams(grams) => grams.find(bytes, from),
        }
    }
}
