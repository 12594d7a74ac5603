//! Choosing the part of a pattern that a [`Probe`] looks for.
//!
//! In `king.{0,40}queen` it could be either word. Looking in vain costs a little, and stopping at a whole word
//! a good deal more, so the longer one is taken although its letters are no rarer.

use super::buckets::{Buckets, Places};
use super::probe::Probe;
use super::strands::strands;
use crate::Expr;
use crate::kernel::dfa::LEAST_MEMORY;
use crate::kernel::pattern::{Encoding, Kind, Pattern, Symbol};
use crate::kernel::vector;

/// What stopping at a literal costs, and looking at a place in vain, in steps of a kernel.
pub(crate) const STOP_COST: usize = 32;
pub(crate) const MISS_COST: usize = 8;

/// No more sites than this are tried on a text.
pub(super) const MOST_SITES: usize = 3;
const MOST_DEPTH: usize = 64;
const MOST_SKIPPED: usize = 24;
const LONGEST_STRAND: usize = 16;

/// A place in the pattern's sequence, and what every match has there.
pub(super) struct Site {
    /// The items before it, and the most bytes in them if there is a bound.
    pub skipped: usize,
    pub lead: Option<usize>,
    pub strands: Buckets,
    pub places: Places,
    /// A guess at its cost for each byte of text.
    burden: f64,
}

/// The sites that at most this share of offsets is likely to pass for, the best first.
pub(super) fn sites(pattern: &Pattern, most_share: f64) -> Vec<Site> {
    let ((expr, options), mut lead, mut sites) = (pattern.source(), Some(0), Vec::new());
    if !vector::can_look_up(vector::level(options.simd)) || expr.depth() > MOST_DEPTH {
        return sites;
    }
    // The kernel runs over about one match at each stop.
    let longest = pattern.extent().longest(pattern.root()).map_or(16, |len| len.min(256));
    let is_plain = |item: &Expr| {
        item.as_class().is_some_and(|class| matches!(class.pairs(), [(low, high)] if low == high))
    };
    let items = expr.sequence();
    for (skipped, item) in items.iter().enumerate().take(MOST_SKIPPED) {
        // A plain row is seen whole from its start.
        if skipped % 8 == 0 || !is_plain(&items[skipped - 1]) {
            let strands =
                Buckets::new(strands(&items[skipped..], options.encoding(), LONGEST_STRAND));
            let (places, share) = strands.plan();
            let cost = MISS_COST as f64 * share + (STOP_COST + longest) as f64 * strands.stops();
            // What comes before a site must be read again, backwards if it has no bound.
            let handicap = lead.map_or(4.0, |lead| if lead == 0 { 1.0 } else { 1.25 });
            if handicap * share < most_share {
                sites.push(Site { skipped, lead, strands, places, burden: handicap * cost });
            }
        }
        lead = lead.zip(most_bytes(item, options.encoding())).map(|(lead, own)| lead + own);
        if lead.is_none() && options.limits.memory < LEAST_MEMORY {
            break;
        }
    }
    sites.sort_by(|a, b| a.burden.total_cmp(&b.burden));
    sites
}

/// A probe for each of the [`sites`], each with whether every match starts with what it finds.
pub(crate) fn probes(pattern: &Pattern, most_share: f64) -> impl Iterator<Item = (Probe, bool)> {
    let level = vector::level(pattern.source().1.simd);
    let probe =
        move |site: Site| (Probe::new(site.strands, site.places, level), site.lead == Some(0));
    sites(pattern, most_share).into_iter().take(MOST_SITES).map(probe)
}

/// The most bytes in a match, if there is a bound.
pub(super) fn most_bytes(expr: &Expr, encoding: Encoding) -> Option<usize> {
    let mut children = expr.children().iter().map(|child| most_bytes(child, encoding));
    match expr.kind() {
        Kind::Class(class) => {
            Some(class.pairs().last().map_or(0, |top| encoding.len_of(Symbol(top.1))))
        }
        Kind::Union => children.try_fold(0, |most, own| Some(own?.max(most))),
        Kind::Repeat { max, .. } => Some(children.next()?? * (*max)? as usize),
        _ => children.sum(),
    }
}
