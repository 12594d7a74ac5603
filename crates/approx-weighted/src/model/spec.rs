//! What a user has asked for, and whether it is within the limits.

use super::{Allowance, Ties, pairs, parts};
use crate::costs::{Costs, EditKind, LEVENSHTEIN};
use automaton_core::kernel::{LookArounds, Pattern, check_tables, with_stack};
use automaton_core::{Error, ErrorKind, Expr, Kernel, MatchKind, Matcher, Options, Setting};

/// The greatest cost of a match, where only its parts' limits cap it. Two costs add up without
/// overflow.
const NO_CAP: u32 = u32::MAX / 2 - 1;

/// The builder's settings, beside those of every engine.
#[derive(Clone, Debug, Default)]
pub(crate) struct Settings {
    pub max_cost: Option<u32>,
    /// The share of a pattern's length that is its k, where no k is given.
    pub error_rate: Option<f64>,
    pub ceiling: Option<u32>,
    pub overhang: Option<f64>,
    pub costs: Costs,
    pub tables: Option<usize>,
    pub ties: Ties,
    pub overlaps: bool,
    pub exact: Option<ExactEngines>,
}

/// Builders of quicker searches than this crate has, for a search with no edits.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ExactEngines {
    /// For the plain words of a long alternation.
    pub list: BuildExact,
    /// For each pattern of a small set.
    pub pattern: BuildExact,
}

pub(crate) type BuildExact = fn(&Expr, &Options) -> Option<Matcher>;

impl Settings {
    pub fn has_swaps(&self) -> bool {
        self.costs.swap() != Costs::FORBIDDEN
    }

    /// Whether a match has only edits of these kinds, and lies wholly in the text.
    pub fn allows_only(&self, kinds: &[EditKind]) -> bool {
        self.costs.allows_only(kinds) && self.overhang.is_none()
    }

    /// The k of a pattern: the one that it was given, or else the one that the error rate gives it.
    pub fn cost_for(&self, expr: &Expr, given: Option<u32>) -> Option<u32> {
        given.or_else(|| Some(expr.cost_at(self.error_rate?)))
    }

    /// Refuses what no pattern could be searched with.
    pub fn check(&self, options: &Options) -> Result<(), Error> {
        let unsupported = |message: String| Err(Error::new(ErrorKind::Unsupported, message));
        if let Some(rate) = self.error_rate.filter(|rate| !(0.0..1.0).contains(rate)) {
            return unsupported(format!(
                "the error rate must be at least 0 and below 1, not {rate}"
            ));
        }
        if let Some(rate) = self.overhang.filter(|rate| !(0.0..f64::INFINITY).contains(rate)) {
            return unsupported(format!(
                "the rate for overhang must be a finite number from 0 up, not {rate}"
            ));
        }
        let one_symbol = "Navarro's algorithm edits one symbol at a time";
        let (what, why) = if options.kernel != Kernel::Paper {
            return Ok(());
        } else if self.overhang.is_some() {
            ("overhang", "in Navarro's algorithm a match lies wholly in the text")
        } else if self.has_swaps() {
            ("swaps", one_symbol)
        } else if self.costs.least_string_pair() != Costs::FORBIDDEN {
            ("pairs of strings", one_symbol)
        } else if self.costs.gap_open() > 0 {
            ("gap_open", "in Navarro's algorithm each symbol of a gap has its own cost")
        } else {
            return Ok(());
        };
        Err(Error::beyond_the_paper(what, why))
    }
}

/// One search.
#[derive(Clone, Copy)]
pub(crate) struct Spec<'a> {
    pub expr: &'a Expr,
    /// The pattern's own k, which in a set is not that of the settings.
    pub max_cost: Option<u32>,
    pub options: Options,
    pub settings: &'a Settings,
}

