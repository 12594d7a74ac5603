//! Choosing the part of a pattern that a [`Probe`] looks for.
//!
//! In `king.{0,40}queen` it could be either word. Looking in vain costs a little, and stopping at a whole word
//! a good deal more, so the longer one is taken although its letters are no rarer.

use super::buckets::{Buckets, Places};
use super::byte_probe::ByteProbe;
use super::literals::{Suffix, most_bytes, plain_symbol, suffixes};
use super::misses::MISS_COST;
use super::probe::Probe;
use super::rows::Rows;
use super::strands::{Bounds, strands};
use crate::kernel::pattern::{Encoding, Pattern};
use crate::kernel::vector;

/// What stopping at a literal costs, in steps of a kernel.
pub(crate) const STOP_COST: usize = 32;

/// No more sites than this are tried on a text.
pub(crate) const MOST_SITES: usize = 3;
const MOST_DEPTH: usize = 64;

/// A place in the pattern's sequence, and the search for what every match has there.
#[derive(Debug)]
pub(crate) struct Site {
    pub probe: Probe,
    /// The most bytes of a match before the place, and from it on, where there is a bound.
    pub lead: Option<usize>,
    pub trail: Option<usize>,
    /// A guess at the share of offsets that pass, made greater where text must be read again.
    pub share: f64,
}

/// The best few sites whose share is below `most_share`, the best first.
pub(crate) fn sites(pattern: &Pattern, most_share: f64) -> Vec<Site> {
    let (expr, options) = pattern.source();
    let (level, encoding) = (vector::level(options.simd), options.encoding());
    if !vector::can_look_up(level) || expr.depth() > MOST_DEPTH {
        return Vec::new();
    }
    // The kernel runs over about one match at each stop.
    let longest = pattern.extent().longest(pattern.root()).map_or(16, |len| len.min(256));
    // A plain row is seen whole from its start.
    let is_new = |&Suffix { skipped, .. }: &Suffix| {
        skipped % 8 == 0 || plain_symbol(pattern, &expr.sequence()[skipped - 1]).is_none()
    };
    let mut choices = Vec::new();
    for suffix in suffixes(pattern).filter(is_new) {
        // What comes before a site must be read again, backwards if it has no bound.
        let handicap = suffix.lead.map_or(4.0, |lead| if lead == 0 { 1.0 } else { 1.25 });
        let mut offer = |design, [share, stops, scan]: [f64; 3]| {
            let cost = MISS_COST as f64 * share + (STOP_COST + longest) as f64 * stops + scan;
            if handicap * share < most_share {
                choices.push((handicap * cost, Some((suffix, design, handicap * share))));
            }
        };
        let bounds = Bounds { encoding, longest: 16, most: 32, is_by_symbol: false };
        let buckets = Buckets::new(strands(suffix.items, bounds));
        let (places, share) = buckets.plan();
        let (stops, has_wide) = (buckets.stops(), encoding == Encoding::Utf8 && buckets.has_wide());
        offer(Design::Bytes(buckets, places), [share, stops, 0.0]);
        let rows = has_wide.then(|| strands(suffix.items, Bounds { is_by_symbol: true, ..bounds }));
        if let Some(rows) = rows.and_then(|rows| Rows::new(&rows, level)) {
            let odds = rows.odds();
            offer(Design::Symbols(rows), odds);
        }
    }
    let best = std::iter::from_fn(|| {
        let left = choices.iter_mut().filter(|choice| choice.1.is_some());
        let (suffix, design, share) = left.min_by(|a, b| a.0.total_cmp(&b.0))?.1.take()?;
        let probe = match design {
            Design::Bytes(buckets, places) => Probe::Bytes(ByteProbe::new(buckets, places, level)),
            Design::Symbols(rows) => Probe::Symbols(rows),
        };
        let trail = suffix.items.iter().map(|item| most_bytes(item, encoding)).sum();
        Some(Site { probe, lead: suffix.lead, trail, share })
    });
    best.take(MOST_SITES).collect()
}

/// A probe whose tables are not yet made.
enum Design {
    Bytes(Buckets, Places),
    Symbols(Rows),
}
