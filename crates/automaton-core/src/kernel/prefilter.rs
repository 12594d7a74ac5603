//! Skipping the text in which no match can lie.
//!
//! A prefilter finds literals that every match holds near its start, and the kernel runs only
//! around them. One that passes too much switches itself off for a while.

use super::grams::Grams;
use super::literals;
use super::{Encoding, LONGEST_WINDOW, Pattern, Scan, Window, tally};
use memchr::arch::all::packedpair::Pair;
use memchr::memmem;

/// Finds the places where a match may lie.
#[derive(Debug)]
pub struct Prefilter {
    finder: Finder,
    /// The most bytes of a match that come before its literal.
    lead: usize,
    /// The most bytes in a match, if there is a bound.
    longest: Option<usize>,
    encoding: Encoding,
    /// The filter pays while the kernel sees at most one byte in this many.
    thinning: usize,
    against_vectors: bool,
}

#[derive(Debug)]
enum Finder {
    Literal(Box<memmem::Finder<'static>>),
    Grams(Grams),
}

impl Prefilter {
    /// The better of the two filters for a kernel that takes one step a symbol.
    pub fn new(pattern: &Pattern) -> Option<Self> {
        Self::literal(pattern, 4)
            .or_else(|| Self::grams(pattern, 3))
            .or_else(|| Self::literal(pattern, 1))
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
            longest,
            encoding: pattern.alphabet().encoding(),
            thinning: 2,
            against_vectors: false,
        }
    }

    /// A filter that beats a vector kernel, if there is one. The kernel takes `long` cycles for
    /// the longest window, and `short` for as much text in the pieces around literals.
    pub fn against(pattern: &Pattern, long: usize, short: usize) -> Option<Self> {
        let pays = |filter: &Self| 5 * filter.cycles() < 4 * long;
        let filter = Self::literal(pattern, 3).or_else(|| Self::grams(pattern, 4)).filter(pays)?;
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
            Finder::Grams(grams) => LONGEST_WINDOW / 2 + LONGEST_WINDOW / grams.stride,
        }
    }

    /// Whether the filter would crawl in this text. The search for one literal stops wherever two
    /// of its bytes, chosen as rare in most text, are in place; in DNA they are not rare.
    fn is_unsuited(&self, bytes: &[u8]) -> bool {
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
            Finder::Grams(_) => "q-gram",
        }
    }

    pub(crate) fn table_bytes(&self) -> usize {
        match &self.finder {
            Finder::Literal(finder) => finder.needle().len(),
            Finder::Grams(grams) => grams.bytes(),
        }
    }

    pub(crate) fn before<S: Scan>(self, kernel: S) -> Filtered<S> {
        Filtered { filter: self, cold: kernel.cold(), kernel }
    }

    /// The first offset from `from` where a literal may start; or, as an error, the offset from
    /// which too few bytes are left to tell.
    fn find(&self, bytes: &[u8], from: usize) -> Result<usize, usize> {
        match &self.finder {
            Finder::Literal(finder) => match finder.find(&bytes[from..]) {
                Some(at) => Ok(from + at),
                None => Err(bytes.len().saturating_sub(finder.needle().len()).max(from)),
            },
            Finder::Grams(grams) => grams.find(bytes, from),
        }
    }
}

/// A kernel behind a prefilter.
pub(crate) struct Filtered<S: Scan> {
    filter: Prefilter,
    kernel: S,
    cold: S::State,
}

/// A shorter window goes straight to the kernel.
const SHORTEST_WINDOW: usize = 192;
/// What stopping at a literal costs, in steps of a kernel.
const STOP_COST: usize = 12;
/// How many steps the filter may fall behind before it is switched off.
const ALLOWANCE: usize = 256;
/// For how many bytes it then stays off.
const REST: usize = 1 << 17;

impl<S: Scan> Scan for Filtered<S> {
    type Hit = S::Hit;
    type State = S::State;
    /// The kernel's, and the bytes for which the filter stays off.
    type Scratch = (S::Scratch, usize);

    fn cold(&self) -> S::State {
        self.cold.clone()
    }

    fn scratch(&self) -> Self::Scratch {
        (self.kernel.scratch(), 0)
    }

    fn scan(
        &self,
        state: &mut S::State,
        scratch: &mut Self::Scratch,
        window: Window<'_>,
        hits: &mut Vec<S::Hit>,
    ) {
        let (scratch, off_for) = scratch;
        let Prefilter { lead, longest, encoding, thinning, .. } = self.filter;
        let bytes = window.bytes;
        if bytes.len() < SHORTEST_WINDOW || *off_for > 0 || self.filter.is_unsuited(bytes) {
            *off_for = off_for.saturating_sub(bytes.len());
            return self.kernel.scan(state, scratch, window, hits);
        }
        tally::note(self.filter.name(), None);
        // The kernel has reached `at`, and literals before `from` are dealt with: every match
        // that holds one has been reported once the kernel reaches `settled`.
        let (mut at, mut from, mut steps) = (0, 0, 0);
        let settled_after = |literal: usize| longest.map_or(usize::MAX, |len| literal + len + 1);
        let mut settled = settled_after(0);
        loop {
            let found = self.filter.find(bytes, from);
            let (Ok(literal) | Err(literal)) = found;
            let start = encoding.floor(bytes, literal.saturating_sub(lead));
            let mut piece = 8;
            while at < start.min(settled) && *state != self.cold {
                let to = encoding.ceil(bytes, start.min(settled).min(at + piece));
                self.kernel.scan(state, scratch, window.part(at..to, encoding), hits);
                (steps, at, piece) = (steps + to - at, to, piece * 2);
            }
            if at < start {
                state.clone_from(&self.cold);
                at = start;
            }
            let overrun = steps > ALLOWANCE + literal / thinning;
            if found.is_err() || overrun {
                *off_for = if overrun { REST } else { 0 };
                return self.kernel.scan(state, scratch, window.rest(at, encoding), hits);
            }
            // A short match is seen to its end at once, rather than piece by piece.
            let to = encoding
                .ceil(bytes, literal + 1 + longest.filter(|&len| len <= 24).unwrap_or(0))
                .max(at);
            self.kernel.scan(state, scratch, window.part(at..to, encoding), hits);
            (steps, at) = (steps + to - at + STOP_COST, to);
            (from, settled) = (literal + 1, settled_after(literal));
        }
    }
}
