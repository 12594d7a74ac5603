//! The choices that are made when an engine is built, and their reasons.
//!
//! A [`Plan`] holds the kernels that were chosen for one pattern, and prints as its `Info`.
//! `GATTACA` at k = 1 is a chain, so it gets Myers' bit vectors, with his filter and the bit
//! streams for long texts. `(GATTACA){e<=1}GG` has a part, which only the general verifier knows.
//! So it gets a second plan, for `GATTACAGG` at k = 1, and the verifier runs around the hits of
//! that.
//!
//! | Module | It chooses |
//! | --- | --- |
//! | this one | how the ends of one pattern are found, and the lower values of k that `best` tries first |
//! | [`mod@compile`] | the verifiers |
//! | [`kernels`] | the kernels that scan for ends, and when each is built |
//! | [`long`] | whether a long pattern gets a filter for its pieces |
//! | [`sets`], [`keys`] | whether plain words form a dictionary, and with which keys |
//! | [`factors`], [`seeds`] | which patterns share an index of factors, and which factors get seeds |
//!
//! The numbers that they go by are in [`tuning`](crate::tuning), as are those of two analyses that
//! the plan calls: for a pattern's [factors](crate::filter::factors), and for the budgets of its
//! [pieces](crate::filter::long). The second is in the filter because a search calls it too, each
//! time that the counter of a wide loop falls. Otherwise a search only chooses which kernel takes
//! each window, since that depends on the text.

mod compile;
mod factors;
mod kernels;
mod keys;
mod long;
mod seeds;
mod sets;

#[cfg(test)]
pub(crate) use factors::verify_cycles;
pub(crate) use factors::{FilteredPlan, own_options, set};
pub(crate) use sets::{is_long_alternation, list_words, may_split, set_words, takes_words};

use crate::costs::Costs;
use crate::ends::{Myers, Tier, Tiered, Tiers, Verified};
use crate::filter::Relaxed;
use crate::filtered::{BoundedEnds, Filtered, LeastEnds};
use crate::model::{End, Model, Settings, Spec, parts, widened};
use crate::spans::Finder;
use crate::tuning::{DFA_BYTES, LONG_PATTERN, PLAN_CYCLES, SLOW_GAP};
use crate::verify::{AtStart, VectorCounters, Verifier};
use automaton_core::kernel::{Encoding, Overlapped, Pattern, Scanner, factored, with_stack};
use automaton_core::{Error, ErrorKind, Info, Kernel, MatchKind, Options};
use compile::{Compiled, Role, add_plain, compile};
use kernels::tiers;
use long::LongPlan;
use std::sync::Arc;

/// Roughly the processor cycles for one symbol, with the vector counters or else with plain ones.
fn scalar_cycles(model: &Model, counters: Option<&VectorCounters>) -> usize {
    counters.map_or(8 + 8 * model.cells.len(), VectorCounters::usual_cycles)
}

/// How one pattern is searched for.
pub(crate) struct Plan {
    pub finder: Finder,
    pub deepening: Deepening,
    ends: EndsPlan,
    pub options: Options,
}

/// The lower values of k at which the best match is looked for first, ascending, in a text of so
/// many bytes or more.
#[derive(Default)]
pub(crate) struct Deepening {
    pub costs: Vec<u32>,
    pub shortest_text: usize,
}

/// How the ends of a pattern are found.
enum EndsPlan {
    /// By kernels that hand windows to each other.
    Kernels(Arc<Tiers>),
    /// For a long alternation: by the index of factors, as if its words were a set.
    List(Arc<Filtered>),
    /// By the general verifier, behind the search for a relaxed pattern if there is one.
    Verified(Option<Box<Plan>>),
    /// By the general verifier, from the start of the text alone.
    Anchored,
    /// Behind a filter for its long factors. The other plan takes the text that defeats the filter.
    Long(LongPlan, Box<EndsPlan>),
}

/// Whether the paper's kernel is to take the pattern, with nothing done to it first.
fn is_as_written(options: &Options, settings: &Settings) -> bool {
    options.kernel == Kernel::Paper || settings.tables.is_some()
}

impl Plan {
    pub fn new(spec: Spec<'_>) -> Result<Self, Error> {
        Self::widened(spec, None)
    }

