//! The analysis behind the prefilter of a set: from any expression and any costs to its *factors*.
//!
//! A factor is a short row of classes with a budget of edits. Every match of a pattern holds one of
//! the pattern's factors within that budget, so the pattern need only be searched for where one of
//! them is met.
//!
//! | Pattern | k | Factors |
//! | --- | --- | --- |
//! | `colou?r` | 0 | `color` or `colour` |
//! | `\w+@example\.(com\|org)` | 0 | `@example.com` or `@example.org` |
//! | `Lundberg.*Stockholm` | 1 | `Stockholm` within one edit; or else `Lundberg` or `Stockholm`, exactly |
//! | `(GATTACAGATTACA){~2}GG` | | `GATTACAGATTACA` within two edits, and then exactly `GG` |
//!
//! For exact search this is the idea of RE2's `FilteredRE2`. With edits it is the pigeonhole
//! argument of Wu and Manber.
//!
//! Each kind of edit says how much of a factor it can spoil:
//!
//! - An edit that costs something takes one of the factor's budget. So does a swap.
//! - A pair of strings takes none. The pattern gets the text's side as [a further
//!   choice](widened::for_pairs).
//! - A free wrong symbol joins the class that it stands for, and a symbol that is free to miss is
//!   optional.
//! - A free extra symbol is erased from both the text and the factors, and overhang pads the text:
//!   see [`codes`].
//!
//! [`rows`] spells the factors that start at one place in a pattern, and [`cover`] picks the place
//! by the [`odds`] that chance matches them, and by the [strings](shared_strings) that the patterns
//! share. [`reach`] bounds how far a match lies from its factor.

mod classes;
mod codes;
mod cover;
mod odds;
mod reach;
mod rows;
mod shared_strings;

pub(crate) use codes::{CodeMap, SpeltText};
pub(crate) use odds::Odds;
pub(crate) use reach::{FactorReach, Symbols};

use crate::model::{Spec, parts, widened};
use crate::tuning::WHOLE_HIT_CYCLES;
use automaton_core::Expr;
use classes::{ClassCounts, Positions};
use rows::Analyser;
use shared_strings::SharedStrings;

/// A factor has at most so many positions, and at most so many edits.
pub(crate) const MOST_ROWS: usize = 32;
pub(crate) const MOST_EDITS: usize = 15;
/// The most codes of the text that a factor matches.
pub(crate) const LONGEST: usize = MOST_ROWS + MOST_EDITS;

/// A match that may have more edits than this, as in a part with no limit, is taken to have no
/// bound on its length.
const MOST_BOUNDED_EDITS: u32 = 1 << 12;

/// Positions in a row, each as a bit for every code that it holds.
#[derive(Clone, Debug)]
pub(crate) struct Factor {
    /// The positions that may be edited. There are more positions than `edits`.
    pub rows: Box<[u32]>,
    pub edits: usize,
    /// Positions that must follow with no edit.
    pub tail: Box<[u32]>,
    /// `has_context` says that the first position is no part of the match, but the symbol before
    /// it, which an assertion restricts. `ends_with_context` says the same of the last position and
    /// the symbol after the factor.
    pub has_context: bool,
    pub ends_with_context: bool,
}

/// All that the analysis finds out about one pattern.
pub(crate) struct Factors {
    /// Every match holds one of these.
    pub any_of: Vec<Factor>,
    /// How far a match reaches backwards and forwards from its factor's start, as a hit of the
    /// index gives it.
    pub before: FactorReach,
    pub after: FactorReach,
    /// The most symbols in a match, if there is a bound.
    pub longest: Option<usize>,
    /// Whether no match has an edit.
    pub is_exact: bool,
    /// Roughly the processor cycles to verify one hit; and the cycles for each symbol of text that
    /// go on hits which are no match.
    pub verify_cycles: f64,
    pub wasted_cycles: f64,
}

/// The factors of some patterns, in codes that they share.
pub(crate) struct Analysis {
    pub codes: CodeMap,
    pub odds: Odds,
    /// By pattern, its factors. A pattern has none if it may match the empty string, or has too
    /// many edits.
    pub each: Vec<Option<Factors>>,
}

/// The edits that a pattern's matches may have.
#[derive(Clone, Copy)]
struct Edits {
    /// The most edits in a match, not counting the free ones.
    most: u32,
    are_only_in_parts: bool,
}

