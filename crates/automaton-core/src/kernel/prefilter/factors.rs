//! Choosing the *required factor* that a [`Probe`] looks for: a part of the pattern that every
//! match holds.
//!
//! In `king.{0,40}queen` it could be either word. A false candidate costs a little, and stopping at
//! a whole word a good deal more, so the longer word is taken although its letters are no rarer.

use super::buckets::{Buckets, Places};
use super::byte_probe::ByteProbe;
use super::literals::{Suffix, most_bytes, plain_symbol, suffixes};
use super::misses::MISS_COST;
use super::needles::{Bounds, needles};
use super::probe::Probe;
use super::symbol_probe::SymbolProbe;
use crate::kernel::pattern::{Encoding, Pattern};
use crate::kernel::vector;

/// What stopping at a literal costs, in steps of a kernel.
pub(crate) const STOP_COST: usize = 32;

/// No more factors than this are tried on a text.
pub(crate) const MOST_FACTORS: usize = 3;
const MOST_DEPTH: usize = 64;

/// A place in the pattern's sequence, and the search for what every match has there.
#[derive(Debug)]
pub(crate) struct RequiredFactor {
    pub probe: Probe,
    /// The most bytes of a match before the place, and from it on, where there is a bound.
    pub max_before: Option<usize>,
    pub max_onward: Option<usize>,
    /// A guess at the share of offsets that pass the probe. It is raised for a factor that is not
    /// at the start of a match, since the text before the factor must be read again.
    pub share: f64,
}

/// The best few factors whose share is below `most_share`, the best first.
pub(crate) fn factors(pattern: &Pattern, most_share: f64) -> Vec<RequiredFactor> {
    let (expr, options) = pattern.source();
    let (level, encoding) = (vector::level(options.simd), options.encoding());
    if !vector::can_look_up(level) || expr.depth() > MOST_DEPTH {
        return Vec::new();
    }
    // The kernel runs over about one match at each stop.
    let longest = pattern.extent().longest(pattern.root()).map_or(16, |len| len.min(256));
    // A factor that starts within a plain string adds nothing to the one at the string's start.
    // Only every eighth is tried, for the sake of long strings.
    let is_new = |&Suffix { skipped, .. }: &Suffix| {
        skipped % 8 == 0 || plain_symbol(pattern, &expr.sequence()[skipped - 1]).is_none()
    };
    let mut choices = Vec::new();
    for suffix in suffixes(pattern).filter(is_new) {
        // The text before a factor must be read again, and backwards if its length has no bound.
        let penalty =
            suffix.max_before.map_or(4.0, |max_before| if max_before == 0 { 1.0 } else { 1.25 });
        let mut offer = |draft, [share, stops, scan]: [f64; 3]| {
            let cost = MISS_COST as f64 * share + (STOP_COST + longest) as f64 * stops + scan;
            if penalty * share < most_share {
                choices.push((penalty * cost, Some((suffix, draft, penalty * share))));
            }
        };
        let bounds = Bounds { encoding, longest: 16, most: 32, is_by_symbol: false };
        let buckets = Buckets::new(needles(suffix.items, bounds));
        let (places, share) = buckets.plan();
        let (stops, has_wide) = (buckets.stops(), encoding == Encoding::Utf8 && buckets.has_wide());
        offer(ProbeDraft::Bytes(buckets, places), [share, stops, 0.0]);
        let rows = has_wide.then(|| needles(suffix.items, Bounds { is_by_symbol: true, ..bounds }));
        if let Some(rows) = rows.and_then(|rows| SymbolProbe::new(&rows, level)) {
            let estimates = rows.estimates();
            offer(ProbeDraft::Symbols(rows), estimates);
        }
    }
    let best = std::iter::from_fn(|| {
        let left = choices.iter_mut().filter(|choice| choice.1.is_some());
        let (suffix, draft, share) = left.min_by(|a, b| a.0.total_cmp(&b.0))?.1.take()?;
        let probe = match draft {
            ProbeDraft::Bytes(buckets, places) => {
                Probe::Bytes(ByteProbe::new(buckets, places, level))
            }
            ProbeDraft::Symbols(rows) => Probe::Symbols(rows),
        };
        let max_onward = suffix.items.iter().map(|item| most_bytes(item, encoding)).sum();
        Some(RequiredFactor { probe, max_before: suffix.max_before, max_onward, share })
    });
    best.take(MOST_FACTORS).collect()
}

/// A probe whose tables are not yet made.
enum ProbeDraft {
    Bytes(Buckets, Places),
    Symbols(SymbolProbe),
}