    /// As [`new`](Self::new). If the pattern's classes were widened to stand for swaps, `narrow` is
    /// the model of the true pattern.
    fn widened(spec: Spec<'_>, narrow: Option<Arc<Model>>) -> Result<Self, Error> {
        spec.check()?;
        let role = if narrow.is_some() { Role::Widened } else { Role::Alone };
        compile(spec, role, |mut compiled| {
            let ends = if spec.needs_graph() {
                add_plain(&mut compiled.finder, spec, DFA_BYTES);
                // An anchored pattern whose edits fall only within parts needs no filter: the
                // verifier soon knows all its steps, and stops where the matches do.
                let is_anchored = AtStart::new(spec).is_some() && !spec.options.lines;
                match is_anchored && !spec.allowance().outside {
                    true => EndsPlan::Anchored,
                    false => EndsPlan::Verified(relaxed(spec, compiled.memory)?),
                }
            } else if let Some(list) = factors::list(spec, compiled.memory) {
                EndsPlan::List(Arc::new(list))
            } else {
                EndsPlan::Kernels(Arc::new(tiers(spec, &compiled, narrow)?))
            };
            let ends = match compiled
                .long
                .take()
                .filter(|_| !matches!(ends, EndsPlan::List(_) | EndsPlan::Anchored))
            {
                Some(long) => EndsPlan::Long(long, Box::new(ends)),
                None => ends,
            };
            let deepening = deepening(spec, &compiled);
            Ok(Self { finder: compiled.finder, deepening, ends, options: spec.options })
        })
    }

    /// Describes the kernels, for which it builds them all.
    pub fn info(&self) -> Info {
        let mut info = self.ends.info();
        if self.options.kernel != Kernel::Paper && !self.finder.verifier.quick.is_empty() {
            let quick = self.finder.verifier.quick.iter().map(|quick| quick.name());
            info.kernel += &format!("; spans by {}", Vec::from_iter(quick).join(", or "));
        }
        info
    }

    /// A scan that runs the chosen kernels.
    pub fn scanner(&self) -> Scanner<End> {
        self.ends.scanner(&self.finder.verifier, self.options.encoding())
    }
}

impl EndsPlan {
    fn info(&self) -> Info {
        let mut info = Info::new("approx", String::new(), 0, 0);
        match self {
            EndsPlan::Long(_, unfiltered) => {
                info = unfiltered.info();
                info.kernel = format!("long factors, then vector counters; or {}", info.kernel);
            }
            EndsPlan::Kernels(tiers) => info = tiers.get(Tier::All).info.clone(),
            EndsPlan::List(list) => {
                info.kernel = format!("a list: {}", list.index.name());
                (info.simd, info.table_bytes) = (Some(list.index.simd()), list.index.bytes());
            }
            EndsPlan::Verified(Some(relaxed)) => {
                info = relaxed.ends.info();
                info.kernel += "; then the general verifier";
            }
            EndsPlan::Verified(None) | EndsPlan::Anchored => info.kernel += "the general verifier",
        }
        info
    }

    fn scanner(&self, verifier: &Arc<Verifier>, encoding: Encoding) -> Scanner<End> {
        let verified = || Verified { verifier: verifier.clone(), is_anchored: false };
        match self {
            EndsPlan::Long(long, unfiltered) => Scanner::new(
                long.search(verifier, unfiltered.scanner(verifier, encoding)),
                encoding,
            ),
            EndsPlan::Kernels(tiers) => Scanner::new(Tiered(tiers.clone()), encoding),
            EndsPlan::List(list) => {
                Scanner::new(Overlapped(LeastEnds(BoundedEnds(list.clone())), encoding), encoding)
            }
            EndsPlan::Verified(None) => Scanner::new(verified(), encoding),
            EndsPlan::Anchored => {
                Scanner::new(Verified { is_anchored: true, ..verified() }, encoding)
            }
            EndsPlan::Verified(Some(relaxed)) => {
                let (verifier, scanner) = (relaxed.finder.verifier.clone(), relaxed.scanner());
                Scanner::new(Relaxed { verified: verified(), scanner, verifier }, encoding)
            }
        }
    }
}