impl Edits {
    /// `least` is the cost of the cheapest edit that is not free.
    fn of(spec: &Spec<'_>, least: u32) -> Self {
        let are_only_in_parts = !spec.allowance().outside && spec.settings.overhang.is_none();
        let by_parts = are_only_in_parts.then(|| parts::edits_within(spec.expr)).flatten();
        Self { most: (spec.cap() / least).min(by_parts.unwrap_or(u32::MAX)), are_only_in_parts }
    }
}

impl Analysis {
    /// Analyses patterns that share every setting but k. `None` if a whole kind of edit is free, or
    /// if some class is invalid in the mode. `verify_cycles` estimates the time to verify one hit
    /// of a pattern whose matches have at most so many edits.
    pub fn new(specs: &[Spec<'_>], verify_cycles: fn(&Spec<'_>, u32) -> f64) -> Option<Self> {
        let (options, settings) = specs.first().map(|spec| (spec.options, spec.settings))?;
        let (least, has_free_edits) =
            (settings.costs.least_above_zero()?, settings.costs.has_free_edit());
        let edits = Vec::from_iter(specs.iter().map(|spec| Edits::of(spec, least)));
        let pairs = |spec: &Spec<'_>| settings.costs.string_pairs(spec.cap());
        let tree = |(spec, edits): (&Spec<'_>, &Edits)| {
            let own = if edits.are_only_in_parts { spec.expr.marked() } else { spec.expr.plain() };
            widened::for_pairs(&own, pairs(spec), options.bytes).ok()
        };
        let trees: Vec<Expr> = specs.iter().zip(&edits).map(tree).collect::<Option<_>>()?;

        let mut counts = ClassCounts::new(options.bytes);
        let sizes = trees.iter().zip(&edits).map(|(tree, edits)| counts.add(tree, edits.most > 0));
        let sizes = Vec::from_iter(sizes);
        let most_cost = specs.iter().map(Spec::cap).max()?;
        let (positions, codes) = Positions::new(counts, &options, settings, most_cost)?;
        let counted = trees.iter().zip(&sizes).filter_map(|(tree, size)| size.and(Some(tree)));
        let odds = Odds::new(&positions, counted);
        let exact =
            (0..specs.len()).filter(|&index| edits[index].most == 0 && sizes[index].is_some());
        let exact = Vec::from_iter(exact.map(|index| &trees[index]));
        let shared = SharedStrings::new(&positions, &exact, odds.coincidence());

        let analyse = |index: usize| {
            let (spec, tree, edits) = (&specs[index], &trees[index], edits[index]);
            let whole = positions.extent(sizes[index].and(Some(tree))?);
            // A factor's budget doesn't count the symbols that hang over. If nearly all of the word
            // may hang over, no factor is left.
            let absent = |rate: f64| (f64::from(spec.cap()) + 2.0) / rate.min(least.into());
            if settings.overhang.is_some_and(|rate| absent(rate) > positions.shortest(tree) as f64)
            {
                return None;
            }
            let mut analyser = Analyser::new(
                &positions,
                (&odds, &shared),
                spec,
                edits,
                (sizes[index]?, specs.len()),
                verify_cycles(spec, edits.most),
            );
            let cover = analyser.cover(tree.sequence(), edits.most as usize)?;
            // If a factor is the whole pattern, its hits are matches, and verifying them is not
            // wasted.
            let is_whole = cover.is_to_the_end && cover.before.is_empty();
            Some(Factors {
                verify_cycles: analyser.verify_cycles,
                wasted_cycles: cover.rate
                    * if is_whole { WHOLE_HIT_CYCLES } else { analyser.verify_cycles },
                before: cover.before.with_edits(edits.most).with_loop(positions.erased),
                after: cover.after.with_loop(positions.erased),
                longest: (!whole.has_loop()
                    && !positions.has_free_extras
                    && edits.most <= MOST_BOUNDED_EDITS)
                    .then_some(whole.symbols as usize + edits.most as usize),
                is_exact: edits.most == 0
                    && !has_free_edits
                    && pairs(spec).is_empty()
                    && settings.overhang.is_none(),
                any_of: cover.factors,
            })
        };
        let each = (0..specs.len()).map(analyse).collect();
        Some(Self { codes, odds, each })
    }
}