impl Spec<'_> {
    pub fn has_parts(&self) -> bool {
        self.expr.marks().has_parts
    }

    /// Whether the pattern has marks that change its matches and that no kernel sees: parts, or
    /// look-around.
    pub fn needs_marks(&self) -> bool {
        self.has_parts() || self.expr.has_look_around()
    }

    /// Whether no edit is allowed, and the spans are those of an exact engine, less the empty ones.
    pub fn has_exact_spans(&self) -> bool {
        let (Allowance { outside, most }, settings) = (self.allowance(), self.settings);
        let has_edits =
            settings.overhang.is_some() || (outside || self.expr.allows_edits()) && most != Some(0);
        !has_edits && settings.ties != Ties::Shortest && !settings.overlaps
    }

    /// Whether only the general verifier can find the search's ends.
    pub fn needs_graph(&self) -> bool {
        self.needs_marks() || !self.settings.allows_only(LEVENSHTEIN)
    }

    /// The greatest cost of a match.
    pub fn cap(&self) -> u32 {
        let unset = if self.has_parts() { NO_CAP } else { 0 };
        self.max_cost.into_iter().chain(self.settings.ceiling).min().unwrap_or(unset)
    }

    pub fn allowance(&self) -> Allowance {
        Allowance {
            outside: self.max_cost.is_some() || !self.has_parts(),
            most: self.settings.costs.least().and_then(|least| self.cap().checked_div(least)),
        }
    }

    pub fn check_cost(&self) -> Result<(), Error> {
        let mut limits = self.options.limits;
        limits.max_cost = limits.max_cost.min(NO_CAP);
        if let Some(cost) =
            self.max_cost.max(self.settings.ceiling).filter(|&cost| cost > limits.max_cost)
        {
            let found = format!("the maximum cost k is {cost}");
            return Err(Error::over_limit(found, Setting::MaxCost, cost.into(), &limits));
        }
        Ok(())
    }

    /// The checks that take no time. Returns the least memory that the pattern needs.
    pub fn check(&self) -> Result<usize, Error> {
        if self.options.match_kind != MatchKind::Longest && !self.has_exact_spans() {
            let message = "the first match is for exact search: it takes no edit, no overhang, no overlapping \
                           spans and no ties that go to the shortest";
            return Err(Error::new(ErrorKind::Unsupported, message));
        }
        let bytes = LookArounds::check(self.expr, &self.options)?
            .saturating_add(self.check_without_joint_edits()?);
        let (costs, mut total) = (&self.settings.costs, bytes);
        let mut add = |what: &str, bytes: usize| {
            total = total.saturating_add(bytes);
            self.options.limits.check_memory(what, total)
        };
        if self.settings.has_swaps() {
            add(
                "the pattern with its swaps",
                pairs::swap_bytes(self.expr, self.allowance().most)?,
            )?;
        }
        let strings = costs.string_pairs(self.cap());
        if !strings.is_empty() || costs.gap_open() > 0 {
            let (marked, most) = (self.expr.marked(), self.allowance().most);
            let (for_pairs, [_, states]) = with_stack(marked.depth(), || {
                Ok((pairs::pair_bytes(&marked, strings, most), parts::expansion(&marked, most)))
            })?;
            add("the pattern with its pairs of strings", for_pairs as usize)?;
            let copies = if costs.gap_open() > 0 { 4 * parts::BYTES_PER_STATE } else { 0 };
            add("the pattern with gap_open", (states as f64 * copies as f64) as usize)?;
        }
        Ok(total)
    }

    fn check_without_joint_edits(&self) -> Result<usize, Error> {
        let (expr, limits) = (self.expr, self.options.limits);
        self.check_cost()?;
        if !self.has_parts() {
            check_tables(self.settings.tables)?;
            let own = if expr.has_look_around() { &expr.plain() } else { expr };
            return Pattern::check(own, &limits).map(|()| Pattern::bytes_for(expr));
        }
        if self.options.kernel == Kernel::Paper {
            let what = if expr.marks().has_tests {
                "parts, and no tests of their edited symbols"
            } else {
                "parts"
            };
            let why = "Navarro's algorithm has one budget, for the whole pattern";
            return Err(Error::beyond_the_paper(what, why));
        }
        Pattern::check(&expr.plain(), &limits)?;
        let (marked, most) = (expr.marked(), self.allowance().most);
        with_stack(marked.depth(), || {
            Ok(parts::check(&marked, most, &limits)? + Pattern::bytes_for(expr))
        })
    }
}