/// Chooses the lower values of k that `best` tries first.
///
/// A scan takes longer the greater k is, and the best match mostly costs far less than k. So the
/// values triple, up to a quarter of k; together, the scans that find nothing add half the time at
/// most. For a long pattern they go up to half of k, since its filters slow down several times
/// over when k doubles. For a chain or a long pattern they start at an eighth of its length or at
/// 32 edits, below which its filter gets little quicker. They stop at half the length of the
/// shortest word, past which nearly every offset is an end.
fn deepening(spec: Spec<'_>, compiled: &Compiled) -> Deepening {
    let (model, unit) = (compiled.finder.verifier.model(), spec.settings.costs.least_not_free());
    if spec.options.kernel != Kernel::Auto || spec.max_cost.is_none() {
        return Deepening::default();
    }
    let shortest = model.pattern.extent().shortest(model.pattern.root()) as u32;
    let first = if compiled.chain.is_some() || compiled.finder.verifier.vectors.is_some() {
        (shortest / 8).clamp(2, 32)
    } else {
        1
    };
    let cycles = match &compiled.chain {
        Some(chain) => Myers(chain.clone()).cycles(),
        None => scalar_cycles(model, compiled.counters.as_deref()),
    };
    let share_of_k = if shortest as usize >= LONG_PATTERN { 2 } else { 4 };
    let most = (model.max_cost / unit / share_of_k).min(shortest / 2);
    let edits = std::iter::successors(Some(first), |edits| edits.checked_mul(3));
    Deepening {
        costs: edits.take_while(|&edits| edits <= most).map(|edits| edits * unit).collect(),
        shortest_text: 2 * PLAN_CYCLES.of(model) / cycles,
    }
}

/// The search that goes before the general verifier, if one fits in `memory`.
///
/// If the pattern has a k, the search is for the same pattern without its parts. Otherwise it is
/// for as much of the pattern as has a bound on its edits. Wider classes stand for swaps, and free
/// choices for pairs of strings. In a pattern with parts, loops stand for long gaps.
fn relaxed(spec: Spec<'_>, memory: usize) -> Result<Option<Box<Plan>>, Error> {
    match try_relaxed(spec, memory) {
        Err(error) if error.kind() == ErrorKind::Limit => Ok(None),
        plan => Ok(plan?.map(Box::new)),
    }
}

/// As [`relaxed`], but a search that passes a limit is an error.
fn try_relaxed(spec: Spec<'_>, memory: usize) -> Result<Option<Plan>, Error> {
    let (marked, own_costs) = (spec.expr.marked(), &spec.settings.costs);
    let (mut expr, costs, k) = if spec.allowance().outside {
        (spec.expr.plain(), own_costs.clone().relaxed(spec.cap()), spec.cap())
    } else {
        let Some((expr, costs, k)) = with_stack(marked.depth(), || Ok(parts::relaxed(&marked)))?
        else {
            return Ok(None);
        };
        // A part that allows a swap allows a wrong symbol too.
        let swap = if spec.settings.has_swaps() { costs.wrong('a', 'b') } else { Costs::FORBIDDEN };
        (expr, costs.with_swap(swap), k)
    };
    if spec.has_parts() {
        expr = with_stack(expr.depth(), || Ok(widened::for_gaps(&expr, SLOW_GAP)))?.unwrap_or(expr);
    }
    let expr = widened::for_pairs(&expr, own_costs.string_pairs(spec.cap()), spec.options.bytes)?;
    let mut options = spec.options;
    (options.limits.memory, options.match_kind) = (memory, MatchKind::Longest);
    // A pattern with parts needs no tables, so a setting of zero tables is ignored here, and not
    // refused.
    let tables = spec.settings.tables.filter(|&tables| tables > 0);
    let with_costs = |costs| Settings { costs, tables, ..Settings::default() };
    let (expr, costs, narrow) = if costs.swap() <= k {
        let (expr, own) =
            (factored(&expr, &options.limits), with_costs(costs.wrong_at_most_a_swap()));
        let model = |pattern| Model::new(&pattern, &own, k, &options.limits);
        let narrow = Pattern::compile(&expr, &options, &own.costs.text_classes(), model)?;
        (widened::for_swaps(&expr), own.costs, Some(Arc::new(narrow)))
    } else {
        (expr, costs, None)
    };
    let settings = &with_costs(costs.with_swap(Costs::FORBIDDEN));
    Plan::widened(Spec { expr: &expr, max_cost: Some(k), options, settings }, narrow).map(Some)
}
